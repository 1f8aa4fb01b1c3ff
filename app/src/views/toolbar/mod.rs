//! The toolbar: the project, its target, the connection and the simulator's buttons.

mod preferences;
mod transport;

use leptos::prelude::*;
use morsetto_compiler::TargetSource;
use morsetto_model::Target;

use self::preferences::Preferences;
use self::transport::Transport;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::views::controller::ConnectionButtons;
use crate::views::help::HelpButton;
use crate::views::parts::Icon;
use crate::views::projects::{ProjectsButton, pick_and_open};

#[component]
pub fn Toolbar() -> impl IntoView {
    let State { library, .. } = expect_context();
    view! {
        <header class="toolbar">
            <h1 class="brand">
                <img src="icon.svg" alt="" width="28" height="28" />
                <span>"Morsetto"</span>
            </h1>
            <ProjectsButton />
            <div class="group file-actions">
                <button title=t("Open a file") on:click=move |_| pick_and_open(library)>
                    {Icon::Open.view()}
                    <span class="label">{t("Open")}</span>
                </button>
                <button title=t("Download the project") on:click=move |_| library.download_project()>
                    {Icon::Download.view()}
                    <span class="label">{t("Download")}</span>
                </button>
            </div>
            <ControllerChoice />
            <TargetChoice />
            <Preferences />
            <HelpButton />
            <ConnectionButtons />
            <Transport />
        </header>
    }
}

/// It shows only in a project with several controllers.
#[component]
fn ControllerChoice() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let choices = Memo::new(move |_| (workspace.controller_labels(), workspace.controller()));
    let choose = move |event| workspace.choose_controller(event_target_value(&event).parse().unwrap_or(0));
    move || {
        let (labels, current) = choices.get();
        let option = |(index, label): (usize, String)| {
            view! {
                <option value=index prop:selected=index == current>
                    {label}
                </option>
            }
        };
        (labels.len() > 1).then(|| {
            view! {
                <select class="target" aria-label=t("Controller") on:change=choose>
                    {labels.into_iter().enumerate().map(option).collect_view()}
                </select>
            }
        })
    }
}

#[component]
fn TargetChoice() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let chosen = Memo::new(move |_| workspace.with_project(|project| project.target));
    let choose = move |event| workspace.choose_target(event_target_value(&event).parse().ok());
    let automatic = move || {
        let title = t(workspace.target().title());
        match workspace.analysis().compilation.target_source {
            TargetSource::Chosen => t("Automatic").to_owned(),
            TargetSource::Comment(_) => tf("{} (from file)", &[&title]),
            TargetSource::Guessed => tf("{} (guessed)", &[&title]),
        }
    };
    let option = move |target: Target| {
        view! {
            <option value=target.name() prop:selected=move || chosen.get() == Some(target)>
                {t(target.title())}
            </option>
        }
    };
    view! {
        <select class="target" aria-label=t("Target") on:change=choose>
            <option value="" prop:selected=move || chosen.get().is_none()>
                {automatic}
            </option>
            {Target::ALL.map(option)}
        </select>
    }
}
