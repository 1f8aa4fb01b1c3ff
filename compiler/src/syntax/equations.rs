//! Statements of the form `output = …`.

use morsetto_model::Area;
use morsetto_model::program::{Operator, TimerKind};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::expand::TokenKind;
use super::tree::*;
use super::words;
use crate::Code;

const TIMER_HINT: &str = "write the trigger and two times in tenths of a second: `TIMER(I1.1, 30, 10)`";
const COUNTER_HINT: &str =
    "write the counter's inputs joined by `&`, as in `S(1)I1.1 & P(0)I1.2`, or classic `UI1.1 & ZI1.2`";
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
        let mut kind = match () {
            () if self.eat_text("PR") => TimerKind::RetriggerablePulse,
            () if self.eat_text("P") => TimerKind::Pulse,
            () => TimerKind::Delay,
        };
        if kind != TimerKind::Delay {
            self.mark(&constructs::PULSE_TIMER, start);
        }
        let number_start = self.at;
        let number = if self.sees_number_at(0) { Some(self.digits("", "")?.value) } else { None };
        let number = number.map(|number| self.node(number_start, number));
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

    fn delay(&mut self) -> Parse<Node<Amount>> {
        let delay = self.amount()?;
        if self.sees('.') {
            let hint = "count in tenths of a second: 2.5 s is `25`";
            return self.fail(Code::TimerForm, delay.span.to(self.here()), "a time has no decimals", hint);
        }
        Ok(delay)
    }

    fn timer_inputs(&mut self) -> Parse<(Contact, Vec<Control>)> {
        const ONE_TRIGGER: &str = "combine the points in a virtual point, and let that trigger the timer";
        let first = self.at;
        let (mut triggers, mut controls) = (Vec::new(), Vec::new());
        loop {
            let start = self.at;
            if matches!(self.operator_here(), Some("H" | "Z" | "ZL")) {
                controls.push(self.control("", "")?);
                self.mark(&constructs::TIMER_CONTROLS, start);
            } else if self.sees('(') {
                return self.fail(
                    Code::TimerForm,
                    self.here(),
                    "a timer's trigger is one point",
                    ONE_TRIGGER,
                );
            } else {
                triggers.push(self.contact()?);
            }
            if self.sees('|') || self.sees('^') || self.sees_relation() {
                return self.fail(
                    Code::TimerForm,
                    self.here(),
                    "a timer's trigger is one point",
                    ONE_TRIGGER,
                );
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

    /// Gives None, and stays where it was, if this is a threshold on a counter rather than a counter.
    fn counter(&mut self) -> Parse<Option<Counter>> {
        let (start, marks, addresses) = (self.at, self.evidence.marks.len(), self.evidence.addresses.len());
        let is_numbered = self.sees_text("C") && self.sees_number_at(1) && !self.sees_at(2, '.');
        if !is_numbered && !["C<", "C>", "C=", "C!"].iter().any(|text| self.sees_text(text)) {
            return Ok(None);
        }
        let number = if is_numbered {
            Some(self.address()?.value.number)
        } else {
            self.at += 1;
            self.mark(&constructs::UNNUMBERED_COUNTER, start);
            None
        };
        let mut counter = self.counter_header(self.node(start, number))?;
        let has_ampersand = self.eat('&');
        let is_plain =
            counter.options.iter().all(Option::is_none) && !counter.copies_to_register && is_numbered;
        let sees_input = self.operator_here().is_some() && !self.sees_text("DATE") || self.sees_module();
        if is_plain && (has_ampersand && !sees_input || self.sees('|') || self.sees('^')) {
            self.at = start;
            self.evidence.marks.truncate(marks);
            self.evidence.addresses.truncate(addresses);
            return Ok(None);
        }
        let mut has_input = has_ampersand || !self.is_at_end();
        while has_input {
            self.counter_input(&mut counter)?;
            has_input = self.eat('&');
        }
        if !self.is_at_end() {
            return self.expected("`&`", COUNTER_HINT);
        }
        Ok(Some(counter))
    }

    fn sees_module(&self) -> bool {
        self.sees_text("O") && self.sees_number_at(1) && !self.sees_at(2, '.') && !self.sees_at(2, ':')
    }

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
        let mut options = [None; 3];
        for (index, option) in options.iter_mut().enumerate() {
            let start = self.at;
            if !self.eat(',') {
                break;
            }
            if is_wide {
                self.eat('#');
            }
            if self.sees_address() || self.sees_number_at(0) || self.sees('-') {
                *option = Some(self.amount()?);
            }
            if index == 1 {
                self.mark(&constructs::COUNTER_OPTIONS, start);
            }
        }
        Ok(Counter {
            number,
            copies_to_register,
            is_wide,
            relation,
            threshold,
            options,
            controls: vec![],
            modules: vec![],
        })
    }

    fn counter_input(&mut self, counter: &mut Counter) -> Parse<()> {
        let start = self.at;
        if self.sees_module() {
            counter.modules.push(self.address()?);
            self.mark(&constructs::COUNTER_TO_MODULE, start);
            return Ok(());
        }
        let length = self.operator_here().map_or(0, str::len);
        let (is_round, is_square) = (self.sees_at(length, '('), self.sees_at(length, '['));
        let control = self.control("a counter input", COUNTER_HINT)?;
        let construct = match control.operator {
            "S" | "P" | "PP" | "PL" | "PPL" if is_round => &constructs::MODERN_COUNTING,
            "H" | "HP" if control.argument.is_none() => &constructs::COUNTER_HALT,
            "U" | "D" if !is_round => &constructs::CLASSIC_COUNTING,
            "P" if is_square => &constructs::CLASSIC_COUNTING,
            "Z" if control.argument.is_none() => &constructs::CLASSIC_COUNTING,
            _ => {
                return self.fail(
                    Code::Syntax,
                    control.span,
                    "this is not an input that a counter has",
                    COUNTER_HINT,
                );
            }
        };
        self.mark(construct, start);
        counter.controls.push(control);
        Ok(())
    }

    fn arithmetic(&mut self) -> Parse<Body> {
        let (mut terms, mut presets) = (Vec::new(), Vec::new());
        let (mut operator, mut operator_start) = (None, self.at);
        loop {
            let start = self.at;
            if matches!(self.operator_here(), Some("P" | "PL"))
                && operator.is_none_or(|each| each == Operator::And)
            {
                let preset = self.control("", "")?;
                self.mark(&constructs::PRESET, start);
                if preset.argument.is_none() {
                    return self.fail(
                        Code::ArithmeticForm,
                        preset.span,
                        "this preset has no value",
                        "write `P(100)I1.1`",
                    );
                }
                presets.push(preset);
            } else if terms.is_empty() && operator.is_some_and(|each| each != Operator::And) {
                let hint = "put the calculation first: `R0 = R1 + 5 & P(0)I1.1`";
                return self.fail(
                    Code::ArithmeticForm,
                    self.here(),
                    "a preset cannot be calculated with",
                    hint,
                );
            } else {
                let operator = operator.filter(|_| !terms.is_empty()).unwrap_or(Operator::Add);
                terms.push(self.arithmetic_term(operator)?);
                if matches!(operator, Operator::And | Operator::Or | Operator::Xor) {
                    self.mark(&constructs::BITWISE, operator_start);
                }
            }
            operator_start = self.at;
            operator = Operator::ALL.into_iter().find(|operator| self.eat(operator.symbol()));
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

    fn arithmetic_term(&mut self, operator: Operator) -> Parse<ArithmeticTerm> {
        let start = self.at;
        if self.sees('(') {
            let hint = "a calculation runs from left to right: reorder it, or use a register for a part";
            return self.fail(Code::ArithmeticForm, self.here(), "a calculation cannot have brackets", hint);
        }
        let mut coefficient = 1;
        if self.sees_number_at(0) && self.peek(1) == Some(TokenKind::Letter(b'A')) {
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
        if self.tokens.get(self.at).is_some_and(|token| token.origin != token.site)
            && key.len() > 1
            && ["B", "G"].contains(&words::stem(&key))
        {
            return self.refuse_ambiguous(self.here(), "a DALI destination");
        }
        let code = if self.eat_option("ALL") {
            0
        } else if self.eat_text("B") {
            self.number("a ballast", 1..=32)?.value
        } else if self.eat_text("G") {
            0x80 + self.number("a group", 1..=16)?.value
        } else if self.sees_number_at(0) {
            self.number("a DALI code", 0..=u8::MAX)?.value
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
