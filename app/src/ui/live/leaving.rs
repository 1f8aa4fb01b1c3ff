//! While the page drives a plant, it must stay awake, or else hand the plant back.

use gloo::events::EventListener;
use gloo::utils::{document, window};
use leptos::prelude::*;
use morsetto_link::host::supervisor::Control;
use wasm_bindgen::prelude::*;

use super::link::Link;
use crate::ui::browser::{self, BEFORE_BLOCKING, real_ms};

#[wasm_bindgen(raw_module = "./ports.js")]
extern "C" {
    /// `tell` hears whether the screen is being kept on.
    #[wasm_bindgen(js_name = keepAwake)]
    fn keep_awake(tell: JsValue);
    #[wasm_bindgen(js_name = letSleep)]
    fn let_sleep();
}

/// Phones and tablets suspend a page that is out of sight, without another event.
fn is_about_to_be_suspended() -> bool {
    let is_handheld =
        window().match_media("(pointer: coarse)").ok().flatten().is_some_and(|query| query.matches());
    document().hidden() && is_handheld
}

impl Link {
    /// Hands the plant back without waiting for an answer. If the page lives on, the supervisor checks the outcome.
    fn part(self) {
        let frames = self.handle.read_value().part(real_ms() as u64);
        if let Some(source) = self.source.read_value().as_ref().filter(|_| !frames.is_empty()) {
            source.send_at_once(&frames);
        }
    }
}

/// Lasts as long as the calling component. Gives whether the screen may go to sleep during a takeover.
pub fn guard_takeover(link: Link) -> ReadSignal<bool> {
    // After each of these the page runs no more rounds, for good or until a question is answered.
    let mut listeners = Vec::from(
        ["beforeunload", "pagehide", "beforeprint", BEFORE_BLOCKING]
            .map(|event| EventListener::new(&window(), event, move |_| link.part())),
    );
    listeners.push(EventListener::new(&document(), "freeze", move |_| link.part()));
    listeners.push(EventListener::new(&document(), "visibilitychange", move |_| {
        if is_about_to_be_suspended() {
            link.part();
        }
    }));
    StoredValue::new_local(listeners);
    browser::ask_before_leaving(move || {
        link.control.get_untracked() != Control::Controller || link.job.with_untracked(Option::is_some)
    });

    let (may_sleep, set_may_sleep) = signal(false);
    let is_owed = Memo::new(move |_| link.control.get() != Control::Controller);
    Effect::new(move || {
        if is_owed.get() {
            keep_awake(
                Closure::<dyn Fn(bool)>::new(move |is_kept: bool| set_may_sleep.set(!is_kept))
                    .into_js_value(),
            );
        } else {
            let_sleep();
        }
    });
    may_sleep
}
