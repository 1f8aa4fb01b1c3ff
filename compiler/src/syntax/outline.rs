//! Groups lexemes into statements, and sets definitions, macros and scripts apart.

use std::ops::Range;

use morsetto_locale::message;
use morsetto_model::Span;

use super::constructs;
use super::lexer::{Lexeme, LexemeKind, extent};
use super::tree::Mark;
use super::words;
use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report};

/// A statement's lexemes, as indexes into the outline's.
pub type Line = Range<usize>;

#[derive(Default)]
pub struct Outline {
    lexemes: Vec<Lexeme>,
    pub items: Vec<Item>,
    pub definitions: Vec<RawDefinition>,
    pub macros: Vec<Block>,
    pub marks: Vec<Mark>,
}

pub enum Item {
    Line(Line),
    Script(Block),
}

/// What follows the word `define`.
pub struct RawDefinition {
    pub lexemes: Vec<Lexeme>,
    pub span: Span,
}

pub struct Block {
    pub header: Line,
    /// Where its last line ends.
    pub end: u32,
    pub lines: Vec<Line>,
    pub definitions: Vec<RawDefinition>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BlockKind {
    Macro,
    Script,
}

impl BlockKind {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Macro => ("MACRO", "ENDMACRO"),
            Self::Script => ("SCRIPT", "ENDSCRIPT"),
        }
    }
}

impl Outline {
    pub fn lexemes(&self, line: &Line) -> &[Lexeme] {
        &self.lexemes[line.clone()]
    }
}

struct Outliner<'a> {
    source: &'a str,
    outline: Outline,
    open: Option<(BlockKind, Block)>,
    report: &'a mut Report,
}

/// The lexemes that mean something are moved up in place, over the comments and line ends.
pub fn outline(source: &str, lexemes: Vec<Lexeme>, report: &mut Report) -> Outline {
    let mut outliner =
        Outliner { source, outline: Outline { lexemes, ..Outline::default() }, open: None, report };
    let (mut statement, mut depth, mut previous) = (0..0, 0, LexemeKind::Newline);
    for index in 0..outliner.outline.lexemes.len() {
        let lexemes = &outliner.outline.lexemes;
        let (lexeme, so_far) = (lexemes[index], || &lexemes[statement.clone()]);
        let ends = match lexeme.kind {
            LexemeKind::Comment | LexemeKind::Continuation => false,
            LexemeKind::Newline if previous == LexemeKind::Continuation => {
                depth == 0 && is_closed_block(source, so_far(), lexemes.get(index + 1))
            }
            LexemeKind::Newline => true,
            LexemeKind::Symbol(';')
                if outliner.is_in_script() || opens(source, so_far(), BlockKind::Script) =>
            {
                true
            }
            _ => {
                depth += i32::from(lexeme.is('(')) - i32::from(lexeme.is(')'));
                outliner.outline.lexemes[statement.end] = lexeme;
                statement.end += 1;
                false
            }
        };
        previous = lexeme.kind;
        if ends {
            outliner.take(statement.clone());
            (statement.start, depth) = (statement.end, 0);
        }
    }
    outliner.take(statement);
    outliner.abandon_block();
    outliner.outline
}

/// A block's closing bracket ends its statement, even before a `\`.
fn is_closed_block(source: &str, statement: &[Lexeme], next: Option<&Lexeme>) -> bool {
    let [first, .., last] = statement else { return false };
    let is_block = || {
        let head = words::fold(first.span.of(source));
        words::DIRECTIVES.contains(&words::stem(&head))
            || ["COM", "LAN"].contains(&words::stem(&head))
            || statement.iter().take(8).any(|lexeme| lexeme.is_word(source, "DALI"))
    };
    last.is(')') && !next.is_some_and(|next| next.is('=') || next.is(',')) && is_block()
}

fn opens(source: &str, line: &[Lexeme], kind: BlockKind) -> bool {
    let Some(first) = line.first().filter(|first| first.kind == LexemeKind::Word) else { return false };
    let word = first.span.of(source);
    let word = if kind == BlockKind::Script { words::stem(word) } else { word };
    word.eq_ignore_ascii_case(kind.words().0)
        && !line.get(1).is_some_and(
            |next| matches!(next.kind, LexemeKind::Symbol(symbol) if "=+-*/&|^:.".contains(symbol)),
        )
}

fn closes(source: &str, line: &[Lexeme], kind: BlockKind) -> bool {
    match line {
        [word] => word.is_word(source, kind.words().1),
        [end, word] => end.is_word(source, "END") && word.is_word(source, kind.words().0),
        _ => false,
    }
}

impl Outliner<'_> {
    fn is_in_script(&self) -> bool {
        matches!(self.open, Some((BlockKind::Script, _)))
    }

    fn take(&mut self, line: Line) {
        let lexemes = self.outline.lexemes(&line);
        if lexemes.is_empty() {
            return;
        }
        let span = extent(lexemes);
        let kinds = [BlockKind::Macro, BlockKind::Script];
        if let Some(kind) = kinds.into_iter().find(|&kind| opens(self.source, lexemes, kind)) {
            self.abandon_block();
            let construct = if kind == BlockKind::Macro { &constructs::MACRO } else { &constructs::SCRIPT };
            self.outline.marks.push(Mark { construct, span });
            self.open = Some((
                kind,
                Block { header: line, end: span.end, lines: Vec::new(), definitions: Vec::new() },
            ));
            return;
        }
        self.open.iter_mut().for_each(|(_, block)| block.end = span.end);
        if let Some(kind) = kinds.into_iter().find(|&kind| closes(self.source, lexemes, kind)) {
            if self.open.as_ref().is_some_and(|(open, _)| *open == kind) {
                return self.close_block();
            }
            let (opening, closing) = kind.words();
            let hint = message!("remove it, or begin the block with `{}`", opening);
            self.report.say(Code::Structure, span, message!("this `{}` closes nothing", closing), hint);
        } else if let Some(definition) = self.definition(&line) {
            match &mut self.open {
                None => self.outline.definitions.push(definition),
                Some((BlockKind::Script, script)) => script.definitions.push(definition),
                Some((BlockKind::Macro, _)) => {
                    let hint = "move it above the macro, or make it a parameter";
                    self.report.say(Code::Structure, span, "a macro cannot hold a definition", hint);
                    self.outline.definitions.push(definition);
                }
            }
        } else if let Some((_, block)) = &mut self.open {
            block.lines.push(line);
        } else {
            self.outline.items.push(Item::Line(line));
        }
    }

    fn definition(&mut self, line: &Line) -> Option<RawDefinition> {
        let lexemes = self.outline.lexemes(line);
        let has_hash = lexemes[0].is('#');
        let (keyword, rest) = lexemes[usize::from(has_hash)..].split_first()?;
        if !keyword.is_word(self.source, "DEFINE") {
            return None;
        }
        let definition = RawDefinition { lexemes: rest.to_vec(), span: extent(lexemes) };
        let head = lexemes[0].span.to(keyword.span);
        let bare_name = rest.first().filter(|name| name.kind == LexemeKind::Word).map(|name| name.span);
        let construct = if has_hash { &constructs::HASH_DEFINE } else { &constructs::PLAIN_DEFINE };
        self.outline.marks.push(Mark { construct, span: head });
        if let Some(span) = bare_name.filter(|_| has_hash) {
            self.outline.marks.push(Mark { construct: &constructs::BARE_NAME, span });
        }
        Some(definition)
    }

    fn abandon_block(&mut self) {
        if let Some((kind, block)) = &self.open {
            let (opening, closing) = kind.words();
            let span = extent(self.outline.lexemes(&block.header));
            let hint = message!("add `{}` after its last line", closing);
            let unclosed =
                Problem::new(Code::Structure, span, message!("this `{}` is never closed", opening), hint);
            self.report.add(unclosed.mended_by(Remedy::CloseBlock(closing)));
        }
        self.close_block();
    }

    fn close_block(&mut self) {
        match self.open.take() {
            Some((BlockKind::Macro, block)) => self.outline.macros.push(block),
            Some((BlockKind::Script, block)) => self.outline.items.push(Item::Script(block)),
            None => {}
        }
    }
}
