//! A card of the plant by function: rows of inputs, and beside them what they work.

use leptos::prelude::*;
use morsetto_model::program::Port;

use super::cards::fault_badge;
use super::devices::device_tile;
use super::tiles::tile;
use super::{ShownPlant, Subject};
use crate::platform::language::{t, tf};
use crate::state::board::Tile;
use crate::state::board::device_form::sort_title;
use crate::state::board::functions::{FunctionCard, Row, Suggestion};
use crate::state::workspace::TabLine;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, pressed};

fn tiles(tiles: &[Tile]) -> impl IntoView + use<> {
    tiles.iter().cloned().map(tile).collect_view()
}

fn suggestion_button(suggestion: Suggestion) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let title = tf("Add as a device: {}", &[&t(sort_title(suggestion.sort))]);
    view! {
        <button
            class="suggestion"
            on:click=move |_| shown.inspect(Subject::NewDevice(Some(suggestion.clone())))
        >
            {Icon::New.view()}
            {title}
        </button>
    }
}

fn row(row: &Row) -> impl IntoView + use<> {
    let has_sides = !row.results.is_empty() || !row.inputs.is_empty() || !row.devices.is_empty();
    let sides = has_sides.then(|| {
        view! {
            <div class="causes">{tiles(&row.inputs)}</div>
            <div class="effects">
                {row.devices.iter().cloned().map(device_tile).collect_view()} {tiles(&row.results)}
                {row.suggestion.clone().map(suggestion_button)}
            </div>
        }
    });
    let is_spare = row.details.first().is_some_and(|tile| tile.is_spare);
    let details = (!row.details.is_empty()).then(|| {
        view! {
            <div class="tiles" class:details=has_sides class:spare=is_spare>
                {tiles(&row.details)}
            </div>
        }
    });
    view! { <div class="flow">{sides} {details}</div> }
}

/// Names the first of the card's modules that is not well, since its values are not the field's then.
fn module_fault(rows: &[Row]) -> impl IntoView + use<> {
    let shown: ShownPlant = expect_context();
    let map = shown.target.get_untracked().memory();
    let mut ports: Vec<Port> = rows
        .iter()
        .flat_map(Row::tiles)
        .filter_map(|tile| map.port_of(tile.place))
        .map(|(port, _)| port)
        .collect();
    ports.dedup();
    let fault = Memo::new(move |_| ports.iter().find_map(|&port| Some((port, shown.plant().fault(port)?))));
    move || fault.get().map(|(port, fault)| fault_badge(format!("{port}: {}", t(fault.title()))))
}

/// `line` tells where the card's equations are now.
pub fn function_card(line: impl Fn() -> Option<TabLine> + 'static, card: FunctionCard) -> impl IntoView {
    let editing: Editing = expect_context();
    let FunctionCard { title, rows, is_folded: can_fold, .. } = card;
    let is_folded = RwSignal::new(can_fold);
    let go_to_code = move |_| {
        if let Some(line) = line() {
            editing.reveal(line.start());
        }
    };
    let code_button = card.line.is_some().then(|| {
        view! {
            <button
                class="quiet more"
                aria-label=tf("Go to the lines of {}", &[&title])
                hidden=is_folded
                on:click=go_to_code
            >
                {Icon::Code.view()}
            </button>
        }
    });
    let heading = if can_fold {
        let toggle = move |_| is_folded.set(!is_folded.get());
        view! {
            <button aria-expanded=pressed(move || !is_folded.get()) on:click=toggle>
                {title.clone()}
            </button>
        }
        .into_any()
    } else {
        title.clone().into_any()
    };
    let rows = StoredValue::new(rows);
    let is_open = move || !is_folded.get();
    view! {
        <section class="card function" class:folded=is_folded aria-label=title>
            <div class="card-head">
                <h2>{heading}</h2>
                {move || is_open().then(|| module_fault(&rows.read_value()))}
                {code_button}
            </div>
            {move || is_open().then(|| rows.read_value().iter().map(row).collect_view())}
        </section>
    }
}
