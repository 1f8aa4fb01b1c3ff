//! What the user must not overlook about the simulation.

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_model::Target;
use morsetto_scenario::network_problems;

use crate::simulator::RunState;
use crate::ui::Navigation;
use crate::ui::dashboard::time_of_day;
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf, translated};
use crate::ui::panel::{PanelTab, event_text};
use crate::ui::parts::banner;
use crate::ui::simulation::Simulation;
use crate::ui::workspace::Workspace;

#[component]
pub fn Warnings() -> impl IntoView {
    let (workspace, simulation, navigation): (Workspace, Simulation, Navigation) =
        (expect_context(), expect_context(), expect_context());
    let has_errors =
        Memo::new(move |_| workspace.diagnosis.with(|diagnosis| diagnosis.count(Severity::Error) > 0));
    let serial = Memo::new(move |_| simulation.status.with(|status| status.journal_serial));
    let seen = simulation.seen_faults;
    let fault = Memo::new(move |_| {
        let seen = seen.get().min(serial.get());
        let latest = simulation.inspect(|simulator| {
            simulator.vm().journal().since(seen).rfind(|entry| entry.event.faulty_line().is_some()).map(
                |entry| {
                    tf(
                        "Fault at {}: {}.",
                        &[
                            &time_of_day(entry.clock),
                            &event_text(&entry.event, &simulation.layout.read_value()),
                        ],
                    )
                },
            )
        });
        latest.flatten()
    });
    let show_log = move |_| {
        navigation.show_report(PanelTab::Log);
        seen.set(serial.get());
    };
    let fault_buttons = move || {
        view! {
            <button on:click=show_log>{t("Show the log")}</button>
            <button aria-label=t("Dismiss") on:click=move |_| seen.set(serial.get())>
                {Icon::Close.view()}
            </button>
        }
    };
    let other_target = move |target: Target| {
        let text = tf(
            "The text now reads as a program for the {}. The plant goes on with the version before.",
            &[&t(target.title())],
        );
        banner(
            text,
            view! { <button on:click=move |_| simulation.run(navigation)>{t("Start it afresh")}</button> },
        )
    };
    let errors = move || {
        let text = match simulation.state.get() {
            RunState::Stopped => "The program has errors, so it cannot start.",
            _ => "The program has errors. The plant goes on with the last version that had none.",
        };
        banner(
            t(text).to_owned(),
            view! { <button on:click=move |_| navigation.show_report(PanelTab::Problems)>{t("Show them")}</button> },
        )
    };
    let labels = Memo::new(move |_| workspace.project.with(|project| project.labels()));
    let network = move || {
        let label = |index: usize| labels.with(|labels| labels.get(index).cloned().unwrap_or_default());
        let clashes = simulation.image.with(|_| {
            simulation.inspect(|simulator| network_problems(simulator.session().network(), &labels.get()))
        });
        let clashes = clashes.into_iter().flatten().map(|clash| translated(&clash) + ".");
        let idle = simulation
            .idle
            .get()
            .into_iter()
            .map(|index| tf("“{}” has errors, and stands idle.", &[&label(index)]));
        clashes.chain(idle).take(3).map(|text| banner(text, ())).collect_view()
    };
    let flags = Memo::new(move |_| simulation.status.with(|status| (status.is_held, status.is_behind)));
    view! {
        <div class="notices">
            {network} {move || has_errors.get().then(errors)}
            {move || fault.get().map(|fault| banner(fault, fault_buttons()))}
            {move || simulation.waiting.with(|image| Some(image.as_ref()?.target)).map(other_target)}
            {move || {
                flags.get().0.then(|| banner(t("V2032 is on, so no equation or script runs.").to_owned(), ()))
            }}
            {move || {
                flags
                    .get()
                    .1
                    .then(|| banner(
                        t("The simulation is behind its speed, and is catching up.").to_owned(),
                        (),
                    ))
            }}
        </div>
    }
}
