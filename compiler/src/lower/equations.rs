//! Timers, calculations and DALI, and the choice between the kinds of equation.

use morsetto_locale::message;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Bit, Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::operands::ANY_WORD;
use super::{Lowerer, Usage};
use crate::Code;
use crate::syntax::tree::{self, Amount, Body, Node, StatementKind};
use crate::syntax::within;

/// The timer numbers that are still free, the next one last.
#[derive(Default)]
pub struct Timers(Vec<u32>);

impl Timers {
    pub fn avoiding<'a>(statements: impl Iterator<Item = &'a StatementKind>, map: &MemoryMap) -> Self {
        let named = statements.filter_map(|kind| match kind {
            StatementKind::Equation(_, Body::Timer(timer)) => timer.number.map(|number| number.value),
            _ => None,
        });
        let named: FxHashSet<_> = named.collect();
        let first = map.first_automatic_timer;
        let numbers = (first..=*map.timers.numbers.end()).chain(0..first);
        Self(numbers.rev().filter(|number| !named.contains(number)).collect())
    }
}

impl Lowerer<'_> {
    pub(super) fn equation(&mut self, output: Node<Address>, body: &Body) -> Rule {
        match body {
            Body::Logic(expression) => {
                let output = self.output_bit(output);
                self.logic(output, expression)
            }
            Body::Counter(counter) => {
                let output = self.output_bit(output);
                Rule::Counter(Box::new(self.counter(output, counter)))
            }
            Body::Timer(timer) => {
                let output = self.output_bit(output);
                Rule::Timer(self.timer(output, timer))
            }
            Body::Arithmetic(terms, presets) => Rule::Arithmetic(self.arithmetic(output, terms, presets)),
            Body::Dali(routes) => Rule::Dali(self.dali(output, routes)),
        }
    }

    fn timer_number(&mut self, named: Option<Node<u32>>) -> u16 {
        let last = *self.map.timers.numbers.end();
        if let Some(Node { value, span }) = named {
            self.once(format!("`TIMER{value}`"), span);
            return within(
                Node { value: value.into(), span },
                "a timer's number",
                0..=last.into(),
                self.report,
            ) as u16;
        }
        self.timers.0.pop().unwrap_or_else(|| {
            let message = message!("the {} has {} timers, and all are in use", self.target.title(), last + 1);
            self.report.say(
                Code::Capacity,
                self.statement,
                message,
                "let outputs with the same timing share one",
            );
            0
        }) as u16
    }

    fn timer(&mut self, output: Bit, timer: &tree::Timer) -> Timer {
        let mut on_delay = self.value(timer.on_delay, "a time in tenths of a second", ANY_WORD);
        if self.is_classic() && timer.kind != TimerKind::Delay && on_delay != Value::Constant(0) {
            let hint = "write 0 here, and delay the trigger with a timer of its own";
            self.report.say(
                Code::Suspect,
                timer.on_delay.span,
                "a classic pulse ignores its first time",
                hint,
            );
            on_delay = Value::Constant(0);
        }
        let (mut halts, mut zeroes) = (Vec::new(), Vec::new());
        for control in &timer.controls {
            if control.argument.is_some() {
                self.report.say(
                    Code::TimerForm,
                    control.span,
                    "`H` and `Z` take no value",
                    "write `HI1.2` or `ZI1.3`",
                );
            }
            let command = self.command(control);
            if control.letter() == b'H' { halts.push(command.contact) } else { zeroes.push(command) }
        }
        Timer {
            output,
            number: self.timer_number(timer.number),
            kind: timer.kind,
            trigger: self.contact(timer.trigger),
            on_delay,
            off_delay: self.value(timer.off_delay, "a time in tenths of a second", ANY_WORD),
            halts,
            zeroes,
        }
    }

    fn arithmetic(
        &mut self,
        address: Node<Address>,
        terms: &[tree::ArithmeticTerm],
        presets: &[tree::Control],
    ) -> Arithmetic {
        if self.is_classic() && address.value.area == Area::Counter {
            self.is_among(address, &[Area::Output], "an output module such as `O1`");
        }
        let output = self.output_cell(address);
        let terms = terms.iter().map(|term| self.arithmetic_term(term)).collect();
        let presets = self.presets(output, presets);
        Arithmetic { output, terms, saturates: self.is_classic(), presets }
    }

    fn arithmetic_term(
        &mut self,
        &tree::ArithmeticTerm { operator, coefficient, amount }: &tree::ArithmeticTerm,
    ) -> ArithmeticTerm {
        let value = match amount.value {
            _ if !self.is_classic() => self.value(amount, "a term", ANY_WORD),
            Amount::Number(_) => Value::Constant(self.constant(amount, "a classic term", 0..=256)),
            Amount::Address(address) => {
                let node = Node { value: address, span: amount.span };
                if address != Address::new(Area::ClassicAnalog, address.number) {
                    self.is_among(node, &[], "a number or an 8-bit analog input such as `A1`");
                }
                Value::Stored(self.cell(node, Usage::Read))
            }
        };
        if operator == Operator::Divide && value == Value::Constant(0) {
            self.report.say(Code::Suspect, amount.span, "this divides by zero", "divide by another number");
        }
        ArithmeticTerm { operator, coefficient, value }
    }

    fn presets(&mut self, output: Place, controls: &[tree::Control]) -> Vec<(Value, Command)> {
        let mut presets = Vec::new();
        for control in controls {
            let value = control
                .argument
                .map_or(Value::Constant(0), |amount| self.value(amount, "a preset", ANY_WORD));
            presets.push((value, self.command(control)));
        }
        let is_real = self.map.outputs.find(output.first_byte()).is_some();
        // The preset that acts for each contact: the first on the level, or else the first.
        let mut acting: FxHashMap<Contact, usize> = FxHashMap::default();
        for (index, (_, command)) in presets.iter().enumerate() {
            let first = acting.entry(command.contact).or_insert(index);
            if command.on_level && !presets[*first].1.on_level {
                *first = index;
            }
        }
        for (index, (control, (_, command))) in controls.iter().zip(&presets).enumerate() {
            let first = acting[&command.contact];
            if first != index {
                self.second_preset(control.span, is_real, presets[first].1.on_level);
            }
        }
        presets
    }

    fn second_preset(&mut self, span: Span, is_real_output: bool, is_hidden: bool) {
        if is_hidden {
            let message = "this value is never sent: a `PL` on the same point hides it";
            self.report.say(
                Code::Suspect,
                span,
                message,
                "to send several values in turn, write `P` for each",
            );
        } else if !is_real_output {
            let message = "only a real output takes several presets from one point";
            self.report.say(Code::ArithmeticForm, span, message, "keep one of them");
        }
    }

    fn dali(&mut self, address: Node<Address>, routes: &[tree::DaliRoute]) -> Dali {
        if !address.value.area.is_input() {
            self.is_among(address, &[Area::AnalogOutput, Area::Register], "an analog output or a register");
        }
        let output = self.output_cell(address);
        let routes = routes.iter().map(|route| DaliRoute {
            code: route.code,
            source: self.cell(route.source, Usage::Read),
            offset: route.offset.map(|offset| self.value(offset, "a DALI offset", -100..=100)),
        });
        Dali { output, routes: routes.collect() }
    }
}
