//! A diagnostic as text for a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use morsetto_model::Span;

use super::{Diagnostic, Severity};
use crate::text::LineIndex;

/// How much of a very long line is shown on each side of the start of a mistake.
const CONTEXT_BYTES: u32 = 300;

/// A diagnostic as a terminal shows it, with its line of source. `first_line` numbers the text's first line.
pub fn render(
    diagnostic: &Diagnostic,
    lines: &LineIndex,
    path: &str,
    first_line: u32,
    is_coloured: bool,
) -> String {
    let level = match diagnostic.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let snippet = |span: Span, kind: AnnotationKind, label: Option<String>| {
        let shown = window(span, lines);
        let within = |offset: u32| (offset.clamp(shown.start, shown.end) - shown.start) as usize;
        Snippet::source(shown.of(lines.text()))
            .path(path)
            .line_start((lines.line(span.start) + first_line - 1) as usize)
            .annotation(kind.span(within(span.start)..within(span.end)).label(label))
    };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.id()));
    if diagnostic.span != Span::default() {
        group = group.element(snippet(diagnostic.span, AnnotationKind::Primary, None));
    }
    if let Some((span, label)) = diagnostic.related.as_deref().cloned() {
        group = group.element(snippet(span, AnnotationKind::Context, Some(label)));
    }
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group.element(Level::HELP.message(&diagnostic.hint))])
}

/// The part of its line that is shown around a span.
fn window(span: Span, lines: &LineIndex) -> Span {
    let line = lines.line_span(span.start);
    let boundary =
        |offset: u32| (0..=offset).rev().find(|&at| lines.text().is_char_boundary(at as usize)).unwrap_or(0);
    Span {
        start: boundary(line.start.max(span.start.saturating_sub(CONTEXT_BYTES))),
        end: boundary(line.end.min(span.start + CONTEXT_BYTES)),
    }
}
