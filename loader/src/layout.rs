//! Where each of the loader's words is. This is version 1, which prepared controllers rely on: it never changes.

use std::ops::Range;

use morsetto_link::host::Nameplate;
use morsetto_model::Target;

pub const VERSION: u16 = 1;
/// The room for each table, if the program leaves that much free.
pub const USUAL_TABLE_WORDS: u16 = 720;
pub const LEAST_TABLE_WORDS: u16 = 64;
/// Before each table: a bit for each of its equations.
pub const FRESH_WORDS: u16 = 12;
pub const MOST_CELLS: u16 = 64;
pub const MOST_TIMERS: u16 = 48;
/// Each has 16 bits for what thresholds and clocks remember.
pub const MEMORY_WORDS: u16 = 4;
pub const PROOF_WORDS: u16 = 15;

/// The loader's own words, each by how far it lies before the end of the first block.
#[derive(Clone, Copy)]
pub enum Word {
    Timers = 164,
    Memories = 68,
    DayMinute = 64,
    WeekMinute = 63,
    YearDay = 62,
    CenturyDay = 61,
    Powers = 60,
    Proofs = 44,
    Started = 28,
    Argument = 27,
    Command = 26,
    Done = 25,
    Result = 24,
    Strain = 23,
    Slowest = 22,
    // From here on they outlast a power cut.
    Active = 20,
    HasPrevious = 19,
    Trial = 18,
    Note = 17,
    Nameplate = 16,
    Seed = 6,
    Ticks = 3,
    Echo = 2,
    Tenths = 1,
}

/// The low three bits of a command.
#[derive(Clone, Copy)]
pub enum Order {
    Try = 1,
    Open = 2,
    Check = 3,
    Switch = 4,
}

/// The result of a command that has succeeded.
pub const GOOD: u16 = 1;
/// What [`Word::Active`] holds while each table runs. They differ in many bits, so that no stray value is either.
pub const ACTIVE: [u16; 2] = [0xA51A, 0x5AB2];

/// The words and points of one loader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout(pub(crate) Nameplate);

/// How long each block is, with tables of this size.
pub fn block_lengths(table_words: u16) -> [u16; 2] {
    [Word::Timers as u16, 3 * MOST_CELLS].map(|rest| FRESH_WORDS + table_words + rest)
}

impl Layout {
    /// None if the nameplate is not that of version 1.
    pub(crate) fn of(nameplate: Nameplate) -> Option<Self> {
        let is_known = nameplate.version == VERSION
            && (LEAST_TABLE_WORDS..=USUAL_TABLE_WORDS).contains(&nameplate.table_words)
            && nameplate.blocks.clone().map(|block| block.end - block.start)
                == block_lengths(nameplate.table_words);
        is_known.then_some(Self(nameplate))
    }

    /// What the loader tells of itself.
    pub fn nameplate(&self) -> &Nameplate {
        &self.0
    }

    /// The words of the first table (0) or the second (1).
    pub fn table(&self, slot: usize) -> Range<u16> {
        let start = self.0.blocks[slot].start + FRESH_WORDS;
        start..start + self.0.table_words
    }

    pub(crate) fn target(&self) -> Target {
        self.0.target
    }

    pub(crate) fn word(&self, word: Word) -> u16 {
        self.0.blocks[0].end - word as u16
    }
}
