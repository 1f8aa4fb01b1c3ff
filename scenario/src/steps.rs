//! Reads one step of a test.

use morsetto_compiler::Severity;
use morsetto_compiler::text::{is_blank, trim, trim_start};
use morsetto_vm::{Health, Line};

use crate::duration;
use crate::syntax::{Action, Expectation, Pair, Pairs, Step};

const DEFAULT_PRESS_MS: u64 = 100;

pub fn first_word(text: &str) -> (&str, &str) {
    let plain = text.bytes().take_while(u8::is_ascii_graphic).count();
    let after = &text[plain..];
    let rest = if after.starts_with(' ') { after } else { after.trim_start_matches(|c| !is_blank(c)) };
    let word = &text[..text.len() - rest.len()];
    (word, trim_start(rest))
}

/// What follows `given`: the controller, if it is named with `on`, and the pairs.
pub fn given_parts(text: &str) -> (Option<&str>, &str) {
    let (word, after) = first_word(text);
    match first_word(after) {
        // A program may have a point named `On`.
        (name, rest) if word.eq_ignore_ascii_case("on") && !name.starts_with('=') => (Some(name), rest),
        _ => (None, text),
    }
}

fn pair(text: &str) -> Result<Pair<'_>, String> {
    let equals = text.bytes().position(|byte| byte == b'=');
    let (operand, value) = equals.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
    let pair = (trim(operand), trim(value));
    if pair.0.is_empty() || pair.1.is_empty() {
        return Err(
            "write an operand, `=` and a whole number, with commas between several: `I1.1 = 1, R5 = 20`"
                .to_owned(),
        );
    }
    Ok(pair)
}

pub fn pairs(text: &str) -> Result<Pairs<'_>, String> {
    let (mut pairs, mut rest) = (Vec::with_capacity(1), text);
    while let Some(comma) = rest.bytes().position(|byte| byte == b',') {
        pairs.push(pair(&rest[..comma])?);
        rest = &rest[comma + 1..];
    }
    pairs.push(pair(rest)?);
    Ok(pairs.into())
}

pub fn read_step<'a>(keyword: &str, rest: &'a str) -> Result<Step<'a>, String> {
    let is = |word: &str| keyword.eq_ignore_ascii_case(word);
    let is_bus = rest.eq_ignore_ascii_case("bus");
    Ok(Step::Act(match () {
        () if is("expect") => return expectation(rest).map(Step::Expect),
        () if is("set") => Action::Set(pairs(rest)?),
        () if is("wait") => Action::Wait(duration::parse(rest)?),
        () if is("press") => press(rest)?,
        () if is_bus && (is("fail") || is("restore")) => Action::Bus { is_failed: is("fail") },
        () if is("fail") => Action::Module(rest, Health::Failed),
        () if is("double") => Action::Module(rest, Health::Doubled),
        () if is("restore") => Action::Module(rest, Health::Good),
        () if is("field") => Action::Field(pairs(rest)?),
        () if is("force") => Action::Force(pairs(rest)?),
        () if is("release") => Action::Release(rest),
        () if is("clock") => Action::Clock(crate::parse::start_time(rest)?),
        () if is("on") => Action::On(rest.trim_matches('"')),
        () if is("line") => {
            let lines = [("silent", Line::Silent), ("busy", Line::Busy), ("answering", Line::Answering)];
            let line = lines.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(rest));
            Action::Line(line.ok_or("the telephone line is `silent`, `busy` or `answering`")?.1)
        }
        () if is("restart") && rest.is_empty() => Action::Restart,
        () => {
            let shown: String = keyword.chars().take(40).collect();
            return Err(format!(
                "`{shown}` cannot begin this line; the steps are set, press, wait, expect, fail, double, restore, field, force, release, clock, on, line and restart"
            ));
        }
    }))
}

fn press(text: &str) -> Result<Action<'_>, String> {
    let mut rest = first_word(text).1;
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        if word.eq_ignore_ascii_case("for") {
            return Ok(Action::Press(
                text[..text.len() - rest.len()].trim_end_matches(is_blank),
                duration::parse(after)?,
            ));
        }
        rest = after;
    }
    Ok(Action::Press(text, DEFAULT_PRESS_MS))
}

fn expectation(text: &str) -> Result<Expectation<'_>, String> {
    let (kind, rest) = first_word(text);
    // A program may have a point named `Error` or `Log`.
    let is = |word: &str| kind.eq_ignore_ascii_case(word) && !rest.starts_with('=');
    if is("error") || is("warning") {
        let (word, number) = first_word(rest);
        let line = number.parse().ok().filter(|_| word.eq_ignore_ascii_case("line"));
        let severity = if is("error") { Severity::Error } else { Severity::Warning };
        return Ok(Expectation::Diagnostic(
            severity,
            line.ok_or("give the program's line: `expect error line 3`")?,
        ));
    }
    if is("sent") {
        let (operand, values) = pair(rest)?;
        let values = values.split(',').map(trim).filter(|_| !values.eq_ignore_ascii_case("nothing"));
        return Ok(Expectation::Sent(Box::new((operand, values.collect()))));
    }
    Ok(match () {
        () if is("log") && !rest.trim_matches('"').is_empty() => Expectation::Log(rest.trim_matches('"')),
        () if is("display") => Expectation::Display(rest),
        () => Expectation::Values(pairs(text)?),
    })
}
