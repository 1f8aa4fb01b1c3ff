//! The formatter. It changes only spaces and empty lines, and never joins or parts two words.

use crate::syntax::lexer::{Lexeme, LexemeKind, extent, lex};
use crate::syntax::words;

const INDENT: &str = "  ";
const DEEPEST_INDENT: usize = 20;
/// Longer names and outputs are not lined up with their neighbours.
const WIDEST_COLUMN: usize = 24;

/// A line in up to three columns, which neighbours of its kind share.
#[derive(Default)]
struct Row {
    depth: usize,
    head: Option<Head>,
    code: String,
    /// A `//` comment, or a `\` and what follows it.
    remark: String,
}

/// What comes before a definition's value, or before an equation's `=`.
struct Head {
    text: String,
    is_definition: bool,
}

impl Row {
    fn is_empty(&self) -> bool {
        self.code.is_empty() && self.remark.is_empty()
    }

    fn has_comment(&self) -> bool {
        self.remark.starts_with('/')
    }

    fn lines_up_with(&self, next: &Self) -> bool {
        let (Some(head), Some(next_head)) = (&self.head, &next.head) else { return false };
        self.depth == next.depth
            && head.is_definition == next_head.is_definition
            && width(&head.text).max(width(&next_head.text)) <= WIDEST_COLUMN
    }

    /// All but the remark, with the head padded to a width.
    fn statement(&self, head_width: usize) -> String {
        match &self.head {
            Some(head) => format!("{:head_width$} {}", head.text, self.code),
            None => self.code.clone(),
        }
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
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

/// Whether the lexemes end as `< 20,5` does. A space there would silence the warning about it.
fn may_be_decimal_comma(line: &str, lexemes: &[Lexeme]) -> bool {
    let [.., sign, whole, _, tenths] = lexemes else { return false };
    let is_number = |lexeme: &Lexeme| lexeme.kind == LexemeKind::Number;
    sign.is_one_of("<>=") && is_number(whole) && is_number(tenths) && tenths.span.of(line).len() == 1
}

/// With one space around each operator, after each comma, and wherever there was any.
fn spaced(line: &str, lexemes: &[Lexeme]) -> String {
    let mut text = String::new();
    let mut index = 0;
    let mut follows_operator = false;
    while let Some(lexeme) = lexemes.get(index) {
        let operator_length = operator_length(&lexemes[index..]);
        let is_operator = operator_length > 0;
        if index > 0 && !lexeme.is_one_of(",;") {
            let before = lexemes[index - 1];
            let had_space = before.span.end < lexeme.span.start;
            let follows_comma = before.is_one_of(",;") && !may_be_decimal_comma(line, &lexemes[..=index]);
            if had_space || is_operator || follows_operator || follows_comma {
                text.push(' ');
            }
        }
        let end = index + operator_length.max(1);
        text += extent(&lexemes[index..end]).of(line);
        index = end;
        follows_operator = is_operator;
    }
    text
}

/// How many lexemes `define` and the name are, if a value follows them after a space.
fn definition_head_length(code: &[Lexeme]) -> Option<usize> {
    let length = if code[0].is('#') { 3 } else { 2 };
    let value = code.get(length)?;
    (code[length - 1].span.end < value.span.start).then_some(length)
}

/// How many lexemes come before the `=`, if that is the first operator and stands in no brackets.
fn equation_head_length(code: &[Lexeme]) -> Option<usize> {
    let length = code.iter().position(|lexeme| lexeme.is_one_of("=<>&|^("))?;
    (length > 0 && code[length].is('=') && !code[length - 1].is('!')).then_some(length)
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
    fn line_depth(&mut self, line: &str, code: &[Lexeme]) -> usize {
        let mut first_depth = None;
        for statement in code.split(|lexeme| lexeme.is(';')).filter(|statement| !statement.is_empty()) {
            let depth = self.statement_depth(line, statement);
            first_depth.get_or_insert(depth);
        }
        first_depth.unwrap_or(self.depth)
    }

    fn statement_depth(&mut self, line: &str, statement: &[Lexeme]) -> usize {
        let depth = self.depth;
        let is_label = self.is_in_script && matches!(statement, [_, colon] if colon.is(':'));
        if is_label {
            return depth.saturating_sub(1);
        }
        let is_assignment = statement.get(1).is_some_and(|next| next.is_symbol_other_than("(![@"));
        if is_assignment {
            return depth;
        }
        let mut keyword = words::fold(statement[0].span.of(line));
        if keyword == "END"
            && let Some(second) = statement.get(1)
        {
            keyword += &words::fold(second.span.of(line));
        }
        // A script's own lines are one level deep, whatever is closed too often.
        let outer_depth = depth.saturating_sub(1).max(1);
        match words::stem(&keyword) {
            block @ ("MACRO" | "SCRIPT") => {
                self.depth = 1;
                self.is_in_script = block == "SCRIPT";
                0
            }
            "ENDMACRO" | "ENDSCRIPT" => {
                self.depth = 0;
                self.is_in_script = false;
                0
            }
            "IF" | "SUB" if self.is_in_script => {
                self.depth += 1;
                depth
            }
            "ENDIF" | "ENDSUB" if self.is_in_script => {
                self.depth = outer_depth;
                outer_depth
            }
            "ELSE" if self.is_in_script => outer_depth,
            _ => depth,
        }
    }

    fn row(&mut self, line: &str) -> Row {
        let lexemes = lex(line);
        let (code, remark) = match lexemes.split_last() {
            Some((last, code)) if last.is_remark() => (code, Some(*last)),
            _ => (&lexemes[..], None),
        };
        let continues = self.is_continued;
        self.is_continued = remark.is_some_and(|remark| remark.kind == LexemeKind::Continuation);
        let is_first = |word| code.first().is_some_and(|first| first.is_word(line, word));
        self.is_verbatim = continues && self.is_verbatim || is_first("ID") || is_first("MODEM");
        let depth = if continues { self.depth + 1 } else { self.line_depth(line, code) };
        if self.is_verbatim {
            return Row { code: line.trim_end().to_owned(), ..Row::default() };
        }
        let is_definition =
            is_first("DEFINE") || code.len() > 1 && code[0].is('#') && code[1].is_word(line, "DEFINE");
        let head_length = if continues {
            None
        } else if is_definition {
            definition_head_length(code)
        } else if self.is_in_script {
            None
        } else {
            equation_head_length(code)
        };
        Row {
            depth,
            head: head_length.map(|length| Head { text: spaced(line, &code[..length]), is_definition }),
            code: spaced(line, &code[head_length.unwrap_or(0)..]),
            remark: remark.map(|remark| remark.span.of(line).trim_end().to_owned()).unwrap_or_default(),
        }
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
    let mut formatter = Formatter::default();
    let mut rows: Vec<Row> = Vec::new();
    for line in source.lines() {
        let was_continued = formatter.is_continued;
        let row = formatter.row(line);
        // An empty line stays if it is the first of its run, or ends a continued statement.
        if !row.is_empty() || was_continued || rows.last().is_some_and(|last| !last.is_empty()) {
            rows.push(row);
        }
    }
    let mut text = String::new();
    for group in rows.chunk_by(Row::lines_up_with) {
        write_lined_up(group, &mut text);
    }
    text.truncate(text.trim_end().len());
    if !text.is_empty() {
        text.push('\n');
    }
    // A stray `%` can join what was apart into one classic name.
    if tokens(&text).eq(tokens(source)) { text } else { source.to_owned() }
}

fn write_lined_up(rows: &[Row], text: &mut String) {
    let heads = rows.iter().filter_map(|row| row.head.as_ref());
    let head_width = heads.map(|head| width(&head.text)).max().unwrap_or(0);
    let commented = rows.iter().filter(|row| row.has_comment());
    let statement_width = commented.map(|row| width(&row.statement(head_width))).max().unwrap_or(0);
    for row in rows {
        let indent = INDENT.repeat(row.depth.min(DEEPEST_INDENT));
        let statement = row.statement(head_width);
        let line = if statement.is_empty() {
            format!("{indent}{}", row.remark)
        } else if row.has_comment() {
            format!("{indent}{statement:statement_width$}  {}", row.remark)
        } else {
            format!("{indent}{statement} {}", row.remark)
        };
        text.push_str(line.trim_end());
        text.push('\n');
    }
}
