//! Counters, and the cells that classic ones share out.

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Bit, Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::operands::{ANY_WORD, SIGNED_WORD, is_stand_in};
use super::{Lowerer, Usage};
use crate::Code;
use crate::diagnostics::Problem;
use crate::syntax::tree::{self, Amount, Control, ControlKind, Node};

/// The largest step of a classic counter.
const MAX_CLASSIC_STEP: i64 = 32;

#[derive(Default)]
pub struct Counters {
    /// Cells that the text mentions, or that a counter without a number has been given.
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

fn counter_area(is_wide: bool) -> Area {
    if is_wide { Area::CounterPair } else { Area::Counter }
}

fn width_in_bits(place: Place) -> u32 {
    place.max_value().count_ones()
}

impl Lowerer<'_> {
    /// A classic counter as a parameter of another equation.
    pub(super) fn classic_counter(&mut self, address: Node<Address>, is_wide: bool) -> Place {
        if address.value.area == Area::CounterPair && !is_wide && self.is_in_equation {
            self.wrong_operand(address.span, "an 8-bit value is needed here".into(), "leave the `#` out");
        }
        // In an equation the position gives the width. In a query, only a `#` does.
        let area = if self.is_in_equation { counter_area(is_wide) } else { address.value.area };
        let place =
            self.cell(Node { value: Address { area, ..address.value }, span: address.span }, Usage::Read);
        self.counters.parameters.push((place, address.span));
        place
    }

    /// Takes a number for a classic counter that has none.
    fn free_counter(&mut self, is_wide: bool) -> u32 {
        let cells = if is_wide { 2 } else { 1 };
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

    /// Reports a counter that overlaps another, or that has inputs in two equations.
    fn claim_counter(&mut self, count: Place, span: Span, has_inputs: bool) {
        let is_real = !is_stand_in(count);
        let span = self.in_statement(span);
        for byte in count.bytes().filter(|_| is_real) {
            let (owner, earlier) = *self.counters.owners.entry(byte).or_insert((count, span));
            if owner != count {
                let [address, other] = [count, owner].map(|place| self.map.address_of(place));
                let message = message!("`{}` shares a cell with `{}`", address, other);
                let hint = "a 16-bit counter takes its own number and the next: choose another number";
                let overlap = Problem::new(Code::CounterOverlap, span, message, hint);
                return self.report.add(overlap.see(earlier, "the other counter"));
            }
        }
        if has_inputs
            && let Some(earlier) = self.counters.counting.insert(count, span)
            && is_real
        {
            let address = self.map.address_of(count);
            let message = message!("`{}` already counts in another equation", address);
            let hint = message!(
                "give all its inputs in one equation; to compare it again, write no inputs: `V1 = {} > 5`",
                address
            );
            self.report
                .add(Problem::new(Code::TwoDrivers, span, message, hint).see(earlier, "it counts here"));
        }
    }

    pub(super) fn counter(&mut self, output: Bit, counter: &tree::Counter) -> Counter {
        let span = counter.number.span;
        let number = counter.number.value.unwrap_or_else(|| self.free_counter(counter.is_wide));
        let area = counter_area(counter.is_wide);
        let count = self.cell(Node { value: Address::new(area, number), span }, Usage::Mention);
        self.claim_counter(count, span, !counter.controls.is_empty());

        let allowed = || 0..=count.max_value().into();
        let what = if matches!(count, Place::Byte(_)) {
            "an 8-bit counter (`#` before it makes 16 bits)"
        } else {
            "a threshold"
        };
        let threshold = self.value(counter.threshold, what, allowed());
        let mut option = |amount: Option<_>| Some(self.value(amount?, "this counter", allowed()));
        let rollover = option(counter.autoreset);
        let min = option(counter.min);
        let max = option(counter.max);
        if let (Some(written), Some(Value::Constant(min))) = (counter.min, min) {
            self.check_minimum(Node { value: min, span: written.span }, threshold, rollover, max);
        }

        let mut copies = Vec::new();
        if counter.copies_to_register && !is_stand_in(count) {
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

    /// Warns of a minimum that was probably meant as another of the values.
    fn check_minimum(
        &mut self,
        min: Node<u16>,
        threshold: Value,
        rollover: Option<Value>,
        max: Option<Value>,
    ) {
        let Node { value: min, span } = min;
        let below_min = |value| match value {
            Some(Value::Constant(number)) if number < min => Some(number),
            _ => None,
        };
        if rollover.is_none()
            && max.is_none()
            && let Some(threshold) = below_min(Some(threshold))
        {
            let message = message!("after two commas {} is the minimum, which is above the threshold", min);
            let hint = message!("for an autoreset, write one comma: `{},{}`", threshold, min);
            self.report.say(Code::Suspect, span, message, hint);
        } else if let Some(top) = below_min(rollover).or(below_min(max)) {
            let message = message!("the minimum is above the highest count, {}", top);
            let hint = "the order is threshold, autoreset, minimum, maximum";
            self.report.say(Code::Suspect, span, message, hint);
        }
    }

    fn counter_input(&mut self, control: &Control, count: Place) -> (CounterAction, Command) {
        let mut command = self.command(control);
        let one = Node { value: Amount::Number(1), span: control.span };
        let amount = *control.argument.as_deref().unwrap_or(&one);
        let action = match control.kind() {
            ControlKind::Halt => {
                command.on_level = true;
                CounterAction::Halt
            }
            ControlKind::Zero => {
                command.has_priority = true;
                CounterAction::Preset(Value::Constant(0))
            }
            kind @ (ControlKind::Up | ControlKind::Down) => {
                let size = self.constant(amount, "a step", 1..=MAX_CLASSIC_STEP);
                let step = if kind == ControlKind::Up { size } else { size.wrapping_neg() };
                CounterAction::Step(Value::Constant(step))
            }
            ControlKind::Set => CounterAction::Step(self.value(amount, "a step", SIGNED_WORD)),
            _ if self.is_classic() => {
                let preset =
                    self.constant(amount, "a classic preset (`Z` clears)", 1..=count.max_value().into());
                CounterAction::Preset(Value::Constant(preset))
            }
            _ => CounterAction::Preset(self.value(amount, "a preset", ANY_WORD)),
        };
        (action, command)
    }

    pub(super) fn finish_counters(&mut self) {
        let Counters { owners, counting, parameters, copies, .. } = std::mem::take(&mut self.counters);
        // For each byte that only a supervisor writes: how it is first read, and where.
        let mut first_reads = FxHashMap::default();
        for (place, span) in parameters.into_iter().filter(|&(place, _)| !is_stand_in(place)) {
            let mut owners = place.bytes().filter_map(|byte| owners.get(&byte));
            if let Some(&(owner, declared)) = owners.find(|&&(owner, _)| owner != place) {
                let [read, counter] = [place, owner].map(|place| self.map.address_of(place));
                let message = message!(
                    "this reads the {} bits of `{}`, but `{}` counts in {}",
                    width_in_bits(place),
                    read,
                    counter,
                    width_in_bits(owner)
                );
                let hint =
                    "give the counter the same number and width: `#` before its threshold makes it 16 bits";
                self.report
                    .add(Problem::new(Code::CounterWidth, span, message, hint).see(declared, "the counter"));
            } else if let Some((other, earlier)) = place
                .bytes()
                .map(|byte| *first_reads.entry(byte).or_insert((place, span)))
                .find(|&(other, _)| other != place)
            {
                self.report_shared_cell([place, other], span, earlier);
            }
        }
        if !copies.is_empty() {
            let writes = self.out.uses.iter().filter(|each| each.usage == Usage::Write);
            let writers: FxHashMap<_, _> = writes.map(|each| (each.place, each.span)).collect();
            for (register, counter) in copies {
                if let Some(&writer) = writers.get(&register) {
                    self.report_second_writer(register, counter, writer);
                }
            }
        }
        for (count, counter) in counting {
            if let Some(&writer) = self.drivers.get(&count).filter(|_| !is_stand_in(count)) {
                self.report_second_writer(count, counter, writer);
            }
        }
    }

    fn report_shared_cell(&mut self, places: [Place; 2], span: Span, earlier: Span) {
        let [(own_bits, own), (other_bits, other)] = places.map(|place| {
            (width_in_bits(place), Address { area: Area::Counter, ..self.map.address_of(place) })
        });
        let message = message!(
            "the {} bits of `{}` here share a cell with the {} bits of `{}`",
            own_bits,
            own,
            other_bits,
            other
        );
        let hint = "a time or a 16-bit threshold takes its own cell and the next: choose another number";
        self.report.add(Problem::new(Code::CounterWidth, span, message, hint).see(earlier, "the other use"));
    }

    fn report_second_writer(&mut self, place: Place, counter: Span, writer: Span) {
        let address = self.map.address_of(place);
        let message = message!("`{}` is written both by a counter and by another statement", address);
        let hint = "give one of them another number";
        let clash = Problem::new(Code::WrittenElsewhere, counter.max(writer), message, hint);
        self.report.add(clash.see(counter.min(writer), "also written here"));
    }
}
