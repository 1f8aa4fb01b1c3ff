//! The lamps on the controller's front. A connection tells only of the two red ones.

use leptos::prelude::*;

use super::ShownPlant;
use crate::platform::language::t;
use crate::state::State;
use crate::state::simulation::Simulation;
use crate::views::parts::{button_when, pressed};

/// How long `VAR` shows a change.
const FLASH_MS: u64 = 300;

fn lamp(name: &'static str, is_on: Signal<bool>) -> impl IntoView {
    let label = move || format!("{name}: {}", t(if is_on.get() { "on" } else { "off" }));
    view! {
        <span class="led" role="img" data-led=name data-on=pressed(move || is_on.get()) aria-label=label>
            {name}
        </span>
    }
}

fn simulated_lamps(simulation: Simulation, is_bus_failed: Signal<bool>) -> impl IntoView {
    let is_polling = Signal::derive(move || simulation.is_powered() && !is_bus_failed.get());
    let has_news = Memo::new(move |_| {
        let now = simulation.status().elapsed_ms;
        let latest = simulation.inspect(|player| player.session().trace(player.current()).latest()).flatten();
        is_polling.get() && latest.is_some_and(|change| (change.at..change.at + FLASH_MS).contains(&now))
    });
    (lamp("POLL", is_polling), lamp("VAR", has_news.into()))
}

fn bus_buttons(simulation: Simulation) -> impl IntoView {
    let button = |title, is_failed| {
        button_when(move || simulation.is_powered(), title, move || simulation.set_bus_failed(is_failed))
    };
    view! { <div class="group">{button("Fail the bus", true)} {button("Mend the bus", false)}</div> }
}

#[component]
pub fn Lamps() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let is_simulated = !shown.is_live;
    move || {
        let target = shown.target.get();
        let map = target.memory();
        let [is_bus_failed, has_module_failed] =
            [map.system.bus_fault, map.system.module_fault].map(|point| {
                let value = shown.plant().watch(map.virtual_point(point).into());
                Signal::derive(move || value.get() == 1)
            });
        view! {
            <section class="card" aria-label=t("Lamps")>
                <div class="card-head">
                    <h2>{t(target.title())}</h2>
                </div>
                <div class="group">
                    {is_simulated.then(|| simulated_lamps(simulation, is_bus_failed))}
                    {lamp("BUS.F", is_bus_failed)} {lamp("MOD.F", has_module_failed)}
                </div>
                {is_simulated.then(|| bus_buttons(simulation))}
            </section>
        }
    }
}
