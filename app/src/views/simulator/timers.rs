//! The timers that are running.

use leptos::html::Section;
use leptos::prelude::*;
use morsetto_model::Bit;
use morsetto_vm::TimerStatus;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::plant::Plant;
use crate::state::simulation::timer_outlook;
use crate::views::plant::track_nearness;

const MOST_SHOWN: usize = 24;

#[component]
pub fn Timers() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    // A loader keeps the timers in its own words.
    let has_timers = move || simulation.with_board(|board| board.has_timers) && !simulation.is_as_uploaded();
    view! {
        <Show when=has_timers>
            <TimersCard />
        </Show>
    }
}

#[component]
fn TimersCard() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let card = NodeRef::<Section>::new();
    let is_near_view = RwSignal::new(false);
    Effect::new(move || {
        if let Some(card) = card.get() {
            track_nearness(&card, move |is_near| is_near_view.set(is_near));
        }
    });
    let each_tenth_of_a_second = Memo::new(move |_| {
        let status = simulation.status();
        (status.actions, status.state, status.elapsed_ms / 100)
    });
    let timers = Memo::new(move |earlier: Option<&Vec<TimerStatus>>| match earlier {
        // A full list is costly, and waits until it can be seen.
        Some(earlier) if earlier.len() > MOST_SHOWN && !is_near_view.get() => earlier.clone(),
        _ => each_tenth_of_a_second
            .with(|_| simulation.inspect(|player| player.vm().timers().collect()).unwrap_or_default()),
    });
    let count = Memo::new(move |_| timers.read().len());
    let summary = move || match count.get() {
        0 => t("none counting").to_owned(),
        count @ ..=MOST_SHOWN => tf("{} counting", &[&count]),
        count => tf("the first {} of {} counting", &[&MOST_SHOWN, &count]),
    };
    let outputs: Memo<Vec<Bit>> =
        Memo::new(move |_| timers.read().iter().take(MOST_SHOWN).map(|timer| timer.output).collect());
    view! {
        <section class="card timers" node_ref=card aria-label=t("Timers")>
            <div class="card-head">
                <h2>{t("Timers")}</h2>
                <span class="purpose">{summary}</span>
            </div>
            <ul>
                <For
                    each=move || outputs.get()
                    key=|output| *output
                    children=move |output| row(timers, output)
                />
            </ul>
        </section>
    }
}

fn row(timers: Memo<Vec<TimerStatus>>, output: Bit) -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let status = Memo::new(move |_| timers.read().iter().find(|timer| timer.output == output).copied());
    let tile =
        move || simulation.with_board(|board| board.plain_tile(simulation.target(), output.into(), false));
    let fraction_left = move || status.get().map(|timer| timer.left_ms as f64 / timer.total_ms.max(1) as f64);
    view! {
        <li data-timer=move || status.get().map(|timer| timer.number)>
            <span class="name">{move || tile().short_name().to_owned()}</span>
            <span class="reading">{move || status.get().map(timer_outlook)}</span>
            <progress aria-hidden="true" max="1" value=fraction_left></progress>
        </li>
    }
}
