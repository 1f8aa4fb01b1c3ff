//! The chain that put a place in its state, and what keeps it there.

use leptos::prelude::*;
use morsetto_model::Place;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::simulation::Cause;
use crate::views::editor::Editing;
use crate::views::parts::marked_up;
use crate::views::plant::ShownPlant;

const INDENT_PIXELS: usize = 18;
const DEEPEST_INDENT: usize = 8;

#[component]
pub fn Why(place: Place, value: Signal<u16>) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let moments = simulation.moments();
    let explanation = Memo::new(move |_| moments.with(|_| simulation.explain(place)));
    let fact = |(depth, text): (usize, String)| {
        let indent = format!("{}px", INDENT_PIXELS * (1 + depth.min(DEEPEST_INDENT)));
        view! { <li style:margin-left=indent>{marked_up(&text)}</li> }
    };
    let facts = move || {
        let facts = Some(explanation.get().facts).filter(|facts| !facts.is_empty())?;
        Some(view! {
            <h3>{t("It stays so because")}</h3>
            <ul class="facts">{facts.into_iter().map(fact).collect_view()}</ul>
        })
    };
    view! {
        <h3>{move || tf("Why is it {}?", &[&value.get()])}</h3>
        <ul class="rows" aria-label=t("Causes")>
            {move || explanation.get().causes.into_iter().map(cause_row).collect_view()}
        </ul>
        {facts}
    }
}

fn cause_row(Cause { place, value, reason, time, line }: Cause) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let editing: Editing = expect_context();
    let name = simulation.with_board(|board| board.plain_tile(shown.target.get(), place, false).full_name());
    let go_to_line = move |_| {
        if let Some(line) = line {
            shown.close_inspector();
            editing.reveal(line.start());
        }
    };
    view! {
        <li>
            <button class="row" disabled=line.is_none() on:click=go_to_line>
                <span class="what">
                    <span>
                        <code>{format!("{name} = {value}")}</code>
                        " "
                        {reason}
                    </span>
                    <span class="hint">{time}</span>
                </span>
                <span class="where">{line.map(|line| line.name())}</span>
            </button>
        </li>
    }
}
