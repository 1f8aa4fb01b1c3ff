//! Changes that the editor offers: renaming, and naming an address.

use morsetto_model::{Dialect, Span};

use super::Assistant;
use crate::sorting::sort_by_span;
use crate::syntax::lexer::lex;
use crate::syntax::{name_refusal, words};
use crate::text::LineIndex;
use crate::{Code, Compilation, Severity, compile, listing};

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
    sort_by_span(&mut sorted, |edit| edit.span);
    let mut result = String::new();
    let mut done = 0;
    for edit in sorted {
        result += Span { start: done, end: edit.span.start }.of(text);
        result += &edit.text;
        done = edit.span.end;
    }
    result + &text[done as usize..]
}

/// For a piece of code outside a program, such as a scenario's operands.
pub fn with_word_replaced(code: &str, old: &str, new: &str) -> String {
    let old = words::fold(old);
    let mentions =
        lex(code).into_iter().filter(|each| each.is_name() && words::fold(each.span.of(code)) == old);
    let edits: Vec<_> = mentions.map(|each| Edit { span: each.span, text: new.to_owned() }).collect();
    apply(code, &edits)
}

/// Whether two texts differ in nothing but their spelling, as far as they compile.
fn mean_the_same(first: &Compilation, second: &Compilation) -> bool {
    let errors = |compilation: &Compilation| {
        let errors = compilation.diagnostics.iter().filter(|each| each.severity() == Severity::Error);
        errors.filter(|each| each.code != Code::UnknownTarget).count()
    };
    let meaning = |compilation: &Compilation| compilation.image.as_ref().and_then(listing::meaning);
    errors(first) == errors(second)
        && first.addresses.places().eq(second.addresses.places())
        && meaning(first) == meaning(second)
}

impl Assistant {
    /// A classic name gets its `%` marks.
    pub(super) fn new_name(&self, typed: &str) -> Result<String, String> {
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
    pub(super) fn checked(&self, edits: Vec<Edit>, name: &str) -> Result<Vec<Edit>, String> {
        let after = compile(&apply(&self.text, &edits), Some(self.compilation.target));
        if mean_the_same(&after, &self.compilation) {
            return Ok(edits);
        }
        Err(self.language.say(
            "`{}` already has a meaning here, so the program would change. Choose another name.",
            &[&name],
        ))
    }

    /// The program's own name at a byte offset, as it is written there.
    pub fn name_at(&self, offset: u32) -> Option<&str> {
        self.mention_at(offset).map(|mention| mention.span.of(&self.text))
    }

    /// The edits that rename the name at a byte offset everywhere, or why that would change the program.
    pub fn rename(&self, offset: u32, typed: &str) -> Result<Vec<Edit>, String> {
        let renamed = self.mention_at(offset).ok_or(self.language.text("There is no name at the cursor."))?;
        let name = self.new_name(typed)?;
        let mentions = self.symbols().mentions.iter().filter(|mention| mention.symbol == renamed.symbol);
        self.checked(mentions.map(|mention| Edit { span: mention.span, text: name.clone() }).collect(), &name)
    }

    /// The address that is written out at the cursor, if it could be given a name.
    pub fn address_at(&self, offset: u32) -> Option<String> {
        if self.mention_at(offset).is_some() {
            return None;
        }
        let written = self.place_at(offset)?;
        let address = self.compilation.target.memory().address_of(written.place).to_string();
        let is_in_statement = self.compilation.addresses.iter().any(|each| each == written);
        (is_in_statement && self.spelt_at(written.span, &address).is_some()).then_some(address)
    }

    /// The address without the operator that may be glued before it.
    fn spelt_at(&self, span: Span, address: &str) -> Option<Span> {
        let own = Span { start: span.end.checked_sub(address.len() as u32)?, ..span };
        let is_named = self.symbols().mentions.iter().any(|mention| span.contains(mention.span));
        (span.contains(own) && !is_named && own.of(&self.text).eq_ignore_ascii_case(address)).then_some(own)
    }

    /// After the last definition, or else before the statement at `offset`.
    pub(super) fn define(&self, name: &str, value: &str, offset: u32) -> Edit {
        let lines = LineIndex::new(&self.text);
        let keyword = if name.starts_with('%') { "#define" } else { "define" };
        let is_definition = |whole: &Span| {
            let text = whole.of(&self.text);
            // A `#` may come first.
            lex(text).iter().take(2).any(|lexeme| lexeme.is_word(text, "DEFINE"))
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
        let (Some(address), Some(named)) = (self.address_at(offset), self.place_at(offset)) else {
            return Err(self.language.text("There is no address at the cursor.").to_owned());
        };
        let name = self.new_name(typed)?;
        let same_place = self.compilation.addresses.iter().filter(|each| each.place == named.place);
        let mut uses: Vec<_> = same_place.map(|each| each.span).collect();
        sort_by_span(&mut uses, |&span| span);
        uses.dedup();
        let with_gap = |gap: &str| {
            let mut edits = Vec::new();
            for &whole in &uses {
                let Some(span) = self.spelt_at(whole, &address) else { continue };
                let has_operator = span != whole;
                edits.push(Edit {
                    span,
                    text: if has_operator { format!("{gap}{name}") } else { name.clone() },
                });
            }
            edits.push(self.define(&name, &address, offset));
            self.checked(edits, &name)
        };
        // Glued to its operator, the name may spell another.
        with_gap("").or_else(|_| with_gap(" "))
    }
}
