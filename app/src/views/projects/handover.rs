//! The hand-over document for the customer, to print. Its points can also be saved as a table.

use leptos::prelude::*;
use morsetto_compiler::assist::{Amount, HandoverSheet, handover_sheet_in_units};
use morsetto_model::Image;
use morsetto_model::program::{Program, Rule, Term, Value};
use morsetto_project::Sheet;
use morsetto_project::dashboard::Dashboard;

use crate::platform::language::{language, t, tf};
use crate::platform::page;
use crate::platform::time::wall_clock;
use crate::state::board::Board;
use crate::state::board::measure::Measure;
use crate::state::dates::WEEKDAYS;
use crate::state::schedule::{DAY_MINUTES, Week, time_text};
use crate::state::test_run::Verdict;
use crate::state::workspace::Analysis;
use crate::state::{State, dates, spreadsheet};
use crate::views::diagram::still_diagram;
use crate::views::editor::run_tests;
use crate::views::parts::{button, button_when, empty, marked_up};
use crate::views::verdicts::verdicts;

#[component]
pub fn Handover() -> impl IntoView {
    let state: State = expect_context();
    let State { workspace, test_run, .. } = state;
    let analysis = untrack(|| workspace.fresh_analysis());
    let Some(image) = &analysis.compilation.image else {
        return empty(t("This is shown once the program has no errors. They are listed under Problems."));
    };
    let sheet = untrack(|| workspace.with_dashboard(|dashboard| sheet_in_units(image, dashboard)));
    let name = untrack(|| workspace.name());
    let csv = sheet.to_csv();
    let file_name = name.clone();
    let has_tests = untrack(|| workspace.text(Sheet::Tests))
        .lines()
        .any(|line| line.trim_start().to_lowercase().starts_with("test "));
    if has_tests && !untrack(|| test_run.has_results()) {
        run_tests(state);
    }
    let fact = |title: &'static str, value: Signal<String>| {
        view! {
            <dt>{t(title)}</dt>
            <dd>{value}</dd>
        }
    };
    let site = Signal::derive(move || workspace.with_dashboard(|dashboard| dashboard.site.clone()));
    let installer = Signal::derive(move || workspace.with_dashboard(|dashboard| dashboard.installer.clone()));
    let field = move |title: &'static str,
                      value: Signal<String>,
                      place: fn(&mut Dashboard) -> &mut String| {
        let keep = move |event| workspace.arrange(|dashboard| *place(dashboard) = event_target_value(&event));
        view! {
            <label class="field">
                <span>{t(title)}</span>
                <input maxlength="200" prop:value=value.get_untracked() on:input=keep />
            </label>
        }
    };
    let times = untrack(|| workspace.with_dashboard(|dashboard| schedule_times(&analysis, image, dashboard)));
    let page = view! {
        <div class="form-row">
            {field("Site", site, |dashboard| &mut dashboard.site)}
            {field("Installer", installer, |dashboard| &mut dashboard.installer)}
            {button_when(move || !test_run.is_running(), "Print", page::print)}
            {button("Save as CSV", move || spreadsheet::download_csv(&file_name, &csv))}
        </div>
        <article class="handover" tabindex="0">
            <h3 class="title">{name}</h3>
            <dl>
                {fact("Site", site)} {fact("Installer", installer)}
                {fact("Date", dates::date(wall_clock()).into())}
                {fact("Controller", t(image.target.title()).to_owned().into())}
            </dl>
            <h3>{t("Points")}</h3>
            {points(sheet)}
            {times}
            {has_tests.then(TestResults)}
            {verdicts()}
            <h3>{t("Diagram")}</h3>
            {still_diagram(&analysis)}
        </article>
    };
    page.into_any()
}

/// Thresholds are given in the units that the plant's tiles show.
fn sheet_in_units(image: &Image, dashboard: &Dashboard) -> HandoverSheet {
    let board = Board::of(image);
    handover_sheet_in_units(image, language(), &|place, amount| {
        let tile = board.cards.iter().flat_map(|card| &card.tiles).find(|tile| tile.place == place)?;
        let scale = dashboard.points.get(&tile.address).and_then(|style| style.scale.as_ref());
        // On a falling scale, "below" the number would read as "above" the value.
        let measure = Measure::of(tile.unit, scale).filter(|measure| measure.steps_per_unit() > 0.0)?;
        Some(match amount {
            Amount::Level(number) => measure.show_with_symbol(number),
            Amount::Difference(number) => measure.show_difference(number),
        })
    })
}

/// A point's function is too long for a column, so it has a row of its own.
fn points(sheet: HandoverSheet) -> impl IntoView {
    let [heads @ .., _] = sheet.heads;
    let columns = heads.len();
    let point = |[cells @ .., function]: [String; 8]| {
        let function = (!function.is_empty()).then(|| {
            view! {
                <tr>
                    <td></td>
                    <td colspan=columns - 1>{function}</td>
                </tr>
            }
        });
        view! {
            <tbody>
                <tr>{cells.map(|cell| view! { <td>{cell}</td> })}</tr>
                {function}
            </tbody>
        }
    };
    view! {
        <table class="points">
            <thead>
                <tr>{heads.map(|head| view! { <th>{head}</th> })}</tr>
            </thead>
            {sheet.rows.into_iter().map(point).collect_view()}
        </table>
    }
}

/// Each clock of the program, and each day of each scheduler zone that it uses.
fn schedule_times(analysis: &Analysis, program: &Program, dashboard: &Dashboard) -> Option<AnyView> {
    let mut rows = Vec::new();
    for equation in &program.equations {
        let name = || equation.rule.output().map(|output| analysis.name_of(output)).unwrap_or_default();
        match &equation.rule {
            Rule::Schedule(schedule) => {
                let week = Week([1, 2, 3, 4, 5, 6, 7].map(|day| dashboard.day(schedule.zone.into(), day)));
                for (day, title) in WEEKDAYS.into_iter().enumerate() {
                    let stretches = week
                        .stretches(day)
                        .into_iter()
                        .map(|on| format!("{}–{}", time_text(on.start), time_text(on.end)));
                    rows.push([name(), t(title).to_owned(), stretches.collect::<Vec<_>>().join(", ")]);
                }
            }
            Rule::Logic(logic) => {
                for term in logic.formula.terms() {
                    let Term::Clock(range) = term else { continue };
                    let [from, to] = [range.from, range.to].map(|moment| match moment.minutes {
                        Value::Stored(place) => analysis.name_of(place),
                        Value::Constant(minutes) if range.is_weekly => {
                            let day =
                                usize::from(moment.day.unwrap_or(0)) + usize::from(minutes / DAY_MINUTES);
                            format!("{} {}", t(WEEKDAYS[day % 7]), time_text(minutes % DAY_MINUTES))
                        }
                        Value::Constant(minutes) => time_text(minutes),
                    });
                    rows.push([
                        name(),
                        t(if range.is_weekly { "Every week" } else { "Every day" }).to_owned(),
                        format!("{from}–{to}"),
                    ]);
                }
            }
            _ => {}
        }
    }
    let row = |cells: [String; 3]| view! { <tr>{cells.map(|cell| view! { <td>{cell}</td> })}</tr> };
    (!rows.is_empty()).then(|| {
        view! {
            <h3>{t("Switching times")}</h3>
            <table>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        }
        .into_any()
    })
}

#[component]
fn TestResults() -> impl IntoView {
    let State { test_run, .. } = expect_context();
    let rows = move || {
        let row = |verdict: Verdict| {
            let result = verdict
                .failure
                .map_or(t("Passed").to_owned(), |failure| tf("Failed: {}", &[&failure.message]));
            view! {
                <tr>
                    <td>{verdict.name}</td>
                    <td>{marked_up(&result)}</td>
                </tr>
            }
        };
        test_run.verdicts().into_iter().map(row).collect_view()
    };
    view! {
        <h3>{t("Tests in the simulator")}</h3>
        <table>
            <tbody>{rows}</tbody>
        </table>
    }
}
