//! A connected controller, in the plant's pane.

mod connect;
mod events;
mod frames;
mod link;
mod points;
mod polling;
mod program;
mod session;
mod settings;
mod wire;

use std::time::Duration;

use leptos::prelude::*;
use morsetto_vm::Health;

pub use self::connect::Connect;
pub use self::link::Link;
use self::link::{Control, Job, Phase};
use super::browser::{self, real_ms};
use super::dashboard::{Clock, Groups, Inspector, Memory, Scheduler, Shown};
use super::icons::Icon;
use super::parts::{banner, sentence};
use super::plant::ShownPlant;
use crate::ui::language::{t, tf, translated};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tab {
    Points,
    Groups,
    Memory,
    Scheduler,
    Program,
    Settings,
    Events,
    Frames,
}

const TABS: [(Tab, &str); 8] = [
    (Tab::Points, "Points"),
    (Tab::Program, "Upload"),
    (Tab::Settings, "Settings"),
    (Tab::Events, "Events"),
    (Tab::Groups, "Groups"),
    (Tab::Memory, "Memory"),
    (Tab::Scheduler, "Scheduler"),
    (Tab::Frames, "Frames"),
];

fn every_half_second(act: impl Fn() + 'static) {
    let interval = set_interval_with_handle(act, Duration::from_millis(500)).ok();
    on_cleanup(move || interval.iter().for_each(|interval| interval.clear()));
}

#[component]
pub fn Live() -> impl IntoView {
    let link: Link = expect_context();
    provide_context(ShownPlant::new(link));
    let fault = move |port| match link.condition.with(|condition| condition.health.get(&port).copied()) {
        Some(Health::Good) => None,
        Some(Health::Failed) => Some("Failed"),
        Some(Health::Doubled) => Some("Doubled"),
        None => Some("Not configured"),
    };
    let target = Memo::new(move |_| {
        link.peer.with(|peer| peer.as_ref().map(|peer| peer.identity.target)).unwrap_or_default()
    });
    provide_context(Shown {
        is_live: true,
        target: target.into(),
        cards: link.cards.into(),
        fault: Callback::new(fault),
        subject: RwSignal::default(),
    });
    let (tab, now) = (RwSignal::new(Tab::Points), RwSignal::new(real_ms()));
    every_half_second(move || now.set(real_ms()));
    let is_stale = Memo::new(move |_| {
        link.phase.get() != Phase::Online || now.get() > link.read_at.get().1 || link.has_unread.get()
    });
    let state = move || match link.phase.get() {
        Phase::Online if is_stale.get() => "Waiting",
        Phase::Online => "Connected",
        Phase::Silent => "No answer",
        Phase::Lost(_) => "Link lost",
        Phase::Offline | Phase::Searching(_) => "Reading",
    };
    let age = move || {
        let seconds = ((now.get() - link.read_at.get().0) / 1000.0).max(0.0);
        (is_stale.get() && link.cards.with(|cards| !cards.is_empty()))
            .then(|| tf("Values are {} s old", &[&seconds.round()]))
    };
    let peer = move |show: fn(&link::Peer) -> String| move || link.peer.with(|peer| peer.as_ref().map(show));
    let switch_writing = move |_| {
        link.stop_driving();
        link.allows_writes.update(|allows| *allows = !*allows);
    };
    let disconnect = move |_| {
        let is_owed = link.control.get() != Control::Controller && link.phase.get() != Phase::Online;
        if !is_owed
            || browser::confirm(t(
                "The controller does not have its plant back yet. Disconnect all the same?",
            ))
        {
            link.is_wanted.set(false);
        }
    };
    let set_clock = Callback::new(move |time| {
        link.start_job("Setting the clock", async move |session| {
            session.controller.set_clock(time).await.map(|()| Some(t("The clock was set.").to_owned()))
        });
    });
    let tab_button = move |(own, title): (Tab, &'static str)| view! { <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| tab.set(own)>{t(title)}</button> };
    let content = move |own| match own {
        Tab::Points => view! { <points::Points /> }.into_any(),
        Tab::Groups => view! { <Groups /> }.into_any(),
        Tab::Memory => view! { <Memory /> }.into_any(),
        Tab::Scheduler => view! { <Scheduler /> }.into_any(),
        Tab::Program => view! { <program::Program tab /> }.into_any(),
        Tab::Settings => view! { <settings::Settings /> }.into_any(),
        Tab::Events => view! { <events::Events /> }.into_any(),
        Tab::Frames => view! { <frames::Frames /> }.into_any(),
    };
    view! {
        <section class="plant live" class:stale=is_stale aria-label=t("Controller") data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">{peer(|peer| t(if peer.is_demo { "Demo" } else { "Live plant" }).to_owned())}</span>
                    <span class="state" role="status">{move || t(state())}</span>
                    <span class="age">{age}</span>
                    <Clock time=link.clock.into() can_set=Signal::derive(move || link.can_write()) on_set=set_clock />
                </div>
                <div class="peer">
                    <p>{peer(|peer| peer.identity.describe(translated))} <span class="aside">" · " {peer(|peer| peer.wire.clone())}</span></p>
                    <button class="latch" role="switch" aria-checked=move || link.allows_writes.get().to_string() disabled=move || link.phase.get() != Phase::Online on:click=switch_writing>
                        <span class="track"></span>
                        {t("Allow writing")}
                    </button>
                    <button on:click=disconnect>{t("Disconnect")}</button>
                </div>
                <div class="tabs">{TABS.map(tab_button)}</div>
            </div>
            {crate::ui::parts::tab_view(tab, content)}
            <Notices />
            <Inspector />
        </section>
    }
}

#[component]
fn NeedsWriting() -> impl IntoView {
    let link: Link = expect_context();
    move || {
        (!link.allows_writes.get()).then(|| view! { <p class="aside">{t("The connection is read-only. To change anything, switch on “Allow writing” above.")}</p> })
    }
}

#[component]
fn Notices() -> impl IntoView {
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
    let job_title = Memo::new(move |_| link.job.with(|job| job.as_ref().map(|job| job.title)));
    let job = move |title: &'static str| {
        view! {
            <p class="notice job" role="status">
                <span>{t(title)} "…"</span>
                <progress aria-label=t("Progress") max="1" value=move || link.job.with(|job| job.as_ref()?.fraction)></progress>
                <button on:click=move |_| link.job.update(|job| job.iter_mut().for_each(|job: &mut Job| job.is_cancelled = true))>{t("Cancel")}</button>
            </p>
        }
    };
    let report = move |report: Result<String, String>| {
        let is_good = report.is_ok();
        view! {
            <p class="notice" class:good=is_good role=if is_good { "status" } else { "alert" }>
                {if is_good { Icon::Check } else { Icon::Error }.view()}
                <span>{report.unwrap_or_else(|why| why)}</span>
                <button aria-label=t("Dismiss") on:click=move |_| link.report.set(None)>{Icon::Close.view()}</button>
            </p>
        }
    };
    let manual = Memo::new(move |_| {
        if link.control.get() == Control::Controller {
            link.condition.with(|condition| condition.manual.clone())
        } else {
            Vec::new()
        }
    });
    let manual_notice = move || {
        let (places, map) = (
            Some(manual.get()).filter(|places| !places.is_empty())?,
            link.peer.get()?.identity.target.memory(),
        );
        let names: Vec<_> = places.iter().map(|&place| map.address_of(place).to_string()).collect();
        let release = move |_| {
            let places = places.clone();
            link.start_job("Releasing", async move |session| {
                for place in places {
                    morsetto_link::host::takeover::end_manual(&mut session.controller, place).await?;
                }
                Ok(None)
            });
        };
        let text =
            tf("In manual mode, so the controller's program does not drive them: {}.", &[&names.join(", ")]);
        Some(banner(
            text,
            view! { <button disabled=move || !link.can_write() on:click=release>{t("Release")}</button> },
        ))
    };
    let flags = Memo::new(move |_| {
        link.condition.with(|condition| {
            (condition.is_bus_failed, condition.is_held && link.control.get() == Control::Controller)
        })
    });
    view! {
        <div class="notices">
            {move || trouble().map(|text| banner(text, ()))}
            {move || flags.get().0.then(|| banner(t("The controller reports a fault of its bus.").to_owned(), ()))}
            {move || flags.get().1.then(|| banner(t("V2032 is on, so the controller's own program is held.").to_owned(), ()))}
            {manual_notice}
            {move || job_title.get().map(job)}
            {move || link.report.get().map(report)}
        </div>
    }
}

/// Shown over every pane for as long as the page drives a plant.
#[component]
pub fn DrivingNotice() -> impl IntoView {
    let link: Link = expect_context();
    browser::ask_before_leaving(move || {
        link.control.get_untracked() != Control::Controller || link.job.with_untracked(Option::is_some)
    });
    move || match link.control.get() {
        Control::Controller => ().into_any(),
        Control::Page => view! {
            <p class="notice driving" role="alert">
                {Icon::Plug.view()}
                <span>{tf("“{}” is driving the plant.", &[&link.driver.get()])}</span>
                <button on:click=move |_| link.stop_driving()>{t("Stop and hand back")}</button>
            </p>
        }
        .into_any(),
        Control::HandingBack => banner(
            t("Your program has stopped. The controller gets its plant back as soon as it answers.")
                .to_owned(),
            (),
        )
        .into_any(),
    }
}
