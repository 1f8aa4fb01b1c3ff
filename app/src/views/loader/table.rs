//! What the table is, what the open program takes of it, and the way to try the program through a loader.

use leptos::prelude::*;
use morsetto_loader::{Fill, Parts};

use super::PreparingSteps;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::workspace::Analysis;
use crate::views::parts::{aside, button, marked_up, offer, sentence, trouble};

fn meters(fill: Fill) -> impl IntoView {
    let limits = [
        ("Table words", fill.words),
        ("Module channels, values and rows of 16 virtual points", fill.cells),
        ("Timers", fill.timers),
        ("Clocks, dates and thresholds with a hysteresis", fill.memories),
    ];
    let row = |(title, (used, most)): (&'static str, (usize, usize))| {
        view! {
            <li>
                <span>{t(title)}</span>
                <progress aria-hidden="true" max=most value=used></progress>
                <span>{tf("{} of {}", &[&used, &most])}</span>
            </li>
        }
    };
    view! { <ul class="meters">{limits.map(row)}</ul> }
}

fn details(analysis: &Analysis, parts: &Parts) -> AnyView {
    let State { connection, simulation, navigation, .. } = expect_context();
    let loader = untrack(|| connection.loader()).filter(|loader| loader.has_fixed_part_of(parts));
    let layout = loader.as_ref().map(|loader| &loader.layout);
    let meters = parts.fill(layout).ok().map(meters);
    if let Some(obstacle) = parts.obstacle(layout) {
        return (meters, trouble(&sentence(&analysis.in_words(&obstacle)))).into_any();
    }
    let simulate = move || {
        navigation.show_table(false);
        simulation.run_as_uploaded();
    };
    let effect =
        "Runs the program in the simulator with its loader, which reacts up to a tenth of a second later.";
    let details = view! {
        {meters}
        {offer(button("Simulate as uploaded", simulate), effect)}
        <details>
            <summary>{t("Prepare a controller")}</summary>
            <PreparingSteps />
        </details>
    };
    details.into_any()
}

#[component]
pub fn TableDetails() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let analysis = workspace.fresh_analysis();
    let what = t(
        "A prepared MCP 4 or DFCP 4 runs your equations from a table, which Upload replaces. Lines with a bar in the margin are fixed: only the vendor's tool changes them. To make equations fixed, put them between the lines `// fixed` and `// endfixed`.",
    );
    let content = match analysis.parts() {
        None => trouble(t("The program has errors. They are listed under Problems.")),
        Some(Err(obstacle)) => trouble(&sentence(&analysis.in_words(obstacle))),
        Some(Ok(parts)) => details(&analysis, parts),
    };
    view! {
        <p>{marked_up(what)}</p>
        {content}
        {aside(
            t(
                "Uploading is for commissioning and service. To make a program permanent, export it for the vendor's tool.",
            ),
        )}
    }
}
