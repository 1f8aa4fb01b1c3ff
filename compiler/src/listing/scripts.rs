//! Scripts and their subroutines.

use morsetto_model::program::*;
use morsetto_model::{Address, Area, Place};
use rustc_hash::FxHashSet;

use super::{Lister, joined};
use crate::sorting::sort_by_number;

/// A piece of an expression, and how to write it as an argument by reference.
#[derive(Default)]
struct Piece {
    text: String,
    as_reference: Option<String>,
}

impl Lister<'_> {
    fn scripting(&self) -> &Scripting {
        &self.program.scripting
    }

    fn variable(&self, index: u16) -> &Variable {
        &self.scripting().variables[usize::from(index)]
    }

    /// A section for each script.
    pub(super) fn scripts(&self) -> Vec<Vec<String>> {
        let Scripting { scripts, routines, .. } = self.scripting();
        // Results and parameters are declared by their `SUB` line.
        let in_headers = routines
            .iter()
            .flat_map(|routine| routine.parameters.iter().copied().chain([routine.result]))
            .collect();
        let mut declarations = Declarations { in_headers, globals: FxHashSet::default() };
        let mut sections = Vec::new();
        for (index, script) in (0..).zip(scripts) {
            let mut lines = vec![format!("SCRIPT {}", script.number)];
            match script.trigger {
                Some(Trigger::EverySeconds(seconds)) => lines.push(format!("  TRIGGER = {seconds}")),
                Some(Trigger::Edge(contact)) => lines.push(format!("  TRIGGER = {}", self.contact(contact))),
                None => {}
            }
            self.body(&script.body, 1, &mut declarations, &mut lines);
            for routine in routines.iter().filter(|routine| routine.script == index) {
                let parameters =
                    joined(routine.parameters.iter().map(|&parameter| self.parameter(parameter)), ", ");
                lines.push(format!("  SUB {}({parameters})", self.parameter(routine.result)));
                self.body(&routine.body, 2, &mut declarations, &mut lines);
                lines.push("  ENDSUB".to_owned());
            }
            lines.push("ENDSCRIPT".to_owned());
            sections.push(lines);
        }
        sections
    }

    fn parameter(&self, index: u16) -> String {
        let Variable { name, kind, .. } = self.variable(index);
        match kind {
            VariableKind::Word => name.clone(),
            VariableKind::Bit => format!("BIT({name})"),
            VariableKind::Reference => format!("[{name}]"),
        }
    }

    fn body(
        &self,
        body: &[Statement],
        mut depth: usize,
        declarations: &mut Declarations,
        lines: &mut Vec<String>,
    ) {
        let mut used = Vec::new();
        for statement in body {
            statement.action.visit_accesses(|access| {
                if let Some(variable) = self.scripting().variable_at(access.place) {
                    used.push(variable);
                }
            });
        }
        sort_by_number(&mut used, |&variable| variable.into());
        used.dedup();
        for index in used.into_iter().filter(|index| !declarations.in_headers.contains(index)) {
            let visibility = match self.variable(index).owner {
                Owner::Everyone if declarations.globals.insert(index) => "GLOBAL ",
                Owner::Everyone => "EXTERN ",
                _ => "",
            };
            lines.push(format!("{}{visibility}VAR {}", "  ".repeat(depth), self.variable(index).name));
        }
        for Statement { action, .. } in body {
            if matches!(action, Action::Else { .. } | Action::EndIf) {
                depth = depth.saturating_sub(1);
            }
            lines.push("  ".repeat(depth.min(crate::limits::NESTING)) + &self.action(action, body));
            if matches!(action, Action::If { .. } | Action::Else { .. }) {
                depth += 1;
            }
        }
    }

    fn action(&self, action: &Action, body: &[Statement]) -> String {
        match action {
            Action::Assign(storage, steps) => {
                format!("{} = {}", self.destination(*storage), self.expression(steps))
            }
            Action::If { condition, .. } => format!("IF {} THEN", self.expression(condition)),
            Action::Else { .. } => "ELSE".to_owned(),
            Action::EndIf => "ENDIF".to_owned(),
            Action::Label(name) => format!("{name}:"),
            Action::Goto(target) => {
                format!("GOTO {}", self.action(&body[*target as usize].action, body).trim_end_matches(':'))
            }
            Action::Call(steps) => format!("CALL {}", self.expression(steps)),
            Action::Return => "RET".to_owned(),
            Action::Exit => "EXIT".to_owned(),
        }
    }

    /// An input can be written only by its place in memory.
    fn destination(&self, storage: Storage) -> String {
        match storage {
            Storage::Direct(place) if self.address(place).area.is_input() => {
                let word = Place::Word(place.first_byte() & !1);
                let point = place.as_bit().map(|bit| word.index_of(bit) + 1);
                Address { point, ..Address::new(Area::RawWord, word.first_byte() / 2) }.to_string()
            }
            _ => self.storage(storage),
        }
    }

    fn is_reference(&self, place: Place) -> bool {
        self.scripting()
            .variable_at(place)
            .is_some_and(|index| self.variable(index).kind == VariableKind::Reference)
    }

    fn storage(&self, storage: Storage) -> String {
        let with_bit =
            |text: String, bit: Option<u32>| bit.map_or(text.clone(), |bit| format!("{text}.{}", bit + 1));
        match storage {
            Storage::Direct(place) => match self.scripting().variable_at(place) {
                Some(index) => {
                    let whole = self.scripting().variable_place(index);
                    with_bit(
                        self.variable(index).name.clone(),
                        place.as_bit().filter(|_| place != whole).map(|bit| whole.index_of(bit)),
                    )
                }
                None => self.address(place).to_string(),
            },
            Storage::Pointed { pointer, bit } => {
                let name = self.storage(Storage::Direct(pointer));
                with_bit(
                    if self.is_reference(pointer) { name } else { format!("[{name}]") },
                    bit.map(u32::from),
                )
            }
        }
    }

    fn expression(&self, steps: &[Calculation]) -> String {
        let mut stack: Vec<Piece> = Vec::new();
        for &step in steps {
            let mut as_reference = None;
            let mut pop = || stack.pop().unwrap_or_default().text;
            let text = match step {
                Calculation::Constant(number) => number.to_string(),
                Calculation::WordOf(place) => format!("WORD({})", self.storage(Storage::Direct(place))),
                Calculation::Load(storage @ Storage::Direct(place)) if self.is_reference(place) => {
                    format!("WORD({})", self.storage(storage))
                }
                Calculation::Load(storage) => {
                    as_reference = Some(format!("[{}]", self.storage(storage)));
                    self.storage(storage)
                }
                Calculation::Carry => "CARRY".to_owned(),
                Calculation::Zero => "ZERO".to_owned(),
                Calculation::Random => "RANDOM(0)".to_owned(),
                Calculation::NotBit | Calculation::NotWord => format!("!{}", pop()),
                Calculation::Swap => format!("SWAP({})", pop()),
                Calculation::Mask => format!("BMASK({})", pop()),
                Calculation::Operate(operator) => {
                    let right = pop();
                    format!("{} {} {right}", pop(), operator.symbol())
                }
                Calculation::Compare(relation) => {
                    let right = pop();
                    format!("{} {} {right}", pop(), relation.symbol())
                }
                Calculation::Call(index) => {
                    let routine = &self.scripting().routines[usize::from(index)];
                    let arguments = stack.split_off(stack.len() - routine.parameters.len());
                    let arguments =
                        arguments.into_iter().zip(&routine.parameters).map(|(piece, &parameter)| {
                            match (self.variable(parameter).kind, piece.as_reference) {
                                (VariableKind::Reference, Some(reference)) => reference,
                                _ => piece.text,
                            }
                        });
                    format!("{}({})", self.variable(routine.result).name, joined(arguments, ", "))
                }
            };
            stack.push(Piece { text, as_reference });
        }
        stack.pop().unwrap_or_default().text
    }
}

struct Declarations {
    in_headers: FxHashSet<u16>,
    /// The global variables that have been declared so far.
    globals: FxHashSet<u16>,
}
