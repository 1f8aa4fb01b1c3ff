//! Whatever makes the simulation differ from a plain run, always in view, each with its way out.

use leptos::prelude::*;

use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::simulation::Force;
use crate::views::editor::Editing;
use crate::views::parts::{Icon, banner, button};

const MOST_VARIABLES: usize = 40;

#[component]
pub fn Interventions() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let go_on = move |title| button(title, move || simulation.run());
    let pause_condition = move || {
        let text = tf("Pauses when {}.", &[&simulation.pause_condition()?]);
        Some(banner(text, button("Cancel", move || simulation.cancel_pause_condition())))
    };
    let past = move || {
        let back = button("Back to the end", move || simulation.look_at(u64::MAX));
        banner(t("This is an earlier moment."), (go_on("Go on from here"), back))
    };
    let stepping =
        move || banner(t("Stepping: the program answers one wave for each Step."), go_on("Continue"));
    let is_between_waves = move || simulation.status().is_between_waves;
    let is_in_script = move || simulation.status().stopped_at.is_some();
    view! {
        <Forces />
        {pause_condition}
        <Show when=move || simulation.status().is_in_past>{past()}</Show>
        <Show when=is_between_waves>{stepping()}</Show>
        <Show when=is_in_script>
            <StoppedScript />
        </Show>
        <Show when=move || is_between_waves() || is_in_script()>
            <p class="notice">{t("A press that is over before the next step is not seen. Use the latch.")}</p>
        </Show>
    }
}

#[component]
fn Forces() -> impl IntoView {
    let State { workspace, simulation, .. } = expect_context();
    let release_button = move |force: Force| {
        let mut text = format!("{} = {}", force.target.memory().address_of(force.place), force.value);
        if let Some(label) = workspace.controller_labels().get(force.controller).filter(|_| !force.is_shown) {
            text = format!("{label}: {text}");
        }
        view! {
            <button aria-label=tf("Release {}", &[&text]) on:click=move |_| simulation.release(force)>
                {text.clone()}
                {Icon::Close.view()}
            </button>
        }
    };
    move || {
        let forces = Some(simulation.forces()).filter(|forces| !forces.is_empty())?;
        Some(view! {
            <div class="notice forces">
                <strong>{t("Forced")}</strong>
                {forces.into_iter().map(release_button).collect_view()}
            </div>
        })
    }
}

#[component]
fn StoppedScript() -> impl IntoView {
    let State { simulation, .. } = expect_context();
    let editing: Editing = expect_context();
    let title = move || Some(tf("Stopped before {}", &[&simulation.stopped_at()?.name()]));
    let go_to_line = move |_| {
        if let Some(line) = simulation.stopped_at() {
            editing.reveal(line.start());
        }
    };
    let chip = |text: String| view! { <li class="chip">{text}</li> };
    let variables =
        move || simulation.visible_variables().into_iter().take(MOST_VARIABLES).map(chip).collect_view();
    view! {
        <div class="notice forces" role="status">
            <button on:click=go_to_line>{title}</button>
            {button("Continue", move || simulation.run())}
            <ul class="outputs" aria-label=t("Variables")>
                {variables}
            </ul>
        </div>
    }
}
