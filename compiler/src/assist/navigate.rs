//! Finding one's way: definitions, references, the outline, folds, and what each line reads.

use std::ops::RangeInclusive;

use morsetto_model::{Place, Span};

use super::Assistant;
use crate::syntax::symbols::SymbolKind;
use crate::text::LineIndex;

/// One entry of the outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heading {
    /// Where it leads.
    pub span: Span,
    /// What the outline shows.
    pub title: String,
}

/// A value worth showing beside a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The line, from 1.
    pub line: u32,
    /// The name that the line uses, or else the address.
    pub label: String,
    /// Where the value is.
    pub place: Place,
    /// Whether the name stands for the opposite of the point.
    pub is_inverted: bool,
}

impl Assistant {
    /// Where a name is given. For an address, or from that very place, the statement that drives it.
    pub fn definition(&self, offset: u32) -> Option<Span> {
        let given = self
            .symbol_at(offset)
            .map(|(span, index)| (span, self.symbol(index).name))
            .filter(|(span, name)| span != name);
        given
            .map(|(_, name)| name)
            .or_else(|| self.users(self.place_at(offset)?.1).0.first().map(|&(span, _)| span))
    }

    /// Every mention of a name, and of its address under any spelling.
    pub fn references(&self, offset: u32) -> Vec<Span> {
        let (symbol, place) =
            (self.symbol_at(offset).map(|(_, index)| index), self.place_at(offset).map(|(_, place)| place));
        let mut spans: Vec<_> = self
            .symbols()
            .mentions
            .iter()
            .filter(|&&(_, index)| Some(index) == symbol)
            .map(|&(span, _)| span)
            .collect();
        spans.extend(
            self.compilation
                .addresses
                .iter()
                .filter(|&&(_, each)| Some(each) == place)
                .map(|&(span, _)| span),
        );
        spans.sort();
        spans.dedup_by(|later, earlier| later.start < earlier.end);
        spans
    }

    /// Each statement but the definitions, each macro and script, and each subroutine.
    pub fn outline(&self) -> Vec<Heading> {
        let symbols = self.symbols();
        let routines = symbols
            .symbols
            .iter()
            .filter(|symbol| symbol.kind == SymbolKind::Subroutine)
            .map(|symbol| symbol.statement);
        let is_definition = |span: &Span| {
            span.of(&self.text)
                .trim_start_matches('#')
                .get(..6)
                .is_some_and(|word| word.eq_ignore_ascii_case("define"))
        };
        let mut spans: Vec<_> = symbols
            .parts
            .iter()
            .map(|part| part.first_line)
            .filter(|span| !is_definition(span))
            .chain(routines)
            .collect();
        spans.sort();
        let title = |span: Span| {
            span.of(&self.text)
                .lines()
                .next()
                .unwrap_or_default()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .chars()
                .take(80)
                .collect()
        };
        spans.into_iter().map(|span| Heading { span, title: title(span) }).collect()
    }

    /// First and last lines of macros, scripts, subroutines, long statements and runs of definitions.
    pub fn folds(&self) -> Vec<RangeInclusive<u32>> {
        let (lines, symbols) = (LineIndex::new(&self.text), self.symbols());
        let of = |span: Span| lines.line(span.start)..=lines.line(span.end);
        let mut folds: Vec<_> = symbols.parts.iter().map(|part| of(part.whole)).collect();
        folds.extend(symbols.routines.iter().copied().map(of));
        let mut defined: Vec<_> = symbols
            .symbols
            .iter()
            .filter(|symbol| symbol.kind == SymbolKind::Definition)
            .map(|symbol| lines.line(symbol.name.start))
            .collect();
        defined.sort_unstable();
        folds.extend(defined.chunk_by(|line, next| line + 1 == *next).map(|run| run[0]..=run[run.len() - 1]));
        folds.retain(|fold| fold.start() < fold.end());
        folds.sort_by_key(|fold| *fold.start());
        folds
    }

    /// The addresses in this part of the text, by their names. Those in a macro have no one value.
    pub fn readings(&self, within: Span) -> Vec<Reading> {
        let (lines, symbols, map) =
            (LineIndex::new(&self.text), self.symbols(), self.compilation.target.memory());
        let macros: Vec<_> = symbols
            .parts
            .iter()
            .filter(|part| !part.is_script && part.whole != part.first_line)
            .map(|part| part.whole)
            .collect();
        let mut addresses: Vec<_> = self
            .compilation
            .addresses
            .iter()
            .filter(|(span, _)| within.contains(*span) && !macros.iter().any(|body| body.contains(*span)))
            .collect();
        addresses.sort_by_key(|(span, _)| *span);
        let mut readings: Vec<Reading> = Vec::new();
        for &(span, place) in addresses {
            let mention = symbols
                .mentions
                .get(symbols.mentions.partition_point(|(mention, _)| mention.start < span.start))
                .filter(|(mention, _)| span.contains(*mention));
            let named = mention.map(|(mention, _)| mention.of(&self.text)).and_then(|name| {
                Some((name, self.compilation.operand(name).ok().filter(|operand| operand.place == place)?))
            });
            let (label, is_inverted) = named.map_or_else(
                || (map.address_of(place).to_string(), false),
                |(name, operand)| (name.to_owned(), operand.is_inverted),
            );
            let reading = Reading { line: lines.line(span.start), label, place, is_inverted };
            if !readings
                .iter()
                .rev()
                .take_while(|each| each.line == reading.line)
                .any(|each| *each == reading)
            {
                readings.push(reading);
            }
        }
        readings
    }
}
