//! Every virtual point, register, counter and timer, and raw RAM, as tables of tiles.

use morsetto_compiler::read_address;
use morsetto_model::memory::{Bank, MemoryMap};
use morsetto_model::program::{Program, Rule};
use morsetto_model::{Place, RAM_BYTES, Target};

use super::{Board, Tile};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Table {
    #[default]
    VirtualPoints,
    Registers,
    Counters,
    Timers,
    Ram,
}

impl Table {
    pub const ALL: [Self; 5] =
        [Self::VirtualPoints, Self::Registers, Self::Counters, Self::Timers, Self::Ram];

    /// In English.
    pub fn title(self) -> &'static str {
        match self {
            Self::VirtualPoints => "Virtual points",
            Self::Registers => "Registers",
            Self::Counters => "Counters",
            Self::Timers => "Timers",
            Self::Ram => "RAM",
        }
    }

    /// The table and the number of an address such as `R12`.
    pub fn of_address(text: &str) -> Option<(Self, u32)> {
        let (letter, number) = text.trim().split_at_checked(1)?;
        let table = match letter {
            "V" | "v" => Self::VirtualPoints,
            "R" | "r" => Self::Registers,
            "C" | "c" => Self::Counters,
            _ => return None,
        };
        Some((table, number.parse().ok()?))
    }

    /// Each place with its number in the table.
    fn places(self, map: &MemoryMap) -> Vec<(u32, Place)> {
        let cells = |bank: &Bank| bank.numbers.clone().map(|number| (number, bank.cell(number, 1))).collect();
        match self {
            Self::VirtualPoints => {
                (1..=map.virtual_points).map(|number| (number, map.virtual_point(number).into())).collect()
            }
            Self::Registers => map.registers.as_ref().map_or_else(Vec::new, cells),
            Self::Counters => cells(&map.counters),
            Self::Timers => cells(&map.timers),
            Self::Ram if map.has_words => {
                (0..RAM_BYTES / 2).map(|word| (word, Place::Word(2 * word))).collect()
            }
            Self::Ram => (0..RAM_BYTES).map(|byte| (byte, Place::Byte(byte))).collect(),
        }
    }

    /// The number that a search asks for, if it is one: `12`, `R12`, or a byte address such as `0x1A0`.
    fn number_in(self, search: &str, map: &MemoryMap) -> Option<u32> {
        if let Some(byte) = search.strip_prefix("0x").and_then(|hex| u32::from_str_radix(hex, 16).ok()) {
            return Some(if self == Self::Ram && map.has_words { byte / 2 } else { byte });
        }
        match Self::of_address(search) {
            Some((table, number)) if table == self => Some(number),
            _ => search.parse().ok(),
        }
    }
}

/// A controller's memory, with the names of a program if there is one for its target.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub target: Target,
    pub is_live: bool,
    pub names: Option<(&'a Program, &'a Board)>,
}

impl<'a> Memory<'a> {
    /// A number in `search` says where to begin. Anything else is looked for in the names, and as an address.
    pub fn tiles(self, table: Table, search: &str) -> impl Iterator<Item = Tile> + use<'a> {
        let map = self.target.memory();
        let search = search.trim().to_lowercase();
        let first = table.number_in(&search, map);
        let places = table.places(map).into_iter().filter(move |&(number, _)| number >= first.unwrap_or(0));
        let tiles = places.map(move |(number, place)| self.tile(table, number, place));
        let elsewhere = self.outside(table, &search);
        let own = tiles.filter(move |tile| first.is_some() || tile.label.to_lowercase().contains(&search));
        own.chain(elsewhere)
    }

    /// What a search finds that is not in this table: any address, and the names.
    fn outside(&self, table: Table, search: &str) -> Vec<Tile> {
        let map = self.target.memory();
        let mut places: Vec<_> =
            read_address(search, self.target).map(|operand| operand.place).into_iter().collect();
        if let Some((_, board)) = self.names.filter(|_| !search.is_empty()) {
            places.extend(board.places_named(search));
        }
        let own = table.places(map);
        places.retain(|place| own.iter().all(|(_, each)| each != place));
        places.into_iter().map(|place| self.named_tile(place)).collect()
    }

    fn named_tile(&self, place: Place) -> Tile {
        match self.names {
            Some((_, board)) => board.plain_tile(self.target, place, self.is_live),
            None => Tile::plain(self.target, place, self.is_live),
        }
    }

    fn tile(&self, table: Table, number: u32, place: Place) -> Tile {
        let tile = self.named_tile(place);
        match table {
            Table::Timers => {
                let output = self.timer_output(number).map(|output| self.named_tile(output));
                let label = output.map(|output| output.short_name().to_owned()).unwrap_or_default();
                Tile { address: format!("TIMER{number}"), label, ..tile }
            }
            Table::Ram => Tile {
                address: format!("{number} (0x{:04X})", place.first_byte()),
                label: tile.address.clone(),
                ..tile
            },
            Table::VirtualPoints | Table::Registers | Table::Counters => tile,
        }
    }

    fn timer_output(&self, number: u32) -> Option<Place> {
        let (program, _) = self.names?;
        program.equations.iter().find_map(|equation| match &equation.rule {
            Rule::Timer(timer) if u32::from(timer.number) == number => Some(timer.output.into()),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_takes_a_name_a_number_or_an_address() {
        let image = morsetto_compiler::compile(
            "define Hours R7\ndefine Fan O1.1\nFan = TIMER(I1.1, 1, 1)\nHours = R1",
            None,
        )
        .image
        .unwrap();
        let board = Board::of(&image);
        let memory = Memory { target: image.target, is_live: false, names: Some((&image, &board)) };
        let first = |table, search| memory.tiles(table, search).next().map(|tile| tile.address);
        assert_eq!(first(Table::Registers, " hou").as_deref(), Some("R7"));
        assert_eq!(first(Table::Registers, "R12").as_deref(), Some("R12"));
        assert_eq!(first(Table::Ram, "0x10").as_deref(), Some("8 (0x0010)"));
        assert!(first(Table::Timers, "fan").is_some_and(|address| address.starts_with("TIMER")));
        assert_eq!(first(Table::Counters, "hou").as_deref(), Some("R7"));
        for address in ["I3.2", "AO7:2", "R7.3", "@WORD 1924"] {
            assert!(first(Table::Counters, address).is_some(), "{address}");
        }
        assert_eq!(first(Table::Counters, "nothing"), None);
    }
}
