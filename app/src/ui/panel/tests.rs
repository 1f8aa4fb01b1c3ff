//! Running the Tests tab on the project's program.

use std::collections::{BTreeMap, BTreeSet};

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_model::Span;
use morsetto_project::{Controller, Sheet};
use morsetto_scenario::{Failure, Member, Options, Outcome};
use morsetto_vm::Vm;
use morsetto_vm::session::Session;

use super::lists::place_row;
use super::{MOST_ROWS, PanelTab};
use crate::analysis::Location;
use crate::ui::editor::reveal;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::parts::{marked_up, sentence};
use crate::ui::simulation::Simulation;
use crate::ui::workspace::{Workspace, line_name};
use crate::ui::{Navigation, Pane};

/// A test runs in the page's own thread, so it is ended after seconds rather than minutes.
const WORK_LIMIT: u64 = 20_000_000;

/// A session is large, so only this many failures keep theirs.
const MOST_KEPT_RUNS: usize = 5;

#[derive(Clone)]
struct Verdict {
    name: String,
    failure: Option<Failure>,
}

#[derive(Clone, Copy)]
pub struct Results {
    outcomes: RwSignal<Option<Vec<Verdict>>>,
    is_running: RwSignal<bool>,
    /// The runs that failed, by the line of the failure.
    runs: StoredValue<BTreeMap<u32, Session>, LocalStorage>,
    /// The equations whose result no test has changed.
    idle: RwSignal<Vec<Span>>,
}

impl Results {
    pub fn on_request() -> Self {
        let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
        let results = Self {
            outcomes: RwSignal::new(None),
            is_running: RwSignal::new(false),
            runs: StoredValue::new_local(BTreeMap::new()),
            idle: RwSignal::default(),
        };
        // Results are those of one text.
        let text = Memo::new(move |_| {
            (workspace.analysis.read().text.clone(), workspace.project.read().text(Sheet::Tests).to_owned())
        });
        Effect::watch(move || text.with(|_| ()), move |(), _, _| results.outcomes.set(None), false);
        let run = move |_: &_, _: Option<&_>, _| {
            if !results.is_running.get_untracked() {
                navigation.show_report(PanelTab::Results);
                spawn_local(results.run(workspace));
            }
        };
        Effect::watch(move || navigation.test_runs.get(), run, false);
        results
    }

    pub fn exist(self) -> bool {
        self.outcomes.with(Option::is_some)
    }

    async fn run(self, workspace: Workspace) {
        let analysis = workspace.fresh_analysis();
        self.is_running.set(true);
        TimeoutFuture::new(0).await;
        self.outcomes.set(Some(Vec::new()));
        let tests = workspace.project.with_untracked(|project| project.text(Sheet::Tests).to_owned());
        let (project, mut idle) = (workspace.project.get_untracked(), None::<Vec<Span>>);
        let member = |(name, each): (String, &Controller)| {
            let program = each.program().0;
            let target = morsetto_compiler::compile(&program, each.target).target;
            Member { name, program, target: Some(target), memory: each.dashboard.memory(target) }
        };
        let (members, own) = (
            project.labels().into_iter().zip(project.controllers()).map(member).collect(),
            project.current(),
        );
        self.runs.set_value(BTreeMap::new());
        for Outcome { name, failure, session, .. } in morsetto_scenario::Tester::new(
            crate::ui::language::language(),
            Options { work_limit: WORK_LIMIT, remembers: true },
        )
        .run_on(&tests, members, own)
        {
            // A test with a program of its own says nothing of this one.
            let is_ours = |session: &Session| {
                session.network().vms().get(own).map(Vm::image) == analysis.compilation.image.as_ref()
            };
            if let Some(session) = session.filter(is_ours) {
                let here: BTreeSet<_> = session
                    .trace(own)
                    .idle_equations(session.vm(own).image())
                    .map(|equation| equation.origin.span)
                    .collect();
                idle.get_or_insert_with(|| here.iter().copied().collect()).retain(|span| here.contains(span));
                let line = failure
                    .as_ref()
                    .map(|failure| failure.line)
                    .filter(|_| self.runs.read_value().len() < MOST_KEPT_RUNS);
                self.runs.write_value().extend(line.map(|line| (line, session)));
            }
            self.idle.set(idle.clone().unwrap_or_default());
            self.outcomes.update(|outcomes| {
                outcomes.iter_mut().for_each(|outcomes| {
                    outcomes.push(Verdict { name: name.clone(), failure: failure.clone() })
                })
            });
            TimeoutFuture::new(0).await;
            if self.outcomes.with_untracked(Option::is_none) {
                break;
            }
        }
        self.is_running.set(false);
    }

    pub fn view(self) -> impl IntoView {
        let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
        let simulation: Simulation = expect_context();
        let open = move |line: u32| {
            let Some(session) = self.runs.write_value().remove(&line) else { return };
            let (analysis, step) = (
                workspace.fresh_analysis(),
                workspace.project.with_untracked(|project| {
                    project.text(Sheet::Tests).lines().nth(line as usize - 1).map(str::to_owned)
                }),
            );
            let named = step
                .iter()
                .flat_map(|step| step.split([' ', ',', '=']))
                .filter_map(|word| Some(analysis.compilation.operand(word).ok()?.place));
            let map = analysis.compilation.target.memory();
            let involved: Vec<_> = named
                .flat_map(|place| session.why(analysis.controller.0, place))
                .map(|link| map.address_of(link.place).to_string())
                .collect();
            workspace.arrange(|dashboard| involved.into_iter().for_each(|address| dashboard.trace(address)));
            simulation.open(session);
            navigation.shows_trace.set(true);
            navigation.is_live.set(false);
            navigation.pane.set(Pane::Plant);
            self.outcomes.notify();
        };
        let idle = move || {
            let (analysis, spans) = (workspace.analysis.get(), self.idle.get());
            let rows = spans
                .iter()
                .take(MOST_ROWS)
                .map(|&span| {
                    place_row(span.of(&analysis.text).chars().take(80).collect(), analysis.locator()(span))
                })
                .collect_view();
            (self.exist() && !spans.is_empty()).then(|| view! {
                <p class="empty">{tf("Equations whose result no test has changed: {}", &[&spans.len()])}</p>
                <ul class="rows" aria-label=t("Not exercised")>
                    {rows}
                </ul>
            })
        };
        let row = move |Verdict { name, failure }: Verdict| match failure {
            None => view! { <li class="row">{Icon::Check.view()} <span class="what">{name}</span></li> }
                .into_any(),
            Some(failure) => view! {
                <li>
                    <button
                        class="row"
                        data-severity="error"
                        on:click=move |_| reveal(
                            Location::line(Sheet::Tests, failure.line),
                            workspace,
                            navigation,
                        )
                    >
                        {Icon::Error.view()}
                        <span class="what">
                            <span>{name}</span>
                            <span class="hint">{marked_up(&sentence(&failure.message))}</span>
                        </span>
                        <span class="where">{line_name(Sheet::Tests, failure.line)}</span>
                    </button>
                    {self
                        .runs
                        .read_value()
                        .contains_key(&failure.line)
                        .then(|| {
                            view! {
                                <div class="fixes">
                                    <button on:click=move |_| open(
                                        failure.line,
                                    )>{t("Open in the trace")}</button>
                                </div>
                            }
                        })}
                </li>
            }
            .into_any(),
        };
        move || {
            let mut outcomes = self.outcomes.get().unwrap_or_default();
            outcomes.sort_by_key(|outcome| outcome.failure.is_none());
            let failed = outcomes.iter().filter(|outcome| outcome.failure.is_some()).count();
            let summary = match (self.is_running.get(), outcomes.len()) {
                (true, _) => t("Running").to_owned() + "…",
                (_, 0) => t("Write tests in the Tests tab, and run them there.").to_owned(),
                (_, all) => tf("Passed: {}. Failed: {}.", &[&(all - failed), &failed]),
            };
            view! {
                <p class="empty" role="status">
                    {summary}
                </p>
                <ul class="rows">{outcomes.into_iter().map(row).collect_view()}</ul>
                {idle}
            }
        }
    }
}
