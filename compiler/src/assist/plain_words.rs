//! An equation in plain words.

use std::fmt::Display;

use morsetto_locale::Language;
use morsetto_model::Place;
use morsetto_model::program::*;

use super::Labels;
use super::latch::Latch;
use crate::calendar::Date;

/// A longer formula is clearer as it was written.
const MOST_STEPS: usize = 60;
const TENTHS_IN_A_MINUTE: u16 = 600;
const MINUTES_IN_A_DAY: u16 = 24 * 60;
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// A number that a threshold holds a measurement to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// The threshold itself.
    Level(u16),
    /// Its hysteresis.
    Difference(u16),
}

/// Puts rules into words, with the program's names.
pub(super) struct Explainer<'a> {
    labels: Labels<'a>,
    pub language: Language,
    /// An amount in the unit of the place that is compared, if that is known.
    pub in_unit: &'a dyn Fn(Place, Amount) -> Option<String>,
}

/// A part of a formula, in words.
struct Phrase {
    text: String,
    /// The operator at its top, if it has one.
    joined_by: Option<Step>,
}

impl Phrase {
    /// In brackets, unless it is one term or continues a run of "and" or of "or".
    fn into_operand_of(self, operator: Step) -> String {
        match self.joined_by {
            Some(own) if own != operator || operator == Step::Xor => format!("({})", self.text),
            _ => self.text,
        }
    }
}

/// That a term is true, or that it is not.
pub fn term_as_it_is(program: &Program, term: Term, is_true: bool, language: Language) -> String {
    let explainer = Explainer::new(program, language);
    match term {
        _ if is_true => explainer.term(&term),
        Term::Contact(contact) => explainer.state(Contact { inverted: !contact.inverted, ..contact }),
        Term::Set(command) => explainer.tr("it has not been set ({})", &[&explainer.when(command)]),
        Term::Reset(command) => explainer.tr("it is reset ({})", &[&explainer.when(command)]),
        _ => explainer.tr("not ({})", &[&explainer.term(&term)]),
    }
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program, language: Language) -> Self {
        Self { labels: Labels::of(program), language, in_unit: &|_, _| None }
    }

    fn tr(&self, english: &str, values: &[&dyn Display]) -> String {
        self.language.say(english, values)
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Constant(number) => number.to_string(),
            Value::Stored(place) => self.labels.label(place),
        }
    }

    fn amount(&self, source: Place, value: Value, kind: fn(u16) -> Amount) -> String {
        let Value::Constant(number) = value else { return self.value(value) };
        (self.in_unit)(source, kind(number)).unwrap_or_else(|| self.value(value))
    }

    fn signed(&self, value: Value) -> String {
        if let Value::Constant(number) = value { (number as i16).to_string() } else { self.value(value) }
    }

    fn duration(&self, tenths: Value) -> String {
        match tenths {
            Value::Constant(tenths) if tenths > 0 && tenths % TENTHS_IN_A_MINUTE == 0 => {
                self.tr("{} min", &[&(tenths / TENTHS_IN_A_MINUTE)])
            }
            Value::Constant(tenths) => format!("{} s", f32::from(tenths) / 10.0),
            Value::Stored(_) => self.tr("{} tenths of a second", &[&self.value(tenths)]),
        }
    }

    fn state(&self, contact: Contact) -> String {
        self.tr(if contact.inverted { "{} is off" } else { "{} is on" }, &[&self.labels.label(contact.bit)])
    }

    fn change(&self, contact: Contact) -> String {
        let is_input = self.labels.program.target.memory().address_of(contact.bit.into()).area.is_input();
        let english = match (is_input, contact.inverted) {
            (true, false) => "{} closes",
            (true, true) => "{} opens",
            (false, false) => "{} comes on",
            (false, true) => "{} goes off",
        };
        self.tr(english, &[&self.labels.label(contact.bit)])
    }

    fn when(&self, command: Command) -> String {
        let text = if command.on_level {
            self.tr("while {}", &[&self.state(command.contact)])
        } else {
            self.tr("when {}", &[&self.change(command.contact)])
        };
        if command.has_priority { self.tr("{}, with priority", &[&text]) } else { text }
    }

    fn comparison(&self, source: Place, relation: Relation, threshold: Value) -> String {
        let english = match relation {
            Relation::Less => "{} is below {}",
            Relation::LessOrEqual => "{} is at most {}",
            Relation::Equal => "{} equals {}",
            Relation::NotEqual => "{} differs from {}",
            Relation::Greater => "{} is above {}",
            Relation::GreaterOrEqual => "{} is at least {}",
        };
        self.tr(english, &[&self.labels.label(source), &self.amount(source, threshold, Amount::Level)])
    }

    fn moment(&self, moment: Moment, is_weekly: bool) -> String {
        let Value::Constant(minutes) = moment.minutes else {
            let day = moment
                .day
                .and_then(|day| WEEKDAYS.get(usize::from(day)))
                .map(|day| format!("{} ", self.language.text(day)));
            return day.unwrap_or_default() + &self.value(moment.minutes);
        };
        let day =
            WEEKDAYS[(usize::from(moment.day.unwrap_or(0)) + usize::from(minutes / MINUTES_IN_A_DAY)) % 7];
        let time = format!("{}:{:02}", minutes / 60 % 24, minutes % 60);
        if is_weekly { format!("{} {time}", self.language.text(day)) } else { time }
    }

    fn date(&self, value: Value, is_yearly: bool) -> String {
        let Value::Constant(number @ 1..) = value else { return self.value(value) };
        let Date { year_of_century, month, day } = Date::of_day_number(number);
        if is_yearly { format!("{day}/{month}") } else { format!("{day}/{month}/{}", 2000 + year_of_century) }
    }

    fn term(&self, term: &Term) -> String {
        match *term {
            Term::Contact(contact) => self.state(contact),
            Term::Set(command) => self.tr("it has been set ({})", &[&self.when(command)]),
            Term::Reset(command) => self.tr("it is not reset ({})", &[&self.when(command)]),
            Term::Compare(Comparison { source, relation, threshold, hysteresis }) => {
                match self.comparison(source, relation, threshold) {
                    text if hysteresis == Value::Constant(0) => text,
                    text => self.tr(
                        "{} (with a hysteresis of {})",
                        &[&text, &self.amount(source, hysteresis, Amount::Difference)],
                    ),
                }
            }
            Term::Clock(range) => self.tr(
                "the time is between {} and {}",
                &[&self.moment(range.from, range.is_weekly), &self.moment(range.to, range.is_weekly)],
            ),
            Term::Date(range) => self.tr(
                "the date is from {} to {}",
                &[&self.date(range.from, range.is_yearly), &self.date(range.to, range.is_yearly)],
            ),
        }
    }

    fn phrase(&self, steps: &[Step]) -> Option<Phrase> {
        let mut stack: Vec<Phrase> = Vec::new();
        for &step in steps {
            let english = match step {
                Step::Term(term) => {
                    stack.push(Phrase { text: self.term(&term), joined_by: None });
                    continue;
                }
                Step::Not => {
                    let inner = stack.pop()?;
                    stack.push(Phrase { text: self.tr("not ({})", &[&inner.text]), joined_by: None });
                    continue;
                }
                Step::And => "{} and {}",
                Step::Or => "{} or {}",
                Step::Xor => "either {} or {}, but not both",
            };
            let right = stack.pop()?.into_operand_of(step);
            let left = stack.pop()?.into_operand_of(step);
            stack.push(Phrase { text: self.tr(english, &[&left, &right]), joined_by: Some(step) });
        }
        stack.pop()
    }

    fn logic(&self, formula: &Formula, output: &str) -> Option<Vec<String>> {
        if formula.0.len() > MOST_STEPS {
            return None;
        }
        let Some(latch) = Latch::of(formula) else {
            return Some(vec![self.tr("{} is on while {}.", &[&output, &self.phrase(&formula.0)?.text])]);
        };
        let any_of = |commands: &[Command]| {
            let moments = commands.iter().map(|&command| self.when(command));
            moments.reduce(|earlier, last| self.tr("{} or {}", &[&earlier, &last]))
        };
        let mut sentences = vec![self.tr("{} turns on {}, and stays on.", &[&output, &any_of(&latch.sets)?])];
        if let Some(stops) = any_of(&latch.resets) {
            sentences.push(self.tr("{} turns off {}.", &[&output, &stops]));
        }
        for consent in latch.consents {
            sentences.push(self.tr("It can be on only while {}.", &[&self.phrase(consent)?.text]));
        }
        Some(sentences)
    }

    fn timer(&self, timer: &Timer, output: &str) -> Vec<String> {
        let after = |delay: Value, contact| match delay {
            Value::Constant(0) => self.tr("as soon as {}", &[&self.change(contact)]),
            _ => self.tr("{} after {}", &[&self.duration(delay), &self.change(contact)]),
        };
        let start = after(timer.on_delay, timer.trigger);
        let released = Contact { inverted: !timer.trigger.inverted, ..timer.trigger };
        let mut sentences = vec![match timer.kind {
            TimerKind::Delay => {
                self.tr("{} turns on {}, and off {}.", &[&output, &start, &after(timer.off_delay, released)])
            }
            _ => self.tr("{} gives a pulse of {}, {}.", &[&output, &self.duration(timer.off_delay), &start]),
        }];
        if timer.kind == TimerKind::RetriggerablePulse {
            sentences.push(self.tr("A new start during the pulse begins it again.", &[]));
        }
        for &halt in &timer.halts {
            sentences.push(self.tr("The time stands still while {}.", &[&self.state(halt)]));
        }
        for &zero in &timer.zeroes {
            sentences.push(self.tr("The running time ends {}.", &[&self.when(zero)]));
        }
        sentences
    }

    fn counter(&self, counter: &Counter, output: &str) -> Vec<String> {
        let count = self.labels.label(counter.count);
        let mut sentences = vec![self.tr(
            "{} is on while {}.",
            &[&output, &self.comparison(counter.count, counter.relation, counter.threshold)],
        )];
        sentences.extend(counter.inputs.iter().map(|&(action, command)| match action {
            CounterAction::Step(step) => {
                self.tr("{} changes by {} {}.", &[&count, &self.signed(step), &self.when(command)])
            }
            CounterAction::Preset(value) => {
                self.tr("{} is set to {} {}.", &[&count, &self.value(value), &self.when(command)])
            }
            CounterAction::Halt => {
                self.tr("{} stands still while {}.", &[&count, &self.state(command.contact)])
            }
        }));
        sentences.push(match counter.rollover {
            Some(Rollover::Above(top)) => {
                self.tr("Above {} it starts again at {}.", &[&self.value(top), &self.value(counter.min)])
            }
            Some(Rollover::At(top)) => self
                .tr("On reaching {} it starts again at {}.", &[&self.value(top), &self.value(counter.min)]),
            None => {
                self.tr("It counts between {} and {}.", &[&self.value(counter.min), &self.value(counter.max)])
            }
        });
        sentences
    }

    fn arithmetic(&self, arithmetic: &Arithmetic, output: &str) -> Vec<String> {
        let mut sum = String::new();
        for (index, term) in arithmetic.terms.iter().take(MOST_STEPS).enumerate() {
            let value = if term.coefficient == 1 {
                self.value(term.value)
            } else {
                format!("({} × {})", term.coefficient, self.value(term.value))
            };
            sum = match (index, term.operator) {
                (0, Operator::Add) => value,
                (0, operator) => format!("(0 {} {value})", operator.symbol()),
                (1, operator) => format!("{sum} {} {value}", operator.symbol()),
                (_, operator) => format!("({sum}) {} {value}", operator.symbol()),
            };
        }
        let mut sentences = Vec::new();
        if (1..=MOST_STEPS).contains(&arithmetic.terms.len()) {
            sentences.push(self.tr("{} is worked out from left to right: {}.", &[&output, &sum]));
        }
        for &(value, command) in &arithmetic.presets {
            sentences
                .push(self.tr("{} is set to {} {}.", &[&output, &self.value(value), &self.when(command)]));
        }
        sentences
    }

    pub fn rule(&self, rule: &Rule) -> Option<String> {
        let output = rule.output().map(|output| self.labels.label(output)).unwrap_or_default();
        let mut sentences = match rule {
            Rule::Logic(logic) => self.logic(&logic.formula, &output)?,
            Rule::Toggle(toggle) => {
                let english = |action| match action {
                    ToggleAction::Flip => "{} changes over {}.",
                    ToggleAction::Set => "{} turns on {}.",
                    ToggleAction::Reset => "{} turns off {}.",
                };
                toggle
                    .inputs
                    .iter()
                    .map(|&(action, command)| self.tr(english(action), &[&output, &self.when(command)]))
                    .collect()
            }
            Rule::Counter(counter) => self.counter(counter, &output),
            Rule::Timer(timer) => self.timer(timer, &output),
            Rule::Arithmetic(arithmetic) => self.arithmetic(arithmetic, &output),
            Rule::Codes(sender) => sender
                .codes
                .iter()
                .map(|&(contact, code)| {
                    self.tr("{} is sent code {} when {}.", &[&output, &code, &self.change(contact)])
                })
                .collect(),
            Rule::Dali(_) => vec![
                self.tr("{} sends each of these values to its DALI lights whenever it changes.", &[&output]),
            ],
            Rule::Schedule(schedule) => {
                vec![self.tr("{} is on at the times of scheduler zone {}.", &[&output, &schedule.zone])]
            }
            Rule::Sun(sun) => {
                vec![self.tr("{} is on from sunrise to sunset.", &[&self.labels.label(sun.daylight)])]
            }
            Rule::Events(_) | Rule::Values(_) | Rule::Alarms(_) | Rule::Modem(_) => return None,
        };
        sentences.truncate(MOST_STEPS);
        if sentences.is_empty() { None } else { Some(sentences.join(" ")) }
    }
}
