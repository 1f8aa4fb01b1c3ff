//! The lines of a script. Unlike equations, they are made of whole words.

use morsetto_locale::message;
use morsetto_model::Span;
use morsetto_model::program::VariableKind;
use rustc_hash::FxHashSet;

use super::cursor::{Parse, Parser};
use super::expand::{Expander, Scope};
use super::lexer::extent;
use super::names::{Names, refusal};
use super::outline::{Block, Outline};
use super::tree::*;
use super::words;

use crate::diagnostics::{Remedy, Report, quoted};
use crate::portability::{self, forms};
use crate::{Code, limits};

const ONE_OPERATION: &str = "do one operation in each line, and keep the result in a variable";

pub fn read_script(
    block: &Block,
    outline: &Outline,
    names: &Names,
    expander: &mut Expander,
    tree: &mut Tree,
    report: &mut Report,
) {
    let mut own_names = Names::build(&block.definitions, Some(names), expander, report);
    let scope = Scope { script_names: Some(&own_names), ..Scope::global(names) };
    let mut script = ScriptBlock {
        number: Node { value: None, span: extent(outline.lexemes(&block.header)) },
        lines: vec![],
    };
    let mut declared = Declared::default();
    let mut tokens = Vec::new();
    for (index, line) in std::iter::once(&block.header).chain(&block.lines).enumerate() {
        let lexemes = outline.lexemes(line);
        let next_line = block.lines.get(index).map(|next| outline.lexemes(next));
        let is_before_then = next_line.is_some_and(|next| next[0].is_word(expander.source, "THEN"));
        expander.statement = extent(lexemes);
        tokens.clear();
        expander.expand(lexemes, &scope, &mut tokens);
        let parser = Parser::new(expander.source, &tokens, extent(lexemes), &mut tree.evidence, report);
        let mut reader = LineReader { parser, declared: &mut declared, script: &mut script, is_before_then };
        if let Err(mistake) = reader.line(*line == block.header)
            && !reader.parser.has_broken_name()
        {
            reader.parser.report_mistake(*mistake);
        }
    }
    own_names.find_aliases(expander.source);
    portability::names::inspect(&own_names, expander.source, report);
    tree.unused.extend(own_names.unused());
    tree.scripts.push(script);
}

/// The folded names of the variables declared so far, which hide definitions of the same name.
#[derive(Default)]
struct Declared {
    in_script: FxHashSet<String>,
    in_routine: Option<FxHashSet<String>>,
}

impl Declared {
    /// Those of the open subroutine, or else of the script.
    fn current(&mut self) -> &mut FxHashSet<String> {
        self.in_routine.as_mut().unwrap_or(&mut self.in_script)
    }
}

struct LineReader<'a, 'b> {
    parser: Parser<'a>,
    declared: &'b mut Declared,
    script: &'b mut ScriptBlock,
    /// Whether the next statement begins with `THEN`.
    is_before_then: bool,
}

impl LineReader<'_, '_> {
    fn line(&mut self, is_header: bool) -> Parse<()> {
        for token in self.parser.tokens.iter().filter(|token| token.is_from_name()) {
            let name = token.site.of(self.parser.source);
            if name.eq_ignore_ascii_case("CARRY") || name.eq_ignore_ascii_case("ZERO") {
                return self.parser.refuse_ambiguous(token.site, "a flag of the script language");
            }
        }
        if is_header { self.header() } else { self.statements() }
    }

    fn header(&mut self) -> Parse<()> {
        self.parser.eat_text("SCRIPT");
        self.script.number.value = Some(self.parser.number("a script's number", 1..=limits::SCRIPTS)?.value);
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
            if self.keyword("THEN") {
                self.check_then()?;
                if self.parser.is_at_end() || self.parser.written().eq_ignore_ascii_case("THEN") {
                    return self.end();
                }
            }
            if self.parser.at > 0 {
                let previous = self.parser.tokens[self.parser.at - 1].site;
                self.parser.report.doubt(&forms::NO_SEMICOLON, previous, Remedy::insert(previous.end, ";"));
            }
            self.statement(start)?;
            if !matches!(self.last_line(), Some(ScriptLine::If(_) | ScriptLine::Else)) {
                return self.end();
            }
        }
        Ok(())
    }

    fn last_line(&self) -> Option<&ScriptLine> {
        self.script.lines.last().map(|line| &line.value)
    }

    /// A `THEN` may begin the line after its `IF`.
    fn check_then(&self) -> Parse<()> {
        if matches!(self.last_line(), Some(ScriptLine::If(_))) {
            return Ok(());
        }
        self.parser.fail(Code::Structure, self.parser.line, "this `THEN` follows no `IF`", "remove it")
    }

    /// A keyword, unless it is assigned to: then it is a name of the program's.
    fn keyword(&mut self, word: &str) -> bool {
        let start = self.parser.at;
        // `ENDIF` may be written `END IF`.
        let after_end = word.strip_prefix("END");
        let is_there = self.parser.eat_written(word)
            || after_end.is_some_and(|rest| self.parser.eat_written("END") && self.parser.eat_written(rest));
        if !is_there || self.parser.sees('=') {
            self.parser.at = start;
            return false;
        }
        if self.parser.tokens[start].site != self.parser.tokens[self.parser.at - 1].site {
            self.parser.doubt_spelling(&forms::SPELLING, start, word);
        }
        true
    }

    /// Reads one statement, and adds it to the script with a span from `start` on.
    fn statement(&mut self, start: usize) -> Parse<()> {
        if self.parser.eat_written("TRIGGER") {
            let trigger = self.trigger();
            self.add_structural(start, ScriptLine::Trigger, trigger)
        } else if self.keyword("IF") {
            let condition = self.condition();
            self.add_structural(start, ScriptLine::If, condition)
        } else if self.keyword("SUB") {
            self.declared.in_routine = Some(FxHashSet::default());
            let signature = self.signature();
            self.add_structural(start, ScriptLine::Sub, signature)
        } else {
            let line = self.plain_statement()?;
            self.script.lines.push(self.parser.node(start, line));
            Ok(())
        }
    }

    /// Adds a line even if its `part` could not be read, because the script's structure depends on it.
    fn add_structural<T>(
        &mut self,
        start: usize,
        line: fn(Option<T>) -> ScriptLine,
        part: Parse<T>,
    ) -> Parse<()> {
        let (part, outcome) = match part {
            Ok(part) => (Some(part), Ok(())),
            Err(mistake) => (None, Err(mistake)),
        };
        self.script.lines.push(self.parser.node(start, line(part)));
        outcome
    }

    fn plain_statement(&mut self) -> Parse<ScriptLine> {
        if self.keyword("ELSE") {
            Ok(ScriptLine::Else)
        } else if self.keyword("ENDIF") {
            Ok(ScriptLine::EndIf)
        } else if self.keyword("ENDSUB") {
            self.declared.in_routine = None;
            Ok(ScriptLine::EndSub)
        } else if self.keyword("EXIT") {
            Ok(ScriptLine::Exit)
        } else if self.keyword("RET") {
            Ok(ScriptLine::Return)
        } else if self.keyword("GOTO") {
            Ok(ScriptLine::Goto(self.written_name("a label")?))
        } else if self.keyword("CALL") {
            Ok(ScriptLine::Call(self.operand()?))
        } else if self.keyword("VAR") {
            self.declaration(Visibility::Local)
        } else if self.keyword("GLOBAL") {
            self.declaration(Visibility::Global)
        } else if self.keyword("EXTERN") {
            self.declaration(Visibility::Extern)
        } else if self.sees_label() {
            let label = self.written_name("a label")?;
            self.parser.eat(':');
            Ok(ScriptLine::Label(label.value))
        } else {
            self.assignment()
        }
    }

    /// Whether the rest of the line is one word and a colon.
    fn sees_label(&self) -> bool {
        let [word @ .., last] = &self.parser.tokens[self.parser.at..] else { return false };
        last.is(':') && !word.is_empty() && word.iter().all(|token| token.site == word[0].site)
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
        let name = self.parser.written();
        let span = self.parser.here();
        if !words::begins_as_name(name) {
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
        if words::is_address(&key)
            && let Some(refusal) = refusal(&name.value, name.span)
        {
            return Err(Box::new(refusal));
        }
        self.declared.current().insert(key);
        Ok(name)
    }

    fn declaration(&mut self, visibility: Visibility) -> Parse<ScriptLine> {
        if visibility != Visibility::Local && !self.parser.eat_written("VAR") {
            return self.parser.expected("`VAR`", "write `GLOBAL VAR Total` or `EXTERN VAR Total`");
        }
        let mut names = vec![self.new_variable()?];
        let keywords = match visibility {
            Visibility::Local => "VAR",
            Visibility::Global => "GLOBAL VAR",
            Visibility::Extern => "EXTERN VAR",
        };
        let mut commas = Vec::new();
        while self.parser.sees(',') {
            let comma = self.parser.here();
            self.parser.eat(',');
            commas.push((
                Span { end: self.parser.here().start.max(comma.end), ..comma },
                format!("; {keywords} "),
            ));
            names.push(self.new_variable()?);
        }
        if !commas.is_empty() {
            self.parser.report.doubt(&forms::SEVERAL_VARIABLES, names[1].span, Remedy::Respell(commas));
        }
        Ok(ScriptLine::Declare(visibility, names))
    }

    fn parameter(&mut self) -> Parse<Parameter> {
        const HINT: &str = "write `Name` for a value, `[Name]` for a reference and `BIT(Name)` for a point";
        if self.parser.eat('[') {
            let name = self.new_variable()?;
            self.parser.expect(']', HINT)?;
            Ok(Parameter { name, kind: VariableKind::Reference })
        } else if self.parser.eat_written("BIT") {
            self.parser.expect('(', HINT)?;
            let name = self.new_variable()?;
            self.parser.expect(')', HINT)?;
            Ok(Parameter { name, kind: VariableKind::Bit })
        } else {
            Ok(Parameter { name: self.new_variable()?, kind: VariableKind::Word })
        }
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

    fn refuse_more_operations(&mut self) -> Parse<()> {
        let span = self.parser.here();
        if self.parser.eat_arithmetic_operator().is_some() {
            let message = "there is no room for this operation";
            return self.parser.fail(Code::OneOperation, span, message, ONE_OPERATION);
        }
        Ok(())
    }

    fn condition(&mut self) -> Parse<Node<ScriptExpr>> {
        let start = self.parser.at;
        let mut condition = self.operand()?;
        if self.parser.sees_relation() {
            let relation = self.parser.any_relation()?;
            let sides = Box::new([condition, self.operand()?]);
            condition = self.parser.node(start, ScriptExpr::Compare(relation.value, sides));
        }
        self.refuse_more_operations()?;
        if self.parser.eat_written("THEN") {
            return Ok(condition);
        }
        if !self.parser.is_at_end() {
            let hint = "an `IF` makes one comparison; put another `IF` inside it for a second";
            return self.parser.expected("`THEN`", hint);
        }
        if !self.is_before_then {
            self.parser.doubt(&forms::NO_THEN, 0, Remedy::insert(self.parser.line.end, " THEN"));
        }
        Ok(condition)
    }

    fn assignment(&mut self) -> Parse<ScriptLine> {
        self.parser.refuse_zero_for_o()?;
        let destination = self.operand()?;
        if let ScriptExpr::Address(address) = destination.value {
            self.parser.refuse_colon_for_dot(Node { value: address, span: destination.span })?;
        }
        let compound = self.parser.eat_arithmetic_operator();
        self.parser
            .expect('=', "write an assignment such as `R0 = R1 + 1`, or `CALL` before a subroutine")?;
        let start = self.parser.at;
        let mut value = self.operand()?;
        if let Some(operator) = compound {
            if !matches!(value.value, ScriptExpr::Number(_)) {
                let signs = Span { start: destination.span.end, end: value.span.start };
                let in_full =
                    format!(" = {} {} ", destination.span.of(self.parser.source), operator.symbol());
                self.parser.report.doubt(
                    &forms::SHORT_ASSIGNMENT,
                    destination.span.to(value.span),
                    Remedy::respell(signs, in_full),
                );
            }
            let sides = Box::new([destination.clone(), value]);
            value = self.parser.node(start, ScriptExpr::Operate(operator, sides));
        } else if let Some(operator) = self.parser.eat_arithmetic_operator() {
            let sides = Box::new([value, self.operand()?]);
            value = self.parser.node(start, ScriptExpr::Operate(operator, sides));
        }
        self.refuse_more_operations()?;
        Ok(ScriptLine::Assign(destination, value))
    }

    /// Reads the `.1` to `.16` that may follow a word, as an index from 0.
    fn bit_number(&mut self) -> Parse<Option<u8>> {
        if !self.parser.eat('.') {
            return Ok(None);
        }
        Ok(Some(self.parser.number("a bit number", 1..=16_u8)?.value - 1))
    }

    /// Takes a variable's or a subroutine's name, also where a definition stands for it.
    fn name(&mut self) -> Option<String> {
        let parser = &mut self.parser;
        let first = *parser.tokens.get(parser.at)?;
        let written = words::fold(parser.written());
        if self.declared.current().contains(&written) {
            let name = parser.written().to_owned();
            parser.skip_written();
            return Some(name);
        }
        let word = first.origin.of(parser.source);
        // The `AI` of `AI 3`.
        let is_lone_area = word.len() <= 2 && words::stem(word) == word && parser.sees_address();
        let is_word = words::begins_as_name(word) || word.starts_with('%');
        if !is_word || is_lone_area || words::is_address(&words::fold(word)) {
            return None;
        }
        while parser.tokens.get(parser.at).is_some_and(|token| token.is_from_same_word(&first)) {
            parser.at += 1;
        }
        Some(word.to_owned())
    }

    fn operand(&mut self) -> Parse<Node<ScriptExpr>> {
        self.parser.descend()?;
        let operand = self.operand_within_depth();
        self.parser.ascend();
        operand
    }

    fn operand_within_depth(&mut self) -> Parse<Node<ScriptExpr>> {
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
            if self.parser.sees('(') {
                ScriptExpr::Call(name, self.arguments("put commas between the arguments", Self::operand)?)
            } else {
                ScriptExpr::Name(name, self.bit_number()?)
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
