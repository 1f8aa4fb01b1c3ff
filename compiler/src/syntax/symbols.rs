//! Where each name is given and used. It needs no statement to be right, so it serves a half-typed text.

use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::expand::{Expander, Scope};
use super::lexer::{Lexeme, LexemeKind, extent, lex};
use super::names::Names;
use super::outline::{Block, Item, Outline, RawDefinition, outline};
use super::words;
use crate::diagnostics::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Definition,
    Macro,
    Parameter,
    Variable,
    Subroutine,
    Label,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    pub name: Span,
    /// The statement that gives it.
    pub statement: Span,
    /// Where it is known.
    pub scope: Span,
}

/// A statement outside any block, or a whole macro or script.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub first_line: Span,
    pub whole: Span,
    pub is_script: bool,
}

#[derive(Default)]
pub struct Symbols {
    pub symbols: Vec<Symbol>,
    /// Each mention, the giving one included, in the order of the text.
    pub mentions: Vec<(Span, usize)>,
    pub parts: Vec<Part>,
    pub routines: Vec<Span>,
}

struct Survey<'a> {
    source: &'a str,
    outline: &'a Outline,
    expander: Expander<'a>,
    found: Symbols,
    /// Words that may be a macro, variable, subroutine or label.
    others: Vec<Span>,
}

pub fn symbols(source: &str) -> Symbols {
    let (mut unheard, everywhere) = (Report::default(), Span::new(0, source.len()));
    let outline = outline(source, lex(source), &mut unheard);
    let mut survey = Survey {
        source,
        outline: &outline,
        expander: Expander::new(source),
        found: Symbols::default(),
        others: Vec::new(),
    };
    survey.expander.trail = Some(Vec::new());
    let names = Names::build(&outline.definitions, None, &mut survey.expander, &mut unheard);
    survey.definitions(&outline.definitions, everywhere);
    survey.found.parts.extend(outline.definitions.iter().map(|each| Part {
        first_line: each.span,
        whole: each.span,
        is_script: false,
    }));
    outline.macros.iter().for_each(|block| survey.macro_block(block, &names, everywhere));
    for item in &outline.items {
        match item {
            Item::Line(line) => {
                let whole = extent(outline.lexemes(line));
                survey.found.parts.push(Part { first_line: whole, whole, is_script: false });
                survey.line(outline.lexemes(line), &Scope::outside(&names));
            }
            Item::Script(block) => survey.script(block, &names, everywhere),
        }
    }
    survey.resolve()
}

impl Survey<'_> {
    fn give(&mut self, kind: SymbolKind, name: &Lexeme, statement: Span, scope: Span) {
        if name.is_name() {
            self.found.symbols.push(Symbol { kind, name: name.span, statement, scope });
        }
    }

    fn definitions(&mut self, definitions: &[RawDefinition], scope: Span) {
        for definition in definitions {
            definition
                .lexemes
                .first()
                .into_iter()
                .for_each(|name| self.give(SymbolKind::Definition, name, definition.span, scope));
        }
    }

    fn line(&mut self, lexemes: &[Lexeme], scope: &Scope) {
        self.expander.expand(lexemes, scope, &mut Vec::new());
        let may_be_other = |&(index, lexeme): &(usize, &Lexeme)| {
            lexeme.kind == LexemeKind::Word && (index == 0 || scope.script_names.is_some())
        };
        self.others.extend(lexemes.iter().enumerate().filter(may_be_other).map(|(_, lexeme)| lexeme.span));
    }

    fn part(&mut self, block: &Block, is_script: bool) -> Span {
        let first_line = extent(self.outline.lexemes(&block.header));
        let whole = Span { end: block.end, ..first_line };
        self.found.parts.push(Part { first_line, whole, is_script });
        whole
    }

    fn macro_block(&mut self, block: &Block, names: &Names, everywhere: Span) {
        let (outline, whole) = (self.outline, self.part(block, false));
        let header = outline.lexemes(&block.header);
        let [_, name, list @ ..] = header else { return };
        self.give(SymbolKind::Macro, name, extent(header), everywhere);
        list.iter().for_each(|parameter| self.give(SymbolKind::Parameter, parameter, extent(header), whole));
        let keys: Vec<_> = list
            .iter()
            .filter(|each| each.is_name())
            .take(64)
            .map(|each| words::fold(each.span.of(self.source)))
            .collect();
        let arguments: Vec<_> = keys.iter().map(|key| (key.as_str(), Vec::new())).collect();
        block.lines.iter().for_each(|line| {
            self.line(outline.lexemes(line), &Scope { arguments: &arguments, ..Scope::outside(names) })
        });
    }

    fn script(&mut self, block: &Block, names: &Names, everywhere: Span) {
        let (source, outline, whole) = (self.source, self.outline, self.part(block, true));
        let own_names =
            Names::build(&block.definitions, Some(names), &mut self.expander, &mut Report::default());
        self.definitions(&block.definitions, whole);
        let lines = || block.lines.iter().map(|line| outline.lexemes(line));
        let mut ends =
            lines().filter(|line| line[0].is_word(source, "ENDSUB")).map(|line| line[0].span.end).peekable();
        let mut routine = Span::default();
        for line in lines() {
            let statement = extent(line);
            let scope = if routine.contains(statement) { routine } else { whole };
            let mut rest = line[1..].iter().filter(|each| {
                each.is_name() && !each.is_word(source, "BIT") && !each.is_word(source, "VAR")
            });
            match words::fold(line[0].span.of(source)).as_str() {
                "VAR" => rest.for_each(|name| self.give(SymbolKind::Variable, name, statement, scope)),
                "GLOBAL" => {
                    rest.for_each(|name| self.give(SymbolKind::Variable, name, statement, everywhere))
                }
                "SUB" => {
                    while ends.next_if(|&end| end < statement.start).is_some() {}
                    routine = Span { end: ends.peek().copied().unwrap_or(whole.end), ..statement };
                    self.found.routines.push(routine);
                    rest.next()
                        .into_iter()
                        .for_each(|name| self.give(SymbolKind::Subroutine, name, statement, everywhere));
                    rest.for_each(|name| self.give(SymbolKind::Parameter, name, statement, routine));
                }
                key if line.get(1).is_some_and(|next| next.is(':')) && !words::is_address(key) => {
                    self.give(SymbolKind::Label, &line[0], statement, scope)
                }
                _ => {}
            }
            self.line(line, &Scope { script_names: Some(&own_names), ..Scope::outside(names) });
        }
    }

    fn resolve(mut self) -> Symbols {
        let (source, Symbols { symbols, mentions, parts, .. }) = (self.source, &mut self.found);
        let mut by_key: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, symbol) in symbols.iter().enumerate() {
            by_key.entry(words::fold(symbol.name.of(source))).or_default().push(index);
            mentions.push((symbol.name, index));
        }
        let replaced = self.expander.trail.take().unwrap_or_default().into_iter().map(|span| (span, true));
        for (span, is_replaced) in replaced.chain(self.others.into_iter().map(|span| (span, false))) {
            let fits = |&index: &usize| match symbols[index] {
                Symbol { scope, .. } if !scope.contains(span) => false,
                Symbol { kind: SymbolKind::Definition, .. } => is_replaced,
                Symbol { kind, .. } => kind == SymbolKind::Parameter || !is_replaced,
            };
            let candidates =
                by_key.get(&words::fold(span.of(source))).into_iter().flatten().take(1024).copied();
            mentions.extend(
                candidates
                    .filter(fits)
                    .min_by_key(|&index| symbols[index].scope.range().len())
                    .map(|index| (span, index)),
            );
        }
        mentions.sort_by_key(|&(span, _)| span);
        mentions.dedup_by_key(|&mut (span, _)| span);
        parts.sort_by_key(|part| part.whole);
        self.found
    }
}
