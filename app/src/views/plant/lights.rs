//! The tile of a dimmer or a lighting gateway: each light's level, and the last word that was sent.

use leptos::prelude::*;
use morsetto_model::catalogue::Unit;
use morsetto_project::dashboard::Look;
use morsetto_vm::Light;

use super::ShownPlant;
use super::drawings::look_drawing;
use super::tiles::{gauge_button, value_of};
use crate::state::State;
use crate::state::board::{Tile, units};

fn bulb(unit: Unit, Light { destination, per_cent }: Light) -> impl IntoView {
    view! {
        <span class="bulb" data-level=per_cent style=format!("--level:{per_cent}%")>
            {look_drawing(Look::Lamp)}
            <span>{units::destination_name(unit, destination)} " " <b>{per_cent} " %"</b></span>
        </span>
    }
}

/// Of a real plant only the last word can be read, so it shows a level only while that word is one.
pub fn levels(tile: &Tile, value: Signal<u16>) -> impl IntoView + use<> {
    let State { simulation, .. } = expect_context();
    let ShownPlant { is_live, .. } = expect_context();
    let unit = tile.unit;
    let simulated = (!is_live).then(|| simulation.watch_lights(tile.place));
    let lights = Memo::new(move |_| match simulated.map(|lights| lights.get()) {
        Some(lights) if lights.is_empty() && unit != Unit::Dmx => vec![Light { destination: 0, per_cent: 0 }],
        Some(lights) => lights,
        None => units::light_set_by(unit, value.get()).into_iter().collect(),
    });
    view! {
        <span class="bulbs">
            {move || lights.get().into_iter().map(|light| bulb(unit, light)).collect_view()}
        </span>
    }
}

pub fn lights(tile: Tile) -> impl IntoView {
    let value = value_of(&tile);
    let unit = tile.unit;
    // A level shows by itself. Any other word is a command, or a code that does nothing.
    let command = move || {
        let word = value.get();
        units::light_set_by(unit, word)
            .is_none()
            .then(|| units::meaning(unit, word, false).unwrap_or(word.to_string()))
    };
    let content = view! {
        {levels(&tile, value)}
        <small class="meaning">{command}</small>
    };
    gauge_button(&tile, value, content.into_any())
}
