//! The editor's questions. They are answered from the text and its compilation, whatever its errors.

mod complete;
mod describe;
mod edits;
mod fitting;
mod fixes;
mod format;
mod free_addresses;
mod handover;
mod headings;
mod latch;
mod navigate;
mod plain_words;
mod rewrites;
mod snippets;
mod wiring;

use std::cell::OnceCell;

pub use complete::{Completion, CompletionKind};
pub use describe::Description;
pub use edits::{Edit, apply, with_word_replaced};
pub use fixes::Fix;
pub use format::format;
pub use handover::{HandoverSheet, csv_cell, handover_sheet, handover_sheet_in_units};
use morsetto_locale::Language;
use morsetto_model::program::{Meaning, Program};
use morsetto_model::{Address, Bit, Place, Span, Target};
pub use navigate::{Heading, Reading};
pub use plain_words::{Amount, term_as_it_is};
use rustc_hash::{FxHashMap, FxHashSet};
pub use snippets::{Section, Snippet, snippets};
pub use wiring::{WiredModule, addable_models};

use crate::addresses::WrittenPlace;
use crate::syntax::symbols::{Mention, Part, Symbol, Symbols, symbols};
use crate::{Compilation, compile_in};

/// Offsets and spans are in bytes of the text.
pub struct Assistant {
    /// The program's text. Every offset and span is in its UTF-8 bytes.
    pub text: String,
    /// What came of compiling it.
    pub compilation: Compilation,
    language: Language,
    symbols: OnceCell<Symbols>,
    free_addresses: OnceCell<Vec<Address>>,
    taken_bits: OnceCell<FxHashSet<Bit>>,
}

/// The first name that a program gives to each place.
struct Labels<'a> {
    program: &'a Program,
    names: FxHashMap<Place, &'a str>,
}

impl<'a> Labels<'a> {
    fn of(program: &'a Program) -> Self {
        let mut names = FxHashMap::default();
        for symbol in &program.symbols {
            if let Meaning::Place(place) = symbol.meaning {
                names.entry(place).or_insert(symbol.name.as_str());
            }
        }
        Self { program, names }
    }

    /// A place's name, or else its address, in backticks.
    fn label(&self, place: impl Into<Place>) -> String {
        let place = place.into();
        self.names.get(&place).map_or_else(
            || format!("`{}`", self.program.target.memory().address_of(place)),
            |name| format!("`{name}`"),
        )
    }
}

/// The type of the module that a place belongs to, if the program declares it.
fn module_model(program: &Program, place: Place) -> Option<&str> {
    let (port, _) = program.target.memory().port_of(place)?;
    program.modules.iter().find(|module| module.ports.contains(&port))?.model.as_deref()
}

/// Whether a cursor is in a span, or at either end of it.
fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}

impl Assistant {
    /// Compiles a text, for the chosen target or else the text's own. Answers come in `language`.
    pub fn new(text: String, chosen: Option<Target>, language: Language) -> Self {
        Self {
            compilation: compile_in(language, &text, chosen),
            text,
            language,
            symbols: OnceCell::new(),
            free_addresses: OnceCell::new(),
            taken_bits: OnceCell::new(),
        }
    }

    fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| {
            symbols(if self.text.len() > crate::limits::SOURCE_BYTES { "" } else { &self.text })
        })
    }

    fn mention_at(&self, offset: u32) -> Option<Mention> {
        self.symbols().mentions.iter().copied().rfind(|mention| touches(mention.span, offset))
    }

    fn symbol(&self, mention: Mention) -> Symbol {
        self.symbols().symbols[mention.symbol]
    }

    fn part_at(&self, offset: u32) -> Option<Part> {
        self.symbols().parts.iter().copied().find(|part| touches(part.whole, offset))
    }

    /// The address that is written or named here. None in a macro, if its calls differ.
    fn place_at(&self, offset: u32) -> Option<WrittenPlace> {
        let mut written = self.compilation.addresses.iter().filter(|each| touches(each.span, offset));
        if let Some(first) = written.next() {
            let calls_differ = written.any(|each| each.span == first.span && each.place != first.place);
            return if calls_differ { None } else { Some(first) };
        }
        // A definition is no statement, so its name and its value are not among the addresses.
        let (span, symbol) = match self.mention_at(offset) {
            Some(mention) => (mention.span, self.symbol(mention)),
            None => {
                let is_in_value =
                    |symbol: &&Symbol| touches(symbol.statement, offset) && offset > symbol.name.end;
                let symbol = *self.symbols().symbols.iter().find(is_in_value)?;
                (symbol.statement, symbol)
            }
        };
        let is_global = symbol.scope.range().len() == self.text.len();
        if !is_global {
            return None;
        }
        let operand = self.compilation.operand(symbol.name.of(&self.text)).ok()?;
        Some(WrittenPlace { span, place: operand.place })
    }
}
