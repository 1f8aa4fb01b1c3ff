//! Reading and clearing a controller's event list, value log and modem alarms.

use morsetto_model::memory::{MemoryMap, RecordFormat, RecordList};
use morsetto_model::{Address, Area, Place};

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
    /// The new state or value, or what else happened, in English.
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

    /// Oldest first, from a memory that can be read at once.
    pub fn read(self, map: &MemoryMap, read: impl Fn(Place) -> u16) -> Vec<Record> {
        let Some(layout) = self.layout(map) else { return Vec::new() };
        let (extent, oldest) =
            (layout.extent(), layout.ring.map_or(layout.records, |ring| 2 * u32::from(read(ring.first))));
        let length = u32::from(read(layout.count)).min(layout.capacity) * layout.record_bytes;
        let bytes: Vec<_> = (oldest..extent.end)
            .chain(extent)
            .take(length as usize)
            .map(|byte| read(Place::Byte(byte)) as u8)
            .collect();
        bytes.chunks(layout.record_bytes as usize).filter_map(|record| self.decode(record, map)).collect()
    }

    /// Reads one record from its bytes.
    pub fn decode(self, bytes: &[u8], map: &MemoryMap) -> Option<Record> {
        let is_contatto = map.record_format == RecordFormat::Contatto;
        let on_off = |is_on: bool| if is_on { "on" } else { "off" }.to_owned();
        let virtual_point = |cell: u8, position: u8| {
            Address::new(
                Area::Virtual,
                u32::from(cell).saturating_sub(1) * map.virtual_cells.bits + u32::from(position) + 1,
            )
        };
        let &[first, second, third, hour, minute, seconds, day, month] = bytes else {
            let &[cell, status, date, time] = bytes else { return None };
            let (address, what) = (Some(virtual_point(cell & 0x7F, status & 7)), on_off(status & 8 != 0));
            let hour = (date & 7) << 2 | time >> 6;
            return Some(Record {
                month: status >> 4,
                day: date >> 3,
                hour,
                minute: time & 0x3F,
                second: None,
                address,
                what,
            });
        };
        let module = if is_contatto { first & 0x7F } else { first };
        let (is_on, position) = (second & 0x80 != 0, second & 0xF);
        let (address, what) = match self {
            Self::Values => {
                let address = match hour & 0x80 {
                    0 => {
                        Address::new(Area::AnalogInput, module.into()).on_channel(u32::from(seconds >> 6) + 1)
                    }
                    _ => Address::new(Area::Register, u32::from(seconds >> 6) << 8 | u32::from(first)),
                };
                (Some(address), u16::from_be_bytes([second, third]).to_string())
            }
            _ if second & 0x40 != 0 => {
                let side = if is_contatto {
                    ""
                } else if second & 0x10 != 0 {
                    "O"
                } else {
                    "I"
                };
                let part = if module == 0 { "the bus".to_owned() } else { format!("module {side}{module}") };
                (None, if is_on { format!("{part} failed") } else { format!("{part} is well again") })
            }
            _ if if is_contatto { first & 0x80 } else { second & 0x20 } != 0 => {
                (Some(virtual_point(module, position)), on_off(is_on))
            }
            _ => {
                let channel = if is_contatto { second >> 4 & 3 } else { 0 };
                let input = Address::new(Area::Input, module.into()).on_channel(u32::from(channel) + 1);
                (Some(input.at_point(u32::from(position) + 1)), on_off(is_on))
            }
        };
        Some(Record {
            month: month & 0xF,
            day: day & 0x1F,
            hour: hour & 0x1F,
            minute: minute & 0x3F,
            second: Some(seconds & 0x3F),
            address,
            what,
        })
    }
}

impl<W: Wire> Controller<W> {
    /// Oldest first.
    pub async fn records(&mut self, list: List) -> Outcome<Vec<Record>> {
        let Some(layout) = list.layout(self.map()) else { return Ok(Vec::new()) };
        let length = u32::from(self.read(layout.count).await?).min(layout.capacity) * layout.record_bytes;
        let (extent, mut oldest) = (layout.extent(), layout.records);
        if let Some(ring) = layout.ring.filter(|_| length > 0) {
            oldest = 2 * u32::from(self.read(ring.first).await?);
            if !extent.contains(&oldest) || !(oldest - extent.start).is_multiple_of(layout.record_bytes) {
                return Err(LinkError::Cannot(format!(
                    "the list points at word {}, where no record begins",
                    oldest / 2
                )));
            }
        }
        let mut bytes = self.read_bytes(oldest..extent.end.min(oldest + length)).await?;
        bytes.extend(self.read_bytes(extent.start..extent.start + length - bytes.len() as u32).await?);
        Ok(bytes
            .chunks(layout.record_bytes as usize)
            .filter_map(|record| list.decode(record, self.map()))
            .collect())
    }

    /// Deletes the records that were read. Others are never deleted unseen.
    pub async fn clear_records(&mut self, list: List, read: &[Record]) -> Outcome<()> {
        let (layout, count) = (list.layout(self.map()).ok_or(LinkError::Unpublished)?, read.len() as u16);
        let now = self.records(list).await?;
        // A classic list can only be emptied whole.
        if !now.starts_with(read) || layout.ring.is_none() && self.read(layout.count).await? != count {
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
