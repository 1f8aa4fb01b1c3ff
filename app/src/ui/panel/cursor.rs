//! What is at the cursor, and what can be done with it. On touch it stands in for hover and the function keys.

use std::rc::Rc;

use leptos::ev::{KeyboardEvent, SubmitEvent};
use leptos::html::Input;
use leptos::prelude::*;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Diagnostic, Severity};

use super::MOST_ROWS;
use super::lists::place_row;
use super::problems::fix_buttons;
use crate::analysis::Analysis;
use crate::ui::Navigation;
use crate::ui::editor::{go_to_definition, in_editor};
use crate::ui::language::{t, tf};
use crate::ui::parts::{marked_up, sentence};
use crate::ui::workspace::Workspace;

#[component]
pub fn AtCursor() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let back = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            in_editor(workspace.sheet.get_untracked(), workspace, navigation, |editor| {
                editor.command("focus")
            });
        }
    };
    let content = move || {
        let analysis = workspace.analysis.get();
        let offset = analysis.offset(workspace.sheet.get(), workspace.cursor.get());
        let paragraphs = offset.and_then(|offset| analysis.describe(offset)).map(|found| found.paragraphs);
        let (locate, lines) = (analysis.locator(), LineIndex::new(&analysis.text));
        let problem = offset.and_then(|offset| {
            let is_here = |each: &&Diagnostic| {
                each.severity() == Severity::Error && lines.line(each.span.start) == lines.line(offset)
            };
            analysis.compilation.diagnostics.iter().find(is_here).map(|each| sentence(&each.message) + ".")
        });
        let mut paragraphs: Vec<_> = problem.into_iter().chain(paragraphs.unwrap_or_default()).collect();
        if paragraphs.is_empty() {
            paragraphs.push(t("Put the cursor on a name, an address or an equation.").to_owned());
        }
        let references = offset.map(|offset| analysis.references(offset)).unwrap_or_default();
        let row = |&span: &morsetto_model::Span| {
            place_row(
                lines.line_span(span.start).of(&analysis.text).trim().chars().take(120).collect(),
                locate(span),
            )
        };
        let definition = offset.and_then(|offset| analysis.definition(offset)).map(|_| {
            view! {
                <button type="button" on:click=move |_| go_to_definition(workspace, navigation)>
                    {t("Go to its definition")}
                </button>
            }
        });
        view! {
            <div class="description">
                {paragraphs.iter().map(|text| view! { <p>{marked_up(text)}</p> }).collect_view()}
            </div>
            {offset.map(|offset| fix_buttons(analysis.fixes(offset), &analysis))}
            <div class="naming">
                {offset.and_then(|offset| naming(analysis.clone(), offset))} {definition}
            </div>
            <ul class="rows references" aria-label=t("References")>
                {references.iter().take(MOST_ROWS).map(row).collect_view()}
            </ul>
            {(references.len() > MOST_ROWS)
                .then(|| {
                    view! {
                        <p class="empty">
                            {tf("{} more are not shown.", &[&(references.len() - MOST_ROWS)])}
                        </p>
                    }
                })}
        }
        .into_any()
    };
    view! { <div on:keydown=back>{content}</div> }
}

/// Renames a name, or names an address.
fn naming(analysis: Rc<Analysis>, offset: u32) -> Option<impl IntoView + use<>> {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let (name, address) = (analysis.name_at(offset).map(str::to_owned), analysis.address_at(offset));
    let title = name
        .as_ref()
        .map(|name| tf("New name for {}", &[name]))
        .or(address.map(|address| tf("A name for {}", &[&address])))?;
    let (field, refusal, is_rename) = (NodeRef::<Input>::new(), RwSignal::new(String::new()), name.is_some());
    let analysis = StoredValue::new_local(analysis);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let (analysis, typed) =
            (analysis.get_value(), field.get().map(|field| field.value()).unwrap_or_default());
        match if is_rename { analysis.rename(offset, &typed) } else { analysis.name_address(offset, &typed) }
        {
            Ok(edits) => {
                match analysis.name_at(offset) {
                    Some(old) => workspace.apply_rename(&analysis, old, &edits),
                    None => workspace.apply(&analysis, &edits),
                }
                in_editor(workspace.sheet.get_untracked(), workspace, navigation, |editor| {
                    editor.command("focus")
                });
            }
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
                prop:value=name.unwrap_or_default()
                on:focus:target=|event| event.target().select()
            />
            <button>{t(if is_rename { "Rename" } else { "Give it this name" })}</button>
            <p role="status">{move || marked_up(&refusal.get())}</p>
        </form>
    })
}
