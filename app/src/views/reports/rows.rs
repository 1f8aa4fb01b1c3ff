//! What the rows of the reports share.

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_compiler::assist::Fix;

use crate::state::State;
use crate::state::workspace::{Analysis, Location};
use crate::views::editor::Editing;
use crate::views::parts::{Icon, marked_up};

/// More rows than this help nobody, and slow typing down.
pub const MOST_ROWS: usize = 100;
const LONGEST_CODE: usize = 120;

pub fn severity_icon(severity: Severity) -> Icon {
    match severity {
        Severity::Error => Icon::Error,
        Severity::Warning => Icon::Warning,
        Severity::Note => Icon::Note,
    }
}

/// A piece of code that leads to its place.
pub fn code_row(code: &str, location: Location) -> impl IntoView + use<> {
    let editing: Editing = expect_context();
    let code: String = code.chars().take(LONGEST_CODE).collect();
    view! {
        <li>
            <button class="row" on:click=move |_| editing.reveal(location)>
                <code class="what">{code}</code>
                <span class="where">{location.first_line().name()}</span>
            </button>
        </li>
    }
}

/// `analysis` is the one that the fixes were worked out for.
pub fn fix_buttons(fixes: Vec<Fix>, analysis: &Rc<Analysis>) -> impl IntoView + use<> {
    let State { workspace, .. } = expect_context();
    let editing: Editing = expect_context();
    let button = |Fix { title, edits }: Fix| {
        let analysis = analysis.clone();
        let apply = move |_| {
            workspace.apply(&analysis, &edits);
            editing.focus();
        };
        view! {
            <button on:click=apply>
                <span>{marked_up(&title)}</span>
            </button>
        }
    };
    let buttons: Vec<_> = fixes.into_iter().map(button).collect();
    (!buttons.is_empty()).then(|| view! { <div class="fixes">{buttons}</div> })
}
