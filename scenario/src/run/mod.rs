//! Runs one test: its set-up here, and its steps in `actions` and `expectations`.

mod actions;
mod diagnostics;
mod expectations;
mod operands;

use morsetto_compiler::{Operand, TargetSource};
use morsetto_locale::{Message, message};
use morsetto_model::program::Formula;
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{DateTime, Sent, Vm};
use rustc_hash::FxHashMap;

use self::diagnostics::{check_diagnostic, does_not_compile};
use crate::parse::Test;
use crate::syntax::{Expectation, Step};
use crate::tester::{Controllers, Mistake, Program};
use crate::{Options, duration, network_problems};

const DEFAULT_START: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
const FAULTS_SHOWN: usize = 5;

/// Why a step fails. It is rare, so it is boxed to keep the usual result small.
type StepResult<T = ()> = Result<T, Box<Message>>;

/// `kept_session` gets the run as it ended, if the options ask for that.
pub fn run_test(
    test: &Test,
    controllers: &Controllers,
    options: Options,
    notices: &mut Vec<Message>,
    kept_session: &mut Option<Session>,
) -> Result<(), Mistake> {
    let Some((_, program)) = controllers.programs.get(controllers.first) else {
        return Err(Mistake::new(test.line, "there is no program: add `program FILE` above the test"));
    };
    let mut has_runtime_steps = false;
    for (step, line) in &test.steps {
        if let Step::Expect(Expectation::Diagnostic(severity, wanted)) = step {
            check_diagnostic(program, *severity, *wanted).map_err(|message| Mistake::new(*line, message))?;
        } else {
            has_runtime_steps = true;
        }
    }
    let Some(image) = &program.compilation.image else {
        let is_expected = !has_runtime_steps && !test.steps.is_empty();
        return if is_expected { Ok(()) } else { Err(Mistake::new(test.line, does_not_compile(program))) };
    };
    if test.setup.always.is_empty() && !test.steps.iter().any(|(step, _)| matches!(step, Step::Expect(_))) {
        return Err(Mistake::new(test.line, "this test checks nothing: add an `expect` or an `always`"));
    }
    if program.compilation.target_source == TargetSource::Guessed {
        notices.push(message!(
            "guessed the target {}; to be certain, add `target {}`",
            image.target,
            image.target
        ));
    }

    let mut run = Run::new(test, controllers, options)?;
    let names: Vec<_> = controllers.programs.iter().map(|(name, _)| name.clone()).collect();
    notices.extend(network_problems(run.session.network(), &names));
    let result = run.set_up(test).and_then(|()| run.take_steps(test));
    notices.extend(run.faults());
    let result =
        result.map_err(|message| Mistake { line: run.line, at: Some(run.vm().now()), message: *message });
    *kept_session = options.remembers.then_some(run.session);
    result
}

/// A list of values for a message, cut short if it is long.
fn listed(values: &[impl ToString]) -> Message {
    const SHOWN: usize = 30;
    let shown = values.iter().take(SHOWN).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    match values.len() {
        0 => message!("nothing"),
        1..=SHOWN => Message::verbatim(shown),
        count => message!("{}, … ({} in all)", shown, count),
    }
}

/// Whether `expect sent` is among the checks that these steps begin with.
fn begins_by_checking_sent(steps: &[(Step<&str>, u32)]) -> bool {
    let mut checks = steps.iter().take_while(|(step, _)| matches!(step, Step::Expect(_)));
    checks.any(|(step, _)| matches!(step, Step::Expect(Expectation::Sent(_))))
}

/// An `always` line.
struct Invariant<'a> {
    condition: Formula,
    text: &'a str,
    line: u32,
}

struct Run<'a> {
    work_limit: u64,
    controllers: &'a Controllers,
    /// The controller that the steps are for now.
    current: usize,
    session: Session,
    /// They are about the first controller.
    invariants: Vec<Invariant<'a>>,
    /// The current controller's operands that have been read already.
    operands: FxHashMap<&'a str, Operand>,
    /// What went to the outputs during the last action.
    sent: Vec<Sent>,
    /// How far the log had got before the last action.
    journal_before: u64,
    /// The line to blame if something fails now.
    line: u32,
}

impl<'a> Run<'a> {
    fn new(test: &Test, controllers: &'a Controllers, options: Options) -> Result<Self, Mistake> {
        let mut vms = Vec::new();
        for (_, program) in &controllers.programs {
            let Some(image) = &program.compilation.image else {
                return Err(Mistake::new(test.line, does_not_compile(program)));
            };
            vms.push(Vm::new(image.clone(), test.setup.start.unwrap_or(DEFAULT_START)));
        }
        Ok(Self {
            work_limit: options.work_limit,
            controllers,
            current: controllers.first,
            session: Session::new(vms, options.remembers),
            invariants: Vec::new(),
            operands: FxHashMap::default(),
            sent: Vec::new(),
            journal_before: 0,
            line: test.line,
        })
    }

    fn program(&self) -> &'a Program {
        &self.controllers.programs[self.current].1
    }

    fn vm(&self) -> &Vm {
        self.session.vm(self.current)
    }

    fn apply(&mut self, action: Action) {
        self.session.act(self.current, action);
    }

    /// Everything up to and including power-up.
    fn set_up(&mut self, test: &Test<'a>) -> StepResult {
        for &(text, line) in &test.setup.always {
            self.line = line;
            let condition = self.program().compilation.condition(text).map_err(operands::explained)?;
            self.apply(Action::Observe(condition.clone()));
            self.invariants.push(Invariant { condition, text, line });
        }
        for (index, (_, program)) in self.controllers.programs.iter().enumerate() {
            self.session.act(index, Action::Write(program.memory.clone()));
        }
        for &(controller, pair, line) in &test.setup.given {
            self.line = line;
            self.turn_to(controller)?;
            let changes = self.changes(&[pair])?;
            self.apply(Action::Write(changes));
        }
        self.turn_to(None)?;
        self.session.vm_mut(self.current).record_sent(begins_by_checking_sent(&test.steps));
        for index in 0..self.controllers.programs.len() {
            self.session.act(index, Action::PowerUp);
        }
        self.sent = self.session.vm_mut(self.current).take_sent();
        self.line = test.line;
        self.check_invariants()
    }

    fn take_steps(&mut self, test: &Test<'a>) -> StepResult {
        for (index, (step, line)) in test.steps.iter().enumerate() {
            self.line = *line;
            match step {
                Step::Expect(expectation) => self.check(expectation)?,
                Step::Act(action) => {
                    self.journal_before = self.vm().journal().serial();
                    // Only what the next steps ask about is kept, so that a long wait takes no memory.
                    let is_asked = begins_by_checking_sent(&test.steps[index + 1..]);
                    self.session.vm_mut(self.current).record_sent(is_asked);
                    self.act(action)?;
                    self.check_invariants()?;
                    self.sent = self.session.vm_mut(self.current).take_sent();
                }
            }
        }
        Ok(())
    }

    /// Makes a controller the current one. None is the first.
    fn turn_to(&mut self, name: Option<&str>) -> StepResult {
        self.current = match name {
            None => self.controllers.first,
            Some(name) => {
                let mut names = self.controllers.programs.iter().map(|(each, _)| each.to_lowercase());
                let found = names.position(|each| each == name.to_lowercase());
                found.ok_or_else(|| message!("there is no controller “{}”", name.to_owned()))?
            }
        };
        self.operands.clear();
        self.journal_before = self.vm().journal().serial();
        Ok(())
    }

    fn check_invariants(&self) -> StepResult {
        for Invariant { condition, text, line } in &self.invariants {
            if !self.session.vm(self.controllers.first).holds(condition) {
                let text = text.to_string();
                return Err(
                    message!("expected `{}` to hold always (line {}), but it is false", text, line).into()
                );
            }
        }
        Ok(())
    }

    /// The first faults that the simulator has reported, such as an oscillation.
    fn faults(&self) -> impl Iterator<Item = Message> {
        let entries = self.session.network().vms().iter().flat_map(|vm| vm.journal().since(0));
        let faults = entries.filter(|entry| entry.event.faulty_line().is_some()).take(FAULTS_SHOWN);
        faults.map(|entry| message!("at {}: {}", duration::format(entry.at), entry.event))
    }
}
