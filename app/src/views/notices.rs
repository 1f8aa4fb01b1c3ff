//! The banners under the toolbar, which show over every pane.

use leptos::prelude::*;

use super::controller::ConnectionNotices;
use super::parts::{Icon, banner, button};
use crate::platform::language::{t, tf};
use crate::platform::{SaveFailure, offline};
use crate::state::State;

#[component]
pub fn Notices() -> impl IntoView {
    view! {
        <div class="notices">
            <ConnectionNotices />
            <Unsaved />
            <LastNotice />
            <Update />
        </div>
    }
}

fn alert(icon: Icon, text: String, button: impl IntoView) -> impl IntoView {
    view! {
        <p class="notice" role="alert">
            {icon.view()}
            <span>{text}</span>
            {button}
        </p>
    }
}

#[component]
fn Unsaved() -> impl IntoView {
    let State { library, .. } = expect_context();
    move || {
        let why = t(match library.save_failure()? {
            SaveFailure::Full => "the browser's storage is full",
            SaveFailure::Refused => "this browser does not let the page store anything",
        });
        let text = tf("Your changes are not being saved: {}. Download the project to keep it.", &[&why]);
        Some(alert(Icon::Error, text, button("Download now", move || library.download_project())))
    }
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
