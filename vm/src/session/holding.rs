//! What keeps a point as it is now.

use morsetto_model::Bit;
use morsetto_model::program::{
    Comparison, Contact, Counter, Rule, Term, Timer, TimerKind, Toggle, ToggleAction, Value,
};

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
        let mut found = Vec::new();
        self.add_facts(point, 0, &mut vec![point], &mut found);
        found
    }

    /// `seen` has the points that are explained already, so that a loop is followed only once.
    fn add_facts(&self, point: Bit, depth: usize, seen: &mut Vec<Bit>, found: &mut Vec<(usize, Fact)>) {
        for fact in self.own_facts(point) {
            if found.len() == MOST_FACTS {
                return;
            }
            found.push((depth, fact));
            if let Fact::Term(Term::Contact(contact), _) = fact
                && !seen.contains(&contact.bit)
            {
                seen.push(contact.bit);
                self.add_facts(contact.bit, depth + 1, seen, found);
            }
        }
    }

    /// What the point's own equation has to say.
    fn own_facts(&self, point: Bit) -> Vec<Fact> {
        if self.is_forced(point.into()) {
            return Vec::new();
        }
        let Some((node, equation)) = driver(self, point.into()) else { return Vec::new() };
        let is_on = self.ram.bit(point);
        match (&equation.rule, &self.states[node]) {
            (Rule::Logic(own), State::Logic(state)) if own.output == point => {
                let explained = logic::explain(own, state, &self.ram, self.local_time());
                // A point that was written from outside is not held by its formula.
                if explained.value != is_on {
                    return Vec::new();
                }
                explained.terms.into_iter().map(|(term, is_true)| Fact::Term(term, is_true)).collect()
            }
            (Rule::Timer(timer), _) if timer.output == point => self.timer_facts(timer, is_on),
            (Rule::Toggle(toggle), _) => self.toggle_facts(toggle, is_on),
            (Rule::Counter(counter), _) if counter.output == point => self.counter_facts(counter, is_on),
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

    fn contact_fact(&self, contact: Contact) -> Fact {
        Fact::Term(Term::Contact(contact), self.ram.is_closed(contact))
    }

    fn timer_facts(&self, timer: &Timer, is_on: bool) -> Vec<Fact> {
        let is_delay = timer.kind == TimerKind::Delay;
        let is_triggered = self.ram.is_closed(timer.trigger);
        let Some(status) = self.timers().find(|status| status.output == timer.output) else {
            // At rest, a delay is held by a trigger that agrees with it, and a pulse by one that is open.
            let trigger_holds = if is_delay { is_triggered == is_on } else { !is_triggered && !is_on };
            return if trigger_holds { vec![self.contact_fact(timer.trigger)] } else { Vec::new() };
        };
        let mut facts = vec![Fact::Counting(status)];
        if is_delay {
            facts.push(self.contact_fact(timer.trigger));
        }
        for &halt in &timer.halts {
            if self.ram.is_closed(halt) {
                facts.push(self.contact_fact(halt));
            }
        }
        facts
    }

    fn toggle_facts(&self, toggle: &Toggle, is_on: bool) -> Vec<Fact> {
        let mut facts = Vec::new();
        for &(action, command) in &toggle.inputs {
            if !self.ram.is_active(command, false) {
                continue;
            }
            match action {
                ToggleAction::Set if is_on => facts.push(Fact::Term(Term::Set(command), true)),
                ToggleAction::Reset if !is_on => facts.push(Fact::Term(Term::Reset(command), false)),
                _ => {}
            }
        }
        facts
    }

    fn counter_facts(&self, counter: &Counter, is_on: bool) -> Vec<Fact> {
        let Counter { count, relation, threshold, .. } = *counter;
        if relation.holds(self.ram.get(count), self.ram.value(threshold)) != is_on {
            return Vec::new();
        }
        let comparison = Comparison { source: count, relation, threshold, hysteresis: Value::Constant(0) };
        vec![Fact::Term(Term::Compare(comparison), is_on)]
    }
}
