//! The Points tab: the search, the choice of arrangement, and the cards.

use leptos::prelude::*;
use web_sys::HtmlSelectElement;

use super::cards::ModuleCards;
use super::functions::function_card;
use super::{ShownPlant, Subject};
use crate::platform::language::t;
use crate::state::State;
use crate::state::board::functions::{FunctionCard, Functions, Search};
use crate::state::board::wiring::{Flow, Wiring};
use crate::state::navigation::Arrangement;
use crate::state::workspace::TabLine;
use crate::views::parts::{Icon, empty};

const ARRANGEMENTS: [(Arrangement, &str); 3] = [
    (Arrangement::ByFunction, "By function"),
    (Arrangement::ByModule, "By module"),
    (Arrangement::CursorLine, "This line only"),
];

fn cards_by_function(search: RwSignal<String>) -> Memo<Vec<FunctionCard>> {
    let State { workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let wiring = Memo::new(move |_| {
        let wiring = workspace.good_analysis().map(|analysis| Wiring::of(&analysis));
        wiring.filter(|wiring| wiring.target == shown.target.get())
    });
    Memo::new(move |_| {
        let search = Search::new(&search.read());
        workspace.with_devices(|devices| match &*wiring.read() {
            Some(wiring) => Functions::new(&shown.cards.read(), devices).cards(wiring, &search),
            None => Functions::new(&shown.cards.read(), &[]).cards(&Wiring::default(), &search),
        })
    })
}

fn card_of_cursor() -> Memo<Vec<FunctionCard>> {
    let State { workspace, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let line = Memo::new(move |_| TabLine { sheet: workspace.sheet(), line: workspace.cursor().line });
    let card = move || {
        let analysis =
            workspace.good_analysis().filter(|each| each.compilation.target == shown.target.get())?;
        let line = line.get();
        let flow = Flow::of_line(&analysis, analysis.layout.program_line(line.sheet, line.line)?);
        let card = workspace
            .with_devices(|devices| Functions::new(&shown.cards.read(), devices).card_of_line(&flow, line));
        Some(card).filter(|card| card.rows.iter().any(|row| row.tiles().next().is_some()))
    };
    Memo::new(move |_| card().into_iter().collect())
}

/// `nothing` is in English.
fn function_cards(cards: Memo<Vec<FunctionCard>>, nothing: &'static str) -> AnyView {
    let shown: ShownPlant = expect_context();
    // A card that only moves down the text stays, so that a button on it stays pressed.
    let key = |card: &FunctionCard| FunctionCard { line: None, ..card.clone() };
    let line_of = move |card: &FunctionCard| {
        let wanted = key(card);
        move || cards.read_untracked().iter().find(|each| key(each) == wanted)?.line
    };
    let cards = view! {
        <For each=move || cards.get() key=key children=move |card| function_card(line_of(&card), card) />
        {move || (cards.read().is_empty() && shown.has_cards()).then(|| empty(t(nothing)))}
    };
    cards.into_any()
}

/// Its children are the cards that only one kind of plant has.
#[component]
pub fn Overview(children: Children) -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let search = RwSignal::new(String::new());
    let arrangement = Memo::new(move |_| navigation.arrangement());
    let cards = move || match arrangement.get() {
        Arrangement::ByFunction => {
            function_cards(cards_by_function(search), "Nothing has this name or address.")
        }
        Arrangement::CursorLine => {
            function_cards(card_of_cursor(), "Put the editor's cursor in an equation.")
        }
        Arrangement::ByModule => {
            let cards = Memo::new(move |_| Search::new(&search.read()).in_modules(&shown.cards.read()));
            view! { <ModuleCards cards /> }.into_any()
        }
    };
    let choose = move |event| {
        let (chosen, _) = ARRANGEMENTS[event_target::<HtmlSelectElement>(&event).selected_index() as usize];
        navigation.arrange_plant(chosen);
    };
    let option = move |(own, title): (Arrangement, &'static str)| view! { <option prop:selected=move || arrangement.get() == own>{t(title)}</option> };
    let type_search = move |event| {
        search.set(event_target_value(&event));
        if arrangement.get() == Arrangement::CursorLine {
            navigation.arrange_plant(Arrangement::ByFunction);
        }
    };
    let is_narrowed = move || !search.read().is_empty() || arrangement.get() == Arrangement::CursorLine;
    view! {
        <div class="overview">
            <div class="plant-tools">
                <input
                    type="search"
                    aria-label=t("Search the plant")
                    placeholder=t("Name, address or heading")
                    on:input=type_search
                />
                <select aria-label=t("Arrangement") on:change=choose>
                    {ARRANGEMENTS.map(option)}
                </select>
                <button
                    aria-label=t("Add a device")
                    title=t("Add a device")
                    on:click=move |_| shown.inspect(Subject::NewDevice(None))
                >
                    {Icon::New.view()}
                    <span>{t("Device")}</span>
                </button>
            </div>
            <div class="cards" tabindex="0">
                {cards}
                <div class="other-cards" hidden=is_narrowed>
                    {children()}
                </div>
            </div>
        </div>
    }
}
