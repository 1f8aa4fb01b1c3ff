//! Which place each Modbus number stands for. docs/wire-formats.md has the same as a table.
//!
//! Numbers count from 0, as they do on the wire.

use std::ops::RangeInclusive;

use crate::memory::Bank;
use crate::program::Protocol;
use crate::{Bit, Place, Target};

const FIRST_VIRTUAL_COIL: u32 = 16_384;
/// From this byte on, an MCP Plus register is two bytes.
const CLASSIC_WIDE: u32 = 0x500;
const LAST_MCP4_REGISTER: u32 = 30_143;
const LAST_DFCP4_REGISTER: u32 = 30_975;
const LAST_CLASSIC_REGISTER: u32 = 0x3080;
/// The part of a classic controller's internal RAM that can be read: its module tables.
const CLASSIC_MODULE_TABLES: RangeInclusive<u32> = 0x813F..=0x81DF;

/// A register, as functions 3, 4, 6 and 16 reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// The byte or word that it is.
    pub place: Place,
    /// The number of the register after it in a request for several.
    pub next: u32,
    /// False in a classic controller's internal RAM.
    pub is_writable: bool,
}

impl Protocol {
    /// What a master adds to each register's number.
    pub fn register_offset(self) -> u16 {
        (self == Self::ModbusFromOne).into()
    }
}

/// None for a number that the target does not have.
pub fn register(target: Target, number: u32) -> Option<Register> {
    let writable = |place, step| Some(Register { place, next: number + step, is_writable: true });
    match target {
        Target::Mcp4 if number <= LAST_MCP4_REGISTER => writable(Place::Word(2 * number), 1),
        Target::Dfcp4 if number <= LAST_DFCP4_REGISTER => writable(Place::Word(2 * number), 1),
        Target::Mcp | Target::McpPlus if number < CLASSIC_WIDE => writable(Place::Byte(number), 1),
        Target::Mcp | Target::McpPlus if number <= LAST_CLASSIC_REGISTER => writable(Place::Word(number), 2),
        Target::Mcp | Target::McpPlus if CLASSIC_MODULE_TABLES.contains(&number) => {
            Some(Register { place: Place::Byte(number), next: number + 1, is_writable: false })
        }
        _ => None,
    }
}

/// The number of the register that shows a place, and a point's bit in it. None where there is no Modbus.
pub fn register_of(target: Target, place: Place) -> Option<(u32, Option<u32>)> {
    let byte = place.first_byte();
    let (number, cell) = match target {
        Target::Mcp => return None,
        Target::Mcp4 | Target::Dfcp4 => (byte / 2, Place::Word(byte & !1)),
        Target::McpPlus if byte < CLASSIC_WIDE => (byte, Place::Byte(byte)),
        Target::McpPlus if matches!(place, Place::Word(_)) => (byte, place),
        // An 8-bit counter is the low byte of the register that begins just before it.
        Target::McpPlus if byte > CLASSIC_WIDE => (byte - 1, Place::Word(byte - 1)),
        Target::McpPlus => return None,
    };
    Some((number, place.as_bit().map(|bit| cell.index_of(bit))))
}

/// The point that function 1 reads from the outputs' bank, or function 2 from the inputs'.
///
/// Modern controllers count the bits of RAM from module 0 on, and the MCP Plus from module 1.
pub fn point_to_read(target: Target, bank: &Bank, number: u32) -> Option<Bit> {
    let cell = if target.memory().has_words {
        Place::Word(bank.cell(0, 1).first_byte() + number / 16 * 2)
    } else {
        Place::Byte(bank.cell(1, 1).first_byte() + number / 8)
    };
    (cell.bytes().end <= bank.extent().end).then(|| cell.bit(number % bank.bits))
}

/// The point that functions 5 and 15 write. A modern module has 64 numbers here, from module 1 on.
pub fn point_to_write(target: Target, number: u32) -> Option<Bit> {
    let map = target.memory();
    if map.has_words && (FIRST_VIRTUAL_COIL..FIRST_VIRTUAL_COIL + map.virtual_points).contains(&number) {
        return Some(map.virtual_point(number - FIRST_VIRTUAL_COIL + 1));
    }
    let outputs = &map.outputs;
    let per_module = if map.has_words { 64 } else { 8 };
    let module = number / per_module + 1;
    let channel = number % per_module / outputs.bits + 1;
    let exists = outputs.numbers.contains(&module) && channel <= outputs.channels;
    exists.then(|| outputs.cell(module, channel).bit(number % outputs.bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_register_that_is_given_for_a_place_holds_it() {
        for target in [Target::Mcp4, Target::Dfcp4, Target::McpPlus] {
            let map = target.memory();
            for bank in [&map.inputs, &map.outputs, &map.virtual_cells, &map.counters] {
                for cell in bank.numbers.clone().flat_map(|number| bank.cells(number)) {
                    let point = cell.bit(bank.bits - 1);
                    let Some((number, bit)) = register_of(target, point.into()) else {
                        assert_eq!((target, cell), (Target::McpPlus, Place::Byte(CLASSIC_WIDE)));
                        continue;
                    };
                    assert_eq!(register(target, number).unwrap().place.bit(bit.unwrap()), point, "{target}");
                }
            }
        }
    }
}
