//! Where the power is in a rung. What cannot be known stays unknown.

use morsetto_model::program::{Comparison, Formula, Relation, Step, Term, Value};
use morsetto_model::{Place, Target};

use super::{Network, Rung};
use crate::state::State;

/// None is unknown.
pub type Power = Option<bool>;

/// The state of one part of a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    pub entering: Power,
    pub conducts: Power,
}

impl Flow {
    pub fn leaving(self) -> Power {
        both(self.entering, self.conducts)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RungState {
    /// One for each part, with a network before the parts inside it. Empty while nothing runs.
    pub flows: Vec<Flow>,
    /// The output as it really is, which a force or a script can make differ from the power.
    pub output: Option<u16>,
}

/// From whatever the plant's pane shows.
pub fn rung_state(state: State, target: Target, rung: &Rung) -> RungState {
    if state.navigation.is_live() {
        return rung.state(&|place| state.connection.fresh_value(target, place), &|_| None);
    }
    let simulated =
        state.simulation.inspect(|player| {
            let vm = Some(player.vm()).filter(|vm| vm.is_powered() && vm.image().target == target)?;
            Some(rung.state(&|place| Some(vm.read(place)), &|term| {
                Some(vm.holds(&Formula(vec![Step::Term(term)])))
            }))
        });
    simulated.flatten().unwrap_or_default()
}

impl Rung {
    /// `calendar` tells whether a clock or a date is on.
    pub(super) fn state(
        &self,
        read: &dyn Fn(Place) -> Option<u16>,
        calendar: &dyn Fn(Term) -> Power,
    ) -> RungState {
        let output = self.output.and_then(read);
        let trace = |assumed: &[(usize, bool)]| {
            let mut tracer = Tracer { read, calendar, assumed, flows: Vec::new(), undecided: Vec::new() };
            tracer.visit(&self.network, Some(true));
            (tracer.flows, tracer.undecided)
        };
        let (flows, undecided) = trace(&[]);
        let (None, Some(coil)) = (flows[0].conducts, output) else { return RungState { flows, output } };
        // A condition follows from the coil if its opposite would contradict the coil.
        let mut deduced = Vec::new();
        for index in undecided {
            for conducts in [false, true] {
                let (trial, _) = trace(&[(index, !conducts)]);
                if trial[0].conducts == Some(coil == 0) {
                    deduced.push((index, conducts));
                }
            }
        }
        RungState { flows: trace(&deduced).0, output }
    }
}

struct Tracer<'a> {
    read: &'a dyn Fn(Place) -> Option<u16>,
    calendar: &'a dyn Fn(Term) -> Power,
    /// Whether the conditions at these indexes of `flows` conduct.
    assumed: &'a [(usize, bool)],
    flows: Vec<Flow>,
    /// The indexes of the conditions that the values do not decide.
    undecided: Vec<usize>,
}

impl Tracer<'_> {
    /// Gives whether the network conducts.
    // An unknown part must not end the walk, as `try_fold` would have it.
    #[allow(clippy::manual_try_fold)]
    fn visit(&mut self, network: &Network, entering: Power) -> Power {
        let index = self.flows.len();
        self.flows.push(Flow { entering, conducts: None });
        let conducts = match network {
            Network::Switch(switch) => (self.read)(switch.contact.bit.into())
                .map(|value| switch.at_rest.unwrap_or((value != 0) != switch.contact.inverted)),
            Network::Condition { term, is_negated } => self.condition(index, *term, *is_negated),
            Network::Series(parts) => parts
                .iter()
                .fold(Some(true), |so_far, part| both(so_far, self.visit(part, both(entering, so_far)))),
            Network::Parallel(parts) => {
                parts.iter().fold(Some(false), |so_far, part| any(so_far, self.visit(part, entering)))
            }
            Network::Either(parts) => {
                let mut differs = Some(false);
                for part in parts {
                    differs = differs.zip(self.visit(part, entering)).map(|(one, other)| one != other);
                }
                differs
            }
            Network::Block(block) => {
                for (_, input) in &block.inputs {
                    self.visit(input, entering);
                }
                block.output.and_then(self.read).map(|value| value != 0)
            }
        };
        self.flows[index].conducts = conducts;
        conducts
    }

    fn condition(&mut self, index: usize, term: Term, is_negated: bool) -> Power {
        let holds = match term {
            Term::Compare(comparison) => self.compare(comparison),
            _ => (self.calendar)(term),
        };
        if let Some(holds) = holds {
            return Some(holds != is_negated);
        }
        self.undecided.push(index);
        self.assumed.iter().find(|&&(each, _)| each == index).map(|&(_, conducts)| conducts)
    }

    /// Unknown inside the hysteresis, where the result depends on the past.
    fn compare(&self, comparison: Comparison) -> Power {
        let read = |value| match value {
            Value::Constant(number) => Some(i32::from(number)),
            Value::Stored(place) => (self.read)(place).map(i32::from),
        };
        let excess = read(Value::Stored(comparison.source))? - read(comparison.threshold)?;
        let holds = |slack: i32| match comparison.relation {
            Relation::Less => excess < slack,
            Relation::LessOrEqual => excess <= slack,
            Relation::Greater => excess > -slack,
            Relation::GreaterOrEqual => excess >= -slack,
            Relation::Equal => excess.abs() <= slack,
            Relation::NotEqual => excess.abs() > slack,
        };
        (holds(0) == holds(read(comparison.hysteresis)?)).then(|| holds(0))
    }
}

fn both(one: Power, other: Power) -> Power {
    match (one, other) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        (Some(true), Some(true)) => Some(true),
        _ => None,
    }
}

fn any(one: Power, other: Power) -> Power {
    match (one, other) {
        (Some(true), _) | (_, Some(true)) => Some(true),
        (Some(false), Some(false)) => Some(false),
        _ => None,
    }
}
