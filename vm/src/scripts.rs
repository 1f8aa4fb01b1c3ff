//! The script interpreter. A script writes straight to RAM; the equations see the net change when it ends.

use morsetto_model::Place;
use morsetto_model::memory::modern::{SCRIPT_ERROR_POINT, SCRIPT_TIMEOUT_POINT, SCRIPT_WORDS};
use morsetto_model::program::{Action, Calculation, Scripting, Statement, Storage};

use crate::stepping::StoppedScript;
use crate::system::Job;
use crate::{Event, Vm};

/// Stands for the controller's limit of 500 ms.
const STATEMENT_LIMIT: u32 = 100_000;
const TIME_LIMIT_MICROS: u32 = 500_000;
const CALL_LIMIT: u32 = 16;
/// What a rehearsal counts for in [`Vm::work`], since it copies all of RAM.
const REHEARSAL_WORK: u64 = 1_000;

/// `RANDOM` is the Lehmer generator, from the same seed at every power-up.
const RANDOM_SEED: u32 = 0x2545_F491;
const RANDOM_FACTOR: u64 = 48_271;
const RANDOM_MODULUS: u64 = 0x7FFF_FFFF;

#[derive(Clone)]
pub struct Runtime {
    /// A bit for each script that waits to run, by index.
    triggered: u128,
    random: u32,
    stack: Vec<u16>,
    /// When the last script ends, if scripts take time.
    pub busy_until: u64,
}

/// How much the scripts have done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ScriptLoad {
    /// The statements of all runs together.
    pub statements: u64,
    /// The statements of the longest run.
    pub longest_run: u32,
}

impl Default for Runtime {
    fn default() -> Self {
        Self { triggered: 0, random: RANDOM_SEED, stack: Vec::new(), busy_until: 0 }
    }
}

impl Runtime {
    pub fn trigger(&mut self, script: usize) {
        self.triggered |= 1 << script;
    }

    pub fn has_triggers(&self) -> bool {
        self.triggered != 0
    }

    pub fn forget_triggers(&mut self) {
        self.triggered = 0;
    }

    fn is_triggered(&self, script: usize) -> bool {
        self.triggered & (1 << script) != 0
    }

    fn next_random(&mut self) -> u16 {
        self.random = (u64::from(self.random) * RANDOM_FACTOR % RANDOM_MODULUS) as u32;
        (self.random >> 8) as u16
    }
}

/// Why a script ends before its last statement.
enum Stop {
    Exit,
    Fault(Event),
}

/// Some statements of a script, run on a copy of the controller.
pub struct Rehearsal {
    pub vm: Vm,
    /// The line of each statement that ran, then that of the next one if there is one.
    pub lines: Vec<u32>,
}

/// One run of a script.
struct Run<'a> {
    vm: &'a mut Vm,
    scripting: &'a Scripting,
    /// How many statements have begun, and how many may.
    statements: u32,
    limit: u32,
    /// The line of each statement, in a rehearsal.
    trail: Option<&'a mut Vec<u32>>,
    /// How many calls are open.
    depth: u32,
    line: u32,
    carry: bool,
    zero: bool,
}

impl Vm {
    /// Makes each statement of a script take this many microseconds, to see how a program fares on a slow controller.
    ///
    /// The script's writes show at once, but no equation and no other script runs until its time is over. It is
    /// stopped after 500 ms. With 0, as at first, scripts take no time and are stopped after 100,000 statements.
    pub fn set_statement_time(&mut self, microseconds: u32) {
        self.statement_micros = microseconds;
    }

    /// What the scripts have done since the last call.
    pub fn take_script_load(&mut self) -> ScriptLoad {
        std::mem::take(&mut self.script_load)
    }

    fn note_run(&mut self, statements: u32) {
        self.script_load.statements += u64::from(statements);
        self.script_load.longest_run = self.script_load.longest_run.max(statements);
        if self.statement_micros > 0 {
            let milliseconds = (u64::from(statements) * u64::from(self.statement_micros)).div_ceil(1000);
            self.scripts.busy_until = self.now + milliseconds;
            self.schedule(Job::EndScript, Some(self.scripts.busy_until));
        }
    }

    /// Runs the waiting script with the lowest number, if there is one.
    #[inline]
    pub(crate) fn run_next_script(&mut self) -> bool {
        let Some(script) = self.next_script() else { return false };
        if !self.probe.breakpoints.is_empty() {
            self.work += REHEARSAL_WORK;
            if let Some(done) = self.next_breakpoint(script, 0) {
                self.probe.stopped_script = Some(StoppedScript { script, done });
                return true;
            }
        }
        self.run_script(script);
        true
    }

    #[inline]
    fn next_script(&self) -> Option<usize> {
        if !self.scripts.has_triggers() {
            return None;
        }
        let scripts = &self.image.scripting.scripts;
        let waiting = (0..scripts.len()).filter(|&script| self.scripts.is_triggered(script));
        waiting.min_by_key(|&script| scripts[script].number)
    }

    fn interpret(&mut self, script: usize, limit: u32, trail: Option<&mut Vec<u32>>) -> Result<(), Stop> {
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
        let outcome = run.body(&image.scripting.scripts[script].body);
        let statements = run.statements;
        self.note_run(statements);
        outcome
    }

    pub(crate) fn rehearse(&self, script: usize, statements: u32) -> Rehearsal {
        let mut vm = self.clone();
        let mut lines = Vec::new();
        // Reaching the limit is how a rehearsal stops, and any real fault shows when the script really runs.
        _ = vm.interpret(script, statements.min(STATEMENT_LIMIT), Some(&mut lines));
        Rehearsal { vm, lines }
    }

    pub(crate) fn run_script(&mut self, script: usize) {
        self.scripts.triggered &= !(1 << script);
        let limit = TIME_LIMIT_MICROS.checked_div(self.statement_micros).unwrap_or(STATEMENT_LIMIT);
        if let Err(Stop::Fault(fault)) = self.interpret(script, limit, None) {
            let is_timeout = matches!(fault, Event::ScriptTooLong { .. });
            self.set_virtual(if is_timeout { SCRIPT_TIMEOUT_POINT } else { SCRIPT_ERROR_POINT }, true);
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
                self.count_statement()?;
            }
            match action {
                Action::Assign(storage, steps) => {
                    let value = self.calculate(steps)?;
                    let place = self.place(*storage)?;
                    self.assign(place, value, origin.line);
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

    fn count_statement(&mut self) -> Result<(), Stop> {
        self.statements += 1;
        if let Some(trail) = &mut self.trail {
            trail.push(self.line);
        }
        if self.statements > self.limit {
            return Err(Stop::Fault(Event::ScriptTooLong { line: self.line }));
        }
        Ok(())
    }

    fn assign(&mut self, place: Place, value: u16, line: u32) {
        // The next poll would undo a write to an input.
        if self.vm.is_input(place) {
            return;
        }
        if self.vm.probe.is_recording() && self.vm.ram.get(place) != value {
            for byte in place.bytes() {
                self.vm.probe.script_lines.insert(byte, line);
            }
        }
        self.vm.store(place, value);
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
        self.carry = exact != Some(result.into());
        self.zero = result == 0;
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
                    let right = self.pop();
                    let left = self.pop();
                    self.operation(operator.apply(left.into(), right))
                }
                Calculation::Compare(relation) => {
                    let right = self.pop();
                    let left = self.pop();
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
        let scripting = self.scripting;
        let calling_line = self.line;
        let routine = &scripting.routines[usize::from(routine)];
        for &parameter in routine.parameters.iter().rev() {
            let argument = self.pop();
            self.vm.ram.set(scripting.variable_place(parameter), argument);
        }
        self.depth += 1;
        self.body(&routine.body)?;
        self.depth -= 1;
        self.line = calling_line;
        Ok(self.vm.ram.get(scripting.variable_place(routine.result)))
    }
}
