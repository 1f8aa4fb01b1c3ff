//! A test's steps, as they are kept until it runs.
//!
//! A recorded test has tens of thousands, nearly all a `wait` or a `set` of one operand. Those two are kept
//! in few bytes, because fresh memory for them costs as much time as running them.

use std::borrow::Cow;

use morsetto_model::Span;

use crate::syntax::{Action, Expectation, Step, span_in};

#[derive(Default)]
pub struct Steps<'a> {
    /// The whole scenario.
    text: &'a str,
    entries: Vec<Entry>,
    /// The steps that have no packed form, in order.
    unpacked: Vec<Step<&'a str>>,
}

struct Entry {
    line: u32,
    step: Packed,
}

enum Packed {
    Wait {
        milliseconds: u32,
    },
    Set {
        operand: Span,
        value: Span,
    },
    /// By its position in [`Steps::unpacked`].
    Other(u32),
}

impl<'a> Steps<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    /// The step must have been read from the scenario's text.
    #[inline]
    pub fn push(&mut self, step: Step<&'a str>, line: u32) {
        let packed = self.packed(&step).unwrap_or_else(|| {
            self.unpacked.push(step);
            Packed::Other(self.unpacked.len() as u32 - 1)
        });
        self.entries.push(Entry { line, step: packed });
    }

    #[inline]
    fn packed(&self, step: &Step<&'a str>) -> Option<Packed> {
        match step {
            Step::Act(Action::Wait(time)) => Some(Packed::Wait { milliseconds: (*time).try_into().ok()? }),
            Step::Act(Action::Set(pairs)) => {
                let [(operand, value)] = pairs[..] else { return None };
                Some(Packed::Set { operand: span_in(self.text, operand), value: span_in(self.text, value) })
            }
            _ => None,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn line(&self, index: usize) -> u32 {
        self.entries[index].line
    }

    #[inline]
    pub fn get(&self, index: usize) -> Cow<'_, Step<&'a str>> {
        let action = match self.entries[index].step {
            Packed::Wait { milliseconds } => Action::Wait(milliseconds.into()),
            Packed::Set { operand, value } => {
                Action::Set((&self.text[operand.range()], &self.text[value.range()]).into())
            }
            Packed::Other(position) => return Cow::Borrowed(&self.unpacked[position as usize]),
        };
        Cow::Owned(Step::Act(action))
    }

    /// Each check with its line.
    pub fn expectations(&self) -> impl Iterator<Item = (&Expectation<&'a str>, u32)> {
        (0..self.len()).filter_map(|index| Some((self.expectation(index)?, self.line(index))))
    }

    /// None if that step is an action, or past the last.
    #[inline]
    fn expectation(&self, index: usize) -> Option<&Expectation<&'a str>> {
        let Packed::Other(position) = self.entries.get(index)?.step else { return None };
        match &self.unpacked[position as usize] {
            Step::Expect(expectation) => Some(expectation),
            Step::Act(_) => None,
        }
    }

    /// Whether `expect sent` is among the checks that stand in a row from this step on.
    #[inline]
    pub fn checks_sent_from(&self, index: usize) -> bool {
        let mut checks = (index..).map_while(|index| self.expectation(index));
        checks.any(|check| matches!(check, Expectation::Sent { .. }))
    }
}
