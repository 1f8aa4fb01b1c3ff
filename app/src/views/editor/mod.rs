//! The project's tabs, and the editor that shows them.

mod adapter;
mod editing;
mod run_tests;
mod tools;

use leptos::ev::{KeyboardEvent, MouseEvent};
use leptos::html::Div;
use leptos::prelude::*;
use morsetto_model::{Dialect, Target};
use morsetto_project::Sheet;

pub use self::editing::{Editing, can_use_monaco};
pub use self::run_tests::run_tests;
use self::tools::Tools;
use crate::platform::language::t;
use crate::platform::{dom, spawn, time};
use crate::state::State;
use crate::state::line_values::{LineValue, line_values};
use crate::state::navigation::Report;
use crate::state::workspace::Tab;
use crate::views::loader::TableDialog;
use crate::views::parts::{Icon, empty, every, pressed};

const VALUES_EVERY_MS: u32 = 200;
const TABS: [Tab; 8] = [
    Tab::Text(Sheet::Equations),
    Tab::Text(Sheet::Macros),
    Tab::Text(Sheet::Scripts),
    Tab::Text(Sheet::Configuration),
    Tab::Text(Sheet::Modules),
    Tab::Text(Sheet::Tests),
    Tab::Wiring,
    Tab::Diagram,
];

/// The keys of VS Code for what reaches across tabs. They are taken before either editor sees them.
fn shortcut(event: &KeyboardEvent, state: State, editing: Editing) {
    let focus_in = |report, selector: &'static str| {
        state.workspace.fresh_analysis();
        state.navigation.show_report(report);
        time::before_next_paint(move || _ = dom::first_element(selector).map(|element| element.focus()));
    };
    let has_command_key = event.ctrl_key() || event.meta_key();
    match (event.code().as_str(), has_command_key, event.shift_key(), event.alt_key()) {
        ("F12", false, false, false) => editing.go_to_definition(),
        ("F12", false, true, false) => focus_in(Report::Cursor, ".references button"),
        ("F9", false, false, false) => state.simulation.toggle_breakpoint(),
        ("F2", false, false, false) => focus_in(Report::Cursor, ".naming input"),
        ("Period", true, false, false) => focus_in(Report::Cursor, ".fixes button"),
        ("KeyO", true, true, false) => focus_in(Report::Outline, ".panel .filter"),
        ("KeyF", false, true, true) => editing.format_all(),
        _ => return,
    }
    event.prevent_default();
    event.stop_propagation();
}

fn keep_showing_problems(State { workspace, .. }: State, editing: Editing) {
    Effect::new(move || {
        let diagnosis = workspace.diagnosis();
        let sheet = workspace.sheet();
        let analysis = workspace.is_idle().then(|| workspace.analysis());
        if let Some(editor) = editing.editor().filter(|_| workspace.is_diagnosed()) {
            editor.show_problems(&diagnosis, analysis.as_deref(), sheet);
        }
    });
}

fn keep_showing_values(state: State, editing: Editing) {
    let workspace = state.workspace;
    // What the editor shows, unless it may have dropped or moved that.
    let shown = StoredValue::new(None::<Vec<LineValue>>);
    let what_moves_them = move || _ = (workspace.analysis(), workspace.sheet(), editing.editor());
    Effect::watch(what_moves_them, move |(), _, _| shown.set_value(None), false);
    every(VALUES_EVERY_MS, move || {
        let Some(editor) = editing.editor().filter(|_| workspace.is_idle() && workspace.is_analysed()) else {
            return;
        };
        let values = line_values(state, editor.visible_lines());
        if shown.read_value().as_ref() != Some(&values) {
            editor.show_values(&values);
            shown.set_value(Some(values));
        }
    });
}

/// `other_tabs` shows those that are not text.
#[component]
pub fn EditorPane(other_tabs: fn() -> AnyView) -> impl IntoView {
    let state: State = expect_context();
    let State { workspace, navigation, .. } = state;
    let editing: Editing = expect_context();
    let parent = NodeRef::<Div>::new();
    Effect::new(move || {
        let is_monaco = editing.is_monaco();
        if let Some(parent) = parent.get() {
            spawn(editing.create_editor(parent.into(), is_monaco));
        }
    });
    keep_showing_problems(state, editing);
    keep_showing_values(state, editing);

    let tab = Memo::new(move |_| workspace.tab());
    let is_text = move || matches!(tab.get(), Tab::Text(_));
    let follow_click = move |event: MouseEvent| {
        if event.ctrl_key() || event.meta_key() {
            editing.go_to_definition();
        }
    };
    let modules_note = move || {
        let note = t(
            "The equations inside Domino modules. They are kept with the project, but not checked or simulated.",
        );
        (tab.get() == Tab::Text(Sheet::Modules)).then(|| empty(note))
    };
    let compiled = move || {
        view! {
            <div class="compiled" tabindex="0">
                {other_tabs()}
            </div>
        }
    };
    view! {
        <section class="editor-pane" class:live-source=move || navigation.is_live() aria-label=t("Program")>
            <div class="tabs">{TABS.map(|tab| view! { <TabButton tab /> })}</div>
            {modules_note}
            <div
                class="editor"
                hidden=move || !is_text()
                node_ref=parent
                on:click=follow_click
                on:keydown:capture=move |event| shortcut(&event, state, editing)
            ></div>
            <Show when=is_text fallback=compiled>
                <Tools />
            </Show>
            <TableDialog />
        </section>
    }
}

fn is_for_target(sheet: Sheet, target: Target) -> bool {
    match sheet {
        Sheet::Macros | Sheet::Scripts => target.dialect() == Dialect::Modern,
        Sheet::Modules => target == Target::Dfcp4,
        Sheet::Configuration | Sheet::Equations | Sheet::Tests => true,
    }
}

#[component]
fn TabButton(tab: Tab) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let (title, sheet) = match tab {
        Tab::Text(sheet) => (sheet.title(), Some(sheet)),
        Tab::Wiring => ("Wiring", None),
        Tab::Diagram => ("Diagram", None),
    };
    let is_shown = move || workspace.tab() == tab;
    // A tab that holds anything is never hidden.
    let is_needless = move |sheet| {
        !is_for_target(sheet, workspace.target())
            && !is_shown()
            && workspace.with_project(|project| project.text(sheet).is_empty())
    };
    let is_hidden = Memo::new(move |_| sheet.is_some_and(is_needless));
    let has_errors =
        Memo::new(move |_| sheet.is_some_and(|sheet| workspace.diagnosis().has_errors_in(sheet)));
    view! {
        <button
            hidden=is_hidden
            aria-pressed=pressed(is_shown)
            data-severity=move || has_errors.get().then_some("error")
            on:click=move |_| workspace.show_tab(tab)
        >
            {t(title)}
            {move || has_errors.get().then(|| Icon::Error.view())}
        </button>
    }
}
