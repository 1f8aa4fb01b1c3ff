//! Runs the cone's equations in waves, as the vm does, but on all states at once.

use morsetto_model::program::{Command, Contact, Rule, Trigger, Value};
use morsetto_model::{Bit, Place};

use super::{Cell, Machine, Unit, index_in};
use crate::logic::{Truth, Word};
use crate::question::Side;
use crate::subject::Node;
use crate::{Patience, Stop};

/// The vm looks for a loop after 1,000 waves, and what it does then is not followed.
const MOST_WAVES: usize = 500;

/// Where a countdown was started in the course of an event, and with what length.
#[derive(Clone, Default)]
pub struct Start {
    pub is_started: Truth,
    pub length: Word,
}

/// Why the equations of a first wave run, besides a change of what they watch.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    Change,
    /// Countdowns end.
    Due,
    PowerUp,
}

/// Where a unit runs in this wave, and why.
pub struct Wake {
    pub by_input: Truth,
    pub by_time: Truth,
    pub is_forced: bool,
    pub at_all: Truth,
}

/// A write that waits for the end of its wave.
struct Write {
    cell: Cell,
    when: Truth,
    value: Truth,
    /// Points are written after whole values.
    is_point: bool,
    /// The unit's position.
    writer: usize,
}

/// One event in progress. Each value is in terms of the state before the event, and of the world's choices.
pub struct Run<'a> {
    pub machine: &'a Machine<'a>,
    /// For each cell.
    pub now: Vec<Truth>,
    /// As the equations last saw them. An edge is a difference between the two.
    pub before: Vec<Truth>,
    /// For each countdown.
    pub starts: Vec<Start>,
    /// Where the vm may do something else than is worked out here: it oscillates, or two writes clash.
    pub doubt: Truth,
    pub has_edges: bool,
    /// That of the unit that is running.
    pub side: Side,
    running: usize,
    writes: Vec<Write>,
    /// For each unit, where it is a script that waits to run.
    triggered: Vec<Truth>,
}

impl<'a> Run<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let now = machine.any_state();
        Self {
            machine,
            before: now.clone(),
            now,
            starts: vec![Start::default(); machine.countdowns.len()],
            doubt: Truth::Never,
            has_edges: true,
            side: 0,
            running: 0,
            writes: Vec::new(),
            triggered: vec![Truth::Never; machine.units.len()],
        }
    }

    pub fn get(&self, cell: Cell) -> Truth {
        self.now[cell.0].clone()
    }

    /// At once.
    pub fn set(&mut self, cell: Cell, when: &Truth, value: &Truth) {
        self.now[cell.0] = when.choose(value, &self.now[cell.0]);
    }

    pub fn read(&self, place: Place) -> Word {
        self.machine.read(&self.now, self.side, place)
    }

    pub fn value(&self, value: Value) -> Word {
        match value {
            Value::Constant(number) => Word::constant(number.into()),
            Value::Stored(place) => self.read(place),
        }
    }

    pub fn bit(&self, bit: Bit) -> Truth {
        self.read(bit.into()).bit(0)
    }

    pub fn has_changed(&self, place: Place) -> Truth {
        self.read(place).equals(&self.machine.read(&self.before, self.side, place)).not()
    }

    pub fn is_closed(&self, contact: Contact) -> Truth {
        self.bit(contact.bit).xor(&contact.inverted.into())
    }

    pub fn was_closed(&self, contact: Contact) -> Truth {
        self.machine.read(&self.before, self.side, contact.bit.into()).bit(0).xor(&contact.inverted.into())
    }

    pub fn has_closed(&self, contact: Contact) -> Truth {
        if self.has_edges { self.is_closed(contact).and_not(&self.was_closed(contact)) } else { Truth::Never }
    }

    pub fn is_active(&self, command: Command) -> Truth {
        if command.on_level { self.is_closed(command.contact) } else { self.has_closed(command.contact) }
    }

    /// Writes when the wave ends. Bits that are outside the cone are passed over.
    pub fn command(&mut self, place: Place, when: &Truth, value: &Word) {
        for bit in place.bits().filter(|_| !when.is_never()) {
            if let Some(cell) = self.machine.cell(self.side, bit) {
                let value = value.bit(index_in(place, bit));
                let is_point = place.as_bit().is_some();
                self.writes.push(Write { cell, when: when.clone(), value, is_point, writer: self.running });
            }
        }
    }

    /// As [`Self::command`], if the value is a new one. That matters only where another equation writes there too.
    pub fn put(&mut self, place: Place, when: &Truth, value: &Word) {
        let is_all_in_cone = place.bits().all(|bit| self.machine.slot(self.side, bit).is_some());
        if self.machine.units[self.running].is_sole_writer || !is_all_in_cone {
            return self.command(place, when, value);
        }
        let is_same = self.read(place).equals(&value.lowest(place.bits().count()));
        self.command(place, &when.and_not(&is_same), value);
    }

    pub fn drive(&mut self, output: Bit, when: &Truth, value: &Truth) {
        self.put(output.into(), when, &value.clone().into());
    }

    pub fn start(&mut self, countdown: usize, when: &Truth, length: &Word) {
        if when.is_never() {
            return;
        }
        self.set(self.machine.countdowns[countdown].is_running, when, &Truth::Always);
        let start = &mut self.starts[countdown];
        start.length =
            if start.is_started.is_never() { length.clone() } else { start.length.unless(when, length) };
        start.is_started = start.is_started.or(when);
    }

    pub fn stop(&mut self, countdown: usize, when: &Truth) {
        self.set(self.machine.countdowns[countdown].is_running, when, &Truth::Never);
    }

    pub fn ends(&self, countdown: usize) -> Truth {
        self.machine.countdowns[countdown].ends.into()
    }

    /// For each cell of RAM, where it has changed.
    fn changes(&self) -> Vec<Truth> {
        let mut changes = vec![Truth::Never; self.now.len()];
        for Cell(index) in self.machine.ram.iter().map(|each| each.cell) {
            if self.now[index] != self.before[index] {
                changes[index] = self.now[index].xor(&self.before[index]);
            }
        }
        changes
    }

    /// Runs the woken units, and writes their results.
    pub fn wave(&mut self, occasion: Occasion) {
        let changes = self.changes();
        for (index, unit) in self.machine.units.iter().enumerate() {
            self.running = index;
            self.side = unit.side;
            let by_input = Truth::any(unit.watched.iter().map(|cell| changes[cell.0].clone()));
            let by_time = if occasion == Occasion::Due { self.is_due(unit) } else { Truth::Never };
            let is_forced = occasion == Occasion::PowerUp;
            let at_all = by_input.or(&by_time).or(&is_forced.into());
            if !at_all.is_never() {
                self.run_unit(unit, &Wake { by_input, by_time, is_forced, at_all });
            }
        }
        self.before.clone_from(&self.now);
        self.commit();
    }

    fn is_due(&self, unit: &Unit) -> Truth {
        let by_calendar = self.machine.calendar.as_ref().map(|calendar| calendar.wakes(self, unit));
        Truth::any(unit.countdown.map(|countdown| self.ends(countdown)).into_iter().chain(by_calendar))
    }

    fn run_unit(&mut self, unit: &Unit, wake: &Wake) {
        let image = &self.machine.question.subjects[unit.side].image;
        let rule = match unit.node {
            Node::Equation(index) => &image.equations[index].rule,
            Node::Script(index) => return self.trigger(unit, image.scripting.scripts[index].trigger, wake),
        };
        match rule {
            Rule::Logic(logic) => self.logic(logic, unit, wake),
            Rule::Toggle(toggle) => self.toggle(toggle, wake),
            Rule::Counter(counter) => self.counter(counter, wake),
            Rule::Timer(timer) => self.timer(timer, unit, wake),
            Rule::Arithmetic(arithmetic) => self.arithmetic(arithmetic, unit, wake),
            Rule::Codes(sender) => self.codes(sender, unit, wake),
            Rule::Dali(dali) => self.dali(dali),
            Rule::Schedule(schedule) => self.schedule(schedule, unit, wake),
            Rule::Sun(_) => self.sun(unit, wake),
            Rule::Alarms(panel) => self.alarms(panel, unit, wake),
            Rule::Events(_) | Rule::Values(_) | Rule::Modem(_) => {}
        }
    }

    fn trigger(&mut self, unit: &Unit, trigger: Option<Trigger>, wake: &Wake) {
        let is_triggered = match (trigger, unit.countdown) {
            (Some(Trigger::Edge(contact)), _) => self.has_closed(contact),
            (Some(Trigger::EverySeconds(seconds)), Some(countdown)) => {
                self.start(countdown, &wake.at_all, &Word::constant(seconds.into()));
                wake.by_time.clone()
            }
            _ => Truth::Never,
        };
        self.triggered[self.running] = self.triggered[self.running].or(&is_triggered);
    }

    fn commit(&mut self) {
        let mut writes = std::mem::take(&mut self.writes);
        writes.sort_by_key(|write| (write.cell.0, write.is_point));
        for same_kind in writes.chunk_by(|one, next| (one.cell, one.is_point) == (next.cell, next.is_point)) {
            for (index, write) in same_kind.iter().enumerate() {
                // Which of two equations comes last depends on the vm's queue.
                for other in same_kind[..index].iter().filter(|other| other.writer != write.writer) {
                    self.doubt =
                        self.doubt.or(&write.when.and(&other.when).and(&write.value.xor(&other.value)));
                }
                self.set(write.cell, &write.when, &write.value);
            }
        }
    }

    /// Runs waves and scripts until nothing changes any more.
    pub fn settle(&mut self, patience: &Patience) -> Result<(), Stop> {
        let most_waves = MOST_WAVES.min(4 * self.machine.units.len() + 16);
        for _ in 0..most_waves {
            patience.check()?;
            let changes = self.changes();
            let has_scripts = self.triggered.iter().any(|each| !each.is_never());
            if !has_scripts && changes.iter().all(Truth::is_never) {
                return Ok(());
            }
            let is_quiet = if has_scripts { Truth::any(changes).not() } else { Truth::Never };
            self.wave(Occasion::Change);
            self.run_first_scripts(&is_quiet);
        }
        let is_restless = Truth::any(self.changes().into_iter().chain(self.triggered.iter().cloned()));
        self.doubt = self.doubt.or(&is_restless);
        Ok(())
    }

    /// Runs each side's waiting script with the lowest number.
    fn run_first_scripts(&mut self, is_quiet: &Truth) {
        let mut has_turn = [is_quiet.clone(), is_quiet.clone()];
        for (index, unit) in self.machine.units.iter().enumerate() {
            let Node::Script(script) = unit.node else { continue };
            let runs = has_turn[unit.side].and(&self.triggered[index]);
            if !runs.is_never() {
                has_turn[unit.side] = has_turn[unit.side].and_not(&runs);
                self.triggered[index] = self.triggered[index].and_not(&runs);
                self.side = unit.side;
                self.run_script(script, &runs);
            }
        }
    }
}
