//! The open program as a stock controller's loader takes it: how full the table is, and the steps to prepare one.

mod preparing;
mod table;

use leptos::prelude::*;
use morsetto_model::Dialect;

pub use self::preparing::PreparingSteps;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::views::parts::{Icon, Modal, fetched_view};

/// How the changeable part fits the table.
#[derive(Clone, Copy, PartialEq)]
struct Fit {
    per_cent: Option<usize>,
    is_refused: bool,
}

/// For the connected controller's loader, or else for a new one. None while the program has errors.
fn fit(State { workspace, connection, .. }: State) -> Option<Fit> {
    let analysis = workspace.settled_analysis();
    let Ok(parts) = analysis.parts()? else { return Some(Fit { per_cent: None, is_refused: true }) };
    let loader = connection.loader().filter(|loader| loader.has_fixed_part_of(parts));
    let layout = loader.as_ref().map(|loader| &loader.layout);
    let per_cent = parts.fill(layout).ok().map(|fill| fill.per_cent());
    let is_refused = per_cent.is_none_or(|per_cent| per_cent > 100) || parts.obstacle(layout).is_some();
    Some(Fit { per_cent, is_refused })
}

/// Under the editor.
#[component]
pub fn TableButton() -> impl IntoView {
    let state: State = expect_context();
    let State { workspace, navigation, .. } = state;
    let fit = Memo::new(move |earlier: Option<&Option<Fit>>| fit(state).or(earlier.copied().flatten()));
    let is_classic = Memo::new(move |_| workspace.target().dialect() == Dialect::Classic);
    let per_cent = move || fit.get()?.per_cent;
    let title =
        move || per_cent().map_or(t("Upload table").to_owned(), |per_cent| tf("Table {}%", &[&per_cent]));
    let is_refused = move || fit.get().is_some_and(|fit| fit.is_refused);
    view! {
        <button
            class="table-fill"
            aria-haspopup="dialog"
            title=t("How much of a stock controller's upload table the program takes")
            hidden=is_classic
            on:click=move |_| navigation.show_table(true)
        >
            {move || is_refused().then(|| Icon::Note.view())}
            <progress aria-hidden="true" max="100" value=move || per_cent().unwrap_or(0)></progress>
            {title}
        </button>
    }
}

#[component]
pub fn TableDialog() -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let is_open = Signal::derive(move || navigation.shows_table());
    view! {
        <Modal title=t("Upload table") is_open close=move || navigation.show_table(false)>
            {fetched_view!(tools, table::TableDetails)}
        </Modal>
    }
}
