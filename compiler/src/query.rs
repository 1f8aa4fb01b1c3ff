//! Reads operands and conditions that are written outside a program, with the program's names.

use morsetto_locale::{Message, message};
use morsetto_model::program::{Formula, PublicVirtuals};
use morsetto_model::{Place, Span, Target};

use crate::diagnostics::{Problem, Report, quoted};
use crate::lower::Lowerer;
use crate::syntax::Names;
use crate::syntax::tree::Amount;
use crate::text::LineIndex;
use crate::{Code, Compilation, Diagnostic, Severity, syntax};

/// The diagnostic's span is in the text that was asked about.
type Answer<T> = Result<T, Box<Diagnostic>>;

/// What an address or a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    /// Where its value is.
    pub place: Place,
    /// For the opposite of a point, such as a name for `!I1.2`.
    pub is_inverted: bool,
}

/// Where an address such as `O3:2.5` or `!V12` is in a target's RAM, or why it is none.
/// [`Compilation::operand`] knows names too.
pub fn read_address(text: &str, target: Target) -> Result<Operand, Message> {
    ask(text, target, None, |lowerer| read_operand(text, &Names::default(), lowerer))
        .map_err(|problem| problem.message)
}

fn read_operand(text: &str, names: &Names, lowerer: &mut Lowerer) -> Option<Operand> {
    let contact = syntax::parse_contact(text, names, lowerer.report)?;
    let place = if contact.inverted {
        lowerer.contact(contact).bit.into()
    } else {
        lowerer.locate(contact.address)?
    };
    Some(Operand { place, is_inverted: contact.inverted })
}

impl Compilation {
    /// Where an address or a name is in RAM.
    pub fn operand(&self, text: &str) -> Answer<Operand> {
        self.ask(text, |lowerer| read_operand(text, &self.names, lowerer))
    }

    /// The value of a number, or of a name for one.
    pub fn number(&self, text: &str) -> Answer<i64> {
        self.ask(text, |lowerer| {
            let amount = syntax::parse_amount(text, &self.names, lowerer.report)?;
            if let Amount::Number(number) = amount.value {
                return Some(number);
            }
            let message = message!("{} is an address, not a number", quoted(text));
            lowerer.report.say(
                Code::WrongOperand,
                amount.span,
                message,
                "write a number such as `20`, `0x14` or `0b10100`",
            );
            None
        })
    }

    /// A logic expression of points, comparisons, clocks and dates.
    pub fn condition(&self, text: &str) -> Answer<Formula> {
        self.ask(text, |lowerer| {
            let expression = syntax::parse_expression(text, &self.names, lowerer.report)?;
            Some(lowerer.condition(&expression))
        })
    }

    fn ask<T>(&self, text: &str, read: impl FnOnce(&mut Lowerer) -> Option<T>) -> Answer<T> {
        let public = self.image.as_ref().and_then(|image| image.settings.public_virtuals);
        ask(text, self.target, public, read).map_err(|problem| Box::new(problem.in_language(self.language)))
    }
}

fn ask<T>(
    text: &str,
    target: Target,
    public: Option<PublicVirtuals>,
    read: impl FnOnce(&mut Lowerer) -> Option<T>,
) -> Result<T, Box<Problem>> {
    let mut report = Report::default();
    let answer = read(&mut Lowerer::new(target, public, &LineIndex::new(text), &mut report));
    if let Some(mistake) = report.finish().into_iter().find(|each| each.code.severity() == Severity::Error) {
        return Err(Box::new(mistake));
    }
    answer.ok_or_else(|| {
        let message = message!("{} uses a name that has a mistake", quoted(text));
        Box::new(Problem::new(Code::UnknownName, Span::default(), message, "mend the program first"))
    })
}
