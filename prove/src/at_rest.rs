//! A quick first try, for a rule that the last lines of logic keep whatever is before them.
//!
//! At rest, a point that has one plain logic equation equals that equation's formula. Every other point, and every
//! comparison and clock, is taken to have any value. This can prove a rule, but never break one.

use morsetto_model::program::{Formula, Rule, Term};
use morsetto_model::{Bit, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Truth, Variable};
use crate::machine::layout::has_commands;
use crate::machine::logic::evaluate;
use crate::question::Cone;
use crate::subject::{Nature, Node, Subject};

struct Rest<'a> {
    subject: &'a Subject,
    points: FxHashMap<Bit, Truth>,
    unknowns: u16,
}

impl Rest<'_> {
    fn unknown(&mut self) -> Truth {
        self.unknowns += 1;
        Variable(self.unknowns - 1).into()
    }

    fn point(&mut self, bit: Bit) -> Truth {
        if let Some(value) = self.points.get(&bit) {
            return value.clone();
        }
        let subject = self.subject;
        let is_its_own =
            matches!(subject.nature(bit), Nature::Point | Nature::Output) && !subject.does_field_win(bit);
        let rule = if let [node] = subject.writers(bit) { subject.rule(*node) } else { None };
        let value = match rule {
            Some(Rule::Logic(logic)) if is_its_own && !has_commands(&logic.formula) => {
                self.formula(&logic.formula)
            }
            _ => self.unknown(),
        };
        self.points.insert(bit, value.clone());
        value
    }

    fn formula(&mut self, formula: &Formula) -> Truth {
        evaluate(formula, |term| match term {
            Term::Contact(contact) => self.point(contact.bit).xor(&contact.inverted.into()),
            _ => self.unknown(),
        })
    }
}

/// Whether the cone has only equations, and none reads what comes of its own result. The vm then halts none of them.
fn is_straight(subject: &Subject, cone: &Cone) -> bool {
    let mut earlier = FxHashSet::default();
    cone.nodes().all(|(_, node)| {
        // A counter watches its own count, which cannot make it oscillate.
        let count =
            if let Some(Rule::Counter(counter)) = subject.rule(node) { Some(counter.count) } else { None };
        let is_own_count =
            |place: Place| Some(place) == count && place.bits().all(|bit| subject.writers(bit) == [node]);
        let watched = subject.accesses[&node].watched.iter().filter(|&&place| !is_own_count(place));
        let mut bits = watched.flat_map(|place| place.bits());
        // The firmware could pass on what any equation does.
        let is_next = bits.all(|bit| {
            subject.nature(bit) != Nature::Firmware
                && subject.writers(bit).iter().all(|writer| earlier.contains(writer))
        });
        earlier.insert(node);
        is_next && matches!(node, Node::Equation(_))
    })
}

/// False says nothing.
pub fn always_holds(condition: &Formula, subject: &Subject, cone: &Cone) -> bool {
    const MOST_TERMS: usize = 2_000;
    let terms_of = |(_, node)| match subject.rule(node) {
        Some(Rule::Logic(logic)) => logic.formula.0.len(),
        _ => 0,
    };
    let terms = condition.0.len() + cone.nodes().map(terms_of).sum::<usize>();
    if cone.obstacle.is_some() || terms > MOST_TERMS || !is_straight(subject, cone) {
        return false;
    }
    let mut rest = Rest { subject, points: FxHashMap::default(), unknowns: 0 };
    rest.formula(condition).not().is_never()
}
