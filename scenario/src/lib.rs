//! Reads scenario files and runs them on the vm. The format is described in docs/scenarios.md.

pub mod duration;
mod parse;
mod run;
mod steps;
mod syntax;

use std::rc::Rc;

use morsetto_compiler::{Compilation, compile};
use morsetto_model::Target;
use rustc_hash::FxHashMap;

use crate::syntax::{ProgramSource, Test};

pub const MAX_BYTES: usize = 64 << 20;
/// Equations and script statements run. It ends a test that would take hours.
const WORK_LIMIT: u64 = 2_000_000_000;

/// Why a test failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// In the scenario file.
    pub line: u32,
    /// Simulated milliseconds since the test began, if it got as far as running.
    pub at: Option<u64>,
    pub message: String,
}

impl Failure {
    fn new(line: u32, message: impl Into<String>) -> Self {
        Self { line, at: None, message: message.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub name: String,
    pub failure: Option<Failure>,
    /// Faults that the simulator reported, such as an oscillation. They do not fail the test.
    pub notices: Vec<String>,
}

/// A compiled program, and where to say that it is.
struct Loaded {
    text: String,
    path: String,
    first_line: u32,
    compilation: Compilation,
}

/// Runs each test of a scenario in turn, as the iterator is advanced.
///
/// `read_program` gives the text of a file that the scenario names, or why it cannot.
pub fn run<'a>(
    text: &'a str,
    path: &'a str,
    read_program: impl FnMut(&str) -> Result<String, String> + 'a,
) -> impl Iterator<Item = Outcome> + 'a {
    run_tests(parse::parse(text), path, read_program, WORK_LIMIT)
}

/// Runs tests that belong to one program, and so need not name it or its target.
pub fn run_on<'a>(
    text: &'a str,
    program: &'a str,
    target: Target,
    work_limit: u64,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut tests = parse::parse(text);
    for test in &mut tests {
        test.setup.program.get_or_insert((ProgramSource::File("program"), test.line));
        test.setup.target.get_or_insert(target);
    }
    run_tests(tests, "tests", |_| Ok(program.to_owned()), work_limit)
}

fn run_tests<'a>(
    tests: Vec<Test<'a>>,
    path: &'a str,
    mut read_program: impl FnMut(&str) -> Result<String, String> + 'a,
    work_limit: u64,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut programs: FxHashMap<(ProgramSource, Option<Target>), Rc<Loaded>> = FxHashMap::default();
    let mut load = move |test: &Test<'a>| {
        let Some((source, line)) = test.setup.program else {
            return Err(Failure::new(test.line, "there is no program: add `program FILE` above the test"));
        };
        if let Some(loaded) = programs.get(&(source, test.setup.target)) {
            return Ok(loaded.clone());
        }
        let (text, path, first_line) = match source {
            ProgramSource::Inline(text) => (text.to_owned(), path, line + 1),
            ProgramSource::File(name) => {
                (read_program(name).map_err(|why| Failure::new(line, why))?, name, 1)
            }
        };
        let compilation = compile(&text, test.setup.target);
        let loaded = Rc::new(Loaded { text, path: path.to_owned(), first_line, compilation });
        if matches!(source, ProgramSource::File(_)) {
            programs.insert((source, test.setup.target), loaded.clone());
        }
        Ok(loaded)
    };
    tests.into_iter().map(move |test| {
        let mut notices = Vec::new();
        let failure = test.mistake.clone().or_else(|| {
            load(&test).and_then(|program| run::run_test(&test, &program, work_limit, &mut notices)).err()
        });
        Outcome { name: test.name.to_owned(), failure, notices }
    })
}
