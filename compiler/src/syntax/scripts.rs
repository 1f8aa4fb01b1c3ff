//! The lines of a script. Unlike equations, they are made of whole words.

use morsetto_locale::message;
use morsetto_model::program::{Operator, VariableKind};
use rustc_hash::FxHashSet;

use super::cursor::{Parse, Parser};
use super::expand::{Expander, Scope, TokenKind};
use super::lexer::extent;
use super::names::{Names, refusal};
use super::outline::{Block, Line, Outline};
use super::tree::*;
use super::words;
use crate::Code;
use crate::diagnostics::{Report, quoted};

const ONE_OPERATION: &str = "do one operation in each line, and keep the result in a variable";

pub fn read_script(
    block: &Block,
    outline: &Outline,
    names: &Names,
    expander: &mut Expander,
    tree: &mut Tree,
    report: &mut Report,
) {
    let own_names = Names::build(&block.definitions, Some(names), expander, report);
    let scope = Scope { script_names: Some(&own_names), ..Scope::outside(names) };
    let mut script = ScriptBlock {
        number: Node { value: None, span: extent(outline.lexemes(&block.header)) },
        lines: vec![],
    };
    let mut declared = Declared::default();
    let mut read = |line: &Line, is_header: bool| {
        let (lexemes, mut tokens) = (outline.lexemes(line), Vec::new());
        expander.expand(lexemes, &scope, &mut tokens);
        let parser = Parser::new(expander.source, &tokens, extent(lexemes), &mut tree.evidence, report);
        let mut reader = LineReader { parser, declared: &mut declared, script: &mut script };
        let is_hidden = |word: &str| ["CARRY", "ZERO"].iter().any(|flag| flag.eq_ignore_ascii_case(word));
        let hidden = tokens
            .iter()
            .find(|token| token.origin != token.site && is_hidden(token.site.of(expander.source)));
        let outcome = match hidden {
            Some(token) => reader.parser.refuse_ambiguous(token.site, "a flag of the script language"),
            None if is_header => reader.header(),
            None => reader.statements(),
        };
        if let Some(mistake) = outcome.err().filter(|_| !reader.parser.has_broken_name()) {
            reader.parser.report_mistake(*mistake);
        }
    };
    read(&block.header, true);
    block.lines.iter().for_each(|line| read(line, false));
    tree.unused.extend(own_names.unused());
    tree.scripts.push(script);
}

/// The folded names of the variables declared so far, which hide definitions of the same name.
#[derive(Default)]
struct Declared {
    in_script: FxHashSet<String>,
    in_routine: Option<FxHashSet<String>>,
}

struct LineReader<'a, 'b> {
    parser: Parser<'a>,
    declared: &'b mut Declared,
    script: &'b mut ScriptBlock,
}

impl LineReader<'_, '_> {
    fn header(&mut self) -> Parse<()> {
        self.parser.eat_text("SCRIPT");
        self.script.number.value = Some(self.parser.number("a script's number", 1..=127)?.value);
        self.end()
    }

    fn end(&self) -> Parse<()> {
        if self.parser.is_at_end() {
            return Ok(());
        }
        self.parser
            .expected("the end of the statement", "begin the next statement on a new line, or after a `;`")
    }

    /// A line is one statement, except that `THEN` and `ELSE` may have one behind them.
    fn statements(&mut self) -> Parse<()> {
        while !self.parser.is_at_end() {
            let start = self.parser.at;
            let (line, outcome) = self.statement();
            let may_go_on = matches!(line, Some(ScriptLine::If(_) | ScriptLine::Else));
            self.script.lines.extend(line.map(|line| self.parser.node(start, line)));
            outcome?;
            if !may_go_on {
                return self.end();
            }
        }
        Ok(())
    }

    /// A keyword, unless it is assigned to: then it is a name of the program's.
    fn keyword(&mut self, word: &str) -> bool {
        let start = self.parser.at;
        let spaced = word.strip_prefix("END");
        let is_there = self.parser.eat_written(word)
            || spaced.is_some_and(|rest| self.parser.eat_written("END") && self.parser.eat_written(rest));
        if !is_there || self.parser.sees('=') {
            self.parser.at = start;
            return false;
        }
        true
    }

    /// Gives a line even after a mistake if the script's structure depends on it.
    fn statement(&mut self) -> (Option<ScriptLine>, Parse<()>) {
        fn structural<T>(
            line: fn(Option<T>) -> ScriptLine,
            part: Parse<T>,
        ) -> (Option<ScriptLine>, Parse<()>) {
            match part {
                Ok(part) => (Some(line(Some(part))), Ok(())),
                Err(mistake) => (Some(line(None)), Err(mistake)),
            }
        }
        if self.parser.eat_written("TRIGGER") {
            return structural(ScriptLine::Trigger, self.trigger());
        }
        if self.keyword("IF") {
            return structural(ScriptLine::If, self.condition());
        }
        if self.keyword("SUB") {
            self.declared.in_routine = Some(FxHashSet::default());
            return structural(ScriptLine::Sub, self.signature());
        }
        if self.keyword("THEN") {
            let follows_if = matches!(self.script.lines.last(), Some(Node { value: ScriptLine::If(_), .. }));
            let stray = || {
                self.parser.fail(
                    Code::Structure,
                    self.parser.line,
                    "this `THEN` follows no `IF`",
                    "remove it",
                )
            };
            return if !follows_if {
                (None, stray())
            } else if self.parser.is_at_end() {
                (None, Ok(()))
            } else {
                self.after_then()
            };
        }
        match self.plain_statement() {
            Ok(line) => (Some(line), Ok(())),
            Err(mistake) => (None, Err(mistake)),
        }
    }

    fn after_then(&mut self) -> (Option<ScriptLine>, Parse<()>) {
        if self.parser.written().eq_ignore_ascii_case("THEN") { (None, self.end()) } else { self.statement() }
    }

    fn plain_statement(&mut self) -> Parse<ScriptLine> {
        Ok(match () {
            () if self.keyword("ELSE") => ScriptLine::Else,
            () if self.keyword("ENDIF") => ScriptLine::EndIf,
            () if self.keyword("ENDSUB") => {
                self.declared.in_routine = None;
                ScriptLine::EndSub
            }
            () if self.keyword("EXIT") => ScriptLine::Exit,
            () if self.keyword("RET") => ScriptLine::Return,
            () if self.keyword("GOTO") => ScriptLine::Goto(self.written_name("a label")?),
            () if self.keyword("CALL") => ScriptLine::Call(self.operand()?),
            () if self.keyword("VAR") => self.declaration(Visibility::Local)?,
            () if self.keyword("GLOBAL") => self.declaration(Visibility::Global)?,
            () if self.keyword("EXTERN") => self.declaration(Visibility::Extern)?,
            () if self.is_label() => {
                let label = self.written_name("a label")?;
                self.parser.eat(':');
                ScriptLine::Label(label.value)
            }
            () => self.assignment()?,
        })
    }

    fn is_label(&self) -> bool {
        let (rest, word) = (&self.parser.tokens[self.parser.at..], self.parser.here());
        rest.split_last().is_some_and(|(last, before)| {
            last.kind == TokenKind::Symbol(':')
                && !before.is_empty()
                && before.iter().all(|token| token.site == word)
        })
    }

    fn trigger(&mut self) -> Parse<ScriptTrigger> {
        self.parser.expect(
            '=',
            "write `TRIGGER = 5` to run every 5 seconds, or `TRIGGER = V1` to run when V1 comes on",
        )?;
        if self.parser.sees_number_at(0) {
            return Ok(ScriptTrigger::EverySeconds(
                self.parser.number("a period in seconds", 1..=u16::MAX)?.value,
            ));
        }
        Ok(ScriptTrigger::Edge(self.parser.contact()?))
    }

    fn written_name(&mut self, what: &'static str) -> Parse<Node<String>> {
        let (name, span) = (self.parser.written(), self.parser.here());
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return self.parser.expected(what, "a name begins with a letter");
        }
        self.parser.skip_written();
        Ok(Node { value: name.to_owned(), span })
    }

    fn new_variable(&mut self) -> Parse<Node<String>> {
        let name = self.written_name("a name")?;
        let key = words::fold(&name.value);
        if words::SCRIPT_WORDS.contains(&key.as_str()) {
            let message = message!("{} is a keyword, so it cannot be a name", quoted(&name.value));
            return self.parser.fail(Code::BadName, name.span, message, "choose another");
        }
        // Words such as `ID` or `DATE` mean nothing inside a script, so only addresses are refused.
        if let Some(refusal) = refusal(&name.value, name.span).filter(|_| words::is_address(&key)) {
            return Err(Box::new(refusal));
        }
        self.declared.in_routine.as_mut().unwrap_or(&mut self.declared.in_script).insert(key);
        Ok(name)
    }

    fn declaration(&mut self, visibility: Visibility) -> Parse<ScriptLine> {
        if visibility != Visibility::Local && !self.parser.eat_written("VAR") {
            return self.parser.expected("`VAR`", "write `GLOBAL VAR Total` or `EXTERN VAR Total`");
        }
        let mut names = vec![self.new_variable()?];
        while self.parser.eat(',') {
            names.push(self.new_variable()?);
        }
        Ok(ScriptLine::Declare(visibility, names))
    }

    fn parameter(&mut self) -> Parse<Parameter> {
        const HINT: &str = "write `Name` for a value, `[Name]` for a reference and `BIT(Name)` for a point";
        let (kind, closing) = match () {
            () if self.parser.eat('[') => (VariableKind::Reference, Some(']')),
            () if self.parser.eat_written("BIT") => {
                self.parser.expect('(', HINT).map(|()| (VariableKind::Bit, Some(')')))?
            }
            () => (VariableKind::Word, None),
        };
        let name = self.new_variable()?;
        closing.map_or(Ok(()), |closing| self.parser.expect(closing, HINT))?;
        Ok(Parameter { name, kind })
    }

    fn signature(&mut self) -> Parse<Signature> {
        const HINT: &str =
            "write its name and its parameters, or empty brackets: `SUB Scale(Value, [Target])`";
        if self.parser.sees('[') {
            return self.parser.expected("a name", HINT);
        }
        let result = self.parameter()?;
        let parameters = self.arguments(HINT, Self::parameter)?;
        Ok(Signature { result, parameters })
    }

    fn arguments<T>(&mut self, hint: &'static str, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.parser.expect('(', hint)?;
        let mut items = Vec::new();
        while !self.parser.eat(')') {
            if !items.is_empty() {
                self.refuse_more_operations()?;
                self.parser.expect(',', hint)?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn operator(&mut self) -> Option<Operator> {
        Operator::ALL.into_iter().find(|operator| self.parser.eat(operator.symbol()))
    }

    fn refuse_more_operations(&mut self) -> Parse<()> {
        let span = self.parser.here();
        match self.operator() {
            Some(_) => self.parser.fail(
                Code::OneOperation,
                span,
                "there is no room for this operation",
                ONE_OPERATION,
            ),
            None => Ok(()),
        }
    }

    fn condition(&mut self) -> Parse<Node<ScriptExpr>> {
        let start = self.parser.at;
        let mut condition = self.operand()?;
        if self.parser.sees_relation() {
            let (relation, _) = self.parser.any_relation()?;
            let sides = Box::new([condition, self.operand()?]);
            condition = self.parser.node(start, ScriptExpr::Compare(relation.value, sides));
        }
        self.refuse_more_operations()?;
        if !self.parser.eat_written("THEN") && !self.parser.is_at_end() {
            return self
                .parser
                .expected("`THEN`", "an `IF` makes one comparison; put another `IF` inside it for a second");
        }
        Ok(condition)
    }

    fn assignment(&mut self) -> Parse<ScriptLine> {
        self.parser.refuse_zero_for_o()?;
        let destination = self.operand()?;
        if let ScriptExpr::Address(address) = destination.value {
            self.parser.refuse_colon_for_dot(Node { value: address, span: destination.span })?;
        }
        let compound = self.operator();
        self.parser
            .expect('=', "write an assignment such as `R0 = R1 + 1`, or `CALL` before a subroutine")?;
        let start = self.parser.at;
        let mut value = self.operand()?;
        if let Some(operator) = compound {
            value = self
                .parser
                .node(start, ScriptExpr::Operate(operator, Box::new([destination.clone(), value])));
        } else if let Some(operator) = self.operator() {
            let sides = Box::new([value, self.operand()?]);
            value = self.parser.node(start, ScriptExpr::Operate(operator, sides));
        }
        self.refuse_more_operations()?;
        Ok(ScriptLine::Assign(destination, value))
    }

    fn bit_number(&mut self) -> Parse<Option<u8>> {
        Ok(if self.parser.eat('.') {
            Some(self.parser.number("a bit number", 1..=16_u8)?.value - 1)
        } else {
            None
        })
    }

    /// Takes a variable's or a subroutine's name, also where a definition stands for it.
    fn name(&mut self) -> Option<String> {
        let (parser, declared) = (&mut self.parser, &*self.declared);
        let first = *parser.tokens.get(parser.at)?;
        let written = words::fold(parser.written());
        if declared.in_routine.as_ref().unwrap_or(&declared.in_script).contains(&written) {
            let name = parser.written().to_owned();
            parser.skip_written();
            return Some(name);
        }
        let word = first.origin.of(parser.source);
        let is_lone_area = word.len() <= 2 && words::stem(word) == word && parser.sees_address();
        let is_word = word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '%');
        if !is_word || is_lone_area || words::is_address(&words::fold(word)) {
            return None;
        }
        let length = parser.tokens[parser.at..]
            .iter()
            .take_while(|each| (each.site, each.origin) == (first.site, first.origin));
        parser.at += length.count();
        Some(word.to_owned())
    }

    fn operand(&mut self) -> Parse<Node<ScriptExpr>> {
        self.parser.descend()?;
        let operand = self.unlimited_operand();
        self.parser.ascend();
        operand
    }

    fn unlimited_operand(&mut self) -> Parse<Node<ScriptExpr>> {
        let start = self.parser.at;
        let value = if self.parser.eat('!') {
            ScriptExpr::Not(Box::new(self.operand()?))
        } else if self.parser.eat('[') {
            let pointer = Box::new(self.operand()?);
            self.refuse_more_operations()?;
            self.parser.expect(']', "write the pointer in square brackets: `[Cursor]`")?;
            ScriptExpr::Pointed(pointer, self.bit_number()?)
        } else if self.parser.sees('(') {
            return self.parser.fail(
                Code::OneOperation,
                self.parser.here(),
                "a script cannot have brackets here",
                ONE_OPERATION,
            );
        } else if let Some(name) = self.name() {
            match self.parser.sees('(') {
                true => {
                    ScriptExpr::Call(name, self.arguments("put commas between the arguments", Self::operand)?)
                }
                false => ScriptExpr::Name(name, self.bit_number()?),
            }
        } else if self.parser.sees_address() {
            ScriptExpr::Address(self.parser.address()?.value)
        } else {
            if self.parser.sees_at(1, '.') {
                self.parser.refuse_zero_for_o()?;
            }
            ScriptExpr::Number(
                self.parser.signed("a value", "write a number, an address or a variable")?.value,
            )
        };
        Ok(self.parser.node(start, value))
    }
}
