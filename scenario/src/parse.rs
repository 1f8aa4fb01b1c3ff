//! Divides a scenario into its set-up and its tests.

use jiff::civil::DateTime;
use morsetto_compiler::text::{is_blank, trim};

use crate::steps::{first_word, given_parts, pairs, read_step};
use crate::syntax::{ProgramSource, Setup, Test};
use crate::{Failure, MAX_CONTROLLERS};

/// Each line with its number and where it starts, without its comment and the spaces around it.
fn lines(text: &str) -> impl Iterator<Item = (u32, usize, &str)> {
    let (mut next, bytes) = (0, text.as_bytes());
    let mut comments = memchr::memmem::find_iter(bytes, "//").peekable();
    (1..).zip(memchr::memchr_iter(b'\n', bytes).chain([text.len()])).map(move |(number, end)| {
        let (start, mut code_end) = (std::mem::replace(&mut next, end + 1), end);
        while let Some(comment) = comments.next_if(|&at| at < end) {
            code_end = code_end.min(comment);
        }
        (number, start, trim(&text[start..code_end]))
    })
}

pub fn parse(text: &str) -> Vec<Test<'_>> {
    // The first stands for the lines before any test.
    let mut tests = vec![Test { name: "the file", line: 1, ..Test::default() }];
    let mut lines = lines(text).peekable();
    while let Some((number, _, line)) = lines.next() {
        let (keyword, rest) = first_word(line);
        if keyword.eq_ignore_ascii_case("test") {
            tests.push(Test {
                name: if rest.is_empty() { "(no name)" } else { rest },
                line: number,
                ..Test::default()
            });
            continue;
        }
        let is_in_test = tests.len() > 1;
        let Some(test) = tests.last_mut().filter(|_| !line.is_empty()) else { continue };
        let controller = Some(first_word(rest)).filter(|_| keyword.eq_ignore_ascii_case("controller"));
        let outcome =
            if line.eq_ignore_ascii_case("program") || controller.is_some_and(|(_, file)| file.is_empty()) {
                let start = lines.peek().map_or(text.len(), |&(_, start, _)| start);
                match lines.find(|(.., line)| line.eq_ignore_ascii_case("endprogram")) {
                    Some((_, end, _)) => before_steps(test, |setup| {
                        let source = ProgramSource::Inline(&text[start..end]);
                        match controller {
                            Some((name, _)) => add_controller(setup, name, source, number),
                            None => once(&mut setup.program, (source, number)),
                        }
                    }),
                    None => Err("this `program` has no `endprogram`".to_owned()),
                }
            } else {
                read_line(test, keyword, rest, number, is_in_test)
            };
        if let Err(message) = outcome {
            test.mistake.get_or_insert(Failure::new(number, message));
        }
    }
    let mut file = tests.remove(0);
    if tests.is_empty() {
        file.mistake.get_or_insert(Failure::new(1, "there is no test: begin one with `test` and its name"));
        return vec![file];
    }
    for test in &mut tests {
        let Setup { target, program, start, always, controllers, given } = std::mem::take(&mut test.setup);
        test.setup = Setup {
            target: target.or(file.setup.target),
            program: program.or(file.setup.program),
            start: start.or(file.setup.start),
            controllers: if controllers.is_empty() { file.setup.controllers.clone() } else { controllers },
            given: if given.is_empty() { file.setup.given.clone() } else { given },
            always: if always.is_empty() { file.setup.always.clone() } else { always },
        };
        test.mistake = file.mistake.clone().or(test.mistake.take());
    }
    tests
}

fn read_line<'a>(
    test: &mut Test<'a>,
    keyword: &str,
    rest: &'a str,
    number: u32,
    is_in_test: bool,
) -> Result<(), String> {
    let is = |word: &str| keyword.eq_ignore_ascii_case(word);
    if is("target") {
        before_steps(test, |setup| once(&mut setup.target, rest.parse().map_err(|error| format!("{error}"))?))
    } else if is("program") {
        before_steps(test, |setup| {
            once(&mut setup.program, (ProgramSource::File(rest.trim_matches('"')), number))
        })
    } else if is("controller") {
        let (name, file) = first_word(rest);
        before_steps(test, |setup| {
            add_controller(setup, name, ProgramSource::File(file.trim_matches('"')), number)
        })
    } else if is("given") {
        let (controller, rest) = given_parts(rest);
        before_steps(test, |setup| {
            pairs(rest)
                .map(|pairs| setup.given.extend(pairs.into_iter().map(|pair| (controller, pair, number))))
        })
    } else if is("start") {
        before_steps(test, |setup| once(&mut setup.start, start_time(rest)?))
    } else if is("always") {
        before_steps(test, |setup| {
            setup.always.push((rest, number));
            Ok(())
        })
    } else {
        test.steps.push((read_step(keyword, rest)?, number));
        if is_in_test {
            Ok(())
        } else {
            Err("this step is in no test: put `test` and a name above it".to_owned())
        }
    }
}

fn add_controller<'a>(
    setup: &mut Setup<'a>,
    name: &'a str,
    source: ProgramSource<'a>,
    line: u32,
) -> Result<(), String> {
    if name.is_empty()
        || setup.controllers.len() == MAX_CONTROLLERS
        || setup.controllers.iter().any(|(other, ..)| other.eq_ignore_ascii_case(name))
    {
        return Err(format!(
            "each controller needs a name of its own, and there can be at most {MAX_CONTROLLERS}"
        ));
    }
    setup.controllers.push((name, source, line));
    Ok(())
}

fn before_steps<'a>(
    test: &mut Test<'a>,
    change: impl FnOnce(&mut Setup<'a>) -> Result<(), String>,
) -> Result<(), String> {
    if !test.steps.is_empty() {
        return Err("set-up lines come before a test's first step".to_owned());
    }
    change(&mut test.setup)
}

fn once<T>(slot: &mut Option<T>, value: T) -> Result<(), String> {
    slot.replace(value)
        .map_or(Ok(()), |_| Err("this has been given already, and a test takes it only once".to_owned()))
}

pub fn start_time(text: &str) -> Result<DateTime, String> {
    let numbers: Option<Vec<i16>> = text
        .split(|c| is_blank(c) || matches!(c, ':' | 'T') || morsetto_compiler::text::is_dash(c))
        .filter(|part| !part.is_empty())
        .map(|part| part.parse().ok())
        .collect();
    let small = |number: i16| i8::try_from(number).unwrap_or(i8::MAX);
    let time = match numbers.as_deref() {
        Some(&[year @ 2000..=2099, month, day, hour, minute, ref second @ ..]) if second.len() <= 1 => {
            DateTime::new(
                year,
                small(month),
                small(day),
                small(hour),
                small(minute),
                second.first().map_or(0, |&s| small(s)),
                0,
            )
            .ok()
        }
        _ => None,
    };
    time.ok_or_else(|| {
        "write a real date from 2000 to 2099, year first, and a time: `start 2026-03-02 08:00`".to_owned()
    })
}
