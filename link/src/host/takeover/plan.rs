//! What a takeover will do, for the user to agree to.

use morsetto_model::program::Rule;
use morsetto_model::{Image, Place};
use morsetto_vm::Vm;

use super::Change;
use super::driven::{sort_by_address, written_places};
use super::start::{Start, Survey};

/// A set point or a latch that does not start from the controller's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replaced {
    /// Which one it is.
    pub place: Place,
    /// The controller's value.
    pub held: u16,
    /// The value that the program starts with.
    pub value: u16,
}

/// What a takeover would do to the plant as it is now. Each list is in the order of the addresses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The program.
    pub image: Image,
    /// All that it drives. If that is nothing, the controller is not held.
    pub driven: Vec<Place>,
    /// What changes within [`LOOK_AHEAD_MS`](super::LOOK_AHEAD_MS), if no input does.
    pub changes: Vec<Change>,
    /// Outputs that are on and that it does not drive. One of them could be the other relay of a motor.
    pub frozen_on: Vec<Place>,
    /// The values other than 0 that the program takes from the controller.
    pub adopted: Vec<(Place, u16)>,
    /// Where it does not take the controller's value.
    pub replaced: Vec<Replaced>,
    /// False if the controller's clock holds no real time, so that the program keeps its own.
    pub has_clock: bool,
    /// The program clears counter modules, which a takeover does not pass on.
    pub clears_counter_modules: bool,
}

impl Plan {
    /// `leftovers` are outputs that an earlier run has left on, and that go off first.
    pub(super) fn new(vm: &Vm, survey: &Survey, start: &Start, leftovers: &[Place]) -> Self {
        let image = &survey.image;
        let map = image.target.memory();
        let mut started = vm.clone();
        start.apply(&mut started, survey);

        let written = written_places(image);
        let mut adopted = Vec::new();
        let mut replaced = Vec::new();
        for (&place, &held) in &survey.memory {
            let value = started.read(place);
            if value == held && held != 0 {
                adopted.push((place, value));
            } else if value != held && (!written.contains(&place) || start.cleared.contains(&place)) {
                replaced.push(Replaced { place, held, value });
            }
        }
        let mut frozen_on = Vec::new();
        if !survey.driven.is_empty() {
            let others = survey.field.other_outputs(map, &survey.driven_places());
            frozen_on.extend(others.into_iter().filter(|&(_, value)| value != 0).map(|(point, _)| point));
        }
        frozen_on.retain(|point| !leftovers.contains(point));
        let mut driven = Vec::from_iter(start.driven_places(survey));
        let mut changes = start.outlook.changes.clone();
        changes.extend(leftovers.iter().map(|&place| Change { place, value: 0, after_ms: 0 }));
        changes.sort_by_key(|change| change.after_ms);
        sort_by_address(map, &mut changes, |change| change.place);
        sort_by_address(map, &mut driven, |&place| place);
        sort_by_address(map, &mut frozen_on, |&place| place);
        sort_by_address(map, &mut adopted, |&(place, _)| place);
        sort_by_address(map, &mut replaced, |replaced| replaced.place);
        let clears = |rule: &Rule| matches!(rule, Rule::Logic(logic) if !logic.clears.is_empty());
        Self {
            image: image.clone(),
            driven,
            changes,
            frozen_on,
            adopted,
            replaced,
            has_clock: survey.clock.is_some(),
            clears_counter_modules: image.equations.iter().any(|equation| clears(&equation.rule)),
        }
    }

    /// Whether agreeing to this plan covers a newer one: the same program, and no other output goes on or off.
    pub(super) fn covers(&self, newer: &Self) -> bool {
        let is_announced = |new: &Change| {
            self.changes.iter().any(|old| old.place == new.place && (old.value == 0) == (new.value == 0))
        };
        self.image == newer.image && newer.changes.iter().all(is_announced)
    }
}
