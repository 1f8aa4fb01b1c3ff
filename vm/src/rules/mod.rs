//! What each kind of equation does when it is woken.

pub mod alarms;
mod arithmetic;
mod calendar;
mod codes;
mod counter;
pub mod logic;
pub mod modem;
pub mod shortcuts;
mod sun;
pub mod timer;

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Command, Contact, Equation, EventList, Rule, ValueLog, Watch};
use morsetto_model::{Bit, Place};

use crate::agenda::Agenda;
use crate::clock::{Clock, LocalTime};
use crate::ram::Ram;
use crate::records::Record;
use crate::waves::Cause;
use crate::{Event, Line};

/// What an equation remembers besides RAM.
#[derive(Clone)]
pub enum State {
    None,
    Logic(logic::LogicState),
    Timer(timer::TimerState),
    Codes(codes::SenderState),
    Schedule(bool),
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
            Rule::Schedule(_) => Self::Schedule(false),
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

#[derive(Clone, Copy)]
pub struct Output {
    pub place: Place,
    pub value: u16,
    /// A command goes to its module even if the value is the same as before.
    pub is_command: bool,
}

/// What a wave's equations produce. It is applied when all of them have run.
#[derive(Clone, Default)]
pub struct Effects {
    pub bits: Vec<(Bit, bool)>,
    pub cells: Vec<Output>,
    /// Words that mean nothing more than their value, by address.
    pub counts: Vec<(u16, u16)>,
    /// Channels of counter modules to clear.
    pub cleared: Vec<Place>,
    pub records: Vec<Record>,
    pub events: Vec<Event>,
    stack: Vec<bool>,
}

impl Effects {
    /// Whether there is more than `bits` and `counts`.
    #[inline]
    pub fn has_others(&self) -> bool {
        self.cells.len() + self.cleared.len() + self.records.len() + self.events.len() > 0
    }
}

/// One wave, as the equation that is running sees it.
pub struct Wave<'a> {
    pub ram: &'a Ram,
    pub map: &'static MemoryMap,
    pub now: u64,
    pub clock: &'a Clock,
    pub adds_hour: bool,
    pub line: Line,
    /// False during power-up, which never toggles, counts, pulses or triggers.
    pub has_edges: bool,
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
            (Rule::Schedule(schedule), State::Schedule(last)) => self.schedule(schedule, last),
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

    fn put(&mut self, place: Place, value: u16) {
        if self.ram.get(place) != value {
            self.effects.cells.push(Output { place, value, is_command: false });
        }
    }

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
        self.wake_at(Some(self.now + 1000 * u64::from(seconds)));
        self.cause.includes(Cause::DUE)
    }

    /// The new state of a watched point, if it has changed in a way that matters.
    fn watched_change(&self, watch: &Watch) -> Option<bool> {
        let is_on = self.ram.bit(watch.point);
        let matters = if is_on { watch.on } else { watch.off };
        (self.has_edges && matters && self.ram.has_changed(watch.point.into())).then_some(is_on)
    }

    fn events(&mut self, list: &EventList) {
        for watch in &list.watches {
            self.effects
                .records
                .extend(self.watched_change(watch).map(|is_on| Record::Point { point: watch.point, is_on }));
        }
    }

    fn values(&mut self, log: &ValueLog) {
        for logged in
            log.sources.iter().filter(|logged| self.has_edges && self.ram.has_changed(logged.source))
        {
            let value = self.ram.get(logged.source);
            if value != 0 || logged.includes_zero {
                self.effects.records.push(Record::Value {
                    source: logged.source,
                    value,
                    is_circular: log.is_circular,
                });
            }
        }
    }
}
