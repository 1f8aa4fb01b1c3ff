//! Comparing, sending, backing up and restoring a controller's settings.

use leptos::html::Input;
use leptos::prelude::*;
use morsetto_link::host::settings::{Difference, Item};

use super::probe::Probe;
use crate::platform::language::{t, tf, translated};
use crate::platform::{files, spawn};
use crate::state::State;
use crate::state::connection::{Comparison, SettingsTransfer};
use crate::state::dates::date_and_time;
use crate::views::parts::{aside, button_when, checkbox};

#[component]
pub fn Settings() -> impl IntoView {
    let State { connection, simulation, .. } = expect_context();
    let transfer = SettingsTransfer::new(connection);
    let picker = NodeRef::<Input>::new();
    let open_picker = move || {
        if let Some(picker) = picker.get() {
            picker.click();
        }
    };
    let compare_with_picked = move |event| {
        if let Some(file) = files::take_picked(&event_target(&event)) {
            spawn(transfer.compare_with_backup(file));
        }
    };
    let can_read = move || connection.can_read();
    let buttons = [
        button_when(can_read, "Compare with the simulator", move || {
            transfer.compare_with_simulator(simulation)
        }),
        button_when(can_read, "Back up", move || transfer.back_up()),
        button_when(can_read, "Restore…", open_picker),
    ];
    let introduction = t(
        "The clock, the scheduler, registers and counters. You see the differences before anything is sent.",
    );
    let read_only = t("The connection is read-only. To change anything, switch on “Allow writing” above.");
    view! {
        <div class="tool" tabindex="0">
            {aside(introduction)}
            <div class="group">{buttons}</div>
            <input type="file" hidden accept=".json" node_ref=picker on:change=compare_with_picked />
            {move || (!connection.allows_writes()).then(|| aside(read_only))}
            {move || transfer.comparison().map(|comparison| differences_table(transfer, comparison))}
            <Probe />
        </div>
    }
}

fn differences_table(
    transfer: SettingsTransfer,
    Comparison { origin, target, differences }: Comparison,
) -> impl IntoView {
    let State { connection, .. } = expect_context();
    let row = move |Difference { item, held, wanted }: Difference| {
        let choose = move |is_chosen| transfer.choose(item, is_chosen);
        view! {
            <tr>
                <td>{checkbox(translated(item.title(target)), move || transfer.is_chosen(item), choose)}</td>
                <td>{translated(Item::describe_words(&held))}</td>
                <td>{translated(Item::describe_words(&wanted))}</td>
            </tr>
        }
    };
    let clock_tick = checkbox(
        t("Clock"),
        move || transfer.is_clock_chosen(),
        move |is_chosen| transfer.choose_clock(is_chosen),
    );
    let cannot_send = move || transfer.chosen_count() == 0 || !connection.can_write();
    let heads = ["Send", "In the controller", "New"].map(|head| view! { <th>{t(head)}</th> });
    view! {
        <div class="group">
            <h3>{tf("Differences from {}: {}", &[&origin, &differences.len()])}</h3>
            <button class="primary" disabled=cannot_send on:click=move |_| transfer.send()>
                {move || tf("Send {} chosen", &[&transfer.chosen_count()])}
            </button>
        </div>
        <table aria-label=t("Differences")>
            <thead>
                <tr>{heads}</tr>
            </thead>
            <tbody>
                <tr>
                    <td>{clock_tick}</td>
                    <td>{move || connection.clock().map(date_and_time)}</td>
                    <td>{t("this device's time")}</td>
                </tr>
                {differences.into_iter().map(row).collect_view()}
            </tbody>
        </table>
    }
}
