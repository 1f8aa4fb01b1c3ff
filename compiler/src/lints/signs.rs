//! Negative numbers, which a controller reads as very large ones.

use std::ops::RangeInclusive;

use morsetto_model::catalogue::{Layout, Model, Unit};
use morsetto_model::program::*;
use morsetto_model::{Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, Report};
use crate::Code;

/// The sun's highest elevation. A threshold from here up is meant for the night's large numbers.
const ZENITH: u16 = 90;
/// From −40 °C to 100 °C.
const KELVIN_READINGS: RangeInclusive<i64> = 2330..=3730;

pub fn check(lowered: &Lowered, report: &mut Report) {
    check_elevation(lowered, report);
    check_calculations(lowered, report);
}

fn is_ordering(relation: Relation) -> bool {
    !matches!(relation, Relation::Equal | Relation::NotEqual)
}

/// The register with the sun's elevation, and those that only copy it.
fn elevation_places(program: &Program) -> FxHashSet<Place> {
    let rules = || program.equations.iter().map(|equation| &equation.rule);
    let Some(elevation) =
        rules().find_map(|rule| if let Rule::Sun(sun) = rule { sun.elevation } else { None })
    else {
        return FxHashSet::default();
    };
    let copies = rules().filter_map(|rule| match rule {
        Rule::Arithmetic(Arithmetic { output, terms, presets, .. }) if presets.is_empty() => {
            matches!(terms[..], [only] if only.value == Value::Stored(elevation)).then_some(*output)
        }
        _ => None,
    });
    copies.chain([elevation]).collect()
}

fn check_elevation(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let places = elevation_places(program);
    if places.is_empty() {
        return;
    }
    // Each ordering of the elevation, with its threshold if that is fixed.
    let mut orderings: Vec<(Span, Option<u16>)> = Vec::new();
    for (index, equation) in program.equations.iter().enumerate() {
        let Rule::Logic(logic) = &equation.rule else { continue };
        for term in logic.formula.terms() {
            let &Term::Compare(Comparison { source, relation, threshold, .. }) = term else { continue };
            let mut sides = [Some(source), threshold.place()].into_iter().flatten();
            if let Some(place) = sides.find(|place| is_ordering(relation) && places.contains(place)) {
                let fixed = if let Value::Constant(number) = threshold { Some(number) } else { None };
                orderings.push((lowered.span_in_equation(index, place), fixed));
            }
        }
    }
    let mut tests_sign = false;
    for Statement { action, origin } in program.scripting.bodies().flatten() {
        let steps = action.calculations();
        let loads = |test: &dyn Fn(Place) -> bool| {
            steps.iter().any(|step| matches!(*step, Calculation::Load(Storage::Direct(place)) if test(place)))
        };
        tests_sign |= loads(&|place| places.iter().any(|elevation| place == elevation.bit(15).into()));
        if matches!(steps.last(), Some(&Calculation::Compare(relation)) if is_ordering(relation))
            && loads(&|place| places.contains(&place))
        {
            let fixed = steps
                .iter()
                .find_map(|step| if let Calculation::Constant(number) = step { Some(*number) } else { None });
            orderings.push((origin.span, fixed));
        }
    }
    if tests_sign || orderings.iter().any(|(_, fixed)| fixed.is_some_and(|number| number >= ZENITH)) {
        return;
    }
    for (span, _) in orderings {
        let message = "below the horizon the elevation reads about 65500, so at night the sun seems high";
        let hint = "add the range that it has by day: `R8 > 20 & R8 <= 90`, or `R8 < 20 | R8 > 90`";
        report.say(Code::NegativeNumber, span, message, hint);
    }
}

/// What an operand of a calculation can be.
struct Bounds {
    lowest: i64,
    /// None for an input of no known type.
    highest: Option<i64>,
}

struct Inputs<'a> {
    program: &'a Program,
    models: FxHashMap<Port, &'static Model>,
}

impl Inputs<'_> {
    fn model(&self, place: Place) -> Option<&'static Model> {
        self.models.get(&self.program.target.memory().port_of(place)?.0).copied()
    }

    fn is_kelvin(&self, place: Place) -> bool {
        self.model(place).is_some_and(|model| model.unit == Unit::Kelvin)
    }

    /// None for a register or a counter, whose values only the program's author knows.
    fn bounds(&self, value: Value) -> Option<Bounds> {
        let place = match value {
            Value::Constant(number) => {
                return Some(Bounds { lowest: number.into(), highest: Some(number.into()) });
            }
            Value::Stored(place) => place,
        };
        self.program.target.memory().inputs.find(place.first_byte())?;
        if self.is_kelvin(place) {
            return Some(Bounds { lowest: *KELVIN_READINGS.start(), highest: Some(*KELVIN_READINGS.end()) });
        }
        let highest = match self.model(place).map(|model| model.layout) {
            Some(Layout::Values { max, .. }) => Some(max.into()),
            _ => None,
        };
        Some(Bounds { lowest: 0, highest })
    }

    /// Whether the result, or a part that is then divided, can be below zero.
    fn goes_below_zero(&self, terms: &[ArithmeticTerm]) -> Option<bool> {
        let mut lowest: i64 = 0;
        let mut is_measured = false;
        for term in terms {
            let operand = self.bounds(term.value)?;
            lowest = match term.operator {
                Operator::Add => lowest.saturating_add(operand.lowest),
                // Of two unknown readings either can be the larger. A fixed number is taken to be large enough.
                Operator::Subtract => {
                    lowest.saturating_sub(operand.highest.or(is_measured.then_some(u16::MAX.into()))?)
                }
                Operator::Multiply if lowest < 0 => lowest.saturating_mul(operand.highest?),
                Operator::Multiply => lowest.saturating_mul(operand.lowest),
                Operator::Divide if lowest < 0 => return Some(true),
                Operator::Divide => lowest.checked_div(operand.highest?)?,
                Operator::And | Operator::Or | Operator::Xor => 0,
            };
            is_measured |= term.value.place().is_some();
        }
        Some(lowest < 0)
    }
}

fn check_calculations(lowered: &Lowered, report: &mut Report) {
    const HINT: &str =
        "compare the module's own value instead, or subtract less, so that the result stays above zero";
    let program = &lowered.program;
    let inputs = Inputs { program, models: program.declared_models() };
    let mut warn = |span: Span, is_temperature: bool| {
        let message = if is_temperature {
            "in frost this goes below zero, and the result is then a very large number"
        } else {
            "this can go below zero, and the result is then a very large number"
        };
        report.say(Code::NegativeNumber, span, message, HINT);
    };
    for Equation { rule, origin } in &program.equations {
        let Rule::Arithmetic(Arithmetic { terms, presets, saturates: false, .. }) = rule else { continue };
        let is_guarded = presets.iter().any(|(_, command)| command.on_level);
        if !is_guarded && inputs.goes_below_zero(terms) == Some(true) {
            let mut places = terms.iter().filter_map(|term| term.value.place());
            warn(
                origin.span,
                places.next().is_some_and(|first| inputs.is_kelvin(first)) && places.next().is_none(),
            );
        }
    }
    for body in program.scripting.bodies() {
        // A script that looks at the reading or at `CARRY` has thought of it.
        let conditions = body.iter().filter(|statement| matches!(statement.action, Action::If { .. }));
        let tested: Vec<Calculation> =
            conditions.flat_map(|statement| statement.action.calculations()).copied().collect();
        let tests_carry = tested.contains(&Calculation::Carry);
        let tested_inputs: FxHashSet<Place> = tested
            .iter()
            .filter_map(|step| {
                if let Calculation::Load(Storage::Direct(place)) = step { Some(*place) } else { None }
            })
            .collect();
        for Statement { action, origin } in body.iter().filter(|_| !tests_carry) {
            if let [
                Calculation::Load(Storage::Direct(input)),
                Calculation::Constant(offset),
                Calculation::Operate(Operator::Subtract),
            ] = *action.calculations()
                && inputs.is_kelvin(input)
                && i64::from(offset) > *KELVIN_READINGS.start()
                && !tested_inputs.contains(&input)
            {
                warn(origin.span, true);
            }
        }
    }
}
