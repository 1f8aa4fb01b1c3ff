//! The requests of FXP (classic controllers) and FXP-XT (modern ones).

use std::ops::RangeInclusive;

use morsetto_model::Dialect::{self, Classic, Modern};
use morsetto_model::memory::classic::INTERNAL_RAM;

use crate::codes::{self, classic, modern};
use crate::transfer::{self, Transfer};

/// The length of the ID text in a controller's answer.
pub const ID_CHARACTERS: usize = 64;
/// Where a classic controller's internal RAM begins on the wire.
const WIRE_INTERNAL_RAM: u32 = 0x1_0000;
/// An address has three bytes on the wire.
pub(crate) const LAST_WIRE_ADDRESS: u32 = 0xFF_FFFF;
/// FXP keeps a flag in the top bit of a module's address and of a virtual point's number.
const FLAG: u8 = 0x80;
/// The firmware's versions, which come before the ID in FXP-XT.
const VERSION_BYTES: usize = 4;
/// FXP-XT reads this many channels of each module, and each is a word.
pub(crate) const CHANNELS_READ: u32 = 4;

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
    /// Writes an output module: 0x79, or 0x16 on a classic controller, which has one channel of 8 bits.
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
    /// Sets the clock: 0x1C. Hours, minutes, weekday, day, month and year, in BCD.
    WriteClock([u8; 6]),
    /// Reads the clock: 0x1D.
    ReadClock,

    /// Morsetto's own.
    Transfer(Transfer),
}

/// The data lengths that a request with this code can have.
pub fn request_lengths(code: u8) -> Option<RangeInclusive<usize>> {
    Some(match code {
        classic::WRITE_RAM => 3..=255,
        classic::READ_RAM => 4..=4,
        classic::MODULE_STATUS => 1..=1,
        classic::WRITE_OUTPUT => 3..=3,
        classic::BEGIN_MANUAL | classic::END_MANUAL | classic::WRITE_VIRTUAL | classic::IDENTIFY => 2..=2,
        classic::PRINT => 0..=255,
        classic::WRITE_CLOCK => 6..=6,
        classic::READ_CLOCK => 0..=0,
        modern::IDENTIFY | modern::READ_INPUTS | modern::READ_OUTPUTS => 2..=2,
        modern::WRITE_VIRTUAL => 3..=3,
        modern::WRITE_OUTPUT => 6..=6,
        modern::WRITE_PROCESSOR | modern::WRITE_RAM => 5..=256,
        modern::READ_PROCESSOR | modern::READ_RAM => 4..=4,
        _ => return transfer::request_lengths(code),
    })
}

/// The byte with which a write is confirmed or refused.
pub fn write_result(dialect: Dialect, is_done: bool) -> u8 {
    match (dialect, is_done) {
        (Modern, true) | (Classic, false) => 0xFF,
        (Modern, false) | (Classic, true) => 0,
    }
}

pub(crate) fn with_flag(byte: u8, is_set: bool) -> u8 {
    if is_set { byte | FLAG } else { byte }
}

fn encode_address(address: u32, dialect: Dialect) -> [u8; 3] {
    let is_internal = dialect == Classic && address >= INTERNAL_RAM;
    let address = if is_internal { address - INTERNAL_RAM + WIRE_INTERNAL_RAM } else { address };
    let [_, bytes @ ..] = address.to_be_bytes();
    bytes
}

/// Gives the address that the data begins with, and the bytes after it.
fn split_address(data: &[u8], dialect: Dialect) -> Option<(u32, &[u8])> {
    let (&[upper, high, low], rest) = data.split_first_chunk()?;
    let address = match (dialect, u32::from_be_bytes([0, upper, high, low])) {
        (Classic, address @ WIRE_INTERNAL_RAM..) => address - WIRE_INTERNAL_RAM + INTERNAL_RAM,
        // There is nothing between the external RAM and the internal.
        (Classic, INTERNAL_RAM..) => LAST_WIRE_ADDRESS,
        (_, address) => address,
    };
    Some((address, rest))
}

/// The data of a read: the address, and a count in which 0 means 256.
fn encode_read(address: u32, count: u16, dialect: Dialect) -> Option<Vec<u8>> {
    if !(1..=256).contains(&count) {
        return None;
    }
    Some([encode_address(address, dialect).as_slice(), &[count as u8]].concat())
}

fn decode_read(data: &[u8], dialect: Dialect) -> Option<(u32, u16)> {
    match split_address(data, dialect)? {
        (address, [0]) => Some((address, 256)),
        (address, &[count]) => Some((address, count.into())),
        _ => None,
    }
}

/// The data of an FXP-XT write: the address, a count and the bytes.
fn encode_counted_write(address: u32, bytes: &[u8]) -> Vec<u8> {
    [encode_address(address, Modern).as_slice(), &[bytes.len() as u8], bytes].concat()
}

fn decode_counted_write(data: &[u8]) -> Option<(u32, Vec<u8>)> {
    let (address, rest) = split_address(data, Modern)?;
    let (&count, bytes) = rest.split_first()?;
    (bytes.len() == usize::from(count)).then(|| (address, bytes.to_vec()))
}

impl Request {
    /// The code and the data, if the dialect has this request and it fits in a frame.
    pub fn encode(&self, dialect: Dialect) -> Option<(u8, Vec<u8>)> {
        let (code, data) = match (self, dialect) {
            (Self::Transfer(transfer), _) => transfer.encode(),
            (_, Classic) => self.encode_classic()?,
            (_, Modern) => self.encode_modern()?,
        };
        request_lengths(code)?.contains(&data.len()).then_some((code, data))
    }

    fn encode_classic(&self) -> Option<(u8, Vec<u8>)> {
        Some(match *self {
            Self::ReadRam { address, count } => (classic::READ_RAM, encode_read(address, count, Classic)?),
            Self::WriteRam { address, ref bytes } => {
                (classic::WRITE_RAM, [encode_address(address, Classic).as_slice(), bytes].concat())
            }
            Self::WriteOutput { module, channel: 1, value, mask } => {
                (classic::WRITE_OUTPUT, vec![module, mask as u8, value as u8])
            }
            Self::WriteVirtual { number, is_on } => {
                let [high, low] = number.to_be_bytes();
                (classic::WRITE_VIRTUAL, vec![with_flag(high, is_on), low])
            }
            Self::Identify => (classic::IDENTIFY, b"ID".to_vec()),
            Self::ModuleStatus { is_output, module } => {
                (classic::MODULE_STATUS, vec![with_flag(module, is_output)])
            }
            Self::SetManual { module, mask, is_manual } => {
                let code = if is_manual { classic::BEGIN_MANUAL } else { classic::END_MANUAL };
                (code, vec![module, mask])
            }
            Self::Print(ref text) => (classic::PRINT, text.clone()),
            Self::WriteClock(fields) => (classic::WRITE_CLOCK, fields.to_vec()),
            Self::ReadClock => (classic::READ_CLOCK, Vec::new()),
            _ => return None,
        })
    }

    fn encode_modern(&self) -> Option<(u8, Vec<u8>)> {
        Some(match *self {
            Self::ReadRam { address, count } => (modern::READ_RAM, encode_read(address, count, Modern)?),
            Self::WriteRam { address, ref bytes } => {
                (modern::WRITE_RAM, encode_counted_write(address, bytes))
            }
            Self::WriteOutput { module, channel, value, mask } => {
                (modern::WRITE_OUTPUT, [[module, channel], value.to_be_bytes(), mask.to_be_bytes()].concat())
            }
            Self::WriteVirtual { number, is_on } => {
                let [high, low] = number.to_be_bytes();
                (modern::WRITE_VIRTUAL, vec![high, low, is_on.into()])
            }
            Self::Identify => (modern::IDENTIFY, b"ID".to_vec()),
            Self::ReadProcessor { address, count } => {
                (modern::READ_PROCESSOR, encode_read(address, count, Modern)?)
            }
            Self::WriteProcessor { address, ref bytes } => {
                (modern::WRITE_PROCESSOR, encode_counted_write(address, bytes))
            }
            Self::ReadModules { are_outputs, first, count: count @ 1..=32 } => {
                let code = if are_outputs { modern::READ_OUTPUTS } else { modern::READ_INPUTS };
                (code, vec![first, count])
            }
            _ => return None,
        })
    }

    /// The request that a frame's code and data make, and whose protocol it is. `None` if they make none.
    pub fn decode(code: u8, data: &[u8]) -> Option<(Self, Dialect)> {
        if codes::is_fxp_xt(code) {
            Some((Self::decode_modern(code, data)?, Modern))
        } else {
            Some((Self::decode_classic(code, data)?, Classic))
        }
    }

    fn decode_classic(code: u8, data: &[u8]) -> Option<Self> {
        Some(match (code, data) {
            (classic::READ_RAM, _) => {
                let (address, count) = decode_read(data, Classic)?;
                Self::ReadRam { address, count }
            }
            (classic::WRITE_RAM, _) => {
                let (address, bytes) = split_address(data, Classic)?;
                Self::WriteRam { address, bytes: bytes.to_vec() }
            }
            (classic::WRITE_OUTPUT, &[module, mask, value]) => {
                Self::WriteOutput { module, channel: 1, value: value.into(), mask: mask.into() }
            }
            (classic::WRITE_VIRTUAL, &[high, low]) => Self::WriteVirtual {
                number: u16::from_be_bytes([high & !FLAG, low]),
                is_on: high & FLAG != 0,
            },
            (classic::IDENTIFY, b"ID") => Self::Identify,
            (classic::MODULE_STATUS, &[module]) => {
                Self::ModuleStatus { is_output: module & FLAG != 0, module: module & !FLAG }
            }
            (classic::BEGIN_MANUAL, &[module, mask]) => Self::SetManual { module, mask, is_manual: true },
            (classic::END_MANUAL, &[module, mask]) => Self::SetManual { module, mask, is_manual: false },
            (classic::PRINT, text) => Self::Print(text.to_vec()),
            (classic::WRITE_CLOCK, fields) => Self::WriteClock(fields.try_into().ok()?),
            (classic::READ_CLOCK, []) => Self::ReadClock,
            _ => return None,
        })
    }

    fn decode_modern(code: u8, data: &[u8]) -> Option<Self> {
        Some(match (code, data) {
            (modern::READ_RAM, _) => {
                let (address, count) = decode_read(data, Modern)?;
                Self::ReadRam { address, count }
            }
            (modern::WRITE_RAM, _) => {
                let (address, bytes) = decode_counted_write(data)?;
                Self::WriteRam { address, bytes }
            }
            (modern::WRITE_OUTPUT, &[module, channel, value_high, value_low, mask_high, mask_low]) => {
                Self::WriteOutput {
                    module,
                    channel,
                    value: u16::from_be_bytes([value_high, value_low]),
                    mask: u16::from_be_bytes([mask_high, mask_low]),
                }
            }
            (modern::WRITE_VIRTUAL, &[high, low, status]) => {
                Self::WriteVirtual { number: u16::from_be_bytes([high, low]), is_on: status != 0 }
            }
            (modern::IDENTIFY, b"ID") => Self::Identify,
            (modern::READ_PROCESSOR, _) => {
                let (address, count) = decode_read(data, Modern)?;
                Self::ReadProcessor { address, count }
            }
            (modern::WRITE_PROCESSOR, _) => {
                let (address, bytes) = decode_counted_write(data)?;
                Self::WriteProcessor { address, bytes }
            }
            (modern::READ_INPUTS | modern::READ_OUTPUTS, &[first, count @ 1..=32]) => {
                Self::ReadModules { are_outputs: code == modern::READ_OUTPUTS, first, count }
            }
            _ => Self::Transfer(Transfer::decode(code, data)?),
        })
    }

    /// How many data bytes the answer has.
    pub fn answer_length(&self, dialect: Dialect) -> usize {
        match *self {
            Self::ReadRam { count, .. } | Self::ReadProcessor { count, .. } => count.into(),
            Self::ReadModules { count, .. } => usize::from(count) * CHANNELS_READ as usize * size_of::<u16>(),
            Self::WriteRam { .. } | Self::WriteProcessor { .. } => 1,
            Self::WriteOutput { .. } | Self::WriteVirtual { .. } => match dialect {
                Modern => 1,
                Classic => 0,
            },
            Self::Identify => match dialect {
                Modern => VERSION_BYTES + ID_CHARACTERS,
                Classic => ID_CHARACTERS,
            },
            Self::ModuleStatus { .. } => 3,
            Self::ReadClock => 6,
            Self::SetManual { .. } | Self::Print(_) | Self::WriteClock(_) => 0,
            Self::Transfer(ref transfer) => transfer.answer_length(),
        }
    }

    /// Whether it changes anything. FXP's ID request reads, but also acknowledges a modem alarm call.
    pub fn has_effect(&self, dialect: Dialect) -> bool {
        !self.is_read() || (*self == Self::Identify && dialect == Classic)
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
