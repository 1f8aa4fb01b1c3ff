//! The choice between the kinds of equation, and the two that drive a number: calculations and DALI.

use morsetto_model::program::*;
use morsetto_model::{Address, Area, Place, Span};
use rustc_hash::FxHashMap;

use super::operands::ANY_WORD;
use super::{Lowerer, Usage};
use crate::Code;
use crate::syntax::tree::{self, Amount, Body, Node};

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

    fn arithmetic(
        &mut self,
        address: Node<Address>,
        terms: &[tree::ArithmeticTerm],
        presets: &[tree::Control],
    ) -> Arithmetic {
        if self.is_classic() && address.value.area == Area::Counter {
            self.check_area(address, &[Area::Output], "an output module such as `O1`");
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
                    self.check_area(node, &[], "a number or an 8-bit analog input such as `A1`");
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
            let value = match &control.argument {
                Some(amount) => self.value(**amount, "a preset", ANY_WORD),
                None => Value::Constant(0),
            };
            presets.push((value, self.command(control)));
        }
        let is_on_level = |index: usize| controls[index].operator.on_level;
        let is_real = self.map.outputs.find(output.first_byte()).is_some();
        // The preset that acts for each contact: the first on the level, or else the first.
        let mut acting: FxHashMap<Contact, usize> = FxHashMap::default();
        for (index, (_, command)) in presets.iter().enumerate() {
            let first = acting.entry(command.contact).or_insert(index);
            if is_on_level(index) && !is_on_level(*first) {
                *first = index;
            }
        }
        for (index, (control, (_, command))) in controls.iter().zip(&presets).enumerate() {
            let first = acting[&command.contact];
            if first != index {
                self.check_repeated_preset(control.span, is_real, is_on_level(first));
            }
        }
        presets
    }

    fn check_repeated_preset(&mut self, span: Span, is_real_output: bool, is_hidden: bool) {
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
            self.check_area(address, &[Area::AnalogOutput, Area::Register], "an analog output or a register");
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
