//! The banners of a connection.

use leptos::prelude::*;
use morsetto_link::host::supervisor::Control;
use morsetto_link::host::takeover::{HandBack, describe_place, fallback, release_locks};
use morsetto_model::{Image, Place};

use super::leaving::guard_takeover;
use super::link::{Link, Phase};
use crate::ui::browser::confirm;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf, translated};
use crate::ui::parts::{banner, marked_up, sentence};

/// The banners inside the controller's pane.
#[component]
pub fn Notices() -> impl IntoView {
    let link: Link = expect_context();
    let trouble = move || match link.phase.get() {
        Phase::Silent => Some(
            t("The controller does not answer. Check its power and the cable; Morsetto keeps trying.")
                .to_owned(),
        ),
        Phase::Lost(why) => Some(tf(
            "{}. Morsetto connects again as soon as it can, read-only.",
            &[&sentence(&translated(why))],
        )),
        _ => None,
    };
    let is_bus_failed = Memo::new(move |_| link.condition.read().is_bus_failed);
    let is_held =
        Memo::new(move |_| link.condition.read().is_held && link.control.get() == Control::Controller);
    view! {
        <div class="notices">
            {move || trouble().map(|text| banner(text, ()))}
            <Show when=move || {
                is_bus_failed.get()
            }>{banner(t("The controller reports a fault of its bus.").to_owned(), ())}</Show>
            <Show when=move || {
                is_held.get()
            }>{banner(t("V2032 is on, so the controller's own program is held.").to_owned(), ())}</Show>
            <ManualMode /> <Show when=move || !link.is_dialog_open.get()>
                <JobNotices />
            </Show>
        </div>
    }
}

/// The job that is under way, or how the last one went.
#[component]
pub fn JobNotices() -> impl IntoView {
    let link: Link = expect_context();
    let title = Memo::new(move |_| link.job.with(|job| job.as_ref().map(|job| job.title)));
    let fraction = move || link.job.with(|job| job.as_ref()?.fraction);
    let job = move |title: &'static str| {
        view! {
            <p class="notice job" role="status">
                <span>{t(title)} "…"</span>
                <progress aria-label=t("Progress") max="1" value=fraction></progress>
                <button on:click=move |_| link.cancel_job()>{t("Cancel")}</button>
            </p>
        }
    };
    let report = move |report: Result<String, String>| {
        let is_good = report.is_ok();
        view! {
            <p class="notice" class:good=is_good role=if is_good { "status" } else { "alert" }>
                {if is_good { Icon::Check } else { Icon::Error }.view()}
                <span>{marked_up(&report.unwrap_or_else(|why| why))}</span>
                <button aria-label=t("Dismiss") on:click=move |_| link.report.set(None)>
                    {Icon::Close.view()}
                </button>
            </p>
        }
    };
    view! {
        {move || title.get().map(job)}
        {move || link.report.get().map(report)}
    }
}

#[component]
fn ManualMode() -> impl IntoView {
    let link: Link = expect_context();
    let locked = Memo::new(move |_| match link.control.get() {
        Control::Controller => link.condition.read().manual.clone(),
        _ => Vec::new(),
    });
    let release = move |_| {
        let places = locked.get();
        let question = t(
            "Someone may have locked these outputs on purpose. Once they are released, the controller's program may switch them on at once. Release them?",
        );
        if confirm(question) {
            link.start_job("Releasing", async move |controller| {
                release_locks(controller, &places).await.map(|()| None)
            });
        }
    };
    move || {
        let map = link.peer.get()?.identity.target.memory();
        let names: Vec<_> = locked.get().iter().map(|&place| map.address_of(place).to_string()).collect();
        let text =
            tf("In manual mode, so the controller's program does not drive them: {}.", &[&names.join(", ")]);
        let button = view! {
            <button disabled=move || !link.can_write() on:click=release>
                {t("Release")}
            </button>
        };
        (!names.is_empty()).then(|| banner(text, button))
    }
}

/// Shown over every pane while the page drives a plant, and afterwards.
#[component]
pub fn DrivingNotice() -> impl IntoView {
    let link: Link = expect_context();
    let may_sleep = guard_takeover(link);
    let name = move || link.trial.get().map(|trial| trial.package.name).unwrap_or_default();
    let sleep_warning =
        t("This browser may let the screen go off, which ends the run. Switch the automatic lock off.");
    let state = move || match link.control.get() {
        Control::Controller => ().into_any(),
        Control::Program => view! {
            <p class="notice driving" role="alert">
                {Icon::Plug.view()}
                <span>
                    {move || tf("“{}” is driving the plant.", &[&name()])} " "
                    {move || may_sleep.get().then_some(sleep_warning)}
                </span>
                <button on:click=move |_| link.stop_driving()>{t("Stop and hand back")}</button>
            </p>
        }
        .into_any(),
        Control::HandingBack | Control::Interrupted => view! { <HandingBack /> }.into_any(),
    };
    let outcome = move || {
        let lines = hand_back_lines(&link.hand_back.get()?, &link.trial.get()?.package.image);
        Some(view! {
            <p class="notice" role="status">
                {Icon::Note.view()}
                <span class="lines">
                    {lines.into_iter().map(|line| view! { <span>{line}</span> }).collect_view()}
                </span>
                <button on:click=move |_| link.hand_back.set(None)>{t("Dismiss")}</button>
            </p>
        })
    };
    view! {
        {state}
        {outcome}
    }
}

#[component]
fn HandingBack() -> impl IntoView {
    let link: Link = expect_context();
    let danger = move || {
        let image = link.trial.get()?.package.image;
        let names: Vec<_> =
            link.left_on.get().into_iter().map(|place| describe_place(&image, place)).collect();
        (!names.is_empty()).then(|| {
            view! {
                <strong>{tf("These outputs may still be on: {}.", &[&names.join(", ")])}</strong>
                <span>{t(fallback(image.target))}</span>
            }
        })
    };
    view! {
        <p class="notice" role="status">
            {Icon::Warning.view()}
            <span class="lines">
                <span>
                    {t("Your program has stopped. The controller gets its plant back as soon as it answers.")}
                </span>
                {danger}
            </span>
        </p>
    }
}

fn hand_back_lines(report: &HandBack, image: &Image) -> Vec<String> {
    if report.is_held_by_another {
        return vec![
            t("Something else holds the controller by now, so the outputs were left as they are.").to_owned(),
        ];
    }
    let lists: [(&str, &[Place]); 4] = [
        ("On before, and off now: {}.", &report.now_off),
        ("Switched off: {}.", &report.switched_off),
        ("Switched on by the controller's own program: {}.", &report.switched_on_by_controller),
        ("Left as your program set them: {}.", &report.left_as_sent),
    ];
    let mut lines = vec![t("The controller runs its own program again.").to_owned()];
    for (text, places) in lists.into_iter().filter(|(_, places)| !places.is_empty()) {
        let names: Vec<_> = places.iter().map(|&place| describe_place(image, place)).collect();
        lines.push(tf(text, &[&names.join(", ")]));
    }
    lines
}
