//! What a program takes from the controller's memory: set points, supervisors' points, the scheduler and
//! the clock. A held controller still obeys its panels, so these are followed for as long as the program runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use jiff::SignedDuration;
use morsetto_model::program::{Action, Calculation, Rule, Storage};
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Vm};

use super::driven::is_system_point;
use crate::host::{Controller, Mirror, Outcome, Wire};

/// Words are read one block at a time, so that they do not slow the reading of inputs.
const BLOCK_BYTES: u32 = 64;
const BLOCK_EVERY_MS: u64 = 200;
const CLOCK_EVERY_MS: u64 = 10_000;
/// More than a classic clock, which has no seconds, can be off by.
const CLOCK_SLACK: SignedDuration = SignedDuration::from_secs(90);

/// The virtual points, registers and counters that a program uses.
pub(super) fn memory_places(image: &Image) -> BTreeSet<Place> {
    let map = image.target.memory();
    let word_banks = || map.registers.iter().chain([&map.counters]);
    let mut places = BTreeSet::new();
    image.visit_accesses(|access| {
        if map.virtual_cells.find(access.place.first_byte()).is_some() {
            places.extend(access.place.bits().map(Place::from));
        }
        for bank in word_banks() {
            for (number, _) in access.place.bytes().filter_map(|byte| bank.find(byte)) {
                places.insert(bank.cell(number, 1));
            }
        }
    });
    if reads_through_pointers(image) {
        places.extend(word_banks().flat_map(|bank| bank.numbers.clone().map(|number| bank.cell(number, 1))));
    }
    places.retain(|&place| !is_system_point(map, place));
    places.extend(map.summer_time_point());
    places
}

fn reads_through_pointers(image: &Image) -> bool {
    let is_pointed = |step: &Calculation| matches!(step, Calculation::Load(Storage::Pointed { .. }));
    let reads = |action: &Action| action.calculations().iter().any(is_pointed);
    image.scripting.bodies().flatten().any(|statement| reads(&statement.action))
}

/// The scheduler zones that a program uses.
pub(super) fn zones(image: &Image) -> BTreeSet<u16> {
    let zone =
        |rule: &Rule| if let Rule::Schedule(schedule) = rule { Some(schedule.zone.into()) } else { None };
    image.equations.iter().filter_map(|equation| zone(&equation.rule)).collect()
}

/// Cuts places, which are in order, into runs that one short read covers.
pub(super) fn blocks(places: impl IntoIterator<Item = Place>) -> Vec<Vec<Place>> {
    let mut blocks: Vec<Vec<Place>> = Vec::new();
    for place in places {
        match blocks.last_mut() {
            Some(block) if place.first_byte().abs_diff(block[0].first_byte()) < BLOCK_BYTES => {
                block.push(place)
            }
            _ => blocks.push(vec![place]),
        }
    }
    blocks
}

#[derive(Default)]
pub(super) struct Followed {
    /// What the controller held when each place was last read.
    pub seen: BTreeMap<Place, u16>,
    /// Read in every round, because a panel's button is a short pulse.
    points: Vec<Place>,
    blocks: Vec<Vec<Place>>,
    next_block: usize,
    next_block_at: u64,
}

impl Followed {
    pub fn new(seen: BTreeMap<Place, u16>, followed: impl IntoIterator<Item = Place>) -> Self {
        let (points, words): (Vec<_>, Vec<_>) =
            followed.into_iter().partition(|place| place.as_bit().is_some());
        Self { seen, points, blocks: blocks(words), ..Self::default() }
    }

    /// What to read in this round.
    pub fn due(&mut self, now: u64) -> Vec<Place> {
        let mut places = self.points.clone();
        if now >= self.next_block_at && !self.blocks.is_empty() {
            self.next_block = (self.next_block + 1) % self.blocks.len();
            self.next_block_at = now + BLOCK_EVERY_MS;
            places.extend(&self.blocks[self.next_block]);
        }
        places
    }

    /// Only what has changed in the controller, so that the vm's own writes stand.
    pub fn changes(&mut self, places: &[Place], mirror: &Mirror) -> Vec<(Place, u16)> {
        let mut changes = Vec::new();
        for (place, value) in mirror.values(places) {
            let before = self.seen.insert(place, value);
            if before != Some(value) {
                changes.push((place, value));
            }
        }
        changes
    }
}

pub(super) fn bytes_of(places: &[Place]) -> impl Iterator<Item = Range<u32>> {
    places.iter().map(|place| place.bytes())
}

fn without_summer_hour(shown: DateTime, hours: u16) -> DateTime {
    shown.saturating_sub(SignedDuration::from_hours(hours.into()))
}

/// The time on the controller's clock chip, without the hour that a classic `V994` adds.
pub(super) async fn read_chip_clock<W: Wire>(controller: &mut Controller<W>) -> Outcome<Option<DateTime>> {
    let hours = match controller.map().summer_time_point() {
        Some(point) => controller.read(point).await?,
        None => 0,
    };
    Ok(controller.clock().await?.map(|shown| without_summer_hour(shown, hours)))
}

/// Keeps the vm's clock with the controller's, unless someone has set the vm's apart on purpose.
#[derive(Default)]
pub(super) struct FollowedClock {
    next_at: u64,
    /// The vm's clock origin at the last look, and how far it was ahead of the controller then.
    last: Option<(i64, SignedDuration)>,
}

impl FollowedClock {
    pub fn is_due(&mut self, now: u64) -> bool {
        let is_due = now >= self.next_at;
        if is_due {
            self.next_at = now + CLOCK_EVERY_MS;
        }
        is_due
    }

    pub fn follow(&mut self, vm: &mut Vm, chip: DateTime) {
        let hours = vm.image().target.memory().summer_time_point().map_or(0, |point| vm.read(point));
        let mut ahead = without_summer_hour(vm.clock(), hours).duration_since(chip);
        if let Some((origin, was_ahead)) = self.last
            && origin == vm.clock_origin()
            && (ahead - was_ahead).abs() > CLOCK_SLACK
        {
            vm.set_clock(chip);
            ahead = SignedDuration::ZERO;
        }
        self.last = Some((vm.clock_origin(), ahead));
    }
}
