//! Warnings about programs that compile, but probably do not do what was meant.

mod locals;
mod loops;
mod points;

use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report, quoted};
use crate::lower::Lowered;
use morsetto_locale::message;

pub fn check(lowered: &Lowered, report: &mut Report) {
    // With a statement missing, its names and points would look unused.
    if report.has_errors() {
        return;
    }
    for name in &lowered.unused {
        let hint = "remove it, or look for the place where it should have been used";
        let unused = Problem::new(
            Code::UnusedName,
            name.span,
            message!("{} is never used", quoted(&name.value)),
            hint,
        );
        report.add(unused.mended_by(Remedy::RemoveDefinition));
    }
    points::check(lowered, report);
    loops::check(&lowered.program, report);
    locals::check(&lowered.program.scripting, report);
}
