//! Tiles for what holds a number.

use leptos::ev::{KeyboardEvent, SubmitEvent};
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_model::catalogue::Unit;
use web_sys::HtmlInputElement;

use super::tiles::{
    caption, gauge_button, is_forced, is_locked, measure_of, more_about, point_attribute, style_of, value_of,
};
use super::{ShownPlant, lights};
use crate::platform::language::{t, tf};
use crate::state::board::measure::Measure;
use crate::state::board::{Tile, units};
use crate::views::parts::button;

/// From −30 to 60 °C.
const KELVIN_SLIDER: (u16, u16) = (2430, 3330);

/// None unless the field holds a number within its limits. If not, the browser says why.
pub fn number_in(field: &HtmlInputElement) -> Option<u16> {
    let number = field.value().parse::<f64>().ok()?;
    field.report_validity().then_some(number as u16)
}

/// Beside a value in a unit, the number that the program sees. Beside a code, what it stands for.
fn meaning(tile: &Tile, value: Signal<u16>) -> impl IntoView + use<> {
    let measure = measure_of(tile);
    let Tile { unit, is_input, .. } = *tile;
    let text = move || match &*measure.read() {
        Some(_) => Some(format!("= {}", value.get())),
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
    let measure = measure_of(&tile);
    // These numbers are codes, not amounts.
    let has_bar = !matches!(tile.unit, Unit::Dali | Unit::Dmx | Unit::Shutter);
    let bar =
        has_bar.then(|| view! { <meter aria-hidden="true" max=full_scale(&tile, max) value=value></meter> });
    let reading = move || measure.get().unwrap_or_default().show_with_symbol(value.get());
    let content = view! {
        <span class="reading">{reading} " " {meaning(&tile, value)}</span>
        {bar}
    };
    gauge_button(&tile, value, content.into_any())
}

/// A field that follows the plant, except while a number is half typed in it.
#[derive(Clone, Copy)]
struct NumberField {
    input: NodeRef<Input>,
    is_typing: RwSignal<bool>,
    value: Signal<u16>,
    measure: Memo<Option<Measure>>,
    highest: u16,
}

impl NumberField {
    fn following(tile: &Tile, value: Signal<u16>) -> Self {
        let field = Self {
            input: NodeRef::new(),
            is_typing: RwSignal::new(false),
            value,
            measure: measure_of(tile),
            highest: tile.place.max_value(),
        };
        Effect::new(move || {
            let text = field.measure.get().unwrap_or_default().show(value.get());
            if let Some(input) = field.input.get().filter(|_| !field.is_typing.get()) {
                input.set_value(&text);
                input.set_custom_validity("");
            }
        });
        field
    }

    /// None unless it holds a number within its limits. If not, the browser says why.
    fn typed(self) -> Option<u16> {
        let input = self.input.get()?;
        let text = input.value();
        let (number, why) = match self.measure.get() {
            Some(measure) => {
                let ends = [0, self.highest].map(|end| measure.show_with_symbol(end));
                (measure.read(&text, self.highest), tf("Type a value from {} to {}.", &[&ends[0], &ends[1]]))
            }
            None => {
                let number = text.trim().parse().ok().filter(|&number| number <= self.highest);
                (
                    number,
                    tf(
                        "Type a whole number from 0 to {}. For decimals, give it a scale under ⋯.",
                        &[&self.highest],
                    ),
                )
            }
        };
        input.set_custom_validity(if number.is_some() { "" } else { &why });
        input.report_validity();
        number
    }

    fn view(self, tile: &Tile) -> impl IntoView + use<> {
        let start_typing = move |event| {
            event_target::<HtmlInputElement>(&event).set_custom_validity("");
            self.is_typing.set(true);
        };
        // A field of the type `number` takes only the decimal sign of the browser's own language.
        view! {
            <label>
                {caption(tile)}
                <input
                    class="number"
                    role="spinbutton"
                    inputmode="decimal"
                    autocomplete="off"
                    aria-valuenow=self.value
                    disabled=is_locked(tile)
                    node_ref=self.input
                    on:input=start_typing
                    on:blur=move |_| self.is_typing.set(false)
                /> <span class="symbol">{move || self.measure.get().map(|measure| measure.symbol)}</span>
            </label>
        }
    }
}

/// A simulated number, which can be typed, and slid if it has a full scale.
pub fn entry(tile: Tile, default_full_scale: Option<u16>) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(&tile);
    let field = NumberField::following(&tile, value);
    let write = move |number: Option<u16>| {
        if let Some(number) = number {
            shown.plant().write(place, number);
            field.is_typing.set(false);
        }
    };
    let clear = (tile.unit == Unit::Pulses).then(|| button("Clear", move || write(Some(0))));
    let slider = default_full_scale.map(|max| {
        let (min, max) = if tile.unit == Unit::Kelvin { KELVIN_SLIDER } else { (0, max) };
        view! {
            <input
                type="range"
                aria-label=tf("Slide {}", &[&tile.full_name()])
                min=min
                max=full_scale(&tile, max)
                prop:value=move || value.get()
                on:input=move |event| write(number_in(&event_target(&event)))
                on:change=|event| event.stop_propagation()
            />
        }
    });
    view! {
        <div
            class="tile value"
            class:wide=default_full_scale.is_some()
            class:forced=is_forced(&tile)
            data-point=point_attribute(&tile)
            data-value=value
            on:change=move |_| write(field.typed())
        >
            {field.view(&tile)}
            <div class="under">{slider} {meaning(&tile, value)} {clear} {more_about(&tile)}</div>
        </div>
    }
}

/// A number of a real plant. Only Enter or the button writes. Leaving the field, or Escape, drops what was typed.
pub fn setting(tile: Tile) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(&tile);
    let field = NumberField::following(&tile, value);
    let levels = (!tile.is_input && units::is_light(tile.unit)).then(|| lights::levels(&tile, value));
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        if field.is_typing.get()
            && let Some(number) = field.typed()
        {
            shown.plant().write(place, number);
            field.is_typing.set(false);
        }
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
            data-point=point_attribute(&tile)
            data-value=value
            on:submit=submit
            on:keydown=drop_on_escape
        >
            {field.view(&tile)}
            <div class="under">{levels} {meaning(&tile, value)} {more_about(&tile)}</div>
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
