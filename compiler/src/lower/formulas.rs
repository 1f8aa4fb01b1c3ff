//! Boolean expressions: tells logic, latches and toggles apart, and flattens them.

use std::ops::RangeInclusive;

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Bit, Span};

use super::operands::ANY_WORD;
use super::{Lowerer, Usage};
use crate::Code;
use crate::syntax::tree::{self, Amount, Control, ControlKind, Expr, Node};

/// Which latch terms an expression holds, and whether an `&` joins a set to a reset.
#[derive(Clone, Copy, Default)]
struct LatchShape {
    sets: bool,
    resets: bool,
    is_joined: bool,
}

fn latch_shape(expression: &Expr) -> LatchShape {
    let mut shape = LatchShape::default();
    match expression {
        Expr::Control(control) => {
            shape.sets = control.kind() == ControlKind::Set;
            shape.resets = control.kind() == ControlKind::Reset;
        }
        Expr::Not(inner) => return latch_shape(&inner.value),
        Expr::Chain(operator, operands) => {
            for operand in operands {
                let next = latch_shape(&operand.value);
                let meets_opposite = shape.sets && next.resets || shape.resets && next.sets;
                shape.is_joined |= next.is_joined || meets_opposite && *operator != Operator::Or;
                shape.sets |= next.sets;
                shape.resets |= next.resets;
            }
        }
        _ => {}
    }
    shape
}

/// How many steps its formula has.
fn step_count(expression: &Expr) -> usize {
    match expression {
        Expr::Not(inner) => step_count(&inner.value) + 1,
        Expr::Chain(_, operands) => {
            let in_operands: usize = operands.iter().map(|operand| step_count(&operand.value)).sum();
            in_operands + operands.len() - 1
        }
        _ => 1,
    }
}

fn find_control(expression: &Expr, test: fn(&Control) -> bool) -> Option<&Control> {
    match expression {
        Expr::Control(control) => test(control).then_some(control),
        Expr::Not(inner) => find_control(&inner.value, test),
        Expr::Chain(_, operands) => operands.iter().find_map(|operand| find_control(&operand.value, test)),
        _ => None,
    }
}

/// Whether a range is missed or repeated, in whole or in part, on the Sundays when the clocks change.
fn meets_summer_time(from: Moment, to: Moment) -> bool {
    const SUNDAY: u8 = 6;
    const MOVED_HOUR: RangeInclusive<u16> = 2 * 60..=3 * 60;
    let [from, to] = [from, to].map(|moment| match moment {
        Moment { day: None | Some(SUNDAY), minutes: Value::Constant(minutes) } => Some(minutes),
        _ => None,
    });
    let is_inside = |minutes: Option<u16>| {
        minutes.is_some_and(|own| own > *MOVED_HOUR.start() && own < *MOVED_HOUR.end())
    };
    is_inside(from) || is_inside(to) || [from, to] == [*MOVED_HOUR.start(), *MOVED_HOUR.end()].map(Some)
}

impl Lowerer<'_> {
    pub(super) fn logic(&mut self, output: Bit, expression: &Node<Expr>) -> Rule {
        if find_control(&expression.value, |control| control.kind() == ControlKind::Toggle).is_some() {
            let mut inputs = Vec::new();
            self.toggle_inputs(expression, &mut inputs);
            return Rule::Toggle(Toggle { output, inputs });
        }
        if let Some(logic) = self.counter_module(output, &expression.value) {
            return Rule::Logic(logic);
        }
        let shape = latch_shape(&expression.value);
        if shape.sets
            && !shape.is_joined
            && let Some(reset) =
                find_control(&expression.value, |control| control.kind() == ControlKind::Reset)
        {
            let message = "set and reset are joined by `|` alone, so the output would be on all the time";
            self.report.say(Code::LatchForm, reset.span, message, "join them with `&`: `SI1.1 & RI1.2`");
        }
        Rule::Logic(Logic { output, formula: self.formula(expression), clears: Vec::new() })
    }

    /// An expression that has no output, and so no terms that need one.
    pub fn condition(&mut self, expression: &Node<Expr>) -> Formula {
        if let Some(control) = find_control(&expression.value, |_| true) {
            self.wrong_operand(
                control.span,
                message!("a condition cannot have `{}`", control.operator.to_string()),
                "name the point alone",
            );
        }
        let formula = self.formula(expression);
        self.finish_thresholds();
        formula
    }

    fn formula(&mut self, expression: &Node<Expr>) -> Formula {
        let mut steps = Vec::with_capacity(step_count(&expression.value));
        self.flatten(expression, &mut steps);
        Formula(steps)
    }

    fn toggle_inputs(&mut self, expression: &Node<Expr>, inputs: &mut Vec<(ToggleAction, Command)>) {
        let (message, hint) = match &expression.value {
            Expr::Chain(Operator::Or, operands) => {
                for operand in operands {
                    self.toggle_inputs(operand, inputs);
                }
                return;
            }
            Expr::Control(control)
                if control.argument.is_none()
                    && matches!(
                        control.kind(),
                        ControlKind::Toggle | ControlKind::Set | ControlKind::Reset
                    ) =>
            {
                let action = match control.kind() {
                    ControlKind::Toggle => ToggleAction::Flip,
                    ControlKind::Set => ToggleAction::Set,
                    _ => ToggleAction::Reset,
                };
                return inputs.push((action, self.command(control)));
            }
            Expr::Chain(..) => (
                "the terms of a toggle can only be joined by `|`",
                "write `TI1.1 | RI1.2`, and put other logic in a virtual point",
            ),
            Expr::Not(_) => ("the `!` stands before the operator", "put it after: `T!I1.1`"),
            _ => (
                "each term of a toggle begins with `T`, `S` or `R`",
                "write `SL…` to hold the output on, or `RL…` to hold it off",
            ),
        };
        self.report.say(Code::ToggleForm, expression.span, message, hint);
        self.check_contacts(expression);
    }

    /// Finds the mistakes in the addresses of an expression that cannot be lowered.
    fn check_contacts(&mut self, expression: &Node<Expr>) {
        match &expression.value {
            Expr::Contact(contact) | Expr::Control(Control { contact, .. }) => _ = self.contact(*contact),
            Expr::Not(inner) => self.check_contacts(inner),
            Expr::Chain(_, operands) => {
                for operand in operands {
                    self.check_contacts(operand);
                }
            }
            _ => {}
        }
    }

    /// A threshold on an input, followed by `Z` terms that clear it.
    fn counter_module(&mut self, output: Bit, expression: &Expr) -> Option<Logic> {
        let Expr::Chain(Operator::And, operands) = expression else { return None };
        let [Node { value: Expr::Compare(comparison), .. }, rest @ ..] = &operands[..] else { return None };
        let clearing = |operand: &Node<Expr>| match &operand.value {
            Expr::Control(control)
                if control.operator.is_plain(ControlKind::Zero) && control.argument.is_none() =>
            {
                Some(control.contact)
            }
            _ => None,
        };
        let contacts: Vec<_> = rest.iter().map(clearing).collect::<Option<_>>()?;
        let area = if self.is_classic() { Area::CounterModule } else { Area::AnalogInput };
        self.check_area(comparison.source, &[area], "a counter module's channel");
        let comparison = self.comparison(comparison);
        let clears = contacts.into_iter().map(|contact| (self.contact(contact), comparison.source)).collect();
        Some(Logic { output, formula: Formula(vec![Step::Term(Term::Compare(comparison))]), clears })
    }

    /// Adds an expression's steps, each operator after its operands.
    fn flatten(&mut self, expression: &Node<Expr>, steps: &mut Vec<Step>) {
        let term = match &expression.value {
            Expr::Contact(contact) => Term::Contact(self.contact(*contact)),
            Expr::Control(control) => self.latch_term(control),
            Expr::Compare(comparison) => Term::Compare(self.comparison(comparison)),
            Expr::Clock(moments) => Term::Clock(self.clock(moments, expression.span)),
            Expr::Date(days) => Term::Date(self.date(days, expression.span)),
            Expr::Not(inner) => {
                if let Some(control) = find_control(&inner.value, |_| true) {
                    let hint = message!("put it after the operator: `{}!I1.1`", control.operator.to_string());
                    self.report.say(
                        Code::LatchForm,
                        expression.span,
                        "a `!` cannot stand before an operator",
                        hint,
                    );
                }
                self.flatten(inner, steps);
                return steps.push(Step::Not);
            }
            Expr::Chain(operator, operands) => {
                let step = match operator {
                    Operator::And => Step::And,
                    Operator::Xor => Step::Xor,
                    _ => Step::Or,
                };
                for (index, operand) in operands.iter().enumerate() {
                    self.flatten(operand, steps);
                    if index > 0 {
                        steps.push(step);
                    }
                }
                return;
            }
        };
        steps.push(Step::Term(term));
    }

    fn latch_term(&mut self, control: &Control) -> Term {
        let command = self.command(control);
        let hint = match (control.kind(), &control.argument) {
            (ControlKind::Set, None) => return Term::Set(command),
            (ControlKind::Reset, None) => return Term::Reset(command),
            (ControlKind::Preset, _) => {
                "a preset loads a number: drive a register or an analog output with it, or put it in a counter"
            }
            (ControlKind::Zero, _) => {
                "`Z` goes inside a timer, or after one comparison of a counter module: `AI3 > 100 & ZI1.1`"
            }
            _ => "it belongs in a counter or a timer, such as `O1.1 = C0 > 9 S(1)I1.1`",
        };
        self.report.say(Code::Syntax, control.span, "this term cannot stand in a logic equation", hint);
        Term::Contact(command.contact)
    }

    /// Classic `>` and `<` include the threshold.
    pub(super) fn relation(&self, relation: Relation) -> Relation {
        match relation {
            Relation::Greater if self.is_classic() => Relation::GreaterOrEqual,
            Relation::Less if self.is_classic() => Relation::LessOrEqual,
            _ => relation,
        }
    }

    fn comparison(&mut self, comparison: &tree::Comparison) -> Comparison {
        let tree::Comparison { source: address, relation, threshold, hysteresis, .. } = *comparison;
        let source = self.cell(address, Usage::Read);
        self.note_threshold(source, comparison);
        if let Amount::Number(0) = threshold.value {
            self.check_ordering_against_zero(self.relation(relation.value), threshold.span);
        }
        let allowed = || 0..=source.max_value().into();
        if self.is_classic() && self.is_in_equation {
            match address.value.area {
                Area::ClassicAnalog if relation.value == Relation::Equal => {
                    let hint = "write `A1 > 40 & A1 < 40`: both include the threshold";
                    self.wrong_operand(
                        relation.span,
                        "a classic threshold compares with `>` or `<` only".into(),
                        hint,
                    );
                }
                Area::ClassicAnalog | Area::CounterModule => {}
                _ => _ = self.check_area(address, &[], "an analog input such as `A1`, `A1.1` or `CI1.1`"),
            }
        }
        Comparison {
            source,
            relation: self.relation(relation.value),
            threshold: self.value(threshold, "a threshold", allowed()),
            hysteresis: hysteresis
                .map_or(Value::Constant(0), |amount| self.value(amount, "a hysteresis", allowed())),
        }
    }

    /// For a comparison with 0 on its right side.
    pub(super) fn check_ordering_against_zero(&mut self, relation: Relation, span: Span) {
        if relation == Relation::Less {
            let message = "a controller has no negative numbers, so nothing is below 0";
            self.report.say(
                Code::NegativeNumber,
                span,
                message,
                "a result below zero reads as 32768 or more: compare with that",
            );
        }
    }

    fn stored_time(&mut self, Node { value, span }: Node<Address>) -> Value {
        self.value(Node { value: Amount::Address(value), span }, "a time", ANY_WORD)
    }

    fn clock(&mut self, moments: &[Node<tree::Moment>; 2], span: Span) -> ClockRange {
        let [from, to] = moments.map(|moment| match moment.value {
            tree::Moment::Fixed { day, minutes } => Moment { day, minutes: Value::Constant(minutes) },
            tree::Moment::StoredInDay(day, address) => Moment { day, minutes: self.stored_time(address) },
            tree::Moment::StoredInWeek(address) => Moment { day: None, minutes: self.stored_time(address) },
        });
        let is_weekly = moments[0].value.is_weekly();
        if is_weekly != moments[1].value.is_weekly() {
            let hint = "give both a weekday, or neither; a modern register counts from Monday unless `XX:` is before it";
            self.report.say(
                Code::NoSuchTime,
                moments[1].span,
                "one time is weekly and the other daily",
                hint,
            );
        } else if from == to {
            self.report.say(
                Code::Suspect,
                span,
                "this range ends when it starts, so it is never on",
                "change one of the times",
            );
        } else if !self.is_classic() && meets_summer_time(from, to) {
            let message = "this switches between 2:00 and 3:00, an hour that summer time skips in March and repeats in October";
            self.report.say(Code::MovedHour, span, message, "choose times before 2:00 or after 3:00");
        }
        ClockRange { from, to, is_weekly }
    }

    fn date(&mut self, days: &[Node<tree::Day>; 2], span: Span) -> DateRange {
        let [from, to] = days.map(|day| self.value(day.value.number, "a date", ANY_WORD));
        let is_yearly = days[0].value.is_yearly;
        if is_yearly != days[1].value.is_yearly {
            self.report.say(
                Code::NoSuchTime,
                days[1].span,
                "only one of the dates has a year",
                "give both a year, or neither",
            );
        } else if !is_yearly
            && matches!((from, to), (Value::Constant(from), Value::Constant(to)) if from > to)
        {
            self.report.say(
                Code::Suspect,
                span,
                "this range ends before it starts, so it is never on",
                "swap the dates",
            );
        }
        DateRange { from, to, is_yearly }
    }
}
