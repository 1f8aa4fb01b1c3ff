//! The macros that a program declares.

use std::cell::Cell;

use morsetto_locale::message;
use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::lexer::{Lexeme, LexemeKind, extent};
use super::names::{Names, refusal};
use super::outline::{Block, Outline};
use super::tree::Node;
use super::words;
use crate::Code;
use crate::diagnostics::{Problem, Remedy, Report, quoted};
use crate::portability::forms;
use crate::portability::names::inspect_spelling;

const MAX_MACROS: usize = 256;
const MAX_PARAMETERS: usize = 32;

pub struct Macro<'a> {
    pub name: Span,
    /// Folded. None if the header could not be read.
    pub parameters: Option<Vec<String>>,
    pub lines: Vec<&'a [Lexeme]>,
    pub is_called: Cell<bool>,
}

impl Macro<'_> {
    /// About how many tokens a call adds: one for every two bytes of the body.
    pub fn estimated_tokens(&self) -> usize {
        let bytes: usize = self.lines.iter().map(|line| extent(line).range().len()).sum();
        bytes / 2
    }
}

pub struct Macros<'a> {
    source: &'a str,
    macros: Vec<Macro<'a>>,
    /// By folded name.
    indexes: FxHashMap<String, usize>,
}

impl<'a> Macros<'a> {
    pub fn new(source: &'a str, outline: &'a Outline, names: &Names, report: &mut Report) -> Self {
        let mut macros = Self { source, macros: Vec::new(), indexes: FxHashMap::default() };
        for block in &outline.macros {
            if let Err(mistake) = macros.declare(block, outline, names) {
                report.add(*mistake);
            }
            inspect_header(outline.lexemes(&block.header), source, report);
        }
        macros
    }

    fn declare(&mut self, block: &Block, outline: &'a Outline, names: &Names) -> Result<(), Box<Problem>> {
        let header = outline.lexemes(&block.header);
        let [_, Lexeme { kind: LexemeKind::Word, span: name }, ref list @ ..] = *header else {
            return Err(malformed(header));
        };
        let key = self.new_key(name, names)?;

        // It is declared even if its parameters have a mistake, so that its calls are not reported too.
        let index = self.macros.len();
        let lines = block.lines.iter().map(|line| outline.lexemes(line)).collect();
        self.indexes.insert(key, index);
        self.macros.push(Macro { name, parameters: None, lines, is_called: Cell::new(false) });
        self.macros[index].parameters = Some(self.parameters(list, header)?);

        if index == MAX_MACROS {
            let message = message!("a program has {} macros at most", MAX_MACROS);
            let hint = "write this one's equations out";
            return Err(Problem::new(Code::Capacity, name, message, hint).into());
        }
        Ok(())
    }

    /// The folded name of a new macro, if that name is allowed and free.
    fn new_key(&self, name: Span, names: &Names) -> Result<String, Box<Problem>> {
        let text = name.of(self.source);
        if let Some(refusal) = refusal(text, name) {
            return Err(refusal.into());
        }
        let key = words::fold(text);
        let other_macro = self.indexes.get(&key).map(|&index| self.macros[index].name);
        let definition = names.find(&key).map(|definition| definition.span);
        if let Some(other) = other_macro.or(definition) {
            let message = message!("{} already has a meaning", quoted(text));
            let twice = Problem::new(Code::BadName, name.max(other), message, "give the macro another name");
            return Err(twice.see(name.min(other), "given here").into());
        }
        Ok(key)
    }

    fn parameters(&self, list: &[Lexeme], header: &[Lexeme]) -> Result<Vec<String>, Box<Problem>> {
        let mut parameters = Vec::new();
        for parameter in split_arguments(list).ok_or_else(|| malformed(header))? {
            let [Lexeme { kind: LexemeKind::Word, span }] = *parameter else { return Err(malformed(header)) };
            let text = span.of(self.source);
            if let Some(refusal) = refusal(text, span) {
                return Err(refusal.into());
            }
            let key = words::fold(text);
            if parameters.contains(&key) {
                let message = message!("there are two parameters named {}", quoted(text));
                return Err(Problem::new(Code::BadName, span, message, "rename one").into());
            }
            if parameters.len() == MAX_PARAMETERS {
                let message = message!("a macro has {} parameters at most", MAX_PARAMETERS);
                return Err(Problem::new(Code::Capacity, span, message, "split it into two macros").into());
            }
            parameters.push(key);
        }
        Ok(parameters)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.macros.iter().map(|each| each.name.of(self.source))
    }

    pub fn unused(&self) -> impl Iterator<Item = Node<String>> {
        let unused = self.macros.iter().filter(|each| !each.is_called.get());
        unused.map(|each| Node { value: each.name.of(self.source).to_owned(), span: each.name })
    }

    /// The macro that a statement calls, if it is a call.
    pub fn called_by(&self, line: &[Lexeme]) -> Option<&Macro<'a>> {
        if self.macros.is_empty() || line.get(1).is_some_and(|next| !next.is('(')) {
            return None;
        }
        let &index = self.indexes.get(&words::fold(line[0].span.of(self.source)))?;
        Some(&self.macros[index])
    }
}

fn inspect_header(header: &[Lexeme], source: &str, report: &mut Report) {
    let [_, name, list @ ..] = header else { return };
    inspect_spelling(name.span, source, report);
    if list.is_empty() {
        report.doubt(&forms::BARE_MACRO, name.span, None);
    }
    for parameter in list.iter().filter(|lexeme| lexeme.is_name()) {
        let written = parameter.span.of(source);
        inspect_spelling(parameter.span, source, report);
        if words::is_modern_keyword(&words::fold(written)) {
            report.doubt(&forms::KEYWORD_PARAMETER, parameter.span, Remedy::Rename(format!("My{written}")));
        }
    }
}

fn malformed(header: &[Lexeme]) -> Box<Problem> {
    let message = "this macro's first line cannot be read";
    let hint = "write its name and its parameters: `MACRO Stairs(Lamp, Button)`";
    Problem::new(Code::Syntax, extent(header), message, hint).into()
}

/// Splits `( a, b )` at its own commas. No brackets at all is an empty list.
pub fn split_arguments(list: &[Lexeme]) -> Option<Vec<&[Lexeme]>> {
    let inside = match list {
        [] => list,
        [open, inside @ .., close] if open.is('(') && close.is(')') => inside,
        _ => return None,
    };
    let mut arguments = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (index, lexeme) in inside.iter().enumerate() {
        depth += lexeme.depth_change();
        if depth < 0 {
            return None;
        }
        if depth == 0 && lexeme.is(',') {
            arguments.push(&inside[start..index]);
            start = index + 1;
        }
    }
    if !inside.is_empty() {
        arguments.push(&inside[start..]);
    }
    (depth == 0).then_some(arguments)
}
