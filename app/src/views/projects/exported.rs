//! What to know about a file that has just been exported: what the vendor's tool may refuse, and what is assumed.

use leptos::prelude::*;
use morsetto_compiler::Diagnostic;
use morsetto_probe::{Assumption, relied_on};

use crate::platform::files::download;
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::navigation::Report;
use crate::views::parts::{aside, button, hidden_rows, marked_up, sentence};
use crate::views::verdicts::verdicts;

const MOST_PLACES: usize = 50;

#[component]
pub fn Exported() -> impl IntoView {
    let State { workspace, navigation, .. } = expect_context();
    let analysis = workspace.fresh_analysis();
    let compilation = &analysis.compilation;
    let locate = analysis.locator();
    let place = |diagnostic: &Diagnostic| {
        let line = locate(diagnostic.span).first_line().name();
        view! {
            <li>
                <strong>{line}</strong>
                " "
                {marked_up(&sentence(&diagnostic.message))}
            </li>
        }
    };
    let show_problems = move || {
        navigation.show_export(None);
        navigation.show_report(Report::Problems);
    };
    let count = compilation.unportable().count();
    let unfit = (count > 0).then(|| {
        let title = t("The vendor's tool may refuse these");
        view! {
            <h3>{title}</h3>
            <ul class="remarks" aria-label=title>
                {compilation.unportable().take(MOST_PLACES).map(place).collect_view()}
            </ul>
            {hidden_rows(count, MOST_PLACES)}
            <div class="group">{button("Show their fixes", show_problems)}</div>
        }
    });
    let file = untrack(|| navigation.exported_file()).unwrap_or_default();
    let assumptions = compilation.image.as_ref().map(|image| relied_on(image)).unwrap_or_default();
    view! {
        <p>{tf("“{}” was downloaded. Compile and upload it with the vendor's tool.", &[&file])}</p>
        {(count == 0).then(|| view! { <p>{t("It has only forms that the manual shows.")}</p> })}
        {verdicts()}
        {unfit}
        {(!assumptions.is_empty()).then(|| view! { <Assumptions assumptions /> })}
    }
}

#[component]
fn Assumptions(assumptions: Vec<&'static Assumption>) -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let target = workspace.fresh_analysis().compilation.target;
    let row = |assumption: &Assumption| {
        view! { <li>{marked_up(t(assumption.summary))} " " <span class="chip">{assumption.name}</span></li> }
    };
    let how = t(
        "The probe is a program that tries most of them. Load it into a spare controller, connect, and run it under Settings.",
    );
    view! {
        <h3>{t("No manual confirms these assumptions, which the program may rely on:")}</h3>
        <ul class="remarks" aria-label=t("Assumptions")>
            {assumptions.into_iter().map(row).collect_view()}
        </ul>
        {aside(how)}
        <div class="group">
            {button("Download the probe", move || download("PROBE.EQU", &morsetto_probe::file(target)))}
        </div>
    }
}
