//! Why a place holds what it does.

use std::collections::VecDeque;

use morsetto_model::Place;
use morsetto_model::program::{Contact, Equation, Role, Rule, TimerKind, Trigger};

use super::Session;
use crate::{Change, Source, Vm};

const LONGEST_CHAIN: usize = 40;

/// Why a place changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The field, the user or a supervisor.
    Outside,
    /// Another controller's `NETWORK` words.
    Network,
    /// The value was forced.
    Forced,
    /// A forced value was let go.
    Released,
    /// It has had this value since power-up.
    PowerUp,
    /// The firmware drives the place.
    Firmware,
    /// Its equation answered the next link.
    Equation,
    /// The time that the next link began has run out.
    Timer,
    /// A time of day, a date, the scheduler or the sun.
    Clock,
    /// A statement of a script.
    Script,
    /// As far back as the trace goes.
    Unchanged,
}

/// One step in a chain of causes. The next link is the cause of this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The value of [`Vm::now`] at the change.
    pub at: u64,
    /// What changed.
    pub place: Place,
    /// The value that it took.
    pub value: u16,
    /// Why it did.
    pub reason: Reason,
    /// The line of the equation or statement, if one did it.
    pub line: Option<u32>,
}

fn places(equation: &Equation, vm: &Vm, role: Role) -> Vec<Place> {
    let mut places = Vec::new();
    equation.rule.visit_accesses(vm.map, |access| {
        if access.role == role {
            places.push(access.place);
        }
    });
    places
}

/// The first equation that writes a place, with its node.
pub(super) fn driver(vm: &Vm, place: Place) -> Option<(usize, &Equation)> {
    vm.image.equations.iter().enumerate().find(|(_, equation)| {
        places(equation, vm, Role::Written).iter().any(|written| written.overlaps(place))
    })
}

/// Why one change came about.
struct Explanation {
    reason: Reason,
    line: Option<u32>,
    /// Where the chain goes on, if it does.
    cause: Option<Search>,
}

/// A search for a place's last change before a position in the trace.
#[derive(Clone, Copy)]
struct Search {
    place: Place,
    end: usize,
}

/// One change in a controller's trace.
struct TracedChange<'a> {
    vm: &'a Vm,
    changes: &'a VecDeque<Change>,
    position: usize,
}

impl TracedChange<'_> {
    fn change(&self) -> Change {
        self.changes[self.position]
    }

    /// The position of the first change of the same wave.
    fn wave_start(&self) -> usize {
        let wave = self.change().wave;
        let earlier = self.changes.range(..self.position).rposition(|each| each.wave != wave);
        earlier.map_or(0, |last| last + 1)
    }

    /// How many waves have changed a place since.
    fn later_waves(&self, place: Place) -> usize {
        let later = self.changes.range(self.position + 1..).filter(|each| each.alters(place));
        let mut waves: Vec<_> =
            later.map(|each| each.wave).filter(|&wave| wave != self.change().wave).collect();
        waves.dedup();
        waves.len()
    }

    fn explain(&self, place: Place) -> Explanation {
        let equation = driver(self.vm, place).map(|(_, equation)| equation);
        let plain = |reason| Explanation { reason, line: None, cause: None };
        match self.change().source {
            Source::PowerUp => {
                Explanation { line: equation.map(|equation| equation.origin.line), ..plain(Reason::PowerUp) }
            }
            Source::Network => plain(Reason::Network),
            Source::Force if self.vm.is_forced(place) => plain(Reason::Forced),
            Source::Force => plain(Reason::Released),
            Source::Outside => plain(Reason::Outside),
            Source::Script { line } => self.by_script(line),
            Source::Program => match equation {
                Some(equation) => self.by_equation(equation),
                None if self.vm.is_input(place) => plain(Reason::Outside),
                None => plain(Reason::Firmware),
            },
        }
    }

    fn by_script(&self, line: u32) -> Explanation {
        let mut scripts = self.vm.image.scripting.scripts.iter();
        let script = scripts.find(|script| script.body.iter().any(|statement| statement.origin.line == line));
        let cause = match script.and_then(|script| script.trigger) {
            Some(Trigger::Edge(contact)) => Some(self.last_change_of(contact.bit.into())),
            Some(Trigger::EverySeconds(_)) | None => None,
        };
        Explanation { reason: Reason::Script, line: Some(line), cause }
    }

    fn by_equation(&self, equation: &Equation) -> Explanation {
        let because = |reason, cause| Explanation { reason, line: Some(equation.origin.line), cause };
        if let Some(input) = self.changed_input(equation) {
            return because(Reason::Equation, Some(self.last_change_of(input)));
        }
        match &equation.rule {
            Rule::Timer(timer) if timer.kind == TimerKind::Delay => {
                because(Reason::Timer, Some(self.last_change_of(timer.trigger.bit.into())))
            }
            // A pulse is begun by its trigger's edge, which may be over by the time that it ends.
            Rule::Timer(timer) => because(Reason::Timer, Some(self.last_closing_of(timer.trigger))),
            Rule::Logic(logic) if logic.formula.follows_calendar() => because(Reason::Clock, None),
            Rule::Schedule(_) | Rule::Sun(_) => because(Reason::Clock, None),
            Rule::Logic(_)
            | Rule::Toggle(_)
            | Rule::Counter(_)
            | Rule::Arithmetic(_)
            | Rule::Codes(_)
            | Rule::Dali(_)
            | Rule::Events(_)
            | Rule::Values(_)
            | Rule::Alarms(_)
            | Rule::Modem(_) => because(Reason::Equation, None),
        }
    }

    /// The first place that the equation watches and that changed in the wave before.
    fn changed_input(&self, equation: &Equation) -> Option<Place> {
        let wave_before = self.change().wave.wrapping_sub(1);
        let earlier = self.changes.range(..self.wave_start()).rev();
        let seen = earlier.take_while(|each| each.wave == wave_before);
        let mut watched = places(equation, self.vm, Role::Watched).into_iter();
        watched.find(|&place| seen.clone().any(|each| each.alters(place)))
    }

    fn last_change_of(&self, place: Place) -> Search {
        Search { place, end: self.wave_start() }
    }

    fn last_closing_of(&self, contact: Contact) -> Search {
        let place = Place::from(contact.bit);
        let closes = |each: &Change| each.alters(place) && (each.new & place.mask() != 0) != contact.inverted;
        let end = self.wave_start();
        let closing = self.changes.range(..end).rposition(closes);
        Search { place, end: closing.map_or(end, |position| position + 1) }
    }
}

impl Session {
    /// From the place's last change back to the input, timer or clock that began it.
    pub fn why(&self, controller: usize, place: Place) -> Vec<Link> {
        let vm = self.vm(controller);
        let trace = &self.traces[controller];
        let mut chain = Vec::new();
        let mut search = Some(Search { place, end: trace.count_until(vm.now) });
        while let Some(Search { place, end }) = search
            && chain.len() < LONGEST_CHAIN
        {
            let Some(position) = trace.changes.range(..end).rposition(|change| change.alters(place)) else {
                chain.push(self.unchanged(controller, place));
                break;
            };
            let traced = TracedChange { vm, changes: &trace.changes, position };
            let at = traced.change().at;
            // Each later wave has added one sample after the one that is wanted.
            let samples = self.samples(controller, place, at);
            let value = samples.iter().nth_back(traced.later_waves(place)).map_or(0, |&(_, value)| value);
            let Explanation { reason, line, cause } = traced.explain(place);
            chain.push(Link { at, place, value, reason, line });
            search = cause;
        }
        chain
    }

    fn unchanged(&self, controller: usize, place: Place) -> Link {
        let (_, value) = self.samples(controller, place, 0)[0];
        let line = driver(self.vm(controller), place).map(|(_, equation)| equation.origin.line);
        Link { at: self.traces[controller].since(), place, value, reason: Reason::Unchanged, line }
    }
}
