//! The page as a whole: its address, its state, and the questions that stop it.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{document_element, history, window};
use wasm_bindgen::JsValue;

/// The window's event just before a question that stops the page until it is answered.
pub(super) const BEFORE_BLOCKING: &str = "beforeblocking";

/// index.html shows a message until the page is `ready`, and another once it has `crashed`.
pub fn set_state(state: &str) {
    _ = document_element().set_attribute("data-state", state);
}

pub fn confirm(question: &str) -> bool {
    if let Ok(event) = web_sys::Event::new(BEFORE_BLOCKING) {
        _ = window().dispatch_event(&event);
    }
    window().confirm_with_message(question).unwrap_or(false)
}

/// Makes the browser ask before it closes the page, whenever that is needed. Dropping the listener ends it.
pub fn ask_before_leaving(is_needed: impl Fn() -> bool + 'static) -> EventListener {
    let options = EventListenerOptions::enable_prevent_default();
    EventListener::new_with_options(&window(), "beforeunload", options, move |event| {
        if is_needed() {
            event.prevent_default();
        }
    })
}

/// The page's address without its query and its fragment.
pub fn plain_address() -> String {
    let location = window().location();
    location.origin().unwrap_or_default() + &location.pathname().unwrap_or_default()
}

/// With its `?`, or empty.
pub fn query() -> String {
    window().location().search().unwrap_or_default()
}

/// With its `#`, or empty.
pub fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

pub fn on_new_fragment(act: impl Fn() + 'static) {
    EventListener::new(&window(), "hashchange", move |_| act()).forget();
}

/// Drops the query and the fragment, so that a reload does not act on them again.
pub fn clear_address() {
    _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&plain_address()));
}

pub fn reload() {
    _ = window().location().reload();
}

pub fn print() {
    _ = window().print();
}
