//! A formula as contacts in series and in parallel.

use morsetto_model::Place;
use morsetto_model::program::{Command, Contact, Logic, Step, Term};

use crate::platform::language::t;

/// A rung with more terms than this is one closed block.
pub const MOST_TERMS: usize = 200;

pub enum Network {
    Switch(Switch),
    /// A comparison, a clock or a date.
    Condition {
        term: Term,
        is_negated: bool,
    },
    Series(Vec<Network>),
    Parallel(Vec<Network>),
    /// Conducts while just one of its two networks does.
    Either(Vec<Network>),
    Block(Block),
}

/// A contact as it is drawn. An inverted one is normally closed.
#[derive(Clone, Copy, PartialEq)]
pub struct Switch {
    pub contact: Contact,
    pub is_edge: bool,
    pub has_priority: bool,
    /// For an edge in a formula, whether it conducts between edges. The edge itself is too short to be seen.
    pub at_rest: Option<bool>,
}

/// A rule with a memory or a calculation of its own.
pub struct Block {
    pub title: String,
    pub details: Vec<String>,
    /// Each terminal's name, and what is wired to it.
    pub inputs: Vec<(String, Network)>,
    /// It gives power while this is not 0.
    pub output: Option<Place>,
}

impl Switch {
    pub fn plain(contact: Contact) -> Self {
        Self { contact, is_edge: false, has_priority: false, at_rest: None }
    }

    pub fn command(Command { contact, on_level, has_priority }: Command) -> Self {
        Self { contact, is_edge: !on_level, has_priority, at_rest: None }
    }
}

/// Each `S` term brings the output's holding contact. Only the last of equal contacts is kept.
fn without_repeats(branches: Vec<Network>) -> Vec<Network> {
    let mut kept = Vec::new();
    for branch in branches {
        if let Network::Switch(switch) = branch {
            kept.retain(|earlier| !matches!(earlier, Network::Switch(same) if *same == switch));
        }
        kept.push(branch);
    }
    kept
}

impl Network {
    pub fn of(logic: &Logic) -> Self {
        if logic.formula.terms().count() > MOST_TERMS {
            return Self::too_large(Some(logic.output.into()));
        }
        let mut stack: Vec<Self> = Vec::new();
        for &step in &logic.formula.0 {
            let mut pop = || stack.pop().unwrap_or(Self::Parallel(Vec::new()));
            let next = match step {
                Step::Term(term) => Self::term(term, logic),
                Step::Not => pop().negated(),
                Step::And | Step::Or | Step::Xor => {
                    let right = pop();
                    Self::joined(step, pop(), right)
                }
            };
            stack.push(next);
        }
        stack.pop().unwrap_or(Self::Parallel(Vec::new()))
    }

    pub fn too_large(output: Option<Place>) -> Self {
        let title = t("Too large to draw").to_owned();
        Self::Block(Block { title, details: Vec::new(), inputs: Vec::new(), output })
    }

    fn term(term: Term, logic: &Logic) -> Self {
        let active = |command: Command| {
            let at_rest = (!command.on_level).then_some(false);
            Self::Switch(Switch { at_rest, ..Switch::command(command) })
        };
        match term {
            Term::Contact(contact) => Self::Switch(Switch::plain(contact)),
            Term::Set(set) => {
                let holding = Switch::plain(Contact { bit: logic.output, inverted: false });
                Self::Parallel(vec![active(set), Self::Switch(holding)])
            }
            Term::Reset(reset) => {
                // A set with priority bridges a reset without it.
                let mut network = active(reset).negated();
                for term in logic.formula.terms() {
                    match *term {
                        Term::Set(set) if set.has_priority && !reset.has_priority => {
                            network = Self::joined(Step::Or, network, active(set));
                        }
                        _ => {}
                    }
                }
                network
            }
            Term::Compare(_) | Term::Clock(_) | Term::Date(_) => Self::Condition { term, is_negated: false },
        }
    }

    fn joined(operator: Step, left: Self, right: Self) -> Self {
        let mut parts = Vec::new();
        for side in [left, right] {
            match (operator, side) {
                (Step::And, Self::Series(own)) | (Step::Or, Self::Parallel(own)) => parts.extend(own),
                (_, side) => parts.push(side),
            }
        }
        match operator {
            Step::And => Self::Series(parts),
            Step::Or => Self::Parallel(without_repeats(parts)),
            _ => Self::Either(parts),
        }
    }

    /// By De Morgan's laws, so that only contacts and conditions are ever negated.
    fn negated(self) -> Self {
        let all_negated = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Switch(mut switch) => {
                switch.contact.inverted = !switch.contact.inverted;
                switch.at_rest = switch.at_rest.map(|conducts| !conducts);
                Self::Switch(switch)
            }
            Self::Condition { term, is_negated } => Self::Condition { term, is_negated: !is_negated },
            Self::Series(parts) => Self::Parallel(all_negated(parts)),
            Self::Parallel(parts) => Self::Series(all_negated(parts)),
            Self::Either(mut parts) => {
                if let Some(last) = parts.pop() {
                    parts.push(last.negated());
                }
                Self::Either(parts)
            }
            // A formula holds no blocks.
            Self::Block(_) => self,
        }
    }

    /// The networks directly inside it, in the order in which they are drawn.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Switch(_) | Self::Condition { .. } => Vec::new(),
            Self::Series(parts) | Self::Parallel(parts) | Self::Either(parts) => parts.iter().collect(),
            Self::Block(block) => block.inputs.iter().map(|(_, network)| network).collect(),
        }
    }

    pub(super) fn add_places(&self, places: &mut Vec<Place>) {
        match self {
            Self::Switch(switch) => places.push(switch.contact.bit.into()),
            Self::Condition { term: Term::Compare(comparison), .. } => {
                places.push(comparison.source);
                places.extend(comparison.threshold.place());
                places.extend(comparison.hysteresis.place());
            }
            _ => {}
        }
        for part in self.parts() {
            part.add_places(places);
        }
    }
}
