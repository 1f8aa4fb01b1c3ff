//! The rules among the reports: each with its verdict, and a broken one with its story.

use leptos::prelude::*;
use morsetto_project::Sheet;

use super::adding::Adding;
use super::story;
use crate::platform::language::{t, tf};
use crate::platform::proving::{Finding, Outcome};
use crate::state::State;
use crate::state::proofs::Progress;
use crate::state::workspace::TabLine;
use crate::views::editor::Editing;
use crate::views::parts::{button, hidden_rows, marked_up, sentence};
use crate::views::verdicts::verdict_line;

const MOST_RULES: usize = 100;

#[component]
pub fn RuleList() -> impl IntoView {
    let State { proofs, .. } = expect_context();
    let job = proofs.job;
    let status = move || {
        let count = proofs.rules().len();
        match job.progress() {
            _ if count == 0 => t("Add a rule. Morsetto proves that it holds whatever anyone does, or shows the steps that break it.").into_any(),
            Progress::Running => view! {
                <progress aria-label=t("Progress") max=count value=move || job.findings().len()></progress>
                {button("Cancel", move || job.cancel())}
            }
            .into_any(),
            Progress::Stopped(why) => (marked_up(&sentence(&why)), button("Try again", move || proofs.prove_soon())).into_any(),
            Progress::Done => {
                let [proved, broken, undecided] = [Outcome::Proved, Outcome::Broken, Outcome::Undecided].map(|each| proofs.count(each));
                tf("Proved: {}. Broken: {}. Undecided: {}.", &[&proved, &broken, &undecided]).into_any()
            }
        }
    };
    let rows = move || {
        let rows = proofs.worst_first();
        let hidden = hidden_rows(rows.len(), MOST_RULES);
        view! {
            <ul class="rows" aria-label=t("Rules")>
                {rows
                    .into_iter()
                    .take(MOST_RULES)
                    .map(|(line, rule, finding)| row(line, &rule, finding))
                    .collect_view()}
            </ul>
            {hidden}
        }
    };
    let top = NodeRef::<leptos::html::Div>::new();
    if std::mem::take(&mut *proofs.is_list_wanted.write_value()) {
        top.on_load(|top| top.scroll_into_view());
    }
    view! {
        <div class="rules-status" node_ref=top>
            {status}
        </div>
        {rows}
        <Adding />
    }
}

fn row(line: u32, rule: &str, finding: Option<Finding>) -> AnyView {
    let State { proofs, test_run, .. } = expect_context();
    let editing: Editing = expect_context();
    let place = TabLine { sheet: Sheet::Tests, line };
    let broken = finding.clone().filter(|finding| finding.outcome == Outcome::Broken).map(
        |Finding { subject, steps, test, .. }| {
            let test = StoredValue::new(test);
            let keep = move || {
                proofs.keep_as_test(&test.get_value());
                editing.show_last_line(Sheet::Tests);
            };
            view! {
                {story(&steps)}
                <div class="fixes">
                    {button("Show the story", move || test_run.open_story(&test.get_value(), &subject))}
                    {button("Keep as a test", keep)}
                </div>
            }
        },
    );
    view! {
        <li>
            <button class="row" on:click=move |_| editing.reveal(place.start())>
                <span class="what">{verdict_line(rule, finding.as_ref())}</span>
                <span class="where">{place.name()}</span>
            </button>
            {broken}
        </li>
    }
    .into_any()
}
