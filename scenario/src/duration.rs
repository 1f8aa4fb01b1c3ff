//! Durations such as `1h30m` and `44.9s`, in milliseconds.

use morsetto_compiler::text::{trim, trim_start};

const DAY: u64 = 86_400_000;
const UNITS: [(&str, u64); 5] = [("d", DAY), ("h", 3_600_000), ("m", 60_000), ("s", 1_000), ("ms", 1)];

/// A hundred years, which is all that a controller's clock can tell apart.
pub const LONGEST: u64 = 36_525 * DAY;

/// Reads a duration. The error says how to write one.
pub fn parse(text: &str) -> Result<u64, &'static str> {
    const FORM: &str =
        "write a number and its unit, such as `500ms`, `2.5s` or `1h30m`; the units are ms, s, m, h and d";
    const TOO_LONG: &str = "a test can last 100 years at most";
    let (mut rest, mut total) = (trim(text), 0_u128);
    if rest.is_empty() {
        return Err(FORM);
    }
    while !rest.is_empty() {
        let (number, after) =
            rest.split_at(rest.bytes().position(|byte| !byte.is_ascii_digit() && byte != b'.').ok_or(FORM)?);
        if after.starts_with(',') {
            return Err("write decimals with a point, such as `2.5s`");
        }
        let after = trim_start(after);
        let (unit, after) = after.split_at(after.bytes().take_while(u8::is_ascii_alphabetic).count());
        let &(_, unit) = UNITS.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)).ok_or(FORM)?;
        let point = number.bytes().position(|byte| byte == b'.');
        let (whole, decimals) = point.map_or((number, ""), |at| (&number[..at], &number[at + 1..]));
        if decimals.contains('.') || whole.is_empty() && decimals.is_empty() {
            return Err(FORM);
        }
        if whole.len() + decimals.len() > 24 {
            return Err("this number has too many digits");
        }
        let digits = whole
            .bytes()
            .chain(decimals.bytes())
            .fold(0, |value, digit| value * 10 + u128::from(digit - b'0'));
        let (scaled, scale) = (digits * u128::from(unit), 10_u128.pow(decimals.len() as u32));
        if scale > 1 && !scaled.is_multiple_of(scale) {
            return Err("time passes in whole milliseconds");
        }
        total += if scale > 1 { scaled / scale } else { scaled };
        if total > LONGEST.into() {
            return Err(TOO_LONG);
        }
        rest = trim_start(after);
    }
    Ok(total as u64)
}

/// The form that [`parse`] reads back.
pub fn format(milliseconds: u64) -> String {
    let (mut text, mut rest) = (String::new(), milliseconds);
    for (name, unit) in UNITS.into_iter().take_while(|&(_, unit)| unit > 1_000) {
        if rest >= unit {
            text += &format!("{}{name}", rest / unit);
        }
        rest %= unit;
    }
    if rest > 0 || text.is_empty() {
        text += &format!("{}s", rest as f64 / 1000.0);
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
