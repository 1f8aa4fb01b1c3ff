//! Warnings about programs that compile, but probably do not do what was meant.

mod bit_set;
mod locals;
mod loops;
mod points;
mod word_or_points;

use morsetto_locale::message;

use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report, quoted};
use crate::lower::Lowered;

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
    word_or_points::check(lowered, report);
    loops::check(&lowered.program, report);
    locals::check(&lowered.program.scripting, report);
}
