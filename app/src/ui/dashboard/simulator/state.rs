//! Whatever makes the simulation differ from a plain run, always in view, each with its way out.

use leptos::prelude::*;
use morsetto_model::program::{Owner, Scripting, Statement, Variable};
use morsetto_vm::session::Action;

use crate::analysis::Location;
use crate::ui::Navigation;
use crate::ui::editor::reveal;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::parts::banner;
use crate::ui::simulation::{Force, Simulation};
use crate::ui::workspace::{Workspace, line_name};

#[component]
pub fn Interventions() -> impl IntoView {
    let (simulation, navigation, workspace): (Simulation, Navigation, Workspace) =
        (expect_context(), expect_context(), expect_context());
    let forces = move || {
        let forces = Some(simulation.forces.get()).filter(|forces| !forces.is_empty())?;
        let labels = workspace.project.with(|project| project.labels());
        let chip = |Force { controller, is_shown, target, place, value }| {
            let other = labels
                .get(controller)
                .filter(|_| !is_shown)
                .map(|label| format!("{label}: "))
                .unwrap_or_default();
            let text = format!("{other}{} = {value}", target.memory().address_of(place));
            view! {
                <button
                    aria-label=tf("Release {}", &[&text])
                    on:click=move |_| {
                        simulation.act(|simulator| simulator.act_on(controller, Action::Force(place, None)))
                    }
                >
                    {text.clone()}
                    {Icon::Close.view()}
                </button>
            }
        };
        Some(view! {
            <div class="notice forces">
                <strong>{t("Forced")}</strong>
                {forces.into_iter().map(chip).collect_view()}
            </div>
        })
    };
    let cancel_pause = move |_| {
        simulation.act(|simulator| simulator.pause_when(None));
        simulation.pause_when.set(None);
    };
    let flags = Memo::new(move |_| {
        simulation
            .status
            .with(|status| (status.is_in_past, status.is_between_waves, status.stopped_at.is_some()))
    });
    let go_on =
        move |title| view! { <button on:click=move |_| simulation.run(navigation)>{t(title)}</button> };
    let past = move || {
        let back = view! {
            <button on:click=move |_| {
                simulation.act(|simulator| simulator.look_at(u64::MAX))
            }>{t("Back to the end")}</button>
        };
        banner(t("This is an earlier moment.").to_owned(), (go_on("Go on from here"), back))
    };
    view! {
        {forces}
        {move || {
            simulation
                .pause_when
                .get()
                .map(|when| banner(
                    tf("Pauses when {}.", &[&when]),
                    view! { <button on:click=cancel_pause>{t("Cancel")}</button> },
                ))
        }}
        {move || flags.get().0.then(past)}
        {move || {
            flags
                .get()
                .1
                .then(|| banner(
                    t("Stepping: the program answers one wave for each Step.").to_owned(),
                    go_on("Continue"),
                ))
        }}
        <Show when=move || flags.get().2>
            <Debugger />
        </Show>
        <Show when=move || flags.get().1 || flags.get().2>
            <p class="notice">{t("A press that is over before the next step is not seen. Use the latch.")}</p>
        </Show>
    }
}

#[component]
fn Debugger() -> impl IntoView {
    let (simulation, workspace, navigation): (Simulation, Workspace, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let place = move || {
        simulation.status.get().stopped_at.map(|line| simulation.layout.read_value().sheet_line(line))
    };
    let variables = move || {
        let line = simulation.status.get().stopped_at?;
        simulation.inspect(|simulator| {
            let vm = simulator.vm();
            let scripting = &vm.image().scripting;
            let chip = |(index, variable): (u16, &Variable)| {
                let text = format!("{} = {}", variable.name, vm.read(scripting.variable_place(index)));
                view! { <li class="chip">{text}</li> }
            };
            (0..)
                .zip(&scripting.variables)
                .filter(|(_, variable)| is_visible_in_line(scripting, variable.owner, line))
                .take(MOST_VARIABLES)
                .map(chip)
                .collect_view()
        })
    };
    view! {
        <div class="notice forces" role="status">
            <button on:click=move |_| {
                place()
                    .into_iter()
                    .for_each(|(sheet, line)| reveal(Location::line(sheet, line), workspace, navigation))
            }>
                {move || place().map(|(sheet, line)| tf("Stopped before {}", &[&line_name(sheet, line)]))}
            </button>
            <button on:click=move |_| simulation.run(navigation)>{t("Continue")}</button>
            <ul class="outputs" aria-label=t("Variables")>
                {variables}
            </ul>
        </div>
    }
}

const MOST_VARIABLES: usize = 40;

/// Whether the statement in a line can name the variables of this owner.
fn is_visible_in_line(scripting: &Scripting, owner: Owner, line: u32) -> bool {
    let has_line = |body: &[Statement]| body.iter().any(|statement| statement.origin.line == line);
    match owner {
        Owner::Everyone => true,
        Owner::Routine(routine) => has_line(&scripting.routines[usize::from(routine)].body),
        Owner::Script(script) => {
            has_line(&scripting.scripts[usize::from(script)].body)
                || scripting
                    .routines
                    .iter()
                    .any(|routine| routine.script == script && has_line(&routine.body))
        }
    }
}
