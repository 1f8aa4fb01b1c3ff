//! The browser's storage, clocks and downloads.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, document_element, window};
use morsetto_vm::DateTime;
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{HtmlAnchorElement, HtmlDocument, HtmlElement, HtmlInputElement, Storage};

fn storages() -> [Option<Storage>; 2] {
    [window().session_storage(), window().local_storage()].map(|storage| storage.ok().flatten())
}

/// This tab's own choice, or else the browser's.
pub fn preference(name: &str) -> Option<String> {
    storages().into_iter().find_map(|storage| storage?.get_item(&format!("morsetto.{name}")).ok()?)
}

/// For this tab, and for those that are opened later. A refusal loses only the choice.
pub fn set_preference(name: &str, value: &str) {
    storages().iter().flatten().for_each(|storage| _ = storage.set_item(&format!("morsetto.{name}"), value));
}

/// Milliseconds on a clock that never jumps.
pub fn real_ms() -> f64 {
    window().performance().map_or(0.0, |performance| performance.now())
}

pub fn after_next_paint(act: impl FnOnce() + 'static) {
    leptos::prelude::request_animation_frame(move || _ = Timeout::new(0, act).forget());
}

/// Tells, as long as the calling component lives, whether an element is in or near the visible part of its scroller.
pub fn watch_nearness(element: &web_sys::Element, scroller: &str, tell: impl Fn(bool) + 'static) {
    let told = Closure::<dyn Fn(js_sys::Array)>::new(move |entries: js_sys::Array| {
        tell(entries.at(-1).unchecked_into::<web_sys::IntersectionObserverEntry>().is_intersecting())
    });
    let options = web_sys::IntersectionObserverInit::new();
    options.set_root(element.closest(scroller).ok().flatten().as_ref());
    options.set_root_margin("200px");
    if let Ok(observer) =
        web_sys::IntersectionObserver::new_with_options(told.as_ref().unchecked_ref(), &options)
    {
        observer.observe(element);
        let kept = send_wrapper::SendWrapper::new((observer, told));
        leptos::prelude::on_cleanup(move || kept.0.disconnect());
    }
}

fn unix_ms() -> u64 {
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

/// The window's event just before a question that stops the page until it is answered.
pub const BEFORE_BLOCKING: &str = "beforeblocking";

pub fn confirm(question: &str) -> bool {
    if let Ok(event) = web_sys::Event::new(BEFORE_BLOCKING) {
        _ = window().dispatch_event(&event);
    }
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

pub fn first_element(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

pub fn click_first(selector: &str) {
    first_element(selector).iter().for_each(HtmlElement::click);
}

/// The text must be selected as well: a page from the bridge is no secure context, and has no clipboard object.
pub fn copy_selected(text: &str) {
    if window().is_secure_context() {
        _ = window().navigator().clipboard().write_text(text);
    } else {
        _ = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    }
}

pub fn download_csv(name: &str, rows: impl Iterator<Item = Vec<String>>) {
    let line = |row: Vec<String>| {
        row.iter().map(|cell| morsetto_compiler::assist::csv_cell(cell)).collect::<Vec<_>>().join(",")
            + "\r\n"
    };
    // The mark tells a spreadsheet that this is UTF-8.
    let text: String = ["\u{FEFF}".to_owned()].into_iter().chain(rows.map(line)).collect();
    download(&morsetto_project::names::file_name(name, "csv"), text.as_bytes());
}
