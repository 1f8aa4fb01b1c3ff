//! The steps that check something.

use morsetto_compiler::Operand;
use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_vm::{MAX_SENT, Sent};

use super::operands::explained;
use super::{Run, StepResult, listed};
use crate::syntax::{Expectation, Pair};

impl<'a> Run<'a> {
    pub(super) fn check(&mut self, expectation: &Expectation<&'a str>) -> StepResult {
        match *expectation {
            Expectation::Values(ref pairs) => self.check_values(pairs),
            Expectation::Sent { output, ref values } => self.check_sent(output, values),
            Expectation::Log(text) => self.check_log(text),
            Expectation::Display(text) => self.check_display(text),
            // These were checked before the run began.
            Expectation::Diagnostic(..) => Ok(()),
        }
    }

    fn check_values(&mut self, pairs: &[Pair<&'a str>]) -> StepResult {
        let mut differences = Vec::new();
        for &(text, wanted) in pairs {
            // A device's value has the limits of a word.
            let (place, value) = match self.device_value(text) {
                Some(value) => (Place::word_number(0), value),
                None => {
                    let Operand { place, is_inverted } = self.operand(text)?;
                    (place, self.vm().read(place) ^ u16::from(is_inverted))
                }
            };
            let (low, high) = wanted.split_once("..").unwrap_or((wanted, wanted));
            // A negative bound means that the word is read as signed.
            let is_signed = low.starts_with('-');
            let number = |value: u16| if is_signed { i32::from(value as i16) } else { value.into() };
            let low = number(self.value(low.trim(), place)?);
            let high = number(self.value(high.trim(), place)?);
            let found = number(value);
            if !(low..=high).contains(&found) {
                differences.push(message!(
                    "expected {} = {}, found {}",
                    text.to_owned(),
                    wanted.to_owned(),
                    found
                ));
            }
        }
        if differences.is_empty() { Ok(()) } else { Err(Message::joined(differences, "; ").into()) }
    }

    fn check_sent(&mut self, text: &'a str, values: &[&str]) -> StepResult {
        let Operand { place, is_inverted } = self.operand(text)?;
        self.require_output(place, text)?;
        if self.sent.len() == MAX_SENT {
            return Err(message!(
                "the step before sent {} values or more, too many to check: make it shorter",
                MAX_SENT
            )
            .into());
        }
        let wanted = values.iter().map(|value| self.value(value, place)).collect::<Result<Vec<_>, _>>()?;
        let value_of = |sent: &Sent| match place.as_bit() {
            Some(bit) => (sent.cell_value >> sent.cell.index_of(bit)) & 1,
            None => sent.cell_value,
        };
        let to_place = self.sent.iter().filter(|sent| sent.place.overlaps(place));
        let found: Vec<_> = to_place.map(|sent| value_of(sent) ^ u16::from(is_inverted)).collect();
        if found == wanted {
            return Ok(());
        }
        Err(message!("expected sent {} = {}, found {}", text.to_owned(), listed(&wanted), listed(&found))
            .into())
    }

    /// The log is searched in English, so that a test passes or fails alike in every language.
    fn check_log(&self, text: &str) -> StepResult {
        let entries = self.vm().journal().since(self.journal_before);
        let entries: Vec<_> = entries.map(|entry| entry.event.to_string()).collect();
        if entries.iter().any(|entry| entry.to_lowercase().contains(&text.to_lowercase())) {
            return Ok(());
        }
        Err(message!("expected `{}` in the log, found {}", text.to_owned(), listed(&entries)).into())
    }

    fn check_display(&self, text: &str) -> StepResult {
        let Some(found) = self.vm().displayed_message() else {
            return Err(message!("the program has no `SERIAL` block, and so no display").into());
        };
        if self.program().compilation.number(text).map_err(explained)? == found.into() {
            return Ok(());
        }
        Err(message!("expected message {} on the display, found {}", text.to_owned(), found).into())
    }
}
