//! Earlier versions of the open project.

use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_project::Project;
use morsetto_project::changes::changes;

use super::store;
use crate::ui::browser::local_time;
use crate::ui::dashboard::date_and_time;
use crate::ui::language::{t, tf};
use crate::ui::parts::changed_lines;
use crate::ui::workspace::Workspace;

#[component]
pub fn History(done: Callback<()>) -> impl IntoView {
    let workspace: Workspace = expect_context();
    let (versions, chosen) = (RwSignal::new(Vec::new()), RwSignal::new(0));
    spawn_local(async move { _ = versions.try_set(store::versions(&workspace.id.get_untracked()).await) });
    let version =
        move || versions.with(|versions| Project::from_file(&versions.get(chosen.get())?.file).ok());
    let option = |(index, stored): (usize, &store::Stored)| {
        let time = date_and_time(local_time(stored.saved_at as u64));
        let label = if stored.is_from_controller { tf("From the controller, {}", &[&time]) } else { time };
        view! { <option value=index>{label}</option> }
    };
    let options = move || versions.with(|versions| versions.iter().enumerate().map(option).collect_view());
    let difference =
        move || version().map(|old| changed_lines(workspace.project.with(|now| changes(now, &old))));
    let restore = move |_| {
        version().into_iter().for_each(|mut old| {
            workspace.change(|project| {
                old.name = std::mem::take(&mut project.name);
                *project = old;
            })
        });
        done.run(());
    };
    view! {
        <Show
            when=move || versions.with(|versions| !versions.is_empty())
            fallback=|| {
                view! {
                    <p class="aside">
                        {t(
                            "There are no earlier versions yet. One is kept every few minutes, and before each large change.",
                        )}
                    </p>
                }
            }
        >
            <label class="field">
                {t("Version")}
                <select on:change:target=move |event| {
                    chosen.set(event.target().value().parse().unwrap_or(0))
                }>{options}</select>
            </label>
            <p class="aside">
                {t(
                    "Restoring it removes the − lines and adds the + lines. The present text stays in the history.",
                )}
            </p>
            <pre class="changes" tabindex="0">
                {difference}
            </pre>
            <button class="primary" on:click=restore>
                {t("Restore this version")}
            </button>
        </Show>
    }
}
