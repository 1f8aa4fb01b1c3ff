//! A rule with its verdict, as the reports, the dialogs and the hand-over document show it.

use leptos::prelude::*;

use crate::platform::language::t;
use crate::platform::proving::{Finding, Outcome};
use crate::state::State;
use crate::state::proofs::{Progress, in_words};
use crate::views::parts::{Icon, aside, marked_up, sentence};

/// The icon, the word, and the severity that colours them. None is a rule that has no verdict yet.
fn looks(outcome: Option<Outcome>) -> (Icon, &'static str, &'static str) {
    match outcome {
        Some(Outcome::Proved) => (Icon::Check, "Proved", "none"),
        Some(Outcome::Broken) => (Icon::Error, "Broken", "error"),
        Some(Outcome::Undecided) => (Icon::Warning, "Undecided", "warning"),
        None => (Icon::Clock, "Not checked yet", "none"),
    }
}

pub fn verdict_line(rule: &str, finding: Option<&Finding>) -> AnyView {
    let (icon, word, severity) = looks(finding.map(|finding| finding.outcome));
    let remark = finding.map(|finding| marked_up(&finding.remark));
    view! {
        <span class="verdict" data-severity=severity>
            {icon.view()}
            <span>
                <strong>{t(word)}</strong>
                " "
                {marked_up(&in_words(rule))}
                " "
                <span class="aside">{remark}</span>
            </span>
        </span>
    }
    .into_any()
}

/// Every rule with its verdict, for a dialog or a document. Nothing if the project has no rules.
pub fn verdicts() -> AnyView {
    let State { proofs, .. } = expect_context();
    let content = move || {
        let rules = Some(proofs.worst_first()).filter(|rules| !rules.is_empty())?;
        let row = |(_, rule, finding): &(u32, String, Option<Finding>)| {
            view! { <li>{verdict_line(rule, finding.as_ref())}</li> }
        };
        let trouble = if let Progress::Stopped(why) = proofs.job.progress() {
            Some(aside(&sentence(&why)))
        } else {
            None
        };
        Some(view! {
            <h3>{t("Rules")}</h3>
            <ul class="verdicts" tabindex="0" aria-label=t("Rules")>
                {rules.iter().map(row).collect_view()}
            </ul>
            {trouble}
            {aside(
                t(
                    "A proof holds under the simulator's assumptions. It says nothing of the wiring, and was not tried on the controller itself.",
                ),
            )}
        })
    };
    content.into_any()
}
