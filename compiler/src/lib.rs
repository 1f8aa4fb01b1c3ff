//! Turns program text into an image and diagnostics, and an image back into text.
//!
//! ```
//! use morsetto_compiler::{Code, compile};
//! use morsetto_model::Target;
//!
//! let good = compile("define Key I1.1\nO1.1 = TKey", Some(Target::Mcp4));
//! assert_eq!(good.image.unwrap().equations.len(), 1);
//!
//! // A text with an error has no image, and a diagnostic says where the error is.
//! let text = "O1.1 = Door";
//! let bad = compile(text, Some(Target::Mcp4));
//! let error = &bad.diagnostics[0];
//! assert!(bad.image.is_none());
//! assert_eq!((error.code, error.span.of(text)), (Code::UnknownName, "Door"));
//! ```

#![warn(missing_docs)]

mod addresses;
pub mod assist;
mod calendar;
mod dali;
mod detect;
pub mod diagnostics;
mod export;
pub mod highlight;
pub mod limits;
mod lints;
mod listing;
mod lower;
mod portability;
mod query;
mod resources;
mod sorting;
mod syntax;
pub mod text;

pub use detect::TargetSource;
pub use diagnostics::{Code, Diagnostic, Severity};
pub use export::{ExportError, export, standing_alone};
pub use listing::{list, list_rule};
use morsetto_locale::{Language, ToMessage};
use morsetto_model::program::Program;
use morsetto_model::{Image, Span, Target};
pub use query::{Operand, read_address};
pub use resources::{Resource, Resources, resources};
use syntax::Names;

use crate::addresses::Addresses;
use crate::diagnostics::{Remedy, Report};
use crate::text::LineIndex;

/// What came of compiling a text. There is an image exactly when there is no error.
#[derive(Debug)]
pub struct Compilation {
    /// The controller that the text was compiled for.
    pub target: Target,
    /// Where that target came from.
    pub target_source: TargetSource,
    /// The compiled program.
    pub image: Option<Image>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// How each diagnostic can be mended, in the same order.
    remedies: Vec<Vec<Remedy>>,
    language: Language,
    names: Names,
    /// Without an image: what could be read, with stand-ins for the mistakes.
    draft: Program,
    addresses: Addresses,
}

impl Compilation {
    /// The diagnostics about what the target's manual forbids or never shows, and the vendor's tool may refuse.
    pub fn unportable(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.code.is_unportable())
    }

    fn program(&self) -> &Program {
        self.image.as_deref().unwrap_or(&self.draft)
    }
}

/// Compiles for `chosen`, or else for the target that the text names or implies.
pub fn compile(source: &str, chosen: Option<Target>) -> Compilation {
    compile_in(Language::English, source, chosen)
}

/// As [`compile`], with the diagnostics in another language.
pub fn compile_in(language: Language, source: &str, chosen: Option<Target>) -> Compilation {
    let mut report = Report::default();
    let source = within_limit(source, &mut report);
    let mut tree = syntax::parse(source, &mut report);
    let (target, target_source) = detect::choose_target(source, &tree, chosen, &mut report);
    portability::inspect(&tree, source, target, &mut report);
    let lowered = lower::lower(&mut tree, &LineIndex::new(source), target, &mut report);
    lints::check(&lowered, &mut report);
    portability::report_doubts(target, &mut report);
    let addresses = Addresses::new(tree.evidence.addresses, &lowered.program);

    let mut image = None;
    let mut draft = Program { target, ..Program::default() };
    if report.has_errors() {
        draft = lowered.program;
    } else {
        match Image::new(lowered.program) {
            Ok(checked) => image = Some(checked),
            Err(error) => {
                let hint = "make the program smaller or simpler";
                report.say(Code::TooLarge, Span::default(), error.to_message(), hint);
            }
        }
    }
    let problems = report.finish();
    Compilation {
        target,
        target_source,
        image,
        diagnostics: problems.iter().map(|problem| problem.in_language(language)).collect(),
        remedies: problems.into_iter().map(|problem| problem.remedies).collect(),
        language,
        names: tree.names,
        draft,
        addresses,
    }
}

/// A text that is too large is reported, and stands for an empty one.
fn within_limit<'a>(source: &'a str, report: &mut Report) -> &'a str {
    if source.len() <= limits::SOURCE_BYTES {
        return source;
    }
    let mebibytes = limits::SOURCE_BYTES >> 20;
    report.add(limits::exceeded(Span::default(), "the program is larger", mebibytes, "MiB"));
    ""
}
