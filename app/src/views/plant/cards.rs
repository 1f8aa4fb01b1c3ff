//! The cards of modules and memory. A large plant draws only the tiles that are in or near view.

use leptos::html::Div;
use leptos::prelude::*;

use super::tiles::{more_button, tile};
use super::{ShownPlant, Subject};
use crate::platform::dom::NearnessWatch;
use crate::platform::language::t;
use crate::state::board::{Card, Tile};
use crate::views::parts::{Icon, keep_while_shown};

/// With more tiles than this in all, the plant counts as large.
const MOST_TILES_DRAWN: usize = 600;
/// The browser lays each shelf out by itself, which is quicker than all cards together.
const CARDS_PER_SHELF: usize = 16;
const GUESSED_PIXELS_PER_TILE: i32 = 14;

/// Tells, as long as the calling component lives, whether an element among the cards is in or near view.
pub fn track_nearness(element: &web_sys::Element, tell: impl Fn(bool) + 'static) {
    keep_while_shown(NearnessWatch::start(element, ".cards", tell));
}

#[component]
pub fn ModuleCards(cards: Memo<Vec<Card>>) -> impl IntoView {
    let tile_count = move || cards.read().iter().map(|card| card.tiles.len()).sum::<usize>();
    let is_large = Memo::new(move |_| tile_count() > MOST_TILES_DRAWN);
    let shelves = move || 0..cards.read().len().div_ceil(CARDS_PER_SHELF);
    let shelf = move |index: usize| {
        let on_shelf = move || cards.read().chunks(CARDS_PER_SHELF).nth(index).unwrap_or_default().to_vec();
        view! { <div class="shelf">{card_list(Box::new(on_shelf), true)}</div> }
    };
    move || {
        if is_large.get() {
            view! { <For each=shelves key=|index| *index children=shelf /> }.into_any()
        } else {
            card_list(Box::new(move || cards.get()), false).into_any()
        }
    }
}

/// A card that stays the same is not drawn again, so a button on it stays pressed.
fn card_list(cards: Box<dyn Fn() -> Vec<Card> + Send>, is_among_many: bool) -> impl IntoView {
    view! { <For each=cards key=Card::clone children=move |each| card(each, is_among_many) /> }
}

pub(super) fn fault_badge(text: String) -> impl IntoView {
    view! { <strong class="fault">{Icon::Warning.view()} {text}</strong> }
}

pub(super) fn card(Card { title, purpose, ports, tiles }: Card, is_among_many: bool) -> impl IntoView {
    let shown: ShownPlant = expect_context();
    let is_module = !ports.is_empty();
    let addresses: Vec<_> = ports.iter().map(ToString::to_string).collect();
    let name = addresses.join(" ");
    let label = format!("{title} {name}");
    let chips =
        addresses.into_iter().map(|address| view! { <span class="chip">{address}</span> }).collect_view();
    let more = is_module.then(|| more_button(&name, Subject::Module(ports.clone())));
    let fault = Memo::new(move |_| Some(ports.iter().find_map(|&port| shown.plant().fault(port))?.title()));
    let fault_badge = move || Some(fault_badge(t(fault.get()?).to_owned()));
    let tiles = if is_among_many {
        tiles_near_view(tiles).into_any()
    } else {
        view! { <div class="card-tiles">{tile_groups(&tiles)}</div> }.into_any()
    };
    view! {
        <section class="card" class:module=is_module aria-label=label data-fault=move || fault.get()>
            <div class="card-head">
                <h2>{title}</h2>
                <span class="purpose">{purpose}</span>
                {fault_badge}
                {chips}
                {more}
            </div>
            {tiles}
        </section>
    }
}

/// The tiles that the program uses, and then the spare ones.
fn tile_groups(tiles: &[Tile]) -> impl IntoView + use<> {
    [false, true].map(|is_spare| {
        let own: Vec<_> = tiles.iter().filter(|each| each.is_spare == is_spare).cloned().map(tile).collect();
        (!own.is_empty()).then(|| {
            view! {
                <div class="tiles" class:spare=is_spare>
                    {own}
                </div>
            }
        })
    })
}

fn tiles_near_view(tiles: Vec<Tile>) -> impl IntoView {
    let holder = NodeRef::<Div>::new();
    // While the tiles are out of view, they are not drawn, and their holder keeps this height.
    let kept_height = RwSignal::new(Some(GUESSED_PIXELS_PER_TILE * tiles.len() as i32));
    Effect::new(move || {
        let Some(element) = holder.get() else { return };
        track_nearness(&element.clone(), move |is_near| {
            let is_drawn = kept_height.get_untracked().is_none();
            if is_near != is_drawn {
                kept_height.set((!is_near).then(|| element.offset_height()));
            }
        });
    });
    let height = move || kept_height.get().map(|height| format!("{height}px"));
    view! {
        <div class="card-tiles" node_ref=holder style:height=height>
            {move || kept_height.get().is_none().then(|| tile_groups(&tiles))}
        </div>
    }
}
