//! The frame log.

use leptos::html::Textarea;
use leptos::prelude::*;
use morsetto_link::host::FrameLog;

use super::link::Link;
use crate::ui::browser::copy_selected;
use crate::ui::language::{t, tf};

#[component]
pub fn Frames() -> impl IntoView {
    let link: Link = expect_context();
    let (area, is_held, is_copied) = (NodeRef::<Textarea>::new(), RwSignal::new(false), RwSignal::new(false));
    let show = move || {
        if let Some(area) = area.get_untracked().filter(|_| !is_held.get_untracked()) {
            area.set_value(
                &link.log.read_value().entries().iter().map(|entry| format!("{entry}\n")).collect::<String>(),
            );
            area.set_scroll_top(area.scroll_height());
        }
    };
    Effect::new(move || area.get().into_iter().for_each(|_| show()));
    super::every_half_second(show);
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
                <button
                    aria-pressed=move || is_held.get().to_string()
                    on:click=move |_| {
                        is_held.update(|is_held| *is_held = !*is_held);
                        is_copied.set(false)
                    }
                >
                    {move || t(if is_held.get() { "Follow" } else { "Hold" })}
                </button>
                <button on:click=copy>{move || t(if is_copied.get() { "Copied" } else { "Copy" })}</button>
                <span class="aside">{tf("The last {} frames.", &[&FrameLog::CAPACITY])}</span>
            </div>
            <textarea node_ref=area readonly wrap="off" aria-label=t("Frame log")></textarea>
        </div>
    }
}
