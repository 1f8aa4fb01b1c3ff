//! The simulator's pane.

mod state;
mod time;
mod trace;
mod warnings;
mod why;

use leptos::prelude::*;
use morsetto_vm::Health;
use morsetto_vm::session::Action;

pub use self::why::Why;
use super::{
    Cards, Clock, Groups, Inspector, LISTS, Lamps, Memory, Scheduler, Shown, controller, records_table,
    timers,
};
use crate::simulator::RunState;
use crate::ui::Navigation;
use crate::ui::icons::Icon;
use crate::ui::language::t;
use crate::ui::parts::marked_up;
use crate::ui::plant::ShownPlant;
use crate::ui::simulation::Simulation;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tab {
    Points,
    Groups,
    Memory,
    Scheduler,
    Events,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Points, "Points"),
    (Tab::Groups, "Groups"),
    (Tab::Memory, "Memory"),
    (Tab::Scheduler, "Scheduler"),
    (Tab::Events, "Events"),
];

fn shown(simulation: Simulation) -> Shown {
    let fault = move |port| match simulation.faults.with(|faults| faults.get(&port).copied()) {
        Some(Health::Failed) => Some("Failed"),
        Some(Health::Doubled) => Some("Doubled"),
        _ => simulation.image.with(|image| {
            let image = image.as_ref().filter(|image| image.target.memory().has_words)?;
            let mut declared = image.modules.iter().filter(|module| module.is_declared).peekable();
            (declared.peek().is_some() && declared.all(|module| !module.ports.contains(&port)))
                .then_some("Not configured")
        }),
    };
    Shown {
        is_live: false,
        target: Memo::new(move |_| {
            simulation.image.with(|image| image.as_ref().map(|image| image.target)).unwrap_or_default()
        })
        .into(),
        cards: Memo::new(move |_| {
            simulation.board.with(|board| board.as_ref().map(|board| board.cards.clone()).unwrap_or_default())
        })
        .into(),
        fault: Callback::new(fault),
        subject: RwSignal::default(),
    }
}

#[component]
pub fn Dashboard() -> impl IntoView {
    let (simulation, navigation): (Simulation, Navigation) = (expect_context(), expect_context());
    let (shown, tab) = (shown(simulation), RwSignal::new(Tab::Points));
    provide_context(ShownPlant::new(simulation));
    provide_context(shown);
    let set_clock = Callback::new(move |time| simulation.act(|simulator| simulator.set_clock(time)));
    let state = move || match simulation.state.get() {
        RunState::Stopped => "Stopped",
        RunState::Running => "Running",
        RunState::Paused => "Paused",
    };
    let is_on = Memo::new(move |_| simulation.state.get() != RunState::Stopped);
    let tab_button = move |(own, title): (Tab, &'static str)| {
        view! {
            <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| tab.set(own)>
                {t(title)}
            </button>
        }
    };
    let content = move |tab| match tab {
        Tab::Points => view! { <Points /> }.into_any(),
        Tab::Groups => view! { <Groups /> }.into_any(),
        Tab::Memory => view! { <Memory /> }.into_any(),
        Tab::Scheduler => view! { <Scheduler /> }.into_any(),
        Tab::Events => view! { <Events /> }.into_any(),
    };
    view! {
        <section class="plant" aria-label=t("Plant") data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">{t("Simulator")}</span>
                    <span class="state" role="status">
                        {move || t(state())}
                    </span>
                    <Show
                        when=move || is_on.get()
                        fallback=|| view! { <span class="aside hint">{t("Press Run to start.")}</span> }
                    >
                        <button
                            class="quiet"
                            title=t("Cut the power and restore it")
                            aria-label=t("Power cut")
                            on:click=move |_| simulation.apply(Action::PowerUp)
                        >
                            {Icon::Power.view()}
                        </button>
                    </Show>
                    <Show when=move || simulation.image.with(Option::is_some)>
                        <Clock
                            time=Signal::derive(move || Some(simulation.status.get().clock))
                            can_set=Signal::stored(true)
                            on_set=set_clock
                        />
                    </Show>
                </div>
                <div class="tabs">{TABS.map(tab_button)}</div>
            </div>
            {crate::ui::parts::tab_view(tab, content)}
            <div class="plant-foot">
                <warnings::Warnings />
                <state::Interventions />
                <Show when=move || navigation.shows_trace.get()>
                    <trace::Trace />
                </Show>
                <time::TimeBar />
            </div>
            <Inspector />
        </section>
    }
}

#[component]
fn Points() -> impl IntoView {
    let shown: Shown = expect_context();
    let is_empty = Memo::new(move |_| shown.cards.with(Vec::is_empty));
    let nothing = || {
        view! {
            <p class="empty">
                {marked_up(
                    t(
                        "The modules and points that your program uses appear here. Try `O1.1 = TI1.1` and press Run.",
                    ),
                )}
            </p>
        }
    };
    view! {
        <div class="cards" tabindex="0">
            <Cards />
            <timers::Timers />
            <controller::Alarms />
            <Show when=move || !is_empty.get() fallback=nothing>
                <Lamps />
            </Show>
        </div>
    }
}

#[component]
fn Events() -> impl IntoView {
    let (simulation, shown): (Simulation, Shown) = (expect_context(), expect_context());
    let moments = simulation.moments();
    let list = move |(list, title): (morsetto_link::host::List, &'static str)| {
        let records = Memo::new(move |_| {
            let map = moments.with(|_| shown.target.get().memory());
            list.layout(map)
                .and(simulation.inspect(|simulator| list.read(map, |place| simulator.vm().read(place))))
        });
        move || records.get().map(|records| records_table(title, records, ()))
    };
    view! {
        <div class="tool" tabindex="0">
            {LISTS.map(list)}
        </div>
    }
}
