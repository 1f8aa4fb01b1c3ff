//! A story in plain words, and as a test.

use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_scenario::duration;
use morsetto_scenario::syntax::{self, Action, Pairs, Setup, Statement};
use morsetto_vm::Health;

use super::{Step, Story};
use crate::subject::{Subject, USUAL_START};

/// A longer story is told by its beginning and its end.
const MOST_TOLD: usize = 16;

fn pairs(subject: &Subject, values: &[(Place, u16)]) -> Pairs<String> {
    values.iter().map(|&(place, value)| (subject.image.name_of(place), value.to_string())).collect()
}

fn changes_in_words(subject: &Subject, changes: &[(Place, u16)]) -> Message {
    let in_words = |&(place, value): &(Place, u16)| match (place.as_bit(), value) {
        (Some(_), 0) => message!("release `{}`", subject.image.name_of(place)),
        (Some(_), _) => message!("press `{}`", subject.image.name_of(place)),
        (None, _) => message!("bring `{}` to {}", subject.image.name_of(place), value),
    };
    match changes {
        [only] => in_words(only),
        _ => message!("at the same instant, {}", Message::joined(changes.iter().map(in_words), ", ")),
    }
}

fn time_in_words(milliseconds: u64) -> String {
    duration::format(milliseconds)
        .replace('d', " d ")
        .replace('h', " h ")
        .replace('m', " min ")
        .replace('s', " s")
        .trim_end()
        .to_owned()
}

impl Story {
    /// How long it lasts, in milliseconds.
    pub fn length(&self) -> u64 {
        self.steps
            .iter()
            .map(|step| if let Step::Wait(milliseconds) = step { *milliseconds } else { 0 })
            .sum()
    }

    /// One sentence for each step, such as "0.2 s later, press `Down`".
    pub fn in_words(&self, subject: &Subject) -> Vec<Message> {
        let mut told = vec![if self.start == USUAL_START {
            message!("switch the controller on")
        } else {
            let start = self.start;
            let date = format!("{:04}-{:02}-{:02}", start.year(), start.month(), start.day());
            let time = format!("{:02}:{:02}:{:02}", start.hour(), start.minute(), start.second());
            message!("switch the controller on, with its clock at {} {}", date, time)
        }];
        if !self.given.is_empty() {
            told.insert(0, message!("while the power is off, {}", changes_in_words(subject, &self.given)));
        }
        let mut waited = None;
        for step in &self.steps {
            let what = match step {
                Step::Wait(milliseconds) => {
                    waited = Some(time_in_words(*milliseconds));
                    continue;
                }
                Step::Set(changes) => changes_in_words(subject, changes),
                Step::Restart(inputs) if inputs.is_empty() => message!("cut the power and restore it"),
                Step::Restart(inputs) => {
                    message!("cut the power, {}, and restore the power", changes_in_words(subject, inputs))
                }
                Step::Fail(Some(port)) => message!("module {} stops answering", port.to_string()),
                Step::Restore(Some(port)) => message!("module {} answers again", port.to_string()),
                Step::Fail(None) => message!("the bus fails"),
                Step::Restore(None) => message!("the bus works again"),
            };
            told.push(match waited.take() {
                Some(time) => message!("{} later, {}", time, what),
                None => what,
            });
        }
        told.extend(waited.map(|time| message!("wait {}", time)));
        if told.len() > MOST_TOLD {
            let middle = MOST_TOLD / 2..told.len() - MOST_TOLD / 4;
            told.splice(middle.clone(), [message!("… and so on, for {} more steps", middle.len())]);
        }
        told
    }

    /// The lines of a test that plays it, without the `test` line and without anything to check.
    pub fn statements(&self, subject: &Subject) -> Vec<Statement<String>> {
        let mut lines = vec![Statement::Setup(Setup::Start(self.start))];
        // A test's own `given` replaces the file's, whose inputs are no part of the story.
        let mut given: Vec<(Place, u16)> = Vec::new();
        for &(place, value) in &subject.memory {
            if subject.is_input(place) {
                given.push((place, 0));
            } else if value != 0 || given.iter().any(|(earlier, _)| earlier.overlaps(place)) {
                given.push((place, value));
            }
        }
        given.extend(&self.given);
        if !given.is_empty() {
            lines.push(Statement::Setup(Setup::Given { controller: None, pairs: pairs(subject, &given) }));
        }
        for step in &self.steps {
            lines.push(Statement::Step(syntax::Step::Act(match step {
                Step::Set(changes) => Action::Set(pairs(subject, changes)),
                Step::Wait(milliseconds) => Action::Wait(*milliseconds),
                Step::Restart(inputs) if inputs.is_empty() => Action::Restart,
                Step::Restart(inputs) => Action::RestartWith(pairs(subject, inputs)),
                Step::Fail(Some(port)) => Action::Module(port.to_string(), Health::Failed),
                Step::Restore(Some(port)) => Action::Module(port.to_string(), Health::Good),
                Step::Fail(None) => Action::Bus { is_failed: true },
                Step::Restore(None) => Action::Bus { is_failed: false },
            })));
        }
        lines
    }

    /// A test that fails for as long as the story breaks the rule. `rule` is the text after `always`.
    pub fn as_test(&self, subject: &Subject, title: &str, rule: &str) -> String {
        // The world of a proof has no devices, which would work the inputs in their own way.
        let head = [Statement::Setup(Setup::Always(rule.to_owned())), Statement::Setup(Setup::NoDevices)];
        let body: String =
            head.iter().chain(&self.statements(subject)).map(|line| format!("  {line}\n")).collect();
        format!("{}\n{body}", Statement::Test(title))
    }
}
