//! The switch that allows writing.

use leptos::prelude::*;

use crate::platform::language::t;
use crate::state::State;
use crate::views::parts::pressed;

#[component]
pub fn WritingSwitch() -> impl IntoView {
    let State { connection, .. } = expect_context();
    view! {
        <button
            class="latch writing"
            role="switch"
            aria-checked=pressed(move || connection.allows_writes())
            disabled=move || !connection.is_online()
            on:click=move |_| connection.toggle_writing()
        >
            <span class="track"></span>
            {t("Allow writing")}
        </button>
    }
}
