//! Runs a program image on simulated time.
//!
//! The state is the controller's RAM, at the manuals' addresses. Nothing runs unless something that it
//! reads has changed or its time has come. The same inputs at the same times always give the same run.
//!
//! ```
//! use morsetto_model::Target;
//! use morsetto_vm::{DateTime, Vm};
//!
//! let program = morsetto_compiler::compile("O1.1 = TIMER(I1.1, 20, 0)", Some(Target::Mcp4));
//! let key = program.operand("I1.1").unwrap().place;
//! let lamp = program.operand("O1.1").unwrap().place;
//!
//! let mut vm = Vm::new(program.image.unwrap(), DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
//! vm.power_up();
//! vm.write([(key, 1)]);
//! vm.run_until(1_999);
//! assert_eq!(vm.read(lamp), 0);
//! vm.run_until(2_000);
//! assert_eq!(vm.read(lamp), 1);
//! ```

#![warn(missing_docs)]

mod agenda;
mod bytes;
mod claims;
mod clock;
mod devices;
mod effects;
mod faults;
mod field;
mod going_on;
mod index;
mod journal;
mod lights;
mod loops;
mod memory;
mod module_tables;
mod network;
mod power;
mod probe;
mod queue;
mod ram;
mod readers;
mod records;
mod reload;
mod rules;
mod scheduler;
mod scripts;
pub mod session;
mod stepping;
mod system;
mod waves;

use std::sync::Arc;

pub use claims::Claim;
pub use devices::{Device, DeviceKind, DeviceState, Motor, Rate, Shutter, Vessel};
pub use faults::Health;
pub use jiff::civil::DateTime;
pub use journal::{Entry, Event, Journal};
pub use lights::Light;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Formula, Rule};
use morsetto_model::{Image, Place};
pub use network::Network;
pub use probe::{Change, Source};
pub use rules::modem::Line;
pub use rules::timer::TimerStatus;
pub use scripts::ScriptLoad;

use crate::agenda::Agenda;
use crate::clock::Clock;
use crate::effects::Effects;
use crate::faults::Faults;
use crate::field::Field;
use crate::index::Index;
use crate::queue::Queue;
use crate::ram::Ram;
use crate::rules::State;

/// The most values that are kept for one [`Vm::take_sent`].
pub const MAX_SENT: usize = 1_000_000;

/// A value that went to a real output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sent {
    /// What was written: a point, or a whole channel.
    pub place: Place,
    /// The channel that holds it, and that channel's new value.
    pub cell: Place,
    /// The value of `cell` after the write.
    pub cell_value: u16,
}

/// A simulated controller with its modules. A clone is a snapshot.
#[derive(Clone)]
pub struct Vm {
    image: Image,
    map: &'static MemoryMap,
    index: Arc<Index>,
    ram: Ram,
    /// Milliseconds since the simulation began.
    now: u64,
    /// None until the first power-up.
    powered_at: Option<u64>,
    clock: Clock,
    /// One for each equation.
    states: Vec<State>,
    agenda: Agenda,
    queue: Queue,
    effects: Effects,
    field: Field,
    faults: Faults,
    devices: Vec<devices::Running>,
    lights: lights::Lights,
    claims: Vec<claims::WatchedClaim>,
    scripts: scripts::Runtime,
    ticking: system::Ticking,
    journal: Journal,
    /// What went to the real outputs, and when. None unless it is being recorded.
    sent: Option<Vec<(u64, Sent)>>,
    probe: probe::Probe,
    work: u64,
    /// How long a script's statement takes. With 0, scripts take no time.
    statement_micros: u32,
    script_load: ScriptLoad,
}

impl Vm {
    /// A controller without power. Its inputs can be set before [`Self::power_up`].
    pub fn new(image: Image, clock: DateTime) -> Self {
        let map = image.target.memory();
        let index = Index::new(&image);
        Self {
            map,
            ram: Ram::new(),
            now: 0,
            powered_at: None,
            clock: Clock::new(clock, map.system.summer_time.is_none()),
            states: image.equations.iter().map(|equation| State::of(&equation.rule)).collect(),
            agenda: Agenda::new(index.nodes + system::JOBS),
            queue: Queue::new(index.nodes),
            effects: Effects::default(),
            field: Field::new(),
            faults: Faults::default(),
            devices: Vec::new(),
            lights: lights::Lights::default(),
            claims: Vec::new(),
            scripts: scripts::Runtime::default(),
            ticking: index.ticking,
            journal: Journal::default(),
            sent: None,
            probe: probe::Probe::default(),
            work: 0,
            statement_micros: 0,
            script_load: ScriptLoad::default(),
            index: Arc::new(index),
            image,
        }
    }

    /// The program that runs.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// Whether [`Self::power_up`] has been called.
    pub fn is_powered(&self) -> bool {
        self.powered_at.is_some()
    }

    /// The value of [`Self::now`] at the last power-up.
    pub fn powered_at(&self) -> Option<u64> {
        self.powered_at
    }

    /// Milliseconds since the simulation began.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// How many equations and script statements have run. Callers limit a long run by it.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The latest events of the run.
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// Changes places together, as the field or a supervisor would, and lets the program come to rest.
    pub fn write(&mut self, changes: impl IntoIterator<Item = (Place, u16)>) {
        self.write_as(Source::Outside, changes);
    }

    fn write_as(&mut self, source: Source, changes: impl IntoIterator<Item = (Place, u16)>) {
        self.probe.source = source;
        for (place, value) in changes {
            self.store_from_outside(place, value);
        }
        self.settle();
    }

    /// Runs the next instant at which something is due, if that is no later than `until`.
    /// Otherwise moves on to `until` and gives false.
    #[inline]
    pub fn step(&mut self, until: u64) -> bool {
        if self.probe.is_stopped() {
            return false;
        }
        match self.agenda.due_by(until) {
            Some(due) => {
                self.now = due.max(self.now);
                self.run_due();
                true
            }
            None => {
                self.now = until.max(self.now);
                false
            }
        }
    }

    /// Stops early once it has done `most_work`, so that a heavy program cannot hold its caller.
    pub fn run_towards(&mut self, until: u64, most_work: u64) {
        let limit = self.work + most_work;
        while self.work < limit && self.step(until) {}
    }

    /// Runs everything that is due up to a value of [`Self::now`].
    pub fn run_until(&mut self, until: u64) {
        while self.step(until) {}
    }

    /// When something next happens by itself.
    pub fn next_due(&mut self) -> Option<u64> {
        self.agenda.next_due()
    }

    /// Evaluates a condition on the present state. Comparisons have no memory here, so no hysteresis.
    pub fn holds(&self, condition: &Formula) -> bool {
        rules::logic::holds(condition, |place| self.read(place), self.local_time())
    }

    /// As [`Self::holds`], with each input as it truly is, also where its module does not answer.
    pub fn holds_in_field(&self, condition: &Formula) -> bool {
        let read = |place| if self.map.is_input(place) { self.input(place) } else { self.read(place) };
        rules::logic::holds(condition, read, self.local_time())
    }

    /// Makes [`Self::step`] stop whenever time alone can change the condition.
    pub fn observe(&mut self, condition: &Formula) {
        condition.visit_accesses(self.map, |access| self.ticking.include(access.place, self.map));
        self.ticking.clock |= condition.follows_calendar();
        self.restart_ticks();
    }

    /// Starts afresh, or stops, keeping what goes to the real outputs for [`Self::take_sent`].
    #[inline]
    pub fn record_sent(&mut self, is_wanted: bool) {
        self.sent = is_wanted.then(Vec::new);
    }

    /// What has gone to the real outputs since the last call, in order.
    pub fn take_sent(&mut self) -> Vec<Sent> {
        self.take_sent_with_times().into_iter().map(|(_, sent)| sent).collect()
    }

    /// As [`Self::take_sent`], with the value of [`Self::now`] at which each went.
    pub fn take_sent_with_times(&mut self) -> Vec<(u64, Sent)> {
        self.sent.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The timers that are running or halted.
    pub fn timers(&self) -> impl Iterator<Item = TimerStatus> {
        self.image.equations.iter().zip(&self.states).filter_map(|(equation, state)| {
            match (&equation.rule, state) {
                (Rule::Timer(timer), State::Timer(state)) => state.status(timer, self.now),
                _ => None,
            }
        })
    }

    /// The message on the serial display, 0 for none, if the program has a `SERIAL` block.
    pub fn displayed_message(&self) -> Option<u16> {
        self.states.iter().find_map(|state| match state {
            State::Alarms(panel) => Some(panel.displayed),
            _ => None,
        })
    }

    /// Sets what happens when the modem calls.
    pub fn set_line(&mut self, line: Line) {
        self.field.line = line;
    }

    /// Ends the modem's calls, as a station does by asking for the controller's ID.
    pub fn acknowledge_call(&mut self) {
        let modem = self.states.iter_mut().find_map(|state| match state {
            State::Modem(modem) => Some(modem),
            _ => None,
        });
        if let Some(modem) = modem
            && modem.hang_up()
        {
            self.note(Event::CallAcknowledged);
        }
    }

    fn note(&mut self, event: Event) {
        self.journal.add(self.now, self.local_time(), event);
    }
}
