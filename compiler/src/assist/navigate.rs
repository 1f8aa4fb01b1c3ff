//! Finding one's way: definitions, references, the outline, folds, and what each line reads.

use std::ops::RangeInclusive;

use morsetto_model::{Place, Span};

use super::Assistant;
use crate::addresses::WrittenPlace;
use crate::sorting::{sort_by_number, sort_by_span};
use crate::syntax::symbols::SymbolKind;
use crate::text::LineIndex;

const LONGEST_TITLE: usize = 80;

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
        if let Some(mention) = self.mention_at(offset)
            && mention.span != self.symbol(mention).name
        {
            return Some(self.symbol(mention).name);
        }
        let users = self.users(self.place_at(offset)?.place);
        users.drivers.first().map(|driver| driver.statement)
    }

    /// Every mention of a name, and of its address under any spelling.
    pub fn references(&self, offset: u32) -> Vec<Span> {
        let mut spans = Vec::new();
        if let Some(here) = self.mention_at(offset) {
            let mentions = self.symbols().mentions.iter().filter(|each| each.symbol == here.symbol);
            spans.extend(mentions.map(|each| each.span));
        }
        if let Some(here) = self.place_at(offset) {
            let addresses = self.compilation.addresses.iter().filter(|each| each.place == here.place);
            spans.extend(addresses.map(|each| each.span));
        }
        sort_by_span(&mut spans, |&span| span);
        spans.dedup_by(|later, earlier| later.start < earlier.end);
        spans
    }

    /// Each comment heading, each statement but the definitions, each macro and script, and each subroutine.
    pub fn outline(&self) -> Vec<Heading> {
        let symbols = self.symbols();
        let mut spans: Vec<_> = symbols.parts.iter().map(|part| part.first_line).collect();
        spans.retain(|span| !begins_with_define(span.of(&self.text)));
        spans.extend(symbols.of_kind(SymbolKind::Subroutine).map(|symbol| symbol.statement));
        let mut headings: Vec<_> =
            spans.into_iter().map(|span| Heading { span, title: title_of(span.of(&self.text)) }).collect();
        headings.extend(
            self.comment_headings()
                .into_iter()
                .map(|each| Heading { title: format!("// {}", each.title), ..each }),
        );
        sort_by_span(&mut headings, |heading| heading.span);
        headings
    }

    /// First and last lines of macros, scripts, subroutines, long statements and runs of definitions.
    pub fn folds(&self) -> Vec<RangeInclusive<u32>> {
        let lines = LineIndex::new(&self.text);
        let symbols = self.symbols();
        let spans = symbols.parts.iter().map(|part| &part.whole).chain(&symbols.routines);
        let mut folds: Vec<_> = spans.map(|span| lines.line(span.start)..=lines.line(span.end)).collect();

        let definitions = symbols.of_kind(SymbolKind::Definition);
        let mut definition_lines: Vec<_> = definitions.map(|symbol| lines.line(symbol.name.start)).collect();
        sort_by_number(&mut definition_lines, |&line| line);
        for run in definition_lines.chunk_by(|line, next| line + 1 == *next) {
            folds.push(run[0]..=run[run.len() - 1]);
        }
        folds.retain(|fold| fold.start() < fold.end());
        sort_by_number(&mut folds, |fold| *fold.start());
        folds
    }

    /// The addresses in this part of the text, by their names. Those in a macro have no one value.
    pub fn readings(&self, within: Span) -> Vec<Reading> {
        let lines = LineIndex::new(&self.text);
        let macros: Vec<_> = self.symbols().parts.iter().filter(|part| part.is_macro()).collect();
        let is_shown = |span| within.contains(span) && !macros.iter().any(|part| part.whole.contains(span));
        let mut addresses: Vec<_> =
            self.compilation.addresses.iter().filter(|each| is_shown(each.span)).collect();
        sort_by_span(&mut addresses, |each| each.span);

        let mut readings: Vec<Reading> = Vec::new();
        for written in addresses {
            let reading = self.reading(written, lines.line(written.span.start));
            let mut same_line = readings.iter().rev().take_while(|each| each.line == reading.line);
            if !same_line.any(|each| *each == reading) {
                readings.push(reading);
            }
        }
        readings
    }

    fn reading(&self, WrittenPlace { span, place }: WrittenPlace, line: u32) -> Reading {
        let mentions = &self.symbols().mentions;
        if let Some(mention) =
            mentions.get(mentions.partition_point(|mention| mention.span.start < span.start))
            && span.contains(mention.span)
            && let Ok(operand) = self.compilation.operand(mention.span.of(&self.text))
            && operand.place == place
        {
            let label = mention.span.of(&self.text).to_owned();
            return Reading { line, label, place, is_inverted: operand.is_inverted };
        }
        let label = self.compilation.target.memory().address_of(place).to_string();
        Reading { line, label, place, is_inverted: false }
    }
}

fn begins_with_define(statement: &str) -> bool {
    let first_word =
        statement.trim_start_matches('#').split(|c: char| !c.is_alphanumeric() && c != '_').next();
    first_word.is_some_and(|word| word.eq_ignore_ascii_case("define"))
}

/// The start of a statement's first line, with single spaces.
pub(super) fn title_of(statement: &str) -> String {
    let words: Vec<_> = statement.lines().next().unwrap_or_default().split_whitespace().collect();
    words.join(" ").chars().take(LONGEST_TITLE).collect()
}
