//! The requests of FXP (classic controllers) and FXP-XT (modern ones).

use std::ops::RangeInclusive;

use morsetto_model::Dialect::{self, Classic, Modern};
use morsetto_model::memory::classic::INTERNAL_RAM;

use crate::transfer::{self, Transfer};

/// The length of the ID text in a controller's answer.
pub const ID_CHARACTERS: usize = 64;
/// A classic controller's internal RAM on the wire.
const WIRE_INTERNAL_RAM: u32 = 0x1_0000;

/// RAM addresses are those of `morsetto_model`, where the classic internal RAM begins at 0x8000.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// Reads bytes of RAM: 0x7F, or 0x14 on a classic controller.
    ReadRam {
        /// The first byte.
        address: u32,
        /// How many bytes, from 1 to 256.
        count: u16,
    },
    /// Writes bytes of RAM: 0x7E, or 0x13 on a classic controller.
    WriteRam {
        /// The first byte.
        address: u32,
        /// The new values.
        bytes: Vec<u8>,
    },
    /// A classic controller has one channel of 8 bits.
    WriteOutput {
        /// The output module's address.
        module: u8,
        /// The channel, from 1.
        channel: u8,
        /// The new value.
        value: u16,
        /// The bits of `value` that count. The others stay as they are.
        mask: u16,
    },
    /// Switches a virtual point: 0x78, or 0x19 on a classic controller.
    WriteVirtual {
        /// The point's number.
        number: u16,
        /// Its new state.
        is_on: bool,
    },
    /// Asks for the ID: 0x70, or 0x1A on a classic controller, where it also acknowledges the modem's alarms.
    Identify,

    // FXP-XT only.
    /// Reads the processor's own RAM: 0x7D.
    ReadProcessor {
        /// The first byte.
        address: u32,
        /// How many bytes, from 1 to 256.
        count: u16,
    },
    /// Writes the processor's own RAM: 0x7C.
    WriteProcessor {
        /// The first byte.
        address: u32,
        /// The new values.
        bytes: Vec<u8>,
    },
    /// Reads the values of a run of modules: 0x7A for inputs, 0x7B for outputs.
    ReadModules {
        /// Whether they are output modules.
        are_outputs: bool,
        /// The first module's address.
        first: u8,
        /// How many modules, from 1 to 32.
        count: u8,
    },

    // FXP only.
    /// Reads the points of one module: 0x15.
    ModuleStatus {
        /// Whether it is an output module.
        is_output: bool,
        /// The module's address.
        module: u8,
    },
    /// Takes output points from their equations (0x17), or gives them back (0x18).
    SetManual {
        /// The output module's address.
        module: u8,
        /// A bit for each point that is meant.
        mask: u8,
        /// Whether the points are taken.
        is_manual: bool,
    },
    /// Sends text to the controller's printer: 0x1B.
    Print(Vec<u8>),
    /// Hours, minutes, weekday, day, month and year, in BCD.
    WriteClock([u8; 6]),
    /// Reads the clock: 0x1D.
    ReadClock,

    /// Morsetto's own.
    Transfer(Transfer),
}

/// The data lengths that a request with this code can have.
pub fn request_lengths(code: u8) -> Option<RangeInclusive<usize>> {
    Some(match code {
        0x13 => 3..=255,
        0x1B => 0..=255,
        0x7C | 0x7E => 5..=256,
        0x1D => 0..=0,
        0x15 => 1..=1,
        0x17..=0x1A | 0x70 | 0x7A | 0x7B => 2..=2,
        0x16 | 0x78 => 3..=3,
        0x14 | 0x7D | 0x7F => 4..=4,
        0x1C | 0x79 => 6..=6,
        _ => return transfer::request_lengths(code),
    })
}

/// The byte with which a write is confirmed or refused.
pub fn write_result(dialect: Dialect, is_done: bool) -> u8 {
    if is_done == (dialect == Modern) { 0xFF } else { 0 }
}

fn flag(is_set: bool) -> u8 {
    u8::from(is_set) << 7
}

impl Request {
    /// The code and the data, if the dialect has this request and it fits in a frame.
    pub fn encode(&self, dialect: Dialect) -> Option<(u8, Vec<u8>)> {
        let at = |address: u32, rest: &[&[u8]]| {
            let is_internal = dialect == Classic && address >= INTERNAL_RAM;
            let address = if is_internal { address - INTERNAL_RAM + WIRE_INTERNAL_RAM } else { address };
            [&address.to_be_bytes()[1..], &rest.concat()].concat()
        };
        let (code, data) = match (self, dialect) {
            (&(Self::ReadRam { count, .. } | Self::ReadProcessor { count, .. }), _)
                if !(1..=256).contains(&count) =>
            {
                return None;
            }
            (&Self::ReadRam { address, count }, _) => {
                (if dialect == Modern { 0x7F } else { 0x14 }, at(address, &[&[count as u8]]))
            }
            (Self::WriteRam { address, bytes }, Modern) => {
                (0x7E, at(*address, &[&[bytes.len() as u8], bytes]))
            }
            (Self::WriteRam { address, bytes }, Classic) => (0x13, at(*address, &[bytes])),
            (&Self::WriteOutput { module, channel, value, mask }, Modern) => {
                (0x79, [[module, channel], value.to_be_bytes(), mask.to_be_bytes()].concat())
            }
            (&Self::WriteOutput { module, channel: 1, value, mask }, Classic) => {
                (0x16, vec![module, mask as u8, value as u8])
            }
            (&Self::WriteVirtual { number, is_on }, Modern) => {
                (0x78, vec![(number >> 8) as u8, number as u8, is_on.into()])
            }
            (&Self::WriteVirtual { number, is_on }, Classic) => {
                (0x19, vec![flag(is_on) | (number >> 8) as u8, number as u8])
            }
            (Self::Identify, _) => (if dialect == Modern { 0x70 } else { 0x1A }, b"ID".to_vec()),
            (&Self::ReadProcessor { address, count }, Modern) => (0x7D, at(address, &[&[count as u8]])),
            (Self::WriteProcessor { address, bytes }, Modern) => {
                (0x7C, at(*address, &[&[bytes.len() as u8], bytes]))
            }
            (&Self::ReadModules { are_outputs, first, count: count @ 1..=32 }, Modern) => {
                (0x7A + u8::from(are_outputs), vec![first, count])
            }
            (&Self::ModuleStatus { is_output, module }, Classic) => (0x15, vec![flag(is_output) | module]),
            (&Self::SetManual { module, mask, is_manual }, Classic) => {
                (0x18 - u8::from(is_manual), vec![module, mask])
            }
            (Self::Print(text), Classic) => (0x1B, text.clone()),
            (Self::WriteClock(fields), Classic) => (0x1C, fields.to_vec()),
            (Self::ReadClock, Classic) => (0x1D, Vec::new()),
            (Self::Transfer(transfer), _) => transfer.encode(),
            _ => return None,
        };
        request_lengths(code)?.contains(&data.len()).then_some((code, data))
    }

    /// The request that a frame's code and data make, and whose protocol it is. `None` if they make none.
    pub fn decode(code: u8, data: &[u8]) -> Option<(Self, Dialect)> {
        let dialect = if code < 0x60 { Classic } else { Modern };
        let at = |upper, high, low| match (dialect, u32::from_be_bytes([0, upper, high, low])) {
            (Classic, address @ WIRE_INTERNAL_RAM..) => address - WIRE_INTERNAL_RAM + INTERNAL_RAM,
            // There is nothing between the external RAM and the internal.
            (Classic, INTERNAL_RAM..) => 0xFF_FFFF,
            (_, address) => address,
        };
        let count_of = |byte: u8| if byte == 0 { 256 } else { byte.into() };
        let request = match (code, data) {
            (0x14 | 0x7F, &[u, h, l, count]) => {
                Self::ReadRam { address: at(u, h, l), count: count_of(count) }
            }
            (0x7D, &[u, h, l, count]) => Self::ReadProcessor { address: at(u, h, l), count: count_of(count) },
            (0x13, &[u, h, l, ref bytes @ ..]) => {
                Self::WriteRam { address: at(u, h, l), bytes: bytes.to_vec() }
            }
            (0x7C | 0x7E, &[u, h, l, count, ref bytes @ ..]) if bytes.len() == usize::from(count) => {
                match (at(u, h, l), bytes.to_vec()) {
                    (address, bytes) if code == 0x7E => Self::WriteRam { address, bytes },
                    (address, bytes) => Self::WriteProcessor { address, bytes },
                }
            }
            (0x79, &[module, channel, vh, vl, mh, ml]) => Self::WriteOutput {
                module,
                channel,
                value: u16::from_be_bytes([vh, vl]),
                mask: u16::from_be_bytes([mh, ml]),
            },
            (0x16, &[module, mask, value]) => {
                Self::WriteOutput { module, channel: 1, value: value.into(), mask: mask.into() }
            }
            (0x78, &[high, low, status]) => {
                Self::WriteVirtual { number: u16::from_be_bytes([high, low]), is_on: status != 0 }
            }
            (0x19, &[high, low]) => {
                Self::WriteVirtual { number: u16::from_be_bytes([high & 0x7F, low]), is_on: high >= 0x80 }
            }
            (0x1A | 0x70, b"ID") => Self::Identify,
            (0x7A | 0x7B, &[first, count @ 1..=32]) => {
                Self::ReadModules { are_outputs: code == 0x7B, first, count }
            }
            (0x15, &[module]) => Self::ModuleStatus { is_output: module >= 0x80, module: module & 0x7F },
            (0x17 | 0x18, &[module, mask]) => Self::SetManual { module, mask, is_manual: code == 0x17 },
            (0x1B, text) => Self::Print(text.to_vec()),
            (0x1C, fields) => Self::WriteClock(fields.try_into().ok()?),
            (0x1D, []) => Self::ReadClock,
            _ => Self::Transfer(Transfer::decode(code, data)?),
        };
        Some((request, dialect))
    }

    /// How many data bytes the answer has.
    pub fn answer_length(&self, dialect: Dialect) -> usize {
        match *self {
            Self::ReadRam { count, .. } | Self::ReadProcessor { count, .. } => count.into(),
            Self::ReadModules { count, .. } => 8 * usize::from(count),
            Self::WriteRam { .. } | Self::WriteProcessor { .. } => 1,
            Self::WriteOutput { .. } | Self::WriteVirtual { .. } => (dialect == Modern).into(),
            Self::Identify => ID_CHARACTERS + if dialect == Modern { 4 } else { 0 },
            Self::ModuleStatus { .. } => 3,
            Self::ReadClock => 6,
            Self::SetManual { .. } | Self::Print(_) | Self::WriteClock(_) => 0,
            Self::Transfer(ref transfer) => transfer.answer_length(),
        }
    }

    /// Whether it changes anything. FXP's ID request reads, but also acknowledges a modem alarm call.
    pub fn has_effect(&self, dialect: Dialect) -> bool {
        !self.is_read() || *self == Self::Identify && dialect == Classic
    }

    /// Whether it asks for data. [`Self::has_effect`] tells whether that is all it does.
    pub fn is_read(&self) -> bool {
        match self {
            Self::ReadRam { .. }
            | Self::ReadProcessor { .. }
            | Self::ReadModules { .. }
            | Self::Identify
            | Self::ModuleStatus { .. }
            | Self::ReadClock => true,
            Self::Transfer(transfer) => {
                matches!(transfer, Transfer::Describe { .. } | Transfer::Fetch { .. })
            }
            _ => false,
        }
    }
}
