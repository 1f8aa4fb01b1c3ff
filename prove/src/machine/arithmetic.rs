//! Counters, calculations and DALI.

use morsetto_model::Place;
use morsetto_model::program::{Arithmetic, Counter, CounterAction, Dali, Operator, Rollover, Value};

use super::Unit;
use super::waves::{Run, Wake};
use crate::logic::{Truth, Word};

const FULL_DALI_LEVEL: u32 = 100;
/// Added to both sides of a comparison, so that a sum with a signed word needs no sign.
const BIAS: u32 = 0x8000;

/// A signed word plus [`BIAS`].
fn biased(signed: &Word) -> Word {
    let mut word = signed.lowest(16);
    word.0[15] = word.0[15].not();
    word
}

/// A biased number, brought between two plain ones. The highest has the last word.
fn clamped(biased: &Word, lowest: &Word, highest: &Word) -> Word {
    let bias = Word::constant(BIAS);
    biased.max(&lowest.plus(&bias)).min(&highest.plus(&bias)).minus(&bias, 16)
}

impl Run<'_> {
    pub(super) fn counter(&mut self, counter: &Counter, wake: &Wake) {
        let before = self.read(counter.count);
        let mut count = before.clone();
        let mut overruling = Vec::new();
        for &(action, command) in &counter.inputs {
            let is_active = self.is_active(command);
            match action {
                _ if is_active.is_never() => {}
                CounterAction::Step(step) => {
                    count = count.unless(&is_active, &self.step(counter, &count, step))
                }
                CounterAction::Preset(value) => {
                    overruling.push((
                        (command.has_priority, u8::from(command.on_level)),
                        is_active,
                        self.value(value),
                    ));
                }
                CounterAction::Halt => {
                    overruling.push(((command.has_priority, 2), is_active, before.clone()))
                }
            }
        }
        // The strongest comes last, and among equals the one that is written first.
        overruling.reverse();
        overruling.sort_by_key(|&(strength, ..)| strength);
        for (_, is_active, value) in overruling {
            count = count.unless(&is_active, &value);
        }

        if !counter.inputs.is_empty() {
            self.put(counter.count, &wake.at_all, &count);
        }
        for &copy in &counter.copies {
            let is_narrower = matches!((counter.count, copy), (Place::Word(_), Place::Byte(_)));
            self.put(copy, &wake.at_all, &count.shifted_down(if is_narrower { 8 } else { 0 }));
        }
        self.drive(
            counter.output,
            &wake.at_all,
            &count.relates(counter.relation, &self.value(counter.threshold)),
        );
    }

    fn step(&self, counter: &Counter, count: &Word, step: Value) -> Word {
        let bias = Word::constant(BIAS);
        let step = self.value(step);
        let min = self.value(counter.min);
        let mut next = count.plus(&biased(&step));
        if let Some(rollover) = counter.rollover {
            let one = Word::constant(1);
            let highest = match rollover {
                Rollover::Above(value) => self.value(value),
                Rollover::At(value) => self.value(value).max(&one).minus(&one, 16),
            };
            let goes_down = step.bit(15);
            let goes_up = goes_down.or(&step.is_zero()).not();
            let is_above = goes_up.and(&highest.plus(&bias).is_less(&next));
            let is_below = goes_down.and(&next.is_less(&min.plus(&bias)));
            next = next.unless(&is_above, &min.plus(&bias)).unless(&is_below, &highest.plus(&bias));
        }
        clamped(&next, &min, &self.value(counter.max))
    }

    pub(super) fn arithmetic(&mut self, arithmetic: &Arithmetic, unit: &Unit, wake: &Wake) {
        let output = arithmetic.output;
        let levels = || arithmetic.presets.iter().filter(|(_, command)| command.on_level);
        let mut is_open = wake.at_all.clone();
        for &(value, command) in levels() {
            let holds = is_open.and(&self.is_closed(command.contact));
            let has_closed = self.has_closed(command.contact);
            self.command(output, &holds.and(&has_closed), &self.value(value));
            self.put(output, &holds.and_not(&has_closed), &self.value(value));
            is_open = is_open.and_not(&holds);
        }
        let mut is_preset = Truth::Never;
        for &(value, command) in &arithmetic.presets {
            let is_active = is_open.and(&self.is_active(command));
            self.command(output, &is_active, &self.value(value));
            is_preset = is_preset.or(&is_active);
        }
        if arithmetic.terms.is_empty() {
            return;
        }
        let operands = || arithmetic.terms.iter().filter_map(|term| term.value.place());
        let is_steady = unit.is_sole_writer
            && arithmetic.presets.is_empty()
            && !operands().any(|each| each.overlaps(output));
        let when = if is_steady {
            Truth::Always
        } else {
            let changes =
                operands().filter(|&operand| operand != output).map(|operand| self.has_changed(operand));
            let releases = levels().map(|(_, command)| self.was_closed(command.contact));
            Truth::any(changes.chain(releases)).or(&wake.is_forced.into()).and(&is_open).and_not(&is_preset)
        };
        if !when.is_never() {
            self.put(output, &when, &self.calculate(arithmetic));
        }
    }

    fn calculate(&self, arithmetic: &Arithmetic) -> Word {
        let most = Word::constant(u16::MAX.into());
        let mut result = Word::default();
        for (index, term) in arithmetic.terms.iter().enumerate() {
            let operand =
                self.value(term.value).times(&Word::constant(term.coefficient.into()), 32).min(&most);
            // Only a division brings the high half down into the result.
            let is_divided =
                arithmetic.terms[index + 1..].iter().any(|later| later.operator == Operator::Divide);
            result = match term.operator {
                Operator::Subtract if arithmetic.saturates => result.max(&operand).minus(&operand, 16),
                operator if arithmetic.saturates => result.operate(operator, &operand, 32).min(&most),
                operator => result.operate(operator, &operand, if is_divided { 32 } else { 16 }),
            };
        }
        if arithmetic.saturates {
            result.min(&Word::constant(arithmetic.output.max_value().into()))
        } else {
            result
        }
    }

    pub(super) fn dali(&mut self, dali: &Dali) {
        let has_edges = self.has_edges;
        for route in dali.routes.iter().filter(|route| has_edges && route.source != dali.output) {
            let value = self.read(route.source);
            let level = match route.offset {
                Some(offset) => clamped(
                    &value.plus(&biased(&self.value(offset))),
                    &Word::default(),
                    &Word::constant(FULL_DALI_LEVEL),
                ),
                None => value,
            };
            let command = Word::constant(route.code.into()).shifted_up(8).plus(&level.lowest(8));
            self.command(dali.output, &self.has_changed(route.source), &command);
        }
    }
}
