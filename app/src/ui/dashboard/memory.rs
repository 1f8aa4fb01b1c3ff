//! Every virtual point, register, counter and timer, and raw RAM, a page at a time.

use leptos::prelude::*;
use morsetto_model::memory::{Bank, MemoryMap};
use morsetto_model::{Place, RAM_BYTES};

use super::Shown;
use super::cards::tile;
use crate::board::Tile;
use crate::ui::language::t;
use crate::ui::simulation::Simulation;

const PAGE: usize = 48;
const TABLES: [&str; 5] = ["Virtual points", "Registers", "Counters", "Timers", "RAM"];

/// What the addresses in the first tables begin with.
const LETTERS: [&str; 3] = ["v", "r", "c"];

/// Each place with its number in the table.
fn places(table: usize, map: &'static MemoryMap) -> Vec<(u32, Place)> {
    let cells = |bank: Option<&Bank>| {
        bank.into_iter()
            .flat_map(|bank| bank.numbers.clone().map(|number| (number, bank.cell(number, 1))))
            .collect()
    };
    match table {
        0 => (1..=map.virtual_points).map(|number| (number, map.virtual_point(number).into())).collect(),
        1 => cells(map.registers.as_ref()),
        2 => cells(Some(&map.counters)),
        3 => cells(Some(&map.timers)),
        _ if map.has_words => (0..RAM_BYTES / 2).map(|word| (word, Place::Word(2 * word))).collect(),
        _ => (0..RAM_BYTES).map(|byte| (byte, Place::Byte(byte))).collect(),
    }
}

#[component]
pub fn Memory() -> impl IntoView {
    let (shown, simulation): (Shown, Simulation) = (expect_context(), expect_context());
    let (table, typed, page) = (RwSignal::new(0), RwSignal::new(String::new()), RwSignal::new(0));
    let tiles = Memo::new(move |_| {
        let (target, table, typed) = (shown.target.get(), table.get(), typed.get().trim().to_lowercase());
        let image = simulation.image.get().filter(|image| image.target == target);
        let board = simulation.board.get().filter(|_| image.is_some()).unwrap_or_default();
        let timer_output = |number: u32| {
            image.as_ref()?.equations.iter().find_map(|equation| match &equation.rule {
                morsetto_model::program::Rule::Timer(timer) if u32::from(timer.number) == number => {
                    Some(Place::from(timer.output))
                }
                _ => None,
            })
        };
        let make = |(number, place): (u32, Place)| match board.plain_tile(target, place, shown.is_live) {
            plain if table == 3 => {
                let output = timer_output(number).map(|output| board.plain_tile(target, output, false));
                let label = output
                    .map(|output| if output.label.is_empty() { output.address } else { output.label })
                    .unwrap_or_default();
                Tile { address: format!("TIMER{number}"), label, ..plain }
            }
            plain if table == 4 => Tile {
                address: format!("{number} (0x{:04X})", place.first_byte()),
                label: plain.address.clone(),
                ..plain
            },
            plain => plain,
        };
        // A number says where to begin, and anything else is looked for in the names.
        let digits = LETTERS.get(table).and_then(|letter| typed.strip_prefix(letter)).unwrap_or(&typed);
        let first = typed
            .strip_prefix("0x")
            .and_then(|hex| u32::from_str_radix(hex, 16).ok())
            .map(|byte| if target.memory().has_words && table == 4 { byte / 2 } else { byte })
            .or(digits.parse().ok());
        let from_first = places(table, target.memory())
            .into_iter()
            .filter(|&(number, _)| first.is_none_or(|first| number >= first))
            .map(make);
        from_first
            .filter(|tile| first.is_some() || tile.label.to_lowercase().contains(&typed))
            .skip(page.get() * PAGE)
            .take(PAGE + 1)
            .collect::<Vec<_>>()
    });
    let search = move |text: String| {
        // An address brings its own table.
        let address = text.trim().split_at_checked(1).filter(|(_, number)| number.parse::<u32>().is_ok());
        if let Some(own) =
            address.and_then(|(letter, _)| LETTERS.iter().position(|each| each.eq_ignore_ascii_case(letter)))
        {
            table.set(own);
        }
        typed.set(text);
        page.set(0);
    };
    view! {
        <div class="tool" tabindex="0">
            <div class="group">
                <select
                    aria-label=t("Table")
                    on:change:target=move |event| {
                        table.set(event.target().selected_index() as usize);
                        page.set(0)
                    }
                >
                    {(0..)
                        .zip(TABLES)
                        .map(|(own, title)| {
                            view! { <option prop:selected=move || table.get() == own>{t(title)}</option> }
                        })
                        .collect_view()}
                </select>
                <input
                    type="search"
                    aria-label=t("A name or a number")
                    placeholder=t("A name or a number")
                    on:input:target=move |event| search(event.target().value())
                />
                <button disabled=move || page.get() == 0 on:click=move |_| page.update(|page| *page -= 1)>
                    {t("Previous")}
                </button>
                <button
                    disabled=move || tiles.with(Vec::len) <= PAGE
                    on:click=move |_| page.update(|page| *page += 1)
                >
                    {t("Next")}
                </button>
            </div>
            <div class="tiles">
                <For each=move || tiles.get().into_iter().take(PAGE) key=Tile::clone children=tile />
            </div>
        </div>
    }
}
