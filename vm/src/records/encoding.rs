//! The bytes of a record, as each family of controllers lays them out.

use morsetto_model::memory::{MemoryMap, RecordFormat};
use morsetto_model::program::{Port, PortKind};
use morsetto_model::{Bit, Place};

use super::Record;
use crate::DateTime;

/// In a modern event's second byte: the point is on, or the part has failed.
const STATUS: u8 = 0x80;
/// In a modern event's second byte: it is about a module or the bus.
const SYSTEM: u8 = 0x40;
const CONTATTO_VIRTUAL: u8 = 0x80;
const DOMINO_VIRTUAL: u8 = 0x20;
const DOMINO_OUTPUT: u8 = 0x10;
const CLASSIC_STATUS: u8 = 0x08;
/// In a logged value's hour: its source is no input.
const NOT_INPUT: u8 = 0x80;

fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

/// A point as a record names it.
struct PointName {
    /// Its module's address, or the number of its cell of virtual points.
    cell: u8,
    /// From 0.
    channel: u8,
    /// From 0.
    position: u8,
    /// Whether it is one of the controller's own virtual points.
    is_virtual: bool,
}

impl PointName {
    fn of(point: Bit, map: &MemoryMap) -> Self {
        if let Some(number) = map.virtual_number(point) {
            let bits = map.virtual_cells.bits;
            let cell = ((number - 1) / bits + 1) as u8;
            let position = ((number - 1) % bits) as u8;
            return Self { cell, channel: 0, position, is_virtual: true };
        }
        let address = map.address_of(point.into());
        Self {
            cell: address.number as u8,
            channel: address.channel.unwrap_or(1) as u8 - 1,
            position: address.point.unwrap_or(1) as u8 - 1,
            is_virtual: false,
        }
    }
}

#[derive(Clone, Copy)]
struct Stamp {
    hour: u8,
    minute: u8,
    second: u8,
    day: u8,
    month: u8,
}

/// A classic record takes only the first four bytes.
pub fn encode(record: Record, map: &MemoryMap, time: DateTime) -> [u8; 8] {
    let stamp = Stamp {
        hour: time.hour() as u8,
        minute: time.minute() as u8,
        second: time.second() as u8,
        day: time.day() as u8,
        month: time.month() as u8,
    };
    match record {
        Record::Point { point, is_on } | Record::ModemAlarm { point, is_on } => {
            point_record(PointName::of(point, map), is_on, map.record_format, stamp)
        }
        Record::Fault { module, is_failed } => fault_record(module, is_failed, map.record_format, stamp),
        Record::Value { source, value, .. } => value_record(source, value, map, stamp),
    }
}

fn modern_record([first, second, third]: [u8; 3], stamp: Stamp) -> [u8; 8] {
    [first, second, third, stamp.hour, stamp.minute, stamp.second, stamp.day, stamp.month]
}

fn point_record(point: PointName, is_on: bool, format: RecordFormat, stamp: Stamp) -> [u8; 8] {
    let PointName { cell, channel, position, is_virtual } = point;
    match format {
        RecordFormat::Contatto => {
            let state = flag(is_on, STATUS) | (channel << 4) | position;
            modern_record([flag(is_virtual, CONTATTO_VIRTUAL) | cell, state, 0], stamp)
        }
        RecordFormat::Domino => {
            let state = flag(is_on, STATUS) | flag(is_virtual, DOMINO_VIRTUAL) | position;
            modern_record([cell, state, 0], stamp)
        }
        RecordFormat::Classic => {
            let month_and_state = (stamp.month << 4) | flag(is_on, CLASSIC_STATUS) | position;
            let time = (u16::from(stamp.day) << 11) | (u16::from(stamp.hour) << 6) | u16::from(stamp.minute);
            let [time_high, time_low] = time.to_be_bytes();
            [cell, month_and_state, time_high, time_low, 0, 0, 0, 0]
        }
    }
}

fn fault_record(module: Option<Port>, is_failed: bool, format: RecordFormat, stamp: Stamp) -> [u8; 8] {
    let address = module.map_or(0, |port| port.address);
    let is_output = module.is_some_and(|port| port.kind == PortKind::Output);
    let state =
        flag(is_failed, STATUS) | SYSTEM | flag(is_output && format == RecordFormat::Domino, DOMINO_OUTPUT);
    modern_record([address, state, 0], stamp)
}

/// What does not fit in the first three bytes goes in the spare bits of the hour and the second.
fn value_record(source: Place, value: u16, map: &MemoryMap, mut stamp: Stamp) -> [u8; 8] {
    let address = map.address_of(source);
    let [number_high, number_low] = (address.number as u16).to_be_bytes();
    let [value_high, value_low] = value.to_be_bytes();
    let channel_or_number = address.channel.map_or(number_high, |channel| channel as u8 - 1);
    stamp.hour |= flag(!address.area.is_input(), NOT_INPUT);
    stamp.second |= channel_or_number << 6;
    modern_record([number_low, value_high, value_low], stamp)
}
