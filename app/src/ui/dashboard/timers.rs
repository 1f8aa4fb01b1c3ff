//! The timers that are running.

use leptos::html::Section;
use leptos::prelude::*;
use morsetto_model::Bit;
use morsetto_vm::TimerStatus;

use crate::ui::browser::watch_nearness;
use crate::ui::language::{t, tf};
use crate::ui::simulation::Simulation;

const MOST_SHOWN: usize = 24;

fn time_left(milliseconds: u64) -> String {
    match milliseconds.div_ceil(100) {
        tenths @ ..600 => format!("{}.{} s", tenths / 10, tenths % 10),
        tenths => format!("{}:{:02} min", tenths / 600, tenths % 600 / 10),
    }
}

pub fn outlook(timer: TimerStatus) -> String {
    let text = tf(if timer.turns_on { "on in {}" } else { "off in {}" }, &[&time_left(timer.left_ms)]);
    if timer.is_halted { tf("{}, halted", &[&text]) } else { text }
}

#[component]
pub fn Timers() -> impl IntoView {
    let simulation: Simulation = expect_context();
    let has_timers = Memo::new(move |_| {
        simulation.board.with(|board| board.as_ref().is_some_and(|board| board.has_timers))
    });
    let (holder, is_near) = (NodeRef::<Section>::new(), RwSignal::new(false));
    Effect::new(move || {
        if let Some(element) = holder.get() {
            watch_nearness(&element, ".cards", move |is| is_near.set(is));
        }
    });
    let tenths = Memo::new(move |_| {
        simulation.status.with(|status| (status.turn, status.state, status.elapsed_ms / 100))
    });
    let timers = Memo::new(move |earlier: Option<&Vec<TimerStatus>>| match earlier {
        // A full list is costly, and waits until it can be seen.
        Some(earlier) if earlier.len() > MOST_SHOWN && !is_near.get() => earlier.clone(),
        _ => tenths
            .with(|_| simulation.inspect(|simulator| simulator.vm().timers().collect()))
            .unwrap_or_default(),
    });
    let count = Memo::new(move |_| timers.with(Vec::len));
    let outputs = Memo::new(move |_| {
        timers.with(|timers| timers.iter().take(MOST_SHOWN).map(|timer| timer.output).collect::<Vec<_>>())
    });
    let row = move |output: Bit| {
        let status = Memo::new(move |_| {
            timers.with(|timers| timers.iter().find(|timer| timer.output == output).copied())
        });
        let name = move || {
            let label = simulation
                .board
                .with(|board| board.as_ref().and_then(|board| board.label(output.into()).map(str::to_owned)));
            label.or_else(|| {
                simulation
                    .image
                    .with(|image| Some(image.as_ref()?.target.memory().address_of(output.into()).to_string()))
            })
        };
        view! {
            <li data-timer=move || status.get().map(|timer| timer.number)>
                <span class="name">{name}</span>
                <span class="reading">{move || status.get().map(outlook)}</span>
                <progress
                    aria-hidden="true"
                    max="1"
                    value=move || {
                        status.get().map(|timer| timer.left_ms as f64 / timer.total_ms.max(1) as f64)
                    }
                ></progress>
            </li>
        }
    };
    view! {
        <Show when=move || has_timers.get()>
            <section class="card timers" node_ref=holder aria-label=t("Timers")>
                <div class="card-head">
                    <h2>{t("Timers")}</h2>
                    <span class="purpose">
                        {move || match count.get() {
                            0 => t("none counting").to_owned(),
                            count @ ..=MOST_SHOWN => tf("{} counting", &[&count]),
                            count => tf("the first {} of {} counting", &[&MOST_SHOWN, &count]),
                        }}
                    </span>
                </div>
                <ul>
                    <For each=move || outputs.get() key=|output| *output children=row />
                </ul>
            </section>
        </Show>
    }
}
