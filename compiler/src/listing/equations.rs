//! Statements of the form `output = …`.

use morsetto_model::program::*;
use morsetto_model::{Address, Area, Place};

use super::{Lister, joined};
use crate::calendar::Date;
use crate::dali;
use crate::syntax::words::WEEKDAYS;

/// How tightly a piece of a formula holds together, the loosest first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Precedence {
    #[default]
    Or,
    Xor,
    And,
    Term,
}

#[derive(Default)]
struct Piece {
    text: String,
    precedence: Precedence,
}

impl Lister<'_> {
    pub(super) fn rule(&self, rule: &Rule) -> String {
        let body = match rule {
            Rule::Logic(logic) => self.logic(logic),
            Rule::Toggle(toggle) => self.toggle(toggle),
            Rule::Counter(counter) => self.counter(counter),
            Rule::Timer(timer) => self.timer(timer),
            Rule::Arithmetic(arithmetic) => self.arithmetic(arithmetic),
            Rule::Dali(dali) => self.dali(dali),
            Rule::Codes(sender) => return self.codes(sender),
            Rule::Schedule(schedule) => {
                return format!("SCHEDULER {} ({})", schedule.zone, self.address(schedule.output));
            }
            Rule::Sun(sun) => return self.sun(sun),
            Rule::Events(list) => return self.events(list),
            Rule::Values(log) => return self.values(log),
            Rule::Alarms(panel) => return self.alarms(panel),
            Rule::Modem(modem) => return self.modem(modem),
        };
        let output = rule.output().map(|output| self.address(output).to_string()).unwrap_or_default();
        format!("{output} = {body}")
    }

    fn command(&self, letter: &str, argument: Option<String>, command: Command) -> String {
        let priority = if command.has_priority { "P" } else { "" };
        let level = if command.on_level && !self.is_classic && letter != "H" { "L" } else { "" };
        let argument = argument.map(|argument| format!("({argument})")).unwrap_or_default();
        format!("{letter}{priority}{level}{argument}{}", self.contact(command.contact))
    }

    /// Classic `>` and `<` include the threshold, and so are written without their `=`.
    fn relation(&self, relation: Relation) -> &'static str {
        if self.is_classic { &relation.symbol()[..1] } else { relation.symbol() }
    }

    fn logic(&self, logic: &Logic) -> String {
        let is_clock_or_list = |step: &Step| matches!(step, Step::Term(Term::Clock(_)) | Step::Or);
        let Formula(steps) = &logic.formula;
        if self.is_classic && steps.iter().all(is_clock_or_list) {
            let ranges = logic.formula.terms().filter_map(|term| {
                if let Term::Clock(range) = term { Some(self.clock(range)) } else { None }
            });
            return format!("CLOCK({})", joined(ranges, " | "));
        }
        let clears = logic.clears.iter().map(|&(contact, _)| format!("Z{}", self.contact(contact)));
        joined(
            [self.formula(&logic.formula)].into_iter().chain(clears),
            if self.is_classic { " " } else { " & " },
        )
    }

    fn formula(&self, Formula(steps): &Formula) -> String {
        let mut stack: Vec<Piece> = Vec::new();
        for step in steps {
            let (symbol, precedence) = match step {
                Step::Term(term) => {
                    stack.push(Piece { text: self.term(term), precedence: Precedence::Term });
                    continue;
                }
                Step::Not => {
                    let inner = stack.pop().unwrap_or_default();
                    stack.push(Piece { text: format!("!({})", inner.text), precedence: Precedence::Term });
                    continue;
                }
                Step::And => ('&', Precedence::And),
                Step::Xor => ('^', Precedence::Xor),
                Step::Or => ('|', Precedence::Or),
            };
            let right = stack.pop().unwrap_or_default();
            let left = stack.pop().unwrap_or_default();
            // Equal operators group from the left, so only the right side needs brackets against its own kind.
            // No manual says how tightly `^` binds, so it always has brackets against other operators.
            let meets_xor = |piece: &Piece| {
                piece.precedence != Precedence::Term
                    && [piece.precedence, precedence].contains(&Precedence::Xor)
            };
            let left = if left.precedence < precedence || meets_xor(&left) {
                format!("({})", left.text)
            } else {
                left.text
            };
            let right = if right.precedence <= precedence || meets_xor(&right) {
                format!("({})", right.text)
            } else {
                right.text
            };
            stack.push(Piece { text: format!("{left} {symbol} {right}"), precedence });
        }
        stack.pop().unwrap_or_default().text
    }

    fn term(&self, term: &Term) -> String {
        match *term {
            Term::Contact(contact) => self.contact(contact),
            Term::Set(command) => self.command("S", None, command),
            Term::Reset(command) => self.command("R", None, command),
            Term::Compare(Comparison { source, relation, threshold, hysteresis }) => {
                let source = self.address(source);
                let hysteresis = if hysteresis == Value::Constant(0) {
                    String::new()
                } else {
                    format!(", {}", self.value(hysteresis))
                };
                let text =
                    format!("{source} {} {}{hysteresis}", self.relation(relation), self.value(threshold));
                // Without brackets it would read as a counter equation.
                if source.area == Area::Counter { format!("({text})") } else { text }
            }
            Term::Clock(range) => format!("CLOCK({})", self.clock(&range)),
            Term::Date(DateRange { from, to, is_yearly }) => {
                format!("DATE({}, {})", self.day(from, is_yearly), self.day(to, is_yearly))
            }
        }
    }

    /// A modern `CLOCK` or `DATE` names a register, or else a word by its number.
    fn calendar_value(&self, value: Value) -> String {
        match value {
            Value::Stored(place @ Place::Word(byte))
                if !self.is_classic
                    && byte.is_multiple_of(2)
                    && self.address(place).area != Area::Register =>
            {
                Address::new(Area::RawWord, byte / 2).to_string()
            }
            _ => self.value(value),
        }
    }

    fn clock(&self, range: &ClockRange) -> String {
        let moments = [range.from, range.to].map(|Moment { day, minutes }| {
            let day = day.map(|day| format!("{}:", WEEKDAYS[usize::from(day) % 7][0]));
            let unit = match (self.is_classic, range.is_weekly) {
                (true, true) => "XXX:",
                (false, false) => "XX:",
                _ => "",
            };
            match minutes {
                Value::Constant(minutes) => {
                    format!("{}{}:{:02}", day.unwrap_or_default(), minutes / 60, minutes % 60)
                }
                Value::Stored(_) => {
                    format!("{}{}", day.as_deref().unwrap_or(unit), self.calendar_value(minutes))
                }
            }
        });
        moments.join(", ")
    }

    fn day(&self, day: Value, is_yearly: bool) -> String {
        let Value::Constant(number) = day else {
            return self.calendar_value(day) + if is_yearly { "/XX" } else { "" };
        };
        let Date { year_of_century, month, day } = Date::of_day_number(number);
        if is_yearly {
            format!("{day:02}/{month:02}")
        } else {
            format!("{day:02}/{month:02}/{year_of_century:02}")
        }
    }

    fn toggle(&self, toggle: &Toggle) -> String {
        let letter = |action| match action {
            ToggleAction::Flip => "T",
            ToggleAction::Set => "S",
            ToggleAction::Reset => "R",
        };
        joined(
            toggle.inputs.iter().map(|&(action, command)| self.command(letter(action), None, command)),
            " | ",
        )
    }

    fn counter(&self, counter: &Counter) -> String {
        let count = self.value(Value::Stored(counter.count));
        let relation = self.relation(counter.relation);
        let copy = if !self.is_classic && !counter.copies.is_empty() { ",R" } else { "" };
        let width = if self.is_classic && matches!(counter.count, Place::Word(_)) { "#" } else { "" };
        let options = [
            counter.rollover.map(|(Rollover::Above(value) | Rollover::At(value))| value),
            Some(counter.min).filter(|&min| min != Value::Constant(0)),
            Some(counter.max).filter(|&max| max != Value::Constant(counter.count.max_value())),
        ];
        let options = joined(
            options.map(|option| format!(",{}", option.map(|value| self.value(value)).unwrap_or_default())),
            "",
        );
        let modules =
            counter.copies.iter().filter(|_| self.is_classic).map(|&module| self.address(module).to_string());
        let inputs = counter.inputs.iter().map(|&(action, command)| self.counter_input(action, command));
        let threshold = self.value(counter.threshold);
        let text = format!(
            "{count}{copy} {relation} {width}{threshold}{} {}",
            options.trim_end_matches(','),
            joined(inputs.chain(modules), " & ")
        );
        text.trim_end().to_owned()
    }

    fn counter_input(&self, action: CounterAction, command: Command) -> String {
        let contact = self.contact(command.contact);
        match action {
            CounterAction::Step(Value::Constant(step)) if self.is_classic => {
                let step = step as i16;
                let letter = if step < 0 { 'D' } else { 'U' };
                format!("{letter}[{}]{contact}", step.unsigned_abs())
            }
            CounterAction::Preset(_) if self.is_classic && command.has_priority => format!("Z{contact}"),
            CounterAction::Preset(value) if self.is_classic => format!("P[{}]{contact}", self.value(value)),
            CounterAction::Step(step) => self.command("S", Some(self.signed_value(step)), command),
            CounterAction::Preset(value) => self.command("P", Some(self.value(value)), command),
            CounterAction::Halt => self.command("H", None, command),
        }
    }

    fn timer(&self, timer: &Timer) -> String {
        let (suffix, after_number, before_trigger) = match (timer.kind, self.is_classic) {
            (TimerKind::Delay, _) => ("", "", ""),
            (TimerKind::Pulse, false) => ("P", "", ""),
            (TimerKind::RetriggerablePulse, false) => ("PR", "", ""),
            (TimerKind::Pulse, true) => ("", "", "T"),
            (TimerKind::RetriggerablePulse, true) => ("", " R", "T"),
        };
        let halts = timer.halts.iter().map(|&halt| format!("H{}", self.contact(halt)));
        let zeroes = timer.zeroes.iter().map(|&zero| self.command("Z", None, zero));
        let inputs = joined([self.contact(timer.trigger)].into_iter().chain(halts).chain(zeroes), " & ");
        let on = self.value(timer.on_delay);
        let off = self.value(timer.off_delay);
        let number = if self.numbers_timers { timer.number.to_string() } else { String::new() };
        format!("TIMER{suffix}{number}{after_number}({before_trigger}{inputs}, {on}, {off})")
    }

    fn arithmetic(&self, arithmetic: &Arithmetic) -> String {
        let terms = arithmetic.terms.iter().enumerate().map(|(index, term)| {
            let operator = if index == 0 { String::new() } else { format!(" {} ", term.operator.symbol()) };
            let coefficient =
                if term.coefficient == 1 { String::new() } else { term.coefficient.to_string() };
            format!("{operator}{coefficient}{}", self.value(term.value))
        });
        let mut parts = Vec::new();
        if !arithmetic.terms.is_empty() {
            parts.push(joined(terms, ""));
        }
        for &(value, command) in &arithmetic.presets {
            parts.push(self.command("P", Some(self.value(value)), command));
        }
        parts.join(" & ")
    }

    fn dali(&self, dali: &Dali) -> String {
        let routes = dali.routes.iter().map(|route| {
            let group = route.code.saturating_sub(dali::GROUP_BASE);
            let code = match route.code {
                dali::ALL => "ALL".to_owned(),
                ballast @ 1..=dali::BALLASTS => format!("B{ballast}"),
                _ if (1..=dali::GROUPS).contains(&group) => format!("G{group}"),
                code => format!("{code:#04x}"),
            };
            let offset =
                route.offset.map(|offset| format!("({})", self.signed_value(offset))).unwrap_or_default();
            format!("{code}, {}{offset}", self.address(route.source))
        });
        self.block("DALI", routes)
    }
}
