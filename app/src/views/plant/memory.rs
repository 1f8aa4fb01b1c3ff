//! The tables of memory, a page at a time.

use leptos::prelude::*;
use web_sys::HtmlSelectElement;

use super::ShownPlant;
use super::tiles::tile;
use crate::platform::language::t;
use crate::state::State;
use crate::state::board::Tile;
use crate::state::board::memory::{self, Table};
use crate::views::parts::button_when;

const TILES_PER_PAGE: usize = 48;

#[component]
pub fn Memory() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let shown: ShownPlant = expect_context();
    let table = RwSignal::new(Table::default());
    let search = RwSignal::new(String::new());
    let page = RwSignal::new(0);
    // One more than a page holds, which tells whether there is a next.
    let tiles = Memo::new(move |_| {
        let target = shown.target.get();
        let image = simulation.image().filter(|image| image.target == target);
        simulation.with_board(|board| {
            let names = image.as_deref().map(|program| (program, board));
            let memory = memory::Memory { target, is_live: shown.is_live, names };
            let from_page = memory.tiles(table.get(), &search.get()).skip(page.get() * TILES_PER_PAGE);
            from_page.take(TILES_PER_PAGE + 1).collect::<Vec<_>>()
        })
    });
    let choose_table = move |event| {
        table.set(Table::ALL[event_target::<HtmlSelectElement>(&event).selected_index() as usize]);
        page.set(0);
    };
    let search_for = move |event| {
        let text = event_target_value(&event);
        // An address brings its own table.
        if let Some((own_table, _)) = Table::of_address(&text) {
            table.set(own_table);
        }
        search.set(text);
        page.set(0);
    };
    let option =
        |own: Table| view! { <option prop:selected=move || table.get() == own>{t(own.title())}</option> };
    let previous = button_when(move || page.get() > 0, "Previous", move || *page.write() -= 1);
    let next = button_when(move || tiles.read().len() > TILES_PER_PAGE, "Next", move || *page.write() += 1);
    let on_page = move || tiles.get().into_iter().take(TILES_PER_PAGE);
    view! {
        <div class="tool" tabindex="0">
            <div class="group">
                <select aria-label=t("Table") on:change=choose_table>
                    {Table::ALL.map(option)}
                </select>
                <input
                    type="search"
                    aria-label=t("A name, an address or a number")
                    placeholder=t("A name, an address or a number")
                    on:input=search_for
                />
                {previous}
                {next}
            </div>
            <div class="tiles">
                <For each=on_page key=Tile::clone children=tile />
            </div>
        </div>
    }
}
