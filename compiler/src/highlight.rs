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
        match () {
            () if area.is_input() => Self::Input,
            () if area.is_output() => Self::Output,
            () => Self::Memory,
        }
    }
}

/// The styled stretches of one line, in order. A name takes the style of what it stands for in `known`.
pub fn highlight(line: &str, known: Option<&Compilation>) -> Vec<(Span, Style)> {
    let mut styled: Vec<(Span, Style)> = Vec::new();
    let lexemes = lex(line);
    // The `/A` of `MOD8I/A` is part of the module's name.
    let head = line.split('=').next().unwrap_or_default();
    let is_module = |name: &str| catalogue::find(name).is_some();
    let module_end =
        if head.len() < line.len() && is_module(head.trim()) { head.trim_end().len() as u32 } else { 0 };
    for (index, lexeme) in lexemes.iter().enumerate() {
        let span = lexeme.span;
        let address = styled.last().filter(|(last, style)| {
            last.end == span.start && matches!(style, Style::Input | Style::Output | Style::Memory)
        });
        let style = match lexeme.kind {
            _ if span.end <= module_end => Style::Keyword,
            LexemeKind::Comment | LexemeKind::Continuation => Style::Comment,
            LexemeKind::Number(_) => address.map_or(Style::Number, |&(_, style)| style),
            LexemeKind::Symbol('.' | ':')
                if lexemes.get(index + 1).is_some_and(|next| matches!(next.kind, LexemeKind::Number(_))) =>
            {
                address.map_or(Style::Number, |&(_, style)| style)
            }
            LexemeKind::Symbol('&' | '|' | '^' | '!' | '=' | '<' | '>' | '+' | '-' | '*' | '/') => {
                Style::Operator
            }
            LexemeKind::Symbol('#' | '@') => Style::Keyword,
            LexemeKind::Symbol(_) | LexemeKind::Newline => continue,
            LexemeKind::Word | LexemeKind::MarkedName => {
                word(span, line, known, &mut styled);
                continue;
            }
        };
        match styled.last_mut().filter(|(last, last_style)| last.end == span.start && *last_style == style) {
            Some((last, _)) => last.end = span.end,
            None => styled.push((span, style)),
        }
    }
    styled
}

fn operand_style(key: &str, known: Option<&Compilation>) -> Option<Style> {
    if let Some((_, definition)) = known.and_then(|known| known.names.find(key)) {
        return Some(match definition.meaning {
            Some((Amount::Address(address), _)) => Style::of(address.area),
            Some((Amount::Number(_), _)) => Style::Number,
            None => Style::Name,
        });
    }
    let stem = words::stem(key);
    Area::ALL.into_iter().find(|area| area.prefix() == stem && stem.len() < key.len()).map(Style::of)
}

fn word(span: Span, line: &str, known: Option<&Compilation>, styled: &mut Vec<(Span, Style)>) {
    let written = span.of(line);
    let key = words::fold(written);
    if let Some(style) = operand_style(&key, known) {
        return styled.push((span, style));
    }
    let stem = words::stem(&key);
    if words::is_keyword(stem) || words::SCRIPT_WORDS.contains(&stem) || OPERATORS.contains(&key.as_str()) {
        return styled.push((span, Style::Keyword));
    }
    let is_before = |operator: &&&str| {
        written.get(..operator.len()).is_some_and(|start| start.eq_ignore_ascii_case(operator))
    };
    let mut splits = OPERATORS.iter().rev().filter(is_before);
    match splits
        .find_map(|operator| Some((operator.len() as u32, operand_style(&key[operator.len()..], known)?)))
    {
        Some((length, style)) => {
            let middle = span.start + length;
            styled.extend([
                (Span { end: middle, ..span }, Style::Keyword),
                (Span { start: middle, ..span }, style),
            ]);
        }
        None if words::is_built_in(&key) => styled.push((span, Style::Number)),
        None => styled.push((span, Style::Name)),
    }
}
