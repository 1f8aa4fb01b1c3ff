//! Forms that Morsetto accepts, but that the vendor's compiler may refuse.
//!
//! A form's spelling is doubted by the parser, before the target is known. The rest is found in the tree.

mod equations;
pub mod forms;
pub mod names;
mod scripts;

use forms::{Form, Standing};
use morsetto_locale::message;
use morsetto_model::{Dialect, Span, Target};

use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report};
use crate::syntax::tree::Tree;

/// One use of a form that not every manual has.
pub struct Doubt {
    pub form: &'static Form,
    pub span: Span,
    pub remedy: Option<Remedy>,
}

/// Adds the doubts that the tree shows.
pub fn inspect(tree: &Tree, source: &str, target: Target, report: &mut Report) {
    equations::inspect(&tree.statements, target, report);
    scripts::inspect(&tree.scripts, source, report);
}

/// Reports the doubts that hold for this target. A program with errors has enough to mend.
pub fn report_doubts(target: Target, report: &mut Report) {
    if report.has_errors() {
        return;
    }
    for Doubt { form, span, remedy } in report.take_doubts() {
        let standing = match target.dialect() {
            Dialect::Modern => form.modern,
            Dialect::Classic => form.classic,
        };
        let (code, message) = match standing {
            Standing::Shown => continue,
            Standing::Unshown => (Code::Unshown, message!("the manual never shows {}", form.name)),
            Standing::Forbidden => (Code::Forbidden, message!("the manual forbids {}", form.name)),
        };
        let mut problem = Problem::new(code, span, message, form.instead);
        problem.remedies.extend(remedy);
        report.add(problem);
    }
}
