//! The toolbar's Upload: compares the open program with the controller's, and offers what this controller allows.

use leptos::prelude::*;
use morsetto_project::Project;
use morsetto_project::changes::Change;

use super::loading::StockUpload;
use super::notices::JobNotices;
use super::takeover::Question;
use super::writing::WritingSwitch;
use crate::platform::language::{t, tf, translated};
use crate::platform::spawn;
use crate::state::State;
use crate::state::connection::{OwnProgram, code_changes};
use crate::views::parts::{Icon, Modal, aside, button, changed_lines, trouble};
use crate::views::rules::edit_effects;
use crate::views::verdicts::verdicts;

#[component]
pub fn Upload() -> impl IntoView {
    let State { connection, navigation, .. } = expect_context();
    let is_stock = Memo::new(move |_| connection.own_program() == OwnProgram::Hidden);
    let title = Signal::derive(move || {
        let title = match connection.proposal() {
            Some(_) => "Take the plant over?",
            None if is_stock.get() => "Upload",
            None => "The controller's program and yours",
        };
        t(title).to_owned()
    });
    let content = move || match connection.proposal() {
        Some(proposal) => view! { <Question proposal /> }.into_any(),
        None if is_stock.get() => StockUpload().into_any(),
        None => Comparison().into_any(),
    };
    let is_open = Signal::derive(move || navigation.shows_upload());
    view! {
        <button
            class="upload"
            title=t("Upload")
            aria-haspopup="dialog"
            disabled=move || !connection.has_controller_its_plant()
            on:click=move |_| connection.offer_upload()
        >
            {Icon::Upload.view()}
            <span class="label">{t("Upload")}</span>
        </button>
        <Modal
            title
            class="live-dialog"
            is_open
            close=move || navigation.show_upload(false)
            ignores_outside_taps=true
        >
            <JobNotices />
            {content}
        </Modal>
    }
}

#[component]
fn Comparison() -> impl IntoView {
    let State { connection, workspace, .. } = expect_context();
    move || {
        let own = connection.own_program();
        let open = workspace.project();
        let (summary, lines) = match &own {
            OwnProgram::Reading(fraction) => return reading_progress(*fraction).into_any(),
            OwnProgram::Known(program) => {
                let lines = program.changes_to(&open);
                let text = if lines.is_empty() {
                    "The controller runs “{}”, which is the same as yours."
                } else {
                    "The controller runs “{}”. Uploading yours removes the − lines and adds the + lines."
                };
                (tf(text, &[&program.project().name]), lines)
            }
            OwnProgram::Unreadable(why) => {
                let text = "The controller's program cannot be read: {}. An upload replaces it for good.";
                (tf(text, &[&translated(why)]), Vec::new())
            }
            OwnProgram::Missing | OwnProgram::Hidden => {
                (t("The controller has no program yet.").to_owned(), code_changes(&Project::default(), &open))
            }
        };
        let effects = match &own {
            OwnProgram::Known(program) if !lines.is_empty() => {
                Some(edit_effects(&program.inside(&open), &open))
            }
            _ => None,
        };
        let comparison = view! {
            <p>{summary}</p>
            {(!lines.is_empty()).then(|| differences(lines))}
            {effects}
            {verdicts()}
            <UploadActions seen=own />
        };
        comparison.into_any()
    }
}

fn reading_progress(fraction: f64) -> impl IntoView {
    view! {
        <p class="job" role="status">
            <span>{t("Reading the controller's program")} "…"</span>
            <progress aria-label=t("Progress") max="1" value=fraction></progress>
        </p>
    }
}

fn differences(lines: Vec<Change>) -> impl IntoView {
    view! {
        <pre class="changes" tabindex="0" role="group" aria-label=t("Differences")>
            {changed_lines(lines)}
        </pre>
    }
}

/// `seen` is the controller's program as the comparison shows it.
#[component]
fn UploadActions(seen: OwnProgram) -> impl IntoView {
    let State { connection, workspace, library, navigation, proofs, .. } = expect_context();
    let new_target = workspace.fresh_analysis().compilation.target;
    let target_warning = connection.peer_target().filter(|&old| old != new_target).map(|old| {
        let text = "The controller acts as the {} now, and this program is for the {}. The controller will lose its retained values.";
        trouble(&tf(text, &[&t(old.title()), &t(new_target.title())]))
    });
    let open_as_project = if let OwnProgram::Known(program) = seen.clone() {
        Some(button("Open the controller's as a project", move || {
            navigation.show_upload(false);
            spawn(library.add(program.project().clone()));
        }))
    } else {
        None
    };
    let effect = t(
        "An upload restarts the controller, so outputs may switch. The program that it replaces is kept in this project's history.",
    );
    view! {
        {target_warning}
        {aside(effect)}
        <div class="group">
            <WritingSwitch />
            <button
                class="danger"
                disabled=move || !connection.can_write()
                on:click=move |_| {
                    if proofs.may_go_on() {
                        connection.upload(seen.clone())
                    }
                }
            >
                {t("Upload and restart")}
            </button>
            {open_as_project}
        </div>
    }
}
