//! A connected controller, in the plant's pane.

mod connect;
mod events;
mod frames;
mod leaving;
mod link;
mod notices;
mod points;
mod polling;
mod settings;
mod snapshot;
mod status;
mod takeover;
mod upload;
mod wire;

use std::time::Duration;

use leptos::prelude::*;
use morsetto_link::host::supervisor::Control;
use morsetto_vm::Health;

pub use self::connect::Connect;
use self::link::Phase;
pub use self::link::{Link, OwnProgram};
pub use self::notices::DrivingNotice;
pub use self::status::ProgramStatus;
pub use self::upload::Upload;
use super::browser::{self, real_ms};
use super::dashboard::{Clock, Groups, Inspector, Memory, Scheduler, Shown};
use super::plant::ShownPlant;
use crate::ui::language::{t, tf};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Tab {
    #[default]
    Points,
    Groups,
    Memory,
    Scheduler,
    Settings,
    Events,
    Frames,
}

const TABS: [(Tab, &str); 7] = [
    (Tab::Points, "Points"),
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
    let tab = link.tab;
    let now = RwSignal::new(real_ms());
    every_half_second(move || now.set(real_ms()));
    let is_stale = Memo::new(move |_| {
        link.phase.get() != Phase::Online || now.get() > link.read_at.get().1 || link.has_unread.get()
    });
    let state = move || match link.phase.get() {
        Phase::Online if is_stale.get() => "Waiting",
        Phase::Online => "Connected",
        Phase::Silent => "No answer",
        Phase::Lost(_) => "Link lost",
        Phase::Offline | Phase::NotFound(_) | Phase::Searching(_) | Phase::Reading => "Reading",
    };
    let age = move || {
        let seconds = ((now.get() - link.read_at.get().0) / 1000.0).max(0.0);
        (is_stale.get() && link.cards.with(|cards| !cards.is_empty()))
            .then(|| tf("Values are {} s old", &[&seconds.round()]))
    };
    let peer = move |show: fn(&link::Peer) -> String| move || link.peer.with(|peer| peer.as_ref().map(show));
    let disconnect = move |_| {
        let is_owed = link.control.get() != Control::Controller && link.phase.get() != Phase::Online;
        if !is_owed
            || browser::confirm(t(
                "The controller does not have its plant back yet. Disconnect all the same?",
            ))
        {
            link.stop_driving();
            link.is_wanted.set(false);
        }
    };
    let set_clock = Callback::new(move |time| {
        link.start_job("Setting the clock", async move |controller| {
            controller.set_clock(time).await.map(|()| Some(t("The clock was set.").to_owned()))
        });
    });
    let tab_button = move |(own, title): (Tab, &'static str)| {
        view! {
            <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| tab.set(own)>
                {t(title)}
            </button>
        }
    };
    let content = move |own| match own {
        Tab::Points => view! { <points::Points /> }.into_any(),
        Tab::Groups => view! { <Groups /> }.into_any(),
        Tab::Memory => view! { <Memory /> }.into_any(),
        Tab::Scheduler => view! { <Scheduler /> }.into_any(),
        Tab::Settings => view! { <settings::Settings /> }.into_any(),
        Tab::Events => view! { <events::Events /> }.into_any(),
        Tab::Frames => view! { <frames::Frames /> }.into_any(),
    };
    view! {
        <section class="plant live" class:stale=is_stale aria-label=t("Controller") data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">
                        {peer(|peer| t(if peer.is_demo { "Demo" } else { "Live plant" }).to_owned())}
                    </span>
                    <span class="state" role="status">
                        {move || t(state())}
                    </span>
                    <span class="age">{age}</span>
                    <Clock
                        time=link.clock.into()
                        can_set=Signal::derive(move || link.can_write())
                        on_set=set_clock
                    />
                </div>
                <div class="peer">
                    <p>
                        {peer(|peer| peer.description.clone())}
                        <span class="aside">" · " {peer(|peer| peer.wire.clone())}</span>
                    </p>
                    <WritingSwitch />
                    <button on:click=disconnect>{t("Disconnect")}</button>
                </div>
                <div class="tabs">{TABS.map(tab_button)}</div>
            </div>
            {crate::ui::parts::tab_view(tab, content)}
            <notices::Notices />
            <Inspector />
        </section>
    }
}

#[component]
fn NeedsWriting() -> impl IntoView {
    let link: Link = expect_context();
    move || {
        (!link.allows_writes.get()).then(|| {
            view! {
                <p class="aside">
                    {t(
                        "The connection is read-only. To change anything, switch on “Allow writing” above.",
                    )}
                </p>
            }
        })
    }
}

#[component]
fn WritingSwitch() -> impl IntoView {
    let link: Link = expect_context();
    view! {
        <button
            class="latch writing"
            role="switch"
            aria-checked=move || link.allows_writes.get().to_string()
            disabled=move || link.phase.get() != Phase::Online
            on:click=move |_| link.switch_writing()
        >
            <span class="track"></span>
            {t("Allow writing")}
        </button>
    }
}
