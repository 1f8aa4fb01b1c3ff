//! The panel below the editor.

mod cursor;
mod lists;
mod log;
mod problems;
mod tests;

use leptos::prelude::*;
use morsetto_compiler::Severity;

pub use self::log::event_text;
pub use self::problems::problem_count;
use super::Navigation;
use super::icons::Icon;
use super::language::t;

/// More rows than this help nobody, and slow typing down.
const MOST_ROWS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PanelTab {
    Problems,
    Cursor,
    Outline,
    Keywords,
    Log,
    Results,
}

const TABS: [(PanelTab, &str); 6] = [
    (PanelTab::Problems, "Problems"),
    (PanelTab::Cursor, "At the cursor"),
    (PanelTab::Outline, "Outline"),
    (PanelTab::Keywords, "Keywords"),
    (PanelTab::Log, "Log"),
    (PanelTab::Results, "Test results"),
];

fn icon(severity: Severity) -> Icon {
    match severity {
        Severity::Error => Icon::Error,
        Severity::Warning => Icon::Warning,
        Severity::Note => Icon::Note,
    }
}

#[component]
pub fn Panel() -> impl IntoView {
    let Navigation { tab, .. } = expect_context();
    let (results, is_tall) = (tests::Results::on_request(), RwSignal::new(false));
    let button = move |(own, title): (PanelTab, &'static str)| {
        view! {
            <button
                hidden=move || own == PanelTab::Results && !results.exist()
                aria-pressed=move || (tab.get() == own).to_string()
                on:click=move |_| tab.set(own)
            >
                {t(title)}
                {(own == PanelTab::Problems).then(problem_count)}
            </button>
        }
    };
    let content = move |tab| match tab {
        PanelTab::Problems => view! { <problems::Problems /> }.into_any(),
        PanelTab::Cursor => view! { <cursor::AtCursor /> }.into_any(),
        PanelTab::Outline => view! { <lists::Outline /> }.into_any(),
        PanelTab::Keywords => view! { <lists::Keywords /> }.into_any(),
        PanelTab::Log => view! { <log::Log /> }.into_any(),
        PanelTab::Results => results.view().into_any(),
    };
    view! {
        <section class="panel" aria-label=t("Reports") class:tall=is_tall>
            <div class="tabs">
                {TABS.map(button)}
                <button
                    class="grow"
                    aria-label=t("Taller")
                    aria-expanded=move || is_tall.get().to_string()
                    on:click=move |_| is_tall.update(|is_tall| *is_tall = !*is_tall)
                >
                    {Icon::Chevron.view()}
                </button>
            </div>
            {super::parts::tab_view(
                tab,
                move |tab| {
                    view! {
                        <div class="panel-content" tabindex="0">
                            {content(tab)}
                        </div>
                    }
                        .into_any()
                },
            )}
        </section>
    }
}
