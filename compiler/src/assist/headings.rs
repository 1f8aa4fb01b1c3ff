//! The headings that a program's comments give, and its macro calls.

use morsetto_model::Span;

use super::navigate::title_of;
use super::{Assistant, Heading};
use crate::syntax::symbols::SymbolKind;

const LONGEST_HEADING: usize = 40;
/// Comments that mean something to Morsetto itself.
const MARKS: [&str; 3] = ["target", "fixed", "endfixed"];

fn is_decoration(character: char) -> bool {
    character.is_whitespace() || "/-=*#_~+".contains(character)
}

/// A few words, alone or before a colon. A sentence is no heading.
fn heading_in(comment: &str) -> Option<&str> {
    let words = comment.split_once(": ").map_or(comment, |(before, _)| before);
    let words = words.trim_matches(is_decoration).trim_end_matches(':');
    let is_code = words.contains(['=', '`']);
    let is_mark = MARKS.iter().any(|mark| words.eq_ignore_ascii_case(mark))
        || words.to_lowercase().starts_with("target:");
    let is_short = (1..=LONGEST_HEADING).contains(&words.chars().count());
    (is_short && !is_code && !is_mark && !words.ends_with(['.', ',', ';'])).then_some(words)
}

/// The macro's name and its first argument, which tells one call from another.
fn call_title(statement: &str) -> String {
    match statement.split_once(',') {
        Some((start, _)) => title_of(start) + ", …)",
        None => title_of(statement),
    }
}

impl Assistant {
    /// The first line of each run of comment lines, if that is a heading. Those inside a macro or a script do not count.
    pub fn comment_headings(&self) -> Vec<Heading> {
        let mut statements = self.symbols().parts.iter().map(|part| part.whole).peekable();
        let mut headings = Vec::new();
        let mut is_after_words = false;
        let mut start = 0;
        for line in self.text.split_inclusive('\n') {
            let span = Span::new(start, start + line.trim_end().len());
            start += line.len();
            while statements.next_if(|statement| statement.end <= span.start).is_some() {}
            let is_inside = statements.peek().is_some_and(|statement| statement.start < span.start);
            let Some(comment) = line.trim().strip_prefix("//").filter(|_| !is_inside) else {
                is_after_words = false;
                continue;
            };
            if let Some(title) = heading_in(comment).filter(|_| !is_after_words) {
                headings.push(Heading { span, title: title.to_owned() });
            }
            let words = comment.trim_matches(is_decoration).to_lowercase();
            is_after_words |= !words.is_empty() && !MARKS.iter().any(|mark| words.starts_with(mark));
        }
        headings
    }

    /// The statements that call a macro, outside any other.
    pub fn macro_calls(&self) -> Vec<Heading> {
        let symbols = self.symbols();
        let names: Vec<_> =
            symbols.of_kind(SymbolKind::Macro).map(|symbol| symbol.name.of(&self.text)).collect();
        let is_call = |statement: &str| {
            let name = statement.split('(').next().unwrap_or_default().trim();
            names.iter().any(|each| each.eq_ignore_ascii_case(name))
        };
        let calls = symbols.parts.iter().map(|part| part.whole).filter(|span| is_call(span.of(&self.text)));
        calls.map(|span| Heading { span, title: call_title(span.of(&self.text)) }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_a_few_words_at_the_top_of_a_comment() {
        let text = "// target: mcp4\n// ---------\n// Kitchen\n// Lights\nV1 = I1.1\n// This is a sentence.\n// V2 = I1.2\nV3 = I1.1 // Not here\n\
            // fixed\n//== Stairs: on for a minute.\nMACRO M(A)\n// Inside\nA = I1.1\nENDMACRO\nm (V9)";
        let assistant = Assistant::new(text.to_owned(), None, Default::default());
        let titles = |headings: Vec<Heading>| headings.into_iter().map(|each| each.title).collect::<Vec<_>>();
        assert_eq!(titles(assistant.comment_headings()), ["Kitchen", "Stairs"]);
        assert_eq!(titles(assistant.macro_calls()), ["m (V9)"]);
    }
}
