//! Reading and writing RAM, with the places where that means more than a byte.

use morsetto_model::Place;
use morsetto_model::memory::{Bank, ClockMap};

use crate::bytes::{assemble, spread};
use crate::queue::Cause;
use crate::rules::State;
use crate::system::Job;
use crate::{MAX_SENT, Sent, Vm};

/// The byte of `to` that has the same number as `address` has in `from`.
fn counterpart(address: u32, from: &Bank, to: &Bank) -> Option<u32> {
    let (number, _) = from.find(address)?;
    Some(to.cell(number, 1).first_byte())
}

/// A timer's word in RAM, and the equation that uses the timer.
struct TimerWord {
    first_byte: u32,
    node: usize,
}

impl Vm {
    /// What a supervisor would read.
    #[inline]
    pub fn read(&self, place: Place) -> u16 {
        if self.index.plain_words.contains(&place.first_byte()) {
            return self.ram.get(place);
        }
        assemble(place, |address| self.read_byte(address))
    }

    /// Works out the bytes that change with time, which RAM may not hold.
    fn read_byte(&self, address: u32) -> u8 {
        if let Some(clock) = self.clock_at(address) {
            return self.clock.byte(clock, address, self.now);
        }
        if let Some(TimerWord { first_byte, node }) = self.timer_at(address)
            && let State::Timer(state) = &self.states[node]
        {
            let [high, low] = state.tenths_left(self.now).to_be_bytes();
            return if address == first_byte { high } else { low };
        }
        let address = self.without_alias(address);
        let stored = self.ram.byte(address);
        let blink = self.map.virtual_point(self.map.system.blink);
        if address != blink.byte() || self.ticking.blink {
            stored
        } else if self.blink_is_on() {
            stored | blink.mask()
        } else {
            stored & !blink.mask()
        }
    }

    fn clock_at(&self, address: u32) -> Option<&'static ClockMap> {
        self.map.clock.as_ref().filter(|clock| clock.extent.contains(&address))
    }

    fn timer_at(&self, address: u32) -> Option<TimerWord> {
        let (number, _) = self.map.timers.find(address)?;
        let node = self.index.timers[number as usize]?;
        Some(TimerWord { first_byte: self.map.timers.cell(number, 1).first_byte(), node })
    }

    /// A classic supervisor writes virtual points in a bank of their own, which stands for the real one.
    fn without_alias(&self, address: u32) -> u32 {
        let Some(aliases) = &self.map.new_virtual_cells else { return address };
        counterpart(address, aliases, &self.map.virtual_cells).unwrap_or(address)
    }

    /// Which bits of a byte are output points in manual mode.
    pub(crate) fn manual_points(&self, address: u32) -> u8 {
        let Some(modes) = &self.map.manual_outputs else { return 0 };
        counterpart(address, &self.map.outputs, modes).map_or(0, |mode| self.ram.byte(mode))
    }

    pub(crate) fn store_from_outside(&mut self, place: Place, value: u16) {
        if self.is_input(place) {
            self.set_input(place, value);
            self.move_device_of(place);
        } else {
            self.store(place, value);
        }
    }

    pub(crate) fn is_input(&self, place: Place) -> bool {
        self.index.input_extents.iter().any(|extent| place.touches(extent))
    }

    /// A write by an equation, a script or a supervisor. It counts even if it changes nothing.
    pub(crate) fn store(&mut self, place: Place, value: u16) {
        if self.index.plain_words.contains(&place.first_byte()) {
            self.ram.set(place, value);
            return;
        }
        spread(place, value, |address, mask, bits| self.store_bits(address, mask, bits));
        if let Some((number, channel)) = self.map.outputs.find(place.first_byte()) {
            self.send(place, self.map.outputs.cell(number, channel));
        }
    }

    /// An output's cell goes to its module. Its lights obey, and it is noted if that is being recorded.
    pub(crate) fn send(&mut self, place: Place, cell: Place) {
        if !self.reaches_module(cell) {
            return;
        }
        if let Some(&unit) = self.index.light_cells.get(&cell) {
            self.lights.obey(cell, unit, self.ram.get(cell), self.now);
        }
        if let Some(all) = &mut self.sent
            && all.len() < MAX_SENT
        {
            all.push((self.now, Sent { place, cell, cell_value: self.ram.get(cell) }));
        }
    }

    fn store_bits(&mut self, address: u32, mask: u8, bits: u8) {
        let address = self.without_alias(address);
        let old = self.read_byte(address);
        let new = (old & !mask) | bits;
        if let Some(clock) = self.clock_at(address) {
            self.clock.write_byte(clock, address, new);
            return;
        }
        if let Some(resets) = &self.map.counter_module_resets
            && let Some((module, _)) = resets.find(address)
        {
            self.clear_channels(module, new);
            return;
        }
        if self.is_kept_by_firmware(address) {
            return;
        }
        self.ram.set_bits(address, mask, bits);
        if new != old {
            self.flag_changed_counter(address);
        }
        self.return_to_automatic(address, old & !new);
        if self.index.hold_point.is_some_and(|hold| hold.byte() == address && hold.mask() & bits != 0) {
            // Each write starts the hold's time afresh.
            self.schedule(Job::EndHold, None);
        }
        // A write of a word acts when its low byte is written.
        if address % 2 == 1 {
            self.word_written(address - 1);
        }
    }

    /// `channels` has a bit for each channel of the counter module.
    fn clear_channels(&mut self, module: u32, channels: u8) {
        let bank = self.map.counter_modules.as_ref().unwrap_or(&self.map.inputs);
        for (index, cell) in bank.cells(module).enumerate() {
            if channels & (1 << index) != 0 {
                self.clear_counter_module(cell);
            }
        }
    }

    fn flag_changed_counter(&mut self, address: u32) {
        if let Some(flags) = self.map.changed_counters
            && let Some((number, _)) = self.map.counters.find(address)
        {
            self.set_table_bit(flags, number, true);
        }
    }

    /// If the byte holds manual modes, the points whose bits were cleared follow their equations again.
    fn return_to_automatic(&mut self, address: u32, cleared: u8) {
        if cleared != 0
            && let Some(modes) = &self.map.manual_outputs
            && let Some(output) = counterpart(address, modes, &self.map.outputs)
        {
            self.wake_writers(&|place| place.first_byte() == output && place.mask() & cleared != 0);
        }
    }

    fn word_written(&mut self, address: u32) {
        let word = Place::Word(address);
        if let Some(TimerWord { node, .. }) = self.timer_at(address)
            && let State::Timer(state) = &mut self.states[node]
        {
            state.set_tenths_left(self.ram.get(word), self.now);
            self.queue.wake(node, Cause::DUE);
        }
        self.delete_records(word);
        if self.map.has_scheduler {
            self.scheduler_written((address / 2) as u16);
        }
    }
}
