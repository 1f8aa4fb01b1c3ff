//! Warnings about programs that compile, but probably do not do what was meant.

mod bit_set;
mod calls;
mod latches;
mod locals;
mod loops;
mod modules;
mod outcomes;
mod points;
mod power_up;
mod signs;
mod word_or_points;

use morsetto_locale::message;

use morsetto_model::program::{Program, Role};

use self::bit_set::BitSet;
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
    modules::check(lowered, report);
    latches::check(lowered, report);
    loops::check(lowered, report);
    power_up::check(lowered, report);
    signs::check(lowered, report);
    calls::check(&lowered.program.scripting, report);
    locals::check(&lowered.program.scripting, report);
}

/// What the scripts write, or could write through a pointer.
fn written_by_scripts(program: &Program) -> BitSet {
    let mut written = BitSet::default();
    for statement in program.scripting.bodies().flatten() {
        statement.action.visit_accesses(|access| {
            if matches!(access.role, Role::Written | Role::Mentioned) {
                written.add(access.place);
            }
        });
    }
    written
}
