//! Changes that the editor offers: renaming, and naming an address.

use morsetto_model::{Dialect, Span};

use super::Assistant;
use crate::syntax::lexer::lex;
use crate::syntax::name_refusal;
use crate::text::LineIndex;
use crate::{Code, Severity, compile, listing};

/// One replacement in a text. An empty span inserts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What takes its place.
    pub text: String,
}

pub(super) fn insert(offset: u32, text: String) -> Edit {
    Edit { span: Span { start: offset, end: offset }, text }
}

/// The edits must not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut sorted: Vec<_> = edits.iter().collect();
    sorted.sort_by_key(|edit| edit.span);
    let (mut result, mut done) = (String::new(), 0);
    for edit in sorted {
        result.extend([Span { start: done, end: edit.span.start }.of(text), &edit.text]);
        done = edit.span.end;
    }
    result + &text[done as usize..]
}

/// For a piece of code outside a program, such as a scenario's operands.
pub fn with_word_replaced(code: &str, old: &str, new: &str) -> String {
    let fold = crate::syntax::words::fold;
    let words = lex(code).into_iter().filter(|each| each.is_name() && fold(each.span.of(code)) == fold(old));
    apply(code, &words.map(|each| Edit { span: each.span, text: new.to_owned() }).collect::<Vec<_>>())
}

impl Assistant {
    /// A classic name gets its `%` marks.
    fn new_name(&self, typed: &str) -> Result<String, String> {
        let bare = typed.trim().trim_matches('%');
        let name = if self.compilation.target.dialect() == Dialect::Classic {
            format!("%{bare}%")
        } else {
            bare.to_owned()
        };
        if !matches!(lex(&name)[..], [only] if only.is_name()) || bare.contains(char::is_whitespace) {
            return Err(self
                .language
                .text("A name begins with a letter, and holds only letters, digits and `_`.")
                .to_owned());
        }
        name_refusal(&name, Span::default())
            .map_or(Ok(name), |refusal| Err(refusal.message.in_language(self.language)))
    }

    /// Gives the edits only if the program means the same with them.
    fn checked(&self, edits: Vec<Edit>, name: &str) -> Result<Vec<Edit>, String> {
        let after = compile(&apply(&self.text, &edits), Some(self.compilation.target));
        let facts = |compilation: &crate::Compilation| {
            let errors = compilation
                .diagnostics
                .iter()
                .filter(|each| each.severity() == Severity::Error && each.code != Code::UnknownTarget)
                .count();
            (
                errors,
                compilation.image.as_ref().and_then(listing::meaning),
                compilation.addresses.iter().map(|&(_, place)| place).collect::<Vec<_>>(),
            )
        };
        if facts(&after) == facts(&self.compilation) {
            return Ok(edits);
        }
        Err(self.language.say(
            "`{}` already has a meaning here, so the program would change. Choose another name.",
            &[&name],
        ))
    }

    /// The program's own name at a byte offset, as it is written there.
    pub fn name_at(&self, offset: u32) -> Option<&str> {
        self.symbol_at(offset).map(|(span, _)| span.of(&self.text))
    }

    /// The edits that rename the name at a byte offset everywhere, or why that would change the program.
    pub fn rename(&self, offset: u32, typed: &str) -> Result<Vec<Edit>, String> {
        let (_, symbol) =
            self.symbol_at(offset).ok_or(self.language.text("There is no name at the cursor."))?;
        let name = self.new_name(typed)?;
        let mentions = self.symbols().mentions.iter().filter(|&&(_, index)| index == symbol);
        self.checked(mentions.map(|&(span, _)| Edit { span, text: name.clone() }).collect(), &name)
    }

    /// The address that is written out at the cursor, if it could be given a name.
    pub fn address_at(&self, offset: u32) -> Option<String> {
        let (span, place) = self.place_at(offset).filter(|_| self.symbol_at(offset).is_none())?;
        let address = self.compilation.target.memory().address_of(place).to_string();
        (self.compilation.addresses.contains(&(span, place)) && self.spelt_at(span, &address).is_some())
            .then_some(address)
    }

    /// The address without the operator that may be glued before it.
    fn spelt_at(&self, span: Span, address: &str) -> Option<Span> {
        let own = Span { start: span.end.checked_sub(address.len() as u32)?, ..span };
        let is_named = self.symbols().mentions.iter().any(|(mention, _)| span.contains(*mention));
        (span.contains(own) && !is_named && own.of(&self.text).eq_ignore_ascii_case(address)).then_some(own)
    }

    /// After the last definition, or else before the statement at `offset`.
    pub(super) fn define(&self, name: &str, value: &str, offset: u32) -> Edit {
        let (lines, keyword) =
            (LineIndex::new(&self.text), if name.starts_with('%') { "#define" } else { "define" });
        let is_definition = |whole: &Span| {
            lex(whole.of(&self.text))
                .iter()
                .take(2)
                .any(|lexeme| lexeme.is_word(whole.of(&self.text), "DEFINE"))
        };
        match self.symbols().parts.iter().map(|part| part.whole).rfind(is_definition) {
            Some(last) => insert(lines.line_span(last.end).end, format!("\n{keyword} {name} {value}")),
            None => insert(
                lines.line_span(self.part_at(offset).map_or(offset, |part| part.whole.start)).start,
                format!("{keyword} {name} {value}\n"),
            ),
        }
    }

    /// The edits that define a name for the address at a byte offset, and use it wherever that address is written.
    pub fn name_address(&self, offset: u32, typed: &str) -> Result<Vec<Edit>, String> {
        let (address, (_, place)) = self
            .address_at(offset)
            .zip(self.place_at(offset))
            .ok_or(self.language.text("There is no address at the cursor."))?;
        let name = self.new_name(typed)?;
        let mut spans: Vec<_> = self
            .compilation
            .addresses
            .iter()
            .filter(|&&(_, each)| each == place)
            .filter_map(|&(span, _)| Some((self.spelt_at(span, &address)?, span)))
            .collect();
        spans.sort();
        spans.dedup();
        // Glued to its operator, the name may spell another.
        let with = |gap: &str| {
            let uses = spans.iter().map(|&(own, whole)| Edit {
                span: own,
                text: format!("{}{name}", if own == whole { "" } else { gap }),
            });
            self.checked(uses.chain([self.define(&name, &address, offset)]).collect(), &name)
        };
        with("").or_else(|_| with(" "))
    }
}
