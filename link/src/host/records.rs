//! Reading and clearing a controller's event list, value log and modem alarms.

use morsetto_locale::{Language, Message, ToMessage, message};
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
        match *bytes {
            [cell, status, date, time] => Some(Record {
                month: status >> 4,
                day: date >> 3,
                hour: (date & 7) << 2 | time >> 6,
                minute: time & 0x3F,
                second: None,
                address: Some(virtual_point(map, cell & 0x7F, status & 7)),
                what: on_or_off(status & 8 != 0).in_language(language),
            }),
            [first, second, third, hour, minute, seconds, day, month] => {
                let (address, what) = match self {
                    Self::Values => {
                        let source = logged_source(map, first, hour, seconds);
                        (Some(source), u16::from_be_bytes([second, third]).to_message())
                    }
                    Self::Events | Self::ModemAlarms => modern_event(map, first, second),
                };
                Some(Record {
                    month: month & 0xF,
                    day: day & 0x1F,
                    hour: hour & 0x1F,
                    minute: minute & 0x3F,
                    second: Some(seconds & 0x3F),
                    address,
                    what: what.in_language(language),
                })
            }
            _ => None,
        }
    }
}

fn on_or_off(is_on: bool) -> Message {
    if is_on { message!("on") } else { message!("off") }
}

fn virtual_point(map: &MemoryMap, cell: u8, position: u8) -> Address {
    let points_before = u32::from(cell).saturating_sub(1) * map.virtual_cells.bits;
    Address::new(Area::Virtual, points_before + u32::from(position) + 1)
}

/// A Contatto record keeps a flag in the top bit of this byte.
fn module_number(map: &MemoryMap, first_byte: u8) -> u8 {
    if map.record_format == RecordFormat::Contatto { first_byte & 0x7F } else { first_byte }
}

/// Whose value was logged. The spare top bits of the hour and the seconds hold a part of the answer.
fn logged_source(map: &MemoryMap, first_byte: u8, hour: u8, seconds: u8) -> Address {
    let extra = u32::from(seconds >> 6);
    if hour & 0x80 == 0 {
        Address::new(Area::AnalogInput, module_number(map, first_byte).into()).on_channel(extra + 1)
    } else {
        Address::new(Area::Register, extra << 8 | u32::from(first_byte))
    }
}

/// What the first two bytes of a modern event say: the point, unless it is a fault, and what happened.
fn modern_event(map: &MemoryMap, first_byte: u8, status: u8) -> (Option<Address>, Message) {
    let is_contatto = map.record_format == RecordFormat::Contatto;
    let module = module_number(map, first_byte);
    let is_on = status & 0x80 != 0;
    let is_fault = status & 0x40 != 0;
    let is_virtual = if is_contatto { first_byte & 0x80 != 0 } else { status & 0x20 != 0 };
    let position = status & 0xF;
    if is_fault {
        let part = match module {
            0 => message!("the bus"),
            _ if is_contatto => message!("module {}", module),
            _ if status & 0x10 != 0 => message!("module {}", format!("O{module}")),
            _ => message!("module {}", format!("I{module}")),
        };
        (None, if is_on { message!("{} failed", part) } else { message!("{} is well again", part) })
    } else if is_virtual {
        (Some(virtual_point(map, module, position)), on_or_off(is_on))
    } else {
        let channel = if is_contatto { status >> 4 & 3 } else { 0 };
        let input = Address::new(Area::Input, module.into()).on_channel(u32::from(channel) + 1);
        (Some(input.at_point(u32::from(position) + 1)), on_or_off(is_on))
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
        if let Some(ring) = layout.ring.filter(|_| length > 0) {
            oldest = 2 * u32::from(self.read(ring.first).await?);
            if !extent.contains(&oldest) || !(oldest - extent.start).is_multiple_of(layout.record_bytes) {
                return Err(LinkError::Cannot("the list points at a word where no record begins".to_owned()));
            }
        }
        let mut bytes = self.read_bytes(oldest..extent.end.min(oldest + length)).await?;
        bytes.extend(self.read_bytes(extent.start..extent.start + length - bytes.len() as u32).await?);
        Ok(bytes)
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
