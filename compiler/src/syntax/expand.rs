//! Replaces names by what they stand for, and cuts the other words into letters and numbers.
//!
//! Spaces mean nothing in an equation, so `SPLI1.1` and `S PL I 1.1` must give the same tokens.

use morsetto_model::Span;

use super::lexer::{Lexeme, LexemeKind};
use super::names::Names;
use super::number::Number;
use super::words;
use crate::diagnostics::Report;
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

impl Token {
    /// Whether it is part of the value of a name, and so is not written where it stands.
    pub fn is_from_name(&self) -> bool {
        self.origin != self.site
    }

    pub fn is_from_same_word(&self, other: &Self) -> bool {
        self.site == other.site && self.origin == other.origin
    }

    pub fn is(&self, symbol: char) -> bool {
        self.kind == TokenKind::Symbol(symbol)
    }
}

/// What a macro's parameter stands for in one call.
pub struct Binding<'a> {
    /// Its folded name.
    pub parameter: &'a str,
    pub argument: Vec<Token>,
}

/// The operators, from the one that binds most tightly. Those of a calculation have no order among them.
const BINDING_ORDER: &str = "*/+-&^|";

/// The operator outside any brackets that binds most loosely. A sign at the start is none.
pub fn loosest_operator(tokens: &[Token]) -> Option<char> {
    let mut depth = 0;
    let mut loosest = None;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Symbol('(') => depth += 1,
            TokenKind::Symbol(')') => depth -= 1,
            TokenKind::Symbol(symbol) if depth == 0 && index > 0 => {
                loosest = loosest.max(BINDING_ORDER.find(symbol))
            }
            _ => {}
        }
    }
    BINDING_ORDER.chars().nth(loosest?)
}

/// Whether the neighbours of several terms take hold of only the first or the last of them.
fn is_torn_apart(terms: &[Token], before: Option<&Token>, after: Option<&Lexeme>) -> bool {
    let Some(own) = loosest_operator(terms) else { return false };
    let is_logic = "&^|".contains(own);
    let binds_tighter =
        |symbol: char| BINDING_ORDER.find(symbol).is_some_and(|rank| Some(rank) < BINDING_ORDER.find(own));
    let takes_first = match before.map(|token| token.kind) {
        // An operator such as `S`, or the end of one such as `P(5)`.
        Some(TokenKind::Letter(_) | TokenKind::Symbol('!' | ')')) => true,
        Some(TokenKind::Symbol(symbol)) if is_logic => binds_tighter(symbol),
        // A calculation runs from left to right, so only what comes before can matter.
        Some(TokenKind::Symbol('+')) => "*/".chars().any(|symbol| terms.iter().any(|token| token.is(symbol))),
        Some(TokenKind::Symbol(symbol)) => BINDING_ORDER.contains(symbol),
        _ => false,
    };
    let takes_last =
        matches!(after, Some(&Lexeme { kind: LexemeKind::Symbol(symbol), .. }) if binds_tighter(symbol));
    takes_first || is_logic && takes_last
}

/// The names that a statement can see.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub arguments: &'a [Binding<'a>],
    pub script_names: Option<&'a Names>,
    pub names: &'a Names,
}

impl<'a> Scope<'a> {
    /// Outside any macro or script.
    pub fn global(names: &'a Names) -> Self {
        Self { arguments: &[], script_names: None, names }
    }

    fn is_script(&self) -> bool {
        self.script_names.is_some()
    }
}

pub struct Expander<'a> {
    pub source: &'a str,
    /// Holds the folded form of one word after another, to save allocating.
    key: String,
    /// How many more tokens names and macros may add.
    budget: usize,
    exhausted_at: Option<Span>,
    /// A name that was met before its own value was worked out.
    pub waiting_for: Option<usize>,
    /// Where a name or a parameter was replaced. Only the editor has it recorded.
    pub replacements: Option<Vec<Span>>,
    /// The statement being expanded, or the macro call that it comes from.
    pub statement: Span,
    /// Each argument of several terms that has been torn apart, and the parameter where it was.
    pub torn_arguments: Vec<(Vec<Token>, Span)>,
}

impl<'a> Expander<'a> {
    pub fn new(source: &'a str) -> Self {
        Self {
            source,
            key: String::new(),
            budget: limits::EXPANDED_TOKENS,
            exhausted_at: None,
            waiting_for: None,
            replacements: None,
            statement: Span::default(),
            torn_arguments: Vec::new(),
        }
    }

    /// Takes tokens from the budget. Once that has run out, this always gives false.
    pub fn spend(&mut self, tokens: usize, site: Span) -> bool {
        if self.exhausted_at.is_some() {
            return false;
        }
        if tokens > self.budget {
            self.exhausted_at = Some(site);
            return false;
        }
        self.budget -= tokens;
        true
    }

    pub fn report_exhaustion(&self, report: &mut Report) {
        if let Some(site) = self.exhausted_at {
            let what = "names and macros expand to more";
            report.add(limits::exceeded(site, what, limits::EXPANDED_TOKENS, "tokens"));
        }
    }

    pub fn expand(&mut self, lexemes: &[Lexeme], scope: &Scope, out: &mut Vec<Token>) {
        let has_names = !scope.arguments.is_empty() || !scope.names.is_empty() || scope.is_script();
        for (index, &Lexeme { kind, span }) in lexemes.iter().enumerate() {
            let token = |kind| Token { kind, site: span, origin: span };
            let written = || &self.source.as_bytes()[span.range()];
            match kind {
                LexemeKind::Symbol(symbol) => out.push(token(TokenKind::Symbol(symbol))),
                LexemeKind::Number => {
                    let (number, _) = Number::leading(written());
                    out.push(token(TokenKind::Number(number)));
                }
                LexemeKind::Word if !has_names => cut_unfolded(span.of(self.source), span, out),
                LexemeKind::Word | LexemeKind::MarkedName => {
                    let mut key = std::mem::take(&mut self.key);
                    words::fold_into(span.of(self.source), &mut key);
                    let after = &lexemes[index + 1..];
                    if !scope.is_script() && self.is_never_a_name(&key, &lexemes[..index], after) {
                        cut(&key, span, out);
                    } else {
                        self.word(&key, span, after.first(), scope, out);
                    }
                    self.key = key;
                }
                LexemeKind::Comment | LexemeKind::Continuation | LexemeKind::Newline => {}
            }
        }
    }

    /// Whether a word stands where no value could, so that it is the language's even if it is also a name.
    fn is_never_a_name(&self, key: &str, before: &[Lexeme], after: &[Lexeme]) -> bool {
        match (before, after) {
            // The `A` of `MOD8I/A`.
            ([model, slash], _) if slash.is('/') => {
                let model = words::fold(model.span.of(self.source));
                model.starts_with("MOD") || model.starts_with("DF")
            }
            // The `S` of `S(1)`.
            (_, [bracket, ..]) if bracket.is('(') => {
                words::OPERATORS.contains(&key) || words::stem(key).starts_with("TIMER")
            }
            _ => false,
        }
    }

    fn word(&mut self, key: &str, span: Span, next: Option<&Lexeme>, scope: &Scope, out: &mut Vec<Token>) {
        if self.substitute(key, span, next, scope, out) {
            return;
        }
        // Scripts have no operators to glue to a name.
        if !scope.is_script()
            && may_hold_glued_name(key, next)
            && self.substitute_glued(key, span, next, scope, out)
        {
            return;
        }
        cut(key, span, out);
    }

    /// Expands a name with an operator or an area before it, such as `TButton`, if the word is one.
    fn substitute_glued(
        &mut self,
        key: &str,
        span: Span,
        next: Option<&Lexeme>,
        scope: &Scope,
        out: &mut Vec<Token>,
    ) -> bool {
        let letters = span.of(self.source).bytes().take_while(u8::is_ascii_alphabetic).count();
        let longest = letters.min(key.len() - 1).min(words::LONGEST_PREFIX);
        for length in 1..=longest {
            let (prefix, name) = key.split_at(length);
            if !words::is_prefix(prefix) {
                continue;
            }
            let tokens_before = out.len();
            let middle = span.start + length as u32;
            cut(prefix, Span { end: middle, ..span }, out);
            if self.substitute(name, Span { start: middle, ..span }, next, scope, out) {
                return true;
            }
            out.truncate(tokens_before);
        }
        false
    }

    /// Adds what a parameter or a name stands for. Gives false if `key` is neither.
    fn substitute(
        &mut self,
        key: &str,
        site: Span,
        next: Option<&Lexeme>,
        scope: &Scope,
        out: &mut Vec<Token>,
    ) -> bool {
        let broken = Token { kind: TokenKind::Broken, site, origin: site };
        if let Some(binding) = scope.arguments.iter().find(|binding| binding.parameter == key) {
            if self.spend(binding.argument.len(), site) {
                if is_torn_apart(&binding.argument, out.last(), next) {
                    self.torn_arguments.push((binding.argument.clone(), site));
                }
                out.extend(&binding.argument);
            } else {
                out.push(broken);
            }
        } else {
            let in_script = scope.script_names.and_then(|names| names.find(key));
            let Some(definition) = in_script.or_else(|| scope.names.find(key)) else { return false };
            definition.mark_used_by(self.statement);
            match &definition.tokens {
                Some(tokens) if self.spend(tokens.len(), site) => {
                    out.extend(tokens.iter().map(|&token| Token { site, ..token }));
                }
                Some(_) => out.push(broken),
                None => self.waiting_for = self.waiting_for.or(Some(definition.index)),
            }
        }
        if let Some(replacements) = &mut self.replacements {
            replacements.push(site);
        }
        true
    }
}

/// Whether a word that is no name could be an operator or an area with a name glued to it.
fn may_hold_glued_name(key: &str, next: Option<&Lexeme>) -> bool {
    let is_letter_and_digits = words::stem(key).len() == 1;
    if is_letter_and_digits {
        return false;
    }
    // `RL I1.1` has an operator even if `L` is a name.
    let is_operator = match next {
        Some(next) if next.is('(') => words::is_prefix(key),
        Some(next) if next.is('!') || next.is_name() => words::OPERATORS.contains(&key),
        _ => false,
    };
    // `ON.1` has an address if `N` is a name.
    let may_be_address = key.len() == 2 && next.is_some_and(|next| next.is('.'));
    !is_operator && (may_be_address || !words::is_keyword(key))
}

/// As [`cut`], for a word as it was written. Only one with accents has to be folded first.
#[inline]
fn cut_unfolded(word: &str, span: Span, out: &mut Vec<Token>) {
    if word.is_ascii() { cut(word, span, out) } else { cut(&words::fold(word), span, out) }
}

/// Cuts a word into a token for each letter and for each number.
#[inline]
fn cut(word: &str, span: Span, out: &mut Vec<Token>) {
    let mut at = 0;
    while let Some(&byte) = word.as_bytes().get(at) {
        let (kind, length) = if byte.is_ascii_alphabetic() {
            (TokenKind::Letter(byte.to_ascii_uppercase()), 1)
        } else if byte.is_ascii_digit() {
            let (number, length) = Number::leading(&word.as_bytes()[at..]);
            (TokenKind::Number(number), length)
        } else {
            let Some(symbol) = word[at..].chars().next() else { break };
            (TokenKind::Symbol(symbol), symbol.len_utf8())
        };
        out.push(Token { kind, site: span, origin: span });
        at += length;
    }
}
