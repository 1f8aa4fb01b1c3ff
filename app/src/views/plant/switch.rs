//! The tile of a simulated input: a button that changes the point while it is held, and a latch that changes it for good.

use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent};
use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_project::dashboard::PointStyle;
use send_wrapper::SendWrapper;

use super::ShownPlant;
use super::points::light;
use super::tiles::{caption, is_forced, is_locked, more_about, point_attribute, style_of, value_of};
use crate::platform::dom::finish_typing;
use crate::platform::language::{t, tf};
use crate::platform::time::Timeout;
use crate::state::board::Tile;
use crate::views::parts::pressed;

/// How long a click without a pointer or key behind it, as from a screen reader, holds the point.
const CLICK_MS: u32 = 200;
/// A finger presses only once it has had this long to begin a scroll instead.
const SCROLL_GRACE_MS: u32 = 120;
const TAP_SLOP_PIXELS: u32 = 16;

/// A finger that has just landed, and may be about to scroll.
struct Touch {
    landed_at_y: i32,
    /// Makes it a press, unless it is dropped first.
    _grace: Timeout,
}

#[derive(Clone, Copy)]
struct Switch {
    shown: ShownPlant,
    place: Place,
    is_input: bool,
    value: Signal<u16>,
    style: Memo<PointStyle>,
    /// While the button is held: the value to go back to.
    resting: RwSignal<Option<u16>>,
    touch: StoredValue<Option<Touch>, LocalStorage>,
    is_held_by_key: StoredValue<bool>,
}

impl Switch {
    fn new(tile: &Tile) -> Self {
        let shown: ShownPlant = expect_context();
        let place = tile.place;
        // An edit can replace the tile under a finger, and these two must outlast it to let go of the point.
        let resting = ArcRwSignal::new(None);
        let plant = SendWrapper::new(shown.plant());
        let switch = Self {
            shown,
            place,
            is_input: tile.is_input,
            value: value_of(tile),
            style: style_of(tile),
            resting: resting.clone().into(),
            touch: StoredValue::new_local(None),
            is_held_by_key: StoredValue::new(false),
        };
        on_cleanup(move || {
            if let Some(value) = resting.get_untracked() {
                untrack(|| plant.write(place, value));
            }
        });
        switch
    }

    fn write(self, value: u16) {
        self.shown.plant().write(self.place, value);
    }

    fn press(self) {
        if self.resting.get().is_none() && !self.shown.plant().is_locked(self.is_input) {
            let before = self.value.get();
            // A switch stays where it is put.
            self.resting.set(Some(if self.style.read().is_switch { before ^ 1 } else { before }));
            self.write(before ^ 1);
        }
    }

    /// The tile may be gone by now.
    fn release(self) {
        if let Some(value) = self.resting.try_update(Option::take).flatten() {
            self.write(value);
        }
    }

    fn pointer_down(self, event: PointerEvent) {
        if event.button() != 0 {
            return;
        }
        finish_typing();
        _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
        if event.pointer_type() == "touch" {
            let grace = Timeout::new(SCROLL_GRACE_MS, move || self.press());
            self.touch.set_value(Some(Touch { landed_at_y: event.client_y(), _grace: grace }));
        } else {
            self.press();
        }
    }

    fn pointer_up(self, event: PointerEvent) {
        let touch = self.touch.write_value().take();
        if touch.is_some_and(|touch| touch.landed_at_y.abs_diff(event.client_y()) < TAP_SLOP_PIXELS) {
            self.press();
        }
        self.release();
    }

    fn pointer_cancelled(self) {
        self.touch.set_value(None);
        self.release();
    }

    fn key(self, event: KeyboardEvent, is_down: bool) {
        let is_shortcut = is_down && (event.ctrl_key() || event.meta_key());
        if matches!(event.key().as_str(), " " | "Enter") && !is_shortcut {
            event.prevent_default();
            self.is_held_by_key.set_value(is_down);
            if is_down { self.press() } else { self.release() }
        }
    }

    /// A second finger takes the focus, which must release only what a key holds.
    fn focus_lost(self) {
        if self.is_held_by_key.get_value() {
            self.release();
        }
    }

    fn click(self, event: MouseEvent) {
        let has_no_pointer = event.detail() == 0;
        if has_no_pointer {
            self.press();
            Timeout::new(CLICK_MS, move || self.release()).forget();
        }
    }

    fn is_latched(self) -> bool {
        self.resting.get().unwrap_or(self.value.get()) == 1
    }

    fn toggle_latch(self) {
        match self.resting.get() {
            Some(resting) => self.resting.set(Some(resting ^ 1)),
            None => self.write(self.value.get() ^ 1),
        }
    }
}

pub fn switch(tile: Tile) -> impl IntoView {
    let switch = Switch::new(&tile);
    let is_spare = tile.is_spare;
    let needs_no_latch = move || is_spare && !switch.is_latched() || switch.style.read().is_switch;
    view! {
        <div class="tile switch" class:forced=is_forced(&tile)>
            <button
                class="point"
                data-point=point_attribute(&tile)
                data-value=switch.value
                aria-pressed=pressed(move || switch.value.get() == 1)
                disabled=is_locked(&tile)
                on:pointerdown=move |event| switch.pointer_down(event)
                on:pointerup=move |event| switch.pointer_up(event)
                on:pointercancel=move |_| switch.pointer_cancelled()
                on:keydown=move |event| switch.key(event, true)
                on:keyup=move |event| switch.key(event, false)
                on:blur=move |_| switch.focus_lost()
                on:click=move |event| switch.click(event)
                on:contextmenu=|event| event.prevent_default()
            >
                {light()}
                {caption(&tile)}
            </button>
            <div class="under">
                <button
                    class="latch"
                    role="switch"
                    title=t("latch")
                    hidden=needs_no_latch
                    aria-label=tf("Latch {}", &[&tile.full_name()])
                    aria-checked=pressed(move || switch.is_latched())
                    disabled=is_locked(&tile)
                    on:click=move |_| switch.toggle_latch()
                >
                    <span class="track"></span>
                </button>
                {(!is_spare).then(|| more_about(&tile))}
            </div>
        </div>
    }
}
