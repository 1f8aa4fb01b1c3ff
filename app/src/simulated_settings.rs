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
    let (mut places, mut computed) = (BTreeSet::new(), BTreeSet::new());
    vm.image().visit_accesses(|access| {
        places.insert(access.place);
        computed.extend((access.role == Role::Written).then_some(Item::Cell(access.place)));
    });
    places.extend(
        vm.image()
            .settings
            .power_on
            .iter()
            .filter(|(_, value)| value.is_some())
            .flat_map(|&(range, _)| map.places_in(range)),
    );
    let cells = places
        .into_iter()
        .filter(|&place| is_setting(place))
        .map(|place| (Item::Cell(place), vec![vm.read(place)]));
    let zones = (1..=scheduler::ZONES).filter(|_| map.has_scheduler);
    let days = zones.flat_map(|zone| (1..=7).map(move |day| (zone, day))).map(|(zone, day)| {
        let words = scheduler::day_places(zone, day).map(|place| vm.read(place));
        (Item::Day { zone, day }, words.collect::<Vec<_>>())
    });
    Offer {
        values: cells.chain(days.filter(|(_, words)| words.iter().any(|&word| word != 0))).collect(),
        computed,
    }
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
