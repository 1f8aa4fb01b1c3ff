//! What came of running the Tests tab, and of proving its rules.

use leptos::prelude::*;
use morsetto_model::Span;
use morsetto_project::Sheet;
use morsetto_scenario::Failure;

use super::rows::{MOST_ROWS, code_row};
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::test_run::Verdict;
use crate::state::workspace::TabLine;
use crate::views::editor::{Editing, run_tests};
use crate::views::parts::{Icon, button, button_when, empty, marked_up, sentence};
use crate::views::rules::RuleList;

#[component]
pub fn TestResults() -> impl IntoView {
    let state: State = expect_context();
    let test_run = state.test_run;
    let summary = move || {
        let verdicts = test_run.verdicts();
        let failed = verdicts.iter().filter(|verdict| verdict.failure.is_some()).count();
        match verdicts.len() {
            _ if test_run.is_running() => t("Running").to_owned() + "…",
            0 => t("The tests have not been run on this text.").to_owned(),
            all => tf("Passed: {}. Failed: {}.", &[&(all - failed), &failed]),
        }
    };
    let row = |Verdict { name, failure }| match failure {
        None => {
            view! { <li class="row">{Icon::Check.view()} <span class="what">{name}</span></li> }.into_any()
        }
        Some(failure) => failure_row(name, failure).into_any(),
    };
    view! {
        <div class="rules-status">
            <span role="status">{summary}</span>
            {button_when(move || !test_run.is_running(), "Run all tests", move || run_tests(state))}
        </div>
        <ul class="rows">{move || test_run.verdicts().into_iter().map(row).collect_view()}</ul>
        <RuleList />
        <Unexercised />
    }
}

fn failure_row(name: String, Failure { line, message, .. }: Failure) -> impl IntoView {
    let State { test_run, .. } = expect_context();
    let editing: Editing = expect_context();
    let step = TabLine { sheet: Sheet::Tests, line };
    let open = || view! { <div class="fixes">{button("Open in the trace", move || test_run.open_in_trace(line))}</div> };
    view! {
        <li>
            <button class="row" data-severity="error" on:click=move |_| editing.reveal(step.start())>
                {Icon::Error.view()}
                <span class="what">
                    <span>{name}</span>
                    <span class="hint">{marked_up(&sentence(&message))}</span>
                </span>
                <span class="where">{step.name()}</span>
            </button>
            {test_run.can_open(line).then(open)}
        </li>
    }
}

#[component]
fn Unexercised() -> impl IntoView {
    let State { workspace, test_run, .. } = expect_context();
    move || {
        let spans = Some(test_run.unexercised()).filter(|spans| !spans.is_empty())?;
        let analysis = workspace.analysis();
        let locate = analysis.locator();
        let row = |&span: &Span| code_row(span.of(&analysis.text), locate(span));
        Some(view! {
            {empty(&tf("Equations whose result no test has changed: {}", &[&spans.len()]))}
            <ul class="rows" aria-label=t("Not exercised")>
                {spans.iter().take(MOST_ROWS).map(row).collect_view()}
            </ul>
        })
    }
}
