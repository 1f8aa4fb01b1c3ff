//! The project's rules and their verdicts, which a worker works out again after each edit.

use std::hash::{Hash, Hasher};

use morsetto_project::{Project, Sheet};
use morsetto_scenario::syntax::RuleLine;
use morsetto_scenario::{duration, with_rule_added};
use morsetto_vm::DeviceKind;

use super::reactive::*;
use super::workspace::Workspace;
use crate::platform::language::{not_fetched_text, t, tf};
use crate::platform::proving::{Answer, Finding, Outcome, Request};
use crate::platform::time::sleep;
use crate::platform::worker::Worker;
use crate::platform::{page, spawn};

/// A proof begins only in a pause of the typing.
const PAUSE_MS: u32 = 500;
const MOST_RULES_IN_A_QUESTION: usize = 5;
/// The rest that a shutter's motor is usually given before it reverses.
const REVERSING_MS: u64 = 300;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Progress {
    #[default]
    Running,
    Done,
    /// With the reason, in the page's language.
    Stopped(String),
}

/// One request to a worker of its own, which ends with it.
#[derive(Clone, Copy)]
pub struct Job {
    findings: RwSignal<Vec<Finding>>,
    progress: RwSignal<Progress>,
    worker: StoredValue<Option<Worker>, LocalStorage>,
    /// Counts the requests, so that a late answer to an earlier one is dropped.
    serial: StoredValue<u32>,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            findings: RwSignal::default(),
            progress: RwSignal::default(),
            worker: StoredValue::new_local(None),
            serial: StoredValue::default(),
        }
    }
}

fn as_file(project: &Project) -> (String, usize) {
    (project.to_file(), project.current())
}

impl Job {
    pub fn findings(self) -> Vec<Finding> {
        self.findings.get()
    }

    pub fn progress(self) -> Progress {
        self.progress.get()
    }

    /// Its findings are the outputs that can differ, or that are undecided.
    pub fn compare(self, old: &Project, new: &Project) {
        self.start(&Request::Compare([old, new].map(as_file)));
    }

    /// Ends what is running, and gives the next request's serial number.
    fn end(self, progress: Progress) -> u32 {
        self.worker.set_value(None);
        *self.serial.write_value() += 1;
        self.progress.set(progress);
        self.serial.get_value()
    }

    fn clear(self) -> u32 {
        self.findings.set(Vec::new());
        self.end(Progress::Running)
    }

    pub fn cancel(self) {
        self.end(Progress::Stopped(t("The proofs were cancelled.").to_owned()));
    }

    fn start(self, request: &Request) {
        let serial = self.clear();
        let failure = || Progress::Stopped(not_fetched_text().to_owned());
        let hear = move |answer: Vec<u8>| {
            if self.serial.try_get_value() != Some(serial) {
                return;
            }
            let progress = match postcard::from_bytes(&answer) {
                Ok(Answer::Found(finding)) => return self.findings.write().push(finding),
                Ok(Answer::Done(why)) => why.map_or(Progress::Done, Progress::Stopped),
                Err(_) => failure(),
            };
            self.progress.set(progress);
            // The worker's memory is given back, but not from inside its own listener.
            spawn(async move {
                if self.serial.try_get_value() == Some(serial) {
                    self.worker.set_value(None);
                }
            });
        };
        match Worker::start_proving(postcard::to_allocvec(request).unwrap_or_default(), hear) {
            Some(worker) => self.worker.set_value(Some(worker)),
            None => self.progress.set(failure()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Proofs {
    workspace: Workspace,
    /// The line and the text of each.
    rules: Memo<Vec<(u32, String)>>,
    pub job: Job,
    /// The user has come from Problems, so the list of rules scrolls into view when it is shown.
    pub is_list_wanted: StoredValue<bool>,
}

/// Changes with all that a verdict depends on.
fn fingerprint(project: &Project) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    (project.current(), project.target, &project.dashboard.scheduler).hash(&mut hasher);
    for controller in project.controllers() {
        for sheet in Sheet::ALL.into_iter().filter(|sheet| sheet.is_code()) {
            controller.text(sheet).hash(&mut hasher);
        }
    }
    let is_test =
        |line: &&str| line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("test"));
    for line in
        project.text(Sheet::Tests).lines().take_while(|line| !is_test(line)).filter(|line| !line.is_empty())
    {
        line.hash(&mut hasher);
    }
    hasher.finish()
}

impl Proofs {
    pub fn new(workspace: Workspace) -> Self {
        let rules = workspace.rules();
        let proofs = Self { workspace, rules, job: Job::default(), is_list_wanted: StoredValue::default() };
        let subject =
            Memo::new(move |_| (!rules.read().is_empty()).then(|| workspace.with_project(fingerprint)));
        Effect::watch(move || subject.get(), move |_, _, _| proofs.prove_soon(), true);
        proofs
    }

    /// Drops the verdicts at once, since they are about another text.
    pub fn prove_soon(self) {
        let serial = self.job.clear();
        if self.rules.read_untracked().is_empty() {
            return self.job.progress.set(Progress::Done);
        }
        spawn(async move {
            sleep(PAUSE_MS).await;
            if self.job.serial.try_get_value() == Some(serial) {
                self.job.start(&Request::Prove(untrack(|| self.workspace.with_project(as_file))));
            }
        });
    }

    pub fn rules(self) -> Vec<(u32, String)> {
        self.rules.get()
    }

    /// Each rule with its line and its verdict so far. Those that are broken come first, and then the undecided.
    pub fn worst_first(self) -> Vec<(u32, String, Option<Finding>)> {
        let rules = self.rules.read();
        let findings = self.job.findings.read();
        let mut rows = Vec::new();
        for wanted in [Some(Outcome::Broken), Some(Outcome::Undecided), Some(Outcome::Proved), None] {
            for (index, (line, rule)) in rules.iter().enumerate() {
                let finding = findings.get(index);
                if finding.map(|finding| finding.outcome) == wanted {
                    rows.push((*line, rule.clone(), finding.cloned()));
                }
            }
        }
        rows
    }

    pub fn count(self, outcome: Outcome) -> usize {
        self.job.findings.read().iter().filter(|finding| finding.outcome == outcome).count()
    }

    /// The text of each rule that is known to be broken.
    pub fn broken(self) -> Vec<String> {
        let findings = self.job.findings.read();
        let broken = findings.iter().filter(|finding| finding.outcome == Outcome::Broken);
        broken.map(|finding| finding.subject.clone()).collect()
    }

    /// Asks the user, unless every rule has been tried and none is broken.
    pub fn may_go_on(self) -> bool {
        let broken = self.broken();
        if broken.is_empty() {
            return self.job.progress() == Progress::Done
                || page::confirm(t("The project's rules have not all been checked. Go on all the same?"));
        }
        let mut lines = vec![t("The program breaks these rules:").to_owned()];
        for rule in broken.iter().take(MOST_RULES_IN_A_QUESTION) {
            lines.push(format!("• {}", in_words(rule).replace('`', "")));
        }
        if broken.len() > MOST_RULES_IN_A_QUESTION {
            lines.push("…".to_owned());
        }
        lines.push(t("Go on all the same?").to_owned());
        page::confirm(&lines.join("\n"))
    }

    pub fn add(self, rule: &RuleLine<String>) {
        self.workspace.change_tests(|project| {
            let tests = project.text_mut(Sheet::Tests);
            *tests = with_rule_added(tests, &rule.to_string());
        });
    }

    pub fn keep_as_test(self, test: &str) {
        self.workspace.change_tests(|project| {
            let tests = project.text_mut(Sheet::Tests);
            if !tests.contains(test) {
                *tests = [tests.trim_end(), test].join("\n\n");
            }
        });
    }

    /// The rules that the project's shutters should have, and do not have yet.
    pub fn suggestions(self) -> Vec<RuleLine<String>> {
        let Some(analysis) = self.workspace.good_analysis() else { return Vec::new() };
        let mut suggestions = Vec::new();
        for device in self.workspace.sound_devices() {
            let DeviceKind::Shutter(shutter) = device.kind else { continue };
            let [up, down] = [shutter.up, shutter.down].map(|relay| {
                format!("{}{}", if relay.inverted { "!" } else { "" }, analysis.name_of(relay.bit.into()))
            });
            suggestions.extend([never_together(&up, &down), RuleLine::Pause(REVERSING_MS, up, down)]);
        }
        let present = self.rules.read();
        let has = |wanted: &RuleLine<String>| {
            present.iter().any(|(_, text)| match (RuleLine::read(text), wanted) {
                (Ok(RuleLine::Pause(_, first, second)), RuleLine::Pause(_, up, down)) => {
                    first == up && second == down
                }
                _ => *text == wanted.to_string(),
            })
        };
        suggestions.retain(|rule| !has(rule));
        suggestions
    }
}

/// A rule in the page's language, with backticks around what is code.
pub fn in_words(rule: &str) -> String {
    let is_point =
        |text: &str| !text.is_empty() && !text.contains(['&', '|', '^', '(', ')', '<', '>', '=', '!']);
    let two_points = |text: &'_ str, separator| {
        let (first, second) = text.split_once(separator)?;
        (is_point(first) && is_point(second)).then(|| (first.to_owned(), second.to_owned()))
    };
    let together = rule.strip_prefix("!(").and_then(|rest| rest.strip_suffix(')'));
    let only_while = rule.strip_prefix('!');
    match RuleLine::read(rule) {
        Ok(RuleLine::Pause(time, first, second)) => {
            tf("A pause of {} between `{}` and `{}`", &[&duration::format(time), &first, &second])
        }
        Ok(RuleLine::EndsWithin(point, time)) => {
            tf("`{}` is never on for longer than {}", &[&point, &duration::format(time)])
        }
        _ if let Some((first, second)) = together.and_then(|text| two_points(text, " & ")) => {
            tf("`{}` and `{}` are never on together", &[&first, &second])
        }
        _ if let Some((first, second)) = only_while.and_then(|text| two_points(text, " | ")) => {
            tf("`{}` is on only while `{}` is on", &[&first, &second])
        }
        _ if let Some((first, second)) = only_while.and_then(|text| two_points(text, " | !")) => {
            tf("`{}` is on only while `{}` is off", &[&first, &second])
        }
        _ => format!("`{rule}`"),
    }
}

pub fn never_together(first: &str, second: &str) -> RuleLine<String> {
    RuleLine::Holds(format!("!({first} & {second})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_rules_that_can_be_picked_are_put_in_words() {
        assert_eq!(in_words("!(Up & O1.2)"), "`Up` and `O1.2` are never on together");
        assert_eq!(in_words("!Pump | !Dry"), "`Pump` is on only while `Dry` is off");
        assert_eq!(in_words("300ms between A and B"), "A pause of 0.3s between `A` and `B`");
        for other in ["!(A & B) | (C & D)", "!(A & !B)", "!A | B & C", "!(A | B) | C"] {
            assert_eq!(in_words(other), format!("`{other}`"));
        }
    }
}
