//! What the bits of one record mean.

use std::ops::RangeInclusive;

use morsetto_locale::{Language, Message, ToMessage, message};
use morsetto_model::memory::{MemoryMap, RecordFormat};
use morsetto_model::{Address, Area};

use super::Record;

/// The number in these bits of a byte. Bit 0 is the lowest.
fn bits(byte: u8, range: RangeInclusive<u32>) -> u8 {
    let up_to_end = u8::MAX >> (7 - range.end());
    (byte & up_to_end) >> range.start()
}

fn is_set(byte: u8, bit: u32) -> bool {
    bits(byte, bit..=bit) == 1
}

/// An event or a modem alarm of a classic controller, which is always about a virtual point.
pub fn classic([cell, status, date, time]: [u8; 4], map: &MemoryMap, language: Language) -> Record {
    let position = bits(status, 0..=2);
    let is_on = is_set(status, 3);
    Record {
        month: bits(status, 4..=7),
        day: bits(date, 3..=7),
        hour: (bits(date, 0..=2) << 2) | bits(time, 6..=7),
        minute: bits(time, 0..=5),
        second: None,
        address: Some(virtual_point(map, bits(cell, 0..=6), position)),
        what: on_or_off(is_on).in_language(language),
    }
}

/// A logged input or register. The spare top bits of the hour and the second help to tell which.
pub fn modern_value(bytes: [u8; 8], map: &MemoryMap, language: Language) -> Record {
    let [number, value_high, value_low, hour, _, second, ..] = bytes;
    let is_register = is_set(hour, 7);
    let address = if is_register {
        let number_high = bits(second, 6..=7);
        Address::new(Area::Register, u16::from_be_bytes([number_high, number]).into())
    } else {
        let channel = bits(second, 6..=7) + 1;
        Address::new(Area::AnalogInput, module_number(map, number).into()).on_channel(channel.into())
    };
    let value = u16::from_be_bytes([value_high, value_low]);
    modern_record(bytes, Some(address), value.to_message().in_language(language))
}

/// A change of an input or a virtual point, or the start or end of a fault.
pub fn modern_event(bytes: [u8; 8], map: &MemoryMap, language: Language) -> Record {
    let [first_byte, status, ..] = bytes;
    let is_contatto = map.record_format == RecordFormat::Contatto;
    let module = module_number(map, first_byte);
    let is_on = is_set(status, 7);
    let is_fault = is_set(status, 6);
    let is_virtual = if is_contatto { is_set(first_byte, 7) } else { is_set(status, 5) };
    let position = bits(status, 0..=3);
    let (address, what) = if is_fault {
        let is_output = is_set(status, 4);
        let part = match module {
            0 => message!("the bus"),
            _ if is_contatto => message!("module {}", module),
            _ if is_output => message!("module {}", format!("O{module}")),
            _ => message!("module {}", format!("I{module}")),
        };
        (None, if is_on { message!("{} failed", part) } else { message!("{} is well again", part) })
    } else if is_virtual {
        (Some(virtual_point(map, module, position)), on_or_off(is_on))
    } else {
        let channel = if is_contatto { bits(status, 4..=5) + 1 } else { 1 };
        let input = Address::new(Area::Input, module.into()).on_channel(channel.into());
        (Some(input.at_point(u32::from(position) + 1)), on_or_off(is_on))
    };
    modern_record(bytes, address, what.in_language(language))
}

/// Adds the time, which every modern record ends in.
fn modern_record(bytes: [u8; 8], address: Option<Address>, what: String) -> Record {
    let [.., hour, minute, second, day, month] = bytes;
    Record {
        month: bits(month, 0..=3),
        day: bits(day, 0..=4),
        hour: bits(hour, 0..=4),
        minute: bits(minute, 0..=5),
        second: Some(bits(second, 0..=5)),
        address,
        what,
    }
}

fn on_or_off(is_on: bool) -> Message {
    if is_on { message!("on") } else { message!("off") }
}

fn virtual_point(map: &MemoryMap, cell: u8, position: u8) -> Address {
    let points_before = u32::from(cell).saturating_sub(1) * map.virtual_cells.bits;
    Address::new(Area::Virtual, points_before + u32::from(position) + 1)
}

/// A Contatto record keeps a flag in the top bit of this byte.
fn module_number(map: &MemoryMap, first_byte: u8) -> u8 {
    if map.record_format == RecordFormat::Contatto { bits(first_byte, 0..=6) } else { first_byte }
}
