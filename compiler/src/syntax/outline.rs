//! Groups lexemes into statements, and sets definitions, macros and scripts apart.

use std::ops::Range;

use morsetto_locale::message;
use morsetto_model::Span;

use super::constructs;
use super::lexer::{Lexeme, LexemeKind, Lexer, extent};
use super::tree::Mark;
use super::words;
use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report};
use crate::portability::forms;

/// A statement's lexemes, as indexes into the outline's.
pub type Line = Range<usize>;

#[derive(Default)]
pub struct Outline {
    lexemes: Vec<Lexeme>,
    pub items: Vec<Item>,
    pub definitions: Vec<RawDefinition>,
    pub macros: Vec<Block>,
    pub marks: Vec<Mark>,
    pub comments: Vec<Span>,
}

pub enum Item {
    Line(Line),
    Script(Box<Block>),
}

/// What follows the word `define`.
pub struct RawDefinition {
    pub lexemes: Vec<Lexeme>,
    pub span: Span,
}

/// A macro or a script.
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
    const ALL: [Self; 2] = [Self::Macro, Self::Script];

    fn opening_word(self) -> &'static str {
        match self {
            Self::Macro => "MACRO",
            Self::Script => "SCRIPT",
        }
    }

    fn closing_word(self) -> &'static str {
        match self {
            Self::Macro => "ENDMACRO",
            Self::Script => "ENDSCRIPT",
        }
    }
}

impl Outline {
    pub fn lexeme_count(&self) -> usize {
        self.lexemes.len()
    }

    pub fn lexemes(&self, line: &Line) -> &[Lexeme] {
        &self.lexemes[line.clone()]
    }
}

struct Interrupted {
    kind: BlockKind,
    header: Span,
    inner_kind: BlockKind,
    inner_header: Span,
}

struct Outliner<'a> {
    source: &'a str,
    outline: Outline,
    /// Where among the outline's lexemes the unfinished statement begins.
    statement_start: usize,
    open: Option<(BlockKind, Block)>,
    /// A block that another began in. Whether it was never closed, or holds that one, shows only later.
    interrupted: Option<Interrupted>,
    report: &'a mut Report,
}

/// Splits a text into statements. Comments and line ends are no part of them.
pub fn outline(source: &str, report: &mut Report) -> Outline {
    let outline = Outline { lexemes: Vec::with_capacity(source.len() / 2), ..Outline::default() };
    let mut outliner =
        Outliner { source, outline, statement_start: 0, open: None, interrupted: None, report };
    let mut lexer = Lexer::new(source);
    let mut is_continued = false;
    let mut open_brackets = 0;
    // The end of the last line with `\`, while only comments and empty lines have followed it.
    let mut gap_start = None;
    while let Some(lexeme) = lexer.next() {
        let ends_statement = match lexeme.kind {
            LexemeKind::Comment => {
                outliner.outline.comments.push(lexeme.span);
                false
            }
            LexemeKind::Continuation => false,
            LexemeKind::Newline if is_continued => {
                gap_start = Some(lexeme.span);
                open_brackets == 0 && is_closed_block(source, outliner.statement(), lexer.clone())
            }
            LexemeKind::Newline => match gap_start.take() {
                Some(line_end) if is_cut_short(outliner.statement(), open_brackets, lexer.clone()) => {
                    outliner.report_gap(line_end, lexeme.span);
                    gap_start = Some(lexeme.span);
                    false
                }
                _ => true,
            },
            LexemeKind::Symbol(';') if outliner.is_in_script() => true,
            _ => {
                gap_start = None;
                open_brackets += lexeme.depth_change();
                outliner.outline.lexemes.push(lexeme);
                false
            }
        };
        is_continued = lexeme.kind == LexemeKind::Continuation;
        if ends_statement {
            outliner.end_statement();
            open_brackets = 0;
        }
    }
    outliner.end_statement();
    outliner.finish();
    outliner.outline
}

/// Whether a statement that ends here plainly goes on in the next line of code.
fn is_cut_short(statement: &[Lexeme], open_brackets: i32, following: Lexer) -> bool {
    /// Bounds the search, so that a text of empty lines takes no longer than any other.
    const LEXEMES_AHEAD: usize = 40;
    let Some(last) = statement.last() else { return false };
    let mut code =
        following.take(LEXEMES_AHEAD).filter(|next| !next.is_remark() && next.kind != LexemeKind::Newline);
    code.next().is_some_and(|next| open_brackets > 0 || last.is_one_of("=&|^") || next.is_one_of("&|^"))
}

/// A block's closing bracket ends its statement, even before a `\`.
fn is_closed_block(source: &str, statement: &[Lexeme], mut following: Lexer) -> bool {
    /// `DALI` comes after the output and its `=`.
    const LEXEMES_TO_DALI: usize = 8;
    let [first, .., last] = statement else { return false };
    if !last.is(')') || following.next().is_some_and(|next| next.is_one_of("=,")) {
        return false;
    }
    let key = words::fold(first.span.of(source));
    let keyword = words::stem(&key);
    words::DIRECTIVES.contains(&keyword)
        || ["COM", "LAN"].contains(&keyword)
        || statement.iter().take(LEXEMES_TO_DALI).any(|lexeme| lexeme.is_word(source, "DALI"))
}

fn opens(source: &str, line: &[Lexeme], kind: BlockKind) -> bool {
    let [first @ Lexeme { kind: LexemeKind::Word, .. }, rest @ ..] = line else { return false };
    // Before an operator or a dot, the word is an output or a variable.
    if let Some(Lexeme {
        kind: LexemeKind::Symbol('=' | '+' | '-' | '*' | '/' | '&' | '|' | '^' | ':' | '.'),
        ..
    }) = rest.first()
    {
        return false;
    }
    let word = first.span.of(source);
    let word = if kind == BlockKind::Script { words::stem(word) } else { word };
    word.eq_ignore_ascii_case(kind.opening_word())
}

fn closes(source: &str, line: &[Lexeme], kind: BlockKind) -> bool {
    match line {
        [word] => word.is_word(source, kind.closing_word()),
        [end, word] => end.is_word(source, "END") && word.is_word(source, kind.opening_word()),
        _ => false,
    }
}

impl Outliner<'_> {
    /// The lexemes of the unfinished statement.
    fn statement(&self) -> &[Lexeme] {
        &self.outline.lexemes[self.statement_start..]
    }

    /// Whether the unfinished statement is a line of a script, or its header.
    fn is_in_script(&self) -> bool {
        matches!(self.open, Some((BlockKind::Script, _)))
            || opens(self.source, self.statement(), BlockKind::Script)
    }

    /// For a line without code in a continued statement. The spans are the line breaks before and after it.
    fn report_gap(&mut self, before: Span, after: Span) {
        let line = Span { start: before.end, end: after.start };
        let comment = line.of(self.source).trim();
        let problem = if comment.is_empty() {
            let remedy = Remedy::Rewrite(
                "Remove the empty line",
                vec![(Span { end: after.start, ..before }, String::new())],
            );
            Problem::new(Code::Syntax, line, "an empty line ends a statement, even after `\\`", "remove it")
                .mended_by(remedy)
        } else {
            let edit = (Span { end: after.start, ..before }, format!(" {comment}"));
            let message = "a line with only a comment ends a statement, even after `\\`";
            Problem::new(Code::Syntax, line, message, "move the comment behind the `\\` of the line above")
                .mended_by(Remedy::Rewrite("Move the comment to the line above", vec![edit]))
        };
        self.report.add(problem);
    }

    fn end_statement(&mut self) {
        let line = self.statement_start..self.outline.lexemes.len();
        if line.is_empty() {
            return;
        }
        self.statement_start = line.end;
        let lexemes = self.outline.lexemes(&line);
        let span = extent(lexemes);
        if let Some(kind) = BlockKind::ALL.into_iter().find(|&kind| opens(self.source, lexemes, kind)) {
            return self.open_block(kind, line, span);
        }
        if let Some((_, block)) = &mut self.open {
            block.end = span.end;
        }
        if let Some(kind) = BlockKind::ALL.into_iter().find(|&kind| closes(self.source, lexemes, kind)) {
            self.closing_line(kind, span);
        } else if let Some(definition) = self.definition(&line) {
            self.add_definition(definition);
        } else if let Some((_, block)) = &mut self.open {
            block.lines.push(line);
        } else {
            self.outline.items.push(Item::Line(line));
        }
    }

    fn open_block(&mut self, kind: BlockKind, header: Line, span: Span) {
        if let Some((outer_kind, outer)) = &self.open {
            let header = extent(self.outline.lexemes(&outer.header));
            let interrupted = Interrupted { kind: *outer_kind, header, inner_kind: kind, inner_header: span };
            if let Some(earlier) = self.interrupted.replace(interrupted) {
                self.report_unclosed(earlier.kind, earlier.header);
            }
            self.close_block();
        }
        let construct = match kind {
            BlockKind::Macro => &constructs::MACRO,
            BlockKind::Script => &constructs::SCRIPT,
        };
        self.outline.marks.push(Mark { construct, span });
        let block = Block { header, end: span.end, lines: Vec::new(), definitions: Vec::new() };
        self.open = Some((kind, block));
    }

    fn closing_line(&mut self, kind: BlockKind, span: Span) {
        if self.open.as_ref().is_some_and(|(open, _)| *open == kind) {
            if self.outline.lexemes.last().is_some_and(|last| last.span != span) {
                self.report.doubt(&forms::SPELLING, span, Remedy::respell(span, kind.closing_word()));
            }
            return self.close_block();
        }
        if let Some(outer) = self.interrupted.take_if(|outer| outer.kind == kind) {
            let message = message!(
                "a `{}` cannot stand inside a `{}`",
                outer.inner_kind.opening_word(),
                kind.opening_word()
            );
            let hint = message!("move it below `{}`", kind.closing_word());
            return self.report.say(Code::Structure, outer.inner_header, message, hint);
        }
        let message = message!("this `{}` closes nothing", kind.closing_word());
        let hint = message!("remove it, or begin the block with `{}`", kind.opening_word());
        self.report.say(Code::Structure, span, message, hint);
    }

    fn add_definition(&mut self, definition: RawDefinition) {
        match &mut self.open {
            None => self.outline.definitions.push(definition),
            Some((BlockKind::Script, script)) => script.definitions.push(definition),
            Some((BlockKind::Macro, _)) => {
                let hint = "move it above the macro, or make it a parameter";
                self.report.say(Code::Structure, definition.span, "a macro cannot hold a definition", hint);
                self.outline.definitions.push(definition);
            }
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

        let construct = if has_hash { &constructs::HASH_DEFINE } else { &constructs::PLAIN_DEFINE };
        self.outline.marks.push(Mark { construct, span: head });
        if has_hash && let Some(&Lexeme { kind: LexemeKind::Word, span }) = definition.lexemes.first() {
            self.outline.marks.push(Mark { construct: &constructs::BARE_NAME, span });
        }
        Some(definition)
    }

    fn report_unclosed(&mut self, kind: BlockKind, header: Span) {
        let message = message!("this `{}` is never closed", kind.opening_word());
        let hint = message!("add `{}` after its last line", kind.closing_word());
        let unclosed = Problem::new(Code::Structure, header, message, hint);
        self.report.add(unclosed.mended_by(Remedy::CloseBlock(kind.closing_word())));
    }

    /// Reports the blocks that are still open at the end of the text.
    fn finish(&mut self) {
        if let Some(Interrupted { kind, header, .. }) = self.interrupted.take() {
            self.report_unclosed(kind, header);
        }
        if let Some((kind, block)) = &self.open {
            self.report_unclosed(*kind, extent(self.outline.lexemes(&block.header)));
        }
        self.close_block();
    }

    fn close_block(&mut self) {
        match self.open.take() {
            Some((BlockKind::Macro, block)) => self.outline.macros.push(block),
            Some((BlockKind::Script, block)) => self.outline.items.push(Item::Script(Box::new(block))),
            None => {}
        }
    }
}
