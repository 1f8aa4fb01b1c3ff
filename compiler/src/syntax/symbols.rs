//! Where each name is given and used. It needs no statement to be right, so it serves a half-typed text.

use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::expand::{Binding, Expander, Scope};
use super::lexer::{Lexeme, LexemeKind, extent};
use super::names::Names;
use super::outline::{Block, Item, Outline, RawDefinition, outline};
use super::words;
use crate::diagnostics::Report;
use crate::sorting::sort_by_span;

/// How many of a macro's parameters are followed into its body, so that no text takes long.
const MAX_PARAMETERS: usize = 64;
/// How many symbols of one name are tried for each mention, for the same reason.
const MAX_NAMESAKES: usize = 1024;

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

impl Part {
    fn statement(span: Span) -> Self {
        Self { first_line: span, whole: span, is_script: false }
    }

    /// Whether it is a macro that has more than its header.
    pub fn is_macro(&self) -> bool {
        !self.is_script && self.whole != self.first_line
    }
}

/// One place where a symbol's name is written.
#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    /// An index into [`Symbols::symbols`].
    pub symbol: usize,
}

#[derive(Default)]
pub struct Symbols {
    pub symbols: Vec<Symbol>,
    /// In the order of the text. The place that gives a name is a mention too.
    pub mentions: Vec<Mention>,
    /// In the order of the text.
    pub parts: Vec<Part>,
    /// Each subroutine, from `SUB` to `ENDSUB`.
    pub routines: Vec<Span>,
}

impl Symbols {
    pub fn of_kind(&self, kind: SymbolKind) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(move |symbol| symbol.kind == kind)
    }
}

struct Collector<'a> {
    source: &'a str,
    outline: &'a Outline,
    expander: Expander<'a>,
    found: Symbols,
    /// Words that may name a macro, variable, subroutine or label, which the expander leaves alone.
    other_words: Vec<Span>,
}

pub fn symbols(source: &str) -> Symbols {
    // The compilation reports the mistakes.
    let mut ignored = Report::default();
    let outline = outline(source, &mut ignored);
    let mut expander = Expander::new(source);
    expander.replacements = Some(Vec::new());
    let names = Names::build(&outline.definitions, None, &mut expander, &mut ignored);

    let mut collector =
        Collector { source, outline: &outline, expander, found: Symbols::default(), other_words: Vec::new() };
    for definition in &outline.definitions {
        collector.definition(definition, collector.everywhere());
        collector.found.parts.push(Part::statement(definition.span));
    }
    for block in &outline.macros {
        collector.macro_block(block, &names);
    }
    for item in &outline.items {
        match item {
            Item::Line(line) => {
                let lexemes = outline.lexemes(line);
                collector.found.parts.push(Part::statement(extent(lexemes)));
                collector.note_words(lexemes, &Scope::global(&names));
            }
            Item::Script(block) => collector.script(block, &names),
        }
    }
    collector.resolve()
}

impl Collector<'_> {
    fn everywhere(&self) -> Span {
        Span::new(0, self.source.len())
    }

    fn declare(&mut self, kind: SymbolKind, name: &Lexeme, statement: Span, scope: Span) {
        if name.is_name() {
            self.found.symbols.push(Symbol { kind, name: name.span, statement, scope });
        }
    }

    fn definition(&mut self, definition: &RawDefinition, scope: Span) {
        if let Some(name) = definition.lexemes.first() {
            self.declare(SymbolKind::Definition, name, definition.span, scope);
        }
    }

    /// Notes the words of a statement that may be mentions.
    fn note_words(&mut self, lexemes: &[Lexeme], scope: &Scope) {
        self.expander.expand(lexemes, scope, &mut Vec::new());
        // Outside a script, only the first word can be one that is not replaced: a macro's name.
        let candidates = if scope.script_names.is_some() { lexemes } else { &lexemes[..1] };
        for lexeme in candidates {
            if lexeme.kind == LexemeKind::Word {
                self.other_words.push(lexeme.span);
            }
        }
    }

    /// Adds a macro or a script as a part, and gives all of its span.
    fn add_block(&mut self, block: &Block, is_script: bool) -> Span {
        let first_line = extent(self.outline.lexemes(&block.header));
        let whole = Span { end: block.end, ..first_line };
        self.found.parts.push(Part { first_line, whole, is_script });
        whole
    }

    fn macro_block(&mut self, block: &Block, names: &Names) {
        let whole = self.add_block(block, false);
        let header = self.outline.lexemes(&block.header);
        let [_, name, list @ ..] = header else { return };
        self.declare(SymbolKind::Macro, name, extent(header), self.everywhere());

        let mut keys = Vec::new();
        for parameter in list.iter().filter(|lexeme| lexeme.is_name()) {
            self.declare(SymbolKind::Parameter, parameter, extent(header), whole);
            if keys.len() < MAX_PARAMETERS {
                keys.push(words::fold(parameter.span.of(self.source)));
            }
        }
        let bindings: Vec<_> =
            keys.iter().map(|parameter| Binding { parameter, argument: Vec::new() }).collect();
        let scope = Scope { arguments: &bindings, ..Scope::global(names) };
        for line in &block.lines {
            self.note_words(self.outline.lexemes(line), &scope);
        }
    }

    fn script(&mut self, block: &Block, names: &Names) {
        let source = self.source;
        let whole = self.add_block(block, true);
        let own_names =
            Names::build(&block.definitions, Some(names), &mut self.expander, &mut Report::default());
        for definition in &block.definitions {
            self.definition(definition, whole);
        }

        let lines: Vec<_> = block.lines.iter().map(|line| self.outline.lexemes(line)).collect();
        let closing_lines = lines.iter().filter(|line| line[0].is_word(source, "ENDSUB"));
        let routine_ends: Vec<u32> = closing_lines.map(|line| line[0].span.end).collect();
        let is_declared =
            |word: &&Lexeme| word.is_name() && !word.is_word(source, "BIT") && !word.is_word(source, "VAR");
        let mut routine = Span::default();
        for line in lines {
            let statement = extent(line);
            let scope = if routine.contains(statement) { routine } else { whole };
            let mut declared = line[1..].iter().filter(is_declared);
            match words::fold(line[0].span.of(source)).as_str() {
                "VAR" => {
                    for name in declared {
                        self.declare(SymbolKind::Variable, name, statement, scope);
                    }
                }
                "GLOBAL" => {
                    for name in declared {
                        self.declare(SymbolKind::Variable, name, statement, self.everywhere());
                    }
                }
                "SUB" => {
                    let next_end =
                        routine_ends.get(routine_ends.partition_point(|&end| end < statement.start));
                    routine = Span { end: next_end.copied().unwrap_or(whole.end), ..statement };
                    self.found.routines.push(routine);
                    if let Some(name) = declared.next() {
                        self.declare(SymbolKind::Subroutine, name, statement, self.everywhere());
                    }
                    for name in declared {
                        self.declare(SymbolKind::Parameter, name, statement, routine);
                    }
                }
                key if line.get(1).is_some_and(|next| next.is(':')) && !words::is_address(key) => {
                    self.declare(SymbolKind::Label, &line[0], statement, scope);
                }
                _ => {}
            }
            self.note_words(line, &Scope { script_names: Some(&own_names), ..Scope::global(names) });
        }
    }

    /// Gives each noted word to the symbol of that name with the narrowest scope around it.
    fn resolve(self) -> Symbols {
        let Symbols { symbols, mut mentions, mut parts, routines } = self.found;
        let mut by_key: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, symbol) in symbols.iter().enumerate() {
            by_key.entry(words::fold(symbol.name.of(self.source))).or_default().push(index);
            mentions.push(Mention { span: symbol.name, symbol: index });
        }
        let mut resolve = |span: Span, can_be: fn(SymbolKind) -> bool| {
            let Some(namesakes) = by_key.get(&words::fold(span.of(self.source))) else { return };
            let fits = |&&index: &&usize| symbols[index].scope.contains(span) && can_be(symbols[index].kind);
            let fitting = namesakes.iter().take(MAX_NAMESAKES).filter(fits);
            if let Some(&symbol) = fitting.min_by_key(|&&index| symbols[index].scope.range().len()) {
                mentions.push(Mention { span, symbol });
            }
        };
        for span in self.expander.replacements.unwrap_or_default() {
            resolve(span, |kind| matches!(kind, SymbolKind::Definition | SymbolKind::Parameter));
        }
        for span in self.other_words {
            resolve(span, |kind| kind != SymbolKind::Definition);
        }
        sort_by_span(&mut mentions, |mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        sort_by_span(&mut parts, |part| part.whole);
        Symbols { symbols, mentions, parts, routines }
    }
}
