//! Recognises the usual form of a latch: some starts, some stops, and consents.

use morsetto_model::program::{Command, Formula, Step, Term};

/// `(Sa | Sb) & Rc & Rd & consent`, with the factors in any order and no priorities.
pub(super) struct Latch<'a> {
    pub sets: Vec<Command>,
    pub resets: Vec<Command>,
    pub consents: Vec<&'a [Step]>,
}

/// The operands of a run of one operator. Steps with another at their top are one operand.
fn operands(steps: &[Step], operator: Step) -> Vec<&[Step]> {
    let Some((_, both)) = steps.split_last().filter(|(top, _)| **top == operator) else { return vec![steps] };
    // Going back, the right operand begins where no value is missing any more.
    let mut missing = 1;
    let middle = both.iter().rposition(|step| {
        match step {
            Step::Term(_) => missing -= 1,
            Step::Not => {}
            Step::And | Step::Or | Step::Xor => missing += 1,
        }
        missing == 0
    });
    let (left, right) = both.split_at(middle.unwrap_or(0));
    [operands(left, operator), operands(right, operator)].concat()
}

fn as_set(steps: &[Step]) -> Option<Command> {
    if let [Step::Term(Term::Set(command))] = steps { Some(*command) } else { None }
}

impl<'a> Latch<'a> {
    /// None for any other formula.
    pub fn of(formula: &'a Formula) -> Option<Self> {
        let is_command = |step: &Step| matches!(step, Step::Term(Term::Set(_) | Term::Reset(_)));
        let mut latch = Self { sets: Vec::new(), resets: Vec::new(), consents: Vec::new() };
        for factor in operands(&formula.0, Step::And) {
            match factor {
                [Step::Term(Term::Reset(command))] => latch.resets.push(*command),
                _ if !factor.iter().any(is_command) => latch.consents.push(factor),
                _ if latch.sets.is_empty() => {
                    latch.sets = operands(factor, Step::Or).into_iter().map(as_set).collect::<Option<_>>()?;
                }
                _ => return None,
            }
        }
        let has_priority = latch.sets.iter().chain(&latch.resets).any(|command| command.has_priority);
        (!latch.sets.is_empty() && !has_priority).then_some(latch)
    }
}
