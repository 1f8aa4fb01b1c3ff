//! Earlier versions of the open project.

use leptos::prelude::*;
use morsetto_project::Project;
use morsetto_project::changes::changes;

use super::Dialog;
use crate::platform::language::{t, tf};
use crate::platform::time::local_time;
use crate::platform::{Stored, spawn};
use crate::state::State;
use crate::state::dates::date_and_time;
use crate::views::parts::{aside, changed_lines};
use crate::views::rules::edit_effects;

fn option((index, version): (usize, &Stored)) -> impl IntoView + use<> {
    let time = date_and_time(local_time(version.saved_at));
    let label = if version.is_from_controller { tf("From the controller, {}", &[&time]) } else { time };
    view! { <option value=index>{label}</option> }
}

#[component]
pub fn History() -> impl IntoView {
    let State { workspace, library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let versions = RwSignal::new(Vec::<Stored>::new());
    spawn(async move { _ = versions.try_set(library.history().await) });
    let chosen = RwSignal::new(0);
    let choose = move |event| chosen.set(event_target_value(&event).parse().unwrap_or(0));
    let chosen_version = move || Project::from_file(&versions.read().get(chosen.get())?.file).ok();
    let options = move || versions.read().iter().enumerate().map(option).collect_view();
    let difference =
        move || chosen_version().map(|old| changed_lines(workspace.with_project(|now| changes(now, &old))));
    let restore = move |_| {
        if let Some(version) = chosen_version() {
            workspace.restore(version);
        }
        dialog.finish();
    };
    let none_yet = || {
        aside(t(
            "There are no earlier versions yet. One is kept every few minutes, and before each large change.",
        ))
    };
    let effect =
        t("Restoring it removes the − lines and adds the + lines. The present text stays in the history.");
    view! {
        <Show when=move || !versions.read().is_empty() fallback=none_yet>
            <label class="field">
                <span>{t("Version")}</span>
                <select on:change=choose>{options}</select>
            </label>
            {aside(effect)}
            <pre class="changes" tabindex="0">
                {difference}
            </pre>
            {move || chosen_version().map(|old| edit_effects(&untrack(|| workspace.project()), &old))}
            <button class="primary" on:click=restore>
                {t("Restore this version")}
            </button>
        </Show>
    }
}
