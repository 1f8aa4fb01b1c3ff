//! Boolean expressions: logic, latches, toggles, thresholds, clocks and dates.

use morsetto_locale::message;
use morsetto_model::Area;
use morsetto_model::program::{Operator, day_number};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::tree::{Amount, Comparison, Contact, ControlKind, Day, Expr, Moment, Node};
use super::words::WEEKDAYS;
use crate::Code;
use crate::diagnostics::Remedy;
use crate::portability::forms;

const TERM_HINT: &str = "write a point such as `I1.1` or `!V4`, or a comparison such as `AI2 > 100`";
const CLOCK_HINT: &str = "write `CLOCK(8:00, 17:30)` or `CLOCK(MON:8:00, FRI:17:30)`";
const DATE_HINT: &str = "write day and month, and perhaps the year: `DATE(24/12, 06/01)`";

/// What a classic `CLOCK` has in place of a weekday's number, before a counter that holds minutes of the week.
const WHOLE_WEEK: u8 = 8;

impl Parser<'_> {
    pub fn expression(&mut self) -> Parse<Node<Expr>> {
        let start = self.at;
        let marks_before = self.evidence.marks.len();
        let expression = self.expression_of(&[Operator::And, Operator::Xor, Operator::Or])?;
        if self.evidence.marks[marks_before..]
            .iter()
            .any(|mark| std::ptr::eq(mark.construct, &constructs::XOR))
        {
            self.doubt_loose_xor(start);
        }
        Ok(expression)
    }

    /// Reads terms that are joined by `operators`, which go from the tightest to the loosest.
    fn expression_of(&mut self, operators: &[Operator]) -> Parse<Node<Expr>> {
        let start = self.at;
        let mut expression = self.negated_term()?;
        for (index, &operator) in operators.iter().enumerate() {
            if self.continues(operator, &expression.value) {
                let operands = self.chain(expression, operator, &operators[..index])?;
                expression = self.node(start, Expr::Chain(operator, operands));
            }
        }
        Ok(expression)
    }

    /// Reads the operands that `operator` joins to `first`. Each may hold `tighter` operators.
    fn chain(
        &mut self,
        first: Node<Expr>,
        operator: Operator,
        tighter: &[Operator],
    ) -> Parse<Vec<Node<Expr>>> {
        let mut operands = Vec::with_capacity(2);
        operands.push(first);
        while operands.last().is_some_and(|last| self.continues(operator, &last.value)) {
            if !self.eat(operator.symbol()) {
                let clearing = self.here();
                self.report.doubt(&forms::CLEAR_WITHOUT_AND, clearing, Remedy::insert(clearing.start, "& "));
            } else if operator == Operator::Xor {
                self.mark(&constructs::XOR, self.at - 1);
            } else if self.sees_letter_at(0, b'Z') {
                self.doubt_spelling(&forms::CLEAR_WITH_AND, self.at - 1, "");
            }
            operands.push(self.expression_of(tighter)?);
        }
        Ok(operands)
    }

    /// Whether `operator` joins another operand to `last`.
    fn continues(&self, operator: Operator, last: &Expr) -> bool {
        // A classic counter module's reset follows its comparison with no `&`.
        let sees_reset = || self.operator_here().is_some_and(|next| next.is_plain(ControlKind::Zero));
        self.sees(operator.symbol())
            || operator == Operator::And && matches!(last, Expr::Compare(_)) && sees_reset()
    }

    fn negated_term(&mut self) -> Parse<Node<Expr>> {
        let start = self.at;
        if !self.eat_negations() {
            return self.term();
        }
        let term = self.term()?;
        let opposite = match term.value {
            Expr::Contact(contact) => Expr::Contact(Contact { inverted: !contact.inverted, ..contact }),
            _ => Expr::Not(Box::new(term)),
        };
        Ok(self.node(start, opposite))
    }

    fn term(&mut self) -> Parse<Node<Expr>> {
        let start = self.at;
        if self.sees('(') {
            return self.bracketed("put `|` or `&` between terms", Self::expression);
        }
        if self.sees_address() {
            return self.contact_or_comparison();
        }
        if self.eat_text("CLOCK") {
            return self.clock(start);
        }
        if self.eat_text("DATE") {
            self.mark(&constructs::DATE, start);
            let days = self.bracketed(DATE_HINT, |parser| parser.pair(DATE_HINT, Self::day))?;
            return Ok(self.node(start, Expr::Date(Box::new(days))));
        }
        if self.eat_text("TIMER") {
            return self.timer_in_expression(start);
        }
        self.refuse_field_equation()?;
        if self.sees_number_at(0) {
            self.refuse_zero_for_o()?;
            return self.expected(
                "a point",
                "for a point that is always on, write `V1 | !V1`, or set it in `POWERON`",
            );
        }
        let Some(operator) = self.operator_here() else { return self.expected("a point", TERM_HINT) };
        let control = self.control(operator)?;
        if operator.kind.is_set_or_reset() && operator.has_suffix() {
            self.mark(&constructs::COMMAND_SUFFIX, start);
        }
        Ok(self.node(start, Expr::Control(control)))
    }

    pub(super) fn timer_in_expression<T>(&self, start: usize) -> Parse<T> {
        let hint = "give the timer a virtual point of its own, `V1 = TIMER(…)`, and use that here";
        self.fail(Code::TimerForm, self.span_from(start), "a timer cannot be combined with other terms", hint)
    }

    fn refuse_field_equation(&mut self) -> Parse<()> {
        let start = self.at;
        if ["O", "C", "U", "D"].into_iter().any(|letter| self.eat_text(letter))
            && self.contact().is_ok_and(|contact| contact.address.value.is_bit())
        {
            let message = "`O`, `C`, `U` and `D` before a point belong to the equations inside a Domino shutter or dimmer module";
            let hint = "load this into the module with the vendor's tool, as part of the field modules' program; \
                        in a classic counter, `U` and `D` follow a threshold: `V1 = C0 > 5 UI1.1`";
            return self.fail(Code::FieldEquation, self.span_from(start), message, hint);
        }
        self.at = start;
        Ok(())
    }

    fn contact_or_comparison(&mut self) -> Parse<Node<Expr>> {
        let start = self.at;
        let address = self.address()?;
        if !self.sees_relation() || address.value.is_bit() {
            if address.value.area == Area::CounterModule {
                self.at = start;
                self.evidence.addresses.pop();
                self.refuse_field_equation()?;
            }
            return Ok(self.node(start, Expr::Contact(Contact { address, inverted: false })));
        }
        if matches!(address.value.area, Area::Input | Area::Output) {
            self.mark(&constructs::MODULE_BYTE, start);
        }
        let relation = self.relation()?;
        let threshold = self.amount()?;
        let mut decimals = [self.eat_decimals(threshold), None];
        let hysteresis = if self.eat(',') { Some(self.amount()?) } else { None };
        decimals[1] = hysteresis.and_then(|hysteresis| self.eat_decimals(hysteresis));
        let comparison = Comparison { source: address, relation, threshold, hysteresis, decimals };
        Ok(self.node(start, Expr::Compare(Box::new(comparison))))
    }

    /// Takes the `.5` after a whole number, and gives both together. What to say depends on the module's unit.
    fn eat_decimals(&mut self, whole: Node<Amount>) -> Option<Node<f64>> {
        let Amount::Number(number) = whole.value else { return None };
        if !self.sees('.') || !self.sees_number_at(1) {
            return None;
        }
        let start = self.at;
        self.eat('.');
        let digits = self.eat_digits()?;
        let fraction = f64::from(digits.value) / 10_f64.powi(digits.digits.into());
        let is_negative = number < 0 || whole.span.of(self.source).starts_with('-');
        let value = number as f64 + if is_negative { -fraction } else { fraction };
        let end = self.span_from(start);
        Some(Node { value, span: if self.line.contains(end) { whole.span.to(end) } else { whole.span } })
    }

    /// Reads the two ends of a range, with a comma between them.
    fn pair<T>(&mut self, hint: &'static str, read: fn(&mut Self) -> Parse<T>) -> Parse<[Node<T>; 2]> {
        let first = self.spanned(read)?;
        self.expect(',', hint)?;
        Ok([first, self.spanned(read)?])
    }

    fn spanned<T>(&mut self, read: fn(&mut Self) -> Parse<T>) -> Parse<Node<T>> {
        let start = self.at;
        let value = read(self)?;
        Ok(self.node(start, value))
    }

    fn clock(&mut self, start: usize) -> Parse<Node<Expr>> {
        let mut ranges = self.bracketed(CLOCK_HINT, |parser| {
            let mut ranges = Vec::new();
            loop {
                let start = parser.at;
                let moments = parser.pair(CLOCK_HINT, Self::moment)?;
                ranges.push(parser.node(start, Expr::Clock(Box::new(moments))));
                if parser.eat('|') {
                    parser.mark(&constructs::CLOCK_LIST, parser.at - 1);
                } else if parser.sees_end_of_list() {
                    return Ok(ranges);
                } else {
                    return parser.expected("`)`", "a range has two times; put `|` between ranges");
                }
            }
        })?;
        if std::mem::replace(&mut self.has_clock, true) {
            self.doubt(
                &forms::SECOND_CLOCK,
                start,
                Remedy::InSpare(Area::Virtual, vec![self.span_from(start)]),
            );
        }
        let clock =
            if ranges.len() == 1 { ranges.remove(0).value } else { Expr::Chain(Operator::Or, ranges) };
        Ok(self.node(start, clock))
    }

    fn moment(&mut self) -> Parse<Moment> {
        let start = self.at;
        if self.eat_option("XXX") {
            self.expect(':', CLOCK_HINT)?;
            let counter = self.address()?;
            self.mark(&constructs::CLOCK_FROM_COUNTER, start);
            return Ok(Moment::StoredInWeek(counter));
        }
        if self.eat_option("XX") {
            self.expect(':', CLOCK_HINT)?;
            let register = self.address()?;
            self.mark(&constructs::CLOCK_FROM_REGISTER, start);
            return Ok(Moment::StoredInDay(None, register));
        }
        let mut day = self.eat_weekday();
        if day.is_some() {
            self.expect(':', CLOCK_HINT)?;
        } else if self.sees_address() {
            let address = self.address()?;
            if address.value.area == Area::Counter {
                self.mark(&constructs::CLOCK_FROM_COUNTER, start);
                return Ok(Moment::StoredInDay(None, address));
            }
            self.mark(&constructs::CLOCK_FROM_REGISTER, start);
            return Ok(Moment::StoredInWeek(address));
        } else if self.sees_numbered_day() {
            let is_stored = !self.sees_number_at(2);
            let highest = if is_stored { WHOLE_WEEK } else { WEEKDAYS.len() as u8 };
            let number = self.number("a weekday", 1..=highest)?.value;
            self.mark(&constructs::NUMBERED_DAY, start);
            self.expect(':', CLOCK_HINT)?;
            if number == WHOLE_WEEK {
                return Ok(Moment::StoredInWeek(self.address()?));
            }
            day = Some(number - 1);
        }
        if self.sees_address() {
            let counter = self.address()?;
            self.mark(&constructs::CLOCK_FROM_COUNTER, start);
            return Ok(Moment::StoredInDay(day, counter));
        }
        Ok(Moment::Fixed { day, minutes: self.time_of_day()? })
    }

    /// Monday is 0.
    fn eat_weekday(&mut self) -> Option<u8> {
        let day = WEEKDAYS.iter().position(|names| names.iter().any(|name| self.eat_option(name)))?;
        Some(day as u8)
    }

    /// Whether this is `1:8:00` or `1:C0`, rather than `8:00`.
    fn sees_numbered_day(&self) -> bool {
        self.sees_number_at(0) && self.sees_at(1, ':') && (self.sees_at(3, ':') || !self.sees_number_at(2))
    }

    /// In minutes since midnight.
    fn time_of_day(&mut self) -> Parse<u16> {
        let start = self.at;
        let hour = self.digits("a time", CLOCK_HINT)?.value;
        self.expect(':', "write hours and minutes with a colon: `17:30`")?;
        let minute = self.digits("the minutes", CLOCK_HINT)?.value;
        if hour > 23 || minute > 59 {
            let hint = match (hour, minute) {
                (24, 0) => "write `0:00`; with a weekday, that of the next day",
                _ => "times go from 0:00 to 23:59",
            };
            self.report.say(
                Code::NoSuchTime,
                self.span_from(start),
                message!("there is no time {}:{}", hour, format!("{:02}", minute)),
                hint,
            );
        }
        Ok((hour.min(23) * 60 + minute.min(59)) as u16)
    }

    fn day(&mut self) -> Parse<Day> {
        let start = self.at;
        if self.sees_address() {
            let number = self.amount()?;
            let is_yearly = self.eat('/');
            if is_yearly && !self.eat_option("XX") {
                return self.expected("`XX`", "write `R0/XX` for a day of every year, or `R0` for one date");
            }
            return Ok(Day { number, is_yearly });
        }
        let day = self.digits("a date", DATE_HINT)?.value;
        self.expect('/', DATE_HINT)?;
        let month = self.digits("the month", DATE_HINT)?.value;
        let year = if self.eat('/') { Some(self.digits("the year", DATE_HINT)?.value) } else { None };
        let days_in_month = match month {
            2 if year.is_none_or(|year| year.is_multiple_of(4)) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        let span = self.span_from(start);
        if year.is_some_and(|year| year > 99) {
            return self.fail(
                Code::NoSuchTime,
                span,
                "the year has too many digits",
                "write its last two: `31/12/26`",
            );
        }
        if !(1..=days_in_month).contains(&day) {
            let hint = "write the day first, then the month";
            self.report.say(Code::NoSuchTime, span, message!("month {} has no day {}", month, day), hint);
        }
        let number = day_number(year.unwrap_or(0) as u16, month.clamp(1, 12) as u16, day.clamp(1, 31) as u16);
        Ok(Day { number: Node { value: Amount::Number(number.into()), span }, is_yearly: year.is_none() })
    }
}
