//! A connected controller, in the plant's pane.

use std::rc::Rc;

use leptos::prelude::*;

use super::events::Events;
use super::frames::Frames;
use super::notices::PaneNotices;
use super::points::Points;
use super::settings::Settings;
use super::writing::WritingSwitch;
use crate::platform::language::{t, tf};
use crate::platform::page::confirm;
use crate::platform::time::real_ms;
use crate::state::State;
use crate::state::connection::Phase;
use crate::state::navigation::ControllerTab;
use crate::views::parts::{button, every, tab_buttons, tab_content};
use crate::views::plant::{Clock, Groups, Inspector, Memory, Scheduler, ShownPlant};

const AGE_EVERY_MS: u32 = 500;
const TABS: [(ControllerTab, &str); 7] = [
    (ControllerTab::Points, "Points"),
    (ControllerTab::Settings, "Settings"),
    (ControllerTab::Events, "Events"),
    (ControllerTab::Groups, "Groups"),
    (ControllerTab::Memory, "Memory"),
    (ControllerTab::Scheduler, "Scheduler"),
    (ControllerTab::Frames, "Frames"),
];

fn content(tab: ControllerTab) -> AnyView {
    match tab {
        ControllerTab::Points => Points().into_any(),
        ControllerTab::Settings => Settings().into_any(),
        ControllerTab::Events => Events().into_any(),
        ControllerTab::Groups => Groups().into_any(),
        ControllerTab::Memory => Memory().into_any(),
        ControllerTab::Scheduler => Scheduler().into_any(),
        ControllerTab::Frames => Frames().into_any(),
    }
}

#[component]
pub fn Pane() -> impl IntoView {
    let State { connection, navigation, .. } = expect_context();
    let shown = ShownPlant::provide(Rc::new(connection));
    let now = RwSignal::new(real_ms());
    every(AGE_EVERY_MS, move || now.set(real_ms()));
    let is_stale = Memo::new(move |_| connection.is_stale(now.get()));
    let state = move || match connection.phase() {
        Phase::Online if is_stale.get() => "Waiting",
        Phase::Online => "Connected",
        Phase::Silent => "No answer",
        Phase::Lost(_) => "Link lost",
        Phase::Offline | Phase::NotFound(_) | Phase::Searching(_) | Phase::Reading => "Reading",
    };
    let age = move || {
        let seconds = (connection.age_ms(now.get()) / 1000.0).round();
        (is_stale.get() && shown.has_cards()).then(|| tf("Values are {} s old", &[&seconds]))
    };
    let mode = move || connection.peer().map(|peer| t(if peer.is_demo { "Demo" } else { "Live plant" }));
    let time = Signal::derive(move || connection.clock());
    let can_set = Signal::derive(move || connection.can_write());
    let tab = move || navigation.controller_tab();
    view! {
        <section class="plant live" class:stale=is_stale aria-label=t("Controller") data-state=state>
            <div>
                <div class="plant-head">
                    <span class="mode">{mode}</span>
                    <span class="state" role="status">
                        {move || t(state())}
                    </span>
                    <span class="age">{age}</span>
                    <Clock time can_set set=move |time| connection.set_clock(time) />
                </div>
                <PeerBar />
                {tab_buttons(TABS, tab, move |chosen| navigation.choose_controller_tab(chosen))}
            </div>
            {tab_content(tab, content)}
            <PaneNotices />
            <Inspector />
        </section>
    }
}

/// Who answers, whether writing is allowed, and the way out.
#[component]
fn PeerBar() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let description = move || connection.peer().map(|peer| peer.description);
    let wire = move || connection.peer().map(|peer| peer.wire);
    let disconnect = move || {
        let is_hand_back_stuck = !connection.has_controller_its_plant() && !connection.is_online();
        if !is_hand_back_stuck
            || confirm(t("The controller does not have its plant back yet. Disconnect all the same?"))
        {
            connection.disconnect();
        }
    };
    view! {
        <div class="peer">
            <p>{description} <span class="aside">" · " {wire}</span></p>
            <WritingSwitch />
            {button("Disconnect", disconnect)}
        </div>
    }
}
