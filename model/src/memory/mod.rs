//! The controllers' RAM maps. What differs between targets is data here.

mod targets;

use std::ops::{Range, RangeInclusive};

pub(crate) use self::targets::{DFCP4, MCP, MCP_PLUS, MCP4};
use crate::{Bit, Place};

/// A run of numbered cells, such as the input modules or the registers.
#[derive(Clone, Debug)]
pub struct Bank {
    /// The byte that number 0 has, or would have.
    base: u32,
    /// The numbers that exist.
    pub numbers: RangeInclusive<u32>,
    /// The bytes from one number to the next.
    stride: u32,
    /// How many cells each number has.
    pub channels: u32,
    /// The bytes from one channel to the next, or 0 if there is only one.
    channel_stride: u32,
    /// The width of a cell: 8 or 16.
    pub bits: u32,
}

impl Bank {
    const fn words(base: u32, numbers: RangeInclusive<u32>) -> Self {
        Self { base, numbers, stride: 2, channels: 1, channel_stride: 0, bits: 16 }
    }

    const fn bytes(base: u32, numbers: RangeInclusive<u32>) -> Self {
        Self { base, numbers, stride: 1, channels: 1, channel_stride: 0, bits: 8 }
    }

    const fn every(self, stride: u32) -> Self {
        Self { stride, ..self }
    }

    const fn four_channels(self, channel_stride: u32) -> Self {
        Self { channels: 4, channel_stride, ..self }
    }

    /// The cell of a number and a channel (from 1) that the bank has.
    pub const fn cell(&self, number: u32, channel: u32) -> Place {
        let byte = self.base + number * self.stride + (channel - 1) * self.channel_stride;
        if self.bits == 16 { Place::Word(byte) } else { Place::Byte(byte) }
    }

    /// Every channel of one number.
    pub fn cells(&self, number: u32) -> impl Iterator<Item = Place> {
        (1..=self.channels).map(move |channel| self.cell(number, channel))
    }

    /// The bytes from the first cell to the last.
    #[inline]
    pub fn extent(&self) -> Range<u32> {
        let last = self.cell(*self.numbers.end(), self.channels);
        self.cell(*self.numbers.start(), 1).first_byte()..last.bytes().end
    }

    /// The number and channel of the cell that holds this byte.
    #[inline]
    pub fn find(&self, byte: u32) -> Option<(u32, u32)> {
        if !self.extent().contains(&byte) {
            return None;
        }
        let offset = byte - self.base;
        let (number, channel) = if self.channel_stride == 0 {
            (offset / self.stride, 1)
        } else if self.channel_stride > self.stride {
            // Each channel has a block of its own, with a cell for every number.
            (offset % self.channel_stride / self.stride, offset / self.channel_stride + 1)
        } else {
            // The channels of one number lie side by side.
            (offset / self.stride, offset % self.stride / self.channel_stride + 1)
        };
        let exists = self.numbers.contains(&number) && channel <= self.channels;
        (exists && self.cell(number, channel).bytes().contains(&byte)).then_some((number, channel))
    }
}

/// The virtual points that the firmware drives or obeys, by number.
#[derive(Debug)]
pub struct SystemPoints {
    /// On when a module does not answer.
    pub module_fault: u32,
    /// On when the bus has failed.
    pub bus_fault: u32,
    /// On for every other half second.
    pub blink: u32,
    /// Comes on when start-up is over.
    pub ready: u32,
    /// How long start-up takes.
    pub ready_after_ms: u64,
    /// While a supervisor keeps it on, the program is held.
    pub suspend: Option<u32>,
    /// While it is on, clocks run an hour ahead. Targets without it change by themselves.
    pub summer_time: Option<u32>,
    /// The points that are not for a program's own use.
    pub reserved: RangeInclusive<u32>,
    /// The reserved points that a program may write.
    pub writable: &'static [u32],
    /// What the reserved points mean, in English.
    pub purposes: &'static [(RangeInclusive<u32>, &'static str)],
}

impl SystemPoints {
    /// What a point means, in English, if it is reserved.
    pub fn purpose(&self, number: u32) -> Option<&'static str> {
        match self.purposes.iter().find(|(numbers, _)| numbers.contains(&number)) {
            Some(&(_, purpose)) => Some(purpose),
            None if self.reserved.contains(&number) => Some("Reserved"),
            None => None,
        }
    }
}

/// One byte of the clock in RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockField {
    /// From 0 to 23.
    Hour,
    /// From 0 to 59.
    Minute,
    /// From 0 to 59.
    Second,
    /// Monday is 1. See [`ClockMap::sunday`].
    Weekday,
    /// The day of the month, from 1.
    Day,
    /// From 1 to 12.
    Month,
    /// The year of the century.
    Year,
}

/// Where the clock shows in RAM, in BCD.
#[derive(Debug)]
pub struct ClockMap {
    /// All the clock's bytes.
    pub extent: Range<u32>,
    /// Each field with its byte's address.
    pub fields: [(ClockField, u32); 7],
    /// Monday is always 1.
    pub sunday: u8,
    /// Whether setting the clock starts the minute afresh.
    pub write_clears_seconds: bool,
}

/// How modules and their faults are listed in RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleTables {
    /// A word of kind and channels for each module, and a diagnostic byte.
    Contatto {
        /// The first byte of the modules' words.
        map: u32,
        /// The first diagnostic byte.
        diagnostics: u32,
    },
    /// Four bytes for each module, and a diagnostic byte.
    Domino {
        /// The first byte of the modules' entries.
        map: u32,
        /// The first diagnostic byte.
        diagnostics: u32,
    },
    /// A bit for each module in each table.
    Bitmaps {
        /// The byte that holds the highest module address.
        highest: u32,
        /// The table of the modules that the program has.
        configured: u32,
        /// The table of the modules that do not answer.
        failed: u32,
        /// The table of the addresses that two modules answer at.
        doubled: u32,
        /// The table of the counter modules.
        counters: u32,
        /// The table of the 16-bit analog modules.
        analog: u32,
    },
}

impl ModuleTables {
    /// The bytes that say which modules there are.
    pub fn map_extents(self) -> impl Iterator<Item = Range<u32>> {
        const CONTATTO_MAP_BYTES: u32 = 256 * 2;
        const DOMINO_MAP_BYTES: u32 = 512 * 4;
        /// A bit for each of 128 input or output addresses.
        const BITMAP_BYTES: u32 = 16;
        let (modules, kinds) = match self {
            Self::Contatto { map, .. } => (map..map + CONTATTO_MAP_BYTES, None),
            Self::Domino { map, .. } => (map..map + DOMINO_MAP_BYTES, None),
            Self::Bitmaps { highest, configured, counters, analog, .. } => {
                (highest..configured + 2 * BITMAP_BYTES, Some(counters..analog + BITMAP_BYTES))
            }
        };
        [modules].into_iter().chain(kinds)
    }
}

/// A list of time-stamped records.
#[derive(Clone, Copy, Debug)]
pub struct RecordList {
    /// Holds how many records there are.
    pub count: Place,
    /// The first byte of the records.
    pub records: u32,
    /// The most records that fit.
    pub capacity: u32,
    /// The length of one record.
    pub record_bytes: u32,
    /// The controls of a list whose start can move. Without them it begins at `records`.
    pub ring: Option<RingControls>,
}

/// What lets a supervisor delete the oldest records of a list.
#[derive(Clone, Copy, Debug)]
pub struct RingControls {
    /// Writing a number here deletes that many of the oldest records.
    pub delete: Place,
    /// Holds the word number of the oldest record.
    pub first: Place,
    /// The virtual point that is on while the list is full.
    pub full_point: u32,
}

impl RecordList {
    /// The bytes that the records can take.
    pub fn extent(&self) -> Range<u32> {
        self.records..self.records + self.capacity * self.record_bytes
    }
}

/// How the bytes of a record are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordFormat {
    /// As on the MCP 4.
    Contatto,
    /// As on the DFCP 4.
    Domino,
    /// As on the MCP and the MCP Plus.
    Classic,
}

/// Where everything is in one target's RAM. A part that the target lacks is `None`.
#[derive(Debug)]
pub struct MemoryMap {
    /// The input modules, by address.
    pub inputs: Bank,
    /// The output modules, by address.
    pub outputs: Bank,
    /// The cells that hold the virtual points, lowest point first.
    pub virtual_cells: Bank,
    /// The number of the highest virtual point.
    pub virtual_points: u32,
    /// The virtual points on the Domino bus, by address.
    pub bus_virtuals: Option<Bank>,
    /// The registers.
    pub registers: Option<Bank>,
    /// The counters.
    pub counters: Bank,
    /// Each timer's time left, in tenths of a second.
    pub timers: Bank,
    /// The lowest number for a timer that the program does not number.
    pub first_automatic_timer: u32,
    /// The classic counter modules, by address.
    pub counter_modules: Option<Bank>,
    /// The classic 16-bit analog modules, by address.
    pub analog_modules: Option<Bank>,
    /// A byte for each counter module; each of its low bits clears a channel.
    pub counter_module_resets: Option<Bank>,
    /// A set bit takes an output point away from its equation.
    pub manual_outputs: Option<Bank>,
    /// Where a supervisor writes virtual points, if not where it reads them.
    pub new_virtual_cells: Option<Bank>,
    /// The first byte of a bitmap of counter cells that have changed.
    pub changed_counters: Option<u32>,
    /// Where the map has words, `@RAM` reads two bytes; otherwise one.
    pub has_words: bool,
    /// Whether the target has the weekly [`scheduler`].
    pub has_scheduler: bool,
    /// Whether an output module's own state wins over RAM, unless the program says otherwise.
    pub field_wins_by_default: bool,
    /// The clock, if it shows in RAM.
    pub clock: Option<ClockMap>,
    /// The virtual points that the firmware drives or obeys.
    pub system: SystemPoints,
    /// The list of modules and their faults.
    pub module_tables: ModuleTables,
    /// How the records of the lists are laid out.
    pub record_format: RecordFormat,
    /// The list that `EVENT` fills.
    pub events: RecordList,
    /// The list that `LOG` fills.
    pub values: Option<RecordList>,
    /// The list that `MODEM` fills.
    pub modem_alarms: Option<RecordList>,
}

impl MemoryMap {
    /// Where the registers and counters begin, on targets where writing one does nothing else.
    pub fn plain_words(&self) -> Range<u32> {
        let Some(registers) = &self.registers else { return 0..0 };
        // A word that began at the last byte would reach past the counters.
        registers.extent().start..self.counters.extent().end - 1
    }

    /// The bit of a virtual point that this target has.
    pub const fn virtual_point(&self, number: u32) -> Bit {
        let cells = &self.virtual_cells;
        let index = number - 1;
        cells.cell(index / cells.bits + 1, 1).bit(index % cells.bits)
    }

    /// The place of [`SystemPoints::suspend`], which holds the program.
    pub fn hold_point(&self) -> Option<Place> {
        self.system.suspend.map(|number| self.virtual_point(number).into())
    }

    /// The place of [`SystemPoints::summer_time`].
    pub fn summer_time_point(&self) -> Option<Place> {
        self.system.summer_time.map(|number| self.virtual_point(number).into())
    }

    /// The place of [`SystemPoints::bus_fault`].
    pub fn bus_fault_point(&self) -> Place {
        self.virtual_point(self.system.bus_fault).into()
    }

    /// The number of the virtual point at a bit, if one is there.
    pub fn virtual_number(&self, bit: Bit) -> Option<u32> {
        let cells = &self.virtual_cells;
        let (cell, _) = cells.find(bit.byte())?;
        Some((cell - 1) * cells.bits + cells.cell(cell, 1).index_of(bit) + 1)
    }

    /// Whether a place lies in one of the [`Self::input_banks`].
    pub fn is_input(&self, place: Place) -> bool {
        self.input_banks().any(|bank| place.touches(&bank.extent()))
    }

    /// The banks whose values come from field modules.
    pub fn input_banks(&self) -> impl Iterator<Item = &Bank> {
        [Some(&self.inputs), self.counter_modules.as_ref(), self.analog_modules.as_ref()]
            .into_iter()
            .flatten()
    }
}

/// The points and limits that only the modern controllers have.
pub mod modern {
    /// The virtual point that comes on when a script runs too long.
    pub const SCRIPT_TIMEOUT_POINT: u32 = 2004;
    /// The virtual point that comes on when a script nests too deep or points outside RAM.
    pub const SCRIPT_ERROR_POINT: u32 = 2005;
    /// The virtual point that `LOCALIZE` keeps on from sunrise to sunset.
    pub const DAYLIGHT_POINT: u32 = 2014;

    /// Words from here on cannot be reached by a script's pointers or `@WORD`.
    pub const SCRIPT_WORDS: u32 = 0x8000;
    /// The manuals do not say where script variables live, so they go where no script can name.
    pub const FIRST_VARIABLE_WORD: u16 = 0xF000;
    /// The most variables in all of a program's scripts.
    pub const MAX_VARIABLES: usize = 0xF00;
}

/// The weekly scheduler's RAM, in word numbers.
pub mod scheduler {
    use crate::Place;

    /// How many weekly tables there are.
    pub const ZONES: u16 = 16;
    /// How many times a zone can go on and off in a day.
    pub const SLOTS: u16 = 8;
    /// An on and an off time for each slot, then the word that enables the slots.
    pub const DAY_WORDS: u16 = 2 * SLOTS + 1;
    /// The distance from one zone's tables to the next one's.
    pub const ZONE_WORDS: u16 = 128;
    /// The first word of the first zone's tables.
    pub const TABLES: u16 = 6144;
    /// The first word of the window, through which a supervisor reads and writes one day's table.
    pub const WINDOW: u16 = 1280;
    /// Chooses the zone that the window shows.
    pub const WINDOW_ZONE: u16 = 1297;
    /// Chooses the day that the window shows.
    pub const WINDOW_DAY: u16 = 1298;
    /// A write here copies the window's day to the next one, and moves the window there.
    pub const WINDOW_COPY: u16 = 1299;

    /// The first word of a day's table. Zones and days (Monday first) count from 1.
    pub const fn day_table(zone: u16, day: u16) -> u16 {
        TABLES + (zone - 1) * ZONE_WORDS + (day - 1) * DAY_WORDS
    }

    /// The words of a day's table, in order.
    pub fn day_places(zone: u16, day: u16) -> impl Iterator<Item = Place> {
        let first = day_table(zone, day);
        (first..first + DAY_WORDS).map(Place::word_number)
    }
}

/// The classic controllers' own places.
pub mod classic {
    /// The microcontroller's internal RAM follows the external one, as Modbus numbers it.
    pub const INTERNAL_RAM: u32 = 0x8000;
    /// A bit for each virtual point whose message is in the serial display's queue.
    pub const MESSAGE_QUEUE: u32 = 0x700;
    /// The first byte of a copy of the newest modem alarm.
    pub const LAST_MODEM_ALARM: u32 = INTERNAL_RAM + 0x8A;
}
