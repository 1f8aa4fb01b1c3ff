//! Reading and writing RAM, with the places where that means more than a byte.

use morsetto_model::Place;
use morsetto_model::memory::{Bank, scheduler};
use morsetto_model::program::Role;

use crate::ram::{assemble, spread};
use crate::rules::{Output, State};
use crate::system::Job;
use crate::waves::Cause;
use crate::{MAX_SENT, Sent, Vm};

/// The byte of `to` that has the same number as `address` has in `from`.
fn counterpart(address: u32, from: Option<&Bank>, to: Option<&Bank>) -> Option<u32> {
    let (number, _) = from?.find(address)?;
    Some(to?.cell(number, 1).first_byte())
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

    fn read_byte(&self, address: u32) -> u8 {
        let map = self.map;
        if let Some(clock) = map.clock.as_ref().filter(|clock| clock.extent.contains(&address)) {
            return self.clock.byte(clock, address, self.now);
        }
        if let Some((number, state)) = self.timer_at(address) {
            let low_half = address - map.timers.cell(number, 1).first_byte();
            return state.tenths_left(self.now).to_be_bytes()[low_half as usize];
        }
        let address =
            counterpart(address, map.new_virtual_cells.as_ref(), Some(&map.virtual_cells)).unwrap_or(address);
        let (stored, blink) = (self.ram.byte(address), map.virtual_point(map.system.blink));
        match address == blink.byte() && !self.ticking.blink {
            true if self.blink_is_on() => stored | blink.mask(),
            true => stored & !blink.mask(),
            false => stored,
        }
    }

    fn timer_at(&self, address: u32) -> Option<(u32, &crate::rules::timer::TimerState)> {
        let timers = &self.map.timers;
        let (number, _) = timers.extent().contains(&address).then(|| timers.find(address))??;
        match &self.states[self.index.timers[number as usize]?] {
            State::Timer(state) => Some((number, state)),
            _ => None,
        }
    }

    /// Writes what the last wave produced.
    #[inline]
    pub(crate) fn commit(&mut self) {
        // Whole values first, so that a point in the same word wins whatever the order of the lines.
        for (word, count) in self.effects.counts.drain(..) {
            self.ram.set(Place::Word(word.into()), count);
        }
        if self.effects.has_others() || self.sent.is_some() || self.map.manual_outputs.is_some() {
            return self.commit_with_care();
        }
        for (bit, is_on) in self.effects.bits.drain(..) {
            self.ram.set_bit(bit, is_on);
        }
    }

    fn commit_with_care(&mut self) {
        let mut effects = std::mem::take(&mut self.effects);
        effects.cells.drain(..).for_each(|output| self.store_result(output));
        let is_plain = self.sent.is_none() && self.map.manual_outputs.is_none();
        for (bit, is_on) in effects.bits.drain(..) {
            match is_plain {
                true => self.ram.set_bit(bit, is_on),
                false => {
                    self.store_result(Output { place: bit.into(), value: is_on.into(), is_command: false })
                }
            }
        }
        effects.cleared.drain(..).for_each(|channel| self.clear_counter_module(channel));
        effects.records.drain(..).for_each(|record| self.record(record));
        effects.events.drain(..).for_each(|event| self.note(event));
        self.effects = effects;
    }

    /// An equation's result does not reach outputs that are in manual mode.
    fn store_result(&mut self, Output { place, mut value, is_command }: Output) {
        if let Some(mode) = counterpart(
            place.first_byte(),
            self.map.manual_outputs.as_ref().map(|_| &self.map.outputs),
            self.map.manual_outputs.as_ref(),
        ) {
            let manual = self.ram.byte(mode);
            if manual & place.mask() == place.mask() {
                return;
            }
            if let Place::Byte(_) = place {
                value = value & !u16::from(manual) | self.ram.get(place) & u16::from(manual);
            }
        }
        if is_command || self.ram.get(place) != value {
            self.store(place, value);
        }
    }

    pub(crate) fn store_from_outside(&mut self, place: Place, value: u16) {
        if self.is_input(place) {
            self.set_input(place, value);
        } else {
            self.store(place, value);
        }
    }

    pub(crate) fn is_input(&self, place: Place) -> bool {
        self.index.input_extents.iter().any(|extent| place.touches(extent))
    }

    /// A write by an equation, a script or a supervisor. It counts even if it changes nothing.
    pub(crate) fn store(&mut self, place: Place, value: u16) {
        let map = self.map;
        if self.index.plain_words.contains(&place.first_byte()) {
            return self.ram.set(place, value);
        }
        for (address, mask, bits) in spread(place, value) {
            self.store_bits(address, mask, bits);
        }
        if let Some((number, channel)) = map.outputs.find(place.first_byte()) {
            self.send(place, map.outputs.cell(number, channel));
        }
    }

    pub(crate) fn send(&mut self, place: Place, cell: Place) {
        if self.sent.as_ref().is_some_and(|all| all.len() < MAX_SENT) && self.reaches_module(cell) {
            let sent = Sent { place, cell, cell_value: self.ram.get(cell) };
            self.sent.iter_mut().for_each(|all| all.push((self.now, sent)));
        }
    }

    fn store_bits(&mut self, address: u32, mask: u8, bits: u8) {
        let map = self.map;
        let address =
            counterpart(address, map.new_virtual_cells.as_ref(), Some(&map.virtual_cells)).unwrap_or(address);
        let old = self.read_byte(address);
        let new = old & !mask | bits;
        if let Some(clock) = map.clock.as_ref().filter(|clock| clock.extent.contains(&address)) {
            return self.clock.write_byte(clock, address, new);
        }
        if let Some((number, _)) = map.counter_module_resets.as_ref().and_then(|bank| bank.find(address)) {
            let channels = map.counter_modules.as_ref().unwrap_or(&map.inputs).cells(number);
            return channels
                .enumerate()
                .filter(|(index, _)| new >> index & 1 == 1)
                .for_each(|(_, cell)| self.clear_counter_module(cell));
        }
        if self.is_kept_by_firmware(address) {
            return;
        }
        self.ram.set_bits(address, mask, bits);
        if let Some((flags, (number, _))) =
            map.changed_counters.zip(map.counters.find(address)).filter(|_| new != old)
        {
            self.ram.set_bits(flags + number / 8, 1 << (number % 8), 0xFF);
        }
        if let Some(output) = counterpart(address, map.manual_outputs.as_ref(), Some(&map.outputs)) {
            self.return_to_automatic(output, old & !new);
        }
        if map
            .system
            .suspend
            .map(|point| map.virtual_point(point))
            .is_some_and(|hold| hold.byte() == address && hold.mask() & bits != 0)
        {
            // Each write starts the hold's time afresh.
            self.schedule(Job::EndHold, None);
        }
        // A write of a word acts when its low byte is written.
        if address % 2 == 1 {
            self.word_written(address - 1);
        }
    }

    fn word_written(&mut self, address: u32) {
        let word = Place::Word(address);
        if let Some(node) = self.timer_at(address).and_then(|(number, _)| self.index.timers[number as usize])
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

    fn return_to_automatic(&mut self, output: u32, points: u8) {
        for (node, equation) in self.image.equations.iter().enumerate().filter(|_| points != 0) {
            equation.rule.visit_accesses(self.map, |access| {
                if access.role == Role::Written
                    && access.place.first_byte() == output
                    && access.place.mask() & points != 0
                {
                    self.queue.wake(node, Cause::FORCED);
                }
            });
        }
    }

    /// Keeps the scheduler's window and the day table that it shows the same.
    fn scheduler_written(&mut self, word: u16) {
        use scheduler::*;
        let is_table = (TABLES..TABLES + ZONES * ZONE_WORDS).contains(&word);
        if !is_table && !(WINDOW..=WINDOW_COPY).contains(&word) {
            return;
        }
        let [zone, mut day] = [WINDOW_ZONE, WINDOW_DAY].map(|word| self.ram.get(Place::word_number(word)));
        if !(1..=ZONES).contains(&zone) || !(1..=7).contains(&day) {
            return;
        }
        let mut copy = |from: u16, to: u16, words: u16| {
            (0..words).for_each(|offset| {
                self.ram.set(Place::word_number(to + offset), self.ram.get(Place::word_number(from + offset)))
            });
        };
        match word {
            WINDOW..WINDOW_ZONE => return copy(word, day_table(zone, day) + word - WINDOW, 1),
            WINDOW_COPY => {
                copy(day_table(zone, day), day_table(zone, day % 7 + 1), DAY_WORDS);
                day = day % 7 + 1;
            }
            _ => {}
        }
        copy(day_table(zone, day), WINDOW, DAY_WORDS);
        self.ram.set(Place::word_number(WINDOW_DAY), day);
    }
}
