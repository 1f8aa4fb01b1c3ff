//! What the compiler has to say about a program, as data.

mod codes;
mod render;

pub use codes::{Code, Explanation, reference};
use morsetto_model::Span;
pub use render::render;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::limits;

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

/// One thing that the compiler says about one place in the text.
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
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { code, span, message: message.into(), hint: hint.into(), related: None }
    }

    pub(crate) fn see(self, span: Span, label: &'static str) -> Self {
        Self { related: Some(Box::new((span, label.to_owned()))), ..self }
    }

    /// How bad it is, which its code decides.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}

/// Collects diagnostics, each once: a mistake in a macro is found again at every call.
#[derive(Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    seen: FxHashSet<(Code, Span, String)>,
    errors: usize,
    others: usize,
    suggestions: usize,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let count =
            if diagnostic.severity() == Severity::Error { &mut self.errors } else { &mut self.others };
        if *count > limits::DIAGNOSTICS
            || !self.seen.insert((diagnostic.code, diagnostic.span, diagnostic.message.clone()))
        {
            return;
        }
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        } else {
            let message =
                format!("there are more than {} of these; the rest are not shown", limits::DIAGNOSTICS);
            self.diagnostics.push(Diagnostic::new(
                diagnostic.code,
                diagnostic.span,
                message,
                "mend the first ones",
            ));
        }
    }

    pub fn say(&mut self, code: Code, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.add(Diagnostic::new(code, span, message, hint));
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The candidate that `word` is most likely a slip for. Searching is slow, so only the first slips get one.
    pub fn suggest<'a>(&mut self, word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        const SEARCHES: usize = 100;
        const CANDIDATES: usize = 10_000;
        self.suggestions += 1;
        if self.suggestions > SEARCHES || word.len() > 64 {
            return None;
        }
        let word = word.to_uppercase();
        let close = candidates.take(CANDIDATES).filter(|candidate| candidate.len().abs_diff(word.len()) <= 3);
        let distances =
            close.map(|candidate| (strsim::osa_distance(&word, &candidate.to_uppercase()), candidate));
        distances
            .filter(|&(distance, _)| distance <= (word.len() / 3).clamp(1, 3))
            .min()
            .map(|(_, best)| best)
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity()));
        self.diagnostics
    }
}

/// A piece of the user's text, short and plain enough to stand in a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(SHOWN).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}

pub(crate) fn wrong_count(callee: &str, wanted: usize, given: usize) -> String {
    format!("{callee} takes {wanted} {}, not {given}", if wanted == 1 { "argument" } else { "arguments" })
}
