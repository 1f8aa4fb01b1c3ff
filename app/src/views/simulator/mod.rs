//! The simulator's pane.

mod alarms;
mod interventions;
mod jumps;
mod time_bar;
mod timers;
mod warnings;

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_link::host::List;

use crate::platform::language::{language, t};
use crate::state::State;
use crate::state::navigation::SimulatorTab as Tab;
use crate::state::plant::Plant;
use crate::state::simulation::RunState;
use crate::views::parts::{Icon, empty, fetched_view, tab_buttons, tab_content};
use crate::views::plant::{self, Clock, Inspector, LISTS, Lamps, Overview, ShownPlant, records_table};
use crate::views::trace::TimingDiagram;

const TABS: [(Tab, &str); 5] = [
    (Tab::Points, "Points"),
    (Tab::Groups, "Groups"),
    (Tab::Memory, "Memory"),
    (Tab::Scheduler, "Scheduler"),
    (Tab::Events, "Events"),
];

fn content(tab: Tab) -> AnyView {
    match tab {
        Tab::Points => Points().into_any(),
        Tab::Groups => fetched_view!(tools, plant::Groups),
        Tab::Memory => fetched_view!(tools, plant::Memory),
        Tab::Scheduler => fetched_view!(tools, plant::Scheduler),
        Tab::Events => fetched_view!(tools, Events),
    }
}

#[component]
pub fn SimulatorPane() -> impl IntoView {
    let State { simulation, navigation, .. } = expect_context();
    ShownPlant::provide(Rc::new(simulation));
    let tab = move || navigation.simulator_tab();
    let state = move || match simulation.state() {
        RunState::Stopped => "Stopped",
        RunState::Running => "Running",
        RunState::Paused => "Paused",
    };
    let start_hint = || view! { <span class="aside hint">{t("Press Run to start.")}</span> };
    let time = Signal::derive(move || Some(simulation.status().clock));
    view! {
        <section class="plant" aria-label=t("Plant") data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">{t("Simulator")}</span>
                    <span class="state" role="status">
                        {move || t(state())}
                    </span>
                    <Show when=move || simulation.is_powered() fallback=start_hint>
                        <button
                            class="quiet"
                            title=t("Cut the power and restore it")
                            aria-label=t("Power cut")
                            on:click=move |_| simulation.cut_power()
                        >
                            {Icon::Power.view()}
                        </button>
                    </Show>
                    <Show when=move || simulation.image().is_some()>
                        <Clock time can_set=true set=move |time| simulation.set_clock(time) />
                    </Show>
                </div>
                {tab_buttons(TABS, tab, move |chosen| navigation.choose_simulator_tab(chosen))}
            </div>
            {tab_content(tab, content)}
            <div class="plant-foot">
                <warnings::Warnings />
                <interventions::Interventions />
                <Show when=move || navigation.shows_trace()>{fetched_view!(tools, TimingDiagram)}</Show>
                <time_bar::TimeBar />
            </div>
            <Inspector />
        </section>
    }
}

#[component]
fn Points() -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let nothing = || {
        empty(t(
            "The modules and points that your program uses appear here. Try `O1.1 = TI1.1` and press Run.",
        ))
    };
    view! {
        <Overview>
            <timers::Timers />
            <alarms::Alarms />
            <Show when=move || shown.has_cards() fallback=nothing>
                <Lamps />
            </Show>
        </Overview>
    }
}

#[component]
fn Events() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let moments = simulation.moments();
    let table = move |list: List| {
        // None for a list that the target does not have.
        let records = Memo::new(move |_| {
            let map = moments.with(|_| simulation.target().memory());
            list.layout(map)?;
            let bytes = simulation.inspect(|player| list.bytes_in(map, |place| player.vm().read(place)))?;
            Some(list.decode_all(&bytes, map, language()))
        });
        move || records.get().map(|records| records_table(list, records, None))
    };
    view! {
        <div class="tool" tabindex="0">
            {LISTS.map(table)}
        </div>
    }
}
