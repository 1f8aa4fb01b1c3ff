//! What views ask of the document beyond their own elements.

use gloo::utils::{document, window};
use wasm_bindgen::prelude::*;
use web_sys::{
    Element, HtmlDocument, HtmlElement, HtmlInputElement, IntersectionObserver, IntersectionObserverEntry,
    IntersectionObserverInit,
};

pub fn matches_media(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|query| query.matches())
}

pub fn first_element(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

pub fn is_dialog_open() -> bool {
    first_element("dialog[open]").is_some()
}

/// A field hands its text over when it loses the focus.
pub fn finish_typing() {
    if let Some(field) =
        document().active_element().and_then(|active| active.dyn_into::<HtmlInputElement>().ok())
    {
        _ = field.blur();
    }
}

/// The text must be selected as well: a page from the bridge is no secure context, and has no clipboard object.
pub fn copy_selected(text: &str) {
    if window().is_secure_context() {
        _ = window().navigator().clipboard().write_text(text);
    } else {
        _ = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    }
}

/// Tells whether an element is in or near the visible part of its scroller, until it is dropped.
pub struct NearnessWatch {
    observer: IntersectionObserver,
    _callback: Closure<dyn Fn(js_sys::Array)>,
}

impl NearnessWatch {
    /// `scroller` is the selector of the element around it that scrolls.
    pub fn start(element: &Element, scroller: &str, tell: impl Fn(bool) + 'static) -> Option<Self> {
        let callback = Closure::<dyn Fn(js_sys::Array)>::new(move |entries: js_sys::Array| {
            let latest: IntersectionObserverEntry = entries.at(-1).unchecked_into();
            tell(latest.is_intersecting());
        });
        let options = IntersectionObserverInit::new();
        options.set_root(element.closest(scroller).ok().flatten().as_ref());
        options.set_root_margin("200px");
        let observer =
            IntersectionObserver::new_with_options(callback.as_ref().unchecked_ref(), &options).ok()?;
        observer.observe(element);
        Some(Self { observer, _callback: callback })
    }
}

impl Drop for NearnessWatch {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}
