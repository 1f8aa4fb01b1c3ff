//! Tiles for what holds a number.

use leptos::html::Input;
use leptos::prelude::*;

use morsetto_model::catalogue::Unit;

use super::cards::{is_forced, more_button, on_tap, style_of};
use super::{Subject, caption, is_locked, spoken};
use crate::board::{Tile, units};
use crate::ui::language::{t, tf};
use crate::ui::plant::ShownPlant;

/// What the number stands for, by the user's scale or else the module's own.
fn meaning(tile: &Tile, value: Signal<u16>) -> impl IntoView + use<> {
    let (style, unit, is_input) = (style_of(tile), tile.unit, tile.is_input);
    let text = move || {
        style
            .get()
            .scale
            .map(|scale| scale.show(value.get()))
            .or_else(|| units::meaning(unit, value.get(), is_input))
    };
    view! { <span class="meaning">{text}</span> }
}

pub fn gauge(tile: Tile, max: u16) -> impl IntoView {
    let (value, style) = (expect_context::<ShownPlant>().get().watch(tile.place), style_of(&tile));
    let has_bar = !matches!(tile.unit, Unit::Dali | Unit::Dmx);
    view! {
        <button
            class="tile value gauge"
            class:forced=is_forced(&tile)
            data-point=tile.address.clone()
            data-value=move || value.get()
            on:click=on_tap(&tile)
        >
            {caption(&tile)}
            <span class="reading">
                {move || value.get()} <small>{move || format!("0x{:02X}", value.get())}</small>
            </span>
            {meaning(&tile, value)}
            {has_bar
                .then(|| {
                    view! {
                        <meter
                            aria-hidden="true"
                            max=move || style.get().scale.map_or(max, |scale| scale.full)
                            value=move || value.get()
                        ></meter>
                    }
                })}
        </button>
    }
}

/// A number that can be typed, and slid if it has a full scale.
pub fn entry(tile: Tile, full_scale: Option<u16>) -> impl IntoView {
    let plant: ShownPlant = expect_context();
    let (place, value, is_locked) = (tile.place, plant.get().watch(tile.place), is_locked(&tile));
    let (field, is_typing) = (NodeRef::<Input>::new(), RwSignal::new(false));
    // The running program must not overwrite a number that is half typed.
    Effect::new(move || {
        let value = value.get();
        if let Some(field) = field.get().filter(|_| !is_typing.get()) {
            field.set_value(&value.to_string());
        }
    });
    let enter = move |input: web_sys::HtmlInputElement| {
        if let Some(number) = input.value().parse::<f64>().ok().filter(|_| input.report_validity()) {
            plant.get().write(place, number as u16);
            is_typing.set(false);
        }
    };
    let style = style_of(&tile);
    let reset = (tile.unit == Unit::Pulses)
        .then(|| view! { <button on:click=move |_| plant.get().write(place, 0)>{t("Clear")}</button> });
    let slider = full_scale.map(|max| {
        view! {
            <input
                type="range"
                aria-label=tf("Slide {}", &[&spoken(&tile)])
                max=move || style.get().scale.map_or(max, |scale| scale.full)
                prop:value=move || value.get()
                on:input:target=move |event| enter(event.target())
            />
        }
    });
    view! {
        <div
            class="tile value"
            class:wide=full_scale.is_some()
            class:forced=is_forced(&tile)
            data-point=tile.address.clone()
            data-value=move || value.get()
        >
            <label>
                {caption(&tile)}
                <input
                    type="number"
                    inputmode="numeric"
                    required
                    min="0"
                    max=place.max_value()
                    disabled=is_locked
                    node_ref=field
                    on:input=move |_| is_typing.set(true)
                    on:change:target=move |event| enter(event.target())
                    on:blur=move |_| is_typing.set(false)
                />
            </label>
            <div class="under">
                {meaning(&tile, value)} {reset} {more_button(&spoken(&tile), Subject::Point(tile.clone()))}
            </div>
            {slider}
        </div>
    }
}

/// Only Enter or the button writes. Leaving the field, or Escape, drops what was typed.
pub fn setting(tile: Tile) -> impl IntoView {
    let plant: ShownPlant = expect_context();
    let (place, value, is_locked) = (tile.place, plant.get().watch(tile.place), is_locked(&tile));
    let (field, is_typing) = (NodeRef::<Input>::new(), RwSignal::new(false));
    Effect::new(move || {
        field
            .get()
            .filter(|_| !is_typing.get())
            .iter()
            .for_each(|field| field.set_value(&value.get().to_string()))
    });
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        if let Some(number) =
            field.get().and_then(|field| field.value().parse::<f64>().ok()).filter(|_| is_typing.get())
        {
            plant.get().write(place, number as u16);
        }
        is_typing.set(false);
    };
    view! {
        <form
            class="tile value"
            data-point=tile.address.clone()
            data-value=move || value.get()
            on:submit=submit
        >
            <label>
                {caption(&tile)}
                <input
                    type="number"
                    inputmode="numeric"
                    required
                    min="0"
                    max=place.max_value()
                    disabled=is_locked
                    node_ref=field
                    on:input=move |_| is_typing.set(true)
                    on:keydown=move |event| {
                        if event.key() == "Escape" {
                            is_typing.set(false)
                        }
                    }
                    on:blur=move |_| is_typing.set(false)
                />
            </label>
            <div class="under">
                {meaning(&tile, value)} {more_button(&spoken(&tile), Subject::Point(tile.clone()))}
            </div>
            <button
                class="primary"
                tabindex="-1"
                hidden=move || !is_typing.get()
                on:mousedown=|event| event.prevent_default()
            >
                {t("Set")}
            </button>
        </form>
    }
}
