//! The compiler as its users see it. What programs do when they run is tested in conformance/.

mod assist;
mod codes;
mod formatting;
mod highlighting;
mod images;
mod limits;
mod messages;
mod reference;
mod saved_files;
mod targets;

use morsetto_compiler::diagnostics::render;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Code, Compilation, Severity, compile};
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
