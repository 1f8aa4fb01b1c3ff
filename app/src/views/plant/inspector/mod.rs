//! The dialog for one point or module.

mod arranging;
mod probing;
mod switching;
mod why;

use leptos::prelude::*;
use morsetto_model::program::Port;

use self::arranging::{group_ticks, styling};
use self::probing::{module_faults, probing};
use self::switching::switching;
use super::{ShownPlant, Subject};
use crate::views::parts::{Modal, fetched_view};

#[component]
pub fn Inspector() -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let title = Signal::derive(move || match shown.subject.get() {
        Some(Subject::Point(tile)) => tile.full_name(),
        Some(Subject::Module(ports)) => ports.iter().map(Port::to_string).collect::<Vec<_>>().join(" "),
        None => String::new(),
    });
    let is_open = Signal::derive(move || shown.subject.read().is_some());
    let class = if shown.is_live { "live-dialog" } else { "" };
    view! {
        <Modal title class is_open close=move || shown.close_inspector()>
            {fetched_view!(tools, Content)}
        </Modal>
    }
}

#[component]
fn Content() -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let content = move |subject| match subject {
        Subject::Point(tile) => {
            // In the tables a tile has another title than its address.
            let address = shown.target.get().memory().address_of(tile.place).to_string();
            let actions = if shown.is_live {
                switching(&tile).into_any()
            } else {
                probing(&tile, address.clone()).into_any()
            };
            (actions, styling(&tile), group_ticks(address, false)).into_any()
        }
        Subject::Module(ports) => {
            (group_ticks(ports[0].to_string(), true), (!shown.is_live).then(|| module_faults(ports)))
                .into_any()
        }
    };
    move || shown.subject.get().map(|subject| untrack(|| content(subject)))
}
