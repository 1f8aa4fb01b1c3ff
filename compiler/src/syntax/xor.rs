//! The brackets that say how `^` binds, which no manual does.

use std::ops::Range;

use morsetto_model::Span;

use super::cursor::Parser;
use crate::diagnostics::Remedy;
use crate::portability::forms;

impl Parser<'_> {
    /// Splits a range of tokens at a symbol, outside brackets.
    fn split(&self, range: Range<usize>, symbol: char) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        let mut start = range.start;
        let mut depth = 0;
        for index in range.clone() {
            let token = self.tokens[index];
            depth += i32::from(token.is('(')) - i32::from(token.is(')'));
            if depth == 0 && token.is(symbol) {
                parts.push(start..index);
                start = index + 1;
            }
        }
        parts.push(start..range.end);
        parts
    }

    /// Doubts an expression, read from `start` on, if its meaning depends on how tightly `^` binds.
    #[cold]
    pub(super) fn doubt_loose_xor(&mut self, start: usize) {
        let alternatives = self.split(start..self.at, '|');
        let mut groups = Vec::new();
        for alternative in &alternatives {
            let operands = self.split(alternative.clone(), '^');
            if operands.len() == 1 {
                continue;
            }
            if alternatives.len() > 1 {
                groups.push(alternative.clone());
            }
            for (index, operand) in operands.iter().enumerate() {
                if self.split(operand.clone(), '&').len() > 1 {
                    groups.push(operand.clone());
                }
                if index > 0 && index + 1 < operands.len() {
                    groups.push(alternative.start..operand.end);
                }
            }
        }
        if groups.is_empty() {
            return;
        }
        let at = |offset: u32, bracket: &str| (Span { start: offset, end: offset }, bracket.to_owned());
        let brackets = groups.iter().flat_map(|group| {
            [at(self.tokens[group.start].site.start, "("), at(self.tokens[group.end - 1].site.end, ")")]
        });
        let remedy = Remedy::Respell(brackets.collect());
        self.doubt(&forms::LOOSE_XOR, start, remedy);
    }
}
