//! The steps for trying the simulator's assumptions on a spare controller.

use leptos::prelude::*;

use crate::platform::files::download;
use crate::platform::language::t;
use crate::state::State;
use crate::views::parts::{button, button_when};

#[component]
pub fn Probe() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let download_probe = move || {
        if let Some(target) = connection.peer_target() {
            download("PROBE.EQU", &morsetto_probe::file(target));
        }
    };
    let load = t("Load it into a spare controller with the vendor's tool. It replaces the program there.");
    let run = t(
        "Connect to that controller, and allow writing. The run takes about a minute, and any other program is refused.",
    );
    view! {
        <details>
            <summary>{t("Check the simulator against a spare controller")}</summary>
            <ol class="steps">
                <li>{button("Download the probe", download_probe)}</li>
                <li>
                    <p>{load}</p>
                </li>
                <li>
                    <p>{run}</p>
                    {button_when(
                        move || connection.can_write(),
                        "Run the probe",
                        move || connection.run_probe(),
                    )}
                </li>
            </ol>
        </details>
    }
}
