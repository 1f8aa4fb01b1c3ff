//! Logic, latches, toggles and thresholds.

use morsetto_model::program::{
    Comparison, Formula, Logic, Relation, Step, Term, Toggle, ToggleAction, Value,
};

use super::Unit;
use super::layout::has_commands;
use super::waves::{Run, Wake};
use crate::logic::{Truth, Word};

pub fn evaluate(formula: &Formula, mut value_of: impl FnMut(&Term) -> Truth) -> Truth {
    let mut stack: Vec<Truth> = Vec::new();
    for step in &formula.0 {
        let mut pop = || stack.pop().unwrap_or_default();
        let value = match step {
            Step::Term(term) => value_of(term),
            Step::Not => pop().not(),
            Step::And => pop().and(&pop()),
            Step::Xor => pop().xor(&pop()),
            Step::Or => pop().or(&pop()),
        };
        stack.push(value);
    }
    stack.pop().unwrap_or_default()
}

impl Run<'_> {
    /// Gives what the comparison remembers, which for `!=` is the opposite of its value.
    fn compare(&self, comparison: &Comparison, was_on: &Truth) -> Truth {
        let value = self.value(Value::Stored(comparison.source));
        let threshold = self.value(comparison.threshold);
        let with_slack = |slack: &Word| match comparison.relation {
            Relation::Less | Relation::LessOrEqual => {
                value.relates(comparison.relation, &threshold.plus(slack))
            }
            Relation::Greater | Relation::GreaterOrEqual => {
                value.plus(slack).relates(comparison.relation, &threshold)
            }
            Relation::Equal | Relation::NotEqual => {
                threshold.plus(slack).is_less(&value).or(&value.plus(slack).is_less(&threshold)).not()
            }
        };
        was_on.choose(&with_slack(&self.value(comparison.hysteresis)), &with_slack(&Word::default()))
    }

    fn calendar_term(&self, term: &Term) -> Truth {
        self.machine
            .calendar
            .as_ref()
            .map(|calendar| calendar.value_of(self, &self.now, term))
            .unwrap_or_default()
    }

    /// A formula that has no output and no memory.
    pub fn holds(&self, condition: &Formula) -> Truth {
        evaluate(condition, |term| match term {
            Term::Contact(contact) => self.is_closed(*contact),
            Term::Compare(each) => {
                self.compare(each, &Truth::Never).xor(&(each.relation == Relation::NotEqual).into())
            }
            Term::Clock(_) | Term::Date(_) => self.calendar_term(term),
            Term::Set(_) | Term::Reset(_) => Truth::Never,
        })
    }

    pub(super) fn logic(&mut self, logic: &Logic, unit: &Unit, wake: &Wake) {
        // Running such an equation once too often changes nothing, and the diagrams are smaller without the question.
        let is_steady = unit.is_sole_writer && !has_commands(&logic.formula);
        let when = if is_steady { Truth::Always } else { wake.at_all.clone() };
        let has_priority_set = Truth::any(logic.formula.terms().filter_map(|term| match *term {
            Term::Set(set) if set.has_priority => Some(self.is_active(set)),
            _ => None,
        }));
        let mut memory = unit.memory.iter().copied();
        let result = evaluate(&logic.formula, |term| match term {
            Term::Contact(contact) => self.is_closed(*contact),
            Term::Set(set) => self.bit(logic.output).or(&self.is_active(*set)),
            Term::Reset(reset) if reset.has_priority => self.is_active(*reset).not(),
            Term::Reset(reset) => self.is_active(*reset).not().or(&has_priority_set),
            Term::Compare(comparison) => {
                let cell = memory.next().expect("each comparison has a cell");
                let is_on = self.compare(comparison, &self.get(cell));
                self.set(cell, &when, &is_on);
                is_on.xor(&(comparison.relation == Relation::NotEqual).into())
            }
            Term::Clock(_) | Term::Date(_) => self.calendar_term(term),
        });
        let drives = match memory.next().filter(|_| !is_steady) {
            Some(last_result) => self.is_news(&result, last_result, wake),
            None => when,
        };
        self.drive(logic.output, &drives, &result);
        for &(contact, channel) in &logic.clears {
            let is_cleared = self.has_closed(contact).and(&self.reaches(channel));
            self.command(channel, &is_cleared, &Word::default());
        }
    }

    /// Where a result is written. Time alone does not write the same result again.
    pub(super) fn is_news(&mut self, result: &Truth, last_result: super::Cell, wake: &Wake) -> Truth {
        let is_new = result.xor(&self.get(last_result));
        self.set(last_result, &wake.at_all, result);
        wake.by_input.or(&wake.is_forced.into()).or(&wake.by_time.and(&is_new))
    }

    pub(super) fn toggle(&mut self, toggle: &Toggle, wake: &Wake) {
        let mut inputs = toggle.inputs.clone();
        inputs.sort_by_key(|&(action, command)| (command.has_priority, action));
        let mut result = self.bit(toggle.output);
        for (action, command) in inputs {
            let value = match action {
                ToggleAction::Flip => self.bit(toggle.output).not(),
                ToggleAction::Set => Truth::Always,
                ToggleAction::Reset => Truth::Never,
            };
            result = self.is_active(command).choose(&value, &result);
        }
        self.drive(toggle.output, &wake.at_all, &result);
    }
}
