//! The two parts of a program: what only the vendor's tool can change, and what an upload can.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use morsetto_compiler::list;
use morsetto_compiler::text::LineIndex;
use morsetto_locale::message;
use morsetto_model::program::{Equation, Program, Rule};
use morsetto_model::{Dialect, Image};

use crate::fingerprint::fingerprint;
use crate::{Obstacle, Table};

/// A program, divided.
#[derive(Clone, Debug)]
pub struct Parts {
    pub(crate) whole: Image,
    pub(crate) fixed: Image,
    pub(crate) changeable: Vec<Equation>,
    fingerprint: OnceLock<u32>,
}

fn is_mark(line: &str, word: &str) -> bool {
    line.trim().strip_prefix("//").is_some_and(|comment| comment.trim().eq_ignore_ascii_case(word))
}

/// The lines from each `// fixed` to its `// endfixed`.
fn marked_lines(source: &str) -> Result<Vec<RangeInclusive<u32>>, Obstacle> {
    let lines = LineIndex::new(source);
    let mut ranges = Vec::new();
    let mut opened = None;
    for (offset, _) in source.match_indices("//") {
        let number = lines.line(offset as u32);
        let text = lines.line_span(offset as u32).of(source);
        if is_mark(text, "fixed") {
            opened.get_or_insert(number);
        } else if is_mark(text, "endfixed") {
            let unopened = || Obstacle::at(number, message!("`// endfixed` has no `// fixed` above it"));
            ranges.push(opened.take().ok_or_else(unopened)?..=number);
        }
    }
    match opened {
        Some(line) => Err(Obstacle::at(line, message!("`// fixed` has no `// endfixed` below it"))),
        None => Ok(ranges),
    }
}

fn is_changeable_kind(rule: &Rule) -> bool {
    matches!(rule, Rule::Logic(_) | Rule::Toggle(_) | Rule::Counter(_) | Rule::Timer(_) | Rule::Arithmetic(_))
}

impl Parts {
    /// `image` is what `source` compiles to.
    pub fn of(source: &str, image: &Image) -> Result<Self, Obstacle> {
        if image.target.dialect() == Dialect::Classic {
            return Err(Obstacle::new(message!(
                "a classic controller has no scripts, so it can have no loader. Export the program for the vendor's tool"
            )));
        }
        let marked = marked_lines(source)?;
        let is_changeable = |equation: &Equation| {
            is_changeable_kind(&equation.rule)
                && !marked.iter().any(|lines| lines.contains(&equation.origin.line))
        };
        let (changeable, equations) = image.equations.iter().cloned().partition(is_changeable);
        let mut fixed = Program { equations, symbols: Vec::new(), ..Program::clone(image) };
        fixed.modules.retain(|module| module.is_declared);
        let fixed = Image::new(fixed).expect("a part of a valid program is valid");
        Ok(Self { whole: image.clone(), fixed, changeable, fingerprint: OnceLock::new() })
    }

    /// The whole program.
    pub fn program(&self) -> &Image {
        &self.whole
    }

    /// Equal for two programs whose fixed parts differ only in spelling, names and the order of lines.
    pub fn fingerprint(&self) -> u32 {
        *self.fingerprint.get_or_init(|| fingerprint(&self.fixed))
    }

    /// The changeable equations, in the program's order.
    pub fn changeable(&self) -> &[Equation] {
        &self.changeable
    }

    /// The text of the program that has this fixed part, and a table's equations as its changeable part.
    pub fn text_with(&self, table: &Table) -> String {
        let named = Program { symbols: self.whole.symbols.clone(), ..Program::clone(&self.fixed) };
        let fixed = list(&Image::new(named).expect("only names were added"));
        format!("// fixed\n{}\n// endfixed\n\n{}\n", fixed.trim_end(), table.lines().join("\n"))
    }
}

/// The lines with code that an upload cannot change, in order. Names and macros are in neither part.
pub fn fixed_lines(source: &str, parts: &Parts) -> Vec<u32> {
    let index = LineIndex::new(source);
    let mut is_changeable = vec![false; index.line(source.len() as u32) as usize + 1];
    for Equation { origin, .. } in &parts.changeable {
        is_changeable[origin.line as usize..=index.line(origin.span.end) as usize].fill(true);
    }
    let mut lines = Vec::new();
    let mut is_in_macro = false;
    for number in 1..is_changeable.len() as u32 {
        let text = index.line_span(index.offset(number, 0)).of(source).trim_start();
        let first_word = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let begins_with = |keyword: &str| first_word.eq_ignore_ascii_case(keyword);
        is_in_macro |= begins_with("MACRO");
        let has_code = !text.is_empty() && !text.starts_with("//") && !begins_with("define");
        if has_code && !is_in_macro && !is_changeable[number as usize] {
            lines.push(number);
        }
        is_in_macro &= !begins_with("ENDMACRO");
    }
    lines
}
