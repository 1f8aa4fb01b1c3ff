//! What the user must not overlook about the simulation.

use leptos::prelude::*;
use morsetto_compiler::Severity;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::navigation::Report;
use crate::views::parts::{Icon, banner, button, icon_button};
use crate::views::plant::ShownPlant;

const MOST_NETWORK_WARNINGS: usize = 3;

#[component]
pub fn Warnings() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let network_warnings = Memo::new(move |_| simulation.network_warnings());
    let network = move || {
        network_warnings
            .get()
            .into_iter()
            .take(MOST_NETWORK_WARNINGS)
            .map(|text| banner(text, ()))
            .collect_view()
    };
    let held = move || banner(t("V2032 is on, so no equation or script runs."), ());
    let behind = move || banner(t("The simulation is behind its speed, and is catching up."), ());
    view! {
        <div class="notices">
            {network} <Errors /> <Fault /> <DeviceTroubles /> <OtherTarget /> <AsUploaded />
            <Show when=move || simulation.status().is_held>{held()}</Show>
            <Show when=move || simulation.status().is_behind>{behind()}</Show>
        </div>
    }
}

#[component]
fn Errors() -> impl IntoView {
    let State { workspace, simulation, navigation, .. } = expect_context();
    let has_errors = Memo::new(move |_| workspace.diagnosis().count(Severity::Error) > 0);
    move || {
        has_errors.get().then(|| {
            let text = t(if simulation.is_powered() {
                "The program has errors. The plant goes on with the last version that had none."
            } else {
                "The program has errors, so it cannot start."
            });
            banner(text, button("Show them", move || navigation.show_report(Report::Problems)))
        })
    }
}

#[component]
fn Fault() -> impl IntoView {
    let State { simulation, navigation, .. } = expect_context();
    let last_serial = Memo::new(move |_| simulation.status().journal_serial);
    let fault = Memo::new(move |_| last_serial.with(|_| simulation.unseen_fault()));
    let show_log = move || {
        navigation.show_report(Report::Log);
        simulation.dismiss_faults();
    };
    move || {
        let text = fault.get()?;
        let dismiss = icon_button(Icon::Close, t("Dismiss"), move || simulation.dismiss_faults());
        Some(banner(text, (button("Show the log", show_log), dismiss)))
    }
}

/// A device that is jammed, or that the program contradicts, makes the plant behave otherwise.
#[component]
fn DeviceTroubles() -> impl IntoView {
    let State { simulation, workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let jammed = Memo::new(move |_| simulation.devices_that(|state| state.is_jammed));
    let free_all = move || {
        for name in jammed.get() {
            simulation.jam_device(&name, false);
        }
    };
    let jams = move || {
        let names = Some(jammed.get()).filter(|names| !names.is_empty())?;
        Some(banner(tf("Jammed: {}", &[&names.join(", ")]), button("Free all", free_all)))
    };
    let first_wrong = move || {
        workspace.with_devices(|devices| {
            let (index, device, why) = devices
                .iter()
                .enumerate()
                .find_map(|(index, each)| Some((index, each, each.wired.as_ref().err()?)))?;
            let text = tf("{} is left out of the plant: {}.", &[&device.name, why]);
            Some(banner(text, button("Change…", move || shown.change_device(index))))
        })
    };
    view! {
        {jams}
        {first_wrong}
    }
}

#[component]
fn AsUploaded() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let stop = move || simulation.stop_running_as_uploaded();
    move || {
        match simulation.upload_trouble() {
        Some(text) => Some(banner(text, icon_button(Icon::Close, t("Dismiss"), stop))),
        None => simulation.is_as_uploaded().then(|| {
            let text = t("As uploaded: a loader runs the changeable equations ten times a second. An edit starts the plant afresh.");
            banner(text, button("Run directly", stop))
        }),
    }
    }
}

#[component]
fn OtherTarget() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    move || {
        let title = t(simulation.waiting_target()?.title());
        let text = tf(
            "The text now reads as a program for the {}. The plant goes on with the version before.",
            &[&title],
        );
        Some(banner(text, button("Start it afresh", move || simulation.run())))
    }
}
