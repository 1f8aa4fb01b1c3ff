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

fn named_target(source: &str, tree: &Tree, report: &mut Report) -> Option<(Target, Span)> {
    let mut found = None;
    for &span in &tree.comments {
        match (target_comment(span.of(source)), found) {
            (Ok(Some(target)), None) => found = Some((target, span)),
            (Ok(Some(target)), Some((first, earlier))) if target != first => {
                let twice =
                    Problem::new(Code::UnknownTarget, span, "the file names two targets", "remove one");
                report.add(twice.see(earlier, "the first"));
            }
            (Ok(_), _) => {}
            (Err(name), _) => {
                let message = message!("{} is not a target", quoted(name));
                report.say(Code::UnknownTarget, span, message, "write `mcp4`, `dfcp4`, `mcp` or `mcp-plus`");
            }
        }
    }
    found
}

/// Gives None for an ordinary remark, such as `// target: 21 degrees`.
pub(crate) fn target_comment(comment: &str) -> Result<Option<Target>, &str> {
    let labelled = comment.trim_start_matches('/').split_once(':');
    let Some((_, value)) =
        labelled.filter(|(label, _)| label.trim_matches(is_blank).eq_ignore_ascii_case("target"))
    else {
        return Ok(None);
    };
    let value = value.split(['(', ',', ';', '/']).next().unwrap_or(value).trim_matches(is_blank);
    let squeezed =
        |text: &str| text.chars().filter(|&c| !is_blank(c) && !is_dash(c) && c != '_').collect::<String>();
    let name = squeezed(value).to_ascii_lowercase();
    let named = |name: &str| {
        Target::ALL.into_iter().find(|target| squeezed(target.name()).eq_ignore_ascii_case(name))
    };
    // `mcp` as a first word is not enough: `mcp 4.x` and `mcp 4 plant` are different machines.
    let first_word = value.split(is_blank).next().and_then(|word| named(&squeezed(word)));
    match named(&name).or(first_word.filter(|&target| target != Target::Mcp)) {
        Some(target) => Ok(Some(target)),
        None if name.starts_with("mcp") || name.starts_with("dfcp") => Err(value),
        None if ["contatto", "domino"].contains(&name.as_str()) => Err(value),
        None if Target::ALL.iter().any(|target| strsim::damerau_levenshtein(target.name(), &name) <= 1) => {
            Err(value)
        }
        None => Ok(None),
    }
}

/// The target that the fewest things in the text speak against, and the first thing that favours it.
fn guess(tree: &Tree) -> (Target, Option<Span>) {
    let constructs = tree.evidence.marks.iter().map(|mark| (mark.construct.targets, mark.span));
    let addresses = tree.evidence.addresses.iter().map(|address| {
        (TargetSet::matching(|target| target.memory().locate(address.value).is_ok()), address.span)
    });
    let clues: Vec<_> = constructs
        .chain(addresses)
        .filter(|(targets, _)| targets.iter().count() % Target::ALL.len() > 0)
        .collect();
    let objections = |target: &Target| clues.iter().filter(|(targets, _)| !targets.contains(*target)).count();
    let best = Target::ALL.into_iter().min_by_key(objections).unwrap_or_default();
    let favouring = clues.iter().filter(|(targets, _)| targets.contains(best));
    let strongest = favouring
        .min_by_key(|(targets, span)| (targets.iter().next() != Some(best), targets.iter().count(), *span));
    (best, strongest.map(|&(_, span)| span))
}
