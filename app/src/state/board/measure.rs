//! Numbers in the unit that people use, such as 21.5 °C for 2945.

use morsetto_locale::Language;
use morsetto_model::catalogue::Unit;
use morsetto_project::dashboard::Scale;

use crate::platform::language::language;

/// A straight line between a module's numbers and a unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// The number at 0 of the unit.
    zero: f64,
    steps_per_unit: f64,
    pub symbol: String,
}

/// Reads a number with a decimal point or comma.
pub fn decimal(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// With the decimal sign of the page's language.
pub fn local_decimal(text: String) -> String {
    if language() == Language::English { text } else { text.replace('.', ",") }
}

impl Default for Measure {
    /// The numbers as they are.
    fn default() -> Self {
        Self { zero: 0.0, steps_per_unit: 1.0, symbol: String::new() }
    }
}

impl Measure {
    /// By the user's scale, or else the module's own. None if there is neither.
    pub fn of(unit: Unit, chosen: Option<&Scale>) -> Option<Self> {
        if let Some(Scale { full, low, high, unit }) = chosen.filter(|scale| scale.high != scale.low) {
            let steps_per_unit = f64::from((*full).max(1)) / (high - low);
            return Some(Self { zero: -low * steps_per_unit, steps_per_unit, symbol: unit.clone() });
        }
        let own = unit.scale()?;
        Some(Self { zero: own.zero, steps_per_unit: own.steps_per_unit, symbol: own.symbol.to_owned() })
    }

    /// Without the symbol, and with as many decimals as tell each number from the next.
    pub fn show(&self, number: u16) -> String {
        let decimals = (self.steps_per_unit.abs().log10() - 1e-9).ceil().clamp(0.0, 6.0) as usize;
        local_decimal(format!("{:.decimals$}", (f64::from(number) - self.zero) / self.steps_per_unit + 0.0))
    }

    pub fn show_with_symbol(&self, number: u16) -> String {
        format!("{} {}", self.show(number), self.symbol).trim_end().to_owned()
    }

    /// How far apart two numbers are that differ by this much.
    pub fn show_difference(&self, difference: u16) -> String {
        let from_zero = Self { zero: 0.0, steps_per_unit: self.steps_per_unit.abs(), ..self.clone() };
        from_zero.show_with_symbol(difference)
    }

    /// The nearest number to a typed value, which may end in the symbol. None unless that is from 0 to `highest`.
    pub fn read(&self, text: &str, highest: u16) -> Option<u16> {
        let text = text.trim();
        let value = decimal(text.strip_suffix(&self.symbol).unwrap_or(text))?;
        let number = (self.zero + value * self.steps_per_unit).round();
        (0.0..=f64::from(highest)).contains(&number).then_some(number as u16)
    }

    /// How many of the module's numbers make one of the unit.
    pub fn steps_per_unit(&self) -> f64 {
        self.steps_per_unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_temperature_is_typed_with_a_point_or_a_comma() {
        let kelvin = Measure::of(Unit::Kelvin, None).unwrap();
        assert_eq!(
            ["21.5", "21,5 °C", "−5"].map(|text| kelvin.read(text, 4095)),
            [2945, 2945, 2680].map(Some)
        );
        assert_eq!(["", "warm", "500", "1.000,5", "NaN"].map(|text| kelvin.read(text, 4095)), [None; 5]);
        assert_eq!(kelvin.show_with_symbol(2945), "21.5 °C");
        assert_eq!(kelvin.show_difference(5), "0.5 °C");
    }

    #[test]
    fn what_is_shown_reads_back_as_the_same_number() {
        let mut random = fastrand::Rng::with_seed(15);
        for _ in 0..2_000 {
            let [low, high] = [(); 2].map(|()| f64::from(random.i16(-500..500)) / 10.0);
            let scale = Scale { full: random.u16(1..5000), low, high, unit: String::new() };
            let measure = Measure::of(Unit::Volts, Some(&scale)).unwrap();
            let number = random.u16(..=scale.full);
            assert_eq!(measure.read(&measure.show(number), u16::MAX), Some(number), "{scale:?}");
        }
    }
}
