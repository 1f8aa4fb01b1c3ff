//! The script interpreter. A script writes straight to RAM; the equations see the net change when it ends.

use morsetto_model::Place;
use morsetto_model::memory::modern::{SCRIPT_ERROR_POINT, SCRIPT_TIMEOUT_POINT, SCRIPT_WORDS};
use morsetto_model::program::{Action, Calculation, Scripting, Statement, Storage};

use crate::{Event, Vm};

/// Stands for the controller's limit of 500 ms.
const STATEMENT_LIMIT: u32 = 100_000;
const CALL_LIMIT: u32 = 16;
const REHEARSAL_WORK: u64 = 1_000;

#[derive(Clone)]
pub struct Runtime {
    /// A bit for each script that waits to run, by index.
    pub triggered: u128,
    random: u32,
    stack: Vec<u16>,
}

impl Default for Runtime {
    fn default() -> Self {
        Self { triggered: 0, random: 0x2545_F491, stack: Vec::new() }
    }
}

impl Runtime {
    /// The Lehmer generator, from the same seed at every power-up.
    fn next_random(&mut self) -> u16 {
        self.random = (u64::from(self.random) * 48_271 % 0x7FFF_FFFF) as u32;
        (self.random >> 8) as u16
    }
}

/// Why a script ends before its last statement.
enum Stop {
    Exit,
    Fault(Event),
}

struct Run<'a> {
    vm: &'a mut Vm,
    scripting: &'a Scripting,
    statements: u32,
    limit: u32,
    /// The line of each statement, in a rehearsal.
    trail: Option<Vec<u32>>,
    depth: u32,
    line: u32,
    carry: bool,
    zero: bool,
}

impl Vm {
    /// Runs the waiting script with the lowest number, if there is one.
    pub(crate) fn run_next_script(&mut self) -> bool {
        let waiting = self.scripts.triggered;
        let mut order = self.index.script_order.iter().take_while(|_| waiting != 0);
        let Some(&script) = order.find(|&&script| waiting >> script & 1 == 1) else {
            return false;
        };
        if !self.probe.breakpoints.is_empty() {
            // A rehearsal copies all of RAM.
            self.work += REHEARSAL_WORK;
            self.probe.stop = self.next_breakpoint(script, 0).map(|done| (script, done));
        }
        if self.probe.stop.is_none() {
            self.run_script(script);
        }
        true
    }

    fn interpret(
        &mut self,
        script: usize,
        limit: u32,
        trail: Option<Vec<u32>>,
    ) -> (Result<(), Stop>, Option<Vec<u32>>) {
        self.scripts.stack.clear();
        let image = self.image.clone();
        let mut run = Run {
            vm: self,
            scripting: &image.scripting,
            statements: 0,
            limit,
            trail,
            depth: 0,
            line: 0,
            carry: false,
            zero: false,
        };
        (run.body(&image.scripting.scripts[script].body), run.trail)
    }

    /// Runs some statements of a script on a copy. Gives the copy, and their lines with that of the next.
    pub(crate) fn rehearse(&self, script: usize, statements: u32) -> (Self, Vec<u32>) {
        let mut copy = self.clone();
        let (_, lines) = copy.interpret(script, statements.min(STATEMENT_LIMIT), Some(Vec::new()));
        (copy, lines.unwrap_or_default())
    }

    pub(crate) fn run_script(&mut self, script: usize) {
        self.scripts.triggered &= !(1 << script);
        if let (Err(Stop::Fault(fault)), _) = self.interpret(script, STATEMENT_LIMIT, None) {
            self.set_virtual(
                if let Event::ScriptTooLong { .. } = fault {
                    SCRIPT_TIMEOUT_POINT
                } else {
                    SCRIPT_ERROR_POINT
                },
                true,
            );
            self.note(fault);
        }
    }
}

impl Run<'_> {
    fn body(&mut self, body: &[Statement]) -> Result<(), Stop> {
        let mut next = 0;
        while let Some(Statement { action, origin }) = body.get(next) {
            next += 1;
            self.line = origin.line;
            self.vm.work += 1;
            if !matches!(action, Action::Label(_) | Action::Else { .. } | Action::EndIf) {
                self.statements += 1;
                self.trail.iter_mut().for_each(|trail| trail.push(origin.line));
                if self.statements > self.limit {
                    return Err(Stop::Fault(Event::ScriptTooLong { line: self.line }));
                }
            }
            match action {
                Action::Assign(storage, steps) => {
                    let value = self.calculate(steps)?;
                    let place = self.place(*storage)?;
                    // The next poll would undo a write to an input.
                    if !self.vm.is_input(place) {
                        if self.vm.probe.changes.is_some() && self.vm.ram.get(place) != value {
                            self.vm.probe.script_lines.extend(place.bytes().map(|byte| (byte, origin.line)));
                        }
                        self.vm.store(place, value);
                    }
                }
                Action::If { condition, otherwise } => {
                    if self.calculate(condition)? == 0 {
                        next = *otherwise as usize + 1;
                    }
                }
                Action::Else { end: target } | Action::Goto(target) => next = *target as usize + 1,
                Action::Call(steps) => _ = self.calculate(steps)?,
                Action::EndIf | Action::Label(_) => {}
                Action::Return => break,
                Action::Exit => return Err(Stop::Exit),
            }
        }
        Ok(())
    }

    fn place(&self, storage: Storage) -> Result<Place, Stop> {
        let (pointer, bit) = match storage {
            Storage::Direct(place) => return Ok(place),
            Storage::Pointed { pointer, bit } => (pointer, bit),
        };
        let word = self.vm.read(pointer);
        let place = Place::word_number(word);
        if u32::from(word) >= SCRIPT_WORDS && self.scripting.variable_at(place).is_none() {
            return Err(Stop::Fault(Event::PointerOutsideRam { line: self.line, word }));
        }
        Ok(bit.map_or(place, |bit| place.bit(bit.into()).into()))
    }

    fn pop(&mut self) -> u16 {
        self.vm.scripts.stack.pop().unwrap_or_default()
    }

    /// Sets the flags from an operation's exact result, and gives its low 16 bits.
    fn operation(&mut self, exact: Option<i64>) -> u16 {
        if exact.is_none() {
            self.vm.note(Event::DivisionByZero { line: self.line });
        }
        let result = exact.map_or(u16::MAX, |exact| exact as u16);
        (self.carry, self.zero) = (exact != Some(result.into()), result == 0);
        result
    }

    fn calculate(&mut self, steps: &[Calculation]) -> Result<u16, Stop> {
        for &step in steps {
            let value = match step {
                Calculation::Constant(number) => number,
                Calculation::WordOf(place) => (place.first_byte() / 2) as u16,
                Calculation::Load(storage) => self.vm.read(self.place(storage)?),
                Calculation::Carry => self.carry.into(),
                Calculation::Zero => self.zero.into(),
                Calculation::Random => self.vm.scripts.next_random(),
                Calculation::NotBit => (self.pop() == 0).into(),
                Calculation::NotWord => {
                    let complement = !self.pop();
                    self.operation(Some(complement.into()))
                }
                Calculation::Swap => self.pop().swap_bytes(),
                Calculation::Mask => 1 << (self.pop().wrapping_sub(1) % 16),
                Calculation::Operate(operator) => {
                    let (right, left) = (self.pop(), self.pop());
                    self.operation(operator.apply(left.into(), right))
                }
                Calculation::Compare(relation) => {
                    let (right, left) = (self.pop(), self.pop());
                    relation.holds(left, right).into()
                }
                Calculation::Call(routine) => self.call(routine)?,
            };
            self.vm.scripts.stack.push(value);
        }
        Ok(self.pop())
    }

    fn call(&mut self, routine: u16) -> Result<u16, Stop> {
        if self.depth == CALL_LIMIT {
            return Err(Stop::Fault(Event::CallsTooDeep { line: self.line }));
        }
        let (scripting, line) = (self.scripting, self.line);
        let routine = &scripting.routines[usize::from(routine)];
        for &parameter in routine.parameters.iter().rev() {
            let argument = self.pop();
            self.vm.ram.set(scripting.variable_place(parameter), argument);
        }
        self.depth += 1;
        self.body(&routine.body)?;
        (self.depth, self.line) = (self.depth - 1, line);
        Ok(self.vm.ram.get(scripting.variable_place(routine.result)))
    }
}
