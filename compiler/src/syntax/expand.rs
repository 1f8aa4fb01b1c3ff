//! Replaces names by what they stand for, and cuts the other words into letters and numbers.
//!
//! Spaces mean nothing in an equation, so `SPLI1.1` and `S PL I 1.1` must give the same tokens.

use morsetto_model::Span;

use super::lexer::{Lexeme, LexemeKind, Number, leading_number};
use super::names::Names;
use super::words;
use crate::diagnostics::Problem;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// Where the user sees it: for the value of a name, the name.
    pub site: Span,
    /// The lexeme that it was cut from.
    pub origin: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An ASCII capital.
    Letter(u8),
    Number(Number),
    Symbol(char),
    /// Stands for a name whose own mistake has been reported.
    Broken,
}

/// A macro parameter's folded name, and the argument of this call.
pub type Binding<'a> = (&'a str, Vec<Token>);

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub arguments: &'a [Binding<'a>],
    pub script_names: Option<&'a Names>,
    pub names: &'a Names,
}

impl<'a> Scope<'a> {
    pub fn outside(names: &'a Names) -> Self {
        Self { arguments: &[], script_names: None, names }
    }
}

pub struct Expander<'a> {
    pub source: &'a str,
    key: String,
    budget: usize,
    exhausted_at: Option<Span>,
    /// A name that was met before its own value was worked out.
    pub waiting_for: Option<usize>,
    /// Where a name or a parameter was replaced, if that is wanted.
    pub trail: Option<Vec<Span>>,
}

impl<'a> Expander<'a> {
    pub fn new(source: &'a str) -> Self {
        Self {
            source,
            key: String::new(),
            budget: limits::EXPANDED_TOKENS,
            exhausted_at: None,
            waiting_for: None,
            trail: None,
        }
    }

    /// Takes from what names and macros may add in all, and tells whether there was enough.
    pub fn spend(&mut self, tokens: usize, site: Span) -> bool {
        match self.budget.checked_sub(tokens) {
            Some(left) if self.exhausted_at.is_none() => self.budget = left,
            _ => _ = self.exhausted_at.get_or_insert(site),
        }
        self.exhausted_at.is_none()
    }

    pub fn exhaustion(&self) -> Option<Problem> {
        Some(limits::exceeded(
            self.exhausted_at?,
            "names and macros expand to more",
            limits::EXPANDED_TOKENS,
            "tokens",
        ))
    }

    pub fn expand(&mut self, lexemes: &[Lexeme], scope: &Scope, out: &mut Vec<Token>) {
        let has_names =
            !scope.arguments.is_empty() || !scope.names.is_empty() || scope.script_names.is_some();
        for (index, &Lexeme { kind, span }) in lexemes.iter().enumerate() {
            let plain = |kind| Token { kind, site: span, origin: span };
            match kind {
                LexemeKind::Number(number) => out.push(plain(TokenKind::Number(number))),
                LexemeKind::Symbol(symbol) => out.push(plain(TokenKind::Symbol(symbol))),
                LexemeKind::Word if !has_names && span.of(self.source).is_ascii() => {
                    cut(span.of(self.source), span, out)
                }
                LexemeKind::Word | LexemeKind::MarkedName => {
                    let mut key = std::mem::take(&mut self.key);
                    words::fold_into(span.of(self.source), &mut key);
                    if scope.script_names.is_none()
                        && self.is_own_word(&key, &lexemes[..index], &lexemes[index + 1..])
                    {
                        cut(&key, span, out);
                    } else {
                        self.word(&key, span, lexemes.get(index + 1), scope, out);
                    }
                    self.key = key;
                }
                LexemeKind::Comment | LexemeKind::Continuation | LexemeKind::Newline => {}
            }
        }
    }

    /// Whether a word stands where no value could, so that it is the language's even if it is also a name.
    fn is_own_word(&self, key: &str, before: &[Lexeme], after: &[Lexeme]) -> bool {
        let is_word =
            |lexeme: &Lexeme, test: fn(&str) -> bool| test(&words::fold(lexeme.span.of(self.source)));
        match (before, after) {
            ([model, slash], _) if slash.is('/') => {
                is_word(model, |key| key.starts_with("MOD") || key.starts_with("DF"))
            }
            (_, [bracket, ..]) if bracket.is('(') => {
                words::OPERATORS.contains(&key) || words::stem(key).starts_with("TIMER")
            }
            _ => false,
        }
    }

    fn word(&mut self, key: &str, span: Span, next: Option<&Lexeme>, scope: &Scope, out: &mut Vec<Token>) {
        if self.substitute(key, span, scope, out) {
            return;
        }
        // Scripts have no operators to glue, and neither has a word that goes on in digits alone.
        if scope.script_names.is_some() || words::stem(key).len() == 1 {
            return cut(key, span, out);
        }
        // `RL I1.1` has an operator even if `L` is a name, and `ON.1` has an address if `N` is one.
        let is_operator = next.is_some_and(|next| {
            next.is('(') && words::is_prefix(key)
                || (next.is('!') || next.is_name()) && words::OPERATORS.contains(&key)
        });
        let is_keyword = words::is_keyword(key) && !next.is_some_and(|next| next.is('.') && key.len() == 2);
        let may_split = !is_operator && !is_keyword;
        let letters = span.of(self.source).bytes().take_while(u8::is_ascii_alphabetic).count();
        for length in
            (1..=letters.min(key.len() - 1).min(9)).filter(|&at| may_split && words::is_prefix(&key[..at]))
        {
            let (before, middle) = (out.len(), span.start + length as u32);
            cut(&key[..length], Span { end: middle, ..span }, out);
            if self.substitute(&key[length..], Span { start: middle, ..span }, scope, out) {
                return;
            }
            out.truncate(before);
        }
        cut(key, span, out);
    }

    fn substitute(&mut self, key: &str, site: Span, scope: &Scope, out: &mut Vec<Token>) -> bool {
        let broken = [Token { kind: TokenKind::Broken, site, origin: site }];
        if let Some((_, argument)) = scope.arguments.iter().find(|(parameter, _)| *parameter == key) {
            self.trail.iter_mut().for_each(|trail| trail.push(site));
            out.extend(if self.spend(argument.len(), site) { argument.as_slice() } else { &broken });
            return true;
        }
        let mut tables = scope.script_names.into_iter().chain([scope.names]);
        let Some((index, definition)) = tables.find_map(|names| names.find(key)) else { return false };
        definition.mark_used();
        self.trail.iter_mut().for_each(|trail| trail.push(site));
        match &definition.tokens {
            Some(tokens) if self.spend(tokens.len(), site) => {
                out.extend(tokens.iter().map(|&token| Token { site, ..token }));
            }
            Some(_) => out.extend(broken),
            None => _ = self.waiting_for.get_or_insert(index),
        }
        true
    }
}

fn cut(key: &str, span: Span, out: &mut Vec<Token>) {
    let mut rest = key;
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match first {
            '0'..='9' => {
                let (number, length) = leading_number(rest);
                (TokenKind::Number(number), length)
            }
            'A'..='Z' | 'a'..='z' => (TokenKind::Letter(first.to_ascii_uppercase() as u8), 1),
            _ => (TokenKind::Symbol(first), first.len_utf8()),
        };
        out.push(Token { kind, site: span, origin: span });
        rest = &rest[length..];
    }
}
