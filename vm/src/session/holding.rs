//! What keeps a point as it is now.

use morsetto_model::Bit;
use morsetto_model::program::{Comparison, Rule, Term, TimerKind, ToggleAction, Value};

use super::why::driver;
use crate::rules::{State, logic};
use crate::{TimerStatus, Vm};

const MOST_FACTS: usize = 30;

/// One reason why a point stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fact {
    /// With whether it is true.
    Term(Term, bool),
    /// A timer has not run out yet.
    Counting(TimerStatus),
}

impl Vm {
    /// Each fact with its depth. One about another point is followed by what holds that point, one deeper.
    pub fn holding(&self, point: Bit) -> Vec<(usize, Fact)> {
        let (mut found, mut seen) = (Vec::new(), vec![point]);
        let mut open: Vec<_> = self.own_facts(point).into_iter().rev().map(|fact| (0, fact)).collect();
        while let Some((depth, fact)) = open.pop().filter(|_| found.len() < MOST_FACTS) {
            found.push((depth, fact));
            if let Fact::Term(Term::Contact(contact), _) = fact
                && !seen.contains(&contact.bit)
            {
                seen.push(contact.bit);
                open.extend(self.own_facts(contact.bit).into_iter().rev().map(|fact| (depth + 1, fact)));
            }
        }
        found
    }

    fn own_facts(&self, point: Bit) -> Vec<Fact> {
        let is_forced = self.forces().any(|(place, _)| place.overlaps(point.into()));
        let Some((node, equation)) = driver(self, point.into()).filter(|_| !is_forced) else {
            return Vec::new();
        };
        let is_on = self.ram.bit(point);
        match (&equation.rule, &self.states[node]) {
            (Rule::Logic(own), State::Logic(state)) if own.output == point => {
                let (result, terms) = logic::deciding_terms(own, state, &self.ram, self.local_time());
                terms
                    .into_iter()
                    .filter(|_| result == is_on)
                    .map(|(term, is_true)| Fact::Term(term, is_true))
                    .collect()
            }
            (Rule::Timer(timer), _) if timer.output == point => {
                let counting = self.timers().find(|status| status.output == point);
                let is_closed = self.ram.is_closed(timer.trigger);
                let matters = match timer.kind {
                    TimerKind::Delay => is_closed == is_on || counting.is_some(),
                    _ => !is_closed && !is_on && counting.is_none(),
                };
                let halts =
                    timer.halts.iter().filter(|&&halt| counting.is_some() && self.ram.is_closed(halt));
                let contacts = matters.then_some(&timer.trigger).into_iter().chain(halts);
                let terms =
                    contacts.map(|&contact| Fact::Term(Term::Contact(contact), self.ram.is_closed(contact)));
                counting.map(Fact::Counting).into_iter().chain(terms).collect()
            }
            (Rule::Toggle(toggle), _) => {
                let active = toggle.inputs.iter().filter(|&&(_, command)| self.ram.is_active(command, false));
                let fact = |&(action, command): &_| match (action, is_on) {
                    (ToggleAction::Set, true) => Some(Fact::Term(Term::Set(command), true)),
                    (ToggleAction::Reset, false) => Some(Fact::Term(Term::Reset(command), false)),
                    _ => None,
                };
                active.filter_map(fact).collect()
            }
            (Rule::Counter(counter), _) if counter.output == point => {
                let (source, relation, threshold) = (counter.count, counter.relation, counter.threshold);
                let comparison = Comparison { source, relation, threshold, hysteresis: Value::Constant(0) };
                let is_true = relation.holds(self.ram.get(source), self.ram.value(threshold));
                Vec::from_iter((is_true == is_on).then_some(Fact::Term(Term::Compare(comparison), is_true)))
            }
            (
                Rule::Logic(_)
                | Rule::Counter(_)
                | Rule::Timer(_)
                | Rule::Arithmetic(_)
                | Rule::Codes(_)
                | Rule::Dali(_)
                | Rule::Schedule(_)
                | Rule::Sun(_)
                | Rule::Events(_)
                | Rule::Values(_)
                | Rule::Alarms(_)
                | Rule::Modem(_),
                _,
            ) => Vec::new(),
        }
    }
}
