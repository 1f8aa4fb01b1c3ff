//! The commonest equations, boiled down to a few bytes each.
//!
//! A shortcut does what its rule does when an input has changed. Running one twice in a wave changes
//! nothing, so it needs no place in the queue.

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place};

use super::{State, Wave};
use crate::ram::Point;

/// A truth table of this many inputs fills a `u64`.
const MOST_INPUTS: usize = 6;
/// Each input's own column of such a table.
const COLUMNS: [u64; MOST_INPUTS] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

#[derive(Default)]
pub struct Shortcuts {
    tables: Vec<Table>,
    counts: Vec<Count>,
    delays: Vec<Delay>,
}

/// Where a node's shortcut is, if it has one. Its kind is a flag, because testing flags is quicker than a `match`.
#[derive(Clone, Copy, Default)]
pub struct Shortcut(u32);

const TABLE: u32 = 1;
const COUNT: u32 = 2;
const DELAY: u32 = 4;
const KIND_BITS: u32 = 3;

/// Logic, a latch or a toggle. The first input is the lowest bit of a row's number.
#[derive(Clone, Copy, Default)]
pub struct Table {
    results: u64,
    output: Point,
    inputs: [Point; MOST_INPUTS],
    count: u8,
}

/// A counter with fixed numbers, and one input that steps it up.
#[derive(Clone, Copy)]
pub struct Count {
    output: Point,
    input: Point,
    is_inverted: bool,
    word: u16,
    step: u16,
    rolls_above: u32,
    min: u16,
    max: u16,
    threshold: u16,
    /// Below the threshold, at it, and above it.
    results: [bool; 3],
}

/// A `TIMER` with fixed times, and no halt or zero.
#[derive(Clone, Copy)]
pub struct Delay {
    output: Point,
    trigger: Point,
    is_inverted: bool,
    /// To go off, and to come on.
    tenths: [u16; 2],
}

fn constant(value: Value) -> Option<u16> {
    if let Value::Constant(number) = value { Some(number) } else { None }
}

impl Table {
    fn column(&mut self, point: Point) -> Option<u64> {
        let known = self.inputs[..self.count.into()].iter().position(|&input| input == point);
        let index = known.unwrap_or(self.count.into());
        *self.inputs.get_mut(index)? = point;
        self.count += u8::from(known.is_none());
        Some(COLUMNS[index])
    }

    fn is_closed(&mut self, contact: Contact, point: Point) -> Option<u64> {
        self.column(point).map(|is_on| if contact.inverted { !is_on } else { is_on })
    }

    fn is_active(&mut self, Command { contact, on_level, .. }: Command) -> Option<u64> {
        let point = Point::of(contact.bit);
        let was_closed = if on_level { 0 } else { self.is_closed(contact, point.before())? };
        Some(self.is_closed(contact, point)? & !was_closed)
    }

    fn of_logic(logic: &Logic) -> Option<Self> {
        let mut table = Self { output: Point::of(logic.output), ..Self::default() };
        let mut has_priority_set = 0;
        for term in logic.formula.terms() {
            if let Term::Set(set @ Command { has_priority: true, .. }) = *term {
                has_priority_set |= table.is_active(set)?;
            }
        }
        let mut stack = Vec::<u64>::new();
        for &step in &logic.formula.0 {
            let column = match step {
                Step::Term(Term::Contact(contact)) => table.is_closed(contact, Point::of(contact.bit))?,
                Step::Term(Term::Set(set)) => table.column(table.output)? | table.is_active(set)?,
                Step::Term(Term::Reset(reset)) if reset.has_priority => !table.is_active(reset)?,
                Step::Term(Term::Reset(reset)) => !table.is_active(reset)? | has_priority_set,
                Step::Term(Term::Compare(_) | Term::Clock(_) | Term::Date(_)) => return None,
                Step::Not => !stack.pop()?,
                Step::And => stack.pop()? & stack.pop()?,
                Step::Xor => stack.pop()? ^ stack.pop()?,
                Step::Or => stack.pop()? | stack.pop()?,
            };
            stack.push(column);
        }
        logic.clears.is_empty().then_some(Self { results: stack.pop()?, ..table })
    }

    fn of_toggle(toggle: &Toggle) -> Option<Self> {
        let mut table = Self { output: Point::of(toggle.output), ..Self::default() };
        let is_on = table.column(table.output)?;
        let mut inputs = toggle.inputs.clone();
        inputs.sort_by_key(|&(action, command)| (command.has_priority, action));
        table.results = is_on;
        for (action, command) in inputs {
            let (is_active, result) = (table.is_active(command)?, [!is_on, !0, 0][action as usize]);
            table.results = table.results & !is_active | result & is_active;
        }
        Some(table)
    }
}

impl Count {
    fn of(counter: &Counter, map: &MemoryMap) -> Option<Self> {
        let ([(CounterAction::Step(step), Command { contact, on_level: false, .. })], [], Place::Word(word)) =
            (&counter.inputs[..], &counter.copies[..], counter.count)
        else {
            return None;
        };
        Some(Self {
            output: Point::of(counter.output),
            input: Point::of(contact.bit),
            is_inverted: contact.inverted,
            word: word.try_into().ok().filter(|_| map.plain_words().contains(&word))?,
            step: constant(*step).filter(|&step| step as i16 > 0)?,
            rolls_above: match counter.rollover {
                Some(Rollover::Above(highest)) => constant(highest)?.into(),
                Some(Rollover::At(_)) => return None,
                None => u32::MAX,
            },
            min: constant(counter.min)?,
            max: constant(counter.max)?,
            results: [0, 1, 2].map(|count| counter.relation.holds(count, 1)),
            threshold: constant(counter.threshold)?,
        })
    }
}

impl Delay {
    fn of(timer: &Timer) -> Option<Self> {
        (timer.kind == TimerKind::Delay && timer.halts.is_empty() && timer.zeroes.is_empty()).then_some(
            Self {
                output: Point::of(timer.output),
                trigger: Point::of(timer.trigger.bit),
                is_inverted: timer.trigger.inverted,
                tenths: [constant(timer.off_delay)?, constant(timer.on_delay)?],
            },
        )
    }
}

impl Shortcuts {
    pub fn add(&mut self, rule: &Rule, map: &MemoryMap) -> Shortcut {
        fn keep<T>(all: &mut Vec<T>, new: Option<T>, kind: u32) -> Shortcut {
            let shortcut = Shortcut(if new.is_some() { (all.len() as u32) << KIND_BITS | kind } else { 0 });
            all.extend(new);
            shortcut
        }
        match rule {
            Rule::Logic(logic) => keep(&mut self.tables, Table::of_logic(logic), TABLE),
            Rule::Toggle(toggle) => keep(&mut self.tables, Table::of_toggle(toggle), TABLE),
            Rule::Counter(counter) => keep(&mut self.counts, Count::of(counter, map), COUNT),
            Rule::Timer(timer) => keep(&mut self.delays, Delay::of(timer), DELAY),
            Rule::Arithmetic(_)
            | Rule::Codes(_)
            | Rule::Dali(_)
            | Rule::Schedule(_)
            | Rule::Sun(_)
            | Rule::Events(_)
            | Rule::Values(_)
            | Rule::Alarms(_)
            | Rule::Modem(_) => Shortcut::default(),
        }
    }
}

impl Wave<'_> {
    /// Gives false if the equation's full rule must run instead.
    #[inline(always)]
    pub fn take_shortcut(
        &mut self,
        all: &Shortcuts,
        Shortcut(own): Shortcut,
        node: usize,
        states: &mut [State],
    ) -> bool {
        let (ram, index) = (self.ram, (own >> KIND_BITS) as usize);
        let (output, result) = if own & COUNT != 0 {
            let counter = &all.counts[index];
            let mut count = ram.get(Place::Word(counter.word.into()));
            if ram.is_on(counter.input) != counter.is_inverted
                && ram.is_on(counter.input.before()) == counter.is_inverted
            {
                let next = u32::from(count) + u32::from(counter.step);
                let next = if next > counter.rolls_above { 0 } else { next };
                count = next.max(counter.min.into()).min(counter.max.into()) as u16;
                self.effects.counts.push((counter.word, count));
            }
            let order = u8::from(count >= counter.threshold) + u8::from(count > counter.threshold);
            (counter.output, counter.results[usize::from(order)])
        } else if own & TABLE != 0 {
            let table = &all.tables[index];
            let inputs = table.inputs.iter().take(table.count.into()).enumerate();
            let row = inputs.fold(0, |row, (index, &input)| row | u32::from(ram.is_on(input)) << index);
            (table.output, table.results >> row & 1 == 1)
        } else if own & DELAY != 0
            && let State::Timer(state) = &mut states[node]
        {
            let delay = &all.delays[index];
            let is_triggered = ram.is_on(delay.trigger) != delay.is_inverted;
            let tenths = delay.tenths[usize::from(is_triggered)];
            let Some(is_on) = state.delay(is_triggered, tenths, self.now, |end| self.agenda.set(node, end))
            else {
                return false;
            };
            (delay.output, is_on)
        } else {
            return false;
        };
        if ram.is_on(output) != result {
            self.effects.bits.push((Bit::from(output), result));
        }
        true
    }
}
