//! The weekly scheduler's tables, which the project keeps.

use leptos::prelude::*;
use morsetto_model::memory::scheduler::{SLOTS, ZONES};
use morsetto_project::dashboard::Day;

use super::{Shown, WEEKDAYS};
use crate::ui::language::{t, tf};
use crate::ui::workspace::Workspace;

/// The word that has a bit for each slot that is in use.
const ENABLED: usize = 2 * SLOTS as usize;

#[component]
pub fn Scheduler() -> impl IntoView {
    let (workspace, shown): (Workspace, Shown) = (expect_context(), expect_context());
    let (zone, day) = (RwSignal::new(1), RwSignal::new(1));
    let words =
        Memo::new(move |_| workspace.dashboard.with(|dashboard| dashboard.day(zone.get(), day.get())));
    let store = move |days: std::ops::RangeInclusive<u16>, words: Day| {
        workspace.arrange(|dashboard| {
            dashboard.scheduler.entry(zone.get_untracked()).or_default().extend(days.map(|day| (day, words)))
        });
    };
    let change = move |edit: &dyn Fn(&mut Day)| {
        let mut edited = words.get_untracked();
        edit(&mut edited);
        store(day.get_untracked()..=day.get_untracked(), edited);
    };
    let time = move |slot: usize, side: usize, title: &'static str| {
        let enter = move |text: String| {
            if let Some((Ok(hour), Ok(minute))) =
                text.split_once(':').map(|(hour, minute)| (hour.parse::<u16>(), minute.parse::<u16>()))
            {
                change(&|words| {
                    (words[2 * slot + side], words[ENABLED]) =
                        (hour << 8 | minute, words[ENABLED] | 1 << slot)
                });
            }
        };
        let text = move || {
            words.with(|words| {
                format!("{:02}:{:02}", words[2 * slot + side] >> 8, words[2 * slot + side] & 0xFF)
            })
        };
        view! {
            <input
                type="time"
                aria-label=tf(title, &[&(slot + 1)])
                prop:value=text
                on:change:target=move |event| enter(event.target().value())
            />
        }
    };
    let slot = move |slot: usize| {
        let is_on = move || words.get()[ENABLED] >> slot & 1 == 1;
        let is_void = move || is_on() && words.with(|words| words[2 * slot] >= words[2 * slot + 1]);
        view! {
            <div class="group">
                <label class="tick">
                    <input
                        type="checkbox"
                        prop:checked=is_on
                        on:change=move |_| change(&|words| words[ENABLED] ^= 1 << slot)
                    />
                    {tf("Slot {}", &[&(slot + 1)])}
                </label>
                <span class="times">{time(slot, 0, "Slot {} on")} "–" {time(slot, 1, "Slot {} off")}</span>
                {move || {
                    is_void()
                        .then(|| {
                            view! {
                                <span class="aside">
                                    {t("Never on: a slot must end later on the same day.")}
                                </span>
                            }
                        })
                }}
            </div>
        }
    };
    let day_button = move |(own, name): (u16, &'static str)| {
        view! {
            <button aria-pressed=move || (day.get() == own).to_string() on:click=move |_| day.set(own)>
                {t(name)}
            </button>
        }
    };
    let copy_on = move |_| {
        let next = day.get() % 7 + 1;
        store(next..=next, words.get());
        day.set(next);
    };
    view! {
        <div class="tool" tabindex="0">
            <Show
                when=move || shown.target.get().memory().has_scheduler
                fallback=|| {
                    view! { <p class="aside">{t("Only the MCP 4 and the DFCP 4 have a scheduler.")}</p> }
                }
            >
                <p class="aside">
                    {t(
                        if shown.is_live {
                            "These are the project's times. Compare them with the controller's, and send them, under Settings."
                        } else {
                            "A zone drives the virtual point that its SCHEDULER line names."
                        },
                    )}
                </p>
                <div class="group">
                    <select
                        aria-label=t("Zone")
                        on:change:target=move |event| zone.set(event.target().selected_index() as u16 + 1)
                    >
                        {(1..=ZONES)
                            .map(|number| view! { <option>{tf("Zone {}", &[&number])}</option> })
                            .collect_view()}
                    </select>
                    <div class="tabs">{(1..).zip(WEEKDAYS).map(day_button).collect_view()}</div>
                </div>
                {(0..usize::from(SLOTS)).map(slot).collect_view()}
                <div class="group">
                    <button on:click=copy_on>{t("Copy to the next day")}</button>
                    <button on:click=move |_| store(
                        1..=5,
                        words.get(),
                    )>{t("Copy to Monday–Friday")}</button>
                    <button on:click=move |_| store(1..=7, words.get())>{t("Copy to every day")}</button>
                </div>
            </Show>
        </div>
    }
}
