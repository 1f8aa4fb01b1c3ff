//! A classic controller's display and modem.

use leptos::prelude::*;
use morsetto_vm::Line;

use crate::platform::language::{t, tf};
use crate::state::State;

const LINES: [(Line, &str); 3] =
    [(Line::Silent, "Nobody answers"), (Line::Busy, "Busy"), (Line::Answering, "A station answers")];

#[component]
pub fn Alarms() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    view! {
        <Show when=move || simulation.with_board(|board| board.has_display)>
            <SerialDisplay />
        </Show>
        <Show when=move || simulation.with_board(|board| board.has_modem)>
            <Modem />
        </Show>
    }
}

#[component]
fn SerialDisplay() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let number = Memo::new(move |_| simulation.status().message.unwrap_or(0));
    let text = move || match number.get() {
        0 => t("no alarm").to_owned(),
        number => tf("message {}", &[&format!("{number:03}")]),
    };
    view! {
        <section class="card" aria-label=t("Serial display")>
            <div class="card-head">
                <h2>{t("Serial display")}</h2>
            </div>
            <p class="display">{text}</p>
        </section>
    }
}

#[component]
fn Modem() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let option = move |(line, title): (Line, &'static str)| {
        view! {
            <option value=title prop:selected=move || simulation.telephone_line() == line>
                {t(title)}
            </option>
        }
    };
    let choose = move |event| {
        if let Some((line, _)) = LINES.into_iter().find(|&(_, title)| title == event_target_value(&event)) {
            simulation.set_telephone_line(line);
        }
    };
    view! {
        <section class="card" aria-label=t("Modem")>
            <div class="card-head">
                <h2>{t("Modem")}</h2>
                <span class="purpose">{t("calls are in the Log")}</span>
            </div>
            <label class="field">
                <span>{t("When it calls")}</span>
                <select on:change=choose>{LINES.map(option)}</select>
            </label>
        </section>
    }
}
