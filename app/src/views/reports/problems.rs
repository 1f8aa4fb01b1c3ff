//! The program's errors, warnings and notes.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_compiler::{Code, Diagnostic, Severity};
use morsetto_model::Span;

use super::rows::{MOST_ROWS, fix_buttons, severity_icon};
use crate::platform::language::{t, tf};
use crate::platform::proving::Outcome;
use crate::state::State;
use crate::state::help::topic_of;
use crate::state::navigation::HelpRequest;
use crate::state::navigation::Report;
use crate::state::proofs::in_words;
use crate::state::workspace::{Diagnosis, Location};
use crate::views::editor::Editing;
use crate::views::parts::{Icon, hidden_rows, marked_up, sentence};

/// Working fixes out takes time, so only the first problems get theirs here. The rest have them at the cursor.
const ROWS_WITH_FIXES: usize = 5;
const ROWS_WHILE_TYPING: usize = 4;

/// The icon, and for a screen reader the word.
fn severity_mark(severity: Severity) -> impl IntoView {
    let word = t(match severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Note => "Note",
    });
    view! {
        {severity_icon(severity).view()}
        <span class="visually-hidden">{word} ": "</span>
    }
}

/// The badges on a button that leads to the problems.
pub fn problem_counts() -> impl IntoView {
    let State { workspace, proofs, .. } = expect_context();
    [Severity::Error, Severity::Warning].map(|severity| {
        let count = Memo::new(move |_| {
            let broken_rules = if severity == Severity::Warning { proofs.count(Outcome::Broken) } else { 0 };
            workspace.diagnosis().count(severity) + broken_rules
        });
        let badge = move || {
            view! {
                <span class="count" data-severity=severity.name()>
                    {severity_mark(severity)}
                    {count.get()}
                </span>
            }
        };
        move || (count.get() > 0).then(badge)
    })
}

fn problem_button(diagnostic: &Diagnostic, locate: &dyn Fn(Span) -> Location) -> impl IntoView + use<> {
    let editing: Editing = expect_context();
    let location = locate(diagnostic.span);
    let line = (diagnostic.span != Span::default()).then(|| location.first_line().name());
    let related = diagnostic.related.as_deref();
    let related = related.map(|(span, label)| format!(" ({}: {label})", locate(*span).first_line().name()));
    view! {
        <button
            class="row"
            data-severity=diagnostic.severity().name()
            on:click=move |_| editing.reveal(location)
        >
            {severity_mark(diagnostic.severity())}
            <span class="what">
                <span>{marked_up(&sentence(&diagnostic.message))} {related}</span>
                <span class="hint">{marked_up(&sentence(&diagnostic.hint))}</span>
            </span>
            <span class="where">{line} <span class="chip">{diagnostic.code.id()}</span></span>
        </button>
    }
}

fn help_button(code: Code) -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let show = move |_| navigation.show_help(Some(HelpRequest::Topic(topic_of(code))));
    view! {
        <button class="quiet to-help" aria-label=tf("What {} means", &[&code.id()]) on:click=show>
            {Icon::Help.view()}
        </button>
    }
}

/// The rest of a group, which is drawn only once it is opened.
fn others_like_it(diagnosis: Rc<Diagnosis>, group: usize, count: usize) -> impl IntoView {
    let diagnosis = StoredValue::new_local(diagnosis);
    let is_open = RwSignal::new(false);
    let rows = move || {
        let diagnosis = diagnosis.get_value();
        let locate = diagnosis.locator();
        let others = diagnosis.groups().swap_remove(group).into_iter().skip(1).take(MOST_ROWS);
        (
            others.map(|diagnostic| problem_button(diagnostic, &locate)).collect_view(),
            hidden_rows(count, MOST_ROWS),
        )
    };
    view! {
        <details class="others" on:toggle=move |_| is_open.set(true)>
            <summary>{tf("{} more like this", &[&count])}</summary>
            {move || is_open.get().then(rows)}
        </details>
    }
}

/// The line above the problems of a program that compiles.
fn verdict(is_clean: bool, unportable: usize) -> impl IntoView {
    let fitness = match unportable {
        0 => t("Fit for the vendor's tool.").to_owned(),
        _ => tf("Places that the vendor's tool may refuse: {}", &[&unportable]),
    };
    let icon = if unportable == 0 { Icon::Check } else { Icon::Warning };
    view! {
        <p class="empty all-clear" data-fit=(unportable == 0).to_string()>
            {icon.view()}
            <span>
                {is_clean
                    .then(|| {
                        view! {
                            <span>{t("No problems found.")}</span>
                            " "
                        }
                    })} {fitness}
            </span>
        </p>
    }
}

/// It leads to the rule's story.
fn broken_rule(rule: &str) -> impl IntoView + use<> {
    let State { navigation, proofs, .. } = expect_context();
    let show = move |_| {
        proofs.is_list_wanted.set_value(true);
        navigation.choose_report(Report::TestResults);
    };
    view! {
        <li>
            <button class="row" data-severity="warning" on:click=show>
                {Icon::Warning.view()}
                <span class="what">
                    <span>{t("Broken")} ": " {marked_up(&in_words(rule))}</span>
                </span>
            </button>
        </li>
    }
}

#[component]
pub fn Problems() -> impl IntoView {
    let State { workspace, proofs, .. } = expect_context();
    let broken = Memo::new(move |_| proofs.broken());
    move || {
        let broken = broken.get();
        let diagnosis = workspace.diagnosis();
        // While the page is idle, this is the analysis that the diagnosis came from.
        let analysis = untrack(|| workspace.analysis());
        let is_idle = workspace.is_idle();
        let most_rows = if is_idle { MOST_ROWS } else { ROWS_WHILE_TYPING };
        let locate = diagnosis.locator();
        let groups = diagnosis.groups();
        let row = |(index, group): (usize, &Vec<&Diagnostic>)| {
            let has_fixes = is_idle && index < ROWS_WITH_FIXES;
            let fixes = has_fixes.then(|| fix_buttons(analysis.fixes_of(group[0]), &analysis));
            let others = (group.len() > 1).then(|| others_like_it(diagnosis.clone(), index, group.len() - 1));
            view! { <li>{problem_button(group[0], &locate)} {help_button(group[0].code)} {fixes} {others}</li> }
        };
        let is_clean = diagnosis.count(Severity::Note) == diagnosis.diagnostics.len() && broken.is_empty();
        view! {
            {(diagnosis.count(Severity::Error) == 0).then(|| verdict(is_clean, diagnosis.unportable_count()))}
            <ul class="rows" aria-label=t("Problems")>
                {broken.iter().take(most_rows).map(|rule| broken_rule(rule)).collect_view()}
                {groups.iter().take(most_rows).enumerate().map(row).collect_view()}
            </ul>
            {hidden_rows(groups.len(), most_rows)}
        }
    }
}
