//! What a test can say of a program without running it.

use morsetto_compiler::diagnostics::render;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{Diagnostic, Severity};
use morsetto_locale::{Message, message};

use super::listed;
use crate::programs::Program;

const ERRORS_SHOWN: usize = 5;

fn of_severity(program: &Program, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
    program.compilation.diagnostics.iter().filter(move |diagnostic| diagnostic.severity() == severity)
}

pub fn does_not_compile(program: &Program) -> Message {
    let lines = LineIndex::new(&program.text);
    let mut parts = vec![message!("the program does not compile:")];
    for error in of_severity(program, Severity::Error).take(ERRORS_SHOWN) {
        parts.push(Message::verbatim(render(error, &lines, &program.path, program.first_line, false)));
    }
    Message::joined(parts, "\n")
}

/// `expect error line 3`
pub fn check_diagnostic(program: &Program, severity: Severity, wanted_line: u32) -> Result<(), Message> {
    if severity == Severity::Warning && program.compilation.image.is_none() {
        return Err(does_not_compile(program));
    }
    let lines = LineIndex::new(&program.text);
    let found: Vec<_> = of_severity(program, severity).map(|each| lines.line(each.span.start)).collect();
    if found.contains(&wanted_line) {
        return Ok(());
    }
    let found = if found.is_empty() { message!("none") } else { message!("only in line {}", listed(&found)) };
    let what = if severity == Severity::Error { "an error" } else { "a warning" };
    Err(message!("expected {} in line {}, found {}", what, wanted_line, found))
}
