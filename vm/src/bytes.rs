//! Values as the bytes that hold them.

use morsetto_model::{Place, RAM_BYTES};

pub const SIZE: usize = RAM_BYTES as usize;

/// Where an address is in an array of [`SIZE`]. Addresses wrap, so none can be out of bounds.
#[inline]
pub fn slot(address: u32) -> usize {
    address as usize % SIZE
}

/// An array of zeros or of `false`, made on the heap because it is too large for the stack.
pub fn zeroed<T: Clone + Default>() -> Box<[T; SIZE]> {
    vec![T::default(); SIZE].try_into().ok().expect("the length is SIZE")
}

/// As many plain bytes as RAM has, addressed by [`Place`].
#[derive(Clone)]
pub struct Bytes(Box<[u8; SIZE]>);

impl Bytes {
    pub fn new() -> Self {
        Self(zeroed())
    }

    #[inline]
    pub fn byte(&self, address: u32) -> u8 {
        self.0[slot(address)]
    }

    #[inline]
    pub fn set_byte(&mut self, address: u32, value: u8) {
        self.0[slot(address)] = value;
    }

    #[inline]
    pub fn get(&self, place: Place) -> u16 {
        assemble(place, |address| self.byte(address))
    }

    #[inline]
    pub fn set(&mut self, place: Place, value: u16) {
        spread(place, value, |address, mask, bits| {
            self.set_byte(address, (self.byte(address) & !mask) | bits)
        });
    }
}

/// A place's value, from a function that gives the byte at an address.
#[inline]
pub fn assemble(place: Place, byte: impl Fn(u32) -> u8) -> u16 {
    match place {
        Place::Bit(bit) => (byte(bit.byte()) & bit.mask() != 0).into(),
        Place::Byte(address) => byte(address).into(),
        Place::Word(address) => u16::from_be_bytes([byte(address), byte(address.wrapping_add(1))]),
    }
}

/// Calls `write` with the address, the mask and the bits of each byte that a value takes.
/// Any value but 0 turns a bit on.
#[inline(always)]
pub fn spread(place: Place, value: u16, mut write: impl FnMut(u32, u8, u8)) {
    let [high, low] = value.to_be_bytes();
    match place {
        Place::Bit(bit) => write(bit.byte(), bit.mask(), if value == 0 { 0 } else { bit.mask() }),
        Place::Byte(address) => write(address, 0xFF, low),
        Place::Word(address) => {
            write(address, 0xFF, high);
            write(address.wrapping_add(1), 0xFF, low);
        }
    }
}
