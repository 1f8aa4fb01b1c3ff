//! What a program will do to the outputs soon after it starts, if no input changes.

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::Place;
use morsetto_vm::Vm;

/// How far ahead a plan looks.
pub const LOOK_AHEAD_MS: u64 = 60_000;
const MOST_WORK: u64 = 2_000_000;
/// An output that is switched this often in that time is a blinking lamp. Anything slower may be a machine.
const BLINKING: usize = 30;

/// An output, or a published point, that is going to get another value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What changes.
    pub place: Place,
    /// Its new value.
    pub value: u16,
    /// How long after the start.
    pub after_ms: u64,
}

pub(super) struct Outlook {
    /// For each place, the first time that it goes to 0, and the first time that it goes to anything else.
    pub changes: Vec<Change>,
    /// What is off now and comes on, other than by blinking.
    pub started: BTreeSet<Place>,
}

/// `plant` has the present value of each driven place.
pub(super) fn look_ahead(mut vm: Vm, plant: &BTreeMap<Place, u16>) -> Outlook {
    let began = vm.now();
    let work_limit = vm.work() + MOST_WORK;
    let mut values = plant.clone();
    let mut counts: BTreeMap<Place, usize> = BTreeMap::new();
    let mut firsts: BTreeMap<(Place, bool), Change> = BTreeMap::new();
    loop {
        for (&place, last) in &mut values {
            let value = vm.read(place);
            if value != *last {
                *last = value;
                *counts.entry(place).or_default() += 1;
                firsts.entry((place, value != 0)).or_insert(Change {
                    place,
                    value,
                    after_ms: vm.now() - began,
                });
            }
        }
        if vm.work() > work_limit || !vm.step(began + LOOK_AHEAD_MS) {
            break;
        }
    }
    let is_started =
        |place: &Place| plant[place] == 0 && (counts[place] < BLINKING || place.as_bit().is_none());
    Outlook {
        started: counts.keys().copied().filter(is_started).collect(),
        changes: firsts.into_values().collect(),
    }
}
