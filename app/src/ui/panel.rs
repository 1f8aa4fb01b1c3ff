//! The reports below the editor: problems, the simulator's log, resources and the listing.

use leptos::prelude::*;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Diagnostic, Resource, Severity};
use morsetto_model::{Image, Span};
use morsetto_vm::Entry;

use super::Navigation;
use super::dashboard::time_of_day;
use super::editor::{Position, reveal};
use super::icons::Icon;
use super::parts::{marked_up, sentence};
use super::simulation::Simulation;
use super::workspace::Workspace;

/// More rows than this help nobody, and slow typing down.
const MOST_ROWS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PanelTab {
    Problems,
    Log,
    Resources,
    Decompiled,
}

const TABS: [(PanelTab, &str); 4] = [
    (PanelTab::Problems, "Problems"),
    (PanelTab::Log, "Log"),
    (PanelTab::Resources, "Resources"),
    (PanelTab::Decompiled, "Decompiled"),
];

fn icon(severity: Severity) -> Icon {
    match severity {
        Severity::Error => Icon::Error,
        Severity::Warning => Icon::Warning,
        Severity::Note => Icon::Note,
    }
}

pub fn problem_count() -> impl IntoView {
    let workspace: Workspace = expect_context();
    [Severity::Error, Severity::Warning].map(|severity| {
        let count = Memo::new(move |_| workspace.analysis.with(|analysis| analysis.count(severity)));
        let badge = move || {
            view! {
                <span class="count" data-severity=severity.name()>
                    {icon(severity).view()}
                    {count.get()}
                    <span class="visually-hidden">" " {severity.name()} {(count.get() > 1).then_some("s")}</span>
                </span>
            }
        };
        move || (count.get() > 0).then(badge)
    })
}

#[component]
pub fn Panel() -> impl IntoView {
    let Navigation { tab, .. } = expect_context();
    let button = move |(own, title): (PanelTab, &'static str)| {
        view! {
            <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| tab.set(own)>
                {title}
                {(own == PanelTab::Problems).then(problem_count)}
            </button>
        }
    };
    let content = move || match tab.get() {
        PanelTab::Problems => view! { <Problems /> }.into_any(),
        PanelTab::Log => view! { <Log /> }.into_any(),
        PanelTab::Resources => compiled(|image| resources(image).into_any()).into_any(),
        PanelTab::Decompiled => {
            compiled(|image| view! { <pre class="listing">{morsetto_compiler::list(image)}</pre> }.into_any())
                .into_any()
        }
    };
    view! {
        <section class="panel" aria-label="Reports" class:tall=move || matches!(tab.get(), PanelTab::Resources | PanelTab::Decompiled)>
            <div class="tabs">{TABS.map(button)}</div>
            <div class="panel-content" tabindex="0">{content}</div>
        </section>
    }
}

#[component]
fn Problems() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let row = move |diagnostic: &Diagnostic, lines: &LineIndex| {
        let position = Position::of(diagnostic.span.start, lines);
        let place = (diagnostic.span != Span::default()).then(|| format!("line {}", position.line));
        let related =
            diagnostic.related.map(|(span, label)| format!(" (line {}: {label})", lines.line(span.start)));
        view! {
            <li>
                <button class="row" data-severity=diagnostic.severity().name() on:click=move |_| reveal(position, workspace, navigation)>
                    {icon(diagnostic.severity()).view()}
                    <span class="visually-hidden">{diagnostic.severity().name()} ": "</span>
                    <span class="what">
                        <span>{marked_up(&sentence(&diagnostic.message))} {related}</span>
                        <span class="hint">{marked_up(&sentence(&diagnostic.hint))}</span>
                    </span>
                    <span class="where">{place} <span class="chip">{diagnostic.code.id()}</span></span>
                </button>
            </li>
        }
    };
    move || {
        let analysis = workspace.analysis.get();
        let (lines, mut diagnostics) =
            (LineIndex::new(&analysis.text), analysis.compilation.diagnostics.iter().collect::<Vec<_>>());
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity());
        let is_clean = diagnostics.iter().all(|diagnostic| diagnostic.severity() == Severity::Note);
        let hidden = diagnostics.len().saturating_sub(MOST_ROWS);
        view! {
            {is_clean.then(|| view! { <p class="empty all-clear">{Icon::Check.view()} "No problems found."</p> })}
            <ul class="rows" aria-label="Problems">{diagnostics.iter().take(MOST_ROWS).map(|each| row(each, &lines)).collect_view()}</ul>
            {(hidden > 0).then(|| view! { <p class="empty">{hidden} " more will show when these are mended."</p> })}
        }
    }
}

#[component]
fn Log() -> impl IntoView {
    let (workspace, simulation, navigation): (Workspace, Simulation, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let serial = Memo::new(move |_| simulation.status.with(|status| status.journal_serial));
    let entries = move || {
        serial.with(|_| ());
        let latest = simulation.inspect(|simulator| {
            simulator.vm().journal().since(0).rev().take(MOST_ROWS).cloned().collect::<Vec<_>>()
        });
        latest.unwrap_or_default()
    };
    let row = move |entry: Entry| {
        let line = entry.event.faulty_line();
        let severity = if line.is_some() { Severity::Warning } else { Severity::Note };
        let content = view! {
            {icon(severity).view()}
            <span class="what">{sentence(&entry.event.to_string())} {(entry.count > 1).then(|| format!(" ({} times)", entry.count))}</span>
            <span class="where">{time_of_day(entry.clock)}</span>
        };
        match line {
            Some(line) => view! {
                <li><button class="row" data-severity="warning" on:click=move |_| reveal(Position { line, column: 0 }, workspace, navigation)>{content}</button></li>
            }.into_any(),
            None => view! { <li class="row" data-severity="note">{content}</li> }.into_any(),
        }
    };
    view! {
        <Show when=move || serial.get() == 0>
            <p class="empty">"Nothing yet. Alarms, modem calls and faults of the program, such as a loop that oscillates, are listed here."</p>
        </Show>
        <ul class="rows" aria-label="Log">
            <For each=entries key=|entry| entry.serial children=row />
        </ul>
    }
}

/// Shows something of the compiled program, or why there is none.
fn compiled(show: fn(&Image) -> AnyView) -> impl IntoView {
    let workspace: Workspace = expect_context();
    move || {
        match &workspace.analysis.get().compilation.image {
        Some(image) => show(image),
        None => view! { <p class="empty">"This is shown once the program has no errors. They are listed under Problems."</p> }.into_any(),
    }
    }
}

fn resources(image: &Image) -> impl IntoView + use<> {
    let resources = morsetto_compiler::resources(image);
    let row = |resource: &Resource| {
        view! {
            <tr>
                <th scope="row">{resource.title.clone()}</th>
                <td class="amount">{format!("{} of {}", resource.used.len(), resource.total())}</td>
                <td>{resource.used_text()}</td>
                <td>{resource.free_text()}</td>
            </tr>
        }
    };
    let public_row =
        |(bus, internal): (String, String)| view! { <tr><th scope="row">{bus}</th><td>{internal}</td></tr> };
    let public = (!resources.public_virtuals.is_empty()).then(|| {
        view! {
            <table>
                <thead><tr><th>"Public virtual points"</th><th>"Internal points"</th></tr></thead>
                <tbody>{resources.public_virtuals.clone().into_iter().map(public_row).collect_view()}</tbody>
            </table>
        }
    });
    view! {
        <table>
            <thead><tr><th>"Resource"</th><th>"In use"</th><th>"Used"</th><th>"Free"</th></tr></thead>
            <tbody>{resources.totals.iter().chain(&resources.points).map(row).collect_view()}</tbody>
        </table>
        {public}
    }
}
