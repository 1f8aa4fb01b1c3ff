use serde::{Deserialize, Serialize};

use super::{Contact, Relation, Value};
use crate::Place;

/// A Boolean expression in postfix order, so that neither loading nor running it recurses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Formula(pub Vec<Step>);

/// One step of a [`Formula`], which works on a stack of truth values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// Pushes a term's value.
    Term(Term),
    /// Inverts the top value.
    Not,
    /// Replaces the top two values by whether both are true.
    And,
    /// Replaces the top two values by whether they differ.
    Xor,
    /// Replaces the top two values by whether either is true.
    Or,
}

/// An operand of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Term {
    /// True while the contact is closed.
    Contact(Contact),
    /// True while the command is active or the output is already on.
    Set(Command),
    /// True unless the command is active.
    Reset(Command),
    /// True while the comparison holds.
    Compare(Comparison),
    /// True between two times.
    Clock(ClockRange),
    /// True between two days.
    Date(DateRange),
}

/// A contact that acts when it closes, or for as long as it is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Command {
    /// The point that gives the command.
    pub contact: Contact,
    /// Whether it acts for as long as the contact is closed.
    pub on_level: bool,
    /// Whether it overrules commands without priority.
    pub has_priority: bool,
}

/// A threshold. It switches off only when the value has gone back past it by the hysteresis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comparison {
    /// Where the value is.
    pub source: Place,
    /// How it is compared.
    pub relation: Relation,
    /// What it is compared with.
    pub threshold: Value,
    /// How far the value must go back.
    pub hysteresis: Value,
}

/// On from one time until just before another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClockRange {
    /// The first minute that is on.
    pub from: Moment,
    /// The first minute that is off again.
    pub to: Moment,
    /// Whether times count from Monday 0:00 rather than from each midnight.
    pub is_weekly: bool,
}

/// A time of the day or of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    /// Whole days to add, Monday being 0.
    pub day: Option<u8>,
    /// The minutes since midnight, or since Monday 0:00 in a weekly range without `day`.
    pub minutes: Value,
}

/// On from one day to another, both included. Days are numbered by [`day_number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DateRange {
    /// The first day.
    pub from: Value,
    /// The last day.
    pub to: Value,
    /// Whether the days leave the year out, and so come every year.
    pub is_yearly: bool,
}

/// The controllers' day count, in which every month has 31 days. Yearly dates use year 0.
pub fn day_number(year_of_century: u16, month: u16, day: u16) -> u16 {
    const MONTH_DAYS: u16 = 31;
    const YEAR_DAYS: u16 = 12 * MONTH_DAYS;
    YEAR_DAYS * year_of_century + MONTH_DAYS * (month - 1) + day
}

impl Formula {
    /// The operands, from left to right.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().filter_map(|step| match step {
            Step::Term(term) => Some(term),
            _ => None,
        })
    }

    /// Whether it has a `CLOCK` or a `DATE`, so that time alone can change it.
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
