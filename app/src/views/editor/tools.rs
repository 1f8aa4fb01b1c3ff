//! The bar under the editor: the symbols that a tablet's keyboard hides, and the editor's commands.

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_project::Sheet;

use super::Editing;
use super::run_tests::run_tests;
use crate::platform::language::t;
use crate::state::State;
use crate::state::navigation::Report;
use crate::views::loader::TableButton;
use crate::views::parts::{Icon, button, marked_up, sentence};

const KEYS: [&str; 17] =
    ["&", "|", "!", "(", ")", "=", "<", ">", ",", ".", ":", "/", "\\", "I", "O", "V", "R"];

#[component]
pub fn Tools() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let editing: Editing = expect_context();
    let key = move |key: &'static str| {
        let type_it = move |_| editing.with_editor(|editor| editor.type_text(key));
        view! { <button on:click=type_it>{key}</button> }
    };
    let command = move |name: &'static str, title: &'static str, icon: Icon| {
        let carry_out = move |_| editing.with_editor(|editor| editor.command(name));
        view! {
            <button aria-label=t(title) title=t(title) on:click=carry_out>
                {icon.view()}
            </button>
        }
    };
    let commands = [
        command("undo", "Undo", Icon::Undo),
        command("redo", "Redo", Icon::Redo),
        command("find", "Find", Icon::Find),
    ];
    let tabs_own_tools = move || match workspace.sheet() {
        Sheet::Tests => TestTools().into_any(),
        Sheet::Modules => ().into_any(),
        _ => CodeTools().into_any(),
    };
    // The editor keeps the focus, or a tablet's keyboard would close at each key.
    view! {
        <div class="tools" on:mousedown=|event| event.prevent_default()>
            <LineProblem />
            <div class="keys" role="group" aria-label=t("Keys")>
                {KEYS.map(key)}
            </div>
            <div class="commands">{commands} {tabs_own_tools}</div>
            <button class="done" data-ends-typing>
                {t("Done")}
            </button>
        </div>
    }
}

/// The worst problem of the cursor's line. It stands in for the reports while a keyboard takes their room.
#[component]
fn LineProblem() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let line = Memo::new(move |_| workspace.cursor().line);
    let problem = Memo::new(move |_| {
        let diagnosis = workspace.diagnosis();
        let sheet = workspace.sheet();
        let line = line.get();
        let locate = diagnosis.locator();
        let found =
            diagnosis.worst_first().filter(|each| each.severity() != Severity::Note).find(|each| {
                let location = locate(each.span);
                location.sheet == sheet && (location.from.line..=location.to.line).contains(&line)
            })?;
        Some((found.severity(), sentence(&found.message)))
    });
    let content = move || {
        let (severity, message) = problem.get()?;
        let icon = if severity == Severity::Error { Icon::Error } else { Icon::Warning };
        Some(view! {
            {icon.view()}
            <span>{marked_up(&message)}</span>
        })
    };
    view! { <p class="line-problem">{content}</p> }
}

#[component]
fn TestTools() -> impl IntoView {
    let state: State = expect_context();
    view! {
        <button data-ends-typing on:click=move |_| run_tests(state)>
            {Icon::Run.view()}
            {t("Run the tests")}
        </button>
    }
}

#[component]
fn CodeTools() -> impl IntoView {
    let State { simulation, navigation, .. } = expect_context();
    let editing: Editing = expect_context();
    let has_no_scripts = move || simulation.image().is_none_or(|image| image.scripting.scripts.is_empty());
    view! {
        <button data-ends-typing on:click=move |_| navigation.show_report(Report::Cursor)>
            {t("Explain")}
        </button>
        {button("Format", move || editing.format_all())}
        <button hidden=has_no_scripts on:click=move |_| simulation.toggle_breakpoint()>
            {t("Breakpoint")}
        </button>
        <TableButton />
    }
}
