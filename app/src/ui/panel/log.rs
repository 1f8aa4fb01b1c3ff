//! The simulator's log.

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_project::Layout;
use morsetto_vm::{Entry, Event};

use super::{MOST_ROWS, icon};
use crate::analysis::Location;
use crate::ui::Navigation;
use crate::ui::dashboard::time_of_day;
use crate::ui::editor::reveal;
use crate::ui::language::{t, translated};
use crate::ui::parts::sentence;
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

/// With its lines counted in their tabs, and the tabs named unless they are all Equations.
pub fn event_text(event: &Event, layout: &Layout) -> String {
    let (mut event, mut sheets) = (event.clone(), Vec::new());
    for line in event.lines_mut() {
        let sheet;
        (sheet, *line) = layout.sheet_line(*line);
        sheets.push(sheet);
    }
    sheets.dedup();
    let titles: Vec<_> = sheets.iter().map(|sheet| t(sheet.title())).collect();
    if sheets.iter().all(|&sheet| sheet == Default::default()) {
        translated(event)
    } else {
        format!("{} ({})", translated(event), titles.join(", "))
    }
}

#[component]
pub fn Log() -> impl IntoView {
    let (workspace, simulation, navigation): (Workspace, Simulation, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let serial = Memo::new(move |_| simulation.status.with(|status| status.journal_serial));
    let entries = move || {
        serial.with(|_| ());
        simulation
            .inspect(|simulator| {
                simulator.vm().journal().since(0).rev().take(MOST_ROWS).cloned().collect::<Vec<_>>()
            })
            .unwrap_or_default()
    };
    let row = move |entry: Entry| {
        let layout = simulation.layout.get_value();
        let place = entry.event.faulty_line().map(|line| layout.sheet_line(line));
        let content = view! {
            {icon(if place.is_some() { Severity::Warning } else { Severity::Note }).view()}
            <span class="what">
                {sentence(&event_text(&entry.event, &layout))}
                {(entry.count > 1).then(|| format!(" ({}×)", entry.count))}
            </span>
            <span class="where">{time_of_day(entry.clock)}</span>
        };
        match place {
            Some((sheet, line)) => view! {
                <li>
                    <button
                        class="row"
                        data-severity="warning"
                        on:click=move |_| reveal(Location::line(sheet, line), workspace, navigation)
                    >
                        {content}
                    </button>
                </li>
            }
            .into_any(),
            None => view! {
                <li class="row" data-severity="note">
                    {content}
                </li>
            }
            .into_any(),
        }
    };
    view! {
        <Show when=move || serial.get() == 0>
            <p class="empty">
                {t(
                    "Nothing yet. Alarms, modem calls and faults of the program, such as a loop that oscillates, are listed here.",
                )}
            </p>
        </Show>
        <ul class="rows" aria-label=t("Log")>
            <For each=entries key=|entry| entry.serial children=row />
        </ul>
    }
}
