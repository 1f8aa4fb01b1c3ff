//! The reports below the editor.

mod cursor;
mod lists;
mod log;
mod problems;
mod rows;
mod test_results;

use leptos::prelude::*;

pub use self::problems::problem_counts;
use crate::platform::language::t;
use crate::state::State;
use crate::state::navigation::Report;
use crate::views::parts::{fetched_view, pressed, tab_content};

const TABS: [(Report, &str); 6] = [
    (Report::Problems, "Problems"),
    (Report::Cursor, "At the cursor"),
    (Report::Outline, "Outline"),
    (Report::Keywords, "Keywords"),
    (Report::Log, "Log"),
    (Report::TestResults, "Tests and rules"),
];

fn content(report: Report) -> AnyView {
    let content = match report {
        Report::Problems => problems::Problems().into_any(),
        Report::Cursor => cursor::AtCursor().into_any(),
        Report::Outline => lists::Outline().into_any(),
        Report::Keywords => fetched_view!(help, lists::Keywords),
        Report::Log => log::Log().into_any(),
        Report::TestResults => fetched_view!(tests, test_results::TestResults),
    };
    let scroller = view! {
        <div class="panel-content" tabindex="0">
            {content}
        </div>
    };
    scroller.into_any()
}

#[component]
pub fn Reports() -> impl IntoView {
    let State { navigation, .. } = expect_context();
    let tab_button = move |(report, title): (Report, &'static str)| {
        view! {
            <button
                aria-pressed=pressed(move || navigation.report() == report)
                on:click=move |_| navigation.choose_report(report)
            >
                {t(title)}
                {(report == Report::Problems).then(problem_counts)}
            </button>
        }
    };
    view! {
        <section class="panel" aria-label=t("Reports")>
            <div class="tabs">{TABS.map(tab_button)}</div>
            {tab_content(move || navigation.report(), content)}
        </section>
    }
}
