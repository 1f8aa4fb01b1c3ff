//! The trials, which stand in the probe's own comments as the steps of a scenario.

use std::ops::RangeInclusive;

use morsetto_model::program::day_number;
use morsetto_model::{Place, Target};
use morsetto_scenario::syntax::{self, Action, Expectation, Statement};
use morsetto_vm::DateTime;

const MARK: &str = "//> ";
const DAY_MINUTES: u16 = 24 * 60;

pub enum Step {
    Write(Place, u16),
    Wait(u64),
    Expect { address: String, place: Place, values: RangeInclusive<u16> },
}

pub struct Trial {
    /// That of the assumption.
    pub name: &'static str,
    pub steps: Vec<Step>,
}

fn lines(target: Target) -> impl Iterator<Item = &'static str> {
    crate::text_for(target).lines().filter_map(|line| line.strip_prefix(MARK))
}

pub fn names(target: Target) -> impl Iterator<Item = &'static str> {
    lines(target).filter_map(|line| line.strip_prefix("test "))
}

pub fn all(target: Target) -> Vec<Trial> {
    let mut trials = Vec::new();
    for line in lines(target) {
        if let Some(name) = line.strip_prefix("test ") {
            trials.push(Trial { name, steps: Vec::new() });
        } else if let Some(trial) = trials.last_mut() {
            trial.steps.extend(steps_of(line, target));
        }
    }
    trials
}

pub fn place(address: &str, target: Target) -> Place {
    morsetto_compiler::read_address(address, target).expect("a test runs every trial").place
}

fn number(text: &str) -> u16 {
    text.parse().expect("a test runs every trial")
}

/// Unlike in a scenario, the values of one `set` are written one after another.
fn steps_of(line: &str, target: Target) -> Vec<Step> {
    let write = |&(address, value): &(&str, &str)| Step::Write(place(address, target), number(value));
    let expect = |&(address, values): &(&str, &str)| {
        let (lowest, highest) = values.split_once("..").unwrap_or((values, values));
        let values = number(lowest)..=number(highest);
        Step::Expect { address: address.to_owned(), place: place(address, target), values }
    };
    let Ok(Statement::Step(step)) = Statement::read(line) else { unreachable!("{line}") };
    match step {
        syntax::Step::Act(Action::Set(pairs)) => pairs.iter().map(write).collect(),
        syntax::Step::Act(Action::Press(point, _)) => vec![write(&(point, "1")), write(&(point, "0"))],
        syntax::Step::Act(Action::Wait(milliseconds)) => vec![Step::Wait(milliseconds)],
        syntax::Step::Expect(Expectation::Values(pairs)) => pairs.iter().map(expect).collect(),
        _ => unreachable!("{line}"),
    }
}

/// The steps of `clock-range`, which hold until the minute of `now` ends.
pub fn around(now: DateTime, target: Target) -> Vec<Step> {
    let minute = now.hour() as u16 * 60 + now.minute() as u16;
    let earlier = (minute + DAY_MINUTES - 5) % DAY_MINUTES;
    let today = day_number(0, now.month() as u16, now.day() as u16);
    let mut lines = Vec::new();
    for (from, to, is_on) in [(earlier, minute, 0), (minute, minute, 0), (minute, earlier, 1)] {
        lines.push(format!("set R200 = {from}, R201 = {to}"));
        lines.push(format!("expect V200 = {is_on}"));
    }
    lines.push(format!("set R202 = {today}, R203 = {today}"));
    lines.push("expect V201 = 1".to_owned());
    lines.iter().flat_map(|line| steps_of(line, target)).collect()
}

impl Trial {
    /// The points that it writes.
    pub fn keys(&self) -> Vec<Place> {
        let mut keys = Vec::new();
        for step in &self.steps {
            if let Step::Write(point @ Place::Bit(_), _) = step
                && !keys.contains(point)
            {
                keys.push(*point);
            }
        }
        keys
    }
}
