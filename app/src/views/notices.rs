//! The banners under the toolbar, which show over every pane.

use leptos::prelude::*;

use super::controller::ConnectionNotices;
use super::parts::{Icon, banner, button};
use super::projects::{bridge_advice, keeping_advice};
use crate::platform::language::{t, tf};
use crate::platform::{Keeping, StoreTrouble, offline, page, ports, spawn, store};
use crate::state::State;

#[component]
pub fn Notices() -> impl IntoView {
    view! {
        <div class="notices">
            <ConnectionNotices />
            <StorageTrouble />
            <ErasingWarning />
            <BridgeRemark />
            <LastNotice />
            <Update />
        </div>
    }
}

fn alert(icon: Icon, text: String, button: AnyView) -> impl IntoView {
    view! {
        <p class="notice" role="alert">
            {icon.view()}
            <span>{text}</span>
            {button}
        </p>
    }
}

#[component]
fn StorageTrouble() -> impl IntoView {
    let State { library, .. } = expect_context();
    move || {
        let why = t(match library.trouble()? {
            StoreTrouble::Full => "the browser's storage is full, and deleting a project makes room",
            StoreTrouble::Refused => "this browser does not let the page store anything",
            StoreTrouble::Unreadable => {
                let text = t(
                    "The projects that are stored in this browser cannot be read, so they are not shown. None was changed.",
                );
                return Some(alert(Icon::Error, text.to_owned(), button("Try again", page::reload)));
            }
        });
        let text = tf("Your changes are not being saved: {}. Download the project to keep it.", &[&why]);
        Some(alert(Icon::Error, text, button("Download now", move || library.download_project())))
    }
}

#[component]
fn ErasingWarning() -> impl IntoView {
    let State { library, .. } = expect_context();
    move || {
        library.warns_of_erasing().then(|| {
            let back_up = button("Back up all projects", move || spawn(library.download_backup()));
            banner(
                keeping_advice(Keeping::AWeek),
                (back_up, button("Dismiss", move || library.dismiss_erasing_warning())),
            )
        })
    }
}

/// It shows on the bridge's page until that has a project of its own.
#[component]
fn BridgeRemark() -> impl IntoView {
    let is_shown = RwSignal::new(false);
    if ports::bridge().is_some() {
        spawn(async move { is_shown.set(store::projects().await.is_empty()) });
    }
    move || is_shown.get().then(|| banner(bridge_advice(), button("Dismiss", move || is_shown.set(false))))
}

#[component]
fn LastNotice() -> impl IntoView {
    let State { notice, .. } = expect_context();
    move || Some(alert(Icon::Warning, notice.text()?, button("Dismiss", move || notice.dismiss())))
}

#[component]
fn Update() -> impl IntoView {
    let is_ready = RwSignal::new(false);
    offline::work_offline(move || is_ready.set(true));
    move || {
        is_ready.get().then(|| {
            let buttons =
                (button("Reload now", offline::apply_update), button("Later", move || is_ready.set(false)));
            banner(t("A new version is ready. It starts when you next open Morsetto."), buttons)
        })
    }
}
