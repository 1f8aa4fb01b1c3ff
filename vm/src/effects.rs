//! What a wave's equations produce, and how it is applied when all of them have run.

use morsetto_model::{Bit, Place};

use crate::records::Record;
use crate::{Event, Vm};

/// An equation's result for a place.
#[derive(Clone, Copy)]
pub struct Output {
    pub place: Place,
    pub value: u16,
    /// A command goes to its module even if the value is the same as before.
    pub is_command: bool,
}

#[derive(Clone, Default)]
pub struct Effects {
    /// Points, each with its new state.
    pub bits: Vec<(Bit, bool)>,
    pub cells: Vec<Output>,
    /// The address and the new value of words whose writing does nothing else.
    pub counts: Vec<(u16, u16)>,
    /// Channels of counter modules to clear.
    pub cleared: Vec<Place>,
    pub records: Vec<Record>,
    pub events: Vec<Event>,
    /// Scratch space for formulas, kept so that evaluating one allocates nothing.
    pub stack: Vec<bool>,
}

impl Effects {
    #[inline]
    fn has_only_bits_and_counts(&self) -> bool {
        self.cells.is_empty() && self.cleared.is_empty() && self.records.is_empty() && self.events.is_empty()
    }
}

impl Vm {
    /// Writes what the last wave produced.
    #[inline]
    pub(crate) fn commit(&mut self) {
        // Whole values first, so that a point in the same word wins whatever the order of the lines.
        for &(address, count) in &self.effects.counts {
            self.ram.set(Place::Word(address.into()), count);
        }
        self.effects.counts.clear();
        if self.effects.has_only_bits_and_counts() && self.points_go_straight_to_ram() {
            for &(bit, is_on) in &self.effects.bits {
                self.ram.set_bit(bit, is_on);
            }
            self.effects.bits.clear();
        } else {
            self.commit_all_kinds();
        }
    }

    /// Not while what is sent is recorded, nor on a target whose outputs can be in manual mode.
    #[inline]
    fn points_go_straight_to_ram(&self) -> bool {
        self.sent.is_none() && self.map.manual_outputs.is_none()
    }

    fn commit_all_kinds(&mut self) {
        // It is put back afterwards, so that its lists keep their room.
        let mut effects = std::mem::take(&mut self.effects);
        for output in effects.cells.drain(..) {
            self.store_result(output);
        }
        for (bit, is_on) in effects.bits.drain(..) {
            if self.points_go_straight_to_ram() {
                self.ram.set_bit(bit, is_on);
            } else {
                self.store_result(Output { place: bit.into(), value: is_on.into(), is_command: false });
            }
        }
        for channel in effects.cleared.drain(..) {
            self.clear_counter_module(channel);
        }
        for record in effects.records.drain(..) {
            self.record(record);
        }
        for event in effects.events.drain(..) {
            self.note(event);
        }
        self.effects = effects;
    }

    /// An equation's result does not reach outputs that are in manual mode.
    fn store_result(&mut self, Output { place, mut value, is_command }: Output) {
        let manual = self.manual_points(place.first_byte());
        if manual & place.mask() == place.mask() {
            return;
        }
        if let Place::Byte(_) = place {
            let kept = u16::from(manual);
            value = (value & !kept) | (self.ram.get(place) & kept);
        }
        if is_command || self.ram.get(place) != value {
            self.store(place, value);
        }
    }
}
