//! What is at the cursor, and what can be done with it. On touch it stands in for hover and the function keys.

use std::rc::Rc;

use leptos::ev::{KeyboardEvent, SubmitEvent};
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_compiler::text::LineIndex;
use morsetto_model::Span;

use super::rows::{MOST_ROWS, code_row, fix_buttons};
use crate::platform::language::{t, tf};
use crate::state::State;
use crate::state::workspace::Analysis;
use crate::views::diagram::CursorDiagram;
use crate::views::editor::Editing;
use crate::views::help::show_help_at_cursor;
use crate::views::parts::{button, fetched_view, hidden_rows, marked_up, sentence};

#[component]
pub fn AtCursor() -> impl IntoView {
    let state: State = expect_context();
    let State { workspace, navigation, .. } = state;
    let editing: Editing = expect_context();
    let leave_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            editing.focus();
        }
    };
    let content = move || {
        let analysis = workspace.analysis();
        let Some(offset) = analysis.offset(workspace.sheet(), workspace.cursor()) else {
            return description(Vec::new()).into_any();
        };
        let to_definition = || button("Go to its definition", move || editing.go_to_definition());
        let definition = analysis.definition(offset).map(|_| to_definition());
        let content = view! {
            {description(paragraphs(&analysis, offset))}
            {fix_buttons(analysis.fixes(offset), &analysis)}
            <div class="naming">
                {naming_form(analysis.clone(), offset)} {definition}
                {button("Show its points", move || navigation.show_points_of_line())}
                {button("Look it up", move || show_help_at_cursor(state))}
            </div>
            {references(&analysis, offset)}
        };
        content.into_any()
    };
    view! { <div on:keydown=leave_on_escape>{content} {fetched_view!(diagram, CursorDiagram)}</div> }
}

/// The line's first error, and then what the editor would show on hover.
fn paragraphs(analysis: &Analysis, offset: u32) -> Vec<String> {
    let lines = LineIndex::new(&analysis.text);
    let mut errors =
        analysis.compilation.diagnostics.iter().filter(|each| each.severity() == Severity::Error);
    let mut paragraphs = analysis.describe(offset).map(|found| found.paragraphs).unwrap_or_default();
    if let Some(error) = errors.find(|error| lines.line(error.span.start) == lines.line(offset)) {
        paragraphs.insert(0, sentence(&error.message) + ".");
    }
    paragraphs
}

fn description(mut paragraphs: Vec<String>) -> impl IntoView {
    if paragraphs.is_empty() {
        paragraphs.push(t("Put the cursor on a name, an address or an equation.").to_owned());
    }
    let paragraphs = paragraphs.iter().map(|text| view! { <p>{marked_up(text)}</p> }).collect_view();
    view! { <div class="description">{paragraphs}</div> }
}

fn references(analysis: &Analysis, offset: u32) -> impl IntoView + use<> {
    let references = analysis.references(offset);
    let lines = LineIndex::new(&analysis.text);
    let locate = analysis.locator();
    let row = |&span: &Span| code_row(lines.line_span(span.start).of(&analysis.text).trim(), locate(span));
    view! {
        <ul class="rows references" aria-label=t("References")>
            {references.iter().take(MOST_ROWS).map(row).collect_view()}
        </ul>
        {hidden_rows(references.len(), MOST_ROWS)}
    }
}

/// Renames a name, or names an address. None if the cursor is on neither.
fn naming_form(analysis: Rc<Analysis>, offset: u32) -> Option<impl IntoView + use<>> {
    let State { workspace, .. } = expect_context();
    let editing: Editing = expect_context();
    let old_name = analysis.name_at(offset).map(str::to_owned);
    let (title, action) = match &old_name {
        Some(name) => (tf("New name for {}", &[name]), t("Rename")),
        None => (tf("A name for {}", &[&analysis.address_at(offset)?]), t("Give it this name")),
    };
    let field = NodeRef::<Input>::new();
    let refusal = RwSignal::new(String::new());
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let typed = field.get().map(|field| field.value()).unwrap_or_default();
        match workspace.give_name(&analysis, offset, &typed) {
            Ok(()) => editing.focus(),
            Err(why) => refusal.set(why),
        }
    };
    Some(view! {
        <form on:submit=submit>
            <input
                node_ref=field
                required
                autocapitalize="off"
                spellcheck="false"
                aria-label=title.clone()
                placeholder=title
                prop:value=old_name.unwrap_or_default()
                on:focus:target=|event| event.target().select()
            />
            <button>{action}</button>
            <p role="status">{move || marked_up(&refusal.get())}</p>
        </form>
    })
}
