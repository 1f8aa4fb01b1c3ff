use leptos::html::Input;
use leptos::prelude::*;
use morsetto_compiler::TargetSource;
use morsetto_model::Target;

use super::Navigation;
use super::browser::take_picked_file;
use super::icons::Icon;
use super::live::Connect;
use super::programs::Programs;
use super::simulation::Simulation;
use super::workspace::Workspace;
use crate::simulator::RunState;

const SPEEDS: [(f64, &str); 6] =
    [(0.25, "¼×"), (1.0, "1×"), (10.0, "10×"), (60.0, "60×"), (600.0, "600×"), (3600.0, "3600×")];

#[component]
pub fn Toolbar() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let picker = NodeRef::<Input>::new();
    let pick_file = Callback::new(move |()| picker.get().iter().for_each(|picker| picker.click()));
    let picked = move |_| {
        picker
            .get()
            .and_then(|picker| take_picked_file(&picker))
            .into_iter()
            .for_each(|file| workspace.open_file(file))
    };
    view! {
        <header class="toolbar">
            <h1 class="brand">
                <img src="icon.svg" alt="" width="28" height="28" />
                <span>"Morsetto"</span>
            </h1>
            <Programs pick_file />
            <div class="group file-actions">
                <button title="Open a file" on:click=move |_| pick_file.run(())>
                    {Icon::Open.view()}
                    <span class="label">"Open"</span>
                </button>
                <button title="Download as .equ" on:click=move |_| workspace.download()>
                    {Icon::Download.view()}
                    <span class="label">"Download"</span>
                </button>
            </div>
            <input type="file" hidden node_ref=picker on:change=picked />
            <TargetChoice />
            <Connect />
            <Transport />
        </header>
    }
}

#[component]
fn TargetChoice() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let chosen = Memo::new(move |_| workspace.document.with(|document| document.target));
    let automatic = move || {
        workspace.analysis.with(|analysis| {
            match (analysis.compilation.target.title(), analysis.compilation.target_source) {
                (_, TargetSource::Chosen) => "Automatic".to_owned(),
                (title, TargetSource::Comment(_)) => format!("{title} (from file)"),
                (title, TargetSource::Guessed) => format!("{title} (guessed)"),
            }
        })
    };
    let option = move |target: Target| {
        view! { <option value=target.name() prop:selected=move || chosen.get() == Some(target)>{target.title()}</option> }
    };
    view! {
        <select class="target" aria-label="Target" on:change:target=move |event| workspace.choose_target(event.target().value().parse().ok())>
            <option value="" prop:selected=move || chosen.get().is_none()>{automatic}</option>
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
        view! { <option value=speed.to_string() prop:selected=move || simulation.speed.get() == speed>{title}</option> }
    };
    view! {
        <div class="group transport" role="group" aria-label="Simulation">
            <button class="primary" title="Ctrl+Enter" aria-pressed=move || is(RunState::Running).to_string() on:click=move |_| simulation.run(navigation)>
                {Icon::Run.view()}
                {move || if is_live() { "Simulate" } else { "Run" }}
            </button>
            <button
                title="Pause"
                aria-pressed=move || is(RunState::Paused).to_string()
                disabled=move || is(RunState::Stopped) || is_live()
                on:click=move |_| if is(RunState::Paused) { simulation.run(navigation) } else { simulation.pause() }
            >
                {Icon::Pause.view()}
                <span class="label">"Pause"</span>
            </button>
            <button title="Stop, and clear the plant" disabled=is_live on:click=move |_| simulation.reset()>
                {Icon::Reset.view()}
                <span class="label">"Reset"</span>
            </button>
            <select aria-label="Speed" disabled=is_live on:change:target=move |event| simulation.set_speed(event.target().value().parse().unwrap_or(1.0))>
                {SPEEDS.map(option)}
            </select>
        </div>
    }
}
