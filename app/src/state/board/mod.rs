//! The plant as cards of tiles: a card for each of a program's modules, and cards for its memory.

pub mod device_form;
pub mod functions;
pub mod groups;
pub mod live;
pub mod measure;
pub mod memory;
pub mod naming;
mod survey;
pub mod units;
pub mod wiring;

use morsetto_model::catalogue::Unit;
use morsetto_model::program::{Port, Program, Rule};
use morsetto_model::{Place, Target};
use rustc_hash::FxHashMap;

use self::survey::Survey;

/// Its texts are in the page's language.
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
    /// The same place has a tile further up, which is the one that scripts find by `data-point`.
    pub is_repeat: bool,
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
    labels: FxHashMap<Place, String>,
    pub has_timers: bool,
    pub has_display: bool,
    pub has_modem: bool,
}

impl Tile {
    /// Any place, with no name, as the tables and the groups show it.
    pub fn plain(target: Target, place: Place, is_live: bool) -> Self {
        let address = target.memory().address_of(place);
        let is_input = address.area.is_input();
        let is_read_only = is_live && is_input;
        let control = match place.as_bit() {
            Some(_) if is_read_only => Control::Lamp,
            Some(_) => Control::Toggle,
            None if is_read_only => Control::Gauge { max: place.max_value() },
            None if is_live => Control::Setting,
            None => Control::Number,
        };
        Self {
            place,
            address: address.to_string(),
            label: String::new(),
            control,
            is_input,
            is_spare: false,
            is_repeat: false,
            unit: Unit::Plain,
        }
    }

    /// The name and the address, as a screen reader says them.
    pub fn full_name(&self) -> String {
        format!("{} {}", self.label, self.address).trim().to_owned()
    }

    /// The name, or else the address.
    pub fn short_name(&self) -> &str {
        if self.label.is_empty() { &self.address } else { &self.label }
    }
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

    /// The places whose name has this text in it, which is in lower case.
    pub fn places_named(&self, text: &str) -> Vec<Place> {
        let tiles = self.cards.iter().flat_map(|card| &card.tiles);
        tiles.filter(|tile| tile.label.to_lowercase().contains(text)).map(|tile| tile.place).collect()
    }

    /// As [`Tile::plain`], with the program's name for the place.
    pub fn plain_tile(&self, target: Target, place: Place, is_live: bool) -> Tile {
        Tile {
            label: self.labels.get(&place).cloned().unwrap_or_default(),
            ..Tile::plain(target, place, is_live)
        }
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
