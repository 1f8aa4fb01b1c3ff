//! What can be tried on a simulated point or module.

use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_model::program::Port;
use morsetto_vm::Health;

use super::why::Why;
use crate::platform::language::t;
use crate::state::State;
use crate::state::board::Tile;
use crate::views::parts::{aside, button, button_when};
use crate::views::plant::ShownPlant;
use crate::views::plant::tiles::{is_forced, value_of};
use crate::views::plant::values::number_in;

pub fn probing(tile: &Tile, address: String) -> impl IntoView + use<> {
    let State { simulation, workspace, navigation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let place = tile.place;
    let value = value_of(tile);
    let name = tile.full_name();
    let force = move |value| simulation.force(place, value);
    let forcing = match place.as_bit() {
        Some(_) => (button("Force on", move || force(Some(1))), button("Force off", move || force(Some(0))))
            .into_any(),
        None => number_forcing(place, value.get_untracked()).into_any(),
    };
    let trace = move || {
        workspace.arrange(|dashboard| dashboard.trace(address.clone()));
        navigation.show_trace(true);
        shown.close_inspector();
    };
    let pause = move || {
        simulation.pause_when_changed(place, &name);
        shown.close_inspector();
    };
    let expect = move || {
        simulation.expect(place);
        shown.close_inspector();
    };
    let buttons = [
        forcing,
        button_when(is_forced(tile), "Release", move || force(None)),
        button("Add to the trace", trace),
        button("Pause when it changes", pause),
    ];
    let is_recording = simulation.status().recorded.is_some();
    view! {
        <Show when=move || simulation.is_powered()>
            <Why place value />
        </Show>
        <div class="group">{buttons} {is_recording.then(|| button("Expect this value", expect))}</div>
    }
}

fn number_forcing(place: Place, present_value: u16) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let field = NodeRef::<Input>::new();
    let force = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(value) = field.get().and_then(|field| number_in(&field)) {
            simulation.force(place, Some(value));
        }
    };
    view! {
        <form class="group" on:submit=force>
            <input
                type="number"
                required
                min="0"
                max=place.max_value()
                value=present_value
                aria-label=t("Value")
                node_ref=field
            />
            <button>{t("Force")}</button>
        </form>
    }
}

pub fn module_faults(ports: Vec<Port>) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let button = |(title, health)| {
        let ports = ports.clone();
        let set = move || {
            for &port in &ports {
                simulation.set_health(port, health);
            }
            shown.close_inspector();
        };
        button_when(move || simulation.is_powered(), title, set)
    };
    let choices =
        [("Fail it", Health::Failed), ("Double its address", Health::Doubled), ("Mend it", Health::Good)];
    view! {
        {aside(t("The controller notices a failed module after 5 s."))}
        <div class="group">{choices.map(button)}</div>
    }
}
