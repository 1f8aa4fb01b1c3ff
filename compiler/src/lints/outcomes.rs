//! What a formula gives when only some of its terms are known.

use morsetto_model::program::{Formula, Step, Term};

/// In this order, `&` is the lesser of two and `|` the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Off,
    /// It depends on something that is not known.
    Either,
    On,
}

impl From<bool> for Outcome {
    fn from(is_on: bool) -> Self {
        if is_on { Self::On } else { Self::Off }
    }
}

impl Outcome {
    fn opposite(self) -> Self {
        match self {
            Self::Off => Self::On,
            Self::Either => Self::Either,
            Self::On => Self::Off,
        }
    }
}

/// `On` and `Off` are certain. `Either` may also be given where the unknown terms cancel out.
pub fn outcome(Formula(steps): &Formula, of_term: impl Fn(&Term) -> Outcome) -> Outcome {
    let mut stack = Vec::new();
    let mut top = Outcome::Either;
    for step in steps {
        top = match step {
            Step::Term(term) => {
                stack.push(top);
                of_term(term)
            }
            Step::Not => top.opposite(),
            Step::And => top.min(stack.pop().unwrap_or(top)),
            Step::Or => top.max(stack.pop().unwrap_or(top)),
            Step::Xor => {
                let other = stack.pop().unwrap_or(top);
                top.min(other.opposite()).max(top.opposite().min(other))
            }
        };
    }
    top
}
