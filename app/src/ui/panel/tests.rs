//! Running the Tests tab on the project's program.

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_scenario::Outcome;

use super::PanelTab;
use crate::analysis::Location;
use crate::project::Sheet;
use crate::ui::Navigation;
use crate::ui::editor::reveal;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf, translated};
use crate::ui::parts::{marked_up, sentence};
use crate::ui::workspace::{Workspace, line_name};

/// A test runs in the page's own thread, so it is ended after seconds rather than minutes.
const WORK_LIMIT: u64 = 20_000_000;

#[derive(Clone, Copy)]
pub struct Results {
    outcomes: RwSignal<Option<Vec<Outcome>>>,
    is_running: RwSignal<bool>,
}

impl Results {
    pub fn on_request() -> Self {
        let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
        let results = Self { outcomes: RwSignal::new(None), is_running: RwSignal::new(false) };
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
        for outcome in
            morsetto_scenario::run_on(&tests, &analysis.text, analysis.compilation.target, WORK_LIMIT)
        {
            self.outcomes
                .update(|outcomes| outcomes.iter_mut().for_each(|outcomes| outcomes.push(outcome.clone())));
            TimeoutFuture::new(0).await;
            if self.outcomes.with_untracked(Option::is_none) {
                break;
            }
        }
        self.is_running.set(false);
    }

    pub fn view(self) -> impl IntoView {
        let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
        let row = move |Outcome { name, failure, .. }: Outcome| {
            match failure {
            None => view! { <li class="row">{Icon::Check.view()} <span class="what">{name}</span></li> }.into_any(),
            Some(failure) => view! {
                <li>
                    <button class="row" data-severity="error" on:click=move |_| reveal(Location::line(Sheet::Tests, failure.line), workspace, navigation)>
                        {Icon::Error.view()}
                        <span class="what"><span>{name}</span> <span class="hint">{marked_up(&sentence(&translated(&failure.message)))}</span></span>
                        <span class="where">{line_name(Sheet::Tests, failure.line)}</span>
                    </button>
                </li>
            }
            .into_any(),
        }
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
            view! { <p class="empty" role="status">{summary}</p> <ul class="rows">{outcomes.into_iter().map(row).collect_view()}</ul> }
        }
    }
}
