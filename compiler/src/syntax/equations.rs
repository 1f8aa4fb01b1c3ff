//! Statements of the form `output = …`.

use morsetto_model::Area;
use morsetto_model::program::{Operator, TimerKind};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::expand::{Token, TokenKind};
use super::tree::*;
use super::words;
use crate::diagnostics::Remedy;
use crate::portability::forms;
use crate::{Code, dali};

const TIMER_HINT: &str = "write the trigger and two times in tenths of a second: `TIMER(I1.1, 30, 10)`";
const DALI_HINT: &str = "write pairs of destination and value: `DALI ( G1, R1, B2, R5(-10), ALL, AI3 )`";

impl Parser<'_> {
    pub fn statement(&mut self) -> Parse<StatementKind> {
        if self.sees_address() {
            return self.equation();
        }
        if let Some(block) = self.block()? {
            return Ok(StatementKind::Block(block));
        }
        if let Some(directive) = self.directive()? {
            return Ok(StatementKind::Directive(directive));
        }
        self.refuse_zero_for_o()?;
        let hint = match self.peek(0) {
            Some(TokenKind::Symbol('/')) => "a comment begins with two slashes: `//`",
            Some(TokenKind::Symbol('&' | '|' | ')' | ',')) => {
                "to continue the line above, end that one with `\\`"
            }
            _ => "begin with the output, as in `O1.1 = I1.1`",
        };
        self.expected("an output or a directive", hint)
    }

    fn equation(&mut self) -> Parse<StatementKind> {
        let output = self.operand()?;
        if self.sees(':') {
            return self.fail(Code::Misprint, self.here(), "there is a `:` after the output", "write `=`");
        }
        self.expect('=', "write `output = …`; if this continues the line above, end that one with `\\`")?;
        let start = self.at;
        let body = if self.eat_text("DALI") {
            self.mark(&constructs::DALI, start);
            Body::Dali(self.list(DALI_HINT, Self::dali_route)?)
        } else if self.eat_text("TIMER") {
            Body::Timer(Box::new(self.timer(start)?))
        } else if !output.value.is_bit() {
            self.arithmetic()?
        } else if let Some(counter) = self.counter()? {
            Body::Counter(Box::new(counter))
        } else {
            Body::Logic(self.expression()?)
        };
        Ok(StatementKind::Equation(output, body))
    }

    fn timer(&mut self, start: usize) -> Parse<Timer> {
        let mut kind = if self.eat_text("PR") {
            TimerKind::RetriggerablePulse
        } else if self.eat_text("P") {
            TimerKind::Pulse
        } else {
            TimerKind::Delay
        };
        if kind != TimerKind::Delay {
            self.mark(&constructs::PULSE_TIMER, start);
        }
        let number = self.eat_timer_number();
        let is_retriggered = self.eat_text("R");
        let timer = self.bracketed(TIMER_HINT, |parser| {
            let pulse_start = parser.at;
            if parser.eat_text("T") {
                parser.mark(&constructs::CLASSIC_PULSE, pulse_start);
                kind = if is_retriggered { TimerKind::RetriggerablePulse } else { TimerKind::Pulse };
            } else if is_retriggered {
                let hint = "write `TIMER R (TI1.1, 0, 20)` on a classic controller, `TIMERPR(I1.1, 0, 20)` on a modern one";
                return parser.fail(Code::TimerForm, parser.here(), "only a pulse can be retriggered", hint);
            }
            let (trigger, controls) = parser.timer_inputs()?;
            parser.expect(',', TIMER_HINT)?;
            let on_delay = parser.delay()?;
            parser.expect(',', TIMER_HINT)?;
            Ok(Timer { number, kind, trigger, controls, on_delay, off_delay: parser.delay()? })
        })?;
        if self.sees('&') || self.sees('|') || self.sees('^') {
            return self.timer_in_expression(start);
        }
        Ok(timer)
    }

    fn eat_timer_number(&mut self) -> Option<Node<u32>> {
        let start = self.at;
        let number = self.eat_digits()?;
        Some(self.node(start, number.value))
    }

    fn delay(&mut self) -> Parse<Node<Amount>> {
        let delay = self.amount()?;
        if self.sees('.') {
            let hint = "count in tenths of a second: 2.5 s is `25`";
            return self.fail(Code::TimerForm, delay.span.to(self.here()), "a time has no decimals", hint);
        }
        Ok(delay)
    }

    /// Reads the trigger, and the `H` and `Z` inputs that are joined to it.
    fn timer_inputs(&mut self) -> Parse<(Contact, Vec<Control>)> {
        const NOT_ONE_POINT: &str = "a timer's trigger is one point";
        const ONE_TRIGGER: &str = "combine the points in a virtual point, and let that trigger the timer";
        let first = self.at;
        let mut triggers = Vec::new();
        let mut controls = Vec::new();
        loop {
            let start = self.at;
            if let Some(operator) = self.operator_here()
                && (operator.is_plain(ControlKind::Halt) || operator.kind == ControlKind::Zero)
            {
                controls.push(self.control(operator)?);
                self.mark(&constructs::TIMER_CONTROLS, start);
                if triggers.is_empty() {
                    self.doubt(&forms::LATE_TRIGGER, start, None);
                }
            } else if self.sees('(') {
                return self.fail(Code::TimerForm, self.here(), NOT_ONE_POINT, ONE_TRIGGER);
            } else {
                triggers.push(self.contact()?);
            }
            if self.sees('|') || self.sees('^') || self.sees_relation() {
                return self.fail(Code::TimerForm, self.here(), NOT_ONE_POINT, ONE_TRIGGER);
            }
            if !self.eat('&') {
                break;
            }
        }
        match triggers[..] {
            [trigger] => Ok((trigger, controls)),
            [] => self.fail(Code::TimerForm, self.span_from(first), "this timer has no trigger", TIMER_HINT),
            [_, second, ..] => {
                self.fail(Code::TimerForm, second.address.span, "a timer has one trigger", ONE_TRIGGER)
            }
        }
    }

    fn arithmetic(&mut self) -> Parse<Body> {
        let mut terms = Vec::new();
        let mut presets = Vec::new();
        // The operator before the next term, and where it is. The first term has none.
        let mut operator = None;
        let mut operator_start = self.at;
        loop {
            let start = self.at;
            let may_be_preset = matches!(operator, None | Some(Operator::And));
            if may_be_preset
                && let Some(letters) = self.operator_here()
                && letters.kind == ControlKind::Preset
                && !letters.has_priority
            {
                let preset = self.control(letters)?;
                self.mark(&constructs::PRESET, start);
                if preset.argument.is_none() {
                    return self.fail(
                        Code::ArithmeticForm,
                        preset.span,
                        "this preset has no value",
                        "write `P(100)I1.1`",
                    );
                }
                self.doubt_square_brackets(start);
                presets.push(preset);
            } else if terms.is_empty() && !may_be_preset {
                let hint = "put the calculation first: `R0 = R1 + 5 & P(0)I1.1`";
                return self.fail(
                    Code::ArithmeticForm,
                    self.here(),
                    "a preset cannot be calculated with",
                    hint,
                );
            } else {
                let operator = match operator {
                    Some(operator) if !terms.is_empty() => operator,
                    _ => Operator::Add,
                };
                terms.push(self.arithmetic_term(operator)?);
                if !presets.is_empty() {
                    self.doubt(&forms::EARLY_PRESET, start, None);
                }
                if matches!(operator, Operator::And | Operator::Or | Operator::Xor) {
                    self.mark(&constructs::BITWISE, operator_start);
                }
            }
            operator_start = self.at;
            operator = self.eat_arithmetic_operator();
            if operator.is_none() {
                break;
            }
        }
        if self.sees_relation() {
            let hint = "a comparison drives a point, such as `O1.1` or `V1`";
            return self.fail(
                Code::WrongOperand,
                self.here(),
                "the output of this comparison holds a number",
                hint,
            );
        }
        Ok(Body::Arithmetic(terms, presets))
    }

    /// For a preset that has been read from `start` on.
    fn doubt_square_brackets(&mut self, start: usize) {
        let round = |token: &Token| match token.kind {
            TokenKind::Symbol('[') => Some((token.site, "(".to_owned())),
            TokenKind::Symbol(']') => Some((token.site, ")".to_owned())),
            _ => None,
        };
        let edits: Vec<_> = self.tokens[start..self.at].iter().filter_map(round).collect();
        if !edits.is_empty() {
            self.doubt(&forms::SPELLING, start, Remedy::Respell(edits));
        }
    }

    fn arithmetic_term(&mut self, operator: Operator) -> Parse<ArithmeticTerm> {
        let start = self.at;
        if self.sees('(') {
            let hint = "a calculation runs from left to right: reorder it, or use a register for a part";
            return self.fail(Code::ArithmeticForm, self.here(), "a calculation cannot have brackets", hint);
        }
        let mut coefficient = 1;
        if self.sees_number_at(0) && self.sees_letter_at(1, b'A') {
            coefficient = self.number("a coefficient", 1..=256)?.value;
            self.mark(&constructs::COEFFICIENT, start);
        }
        if self.sees('!') || self.operator_here().is_some() {
            return self.expected(
                "a number",
                "the output holds a number; to switch a point, name one, such as `O1.1`",
            );
        }
        let amount = self.amount()?;
        if self.sees('.') || self.sees(',') && self.sees_number_at(1) {
            let hint = "multiply and then divide: for 1.5 write `* 3 / 2`";
            return self.fail(
                Code::ArithmeticForm,
                amount.span.to(self.here()),
                "a calculation has whole numbers only",
                hint,
            );
        }
        Ok(ArithmeticTerm { operator, coefficient, amount })
    }

    fn dali_route(&mut self) -> Parse<DaliRoute> {
        let key = words::fold(self.written());
        if self.tokens.get(self.at).is_some_and(Token::is_from_name)
            && key.len() > 1
            && ["B", "G"].contains(&words::stem(&key))
        {
            return self.refuse_ambiguous(self.here(), "a DALI destination");
        }
        let code = if self.eat_option("ALL") {
            dali::ALL
        } else if self.eat_text("B") {
            self.number("a ballast", 1..=dali::BALLASTS)?.value
        } else if self.eat_text("G") {
            dali::GROUP_BASE + self.number("a group", 1..=dali::GROUPS)?.value
        } else if let Some(TokenKind::Number(written)) = self.peek(0) {
            let start = self.at;
            let code = self.number("a DALI code", 0..=u8::MAX)?.value;
            if written.is_decimal() {
                self.doubt_spelling(&forms::SPELLING, start, format!("{code:#04x}"));
            }
            code
        } else {
            return self.expected("a DALI destination", DALI_HINT);
        };
        self.expect(',', DALI_HINT)?;
        let source = self.operand()?;
        if source.value.area == Area::Virtual {
            return self.fail(Code::WrongOperand, source.span, "a point has no value to send", DALI_HINT);
        }
        let offset = if self.sees('(') { Some(self.bracketed(DALI_HINT, Self::amount)?) } else { None };
        Ok(DaliRoute { code, source, offset })
    }
}
