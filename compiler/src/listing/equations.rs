use morsetto_model::program::*;
use morsetto_model::{Area, Place};

use super::{Lister, joined};
use crate::syntax::words::WEEKDAYS;

/// How tightly a piece of a formula holds together; a term is tightest.
const TERM: u8 = 3;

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
        format!("{} = {body}", joined(rule.output().map(|output| self.address(output).to_string()), ""))
    }

    fn command(&self, letter: &str, argument: Option<String>, command: Command) -> String {
        let priority = if command.has_priority { "P" } else { "" };
        let level = if command.on_level && !self.is_classic && letter != "H" { "L" } else { "" };
        let argument = argument.map(|argument| format!("({argument})")).unwrap_or_default();
        format!("{letter}{priority}{level}{argument}{}", self.contact(command.contact))
    }

    fn relation(&self, relation: Relation) -> &'static str {
        if self.is_classic { &relation.symbol()[..1] } else { relation.symbol() }
    }

    fn logic(&self, logic: &Logic) -> String {
        let is_clock_or_list = |step: &Step| matches!(step, Step::Term(Term::Clock(_)) | Step::Or);
        if self.is_classic && logic.formula.0.iter().all(is_clock_or_list) {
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

    fn formula(&self, formula: &Formula) -> String {
        let bracketed = |(text, tightness): (String, u8), needed: u8| {
            if tightness < needed { format!("({text})") } else { text }
        };
        let mut stack: Vec<(String, u8)> = Vec::new();
        for step in &formula.0 {
            let (symbol, tightness) = match step {
                Step::Term(term) => {
                    stack.push((self.term(term), TERM));
                    continue;
                }
                Step::Not => {
                    let inner = stack.pop().unwrap_or_default();
                    stack.push((format!("!({})", inner.0), TERM));
                    continue;
                }
                Step::And => (" & ", 2),
                Step::Xor => (" ^ ", 1),
                Step::Or => (" | ", 0),
            };
            let right = bracketed(stack.pop().unwrap_or_default(), tightness + 1);
            let left = bracketed(stack.pop().unwrap_or_default(), tightness);
            stack.push((left + symbol + &right, tightness));
        }
        stack.pop().unwrap_or_default().0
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
                    format!(",{}", self.value(hysteresis))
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
                Value::Stored(_) => format!("{}{}", day.as_deref().unwrap_or(unit), self.value(minutes)),
            }
        });
        moments.join(", ")
    }

    fn day(&self, day: Value, is_yearly: bool) -> String {
        let Value::Constant(number) = day else {
            return self.value(day) + if is_yearly { "/XX" } else { "" };
        };
        let index = number.saturating_sub(1);
        let year = if is_yearly { String::new() } else { format!("/{:02}", index / 372) };
        format!("{:02}/{:02}{year}", index % 31 + 1, index % 372 / 31 + 1)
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
        let (count, relation) = (self.value(Value::Stored(counter.count)), self.relation(counter.relation));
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
                format!(
                    "{}[{}]{contact}",
                    if (step as i16) < 0 { 'D' } else { 'U' },
                    (step as i16).unsigned_abs()
                )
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
        let (on, off) = (self.value(timer.on_delay), self.value(timer.off_delay));
        format!("TIMER{suffix}{}{after_number}({before_trigger}{inputs}, {on}, {off})", timer.number)
    }

    fn arithmetic(&self, arithmetic: &Arithmetic) -> String {
        let terms = arithmetic.terms.iter().enumerate().map(|(index, term)| {
            let operator = if index == 0 { String::new() } else { format!(" {} ", term.operator.symbol()) };
            let coefficient =
                if term.coefficient == 1 { String::new() } else { term.coefficient.to_string() };
            format!("{operator}{coefficient}{}", self.value(term.value))
        });
        let calculation = Some(joined(terms, "")).filter(|text| !text.is_empty());
        let presets = arithmetic
            .presets
            .iter()
            .map(|&(value, command)| self.command("P", Some(self.value(value)), command));
        joined(calculation.into_iter().chain(presets), " & ")
    }

    fn dali(&self, dali: &Dali) -> String {
        let routes = dali.routes.iter().map(|route| {
            let code = match route.code {
                0 => "ALL".to_owned(),
                code @ 1..=32 => format!("B{code}"),
                code @ 0x81..=0x90 => format!("G{}", code - 0x80),
                code => format!("{code:#04x}"),
            };
            let offset =
                route.offset.map(|offset| format!("({})", self.signed_value(offset))).unwrap_or_default();
            format!("{code}, {}{offset}", self.address(route.source))
        });
        self.block("DALI", routes)
    }
}
