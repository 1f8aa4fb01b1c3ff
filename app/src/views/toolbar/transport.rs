//! Run, Pause, Reset and the speed. They never act on a real plant, and must not seem to.

use leptos::prelude::*;

use crate::platform::language::t;
use crate::state::State;
use crate::state::simulation::RunState;
use crate::views::parts::{Icon, pressed};

const SPEEDS: [(f64, &str); 7] = [
    (0.25, "¼×"),
    (1.0, "1×"),
    (10.0, "10×"),
    (60.0, "60×"),
    (600.0, "600×"),
    (3600.0, "3600×"),
    (f64::INFINITY, "max"),
];

#[component]
pub fn Transport() -> impl IntoView {
    let State { simulation, navigation, .. } = expect_context();
    let is_live = move || navigation.is_live();
    let is_running = move || simulation.state() == RunState::Running;
    let is_paused = move || simulation.state() == RunState::Paused;
    let pause_or_resume = move |_| if is_paused() { simulation.run() } else { simulation.pause() };
    let set_speed = move |event| simulation.set_speed(event_target_value(&event).parse().unwrap_or(1.0));
    let speed_option = move |(speed, title): (f64, &'static str)| {
        view! {
            <option value=speed.to_string() prop:selected=move || simulation.speed() == speed>
                {title}
            </option>
        }
    };
    view! {
        <div class="group transport" role="group" aria-label=t("Simulation")>
            <button
                class="primary"
                title="Ctrl+Enter"
                aria-pressed=pressed(is_running)
                on:click=move |_| simulation.run()
            >
                {Icon::Run.view()}
                {move || t(if is_live() { "Simulate" } else { "Run" })}
            </button>
            <button
                title=t("Pause")
                aria-pressed=pressed(is_paused)
                disabled=move || !simulation.is_powered() || is_live()
                on:click=pause_or_resume
            >
                {Icon::Pause.view()}
                <span class="label">{t("Pause")}</span>
            </button>
            <button
                title=t("Stop, and clear the plant")
                disabled=is_live
                on:click=move |_| simulation.reset()
            >
                {Icon::Reset.view()}
                <span class="label">{t("Reset")}</span>
            </button>
            <select aria-label=t("Speed") disabled=is_live on:change=set_speed>
                {SPEEDS.map(speed_option)}
            </select>
        </div>
    }
}
