//! The dialog for one point or module.

mod arranging;
mod device;
mod device_form;
mod probing;
mod switching;
mod why;

use leptos::prelude::*;
use morsetto_model::Place;
use morsetto_model::program::Port;

use self::arranging::{group_ticks, styling};
use self::probing::{module_faults, probing};
use self::switching::switching;
use super::{ShownPlant, Subject};
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::board::wiring::line_of;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, Modal, fetched_view};

#[component]
pub fn Inspector() -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let title = Signal::derive(move || match shown.subject.get() {
        Some(Subject::Point(tile)) => tile.full_name(),
        Some(Subject::Module(ports)) => ports.iter().map(Port::to_string).collect::<Vec<_>>().join(" "),
        Some(Subject::Device(name)) => name,
        Some(Subject::DeviceToChange(_)) => t("Change the device").to_owned(),
        Some(Subject::NewDevice(_)) => t("Add a device").to_owned(),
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

/// Leads to the line that drives a place, or else reads it.
fn code_button(place: Place) -> Option<impl IntoView> {
    let State { workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let editing: Editing = expect_context();
    let analysis = workspace.good_analysis().filter(|each| each.compilation.target == shown.target.get())?;
    let line = line_of(&analysis, place)?;
    let go = move |_| {
        shown.close_inspector();
        editing.reveal(line.start());
    };
    Some(view! {
        <div class="group">
            <button on:click=go>{Icon::Code.view()} {tf("Go to {}", &[&line.name()])}</button>
        </div>
    })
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
            (actions, code_button(tile.place), styling(&tile), group_ticks(address, false)).into_any()
        }
        Subject::Module(ports) => {
            (group_ticks(ports[0].to_string(), true), (!shown.is_live).then(|| module_faults(ports)))
                .into_any()
        }
        Subject::Device(name) => device::inspection(&name),
        Subject::DeviceToChange(index) => device_form::to_change(index),
        Subject::NewDevice(suggestion) => device_form::to_add(suggestion),
    };
    move || shown.subject.get().map(|subject| untrack(|| content(subject)))
}
