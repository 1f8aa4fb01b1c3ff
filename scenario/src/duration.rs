//! Durations such as `1h30m` and `44.9s`, in milliseconds.

use morsetto_compiler::text::{trim, trim_start};

const SECOND: u64 = 1_000;
const MINUTE: u64 = 60 * SECOND;
const HOUR: u64 = 60 * MINUTE;
const DAY: u64 = 24 * HOUR;

/// With no more than these, a number of days in milliseconds fits a `u128`.
const MOST_DIGITS: usize = 24;

const FORM: &str =
    "write a number and its unit, such as `500ms`, `2.5s` or `1h30m`; the units are ms, s, m, h and d";

/// A hundred years, which is all that a controller's clock can tell apart.
pub const LONGEST: u64 = 36_525 * DAY;

/// Reads a duration. The error says how to write one.
pub fn parse(text: &str) -> Result<u64, &'static str> {
    let mut rest = trim(text);
    let mut total = 0;
    loop {
        let (number, after_number) = split_while(rest, |byte| byte.is_ascii_digit() || byte == b'.');
        if after_number.starts_with(',') {
            return Err("write decimals with a point, such as `2.5s`");
        }
        let (unit, after_unit) = split_while(trim_start(after_number), |byte| byte.is_ascii_alphabetic());
        total += milliseconds(number, unit_named(unit).ok_or(FORM)?)?;
        if total > u128::from(LONGEST) {
            return Err("a test can last 100 years at most");
        }
        rest = trim_start(after_unit);
        if rest.is_empty() {
            return Ok(total as u64);
        }
    }
}

/// The ASCII characters at the start that pass a test, and the rest.
#[inline]
fn split_while(text: &str, test: impl Fn(u8) -> bool) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !test(byte)).unwrap_or(text.len()))
}

fn unit_named(name: &str) -> Option<u64> {
    let units = [("ms", 1), ("s", SECOND), ("m", MINUTE), ("h", HOUR), ("d", DAY)];
    units.iter().find(|(each, _)| each.eq_ignore_ascii_case(name)).map(|&(_, unit)| unit)
}

/// `number` has only digits and points. Whole numbers are used throughout, so that `44.9s` is exact.
fn milliseconds(number: &str, unit: u64) -> Result<u128, &'static str> {
    if number.len() <= MOST_DIGITS
        && let Ok(whole) = number.parse::<u64>()
    {
        return Ok(u128::from(whole) * u128::from(unit));
    }
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    if decimals.contains('.') || (whole.is_empty() && decimals.is_empty()) {
        return Err(FORM);
    }
    if whole.len() + decimals.len() > MOST_DIGITS {
        return Err("this number has too many digits");
    }
    let mut without_point = 0;
    for digit in whole.bytes().chain(decimals.bytes()) {
        without_point = without_point * 10 + u128::from(digit - b'0');
    }
    let scaled = without_point * u128::from(unit);
    let scale = 10_u128.pow(decimals.len() as u32);
    if !scaled.is_multiple_of(scale) {
        return Err("time passes in whole milliseconds");
    }
    Ok(scaled / scale)
}

/// The form that [`parse`] reads back.
pub fn format(milliseconds: u64) -> String {
    let mut text = String::new();
    let mut rest = milliseconds;
    for (name, unit) in [("d", DAY), ("h", HOUR), ("m", MINUTE)] {
        if rest >= unit {
            text += &format!("{}{name}", rest / unit);
        }
        rest %= unit;
    }
    if rest > 0 || text.is_empty() {
        text += &format!("{}s", rest as f64 / SECOND as f64);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact() {
        let cases = [
            ("44.9s", 44_900),
            ("1h49m13.4s", 6_553_400),
            ("1H 30 m", 5_400_000),
            (".5d", 43_200_000),
            ("0ms", 0),
        ];
        for (text, milliseconds) in cases {
            assert_eq!(parse(text), Ok(milliseconds), "{text}");
            assert_eq!(parse(&format(milliseconds)), Ok(milliseconds));
        }
    }

    #[test]
    fn doubtful_durations_are_refused() {
        for text in [
            "",
            "5",
            "1m30",
            "2,5s",
            "0.5ms",
            "-1s",
            "1.2.3s",
            "s",
            "1y",
            "36526d",
            "9999999999999999999999999999d",
        ] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
