//! The project's tabs, the editor and its commands.

mod adapter;
mod compiled;
mod values;

use leptos::ev::{KeyboardEvent, MouseEvent};
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_compiler::Severity;
use morsetto_compiler::assist::format;
use morsetto_model::{Dialect, Target};
use morsetto_project::Sheet;

pub use self::adapter::Editor;
use self::adapter::to_js;
use super::icons::Icon;
use super::language::t;
use super::panel::PanelTab;
use super::settings::Preferences;
use super::simulation::Simulation;
use super::workspace::{Tab, Workspace};
use super::{Navigation, Pane};
use crate::analysis::Location;

const KEYS: [&str; 13] = ["&", "|", "!", "(", ")", "=", ",", ".", "\\", "I", "O", "V", "R"];
const TABS: [Tab; 8] = [
    Tab::Text(Sheet::Equations),
    Tab::Text(Sheet::Macros),
    Tab::Text(Sheet::Scripts),
    Tab::Text(Sheet::Configuration),
    Tab::Text(Sheet::Modules),
    Tab::Text(Sheet::Tests),
    Tab::Resources,
    Tab::Decompiled,
];

/// Brings the editor into view, and acts once it is there: a hidden one can neither scroll nor take the focus.
pub fn in_editor(
    sheet: Sheet,
    workspace: Workspace,
    navigation: Navigation,
    act: impl FnOnce(&Editor) + 'static,
) {
    navigation.pane.set(Pane::Program);
    workspace.show_tab(Tab::Text(sheet));
    request_animation_frame(move || workspace.with_editor(act));
}

/// Puts the cursor at its start.
pub fn reveal(location: Location, workspace: Workspace, navigation: Navigation) {
    in_editor(location.sheet, workspace, navigation, move |editor| {
        editor.select(to_js(&location.from), to_js(&location.from))
    });
}

pub fn go_to_definition(workspace: Workspace, navigation: Navigation) {
    if let Some(location) = workspace
        .at_cursor()
        .and_then(|(analysis, offset)| Some(analysis.locator()(analysis.definition(offset)?)))
    {
        reveal(location, workspace, navigation);
    }
}

fn format_all(workspace: Workspace) {
    let text = || {
        workspace.project.with_untracked(|project| project.text(workspace.sheet.get_untracked()).to_owned())
    };
    let (old, cursor) = (text(), workspace.cursor.get_untracked());
    workspace.change(|project| {
        Sheet::ALL
            .into_iter()
            .filter(|sheet| sheet.is_code())
            .for_each(|sheet| *project.text_mut(sheet) = format(project.text(sheet)))
    });
    if text() != old {
        let cursor = cursor.after_respacing(&old, &text());
        workspace.with_editor(|editor| editor.select(to_js(&cursor), to_js(&cursor)));
    }
}

/// The keys of VS Code for what reaches across tabs. They are taken before either editor sees them.
fn shortcut(event: &KeyboardEvent, simulation: Simulation, workspace: Workspace, navigation: Navigation) {
    let focus = |tab, selector| {
        workspace.fresh_analysis();
        navigation.focus_report(tab, selector);
    };
    match (event.code().as_str(), event.ctrl_key() || event.meta_key(), event.shift_key(), event.alt_key()) {
        ("F12", false, false, false) => go_to_definition(workspace, navigation),
        ("F12", false, true, false) => focus(PanelTab::Cursor, ".references button"),
        ("F9", false, false, false) => simulation.toggle_breakpoint(),
        ("F2", false, false, false) => focus(PanelTab::Cursor, ".naming input"),
        ("Period", true, false, false) => focus(PanelTab::Cursor, ".fixes button"),
        ("KeyO", true, true, false) => focus(PanelTab::Outline, ".panel .filter"),
        ("KeyF", false, true, true) => format_all(workspace),
        _ => return,
    }
    event.prevent_default();
    event.stop_propagation();
}

#[component]
pub fn EditorPane() -> impl IntoView {
    let (workspace, navigation, preferences): (Workspace, Navigation, Preferences) =
        (expect_context(), expect_context(), expect_context());
    let (parent, simulation) = (NodeRef::<Div>::new(), expect_context::<Simulation>());
    Effect::new(move || {
        let (Some(parent), is_monaco) = (parent.get(), preferences.is_monaco.get()) else { return };
        spawn_local(async move {
            let Some(editor) = Editor::create(&parent, workspace, is_monaco).await else {
                preferences.is_monaco.set(false);
                return workspace
                    .notice
                    .set(Some(t("Monaco could not be fetched, so the standard editor is used.").to_owned()));
            };
            if is_monaco != preferences.is_monaco.get_untracked() {
                return editor.destroy();
            }
            workspace.with_editor(Editor::destroy);
            workspace.editor.set(Some(editor));
            workspace.fill_editor();
        });
    });
    Effect::new(move || {
        let (diagnosis, sheet) = (workspace.diagnosis.get(), workspace.sheet.get());
        let analysis = workspace.is_at_ease.get().then(|| workspace.analysis.get());
        if let Some(editor) = workspace.editor.get().filter(|_| workspace.is_diagnosed()) {
            editor.show(&diagnosis, analysis.as_deref(), sheet);
        }
    });
    on_cleanup(move || workspace.editor.try_get_untracked().flatten().iter().for_each(Editor::destroy));
    values::show_values();

    let is_text = move || matches!(workspace.tab.get(), Tab::Text(_));
    let read_only = move || match workspace.tab.get() {
        Tab::Text(_) => None,
        Tab::Resources => Some(compiled::compiled(|image| compiled::resources(image).into_any()).into_any()),
        Tab::Decompiled => Some(
            compiled::compiled(|image| {
                view! { <pre class="listing">{morsetto_compiler::list(image)}</pre> }.into_any()
            })
            .into_any(),
        ),
    };
    let follow_click = move |event: MouseEvent| {
        if event.ctrl_key() || event.meta_key() {
            go_to_definition(workspace, navigation);
        }
    };
    let note = move || {
        (workspace.tab.get() == Tab::Text(Sheet::Modules)).then(|| t("The equations inside Domino modules. They are kept with the project, but not checked or simulated."))
    };
    view! {
        <section class="editor-pane" class:live-source=navigation.is_live aria-label=t("Program")>
            <Tabs />
            {move || note().map(|note| view! { <p class="empty">{note}</p> })}
            <div
                class="editor"
                hidden=move || !is_text()
                node_ref=parent
                on:click=follow_click
                on:keydown:capture=move |event| shortcut(&event, simulation, workspace, navigation)
            ></div>
            <Show
                when=is_text
                fallback=move || {
                    view! {
                        <div class="compiled" tabindex="0">
                            {read_only}
                        </div>
                    }
                }
            >
                <Tools />
            </Show>
        </section>
    }
}

#[component]
fn Tabs() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let button = move |tab: Tab| {
        let title = match tab {
            Tab::Text(sheet) => sheet.title(),
            Tab::Resources => "Resources",
            Tab::Decompiled => "Decompiled",
        };
        // A tab that holds anything is never hidden.
        let is_hidden = Memo::new(move |_| {
            let (Tab::Text(sheet), target) =
                (tab, workspace.analysis.with(|analysis| analysis.compilation.target))
            else {
                return false;
            };
            let is_foreign = matches!(sheet, Sheet::Macros | Sheet::Scripts)
                && target.dialect() == Dialect::Classic
                || sheet == Sheet::Modules && target != Target::Dfcp4;
            is_foreign
                && workspace.tab.get() != tab
                && workspace.project.with(|project| project.text(sheet).is_empty())
        });
        let has_errors = Memo::new(move |_| {
            let (Tab::Text(sheet), diagnosis) = (tab, workspace.diagnosis.get()) else { return false };
            let errors = diagnosis.diagnostics.iter().filter(|each| each.severity() == Severity::Error);
            diagnosis.layout.span(sheet).is_some_and(|whole| {
                errors.map(|each| each.span.start).any(|start| (whole.start..=whole.end).contains(&start))
            })
        });
        view! {
            <button
                hidden=is_hidden
                aria-pressed=move || (workspace.tab.get() == tab).to_string()
                data-severity=move || has_errors.get().then_some("error")
                on:click=move |_| workspace.show_tab(tab)
            >
                {t(title)}
                {move || has_errors.get().then(|| Icon::Error.view())}
            </button>
        }
    };
    view! { <div class="tabs">{TABS.map(button)}</div> }
}

#[component]
fn Tools() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let simulation: Simulation = expect_context();
    let has_scripts = Memo::new(move |_| {
        simulation.image.with(|image| image.as_ref().is_some_and(|image| !image.scripting.scripts.is_empty()))
    });
    let key = move |key: &'static str| {
        let type_it = move |_| workspace.with_editor(|editor| editor.type_text(key));
        view! { <button on:click=type_it>{key}</button> }
    };
    let command = move |(name, title, icon): (&'static str, &'static str, Icon)| {
        view! {
            <button
                aria-label=t(title)
                title=t(title)
                on:click=move |_| workspace.with_editor(|editor| editor.command(name))
            >
                {icon.view()}
            </button>
        }
    };
    let own_tools = move || match workspace.sheet.get() {
        Sheet::Tests => view! {
            <button on:click=move |_| {
                navigation.test_runs.update(|runs| *runs += 1)
            }>{Icon::Run.view()} {t("Run the tests")}</button>
        }
        .into_any(),
        Sheet::Modules => ().into_any(),
        _ => view! {
            <button on:click=move |_| navigation.show_report(PanelTab::Cursor)>{t("Explain")}</button>
            <button on:click=move |_| format_all(workspace)>{t("Format")}</button>
            <button hidden=move || !has_scripts.get() on:click=move |_| simulation.toggle_breakpoint()>
                {t("Breakpoint")}
            </button>
        }
        .into_any(),
    };
    // The editor keeps the focus, or a tablet's keyboard would close at each key.
    view! {
        <div class="tools" on:mousedown=|event| event.prevent_default()>
            <div class="keys" role="group" aria-label=t("Keys")>
                {KEYS.map(key)}
            </div>
            <div class="commands">
                {[("undo", "Undo", Icon::Undo), ("redo", "Redo", Icon::Redo), ("find", "Find", Icon::Find)]
                    .map(command)} {own_tools}
            </div>
        </div>
    }
}
