//! A real controller: connecting to it, its pane, uploads and takeovers. Nearly all of it is fetched on demand.

mod connect;
mod driving;
mod events;
mod frames;
mod loading;
mod notices;
mod pane;
mod points;
mod probe;
mod settings;
mod takeover;
mod upload;
mod writing;

use leptos::prelude::*;

use crate::platform::language::t;
use crate::state::State;
use crate::views::parts::{Icon, Modal, fetched_view};

#[component]
pub fn ControllerPane() -> impl IntoView {
    fetched_view!(controller, pane::Pane)
}

/// The banners that show over every pane. Some outlast the connection, so they stay from the first one on.
#[component]
pub fn ConnectionNotices() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let has_connected = Memo::new(move |earlier| earlier == Some(&true) || connection.is_connected());
    move || has_connected.get().then(|| fetched_view!(controller, driving::PageNotices))
}

/// The toolbar's Connect, which becomes Controller, and Upload.
#[component]
pub fn ConnectionButtons() -> impl IntoView {
    let State { connection, navigation, .. } = expect_context();
    let is_connected = Memo::new(move |_| connection.is_connected());
    let is_dialog_open = RwSignal::new(false);
    Effect::new(move || {
        if is_connected.get() {
            is_dialog_open.set(false);
        }
    });
    let press = move |_| {
        if !is_connected.get() {
            connection.forget_search();
            is_dialog_open.set(true);
        } else if navigation.is_live() {
            navigation.show_simulator();
        } else {
            navigation.show_controller();
        }
    };
    let give_up = move || {
        is_dialog_open.set(false);
        if !is_connected.get() {
            connection.disconnect();
        }
    };
    let is_pressed = move || is_connected.get().then(|| navigation.is_live().to_string());
    view! {
        <button class="connect" class:connected=is_connected aria-pressed=is_pressed on:click=press>
            {Icon::Plug.view()}
            <span class="label">{move || t(if is_connected.get() { "Controller" } else { "Connect" })}</span>
        </button>
        <Modal
            title=t("Connect to a controller")
            is_open=is_dialog_open
            close=give_up
            ignores_outside_taps=true
        >
            {fetched_view!(controller, connect::Choices)}
        </Modal>
        {move || is_connected.get().then(|| fetched_view!(controller, upload::Upload))}
    }
}
