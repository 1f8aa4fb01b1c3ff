//! The map of each target, with the addresses from its manual.

use super::{
    Bank, ClockField, ClockMap, MemoryMap, ModuleTables, RecordFormat, RecordList, RingControls,
    SystemPoints, classic,
};
use crate::Place;

/// A modern list, whose two control words follow its count.
const fn ring(count_word: u16, records: u32, capacity: u32, full_point: u32) -> RecordList {
    let delete = Place::word_number(count_word + 1);
    let first = Place::word_number(count_word + 2);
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
