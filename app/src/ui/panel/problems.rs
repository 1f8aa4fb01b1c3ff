use std::rc::Rc;

use leptos::prelude::*;
use morsetto_compiler::assist::Fix;
use morsetto_compiler::{Diagnostic, Severity};
use morsetto_model::Span;

use super::{MOST_ROWS, icon};
use crate::analysis::Analysis;
use crate::ui::Navigation;
use crate::ui::editor::{in_editor, reveal};
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf};
use crate::ui::parts::{marked_up, sentence};
use crate::ui::workspace::{Workspace, line_name};

/// Working fixes out takes time, so only the first problems get theirs here. The rest have them at the cursor.
const ROWS_WITH_FIXES: usize = 5;
const ROWS_WHILE_TYPING: usize = 4;

fn severity_word(severity: Severity) -> &'static str {
    t(match severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Note => "Note",
    })
}

pub fn problem_count() -> impl IntoView {
    let workspace: Workspace = expect_context();
    [Severity::Error, Severity::Warning].map(|severity| {
        let count = Memo::new(move |_| workspace.diagnosis.with(|diagnosis| diagnosis.count(severity)));
        let badge = move || {
            view! {
                <span class="count" data-severity=severity.name()>
                    {icon(severity).view()}
                    <span class="visually-hidden">{severity_word(severity)} ": "</span>
                    {count.get()}
                </span>
            }
        };
        move || (count.get() > 0).then(badge)
    })
}

pub fn fix_buttons(fixes: Vec<Fix>, analysis: &Rc<Analysis>) -> impl IntoView + use<> {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    let analysis = StoredValue::new_local(analysis.clone());
    let button = move |Fix { title, edits }: Fix| {
        let apply = move |_| {
            workspace.apply(&analysis.get_value(), &edits);
            in_editor(workspace.sheet.get_untracked(), workspace, navigation, |editor| {
                editor.command("focus")
            });
        };
        view! {
            <button on:click=apply>
                <span>{marked_up(&title)}</span>
            </button>
        }
    };
    (!fixes.is_empty())
        .then(|| view! { <div class="fixes">{fixes.into_iter().map(button).collect_view()}</div> })
}

#[component]
pub fn Problems() -> impl IntoView {
    let (workspace, navigation): (Workspace, Navigation) = (expect_context(), expect_context());
    move || {
        let (diagnosis, analysis) = (workspace.diagnosis.get(), workspace.analysis.get_untracked());
        let (rows, rows_with_fixes) =
            if workspace.is_at_ease.get() { (MOST_ROWS, ROWS_WITH_FIXES) } else { (ROWS_WHILE_TYPING, 0) };
        let (locate, mut diagnostics) =
            (diagnosis.locator(), diagnosis.diagnostics.iter().collect::<Vec<_>>());
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity());
        let row = |(index, diagnostic): (usize, &&Diagnostic)| {
            let (location, severity) = (locate(diagnostic.span), diagnostic.severity());
            let place =
                (diagnostic.span != Span::default()).then(|| line_name(location.sheet, location.from.line));
            let related = diagnostic.related.as_deref().map(|(span, label)| (locate(*span), label));
            let related = related.map(|(other, label)| {
                format!(" ({}: {})", line_name(other.sheet, other.from.line), t(label))
            });
            view! {
                <li>
                    <button
                        class="row"
                        data-severity=severity.name()
                        on:click=move |_| reveal(location, workspace, navigation)
                    >
                        {icon(severity).view()}
                        <span class="visually-hidden">{severity_word(severity)} ": "</span>
                        <span class="what">
                            <span>{marked_up(&sentence(&diagnostic.message))} {related}</span>
                            <span class="hint">{marked_up(&sentence(&diagnostic.hint))}</span>
                        </span>
                        <span class="where">{place} <span class="chip">{diagnostic.code.id()}</span></span>
                    </button>
                    {(index < rows_with_fixes).then(|| fix_buttons(analysis.fixes_of(diagnostic), &analysis))}
                </li>
            }
        };
        let is_clean = diagnostics.iter().all(|diagnostic| diagnostic.severity() == Severity::Note);
        let hidden = diagnostics.len().saturating_sub(rows);
        view! {
            {is_clean
                .then(|| {
                    view! { <p class="empty all-clear">{Icon::Check.view()} {t("No problems found.")}</p> }
                })}
            <ul class="rows" aria-label=t("Problems")>
                {diagnostics.iter().take(rows).enumerate().map(row).collect_view()}
            </ul>
            {(hidden > 0).then(|| view! { <p class="empty">{tf("{} more are not shown.", &[&hidden])}</p> })}
        }
    }
}
