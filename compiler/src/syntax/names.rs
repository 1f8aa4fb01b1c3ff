//! The names that `define` gives, each with its value fully expanded.

use std::cell::Cell;

use morsetto_locale::message;
use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::cursor::Parser;
use super::expand::{Expander, Scope, Token, TokenKind, loosest_operator};
use super::lexer::{Lexeme, LexemeKind, extent};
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
    /// What it is said to stand for.
    pub value: Span,
    /// Its position among the names of its program or script.
    pub(super) index: usize,
    /// None unless it stands for just an address or a number.
    pub alias: Option<Alias>,
    /// None until it has been expanded.
    pub(super) tokens: Option<Vec<Token>>,
    first_user: Cell<Option<Span>>,
}

/// The one address or number that a name stands for.
#[derive(Clone, Copy, Debug)]
pub struct Alias {
    pub amount: Amount,
    /// Whether a `!` comes before it.
    pub is_inverted: bool,
}

impl Definition {
    pub(super) fn mark_used_by(&self, statement: Span) {
        self.first_user.set(Some(self.first_user().map_or(statement, |first| first.min(statement))));
    }

    /// The first statement that uses it. For one in a macro, that is the call.
    pub fn first_user(&self) -> Option<Span> {
        self.first_user.get()
    }

    /// Lets it stand for a token that keeps its uses from being reported too.
    fn mark_broken(&mut self) {
        self.tokens = Some(vec![Token { kind: TokenKind::Broken, site: self.span, origin: self.span }]);
    }
}

/// Why a word cannot be the name of a definition, macro, parameter or variable.
pub fn refusal(name: &str, span: Span) -> Option<Problem> {
    // Only modern programs have bare names, and they have none of these blocks.
    const CLASSIC_BLOCKS: [&str; 4] = ["BINARY", "CONF", "MODEM", "SERIAL"];
    let key = words::fold(name);
    let what = if words::is_address(&key) {
        "an address"
    } else if words::is_reserved(&key) && !CLASSIC_BLOCKS.contains(&key.as_str()) {
        "a keyword"
    } else {
        return None;
    };
    let message = message!("{} is {}, so it cannot be a name", quoted(name), what);
    let hint = message!("choose another, such as {}", quoted(&format!("My{name}")));
    Some(Problem::new(Code::BadName, span, message, hint))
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
        // A name may be used above its definition. One that needs such a name waits on the stack,
        // and is expanded again after it; if that name has been started too, they form a circle.
        let mut is_started = vec![false; values.len()];
        let mut stack: Vec<_> = (0..values.len()).rev().collect();
        while let Some(index) = stack.pop() {
            if names.definitions[index].tokens.is_some() {
                continue;
            }
            is_started[index] = true;
            let scope = match outer {
                Some(outer) => Scope { script_names: Some(&names), ..Scope::global(outer) },
                None => Scope::global(&names),
            };
            let mut tokens = Vec::new();
            expander.statement = names.definitions[index].value;
            expander.expand(values[index], &scope, &mut tokens);
            match expander.waiting_for.take() {
                Some(needed) if !is_started[needed] => stack.extend([index, needed]),
                needed => set_value(&mut names.definitions[index], tokens, needed.is_some(), report),
            }
        }
        names
    }

    /// Adds a name without a value, and gives the lexemes of that value.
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
        let span = name.span;
        let text = span.of(source);
        if let Some(refusal) = refusal(text, span) {
            report.add(refusal);
            return None;
        }
        let key = words::fold(text);
        if let Some(earlier) = self.find(&key) {
            let message = message!("{} is defined twice", quoted(text));
            let twice = Problem::new(Code::BadName, span, message, "remove one, or give it another name");
            report.add(twice.see(earlier.span, "first defined here"));
            return None;
        }
        let index = self.definitions.len();
        let mut definition = Definition {
            name: text.chars().filter(|&c| !is_blank(c)).collect(),
            span,
            value: if value.is_empty() { span } else { extent(value) },
            index,
            alias: None,
            tokens: None,
            first_user: Cell::new(None),
        };
        let is_glued = |next: &Lexeme| name.kind == LexemeKind::Word && next.span.start == span.end;
        let mistake = match value.first() {
            None => Some(message!("{} is given nothing to stand for", quoted(text))),
            Some(first) if first.is('=') => Some("a definition has no `=`".into()),
            Some(first) if is_glued(first) && first.is_symbol_other_than("(!@") => {
                Some("a name holds only letters, digits and `_`".into())
            }
            Some(_) => None,
        };
        if let Some(mistake) = mistake {
            report.say(Code::BadName, raw.span, mistake, FORM);
            definition.mark_broken();
        }
        self.indexes.insert(key, index);
        self.definitions.push(definition);
        // A value past the limit is refused whatever it expands to, so the rest need not be read.
        Some(&value[..value.len().min(limits::NAME_TOKENS + 1)])
    }

    pub fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    /// `key` is a folded name.
    pub fn find(&self, key: &str) -> Option<&Definition> {
        self.indexes.get(key).map(|&index| &self.definitions[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter()
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = Node<String>> {
        self.iter()
            .filter(|each| each.first_user().is_none())
            .map(|each| Node { value: each.name.clone(), span: each.span })
    }

    /// Works out which names stand for just an address or a number.
    pub(super) fn find_aliases(&mut self, source: &str) {
        // A value that is something else is no mistake, so these are thrown away.
        let mut evidence = Evidence::default();
        let mut report = Report::default();
        for definition in &mut self.definitions {
            let tokens = definition.tokens.as_deref().unwrap_or_default();
            let mut parser = Parser::new(source, tokens, definition.span, &mut evidence, &mut report);
            let is_inverted = parser.eat('!');
            if let Ok(amount) = parser.amount()
                && parser.is_at_end()
            {
                definition.alias = Some(Alias { amount: amount.value, is_inverted });
            }
        }
    }
}

fn set_value(definition: &mut Definition, tokens: Vec<Token>, is_circular: bool, report: &mut Report) {
    let span = definition.span;
    let name = || quoted(&definition.name);
    if is_circular {
        let message = message!("{} is defined by way of itself", name());
        report.say(Code::Circular, span, message, "let it end in an address or a number");
        return definition.mark_broken();
    }
    if tokens.len() > limits::NAME_TOKENS {
        let what = message!("{} stands for more", name());
        report.add(limits::exceeded(span, what, limits::NAME_TOKENS, "tokens"));
        return definition.mark_broken();
    }
    if loosest_operator(&tokens).is_some_and(|operator| "&^|".contains(operator)) {
        let message = message!("{} stands for several terms without brackets around them", name());
        let hint = "put brackets around them, or drive a virtual point with them and name that";
        report.say(Code::LooseDefinition, span, message, hint);
    }
    definition.tokens = Some(tokens);
}
