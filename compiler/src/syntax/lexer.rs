//! Cuts text into words, numbers, symbols and comments. It never fails and loses only spaces.

use morsetto_model::Span;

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
    Number(Number),
    Symbol(char),
    Comment,
    /// `\` and the rest of its line.
    Continuation,
    Newline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    /// Stops at `u32::MAX`, which no range allows.
    pub value: u32,
    /// How many digits a decimal number has; 0 for other bases.
    pub digits: u8,
}

impl Number {
    pub fn has_leading_zero(self) -> bool {
        u32::from(self.digits) > self.value.checked_ilog10().unwrap_or(0) + 1
    }
}

/// Reads the number that `text` begins with, and gives its length.
pub fn leading_number(text: &str) -> (Number, usize) {
    let (radix, skipped) = match text.as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
        _ => (10, 0),
    };
    let digits = text.as_bytes()[skipped..].iter().map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, length) = digits.fold((0_u32, 0), |(value, length), digit| {
        (value.saturating_mul(radix).saturating_add(digit), length + 1)
    });
    (Number { value, digits: if radix == 10 { length.min(255) as u8 } else { 0 } }, skipped + length)
}

fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36F}').contains(&c)
}

fn word_length(text: &str) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    text.len() - text[ascii..].trim_start_matches(continues_word).len()
}

#[inline]
fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn marked_name_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 200;
    let (end, last) =
        text.char_indices().skip(1).take(LONGEST).find(|&(_, c)| matches!(c, '%' | '\\') || ends_line(c))?;
    let name = &text[1..end];
    (last == '%' && !name.contains("//") && !name.chars().all(is_blank)).then_some(end + 1)
}

pub fn lex(text: &str) -> Vec<Lexeme> {
    let mut lexemes = Vec::with_capacity(text.len() / 2);
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let line_length = || memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let (kind, length) = match first {
            ' ' => {
                start += 1;
                continue;
            }
            '\r' if rest.starts_with("\r\n") => (LexemeKind::Newline, 2),
            '\n' | '\r' => (LexemeKind::Newline, 1),
            '/' if rest.starts_with("//") => (LexemeKind::Comment, line_length()),
            '\\' => (LexemeKind::Continuation, line_length()),
            '%' => marked_name_length(rest)
                .map_or((LexemeKind::Symbol('%'), 1), |length| (LexemeKind::MarkedName, length)),
            '0'..='9' => {
                let (number, length) = leading_number(rest);
                (LexemeKind::Number(number), length)
            }
            _ if first.is_alphabetic() || first == '_' => (LexemeKind::Word, word_length(rest)),
            _ if is_blank(first) => {
                start += first.len_utf8();
                continue;
            }
            _ => (LexemeKind::Symbol(if is_dash(first) { '-' } else { first }), first.len_utf8()),
        };
        lexemes.push(Lexeme { kind, span: Span::new(start, start + length) });
        start += length;
    }
    lexemes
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
}

/// The span from the first lexeme to the last.
pub fn extent(lexemes: &[Lexeme]) -> Span {
    lexemes.first().zip(lexemes.last()).map_or_else(Span::default, |(first, last)| first.span.to(last.span))
}
