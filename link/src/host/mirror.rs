//! A copy of the parts of a controller's RAM that someone is looking at.

use std::collections::BTreeMap;
use std::ops::Range;

use morsetto_model::Place;

use super::{Controller, Outcome, Wire};

/// Reading this many bytes that nobody wants is quicker than another request.
const WORTH_SKIPPING: u32 = 40;

/// The parts of a controller's RAM that were last read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mirror(
    /// Runs of bytes, by their first address.
    BTreeMap<u32, Vec<u8>>,
);

impl Mirror {
    fn byte(&self, address: u32) -> Option<u16> {
        let (start, bytes) = self.0.range(..=address).next_back()?;
        bytes.get((address - start) as usize).map(|&byte| byte.into())
    }

    /// None for a place that was not read.
    pub fn get(&self, place: Place) -> Option<u16> {
        match place {
            Place::Bit(bit) => Some((self.byte(bit.byte())? >> bit.index()) & 1),
            Place::Byte(address) => self.byte(address),
            Place::Word(address) => Some((self.byte(address)? << 8) | self.byte(address + 1)?),
        }
    }

    /// Those of the places that were read, each with its value.
    pub fn values<'a>(&'a self, places: &'a [Place]) -> impl Iterator<Item = (Place, u16)> + 'a {
        places.iter().filter_map(|&place| Some((place, self.get(place)?)))
    }
}

impl<W: Wire> Controller<W> {
    /// Reads these bytes in as few requests as is worth while.
    pub async fn mirror(&mut self, wanted: impl IntoIterator<Item = Range<u32>>) -> Outcome<Mirror> {
        let mut wanted: Vec<_> = wanted.into_iter().collect();
        wanted.sort_by_key(|range| range.start);
        let mut merged: Vec<Range<u32>> = Vec::new();
        for range in wanted {
            match merged.last_mut() {
                Some(last) if range.start <= last.end + WORTH_SKIPPING => last.end = last.end.max(range.end),
                _ => merged.push(range),
            }
        }
        let mut mirror = Mirror::default();
        for range in merged {
            mirror.0.insert(range.start, self.read_bytes(range).await?);
        }
        Ok(mirror)
    }
}
