//! A test's steps, as they are kept until it runs.
//!
//! A recorded test has tens of thousands, nearly all a `wait` or a `set` of one operand. Those two are kept
//! in few bytes, because fresh memory for them costs as much time as running them.

use std::borrow::Cow;

use crate::syntax::{Action, Expectation, Step, span_in};

#[derive(Default)]
pub struct Steps<'a> {
    /// The whole scenario.
    text: &'a str,
    entries: Vec<Entry>,
    /// The steps that have no packed form, in order and each with its line.
    unpacked: Vec<(Step<&'a str>, u32)>,
}

struct Entry {
    line: u32,
    step: Packed,
}

enum Packed {
    Wait {
        milliseconds: u32,
    },
    /// The operand begins at `start` in the text, and the other three count from there.
    Set {
        start: u32,
        operand_end: u8,
        value_start: u8,
        value_end: u8,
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
            self.unpacked.push((step, line));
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
                let operand = span_in(self.text, operand);
                let value = span_in(self.text, value);
                let from_start = |position: u32| u8::try_from(position - operand.start).ok();
                Some(Packed::Set {
                    start: operand.start,
                    operand_end: from_start(operand.end)?,
                    value_start: from_start(value.start)?,
                    value_end: from_start(value.end)?,
                })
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
            Packed::Set { start, operand_end, value_start, value_end } => {
                let text = &self.text[start as usize..];
                let operand = &text[..operand_end.into()];
                let value = &text[value_start.into()..value_end.into()];
                Action::Set((operand, value).into())
            }
            Packed::Other(position) => {
                let (step, _) = &self.unpacked[position as usize];
                return Cow::Borrowed(step);
            }
        };
        Cow::Owned(Step::Act(action))
    }

    /// Each check with its line.
    pub fn expectations(&self) -> impl Iterator<Item = (&Expectation<&'a str>, u32)> {
        self.unpacked.iter().filter_map(|(step, line)| Some((as_expectation(step)?, *line)))
    }

    /// None if that step is an action, or past the last.
    #[inline]
    fn expectation(&self, index: usize) -> Option<&Expectation<&'a str>> {
        let Packed::Other(position) = self.entries.get(index)?.step else { return None };
        let (step, _) = &self.unpacked[position as usize];
        as_expectation(step)
    }

    /// Whether `expect sent` is among the checks that stand in a row from this step on.
    #[inline]
    pub fn checks_sent_from(&self, index: usize) -> bool {
        let mut checks = (index..).map_while(|index| self.expectation(index));
        checks.any(|check| matches!(check, Expectation::Sent { .. }))
    }
}

fn as_expectation<Text>(step: &Step<Text>) -> Option<&Expectation<Text>> {
    match step {
        Step::Expect(expectation) => Some(expectation),
        Step::Act(_) => None,
    }
}
