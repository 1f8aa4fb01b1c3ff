//! Bringing the plant's outputs to what the vm wants, so that it is safe after every frame.
//!
//! First everything that goes off is sent, and read back. Only then come values, and what goes on.

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::Port;
use morsetto_vm::Vm;

use super::driven::{driven_places, is_output};
use super::{Claim, TakeoverError};
use crate::host::{Controller, LinkError, Mirror, Wire, writes};
use crate::message::Request;

/// A pause between an off and an on is kept in full on the plant, if it is no longer than this.
const LONGEST_KEPT_PAUSE_MS: u64 = 5_000;
/// An on that falls due within this time is waited for, and not left to the next round.
const SHORT_WAIT_MS: u64 = 50;
/// Nothing is switched on by readings older than this.
pub const STALE_MS: u64 = 5_000;

/// What the vm wants of the outputs.
pub struct Orders {
    /// Every whole value that it sent, in order. Each may be a command.
    commands: Vec<(Place, u16)>,
    /// How long ago each point was last switched.
    age_ms: BTreeMap<Place, u64>,
    /// The value that each driven place has now.
    pub standing: BTreeMap<Place, u16>,
}

impl Orders {
    /// The vm must be recording what it sends.
    pub fn of(vm: &mut Vm) -> Self {
        Self::of_places(vm, &driven_places(vm.image()))
    }

    /// What a script writes through a pointer is not among `driven`, so nobody has agreed to it: it stays in the vm.
    pub(super) fn of_places(vm: &mut Vm, driven: &BTreeSet<Place>) -> Self {
        let mut commands = Vec::new();
        let mut last_switched: BTreeMap<Place, Level> = BTreeMap::new();
        for (at, sent) in vm.take_sent_with_times() {
            if sent.place == sent.cell && driven.contains(&sent.place) {
                commands.push((sent.place, sent.cell_value));
            }
            for bit in sent.place.bits().filter(|&bit| driven.contains(&bit.into())) {
                let value = (sent.cell_value >> sent.cell.index_of(bit)) & 1;
                if last_switched.get(&bit.into()).is_none_or(|earlier| earlier.value != value) {
                    last_switched.insert(bit.into(), Level { value, since: at });
                }
            }
        }
        Self {
            commands,
            age_ms: last_switched.into_iter().map(|(point, level)| (point, vm.now() - level.since)).collect(),
            standing: driven.iter().map(|&place| (place, vm.read(place))).collect(),
        }
    }
}

/// One round's view of the plant.
pub(super) struct Round<'a> {
    pub plant: &'a Mirror,
    /// When the reading of it began.
    pub read_at: u64,
    /// Whether the controller has no contact with a module.
    pub is_cut_off: &'a dyn Fn(Port) -> bool,
    pub is_stopping: &'a dyn Fn() -> bool,
}

/// A point's value, and since when it has had it.
#[derive(Clone, Copy)]
struct Level {
    value: u16,
    since: u64,
}

/// A point that was switched off lately, and may delay an on.
struct Off {
    point: Place,
    ordered_at: u64,
    done_at: u64,
    /// The controller confirms an off for a dead module, but the relay stays on until that answers again.
    dead_module: Option<Port>,
}

#[derive(Default)]
pub(super) struct Switcher {
    /// What each place holds as far as we know. A real output's whole value is what we last sent,
    /// because a dimmer reads back its level and not its command.
    known: BTreeMap<Place, u16>,
    /// What the vm wants of each point.
    wanted: BTreeMap<Place, Level>,
    recent_offs: Vec<Off>,
}

impl Switcher {
    pub fn new(known: BTreeMap<Place, u16>) -> Self {
        Self { known, ..Self::default() }
    }

    /// None for a place that is not driven, and while a write to it is in doubt.
    pub fn known(&self, place: Place) -> Option<u16> {
        self.known.get(&place).copied()
    }

    /// What something else has changed since the last round, and the program has to go by.
    ///
    /// An output that was switched off stays off, so a machine is not started again. One that was switched
    /// on is not among them: it could be the second relay of a motor, and is switched off again.
    pub fn outside_changes(&mut self, map: &MemoryMap, plant: &Mirror) -> Vec<(Place, u16)> {
        let mut changes = Vec::new();
        for (&place, known) in &mut self.known {
            let Some(value) = plant.get(place).filter(|value| value != known) else { continue };
            let is_switched_off = place.as_bit().is_some() && value == 0;
            if !is_output(map, place) || is_switched_off {
                *known = value;
                changes.push((place, value));
            }
        }
        changes
    }

    pub async fn switch<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        claim: &mut Claim,
        orders: Orders,
        round: Round<'_>,
    ) -> Result<(), TakeoverError> {
        let map = controller.map();
        let now = controller.now_ms();
        let mut offs = Vec::new();
        let mut ons = Vec::new();
        for (&point, &value) in orders.standing.iter().filter(|(place, _)| place.as_bit().is_some()) {
            if self.wanted.get(&point).is_none_or(|earlier| earlier.value != value) {
                let age_ms = orders.age_ms.get(&point).copied().unwrap_or(0);
                self.wanted.insert(point, Level { value, since: now.saturating_sub(age_ms) });
            }
            if round.plant.get(point) == Some(value) {
                self.known.insert(point, value);
            } else if value == 0 {
                offs.push(point);
            } else {
                ons.push(point);
            }
        }
        self.review_offs(now, &round);
        self.switch_off(controller, claim, &offs, &round).await?;

        // An on that is not due yet is left to a later round, unless a short wait will do.
        let now = controller.now_ms();
        ons.retain(|&point| self.due_at(point) <= now + SHORT_WAIT_MS);
        let due_at = ons.iter().map(|&point| self.due_at(point)).max().unwrap_or(0);
        controller.line.idle(due_at.saturating_sub(now)).await?;
        let mut frames = Vec::new();
        for (place, value) in self.values_to_send(&orders, round.plant) {
            if let Some(request) = writes::request_for(map, place, value) {
                frames.push((request, vec![place], value));
            }
        }
        for (request, points) in writes::switch_points(map, &ons, true) {
            frames.push((request, points, 1));
        }
        for (request, places, value) in frames {
            if !self.send_once(controller, claim, &request, &places, value, &round).await? {
                break;
            }
        }
        Ok(())
    }

    async fn switch_off<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        claim: &mut Claim,
        points: &[Place],
        round: &Round<'_>,
    ) -> Result<(), TakeoverError> {
        if points.is_empty() {
            return Ok(());
        }
        let map = controller.map();
        for point in points {
            self.known.remove(point);
        }
        for (request, _) in writes::switch_points(map, points, false) {
            claim.renew(controller).await?;
            controller.request(&request).await?;
        }
        let done_at = controller.now_ms();
        claim.last_off_at = Some(done_at);
        for &point in points {
            let dead_module =
                map.port_of(point).map(|(port, _)| port).filter(|&port| (round.is_cut_off)(port));
            // A relay can stick only once, or a blinking lamp on a dead module would keep everything back.
            if !self.recent_offs.iter().any(|off| off.point == point && off.dead_module.is_some()) {
                self.recent_offs.push(Off {
                    point,
                    ordered_at: self.wanted[&point].since,
                    done_at,
                    dead_module,
                });
            }
        }

        // An answer says only that the frame has arrived.
        let mirror = controller.mirror(points.iter().map(|point| point.bytes())).await?;
        let mut still_on = Vec::new();
        for &point in points {
            if mirror.get(point) == Some(0) {
                self.known.insert(point, 0);
                claim.note_sent(point, 0);
            } else {
                still_on.push(map.address_of(point));
            }
        }
        if still_on.is_empty() { Ok(()) } else { Err(TakeoverError::NotOff(still_on)) }
    }

    /// Notes the offs that have reached their module by now, and forgets those that delay nothing any more.
    fn review_offs(&mut self, now: u64, round: &Round) {
        for off in &mut self.recent_offs {
            if off.dead_module.take_if(|port| !(round.is_cut_off)(*port)).is_some() {
                off.done_at = now;
            }
        }
        self.recent_offs
            .retain(|off| now - off.done_at <= LONGEST_KEPT_PAUSE_MS || off.dead_module.is_some());
    }

    /// An off that reaches the plant late must not shorten the pause that the program makes before this on.
    fn due_at(&self, point: Place) -> u64 {
        let ordered_at = self.wanted[&point].since;
        let after = |off: &Off| match ordered_at.saturating_sub(off.ordered_at) {
            pause if pause > LONGEST_KEPT_PAUSE_MS => 0,
            _ if off.dead_module.is_some() => u64::MAX,
            pause => off.done_at + pause,
        };
        self.recent_offs.iter().map(after).max().unwrap_or(0)
    }

    fn values_to_send(&self, orders: &Orders, plant: &Mirror) -> Vec<(Place, u16)> {
        let mut values = orders.commands.clone();
        let mut commands_for: BTreeMap<Place, usize> = BTreeMap::new();
        for &(place, _) in &values {
            *commands_for.entry(place).or_default() += 1;
        }
        for (&place, &value) in orders.standing.iter().filter(|(place, _)| place.as_bit().is_none()) {
            let known = self.known.get(&place).copied().or(plant.get(place));
            if !commands_for.contains_key(&place) && known != Some(value) {
                values.push((place, value));
            }
        }
        // On a module that the program does not declare, a value may be a row of relays.
        let only_clears = |place: Place, value: u16| {
            commands_for.get(&place).is_none_or(|&count| count == 1)
                && value & !plant.get(place).unwrap_or(0) == 0
        };
        values.sort_by_key(|&(place, value)| !only_clears(place, value));
        values
    }

    /// A frame that may start something is never repeated: the next round decides anew, by fresh readings.
    /// Tells whether to go on with this round.
    async fn send_once<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        claim: &mut Claim,
        request: &Request,
        places: &[Place],
        value: u16,
        round: &Round<'_>,
    ) -> Result<bool, TakeoverError> {
        claim.renew(controller).await?;
        controller.prepare_for(request).await?;
        if (round.is_stopping)() {
            return Ok(false);
        }
        if controller.now_ms() - round.read_at > STALE_MS {
            return Err(TakeoverError::TooSlow);
        }
        for &place in places {
            self.known.remove(&place);
            // A 0 counts once it is confirmed.
            claim.note_sent(place, value.max(1));
        }
        match controller.request_once(request).await {
            Err(LinkError::NoAnswer) => return Ok(false),
            outcome => outcome?,
        };
        for &place in places {
            self.known.insert(place, value);
            claim.note_sent(place, value);
        }
        Ok(true)
    }
}
