//! Cuts text into words, numbers, symbols and comments. It never fails and loses only spaces.

use morsetto_model::Span;

use super::number::Number;
use crate::text::{is_blank, is_dash};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    /// Letters, digits and `_`, not beginning with a digit: a name, or operators glued to an address.
    Word,
    /// A classic `%name%`.
    MarkedName,
    Number,
    Symbol(char),
    Comment,
    /// `\` and the rest of its line.
    Continuation,
    Newline,
}

fn continues_word(c: char) -> bool {
    let is_combining_accent = ('\u{300}'..='\u{36F}').contains(&c);
    c.is_alphanumeric() || c == '_' || is_combining_accent
}

/// The length of the `%name%` that `text` begins with, if its `%` is closed in the same statement.
fn marked_name_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 200;
    let mut characters = text.char_indices().skip(1).take(LONGEST);
    let (end, last) = characters.find(|&(_, c)| matches!(c, '%' | '\\' | '\n' | '\r'))?;
    let name = &text[1..end];
    (last == '%' && !name.contains("//") && !name.chars().all(is_blank)).then_some(end + 1)
}

fn line_length(rest: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
}

pub fn lex(text: &str) -> Vec<Lexeme> {
    Lexer::new(text).collect()
}

/// Gives a text's lexemes one by one.
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    fn word_length(&self) -> usize {
        let rest = &self.text.as_bytes()[self.at..];
        match rest.iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_') {
            Some(end) if rest[end].is_ascii() => end,
            _ => rest.len() - self.rest().trim_start_matches(continues_word).len(),
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        loop {
            // Nearly all of a program is ASCII, which needs no decoding.
            let rest = &self.text.as_bytes()[self.at..];
            let (kind, length) = match rest {
                [b' ', ..] => {
                    self.at += 1;
                    continue;
                }
                [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => (LexemeKind::Word, self.word_length()),
                [b'0'..=b'9', ..] => {
                    let (_, length) = Number::leading(rest);
                    (LexemeKind::Number, length)
                }
                [b'\r', b'\n', ..] => (LexemeKind::Newline, 2),
                [b'\n' | b'\r', ..] => (LexemeKind::Newline, 1),
                [b'/', b'/', ..] => (LexemeKind::Comment, line_length(rest)),
                [b'\\', ..] => (LexemeKind::Continuation, line_length(rest)),
                [b'%', ..] => match marked_name_length(self.rest()) {
                    Some(length) => (LexemeKind::MarkedName, length),
                    None => (LexemeKind::Symbol('%'), 1),
                },
                [symbol, ..] if symbol.is_ascii_graphic() => (LexemeKind::Symbol(char::from(*symbol)), 1),
                _ => match self.rest().chars().next()? {
                    letter if letter.is_alphabetic() => (LexemeKind::Word, self.word_length()),
                    blank if is_blank(blank) => {
                        self.at += blank.len_utf8();
                        continue;
                    }
                    dash if is_dash(dash) => (LexemeKind::Symbol('-'), dash.len_utf8()),
                    symbol => (LexemeKind::Symbol(symbol), symbol.len_utf8()),
                },
            };
            let span = Span::new(self.at, self.at + length);
            self.at += length;
            return Some(Lexeme { kind, span });
        }
    }
}

impl Lexeme {
    pub fn is(self, symbol: char) -> bool {
        self.kind == LexemeKind::Symbol(symbol)
    }

    pub fn is_word(self, source: &str, word: &str) -> bool {
        self.kind == LexemeKind::Word && self.span.of(source).eq_ignore_ascii_case(word)
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind, LexemeKind::Word | LexemeKind::MarkedName)
    }

    pub fn is_one_of(self, symbols: &str) -> bool {
        matches!(self.kind, LexemeKind::Symbol(symbol) if symbols.contains(symbol))
    }

    pub fn is_symbol_other_than(self, symbols: &str) -> bool {
        matches!(self.kind, LexemeKind::Symbol(symbol) if !symbols.contains(symbol))
    }

    /// Whether it takes the rest of its line, which is then free text.
    pub fn is_remark(self) -> bool {
        matches!(self.kind, LexemeKind::Comment | LexemeKind::Continuation)
    }

    /// How it changes the number of open brackets.
    pub fn depth_change(self) -> i32 {
        match self.kind {
            LexemeKind::Symbol('(') => 1,
            LexemeKind::Symbol(')') => -1,
            _ => 0,
        }
    }
}

/// The span from the first lexeme to the last.
pub fn extent(lexemes: &[Lexeme]) -> Span {
    match lexemes {
        [] => Span::default(),
        [only] => only.span,
        [first, .., last] => first.span.to(last.span),
    }
}
