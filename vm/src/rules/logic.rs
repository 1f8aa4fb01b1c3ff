//! Logic, latches, toggles and thresholds.

use std::cell::LazyCell;

use morsetto_model::Place;
use morsetto_model::program::{
    Comparison, Formula, Logic, Relation, Step, Term, Toggle, ToggleAction, Value,
};

use super::Wave;
use super::calendar::{self, Reading};
use crate::clock::LocalTime;
use crate::queue::Cause;
use crate::ram::Ram;

#[derive(Clone)]
pub struct LogicState {
    /// For each comparison, whether it is on; for `!=`, whether its `==` is.
    comparisons: Box<[bool]>,
    follows_calendar: bool,
    last_result: bool,
}

impl LogicState {
    pub fn new(formula: &Formula) -> Self {
        let count = formula.terms().filter(|term| matches!(term, Term::Compare(_))).count();
        let comparisons = vec![false; count].into();
        Self { comparisons, follows_calendar: formula.follows_calendar(), last_result: false }
    }

    /// As if each comparison had been on, so that one inside its hysteresis stays on.
    pub fn assume_on(&mut self) {
        self.comparisons.fill(true);
    }
}

/// `is_on` is the comparison's memory, which is brought up to date.
fn compare(comparison: &Comparison, read: impl Fn(Value) -> u16, is_on: &mut bool) -> bool {
    let value = i32::from(read(Value::Stored(comparison.source)));
    let threshold = i32::from(read(comparison.threshold));
    let hysteresis = i32::from(read(comparison.hysteresis));
    // Once it is on, the threshold gives way by the hysteresis.
    let slack = if *is_on { hysteresis } else { 0 };
    *is_on = match comparison.relation {
        Relation::Less => value < threshold + slack,
        Relation::LessOrEqual => value <= threshold + slack,
        Relation::Greater => value > threshold - slack,
        Relation::GreaterOrEqual => value >= threshold - slack,
        Relation::Equal | Relation::NotEqual => (value - threshold).abs() <= slack,
    };
    if comparison.relation == Relation::NotEqual { !*is_on } else { *is_on }
}

/// Evaluates a formula that has no output and no memory.
pub fn holds(formula: &Formula, read: impl Fn(Place) -> u16, time: LocalTime) -> bool {
    let value = |value| match value {
        Value::Constant(number) => number,
        Value::Stored(place) => read(place),
    };
    formula.evaluate(&mut Vec::new(), |term| match term {
        Term::Contact(contact) => (read(contact.bit.into()) == 1) != contact.inverted,
        Term::Compare(comparison) => compare(comparison, value, &mut false),
        Term::Clock(range) => calendar::clock(range, value, time).is_on,
        Term::Date(range) => calendar::date(range, value, time).is_on,
        Term::Set(_) | Term::Reset(_) => false,
    })
}

/// The value of a formula or of a part of it, and the terms that decide it, each with its own value.
#[derive(Default)]
pub struct Explained {
    pub value: bool,
    pub terms: Vec<(Term, bool)>,
}

/// A formula's present result, and why it is so.
pub fn explain(logic: &Logic, state: &LogicState, ram: &Ram, time: LocalTime) -> Explained {
    let mut memories = state.comparisons.iter().copied();
    let mut stack: Vec<Explained> = Vec::new();
    for &step in &logic.formula.0 {
        let next = match step {
            Step::Term(term) => {
                let read = |value| ram.value(value);
                let value = match term {
                    Term::Contact(contact) => ram.is_closed(contact),
                    Term::Set(set) => ram.is_active(set, false) || ram.bit(logic.output),
                    Term::Reset(reset) => !ram.is_active(reset, false),
                    Term::Compare(each) => compare(&each, read, &mut memories.next().unwrap_or_default()),
                    Term::Clock(range) => calendar::clock(&range, read, time).is_on,
                    Term::Date(range) => calendar::date(&range, read, time).is_on,
                };
                Explained { value, terms: vec![(term, value)] }
            }
            Step::Not => {
                let operand = stack.pop().unwrap_or_default();
                Explained { value: !operand.value, ..operand }
            }
            Step::And | Step::Or | Step::Xor => {
                let right = stack.pop().unwrap_or_default();
                let left = stack.pop().unwrap_or_default();
                combine(step, left, right)
            }
        };
        stack.push(next);
    }
    stack.pop().unwrap_or_default()
}

/// Both sides decide an XOR. An AND or an OR is decided by the sides that agree with its result.
fn combine(operator: Step, left: Explained, right: Explained) -> Explained {
    let value = match operator {
        Step::And => left.value & right.value,
        Step::Or => left.value | right.value,
        _ => left.value ^ right.value,
    };
    let mut terms = Vec::new();
    for side in [left, right] {
        if operator == Step::Xor || side.value == value {
            terms.extend(side.terms);
        }
    }
    Explained { value, terms }
}

impl Wave<'_> {
    pub(super) fn logic(&mut self, logic: &Logic, state: &mut LogicState) {
        let result = self.evaluate(logic, state);
        // Time alone must not undo an outside write while the result stays the same.
        let is_only_time = state.follows_calendar && self.cause == Cause::DUE;
        if !is_only_time || result != state.last_result {
            self.drive(logic.output, result);
        }
        state.last_result = result;
        for &(contact, channel) in &logic.clears {
            if self.has_closed(contact) {
                self.effects.cleared.push(channel);
            }
        }
    }

    /// A formula with a clock or a date is also put on the agenda, for when that can next change.
    fn evaluate(&mut self, logic: &Logic, state: &mut LogicState) -> bool {
        let ram = self.ram;
        let has_edges = self.has_edges;
        let read = |value| ram.value(value);
        let is_active = |command| ram.is_active(command, has_edges);

        let time = state.follows_calendar.then(|| self.local_time());
        let mut minutes_to_wait = u32::MAX;
        let mut follow = |reading: Reading| {
            minutes_to_wait = minutes_to_wait.min(reading.minutes_left);
            reading.is_on
        };
        // Looked for only when a reset is active, and then only once.
        let has_priority_set = LazyCell::new(|| {
            logic
                .formula
                .terms()
                .any(|term| matches!(*term, Term::Set(set) if set.has_priority && is_active(set)))
        });
        let mut memories = state.comparisons.iter_mut();

        let result = logic.formula.evaluate(&mut self.effects.stack, |term| match term {
            Term::Contact(contact) => ram.is_closed(*contact),
            Term::Set(set) => ram.bit(logic.output) || is_active(*set),
            Term::Reset(reset) => !is_active(*reset) || (!reset.has_priority && *has_priority_set),
            Term::Compare(comparison) => compare(comparison, read, memories.next().unwrap_or(&mut false)),
            Term::Clock(range) => time.is_some_and(|time| follow(calendar::clock(range, read, time))),
            Term::Date(range) => time.is_some_and(|time| follow(calendar::date(range, read, time))),
        });
        if state.follows_calendar {
            self.wake_after_minutes(minutes_to_wait);
        }
        result
    }

    pub(super) fn toggle(&mut self, toggle: &Toggle) {
        let active = toggle.inputs.iter().filter(|(_, command)| self.is_active(*command));
        let strongest = active.max_by_key(|&&(action, command)| (command.has_priority, action));
        let Some((action, _)) = strongest else { return };
        let is_on = match action {
            ToggleAction::Flip => !self.ram.bit(toggle.output),
            ToggleAction::Set => true,
            ToggleAction::Reset => false,
        };
        self.drive(toggle.output, is_on);
    }
}
