//! Tiles for what holds a number.

use leptos::html::Input;
use leptos::prelude::*;

use super::{caption, is_locked, spoken};
use crate::board::Tile;
use crate::ui::language::{t, tf};
use crate::ui::plant::ShownPlant;

pub fn gauge(tile: Tile, max: u16) -> impl IntoView {
    let value = expect_context::<ShownPlant>().get().watch(tile.place);
    view! {
        <div class="tile value" data-point=tile.address.clone() data-value=move || value.get()>
            {caption(&tile)}
            <span class="reading">{move || value.get()} <small>{move || format!("0x{:02X}", value.get())}</small></span>
            <meter aria-label=spoken(&tile) max=max value=move || value.get()></meter>
        </div>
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
    let slider = full_scale.map(|max| {
        view! {
            <input
                type="range"
                aria-label=tf("Slide {}", &[&spoken(&tile)])
                max=max
                prop:value=move || value.get()
                on:input:target=move |event| enter(event.target())
            />
        }
    });
    view! {
        <div class="tile value" class:wide=full_scale.is_some() data-point=tile.address.clone() data-value=move || value.get()>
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
        <form class="tile value" data-point=tile.address.clone() data-value=move || value.get() on:submit=submit>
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
                    on:keydown=move |event| if event.key() == "Escape" { is_typing.set(false) }
                    on:blur=move |_| is_typing.set(false)
                />
            </label>
            <button class="primary" tabindex="-1" hidden=move || !is_typing.get() on:mousedown=|event| event.prevent_default()>{t("Set")}</button>
        </form>
    }
}
