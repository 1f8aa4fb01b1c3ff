//! What can be done with the open project, and with its controllers.

use leptos::prelude::*;

use super::{Dialog, Page};
use crate::platform::language::{t, tf};
use crate::platform::page::confirm;
use crate::platform::spawn;
use crate::state::State;
use crate::state::library::Library;
use crate::views::parts::button;

/// Buttons that belong together. `title` is in English.
#[component]
pub fn Actions(title: &'static str, children: Children) -> impl IntoView {
    view! {
        <div class="action-group" role="group" aria-label=t(title)>
            <span class="aside">{t(title)}</span>
            <div class="group">{children()}</div>
        </div>
    }
}

#[component]
pub fn OpenProject() -> impl IntoView {
    let State { workspace, library, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let rename = move |event| spawn(library.rename(event_target_value(&event)));
    let finish_with = move |act: fn(Library)| {
        dialog.finish();
        act(library);
    };
    let action = move |title, act| button(title, move || finish_with(act));
    let export = move || {
        dialog.finish();
        dialog.state.export();
    };
    let link = move |title, page| button(title, move || dialog.turn_to(page));
    let save_back = move || {
        let title = tf("Save to “{}”", &[&library.linked_file()?]);
        Some(view! { <button on:click=move |_| finish_with(Library::save_back)>{title}</button> })
    };
    view! {
        <h3>{t("This project")}</h3>
        <label class="field">
            <span>{t("Name of this project")}</span>
            <input maxlength="100" prop:value=move || workspace.name() on:change=rename />
        </label>
        <Actions title="Save and export">
            {save_back} {action("Download the project", Library::download_project)}
            {action("Download as .equ", Library::download_equ)}
            {button("Export for the vendor's tool", export)}
        </Actions>
        <Actions title="Review and share">
            {link("History", Page::History)} {link("Share link", Page::Share)}
            {link("Hand-over sheet", Page::Handover)}
        </Actions>
        <Controllers />
    }
}

#[component]
fn Controllers() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let dialog: Dialog = expect_context();
    let has_several = move || workspace.controller_labels().len() > 1;
    let label = move || workspace.controller_labels().swap_remove(workspace.controller());
    let relabel = move |event| workspace.relabel_controller(&event_target_value(&event));
    let remove = move || {
        if confirm(t("Remove this controller with its program? The history keeps a version with it.")) {
            workspace.remove_controller();
        }
    };
    let add = move || {
        workspace.add_controller();
        dialog.finish();
    };
    view! {
        <Actions title="Controllers">
            <Show when=has_several>
                <label class="field">
                    <span>{t("Name of this controller")}</span>
                    <input maxlength="30" prop:value=label on:change=relabel />
                </label>
                {button("Remove this controller", remove)}
            </Show>
            {button("Add a controller", add)}
        </Actions>
    }
}
