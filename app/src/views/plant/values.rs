//! Tiles for what holds a number.

use leptos::ev::{KeyboardEvent, SubmitEvent};
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_model::catalogue::Unit;
use web_sys::HtmlInputElement;

use super::ShownPlant;
use super::tiles::{caption, is_forced, is_locked, more_about, on_tap, style_of, value_of};
use crate::platform::language::{t, tf};
use crate::state::board::{Tile, units};
use crate::views::parts::button;

/// None unless the field holds a number within its limits. If not, the browser says why.
pub fn number_in(field: &HtmlInputElement) -> Option<u16> {
    let number = field.value().parse::<f64>().ok()?;
    field.report_validity().then_some(number as u16)
}

/// What the number stands for, by the user's scale or else the module's own.
fn meaning(tile: &Tile, value: Signal<u16>) -> impl IntoView + use<> {
    let style = style_of(tile);
    let Tile { unit, is_input, .. } = *tile;
    let text = move || match &style.read().scale {
        Some(scale) => Some(scale.show(value.get())),
        None => units::meaning(unit, value.get(), is_input),
    };
    view! { <span class="meaning">{text}</span> }
}

/// The user's, or else `default`.
fn full_scale(tile: &Tile, default: u16) -> impl Fn() -> u16 + use<> {
    let style = style_of(tile);
    move || style.read().scale.as_ref().map_or(default, |scale| scale.full)
}

pub fn gauge(tile: Tile, max: u16) -> impl IntoView {
    let value = value_of(&tile);
    // These numbers are codes, not amounts.
    let has_bar = !matches!(tile.unit, Unit::Dali | Unit::Dmx);
    let bar =
        has_bar.then(|| view! { <meter aria-hidden="true" max=full_scale(&tile, max) value=value></meter> });
    let hexadecimal = move || format!("0x{:02X}", value.get());
    view! {
        <button
            class="tile value gauge"
            class:forced=is_forced(&tile)
            data-point=tile.address.clone()
            data-value=value
            on:click=on_tap(&tile)
        >
            {caption(&tile)}
            <span class="reading">{value} <small>{hexadecimal}</small></span>
            {meaning(&tile, value)}
            {bar}
        </button>
    }
}

/// A field that follows the plant, except while a number is half typed in it.
#[derive(Clone, Copy)]
struct NumberField {
    input: NodeRef<Input>,
    is_typing: RwSignal<bool>,
}

impl NumberField {
    fn following(value: Signal<u16>) -> Self {
        let field = Self { input: NodeRef::new(), is_typing: RwSignal::new(false) };
        Effect::new(move || {
            let value = value.get();
            if let Some(input) = field.input.get().filter(|_| !field.is_typing.get()) {
                input.set_value(&value.to_string());
            }
        });
        field
    }

    fn view(self, tile: &Tile) -> impl IntoView + use<> {
        view! {
            <label>
                {caption(tile)}
                <input
                    type="number"
                    inputmode="numeric"
                    required
                    min="0"
                    max=tile.place.max_value()
                    disabled=is_locked(tile)
                    node_ref=self.input
                    on:input=move |_| self.is_typing.set(true)
                    on:blur=move |_| self.is_typing.set(false)
                />
            </label>
        }
    }
}

/// A simulated number, which can be typed, and slid if it has a full scale.
pub fn entry(tile: Tile, default_full_scale: Option<u16>) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(&tile);
    let field = NumberField::following(value);
    let enter = move |input: HtmlInputElement| {
        if let Some(number) = number_in(&input) {
            shown.plant().write(place, number);
            field.is_typing.set(false);
        }
    };
    let clear = (tile.unit == Unit::Pulses).then(|| button("Clear", move || shown.plant().write(place, 0)));
    let slider = default_full_scale.map(|max| {
        view! {
            <input
                type="range"
                aria-label=tf("Slide {}", &[&tile.full_name()])
                max=full_scale(&tile, max)
                prop:value=move || value.get()
                on:input=move |event| enter(event_target(&event))
                on:change=|event| event.stop_propagation()
            />
        }
    });
    view! {
        <div
            class="tile value"
            class:wide=default_full_scale.is_some()
            class:forced=is_forced(&tile)
            data-point=tile.address.clone()
            data-value=value
            on:change=move |event| enter(event_target(&event))
        >
            {field.view(&tile)}
            <div class="under">{meaning(&tile, value)} {clear} {more_about(&tile)}</div>
            {slider}
        </div>
    }
}

/// A number of a real plant. Only Enter or the button writes. Leaving the field, or Escape, drops what was typed.
pub fn setting(tile: Tile) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(&tile);
    let field = NumberField::following(value);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let typed = field.input.get().filter(|_| field.is_typing.get());
        if let Some(number) = typed.and_then(|input| number_in(&input)) {
            shown.plant().write(place, number);
        }
        field.is_typing.set(false);
    };
    let drop_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            field.is_typing.set(false);
        }
    };
    // The button must not take the focus, which would drop the number before the click.
    view! {
        <form
            class="tile value"
            data-point=tile.address.clone()
            data-value=value
            on:submit=submit
            on:keydown=drop_on_escape
        >
            {field.view(&tile)}
            <div class="under">{meaning(&tile, value)} {more_about(&tile)}</div>
            <button
                class="primary"
                tabindex="-1"
                hidden=move || !field.is_typing.get()
                on:mousedown=|event| event.prevent_default()
            >
                {t("Set")}
            </button>
        </form>
    }
}
