//! The names that `define` gives, each with its value fully expanded.

use std::cell::Cell;

use morsetto_locale::message;
use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::cursor::Parser;
use super::expand::{Expander, Scope, Token, TokenKind};
use super::lexer::{Lexeme, LexemeKind};
use super::outline::RawDefinition;
use super::tree::{Amount, Evidence, Node};
use super::words;
use crate::diagnostics::{Problem, Report, quoted};
use crate::text::is_blank;
use crate::{Code, limits};

#[derive(Debug, Default)]
pub struct Names {
    definitions: Vec<Definition>,
    indexes: FxHashMap<String, usize>,
}

#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    /// If it stands for just an address or a number: that, and whether a `!` comes before it.
    pub meaning: Option<(Amount, bool)>,
    /// None until it has been expanded.
    pub(super) tokens: Option<Vec<Token>>,
    is_used: Cell<bool>,
}

impl Definition {
    pub(super) fn mark_used(&self) {
        self.is_used.set(true);
    }

    fn broken_value(&self) -> Option<Vec<Token>> {
        Some(vec![Token { kind: TokenKind::Broken, site: self.span, origin: self.span }])
    }
}

/// Why a word cannot be the name of a definition, macro, parameter or variable.
pub fn refusal(name: &str, span: Span) -> Option<Problem> {
    let key = words::fold(name);
    let what = match () {
        () if words::is_address(&key) => "an address",
        // Only modern programs have bare names, and they have none of these blocks.
        () if ["BINARY", "CONF", "MODEM", "SERIAL"].contains(&key.as_str()) => return None,
        () if words::is_reserved(&key) => "a keyword",
        () => return None,
    };
    let message = message!("{} is {}, so it cannot be a name", quoted(name), what);
    Some(Problem::new(
        Code::BadName,
        span,
        message,
        message!("choose another, such as {}", quoted(&format!("My{name}"))),
    ))
}

impl Names {
    /// `outer` holds the program's names while a script's own are built.
    pub(super) fn build(
        raw: &[RawDefinition],
        outer: Option<&Self>,
        expander: &mut Expander,
        report: &mut Report,
    ) -> Self {
        let mut names = Self::default();
        let values: Vec<_> =
            raw.iter().filter_map(|each| names.declare(each, expander.source, report)).collect();
        let mut is_waiting = vec![false; values.len()];
        for first in 0..values.len() {
            let mut waiting = vec![first];
            while let Some(&index) =
                waiting.last().filter(|&&index| names.definitions[index].tokens.is_none())
            {
                is_waiting[index] = true;
                let scope = outer.map_or(Scope::outside(&names), |outer| Scope {
                    script_names: Some(&names),
                    ..Scope::outside(outer)
                });
                let mut tokens = Vec::new();
                expander.expand(values[index], &scope, &mut tokens);
                let needed = expander.waiting_for.take();
                if let Some(needed) = needed.filter(|&needed| !is_waiting[needed]) {
                    waiting.push(needed);
                    continue;
                }
                let definition = &mut names.definitions[index];
                let mistake = value_mistake(definition, &tokens, needed.is_some());
                definition.tokens = if mistake.is_some() { definition.broken_value() } else { Some(tokens) };
                mistake
                    .or_else(|| loose_expression(definition))
                    .into_iter()
                    .for_each(|each| report.add(each));
                waiting.pop();
            }
        }
        names
    }

    fn declare<'a>(
        &mut self,
        raw: &'a RawDefinition,
        source: &str,
        report: &mut Report,
    ) -> Option<&'a [Lexeme]> {
        const FORM: &str = "write `define`, the name, and what it stands for: `define Pump O1.1`";
        let Some((name, value)) = raw.lexemes.split_first().filter(|(name, _)| name.is_name()) else {
            report.say(
                Code::BadName,
                raw.span,
                "a name that begins with a letter must follow `define`",
                FORM,
            );
            return None;
        };
        let (span, text, name_kind) = (name.span, name.span.of(source), name.kind);
        if let Some(refusal) = refusal(text, span) {
            report.add(refusal);
            return None;
        }
        let key = words::fold(text);
        if let Some((_, earlier)) = self.find(&key) {
            let message = message!("{} is defined twice", quoted(text));
            let twice = Problem::new(Code::BadName, span, message, "remove one, or give it another name");
            report.add(twice.see(earlier.span, "first defined here"));
            return None;
        }
        let name = text.chars().filter(|&c| !is_blank(c)).collect();
        let mut definition =
            Definition { name, span, meaning: None, tokens: None, is_used: Cell::new(false) };
        let complaint = match value.first() {
            None => Some(message!("{} is given nothing to stand for", quoted(text))),
            Some(first) if first.is('=') => Some("a definition has no `=`".into()),
            Some(first)
                if first.span.start == span.end
                    && name_kind == LexemeKind::Word
                    && matches!(first.kind, LexemeKind::Symbol(symbol) if !"(!@".contains(symbol)) =>
            {
                Some("a name holds only letters, digits and `_`".into())
            }
            Some(_) => None,
        };
        if let Some(complaint) = complaint {
            report.say(Code::BadName, raw.span, complaint, FORM);
            definition.tokens = definition.broken_value();
        }
        self.indexes.insert(key, self.definitions.len());
        self.definitions.push(definition);
        // A value past the limit is refused whatever it expands to, so the rest need not be read.
        Some(&value[..value.len().min(limits::NAME_TOKENS + 1)])
    }

    pub fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    /// `key` is a folded name.
    pub fn find(&self, key: &str) -> Option<(usize, &Definition)> {
        self.indexes.get(key).map(|&index| (index, &self.definitions[index]))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter()
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = Node<String>> {
        self.iter()
            .filter(|each| !each.is_used.get())
            .map(|each| Node { value: each.name.clone(), span: each.span })
    }

    pub(super) fn settle_meanings(&mut self, source: &str) {
        for definition in &mut self.definitions {
            let tokens = definition.tokens.as_deref().unwrap_or_default();
            let (mut evidence, mut unheard) = (Evidence::default(), Report::default());
            let mut parser = Parser::new(source, tokens, definition.span, &mut evidence, &mut unheard);
            let is_inverted = parser.eat('!');
            definition.meaning =
                parser.amount().ok().filter(|_| parser.is_at_end()).map(|amount| (amount.value, is_inverted));
        }
    }
}

fn value_mistake(definition: &Definition, tokens: &[Token], is_circular: bool) -> Option<Problem> {
    let name = || quoted(&definition.name);
    if is_circular {
        let message = message!("{} is defined by way of itself", name());
        return Some(Problem::new(
            Code::Circular,
            definition.span,
            message,
            "let it end in an address or a number",
        ));
    }
    (tokens.len() > limits::NAME_TOKENS).then(|| {
        limits::exceeded(
            definition.span,
            message!("{} stands for more", name()),
            limits::NAME_TOKENS,
            "tokens",
        )
    })
}

fn loose_expression(definition: &Definition) -> Option<Problem> {
    let mut depth = 0;
    let is_loose = definition.tokens.iter().flatten().any(|token| {
        let TokenKind::Symbol(symbol) = token.kind else { return false };
        depth += i32::from(symbol == '(') - i32::from(symbol == ')');
        depth == 0 && matches!(symbol, '&' | '|' | '^')
    });
    is_loose.then(|| {
        let message =
            message!("{} stands for several terms without brackets around them", quoted(&definition.name));
        let hint = "put brackets around them, or drive a virtual point with them and name that";
        Problem::new(Code::LooseDefinition, definition.span, message, hint)
    })
}
