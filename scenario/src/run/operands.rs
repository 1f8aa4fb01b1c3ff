//! Reads a step's operands and values, with the names of the current controller's program.

use morsetto_compiler::{Compilation, Diagnostic, Operand};
use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_model::program::{Port, PortKind};

use super::{Run, StepResult};
use crate::syntax::Pair;

/// An operand's text, as the key that its place is remembered by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum OperandKey<'a> {
    /// Its bytes as a number, so that comparing keys need not fetch texts from all over a long scenario.
    Short(u64),
    Long(&'a str),
}

impl<'a> OperandKey<'a> {
    fn of(text: &'a str) -> Self {
        if text.len() >= size_of::<u64>() {
            return Self::Long(text);
        }
        // The 1 in front keeps texts of different lengths apart.
        Self::Short(text.bytes().fold(1, |number, byte| (number << 8) | u64::from(byte)))
    }
}

/// The compiler has worded it in the tester's language already.
pub fn explained(mistake: impl AsRef<Diagnostic>) -> Message {
    let Diagnostic { message, hint, .. } = mistake.as_ref();
    Message::joined([message, hint], "; ")
}

/// `I3` or `O2`
fn written_port(text: &str) -> Option<Port> {
    let (letter, number) = text.split_at_checked(1)?;
    let kind = PortKind::ALL.into_iter().find(|kind| letter.eq_ignore_ascii_case(kind.letter()))?;
    Some(Port { kind, address: number.trim().parse().ok()? })
}

/// A negative number stands for its two's complement in a word.
#[inline]
fn value_for(place: Place, text: &str, program: &Compilation) -> StepResult<u16> {
    let number = match text.parse() {
        Ok(decimal) => decimal,
        Err(_) => program.number(text).map_err(explained)?,
    };
    let lowest = if matches!(place, Place::Word(_)) { i16::MIN.into() } else { 0 };
    let highest = i64::from(place.max_value());
    if !(lowest..=highest).contains(&number) {
        let address = program.target.memory().address_of(place);
        return Err(message!("{} holds 0 to {}, not {}", address, highest, text.to_owned()).into());
    }
    Ok(number as u16)
}

/// What to write so that an operand has a value.
pub fn given_value((operand, value): Pair<&str>, program: &Compilation) -> StepResult<(Place, u16)> {
    let Operand { place, is_inverted } = program.operand(operand).map_err(explained)?;
    Ok((place, value_for(place, value, program)? ^ u16::from(is_inverted)))
}

impl<'a> Run<'a> {
    pub(super) fn operand(&mut self, text: &'a str) -> StepResult<Operand> {
        let key = OperandKey::of(text);
        if let Some(&operand) = self.operands.get(&key) {
            return Ok(operand);
        }
        let operand = self.program().compilation.operand(text).map_err(explained)?;
        self.operands.insert(key, operand);
        Ok(operand)
    }

    pub(super) fn value(&self, text: &str, place: Place) -> StepResult<u16> {
        value_for(place, text, &self.program().compilation)
    }

    /// Puts in [`Self::changes`] what to write so that each operand has its value.
    pub(super) fn read_changes(&mut self, pairs: &[Pair<&'a str>]) -> StepResult {
        self.changes.clear();
        for &(operand, value) in pairs {
            let Operand { place, is_inverted } = self.operand(operand)?;
            let value = self.value(value, place)?;
            self.changes.push((place, value ^ u16::from(is_inverted)));
        }
        Ok(())
    }

    /// `text` is how the step wrote the place.
    pub(super) fn require_output(&self, place: Place, text: &str) -> StepResult {
        match self.vm().image().target.memory().port_of(place) {
            Some((Port { kind: PortKind::Output, .. }, _)) => Ok(()),
            _ => Err(message!("`{}` is no real output, such as `AO1` or `O1.1`", text.to_owned()).into()),
        }
    }

    pub(super) fn require_input(&self, place: Place, text: &str) -> StepResult {
        if self.vm().image().target.memory().is_input(place) {
            return Ok(());
        }
        Err(message!("`{}` is no input, and only inputs can change while the power is off", text.to_owned())
            .into())
    }

    /// A module, by its own address or by one of its points.
    pub(super) fn port(&mut self, text: &'a str) -> StepResult<Port> {
        let map = self.vm().image().target.memory();
        if let Some(port) = written_port(text).filter(|&port| map.has_port(port)) {
            return Ok(port);
        }
        match self.operand(text).ok().and_then(|operand| map.port_of(operand.place)) {
            Some((port, _)) => Ok(port),
            None => Err(message!(
                "`{}` is no module of this controller: write one such as `I3` or `O2`, or `bus`",
                text.to_owned()
            )
            .into()),
        }
    }
}
