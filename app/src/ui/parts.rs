//! Small views that several screens use.

use leptos::html::Dialog;
use leptos::prelude::*;
use morsetto_project::changes::Change;

use super::icons::Icon;
use crate::ui::language::{t, tf};

/// Text in which `backticks` mark code.
pub fn marked_up(text: &str) -> impl IntoView + use<> {
    let piece = |(index, piece): (usize, String)| {
        if index % 2 == 1 { view! { <code>{piece}</code> }.into_any() } else { piece.into_any() }
    };
    text.split('`').map(str::to_owned).enumerate().map(piece).collect_view()
}

/// Builds each tab's view anew. Leptos would reuse the last one's elements, and with them its scroll position.
pub fn tab_view<T: Copy + Eq + std::hash::Hash + Send + Sync + 'static>(
    tab: RwSignal<T>,
    view: impl Fn(T) -> AnyView + Clone + Send + 'static,
) -> impl IntoView {
    view! { <For each=move || [tab.get()] key=|tab| *tab children=view /> }
}

pub fn sentence(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

pub fn banner(text: String, buttons: impl IntoView) -> impl IntoView {
    view! {
        <p class="notice" role="status">
            {Icon::Warning.view()}
            <span>{text}</span>
            {buttons}
        </p>
    }
}

/// The lines of a difference between two texts, for a `<pre class="changes">`.
pub fn changed_lines(changes: Vec<Change>) -> impl IntoView {
    const MOST_LINES: usize = 1000;
    let left_out = changes.len().saturating_sub(MOST_LINES);
    let line = |change: Change| match change {
        Change::Tab(sheet) => view! { <strong>{t(sheet.title())}</strong> }.into_any(),
        Change::Same(text) => view! { <span>"  " {text}</span> }.into_any(),
        Change::Removed(text) => view! { <del>"− " {text}</del> }.into_any(),
        Change::Added(text) => view! { <ins>"+ " {text}</ins> }.into_any(),
    };
    view! {
        {changes.into_iter().take(MOST_LINES).map(line).collect_view()}
        {(left_out > 0)
            .then(|| view! { <strong>{tf("Lines that are not shown: {}", &[&left_out])}</strong> })}
    }
}

#[component]
pub fn DialogHead(title: &'static str, dialog: NodeRef<Dialog>) -> impl IntoView {
    view! {
        <div class="dialog-head">
            <h2>{t(title)}</h2>
            <button
                aria-label=t("Close")
                on:click=move |_| dialog.get().iter().for_each(|dialog| dialog.close())
            >
                {Icon::Close.view()}
            </button>
        </div>
    }
}
