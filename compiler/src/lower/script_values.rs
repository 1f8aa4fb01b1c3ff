//! The operands, operations and calls in a script's statements.

use std::ops::RangeInclusive;

use morsetto_locale::message;
use morsetto_model::memory::modern::SCRIPT_WORDS;
use morsetto_model::program::*;
use morsetto_model::{Area, Place, Span};

use super::scripts::{Shared, Table};
use super::{Lowerer, Usage};
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted, wrong_count};
use crate::syntax::tree::{Node, ScriptExpr};
use crate::syntax::within;
use crate::syntax::words::fold;

/// Where a statement stands, and so which names it sees.
pub struct Context<'a> {
    pub script: u16,
    pub routine: Option<u16>,
    /// The variables of the subroutine, or else of the script.
    pub table: &'a Table,
    pub script_table: &'a Table,
    pub shared: &'a mut Shared,
}

/// What an expression gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueType {
    Bit,
    Word,
    /// After a mistake: fits anywhere.
    Unknown,
}

fn type_of(storage: Storage) -> ValueType {
    match storage {
        Storage::Direct(Place::Bit(_)) | Storage::Pointed { bit: Some(_), .. } => ValueType::Bit,
        _ => ValueType::Word,
    }
}

type Expression = Node<ScriptExpr>;

/// The words of RAM that a script can name by number.
const WORD_NUMBERS: RangeInclusive<i64> = 0..=SCRIPT_WORDS as i64 - 1;
/// A constant may be written signed or unsigned.
const CONSTANTS: RangeInclusive<i64> = i16::MIN as i64..=u16::MAX as i64;

impl Lowerer<'_> {
    fn variable_kind(&self, index: u16) -> VariableKind {
        self.out.program.scripting.variables[usize::from(index)].kind
    }

    fn routine(&self, index: u16) -> &Routine {
        &self.out.program.scripting.routines[usize::from(index)]
    }

    fn declared_variable(&self, key: &str, context: &Context) -> Option<u16> {
        let is_global =
            |&index: &u16| self.out.program.scripting.variables[usize::from(index)].owner == Owner::Everyone;
        context.table.get(key).copied().or(context.script_table.get(key).copied().filter(is_global))
    }

    fn variable(&mut self, name: &str, span: Span, context: &mut Context) -> Option<u16> {
        let key = fold(name);
        let result = context.shared.routines.get(&key).map(|&routine| self.routine(routine).result);
        let Some(index) = self.declared_variable(&key, context).or(result) else {
            self.report_undeclared(name, span, context);
            return None;
        };
        // A subroutine that sets its own result is not thereby used.
        if context.routine.is_none_or(|routine| self.routine(routine).result != index) {
            context.shared.mark_used(index);
        }
        Some(index)
    }

    fn report_undeclared(&mut self, name: &str, span: Span, context: &Context) {
        let key = fold(name);
        if let Some(number) = key.strip_prefix("A0")
            && !number.is_empty()
            && number.bytes().all(|byte| byte.is_ascii_digit())
        {
            let hint = message!("write {} with the letter O", quoted(&format!("AO{number}")));
            return self.report.say(
                Code::Misprint,
                span,
                message!("{} is written with a zero", quoted(name)),
                hint,
            );
        }
        let variables = &self.out.program.scripting.variables;
        let visible = context.table.values().map(|&index| variables[usize::from(index)].name.as_str());
        let undeclared =
            |hint| Problem::new(Code::Undeclared, span, message!("{} is not declared", quoted(name)), hint);
        let problem = if context.shared.globals.contains_key(&key) {
            let declaration = format!("EXTERN VAR {name}");
            undeclared(message!("it is global in another script: add {} to this one", quoted(&declaration)))
                .mended_by(Remedy::AddAboveLine(declaration))
        } else if context.script_table.contains_key(&key) {
            undeclared(message!(
                "a subroutine cannot see its script's local variables: pass it as an argument, or make it global"
            ))
        } else {
            let declaration = format!("VAR {name}");
            let problem = undeclared(message!("add {} above", quoted(&declaration)));
            match self.report.suggest(name, visible) {
                None => problem.mended_by(Remedy::AddAboveLine(declaration)),
                meant => problem.or_meant(meant),
            }
        };
        self.report.add(problem);
    }

    /// Where an operand's value is kept, for the operands that have such a place.
    fn storage(&mut self, expression: &Expression, usage: Usage, context: &mut Context) -> Option<Storage> {
        let span = expression.span;
        let narrowed = |place: Place, bit: Option<u8>| {
            Storage::Direct(bit.map_or(place, |bit| place.bit(bit.into()).into()))
        };
        match &expression.value {
            ScriptExpr::Address(address) => {
                if address.area == Area::RawWord {
                    within(
                        Node { value: address.number.into(), span },
                        "`@WORD` in a script",
                        WORD_NUMBERS,
                        self.report,
                    );
                }
                self.place(Node { value: *address, span }, usage).map(Storage::Direct)
            }
            ScriptExpr::Name(name, bit) => {
                let index = self.variable(name, span, context)?;
                let place = self.out.program.scripting.variable_place(index);
                match self.variable_kind(index) {
                    VariableKind::Reference => return Some(Storage::Pointed { pointer: place, bit: *bit }),
                    VariableKind::Bit if bit.is_some() => self.wrong_operand(
                        span,
                        message!("{} is one bit already", quoted(name)),
                        "leave the number out",
                    ),
                    _ => {}
                }
                Some(narrowed(place, *bit))
            }
            ScriptExpr::Pointed(pointer, bit) => {
                if let ScriptExpr::Number(value) = pointer.value {
                    let word = within(Node { value, span }, "a word's number", WORD_NUMBERS, self.report);
                    return Some(narrowed(Place::word_number(word as u16), *bit));
                }
                if let Storage::Direct(pointer @ Place::Word(_)) =
                    self.storage(pointer, Usage::Read, context)?
                {
                    return Some(Storage::Pointed { pointer, bit: *bit });
                }
                let hint = "a pointer is a plain variable; a reference parameter has square brackets only in its `SUB` line";
                self.wrong_operand(span, "this cannot be used as a pointer".into(), hint);
                None
            }
            _ => {
                self.wrong_operand(
                    span,
                    "this has no place in memory".into(),
                    "name an address or a variable",
                );
                None
            }
        }
    }

    pub(super) fn assignment(
        &mut self,
        destination: &Expression,
        value: &Expression,
        context: &mut Context,
    ) -> Action {
        let mut steps = Vec::new();
        let storage = self.storage(destination, Usage::Write, context);
        self.calculate_for(storage.map_or(ValueType::Unknown, type_of), value, &mut steps, context);
        // `Exit` is the stand-in after a mistake.
        storage.map_or(Action::Exit, |storage| Action::Assign(storage, steps))
    }

    /// As [`Self::calculate`], and a constant that goes to a point must be 0 or 1.
    fn calculate_for(
        &mut self,
        wanted: ValueType,
        value: &Expression,
        steps: &mut Vec<Calculation>,
        context: &mut Context,
    ) {
        if let (ValueType::Bit, ScriptExpr::Number(number)) = (wanted, &value.value) {
            within(Node { value: *number, span: value.span }, "a point", 0..=1, self.report);
        }
        self.calculate(value, steps, context);
    }

    pub(super) fn script_condition(
        &mut self,
        condition: &Expression,
        context: &mut Context,
    ) -> Vec<Calculation> {
        let mut steps = Vec::new();
        if self.calculate(condition, &mut steps, context) == ValueType::Word {
            self.wrong_operand(
                condition.span,
                "this is a number, and `IF` needs a point or a comparison".into(),
                "compare it: `… != 0`",
            );
        }
        steps
    }

    pub(super) fn script_call(&mut self, call: &Expression, context: &mut Context) -> Vec<Calculation> {
        let mut steps = Vec::new();
        match &call.value {
            ScriptExpr::Name(name, None) => _ = self.call(name, &[], call.span, &mut steps, context),
            ScriptExpr::Call(name, arguments) => {
                _ = self.call(name, arguments, call.span, &mut steps, context)
            }
            _ => self.wrong_operand(call.span, "this is no subroutine".into(), "write its name after `CALL`"),
        }
        steps
    }

    /// Adds an expression's steps, each operation after its operands.
    fn calculate(
        &mut self,
        expression: &Expression,
        steps: &mut Vec<Calculation>,
        context: &mut Context,
    ) -> ValueType {
        let span = expression.span;
        let (step, value_type) = match &expression.value {
            &ScriptExpr::Number(value) => {
                let value = within(Node { value, span }, "16 bits", CONSTANTS, self.report);
                (Calculation::Constant(value as u16), ValueType::Word)
            }
            ScriptExpr::Name(name, None) if name.eq_ignore_ascii_case("CARRY") => {
                (Calculation::Carry, ValueType::Bit)
            }
            ScriptExpr::Name(name, None) if name.eq_ignore_ascii_case("ZERO") => {
                (Calculation::Zero, ValueType::Bit)
            }
            ScriptExpr::Name(name, None) if self.is_bare_call(&fold(name), context) => {
                return self.call(name, &[], span, steps, context);
            }
            ScriptExpr::Call(name, arguments) => return self.function(name, arguments, span, steps, context),
            ScriptExpr::Not(inner) => match self.calculate(inner, steps, context) {
                ValueType::Word => (Calculation::NotWord, ValueType::Word),
                other => (Calculation::NotBit, other),
            },
            ScriptExpr::Operate(operator, sides) => {
                let types = sides.each_ref().map(|side| self.calculate(side, steps, context));
                if *operator == Operator::Divide && matches!(sides[1].value, ScriptExpr::Number(0)) {
                    self.report.say(
                        Code::Suspect,
                        sides[1].span,
                        "this divides by zero",
                        "divide by another number",
                    );
                }
                (
                    Calculation::Operate(*operator),
                    if types == [ValueType::Bit; 2] { ValueType::Bit } else { ValueType::Word },
                )
            }
            ScriptExpr::Compare(relation, sides) => {
                for side in sides.iter() {
                    self.calculate(side, steps, context);
                }
                self.check_signs(*relation, sides);
                (Calculation::Compare(*relation), ValueType::Bit)
            }
            _ => match self.storage(expression, Usage::Read, context) {
                Some(storage) => (Calculation::Load(storage), type_of(storage)),
                None => return ValueType::Unknown,
            },
        };
        steps.push(step);
        value_type
    }

    fn check_signs(&mut self, relation: Relation, [left, right]: &[Expression; 2]) {
        if matches!(relation, Relation::Equal | Relation::NotEqual) {
            return;
        }
        for side in [left, right] {
            if let ScriptExpr::Number(number @ ..0) = side.value {
                let message = message!(
                    "a controller compares without signs, so {} counts as {}",
                    number,
                    number as u16
                );
                let hint = "add the same number to both sides first, so that neither is below zero";
                self.report.say(Code::NegativeNumber, side.span, message, hint);
            }
        }
        match (&left.value, &right.value, relation) {
            (_, ScriptExpr::Number(0), _) => self.check_ordering_against_zero(relation, right.span),
            (ScriptExpr::Number(0), _, Relation::Greater) => {
                self.check_ordering_against_zero(Relation::Less, left.span)
            }
            _ => {}
        }
    }

    /// Outside its own body, the name of a subroutine without parameters calls it.
    fn is_bare_call(&self, key: &str, context: &Context) -> bool {
        let Some(&routine) = context.shared.routines.get(key) else { return false };
        self.declared_variable(key, context).is_none() && self.routine(routine).parameters.is_empty()
    }

    /// A built-in function, or else a subroutine.
    fn function(
        &mut self,
        name: &str,
        arguments: &[Expression],
        span: Span,
        steps: &mut Vec<Calculation>,
        context: &mut Context,
    ) -> ValueType {
        let key = fold(name);
        match (key.as_str(), arguments) {
            ("WORD", [argument]) => self.word_number(argument, steps, context),
            ("RANDOM", [Node { value: ScriptExpr::Number(0), .. }]) => steps.push(Calculation::Random),
            ("SWAP" | "BMASK", [argument]) => {
                if self.calculate(argument, steps, context) == ValueType::Bit && key == "BMASK" {
                    let hint = "give the point's number: `BMASK(50)` for `V50`, `BMASK(5)` for `O1.5`";
                    self.report.say(
                        Code::Arguments,
                        argument.span,
                        "`BMASK` takes a number, not a point",
                        hint,
                    );
                }
                steps.push(if key == "SWAP" { Calculation::Swap } else { Calculation::Mask });
            }
            ("RANDOM", _) => {
                self.report.say(Code::Arguments, span, "`RANDOM` takes only 0", "write `RANDOM(0)`")
            }
            ("WORD" | "SWAP" | "BMASK", _) => {
                self.report.say(
                    Code::Arguments,
                    span,
                    message!("`{}` takes one argument", key),
                    message!("write `{}(R0)`", key),
                );
            }
            _ => return self.call(name, arguments, span, steps, context),
        }
        ValueType::Word
    }

    /// Adds the step that gives the number of the word in which `argument` is kept.
    fn word_number(&mut self, argument: &Expression, steps: &mut Vec<Calculation>, context: &mut Context) {
        match self.storage(argument, Usage::Mention, context) {
            Some(Storage::Direct(place)) => steps.push(Calculation::WordOf(place)),
            Some(Storage::Pointed { pointer, .. }) => steps.push(Calculation::Load(Storage::Direct(pointer))),
            None => {}
        }
    }

    /// Adds the steps for an argument that is passed by reference.
    fn reference(&mut self, argument: &Expression, steps: &mut Vec<Calculation>, context: &mut Context) {
        let is_word_number = match &argument.value {
            ScriptExpr::Call(name, _) => name.eq_ignore_ascii_case("WORD"),
            other => matches!(other, ScriptExpr::Number(_)),
        };
        if is_word_number {
            return self.calculate_for(ValueType::Word, argument, steps, context);
        }
        let is_bit = match &argument.value {
            ScriptExpr::Address(address) => address.is_bit(),
            ScriptExpr::Name(name, None) => self
                .declared_variable(&fold(name), context)
                .is_some_and(|index| self.variable_kind(index) == VariableKind::Bit),
            ScriptExpr::Name(_, bit) | ScriptExpr::Pointed(_, bit) => bit.is_some(),
            _ => false,
        };
        if is_bit {
            let hint = "pass its word and its mask instead: `WORD(V50), BMASK(50)`";
            self.report.say(Code::Arguments, argument.span, "a point cannot be passed by reference", hint);
        }
        self.word_number(argument, steps, context);
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Expression],
        span: Span,
        steps: &mut Vec<Calculation>,
        context: &mut Context,
    ) -> ValueType {
        let Some(&index) = context.shared.routines.get(&fold(name)) else {
            let Scripting { routines, variables, .. } = &self.out.program.scripting;
            let known = routines.iter().map(|routine| variables[usize::from(routine.result)].name.as_str());
            let meant = self.report.suggest(name, known.chain(["WORD", "SWAP", "RANDOM", "BMASK"]));
            let message = message!("there is no subroutine {}", quoted(name));
            let hint = "write it between `SUB` and `ENDSUB`";
            self.report.add(Problem::new(Code::Undeclared, span, message, hint).or_meant(meant));
            return ValueType::Unknown;
        };
        let &Routine { result, script, ref parameters, .. } = self.routine(index);
        if parameters.len() != arguments.len() {
            let message = wrong_count(quoted(name), parameters.len(), arguments.len());
            self.report.say(Code::Arguments, span, message, "give one for each parameter in its `SUB` line");
            return ValueType::Unknown;
        }
        for (parameter, argument) in parameters.clone().into_iter().zip(arguments) {
            match self.variable_kind(parameter) {
                VariableKind::Reference => self.reference(argument, steps, context),
                VariableKind::Bit => self.calculate_for(ValueType::Bit, argument, steps, context),
                VariableKind::Word => self.calculate_for(ValueType::Word, argument, steps, context),
            }
        }
        if script > context.script {
            let message = message!("{} is in a later script", quoted(name));
            self.report.say(Code::Undeclared, span, message, "move the script that holds it above this one");
        }
        context.shared.mark_used(result);
        steps.push(Calculation::Call(index));
        if self.variable_kind(result) == VariableKind::Bit { ValueType::Bit } else { ValueType::Word }
    }
}
