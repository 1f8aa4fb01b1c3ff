//! What a program drives outside itself.

use std::collections::BTreeSet;

use morsetto_model::catalogue::{self, Unit};
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Action, Meaning, Module, Role, Rule, Storage, Term};
use morsetto_model::{Bit, Image, Place};

pub(super) fn is_output(map: &MemoryMap, place: Place) -> bool {
    map.outputs.find(place.first_byte()).is_some()
}

/// Every bit of the [`written_places`].
pub(super) fn written_bits(image: &Image) -> BTreeSet<Bit> {
    written_places(image).into_iter().flat_map(Place::bits).collect()
}

/// What the equations and scripts write.
pub(super) fn written_places(image: &Image) -> BTreeSet<Place> {
    let mut places = BTreeSet::new();
    image.visit_accesses(|access| {
        if access.role == Role::Written {
            places.insert(access.place);
        }
    });
    places
}

/// The real outputs that a program writes.
pub fn driven_outputs(image: &Image) -> BTreeSet<Place> {
    let map = image.target.memory();
    let mut places = written_places(image);
    places.extend(image.settings.power_on.iter().flat_map(|&(range, _)| map.places_in(range)));
    places.retain(|&place| is_output(map, place));
    places
}

/// All that a takeover sends: the real outputs, and what the program both writes and publishes by
/// `PUBLICV`, `SHARE` or `NETWORK`. A channel of relays is given point by point.
pub fn driven_places(image: &Image) -> BTreeSet<Place> {
    let outputs = driven_outputs(image);
    let mut places = BTreeSet::new();
    for &place in &outputs {
        let names_a_point = place.bits().any(|bit| outputs.contains(&bit.into()));
        if names_a_point || module_of(image, place).and_then(Module::known_points).is_some() {
            places.extend(place.bits().map(Place::from));
        } else {
            places.insert(place);
        }
    }
    let written = written_bits(image);
    let is_written = |place: &Place| place.bits().any(|bit| written.contains(&bit));
    places.extend(published_places(image).into_iter().filter(is_written));
    places
}

/// The points and registers that the controller shows to its modules or to other controllers.
fn published_places(image: &Image) -> Vec<Place> {
    let map = image.target.memory();
    let settings = &image.settings;
    let count = settings.public_virtuals.map_or(0, |public| u32::from(public.count).min(map.virtual_points));
    let mut places: Vec<Place> = (1..=count).map(|number| map.virtual_point(number).into()).collect();
    for place in settings.shared.iter().chain(&settings.network).flat_map(|&range| map.places_in(range)) {
        // Virtual points are published in whole words.
        match map.virtual_cells.find(place.first_byte()) {
            Some((cell, _)) => places.extend(map.virtual_cells.cell(cell, 1).bits().map(Place::from)),
            None => places.push(place),
        }
    }
    places.retain(|&place| !is_system_point(map, place));
    places
}

/// The virtual points that keep their value by themselves: set/reset, toggled, or set by a script.
pub(super) fn latch_points(image: &Image) -> BTreeSet<Place> {
    let map = image.target.memory();
    let mut points = BTreeSet::new();
    for equation in &image.equations {
        let is_latch = match &equation.rule {
            Rule::Logic(logic) => {
                let holds_itself = |term: &Term| match *term {
                    Term::Set(_) => true,
                    Term::Contact(contact) => contact.bit == logic.output,
                    _ => false,
                };
                logic.formula.terms().any(holds_itself)
            }
            Rule::Toggle(_) => true,
            _ => false,
        };
        if is_latch && let Some(output) = equation.rule.output() {
            points.insert(output);
        }
    }
    for statement in image.scripting.bodies().flatten() {
        if let Action::Assign(Storage::Direct(place), _) = statement.action {
            points.insert(place);
        }
    }
    points.retain(|&point| {
        point.as_bit().and_then(|bit| map.virtual_number(bit)).is_some() && !is_system_point(map, point)
    });
    points
}

pub(super) fn is_system_point(map: &MemoryMap, place: Place) -> bool {
    let number = place.as_bit().and_then(|bit| map.virtual_number(bit));
    number.is_some_and(|number| map.system.reserved.contains(&number))
}

fn module_of(image: &Image, place: Place) -> Option<&Module> {
    let (port, _) = image.target.memory().port_of(place)?;
    image.modules.iter().find(|module| module.ports.contains(&port))
}

/// Whether 0 is known to mean off. To a shutter module or a lighting gateway it is just another command,
/// and a register has no off.
pub fn can_switch_off(image: &Image, place: Place) -> bool {
    let module = module_of(image, place);
    let model = module.and_then(|module| catalogue::find(module.model.as_deref()?));
    let takes_commands =
        model.is_some_and(|model| matches!(model.unit, Unit::Dali | Unit::Dmx | Unit::Shutter));
    if place.as_bit().is_some() {
        // A point of such a module is a relay only if the module has points at all.
        return !takes_commands || module.is_some_and(|module| module.known_points().is_some());
    }
    let is_dali = |rule: &Rule| matches!(rule, Rule::Dali(dali) if dali.output == place);
    is_output(image.target.memory(), place)
        && !takes_commands
        && !image.equations.iter().any(|equation| is_dali(&equation.rule))
}

/// A place's address, and its name if the program gives it one: `O1.1 Pump`.
pub fn describe_place(image: &Image, place: Place) -> String {
    let address = image.target.memory().address_of(place);
    match image.symbols.iter().find(|symbol| symbol.meaning == Meaning::Place(place)) {
        Some(symbol) => format!("{address} {}", symbol.name.trim_matches('%')),
        None => address.to_string(),
    }
}

/// Puts places in the order of their addresses, real outputs first. RAM has another order.
pub(super) fn sort_by_address<T>(map: &MemoryMap, items: &mut [T], place_of: impl Fn(&T) -> Place) {
    items.sort_by_cached_key(|item| {
        let place = place_of(item);
        let address = map.address_of(place);
        let area = if is_output(map, place) { "" } else { address.area.prefix() };
        (area, address.number, address.channel, address.point)
    });
}

/// Each driven output with its name, for the confirmation.
pub fn describe_outputs(image: &Image) -> Vec<String> {
    let mut outputs = Vec::from_iter(driven_outputs(image));
    sort_by_address(image.target.memory(), &mut outputs, |&place| place);
    outputs.into_iter().map(|place| describe_place(image, place)).collect()
}
