//! The plant: the controller, its modules and its memory, as cards.

mod controller;
mod points;
mod timers;
mod values;

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_vm::DateTime;

use super::Navigation;
use super::icons::Icon;
use super::panel::PanelTab;
use super::simulation::Simulation;
use super::workspace::Workspace;
use crate::board::{Card, Control, Tile};
use crate::simulator::RunState;

pub fn time_of_day(time: DateTime) -> String {
    format!("{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())
}

pub fn date_and_time(time: DateTime) -> String {
    let weekday =
        ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][time.weekday().to_monday_zero_offset() as usize];
    format!("{weekday} {}-{:02}-{:02} {}", time.year(), time.month(), time.day(), time_of_day(time))
}

#[component]
pub fn Dashboard() -> impl IntoView {
    let simulation: Simulation = expect_context();
    let cards = move || {
        simulation.board.with(|board| board.as_ref().map(|board| board.cards.clone()).unwrap_or_default())
    };
    let is_empty = Memo::new(move |_| {
        simulation.board.with(|board| board.as_ref().is_none_or(|board| board.cards.is_empty()))
    });
    let state = move || match simulation.state.get() {
        RunState::Stopped => "Stopped",
        RunState::Running => "Running",
        RunState::Paused => "Paused",
    };
    view! {
        <section class="plant" aria-label="Plant" data-state=state>
            <div class="plant-head">
                <span class="mode">"Simulator"</span>
                <span class="state" role="status">{state}</span>
                <controller::Clock />
            </div>
            <Warnings />
            <div class="cards" tabindex="0">
                <Show when=move || is_empty.get()>
                    <p class="empty">"The modules and points that your program uses appear here. Try " <code>"O1.1 = TI1.1"</code> " and press Run."</p>
                </Show>
                <For each=cards key=Card::clone children=card />
                <timers::Timers />
                <controller::Alarms />
            </div>
        </section>
    }
}

#[component]
fn Warnings() -> impl IntoView {
    let (workspace, simulation, navigation): (Workspace, Simulation, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let has_errors =
        Memo::new(move |_| workspace.analysis.with(|analysis| analysis.count(Severity::Error) > 0));
    let serial = Memo::new(move |_| simulation.status.with(|status| status.journal_serial));
    let seen = RwSignal::new(0);
    let fault = Memo::new(move |_| {
        // After a reset the serial numbers start again.
        let seen = Some(seen.get()).filter(|&seen| seen <= serial.get()).unwrap_or(0);
        let latest = simulation.inspect(|simulator| {
            simulator
                .vm()
                .journal()
                .since(seen)
                .rfind(|entry| entry.event.faulty_line().is_some())
                .map(|entry| entry.event.to_string())
        });
        latest.flatten()
    });
    Effect::new(move || {
        if serial.get() == 0 {
            seen.set(0)
        }
    });
    let banner = move |text: String, action: Option<(&'static str, PanelTab)>| {
        let button = action.map(|(title, tab)| {
            let show = move |_| {
                navigation.show_report(tab);
                if tab == PanelTab::Log {
                    seen.set(serial.get());
                }
            };
            view! { <button on:click=show>{title}</button> }
        });
        view! { <p class="notice" role="status">{Icon::Warning.view()} <span>{text}</span> {button}</p> }
    };
    let errors = move || {
        let text = match simulation.state.get() {
            RunState::Stopped => "The program has errors, so it cannot start.",
            _ => "The program has errors. The plant goes on with the last version that had none.",
        };
        banner(text.to_owned(), Some(("Show them", PanelTab::Problems)))
    };
    let flags = Memo::new(move |_| simulation.status.with(|status| (status.is_held, status.is_behind)));
    view! {
        <div class="notices">
            {move || has_errors.get().then(errors)}
            {move || fault.get().map(|fault| banner(format!("Fault: {fault}."), Some(("Show the log", PanelTab::Log))))}
            {move || flags.get().0.then(|| banner("V2032 is on, so no equation or script runs.".to_owned(), None))}
            {move || flags.get().1.then(|| banner("The simulation is behind its speed, and is catching up.".to_owned(), None))}
        </div>
    }
}

fn card(Card { title, purpose, addresses, tiles }: Card) -> impl IntoView {
    let (spare, used): (Vec<_>, Vec<_>) = tiles.into_iter().partition(|tile| tile.is_spare);
    let label = format!("{title} {}", addresses.join(" "));
    let group = |class: &'static str, tiles: Vec<Tile>| {
        (!tiles.is_empty())
            .then(|| view! { <div class=class>{tiles.into_iter().map(tile).collect_view()}</div> })
    };
    view! {
        <section class="card" class:module=!addresses.is_empty() aria-label=label>
            <div class="card-head">
                <h2>{title}</h2>
                <span class="purpose">{purpose}</span>
                {addresses.iter().map(|address| view! { <span class="chip">{address.clone()}</span> }).collect_view()}
            </div>
            {group("tiles", used)}
            {group("tiles spare", spare)}
        </section>
    }
}

fn tile(tile: Tile) -> AnyView {
    match tile.control {
        Control::Switch => points::switch(tile).into_any(),
        Control::Lamp => points::lamp(tile).into_any(),
        Control::Slider { max } => values::entry(tile, Some(max)).into_any(),
        Control::Number => values::entry(tile, None).into_any(),
        Control::Gauge { max } => values::gauge(tile, max).into_any(),
    }
}

/// The name and the address, as a screen reader says them.
fn spoken(tile: &Tile) -> String {
    format!("{} {}", tile.label, tile.address).trim().to_owned()
}

fn caption(tile: &Tile) -> impl IntoView + use<> {
    // A long name breaks where a capital or `_` begins a new word.
    let characters: Vec<_> = tile.label.chars().collect();
    let words =
        characters.chunk_by(|before, next| !(before.is_lowercase() && next.is_uppercase() || *before == '_'));
    let label = words.map(|word| view! { {word.iter().collect::<String>()} <wbr /> }).collect_view();
    view! {
        <span class="caption">
            <span class="address">{tile.address.clone()}</span>
            " "
            <span class="name">{label}</span>
        </span>
    }
}

/// Memory holds nothing before power-up, but inputs can be set in advance.
fn is_locked(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let (simulation, is_input): (Simulation, _) = (expect_context(), tile.is_input);
    move || !is_input && simulation.state.get() == RunState::Stopped
}
