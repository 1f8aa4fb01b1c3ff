//! Logic, latches, toggles and thresholds.

use morsetto_model::Place;
use morsetto_model::program::{
    Comparison, Formula, Logic, Relation, Step, Term, Toggle, ToggleAction, Value,
};

use super::{Wave, calendar};
use crate::clock::LocalTime;
use crate::ram::Ram;
use crate::waves::Cause;

#[derive(Clone)]
pub struct LogicState {
    /// For each comparison, whether it is on; for `!=`, whether its `==` is.
    comparisons: Box<[bool]>,
    follows_calendar: bool,
    last_result: bool,
}

impl LogicState {
    pub fn new(formula: &Formula) -> Self {
        let comparisons =
            formula.terms().filter(|term| matches!(term, Term::Compare(_))).map(|_| false).collect();
        Self { comparisons, follows_calendar: formula.follows_calendar(), last_result: false }
    }

    /// Gives each comparison the benefit of its hysteresis.
    pub fn assume_on(&mut self) {
        self.comparisons.fill(true);
    }
}

fn compare(comparison: &Comparison, read: impl Fn(Value) -> u16, is_on: &mut bool) -> bool {
    let [value, threshold, hysteresis] =
        [Value::Stored(comparison.source), comparison.threshold, comparison.hysteresis]
            .map(|value| i32::from(read(value)));
    // Once it is on, the threshold gives way by the hysteresis.
    let slack = if *is_on { hysteresis } else { 0 };
    *is_on = match comparison.relation {
        Relation::Less => value < threshold + slack,
        Relation::LessOrEqual => value <= threshold + slack,
        Relation::Greater => value > threshold - slack,
        Relation::GreaterOrEqual => value >= threshold - slack,
        Relation::Equal | Relation::NotEqual => (value - threshold).abs() <= slack,
    };
    *is_on != (comparison.relation == Relation::NotEqual)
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
        Term::Clock(range) => calendar::clock(range, value, time).0,
        Term::Date(range) => calendar::date(range, value, time).0,
        Term::Set(_) | Term::Reset(_) => false,
    })
}

/// A formula's present result, and the terms that decide it, each with its value.
pub fn deciding_terms(
    logic: &Logic,
    state: &LogicState,
    ram: &Ram,
    time: LocalTime,
) -> (bool, Vec<(Term, bool)>) {
    let (mut stack, mut memories): (Vec<(bool, Vec<_>)>, _) = (Vec::new(), state.comparisons.iter().copied());
    for &step in &logic.formula.0 {
        let mut pop = || stack.pop().unwrap_or_default();
        let next = match step {
            Step::Term(term) => {
                let value = match &term {
                    Term::Set(command) => ram.is_active(*command, false) || ram.bit(logic.output),
                    Term::Reset(command) => !ram.is_active(*command, false),
                    Term::Compare(comparison) => compare(
                        comparison,
                        |value| ram.value(value),
                        &mut memories.next().unwrap_or_default(),
                    ),
                    _ => holds(&Formula(vec![step]), |place| ram.get(place), time),
                };
                (value, vec![(term, value)])
            }
            Step::Not => {
                let (value, terms) = pop();
                (!value, terms)
            }
            _ => {
                let (right, left) = (pop(), pop());
                let value = if step == Step::And {
                    left.0 & right.0
                } else if step == Step::Or {
                    left.0 | right.0
                } else {
                    left.0 ^ right.0
                };
                (
                    value,
                    [left, right]
                        .into_iter()
                        .filter(|side| step == Step::Xor || side.0 == value)
                        .flat_map(|(_, terms)| terms)
                        .collect(),
                )
            }
        };
        stack.push(next);
    }
    stack.pop().unwrap_or_default()
}

impl Wave<'_> {
    pub(super) fn logic(&mut self, logic: &Logic, state: &mut LogicState) {
        let (ram, has_edges) = (self.ram, self.has_edges);
        let time = state.follows_calendar.then(|| self.local_time());
        let mut comparisons = state.comparisons.iter_mut();
        let mut minutes_to_wait = u32::MAX;
        let mut until_next = |(is_on, minutes): (bool, u32)| {
            minutes_to_wait = minutes_to_wait.min(minutes);
            is_on
        };
        let mut has_priority_set = None;
        let is_priority_set = |term: &Term| {
            let Term::Set(set) = *term else { return false };
            set.has_priority && ram.is_active(set, has_edges)
        };
        let result = logic.formula.evaluate(&mut self.effects.stack, |term| match *term {
            Term::Contact(contact) => ram.is_closed(contact),
            Term::Set(set) => ram.bit(logic.output) || ram.is_active(set, has_edges),
            Term::Reset(reset) => {
                !ram.is_active(reset, has_edges)
                    || !reset.has_priority
                        && *has_priority_set.get_or_insert_with(|| logic.formula.terms().any(is_priority_set))
            }
            Term::Compare(ref each) => {
                compare(each, |value| ram.value(value), comparisons.next().unwrap_or(&mut false))
            }
            Term::Clock(ref range) => {
                time.is_some_and(|time| until_next(calendar::clock(range, |value| ram.value(value), time)))
            }
            Term::Date(ref range) => {
                time.is_some_and(|time| until_next(calendar::date(range, |value| ram.value(value), time)))
            }
        });
        if state.follows_calendar {
            self.wake_after_minutes(minutes_to_wait);
        }
        // Time alone must not undo an outside write while the result stays the same.
        if !state.follows_calendar || self.cause != Cause::DUE || result != state.last_result {
            self.drive(logic.output, result);
        }
        state.last_result = result;
        for &(contact, channel) in &logic.clears {
            if self.has_closed(contact) {
                self.effects.cleared.push(channel);
            }
        }
    }

    pub(super) fn toggle(&mut self, toggle: &Toggle) {
        let active = toggle.inputs.iter().filter(|(_, command)| self.is_active(*command));
        match active.map(|&(action, command)| (command.has_priority, action)).max() {
            Some((_, ToggleAction::Flip)) => self.drive(toggle.output, !self.ram.bit(toggle.output)),
            Some((_, action)) => self.drive(toggle.output, action == ToggleAction::Set),
            None => {}
        }
    }
}
