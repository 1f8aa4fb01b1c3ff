//! Running the Tests tab on the project's program.

use morsetto_model::Span;
use morsetto_project::Sheet;
use morsetto_scenario::syntax::{Expectation, Setup, Statement, Step};
use morsetto_scenario::{Failure, Options, Outcome, Tester};
use morsetto_vm::Vm;
use morsetto_vm::session::Session;
use rustc_hash::FxHashSet;

use super::navigation::{Navigation, Report};
use super::reactive::*;
use super::simulation::Simulation;
use super::workspace::Workspace;
use crate::platform::language::language;
use crate::platform::time::let_page_breathe;

/// A test runs in the page's own thread, so it is ended after seconds rather than minutes.
const WORK_LIMIT: u64 = 20_000_000;
/// A session is large, so only this many failures keep theirs.
const MOST_KEPT_RUNS: usize = 5;
/// A long story names the same points again and again.
const MOST_WORDS: usize = 200;

#[derive(Clone)]
pub struct Verdict {
    pub name: String,
    pub failure: Option<Failure>,
}

/// A test that failed, as it ran.
struct FailedRun {
    line: u32,
    session: Session,
}

#[derive(Clone, Copy)]
pub struct TestRun {
    workspace: Workspace,
    simulation: Simulation,
    navigation: Navigation,
    /// None if the tests have not been run on the present text.
    verdicts: RwSignal<Option<Vec<Verdict>>>,
    is_running: RwSignal<bool>,
    failed_runs: StoredValue<Vec<FailedRun>, LocalStorage>,
    unexercised: RwSignal<Vec<Span>>,
}

/// Whether a test brings a program of its own, or expects an error.
fn needs_no_sound_program(tests: &str) -> bool {
    tests.lines().filter_map(|line| Statement::read(line.trim()).ok()).any(|statement| {
        matches!(
            statement,
            Statement::Setup(Setup::Program(None))
                | Statement::Step(Step::Expect(Expectation::Diagnostic(..)))
        )
    })
}

impl TestRun {
    pub fn new(workspace: Workspace, simulation: Simulation, navigation: Navigation) -> Self {
        let verdicts = RwSignal::new(None);
        let texts = Memo::new(move |_| {
            let devices = workspace.with_dashboard(|dashboard| dashboard.devices.join("\n"));
            [workspace.analysis().text.clone(), workspace.text(Sheet::Tests), devices]
        });
        let drop_results = move || {
            // An edit while the results show may well bring a problem, which must not stay hidden.
            if verdicts.write().take().is_some()
                && navigation.report() == Report::TestResults
                && workspace.rules().read().is_empty()
            {
                navigation.choose_report(Report::Problems);
            }
        };
        Effect::watch(move || texts.with(|_| ()), move |(), _, _| drop_results(), false);
        Self {
            workspace,
            simulation,
            navigation,
            verdicts,
            is_running: RwSignal::default(),
            failed_runs: StoredValue::new_local(Vec::new()),
            unexercised: RwSignal::default(),
        }
    }

    pub fn has_results(self) -> bool {
        self.verdicts.with(Option::is_some)
    }

    pub fn is_running(self) -> bool {
        self.is_running.get()
    }

    /// Those that have come so far, the failures first.
    pub fn verdicts(self) -> Vec<Verdict> {
        let all = self.verdicts.get().unwrap_or_default();
        let (mut failed, passed): (Vec<_>, Vec<_>) = all.into_iter().partition(|each| each.failure.is_some());
        failed.extend(passed);
        failed
    }

    /// The equations whose result no test has changed.
    pub fn unexercised(self) -> Vec<Span> {
        if self.has_results() { self.unexercised.get() } else { Vec::new() }
    }

    /// Shows each result as it comes. An edit ends the run.
    pub async fn run(self) {
        if self.is_running.get_untracked() {
            return;
        }
        let analysis = self.workspace.fresh_analysis();
        // Every test would fail with the same error.
        if analysis.compilation.image.is_none() && !needs_no_sound_program(&self.workspace.text(Sheet::Tests))
        {
            return self.navigation.show_report(Report::Problems);
        }
        self.is_running.set(true);
        let_page_breathe().await;
        self.verdicts.set(Some(Vec::new()));
        self.navigation.show_report(Report::TestResults);
        self.failed_runs.set_value(Vec::new());
        self.unexercised.set(Vec::new());

        let project = self.workspace.project();
        let own = project.current();
        let tester = Tester::new(language(), Options { work_limit: WORK_LIMIT, remembers: true });
        let mut is_first = true;
        for Outcome { name, failure, session, .. } in project.run_tests(own, tester) {
            // A test with a program of its own says nothing of this one.
            let is_ours = |session: &Session| {
                session.network().vms().get(own).map(Vm::image) == analysis.compilation.image.as_ref()
            };
            if let Some(session) = session.filter(is_ours) {
                self.note_coverage(&session, own, std::mem::take(&mut is_first));
                let mut failed_runs = self.failed_runs.write_value();
                if let Some(failure) = failure.as_ref().filter(|_| failed_runs.len() < MOST_KEPT_RUNS) {
                    failed_runs.push(FailedRun { line: failure.line, session });
                }
            }
            if let Some(verdicts) = self.verdicts.write().as_mut() {
                verdicts.push(Verdict { name, failure });
            }
            let_page_breathe().await;
            if self.verdicts.with_untracked(Option::is_none) {
                break;
            }
        }
        self.is_running.set(false);
    }

    fn note_coverage(self, session: &Session, controller: usize, is_first: bool) {
        let idle = session.trace(controller).idle_equations(session.vm(controller).image());
        let mut idle: Vec<_> = idle.map(|equation| equation.origin.span).collect();
        if is_first {
            // The equations of one macro call share its span.
            idle.dedup();
            self.unexercised.set(idle);
        } else {
            let idle: FxHashSet<_> = idle.into_iter().collect();
            self.unexercised.write().retain(|span| idle.contains(span));
        }
    }

    /// Whether the run that failed in this line of the Tests tab has been kept.
    pub fn can_open(self, line: u32) -> bool {
        self.verdicts.with(|_| self.failed_runs.read_value().iter().any(|run| run.line == line))
    }

    /// Hands that run to the simulator, and traces the points that led to the failing step's values.
    pub fn open_in_trace(self, line: u32) {
        let Some(FailedRun { session, .. }) =
            self.failed_runs.write_value().extract_if(.., |run| run.line == line).next()
        else {
            return;
        };
        let tests = self.workspace.text(Sheet::Tests);
        self.open(session, tests.lines().nth(line as usize - 1).unwrap_or_default());
        self.verdicts.notify();
    }

    /// Plays the story that breaks a rule, and hands it to the simulator as it is at that moment.
    pub fn open_story(self, test: &str, rule: &str) {
        let project = self.workspace.project();
        let tester = Tester::new(language(), Options { work_limit: WORK_LIMIT, remembers: true });
        let session = tester
            .run_on(test, project.members(), project.current())
            .next()
            .and_then(|outcome| outcome.session);
        if let Some(session) = session {
            self.open(session, &[test, rule].join(" "));
        }
    }

    /// Traces the points that `text` names, and those that led to their values.
    fn open(self, session: Session, text: &str) {
        let analysis = self.workspace.fresh_analysis();
        let map = analysis.compilation.target.memory();
        let words =
            text.split([' ', '\n', ',', '=', '!', '(', ')', '&', '|']).filter(|word| !word.is_empty());
        let named: Vec<_> = words
            .take(MOST_WORDS)
            .filter_map(|word| analysis.compilation.operand(word).ok())
            .map(|operand| operand.place)
            .collect();
        let causes =
            named.iter().flat_map(|&place| session.why(analysis.controller, place)).map(|cause| cause.place);
        self.workspace.arrange(|dashboard| {
            for place in causes.chain(named.iter().copied()) {
                dashboard.trace(map.address_of(place).to_string());
            }
        });
        self.simulation.open(session);
        self.navigation.show_trace(true);
        self.navigation.show_simulator();
    }
}
