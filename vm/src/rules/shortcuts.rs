//! The commonest equations, boiled down to a few bytes each.
//!
//! A shortcut does what its rule does when an input has changed. Running one twice in a wave changes
//! nothing, so it needs no place in the queue.

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Counter, CounterAction, Rollover, Rule, Timer, TimerKind, Value};

use super::State;
use super::truth_table::TruthTable;
use crate::agenda::Agenda;
use crate::effects::Effects;
use crate::ram::{Point, RamView};

/// The last number lies far from the others, so that a `match` becomes a few comparisons and not a jump
/// table, which is slower here.
#[derive(Clone, Copy, Default)]
#[repr(u8)]
pub enum Shortcut {
    Table(TruthTable),
    Count(UpCounter),
    Delay(Delay),
    /// The full rule must run.
    #[default]
    None = u8::MAX / 2,
}

/// A counter with fixed numbers, and one input that steps it up.
#[derive(Clone, Copy)]
pub struct UpCounter {
    output: Point,
    input: Point,
    is_inverted: bool,
    /// Where the count is.
    address: u16,
    step: u16,
    rolls_above: u32,
    min: u16,
    max: u16,
    threshold: u16,
    /// The output below the threshold, at it, and above it.
    results: [bool; 3],
}

/// A `TIMER` with fixed times, and no halt or zero.
#[derive(Clone, Copy)]
pub struct Delay {
    output: Point,
    trigger: Point,
    is_inverted: bool,
    on_tenths: u16,
    off_tenths: u16,
}

fn constant(value: Value) -> Option<u16> {
    match value {
        Value::Constant(number) => Some(number),
        Value::Stored(_) => None,
    }
}

impl Shortcut {
    pub fn of(rule: &Rule, map: &MemoryMap) -> Self {
        let shortcut = match rule {
            Rule::Logic(logic) => TruthTable::of_logic(logic).map(Self::Table),
            Rule::Toggle(toggle) => TruthTable::of_toggle(toggle).map(Self::Table),
            Rule::Counter(counter) => UpCounter::of(counter, map).map(Self::Count),
            Rule::Timer(timer) => Delay::of(timer).map(Self::Delay),
            Rule::Arithmetic(_)
            | Rule::Codes(_)
            | Rule::Dali(_)
            | Rule::Schedule(_)
            | Rule::Sun(_)
            | Rule::Events(_)
            | Rule::Values(_)
            | Rule::Alarms(_)
            | Rule::Modem(_) => None,
        };
        shortcut.unwrap_or(Self::None)
    }
}

impl UpCounter {
    fn of(counter: &Counter, map: &MemoryMap) -> Option<Self> {
        let [(CounterAction::Step(step), command)] = counter.inputs[..] else { return None };
        let Place::Word(address) = counter.count else { return None };
        if command.on_level || !counter.copies.is_empty() || !map.plain_words().contains(&address) {
            return None;
        }
        Some(Self {
            output: Point::of(counter.output)?,
            input: Point::of(command.contact.bit)?,
            is_inverted: command.contact.inverted,
            address: address.try_into().ok()?,
            step: constant(step).filter(|&step| step as i16 > 0)?,
            rolls_above: match counter.rollover {
                Some(Rollover::Above(highest)) => constant(highest)?.into(),
                Some(Rollover::At(_)) => return None,
                None => u32::MAX,
            },
            min: constant(counter.min)?,
            max: constant(counter.max)?,
            threshold: constant(counter.threshold)?,
            results: [0, 1, 2].map(|count| counter.relation.holds(count, 1)),
        })
    }

    #[inline(always)]
    fn input_has_closed(&self, ram: RamView) -> bool {
        ram.is_on(self.input) != self.is_inverted && ram.is_on(self.input.before()) == self.is_inverted
    }

    #[inline(always)]
    fn stepped(&self, count: u16) -> u16 {
        let next = u32::from(count) + u32::from(self.step);
        let next = if next > self.rolls_above { 0 } else { next };
        next.max(self.min.into()).min(self.max.into()) as u16
    }

    #[inline(always)]
    fn result(&self, count: u16) -> bool {
        self.results[usize::from(count >= self.threshold) + usize::from(count > self.threshold)]
    }
}

impl Delay {
    fn of(timer: &Timer) -> Option<Self> {
        if timer.kind != TimerKind::Delay || !timer.halts.is_empty() || !timer.zeroes.is_empty() {
            return None;
        }
        Some(Self {
            output: Point::of(timer.output)?,
            trigger: Point::of(timer.trigger.bit)?,
            is_inverted: timer.trigger.inverted,
            on_tenths: constant(timer.on_delay)?,
            off_tenths: constant(timer.off_delay)?,
        })
    }
}

/// As much of a wave as the shortcuts need.
pub struct ShortcutWave<'a> {
    pub ram: RamView<'a>,
    pub now: u64,
    pub states: &'a mut [State],
    pub agenda: &'a mut Agenda,
    pub effects: &'a mut Effects,
}

impl ShortcutWave<'_> {
    /// Gives false if the equation's full rule must run instead.
    #[inline(always)]
    pub fn take(&mut self, shortcut: &Shortcut, node: usize) -> bool {
        match shortcut {
            Shortcut::None => return false,
            Shortcut::Table(table) => self.drive(table.output, table.result(self.ram)),
            Shortcut::Count(counter) => self.count(counter),
            Shortcut::Delay(delay) => return self.delay(delay, node),
        }
        true
    }

    #[inline(always)]
    fn count(&mut self, counter: &UpCounter) {
        let mut count = self.ram.word(counter.address);
        if counter.input_has_closed(self.ram) {
            count = counter.stepped(count);
            self.effects.counts.push((counter.address, count));
        }
        self.drive(counter.output, counter.result(count));
    }

    #[inline(always)]
    fn delay(&mut self, delay: &Delay, node: usize) -> bool {
        let State::Timer(state) = &mut self.states[node] else { return false };
        let is_triggered = self.ram.is_on(delay.trigger) != delay.is_inverted;
        let tenths = if is_triggered { delay.on_tenths } else { delay.off_tenths };
        let wake_at = |due| self.agenda.set(node, due);
        let Some(is_on) = state.delay(is_triggered, tenths, self.now, wake_at) else { return false };
        self.drive(delay.output, is_on);
        true
    }

    #[inline(always)]
    fn drive(&mut self, output: Point, is_on: bool) {
        if self.ram.is_on(output) != is_on {
            self.effects.bits.push((output.bit(), is_on));
        }
    }
}
