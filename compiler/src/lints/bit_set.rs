//! A set of bits of RAM.

use morsetto_model::Place;

#[derive(Default)]
pub struct BitSet {
    /// Reaches only as far as the highest bit in the set, because most programs use the low end of RAM.
    bytes: Vec<u8>,
}

impl BitSet {
    #[inline]
    pub fn add(&mut self, place: impl Into<Place>) {
        let place = place.into();
        let end = place.bytes().end as usize;
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        match place {
            Place::Bit(bit) => self.bytes[bit.byte() as usize] |= bit.mask(),
            _ => self.bytes[place.first_byte() as usize..end].fill(u8::MAX),
        }
    }

    /// Whether it has any of a place's bits.
    #[inline]
    pub fn overlaps(&self, place: Place) -> bool {
        let byte = |index: u32| self.bytes.get(index as usize).copied().unwrap_or(0);
        match place {
            Place::Bit(bit) => byte(bit.byte()) & bit.mask() != 0,
            _ => place.bytes().any(|index| byte(index) != 0),
        }
    }
}
