//! Thresholds that are written in degrees or volts, where a module counts in steps of its own.

use morsetto_locale::{Message, message};
use morsetto_model::catalogue::{Scale, Unit};
use morsetto_model::{Place, Span};

use super::Lowerer;
use crate::Code;
use crate::diagnostics::{Problem, Remedy, quoted};
use crate::syntax::tree::{Amount, Comparison, Node};

/// Below −70 °C, a threshold of a temperature module is far more likely meant in degrees.
const LOWEST_KELVIN_THRESHOLD: f64 = 2030.0;
/// With a decimal comma, room temperatures, volts and bars are below this. The manuals' own thresholds are not.
const SMALL_THRESHOLD: f64 = 30.0;

/// A fixed threshold, kept until the types of all modules are known.
pub struct Threshold {
    source: Place,
    /// As a person would read it: `20,5` is 20.5.
    meant: Node<f64>,
    spelling: Spelling,
}

enum Spelling {
    Whole,
    /// It is read as a threshold and a hysteresis.
    Comma {
        threshold: i64,
        hysteresis: Node<i64>,
    },
    Point,
    /// It is the hysteresis that has a decimal point.
    PointInHysteresis,
}

/// `20,5`, with one digit and no space, if the comparison is written so.
fn decimal_comma(comparison: &Comparison, source: &str) -> Option<(Node<f64>, Spelling)> {
    let Node { value: Amount::Number(threshold), span } = comparison.threshold else { return None };
    let Node { value: Amount::Number(tenths @ 1..=9), span: last } = comparison.hysteresis? else {
        return None;
    };
    let whole = span.to(last);
    let meant = Node { value: threshold as f64 + tenths as f64 / 10.0, span: whole };
    let hysteresis = Node { value: tenths, span: last };
    (whole.of(source) == format!("{threshold},{tenths}"))
        .then_some((meant, Spelling::Comma { threshold, hysteresis }))
}

impl Lowerer<'_> {
    pub(super) fn note_threshold(&mut self, source: Place, comparison: &Comparison) {
        let [threshold_point, hysteresis_point] = comparison.decimals;
        let mut note = |meant, spelling| self.thresholds.push(Threshold { source, meant, spelling });
        if let Some(meant) = hysteresis_point {
            note(meant, Spelling::PointInHysteresis);
        }
        if let Some(meant) = threshold_point {
            return note(meant, Spelling::Point);
        }
        let Node { value: Amount::Number(number), span } = comparison.threshold else { return };
        if comparison.source.value.area.is_input() && (number as f64) < LOWEST_KELVIN_THRESHOLD {
            let whole = (Node { value: number as f64, span }, Spelling::Whole);
            let (meant, spelling) = decimal_comma(comparison, self.lines.text()).unwrap_or(whole);
            note(meant, spelling);
        }
    }

    pub(super) fn finish_thresholds(&mut self) {
        let models = self.out.program.declared_models();
        for threshold in std::mem::take(&mut self.thresholds) {
            let model = self.map.port_of(threshold.source).and_then(|(port, _)| models.get(&port));
            let unit = model.map_or(Unit::Plain, |model| model.unit);
            if let Some(problem) = problem_of(threshold, unit, self.lines.text()) {
                self.report.add(problem);
            }
        }
    }
}

/// A problem whose hint and remedy give the module's own number.
fn with_conversion(code: Code, message: Message, meant: Node<f64>, steps: f64, scale: Scale) -> Problem {
    let steps = steps.round() as i64;
    let amount = format!("{} {}", meant.value, scale.symbol);
    let problem =
        Problem::new(code, meant.span, message, message!("for {} on this module, write `{}`", amount, steps));
    if steps < 0 { problem } else { problem.mended_by(Remedy::ChangeTo(steps.to_string())) }
}

fn problem_of(Threshold { meant, spelling, .. }: Threshold, unit: Unit, source: &str) -> Option<Problem> {
    const UNKNOWN_STEPS: &str =
        "write the number that the module sends at that value: its data sheet has the scale";
    let scale = unit.scale();
    let converted = |code, message: Message, steps: fn(Scale, f64) -> f64| match scale {
        Some(scale) => with_conversion(code, message, meant, steps(scale, meant.value), scale),
        None => Problem::new(code, meant.span, message, UNKNOWN_STEPS),
    };
    let no_decimals =
        || message!("{} has decimals, and a module counts in whole steps", quoted(meant.span.of(source)));
    match spelling {
        Spelling::Point => Some(converted(Code::Syntax, no_decimals(), Scale::number_for)),
        Spelling::PointInHysteresis => Some(converted(Code::Syntax, no_decimals(), |scale, difference| {
            difference * scale.steps_per_unit
        })),
        Spelling::Whole if unit == Unit::Kelvin => {
            let degrees = scale?.value_of(meant.value).round();
            let message = message!("this module counts tenths of a kelvin, so this is {} °C", degrees);
            Some(converted(Code::OwnUnit, message, Scale::number_for))
        }
        Spelling::Comma { threshold, hysteresis }
            if unit == Unit::Kelvin || meant.value < SMALL_THRESHOLD =>
        {
            let message = message!(
                "{} is no decimal number, but the threshold {} with a hysteresis of {}",
                quoted(meant.span.of(source)),
                threshold,
                hysteresis.value
            );
            let space = (Span { end: hysteresis.span.start, ..hysteresis.span }, " ".to_owned());
            let keep = Remedy::Rewrite("Keep the hysteresis, with a space before it", vec![space]);
            Some(converted(Code::OwnUnit, message, Scale::number_for).mended_by(keep))
        }
        Spelling::Whole | Spelling::Comma { .. } => None,
    }
}
