//! The outline and the keywords: lists to search and pick from.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use morsetto_compiler::assist::{Section, Snippet, snippets};
use morsetto_project::Sheet;

use super::MOST_ROWS;
use crate::analysis::Location;
use crate::ui::Navigation;
use crate::ui::browser::click_first;
use crate::ui::editor::{in_editor, reveal};
use crate::ui::language::{t, tf};
use crate::ui::workspace::{Workspace, line_name};

pub fn place_row(code: String, location: Location) -> impl IntoView + use<> {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    view! {
        <li>
            <button class="row" on:click=move |_| reveal(location, workspace, navigation)>
                <code class="what">{code}</code>
                <span class="where">{line_name(location.sheet, location.from.line)}</span>
            </button>
        </li>
    }
}

/// The field, and a test of a text against it. Enter picks the first match.
fn filter() -> (impl IntoView, impl Fn(&str) -> bool + Copy) {
    let typed = RwSignal::new(String::new());
    let pick = |event: KeyboardEvent| {
        if event.key() == "Enter" {
            event.prevent_default();
            click_first(".panel .rows button");
        }
    };
    let field = view! {
        <input
            class="filter"
            type="search"
            aria-label=t("Search")
            placeholder=t("Search")
            on:input:target=move |event| typed.set(event.target().value().to_lowercase())
            on:keydown=pick
        />
    };
    (field, move |text: &str| typed.with(|typed| text.to_lowercase().contains(typed)))
}

#[component]
pub fn Outline() -> impl IntoView {
    let (workspace, (field, matches)) = (expect_context::<Workspace>(), filter());
    let rows = move || {
        let analysis = workspace.analysis.get();
        let (locate, headings) = (
            analysis.locator(),
            analysis.outline().into_iter().filter(|heading| matches(&heading.title)).collect::<Vec<_>>(),
        );
        let hidden = headings.len().saturating_sub(MOST_ROWS);
        view! {
            <ul class="rows" aria-label=t("Outline")>
                {headings
                    .into_iter()
                    .take(MOST_ROWS)
                    .map(|heading| place_row(heading.title, locate(heading.span)))
                    .collect_view()}
            </ul>
            {(hidden > 0).then(|| view! { <p class="empty">{tf("{} more are not shown.", &[&hidden])}</p> })}
        }
    };
    view! {
        {field}
        {rows}
    }
}

#[component]
pub fn Keywords() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let (target, (field, matches)) =
        (Memo::new(move |_| workspace.analysis.with(|analysis| analysis.compilation.target)), filter());
    let home = |snippet: &Snippet| match snippet.section {
        Section::Equations => Sheet::Equations,
        Section::Macros => Sheet::Macros,
        Section::Scripts | Section::InScript => Sheet::Scripts,
        Section::Configuration => Sheet::Configuration,
    };
    let row = move |snippet: &'static Snippet| {
        let insert = move |_| {
            let sheet = Some(workspace.sheet.get_untracked())
                .filter(|sheet| sheet.is_code())
                .unwrap_or(home(snippet));
            in_editor(sheet, workspace, navigation, |editor| editor.insert_snippet(snippet.body));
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
        let mut found: Vec<_> = snippets(target.get())
            .filter(|snippet| matches(snippet.keys) || matches(t(snippet.summary)))
            .collect();
        found.sort_by_key(|snippet| home(snippet) != workspace.sheet.get());
        found.into_iter().map(row).collect_view()
    };
    view! {
        {field}
        <ul class="rows" aria-label=t("Keywords")>
            {rows}
        </ul>
    }
}
