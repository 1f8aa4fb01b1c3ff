use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Room for the 65,536 words that a modern `CLOCK` can name. A power of two.
pub const RAM_BYTES: u32 = 0x2_0000;

/// One bit of RAM, kept as eight times its byte's address plus its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Bit(u32);

impl Bit {
    /// `index` 0 is the least significant bit.
    pub const fn new(byte: u32, index: u32) -> Self {
        Self((byte << 3) | (index & 7))
    }

    /// The address of the byte that holds it.
    pub const fn byte(self) -> u32 {
        self.0 >> 3
    }

    /// Its position in that byte. The lowest is 0.
    pub const fn index(self) -> u32 {
        self.0 & 7
    }

    /// A byte with only this bit set.
    pub const fn mask(self) -> u8 {
        1 << self.index()
    }
}

/// Where a value lives in RAM. Addresses are in bytes on every target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Place {
    /// One point.
    Bit(Bit),
    /// The byte at this address.
    Byte(u32),
    /// Two bytes, the high one first.
    Word(u32),
}

impl Place {
    /// The word that a modern controller's manual numbers so.
    pub const fn word_number(number: u16) -> Self {
        Self::Word(number as u32 * 2)
    }

    /// The address of its first or only byte.
    pub const fn first_byte(self) -> u32 {
        match self {
            Self::Bit(bit) => bit.byte(),
            Self::Byte(byte) | Self::Word(byte) => byte,
        }
    }

    /// The bytes that it lies in.
    pub const fn bytes(self) -> Range<u32> {
        let length = if matches!(self, Self::Word(_)) { 2 } else { 1 };
        self.first_byte()..self.first_byte().saturating_add(length)
    }

    /// Which bits of each of its bytes the place covers.
    pub const fn mask(self) -> u8 {
        match self {
            Self::Bit(bit) => bit.mask(),
            _ => 0xFF,
        }
    }

    /// The highest value that it can hold.
    pub const fn max_value(self) -> u16 {
        match self {
            Self::Bit(_) => 1,
            Self::Byte(_) => 0xFF,
            Self::Word(_) => 0xFFFF,
        }
    }

    /// One of the place's bits, counted from 0 at the least significant.
    pub const fn bit(self, index: u32) -> Bit {
        match self {
            Self::Bit(bit) => bit,
            Self::Word(high) if index < 8 => Bit::new(high + 1, index),
            Self::Byte(byte) | Self::Word(byte) => Bit::new(byte, index),
        }
    }

    /// The inverse of [`Self::bit`], for a bit that lies in this place.
    pub const fn index_of(self, bit: Bit) -> u32 {
        match self {
            Self::Word(high) if bit.byte() == high => bit.index() + 8,
            _ => bit.index(),
        }
    }

    /// Each of its bits, the lowest first.
    pub fn bits(self) -> impl Iterator<Item = Bit> {
        (0..self.max_value().count_ones()).map(move |index| self.bit(index))
    }

    /// The bit, if the place is one.
    pub const fn as_bit(self) -> Option<Bit> {
        match self {
            Self::Bit(bit) => Some(bit),
            _ => None,
        }
    }

    /// Whether two places share a bit.
    pub fn overlaps(self, other: Self) -> bool {
        self.touches(&other.bytes()) && self.mask() & other.mask() != 0
    }

    /// Whether any of it lies in these bytes.
    pub fn touches(self, bytes: &Range<u32>) -> bool {
        let own = self.bytes();
        own.start < bytes.end && bytes.start < own.end
    }
}

impl From<Bit> for Place {
    fn from(bit: Bit) -> Self {
        Self::Bit(bit)
    }
}
