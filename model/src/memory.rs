//! The controllers' RAM maps. What differs between targets is data here.

use std::ops::{Range, RangeInclusive};

use crate::{Bit, Place};

/// A run of numbered cells, such as the input modules or the registers.
#[derive(Clone, Debug)]
pub struct Bank {
    /// The byte that number 0 has, or would have.
    base: u32,
    /// The numbers that exist.
    pub numbers: RangeInclusive<u32>,
    stride: u32,
    /// How many cells each number has.
    pub channels: u32,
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
    pub fn extent(&self) -> Range<u32> {
        let last = self.cell(*self.numbers.end(), self.channels);
        self.cell(*self.numbers.start(), 1).first_byte()..last.bytes().end
    }

    /// The number and channel of the cell that holds this byte.
    #[inline]
    pub fn find(&self, byte: u32) -> Option<(u32, u32)> {
        let offset = self.extent().contains(&byte).then(|| byte - self.base)?;
        let (number, channel) = match self.channel_stride {
            0 => (offset / self.stride, 1),
            outer if outer > self.stride => (offset % outer / self.stride, offset / outer + 1),
            inner => (offset / self.stride, offset % self.stride / inner + 1),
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
        let known = self.purposes.iter().find(|(numbers, _)| numbers.contains(&number));
        known.map(|&(_, purpose)| purpose).or(self.reserved.contains(&number).then_some("Reserved"))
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
        let (main, wide) = match self {
            Self::Contatto { map, .. } => (map..map + 0x200, None),
            Self::Domino { map, .. } => (map..map + 0x800, None),
            Self::Bitmaps { highest, configured, counters, analog, .. } => {
                (highest..configured + 32, Some(counters..analog + 16))
            }
        };
        [main].into_iter().chain(wide)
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
        self.registers
            .as_ref()
            .map_or(0..0, |registers| registers.extent().start..self.counters.extent().end - 1)
    }

    /// The bit of a virtual point that this target has.
    pub const fn virtual_point(&self, number: u32) -> Bit {
        let cells = &self.virtual_cells;
        cells.cell((number - 1) / cells.bits + 1, 1).bit((number - 1) % cells.bits)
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

const fn ring(count_word: u16, records: u32, capacity: u32, full_point: u32) -> RecordList {
    let (delete, first) = (Place::word_number(count_word + 1), Place::word_number(count_word + 2));
    RecordList {
        count: Place::word_number(count_word),
        records,
        capacity,
        record_bytes: 8,
        ring: Some(RingControls { delete, first, full_point }),
    }
}

const MODERN_CLOCK: ClockMap = ClockMap {
    extent: 0xF00..0xF0E,
    fields: [
        (ClockField::Hour, 0xF01),
        (ClockField::Minute, 0xF03),
        (ClockField::Second, 0xF05),
        (ClockField::Weekday, 0xF07),
        (ClockField::Day, 0xF09),
        (ClockField::Month, 0xF0B),
        (ClockField::Year, 0xF0D),
    ],
    sunday: 7,
    write_clears_seconds: false,
};

const MODERN_POINTS: SystemPoints = SystemPoints {
    module_fault: 2001,
    bus_fault: 2002,
    blink: 2003,
    ready: 2010,
    ready_after_ms: 500,
    suspend: Some(2032),
    summer_time: None,
    reserved: 2001..=2032,
    writable: &[2004, 2005, 2019, 2032],
    purposes: &[
        (2001..=2001, "Module fault"),
        (2002..=2002, "Bus fault"),
        (2003..=2003, "Blinks every second"),
        (2004..=2004, "A script ran too long"),
        (2005..=2005, "A script failed"),
        (2008..=2008, "Event list full"),
        (2009..=2009, "Value log full"),
        (2010..=2010, "Start-up finished"),
        (2011..=2011, "COM1 silent"),
        (2012..=2012, "COM2 silent"),
        (2014..=2014, "Daylight"),
        (2016..=2016, "WEBS silent"),
        (2017..=2017, "A Modbus slave is silent"),
        (2018..=2018, "COM4 silent"),
        (2019..=2019, "Restart Ethernet"),
        (2020..=2027, "Ethernet socket silent"),
        (2032..=2032, "Hold the program"),
    ],
};

pub(crate) const MCP4: MemoryMap = MemoryMap {
    inputs: Bank::words(0, 1..=127).four_channels(0x100),
    outputs: Bank::words(0x400, 1..=127).four_channels(0x100),
    virtual_cells: Bank::words(0x900, 1..=127),
    virtual_points: 2032,
    bus_virtuals: None,
    registers: Some(Bank::words(0x1000, 0..=1023)),
    counters: Bank::words(0x1800, 0..=1023),
    timers: Bank::words(0x2000, 0..=511).every(8),
    first_automatic_timer: 1,
    counter_modules: None,
    analog_modules: None,
    counter_module_resets: Some(Bank::bytes(0xEB00, 1..=127)),
    manual_outputs: None,
    new_virtual_cells: None,
    changed_counters: None,
    has_words: true,
    has_scheduler: true,
    field_wins_by_default: false,
    clock: Some(MODERN_CLOCK),
    system: MODERN_POINTS,
    module_tables: ModuleTables::Contatto { map: 0xE800, diagnostics: 0xEA00 },
    record_format: RecordFormat::Contatto,
    events: ring(1928, 0x4000, 2048, 2008),
    values: Some(ring(1931, 0xA000, 1024, 2009)),
    modem_alarms: None,
};

pub(crate) const DFCP4: MemoryMap = MemoryMap {
    inputs: Bank::words(0, 1..=255),
    outputs: Bank::words(0x400, 1..=255),
    // The manual gives these no place; this one is unused in its map.
    bus_virtuals: Some(Bank::words(0x200, 1..=255)),
    counter_module_resets: None,
    field_wins_by_default: true,
    module_tables: ModuleTables::Domino { map: 0xE800, diagnostics: 0xF000 },
    record_format: RecordFormat::Domino,
    ..MCP4
};

pub(crate) const MCP: MemoryMap = MemoryMap {
    inputs: Bank::bytes(0, 1..=127),
    outputs: Bank::bytes(0x80, 1..=127),
    virtual_cells: Bank::bytes(0x100, 1..=125),
    virtual_points: 1000,
    bus_virtuals: None,
    registers: None,
    counters: Bank::bytes(0x500, 0..=511),
    timers: Bank::words(0x1000, 0..=255).every(4),
    first_automatic_timer: 0,
    counter_modules: Some(Bank::words(0x1400, 1..=127).every(8).four_channels(2)),
    analog_modules: Some(Bank::words(0x1800, 1..=127).every(8).four_channels(2)),
    counter_module_resets: Some(Bank::bytes(0x3000, 1..=127)),
    manual_outputs: Some(Bank::bytes(0x180, 1..=127)),
    new_virtual_cells: Some(Bank::bytes(0x200, 1..=125)),
    changed_counters: Some(0x780),
    has_words: false,
    has_scheduler: false,
    field_wins_by_default: false,
    clock: None,
    system: SystemPoints {
        module_fault: 1000,
        bus_fault: 999,
        blink: 997,
        ready: 998,
        ready_after_ms: 0,
        suspend: None,
        summer_time: Some(994),
        reserved: 993..=1000,
        writable: &[994],
        purposes: &[
            (994..=994, "Summer time"),
            (997..=997, "Blinks every second"),
            (998..=998, "Start-up finished"),
            (999..=999, "Bus fault"),
            (1000..=1000, "Module fault"),
        ],
    },
    module_tables: ModuleTables::Bitmaps {
        highest: classic::INTERNAL_RAM + 0x13F,
        configured: classic::INTERNAL_RAM + 0x140,
        failed: classic::INTERNAL_RAM + 0x160,
        doubled: classic::INTERNAL_RAM + 0x180,
        counters: classic::INTERNAL_RAM + 0x1C0,
        analog: classic::INTERNAL_RAM + 0x1D0,
    },
    record_format: RecordFormat::Classic,
    events: RecordList {
        count: Place::Word(0x2000),
        records: 0x2004,
        capacity: 1023,
        record_bytes: 4,
        ring: None,
    },
    values: None,
    modem_alarms: Some(RecordList {
        count: Place::Byte(0x300),
        records: 0x304,
        capacity: 127,
        record_bytes: 4,
        ring: None,
    }),
};

pub(crate) const MCP_PLUS: MemoryMap = MemoryMap {
    clock: Some(ClockMap {
        extent: 0x289..0x290,
        fields: [
            (ClockField::Year, 0x289),
            (ClockField::Weekday, 0x28A),
            (ClockField::Month, 0x28B),
            (ClockField::Day, 0x28C),
            (ClockField::Hour, 0x28D),
            (ClockField::Minute, 0x28E),
            (ClockField::Second, 0x28F),
        ],
        sunday: 0,
        write_clears_seconds: true,
    }),
    ..MCP
};
