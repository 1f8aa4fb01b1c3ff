//! The banners inside the controller's pane.

use leptos::prelude::*;

use crate::platform::language::{t, tf, translated};
use crate::platform::page::confirm;
use crate::state::State;
use crate::state::connection::{Phase, Report};
use crate::views::parts::{Icon, banner, button, button_when, icon_button, marked_up, sentence};

#[component]
pub fn PaneNotices() -> impl IntoView {
    let State { connection, navigation, .. } = expect_context();
    let link_trouble = move || {
        let text = match connection.phase() {
            Phase::Silent => {
                t("The controller does not answer. Check its power and the cable; Morsetto keeps trying.")
                    .to_owned()
            }
            Phase::Lost(why) => tf(
                "{}. Morsetto connects again as soon as it can, read-only.",
                &[&sentence(&translated(why))],
            ),
            _ => return None,
        };
        Some(banner(text, ()))
    };
    let bus_failed = || banner(t("The controller reports a fault of its bus."), ());
    let held = || banner(t("V2032 is on, so the controller's own program is held."), ());
    view! {
        <div class="notices">
            {link_trouble} <Show when=move || connection.is_bus_failed()>{bus_failed()}</Show>
            <Show when=move || connection.is_held()>{held()}</Show> <ManualMode /> <LoaderNotes />
            <Show when=move || !navigation.shows_upload()>
                <JobNotices />
            </Show>
        </div>
    }
}

/// The job that is under way, or how the last one went.
#[component]
pub fn JobNotices() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let title = Memo::new(move |_| connection.job().map(|job| job.title));
    let fraction = move || connection.job()?.fraction;
    let job = move |title: &'static str| {
        view! {
            <p class="notice job" role="status">
                <span>{t(title)} "…"</span>
                <progress aria-label=t("Progress") max="1" value=fraction></progress>
                {button("Cancel", move || connection.cancel_job())}
            </p>
        }
    };
    let report = move |Report { text, is_failure }| {
        let (role, icon) = if is_failure { ("alert", Icon::Error) } else { ("status", Icon::Check) };
        view! {
            <p class="notice" class:good=!is_failure role=role>
                {icon.view()}
                <span>{marked_up(&text)}</span>
                {icon_button(Icon::Close, t("Dismiss"), move || connection.dismiss_report())}
            </p>
        }
    };
    view! {
        {move || title.get().map(job)}
        {move || connection.report().map(report)}
    }
}

/// Why a loader may not run what was last uploaded, and whether it is too slow.
#[component]
fn LoaderNotes() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let note = Memo::new(move |_| connection.loader()?.status.note);
    let dismissed = RwSignal::new(None);
    let slowness = Memo::new(move |_| connection.loader()?.status.slowness().map(translated));
    let note_banner = move || {
        let note = note.get().filter(|&note| Some(note) != dismissed.get())?;
        Some(banner(
            translated(note.message()),
            icon_button(Icon::Close, t("Dismiss"), move || dismissed.set(Some(note))),
        ))
    };
    view! {
        {note_banner}
        {move || slowness.get().map(|text| banner(text, ()))}
    }
}

#[component]
fn ManualMode() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let locked = Memo::new(move |_| connection.locked_outputs());
    let release = move || {
        // Only those that were on screen when the user was asked.
        let outputs = locked.get();
        if confirm(t(
            "Someone may have locked these outputs on purpose. Once they are released, the controller's program may switch them on at once. Release them?",
        )) {
            connection.release_outputs(outputs);
        }
    };
    move || {
        let outputs = Some(locked.get()).filter(|outputs| !outputs.is_empty())?;
        let map = connection.peer_target()?.memory();
        let names: Vec<_> = outputs.iter().map(|&place| map.address_of(place).to_string()).collect();
        let text =
            tf("In manual mode, so the controller's program does not drive them: {}.", &[&names.join(", ")]);
        Some(banner(text, button_when(move || connection.can_write(), "Release", release)))
    }
}
