//! The right side of a counter's equation, such as `C0 > 10,15 S(1)I1.1 & P(0)I1.2`.

use super::constructs;
use super::cursor::{Parse, Parser};
use super::tree::{Amount, ControlKind, Counter, Node};
use crate::Code;
use crate::portability::forms;

const HINT: &str =
    "write the counter's inputs joined by `&`, as in `S(1)I1.1 & P(0)I1.2`, or classic `UI1.1 & ZI1.2`";

impl Parser<'_> {
    /// Gives None, and stays where it was, if this is a threshold on a counter rather than a counter.
    pub(super) fn counter(&mut self) -> Parse<Option<Counter>> {
        if !self.sees_letter_at(0, b'C') {
            return Ok(None);
        }
        let start = self.at;
        let marks_before = self.evidence.marks.len();
        let addresses_before = self.evidence.addresses.len();
        let number = if self.sees_number_at(1) && !self.sees_at(2, '.') {
            Some(self.address()?.value.number)
        } else if ['<', '>', '=', '!'].into_iter().any(|symbol| self.sees_at(1, symbol)) {
            self.at += 1;
            self.mark(&constructs::UNNUMBERED_COUNTER, start);
            None
        } else {
            return Ok(None);
        };
        let mut counter = self.counter_header(self.node(start, number))?;

        let has_ampersand = self.eat('&');
        let goes_on_as_logic =
            has_ampersand && !self.sees_counter_input() || self.sees('|') || self.sees('^');
        if goes_on_as_logic && could_be_comparison(&counter) {
            self.at = start;
            self.evidence.marks.truncate(marks_before);
            self.evidence.addresses.truncate(addresses_before);
            return Ok(None);
        }

        if has_ampersand && !self.sees_output_module() {
            self.doubt_spelling(&forms::SPELLING, self.at - 1, "");
        }
        let mut has_input = has_ampersand || !self.is_at_end();
        while has_input {
            self.counter_input(&mut counter)?;
            has_input = self.eat('&');
        }
        if !self.is_at_end() {
            return self.expected("`&`", HINT);
        }
        Ok(Some(counter))
    }

    fn sees_counter_input(&self) -> bool {
        self.operator_here().is_some() && !self.sees_text("DATE") || self.sees_output_module()
    }

    fn sees_output_module(&self) -> bool {
        self.sees_text("O") && self.sees_number_at(1) && !self.sees_at(2, '.') && !self.sees_at(2, ':')
    }

    /// Reads all that stands between the counter's number and its inputs.
    fn counter_header(&mut self, number: Node<Option<u32>>) -> Parse<Counter> {
        let start = self.at;
        let copies_to_register = self.eat(',');
        if copies_to_register {
            if !self.eat_option("R") {
                return self.expected("`R`", "`C0,R` copies the count to the register `R0`");
            }
            self.mark(&constructs::COUNTER_OPTIONS, start);
        }
        let relation = self.relation()?;
        let is_wide = self.eat('#');
        if is_wide {
            self.mark(&constructs::WIDE_COUNTER, self.at - 1);
        }
        let threshold = self.amount()?;
        let autoreset = self.counter_option(is_wide)?;
        let min_start = self.at;
        let min = self.counter_option(is_wide)?;
        if self.at > min_start {
            self.mark(&constructs::COUNTER_OPTIONS, min_start);
        }
        let max = self.counter_option(is_wide)?;
        Ok(Counter {
            number,
            copies_to_register,
            is_wide,
            relation,
            threshold,
            autoreset,
            min,
            max,
            controls: Vec::with_capacity(1),
            modules: Vec::new(),
        })
    }

    /// Reads a comma and a value. The value may be left out, and the comma too if no other follows.
    fn counter_option(&mut self, is_wide: bool) -> Parse<Option<Node<Amount>>> {
        if !self.eat(',') {
            return Ok(None);
        }
        if is_wide && self.eat('#') {
            self.doubt_spelling(&forms::SPELLING, self.at - 1, "");
        }
        let has_value = self.sees_address() || self.sees_number_at(0) || self.sees('-');
        if has_value { self.amount().map(Some) } else { Ok(None) }
    }

    fn counter_input(&mut self, counter: &mut Counter) -> Parse<()> {
        let start = self.at;
        if self.sees_output_module() {
            counter.modules.push(self.address()?);
            self.mark(&constructs::COUNTER_TO_MODULE, start);
            return Ok(());
        }
        let Some(operator) = self.operator_here() else { return self.expected("a counter input", HINT) };
        let has_round_value = self.sees_at(operator.length(), '(');
        let has_square_value = self.sees_at(operator.length(), '[');
        let has_value = has_round_value || has_square_value;
        let control = self.control(operator)?;
        let construct = match operator.kind {
            ControlKind::Set if has_round_value && !operator.has_suffix() => &constructs::MODERN_COUNTING,
            ControlKind::Preset if has_round_value => &constructs::MODERN_COUNTING,
            ControlKind::Halt if !has_value => &constructs::COUNTER_HALT,
            ControlKind::Up | ControlKind::Down if !has_round_value => &constructs::CLASSIC_COUNTING,
            ControlKind::Preset if has_square_value && !operator.has_suffix() => {
                &constructs::CLASSIC_COUNTING
            }
            ControlKind::Zero if !has_value && !operator.has_suffix() => &constructs::CLASSIC_COUNTING,
            _ => {
                return self.fail(
                    Code::Syntax,
                    control.span,
                    "this is not an input that a counter has",
                    HINT,
                );
            }
        };
        self.mark(construct, start);
        counter.controls.push(control);
        Ok(())
    }
}

/// Whether the header has nothing that only a counter's own equation can have.
fn could_be_comparison(counter: &Counter) -> bool {
    let has_options = counter.autoreset.is_some() || counter.min.is_some() || counter.max.is_some();
    counter.number.value.is_some() && !counter.copies_to_register && !has_options
}
