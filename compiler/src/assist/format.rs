//! The formatter. It changes only spaces and empty lines, and never joins or parts two words.

use crate::syntax::lexer::{Lexeme, LexemeKind, lex};
use crate::syntax::words;

const INDENT: &str = "  ";
const DEEPEST_INDENT: usize = 20;
/// Longer names and outputs are not lined up with their neighbours.
const WIDEST_COLUMN: usize = 24;

/// A line in up to three columns, which neighbours of its kind share.
#[derive(Default)]
struct Row {
    depth: usize,
    /// Up to a definition's value, or an equation's `=`.
    head: Option<(bool, String)>,
    code: String,
    comment: String,
}

/// How many lexemes make up the comparison, assignment or logic operator that begins here.
fn operator_length(rest: &[Lexeme]) -> usize {
    let symbol = |index: usize| match rest.get(index)?.kind {
        LexemeKind::Symbol(symbol) if index == 0 || rest[index - 1].span.end == rest[index].span.start => {
            Some(symbol)
        }
        _ => None,
    };
    match (symbol(0), symbol(1)) {
        (Some('=' | '<' | '>' | '!' | '+' | '-' | '*' | '/' | '&' | '|' | '^'), Some('='))
        | (Some('<'), Some('>'))
        | (Some('='), Some('<' | '>')) => 2,
        (Some('=' | '<' | '>' | '&' | '|' | '^'), _) => 1,
        _ => 0,
    }
}

fn spaced(line: &str, lexemes: &[Lexeme]) -> String {
    let (mut text, mut index, mut follows_operator) = (String::new(), 0, false);
    while let Some(lexeme) = lexemes.get(index) {
        let length = operator_length(&lexemes[index..]);
        let has_gap = index.checked_sub(1).map(|before| lexemes[before]).is_some_and(|before| {
            let was_parted = before.span.end < lexeme.span.start;
            let is_list_mark = lexeme.is(',') || lexeme.is(';');
            !is_list_mark
                && (was_parted || length > 0 || follows_operator || before.is(',') || before.is(';'))
        });
        text.extend([
            if has_gap { " " } else { "" },
            lexeme.span.to(lexemes[index + length.max(1) - 1].span).of(line),
        ]);
        (index, follows_operator) = (index + length.max(1), length > 0);
    }
    text
}

#[derive(Default)]
struct Formatter {
    depth: usize,
    is_in_script: bool,
    is_continued: bool,
    /// An ID is free text, and so are a modem's commands.
    is_verbatim: bool,
}

impl Formatter {
    /// Follows the blocks that the line opens and closes, and gives its own depth.
    fn enter(&mut self, line: &str, code: &[Lexeme]) -> usize {
        let mut own = None;
        for statement in code.split(|lexeme| lexeme.is(';')).filter(|statement| !statement.is_empty()) {
            let key = |index: usize| {
                statement.get(index).map(|lexeme| words::fold(lexeme.span.of(line))).unwrap_or_default()
            };
            let word = if key(0) == "END" { key(0) + &key(1) } else { key(0) };
            let (before, is_assignment) = (
                self.depth,
                statement.get(1).is_some_and(
                    |next| matches!(next.kind, LexemeKind::Symbol(symbol) if !"(![@".contains(symbol)),
                ),
            );
            let depth = match words::stem(&word) {
                _ if self.is_in_script && statement.len() == 2 && statement[1].is(':') => {
                    before.saturating_sub(1)
                }
                _ if is_assignment => before,
                block @ ("MACRO" | "SCRIPT" | "ENDMACRO" | "ENDSCRIPT") => {
                    (self.depth, self.is_in_script) =
                        (usize::from(!block.starts_with("END")), block == "SCRIPT");
                    0
                }
                "IF" | "SUB" if self.is_in_script => {
                    self.depth += 1;
                    before
                }
                "ENDIF" | "ENDSUB" if self.is_in_script => {
                    self.depth = before.saturating_sub(1).max(1);
                    self.depth
                }
                "ELSE" if self.is_in_script => before.saturating_sub(1).max(1),
                _ => before,
            };
            own.get_or_insert(depth);
        }
        own.unwrap_or(self.depth)
    }

    fn row(&mut self, line: &str) -> Row {
        let lexemes = lex(line);
        let (code, remark) = match lexemes.split_last() {
            Some((last, code)) if matches!(last.kind, LexemeKind::Comment | LexemeKind::Continuation) => {
                (code, Some(*last))
            }
            _ => (&lexemes[..], None),
        };
        let continues = std::mem::replace(
            &mut self.is_continued,
            remark.is_some_and(|remark| remark.kind == LexemeKind::Continuation),
        );
        let is_first = |word| code.first().is_some_and(|first| first.is_word(line, word));
        self.is_verbatim = continues && self.is_verbatim || is_first("ID") || is_first("MODEM");
        let depth = if continues { self.depth + 1 } else { self.enter(line, code) };
        if self.is_verbatim {
            return Row { code: line.trim_end().to_owned(), ..Row::default() };
        }
        let is_definition =
            is_first("DEFINE") || code.len() > 1 && code[0].is('#') && code[1].is_word(line, "DEFINE");
        let head_length = match is_definition {
            _ if continues => None,
            true => Some(2 + usize::from(code[0].is('#')))
                .filter(|&length| length < code.len() && code[length - 1].span.end < code[length].span.start),
            false if self.is_in_script => None,
            false => code
                .iter()
                .position(|lexeme| operator_length(std::slice::from_ref(lexeme)) > 0 || lexeme.is('('))
                .filter(|&at| at > 0 && code[at].is('=') && code[at - 1].kind != LexemeKind::Symbol('!')),
        };
        let head = head_length.map(|length| (is_definition, spaced(line, &code[..length])));
        let comment = remark.map(|remark| remark.span.of(line).trim_end().to_owned()).unwrap_or_default();
        Row { depth, code: spaced(line, &code[head_length.unwrap_or(0)..]), head, comment }
    }
}

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    lex(text)
        .into_iter()
        .filter(|lexeme| lexeme.kind != LexemeKind::Newline)
        .map(|lexeme| lexeme.span.of(text).trim_end())
}

/// Takes and gives lines that end in `\n`.
pub fn format(source: &str) -> String {
    let (mut formatter, mut rows) = (Formatter::default(), Vec::new());
    for line in source.lines() {
        let was_continued = formatter.is_continued;
        let row = formatter.row(line);
        let is_empty = |row: &Row| row.code.is_empty() && row.comment.is_empty();
        if !is_empty(&row) || was_continued || rows.last().is_some_and(|last| !is_empty(last)) {
            rows.push(row);
        }
    }
    let (mut text, width) = (String::new(), |text: &str| text.chars().count());
    let kind = |row: &Row| {
        row.head
            .as_ref()
            .filter(|(_, head)| width(head) <= WIDEST_COLUMN)
            .map(|&(is_definition, _)| (is_definition, row.depth))
    };
    for group in rows.chunk_by(|row, next| kind(row).is_some() && kind(row) == kind(next)) {
        let head_width =
            group.iter().filter_map(|row| row.head.as_ref()).map(|(_, head)| width(head)).max().unwrap_or(0);
        let code = |row: &Row| {
            row.head.as_ref().map_or(row.code.clone(), |(_, head)| format!("{head:head_width$} {}", row.code))
        };
        let code_width = group
            .iter()
            .filter(|row| row.comment.starts_with('/'))
            .map(|row| width(&code(row)))
            .max()
            .unwrap_or(0);
        for row in group {
            let line = match (code(row), row.comment.starts_with('/')) {
                (code, _) if code.is_empty() => row.comment.clone(),
                (code, true) => format!("{code:code_width$}  {}", row.comment),
                (code, false) => format!("{code} {}", row.comment),
            };
            text.extend([(INDENT.repeat(row.depth.min(DEEPEST_INDENT)) + &line).trim_end(), "\n"]);
        }
    }
    text.truncate(text.trim_end().len() + usize::from(!text.trim_end().is_empty()));
    // A stray `%` can join what was apart into one classic name.
    if tokens(&text).eq(tokens(source)) { text } else { source.to_owned() }
}
