//! What the compiler finds while it works. Nothing here is worded in a language yet.

use std::hash::BuildHasher;

use morsetto_locale::{Language, Message, ToMessage, message};
use morsetto_model::Span;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Code, Diagnostic, Remedy, Severity};
use crate::limits;
use crate::portability::Doubt;
use crate::portability::forms::Form;
use crate::sorting::sort_by_pair;

/// A [`Diagnostic`] as data.
pub struct Problem {
    pub code: Code,
    pub span: Span,
    pub message: Message,
    pub hint: Message,
    pub related: Option<(Span, &'static str)>,
    /// The likeliest first.
    pub remedies: Vec<Remedy>,
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<Message>, hint: impl Into<Message>) -> Self {
        Self { code, span, message: message.into(), hint: hint.into(), related: None, remedies: Vec::new() }
    }

    /// Points at another place that explains it.
    pub fn see(self, span: Span, label: &'static str) -> Self {
        Self { related: Some((span, label)), ..self }
    }

    pub fn mended_by(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// If there is a word that was probably meant, it becomes the hint and a remedy.
    pub fn or_meant(self, meant: Option<&str>) -> Self {
        let Some(meant) = meant else { return self };
        Self { hint: message!("did you mean {}?", quoted(meant)), ..self }
            .mended_by(Remedy::ChangeTo(meant.to_owned()))
    }

    /// Two problems that agree in this are the same one.
    fn identity(&self) -> (Code, Span, &Message) {
        (self.code, self.span, &self.message)
    }

    pub fn in_language(&self, language: Language) -> Diagnostic {
        Diagnostic {
            code: self.code,
            span: self.span,
            message: self.message.in_language(language),
            hint: self.hint.in_language(language),
            related: self.related.map(|(span, label)| Box::new((span, language.text(label).to_owned()))),
        }
    }
}

/// Collects problems, each once: a mistake in a macro is found again at every call.
#[derive(Default)]
pub struct Report {
    problems: Vec<Problem>,
    /// Indexes into `problems`, by a hash of their identity. That saves keeping each message twice.
    seen: FxHashMap<u64, usize>,
    errors: usize,
    warnings_and_notes: usize,
    /// Counted apart, so that no number of other warnings can hide one.
    unportable: usize,
    doubts: Vec<Doubt>,
    /// How often [`Self::suggest`] has been asked.
    suggestions: usize,
}

impl Report {
    pub fn add(&mut self, problem: Problem) {
        let count = match problem.code {
            code if code.severity() == Severity::Error => &mut self.errors,
            code if code.is_unportable() => &mut self.unportable,
            _ => &mut self.warnings_and_notes,
        };
        let hash = FxBuildHasher.hash_one(problem.identity());
        let is_same = |&index: &usize| self.problems[index].identity() == problem.identity();
        if *count > limits::DIAGNOSTICS || self.seen.get(&hash).is_some_and(is_same) {
            return;
        }
        self.seen.insert(hash, self.problems.len());
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.problems.push(problem);
        } else {
            let message =
                message!("there are more than {} of these; the rest are not shown", limits::DIAGNOSTICS);
            self.problems.push(Problem::new(problem.code, problem.span, message, "mend the first ones"));
        }
    }

    /// Adds a problem that has no remedy and no related place.
    pub fn say(&mut self, code: Code, span: Span, message: impl Into<Message>, hint: impl Into<Message>) {
        self.add(Problem::new(code, span, message, hint));
    }

    /// Notes a form that not every manual has. It is judged when the target is known.
    #[cold]
    pub fn doubt(&mut self, form: &'static Form, span: Span, remedy: impl Into<Option<Remedy>>) {
        self.doubts.push(Doubt { form, span, remedy: remedy.into() });
    }

    pub fn take_doubts(&mut self) -> Vec<Doubt> {
        std::mem::take(&mut self.doubts)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The candidate that `word` is most likely a slip for. Searching is slow, so only the first slips get one.
    pub fn suggest<'a>(&mut self, word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        const SEARCHES: usize = 100;
        const CANDIDATES: usize = 10_000;
        const LONGEST_WORD: usize = 64;
        const MOST_SLIPS: usize = 3;
        self.suggestions += 1;
        if self.suggestions > SEARCHES || word.len() > LONGEST_WORD {
            return None;
        }
        let word = word.to_uppercase();
        // One slip for every three letters.
        let allowed_slips = (word.len() / 3).clamp(1, MOST_SLIPS);
        let (slips, best) = candidates
            .take(CANDIDATES)
            .filter(|candidate| candidate.len().abs_diff(word.len()) <= MOST_SLIPS)
            .map(|candidate| (slips_between(&word, &candidate.to_uppercase()), candidate))
            .min()?;
        (slips <= allowed_slips).then_some(best)
    }

    /// The problems in the order of the text.
    pub fn finish(mut self) -> Vec<Problem> {
        sort_by_pair(&mut self.problems, |problem| (problem.span.start, problem.code.severity() as u32));
        self.problems
    }
}

/// People seldom mistype a first letter, so a word that begins otherwise is more likely another word.
fn slips_between(word: &str, candidate: &str) -> usize {
    let slips = strsim::osa_distance(word, candidate);
    let begins_otherwise = !word.chars().take(2).any(|letter| candidate.starts_with(letter));
    let lacks_first_letter = candidate.chars().skip(1).eq(word.chars());
    slips + usize::from(begins_otherwise && !lacks_first_letter)
}

/// A piece of the user's text, short and plain enough to stand in a message.
pub fn quoted(text: &str) -> Message {
    const SHOWN: usize = 40;
    let mut shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(SHOWN).is_some() {
        shown.push('…');
    }
    format!("`{shown}`").to_message()
}

pub fn wrong_count(callee: Message, wanted: usize, given: usize) -> Message {
    match wanted {
        1 => message!("{} takes 1 argument, not {}", callee, given),
        _ => message!("{} takes {} arguments, not {}", callee, wanted, given),
    }
}
