//! One rung, with or without the plant's values.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_model::program::Equation;

use super::drawing::{Drawing, power_word};
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::diagram::{Labels, Rung, rung_state};
use crate::state::plant::Plant;

/// `follow` is given the place of a contact that is tapped.
pub fn live_rung(
    equation: &Equation,
    labels: &Labels,
    ticks: Trigger,
    follow: Rc<dyn Fn(Place)>,
    is_marked: Signal<bool>,
) -> AnyView {
    let state: State = expect_context();
    let target = labels.program.target;
    let rung = Arc::new(Rung::of(equation, labels));
    let places = rung.places();
    // A controller is only asked for the places that are watched.
    Effect::new(move || {
        if state.navigation.is_live() && state.connection.target() == target {
            for &place in &places {
                untrack(|| state.connection.watch(place));
            }
        }
    });
    let own_rung = rung.clone();
    let values = Memo::new(move |_| {
        ticks.track();
        untrack(|| rung_state(state, target, &own_rung))
    });
    let output = rung.output.map(|place| labels.place(place));
    let name = output.as_ref().map_or(t("Rung").to_owned(), |label| tf("Rung of {}", &[&label.short()]));
    let power =
        move || values.with(|values| power_word(values.flows.first().and_then(|flow| flow.leaving())));
    view! {
        <div
            class="rung"
            class:rung-idle=move || values.read().flows.is_empty()
            role="group"
            tabindex="0"
            aria-label=name
            aria-current=move || is_marked.get().then_some("true")
            data-rung=output.map(|label| label.address)
            data-powered=power
        >
            {Drawing::live(labels, values, follow).rung(&rung)}
        </div>
    }
    .into_any()
}

pub fn still_rung(equation: &Equation, labels: &Labels) -> AnyView {
    let drawing = Drawing::still(labels).rung_on_paper(&Rung::of(equation, labels));
    view! { <div class="rung rung-idle">{drawing}</div> }.into_any()
}
