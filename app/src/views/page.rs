//! The page as a whole: its panes, and what it listens to.

use leptos::ev::{KeyboardEvent, keydown};
use leptos::prelude::*;

use super::compiled::Compiled;
use super::controller::ControllerPane;
use super::editor::{Editing, EditorPane};
use super::notices::Notices;
use super::parts::{Icon, fetched_view, pressed};
use super::reports::{Reports, problem_counts};
use super::simulator::SimulatorPane;
use super::splitter::{PaneSize, Splitter};
use super::toolbar::Toolbar;
use crate::platform::language::t;
use crate::platform::{dom, files, page, spawn, texts};
use crate::state::State;
use crate::state::library::{self, Entry};
use crate::state::navigation::{Pane, Report};

pub async fn mount() {
    let language_failure = texts::load().await.err();
    let (entry, store_warning) = library::first_entry().await;
    let notice = store_warning.or(language_failure);
    leptos::mount::mount_to_body(move || view! { <Page entry notice /> });
    page::set_state("ready");
}

/// The styles know a pane by this English name too.
fn pane_title(pane: Pane) -> &'static str {
    match pane {
        Pane::Program => "Program",
        Pane::Plant => "Plant",
        Pane::Reports => "Reports",
    }
}

fn shortcut(event: KeyboardEvent, state: State) {
    if !(event.ctrl_key() || event.meta_key()) || event.alt_key() || dom::is_dialog_open() {
        return;
    }
    match event.key().as_str() {
        "Enter" => state.simulation.run(),
        "s" => state.library.save_back(),
        _ => return,
    }
    event.prevent_default();
}

/// These last as long as the page.
fn listen_to_window(state: State) {
    let library = state.library;
    window_event_listener(keydown, move |event| shortcut(event, state));
    page::on_new_fragment(move || library.open_shared_link());
    page::ask_before_leaving(move || library.has_unstored_changes()).forget();
    files::on_drop(move |dropped| {
        spawn(async move {
            for file in dropped {
                library.open_file(file).await;
            }
        });
    });
}

#[component]
fn Page(entry: Entry, notice: Option<String>) -> impl IntoView {
    let state = State::new(entry, notice);
    provide_context(state);
    provide_context(Editing::new(state));
    listen_to_window(state);
    let navigation = state.navigation;
    let editor_width = PaneSize::editor_width();
    let reports_height = PaneSize::reports_height(move || navigation.report() == Report::TestResults);
    view! {
        <div class="app" data-pane=move || pane_title(navigation.pane())>
            <Toolbar />
            <Notices />
            <main
                style=("--editor-width", move || editor_width.css())
                style=("--reports-height", move || reports_height.css())
            >
                <EditorPane other_tabs=|| fetched_view!(diagram, Compiled) />
                <Splitter size=editor_width />
                <Show when=move || navigation.is_live() fallback=SimulatorPane>
                    <ControllerPane />
                </Show>
                <Splitter size=reports_height />
                <Reports />
            </main>
            <nav class="pane-switch" aria-label=t("Views")>
                <PaneButton pane=Pane::Program icon=Icon::Code />
                <PaneButton pane=Pane::Plant icon=Icon::Plant />
                <PaneButton pane=Pane::Reports icon=Icon::List />
            </nav>
        </div>
    }
}

#[component]
fn PaneButton(pane: Pane, icon: Icon) -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let is_shown = move || navigation.pane() == pane;
    view! {
        <button aria-pressed=pressed(is_shown) on:click=move |_| navigation.show_pane(pane)>
            {icon.view()}
            {t(pane_title(pane))}
            {(pane == Pane::Reports).then(problem_counts)}
        </button>
    }
}
