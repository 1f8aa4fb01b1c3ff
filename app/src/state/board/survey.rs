//! Works the cards out from what a program uses, drives and names.

use std::collections::BTreeSet;

use morsetto_model::catalogue::{self, Layout, Unit};
use morsetto_model::program::{
    Comparison, Equation, Meaning, Module, PortKind, Program, Role, Rule, Term, Value,
};
use morsetto_model::{Address, Area, Place};
use rustc_hash::FxHashMap;

use super::{Card, Control, Tile};
use crate::platform::language::t;

const NUMBERS_PER_CARD: u32 = 50;
const USUAL_FULL_SCALES: [u16; 3] = [255, 1023, 4095];
const DEFAULT_FULL_SCALE: u16 = 1023;

pub struct Survey<'a> {
    program: &'a Program,
    pub used: BTreeSet<Place>,
    pub driven: BTreeSet<Place>,
    pub labels: FxHashMap<Place, String>,
    /// The highest fixed threshold that each value is compared with.
    thresholds: FxHashMap<Place, u16>,
}

fn highest_thresholds(program: &Program) -> FxHashMap<Place, u16> {
    let mut thresholds = FxHashMap::default();
    for equation in &program.equations {
        let Rule::Logic(logic) = &equation.rule else { continue };
        for term in logic.formula.terms() {
            if let Term::Compare(Comparison { source, threshold: Value::Constant(threshold), .. }) = *term {
                let highest = thresholds.entry(source).or_insert(threshold);
                *highest = threshold.max(*highest);
            }
        }
    }
    thresholds
}

/// All of a place's names, with commas between them.
fn labels(program: &Program, used: &BTreeSet<Place>) -> FxHashMap<Place, String> {
    let mut labels: FxHashMap<Place, String> = FxHashMap::default();
    for symbol in &program.symbols {
        let name = symbol.name.trim_matches('%');
        let (mut place, name) = match symbol.meaning {
            Meaning::Place(place) => (place, name.to_owned()),
            Meaning::Inverse(bit) => (bit.into(), format!("!{name}")),
            Meaning::Number(_) => continue,
        };
        // A classic name for `C4` also names the 16-bit counter that begins there.
        let pair = Place::Word(place.first_byte());
        if matches!(place, Place::Byte(_)) && !used.contains(&place) && used.contains(&pair) {
            place = pair;
        }
        labels.entry(place).and_modify(|label| *label += &format!(", {name}")).or_insert(name);
    }
    labels
}

impl<'a> Survey<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut used = BTreeSet::new();
        let mut driven = BTreeSet::new();
        program.visit_accesses(|access| {
            used.insert(access.place);
            if access.role == Role::Written {
                driven.insert(access.place);
            }
        });
        // A scheduler zone reads a table of over a hundred words, which would only be clutter.
        for equation in program.equations.iter().filter(|each| matches!(each.rule, Rule::Schedule(_))) {
            equation.rule.visit_accesses(program.target.memory(), |access| {
                if access.role == Role::Watched {
                    used.remove(&access.place);
                }
            });
        }
        let single_places = program.settings.ranges().filter(|range| range.first == range.last);
        used.extend(single_places.map(|range| range.first));
        let labels = labels(program, &used);
        used.extend(labels.keys());
        Self { program, used, driven, labels, thresholds: highest_thresholds(program) }
    }

    fn tile(&self, place: Place, control: Control) -> Tile {
        let map = self.program.target.memory();
        let address = map.address_of(place);
        let purpose = || map.system.purpose(map.virtual_number(place.as_bit()?)?);
        Tile {
            place,
            address: address.to_string(),
            label: self
                .labels
                .get(&place)
                .cloned()
                .or_else(|| Some(t(purpose()?).to_owned()))
                .unwrap_or_default(),
            control,
            is_input: address.area.is_input(),
            is_spare: !self.used.contains(&place),
            is_repeat: false,
            unit: Unit::Plain,
        }
    }

    /// The module's own, or else the smallest usual full scale that leaves room above the program's thresholds.
    fn full_scale(&self, cell: Place, layout: Layout) -> u16 {
        let scale = match (layout, self.thresholds.get(&cell)) {
            (Layout::Values { max, .. }, threshold)
                if threshold.is_none_or(|&threshold| threshold <= max) =>
            {
                max
            }
            (_, Some(&threshold)) => {
                let needed = threshold.saturating_add(threshold / 8);
                USUAL_FULL_SCALES.into_iter().find(|&scale| scale >= needed).unwrap_or(u16::MAX)
            }
            (_, None) => DEFAULT_FULL_SCALE,
        };
        scale.min(cell.max_value())
    }

    /// All that the module has, and all that the program uses of it. The spare ones come last.
    fn module_tiles(&self, module: &Module, layout: Layout) -> Vec<Tile> {
        let map = self.program.target.memory();
        let mut tiles = Vec::new();
        for port in &module.ports {
            let is_output = port.kind == PortKind::Output;
            let Some(bank) = map.port_bank(port.kind) else { continue };
            for (channel, cell) in (1..).zip(bank.cells(port.address.into())) {
                let has_value = matches!(layout, Layout::Values { channels, .. } if channel <= channels);
                if has_value || self.used.contains(&cell) {
                    let max = self.full_scale(cell, layout);
                    tiles.push(self.tile(
                        cell,
                        if is_output { Control::Gauge { max } } else { Control::Slider { max } },
                    ));
                }
                for (point, bit) in (1..).zip(cell.bits()) {
                    let has_point =
                        matches!(layout, Layout::Points(points) if channel == 1 && point <= points);
                    if has_point || self.used.contains(&bit.into()) {
                        let control = if is_output { Control::Lamp } else { self.point_control(bit.into()) };
                        tiles.push(self.tile(bit.into(), control));
                    }
                }
            }
        }
        let (spare, mut used): (Vec<_>, Vec<_>) = tiles.into_iter().partition(|tile| tile.is_spare);
        used.extend(spare);
        used
    }

    pub fn module_card(&self, module: &Module, layout: Layout) -> Card {
        let model = module.model.as_deref().and_then(catalogue::find);
        let unit = model.map_or(Unit::Plain, |model| model.unit);
        let has_shutter_relays = unit == Unit::Shutter && module.known_points().is_some();
        let mut tiles = self.module_tiles(module, layout);
        for tile in &mut tiles {
            let is_dali =
                |equation: &Equation| matches!(&equation.rule, Rule::Dali(dali) if dali.output == tile.place);
            let is_value = tile.place.as_bit().is_none();
            tile.unit = if is_value && !tile.is_input && self.program.equations.iter().any(is_dali) {
                Unit::Dali
            } else {
                unit
            };
            let is_unnamed_shutter_relay = has_shutter_relays && !tile.is_input && tile.label.is_empty();
            let point = self.program.target.memory().address_of(tile.place).point;
            if let Some(point) = point.filter(|_| is_unnamed_shutter_relay) {
                tile.label.push(if point % 2 == 1 { '▲' } else { '▼' });
            }
        }
        let is_output = module.ports.iter().all(|port| port.kind == PortKind::Output);
        let side = t(if is_output { "Output module" } else { "Input module" });
        Card {
            title: module.model.as_deref().unwrap_or(side).to_owned(),
            purpose: model.map_or("", |model| t(model.purpose)).to_owned(),
            ports: module.ports.clone(),
            tiles,
        }
    }

    /// A point that nothing drives is left to a supervisor, so the user gets a switch for it.
    fn point_control(&self, place: Place) -> Control {
        let map = self.program.target.memory();
        let number = place.as_bit().and_then(|bit| map.virtual_number(bit));
        let is_firmwares = number.is_some_and(|number| {
            map.system.reserved.contains(&number) && !map.system.writable.contains(&number)
        });
        if is_firmwares || self.driven.contains(&place) { Control::Lamp } else { Control::Switch }
    }

    pub fn memory_cards(&self) -> impl Iterator<Item = Card> {
        let memory: [(&str, &[Area]); 4] = [
            ("Virtual points", &[Area::Virtual]),
            ("Registers", &[Area::Register]),
            ("Counters", &[Area::Counter, Area::CounterPair]),
            ("Other memory", &[Area::RawWord, Area::RawRam]),
        ];
        memory.into_iter().flat_map(|(title, areas)| self.cards_of_areas(title, areas))
    }

    /// Many points are parted by their numbers, so that an edit or a scroll draws only a few of them.
    fn cards_of_areas(&self, title: &str, areas: &[Area]) -> Vec<Card> {
        let map = self.program.target.memory();
        let mut places: Vec<(Address, Place)> = Vec::new();
        for &place in &self.used {
            let address = map.address_of(place);
            let is_shown_elsewhere =
                map.port_of(place).is_some() || self.program.scripting.variable_at(place).is_some();
            if areas.contains(&address.area) && !is_shown_elsewhere {
                places.push((address, place));
            }
        }
        places.sort_unstable_by_key(|&(address, place)| (address.number, address.point, place));
        let is_parted = places.len() > 2 * NUMBERS_PER_CARD as usize;
        let tile = |&(_, place): &(Address, Place)| {
            self.tile(
                place,
                if place.as_bit().is_some() { self.point_control(place) } else { Control::Number },
            )
        };
        let card = |places: &[(Address, Place)]| Card {
            title: t(title).to_owned(),
            purpose: match places {
                [(first, _), .., (last, _)] | [(first @ last, _)] if is_parted => format!("{first}–{last}"),
                _ => String::new(),
            },
            ports: Vec::new(),
            tiles: places.iter().map(tile).collect(),
        };
        let part = |(address, _): &(Address, Place)| address.number / NUMBERS_PER_CARD;
        places.chunk_by(|one, next| !is_parted || part(one) == part(next)).map(card).collect()
    }
}
