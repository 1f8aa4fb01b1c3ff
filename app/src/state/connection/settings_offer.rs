//! The settings that a simulation can hand to a real controller.

use std::collections::BTreeSet;

use morsetto_link::host::settings::{Item, Values};
use morsetto_model::memory::scheduler;
use morsetto_model::program::Role;
use morsetto_model::{Area, Place};
use morsetto_vm::Vm;

pub struct Offer {
    pub values: Values,
    /// What the program itself works out, such as a count. It is offered, but not chosen in advance.
    pub computed: BTreeSet<Item>,
}

/// The registers and counters that the program uses, and the scheduler's days that hold anything.
pub fn offer(vm: &Vm) -> Offer {
    let map = vm.image().target.memory();
    let is_setting = |place: Place| {
        let area = map.address_of(place).area;
        place.as_bit().is_none()
            && map.port_of(place).is_none()
            && matches!(area, Area::Register | Area::Counter | Area::CounterPair)
    };
    let mut places = BTreeSet::new();
    let mut computed = BTreeSet::new();
    vm.image().visit_accesses(|access| {
        places.insert(access.place);
        if access.role == Role::Written {
            computed.insert(Item::Cell(access.place));
        }
    });
    for &(range, _) in vm.image().settings.power_on.iter().filter(|(_, value)| value.is_some()) {
        places.extend(map.places_in(range));
    }

    let mut values = Values::new();
    for place in places.into_iter().filter(|&place| is_setting(place)) {
        values.insert(Item::Cell(place), vec![vm.read(place)]);
    }
    let zones = if map.has_scheduler { scheduler::ZONES } else { 0 };
    for zone in 1..=zones {
        for day in 1..=7 {
            let words: Vec<_> = scheduler::day_places(zone, day).map(|place| vm.read(place)).collect();
            if words.iter().any(|&word| word != 0) {
                values.insert(Item::Day { zone, day }, words);
            }
        }
    }
    Offer { values, computed }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_schedule_is_not_offered_and_a_result_is_not_chosen() {
        let image = morsetto_compiler::compile("POWERON = (R1 = 20)\nR2 = R1 + AI1\nSCHEDULER 1 (V1)", None)
            .image
            .unwrap();
        let mut vm = Vm::new(image, Default::default());
        vm.power_up();
        let Offer { values, computed } = offer(&vm);
        let shown: Vec<_> = values
            .iter()
            .map(|(item, words)| (item.name(vm.image().target), words[0], computed.contains(item)))
            .collect();
        assert_eq!(shown, [("R1".to_owned(), 20, false), ("R2".to_owned(), 20, true)]);
    }
}
