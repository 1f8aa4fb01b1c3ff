use serde::{Deserialize, Serialize};

use super::{Contact, Relation, Value};
use crate::Place;

/// A Boolean expression in postfix order, so that neither loading nor running it recurses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Formula(pub Vec<Step>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    Term(Term),
    Not,
    And,
    Xor,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Term {
    Contact(Contact),
    /// True while the command is active or the output is already on.
    Set(Command),
    /// True unless the command is active.
    Reset(Command),
    Compare(Comparison),
    Clock(ClockRange),
    Date(DateRange),
}

/// A contact that acts when it closes, or for as long as it is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Command {
    pub contact: Contact,
    pub on_level: bool,
    pub has_priority: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comparison {
    pub source: Place,
    pub relation: Relation,
    pub threshold: Value,
    pub hysteresis: Value,
}

/// On from one time until just before another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClockRange {
    pub from: Moment,
    pub to: Moment,
    /// Whether times count from Monday 0:00 rather than from each midnight.
    pub is_weekly: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    /// Whole days to add, Monday being 0.
    pub day: Option<u8>,
    pub minutes: Value,
}

/// On from one day to another, both included. Days are numbered by [`day_number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DateRange {
    pub from: Value,
    pub to: Value,
    pub is_yearly: bool,
}

/// The controllers' day count, in which every month has 31 days. Yearly dates use year 0.
pub fn day_number(year_of_century: u16, month: u16, day: u16) -> u16 {
    372 * year_of_century + 31 * (month - 1) + day
}

impl Formula {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().filter_map(|step| match step {
            Step::Term(term) => Some(term),
            _ => None,
        })
    }

    pub fn follows_calendar(&self) -> bool {
        self.terms().any(|term| matches!(term, Term::Clock(_) | Term::Date(_)))
    }

    /// Asks for the value of every term, from left to right. `stack` is scratch space.
    #[inline]
    pub fn evaluate(&self, stack: &mut Vec<bool>, mut value_of: impl FnMut(&Term) -> bool) -> bool {
        stack.clear();
        let mut top = false;
        for step in &self.0 {
            top = match step {
                Step::Term(term) => {
                    stack.push(top);
                    value_of(term)
                }
                Step::Not => !top,
                Step::And => top & stack.pop().unwrap_or_default(),
                Step::Xor => top ^ stack.pop().unwrap_or_default(),
                Step::Or => top | stack.pop().unwrap_or_default(),
            };
        }
        top
    }
}
