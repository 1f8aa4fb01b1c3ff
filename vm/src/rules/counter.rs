//! Counter equations.

use morsetto_model::Place;
use morsetto_model::program::{Counter, CounterAction, Rollover, Value};

use super::Wave;

/// The inputs that overrule stepping, from the weakest to the strongest. Priority counts for more than this.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    EdgePreset,
    LevelPreset,
    Halt,
}

impl Wave<'_> {
    pub(super) fn counter(&mut self, counter: &Counter) {
        let count = self.next_count(counter);
        self.put(counter.count, count);
        for &copy in &counter.copies {
            let is_narrower = matches!((counter.count, copy), (Place::Word(_), Place::Byte(_)));
            self.put(copy, if is_narrower { count >> 8 } else { count });
        }
        self.drive(counter.output, counter.relation.holds(count, self.ram.value(counter.threshold)));
    }

    fn next_count(&self, counter: &Counter) -> u16 {
        let before = self.ram.get(counter.count);
        let mut stepped = before;
        let mut strongest = None;
        for &(action, command) in counter.inputs.iter().filter(|(_, command)| self.is_active(*command)) {
            let (rank, count) = match action {
                CounterAction::Step(step) => {
                    stepped = self.step(counter, stepped, step);
                    continue;
                }
                CounterAction::Preset(value) if command.on_level => {
                    (Rank::LevelPreset, self.ram.value(value))
                }
                CounterAction::Preset(value) => (Rank::EdgePreset, self.ram.value(value)),
                CounterAction::Halt => (Rank::Halt, before),
            };
            let strength = (command.has_priority, rank);
            if strongest.is_none_or(|(so_far, _)| strength > so_far) {
                strongest = Some((strength, count));
            }
        }
        strongest.map_or(stepped, |(_, count)| count)
    }

    fn step(&self, counter: &Counter, count: u16, step: Value) -> u16 {
        let read = |value| i32::from(self.ram.value(value));
        let step = i32::from(self.ram.value(step) as i16);
        let min = read(counter.min);
        let max = read(counter.max);
        let next = i32::from(count) + step;
        let highest = counter.rollover.map(|rollover| match rollover {
            Rollover::Above(value) => read(value),
            Rollover::At(value) => (read(value) - 1).max(0),
        });
        let next = match highest {
            Some(highest) if step > 0 && next > highest => min,
            Some(highest) if step < 0 && next < min => highest,
            _ => next,
        };
        next.max(min).min(max) as u16
    }
}
