//! Tiles for what is on or off.

use gloo::timers::callback::Timeout;
use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent};
use leptos::prelude::*;
use send_wrapper::SendWrapper;

use super::cards::{is_forced, more_button, on_tap, style_of};
use super::{Subject, caption, is_locked, spoken};
use crate::board::Tile;
use crate::ui::browser::finish_typing;
use crate::ui::language::{t, tf};
use crate::ui::plant::ShownPlant;

/// How long a click without a pointer or key behind it, as from a screen reader, holds the point.
const CLICK_MS: u32 = 200;
/// A finger presses only once it has had this long to begin a scroll instead.
const SCROLL_GRACE_MS: u32 = 120;
const TAP_SLOP_PIXELS: u32 = 16;

/// The styles give it its digit, so that a change needs no layout.
fn light() -> impl IntoView {
    view! { <span class="light" aria-hidden="true"></span> }
}

pub fn lamp(tile: Tile) -> impl IntoView {
    let value = expect_context::<ShownPlant>().get().watch(tile.place);
    let name = spoken(&tile);
    let label = move || format!("{name}: {}", if value.get() == 1 { t("on") } else { t("off") });
    view! {
        <button
            class="tile point lamp"
            class:forced=is_forced(&tile)
            aria-label=label
            data-point=tile.address.clone()
            data-value=move || value.get()
            on:click=on_tap(&tile)
        >
            {light()}
            {caption(&tile)}
        </button>
    }
}

/// A button that changes the point while it is held, and a latch that changes it for good.
pub fn switch(tile: Tile) -> impl IntoView {
    let plant = expect_context::<ShownPlant>().get();
    let (place, value, is_locked) = (tile.place, plant.watch(tile.place), is_locked(&tile));
    // While the button is held: the value to go back to.
    let resting = ArcRwSignal::new(None::<u16>);
    let at_rest = RwSignal::from(resting.clone());
    let (shown, held): (ShownPlant, _) = (expect_context(), SendWrapper::new(plant));
    let write = move |value| shown.get().write(place, value);
    let style = style_of(&tile);
    let press = move || {
        if at_rest.get_untracked().is_none() && !untrack(is_locked) {
            let before = value.get_untracked();
            at_rest.set(Some(before ^ u16::from(style.get_untracked().is_switch)));
            write(before ^ 1);
        }
    };
    let release = move || at_rest.try_update(Option::take).flatten().into_iter().for_each(write);
    // An edit can replace the tile under a finger.
    on_cleanup(move || resting.get_untracked().into_iter().for_each(|value| held.write(place, value)));

    // A finger that has just landed: where, and the timer that makes it a press.
    let undecided = StoredValue::new_local(None::<(i32, Timeout)>);
    let pointer_down = move |event: PointerEvent| {
        if event.button() == 0 {
            finish_typing();
            let _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
            if event.pointer_type() == "touch" {
                undecided.set_value(Some((event.client_y(), Timeout::new(SCROLL_GRACE_MS, press))));
            } else {
                press();
            }
        }
    };
    let pointer_gone = move |lifted_at: Option<i32>| {
        let landed_at = undecided.write_value().take().map(|(y, _)| y);
        if landed_at.zip(lifted_at).is_some_and(|(from, to)| from.abs_diff(to) < TAP_SLOP_PIXELS) {
            press();
        }
        release();
    };
    // A second finger takes the focus, which must release only what a key holds.
    let is_held_by_key = StoredValue::new(false);
    let key = move |event: KeyboardEvent, is_down: bool| {
        if matches!(event.key().as_str(), " " | "Enter")
            && !(is_down && (event.ctrl_key() || event.meta_key()))
        {
            event.prevent_default();
            is_held_by_key.set_value(is_down);
            if is_down { press() } else { release() }
        }
    };
    let click = move |event: MouseEvent| {
        if event.detail() == 0 {
            press();
            Timeout::new(CLICK_MS, release).forget();
        }
    };
    let is_latched = move || at_rest.get().unwrap_or(value.get()) == 1;
    let latch = move |_| match at_rest.get_untracked() {
        Some(before) => at_rest.set(Some(before ^ 1)),
        None => write(value.get_untracked() ^ 1),
    };
    let latch = {
        view! {
            <button
                class="latch"
                role="switch"
                title=t("latch")
                hidden=move || tile.is_spare && !is_latched() || style.get().is_switch
                aria-label=tf("Latch {}", &[&spoken(&tile)])
                aria-checked=move || is_latched().to_string()
                disabled=is_locked
                on:click=latch
            >
                <span class="track"></span>
            </button>
        }
    };
    view! {
        <div class="tile switch" class:forced=is_forced(&tile)>
            <button
                class="point"
                data-point=tile.address.clone()
                data-value=move || value.get()
                aria-pressed=move || (value.get() == 1).to_string()
                disabled=is_locked
                on:pointerdown=pointer_down
                on:pointerup=move |event| pointer_gone(Some(event.client_y()))
                on:pointercancel=move |_| pointer_gone(None)
                on:keydown=move |event| key(event, true)
                on:keyup=move |event| key(event, false)
                on:blur=move |_| {
                    if is_held_by_key.get_value() {
                        release()
                    }
                }
                on:click=click
                on:contextmenu=|event| event.prevent_default()
            >
                {light()}
                {caption(&tile)}
            </button>
            <div class="under">
                {latch} {(!tile.is_spare).then(|| more_button(&spoken(&tile), Subject::Point(tile.clone())))}
            </div>
        </div>
    }
}

/// A point in the simulator's tables. One click sets the opposite of what is shown.
pub fn toggle(tile: Tile) -> impl IntoView {
    let plant: ShownPlant = expect_context();
    let (place, value) = (tile.place, plant.get().watch(tile.place));
    view! {
        <div class="tile toggle" class:forced=is_forced(&tile)>
            <button
                class="point"
                data-point=tile.address.clone()
                data-value=move || value.get()
                aria-pressed=move || (value.get() == 1).to_string()
                disabled=is_locked(&tile)
                on:click=move |_| plant.get().write(place, value.get_untracked() ^ 1)
            >
                {light()}
                {caption(&tile)}
            </button>
            {(!tile.is_spare).then(|| more_button(&spoken(&tile), Subject::Point(tile.clone())))}
        </div>
    }
}
