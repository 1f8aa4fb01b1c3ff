//! Counters, and the cells that classic ones share out.

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Bit, Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::operands::{ANY_WORD, SIGNED_WORD};
use super::{Lowerer, Usage};
use crate::Code;
use crate::diagnostics::Problem;
use crate::syntax::tree::{self, Amount, Control, Node};

#[derive(Default)]
pub struct Counters {
    /// Cells that the text mentions, or that a counter without a number has taken.
    taken: FxHashSet<u32>,
    /// For each byte of a counter: the whole counter, and its equation.
    owners: FxHashMap<u32, (Place, Span)>,
    /// The counters that have inputs.
    counting: FxHashMap<Place, Span>,
    /// Classic counters read as parameters.
    parameters: Vec<(Place, Span)>,
    /// The registers that `,R` writes.
    copies: Vec<(Place, Span)>,
}

impl Counters {
    pub fn avoiding(addresses: &[Node<Address>]) -> Self {
        let counters = addresses
            .iter()
            .filter(|address| matches!(address.value.area, Area::Counter | Area::CounterPair));
        // Any of them may be the first half of a 16-bit counter.
        let taken = counters
            .flat_map(|address| [address.value.number, address.value.number.saturating_add(1)])
            .collect();
        Self { taken, ..Self::default() }
    }
}

fn width(place: Place) -> u32 {
    place.max_value().count_ones()
}

impl Lowerer<'_> {
    /// A classic counter as a parameter of another equation.
    pub(super) fn classic_counter(&mut self, address: Node<Address>, is_wide: bool) -> Place {
        let area = if is_wide { Area::CounterPair } else { Area::Counter };
        if address.value.area == Area::CounterPair && !is_wide && self.is_in_equation {
            self.wrong(address.span, "an 8-bit value is needed here".into(), "leave the `#` out");
        }
        let area = if self.is_in_equation { area } else { address.value.area };
        let place =
            self.cell(Node { value: Address { area, ..address.value }, span: address.span }, Usage::Read);
        self.counters.parameters.push((place, address.span));
        place
    }

    fn free_counter(&mut self, cells: u32) -> u32 {
        let taken = &mut self.counters.taken;
        let mut firsts = 0..=self.map.counters.numbers.end() + 1 - cells;
        let Some(first) = firsts.find(|&first| (first..first + cells).all(|cell| !taken.contains(&cell)))
        else {
            let hint = "number the counters yourself, with no gaps between them";
            self.report.say(Code::Capacity, self.statement, "no counter cell is free", hint);
            return 0;
        };
        taken.extend(first..first + cells);
        first
    }

    fn claim_counter(&mut self, count: Place, span: Span, has_inputs: bool) {
        let (address, span) = (self.map.address_of(count), self.in_statement(span));
        for byte in count.bytes().filter(|_| count.first_byte() > 0) {
            let (owner, earlier) = *self.counters.owners.entry(byte).or_insert((count, span));
            if owner != count {
                let message = message!("`{}` shares a cell with `{}`", address, self.map.address_of(owner));
                let hint = "a 16-bit counter takes its own number and the next: choose another number";
                return self.report.add(
                    Problem::new(Code::CounterOverlap, span, message, hint).see(earlier, "the other counter"),
                );
            }
        }
        if let Some(earlier) = has_inputs
            .then(|| self.counters.counting.insert(count, span))
            .flatten()
            .filter(|_| count.first_byte() > 0)
        {
            let hint = message!(
                "give all its inputs in one equation; to compare it again, write no inputs: `V1 = {} > 5`",
                address
            );
            let twice = Problem::new(
                Code::TwoDrivers,
                span,
                message!("`{}` already counts in another equation", address),
                hint,
            );
            self.report.add(twice.see(earlier, "it counts here"));
        }
    }

    pub(super) fn counter(&mut self, output: Bit, counter: &tree::Counter) -> Counter {
        let span = counter.number.span;
        let number =
            counter.number.value.unwrap_or_else(|| self.free_counter(1 + u32::from(counter.is_wide)));
        let area = if counter.is_wide { Area::CounterPair } else { Area::Counter };
        let count = self.cell(Node { value: Address::new(area, number), span }, Usage::Mention);
        self.claim_counter(count, span, !counter.controls.is_empty());

        let allowed = || 0..=count.max_value().into();
        let what = if count.max_value() == 0xFF {
            "an 8-bit counter (`#` before it makes 16 bits)"
        } else {
            "a threshold"
        };
        let threshold = self.value(counter.threshold, what, allowed());
        let [rollover, min, max] =
            counter.options.map(|option| option.map(|amount| self.value(amount, "this counter", allowed())));
        self.check_options(counter, threshold, [rollover, min, max]);

        let mut copies = Vec::new();
        if counter.copies_to_register && count.first_byte() > 0 {
            let register =
                self.cell(Node { value: Address::new(Area::Register, number), span }, Usage::Mention);
            self.counters.copies.push((register, self.in_statement(span)));
            copies.push(register);
        }
        copies.extend(counter.modules.iter().map(|&module| self.output_cell(module)));
        Counter {
            output,
            count,
            relation: self.relation(counter.relation.value),
            threshold,
            rollover: rollover.map(if self.is_classic() { Rollover::At } else { Rollover::Above }),
            min: min.unwrap_or(Value::Constant(0)),
            max: max.unwrap_or(Value::Constant(count.max_value())),
            inputs: counter.controls.iter().map(|control| self.counter_input(control, count)).collect(),
            copies,
        }
    }

    fn check_options(&mut self, counter: &tree::Counter, threshold: Value, options: [Option<Value>; 3]) {
        let Some(min_span) = counter.options[1].map(|amount| amount.span) else { return };
        match (threshold, options) {
            (Value::Constant(threshold), [None, Some(Value::Constant(min)), None]) if min > threshold => {
                let message =
                    message!("after two commas {} is the minimum, which is above the threshold", min);
                self.report.say(
                    Code::Suspect,
                    min_span,
                    message,
                    message!("for an autoreset, write one comma: `{},{}`", threshold, min),
                );
            }
            (
                _,
                [Some(Value::Constant(top)), Some(Value::Constant(min)), _]
                | [_, Some(Value::Constant(min)), Some(Value::Constant(top))],
            ) if min > top => {
                let hint = "the order is threshold, autoreset, minimum, maximum";
                self.report.say(
                    Code::Suspect,
                    min_span,
                    message!("the minimum is above the highest count, {}", top),
                    hint,
                );
            }
            _ => {}
        }
    }

    fn counter_input(&mut self, control: &Control, count: Place) -> (CounterAction, Command) {
        let command = self.command(control);
        let amount = control.argument.unwrap_or(Node { value: Amount::Number(1), span: control.span });
        let action = match control.letter() {
            b'H' => return (CounterAction::Halt, Command { on_level: true, ..command }),
            b'Z' => {
                return (
                    CounterAction::Preset(Value::Constant(0)),
                    Command { has_priority: true, ..command },
                );
            }
            b'U' => CounterAction::Step(Value::Constant(self.constant(amount, "a step", 1..=32))),
            b'D' => {
                CounterAction::Step(Value::Constant(self.constant(amount, "a step", 1..=32).wrapping_neg()))
            }
            b'S' => CounterAction::Step(self.value(amount, "a step", SIGNED_WORD)),
            _ if self.is_classic() => {
                let allowed = 1..=count.max_value().into();
                CounterAction::Preset(Value::Constant(self.constant(
                    amount,
                    "a classic preset (`Z` clears)",
                    allowed,
                )))
            }
            _ => CounterAction::Preset(self.value(amount, "a preset", ANY_WORD)),
        };
        (action, command)
    }

    pub(super) fn finish_counters(&mut self) {
        let Counters { owners, counting, parameters, copies, .. } = std::mem::take(&mut self.counters);
        for (place, span) in parameters {
            let mut owners = place.bytes().filter_map(|byte| owners.get(&byte));
            if let Some(&(owner, declared)) = owners.find(|&&(owner, _)| owner != place) {
                let [read, counter] = [place, owner].map(|place| self.map.address_of(place));
                let message = message!(
                    "this reads the {} bits of `{}`, but `{}` counts in {}",
                    width(place),
                    read,
                    counter,
                    width(owner)
                );
                let hint =
                    "give the counter the same number and width: `#` before its threshold makes it 16 bits";
                self.report
                    .add(Problem::new(Code::CounterWidth, span, message, hint).see(declared, "the counter"));
            }
        }
        let writes = self.out.uses.iter().filter(|each| each.usage == Usage::Write && !copies.is_empty());
        let writers: FxHashMap<_, _> = writes.map(|each| (each.place, each.span)).collect();
        let overwritten = (copies
            .iter()
            .filter_map(|(place, span)| Some((place, span, writers.get(place)?))))
        .chain(counting.iter().filter_map(|(place, span)| Some((place, span, self.drivers.get(place)?))));
        for (&place, &counter, &writer) in overwritten {
            let message = message!(
                "`{}` is written both by a counter and by another statement",
                self.map.address_of(place)
            );
            let clash = Problem::new(
                Code::WrittenElsewhere,
                counter.max(writer),
                message,
                "give one of them another number",
            );
            self.report.add(clash.see(counter.min(writer), "also written here"));
        }
    }
}
