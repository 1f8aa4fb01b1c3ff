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

pub use self::connect::Connect;
pub use self::link::Link;
use self::link::{Control, Job, Phase};
use super::browser::{self, real_ms};
use super::dashboard::Clock;
use super::icons::Icon;
use super::parts::{banner, sentence};
use super::plant::ShownPlant;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Points,
    Program,
    Settings,
    Events,
    Frames,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Points, "Points"),
    (Tab::Program, "Upload"),
    (Tab::Settings, "Settings"),
    (Tab::Events, "Events"),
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
    let (tab, now) = (RwSignal::new(Tab::Points), RwSignal::new(real_ms()));
    every_half_second(move || now.set(real_ms()));
    let is_stale = Memo::new(move |_| link.phase.get() != Phase::Online || now.get() > link.read_at.get().1);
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
            .then(|| format!("Values are {seconds:.0} s old"))
    };
    let peer = move |show: fn(&link::Peer) -> String| move || link.peer.with(|peer| peer.as_ref().map(show));
    let switch_writing = move |_| {
        link.stop_driving();
        link.allows_writes.update(|allows| *allows = !*allows);
    };
    let set_clock = Callback::new(move |time| {
        link.start_job("Setting the clock", async move |session| {
            session.controller.set_clock(time).await.map(|()| Some("The clock was set.".to_owned()))
        });
    });
    let tab_button = move |(own, title): (Tab, &'static str)| view! { <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| tab.set(own)>{title}</button> };
    let content = move || match tab.get() {
        Tab::Points => view! { <points::Points /> }.into_any(),
        Tab::Program => view! { <program::Program tab /> }.into_any(),
        Tab::Settings => view! { <settings::Settings /> }.into_any(),
        Tab::Events => view! { <events::Events /> }.into_any(),
        Tab::Frames => view! { <frames::Frames /> }.into_any(),
    };
    view! {
        <section class="plant live" class:stale=is_stale aria-label="Controller" data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">{peer(|peer| if peer.is_demo { "Demo" } else { "Live plant" }.to_owned())}</span>
                    <span class="state" role="status">{state}</span>
                    <span class="age">{age}</span>
                    <Clock time=link.clock.into() can_set=Signal::derive(move || link.can_write()) on_set=set_clock />
                </div>
                <div class="peer">
                    <p>{peer(|peer| peer.identity.to_string())} <span class="aside">" · " {peer(|peer| peer.wire.clone())}</span></p>
                    <button class="latch" role="switch" aria-checked=move || link.allows_writes.get().to_string() disabled=move || link.phase.get() != Phase::Online on:click=switch_writing>
                        <span class="track"></span>
                        "Allow writing"
                    </button>
                    <button on:click=move |_| link.is_wanted.set(false)>"Disconnect"</button>
                </div>
                <div class="tabs">{TABS.map(tab_button)}</div>
            </div>
            {content}
            <Notices />
        </section>
    }
}

#[component]
fn NeedsWriting() -> impl IntoView {
    let link: Link = expect_context();
    move || {
        (!link.allows_writes.get()).then(|| view! { <p class="aside">"The connection is read-only. To change anything, switch on “Allow writing” above."</p> })
    }
}

#[component]
fn Notices() -> impl IntoView {
    let link: Link = expect_context();
    let trouble = move || match link.phase.get() {
        Phase::Silent => Some(
            "The controller does not answer. Check its power and the cable; Morsetto keeps trying."
                .to_owned(),
        ),
        Phase::Lost(why) => {
            Some(format!("{}. Morsetto connects again as soon as it can, read-only.", sentence(&why)))
        }
        _ => None,
    };
    let job_title = Memo::new(move |_| link.job.with(|job| job.as_ref().map(|job| job.title)));
    let job = move |title: &'static str| {
        view! {
            <p class="notice job" role="status">
                <span>{title} "…"</span>
                <progress aria-label="Progress" max="1" value=move || link.job.with(|job| job.as_ref()?.fraction)></progress>
                <button on:click=move |_| link.job.update(|job| job.iter_mut().for_each(|job: &mut Job| job.is_cancelled = true))>"Cancel"</button>
            </p>
        }
    };
    let report = move |report: Result<String, String>| {
        let is_good = report.is_ok();
        view! {
            <p class="notice" class:good=is_good role=if is_good { "status" } else { "alert" }>
                {if is_good { Icon::Check } else { Icon::Error }.view()}
                <span>{report.unwrap_or_else(|why| why)}</span>
                <button aria-label="Dismiss" on:click=move |_| link.report.set(None)>{Icon::Close.view()}</button>
            </p>
        }
    };
    let flags = Memo::new(move |_| {
        link.condition.with(|condition| {
            (condition.is_bus_failed, condition.is_held && link.control.get() == Control::Controller)
        })
    });
    view! {
        <div class="notices">
            {move || trouble().map(|text| banner(text, ()))}
            {move || flags.get().0.then(|| banner("The controller reports a fault of its bus.".to_owned(), ()))}
            {move || flags.get().1.then(|| banner("V2032 is on, so the controller's own program is held.".to_owned(), ()))}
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
                <span>"This page is driving the plant, with the program as it was when you started."</span>
                <button on:click=move |_| link.stop_driving()>"Stop and hand back"</button>
            </p>
        }
        .into_any(),
        Control::HandingBack => banner(
            "Your program has stopped. The controller gets its plant back as soon as it answers.".to_owned(),
            (),
        )
        .into_any(),
    }
}
