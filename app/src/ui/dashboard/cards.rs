//! A card, and what its tiles share.

use leptos::html::Div;
use leptos::prelude::*;
use morsetto_project::dashboard::PointStyle;

use super::{Shown, Subject, points, values};
use crate::board::{Card, Control, Tile};
use crate::ui::browser::watch_nearness;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::plant::ShownPlant;
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

/// With more tiles than this in all, a card has its tiles only while it is in or near view.
const MOST_TILES_DRAWN: usize = 600;
const CARDS_PER_SHELF: usize = 16;

#[component]
pub fn Cards() -> impl IntoView {
    let Shown { cards, .. } = expect_context();
    let is_large = Memo::new(move |_| {
        cards.with(|cards| cards.iter().map(|card| card.tiles.len()).sum::<usize>() > MOST_TILES_DRAWN)
    });

    let shelf = move |index: usize| {
        let own =
            move || cards.with(|all| all.chunks(CARDS_PER_SHELF).nth(index).unwrap_or_default().to_vec());
        view! {
            <div class="shelf">
                <For each=own key=Card::clone children=|each| card(each, true) />
            </div>
        }
    };
    let shelves = move || 0..cards.with(Vec::len).div_ceil(CARDS_PER_SHELF);
    move || match is_large.get() {
        true => view! { <For each=shelves key=|index| *index children=shelf /> }.into_any(),
        false => view! { <For each=move || cards.get() key=Card::clone children=|each| card(each, false) /> }
            .into_any(),
    }
}

fn tile_groups(tiles: &[Tile]) -> impl IntoView + use<> {
    [("tiles", false), ("tiles spare", true)].map(|(class, is_spare)| {
        let own: Vec<_> = tiles.iter().filter(|each| each.is_spare == is_spare).cloned().map(tile).collect();
        (!own.is_empty()).then(|| view! { <div class=class>{own}</div> })
    })
}

fn tiles_near_view(tiles: Vec<Tile>) -> impl IntoView {
    const GUESSED_PIXELS_PER_TILE: i32 = 18;
    // While it is away: the height that it keeps.
    let (holder, away) =
        (NodeRef::<Div>::new(), RwSignal::new(Some(GUESSED_PIXELS_PER_TILE * tiles.len() as i32)));
    Effect::new(move || {
        let Some(element) = holder.get() else { return };
        watch_nearness(&element.clone(), ".cards", move |is_near| {
            if is_near == away.get_untracked().is_some() {
                away.set((!is_near).then(|| element.offset_height()));
            }
        });
    });
    view! {
        <div
            class="near-view"
            node_ref=holder
            style:height=move || away.get().map(|height| format!("{height}px"))
        >
            {move || away.get().is_none().then(|| tile_groups(&tiles))}
        </div>
    }
}

pub fn card(Card { title, purpose, ports, tiles }: Card, is_among_many: bool) -> impl IntoView {
    let (shown, watched): (Shown, _) = (expect_context(), ports.clone());
    let fault = Memo::new(move |_| watched.iter().find_map(|&port| shown.fault.run(port)));
    let addresses: Vec<_> = ports.iter().map(ToString::to_string).collect();
    let (title, purpose) = (t(&title).to_owned(), t(&purpose).to_owned());
    let label = format!("{title} {}", addresses.join(" "));
    view! {
        <section
            class="card"
            class:module=!addresses.is_empty()
            aria-label=label
            data-fault=move || fault.get()
        >
            <div class="card-head">
                <h2>{title}</h2>
                <span class="purpose">{purpose}</span>
                {move || {
                    fault
                        .get()
                        .map(|fault| {
                            view! { <strong class="fault">{Icon::Warning.view()} {t(fault)}</strong> }
                        })
                }}
                {addresses
                    .iter()
                    .map(|address| view! { <span class="chip">{address.clone()}</span> })
                    .collect_view()}
                {(!ports.is_empty()).then(|| more_button(&addresses.join(" "), Subject::Module(ports)))}
            </div>
            {if is_among_many { tiles_near_view(tiles).into_any() } else { tile_groups(&tiles).into_any() }}
        </section>
    }
}

pub fn tile(mut tile: Tile) -> AnyView {
    // A name has no spaces, so this is the purpose of a system point.
    if tile.label.contains(' ') {
        tile.label = t(&tile.label).to_owned();
    }
    match tile.control {
        // A tap must never work a real plant. The point's dialog has buttons that say what they do.
        Control::Switch | Control::Toggle if expect_context::<Shown>().is_live => {
            points::lamp(tile).into_any()
        }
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
pub fn spoken(tile: &Tile) -> String {
    format!("{} {}", tile.label, tile.address).trim().to_owned()
}

pub fn caption(tile: &Tile) -> impl IntoView + use<> {
    // A long name breaks where a capital or `_` begins a new word.
    let characters: Vec<_> = tile.label.chars().collect();
    let words =
        characters.chunk_by(|before, next| !(before.is_lowercase() && next.is_uppercase() || *before == '_'));
    let label = words
        .map(|word| {
            view! {
                {word.iter().collect::<String>()}
                <wbr />
            }
        })
        .collect_view();
    view! {
        <span class="caption">
            <span class="address">{tile.address.clone()}</span>
            " "
            <span class="name">{label}</span>
        </span>
    }
}

pub fn is_locked(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let (plant, is_input): (ShownPlant, _) = (expect_context(), tile.is_input);
    move || plant.get().is_locked(is_input)
}

pub fn style_of(tile: &Tile) -> Memo<PointStyle> {
    let (workspace, address): (Workspace, _) = (expect_context(), tile.address.clone());
    Memo::new(move |_| {
        workspace.dashboard.with(|dashboard| dashboard.points.get(&address).cloned().unwrap_or_default())
    })
}

pub fn is_forced(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let (simulation, shown, place): (Simulation, Shown, _) = (expect_context(), expect_context(), tile.place);
    move || {
        !shown.is_live
            && simulation
                .forces
                .with(|forces| forces.iter().any(|force| force.is_shown && force.place.overlaps(place)))
    }
}

/// A tap on something that is only shown asks about it, or while recording expects its value.
pub fn on_tap(tile: &Tile) -> impl Fn(leptos::ev::MouseEvent) + use<> {
    let (simulation, shown, tile): (Simulation, Shown, _) =
        (expect_context(), expect_context(), tile.clone());
    move |_| {
        if !shown.is_live && simulation.status.get_untracked().recorded.is_some() {
            simulation.act(|simulator| simulator.expect(tile.place));
        } else {
            shown.subject.set(Some(Subject::Point(tile.clone())));
        }
    }
}

pub fn more_button(name: &str, subject: Subject) -> impl IntoView + use<> {
    let shown: Shown = expect_context();
    view! {
        <button
            type="button"
            class="quiet more"
            aria-label=tf("More for {}", &[&name])
            on:click=move |_| shown.subject.set(Some(subject.clone()))
        >
            {Icon::More.view()}
        </button>
    }
}
