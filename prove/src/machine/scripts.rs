//! Scripts without loops, pointers or random numbers. Each statement acts where the way to it is open.

use morsetto_locale::{Message, message};
use morsetto_model::program::{Action, Calculation, Operator, Scripting, Statement, Storage};
use morsetto_model::{Image, Place};

use super::index_in;
use super::waves::Run;
use crate::logic::{Truth, Word};

/// With every call written out. Both are well below what would stop the script in the vm.
const MOST_STATEMENTS: usize = 2_000;
const DEEPEST_CALL: usize = 12;

/// An error says why a script cannot be followed.
pub fn check(image: &Image, script: usize) -> Result<(), Message> {
    let script = &image.scripting.scripts[script];
    let mut statements = 0;
    check_body(&image.scripting, &script.body, 0, &mut statements)
        .map_err(|what| message!("script {} has {}, which a proof cannot follow", script.number, what))
}

fn check_body(
    scripting: &Scripting,
    body: &[Statement],
    depth: usize,
    statements: &mut usize,
) -> Result<(), Message> {
    *statements += body.len() + 1;
    if depth > DEEPEST_CALL || *statements > MOST_STATEMENTS {
        return Err(message!("too many statements or calls"));
    }
    for (index, Statement { action, .. }) in body.iter().enumerate() {
        if let Action::Goto(target) | Action::Else { end: target } | Action::If { otherwise: target, .. } =
            *action
            && (target as usize) < index
        {
            return Err(message!("a loop"));
        }
        for step in action.calculations() {
            match *step {
                Calculation::Load(Storage::Pointed { .. }) => return Err(message!("a pointer")),
                Calculation::Random => return Err(message!("a random number")),
                Calculation::Call(routine) => {
                    check_body(
                        scripting,
                        &scripting.routines[usize::from(routine)].body,
                        depth + 1,
                        statements,
                    )?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}

struct Execution<'r, 'a> {
    run: &'r mut Run<'a>,
    scripting: &'a Scripting,
    carry: Truth,
    zero: Truth,
    has_exited: Truth,
}

impl Run<'_> {
    pub(super) fn run_script(&mut self, script: usize, when: &Truth) {
        let scripting = &self.machine.question.subjects[self.side].image.scripting;
        let mut execution = Execution {
            run: self,
            scripting,
            carry: Truth::Never,
            zero: Truth::Never,
            has_exited: Truth::Never,
        };
        execution.body(&scripting.scripts[script].body, when);
    }
}

impl Execution<'_, '_> {
    fn body(&mut self, body: &[Statement], when: &Truth) {
        // For each statement and for the end, where the script gets there.
        let mut reaches = vec![Truth::Never; body.len() + 2];
        reaches[0] = when.clone();
        for (index, Statement { action, .. }) in body.iter().enumerate() {
            let here = reaches[index].and_not(&self.has_exited);
            if here.is_never() {
                continue;
            }
            let mut go_on_after =
                |statement: usize, when: &Truth| reaches[statement + 1] = reaches[statement + 1].or(when);
            match action {
                Action::Assign(storage, steps) => {
                    let value = self.calculate(steps, &here);
                    if let Storage::Direct(place) = *storage {
                        self.assign(place, &here, &value);
                    }
                    go_on_after(index, &here);
                }
                Action::If { condition, otherwise } => {
                    let is_false = self.calculate(condition, &here).is_zero();
                    go_on_after(index, &here.and_not(&is_false));
                    go_on_after(*otherwise as usize, &here.and(&is_false));
                }
                Action::Else { end: target } | Action::Goto(target) => go_on_after(*target as usize, &here),
                Action::Call(steps) => {
                    self.calculate(steps, &here);
                    go_on_after(index, &here);
                }
                Action::EndIf | Action::Label(_) => go_on_after(index, &here),
                Action::Return => {}
                Action::Exit => self.has_exited = self.has_exited.or(&here),
            }
        }
    }

    fn assign(&mut self, place: Place, when: &Truth, value: &Word) {
        let machine = self.run.machine;
        if machine.question.subjects[0].map.is_input(place) {
            return;
        }
        let when = when.and_not(&self.has_exited);
        // A point is on for any number but 0.
        let value = if place.as_bit().is_some() { value.is_zero().not().into() } else { value.clone() };
        for bit in place.bits() {
            if let Some(cell) = machine.cell(self.run.side, bit) {
                self.run.set(cell, &when, &value.bit(index_in(place, bit)));
            }
        }
    }

    /// Sets the flags, and gives the result.
    fn flagged(&mut self, result: Word, has_overflowed: &Truth, when: &Truth) -> Word {
        self.carry = when.choose(has_overflowed, &self.carry);
        self.zero = when.choose(&result.is_zero(), &self.zero);
        result
    }

    fn calculate(&mut self, steps: &[Calculation], when: &Truth) -> Word {
        let mut stack: Vec<Word> = Vec::new();
        for &step in steps {
            let mut pop = || stack.pop().unwrap_or_default();
            let value = match step {
                Calculation::Constant(number) => Word::constant(number.into()),
                Calculation::WordOf(place) => Word::constant(place.first_byte() / 2),
                Calculation::Load(Storage::Direct(place)) => self.run.read(place),
                Calculation::Load(Storage::Pointed { .. }) | Calculation::Random => {
                    unreachable!("`check` has refused these")
                }
                Calculation::Carry => self.carry.clone().into(),
                Calculation::Zero => self.zero.clone().into(),
                Calculation::NotBit => pop().is_zero().into(),
                Calculation::NotWord => self.flagged(pop().inverted(16), &Truth::Never, when),
                Calculation::Swap => {
                    let word = pop();
                    Word((0..16).map(|index| word.bit((index + 8) % 16)).collect())
                }
                Calculation::Mask => {
                    let point = pop().lowest(4);
                    Word((0..16).map(|index| point.equals(&Word::constant((index + 1) % 16))).collect())
                }
                Calculation::Operate(operator) => {
                    let right = pop();
                    let exact =
                        pop().operate(operator, &right, if operator == Operator::Multiply { 32 } else { 17 });
                    self.flagged(exact.lowest(16), &exact.shifted_down(16).is_zero().not(), when)
                }
                Calculation::Compare(relation) => {
                    let right = pop();
                    pop().relates(relation, &right).into()
                }
                Calculation::Call(routine) => {
                    let scripting = self.scripting;
                    let routine = &scripting.routines[usize::from(routine)];
                    for &parameter in routine.parameters.iter().rev() {
                        self.assign(scripting.variable_place(parameter), when, &pop());
                    }
                    self.body(&routine.body, when);
                    self.run.read(scripting.variable_place(routine.result))
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}
