//! The banners that show over every pane: who drives the plant, and with which program.

use leptos::prelude::*;
use morsetto_link::host::supervisor::Control;

use crate::platform::language::{t, tf};
use crate::platform::{awake, page};
use crate::state::State;
use crate::state::connection::{Connection, Likeness, OwnProgram};
use crate::views::parts::{Icon, button, keep_while_shown};

/// While the page drives a plant, it must stay awake, or else hand the plant back. Gives whether the screen may go to
/// sleep all the same.
fn guard_takeover(connection: Connection) -> RwSignal<bool> {
    keep_while_shown(awake::before_stopping(move || connection.hand_back_at_once()));
    keep_while_shown(page::ask_before_leaving(move || {
        !connection.has_controller_its_plant() || connection.is_busy()
    }));
    let may_sleep = RwSignal::new(false);
    let must_stay_awake = Memo::new(move |_| !connection.has_controller_its_plant());
    Effect::new(move || {
        if must_stay_awake.get() {
            awake::keep_awake(move |is_kept_awake| may_sleep.set(!is_kept_awake));
        } else {
            awake::let_sleep();
        }
    });
    may_sleep
}

#[component]
pub fn PageNotices() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let may_sleep = guard_takeover(connection);
    let control = move || match connection.control() {
        Control::Controller => ().into_any(),
        Control::Program => view! { <Driving may_sleep /> }.into_any(),
        Control::HandingBack | Control::Interrupted => HandingBack().into_any(),
    };
    view! {
        {control}
        <HandBackReport />
        <ProgramLikeness />
    }
}

#[component]
fn Driving(may_sleep: RwSignal<bool>) -> impl IntoView {
    let State { connection, .. } = expect_context();
    let text = move || tf("“{}” is driving the plant.", &[&connection.trial_name()]);
    let sleep_warning =
        t("This browser may let the screen go off, which ends the run. Switch the automatic lock off.");
    view! {
        <p class="notice driving" role="alert">
            {Icon::Plug.view()}
            <span>{text} " " {move || may_sleep.get().then_some(sleep_warning)}</span>
            {button("Stop and hand back", move || connection.stop_driving())}
        </p>
    }
}

#[component]
fn HandingBack() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let text = t("Your program has stopped. The controller gets its plant back as soon as it answers.");
    let danger = move || {
        let (outputs, what_becomes_of_them) = connection.outputs_left_on()?;
        Some(view! {
            <strong>{tf("These outputs may still be on: {}.", &[&outputs])}</strong>
            <span>{what_becomes_of_them}</span>
        })
    };
    view! {
        <p class="notice of-plant" role="status">
            {Icon::Warning.view()}
            <span class="lines">
                <span>{text}</span>
                {danger}
            </span>
        </p>
    }
}

#[component]
fn HandBackReport() -> impl IntoView {
    let State { connection, .. } = expect_context();
    move || {
        let lines = connection.hand_back_report()?.into_iter().map(|line| view! { <span>{line}</span> });
        Some(view! {
            <p class="notice of-plant" role="status">
                {Icon::Note.view()}
                <span class="lines">{lines.collect_view()}</span>
                {button("Dismiss", move || connection.dismiss_hand_back())}
            </p>
        })
    }
}

/// Says, while connected, whether the open program is the one that runs the plant.
#[component]
fn ProgramLikeness() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let status = Memo::new(move |_| connection.is_connected().then(|| connection.likeness()));
    let can_be_read = move || {
        let is_known =
            matches!(connection.own_program(), OwnProgram::Known(_)) || connection.loader().is_some();
        is_known && connection.has_controller_its_plant()
    };
    move || {
        let (likeness, text) = status.get()?;
        let (name, icon) = match likeness {
            Likeness::Same => ("same", Icon::Check),
            Likeness::Differs => ("differs", Icon::Warning),
            Likeness::Unknown => ("unknown", Icon::Note),
        };
        Some(view! {
            <p class="notice program-status" role="status" data-program=name>
                {icon.view()}
                <span>{t(text)}</span>
                <Show when=can_be_read>
                    {button("Read from controller", move || connection.offer_upload())}
                </Show>
            </p>
        })
    }
}
