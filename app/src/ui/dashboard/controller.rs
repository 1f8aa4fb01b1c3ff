//! The controller's own parts: its clock, and the classic display and modem.

use leptos::html::{Dialog, Input};
use leptos::prelude::*;
use morsetto_vm::{DateTime, Line};

use morsetto_vm::session::Action;

use super::{Shown, date_and_time, time_of_day};
use crate::simulator::RunState;
use crate::ui::browser::wall_clock;
use crate::ui::language::{t, tf};
use crate::ui::parts::DialogHead;
use crate::ui::plant::ShownPlant;
use crate::ui::simulation::Simulation;

/// Reads the value of a `datetime-local` field.
pub fn read_time(text: &str) -> Option<DateTime> {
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
                    <input
                        type="datetime-local"
                        step="1"
                        min="2000-01-01T00:00"
                        max="2099-12-31T23:59:59"
                        required
                        node_ref=field
                    />
                </label>
                <p class="aside">
                    {move || t(
                        if can_set.get() {
                            "The program goes by the new time at once, and may switch outputs."
                        } else {
                            "Setting it needs “Allow writing”."
                        },
                    )}
                </p>
                <div class="group">
                    <button class="primary" disabled=move || !can_set.get()>
                        {t("Set")}
                    </button>
                    <button type="button" disabled=move || !can_set.get() on:click=set_to_now>
                        {t("Use this device's time")}
                    </button>
                </div>
            </form>
        </dialog>
    }
}

/// The lamps on the controller's front. A connection tells only of the two red ones.
#[component]
pub fn Lamps() -> impl IntoView {
    let (shown, simulation): (Shown, Simulation) = (expect_context(), expect_context());
    let lamp = |name: &'static str, is_on: Signal<bool>| {
        view! {
            <span
                class="led"
                role="img"
                data-led=name
                data-on=move || is_on.get().to_string()
                aria-label=move || format!("{name}: {}", t(if is_on.get() { "on" } else { "off" }))
            >
                {name}
            </span>
        }
    };
    move || {
        let (plant, map) = (expect_context::<ShownPlant>().get(), shown.target.get().memory());
        let [bus, module] = [map.system.bus_fault, map.system.module_fault]
            .map(|point| plant.watch(map.virtual_point(point).into()));
        let polls = Signal::derive(move || simulation.state.get() != RunState::Stopped && bus.get() == 0);
        let has_news = Memo::new(move |_| {
            let now = simulation.status.with(|status| status.elapsed_ms);
            simulation
                .inspect(|simulator| simulator.session().trace(simulator.current()).latest())
                .flatten()
                .is_some_and(|change| polls.get() && (change.at..change.at + 300).contains(&now))
        });
        let bus_button = move |title, is_failed| {
            view! {
                <button
                    disabled=move || simulation.state.get() == RunState::Stopped
                    on:click=move |_| simulation.apply(Action::Bus { is_failed })
                >
                    {t(title)}
                </button>
            }
        };
        view! {
            <section class="card" aria-label=t("Lamps")>
                <div class="card-head">
                    <h2>{t(shown.target.get().title())}</h2>
                </div>
                <div class="group">
                    {(!shown.is_live).then(|| (lamp("POLL", polls), lamp("VAR", has_news.into())))}
                    {lamp("BUS.F", Signal::derive(move || bus.get() == 1))}
                    {lamp("MOD.F", Signal::derive(move || module.get() == 1))}
                </div>
                {(!shown.is_live)
                    .then(|| {
                        view! {
                            <div class="group">
                                {bus_button("Fail the bus", true)} {bus_button("Mend the bus", false)}
                            </div>
                        }
                    })}
            </section>
        }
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
    let option = move |(line, title): (Line, &'static str)| {
        view! {
            <option value=title prop:selected=move || simulation.line.get() == line>
                {t(title)}
            </option>
        }
    };
    let choose = move |title: String| {
        LINES.into_iter().filter(|&(_, each)| each == title).for_each(|(line, _)| simulation.set_line(line))
    };
    view! {
        <Show when=move || parts.get().0>
            <section class="card" aria-label=t("Serial display")>
                <div class="card-head">
                    <h2>{t("Serial display")}</h2>
                </div>
                <p class="display">
                    {move || {
                        if message.get() == 0 {
                            t("no alarm").to_owned()
                        } else {
                            tf("message {}", &[&format!("{:03}", message.get())])
                        }
                    }}
                </p>
            </section>
        </Show>
        <Show when=move || parts.get().1>
            <section class="card" aria-label=t("Modem")>
                <div class="card-head">
                    <h2>{t("Modem")}</h2>
                    <span class="purpose">{t("calls are in the Log")}</span>
                </div>
                <label class="field">
                    {t("When it calls")}
                    <select on:change:target=move |event| choose(
                        event.target().value(),
                    )>{LINES.map(option)}</select>
                </label>
            </section>
        </Show>
    }
}
