//! What the compiler has to say about a program, as data.

mod codes;
mod remedy;
mod render;
mod report;

pub use codes::{Code, Explanation, reference, reference_in};
use morsetto_model::Span;
pub(crate) use remedy::{Remedy, ScriptValue};
pub use render::render;
pub(crate) use report::{Problem, Report, quoted, wrong_count};
use serde::{Deserialize, Serialize};

/// How bad a diagnostic is, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The program does not compile.
    Error,
    /// The program compiles, but may not do what was meant.
    Warning,
    /// Something worth knowing, such as a guessed target.
    Note,
}

impl Severity {
    /// The English word, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// One thing that the compiler says about one place in the text, worded in the compilation's language.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// Where it is in the text.
    pub span: Span,
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub hint: String,
    /// Another place that explains it.
    pub related: Option<Box<(Span, String)>>,
}

impl Diagnostic {
    /// How bad it is, which its code decides.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}
