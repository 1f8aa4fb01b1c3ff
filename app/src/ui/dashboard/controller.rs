//! The controller's own parts: its clock, and the classic display and modem.

use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use morsetto_vm::{DateTime, Line};

use super::{date_and_time, time_of_day};
use crate::ui::browser::wall_clock;
use crate::ui::language::{t, tf};
use crate::ui::parts::DialogHead;
use crate::ui::simulation::Simulation;

/// Reads the value of a `datetime-local` field.
fn read_time(text: &str) -> Option<DateTime> {
    let mut parts = text.split(['-', 'T', ':']);
    let year = parts.next()?.parse().ok()?;
    let mut next = || parts.next().and_then(|part| part.parse().ok());
    DateTime::new(year, next()?, next()?, next()?, next()?, next().unwrap_or(0), 0).ok()
}

/// `time` is None for a clock that holds no real time.
#[component]
pub fn Clock(
    time: Signal<Option<DateTime>>,
    can_set: Signal<bool>,
    on_set: Callback<DateTime>,
) -> impl IntoView {
    let (dialog, field) = (NodeRef::<Dialog>::new(), NodeRef::<Input>::new());
    let shown = Memo::new(move |_| time.get().map_or(t("no valid time").to_owned(), date_and_time));
    let open = move |_| {
        let Some((dialog, field)) = dialog.get().zip(field.get()) else { return };
        let time = time.get().unwrap_or_else(wall_clock);
        field.set_value(&format!(
            "{}-{:02}-{:02}T{}",
            time.year(),
            time.month(),
            time.day(),
            time_of_day(time)
        ));
        let _ = dialog.show_modal();
    };
    let set = move |_| {
        field.get().and_then(|field| read_time(&field.value())).into_iter().for_each(|time| on_set.run(time))
    };
    let set_to_now = move |_| {
        on_set.run(wall_clock());
        dialog.get().iter().for_each(|dialog| dialog.close());
    };
    view! {
        <button class="clock" aria-haspopup="dialog" on:click=open>
            <span class="visually-hidden">{t("Set the clock")} ": "</span>
            {shown}
        </button>
        <dialog node_ref=dialog class="small" aria-label=t("Controller clock") closedby="any">
            <DialogHead title="Controller clock" dialog />
            <form method="dialog" on:submit=set>
                <label class="field">
                    {t("Date and time")}
                    <input type="datetime-local" step="1" min="2000-01-01T00:00" max="2099-12-31T23:59:59" required node_ref=field />
                </label>
                <p class="aside">
                    {move || t(if can_set.get() { "The program goes by the new time at once, and may switch outputs." } else { "Setting it needs “Allow writing”." })}
                </p>
                <div class="group">
                    <button class="primary" disabled=move || !can_set.get()>{t("Set")}</button>
                    <button type="button" disabled=move || !can_set.get() on:click=set_to_now>{t("Use this device's time")}</button>
                </div>
            </form>
        </dialog>
    }
}

#[component]
pub fn Alarms() -> impl IntoView {
    const LINES: [(Line, &str); 3] =
        [(Line::Silent, "Nobody answers"), (Line::Busy, "Busy"), (Line::Answering, "A station answers")];
    let simulation: Simulation = expect_context();
    let parts = Memo::new(move |_| {
        simulation
            .board
            .with(|board| board.as_ref().map_or((false, false), |board| (board.has_display, board.has_modem)))
    });
    let message = Memo::new(move |_| simulation.status.with(|status| status.message.unwrap_or(0)));
    let option = move |(line, title): (Line, &'static str)| view! { <option value=title prop:selected=move || simulation.line.get() == line>{t(title)}</option> };
    let choose = move |title: String| {
        LINES.into_iter().filter(|&(_, each)| each == title).for_each(|(line, _)| simulation.set_line(line))
    };
    view! {
        <Show when=move || parts.get().0>
            <section class="card" aria-label=t("Serial display")>
                <div class="card-head"><h2>{t("Serial display")}</h2></div>
                <p class="display">{move || if message.get() == 0 { t("no alarm").to_owned() } else { tf("message {}", &[&format!("{:03}", message.get())]) }}</p>
            </section>
        </Show>
        <Show when=move || parts.get().1>
            <section class="card" aria-label=t("Modem")>
                <div class="card-head"><h2>{t("Modem")}</h2><span class="purpose">{t("calls are in the Log")}</span></div>
                <label class="field">
                    {t("When it calls")}
                    <select on:change:target=move |event| choose(event.target().value())>{LINES.map(option)}</select>
                </label>
            </section>
        </Show>
    }
}
