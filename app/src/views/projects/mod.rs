//! The dialog of projects: the open one, those in this browser, and the examples.

mod exported;
mod handover;
mod history;
mod keeping;
mod list;
mod open_project;
mod share;

use leptos::prelude::*;

pub use self::keeping::{bridge_advice, keeping_advice};
use crate::platform::language::t;
use crate::platform::{files, spawn};
use crate::state::State;
use crate::state::library::Library;
use crate::state::navigation::Pane;
use crate::views::parts::{Icon, Modal, fetched_view};

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Projects,
    History,
    Share,
    Handover,
}

/// The dialog, as its pages find it in their context.
#[derive(Clone, Copy)]
struct Dialog {
    state: State,
    /// None while it is closed.
    page: RwSignal<Option<Page>>,
}

impl Dialog {
    fn turn_to(self, page: Page) {
        self.page.set(Some(page));
    }

    /// Closes it, and shows the program that the user has just chosen or changed.
    fn finish(self) {
        self.page.set(None);
        self.state.navigation.show_pane(Pane::Program);
    }
}

pub fn pick_and_open(library: Library) {
    spawn(async move {
        if let Some(file) = files::pick().await {
            library.open_file(file).await;
        }
    });
}

#[component]
pub fn ProjectsButton() -> impl IntoView {
    let state: State = expect_context();
    let page = RwSignal::new(None);
    let dialog = Dialog { state, page };
    provide_context(dialog);
    let title = Signal::derive(move || {
        let title = match page.get() {
            Some(Page::History) => "History",
            Some(Page::Share) => "Share link",
            Some(Page::Handover) => "Hand-over sheet",
            Some(Page::Projects) | None => "Projects",
        };
        t(title).to_owned()
    });
    let class = Signal::derive(move || match page.get() {
        Some(Page::Handover) => "wide",
        Some(Page::Projects) => "full-height",
        _ => "",
    });
    let is_open = Signal::derive(move || page.get().is_some());
    let shows_export = Signal::derive(move || state.navigation.exported_file().is_some());
    view! {
        <button class="program-name" aria-haspopup="dialog" on:click=move |_| dialog.turn_to(Page::Projects)>
            <span class="visually-hidden">{t("Projects")} ": "</span>
            <span class="name">{move || state.workspace.name()}</span>
            {Icon::Chevron.view()}
        </button>
        <Modal title class is_open close=move || page.set(None)>
            {fetched_view!(tools, Pages)}
        </Modal>
        <Modal title=t("Export") is_open=shows_export close=move || state.navigation.show_export(None)>
            {fetched_view!(tools, exported::Exported)}
        </Modal>
    }
}

#[component]
fn Pages() -> impl IntoView {
    let Dialog { page, .. } = expect_context();
    move || {
        Some(match page.get()? {
            Page::Projects => list::ProjectList().into_any(),
            Page::History => history::History().into_any(),
            Page::Share => share::Share().into_any(),
            Page::Handover => handover::Handover().into_any(),
        })
    }
}
