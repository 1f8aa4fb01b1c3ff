//! The simple tiles for what is on or off.

use leptos::prelude::*;
use morsetto_project::dashboard::Look;

use super::ShownPlant;
use super::drawings::look_drawing;
use super::tiles::{caption, is_forced, is_locked, more_about, on_tap, point_attribute, style_of, value_of};
use crate::platform::language::t;
use crate::state::board::Tile;
use crate::state::board::naming::look_for;
use crate::views::parts::pressed;

/// The styles give it its digit, so that a change needs no layout.
pub fn light() -> impl IntoView {
    view! { <span class="light" aria-hidden="true"></span> }
}

pub fn lamp(tile: Tile) -> impl IntoView {
    let value = value_of(&tile);
    let name = tile.full_name();
    let style = style_of(&tile);
    let usual_look = if tile.address.starts_with('O') { look_for(&tile.label) } else { Look::Plain };
    let look = Memo::new(move |_| style.read().look.unwrap_or(usual_look));
    let label = move || format!("{name}: {}", if value.get() == 1 { t("on") } else { t("off") });
    view! {
        <button
            class="tile point lamp"
            class:forced=is_forced(&tile)
            aria-label=label
            data-point=point_attribute(&tile)
            data-value=value
            on:click=on_tap(&tile)
        >
            {move || look_drawing(look.get())}
            {light()}
            {caption(&tile)}
        </button>
    }
}

/// A point in the simulator's tables. One click sets the opposite of what is shown.
pub fn toggle(tile: Tile) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(&tile);
    view! {
        <div class="tile toggle" class:forced=is_forced(&tile)>
            <button
                class="point"
                data-point=point_attribute(&tile)
                data-value=value
                aria-pressed=pressed(move || value.get() == 1)
                disabled=is_locked(&tile)
                on:click=move |_| shown.plant().write(place, value.get() ^ 1)
            >
                {light()}
                {caption(&tile)}
            </button>
            {(!tile.is_spare).then(|| more_about(&tile))}
        </div>
    }
}
