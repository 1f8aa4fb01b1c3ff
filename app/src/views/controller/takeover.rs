//! The question before a takeover: what the program would do to the plant.

use leptos::prelude::*;
use morsetto_link::host::takeover::{Change, Plan, consequences, describe_place};
use morsetto_model::{Image, Place};

use super::writing::WritingSwitch;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::connection::Proposal;
use crate::views::parts::button;
use crate::views::verdicts::verdicts;

/// Nothing for an empty list.
fn chips(title: &'static str, items: Vec<String>) -> Option<impl IntoView> {
    let chip = |item| view! { <li class="chip">{item}</li> };
    (!items.is_empty()).then(|| {
        view! {
            <h3>{t(title)}</h3>
            <ul class="outputs" tabindex="0" aria-label=t(title)>
                {items.into_iter().map(chip).collect_view()}
            </ul>
        }
    })
}

fn change_row(image: &Image, change: Change) -> impl IntoView + use<> {
    let what = match (change.place.as_bit(), change.value) {
        (Some(_), 0) => t("goes off").to_owned(),
        (Some(_), _) => t("goes ON").to_owned(),
        (None, value) => tf("becomes {}", &[&value]),
    };
    let when = match change.after_ms {
        0 => t("at once").to_owned(),
        ms => tf("after {} s", &[&(ms as f64 / 1000.0)]),
    };
    view! {
        <li class:starts=change.value != 0>
            <span class="chip">{describe_place(image, change.place)}</span>
            " "
            <strong>{what}</strong>
            " "
            {when}
        </li>
    }
}

fn changes(plan: &Plan) -> AnyView {
    if plan.changes.is_empty() {
        return view! { <p>{t("As the plant is now, no output changes.")}</p> }.into_any();
    }
    let list = view! {
        <ul class="plan" tabindex="0" aria-label=t("What changes")>
            {plan.changes.iter().map(|&change| change_row(&plan.image, change)).collect_view()}
        </ul>
    };
    list.into_any()
}

fn cautions(plan: &Plan) -> impl IntoView + use<> {
    let mut cautions = Vec::from(consequences(plan.image.target));
    if !plan.has_clock {
        cautions.push("The controller's clock is not set, so the program goes by this device's.");
    }
    if plan.clears_counter_modules {
        cautions.push("The program clears counter modules, which is not passed on to them.");
    }
    cautions.push("Keep this page open and in view. Later edits do not count. Stopping switches off what was off before, and switches nothing back on; the controller's own program may.");
    let items = cautions.into_iter().map(|text| view! { <li>{t(text)}</li> }).collect_view();
    view! { <ul class="cautions">{items}</ul> }
}

#[component]
pub fn Question(proposal: Proposal) -> impl IntoView {
    let State { connection, navigation, proofs, .. } = expect_context();
    let plan = proposal.plan().clone();
    let names = |places: &[Place]| places.iter().map(|&place| describe_place(&plan.image, place)).collect();
    let with_value = |place, value: u16| format!("{} = {value}", describe_place(&plan.image, place));
    let adopted = plan.adopted.iter().map(|&(place, held)| with_value(place, held)).collect();
    let replaced = plan.replaced.iter();
    let replaced = replaced
        .map(|each| tf("{} (the controller has {})", &[&with_value(each.place, each.value), &each.held]));
    let take_over = move |_| {
        if proofs.may_go_on() {
            connection.take_over(proposal.clone())
        }
    };
    view! {
        <h3>{t("What changes")}</h3>
        {changes(&plan)}
        {chips("Outputs that are on, and that your program does not drive", names(&plan.frozen_on))}
        {chips("Values that do not start as the controller has them", replaced.collect())}
        <details>
            <summary>{t("All that it drives, and what it starts from")}</summary>
            {chips("Outputs", names(&plan.driven))}
            {chips("Values from the controller", adopted)}
        </details>
        {verdicts()}
        {cautions(&plan)}
        <div class="group">
            <WritingSwitch />
            <button class="danger" disabled=move || !connection.can_write() on:click=take_over>
                {t("Take the plant over")}
            </button>
            {button("Cancel", move || navigation.show_upload(false))}
        </div>
    }
}
