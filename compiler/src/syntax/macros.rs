//! Expands macro calls, and hands every other statement to the parser.

use morsetto_locale::{Message, message};
use morsetto_model::Span;
use rustc_hash::FxHashMap;

use super::cursor::Parser;
use super::expand::{Binding, Expander, Scope};
use super::lexer::{Lexeme, LexemeKind, extent};
use super::names::{Names, refusal};
use super::outline::{Block, Outline};
use super::tree::{Node, Statement, Tree};
use super::words;
use crate::diagnostics::{Problem, Report, quoted, wrong_count};
use crate::{Code, limits};

const MAX_MACROS: usize = 256;
const MAX_PARAMETERS: usize = 32;

struct Macro<'a> {
    name: Span,
    /// Folded. None if the header could not be read.
    parameters: Option<Vec<String>>,
    lines: Vec<&'a [Lexeme]>,
}

pub struct Macros<'a> {
    source: &'a str,
    names: &'a Names,
    macros: Vec<Macro<'a>>,
    indexes: FxHashMap<String, usize>,
    is_called: Vec<bool>,
}

/// What reading one line of the program needs, however deep its macro calls go.
struct Reading<'a, 'b> {
    macros: &'a Macros<'b>,
    expander: &'a mut Expander<'b>,
    tree: &'a mut Tree,
    report: &'a mut Report,
    line: Span,
    active: Vec<usize>,
    called: Vec<usize>,
}

impl<'a> Macros<'a> {
    pub fn new(source: &'a str, outline: &'a Outline, names: &'a Names, report: &mut Report) -> Self {
        let mut macros =
            Self { source, names, macros: Vec::new(), indexes: FxHashMap::default(), is_called: Vec::new() };
        for block in &outline.macros {
            if let Err(mistake) = macros.declare(block, outline) {
                report.add(*mistake);
            }
        }
        macros.is_called = vec![false; macros.macros.len()];
        macros
    }

    fn declare(&mut self, block: &Block, outline: &'a Outline) -> Result<(), Box<Problem>> {
        let header = outline.lexemes(&block.header);
        let malformed = || {
            let hint = "write its name and its parameters: `MACRO Stairs(Lamp, Button)`";
            Box::new(Problem::new(
                Code::Syntax,
                extent(header),
                "this macro's first line cannot be read",
                hint,
            ))
        };
        let [_, name @ Lexeme { kind: LexemeKind::Word, .. }, list @ ..] = header else {
            return Err(malformed());
        };
        let text = name.span.of(self.source);
        let key = words::fold(text);
        refusal(text, name.span).map_or(Ok(()), Err)?;
        let earlier = self.indexes.get(&key).map(|&index| self.macros[index].name);
        if let Some(earlier) = earlier.or(self.names.find(&key).map(|(_, definition)| definition.span)) {
            let message = message!("{} already has a meaning", quoted(text));
            let twice =
                Problem::new(Code::BadName, name.span.max(earlier), message, "give the macro another name");
            return Err(twice.see(name.span.min(earlier), "given here").into());
        }
        let index = self.macros.len();
        self.indexes.insert(key, index);
        let lines = block.lines.iter().map(|line| outline.lexemes(line)).collect();
        self.macros.push(Macro { name: name.span, parameters: None, lines });

        let mut parameters = Vec::new();
        for parameter in split_arguments(list).ok_or_else(malformed)? {
            let [word @ Lexeme { kind: LexemeKind::Word, span }] = parameter else { return Err(malformed()) };
            let text = word.span.of(self.source);
            refusal(text, *span).map_or(Ok(()), Err)?;
            if parameters.contains(&words::fold(text)) {
                let message = message!("there are two parameters named {}", quoted(text));
                return Err(Problem::new(Code::BadName, *span, message, "rename one").into());
            }
            if parameters.len() == MAX_PARAMETERS {
                let message = message!("a macro has {} parameters at most", MAX_PARAMETERS);
                return Err(Problem::new(Code::Capacity, *span, message, "split it into two macros").into());
            }
            parameters.push(words::fold(text));
        }
        self.macros[index].parameters = Some(parameters);
        if index == MAX_MACROS {
            let message = message!("a program has {} macros at most", MAX_MACROS);
            return Err(
                Problem::new(Code::Capacity, name.span, message, "write this one's equations out").into()
            );
        }
        Ok(())
    }

    pub fn read_line(
        &mut self,
        line: &[Lexeme],
        expander: &mut Expander<'a>,
        tree: &mut Tree,
        report: &mut Report,
    ) {
        let mut reading = Reading {
            macros: self,
            expander,
            tree,
            report,
            line: extent(line),
            active: Vec::new(),
            called: Vec::new(),
        };
        reading.read(line, &[]);
        for index in reading.called {
            self.is_called[index] = true;
        }
    }

    pub fn unused(&self) -> impl Iterator<Item = Node<String>> {
        let unused = self.macros.iter().zip(&self.is_called).filter(|&(_, &is_called)| !is_called);
        unused.map(|(each, _)| Node { value: each.name.of(self.source).to_owned(), span: each.name })
    }

    fn called_by(&self, line: &[Lexeme]) -> Option<usize> {
        let is_call = !self.macros.is_empty() && line.get(1).is_none_or(|next| next.is('('));
        is_call.then(|| self.indexes.get(&words::fold(line[0].span.of(self.source))).copied())?
    }
}

impl Reading<'_, '_> {
    fn read(&mut self, line: &[Lexeme], arguments: &[Binding]) {
        let Macros { source, names, .. } = *self.macros;
        let scope = Scope { arguments, ..Scope::outside(names) };
        if let Some(index) = self.macros.called_by(line) {
            self.called.push(index);
            return self.call(index, line, &scope).unwrap_or_else(|mistake| self.report.add(*mistake));
        }
        if let [name, list @ ..] = line
            && name.kind == LexemeKind::Word
            && split_arguments(list).is_some_and(|arguments| !arguments.is_empty())
            && !words::is_built_in(&words::fold(name.span.of(source)))
        {
            return self.unknown_macro(name.span);
        }
        let mut tokens = Vec::with_capacity(2 * line.len());
        self.expander.expand(line, &scope, &mut tokens);
        let evidence = &mut self.tree.evidence;
        let (first_mark, first_address) = (evidence.marks.len(), evidence.addresses.len());
        let kind =
            Parser::new(source, &tokens, self.line, evidence, self.report).read_all(names, Parser::statement);
        self.tree.statements.push(Statement {
            kind,
            span: self.line,
            marks: first_mark..evidence.marks.len(),
            addresses: first_address..evidence.addresses.len(),
        });
    }

    fn unknown_macro(&mut self, name: Span) {
        let Macros { source, macros, .. } = self.macros;
        let known = macros.iter().map(|each| each.name.of(source)).chain(words::DIRECTIVES.iter().copied());
        let meant = self.report.suggest(name.of(source), known);
        let message = message!("there is no macro {}", quoted(name.of(source)));
        let hint = "define it between `MACRO` and `ENDMACRO`";
        self.report.add(Problem::new(Code::UnknownName, name, message, hint).or_meant(meant));
    }

    fn call(&mut self, index: usize, line: &[Lexeme], scope: &Scope) -> Result<(), Box<Problem>> {
        let macros = self.macros;
        let Macro { name, parameters, lines } = &macros.macros[index];
        let (span, shown) = (extent(line), || quoted(name.of(macros.source)));
        let Some(parameters) = parameters else { return Ok(()) };
        if !self.expander.spend(
            line.len() + lines.iter().map(|line| extent(line).range().len()).sum::<usize>() / 2,
            self.line,
        ) {
            return Ok(());
        }
        if self.active.contains(&index) {
            let message = message!("the macro {} calls itself", shown());
            return Err(Problem::new(Code::Circular, span, message, "write the equations out instead").into());
        }
        if self.active.len() == limits::MACRO_DEPTH {
            return Err(limits::exceeded(
                self.line,
                "macros call each other deeper",
                limits::MACRO_DEPTH,
                "levels",
            )
            .into());
        }
        let wrong = |message: Message| {
            let hint = message!("give a value for each of: {}", parameters.join(", "));
            let hint = if parameters.is_empty() { "call it without arguments".into() } else { hint };
            Box::new(Problem::new(Code::Arguments, span, message, hint).see(*name, "defined here"))
        };
        let arguments = split_arguments(&line[1..])
            .filter(|arguments| arguments.iter().all(|argument| !argument.is_empty()))
            .ok_or_else(|| wrong(message!("the arguments of {} cannot be read", shown())))?;
        if arguments.len() != parameters.len() {
            return Err(wrong(wrong_count(shown(), parameters.len(), arguments.len())));
        }
        let mut bindings = Vec::new();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let mut tokens = Vec::new();
            self.expander.expand(argument, scope, &mut tokens);
            if tokens.len() > limits::NAME_TOKENS {
                return Err(limits::exceeded(
                    self.line,
                    "an argument is longer",
                    limits::NAME_TOKENS,
                    "tokens",
                )
                .into());
            }
            bindings.push((parameter.as_str(), tokens));
        }
        self.active.push(index);
        lines.iter().for_each(|line| self.read(line, &bindings));
        self.active.pop();
        Ok(())
    }
}

/// Splits `( a, b )` at its own commas. No brackets at all is an empty list.
fn split_arguments(list: &[Lexeme]) -> Option<Vec<&[Lexeme]>> {
    let inside = match list {
        [] => list,
        [open, inside @ .., close] if open.is('(') && close.is(')') => inside,
        _ => return None,
    };
    let (mut depth, mut lowest) = (0, 0);
    let pieces = inside.split(|lexeme| {
        depth += i32::from(lexeme.is('(')) - i32::from(lexeme.is(')'));
        lowest = depth.min(lowest);
        depth == 0 && lexeme.is(',')
    });
    let arguments = if inside.is_empty() { Vec::new() } else { pieces.collect() };
    (depth == 0 && lowest == 0).then_some(arguments)
}
