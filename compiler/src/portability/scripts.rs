//! What the manuals show of a script's layout, and of its points, numbers and functions.

use morsetto_model::program::{Operator, VariableKind};
use morsetto_model::{Address, Area, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::{self, Form};
use super::names::inspect_spelling;
use crate::diagnostics::{Remedy, Report, ScriptValue};
use crate::syntax::tree::*;
use crate::syntax::words::fold;

type Expression = Node<ScriptExpr>;

struct Inspector<'a> {
    source: &'a str,
    report: &'a mut Report,
    /// By folded name.
    routines: FxHashMap<String, &'a Signature>,
    globals: FxHashSet<String>,
    /// The subroutine that the statement is in.
    routine: Option<&'a Signature>,
    /// Where the script or the subroutine first uses each folded name.
    first_uses: FxHashMap<String, Span>,
    statement: Span,
}

pub fn inspect(scripts: &[ScriptBlock], source: &str, report: &mut Report) {
    let mut routines = FxHashMap::default();
    for line in scripts.iter().flat_map(|script| &script.lines) {
        if let ScriptLine::Sub(Some(signature)) = &line.value {
            routines.insert(fold(&signature.result.name.value), signature);
        }
    }
    let mut inspector = Inspector {
        source,
        report,
        routines,
        globals: FxHashSet::default(),
        routine: None,
        first_uses: FxHashMap::default(),
        statement: Span::default(),
    };
    for script in scripts {
        inspect_layout(&script.lines, inspector.report);
        inspector.first_uses.clear();
        for line in &script.lines {
            inspector.line(line);
        }
    }
}

/// The manuals' scripts have their trigger, then their own statements up to an `EXIT`, and then subroutines.
fn inspect_layout(lines: &[Node<ScriptLine>], report: &mut Report) {
    let mut first_statement = None;
    let mut runs_on = false;
    let mut is_in_routine = false;
    for line in lines {
        match line.value {
            ScriptLine::Sub(_) => {
                if std::mem::take(&mut runs_on) {
                    // `EXIT` would cut off any statements that follow the subroutine.
                    let is_last = matches!(lines.last(), Some(Node { value: ScriptLine::EndSub, .. }));
                    let remedy = is_last.then(|| Remedy::AddAboveLine("EXIT".to_owned()));
                    report.doubt(&forms::NO_EXIT, line.span, remedy);
                }
                is_in_routine = true;
            }
            ScriptLine::EndSub => is_in_routine = false,
            _ if is_in_routine => {}
            ScriptLine::Trigger(_) => {
                if let Some(first) = first_statement {
                    report.doubt(&forms::LATE_SCRIPT_TRIGGER, line.span, Remedy::MoveLineAbove(first));
                }
            }
            ScriptLine::Declare(..) => {}
            _ => {
                first_statement.get_or_insert(line.span);
                runs_on = !matches!(line.value, ScriptLine::Exit | ScriptLine::Goto(_));
            }
        }
    }
}

fn is_number(expression: &Expression) -> bool {
    matches!(expression.value, ScriptExpr::Number(_))
}

/// The functions that the manuals use like a number, also in a condition and as an argument.
fn is_constant_function(name: &str) -> bool {
    name.eq_ignore_ascii_case("WORD") || name.eq_ignore_ascii_case("BMASK")
}

impl<'a> Inspector<'a> {
    fn line(&mut self, line: &'a Node<ScriptLine>) {
        self.statement = line.span;
        match &line.value {
            ScriptLine::Sub(signature) => {
                self.routine = signature.as_ref();
                self.first_uses.clear();
                for Signature { result, parameters } in signature.iter() {
                    for each in parameters.iter().chain([result]) {
                        inspect_spelling(each.name.span, self.source, self.report);
                    }
                }
            }
            ScriptLine::EndSub => {
                self.routine = None;
                self.first_uses.clear();
            }
            ScriptLine::Declare(visibility, names) => {
                for name in names {
                    self.declaration(*visibility, name);
                }
            }
            ScriptLine::Label(_) => self.label(),
            ScriptLine::If(Some(condition)) => self.operand(condition),
            ScriptLine::Call(call) => self.expression(call),
            ScriptLine::Assign(destination, value) => {
                self.expression(destination);
                self.expression(value);
                self.conversion(value, self.is_point(destination), &forms::POINT_AS_NUMBER);
            }
            _ => {}
        }
    }

    fn declaration(&mut self, visibility: Visibility, name: &Node<String>) {
        let key = fold(&name.value);
        inspect_spelling(name.span, self.source, self.report);
        if let Some(&user) = self.first_uses.get(&key) {
            self.report.doubt(&forms::LATE_VARIABLE, self.statement, Remedy::MoveLineAbove(user));
        }
        if visibility == Visibility::Global && !self.globals.insert(key) {
            let keyword = Span { end: self.statement.start + "GLOBAL".len() as u32, ..self.statement };
            self.report.doubt(&forms::SECOND_GLOBAL, name.span, Remedy::respell(keyword, "EXTERN"));
        }
    }

    fn label(&mut self) {
        let Span { start, end } = self.statement;
        let before = self.source[..start as usize].trim_end_matches([' ', '\t']);
        let after = self.source[end as usize..].trim_start_matches([' ', '\t']);
        let mut edits = Vec::new();
        if before.ends_with(';') {
            edits.push((Span::new(before.len() - 1, start as usize), "\n".to_owned()));
        }
        if after.starts_with(';') {
            edits.push((Span::new(end as usize, self.source.len() - after.len() + 1), "\n".to_owned()));
        }
        if !edits.is_empty() {
            self.report.doubt(&forms::CROWDED_LABEL, self.statement, Remedy::Respell(edits));
        }
    }

    /// What a parameter of the open subroutine is, or else a subroutine's result.
    fn kind_of(&self, name: &str) -> VariableKind {
        let key = fold(name);
        let mut parameters = self.routine.iter().flat_map(|routine| &routine.parameters);
        let parameter = parameters.find(|each| fold(&each.name.value) == key);
        let result = self.routines.get(&key).map(|routine| &routine.result);
        parameter.or(result).map_or(VariableKind::Word, |each| each.kind)
    }

    fn is_point(&self, expression: &Expression) -> bool {
        match &expression.value {
            ScriptExpr::Number(_) => false,
            ScriptExpr::Address(address) => address.is_bit(),
            ScriptExpr::Name(name, None) if ["CARRY", "ZERO"].contains(&fold(name).as_str()) => true,
            ScriptExpr::Name(name, None) | ScriptExpr::Call(name, _) => {
                self.kind_of(name) == VariableKind::Bit
            }
            ScriptExpr::Name(_, bit) | ScriptExpr::Pointed(_, bit) => bit.is_some(),
            ScriptExpr::Not(inner) => self.is_point(inner),
            ScriptExpr::Operate(operator, sides) => {
                let is_logic = matches!(operator, Operator::And | Operator::Or | Operator::Xor);
                is_logic && sides.iter().all(|side| self.is_point(side))
            }
            ScriptExpr::Compare(..) => true,
        }
    }

    fn precomputed(&self, part: &Expression, value: ScriptValue) -> Remedy {
        Remedy::Precompute { part: part.span, statement: self.statement, value }
    }

    /// Doubts a point where a number is wanted, as `form`, and a number where a point is. 0 and 1 are both.
    fn conversion(&mut self, value: &Expression, wants_point: bool, form: &'static Form) {
        let is_one_operand = !matches!(value.value, ScriptExpr::Operate(..));
        let (form, conversion) = match (self.is_point(value), wants_point) {
            (true, false) => (form, ScriptValue::PointAsNumber),
            (false, true) if !is_number(value) => (&forms::NUMBER_AS_POINT, ScriptValue::NumberAsPoint),
            _ => return,
        };
        self.report.doubt(form, value.span, is_one_operand.then(|| self.precomputed(value, conversion)));
    }

    /// An expression that is only a part of its statement's work.
    fn operand(&mut self, operand: &Expression) {
        if let ScriptExpr::Call(name, _) = &operand.value
            && !is_constant_function(name)
        {
            let value = if self.is_point(operand) { ScriptValue::Point } else { ScriptValue::Number };
            self.report.doubt(&forms::NESTED_CALL, operand.span, self.precomputed(operand, value));
        }
        self.expression(operand);
    }

    fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        match &expression.value {
            &ScriptExpr::Number(number) if number < 0 => {
                self.report.doubt(&forms::NEGATIVE_NUMBER, span, Remedy::respell(span, number as u16));
            }
            ScriptExpr::Number(_) => {}
            ScriptExpr::Address(Address { area, point, .. }) => {
                let has_points = matches!(area, Area::Input | Area::Output | Area::Virtual | Area::Register);
                if point.is_some() && !has_points {
                    self.report.doubt(&forms::OTHER_BIT, span, None);
                }
            }
            ScriptExpr::Name(name, bit) => {
                self.first_uses.entry(fold(name)).or_insert(self.statement);
                if bit.is_some() && self.kind_of(name) == VariableKind::Reference {
                    self.report.doubt(&forms::OTHER_BIT, span, None);
                }
            }
            ScriptExpr::Pointed(pointer, bit) => self.pointed(pointer, bit.is_some(), span),
            ScriptExpr::Call(name, arguments) => self.call(name, arguments),
            ScriptExpr::Not(inner) => self.operand(inner),
            ScriptExpr::Operate(_, sides) => self.sides(sides, self.is_point(expression)),
            ScriptExpr::Compare(_, sides) => {
                let are_points = sides.iter().all(|side| self.is_point(side) || is_number(side));
                self.sides(sides, are_points);
            }
        }
    }

    fn sides(&mut self, sides: &[Expression; 2], are_points: bool) {
        for side in sides {
            self.operand(side);
            if !are_points {
                self.conversion(side, false, &forms::POINT_AS_NUMBER);
            }
        }
    }

    fn pointed(&mut self, pointer: &Expression, has_bit: bool, span: Span) {
        match pointer.value {
            ScriptExpr::Name(..) => self.expression(pointer),
            ScriptExpr::Number(word) => {
                self.report.doubt(&forms::OTHER_POINTER, span, Remedy::respell(span, format!("@WORD{word}")));
            }
            _ => self.report.doubt(&forms::OTHER_POINTER, span, None),
        }
        if has_bit {
            self.report.doubt(&forms::OTHER_BIT, span, None);
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expression]) {
        let key = fold(name);
        for argument in arguments {
            self.operand(argument);
            let is_named_place = matches!(argument.value, ScriptExpr::Address(address)
                if !matches!(address.area, Area::RawWord | Area::RawRam));
            match key.as_str() {
                "WORD" if !is_named_place => self.report.doubt(&forms::WORD_OF_VARIABLE, argument.span, None),
                "BMASK" if !is_number(argument) => {
                    self.report.doubt(&forms::COMPUTED_MASK, argument.span, None)
                }
                "SWAP" => self.conversion(argument, false, &forms::POINT_AS_NUMBER),
                _ => {}
            }
        }
        let Some(&routine) = self.routines.get(&key) else { return };
        for (parameter, argument) in routine.parameters.iter().zip(arguments) {
            self.conversion(argument, parameter.kind == VariableKind::Bit, &forms::POINT_AS_ARGUMENT);
        }
    }
}
