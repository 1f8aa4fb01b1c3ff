//! The event list, the value log and the modem's alarm list, as records in RAM.

mod encoding;

use morsetto_model::memory::{MemoryMap, RecordFormat, RecordList, classic};
use morsetto_model::program::Port;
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

/// The lists that a target has.
pub fn record_lists(map: &MemoryMap) -> impl Iterator<Item = RecordList> + use<> {
    [Some(map.events), map.values, map.modem_alarms].into_iter().flatten()
}

/// Slots go round.
fn slot_address(list: RecordList, slot: u32) -> u32 {
    list.records + (slot % list.capacity) * list.record_bytes
}

impl Vm {
    /// Makes each list's pointer a valid one, which in cleared RAM it is not.
    pub(crate) fn point_at_oldest_records(&mut self) {
        for list in record_lists(self.map) {
            self.set_oldest(list, self.oldest(list));
        }
    }

    /// Whether a byte is part of a list's count or pointer, which nobody else can write.
    pub(crate) fn is_kept_by_firmware(&self, address: u32) -> bool {
        let holds_it = |word: Place| word.bytes().contains(&address);
        record_lists(self.map)
            .any(|list| list.ring.is_some_and(|ring| holds_it(list.count) || holds_it(ring.first)))
    }

    /// The slot of a list's oldest record.
    fn oldest(&self, list: RecordList) -> u32 {
        let address = list.ring.map_or(0, |ring| 2 * u32::from(self.ram.get(ring.first)));
        address.saturating_sub(list.records) / list.record_bytes
    }

    fn set_oldest(&mut self, list: RecordList, slot: u32) {
        if let Some(ring) = list.ring {
            self.ram.set(ring.first, (slot_address(list, slot) / 2) as u16);
        }
    }

    /// Acts on a write of `word`, if it is one that deletes a list's oldest records.
    pub(crate) fn delete_records(&mut self, word: Place) {
        for list in record_lists(self.map) {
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

    /// The list that takes a record, and whether it is circular. None if the record is not kept.
    fn list_for(&self, record: Record) -> Option<(RecordList, bool)> {
        match record {
            Record::Fault { .. } if self.map.record_format == RecordFormat::Classic => None,
            Record::Point { .. } | Record::Fault { .. } => {
                Some((self.map.events, self.index.events_are_circular?))
            }
            Record::Value { is_circular, .. } => Some((self.map.values?, is_circular)),
            Record::ModemAlarm { .. } => Some((self.map.modem_alarms?, false)),
        }
    }

    pub(crate) fn record(&mut self, record: Record) {
        let Some((list, is_circular)) = self.list_for(record) else { return };
        let bytes = &encoding::encode(record, self.map, self.clock())[..list.record_bytes as usize];
        if let Record::ModemAlarm { .. } = record {
            self.write_bytes(classic::LAST_MODEM_ALARM, bytes);
        }
        let count = u32::from(self.ram.get(list.count));
        let was_full = count >= list.capacity;
        if was_full && !is_circular {
            return;
        }
        let oldest = self.oldest(list);
        self.write_bytes(slot_address(list, oldest + count), bytes);
        if was_full {
            self.set_oldest(list, oldest + 1);
        } else {
            self.ram.set(list.count, count as u16 + 1);
        }
        // A circular list counts as full only once it has lost a record.
        let shows_full = if is_circular { was_full } else { count + 1 == list.capacity };
        if shows_full && let Some(ring) = list.ring {
            self.set_virtual(ring.full_point, true);
        }
    }

    fn write_bytes(&mut self, start: u32, bytes: &[u8]) {
        for (address, &byte) in (start..).zip(bytes) {
            self.ram.set(Place::Byte(address), byte.into());
        }
    }
}
