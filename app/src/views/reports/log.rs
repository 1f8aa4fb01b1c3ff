//! The simulator's log.

use leptos::prelude::*;

use super::rows::MOST_ROWS;
use crate::platform::language::t;
use crate::state::State;
use crate::state::simulation::LogEntry;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, empty, sentence};

#[component]
pub fn Log() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let last_serial = Memo::new(move |_| simulation.status().journal_serial);
    let entries = move || last_serial.with(|_| simulation.log(MOST_ROWS));
    let nothing_yet = t(
        "Nothing yet. Alarms, modem calls and faults of the program, such as a loop that oscillates, are listed here.",
    );
    view! {
        {move || (last_serial.get() == 0).then(|| empty(nothing_yet))}
        <ul class="rows" aria-label=t("Log")>
            <For each=entries key=|entry| entry.serial children=row />
        </ul>
    }
}

/// A fault of the program leads to its line.
fn row(LogEntry { time, text, count, faulty_line, .. }: LogEntry) -> AnyView {
    let editing: Editing = expect_context();
    let icon = if faulty_line.is_some() { Icon::Warning } else { Icon::Note };
    let repeats = (count > 1).then(|| format!(" ({count}×)"));
    let content = view! {
        {icon.view()}
        <span class="what">{sentence(&text)} {repeats}</span>
        <span class="where">{time}</span>
    };
    let Some(line) = faulty_line else {
        let note = view! {
            <li class="row" data-severity="note">
                {content}
            </li>
        };
        return note.into_any();
    };
    let fault = view! {
        <li>
            <button class="row" data-severity="warning" on:click=move |_| editing.reveal(line.start())>
                {content}
            </button>
        </li>
    };
    fault.into_any()
}
