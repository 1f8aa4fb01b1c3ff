//! RAM, and what it held before the changes that the equations have not seen yet. An edge is a
//! difference between the two.

use morsetto_model::program::{Command, Contact, Value};
use morsetto_model::{Bit, Place};

use crate::bytes::{Bytes, SIZE, assemble, slot, spread, zeroed};

/// One byte of RAM as it is now and as it was before. They share a number, so that one read gives both.
type Cell = u16;

#[inline]
fn cell_of(now: u8, before: u8) -> Cell {
    u16::from_le_bytes([now, before])
}

#[inline]
fn now(cell: Cell) -> u8 {
    cell as u8
}

#[inline]
fn before(cell: Cell) -> u8 {
    (cell >> 8) as u8
}

/// Which bits of one byte rise, and which fall.
#[derive(Clone, Copy, Default)]
pub struct Edges(u16);

impl Edges {
    #[inline]
    fn new(rising: u8, falling: u8) -> Self {
        Self(u16::from_le_bytes([rising, falling]))
    }

    /// Any change of these bits.
    pub fn both(mask: u8) -> Self {
        Self::new(mask, mask)
    }

    /// The edge at which a contact closes.
    pub fn closing(contact: Contact) -> Self {
        let mask = contact.bit.mask();
        if contact.inverted { Self::new(0, mask) } else { Self::new(mask, 0) }
    }

    /// The index of the bit, if just one has an edge.
    pub fn only_bit(self) -> Option<u32> {
        let [rising, falling] = self.0.to_le_bytes();
        let bits = rising | falling;
        bits.is_power_of_two().then(|| bits.trailing_zeros())
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// A bit of RAM, now or as it was before, in the form that is quickest to read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Point {
    address: u16,
    mask: Cell,
}

impl Point {
    /// None past the first 64 KB, where no controller has points.
    pub fn of(bit: Bit) -> Option<Self> {
        Some(Self { address: bit.byte().try_into().ok()?, mask: cell_of(bit.mask(), 0) })
    }

    /// The same bit as it was before.
    #[inline]
    pub fn before(self) -> Self {
        Self { mask: cell_of(0, now(self.mask)), ..self }
    }

    #[inline]
    pub fn bit(self) -> Bit {
        Bit::new(self.address.into(), self.mask.trailing_zeros())
    }
}

/// RAM for the shortcuts to read. It is passed by value, so that their loop keeps it in a register.
#[derive(Clone, Copy)]
pub struct RamView<'a>(&'a [Cell; SIZE]);

impl RamView<'_> {
    #[inline]
    pub fn is_on(self, point: Point) -> bool {
        self.0[usize::from(point.address)] & point.mask != 0
    }

    #[inline]
    pub fn word(self, address: u16) -> u16 {
        let address = usize::from(address);
        u16::from_be_bytes([now(self.0[address]), now(self.0[address + 1])])
    }

    #[inline]
    pub fn edges(self, address: u32) -> Edges {
        let cell = self.0[slot(address)];
        Edges::new(now(cell) & !before(cell), before(cell) & !now(cell))
    }
}

#[derive(Clone)]
pub struct Ram {
    cells: Box<[Cell; SIZE]>,
    /// The bytes that have changed since [`Self::accept_changes`], each once. One may have changed back.
    touched: Vec<u32>,
    is_touched: Box<[bool; SIZE]>,
    /// The bits that no write changes.
    forced: Option<Bytes>,
}

impl Ram {
    pub fn new() -> Self {
        Self { cells: zeroed(), touched: Vec::new(), is_touched: zeroed(), forced: None }
    }

    #[inline]
    pub fn view(&self) -> RamView<'_> {
        RamView(&self.cells)
    }

    #[inline]
    pub fn byte(&self, address: u32) -> u8 {
        now(self.cells[slot(address)])
    }

    #[inline]
    pub fn byte_before(&self, address: u32) -> u8 {
        before(self.cells[slot(address)])
    }

    #[inline]
    pub fn bit(&self, bit: Bit) -> bool {
        self.byte(bit.byte()) & bit.mask() != 0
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
        spread(place, value, |address, mask, bits| self.set_bits(address, mask, bits));
    }

    #[inline]
    pub fn set_bit(&mut self, bit: Bit, is_on: bool) {
        self.set_bits(bit.byte(), bit.mask(), if is_on { 0xFF } else { 0 });
    }

    #[inline(always)]
    pub fn set_bits(&mut self, address: u32, mut mask: u8, bits: u8) {
        if let Some(forced) = &self.forced {
            mask &= !forced.byte(address);
        }
        let at = slot(address);
        let flipped = (now(self.cells[at]) ^ bits) & mask;
        if flipped == 0 {
            return;
        }
        self.cells[at] ^= cell_of(flipped, 0);
        if !self.is_touched[at] {
            self.is_touched[at] = true;
            self.touched.push(at as u32);
        }
    }

    /// Holds these places at these values, and lets all others go.
    pub fn force(&mut self, forces: &[(Place, u16)]) {
        self.forced = None;
        if forces.is_empty() {
            return;
        }
        let mut forced = Bytes::new();
        for &(place, value) in forces {
            self.set(place, value);
            forced.set(place, place.max_value());
        }
        self.forced = Some(forced);
    }

    /// Zeroes everything, as a change that has not been accepted yet.
    pub fn clear(&mut self) {
        // Most of RAM is zero already, and whole blocks are quick to pass over.
        const BLOCK: usize = 256;
        self.forced = None;
        for start in (0..SIZE).step_by(BLOCK) {
            if self.cells[start..start + BLOCK] == [0; BLOCK] {
                continue;
            }
            for address in start..start + BLOCK {
                self.set_bits(address as u32, 0xFF, 0);
            }
        }
    }

    /// The addresses of the bytes that have changed, in the order of their first change.
    #[inline]
    pub fn touched(&self) -> &[u32] {
        &self.touched
    }

    pub fn has_changes(&self) -> bool {
        !self.touched.is_empty()
    }

    /// Takes the present values as those from before, which ends the edges.
    #[inline]
    pub fn accept_changes(&mut self) {
        for &address in &self.touched {
            let at = slot(address);
            let value = now(self.cells[at]);
            self.cells[at] = cell_of(value, value);
            self.is_touched[at] = false;
        }
        self.touched.clear();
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
        let was_on = self.byte_before(contact.bit.byte()) & contact.bit.mask() != 0;
        was_on != contact.inverted
    }

    /// Without `has_edges`, only a level command can be active.
    #[inline]
    pub fn is_active(&self, command: Command, has_edges: bool) -> bool {
        self.is_closed(command.contact)
            && (command.on_level || (has_edges && !self.was_closed(command.contact)))
    }
}
