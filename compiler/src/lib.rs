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

pub mod assist;
mod detect;
pub mod diagnostics;
mod export;
pub mod highlight;
pub mod limits;
mod lints;
mod listing;
mod lower;
mod query;
mod resources;
mod syntax;
pub mod text;

pub use detect::TargetSource;
pub use diagnostics::{Code, Diagnostic, Severity};
pub use export::{ExportError, export, standing_alone};
pub use listing::list;
use morsetto_locale::{Language, ToMessage};
use morsetto_model::program::Program;
use morsetto_model::{Image, Place, Span, Target};
pub use query::{Operand, read_address};
pub use resources::{Resource, Resources, resources};
use syntax::Names;

use crate::diagnostics::{Problem, Remedy, Report};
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
    /// Each address that is written or named, once for each call of its macro.
    addresses: Vec<(Span, Place)>,
}

impl Compilation {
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
    let source = if source.len() > limits::SOURCE_BYTES {
        report.add(limits::exceeded(
            Span::default(),
            "the program is larger",
            limits::SOURCE_BYTES >> 20,
            "MiB",
        ));
        ""
    } else {
        source
    };
    let mut tree = syntax::parse(source, &mut report);
    let (target, target_source) = detect::choose_target(source, &tree, chosen, &mut report);
    let lowered = lower::lower(&tree, &LineIndex::new(source), target, &mut report);
    // The lints can use its memory.
    tree.statements = Vec::new();
    lints::check(&lowered, &mut report);
    let (mut image, mut draft) = (None, Program { target, ..Program::default() });
    let public = lowered.program.settings.public_virtuals;
    let locate = |address| {
        target.memory().locate(public.and_then(|public| public.internal(address)).unwrap_or(address)).ok()
    };
    let addresses = tree
        .evidence
        .addresses
        .iter()
        .filter_map(|address| Some((address.span, locate(address.value)?)))
        .collect();
    if report.has_errors() {
        draft = lowered.program;
    } else {
        match Image::new(lowered.program) {
            Ok(checked) => image = Some(checked),
            Err(error) => report.add(Problem::new(
                Code::TooLarge,
                Span::default(),
                error.to_message(),
                "make the program smaller or simpler",
            )),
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
        names: std::mem::take(&mut tree.names),
        draft,
        addresses,
    }
}
