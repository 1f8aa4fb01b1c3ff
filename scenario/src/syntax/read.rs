//! Reads the lines of a scenario, each by itself.

use std::borrow::Cow;

use morsetto_compiler::Severity;
use morsetto_compiler::text::{is_blank, is_dash, trim, trim_start};
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Span, Target};
use morsetto_vm::{DateTime, Health};

use super::{Action, DEFAULT_PRESS_MS, DeviceLine, Expectation, LINES, Pair, Pairs, Setup, Statement, Step};
use crate::duration;

/// A line without its comment and the spaces around it.
pub(crate) struct SourceLine<'a> {
    /// Counted from 1.
    pub number: u32,
    /// Where the whole line begins in the scenario.
    pub start: usize,
    pub code: &'a str,
}

/// Where a slice of `text`, such as a part of a statement that was read from it, lies.
pub(crate) fn span_in(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + part.len())
}

pub(crate) fn lines(text: &str) -> impl Iterator<Item = SourceLine<'_>> {
    let bytes = text.as_bytes();
    // Searching the whole text at once is much quicker than searching each short line.
    let mut comments = memchr::memmem::find_iter(bytes, "//").peekable();
    let mut next_start = 0;
    let line_ends = memchr::memchr_iter(b'\n', bytes).chain([text.len()]);
    (1..).zip(line_ends).map(move |(number, end)| {
        let start = next_start;
        next_start = end + 1;
        let mut code_end = end;
        while let Some(comment) = comments.next_if(|&at| at < end) {
            code_end = code_end.min(comment);
        }
        SourceLine { number, start, code: trim(&text[start..code_end]) }
    })
}

impl<'a> Statement<&'a str> {
    /// Takes a line without its comment and the spaces around it. An error says what to write instead.
    pub fn read(line: &'a str) -> Result<Self, Message> {
        let (keyword, rest) = first_word(line);
        let setup = |setup| Ok(Self::Setup(setup));
        let act = |action| Ok(Self::Step(Step::Act(action)));
        let is_bus = || rest.eq_ignore_ascii_case("bus");
        match in_lower_case(keyword).as_bytes() {
            b"test" => Ok(Self::Test(rest)),
            b"target" => setup(Setup::Target(rest.parse::<Target>().map_err(|error| error.to_message())?)),
            b"program" => setup(Setup::Program(file_name(rest))),
            b"controller" => {
                let (name, file) = first_word(rest);
                setup(Setup::Controller { name, file: file_name(file) })
            }
            b"start" => setup(Setup::Start(date_and_time(rest)?)),
            b"always" => setup(Setup::Always(rest)),
            b"assume" => setup(Setup::Assume(rest)),
            b"device" if rest.eq_ignore_ascii_case("none") => setup(Setup::NoDevices),
            b"device" => setup(Setup::Device(DeviceLine::read(rest)?)),
            b"jam" => act(Action::Jam(rest)),
            b"given" => setup(given(rest)?),
            b"expect" => Ok(Self::Step(Step::Expect(expectation(rest)?))),
            b"set" => act(Action::Set(pairs(rest)?)),
            b"wait" => act(Action::Wait(duration::parse(rest)?)),
            b"press" => act(press(rest)?),
            b"fail" if is_bus() => act(Action::Bus { is_failed: true }),
            b"restore" if is_bus() => act(Action::Bus { is_failed: false }),
            b"fail" => act(Action::Module(rest, Health::Failed)),
            b"double" => act(Action::Module(rest, Health::Doubled)),
            b"restore" => act(Action::Module(rest, Health::Good)),
            b"field" => act(Action::Field(pairs(rest)?)),
            b"force" => act(Action::Force(pairs(rest)?)),
            b"release" => act(Action::Release(rest)),
            b"clock" => act(Action::Clock(date_and_time(rest)?)),
            b"on" => act(Action::On(rest.trim_matches('"'))),
            b"line" => {
                let line = LINES.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(rest));
                let (_, line) = line.ok_or("the telephone line is `silent`, `busy` or `answering`")?;
                act(Action::Line(line))
            }
            b"restart" if rest.is_empty() => act(Action::Restart),
            b"restart" if first_word(rest).0.eq_ignore_ascii_case("with") => {
                act(Action::RestartWith(pairs(first_word(rest).1)?))
            }
            _ => Err(unknown_keyword(keyword)),
        }
    }
}

fn in_lower_case(word: &str) -> Cow<'_, str> {
    if word.bytes().any(|byte| byte.is_ascii_uppercase()) {
        word.to_ascii_lowercase().into()
    } else {
        word.into()
    }
}

fn unknown_keyword(keyword: &str) -> Message {
    const LETTERS_SHOWN: usize = 40;
    let shown: String = keyword.chars().take(LETTERS_SHOWN).collect();
    message!(
        "`{}` cannot begin this line; the steps are set, press, wait, expect, fail, double, jam, restore, field, force, release, clock, on, line and restart",
        shown
    )
}

/// The first word, and what follows the spaces after it.
#[inline(always)]
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    // Nearly every word is plain ASCII with a plain space after it, which is quick to find.
    let plain = text.bytes().take_while(u8::is_ascii_graphic).count();
    let after = &text[plain..];
    let rest = if after.starts_with(' ') { after } else { after.trim_start_matches(|c| !is_blank(c)) };
    let word = &text[..text.len() - rest.len()];
    (word, trim_start(rest))
}

fn file_name(text: &str) -> Option<&str> {
    if text.is_empty() { None } else { Some(text.trim_matches('"')) }
}

fn given(text: &str) -> Result<Setup<&str>, Message> {
    let (word, after) = first_word(text);
    let (name, rest) = first_word(after);
    // A program may have a point named `On`.
    if word.eq_ignore_ascii_case("on") && !name.starts_with('=') {
        Ok(Setup::Given { controller: Some(name), pairs: pairs(rest)? })
    } else {
        Ok(Setup::Given { controller: None, pairs: pairs(text)? })
    }
}

#[inline(always)]
fn pair(text: &str) -> Result<Pair<&str>, &'static str> {
    const FORM: &str =
        "write an operand, `=` and a whole number, with commas between several: `I1.1 = 1, R5 = 20`";
    let equals = text.bytes().position(|byte| byte == b'=').ok_or(FORM)?;
    let operand = trim(&text[..equals]);
    let value = trim(&text[equals + 1..]);
    if operand.is_empty() || value.is_empty() { Err(FORM) } else { Ok((operand, value)) }
}

fn pairs(text: &str) -> Result<Pairs<&str>, &'static str> {
    if text.bytes().any(|byte| byte == b',') {
        text.split(',').map(pair).collect()
    } else {
        pair(text).map(Pairs::from)
    }
}

/// An operand may have spaces in it, so each word after its first could be the `for`.
fn press(text: &str) -> Result<Action<&str>, Message> {
    let (_, mut rest) = first_word(text);
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        if word.eq_ignore_ascii_case("for") {
            let point = text[..text.len() - rest.len()].trim_end_matches(is_blank);
            return Ok(Action::Press(point, duration::parse(after)?));
        }
        rest = after;
    }
    Ok(Action::Press(text, DEFAULT_PRESS_MS))
}

fn expectation(text: &str) -> Result<Expectation<&str>, Message> {
    let (kind, rest) = first_word(text);
    // A program may have a point named `Error` or `Log`.
    let is = |word: &str| kind.eq_ignore_ascii_case(word) && !rest.starts_with('=');
    if is("error") || is("warning") {
        let (word, number) = first_word(rest);
        let line = number.parse().ok().filter(|_| word.eq_ignore_ascii_case("line"));
        let severity = if is("error") { Severity::Error } else { Severity::Warning };
        Ok(Expectation::Diagnostic(severity, line.ok_or("give the program's line: `expect error line 3`")?))
    } else if is("sent") {
        let (output, values) = pair(rest)?;
        let is_nothing = values.eq_ignore_ascii_case("nothing");
        let values = if is_nothing { Box::default() } else { values.split(',').map(trim).collect() };
        Ok(Expectation::Sent { output, values })
    } else if is("log") && !rest.trim_matches('"').is_empty() {
        Ok(Expectation::Log(rest.trim_matches('"')))
    } else if is("display") {
        Ok(Expectation::Display(rest))
    } else {
        Ok(Expectation::Values(pairs(text)?))
    }
}

fn date_and_time(text: &str) -> Result<DateTime, Message> {
    let is_separator = |c| is_blank(c) || is_dash(c) || matches!(c, ':' | 'T');
    let parts = text.split(is_separator).filter(|part| !part.is_empty());
    let numbers: Option<Vec<i16>> = parts.map(|part| part.parse().ok()).collect();
    numbers.as_deref().and_then(time_of).ok_or_else(|| {
        "write a real date from 2000 to 2099, year first, and a time: `start 2026-03-02 08:00`".into()
    })
}

fn time_of(numbers: &[i16]) -> Option<DateTime> {
    let [year, month, day, hour, minute, second] = match *numbers {
        [year, month, day, hour, minute] => [year, month, day, hour, minute, 0],
        _ => numbers.try_into().ok()?,
    };
    if !(2000..=2099).contains(&year) {
        return None;
    }
    let small = |number: i16| i8::try_from(number).ok();
    DateTime::new(year, small(month)?, small(day)?, small(hour)?, small(minute)?, small(second)?, 0).ok()
}
