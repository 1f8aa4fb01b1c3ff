//! The frame log.

use leptos::html::Textarea;
use leptos::prelude::*;
use morsetto_link::host::FrameLog;

use crate::platform::dom::copy_selected;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::views::parts::{every, pressed};

const REFRESH_EVERY_MS: u32 = 500;

#[component]
pub fn Frames() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let area = NodeRef::<Textarea>::new();
    let is_held = RwSignal::new(false);
    let is_copied = RwSignal::new(false);
    let refresh = move || {
        if let Some(area) = area.get().filter(|_| !is_held.get()) {
            area.set_value(&connection.frame_log());
            area.set_scroll_top(area.scroll_height());
        }
    };
    Effect::new(refresh);
    every(REFRESH_EVERY_MS, refresh);
    let hold_or_follow = move |_| {
        is_held.set(!is_held.get());
        is_copied.set(false);
    };
    let copy = move |_| {
        let Some(area) = area.get() else { return };
        is_held.set(true);
        area.select();
        copy_selected(&area.value());
        is_copied.set(true);
    };
    view! {
        <div class="frames">
            <div class="group">
                <button aria-pressed=pressed(move || is_held.get()) on:click=hold_or_follow>
                    {move || t(if is_held.get() { "Follow" } else { "Hold" })}
                </button>
                <button on:click=copy>{move || t(if is_copied.get() { "Copied" } else { "Copy" })}</button>
                <span class="aside">{tf("The last {} frames.", &[&FrameLog::CAPACITY])}</span>
            </div>
            <textarea node_ref=area readonly wrap="off" aria-label=t("Frame log")></textarea>
        </div>
    }
}
