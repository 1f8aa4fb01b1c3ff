//! The editor's questions. They are answered from the text and its compilation, whatever its errors.

mod complete;
mod describe;
mod edits;
mod fixes;
mod format;
mod handover;
mod navigate;
mod plain_words;
mod snippets;

use std::cell::OnceCell;

pub use complete::{Completion, CompletionKind};
pub use describe::Description;
pub use edits::{Edit, apply, with_word_replaced};
pub use fixes::Fix;
pub use format::format;
pub use handover::{HandoverSheet, csv_cell, handover_sheet};
use morsetto_locale::Language;
use morsetto_model::program::{Meaning, Program};
use morsetto_model::{Address, Place, Span, Target};
pub use navigate::{Heading, Reading};
pub use plain_words::term_as_it_is;
use rustc_hash::FxHashMap;
pub use snippets::{Section, Snippet, snippets};

use crate::syntax::symbols::{Part, Symbol, Symbols, symbols};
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
}

/// The first name that a program gives to each place.
struct Labels<'a> {
    program: &'a Program,
    names: FxHashMap<Place, &'a str>,
}

impl<'a> Labels<'a> {
    fn of(program: &'a Program) -> Self {
        let named = program.symbols.iter().rev().filter_map(|symbol| {
            if let Meaning::Place(place) = symbol.meaning {
                Some((place, symbol.name.as_str()))
            } else {
                None
            }
        });
        Self { program, names: named.collect() }
    }

    /// As code.
    fn label(&self, place: impl Into<Place>) -> String {
        let place = place.into();
        self.names.get(&place).map_or_else(
            || format!("`{}`", self.program.target.memory().address_of(place)),
            |name| format!("`{name}`"),
        )
    }
}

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
        }
    }

    fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| {
            symbols(if self.text.len() > crate::limits::SOURCE_BYTES { "" } else { &self.text })
        })
    }

    fn symbol_at(&self, offset: u32) -> Option<(Span, usize)> {
        self.symbols().mentions.iter().copied().rfind(|&(span, _)| touches(span, offset))
    }

    fn symbol(&self, index: usize) -> Symbol {
        self.symbols().symbols[index]
    }

    fn part_at(&self, offset: u32) -> Option<Part> {
        self.symbols().parts.iter().copied().find(|part| touches(part.whole, offset))
    }

    /// The address that is written or named here. None in a macro, if its calls differ.
    fn place_at(&self, offset: u32) -> Option<(Span, Place)> {
        let mut written =
            self.compilation.addresses.iter().copied().filter(|&(span, _)| touches(span, offset));
        if let Some(first) = written.next() {
            return written.all(|(span, place)| span != first.0 || place == first.1).then_some(first);
        }
        let (span, index) = self.symbol_at(offset).or_else(|| {
            let index = self
                .symbols()
                .symbols
                .iter()
                .position(|symbol| touches(symbol.statement, offset) && offset > symbol.name.end)?;
            Some((self.symbol(index).statement, index))
        })?;
        let symbol =
            Some(self.symbol(index)).filter(|symbol| symbol.scope.range().len() == self.text.len())?;
        Some((span, self.compilation.operand(symbol.name.of(&self.text)).ok()?.place))
    }
}
