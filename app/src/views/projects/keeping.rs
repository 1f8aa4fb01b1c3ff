//! How safe the projects are in this browser, and what makes them safer.

use leptos::prelude::*;

use super::open_project::Actions;
use super::{Dialog, pick_and_open};
use crate::platform::language::t;
use crate::platform::{Keeping, ports, spawn, store};
use crate::state::State;
use crate::views::parts::{aside, button};

pub fn keeping_advice(keeping: Keeping) -> &'static str {
    t(match keeping {
        Keeping::ForGood => {
            "Projects are saved in this browser as you type. Clearing the site's data erases them, so back them up now and then."
        }
        Keeping::WhileThereIsRoom => {
            "Projects are saved in this browser as you type, but it may erase them when the device runs short of room. Back them up now and then."
        }
        Keeping::AWeek => {
            "This browser erases your projects after seven days without a visit. To keep them, back them up, add Morsetto to the Home Screen or the Dock, and open the backup there."
        }
    })
}

pub fn bridge_advice() -> &'static str {
    t(
        "This page comes from the bridge, so the browser keeps its projects apart from your usual ones. To bring one here, download it there and open the file here.",
    )
}

/// `after_backup` is called once the projects have been noted as downloaded.
/// The children come below the advice and wait for it, or it would push them from under a finger.
#[component]
pub fn Safekeeping(#[prop(into)] after_backup: Callback<()>, children: ChildrenFn) -> impl IntoView {
    let State { library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let keeping = RwSignal::new(None);
    spawn(async move { _ = keeping.try_set(Some(store::keeping().await)) });
    let ask_to_keep = move || {
        spawn(async move {
            store::ask_to_keep().await;
            keeping.try_set(Some(store::keeping().await));
        });
    };
    let can_ask =
        move || keeping.get() == Some(Keeping::WhileThereIsRoom) && store::needs_permission_to_keep();
    let back_up = move || {
        spawn(async move {
            library.download_backup().await;
            after_backup.try_run(());
        });
    };
    let restore = move || {
        dialog.finish();
        pick_and_open(library);
    };
    view! {
        <h3>{t("All projects")}</h3>
        <Actions title="Backup">
            {button("Back up all projects", back_up)} {button("Restore a backup", restore)}
            <Show when=can_ask>{button("Ask the browser to keep them", ask_to_keep)}</Show>
        </Actions>
        {ports::bridge().map(|_| aside(bridge_advice()))}
        {move || keeping.get().map(|keeping| aside(keeping_advice(keeping)))}
        <Show when=move || keeping.read().is_some()>{children()}</Show>
    }
}
