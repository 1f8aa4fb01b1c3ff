//! Runs one test: its set-up here, and its steps in `actions` and `expectations`.

mod actions;
mod devices;
mod diagnostics;
mod expectations;
mod operands;

use morsetto_compiler::{Operand, TargetSource};
use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_model::program::Formula;
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{Claim, DateTime, Sent, Vm};
use rustc_hash::FxHashMap;

use self::diagnostics::check_diagnostic;
pub use self::diagnostics::does_not_compile;
use self::operands::OperandKey;
pub use self::operands::{explained, given_value};
use crate::parse::{Always, Given, Test};
use crate::programs::{Controller, Controllers, Program};
use crate::steps::Steps;
use crate::syntax::{Expectation, Sort, Step};
use crate::tester::Mistake;
use crate::{Options, duration, network_problems, read_claim};

const DEFAULT_START: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
const FAULTS_SHOWN: usize = 5;

/// Why a step fails. It is rare, so it is boxed to keep the usual result small.
type StepResult<T = ()> = Result<T, Box<Message>>;

/// What a test gives besides its verdict.
#[derive(Default)]
pub struct Findings {
    pub notices: Vec<Message>,
    /// The run as it ended, if the options ask for that.
    pub session: Option<Session>,
}

pub fn run_test(
    test: &Test,
    controllers: &Controllers,
    options: Options,
    findings: &mut Findings,
) -> Result<(), Mistake> {
    let Some(first) = controllers.all.get(controllers.first) else {
        return Err(Mistake::new(test.line, "there is no program: add `program FILE` above the test"));
    };
    let program = &first.program;
    let diagnostics_checked = check_diagnostics(program, &test.steps)?;
    let Some(image) = &program.compilation.image else {
        let is_expected = diagnostics_checked > 0 && diagnostics_checked == test.steps.len();
        return if is_expected { Ok(()) } else { Err(Mistake::new(test.line, does_not_compile(program))) };
    };
    // A shutter checks its relays by itself.
    let has_shutter = test.setup.devices.iter().any(|(device, _)| device.sort.behaviour() == Sort::Shutter);
    if test.setup.always.is_empty() && !has_shutter && test.steps.expectations().next().is_none() {
        return Err(Mistake::new(test.line, "this test checks nothing: add an `expect` or an `always`"));
    }
    if program.compilation.target_source == TargetSource::Guessed {
        let target = image.target;
        findings.notices.push(message!(
            "guessed the target {}; to be certain, add `target {}`",
            target,
            target
        ));
    }

    let mut run = Run::new(test, controllers, options)?;
    let names: Vec<_> = controllers.all.iter().map(|controller| controller.name.clone()).collect();
    findings.notices.extend(network_problems(run.session.network(), &names));
    let result = run.set_up(test).and_then(|()| run.take_steps(&test.steps));
    let result =
        result.map_err(|message| Mistake { line: run.line, at: Some(run.vm().now()), message: *message });
    findings.notices.extend(run.faults());
    if options.remembers {
        findings.session = Some(run.session);
    }
    result
}

/// Checks each `expect error` and `expect warning`, which need no run. Gives how many there are.
fn check_diagnostics(program: &Program, steps: &Steps) -> Result<usize, Mistake> {
    let mut count = 0;
    for (expectation, line) in steps.expectations() {
        if let Expectation::Diagnostic(severity, wanted_line) = *expectation {
            check_diagnostic(program, severity, wanted_line)
                .map_err(|message| Mistake::new(line, message))?;
            count += 1;
        }
    }
    Ok(count)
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

/// An `always` line.
struct Invariant<'a> {
    condition: Formula,
    text: &'a str,
    line: u32,
}

impl Invariant<'_> {
    fn check(&self, vm: &Vm) -> StepResult {
        if vm.holds(&self.condition) {
            return Ok(());
        }
        let text = self.text.to_owned();
        Err(message!("expected `{}` to hold always (line {}), but it is false", text, self.line).into())
    }
}

struct Run<'a> {
    work_limit: u64,
    controllers: &'a Controllers,
    /// The controller that the steps are for now.
    current: usize,
    session: Session,
    /// They are about the first controller.
    invariants: Vec<Invariant<'a>>,
    /// The rules that are about times, which the first controller checks itself.
    timed_rules: Vec<Always<'a>>,
    has_devices: bool,
    /// The current controller's operands that have been read already.
    operands: FxHashMap<OperandKey<'a>, Operand>,
    /// What the last `set`, `field` or `force` asked for. It is kept so that a step allocates nothing.
    changes: Vec<(Place, u16)>,
    /// What went to the outputs during the last action, if a check asks for that.
    sent: Vec<Sent>,
    /// How far the log had got before the last action.
    journal_before: u64,
    /// The line to blame if something fails now.
    line: u32,
}

impl<'a> Run<'a> {
    fn new(test: &Test, controllers: &'a Controllers, options: Options) -> Result<Self, Mistake> {
        let mut vms = Vec::new();
        for Controller { program, .. } in &controllers.all {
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
            timed_rules: Vec::new(),
            has_devices: false,
            operands: FxHashMap::default(),
            changes: Vec::new(),
            sent: Vec::new(),
            journal_before: 0,
            line: test.line,
        })
    }

    fn program(&self) -> &'a Program {
        &self.controllers.all[self.current].program
    }

    fn vm(&self) -> &Vm {
        self.session.vm(self.current)
    }

    fn apply(&mut self, action: Action) {
        self.session.act(self.current, action);
    }

    /// Everything up to and including power-up.
    fn set_up(&mut self, test: &Test<'a>) -> StepResult {
        let mut timed_claims = Vec::new();
        for &rule @ Always { condition: text, line } in &test.setup.always {
            self.line = line;
            match read_claim(text, &self.program().compilation)? {
                Claim::Holds(condition) => {
                    self.apply(Action::Observe(condition.clone()));
                    self.invariants.push(Invariant { condition, text, line });
                }
                claim => {
                    timed_claims.push((text.to_owned(), claim));
                    self.timed_rules.push(rule);
                }
            }
        }
        if !timed_claims.is_empty() {
            self.apply(Action::Claims(timed_claims));
        }
        self.set_devices_up(test)?;
        for (index, controller) in self.controllers.all.iter().enumerate() {
            self.session.write(index, &controller.program.memory);
        }
        for &Given { controller, pair, line } in &test.setup.given {
            self.line = line;
            self.turn_to(controller)?;
            self.set(&[pair])?;
        }
        self.turn_to(None)?;
        self.session.vm_mut(self.current).record_sent(test.steps.checks_sent_from(0));
        for index in 0..self.controllers.all.len() {
            self.session.act(index, Action::PowerUp);
        }
        self.sent = self.session.vm_mut(self.current).take_sent();
        self.line = test.line;
        self.check_invariants()
    }

    fn take_steps(&mut self, steps: &Steps<'a>) -> StepResult {
        for index in 0..steps.len() {
            self.line = steps.line(index);
            match &*steps.get(index) {
                Step::Expect(expectation) => self.check(expectation)?,
                Step::Act(action) => {
                    // Only what the next steps ask about is kept, so that a long wait takes no memory.
                    let keeps_sent = steps.checks_sent_from(index + 1);
                    let vm = self.session.vm_mut(self.current);
                    vm.record_sent(keeps_sent);
                    self.journal_before = vm.journal().serial();
                    self.act(action)?;
                    self.check_invariants()?;
                    if keeps_sent {
                        self.sent = self.session.vm_mut(self.current).take_sent();
                    }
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
                let mut names = self.controllers.all.iter().map(|each| each.name.to_lowercase());
                let found = names.position(|each| each == name.to_lowercase());
                found.ok_or_else(|| message!("there is no controller “{}”", name.to_owned()))?
            }
        };
        self.operands.clear();
        self.journal_before = self.vm().journal().serial();
        Ok(())
    }

    #[inline]
    fn check_invariants(&self) -> StepResult {
        for invariant in &self.invariants {
            invariant.check(self.session.vm(self.controllers.first))?;
        }
        if !self.timed_rules.is_empty()
            && let Some(index) = self.session.vm(self.controllers.first).broken_claim()
        {
            let Always { condition, line } = self.timed_rules[index];
            return Err(message!("the rule `{}` (line {}) is broken", condition.to_owned(), line).into());
        }
        if self.has_devices { self.check_relays() } else { Ok(()) }
    }

    /// The first faults that the simulator has reported, such as an oscillation.
    fn faults(&self) -> impl Iterator<Item = Message> {
        let entries = self.session.network().vms().iter().flat_map(|vm| vm.journal().since(0));
        let faults = entries.filter(|entry| entry.event.faulty_line().is_some()).take(FAULTS_SHOWN);
        faults.map(|entry| message!("at {}: {}", duration::format(entry.at), entry.event))
    }
}
