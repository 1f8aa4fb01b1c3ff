//! Colours for an editor, a line at a time.

use morsetto_model::catalogue;
use morsetto_model::{Area, Span};

use crate::Compilation;
use crate::syntax::lexer::{LexemeKind, lex};
use crate::syntax::tree::Amount;
use crate::syntax::words::{self, OPERATORS};

/// A class of text that gets a colour of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// A comment or a remark.
    Comment,
    /// A word of the language.
    Keyword,
    /// An operator.
    Operator,
    /// A number.
    Number,
    /// An input's address.
    Input,
    /// An output's address.
    Output,
    /// Virtual points, registers, counters and raw RAM.
    Memory,
    /// A name for something other than one address or number.
    Name,
}

impl Style {
    /// The style as one lower-case word, for a CSS class.
    pub fn name(self) -> &'static str {
        match self {
            Self::Comment => "comment",
            Self::Keyword => "keyword",
            Self::Operator => "operator",
            Self::Number => "number",
            Self::Input => "input",
            Self::Output => "output",
            Self::Memory => "memory",
            Self::Name => "name",
        }
    }

    fn of(area: Area) -> Self {
        if area.is_input() {
            Self::Input
        } else if area.is_output() {
            Self::Output
        } else {
            Self::Memory
        }
    }
}

/// The styled stretches of one line, in order. A name takes the style of what it stands for in `known`.
pub fn highlight(line: &str, known: Option<&Compilation>) -> Vec<(Span, Style)> {
    let mut styled: Vec<(Span, Style)> = Vec::new();
    let lexemes = lex(line);
    let module_end = module_type_length(line) as u32;
    for (index, lexeme) in lexemes.iter().enumerate() {
        let span = lexeme.span;
        // Digits that go on from an address, as in `I1.2`, are part of it.
        let number_style = match styled.last() {
            Some(&(last, style @ (Style::Input | Style::Output | Style::Memory)))
                if last.end == span.start =>
            {
                style
            }
            _ => Style::Number,
        };
        let is_before_number = lexemes.get(index + 1).is_some_and(|next| next.kind == LexemeKind::Number);
        let style = match lexeme.kind {
            _ if span.end <= module_end => Style::Keyword,
            LexemeKind::Comment | LexemeKind::Continuation => Style::Comment,
            LexemeKind::Number => number_style,
            LexemeKind::Symbol('.' | ':') if is_before_number => number_style,
            LexemeKind::Symbol('&' | '|' | '^' | '!' | '=' | '<' | '>' | '+' | '-' | '*' | '/') => {
                Style::Operator
            }
            LexemeKind::Symbol('#' | '@') => Style::Keyword,
            LexemeKind::Symbol(_) | LexemeKind::Newline => continue,
            LexemeKind::Word | LexemeKind::MarkedName => {
                style_word(span, line, known, &mut styled);
                continue;
            }
        };
        match styled.last_mut() {
            Some((last, last_style)) if last.end == span.start && *last_style == style => last.end = span.end,
            _ => styled.push((span, style)),
        }
    }
    styled
}

/// How much of a line is a module's type, such as `MOD8I/A`, in which the `/` is no operator.
fn module_type_length(line: &str) -> usize {
    match line.split_once('=') {
        Some((head, _)) if catalogue::find(head.trim()).is_some() => head.trim_end().len(),
        _ => 0,
    }
}

/// For a folded word that is a defined name or an address.
fn operand_style(key: &str, known: Option<&Compilation>) -> Option<Style> {
    if let Some(definition) = known.and_then(|known| known.names.find(key)) {
        return Some(match definition.alias.map(|alias| alias.amount) {
            Some(Amount::Address(address)) => Style::of(address.area),
            Some(Amount::Number(_)) => Style::Number,
            None => Style::Name,
        });
    }
    let stem = words::stem(key);
    Area::ALL.into_iter().find(|area| area.prefix() == stem && stem.len() < key.len()).map(Style::of)
}

fn style_word(span: Span, line: &str, known: Option<&Compilation>, styled: &mut Vec<(Span, Style)>) {
    let written = span.of(line);
    let key = words::fold(written);
    if let Some(style) = operand_style(&key, known) {
        return styled.push((span, style));
    }
    let stem = words::stem(&key);
    if words::is_keyword(stem) || words::SCRIPT_WORDS.contains(&stem) || OPERATORS.contains(&key.as_str()) {
        return styled.push((span, Style::Keyword));
    }
    // An operator may be glued to its operand. The shortest that leaves one is taken.
    for length in words::operator_lengths(written).rev() {
        if let Some(style) = operand_style(&key[length..], known) {
            let middle = span.start + length as u32;
            styled.push((Span { end: middle, ..span }, Style::Keyword));
            styled.push((Span { start: middle, ..span }, style));
            return;
        }
    }
    styled.push((span, if words::is_built_in(&key) { Style::Number } else { Style::Name }));
}
