//! Paragraphs and banners. Their texts are in the page's language already.

use leptos::prelude::*;
use morsetto_project::changes::Change;

use super::Icon;
use crate::platform::language::{t, tf};

/// Text in which `backticks` mark code.
pub fn marked_up(text: &str) -> AnyView {
    let piece = |(index, piece): (usize, String)| {
        let is_code = index % 2 == 1;
        if is_code { view! { <code>{piece}</code> }.into_any() } else { piece.into_any() }
    };
    text.split('`').map(str::to_owned).enumerate().map(piece).collect_view().into_any()
}

/// With a capital letter.
pub fn sentence(text: &str) -> String {
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return String::new() };
    first.to_uppercase().chain(characters).collect()
}

/// A remark in smaller letters.
pub fn aside(text: &str) -> AnyView {
    view! { <p class="aside">{marked_up(text)}</p> }.into_any()
}

/// What stops the user, or must not be overlooked, inside a dialog.
pub fn trouble(text: &str) -> AnyView {
    view! { <p class="trouble">{marked_up(text)}</p> }.into_any()
}

/// A button beside what it does, which is given in English.
pub fn offer(button: AnyView, effect: &'static str) -> AnyView {
    view! { <div class="offer">{button} <p>{marked_up(t(effect))}</p></div> }.into_any()
}

/// What stands where a list or a view has nothing to show.
pub fn empty(text: &str) -> AnyView {
    view! { <p class="empty">{marked_up(text)}</p> }.into_any()
}

/// Under a list that shows only its first rows.
pub fn hidden_rows(all: usize, shown: usize) -> Option<AnyView> {
    (all > shown).then(|| empty(&tf("{} more are not shown.", &[&(all - shown)])))
}

pub fn banner(text: impl Into<String>, buttons: impl IntoAny) -> AnyView {
    fn erased(text: String, buttons: AnyView) -> AnyView {
        let banner = view! {
            <p class="notice" role="status">
                {Icon::Warning.view()}
                <span>{marked_up(&text)}</span>
                {buttons}
            </p>
        };
        banner.into_any()
    }
    erased(text.into(), buttons.into_any())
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
    let remark = || view! { <strong>{tf("Lines that are not shown: {}", &[&left_out])}</strong> };
    view! {
        {changes.into_iter().take(MOST_LINES).map(line).collect_view()}
        {(left_out > 0).then(remark)}
    }
}
