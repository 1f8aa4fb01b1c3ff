use std::collections::BTreeMap;

use morsetto_model::program::{Command, Contact, Value};
use morsetto_model::{Bit, Place, RAM_BYTES};

const SIZE: usize = RAM_BYTES as usize;

/// Bytes addressed by [`Place`]. Addresses wrap, so none can be out of bounds.
#[derive(Clone)]
pub struct Bytes(Box<[u8; SIZE]>);

impl Bytes {
    pub fn new() -> Self {
        Self(vec![0; SIZE].try_into().expect("the length is SIZE"))
    }

    #[inline]
    pub fn byte(&self, address: u32) -> u8 {
        self.0[address as usize % SIZE]
    }

    #[inline]
    pub fn set_byte(&mut self, address: u32, value: u8) {
        self.0[address as usize % SIZE] = value;
    }

    #[inline]
    pub fn get(&self, place: Place) -> u16 {
        assemble(place, |address| self.byte(address))
    }

    pub fn set(&mut self, place: Place, value: u16) {
        for (address, mask, bits) in spread(place, value) {
            self.set_byte(address, self.byte(address) & !mask | bits);
        }
    }
}

#[inline]
pub fn assemble(place: Place, byte: impl Fn(u32) -> u8) -> u16 {
    match place {
        Place::Bit(bit) => (byte(bit.byte()) & bit.mask() != 0).into(),
        Place::Byte(address) => byte(address).into(),
        Place::Word(address) => u16::from_be_bytes([byte(address), byte(address.wrapping_add(1))]),
    }
}

/// The address, mask and bits of each byte that a value takes. Any value but 0 turns a bit on.
#[inline]
pub fn spread(place: Place, value: u16) -> impl Iterator<Item = (u32, u8, u8)> {
    let [high, low] = value.to_be_bytes();
    let (first, second) = match place {
        Place::Bit(bit) => ((bit.byte(), bit.mask(), if value == 0 { 0 } else { bit.mask() }), None),
        Place::Byte(address) => ((address, 0xFF, low), None),
        Place::Word(address) => ((address, 0xFF, high), Some((address.wrapping_add(1), 0xFF, low))),
    };
    [first].into_iter().chain(second)
}

/// A bit of RAM, now or as it was before, in the form that is quickest to read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Point(u32);

impl Point {
    pub fn of(bit: Bit) -> Self {
        Self((bit.byte() % RAM_BYTES) << 8 | u32::from(bit.mask()))
    }

    #[inline]
    pub fn before(self) -> Self {
        Self(self.0 | RAM_BYTES << 8)
    }
}

impl From<Point> for Bit {
    #[inline]
    fn from(Point(point): Point) -> Self {
        Self::new(point >> 8, point.trailing_zeros())
    }
}

/// RAM, and what it held before the changes that the equations have not seen yet. An edge is a
/// difference between the two.
#[derive(Clone)]
pub struct Ram {
    /// RAM now, then as it was before, then a flag for each byte that is in `touched`.
    layers: Box<[u8; 3 * SIZE]>,
    touched: Vec<u32>,
    /// The bits that no write changes.
    forced: Option<Bytes>,
}

const BEFORE: usize = SIZE;
const IS_TOUCHED: usize = 2 * SIZE;

impl Ram {
    pub fn new() -> Self {
        let layers = vec![0; 3 * SIZE].try_into().expect("the length is right");
        Self { layers, touched: Vec::new(), forced: None }
    }

    pub fn to_bytes(&self) -> Bytes {
        Bytes(self.layers[..SIZE].to_vec().try_into().expect("the length is SIZE"))
    }

    #[inline]
    pub fn byte(&self, address: u32) -> u8 {
        self.layers[address as usize % SIZE]
    }

    #[inline]
    fn byte_before(&self, address: u32) -> u8 {
        self.layers[BEFORE + address as usize % SIZE]
    }

    #[inline]
    pub fn bit(&self, bit: Bit) -> bool {
        self.byte(bit.byte()) & bit.mask() != 0
    }

    #[inline]
    pub fn is_on(&self, Point(point): Point) -> bool {
        self.layers[(point >> 8) as usize % (2 * SIZE)] & point as u8 != 0
    }

    pub fn force(&mut self, forces: &BTreeMap<Place, u16>) {
        self.forced = None;
        let mut forced = Bytes::new();
        for (&place, &value) in forces {
            self.set(place, value);
            forced.set(place, place.max_value());
        }
        self.forced = (!forces.is_empty()).then_some(forced);
    }

    /// Zeroes everything, as a change that has not been accepted yet.
    pub fn clear(&mut self) {
        self.forced = None;
        const BLOCK: usize = 256;
        for start in (0..SIZE).step_by(BLOCK) {
            if self.layers[start..start + BLOCK] != [0; BLOCK] {
                (start..start + BLOCK).for_each(|address| self.set_bits(address as u32, 0xFF, 0));
            }
        }
    }

    #[inline]
    pub fn get(&self, place: Place) -> u16 {
        assemble(place, |address| self.byte(address))
    }

    #[inline]
    pub fn value(&self, value: Value) -> u16 {
        match value {
            Value::Constant(number) => number,
            Value::Stored(place) => self.get(place),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, place: Place, value: u16) {
        let [high, low] = value.to_be_bytes();
        match place {
            Place::Bit(bit) => self.set_bit(bit, value != 0),
            Place::Byte(address) => self.set_bits(address, 0xFF, low),
            Place::Word(address) => {
                self.set_bits(address, 0xFF, high);
                self.set_bits(address.wrapping_add(1), 0xFF, low);
            }
        }
    }

    #[inline]
    pub fn set_bit(&mut self, bit: Bit, is_on: bool) {
        self.set_bits(bit.byte(), bit.mask(), if is_on { 0xFF } else { 0 });
    }

    #[inline(always)]
    pub fn set_bits(&mut self, address: u32, mask: u8, bits: u8) {
        let mask = self.forced.as_ref().map_or(mask, |forced| mask & !forced.byte(address));
        let (at, old) = (address as usize % SIZE, self.byte(address));
        let new = old & !mask | bits & mask;
        if new != old {
            self.layers[at] = new;
            if std::mem::replace(&mut self.layers[IS_TOUCHED + at], 1) == 0 {
                self.touched.push(at as u32);
            }
        }
    }

    /// Each changed byte, with the bits that differ.
    pub fn changes(&self) -> impl Iterator<Item = (u32, u8)> {
        self.touched.iter().map(|&address| (address, self.byte(address) ^ self.byte_before(address)))
    }

    pub fn has_changes(&self) -> bool {
        !self.touched.is_empty()
    }

    /// Makes the changes history, which ends their edges.
    pub fn accept_changes(&mut self) {
        for address in self.touched.drain(..) {
            let at = address as usize % SIZE;
            (self.layers[BEFORE + at], self.layers[IS_TOUCHED + at]) = (self.layers[at], 0);
        }
    }

    #[inline]
    pub fn has_changed(&self, place: Place) -> bool {
        self.get(place) != assemble(place, |address| self.byte_before(address))
    }

    #[inline]
    pub fn is_closed(&self, contact: Contact) -> bool {
        self.bit(contact.bit) != contact.inverted
    }

    #[inline]
    pub fn was_closed(&self, contact: Contact) -> bool {
        (self.byte_before(contact.bit.byte()) & contact.bit.mask() != 0) != contact.inverted
    }

    #[inline]
    pub fn is_active(&self, command: Command, has_edges: bool) -> bool {
        self.is_closed(command.contact)
            && (command.on_level || has_edges && !self.was_closed(command.contact))
    }
}
