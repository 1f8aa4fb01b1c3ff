//! The weekly scheduler's tables, which the project keeps: a week that is painted by finger.

use std::ops::Range;

use leptos::ev::PointerEvent;
use leptos::html::Div;
use leptos::prelude::*;
use morsetto_model::memory::scheduler::ZONES;
use web_sys::HtmlSelectElement;

use super::ShownPlant;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::dates::WEEKDAYS;
use crate::state::schedule::{DAY_MINUTES, SLOTS, TooManySlots, Week, read_time, time_text};
use crate::state::workspace::Workspace;
use crate::views::parts::{aside, button, trouble};

const PAINTED_MINUTES: u16 = 30;
const DAY_GROUPS: [(&str, Range<usize>); 3] =
    [("Every day", 0..7), ("Monday–Friday", 0..5), ("Saturday and Sunday", 5..7)];

/// A day from 0, and the first minute of a half hour.
type Cell = (usize, u16);

/// What a finger has gone over since it landed.
#[derive(Clone, Copy)]
struct Stroke {
    first: Cell,
    last: Cell,
    is_on: bool,
}

impl Stroke {
    fn on(self, week: &Week) -> Result<Week, TooManySlots> {
        let ((first_day, first_minute), (last_day, last_minute)) = (self.first, self.last);
        let days = first_day.min(last_day)..first_day.max(last_day) + 1;
        week.painted(
            days,
            first_minute.min(last_minute),
            first_minute.max(last_minute) + PAINTED_MINUTES,
            self.is_on,
        )
    }
}

#[derive(Clone, Copy)]
struct ShownZone {
    workspace: Workspace,
    zone: RwSignal<u16>,
    refusal: RwSignal<Option<String>>,
}

impl ShownZone {
    fn week(self) -> Week {
        self.workspace.with_dashboard(|dashboard| {
            Week([1, 2, 3, 4, 5, 6, 7].map(|day| dashboard.day(self.zone.get(), day)))
        })
    }

    fn store(self, painted: Result<Week, TooManySlots>) {
        let refusal = painted.as_ref().err().map(|TooManySlots(day)| {
            tf("A day holds {} stretches at most, and {} is full.", &[&SLOTS, &t(WEEKDAYS[*day])])
        });
        self.refusal.set(refusal);
        if let Ok(Week(days)) = painted {
            self.workspace.arrange(|dashboard| {
                dashboard.scheduler.entry(self.zone.get()).or_default().extend((1..).zip(days))
            });
        }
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
                <Zones />
            </Show>
        </div>
    }
}

#[component]
fn Zones() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let ShownPlant { is_live, .. } = expect_context();
    let shown = ShownZone { workspace, zone: RwSignal::new(1), refusal: RwSignal::default() };
    let advice = t(if is_live {
        "These are the project's times. Compare them with the controller's, and send them, under Settings."
    } else {
        "A zone drives the virtual point that its SCHEDULER line names."
    });
    let choose_zone =
        move |event| shown.zone.set(event_target::<HtmlSelectElement>(&event).selected_index() as u16 + 1);
    let zones =
        (1..=ZONES).map(|number| view! { <option>{tf("Zone {}", &[&number])}</option> }).collect_view();
    view! {
        <div class="group">
            <select aria-label=t("Zone") on:change=choose_zone>
                {zones}
            </select>
            {aside(t("Drag over the week to switch times on. Begin on a time that is on to switch off."))}
        </div>
        {week_view(shown)}
        <div role="alert">{move || shown.refusal.get().map(|why| trouble(&why))}</div>
        {exact_times(shown)}
        {aside(advice)}
    }
}

fn day_row(day: usize, week: Memo<Week>) -> impl IntoView {
    let stretches = Memo::new(move |_| week.read().stretches(day));
    let per_cent = |minutes: u16| format!("{}%", 100.0 * f64::from(minutes) / f64::from(DAY_MINUTES));
    let bar = move |stretch: Range<u16>| view! { <i style:left=per_cent(stretch.start) style:width=per_cent(stretch.end - stretch.start)></i> };
    let times = move || {
        let texts = stretches
            .get()
            .into_iter()
            .map(|stretch| format!("{}–{}", time_text(stretch.start), time_text(stretch.end)));
        texts.collect::<Vec<_>>().join(", ")
    };
    view! {
        <div class="day" role="listitem">
            <b>{t(WEEKDAYS[day])}</b>
            <span class="times">{times}</span>
            {move || stretches.get().into_iter().map(bar).collect_view()}
        </div>
    }
}

fn week_view(shown: ShownZone) -> impl IntoView {
    let grid = NodeRef::<Div>::new();
    let stroke = RwSignal::new(None::<Stroke>);
    let week = Memo::new(move |_| {
        let week = shown.week();
        stroke.get().and_then(|stroke| stroke.on(&week).ok()).unwrap_or(week)
    });
    let cell_at = move |event: &PointerEvent| -> Option<Cell> {
        let bounds = grid.get()?.get_bounding_client_rect();
        let across = ((f64::from(event.client_x()) - bounds.left()) / bounds.width()).clamp(0.0, 0.999);
        let down = ((f64::from(event.client_y()) - bounds.top()) / bounds.height()).clamp(0.0, 0.999);
        Some((
            (down * 7.0) as usize,
            (across * f64::from(DAY_MINUTES / PAINTED_MINUTES)) as u16 * PAINTED_MINUTES,
        ))
    };
    let land = move |event: PointerEvent| {
        let (Some(grid), Some((day, minute))) = (grid.get(), cell_at(&event)) else { return };
        _ = grid.set_pointer_capture(event.pointer_id());
        let is_on = !shown.week().is_on(day, minute + PAINTED_MINUTES / 2);
        stroke.set(Some(Stroke { first: (day, minute), last: (day, minute), is_on }));
    };
    let drag = move |event: PointerEvent| {
        if let (Some(begun), Some(last)) = (stroke.get(), cell_at(&event)) {
            stroke.set(Some(Stroke { last, ..begun }));
        }
    };
    let lift = move |_| {
        if let Some(finished) = stroke.get() {
            shown.store(finished.on(&shown.week()));
            stroke.set(None);
        }
    };
    view! {
        <div>
            <div class="hours" aria-hidden="true">
                {(0..8).map(|index| view! { <span>{3 * index}</span> }).collect_view()}
            </div>
            <div
                class="week"
                role="list"
                aria-label=t("Week")
                node_ref=grid
                on:pointerdown=land
                on:pointermove=drag
                on:pointerup=lift
                on:pointercancel=move |_| stroke.set(None)
            >
                {(0..7).map(|day| day_row(day, week)).collect_view()}
            </div>
        </div>
    }
}

/// For the keyboard, and for times between the half hours.
fn exact_times(shown: ShownZone) -> impl IntoView {
    let choices = move || DAY_GROUPS.into_iter().chain((0..7).map(|day| (WEEKDAYS[day], day..day + 1)));
    let days = RwSignal::new(0..7);
    let choose_days = move |event| {
        let index = event_target::<HtmlSelectElement>(&event).selected_index() as usize;
        days.set(choices().nth(index).map_or(0..7, |(_, days)| days));
    };
    let [from, to] = ["22:00", "06:00"].map(|text| RwSignal::new(text.to_owned()));
    let time_field = |title: &'static str, text: RwSignal<String>| {
        view! {
            <label class="field">
                <span>{t(title)}</span>
                <input
                    type="time"
                    value=text.get_untracked()
                    on:input=move |event| text.set(event_target_value(&event))
                />
            </label>
        }
    };
    let paint = move |is_on| match (read_time(&from.get()), read_time(&to.get())) {
        (Some(from), Some(to)) => shown.store(shown.week().painted(days.get(), from, to, is_on)),
        _ => shown.refusal.set(Some(t("Give both times.").to_owned())),
    };
    view! {
        <div class="group exact-times">
            <label class="field">
                <span>{t("Days")}</span>
                <select on:change=choose_days>
                    {choices().map(|(title, _)| view! { <option>{t(title)}</option> }).collect_view()}
                </select>
            </label>
            {time_field("From", from)}
            {time_field("Until", to)}
            <div class="switches">
                {button("Switch on", move || paint(true))} {button("Switch off", move || paint(false))}
            </div>
        </div>
    }
}
