//! The event list, the value log and the modem's alarm list, as records in RAM.

use morsetto_model::memory::{RecordFormat, RecordList, classic};
use morsetto_model::program::{Port, PortKind};
use morsetto_model::{Bit, Place};

use crate::Vm;

#[derive(Clone, Copy)]
pub enum Record {
    Point {
        point: Bit,
        is_on: bool,
    },
    /// Of a module, or else of the bus.
    Fault {
        module: Option<Port>,
        is_failed: bool,
    },
    Value {
        source: Place,
        value: u16,
        is_circular: bool,
    },
    ModemAlarm {
        point: Bit,
        is_on: bool,
    },
}

const STATUS: u8 = 0x80;
const SYSTEM: u8 = 0x40;

fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

impl Vm {
    fn lists(&self) -> impl Iterator<Item = RecordList> + use<> {
        [Some(self.map.events), self.map.values, self.map.modem_alarms].into_iter().flatten()
    }

    /// Every place of the lists, all of which outlast a power cut.
    pub(crate) fn list_places(&self) -> impl Iterator<Item = Place> + use<> {
        let map = self.map;
        self.lists().flat_map(move |list| {
            let ring = list
                .ring
                .into_iter()
                .flat_map(|ring| [ring.first, map.virtual_point(ring.full_point).into()]);
            list.extent().map(Place::Byte).chain([list.count]).chain(ring)
        })
    }

    pub(crate) fn point_at_oldest_records(&mut self) {
        for list in self.lists() {
            self.set_oldest(list, self.oldest(list));
        }
    }

    pub(crate) fn is_kept_by_firmware(&self, address: u32) -> bool {
        self.lists().any(|list| {
            list.ring.is_some_and(|ring| {
                [list.count, ring.first].iter().any(|word| word.bytes().contains(&address))
            })
        })
    }

    fn oldest(&self, list: RecordList) -> u32 {
        let address = list.ring.map_or(0, |ring| 2 * u32::from(self.ram.get(ring.first)));
        address.saturating_sub(list.records) / list.record_bytes
    }

    fn set_oldest(&mut self, list: RecordList, slot: u32) {
        if let Some(ring) = list.ring {
            self.ram.set(ring.first, ((list.records + slot % list.capacity * list.record_bytes) / 2) as u16);
        }
    }

    /// Acts on a write of `word`, if it is one that deletes a list's oldest records.
    pub(crate) fn delete_records(&mut self, word: Place) {
        for list in self.lists() {
            let Some(ring) = list.ring.filter(|ring| ring.delete == word) else { continue };
            let count = self.ram.get(list.count);
            let deleted = self.ram.get(word).min(count);
            self.ram.set(word, 0);
            self.ram.set(list.count, count - deleted);
            self.set_oldest(list, self.oldest(list) + u32::from(deleted));
            if deleted > 0 {
                self.set_virtual(ring.full_point, false);
            }
        }
    }

    pub(crate) fn record(&mut self, record: Record) {
        let (list, is_circular) = match record {
            Record::Fault { .. } if self.map.record_format == RecordFormat::Classic => return,
            Record::Point { .. } | Record::Fault { .. } => {
                (Some(self.map.events), self.index.events_are_circular)
            }
            Record::Value { is_circular, .. } => (self.map.values, Some(is_circular)),
            Record::ModemAlarm { .. } => (self.map.modem_alarms, Some(false)),
        };
        let Some((list, is_circular)) = list.zip(is_circular) else { return };
        let bytes = self.encode(record);
        let (count, oldest) = (u32::from(self.ram.get(list.count)), self.oldest(list));
        let was_full = count >= list.capacity;
        let mut write = |start: u32| {
            (start..)
                .zip(&bytes[..list.record_bytes as usize])
                .for_each(|(at, &byte)| self.ram.set_bits(at, 0xFF, byte))
        };
        if let Record::ModemAlarm { .. } = record {
            write(classic::LAST_MODEM_ALARM);
        }
        if was_full && !is_circular {
            return;
        }
        write(list.records + (oldest + count) % list.capacity * list.record_bytes);
        if was_full {
            self.set_oldest(list, oldest + 1);
        } else {
            self.ram.set(list.count, count as u16 + 1);
        }
        if let Some(ring) = list.ring.filter(|_| was_full || !is_circular && count + 1 == list.capacity) {
            self.set_virtual(ring.full_point, true);
        }
    }

    /// A point's cell number, channel and position (both from 0), and whether it is an internal virtual point.
    fn point_parts(&self, point: Bit) -> (u8, u8, u8, bool) {
        let address = self.map.address_of(point.into());
        let bits = self.map.virtual_cells.bits;
        match self.map.virtual_number(point) {
            Some(number) => (((number - 1) / bits + 1) as u8, 0, ((number - 1) % bits) as u8, true),
            None => (
                address.number as u8,
                address.channel.unwrap_or(1) as u8 - 1,
                address.point.unwrap_or(1) as u8 - 1,
                false,
            ),
        }
    }

    fn encode(&self, record: Record) -> [u8; 8] {
        let time = self.clock();
        let [hour, minute, second, day, month] =
            [time.hour(), time.minute(), time.second(), time.day(), time.month()].map(|part| part as u8);
        let mut bytes = [0, 0, 0, hour, minute, second, day, month];
        let format = self.map.record_format;
        match record {
            Record::Point { point, is_on } | Record::ModemAlarm { point, is_on } => {
                let (cell, channel, position, is_virtual) = self.point_parts(point);
                let head: &[u8] = match format {
                    RecordFormat::Contatto => {
                        &[flag(is_virtual, 0x80) | cell, flag(is_on, STATUS) | channel << 4 | position]
                    }
                    RecordFormat::Domino => &[cell, flag(is_on, STATUS) | flag(is_virtual, 0x20) | position],
                    RecordFormat::Classic => &[
                        cell,
                        month << 4 | flag(is_on, 8) | position,
                        day << 3 | hour >> 2,
                        hour << 6 | minute,
                    ],
                };
                bytes[..head.len()].copy_from_slice(head);
            }
            Record::Fault { module, is_failed } => {
                let is_output = format == RecordFormat::Domino
                    && module.is_some_and(|port| port.kind == PortKind::Output);
                bytes[0] = module.map_or(0, |port| port.address);
                bytes[1] = flag(is_failed, STATUS) | SYSTEM | flag(is_output, 0x10);
            }
            Record::Value { source, value, .. } => {
                let address = self.map.address_of(source);
                let [number_high, number_low] = (address.number as u16).to_be_bytes();
                bytes[0] = number_low;
                bytes[1..3].copy_from_slice(&value.to_be_bytes());
                bytes[3] |= flag(!address.area.is_input(), 0x80);
                bytes[5] |= address.channel.map_or(number_high, |channel| channel as u8 - 1) << 6;
            }
        }
        bytes
    }
}
