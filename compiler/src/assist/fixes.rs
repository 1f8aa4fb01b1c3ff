//! Quick fixes: the edits for the remedies that the compiler has attached to its problems.

use morsetto_model::{Area, Span};

use super::edits::{Edit, apply, insert};
use super::{Assistant, touches};
use crate::diagnostics::Remedy;
use crate::sorting::sort_by_span;
use crate::syntax::lexer::{LexemeKind, lex};
use crate::syntax::words;
use crate::text::LineIndex;
use crate::{Compilation, Diagnostic, compile, listing};

/// How many problems of one line get their fixes.
const MOST_PROBLEMS_IN_A_LINE: usize = 10;

/// A way to mend a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What a menu calls it, in the user's language.
    pub title: String,
    /// The edits to make together, with [`apply`](super::apply).
    pub edits: Vec<Edit>,
}

/// Whether a text is one name, and not one of the language's own words.
fn could_be_defined(text: &str) -> bool {
    let [only] = lex(text)[..] else { return false };
    only.is_name() && (only.kind == LexemeKind::MarkedName || !words::is_built_in(&words::fold(text)))
}

fn as_edits(replacements: &[(Span, String)]) -> Vec<Edit> {
    replacements.iter().map(|(span, text)| Edit { span: *span, text: text.clone() }).collect()
}

impl Assistant {
    /// The quick fixes for one of this text's diagnostics.
    pub fn fixes_of(&self, diagnostic: &Diagnostic) -> Vec<Fix> {
        let diagnostics = &self.compilation.diagnostics;
        // The caller's copy may be worded in another language.
        let is_alike = |each: &Diagnostic| each.code == diagnostic.code && each.span == diagnostic.span;
        let index = diagnostics.iter().position(|each| each == diagnostic);
        let index = index.or_else(|| diagnostics.iter().position(is_alike));
        let Some(remedies) = index.and_then(|index| self.compilation.remedies.get(index)) else {
            return Vec::new();
        };
        remedies.iter().flat_map(|remedy| self.fixes_by(remedy, diagnostic.span)).collect()
    }

    /// For the problems in the line at `offset`.
    pub fn fixes(&self, offset: u32) -> Vec<Fix> {
        let line = LineIndex::new(&self.text).line_span(offset);
        let in_line = self.compilation.diagnostics.iter().filter(|each| touches(line, each.span.start));
        in_line.take(MOST_PROBLEMS_IN_A_LINE).flat_map(|each| self.fixes_of(each)).collect()
    }

    /// `span` is that of the problem. A remedy that does not fit the text around it gives nothing.
    fn fixes_by(&self, remedy: &Remedy, span: Span) -> Vec<Fix> {
        let lines = LineIndex::new(&self.text);
        let statement = self.part_at(span.start);
        let fix = match remedy {
            Remedy::ChangeTo(meant) => Some(Fix {
                title: self.language.say("Change to `{}`", &[meant]),
                edits: vec![Edit { span, text: meant.clone() }],
            }),
            Remedy::AddFirstLine(code) => Some(self.adding(insert(0, format!("{code}\n")))),
            Remedy::AddAboveStatement(code) => {
                let start = statement.map_or(span.start, |statement| statement.whole.start);
                Some(self.adding(insert(lines.line_span(start).start, format!("{code}\n"))))
            }
            Remedy::AddAboveLine(code) => {
                let line = lines.line_span(span.start);
                let indent: String = line.of(&self.text).chars().take_while(|c| c.is_whitespace()).collect();
                Some(self.adding(insert(line.start, format!("{indent}{code}\n"))))
            }
            Remedy::CloseBracket => statement
                .filter(|statement| statement.whole == statement.first_line)
                .map(|statement| self.adding(insert(statement.whole.end, ")".to_owned()))),
            Remedy::CloseBlock(closing) => statement.map(|block| {
                self.adding(insert(lines.line_span(block.whole.end).end, format!("\n{closing}")))
            }),
            Remedy::RemoveDefinition => self.removing_definition(span),
            Remedy::Define => return self.defining(span),
            Remedy::Respell(edits) => self.same_program("Write it as the manual does", as_edits(edits)),
            Remedy::Rewrite(title, edits) => Some(self.titled(title, as_edits(edits))),
            Remedy::Rename(name) => {
                let edits = self.rename(span.start, name).ok();
                edits.map(|edits| Fix { title: self.language.say("Change to `{}`", &[name]), edits })
            }
            Remedy::MoveAbove(name) => {
                self.moving_definition(*name, span).and_then(|edits| self.same_program("Move it up", edits))
            }
            Remedy::MoveLineAbove(line) => self.same_program("Move it up", self.moving_above(span, *line)),
            Remedy::WriteOut(name) => self.written_out(*name, span),
            Remedy::NameSparePoint(name) => {
                let spare = self.with_spare(self.naming_spare_point(*name, span));
                return spare.into_iter().chain(self.written_out(*name, span)).collect();
            }
            Remedy::InSpare(area, parts) => self.with_spare(self.using_spares(*area, parts)),
            &Remedy::Precompute { part, statement, value } => {
                self.with_spare(self.precomputing(part, statement, value))
            }
            Remedy::MirrorOutput => self.with_spare(self.mirroring_output(span)),
            Remedy::CopyCount => self.with_spare(self.copying_count(span)),
        };
        fix.into_iter().collect()
    }

    fn titled(&self, title: &'static str, edits: Vec<Edit>) -> Fix {
        Fix { title: self.language.text(title).to_owned(), edits }
    }

    /// None if the edits overlap, as they can where a span is that of a name or a macro's argument.
    fn compiled_with(&self, edits: &[Edit]) -> Option<Compilation> {
        let mut spans: Vec<_> = edits.iter().map(|edit| edit.span).collect();
        sort_by_span(&mut spans, |&span| span);
        let are_apart = spans.windows(2).all(|pair| pair[0].end <= pair[1].start);
        let fit = spans.iter().all(|span| self.text.get(span.range()).is_some());
        (are_apart && fit).then(|| compile(&apply(&self.text, edits), Some(self.compilation.target)))
    }

    /// The fix, if the program stays the same with it.
    fn same_program(&self, title: &'static str, edits: Vec<Edit>) -> Option<Fix> {
        let after = self.compiled_with(&edits)?.image?;
        let before = self.compilation.image.as_ref()?;
        (listing::meaning(&after) == listing::meaning(before)).then(|| self.titled(title, edits))
    }

    fn written_out(&self, name: Span, value: Span) -> Option<Fix> {
        self.same_program("Write the name out", self.writing_out(name, value)?)
    }

    /// The fix, if the program compiles with it.
    fn with_spare(&self, edits: Option<Vec<Edit>>) -> Option<Fix> {
        let edits = edits?;
        self.compiled_with(&edits)?.image?;
        Some(self.titled("Use a spare point or register", edits))
    }

    fn adding(&self, edit: Edit) -> Fix {
        Fix { title: self.language.say("Add `{}`", &[&edit.text.trim()]), edits: vec![edit] }
    }

    /// Only for a definition that is a statement of its own, and so not for a variable or a parameter.
    fn removing_definition(&self, name: Span) -> Option<Fix> {
        let statement = self.part_at(name.start)?;
        let mention = self.mention_at(name.start)?;
        if statement.is_script || self.symbol(mention).statement != statement.first_line {
            return None;
        }
        Some(Fix {
            title: self.language.say("Remove `{}`", &[&name.of(&self.text)]),
            edits: vec![Edit { span: self.whole_lines(statement.whole), text: String::new() }],
        })
    }

    /// Offers a free virtual point, and a free output or input, as the name's place in its statement suggests.
    fn defining(&self, name: Span) -> Vec<Fix> {
        if !could_be_defined(name.of(&self.text)) {
            return Vec::new();
        }
        let is_driven = self.part_at(name.start).is_some_and(|statement| statement.whole.start == name.start);
        let areas = [Area::Virtual, if is_driven { Area::Output } else { Area::Input }];
        let free = self.free_addresses().iter().filter(|address| areas.contains(&address.area));
        free.map(|address| self.adding(self.define(name.of(&self.text), &address.to_string(), name.start)))
            .collect()
    }
}
