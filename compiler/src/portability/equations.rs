//! What the manuals let an equation read, and which terms they put together.

use morsetto_model::program::Operator;
use morsetto_model::{Address, Area, Dialect, Span, Target};
use rustc_hash::FxHashSet;

use super::forms::{self, Form};
use crate::diagnostics::{Remedy, Report};
use crate::syntax::tree::*;

/// The manuals have one chapter for each, and no equation with two of them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Points,
    Comparisons,
    Calendar,
}

/// None for an operator, and for the `Z` that belongs to a comparison.
fn family_of(expression: &Expr) -> Option<Family> {
    match expression {
        Expr::Control(control) if control.kind() == ControlKind::Zero => None,
        Expr::Contact(_) | Expr::Control(_) => Some(Family::Points),
        Expr::Compare(_) => Some(Family::Comparisons),
        Expr::Clock(_) | Expr::Date(_) => Some(Family::Calendar),
        Expr::Not(_) | Expr::Chain(..) => None,
    }
}

fn operands_of(expression: &Expr) -> &[Node<Expr>] {
    match expression {
        Expr::Not(inner) => std::slice::from_ref(inner),
        Expr::Chain(_, operands) => operands,
        _ => &[],
    }
}

/// Whether it, or any part of it, passes the test.
fn has(expression: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    test(expression) || operands_of(expression).iter().any(|operand| has(&operand.value, test))
}

fn has_family(expression: &Expr, family: Family) -> bool {
    has(expression, &|part| family_of(part) == Some(family))
}

fn is_mixed(expression: &Expr) -> bool {
    let families = [Family::Points, Family::Comparisons, Family::Calendar];
    families.into_iter().filter(|&family| has_family(expression, family)).count() > 1
}

/// Whether it can be written with `&` and `|` alone, and without brackets.
fn is_flat(expression: &Expr) -> bool {
    let is_term = |operand: &Node<Expr>| operands_of(&operand.value).is_empty();
    match expression {
        Expr::Chain(Operator::Or, operands) => operands.iter().all(|operand| is_flat(&operand.value)),
        Expr::Chain(Operator::And, operands) => operands.iter().all(is_term),
        Expr::Chain(..) | Expr::Not(_) => false,
        _ => true,
    }
}

fn is_count(expression: &Expr) -> bool {
    matches!(expression, Expr::Compare(comparison) if comparison.source.value.area == Area::CounterModule)
}

/// The largest parts that are no logic of points, and that could each be an equation of the manuals.
fn separable_parts(expression: &Node<Expr>, parts: &mut Vec<Span>) {
    let whole = &expression.value;
    let is_one_term = operands_of(whole).is_empty();
    let stands_alone = is_one_term || is_flat(whole) && !is_mixed(whole) && !has(whole, &is_count);
    if stands_alone && !has_family(whole, Family::Points) {
        parts.push(expression.span);
    } else {
        for operand in operands_of(whole) {
            separable_parts(operand, parts);
        }
    }
}

struct Inspector<'a> {
    target: Target,
    report: &'a mut Report,
    /// The numbers of the counters that have had an equation.
    counters: FxHashSet<u32>,
}

pub fn inspect(statements: &[Statement], target: Target, report: &mut Report) {
    let mut inspector = Inspector { target, report, counters: FxHashSet::default() };
    for statement in statements {
        match &statement.kind {
            StatementKind::Equation(output, body) => inspector.equation(*output, body),
            StatementKind::Block(Block::Codes { output, codes, .. }) => inspector.codes(*output, codes),
            _ => {}
        }
    }
}

impl Inspector<'_> {
    fn equation(&mut self, output: Node<Address>, body: &Body) {
        self.raw_memory(output);
        match body {
            Body::Logic(expression) => {
                self.terms(expression);
                self.combination(expression);
            }
            Body::Counter(counter) => self.counter(counter),
            Body::Timer(timer) => self.timer(timer),
            Body::Arithmetic(terms, presets) => self.arithmetic(terms, presets),
            Body::Dali(routes) => {
                for route in routes {
                    self.read(route.source);
                    self.settings([route.offset]);
                }
            }
        }
    }

    fn raw_memory(&mut self, Node { value: address, span }: Node<Address>) {
        if matches!(address.area, Area::RawWord | Area::RawRam) {
            let map = self.target.memory();
            let own = map.locate(address).map(|place| map.address_of(place)).ok();
            let own = own.filter(|own| !matches!(own.area, Area::RawWord | Area::RawRam));
            self.report.doubt(&forms::RAW_MEMORY, span, own.map(|own| Remedy::respell(span, own)));
        }
    }

    #[inline]
    fn read(&mut self, address: Node<Address>) {
        let Node { value, span } = address;
        match value.area {
            Area::Output | Area::AnalogOutput => {
                self.report.doubt(&forms::OUTPUT_READ, span, Remedy::MirrorOutput)
            }
            Area::Counter => self.report.doubt(&forms::COUNTER_READ, span, Remedy::CopyCount),
            Area::CounterPair => {
                let plain = Address { area: Area::Counter, ..value };
                self.report.doubt(&forms::SPELLING, span, Remedy::respell(span, plain));
            }
            _ => self.raw_memory(address),
        }
    }

    /// Thresholds, times, steps and the like.
    fn settings<const COUNT: usize>(&mut self, amounts: [Option<Node<Amount>>; COUNT]) {
        for Node { value, span } in amounts.into_iter().flatten() {
            if let Amount::Address(value) = value {
                self.stored_setting(Node { value, span });
            }
        }
    }

    fn stored_setting(&mut self, address: Node<Address>) {
        if address.value.area == Area::AnalogInput {
            let remedy = Remedy::InSpare(Area::Register, vec![address.span]);
            return self.report.doubt(&forms::INPUT_AS_SETTING, address.span, remedy);
        }
        self.read(address);
    }

    fn control(&mut self, control: &Control) {
        self.read(control.contact.address);
        self.settings([control.argument.as_deref().copied()]);
    }

    /// Doubts each control of one of these kinds that is not the first of its kind.
    fn repeats<'c>(
        &mut self,
        controls: impl Iterator<Item = &'c Control>,
        kinds: &[ControlKind],
        form: &'static Form,
    ) {
        let mut seen = Vec::new();
        for control in controls.filter(|control| kinds.contains(&control.kind())) {
            if seen.contains(&control.kind()) {
                self.report.doubt(form, control.span, None);
            } else {
                seen.push(control.kind());
            }
        }
    }

    fn terms(&mut self, expression: &Node<Expr>) {
        match &expression.value {
            Expr::Contact(contact) => self.read(contact.address),
            Expr::Control(control) => self.control(control),
            Expr::Compare(comparison) => {
                self.read(comparison.source);
                self.settings([Some(comparison.threshold), comparison.hysteresis]);
                if let Some(hysteresis) = comparison.hysteresis.filter(|_| is_count(&expression.value)) {
                    self.report.doubt(&forms::COUNT_HYSTERESIS, hysteresis.span, None);
                }
            }
            Expr::Clock(moments) => {
                let stored = moments.map(|moment| match moment.value {
                    Moment::Fixed { .. } => None,
                    Moment::StoredInDay(_, address) | Moment::StoredInWeek(address) => Some(address),
                });
                self.range(stored, expression.span);
            }
            Expr::Date(days) => {
                let stored = days.map(|day| match day.value.number {
                    Node { value: Amount::Address(value), span } => Some(Node { value, span }),
                    _ => None,
                });
                self.range(stored, expression.span);
            }
            Expr::Not(_) | Expr::Chain(..) => {
                for operand in operands_of(&expression.value) {
                    self.terms(operand);
                }
            }
        }
    }

    /// `stored` has the address of each end that is no fixed time or date.
    fn range(&mut self, stored: [Option<Node<Address>>; 2], span: Span) {
        if stored[0].is_some() != stored[1].is_some() {
            self.report.doubt(&forms::HALF_STORED_RANGE, span, None);
        }
        for address in stored.into_iter().flatten().filter(|address| address.value.area != Area::RawWord) {
            self.stored_setting(address);
        }
    }

    fn combination(&mut self, expression: &Node<Expr>) {
        let whole = &expression.value;
        let operands = operands_of(whole);
        if operands.is_empty() {
            return;
        }
        if !has(whole, &|part| matches!(part, Expr::Compare(_) | Expr::Clock(_) | Expr::Date(_))) {
            let is_xor = |part: &Expr| matches!(part, Expr::Chain(Operator::Xor, _));
            if has(whole, &is_xor) && has(whole, &|part| matches!(part, Expr::Control(_))) {
                self.report.doubt(&forms::LATCH_XOR, expression.span, None);
            }
            return;
        }
        let controls = || {
            operands.iter().filter_map(|operand| match &operand.value {
                Expr::Control(control) => Some(control),
                _ => None,
            })
        };
        if controls().any(|control| control.kind() == ControlKind::Zero) {
            return self.repeats(controls(), &[ControlKind::Zero], &forms::SECOND_CONTROL);
        }
        if let Some(form) = self.doubted_combination(whole) {
            let mut parts = Vec::new();
            for operand in operands {
                separable_parts(operand, &mut parts);
            }
            self.report.doubt(form, expression.span, Remedy::InSpare(Area::Virtual, parts));
        }
    }

    /// For several terms, among which is a comparison, a clock or a date.
    fn doubted_combination(&self, whole: &Expr) -> Option<&'static Form> {
        let is_classic_clock =
            self.target.dialect() == Dialect::Classic && has_family(whole, Family::Calendar);
        let is_no_list = |part: &Expr| !matches!(part, Expr::Clock(_) | Expr::Chain(Operator::Or, _));
        if is_classic_clock && has(whole, &is_no_list) {
            Some(&forms::MIXED_CLOCK)
        } else if is_mixed(whole) {
            Some(&forms::MIXED_TERMS)
        } else if !is_flat(whole) {
            Some(&forms::NESTED_TERMS)
        } else if has(whole, &is_count) {
            Some(&forms::COMBINED_COUNT)
        } else {
            None
        }
    }

    fn counter(&mut self, counter: &Counter) {
        let span = counter.number.span;
        self.settings([Some(counter.threshold), counter.autoreset, counter.min, counter.max]);
        for control in &counter.controls {
            self.control(control);
        }
        if self.target.dialect() == Dialect::Classic {
            let single = [ControlKind::Up, ControlKind::Down, ControlKind::Zero];
            self.repeats(counter.controls.iter(), &single, &forms::SECOND_COUNTER_INPUT);
            if counter.number.value.is_some_and(|number| !self.counters.insert(number)) {
                self.report.doubt(&forms::SECOND_COMPARISON, span, None);
            }
        } else if counter.controls.is_empty() {
            // After a register, an autoreset value would be a hysteresis.
            let remedy = counter.autoreset.is_none().then_some(Remedy::CopyCount);
            self.report.doubt(&forms::COUNTER_READ, span, remedy);
        }
    }

    fn timer(&mut self, timer: &Timer) {
        self.read(timer.trigger.address);
        self.settings([Some(timer.on_delay), Some(timer.off_delay)]);
        for control in &timer.controls {
            self.control(control);
        }
        self.repeats(timer.controls.iter(), &[ControlKind::Halt, ControlKind::Zero], &forms::SECOND_CONTROL);
    }

    fn arithmetic(&mut self, terms: &[ArithmeticTerm], presets: &[Control]) {
        for &ArithmeticTerm { amount: Node { value, span }, .. } in terms {
            match value {
                Amount::Address(value) => self.read(Node { value, span }),
                Amount::Number(0) => self.report.doubt(&forms::ZERO_TERM, span, None),
                Amount::Number(_) => {}
            }
        }
        for preset in presets {
            self.read(preset.contact.address);
            if let Some(&Node { value: Amount::Address(_), span }) = preset.argument.as_deref() {
                self.report.doubt(&forms::STORED_PRESET, span, None);
            }
        }
    }

    fn codes(&mut self, output: Node<Address>, codes: &[(Contact, u8)]) {
        if output.value.channel.is_some() {
            self.report.doubt(&forms::SEND_CHANNEL, output.span, None);
        }
        for (contact, _) in codes {
            self.read(contact.address);
        }
    }
}
