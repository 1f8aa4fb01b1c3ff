//! Help: the manual, the diagnostics and the recipes, behind one search box.

mod browser;
mod recipe;

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use wasm_bindgen::JsCast;

pub use self::recipe::recipe_rows;
use crate::platform::dom;
use crate::platform::language::t;
use crate::state::State;
use crate::state::navigation::HelpRequest;
use crate::views::parts::{Icon, Modal, fetched_view};

/// Where the user was, so that Help opens there again between two steps of a task.
#[derive(Clone, Copy, Default)]
struct Bookmark {
    topic: RwSignal<Option<String>>,
    search: RwSignal<String>,
}

/// Opens the entry for the word at the editor's cursor, if it has one.
pub fn show_help_at_cursor(State { workspace, navigation, .. }: State) {
    navigation.show_help(Some(HelpRequest::Keyword(workspace.word_at_cursor())));
}

#[component]
pub fn HelpButton() -> impl IntoView {
    let state: State = expect_context();
    let navigation = state.navigation;
    provide_context(Bookmark::default());
    let show = move || navigation.show_help(Some(HelpRequest::AsItWas));
    // It lasts as long as the page. Monaco has a use of its own for the key, so it is taken on its way down.
    let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
    let on_key = move |event: &web_sys::Event| {
        let is_f1 = event.dyn_ref::<KeyboardEvent>().is_some_and(|key| key.key() == "F1");
        if is_f1 {
            event.prevent_default();
            event.stop_propagation();
            match dom::first_element(".editor:focus-within") {
                Some(_) => show_help_at_cursor(state),
                None if dom::is_dialog_open() => {}
                None => show(),
            }
        }
    };
    EventListener::new_with_options(&window(), "keydown", options, on_key).forget();
    let is_open = Signal::derive(move || navigation.help().is_some());
    view! {
        <button class="help-button" title=t("Help") aria-haspopup="dialog" on:click=move |_| show()>
            {Icon::Help.view()}
            <span class="label">{t("Help")}</span>
        </button>
        <Modal title=t("Help") class="help" is_open close=move || navigation.show_help(None)>
            {fetched_view!(help, browser::Browser)}
        </Modal>
    }
}
