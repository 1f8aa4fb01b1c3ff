//! Tiles for what is on or off.

use gloo::timers::callback::Timeout;
use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent};
use leptos::prelude::*;

use super::{caption, is_locked, spoken};
use crate::board::Tile;
use crate::ui::simulation::Simulation;

/// How long a click without a pointer or key behind it, as from a screen reader, holds the point.
const CLICK_MS: u32 = 200;

fn light(value: Signal<u16>) -> impl IntoView {
    view! {
        <span class="light" aria-hidden="true">{move || value.get()}</span>
    }
}

pub fn lamp(tile: Tile) -> impl IntoView {
    let value = expect_context::<Simulation>().watch(tile.place);
    let name = spoken(&tile);
    let label = move || format!("{name}: {}", if value.get() == 1 { "on" } else { "off" });
    view! {
        <div class="tile point" role="img" aria-label=label data-point=tile.address.clone() data-value=move || value.get()>
            {light(value)}
            {caption(&tile)}
        </div>
    }
}

/// A button that changes the point while it is held, and a latch that changes it for good.
pub fn switch(tile: Tile) -> impl IntoView {
    let simulation: Simulation = expect_context();
    let (place, value, is_locked) = (tile.place, simulation.watch(tile.place), is_locked(&tile));
    // While the button is held: the value to go back to.
    let resting = ArcRwSignal::new(None::<u16>);
    let at_rest = RwSignal::from(resting.clone());
    let write = move |value| simulation.work(|plant| plant.write(place, value));
    let press = move || {
        if at_rest.get_untracked().is_none() && !untrack(is_locked) {
            let before = value.get_untracked();
            at_rest.set(Some(before));
            write(before ^ 1);
        }
    };
    let release = move || at_rest.try_update(Option::take).flatten().into_iter().for_each(write);
    // An edit can replace the tile under a finger.
    on_cleanup(move || resting.get_untracked().into_iter().for_each(write));

    let pointer_down = move |event: PointerEvent| {
        if event.button() == 0 {
            let _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
            press();
        }
    };
    // A second finger takes the focus, which must release only what a key holds.
    let is_held_by_key = StoredValue::new(false);
    let key = move |event: KeyboardEvent, is_down: bool| {
        if matches!(event.key().as_str(), " " | "Enter") {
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
    let latch = (!tile.is_spare).then(|| {
        view! {
            <button class="latch" role="switch" aria-label=format!("Latch {}", spoken(&tile)) aria-checked=move || is_latched().to_string() disabled=is_locked on:click=latch>
                <span class="track"></span>
                "latch"
            </button>
        }
    });
    view! {
        <div class="tile switch">
            <button
                class="point"
                data-point=tile.address.clone()
                data-value=move || value.get()
                aria-pressed=move || (value.get() == 1).to_string()
                disabled=is_locked
                on:pointerdown=pointer_down
                on:pointerup=move |_| release()
                on:pointercancel=move |_| release()
                on:keydown=move |event| key(event, true)
                on:keyup=move |event| key(event, false)
                on:blur=move |_| if is_held_by_key.get_value() { release() }
                on:click=click
                on:contextmenu=|event| event.prevent_default()
            >
                {light(value)}
                {caption(&tile)}
            </button>
            {latch}
        </div>
    }
}
