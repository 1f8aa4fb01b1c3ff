//! From an address to its place in a target's RAM, and back.

use std::ops::RangeInclusive;

use morsetto_locale::{Message, ToMessage, message};

use crate::memory::{Bank, MemoryMap};
use crate::program::PlaceRange;
use crate::{Address, Area, Place};

/// Why a target has no such address.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum AddressError {
    /// The target has no addresses of this shape.
    Form,
    /// One of the address's numbers is out of range.
    Range {
        /// Which number, in English: `module`, `point` and so on.
        part: &'static str,
        /// What that number may be.
        allowed: RangeInclusive<u32>,
    },
}

impl ToMessage for AddressError {
    fn to_message(&self) -> Message {
        match self {
            Self::Form => message!("this controller has no address of that form"),
            Self::Range { part, allowed } => {
                message!("{} numbers go from {} to {}", part, allowed.start(), allowed.end())
            }
        }
    }
}

fn within(part: &'static str, value: u32, allowed: RangeInclusive<u32>) -> Result<u32, AddressError> {
    if allowed.contains(&value) { Ok(value) } else { Err(AddressError::Range { part, allowed }) }
}

fn cell(bank: &Bank, part: &'static str, number: u32, channel: Option<u32>) -> Result<Place, AddressError> {
    if bank.channels == 1 && channel.is_some_and(|channel| channel != 1) {
        return Err(AddressError::Form);
    }
    let number = within(part, number, bank.numbers.clone())?;
    Ok(bank.cell(number, within("channel", channel.unwrap_or(1), 1..=bank.channels)?))
}

/// One point of a cell, counted from 1, or without a point the whole cell.
fn narrow(cell: Place, part: &'static str, point: Option<u32>) -> Result<Place, AddressError> {
    let Some(point) = point else { return Ok(cell) };
    let width = cell.max_value().count_ones();
    let point = within(part, point, 1..=width)?;
    Ok(cell.bit(point - 1).into())
}

fn present(bank: &Option<Bank>) -> Result<&Bank, AddressError> {
    bank.as_ref().ok_or(AddressError::Form)
}

impl MemoryMap {
    /// The place that an address has on this target.
    pub fn locate(&self, address: Address) -> Result<Place, AddressError> {
        let Address { area, number, channel, point } = address;
        let module = |bank| narrow(cell(bank, "module", number, channel)?, "point", point);
        match (area, channel, point, self.has_words) {
            (Area::Input, _, _, true) | (Area::Input, None, _, _) | (Area::AnalogInput, _, None, true) => {
                module(&self.inputs)
            }
            (Area::Output, _, _, true) | (Area::Output, None, _, _) | (Area::AnalogOutput, _, None, true) => {
                module(&self.outputs)
            }
            (Area::ClassicAnalog, None, None, false) => module(&self.inputs),
            (Area::ClassicAnalog, None, Some(_), _) => {
                cell(present(&self.analog_modules)?, "module", number, point)
            }
            (Area::CounterModule, None, Some(_), _) => {
                cell(present(&self.counter_modules)?, "module", number, point)
            }
            (Area::Virtual, None, None, _) => {
                Ok(self.virtual_point(within("virtual point", number, 1..=self.virtual_points)?).into())
            }
            (Area::Virtual, None, Some(_), _) => module(present(&self.bus_virtuals)?),
            (Area::Register, None, _, _) => {
                narrow(cell(present(&self.registers)?, "register", number, None)?, "bit", point)
            }
            (Area::Counter, None, _, _) => {
                narrow(cell(&self.counters, "counter", number, None)?, "bit", point)
            }
            (Area::CounterPair, None, None, false) => {
                let number = within("16-bit counter", number, 0..=self.counters.numbers.end() - 1)?;
                Ok(Place::Word(self.counters.cell(number, 1).first_byte()))
            }
            (Area::RawWord, None, _, true) => {
                narrow(Place::Word(2 * within("word", number, 0..=0xFFFF)?), "bit", point)
            }
            (Area::RawRam, None, _, has_words) => {
                let byte = within("byte", number, 0..=0xFFFF)?;
                narrow(if has_words { Place::Word(byte) } else { Place::Byte(byte) }, "bit", point)
            }
            _ => Err(AddressError::Form),
        }
    }

    /// The usual way to write a place. Places outside every bank get a raw address.
    pub fn address_of(&self, place: Place) -> Address {
        self.banked_address(place).unwrap_or_else(|| self.raw_address(place))
    }

    fn raw_address(&self, place: Place) -> Address {
        let byte = place.first_byte();
        let word = Address::new(Area::RawWord, byte / 2);
        let ram = Address::new(Area::RawRam, byte);
        match place {
            Place::Bit(bit) if self.has_words => word.at_point(Place::Word(byte & !1).index_of(bit) + 1),
            Place::Bit(bit) => ram.at_point(bit.index() + 1),
            Place::Word(_) if self.has_words && byte.is_multiple_of(2) => word,
            Place::Word(_) | Place::Byte(_) => ram,
        }
    }

    fn banked_address(&self, place: Place) -> Option<Address> {
        if let Some(number) = place.as_bit().and_then(|bit| self.virtual_number(bit)) {
            return Some(Address::new(Area::Virtual, number));
        }
        let whole_input = if self.has_words { Area::AnalogInput } else { Area::ClassicAnalog };
        let whole_output = if self.has_words { Area::AnalogOutput } else { Area::Output };
        // Each bank, with the area that names its points and the one that names its whole cells.
        let banks = [
            (Some(&self.inputs), Some(Area::Input), Some(whole_input)),
            (Some(&self.outputs), Some(Area::Output), Some(whole_output)),
            (self.bus_virtuals.as_ref(), Some(Area::Virtual), None),
            (self.registers.as_ref(), Some(Area::Register), Some(Area::Register)),
            (Some(&self.counters), Some(Area::Counter), Some(Area::Counter)),
            (self.counter_modules.as_ref(), None, Some(Area::CounterModule)),
            (self.analog_modules.as_ref(), None, Some(Area::ClassicAnalog)),
        ];
        for (bank, bit_area, cell_area) in banks {
            let Some(bank) = bank else { continue };
            let Some((number, channel)) = bank.find(place.first_byte()) else { continue };
            let cell = bank.cell(number, channel);
            return if let Place::Bit(bit) = place {
                Some(Address::new(bit_area?, number).on_channel(channel).at_point(cell.index_of(bit) + 1))
            } else if place == cell && bit_area.is_none() {
                // A module without points has its channel after the dot.
                Some(Address::new(cell_area?, number).at_point(channel))
            } else if place == cell {
                Some(Address::new(cell_area?, number).on_channel(channel))
            } else if cell_area == Some(Area::Counter) && !self.has_words {
                Some(Address::new(Area::CounterPair, number))
            } else {
                None
            };
        }
        None
    }

    /// Every place of a range, in the manuals' order: points, then channels, then modules.
    /// A range whose ends are of different kinds, or in the wrong order, is empty.
    pub fn places_in(&self, range: PlaceRange) -> impl Iterator<Item = Place> + Clone {
        let first = self.address_of(range.first);
        let last = self.address_of(range.last);
        let is_module = first.area.is_input() || first.area.is_output();
        let channels = if is_module { self.inputs.channels } else { 1 };
        let points = if first.point.is_some() { self.inputs.bits } else { 1 };
        // Numbers the addresses of this kind without gaps, so that a range of them is a range of numbers.
        let ordinal = |address: Address| {
            let cell =
                address.number.saturating_mul(channels).saturating_add(address.channel.unwrap_or(1) - 1);
            cell.saturating_mul(points).saturating_add(address.point.unwrap_or(1) - 1)
        };
        let is_alike = first.area == last.area && first.point.is_some() == last.point.is_some();
        let exists = self.locate(first).is_ok() && self.locate(last).is_ok();
        let ordinals = if is_alike && exists { ordinal(first)..ordinal(last) + 1 } else { 0..0 };
        ordinals.filter_map(move |ordinal| {
            let cell = ordinal / points;
            let address = Address::new(first.area, cell / channels).on_channel(cell % channels + 1);
            self.locate(Address { point: first.point.map(|_| ordinal % points + 1), ..address }).ok()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bit, Target};

    fn address(area: Area, number: u32, channel: Option<u32>, point: Option<u32>) -> Address {
        Address { area, number, channel, point }
    }

    #[test]
    fn addresses_land_where_the_manuals_put_them() {
        let cases = [
            (Target::Mcp4, address(Area::AnalogInput, 127, Some(4), None), Place::word_number(511)),
            (Target::Mcp4, address(Area::Output, 3, Some(2), Some(16)), Bit::new(643 * 2, 7).into()),
            (Target::Mcp4, address(Area::Virtual, 1, None, None), Bit::new(0x903, 0).into()),
            (Target::Mcp4, address(Area::Virtual, 2032, None, None), Bit::new(0x9FE, 7).into()),
            (Target::Mcp4, address(Area::Register, 1023, None, None), Place::word_number(3071)),
            (Target::Dfcp4, address(Area::AnalogOutput, 255, None, None), Place::word_number(767)),
            (Target::Mcp, address(Area::Virtual, 1000, None, None), Bit::new(0x17D, 7).into()),
            (Target::Mcp, address(Area::CounterModule, 1, None, Some(1)), Place::Word(5128)),
            (Target::Mcp, address(Area::ClassicAnalog, 127, None, Some(4)), Place::Word(0x1BFE)),
            (Target::Mcp, address(Area::CounterPair, 3, None, None), Place::Word(0x503)),
        ];
        for (target, address, place) in cases {
            assert_eq!(target.memory().locate(address), Ok(place), "{address} on {target}");
            assert_eq!(target.memory().address_of(place), address);
        }
    }

    #[test]
    fn every_address_reads_back_to_the_same_place() {
        let parts = [None, Some(0), Some(1), Some(4), Some(8), Some(9), Some(16), Some(17)];
        let numbers = (0..260).chain([510, 511, 512, 1000, 1023, 1153, 2032, 2307, 0xFFFF, u32::MAX]);
        for (target, number) in Target::ALL.into_iter().flat_map(|t| numbers.clone().map(move |n| (t, n))) {
            for (area, channel) in Area::ALL.into_iter().flat_map(|area| parts.map(|part| (area, part))) {
                for point in parts {
                    let map = target.memory();
                    let Ok(place) = map.locate(address(area, number, channel, point)) else { continue };
                    assert_eq!(map.locate(map.address_of(place)), Ok(place), "{area:?} {number} on {target}");
                }
            }
        }
    }

    #[test]
    fn a_range_runs_through_channels_before_modules() {
        let map = Target::Mcp4.memory();
        let range = PlaceRange { first: map.outputs.cell(16, 3), last: map.outputs.cell(17, 1) };
        let written: Vec<_> = map.places_in(range).map(|place| map.address_of(place).to_string()).collect();
        assert_eq!(written, ["AO16:3", "AO16:4", "AO17"]);
        assert_eq!(map.places_in(PlaceRange { first: range.last, last: range.first }).count(), 0);
    }
}
