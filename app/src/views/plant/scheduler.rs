//! The weekly scheduler's tables, which the project keeps.

use std::ops::RangeInclusive;

use leptos::prelude::*;
use morsetto_model::memory::scheduler::ZONES;
use web_sys::HtmlSelectElement;

use super::ShownPlant;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::dates::WEEKDAYS;
use crate::state::schedule::{DayPlan, Edge, SLOTS};
use crate::state::workspace::Workspace;
use crate::views::parts::{aside, button, checkbox, tab_buttons};

/// The zone and the day that are on screen. Monday is day 1.
#[derive(Clone, Copy)]
struct ShownDay {
    workspace: Workspace,
    zone: RwSignal<u16>,
    day: RwSignal<u16>,
}

impl ShownDay {
    fn plan(self) -> DayPlan {
        DayPlan(self.workspace.with_dashboard(|dashboard| dashboard.day(self.zone.get(), self.day.get())))
    }

    fn store_in(self, days: RangeInclusive<u16>, DayPlan(words): DayPlan) {
        self.workspace.arrange(|dashboard| {
            dashboard.scheduler.entry(self.zone.get()).or_default().extend(days.map(|day| (day, words)));
        });
    }

    fn store(self, plan: DayPlan) {
        self.store_in(self.day.get()..=self.day.get(), plan);
    }

    /// Also turns to that day.
    fn copy_to_next_day(self) {
        let next = self.day.get() % 7 + 1;
        self.store_in(next..=next, self.plan());
        self.day.set(next);
    }
}

#[component]
pub fn Scheduler() -> impl IntoView {
    let ShownPlant { target, .. } = expect_context();
    let has_scheduler = move || target.get().memory().has_scheduler;
    let none = || aside(t("Only the MCP 4 and the DFCP 4 have a scheduler."));
    view! {
        <div class="tool" tabindex="0">
            <Show when=has_scheduler fallback=none>
                <Days />
            </Show>
        </div>
    }
}

#[component]
fn Days() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let ShownPlant { is_live, .. } = expect_context();
    let shown = ShownDay { workspace, zone: RwSignal::new(1), day: RwSignal::new(1) };
    let advice = t(if is_live {
        "These are the project's times. Compare them with the controller's, and send them, under Settings."
    } else {
        "A zone drives the virtual point that its SCHEDULER line names."
    });
    let choose_zone =
        move |event| shown.zone.set(event_target::<HtmlSelectElement>(&event).selected_index() as u16 + 1);
    let zones =
        (1..=ZONES).map(|number| view! { <option>{tf("Zone {}", &[&number])}</option> }).collect_view();
    let days = tab_buttons((1..).zip(WEEKDAYS), move || shown.day.get(), move |day| shown.day.set(day));
    let copy_buttons = [
        button("Copy to the next day", move || shown.copy_to_next_day()),
        button("Copy to Monday–Friday", move || shown.store_in(1..=5, shown.plan())),
        button("Copy to every day", move || shown.store_in(1..=7, shown.plan())),
    ];
    view! {
        {aside(advice)}
        <div class="group">
            <select aria-label=t("Zone") on:change=choose_zone>
                {zones}
            </select>
            {days}
        </div>
        {(0..SLOTS).map(|slot| slot_row(shown, slot)).collect_view()}
        <div class="group">{copy_buttons}</div>
    }
}

fn slot_row(shown: ShownDay, slot: usize) -> impl IntoView {
    let number = slot + 1;
    let time_field = |edge, label: String| {
        let enter = move |event| {
            if let Some(plan) = shown.plan().with_time(slot, edge, &event_target_value(&event)) {
                shown.store(plan);
            }
        };
        let time = Memo::new(move |_| shown.plan().time(slot, edge));
        view! { <input type="time" aria-label=label prop:value=move || time.get() on:change=enter /> }
    };
    let on = time_field(Edge::On, tf("Slot {} on", &[&number]));
    let off = time_field(Edge::Off, tf("Slot {} off", &[&number]));
    let set_use = move |is_in_use| shown.store(shown.plan().with_use(slot, is_in_use));
    let warning =
        || view! { <span class="aside">{t("Never on: a slot must end later on the same day.")}</span> };
    view! {
        <div class="group">
            {checkbox(tf("Slot {}", &[&number]), move || shown.plan().is_in_use(slot), set_use)}
            <span class="times">{on} "–" {off}</span> {move || shown.plan().is_never_on(slot).then(warning)}
        </div>
    }
}
