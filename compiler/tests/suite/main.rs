//! The compiler as its users see it. What programs do when they run is tested in conformance/.

mod advice;
mod assist;
mod codes;
mod formatting;
mod highlighting;
mod images;
mod limits;
mod messages;
mod reference;
mod saved_files;
mod strict;
mod targets;
mod traps;

use morsetto_compiler::assist::{Assistant, apply};
use morsetto_compiler::diagnostics::render;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Code, Compilation, Severity, compile};
use morsetto_locale::Language;
use morsetto_model::Target;

/// Compiles, and checks what must hold for any text.
fn checked(source: &str, target: Option<Target>) -> Compilation {
    let (compilation, lines) = (compile(source, target), LineIndex::new(source));
    for diagnostic in &compilation.diagnostics {
        let spans = [diagnostic.span].into_iter().chain(diagnostic.related.as_ref().map(|related| related.0));
        assert!(spans.into_iter().all(|span| source.get(span.range()).is_some()), "{diagnostic:?}");
        assert!(!diagnostic.message.is_empty() && !diagnostic.hint.is_empty(), "{diagnostic:?}");
        assert!(render(diagnostic, &lines, "test.equ", 1, false).contains(diagnostic.code.id()));
    }
    let has_errors =
        compilation.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error);
    assert_eq!(compilation.image.is_none(), has_errors);
    compilation
}

/// The codes of the errors and warnings.
fn codes(source: &str, target: Option<Target>) -> Vec<Code> {
    let diagnostics = checked(source, target).diagnostics.into_iter();
    diagnostics
        .filter(|diagnostic| diagnostic.severity() != Severity::Note)
        .map(|diagnostic| diagnostic.code)
        .collect()
}

/// What is said of the forms that the manual forbids or never shows.
fn unportable(source: &str, target: Option<Target>) -> Vec<String> {
    checked(source, target).unportable().map(|diagnostic| diagnostic.message.clone()).collect()
}

/// The text after each of the quick fixes for its first diagnostic with this code.
fn fixed(source: &str, target: Target, code: Code) -> Vec<String> {
    let assistant = Assistant::new(source.to_owned(), Some(target), Language::English);
    let diagnostics = &assistant.compilation.diagnostics;
    let diagnostic = diagnostics.iter().find(|each| each.code == code);
    let diagnostic = diagnostic.unwrap_or_else(|| panic!("no {code:?} in {source}: {diagnostics:?}"));
    assistant.fixes_of(diagnostic).iter().map(|fix| apply(source, &fix.edits)).collect()
}
