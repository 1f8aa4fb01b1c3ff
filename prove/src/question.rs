//! What is to be shown, and the part of the program that can matter to it.

use morsetto_locale::{Message, message};
use morsetto_model::program::{Formula, Rule, Term};
use morsetto_model::{Bit, Place};
use morsetto_vm::Claim;
use rustc_hash::FxHashSet;

use crate::subject::{Nature, Node, Subject};

/// The most equations and scripts that are followed.
const MOST_NODES: usize = 400;
const MOST_BITS: usize = 6_000;

/// Which of two programs that are compared. A claim's program is side 0.
pub type Side = usize;

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Claim(&'a Claim),
    /// A place has the same value on both sides.
    Same(Place),
}

pub struct Question<'a> {
    /// One for each side.
    pub subjects: Vec<&'a Subject>,
    pub goal: Goal<'a>,
    pub assumptions: &'a [Formula],
    /// The bits that may differ between the sides. Every other bit is kept once, as side 0's.
    pub differing: &'a FxHashSet<Bit>,
}

#[derive(Clone, Copy)]
pub enum Item {
    Place(Side, Place),
    Node(Side, Node),
}

/// All that can reach the goal.
#[derive(Default)]
pub struct Cone {
    /// Each comes after what it is worked out from, except in a loop.
    pub items: Vec<Item>,
    /// Numbers that meet in one comparison or calculation.
    pub ties: Vec<Vec<(Side, Place)>>,
    /// Why it cannot be followed.
    pub obstacle: Option<Message>,
    seen_places: FxHashSet<(Side, Place)>,
    seen_nodes: FxHashSet<(Side, Node)>,
    bits: usize,
}

pub fn places_in(formula: &Formula, subject: &Subject) -> Vec<Place> {
    let mut places = Vec::new();
    formula.visit_accesses(subject.map, |access| places.push(access.place));
    places
}

impl Question<'_> {
    /// The side whose copy of a bit is used.
    pub fn owner(&self, side: Side, bit: Bit) -> Side {
        if self.differing.contains(&bit) { side } else { 0 }
    }

    /// Whether the world can change a bit at any instant. `place` is how the program names it.
    pub fn is_free(&self, side: Side, bit: Bit, place: Place) -> bool {
        let subject = self.subjects[side];
        let is_undriven = subject.writers(bit).is_empty() && !self.differing.contains(&bit);
        match subject.nature(bit) {
            Nature::Input | Nature::Foreign => true,
            Nature::Point => is_undriven,
            Nature::Output => is_undriven && place.as_bit().is_some(),
            Nature::Memory | Nature::Blink | Nature::Ready | Nature::Fault | Nature::Firmware => false,
        }
    }

    /// Whether an assumption names this bit of an input.
    pub fn is_assumed_input(&self, bit: Bit) -> bool {
        let subject = self.subjects[0];
        let mut places = self.assumptions.iter().flat_map(|assumption| places_in(assumption, subject));
        subject.nature(bit) == Nature::Input && places.any(|place| place.overlaps(bit.into()))
    }

    /// The formulas that are about side 0, besides its equations.
    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        let of_goal = if let Goal::Claim(claim) = self.goal { claim.conditions() } else { &[] };
        of_goal.iter().chain(self.assumptions)
    }

    pub fn cone(&self) -> Cone {
        let mut cone = Cone::default();
        if let Goal::Same(place) = self.goal {
            cone.add_place(self, 0, place);
            cone.add_place(self, 1, place);
            cone.ties.push(vec![(0, place), (1, place)]);
        }
        for condition in self.conditions() {
            for place in places_in(condition, self.subjects[0]) {
                cone.add_place(self, 0, place);
            }
            cone.tie_comparisons(0, condition);
        }
        for (side, subject) in self.subjects.iter().enumerate() {
            for script in subject.pointing_scripts() {
                cone.add_node(self, side, script);
            }
            cone.obstacle = subject.obstacle.clone().or(cone.obstacle.take());
        }
        cone
    }
}

impl Cone {
    pub fn places(&self) -> impl Iterator<Item = (Side, Place)> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Place(side, place) = *item { Some((side, place)) } else { None })
    }

    pub fn nodes(&self) -> impl Iterator<Item = (Side, Node)> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Node(side, node) = *item { Some((side, node)) } else { None })
    }

    fn add_place(&mut self, question: &Question, side: Side, place: Place) {
        if !self.seen_places.insert((side, place)) {
            return;
        }
        self.bits += place.bits().count();
        if self.seen_nodes.len() > MOST_NODES || self.bits > MOST_BITS {
            self.obstacle.get_or_insert(message!("too much of the program can reach it"));
            return;
        }
        for bit in place.bits() {
            let owner = question.owner(side, bit);
            for &node in question.subjects[owner].writers(bit) {
                self.add_node(question, owner, node);
            }
        }
        self.items.push(Item::Place(side, place));
    }

    fn add_node(&mut self, question: &Question, side: Side, node: Node) {
        if !self.seen_nodes.insert((side, node)) {
            return;
        }
        let subject = question.subjects[side];
        let accesses = &subject.accesses[&node];
        let rule = subject.rule(node);
        // A zone's tables are fixed, and so become part of the calendar.
        if !matches!(rule, Some(Rule::Schedule(_))) {
            for &place in &accesses.reads {
                self.add_place(question, side, place);
            }
        }
        self.items.push(Item::Node(side, node));
        // Many rules read their own output without saying so.
        if let Some(output) = rule.and_then(Rule::output) {
            self.add_place(question, side, output);
        }
        match (node, rule) {
            (_, Some(Rule::Logic(logic))) => self.tie_comparisons(side, &logic.formula),
            (_, Some(Rule::Timer(_) | Rule::Schedule(_) | Rule::Sun(_))) => {}
            (_, Some(_)) => self.tie(side, accesses.reads.iter().chain(&accesses.writes).copied()),
            (Node::Script(script), None) => {
                for statement in subject.image.scripting.bodies_of(script).into_iter().flatten() {
                    let mut places = Vec::new();
                    statement.action.visit_accesses(|access| places.push(access.place));
                    self.tie(side, places);
                }
            }
            (Node::Equation(_), None) => {}
        }
    }

    fn tie_comparisons(&mut self, side: Side, formula: &Formula) {
        for term in formula.terms() {
            if let Term::Compare(each) = term {
                self.tie(
                    side,
                    [Some(each.source), each.threshold.place(), each.hysteresis.place()]
                        .into_iter()
                        .flatten(),
                );
            }
        }
    }

    fn tie(&mut self, side: Side, places: impl IntoIterator<Item = Place>) {
        self.ties.push(
            places.into_iter().filter(|place| place.as_bit().is_none()).map(|place| (side, place)).collect(),
        );
    }
}
