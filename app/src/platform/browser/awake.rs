//! Whether the page goes on running: the screen's wake lock, and the moments at which it may stop.

use gloo::events::EventListener;
use gloo::utils::{document, window};
use wasm_bindgen::prelude::*;

use super::dom::matches_media;
use super::page::BEFORE_BLOCKING;

#[wasm_bindgen(raw_module = "glue/awake")]
extern "C" {
    #[wasm_bindgen(js_name = keepAwake)]
    fn request_wake_lock(tell: JsValue);
    #[wasm_bindgen(js_name = letSleep)]
    pub fn let_sleep();
}

/// `tell` hears whether the screen is being kept on.
pub fn keep_awake(tell: impl Fn(bool) + 'static) {
    request_wake_lock(Closure::<dyn Fn(bool)>::new(tell).into_js_value());
}

/// Acts just before the page stops running, for good or until a question is answered. Dropping the listeners ends it.
pub fn before_stopping(act: impl Fn() + Copy + 'static) -> Vec<EventListener> {
    let mut listeners = Vec::new();
    for event in ["beforeunload", "pagehide", "beforeprint", BEFORE_BLOCKING] {
        listeners.push(EventListener::new(&window(), event, move |_| act()));
    }
    listeners.push(EventListener::new(&document(), "freeze", move |_| act()));
    listeners.push(EventListener::new(&document(), "visibilitychange", move |_| {
        // Phones and tablets suspend a page that is out of sight, without another event.
        if document().hidden() && matches_media("(pointer:coarse)") {
            act();
        }
    }));
    listeners
}
