//! The controller's own parts: its clock, and the classic display and modem.

use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use morsetto_vm::{DateTime, Line};

use super::{date_and_time, time_of_day};
use crate::ui::icons::Icon;
use crate::ui::simulation::Simulation;

/// Reads the value of a `datetime-local` field.
fn read_time(text: &str) -> Option<DateTime> {
    let mut parts = text.split(['-', 'T', ':']);
    let year = parts.next()?.parse().ok()?;
    let mut next = || parts.next().and_then(|part| part.parse().ok());
    DateTime::new(year, next()?, next()?, next()?, next()?, next().unwrap_or(0), 0).ok()
}

#[component]
pub fn Clock() -> impl IntoView {
    let simulation: Simulation = expect_context();
    let (dialog, field) = (NodeRef::<Dialog>::new(), NodeRef::<Input>::new());
    let shown = Memo::new(move |_| simulation.status.with(|status| date_and_time(status.clock)));
    let open = move |_| {
        let Some((dialog, field)) = dialog.get().zip(field.get()) else { return };
        let time = simulation.status.get().clock;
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
        if let Some(time) = field.get().and_then(|field| read_time(&field.value())) {
            simulation.act(|simulator| simulator.set_clock(time));
        }
    };
    view! {
        <Show when=move || simulation.image.with(Option::is_some)>
            <button class="clock" aria-haspopup="dialog" on:click=open>
                <span class="visually-hidden">"Set the clock: "</span>
                {shown}
            </button>
        </Show>
        <dialog node_ref=dialog class="small" aria-labelledby="clock-title" closedby="any">
            <div class="dialog-head">
                <h2 id="clock-title">"Controller clock"</h2>
                <button aria-label="Close" on:click=move |_| dialog.get().iter().for_each(|dialog| dialog.close())>{Icon::Close.view()}</button>
            </div>
            <form method="dialog" on:submit=set>
                <label class="field">
                    "Date and time"
                    <input type="datetime-local" step="1" min="2000-01-01T00:00" max="2099-12-31T23:59:59" required node_ref=field />
                </label>
                <p class="aside">"Clocks, dates and the sun follow at once. Timers are not affected."</p>
                <button class="primary">"Set"</button>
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
    let option = move |(line, title): (Line, &'static str)| view! { <option prop:selected=move || simulation.line.get() == line>{title}</option> };
    let choose = move |title: String| {
        LINES.into_iter().filter(|&(_, each)| each == title).for_each(|(line, _)| simulation.set_line(line))
    };
    view! {
        <Show when=move || parts.get().0>
            <section class="card" aria-label="Serial display">
                <div class="card-head"><h2>"Serial display"</h2></div>
                <p class="display">{move || if message.get() == 0 { "no alarm".to_owned() } else { format!("message {:03}", message.get()) }}</p>
            </section>
        </Show>
        <Show when=move || parts.get().1>
            <section class="card" aria-label="Modem">
                <div class="card-head"><h2>"Modem"</h2><span class="purpose">"calls are in the Log"</span></div>
                <label class="field">
                    "When it calls"
                    <select on:change:target=move |event| choose(event.target().value())>{LINES.map(option)}</select>
                </label>
            </section>
        </Show>
    }
}
