//! Which outputs an edit can change.

use leptos::prelude::*;
use morsetto_project::Project;

use super::story;
use crate::platform::language::{t, tf};
use crate::platform::proving::{Finding, Outcome};
use crate::state::proofs::{Job, Progress};
use crate::views::parts::{aside, hidden_rows, marked_up, sentence};

const MOST_OUTPUTS: usize = 50;

fn output(finding: &Finding) -> impl IntoView + use<> {
    let title = if finding.outcome == Outcome::Broken {
        tf("`{}` can differ", &[&finding.subject])
    } else {
        tf("`{}` is undecided", &[&finding.subject])
    };
    view! {
        <details>
            <summary>{marked_up(&title)}</summary>
            {story(&finding.steps)}
            {aside(&sentence(&finding.remark))}
        </details>
    }
}

/// Compares two versions in the background, for as long as it is shown.
pub fn edit_effects(old: &Project, new: &Project) -> AnyView {
    let job = Job::default();
    job.compare(old, new);
    let status = move || match job.progress() {
        Progress::Running => t("Working out which outputs can change…").to_owned(),
        Progress::Stopped(why) => tf("The two versions cannot be compared. {}", &[&sentence(&why)]),
        Progress::Done if job.findings().is_empty() => t("Every output works as before.").to_owned(),
        Progress::Done => tf("Outputs that can behave differently: {}", &[&job.findings().len()]),
    };
    let outputs = move || {
        let findings = job.findings();
        (
            findings.iter().take(MOST_OUTPUTS).map(output).collect_view(),
            hidden_rows(findings.len(), MOST_OUTPUTS),
        )
    };
    view! {
        <div class="edit-effects">
            <p>{status}</p>
            {outputs}
        </div>
    }
    .into_any()
}
