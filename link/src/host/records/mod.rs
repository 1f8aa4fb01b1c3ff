//! Reading and clearing a controller's event list, value log and modem alarms.

mod formats;

use morsetto_locale::Language;
use morsetto_model::memory::{MemoryMap, RecordList};
use morsetto_model::{Address, Place};

use super::{Controller, LinkError, Outcome, Wire};

/// One of a controller's lists of records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    /// The changes that `EVENT` keeps.
    Events,
    /// The values that `LOG` keeps, on a modern controller.
    Values,
    /// The alarms that `MODEM` keeps, on a classic controller.
    ModemAlarms,
}

/// A record holds no year, and a classic one no seconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The month, from 1.
    pub month: u8,
    /// The day of the month, from 1.
    pub day: u8,
    /// The hour, from 0 to 23.
    pub hour: u8,
    /// The minute.
    pub minute: u8,
    /// The second, on a modern controller.
    pub second: Option<u8>,
    /// None for a fault of a module or of the bus.
    pub address: Option<Address>,
    /// The new state or value, or what else happened.
    pub what: String,
}

impl Record {
    /// Such as `05/01 12:00:07`, day first.
    pub fn time(&self) -> String {
        let second = self.second.map(|second| format!(":{second:02}")).unwrap_or_default();
        format!("{:02}/{:02} {:02}:{:02}{second}", self.day, self.month, self.hour, self.minute)
    }
}

impl List {
    /// Where the list is in RAM, if the target has it.
    pub fn layout(self, map: &MemoryMap) -> Option<RecordList> {
        match self {
            Self::Events => Some(map.events),
            Self::Values => map.values,
            Self::ModemAlarms => map.modem_alarms,
        }
    }

    /// Oldest first and in English, from a memory that can be read at once.
    pub fn read(self, map: &MemoryMap, read: impl Fn(Place) -> u16) -> Vec<Record> {
        self.decode_all(&self.bytes_in(map, read), map, Language::English)
    }

    /// The bytes of the records, oldest first, from a memory that can be read at once.
    pub fn bytes_in(self, map: &MemoryMap, read: impl Fn(Place) -> u16) -> Vec<u8> {
        let Some(layout) = self.layout(map) else { return Vec::new() };
        let extent = layout.extent();
        let oldest = layout.ring.map_or(layout.records, |ring| 2 * u32::from(read(ring.first)));
        let length = u32::from(read(layout.count)).min(layout.capacity) * layout.record_bytes;
        // A ring goes on at its start.
        let addresses = (oldest..extent.end).chain(extent).take(length as usize);
        addresses.map(|byte| read(Place::Byte(byte)) as u8).collect()
    }

    /// Reads the records in what [`Self::bytes_in`] or [`Controller::record_bytes`] has given.
    pub fn decode_all(self, bytes: &[u8], map: &MemoryMap, language: Language) -> Vec<Record> {
        let Some(layout) = self.layout(map) else { return Vec::new() };
        let records = bytes.chunks(layout.record_bytes as usize);
        records.filter_map(|record| self.decode_in(language, record, map)).collect()
    }

    /// Reads one record from its bytes, in English.
    pub fn decode(self, bytes: &[u8], map: &MemoryMap) -> Option<Record> {
        self.decode_in(Language::English, bytes, map)
    }

    fn decode_in(self, language: Language, bytes: &[u8], map: &MemoryMap) -> Option<Record> {
        if let Ok(classic) = bytes.try_into() {
            return Some(formats::classic(classic, map, language));
        }
        let modern = bytes.try_into().ok()?;
        Some(match self {
            Self::Values => formats::modern_value(modern, map, language),
            Self::Events | Self::ModemAlarms => formats::modern_event(modern, map, language),
        })
    }
}

impl<W: Wire> Controller<W> {
    /// Oldest first, in English.
    pub async fn records(&mut self, list: List) -> Outcome<Vec<Record>> {
        let bytes = self.record_bytes(list).await?;
        Ok(list.decode_all(&bytes, self.map(), Language::English))
    }

    /// The bytes of the records, oldest first, for [`List::decode_all`].
    pub async fn record_bytes(&mut self, list: List) -> Outcome<Vec<u8>> {
        let Some(layout) = list.layout(self.map()) else { return Ok(Vec::new()) };
        let length = u32::from(self.read(layout.count).await?).min(layout.capacity) * layout.record_bytes;
        let extent = layout.extent();
        let mut oldest = layout.records;
        if length > 0
            && let Some(ring) = layout.ring
        {
            oldest = 2 * u32::from(self.read(ring.first).await?);
            if !extent.contains(&oldest) || !(oldest - extent.start).is_multiple_of(layout.record_bytes) {
                return Err(LinkError::Cannot("the list points at a word where no record begins".to_owned()));
            }
        }
        let mut bytes = self.read_bytes(oldest..extent.end.min(oldest + length)).await?;
        // A ring goes on at its start.
        let remaining = length - bytes.len() as u32;
        bytes.extend(self.read_bytes(extent.start..extent.start + remaining).await?);
        Ok(bytes)
    }

    /// Deletes the records that were read. Others are never deleted unseen.
    pub async fn clear_records(&mut self, list: List, read: &[Record]) -> Outcome<()> {
        let layout = list.layout(self.map()).ok_or(LinkError::Unpublished)?;
        let count = read.len() as u16;
        let now = self.records(list).await?;
        // A classic list can only be emptied whole.
        if !now.starts_with(read) || (layout.ring.is_none() && self.read(layout.count).await? != count) {
            return Err(LinkError::Cannot(
                "the list has changed since it was read: read it again first".to_owned(),
            ));
        }
        match layout.ring {
            Some(ring) => self.put(ring.delete, count).await,
            None => self.put(layout.count, 0).await,
        }
    }
}
