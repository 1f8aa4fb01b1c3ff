//! The browser's storage, clocks and downloads.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, document_element, window};
use morsetto_vm::DateTime;
use wasm_bindgen::JsCast;
use web_sys::{DomException, HtmlAnchorElement, HtmlInputElement, Storage};

use crate::library::{CURRENT_KEY, Store};

pub struct LocalStore;

impl LocalStore {
    fn storage(&self) -> Option<Storage> {
        window().local_storage().ok().flatten()
    }

    /// Each tab remembers its own open program.
    fn tab_storage(&self, key: &str) -> Option<Storage> {
        window().session_storage().ok().flatten().filter(|_| key == CURRENT_KEY)
    }
}

impl Store for LocalStore {
    fn get(&self, key: &str) -> Option<String> {
        [self.tab_storage(key), self.storage()].into_iter().find_map(|storage| storage?.get_item(key).ok()?)
    }

    fn set(&self, key: &str, value: &str) -> Result<(), String> {
        const REFUSED: &str = "this browser does not let the page store anything";
        self.tab_storage(key).iter().for_each(|storage| _ = storage.set_item(key, value));
        self.storage().ok_or(REFUSED)?.set_item(key, value).map_err(|error| {
            let is_full =
                error.dyn_ref::<DomException>().is_some_and(|error| error.name() == "QuotaExceededError");
            if is_full { "the browser's storage is full" } else { REFUSED }.to_owned()
        })
    }

    fn remove(&self, key: &str) {
        if let Some(storage) = self.storage() {
            let _ = storage.remove_item(key);
        }
    }

    fn keys(&self) -> Vec<String> {
        let Some(storage) = self.storage() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok().flatten()).collect()
    }
}

/// Milliseconds on a clock that never jumps.
pub fn real_ms() -> f64 {
    window().performance().map_or(0.0, |performance| performance.now())
}

pub fn unix_ms() -> u64 {
    js_sys::Date::now() as u64
}

/// The local date and time of an instant.
pub fn local_time(unix_ms: u64) -> DateTime {
    let date = js_sys::Date::new(&(unix_ms as f64).into());
    let [month, day, hour, minute, second] =
        [date.get_month() + 1, date.get_date(), date.get_hours(), date.get_minutes(), date.get_seconds()]
            .map(|part| part as i8);
    DateTime::new(date.get_full_year() as i16, month, day, hour, minute, second, 0).unwrap_or_default()
}

pub fn wall_clock() -> DateTime {
    local_time(unix_ms())
}

pub fn new_id() -> String {
    format!("{:x}-{:08x}", unix_ms(), (js_sys::Math::random() * f64::from(u32::MAX)) as u32)
}

pub fn download(file_name: &str, bytes: &[u8]) {
    // Some browsers read the address only after the user has answered a question.
    const KEEP_MS: u32 = 60_000;
    let url = ObjectUrl::from(Blob::new_with_options(bytes, Some("application/octet-stream")));
    if let Ok(link) = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>) {
        link.set_href(&url);
        link.set_download(file_name);
        link.click();
    }
    Timeout::new(KEEP_MS, move || drop(url)).forget();
}

/// index.html shows a message until the page is `ready`, and another once it has `crashed`.
pub fn set_page_state(state: &str) {
    let _ = document_element().set_attribute("data-state", state);
}

pub fn is_dialog_open() -> bool {
    document().query_selector("dialog[open]").is_ok_and(|dialog| dialog.is_some())
}

/// A field hands its text over when it loses the focus.
pub fn finish_typing() {
    if let Some(field) =
        document().active_element().and_then(|active| active.dyn_into::<HtmlInputElement>().ok())
    {
        let _ = field.blur();
    }
}

pub fn confirm(question: &str) -> bool {
    window().confirm_with_message(question).unwrap_or(false)
}

/// Lasts as long as the calling component.
pub fn ask_before_leaving(is_needed: impl Fn() -> bool + 'static) {
    let options = EventListenerOptions::enable_prevent_default();
    leptos::prelude::StoredValue::new_local(EventListener::new_with_options(
        &window(),
        "beforeunload",
        options,
        move |event| {
            if is_needed() {
                event.prevent_default();
            }
        },
    ));
}

/// Also clears the picker, or picking the same file again would do nothing.
pub fn take_picked_file(picker: &HtmlInputElement) -> Option<web_sys::File> {
    let file = picker.files()?.get(0);
    picker.set_value("");
    file
}
