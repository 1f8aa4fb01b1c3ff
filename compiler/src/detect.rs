//! Which target a text is for.

use morsetto_locale::message;
use morsetto_model::{Span, Target, TargetSet};

use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report, quoted};
use crate::syntax::tree::Tree;
use crate::text::{is_blank, is_dash};

/// Where a compilation's target came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetSource {
    /// The caller chose it.
    Chosen,
    /// A `// target:` comment, at this place.
    Comment(Span),
    /// It was guessed from what the text uses.
    Guessed,
}

pub(crate) fn choose_target(
    source: &str,
    tree: &Tree,
    chosen: Option<Target>,
    report: &mut Report,
) -> (Target, TargetSource) {
    if let Some(target) = chosen {
        return (target, TargetSource::Chosen);
    }
    if let Some((target, comment)) = named_target(source, tree, report) {
        return (target, TargetSource::Comment(comment));
    }
    let (target, clue) = guess(tree);
    let (span, reason) = match clue {
        Some(span) => (span, message!("because of {}", quoted(span.of(source)))),
        None => (Span::default(), "because nothing in the file rules it out".into()),
    };
    let message = message!("guessed the target {} ({}), {}", target, target.title(), reason);
    let comment = format!("// target: {target}");
    let hint = message!("to be certain, add the line `{}`", comment);
    report
        .add(Problem::new(Code::GuessedTarget, span, message, hint).mended_by(Remedy::AddFirstLine(comment)));
    (target, TargetSource::Guessed)
}

/// The target of the first `// target:` comment, and that comment.
fn named_target(source: &str, tree: &Tree, report: &mut Report) -> Option<(Target, Span)> {
    let mut found = None;
    for &span in &tree.comments {
        match target_comment(span.of(source)) {
            TargetComment::Names(target) => {
                let (first, first_span) = *found.get_or_insert((target, span));
                if target != first {
                    let twice =
                        Problem::new(Code::UnknownTarget, span, "the file names two targets", "remove one");
                    report.add(twice.see(first_span, "the first"));
                }
            }
            TargetComment::Misspelt(name) => {
                let message = message!("{} is not a target", quoted(name));
                report.say(Code::UnknownTarget, span, message, "write `mcp4`, `dfcp4`, `mcp` or `mcp-plus`");
            }
            TargetComment::Remark => {}
        }
    }
    found
}

/// What a comment says about the target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TargetComment<'a> {
    Names(Target),
    /// It tries to name one, with this text.
    Misspelt(&'a str),
    /// Nothing, as in `// target: 21 degrees`.
    Remark,
}

/// Reads a comment such as `// Target: MCP 4 (attic)`.
pub(crate) fn target_comment(comment: &str) -> TargetComment<'_> {
    let Some((label, value)) = comment.trim_start_matches('/').split_once(':') else {
        return TargetComment::Remark;
    };
    if !label.trim_matches(is_blank).eq_ignore_ascii_case("target") {
        return TargetComment::Remark;
    }
    let value = value.split(['(', ',', ';', '/']).next().unwrap_or(value).trim_matches(is_blank);
    // `mcp` as a first word is not enough: `mcp 4.x` and `mcp 4 plant` are different machines.
    let first_word =
        value.split(is_blank).next().and_then(target_named).filter(|&target| target != Target::Mcp);
    match target_named(value).or(first_word) {
        Some(target) => TargetComment::Names(target),
        None if resembles_target(&normalized(value)) => TargetComment::Misspelt(value),
        None => TargetComment::Remark,
    }
}

/// In lower case, without spaces, dashes and underscores.
fn normalized(name: &str) -> String {
    name.chars()
        .filter(|&c| !is_blank(c) && !is_dash(c) && c != '_')
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

fn target_named(name: &str) -> Option<Target> {
    let name = normalized(name);
    Target::ALL.into_iter().find(|target| normalized(target.name()) == name)
}

fn resembles_target(name: &str) -> bool {
    name.starts_with("mcp")
        || name.starts_with("dfcp")
        || ["contatto", "domino"].contains(&name)
        || Target::ALL.iter().any(|target| strsim::damerau_levenshtein(target.name(), name) <= 1)
}

/// Something in the text that some targets have, and others do not.
struct Clue {
    targets: TargetSet,
    span: Span,
}

fn clues(tree: &Tree) -> Vec<Clue> {
    let constructs =
        tree.evidence.marks.iter().map(|mark| Clue { targets: mark.construct.targets, span: mark.span });
    let addresses = tree.evidence.addresses.iter().map(|address| Clue {
        targets: TargetSet::matching(|target| target.memory().locate(address.value).is_ok()),
        span: address.span,
    });
    let tells_apart =
        |clue: &Clue| !clue.targets.is_empty() && clue.targets.iter().count() < Target::ALL.len();
    constructs.chain(addresses).filter(tells_apart).collect()
}

/// The target that the fewest things in the text speak against, and the thing that most favours it.
fn guess(tree: &Tree) -> (Target, Option<Span>) {
    let clues = clues(tree);
    let objections = |target: &Target| clues.iter().filter(|clue| !clue.targets.contains(*target)).count();
    let best = Target::ALL.into_iter().min_by_key(objections).unwrap_or_default();
    // The best reason would lead to this target by itself, leaves the fewest others, and comes first.
    let strongest = clues.iter().filter(|clue| clue.targets.contains(best)).min_by_key(|clue| {
        let leads_elsewhere = clue.targets.iter().next() != Some(best);
        (leads_elsewhere, clue.targets.iter().count(), clue.span)
    });
    (best, strongest.map(|clue| clue.span))
}
