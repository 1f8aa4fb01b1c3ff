//! A real plant's point: its state, and the buttons that change it.

use leptos::prelude::*;

use crate::platform::language::t;
use crate::state::board::{Control, Tile};
use crate::views::plant::ShownPlant;
use crate::views::plant::tiles::{is_locked, value_of};

/// None for a number, which has its own field.
pub fn switching(tile: &Tile) -> Option<impl IntoView + use<>> {
    let shown: ShownPlant = expect_context();
    let place = tile.place.as_bit()?.into();
    let value = value_of(tile);
    let is_locked = is_locked(tile);
    let button = move |title: &'static str, wanted: u16| {
        let switch = move |_| {
            shown.plant().write(place, wanted);
            shown.close_inspector();
        };
        view! {
            <button class="danger" disabled=move || is_locked() || value.get() == wanted on:click=switch>
                {t(title)}
            </button>
        }
    };
    let advice = move || {
        if is_locked() {
            t("Switching needs a connection that allows writing.")
        } else {
            t("This works the real plant at once, and no interlock of the program prevents it.")
        }
    };
    let buttons = (tile.control == Control::Toggle).then(|| {
        view! {
            <div class="group">{button("Switch on", 1)} {button("Switch off", 0)}</div>
            <p class="aside">{advice}</p>
        }
    });
    Some(view! {
        <p role="status">{move || t(if value.get() == 1 { "It is on." } else { "It is off." })}</p>
        {buttons}
    })
}
