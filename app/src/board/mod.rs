//! What the dashboard shows for a program: a card for each module, and cards for its memory.

pub mod live;
pub mod units;

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::catalogue::{self, Layout, Unit};
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Place, Target};

const NUMBERS_PER_CARD: u32 = 50;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Card {
    pub title: String,
    pub purpose: String,
    /// The bus addresses, for a module.
    pub ports: Vec<Port>,
    pub tiles: Vec<Tile>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    pub place: Place,
    pub address: String,
    /// The program's own names for it.
    pub label: String,
    pub control: Control,
    /// Whether it is set before power-up too, as a field input is.
    pub is_input: bool,
    /// The module has it, but the program does not mention it.
    pub is_spare: bool,
    pub unit: Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// A point that the user presses or latches.
    Switch,
    /// A point that the user can set for good: by a click in the simulator, by a labelled button on a real plant.
    Toggle,
    Lamp,
    Slider {
        max: u16,
    },
    Gauge {
        max: u16,
    },
    Number,
    /// A number of a real plant, which is written only when that is confirmed.
    Setting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Board {
    pub cards: Vec<Card>,
    labels: BTreeMap<Place, String>,
    pub has_timers: bool,
    pub has_display: bool,
    pub has_modem: bool,
}

struct Survey<'a> {
    program: &'a Program,
    used: BTreeSet<Place>,
    driven: BTreeSet<Place>,
    labels: BTreeMap<Place, String>,
    /// The highest fixed threshold that each value is compared with.
    thresholds: BTreeMap<Place, u16>,
}

impl Board {
    pub fn of(program: &Program) -> Self {
        let survey = Survey::of(program);
        let modules = program.modules.iter().map(|module| survey.module_card(module, module.layout()));
        let cards = modules.chain(survey.memory_cards()).collect();
        let has = |test: fn(&Rule) -> bool| program.equations.iter().any(|equation| test(&equation.rule));
        Self {
            cards,
            labels: survey.labels,
            has_timers: has(|rule| matches!(rule, Rule::Timer(_))),
            has_display: has(|rule| matches!(rule, Rule::Alarms(_))),
            has_modem: has(|rule| matches!(rule, Rule::Modem(_))),
        }
    }

    /// Any place, as the tables and the groups show it.
    pub fn plain_tile(&self, target: Target, place: Place, is_live: bool) -> Tile {
        let (address, number) =
            (target.memory().address_of(place), if is_live { Control::Setting } else { Control::Number });
        let is_input = address.area.is_input();
        let control = match (place.as_bit(), is_live && is_input) {
            (Some(_), true) => Control::Lamp,
            (Some(_), false) => Control::Toggle,
            (None, true) => Control::Gauge { max: place.max_value() },
            (None, false) => number,
        };
        Tile {
            place,
            address: address.to_string(),
            label: self.label(place).unwrap_or_default().to_owned(),
            control,
            is_input,
            is_spare: false,
            unit: Unit::Plain,
        }
    }

    pub fn label(&self, place: Place) -> Option<&str> {
        self.labels.get(&place).map(String::as_str)
    }
}

impl<'a> Survey<'a> {
    fn of(program: &'a Program) -> Self {
        let map = program.target.memory();
        let (mut used, mut driven, mut thresholds) = (BTreeSet::new(), BTreeSet::new(), BTreeMap::new());
        program.visit_accesses(|access| {
            used.insert(access.place);
            driven.extend((access.role == Role::Written).then_some(access.place));
        });
        for rule in program.equations.iter().map(|equation| &equation.rule) {
            // A scheduler zone reads a table of over a hundred words, which would only be clutter.
            if let Rule::Schedule(_) = rule {
                rule.visit_accesses(map, |access| {
                    if access.role == Role::Watched {
                        used.remove(&access.place);
                    }
                });
            }
            let Rule::Logic(logic) = rule else { continue };
            for term in logic.formula.terms() {
                if let Term::Compare(Comparison { source, threshold: Value::Constant(threshold), .. }) = *term
                {
                    thresholds
                        .entry(source)
                        .and_modify(|most| *most = threshold.max(*most))
                        .or_insert(threshold);
                }
            }
        }
        let settings = &program.settings;
        let single = settings.ranges().filter(|range| range.first == range.last);
        used.extend(single.map(|range| range.first));

        let mut labels: BTreeMap<Place, String> = BTreeMap::new();
        for symbol in &program.symbols {
            let name = symbol.name.trim_matches('%');
            let (place, name) = match symbol.meaning {
                Meaning::Place(place) => (place, name.to_owned()),
                Meaning::Inverse(bit) => (bit.into(), format!("!{name}")),
                Meaning::Number(_) => continue,
            };
            // A classic name for `C4` also names the 16-bit counter that begins there.
            let pair = Place::Word(place.first_byte());
            let place = if matches!(place, Place::Byte(_)) && !used.contains(&place) && used.contains(&pair) {
                pair
            } else {
                place
            };
            labels.entry(place).and_modify(|label| *label += &format!(", {name}")).or_insert(name);
        }
        used.extend(labels.keys());
        Self { program, used, driven, labels, thresholds }
    }

    fn tile(&self, place: Place, control: Control) -> Tile {
        let map = self.program.target.memory();
        let address = map.address_of(place);
        let purpose = place.as_bit().and_then(|bit| map.system.purpose(map.virtual_number(bit)?));
        Tile {
            place,
            address: address.to_string(),
            label: self.labels.get(&place).cloned().or(purpose.map(str::to_owned)).unwrap_or_default(),
            control,
            is_input: address.area.is_input(),
            is_spare: !self.used.contains(&place),
            unit: Unit::Plain,
        }
    }

    /// The smallest usual full scale that leaves room above the program's thresholds.
    fn full_scale(&self, cell: Place, layout: Layout) -> u16 {
        let needed = self.thresholds.get(&cell).map(|&threshold| threshold.saturating_add(threshold / 8));
        let known = if let Layout::Values { max, .. } = layout { Some(max) } else { None };
        let fitting = needed.and_then(|needed| {
            [255, 1023, 4095].into_iter().find(|&scale| scale >= needed).or(Some(u16::MAX))
        });
        let is_within = |&max: &u16| self.thresholds.get(&cell).is_none_or(|&threshold| threshold <= max);
        known.filter(is_within).or(fitting).unwrap_or(1023).min(cell.max_value())
    }

    fn module_card(&self, module: &Module, layout: Layout) -> Card {
        let map = self.program.target.memory();
        let mut tiles = Vec::new();
        for port in &module.ports {
            let is_output = port.kind == PortKind::Output;
            let cells = map.port_bank(port.kind).into_iter().flat_map(|bank| bank.cells(port.address.into()));
            for (channel, cell) in (1..).zip(cells) {
                let (points, has_value) = match layout {
                    Layout::Points(points) if channel == 1 => (points, false),
                    Layout::Values { channels, .. } => (0, channel <= channels),
                    _ => (0, false),
                };
                if has_value || self.used.contains(&cell) {
                    let max = self.full_scale(cell, layout);
                    tiles.push(self.tile(
                        cell,
                        if is_output { Control::Gauge { max } } else { Control::Slider { max } },
                    ));
                }
                let bits = (1..)
                    .zip(cell.bits())
                    .filter(|&(point, bit)| point <= points || self.used.contains(&bit.into()));
                tiles.extend(
                    bits.map(|(_, bit)| self.tile(bit.into(), self.point_control(bit.into(), is_output))),
                );
            }
        }
        tiles.sort_by_key(|tile| tile.is_spare);
        let unit = module.model.as_deref().and_then(catalogue::find).map_or(Unit::Plain, |model| model.unit);
        for tile in &mut tiles {
            tile.unit = unit;
            let point = map
                .address_of(tile.place)
                .point
                .filter(|_| unit == Unit::Shutter && !tile.is_input && tile.label.is_empty());
            tile.label.extend(point.map(|point| if point % 2 == 1 { '▲' } else { '▼' }));
        }
        let side = if module.ports.iter().all(|port| port.kind == PortKind::Output) {
            "Output module"
        } else {
            "Input module"
        };
        Card {
            title: module.model.clone().unwrap_or_else(|| side.to_owned()),
            purpose: module
                .model
                .as_deref()
                .and_then(catalogue::find)
                .map_or("", |model| model.purpose)
                .to_owned(),
            ports: module.ports.clone(),
            tiles,
        }
    }

    /// A point that nothing drives is left to a supervisor, so the user gets a switch for it.
    fn point_control(&self, place: Place, is_output: bool) -> Control {
        let map = self.program.target.memory();
        let number = place.as_bit().and_then(|bit| map.virtual_number(bit));
        let is_firmware = number.is_some_and(|number| {
            map.system.reserved.contains(&number) && !map.system.writable.contains(&number)
        });
        if is_output || is_firmware || self.driven.contains(&place) { Control::Lamp } else { Control::Switch }
    }

    fn memory_cards(&self) -> impl Iterator<Item = Card> {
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
        let is_shown = |place: &&Place| {
            map.port_of(**place).is_none() && self.program.scripting.variable_at(**place).is_none()
        };
        let mut places: Vec<_> =
            self.used.iter().filter(is_shown).map(|&place| (map.address_of(place), place)).collect();
        places.retain(|(address, _)| areas.contains(&address.area));
        places.sort_by_key(|(address, _)| (address.number, address.point));
        let control = |place: Place| {
            if let Place::Bit(_) = place { self.point_control(place, false) } else { Control::Number }
        };
        let is_parted = places.len() > 2 * NUMBERS_PER_CARD as usize;
        let part = |(address, _): &(Address, Place)| is_parted.then_some(address.number / NUMBERS_PER_CARD);
        let card = |places: &[(Address, Place)]| Card {
            title: title.to_owned(),
            purpose: if is_parted {
                format!("{}–{}", places[0].0, places[places.len() - 1].0)
            } else {
                String::new()
            },
            ports: Vec::new(),
            tiles: places.iter().map(|&(_, place)| self.tile(place, control(place))).collect(),
        };
        places.chunk_by(|one, next| part(one) == part(next)).map(card).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each card as `title: address=label/control …`, without its spare points.
    fn shown(program: &str) -> Vec<String> {
        let board = Board::of(&morsetto_compiler::compile(program, None).image.unwrap());
        let tile = |tile: &Tile| format!(" {}={}/{:?}", tile.address, tile.label, tile.control);
        let tiles =
            |card: &Card| card.tiles.iter().filter(|tile| !tile.is_spare).map(tile).collect::<String>();
        board.cards.iter().map(|card| format!("{}:{}", card.title, tiles(card))).collect()
    }

    #[test]
    fn cards_follow_what_the_program_uses() {
        let cards = shown(
            "define Shut !I1.2\nMOD8I/A = (I1)\nV1 = Shut & V2 & V2003\nO2:3.1 = AI4 > 2000\nR1 = C2 + 1\nSCHEDULER 1 (V9)",
        );
        let expected = [
            "MOD8I/A: I1.2=!Shut/Switch",
            "Input module: AI4=/Slider { max: 4095 }",
            "Output module: O2:3.1=/Lamp",
            "Virtual points: V1=/Lamp V2=/Switch V9=/Lamp V2003=Blinks every second/Lamp",
            "Registers: R1=/Number",
            "Counters: C2=/Number",
        ];
        assert_eq!(cards, expected);
    }

    #[test]
    fn a_classic_name_labels_the_whole_16_bit_counter() {
        let cards = shown("#define %Hours% C4\nO1.1 = %Hours% > #300 UI1.1");
        assert_eq!(cards[2], "Counters: #C4=Hours/Number");
    }
}
