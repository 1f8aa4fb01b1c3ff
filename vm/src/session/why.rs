//! Why a place holds what it does.

use morsetto_model::Place;
use morsetto_model::program::{Equation, Role, Rule, Trigger};

use super::Session;
use crate::{Source, Vm};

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
    equation
        .rule
        .visit_accesses(vm.map, |access| places.extend((access.role == role).then_some(access.place)));
    places
}

pub(super) fn driver(vm: &Vm, place: Place) -> Option<(usize, &Equation)> {
    vm.image.equations.iter().enumerate().find(|(_, equation)| {
        places(equation, vm, Role::Written).iter().any(|written| written.overlaps(place))
    })
}

impl Session {
    /// From the place's last change back to the input, timer or clock that began it.
    pub fn why(&self, controller: usize, mut place: Place) -> Vec<Link> {
        let (vm, trace) = (self.vm(controller), &self.traces[controller]);
        let (changes, mut end, mut chain) = (&trace.changes, trace.count_until(vm.now), Vec::new());
        while chain.len() < LONGEST_CHAIN {
            let equation = driver(vm, place).map(|(_, equation)| equation);
            let mut line = equation.map(|equation| equation.origin.line);
            let Some(index) = changes.range(..end).rposition(|change| change.alters(place)) else {
                chain.push(Link {
                    at: trace.since(),
                    place,
                    value: self.samples(controller, place, 0)[0].1,
                    reason: Reason::Unchanged,
                    line,
                });
                break;
            };
            let change = changes[index];
            let later =
                changes.range(index + 1..).filter(|each| each.wave != change.wave && each.alters(place));
            let mut waves: Vec<_> = later.map(|each| each.wave).collect();
            waves.dedup();
            let value = self
                .samples(controller, place, change.at)
                .iter()
                .rev()
                .nth(waves.len())
                .map_or(0, |&(_, value)| value);
            let read = || {
                changes
                    .range(..index)
                    .rev()
                    .skip_while(|each| each.wave == change.wave)
                    .take_while(|each| each.wave == change.wave.wrapping_sub(1))
            };
            let (reason, cause) = match (change.source, equation) {
                (Source::PowerUp, _) => (Reason::PowerUp, None),
                (Source::Network, _) => (Reason::Network, None),
                (Source::Force, _) if vm.forces().any(|(forced, _)| forced.overlaps(place)) => {
                    (Reason::Forced, None)
                }
                (Source::Force, _) => (Reason::Released, None),
                (Source::Outside, _) => (Reason::Outside, None),
                (Source::Script { line: own }, _) => {
                    line = Some(own);
                    let script = vm
                        .image
                        .scripting
                        .scripts
                        .iter()
                        .find(|script| script.body.iter().any(|statement| statement.origin.line == own));
                    (
                        Reason::Script,
                        if let Some(Trigger::Edge(contact)) = script.and_then(|script| script.trigger) {
                            Some(contact.bit.into())
                        } else {
                            None
                        },
                    )
                }
                (Source::Program, None) => {
                    (if vm.is_input(place) { Reason::Outside } else { Reason::Firmware }, None)
                }
                (Source::Program, Some(equation)) => {
                    let woken_by = places(equation, vm, Role::Watched)
                        .into_iter()
                        .find(|&watched| read().any(|each| each.alters(watched)));
                    match (woken_by, &equation.rule) {
                        (Some(_), _) => (Reason::Equation, woken_by),
                        (_, Rule::Timer(timer)) => (Reason::Timer, Some(timer.trigger.bit.into())),
                        (_, Rule::Logic(logic)) if logic.formula.follows_calendar() => (Reason::Clock, None),
                        (_, Rule::Schedule(_) | Rule::Sun(_)) => (Reason::Clock, None),
                        (
                            _,
                            Rule::Logic(_)
                            | Rule::Toggle(_)
                            | Rule::Counter(_)
                            | Rule::Arithmetic(_)
                            | Rule::Codes(_)
                            | Rule::Dali(_)
                            | Rule::Events(_)
                            | Rule::Values(_)
                            | Rule::Alarms(_)
                            | Rule::Modem(_),
                        ) => (Reason::Equation, None),
                    }
                }
            };
            let is_own = matches!(
                reason,
                Reason::Equation | Reason::Timer | Reason::Clock | Reason::Script | Reason::PowerUp
            );
            chain.push(Link { at: change.at, place, value, reason, line: line.filter(|_| is_own) });
            let Some(cause) = cause else { break };
            end =
                changes.range(..index).rposition(|each| each.wave != change.wave).map_or(0, |last| last + 1);
            // A pulse is begun by its trigger's edge, which may be over by the time that it ends.
            if let (Reason::Timer, Some(Rule::Timer(timer))) =
                (reason, equation.map(|equation| &equation.rule))
                && timer.kind != morsetto_model::program::TimerKind::Delay
            {
                let closes = |each: &crate::Change| {
                    each.alters(cause) && (each.new & cause.mask() != 0) != timer.trigger.inverted
                };
                end = changes.range(..end).rposition(closes).map_or(end, |last| last + 1);
            }
            place = cause;
        }
        chain
    }
}
