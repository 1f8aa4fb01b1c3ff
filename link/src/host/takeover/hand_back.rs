//! Giving the plant back. Nothing here sends a value other than 0.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use super::claim::{Claim, Hold, LONGEST_HOLD_WAIT_MS, Taken};
use super::driven::sort_by_address;
use super::{TakeoverError, locks};
use crate::host::{Controller, Mirror, Outcome, Wire, writes};
use crate::message::Request;

/// The controller's own program may start a motor the other way, so one that was stopped rests first.
const REST_MS: u64 = 500;
/// For the controller's own program to act, before the outcome is read.
const SETTLE_MS: u64 = 100;

/// How the plant was left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandBack {
    /// On before the takeover, and off now. They stay off until something starts them.
    pub now_off: Vec<Place>,
    /// The program had switched these on, and the hand-back has switched them off.
    pub switched_off: Vec<Place>,
    /// The controller's own program switched these on when it got them back.
    pub switched_on_by_controller: Vec<Place>,
    /// These keep what the program sent: values without a known "off", and outputs that did not go off.
    pub left_as_sent: Vec<Place>,
    /// Someone else holds the controller by now, so nothing was sent.
    pub is_held_by_another: bool,
}

/// The requests that set these places to 0.
fn switch_off(map: &MemoryMap, places: &[Place]) -> Vec<Request> {
    let (points, values): (Vec<Place>, Vec<Place>) =
        places.iter().partition(|place| place.as_bit().is_some());
    let points = writes::switch_points(map, &points, false).into_iter().map(|(request, _)| request);
    points.chain(values.into_iter().filter_map(|value| writes::request_for(map, value, 0))).collect()
}

impl Taken {
    /// Whether it would be our doing if it were on.
    fn is_ours_to_switch_off(self, place: Place) -> bool {
        self.before == 0 && self.can_switch_off && (self.is_left_on || place.as_bit().is_some())
    }
}

impl Claim {
    fn must_go_off(&self, map: &MemoryMap, mirror: &Mirror, place: Place) -> bool {
        let taken = self.taken[&place];
        // After a hold has run out, what we left on is unknown to the controller's program, and stays
        // on for ever. A lock that has ended has made it evaluate the equation, so that is its own by now.
        let is_ours = Self::is_kept(map, mirror, place) || (taken.is_left_on && map.hold_point().is_some());
        is_ours && taken.is_ours_to_switch_off(place) && mirror.get(place) != Some(0)
    }

    /// Switches off what we have switched on among these places, and releases their locks.
    /// Gives their values as we left them.
    async fn give_up<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        places: &[Place],
    ) -> Outcome<Mirror> {
        let map = controller.map();
        let mut mirror = controller.mirror(Self::bytes(map, places)).await?;
        let offs: Vec<Place> =
            places.iter().copied().filter(|&place| self.must_go_off(map, &mirror, place)).collect();
        if !offs.is_empty() {
            self.switched_off.extend(&offs);
            for request in switch_off(map, &offs) {
                controller.request(&request).await?;
            }
            self.last_off_at = Some(controller.now_ms());
            mirror = controller.mirror(Self::bytes(map, places)).await?;
        }
        for &place in places.iter().filter(|&&place| mirror.get(place) == Some(0)) {
            self.note_sent(place, 0);
        }
        let rest_ms = self.last_off_at.map_or(0, |at| (at + REST_MS).saturating_sub(controller.now_ms()));
        controller.line.idle(rest_ms).await?;
        let is_locked =
            |&place: &Place| locks::locked_bits(map, &mirror, place).is_some_and(|bits| bits != 0);
        let locked: Vec<Place> = places.iter().copied().filter(is_locked).collect();
        locks::release_locks(controller, &locked).await?;
        Ok(mirror)
    }

    /// What [`Self::give_up_all_but`] will switch off among the places that an earlier run has left.
    pub(super) fn leftovers(&self, map: &MemoryMap, mirror: &Mirror, kept: &[Place]) -> Vec<Place> {
        self.places()
            .into_iter()
            .filter(|&place| !kept.contains(&place) && self.must_go_off(map, mirror, place))
            .collect()
    }

    /// Gives back what a new program no longer drives.
    pub(super) async fn give_up_all_but<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        kept: &[Place],
    ) -> Result<(), TakeoverError> {
        let dropped: Vec<Place> = self.places().into_iter().filter(|place| !kept.contains(place)).collect();
        if dropped.is_empty() {
            return Ok(());
        }
        let hold = self.hold(controller).await?;
        if hold == Hold::Unknown {
            return Err(TakeoverError::Held);
        }
        for &place in &dropped {
            self.given_up.entry(place).or_insert(self.taken[&place]);
            // While the controller is held, nothing else could ever stop it.
            if hold == Hold::Ours {
                self.taken.insert(place, Taken { before: 0, is_left_on: true, ..self.taken[&place] });
            }
        }
        self.give_up(controller, &dropped).await?;
        self.taken.retain(|place, _| !dropped.contains(place));
        Ok(())
    }

    /// Can be called again after a failure. None means "not yet": a hold of unknown owner is being waited out.
    pub async fn hand_back<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<Option<HandBack>> {
        if self.is_empty() {
            return Ok(Some(HandBack::default()));
        }
        let hold = self.hold(controller).await?;
        match hold {
            Hold::Ours => self.write_hold(controller).await?,
            Hold::Off => {}
            Hold::Unknown => {
                let since = *self.waiting_since.get_or_insert(controller.now_ms());
                if controller.now_ms() - since <= LONGEST_HOLD_WAIT_MS {
                    return Ok(None);
                }
                *self = Self::default();
                return Ok(Some(HandBack { is_held_by_another: true, ..HandBack::default() }));
            }
        }
        let map = controller.map();
        let places = self.places();
        let left = self.give_up(controller, &places).await?;
        if hold == Hold::Ours
            && let Some(point) = map.hold_point()
        {
            controller.put(point, 0).await?;
        }
        self.held_at = None;
        controller.line.idle(SETTLE_MS).await?;
        let all = places.iter().chain(self.given_up.keys());
        let now = controller.mirror(all.map(|place| place.bytes())).await?;
        Ok(Some(std::mem::take(self).report(map, &left, &now)))
    }

    fn report(mut self, map: &MemoryMap, left: &Mirror, now: &Mirror) -> HandBack {
        let mut report = HandBack::default();
        self.taken.append(&mut self.given_up);
        let mut places = self.places();
        sort_by_address(map, &mut places, |&place| place);
        for place in places {
            let taken = self.taken[&place];
            let value = now.get(place).unwrap_or(0);
            if value == 0 && taken.before != 0 {
                report.now_off.push(place);
            } else if value == 0 && self.switched_off.contains(&place) {
                report.switched_off.push(place);
            } else if value != 0 && left.get(place) == Some(0) {
                report.switched_on_by_controller.push(place);
            } else if value != 0 && value != taken.before && taken.is_left_on {
                report.left_as_sent.push(place);
            }
        }
        report
    }

    /// A hand-back that waits for no answer, and is right whatever has been switched since `mirror` was read.
    pub(super) fn parting_requests(&self, map: &MemoryMap, mirror: &Mirror) -> Vec<Request> {
        if self.is_empty() {
            return Vec::new();
        }
        let places = self.places();
        let offs: Vec<Place> =
            places.iter().copied().filter(|&place| self.taken[&place].is_ours_to_switch_off(place)).collect();
        let mut requests = switch_off(map, &offs);
        match map.hold_point() {
            Some(hold) => requests.extend(writes::request_for(map, hold, 0)),
            None => requests
                .extend(locks::unanswered_release(map, mirror, &places, |place| !offs.contains(&place))),
        }
        requests
    }
}
