use leptos::prelude::*;
use morsetto_compiler::TargetSource;
use morsetto_model::Target;

use super::Navigation;

use super::icons::Icon;
use super::live::{Connect, Upload};
use super::projects::Projects;
use super::settings::Settings;
use super::simulation::Simulation;
use super::workspace::Workspace;
use crate::simulator::RunState;
use crate::ui::language::{t, tf};

const SPEEDS: [(f64, &str); 7] = [
    (0.25, "¼×"),
    (1.0, "1×"),
    (10.0, "10×"),
    (60.0, "60×"),
    (600.0, "600×"),
    (3600.0, "3600×"),
    (f64::INFINITY, "max"),
];

#[component]
pub fn Toolbar() -> impl IntoView {
    let workspace: Workspace = expect_context();
    view! {
        <header class="toolbar">
            <h1 class="brand">
                <img src="icon.svg" alt="" width="28" height="28" />
                <span>"Morsetto"</span>
            </h1>
            <Projects />
            <div class="group file-actions">
                <button title=t("Open a file") on:click=move |_| workspace.pick_file()>
                    {Icon::Open.view()}
                    <span class="label">{t("Open")}</span>
                </button>
                <button title=t("Download as .equ") on:click=move |_| workspace.download()>
                    {Icon::Download.view()}
                    <span class="label">{t("Download")}</span>
                </button>
            </div>

            <ControllerChoice />
            <TargetChoice />
            <Settings />
            <Connect />
            <Upload />
            <Transport />
        </header>
    }
}

#[component]
fn ControllerChoice() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let all = Memo::new(move |_| workspace.project.with(|project| (project.labels(), project.current())));
    let choose = move |index: usize| {
        let mut project = workspace.project.get_untracked();
        project.choose(index);
        workspace.show(project);
    };
    move || {
        let (labels, current) = all.get();
        let options = labels.iter().enumerate().map(|(index, label)| {
            view! {
                <option value=index prop:selected=index == current>
                    {label.clone()}
                </option>
            }
        });
        (labels.len() > 1).then(|| {
            view! {
                <select
                    class="target"
                    aria-label=t("Controller")
                    on:change:target=move |event| choose(event.target().value().parse().unwrap_or(0))
                >
                    {options.collect_view()}
                </select>
            }
        })
    }
}

#[component]
fn TargetChoice() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let chosen = Memo::new(move |_| workspace.project.with(|project| project.target));
    let automatic = move || {
        workspace.analysis.with(|analysis| {
            match (analysis.compilation.target.title(), analysis.compilation.target_source) {
                (_, TargetSource::Chosen) => t("Automatic").to_owned(),
                (title, TargetSource::Comment(_)) => tf("{} (from file)", &[&t(title)]),
                (title, TargetSource::Guessed) => tf("{} (guessed)", &[&t(title)]),
            }
        })
    };
    let option = move |target: Target| {
        view! {
            <option value=target.name() prop:selected=move || chosen.get() == Some(target)>
                {t(target.title())}
            </option>
        }
    };
    view! {
        <select
            class="target"
            aria-label=t("Target")
            on:change:target=move |event| workspace.choose_target(event.target().value().parse().ok())
        >
            <option value="" prop:selected=move || chosen.get().is_none()>
                {automatic}
            </option>
            {Target::ALL.map(option)}
        </select>
    }
}

#[component]
fn Transport() -> impl IntoView {
    let (simulation, navigation): (Simulation, Navigation) = (expect_context(), expect_context());
    // These never act on a real plant, and must not seem to.
    let is_live = move || navigation.is_live.get();
    let is = move |state| simulation.state.get() == state;
    let option = move |(speed, title): (f64, &'static str)| {
        view! {
            <option value=speed.to_string() prop:selected=move || simulation.speed.get() == speed>
                {title}
            </option>
        }
    };
    view! {
        <div class="group transport" role="group" aria-label=t("Simulation")>
            <button
                class="primary"
                title="Ctrl+Enter"
                aria-pressed=move || is(RunState::Running).to_string()
                on:click=move |_| simulation.run(navigation)
            >
                {Icon::Run.view()}
                {move || t(if is_live() { "Simulate" } else { "Run" })}
            </button>
            <button
                title=t("Pause")
                aria-pressed=move || is(RunState::Paused).to_string()
                disabled=move || is(RunState::Stopped) || is_live()
                on:click=move |_| {
                    if is(RunState::Paused) { simulation.run(navigation) } else { simulation.pause() }
                }
            >
                {Icon::Pause.view()}
                <span class="label">{t("Pause")}</span>
            </button>
            <button
                title=t("Stop, and clear the plant")
                disabled=is_live
                on:click=move |_| simulation.reset()
            >
                {Icon::Reset.view()}
                <span class="label">{t("Reset")}</span>
            </button>
            <select
                aria-label=t("Speed")
                disabled=is_live
                on:change:target=move |event| {
                    simulation.set_speed(event.target().value().parse().unwrap_or(1.0))
                }
            >
                {SPEEDS.map(option)}
            </select>
        </div>
    }
}
