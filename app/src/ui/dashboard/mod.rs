//! The plant: the controller, its modules and its memory, as cards.

mod controller;
mod points;
mod timers;
mod values;

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_model::Target;
use morsetto_vm::DateTime;

pub use self::controller::Clock;
use super::Navigation;
use super::icons::Icon;
use super::panel::{PanelTab, event_text};
use super::parts::{banner, marked_up};
use super::plant::ShownPlant;
use super::simulation::Simulation;
use super::workspace::Workspace;
use crate::board::{Card, Control, Tile};
use crate::simulator::{RunState, Simulator};
use crate::ui::language::{t, tf, translated};

pub fn time_of_day(time: DateTime) -> String {
    format!("{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())
}

pub fn date_and_time(time: DateTime) -> String {
    let weekday =
        t(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][time.weekday().to_monday_zero_offset() as usize]);
    format!("{weekday} {}-{:02}-{:02} {}", time.year(), time.month(), time.day(), time_of_day(time))
}

#[component]
pub fn Dashboard() -> impl IntoView {
    let simulation: Simulation = expect_context();
    provide_context(ShownPlant::new(simulation));
    let cards = move || {
        simulation.board.with(|board| board.as_ref().map(|board| board.cards.clone()).unwrap_or_default())
    };
    let is_empty = Memo::new(move |_| {
        simulation.board.with(|board| board.as_ref().is_none_or(|board| board.cards.is_empty()))
    });
    let set_clock = Callback::new(move |time| simulation.act(|simulator| simulator.set_clock(time)));
    let state = move || match simulation.state.get() {
        RunState::Stopped => "Stopped",
        RunState::Running => "Running",
        RunState::Paused => "Paused",
    };
    view! {
        <section class="plant" aria-label=t("Plant") data-state=state>
            <div class="plant-head">
                <span class="mode">{t("Simulator")}</span>
                <span class="state" role="status">{move || t(state())}</span>
                <Show when=move || simulation.state.get() == RunState::Stopped && !is_empty.get()>
                    <span class="aside">{t("Press Run to start.")}</span>
                </Show>
                <Show when=move || simulation.state.get() != RunState::Stopped>
                    <button class="quiet" title=t("Cut the power and restore it") aria-label=t("Power cut") on:click=move |_| simulation.act(Simulator::cut_power)>
                        {Icon::Power.view()}
                    </button>
                </Show>
                <Show when=move || simulation.image.with(Option::is_some)>
                    <Clock time=Signal::derive(move || Some(simulation.status.get().clock)) can_set=Signal::stored(true) on_set=set_clock />
                </Show>
            </div>
            <div class="cards" tabindex="0">
                <Show when=move || is_empty.get()>
                    <p class="empty">{marked_up(t("The modules and points that your program uses appear here. Try `O1.1 = TI1.1` and press Run."))}</p>
                </Show>
                <For each=cards key=Card::clone children=|shown| card(shown, Signal::stored(None)) />
                <timers::Timers />
                <controller::Alarms />
            </div>
            <Warnings />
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
    let seen = simulation.seen_faults;
    let fault = Memo::new(move |_| {
        let seen = seen.get().min(serial.get());
        let latest = simulation.inspect(|simulator| {
            simulator.vm().journal().since(seen).rfind(|entry| entry.event.faulty_line().is_some()).map(
                |entry| {
                    tf(
                        "Fault at {}: {}.",
                        &[
                            &time_of_day(entry.clock),
                            &event_text(&entry.event, &simulation.layout.read_value()),
                        ],
                    )
                },
            )
        });
        latest.flatten()
    });
    let show_log = move |_| {
        navigation.show_report(PanelTab::Log);
        seen.set(serial.get());
    };
    let fault_buttons = move || {
        view! {
            <button on:click=show_log>{t("Show the log")}</button>
            <button aria-label=t("Dismiss") on:click=move |_| seen.set(serial.get())>{Icon::Close.view()}</button>
        }
    };
    let other_target = move |target: Target| {
        let text = tf(
            "The text now reads as a program for the {}. The plant goes on with the version before.",
            &[&t(target.title())],
        );
        banner(
            text,
            view! { <button on:click=move |_| simulation.run(navigation)>{t("Start it afresh")}</button> },
        )
    };
    let errors = move || {
        let text = match simulation.state.get() {
            RunState::Stopped => "The program has errors, so it cannot start.",
            _ => "The program has errors. The plant goes on with the last version that had none.",
        };
        banner(
            t(text).to_owned(),
            view! { <button on:click=move |_| navigation.show_report(PanelTab::Problems)>{t("Show them")}</button> },
        )
    };
    let flags = Memo::new(move |_| simulation.status.with(|status| (status.is_held, status.is_behind)));
    view! {
        <div class="notices">
            {move || has_errors.get().then(errors)}
            {move || fault.get().map(|fault| banner(fault, fault_buttons()))}
            {move || simulation.waiting.with(|image| Some(image.as_ref()?.target)).map(other_target)}
            {move || flags.get().0.then(|| banner(t("V2032 is on, so no equation or script runs.").to_owned(), ()))}
            {move || flags.get().1.then(|| banner(t("The simulation is behind its speed, and is catching up.").to_owned(), ()))}
        </div>
    }
}

/// `fault` is what is wrong with a module.
pub fn card(
    Card { title, purpose, ports, tiles }: Card,
    fault: Signal<Option<&'static str>>,
) -> impl IntoView {
    let addresses: Vec<_> = ports.iter().map(ToString::to_string).collect();
    let (spare, used): (Vec<_>, Vec<_>) = tiles.into_iter().partition(|tile| tile.is_spare);
    let (title, purpose) = (t(&title).to_owned(), t(&purpose).to_owned());
    let label = format!("{title} {}", addresses.join(" "));
    let group = |class: &'static str, tiles: Vec<Tile>| {
        (!tiles.is_empty())
            .then(|| view! { <div class=class>{tiles.into_iter().map(tile).collect_view()}</div> })
    };
    view! {
        <section class="card" class:module=!addresses.is_empty() aria-label=label data-fault=move || fault.get()>
            <div class="card-head">
                <h2>{title}</h2>
                <span class="purpose">{purpose}</span>
                {move || fault.get().map(|fault| view! { <strong class="fault">{Icon::Warning.view()} {t(fault)}</strong> })}
                {addresses.iter().map(|address| view! { <span class="chip">{address.clone()}</span> }).collect_view()}
            </div>
            {group("tiles", used)}
            {group("tiles spare", spare)}
        </section>
    }
}

fn tile(mut tile: Tile) -> AnyView {
    // A name has no spaces, so this is the purpose of a system point.
    if tile.label.contains(' ') {
        tile.label = translated(&tile.label);
    }
    match tile.control {
        Control::Switch => points::switch(tile).into_any(),
        Control::Toggle => points::toggle(tile).into_any(),
        Control::Lamp => points::lamp(tile).into_any(),
        Control::Slider { max } => values::entry(tile, Some(max)).into_any(),
        Control::Number => values::entry(tile, None).into_any(),
        Control::Setting => values::setting(tile).into_any(),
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

fn is_locked(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let (plant, is_input): (ShownPlant, _) = (expect_context(), tile.is_input);
    move || plant.get().is_locked(is_input)
}
