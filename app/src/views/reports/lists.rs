//! The outline and the keywords: lists to search and pick from.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use morsetto_compiler::assist::{Heading, Section, Snippet, snippets};
use morsetto_project::Sheet;

use super::rows::{MOST_ROWS, code_row};
use crate::platform::dom;
use crate::platform::language::t;
use crate::state::State;
use crate::views::editor::Editing;
use crate::views::help::recipe_rows;
use crate::views::parts::hidden_rows;

/// What has been typed in a list's search field, in lower case.
#[derive(Clone, Copy, Default)]
struct Search(RwSignal<String>);

impl Search {
    fn matches(self, text: &str) -> bool {
        text.to_lowercase().contains(&*self.0.read())
    }

    /// Enter picks the first match.
    fn field(self) -> impl IntoView {
        let pick = |event: KeyboardEvent| {
            if event.key() == "Enter" {
                event.prevent_default();
                if let Some(first) = dom::first_element(".panel .rows button") {
                    first.click();
                }
            }
        };
        view! {
            <input
                class="filter"
                type="search"
                aria-label=t("Search")
                placeholder=t("Search")
                on:input=move |event| self.0.set(event_target_value(&event).to_lowercase())
                on:keydown=pick
            />
        }
    }
}

#[component]
pub fn Outline() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let search = Search::default();
    let list = move || {
        let analysis = workspace.analysis();
        let locate = analysis.locator();
        let mut headings = analysis.outline();
        headings.retain(|heading| search.matches(&heading.title));
        let row = |heading: &Heading| code_row(&heading.title, locate(heading.span));
        view! {
            <ul class="rows" aria-label=t("Outline")>
                {headings.iter().take(MOST_ROWS).map(row).collect_view()}
            </ul>
            {hidden_rows(headings.len(), MOST_ROWS)}
        }
    };
    (search.field(), list)
}

/// The tab that a pattern belongs in.
fn home_of(snippet: &Snippet) -> Sheet {
    match snippet.section {
        Section::Equations => Sheet::Equations,
        Section::Macros => Sheet::Macros,
        Section::Scripts | Section::InScript => Sheet::Scripts,
        Section::Configuration => Sheet::Configuration,
    }
}

#[component]
pub fn Keywords() -> impl IntoView {
    let State { workspace, .. } = expect_context();
    let editing: Editing = expect_context();
    let target = Memo::new(move |_| workspace.target());
    let search = Search::default();
    let row = move |snippet: &'static Snippet| {
        let insert = move |_| {
            let sheet = if workspace.sheet().is_code() { workspace.sheet() } else { home_of(snippet) };
            editing.insert_snippet(sheet, workspace.fresh_analysis().fitted(snippet));
        };
        view! {
            <li>
                <button class="row" on:click=insert>
                    <span class="what">
                        <span>{t(snippet.summary)}</span>
                        <code class="hint">{snippet.example()}</code>
                    </span>
                    <span class="where">{snippet.keys}</span>
                </button>
            </li>
        }
    };
    let rows = move || {
        let found = snippets(target.get())
            .filter(|snippet| search.matches(snippet.keys) || search.matches(t(snippet.summary)));
        let (at_home, others): (Vec<_>, Vec<_>) =
            found.partition(|snippet| home_of(snippet) == workspace.sheet());
        at_home.into_iter().chain(others).map(row).collect_view()
    };
    view! {
        {search.field()}
        <ul class="rows" aria-label=t("Keywords")>
            {rows}
        </ul>
        {move || recipe_rows(&search.0.get())}
    }
}
