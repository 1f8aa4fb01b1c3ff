//! Fills the gaps in a recipe's templates.
//!
//! A gap is a key in braces: `{light}`. Numbers and durations can be summed: `{limit+band-2}`. Durations count in
//! tenths of a second, and get their unit in a scenario.

use std::collections::BTreeMap;

/// Modern forms and their classic spellings, one pair to a line.
const CLASSIC_FORMS: &str = "\
    TIMERPR(→TIMER R (T
    TIMERP(→TIMER(T
    RL{→R{
    RL!→R!\n";

/// What a key stands for.
pub enum Value {
    Text(String),
    Number(i32),
    Tenths(i32),
}

/// The language that a template is in.
#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Program,
    Scenario,
}

pub type Values = BTreeMap<&'static str, Value>;

/// The template's lines, without their indentation.
pub fn fill(template: &str, values: &Values, syntax: Syntax) -> Vec<String> {
    let fill_line = |line: &str| {
        let mut filled = String::new();
        for piece in line.trim().split('{') {
            match piece.split_once('}') {
                Some((gap, rest)) => filled += &(gap_text(gap, values, syntax) + rest),
                None => filled += piece,
            }
        }
        filled
    };
    template.lines().map(fill_line).collect()
}

fn gap_text(gap: &str, values: &Values, syntax: Syntax) -> String {
    let mut sum = 0;
    let mut is_duration = false;
    for term in gap.replace('-', "+-").split('+') {
        let sign = if term.starts_with('-') { -1 } else { 1 };
        let key = term.trim_start_matches('-');
        match values.get(key) {
            Some(Value::Text(text)) => return text.clone(),
            Some(Value::Number(number)) => sum += sign * number,
            Some(Value::Tenths(tenths)) => {
                sum += sign * tenths;
                is_duration = true;
            }
            None => match term.parse::<i32>() {
                Ok(number) => sum += number,
                // Left as it is, so that the compiler refuses it.
                Err(_) => return format!("{{{gap}}}"),
            },
        }
    }
    if is_duration && syntax == Syntax::Scenario {
        format!("{}s", f64::from(sum) / 10.0)
    } else {
        sum.to_string()
    }
}

/// A template of equations in the classic dialect.
pub fn in_classic_dialect(template: &str) -> String {
    let forms = CLASSIC_FORMS.lines().filter_map(|line| line.trim().split_once('→'));
    forms.fold(template.to_owned(), |text, (modern, classic)| text.replace(modern, classic))
}
