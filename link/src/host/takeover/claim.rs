//! Keeping the controller's own program off the outputs: by `V2032`, or on a classic one by manual mode.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use super::{TakeoverError, locks};
use crate::host::{Controller, LinkError, Mirror, Outcome, Progress, Wire};

/// How long a hold lasts without renewal. The manuals give no figure, so this is assumed.
const HOLD_MS: u64 = 10_000;
/// A hold that is still there after this long is being renewed by someone.
pub(super) const LONGEST_HOLD_WAIT_MS: u64 = 15_000;
const RENEW_EVERY_MS: u64 = 1_000;
const LOOK_EVERY_MS: u64 = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hold {
    /// Always so on a target without `V2032`.
    Off,
    Ours,
    /// Someone else's, or ours for longer than a hold is thought to last.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Taken {
    /// What the controller's own program had made of it.
    pub before: u16,
    /// The last value that we sent, or tried to, was not 0.
    pub is_left_on: bool,
    pub can_switch_off: bool,
}

/// What we have taken from the controller, and owe it back.
#[derive(Default)]
pub struct Claim {
    pub(super) taken: BTreeMap<Place, Taken>,
    /// When the hold was last written.
    pub(super) held_at: Option<u64>,
    /// Since when a hand-back has been waiting for a hold of unknown owner to end.
    pub(super) waiting_since: Option<u64>,
    pub(super) last_off_at: Option<u64>,
    /// What the hand-back has switched off so far.
    pub(super) switched_off: BTreeSet<Place>,
    /// What an earlier program of this takeover drove, for the last report.
    pub(super) given_up: BTreeMap<Place, Taken>,
}

/// Waits for the end of a hold that nobody renews, as a takeover that was killed leaves behind.
pub(super) async fn wait_out_hold<W: Wire>(
    controller: &mut Controller<W>,
    mut progress: impl Progress,
) -> Result<(), TakeoverError> {
    let Some(point) = controller.map().hold_point() else { return Ok(()) };
    let began = controller.now_ms();
    while controller.read(point).await? == 1 {
        let waited = controller.now_ms() - began;
        if waited > LONGEST_HOLD_WAIT_MS {
            return Err(TakeoverError::Held);
        }
        if !progress(waited as usize, LONGEST_HOLD_WAIT_MS as usize) {
            return Err(LinkError::Cancelled.into());
        }
        controller.line.idle(LOOK_EVERY_MS).await?;
    }
    Ok(())
}

impl Claim {
    /// What an earlier run had taken and could not give back, with each place's value before that.
    pub(super) fn inherited(taken: &[(Place, u16)]) -> Self {
        let entry = |&(place, before): &(Place, u16)| {
            (place, Taken { before, is_left_on: true, can_switch_off: place.as_bit().is_some() })
        };
        Self { taken: taken.iter().map(entry).collect(), ..Self::default() }
    }

    /// Whether the controller has nothing to get back.
    pub fn is_empty(&self) -> bool {
        self.taken.is_empty() && self.held_at.is_none()
    }

    pub(super) fn places(&self) -> Vec<Place> {
        self.taken.keys().copied().collect()
    }

    /// Each taken place, with its value before that.
    pub(super) fn owed(&self) -> Vec<(Place, u16)> {
        self.taken.iter().map(|(&place, taken)| (place, taken.before)).collect()
    }

    pub(super) async fn hold<W: Wire>(&self, controller: &mut Controller<W>) -> Outcome<Hold> {
        let Some(point) = controller.map().hold_point() else { return Ok(Hold::Off) };
        if controller.read(point).await? == 0 {
            return Ok(Hold::Off);
        }
        // Another takeover begins only after it has seen ours end.
        let is_ours = self.held_at.is_some() && !self.is_hold_overdue(controller.now_ms());
        Ok(if is_ours { Hold::Ours } else { Hold::Unknown })
    }

    /// Whether our hold is thought to have run out.
    pub(super) fn is_hold_overdue(&self, now: u64) -> bool {
        self.held_at.is_some_and(|at| now - at >= HOLD_MS)
    }

    pub(super) async fn write_hold<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<()> {
        let Some(point) = controller.map().hold_point() else { return Ok(()) };
        let now = controller.now_ms();
        controller.put(point, 1).await?;
        self.held_at = Some(now);
        Ok(())
    }

    /// Renews the hold if that is due. One that has run out is not taken up again.
    pub(super) async fn renew<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
    ) -> Result<(), TakeoverError> {
        if self.held_at.is_none_or(|at| controller.now_ms() - at < RENEW_EVERY_MS) {
            return Ok(());
        }
        match self.hold(controller).await? {
            Hold::Ours => Ok(self.write_hold(controller).await?),
            Hold::Off => Err(TakeoverError::Lapsed),
            Hold::Unknown => Err(TakeoverError::Held),
        }
    }

    /// The bytes with these places' values and locks, and the hold.
    pub(super) fn bytes(map: &MemoryMap, places: &[Place]) -> Vec<Range<u32>> {
        let values = places.iter().copied().chain(map.hold_point()).map(Place::bytes);
        values.chain(locks::lock_bytes(map, places)).collect()
    }

    /// Whether the controller's own program is kept off this place.
    pub(super) fn is_kept(map: &MemoryMap, mirror: &Mirror, place: Place) -> bool {
        match map.hold_point() {
            Some(hold) => mirror.get(hold) == Some(1),
            None => locks::locked_bits(map, mirror, place) == Some(place.mask()),
        }
    }

    /// False after the hold has run out, the controller has restarted, or someone has released a lock.
    pub(super) fn is_intact(&self, map: &MemoryMap, mirror: &Mirror) -> bool {
        self.taken.keys().all(|&place| Self::is_kept(map, mirror, place))
    }

    /// Fails if one of these places has a lock that is not ours.
    pub(super) fn refuse_foreign_locks(
        &self,
        map: &MemoryMap,
        mirror: &Mirror,
        places: &[Place],
    ) -> Result<(), TakeoverError> {
        let is_foreign = |place: &&Place| {
            !self.taken.contains_key(place)
                && locks::locked_bits(map, mirror, **place).is_some_and(|bits| bits != 0)
        };
        let foreign: Vec<_> = places.iter().filter(is_foreign).map(|&place| map.address_of(place)).collect();
        if foreign.is_empty() { Ok(()) } else { Err(TakeoverError::Locked(foreign)) }
    }

    /// Takes these places, or takes them again. No output changes.
    ///
    /// `store` hears what will be owed before the first frame that makes it so, and can refuse.
    pub(super) async fn take<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        places: &[Place],
        can_switch_off: impl Fn(Place) -> bool,
        store: impl FnOnce(&Self) -> bool,
    ) -> Result<(), TakeoverError> {
        let map = controller.map();
        let mirror = controller.mirror(Self::bytes(map, places)).await?;
        self.refuse_foreign_locks(map, &mirror, places)?;
        let hold = self.hold(controller).await?;
        if hold == Hold::Unknown {
            return Err(TakeoverError::Held);
        }
        for &place in places {
            let now = mirror.get(place).unwrap_or(0);
            let is_still_ours =
                |taken: &Taken| Self::is_kept(map, &mirror, place) || (taken.is_left_on && now != 0);
            let fresh = Taken { before: now, is_left_on: false, can_switch_off: false };
            let taken = self.taken.get(&place).copied().filter(is_still_ours).unwrap_or(fresh);
            self.taken.insert(place, Taken { can_switch_off: can_switch_off(place), ..taken });
        }
        if !store(self) {
            return Err(TakeoverError::NotStored);
        }
        self.waiting_since = None;
        if let Some(point) = map.hold_point() {
            // Noted first: the write may arrive although its answer does not.
            if hold == Hold::Off {
                self.held_at = Some(controller.now_ms());
            }
            self.write_hold(controller).await?;
            if controller.read(point).await? == 0 {
                return Err(TakeoverError::Lapsed);
            }
        } else if let Some(request) = locks::in_one_frame(map, &mirror, places, true) {
            controller.request(&request).await?;
        }
        Ok(())
    }

    /// Called before a value is sent.
    pub(super) fn note_sent(&mut self, place: Place, value: u16) {
        if let Some(taken) = self.taken.get_mut(&place) {
            taken.is_left_on = value != 0;
        }
    }
}
