//! What each kind of equation does when it is woken.

pub mod alarms;
mod arithmetic;
mod calendar;
mod codes;
mod counter;
pub mod logic;
mod logs;
pub mod modem;
pub mod shortcuts;
mod sun;
pub mod timer;
mod truth_table;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Command, Contact, Equation, Rule};
use morsetto_model::{Bit, Place};

use crate::Line;
use crate::agenda::Agenda;
use crate::clock::{Clock, LocalTime, SECOND_MS};
use crate::effects::{Effects, Output};
use crate::queue::Cause;
use crate::ram::Ram;

/// What an equation remembers besides RAM.
#[derive(Clone)]
pub enum State {
    None,
    Logic(logic::LogicState),
    Timer(timer::TimerState),
    Codes(codes::SenderState),
    Schedule { last_result: bool },
    Sun(Box<sun::SunState>),
    Alarms(Box<alarms::PanelState>),
    Modem(modem::ModemState),
}

impl State {
    pub fn of(rule: &Rule) -> Self {
        match rule {
            Rule::Logic(logic) => Self::Logic(logic::LogicState::new(&logic.formula)),
            Rule::Timer(_) => Self::Timer(Default::default()),
            Rule::Codes(sender) => Self::Codes(codes::SenderState::new(sender)),
            Rule::Schedule(_) => Self::Schedule { last_result: false },
            Rule::Sun(_) => Self::Sun(Default::default()),
            Rule::Alarms(panel) => Self::Alarms(Box::new(alarms::PanelState::new(panel))),
            Rule::Modem(_) => Self::Modem(Default::default()),
            Rule::Toggle(_)
            | Rule::Counter(_)
            | Rule::Arithmetic(_)
            | Rule::Dali(_)
            | Rule::Events(_)
            | Rule::Values(_) => Self::None,
        }
    }
}

/// One wave, as the equation that is running sees it.
pub struct Wave<'a> {
    pub ram: &'a Ram,
    pub map: &'static MemoryMap,
    pub now: u64,
    pub clock: &'a Clock,
    /// Whether a classic program has switched summer time on.
    pub adds_hour: bool,
    pub line: Line,
    /// False during power-up, which never toggles, counts, pulses or triggers.
    pub has_edges: bool,
    /// The node that is running, and why it was woken.
    pub node: usize,
    pub cause: Cause,
    pub agenda: &'a mut Agenda,
    pub effects: &'a mut Effects,
}

impl Wave<'_> {
    #[inline(never)]
    pub fn run(&mut self, equation: &Equation, state: &mut State) {
        match (&equation.rule, state) {
            (Rule::Logic(logic), State::Logic(state)) => self.logic(logic, state),
            (Rule::Toggle(toggle), _) => self.toggle(toggle),
            (Rule::Counter(counter), _) => self.counter(counter),
            (Rule::Timer(timer), State::Timer(state)) => self.timer(timer, state),
            (Rule::Arithmetic(arithmetic), _) => self.arithmetic(arithmetic, equation.origin.line),
            (Rule::Codes(sender), State::Codes(state)) => self.codes(sender, state),
            (Rule::Dali(dali), _) => self.dali(dali),
            (Rule::Schedule(schedule), State::Schedule { last_result }) => {
                self.schedule(schedule, last_result)
            }
            (Rule::Sun(sun), State::Sun(state)) => self.sun(sun, state),
            (Rule::Events(list), _) => self.events(list),
            (Rule::Values(log), _) => self.values(log),
            (Rule::Alarms(panel), State::Alarms(state)) => self.alarms(panel, state),
            (Rule::Modem(modem), State::Modem(state)) => self.modem(modem, state),
            // Named one by one, so that a new kind of rule does not compile until it has an arm above.
            (
                Rule::Logic(_)
                | Rule::Timer(_)
                | Rule::Codes(_)
                | Rule::Schedule(_)
                | Rule::Sun(_)
                | Rule::Alarms(_)
                | Rule::Modem(_),
                _,
            ) => unreachable!("State::of gives each rule its own kind of state"),
        }
    }

    #[inline]
    fn is_active(&self, command: Command) -> bool {
        self.ram.is_active(command, self.has_edges)
    }

    #[inline]
    pub fn has_closed(&self, contact: Contact) -> bool {
        self.is_active(Command { contact, on_level: false, has_priority: false })
    }

    fn local_time(&self) -> LocalTime {
        self.clock.local(self.now, self.adds_hour)
    }

    #[inline]
    fn drive(&mut self, output: Bit, is_on: bool) {
        if self.ram.bit(output) != is_on {
            self.effects.bits.push((output, is_on));
        }
    }

    /// Writes a value if it is a new one.
    fn put(&mut self, place: Place, value: u16) {
        if self.ram.get(place) != value {
            self.effects.cells.push(Output { place, value, is_command: false });
        }
    }

    /// Writes a value even if it is the same, so that it goes to its module.
    fn command(&mut self, place: Place, value: u16) {
        self.effects.cells.push(Output { place, value, is_command: true });
    }

    #[inline]
    fn wake_at(&mut self, due: Option<u64>) {
        self.agenda.set(self.node, due);
    }

    fn wake_after_minutes(&mut self, minutes: u32) {
        self.wake_at(Some(self.clock.after_minutes(self.now, minutes)));
    }

    /// For a periodic script, whose first run comes one period after power-up.
    pub fn period_has_passed(&mut self, seconds: u16) -> bool {
        self.wake_at(Some(self.now + SECOND_MS * u64::from(seconds)));
        self.cause.includes(Cause::DUE)
    }
}

/// All positions in a list of `count`, beginning after `last` and going round.
fn in_turn_after(last: Option<usize>, count: usize) -> impl Iterator<Item = usize> {
    let first = last.map_or(0, |last| last + 1);
    (first..count).chain(0..first)
}
