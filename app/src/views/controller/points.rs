//! The live plant's cards.

use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::connection::OwnProgram;
use crate::views::parts::{marked_up, sentence};
use crate::views::plant::{Lamps, Overview};

#[component]
pub fn Points() -> impl IntoView {
    let State { connection, workspace, .. } = expect_context();
    let whose_names = move || {
        let name = workspace.name();
        let target = workspace.target();
        if connection.peer_target() != Some(target) {
            Some(tf("“{}” is for the {}, so its names are not shown.", &[&name, &t(target.title())]))
        } else if connection.plant_program() == OwnProgram::Hidden && connection.loader().is_none() {
            Some(tf(
                "Names are those of “{}”, which may not be the program that the controller runs.",
                &[&name],
            ))
        } else {
            None
        }
    };
    view! {
        <Overview>
            <Lamps />
            <WatchForm />
            <p class="aside footnote">{whose_names}</p>
        </Overview>
    }
}

#[component]
fn WatchForm() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let field = NodeRef::<Input>::new();
    let remark = RwSignal::new(String::new());
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let Some(field) = field.get() else { return };
        match connection.watch_address(&field.value()) {
            Ok(warning) => {
                remark.set(warning.unwrap_or_default());
                field.set_value("");
            }
            Err(why) => remark.set(sentence(&why) + "."),
        }
    };
    view! {
        <form class="card" on:submit=add>
            <label class="field">
                <span>{t("Show another address")}</span>
                <input node_ref=field required placeholder="V12, R3, C0" autocapitalize="characters" />
            </label>
            <button>{t("Show")}</button>
            <p role="status">{move || marked_up(&remark.get())}</p>
        </form>
    }
}
