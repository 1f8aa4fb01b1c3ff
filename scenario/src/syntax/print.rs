//! Writes a statement in its usual form, which reads back as the same.

use std::fmt::{Display, Formatter, Result};

use morsetto_compiler::Severity;
use morsetto_vm::{DateTime, Health, Rate};

use super::device::PERIODS;
use super::{Action, DEFAULT_PRESS_MS, DeviceLine, Expectation, LINES, Pair, Part, Setup, Statement, Step};
use crate::duration;

fn listed<Text: Display>(pairs: &[Pair<Text>]) -> String {
    pairs.iter().map(|(operand, value)| format!("{operand} = {value}")).collect::<Vec<_>>().join(", ")
}

fn date_and_time(time: DateTime) -> String {
    let date = format!("{:04}-{:02}-{:02}", time.year(), time.month(), time.day());
    format!("{date} {:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())
}

impl<Text: Display> Display for Statement<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Test(name) => write!(f, "test {name}"),
            Self::Setup(setup) => setup.fmt(f),
            Self::Step(step) => step.fmt(f),
        }
    }
}

impl<Text: Display> Display for Setup<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Target(target) => write!(f, "target {target}"),
            Self::Program(Some(file)) => write!(f, "program {file}"),
            Self::Program(None) => write!(f, "program"),
            Self::Controller { name, file: Some(file) } => write!(f, "controller {name} {file}"),
            Self::Controller { name, file: None } => write!(f, "controller {name}"),
            Self::Start(time) => write!(f, "start {}", date_and_time(*time)),
            Self::Always(condition) => write!(f, "always {condition}"),
            Self::Assume(condition) => write!(f, "assume {condition}"),
            Self::NoDevices => write!(f, "device none"),
            Self::Device(device) => write!(f, "device {device}"),
            Self::Given { controller: Some(name), pairs } => write!(f, "given on {name} {}", listed(pairs)),
            Self::Given { controller: None, pairs } => write!(f, "given {}", listed(pairs)),
        }
    }
}

impl<Text: Display> Display for Step<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Act(action) => action.fmt(f),
            Self::Expect(expectation) => expectation.fmt(f),
        }
    }
}

impl<Text: Display> Display for Action<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Set(pairs) => write!(f, "set {}", listed(pairs)),
            Self::Press(point, DEFAULT_PRESS_MS) => write!(f, "press {point}"),
            Self::Press(point, time) => write!(f, "press {point} for {}", duration::format(*time)),
            Self::Wait(time) => write!(f, "wait {}", duration::format(*time)),
            Self::Module(module, Health::Failed) => write!(f, "fail {module}"),
            Self::Module(module, Health::Doubled) => write!(f, "double {module}"),
            Self::Module(module, Health::Good) => write!(f, "restore {module}"),
            Self::Bus { is_failed: true } => write!(f, "fail bus"),
            Self::Bus { is_failed: false } => write!(f, "restore bus"),
            Self::Field(pairs) => write!(f, "field {}", listed(pairs)),
            Self::Line(line) => {
                let word = LINES.iter().find(|(_, each)| each == line).map_or("", |&(word, _)| word);
                write!(f, "line {word}")
            }
            Self::Jam(device) => write!(f, "jam {device}"),
            Self::Restart => write!(f, "restart"),
            Self::RestartWith(pairs) => write!(f, "restart with {}", listed(pairs)),
            Self::Force(pairs) => write!(f, "force {}", listed(pairs)),
            Self::Release(operand) => write!(f, "release {operand}"),
            Self::Clock(time) => write!(f, "clock {}", date_and_time(*time)),
            Self::On(controller) => write!(f, "on {controller}"),
        }
    }
}

impl<Text: Display> Display for Expectation<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Values(pairs) => write!(f, "expect {}", listed(pairs)),
            Self::Sent { output, values } => {
                let values: Vec<_> = values.iter().map(Text::to_string).collect();
                let values = if values.is_empty() { "nothing".to_owned() } else { values.join(", ") };
                write!(f, "expect sent {output} = {values}")
            }
            Self::Diagnostic(Severity::Error, line) => write!(f, "expect error line {line}"),
            Self::Diagnostic(_, line) => write!(f, "expect warning line {line}"),
            Self::Log(text) => write!(f, "expect log \"{text}\""),
            Self::Display(message) => write!(f, "expect display {message}"),
        }
    }
}

/// For the shortest period in which it is a tenth or more, and exact.
fn rate_as_text(rate: Rate) -> String {
    let fits = |&(times, _): &(Rate, &str)| rate % times == 0 && (rate / times).abs() >= 100;
    let (times, period) = PERIODS.into_iter().find(fits).unwrap_or((1, "h"));
    format!("{}/{period}", (rate / times) as f64 / 1000.0)
}

impl<Text: Display> Display for Part<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Wire(terminal, point) => write!(f, "{} {point}", terminal.word()),
            Self::Travel(time) => write!(f, "travel {}", duration::format(*time)),
            Self::After(time) => write!(f, "after {}", duration::format(*time)),
            Self::Start(value) => write!(f, "start {value}"),
            Self::Range(low, high) => write!(f, "range {low}..{high}"),
            Self::Drift(rate) => write!(f, "drift {}", rate_as_text(*rate)),
            Self::Rate(point, rate) => write!(f, "{point} {}", rate_as_text(*rate)),
            Self::Float(point, level) => write!(f, "float {point} at {level}"),
        }
    }
}

impl<Text: Display> Display for DeviceLine<Text> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let parts: Vec<_> = self.parts.iter().map(Part::to_string).collect();
        write!(f, "{} {}: {}", self.sort.word(), self.name, parts.join(", "))
    }
}
