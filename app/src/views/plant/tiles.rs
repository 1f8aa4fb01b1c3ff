//! What all tiles share.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use morsetto_project::dashboard::PointStyle;

use super::{ShownPlant, Subject, lights, points, switch, values};
use crate::platform::language::tf;
use crate::state::State;
use crate::state::board::measure::Measure;
use crate::state::board::{Control, Tile, units};
use crate::views::parts::Icon;

pub fn tile(tile: Tile) -> AnyView {
    let ShownPlant { is_live, .. } = expect_context();
    match tile.control {
        // A tap must never work a real plant. The point's dialog has buttons that say what they do.
        Control::Switch | Control::Toggle if is_live => points::lamp(tile).into_any(),
        Control::Switch => switch::switch(tile).into_any(),
        Control::Toggle => points::toggle(tile).into_any(),
        Control::Lamp => points::lamp(tile).into_any(),
        Control::Slider { max } => values::entry(tile, Some(max)).into_any(),
        Control::Number => values::entry(tile, None).into_any(),
        Control::Setting => values::setting(tile).into_any(),
        Control::Gauge { .. } if !tile.is_input && units::is_light(tile.unit) => {
            lights::lights(tile).into_any()
        }
        Control::Gauge { max } => values::gauge(tile, max).into_any(),
    }
}

pub fn caption(tile: &Tile) -> impl IntoView + use<> {
    // A long name breaks where a capital or `_` begins a new word.
    let is_same_word =
        |before: &char, next: &char| !(before.is_lowercase() && next.is_uppercase() || *before == '_');
    let characters: Vec<_> = tile.label.chars().collect();
    let word = |word: &[char]| (word.iter().collect::<String>(), view! { <wbr /> });
    view! {
        <span class="caption">
            <span class="address">{tile.address.clone()}</span>
            " "
            <span class="name">{characters.chunk_by(is_same_word).map(word).collect_view()}</span>
        </span>
    }
}

/// What scripts find a place by. Only its first tile has that.
pub fn point_attribute(tile: &Tile) -> Option<String> {
    (!tile.is_repeat).then(|| tile.address.clone())
}

/// The unit that its number is shown and typed in, if it has one.
pub fn measure_of(tile: &Tile) -> Memo<Option<Measure>> {
    let style = style_of(tile);
    let unit = tile.unit;
    Memo::new(move |_| Measure::of(unit, style.read().scale.as_ref()))
}

pub fn value_of(tile: &Tile) -> Signal<u16> {
    expect_context::<ShownPlant>().plant().watch(tile.place)
}

pub fn is_locked(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let shown: ShownPlant = expect_context();
    let is_input = tile.is_input;
    move || shown.plant().is_locked(is_input)
}

pub fn is_forced(tile: &Tile) -> impl Fn() -> bool + Copy + use<> {
    let State { simulation, .. } = expect_context();
    let ShownPlant { is_live, .. } = expect_context();
    let place = tile.place;
    move || !is_live && simulation.is_forced(place)
}

/// How the user has asked for it to be shown.
pub fn style_of(tile: &Tile) -> Memo<PointStyle> {
    let State { workspace, .. } = expect_context();
    let address = tile.address.clone();
    Memo::new(move |_| {
        workspace.with_dashboard(|dashboard| dashboard.points.get(&address).cloned().unwrap_or_default())
    })
}

/// A tap on something that is only shown asks about it, or while recording expects its value.
pub fn on_tap(tile: &Tile) -> impl Fn(MouseEvent) + use<> {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let tile = tile.clone();
    move |_| {
        if !shown.is_live && simulation.status().recorded.is_some() {
            simulation.expect(tile.place);
        } else {
            shown.inspect(Subject::Point(tile.clone()));
        }
    }
}

/// Opens the inspector.
pub(super) fn more_button(name: &str, subject: Subject) -> impl IntoView + use<> {
    let shown: ShownPlant = expect_context();
    let open = move |_| shown.inspect(subject.clone());
    view! {
        <button type="button" class="quiet more" aria-label=tf("More for {}", &[&name]) on:click=open>
            {Icon::More.view()}
        </button>
    }
}

pub fn more_about(tile: &Tile) -> impl IntoView + use<> {
    more_button(&tile.full_name(), Subject::Point(tile.clone()))
}

/// The tile of a number that is only shown: its caption, and then `content`.
pub fn gauge_button(tile: &Tile, value: Signal<u16>, content: AnyView) -> impl IntoView + use<> {
    view! {
        <button
            class="tile value gauge"
            class:forced=is_forced(tile)
            data-point=point_attribute(tile)
            data-value=value
            on:click=on_tap(tile)
        >
            {caption(tile)}
            {content}
        </button>
    }
}
