//! Goes through the outline: expands macro calls, and hands every other statement to the parser.

use morsetto_locale::{Message, message};
use morsetto_model::{Area, Span, TargetSet};

use super::cursor::Parser;
use super::expand::{Binding, Expander, Scope, Token, loosest_operator};
use super::lexer::{Lexeme, LexemeKind, extent};
use super::macros::{Macro, Macros, split_arguments};
use super::names::Names;
use super::outline::{Item, Outline};
use super::scripts::read_script;
use super::tree::{Statement, StatementKind, Tree};
use super::words;
use crate::diagnostics::{Problem, Remedy, Report, quoted, wrong_count};
use crate::portability::forms;
use crate::{Code, limits};

pub struct StatementReader<'a, 'source> {
    names: &'a Names,
    macros: &'a Macros<'a>,
    expander: &'a mut Expander<'source>,
    tree: &'a mut Tree,
    report: &'a mut Report,
    /// The statement being read, or the outermost macro call that it comes from.
    line: Span,
    /// The names of the macros being expanded, the outermost first.
    calls: Vec<Span>,
    /// Holds one statement after another, to save allocating.
    tokens: Vec<Token>,
}

/// The remedy for an argument of several terms.
fn in_spare(argument: &[Token], span: Span) -> Remedy {
    let is_calculation = loosest_operator(argument).is_some_and(|operator| "*/+-".contains(operator));
    Remedy::InSpare(if is_calculation { Area::Register } else { Area::Virtual }, vec![span])
}

impl<'a, 'source> StatementReader<'a, 'source> {
    pub fn new(
        names: &'a Names,
        macros: &'a Macros<'a>,
        expander: &'a mut Expander<'source>,
        tree: &'a mut Tree,
        report: &'a mut Report,
    ) -> Self {
        Self {
            names,
            macros,
            expander,
            tree,
            report,
            line: Span::default(),
            calls: Vec::new(),
            tokens: Vec::new(),
        }
    }

    /// Adds the outline's statements and scripts to the tree.
    pub fn read_all(mut self, outline: &Outline) {
        for item in &outline.items {
            match item {
                Item::Line(line) => {
                    let lexemes = outline.lexemes(line);
                    self.line = extent(lexemes);
                    self.expander.statement = self.line;
                    self.read(lexemes, &[]);
                    self.report_torn_arguments();
                }
                Item::Script(script) => {
                    read_script(script, outline, self.names, self.expander, self.tree, self.report);
                }
            }
        }
    }

    fn report_torn_arguments(&mut self) {
        for (argument, parameter) in self.expander.torn_arguments.drain(..) {
            let Some(span) = argument.iter().map(|token| token.site).reduce(Span::to) else { continue };
            let span = if self.line.contains(span) { span } else { self.line };
            let message = "in the macro, an operator takes hold of only a part of this argument";
            let hint =
                "an argument is put in as text; work it out in a spare point or register, and pass that";
            let torn =
                Problem::new(Code::TornArgument, span, message, hint).see(parameter, "it is put in here");
            self.report.add(torn.mended_by(in_spare(&argument, span)));
        }
    }

    fn read(&mut self, line: &[Lexeme], arguments: &[Binding]) {
        let scope = Scope { arguments, ..Scope::global(self.names) };
        if let Some(callee) = self.macros.called_by(line) {
            if let Err(mistake) = self.call(callee, line, &scope) {
                self.report.add(*mistake);
            }
        } else if self.looks_like_call(line) {
            self.report_unknown_macro(line[0].span);
        } else {
            self.parse(line, &scope);
        }
    }

    fn parse(&mut self, line: &[Lexeme], scope: &Scope) {
        self.tokens.clear();
        self.expander.expand(line, scope, &mut self.tokens);

        let evidence = &mut self.tree.evidence;
        let first_mark = evidence.marks.len();
        let first_address = evidence.addresses.len();
        let parser = Parser::new(self.expander.source, &self.tokens, self.line, evidence, self.report);
        let kind = parser
            .read_all(self.names, Parser::statement)
            .unwrap_or(StatementKind::Unreadable { addresses: first_address..evidence.addresses.len() });
        let marks = &evidence.marks[first_mark..];
        let targets =
            TargetSet::matching(|target| marks.iter().all(|mark| mark.construct.targets.contains(target)));
        self.tree.statements.push(Statement { kind, span: self.line, targets });
    }

    fn looks_like_call(&self, line: &[Lexeme]) -> bool {
        let [name, list @ ..] = line else { return false };
        name.kind == LexemeKind::Word
            && split_arguments(list).is_some_and(|arguments| !arguments.is_empty())
            && !words::is_built_in(&words::fold(name.span.of(self.expander.source)))
    }

    fn report_unknown_macro(&mut self, name: Span) {
        let written = name.of(self.expander.source);
        let known = self.macros.names().chain(words::DIRECTIVES.iter().copied());
        let meant = self.report.suggest(written, known);
        let message = message!("there is no macro {}", quoted(written));
        let hint = "define it between `MACRO` and `ENDMACRO`";
        self.report.add(Problem::new(Code::UnknownName, name, message, hint).or_meant(meant));
    }

    fn call(&mut self, callee: &Macro, line: &[Lexeme], scope: &Scope) -> Result<(), Box<Problem>> {
        callee.is_called.set(true);
        // A mistake in the header and an exhausted budget are each reported once, elsewhere.
        let Some(parameters) = &callee.parameters else { return Ok(()) };
        if !self.expander.spend(line.len() + callee.estimated_tokens(), self.line) {
            return Ok(());
        }
        if self.calls.contains(&callee.name) {
            let message = message!("the macro {} calls itself", quoted(callee.name.of(self.expander.source)));
            let hint = "write the equations out instead";
            return Err(Problem::new(Code::Circular, extent(line), message, hint).into());
        }
        if self.calls.len() == limits::MACRO_DEPTH {
            let what = "macros call each other deeper";
            return Err(limits::exceeded(self.line, what, limits::MACRO_DEPTH, "levels").into());
        }
        if !self.calls.is_empty() {
            self.report.doubt(&forms::NESTED_MACRO, extent(line), None);
        } else if self.line.start < callee.name.start {
            self.report.doubt(&forms::EARLY_USE, self.line, Remedy::MoveAbove(callee.name));
        }
        let bindings = self.bind_arguments(callee.name, parameters, line, scope)?;
        self.calls.push(callee.name);
        for line in &callee.lines {
            self.read(line, &bindings);
        }
        self.calls.pop();
        Ok(())
    }

    fn bind_arguments<'p>(
        &mut self,
        callee: Span,
        parameters: &'p [String],
        call: &[Lexeme],
        scope: &Scope,
    ) -> Result<Vec<Binding<'p>>, Box<Problem>> {
        let name = callee.of(self.expander.source);
        let mistake = |message: Message| {
            let hint = match parameters {
                [] => "call it without arguments".into(),
                _ => message!("give a value for each of: {}", parameters.join(", ")),
            };
            Box::new(Problem::new(Code::Arguments, extent(call), message, hint).see(callee, "defined here"))
        };
        let arguments = split_arguments(&call[1..])
            .filter(|arguments| arguments.iter().all(|argument| !argument.is_empty()))
            .ok_or_else(|| mistake(message!("the arguments of {} cannot be read", quoted(name))))?;
        if arguments.len() != parameters.len() {
            return Err(mistake(wrong_count(quoted(name), parameters.len(), arguments.len())));
        }
        let mut bindings = Vec::new();
        for (parameter, lexemes) in parameters.iter().zip(arguments) {
            let mut argument = Vec::new();
            self.expander.expand(lexemes, scope, &mut argument);
            if argument.len() > limits::NAME_TOKENS {
                let what = "an argument is longer";
                return Err(limits::exceeded(self.line, what, limits::NAME_TOKENS, "tokens").into());
            }
            if lexemes.len() > 1 && lexemes.iter().any(|lexeme| lexeme.is_one_of("&^|")) {
                let span = extent(lexemes);
                self.report.doubt(&forms::EXPRESSION_ARGUMENT, span, in_spare(&argument, span));
            }
            bindings.push(Binding { parameter, argument });
        }
        Ok(bindings)
    }
}
