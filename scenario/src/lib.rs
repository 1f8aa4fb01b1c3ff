//! Reads scenario files and runs them on the vm. The format is described in docs/scenarios.md.
//!
//! ```
//! let scenario = "
//! test a press switches the lamp on
//!   program stairs.equ
//!   press I1.1
//!   expect O1.1 = 1
//! ";
//! let read_program = |_name: &str| Ok("O1.1 = TI1.1".to_owned());
//! let outcomes: Vec<_> = morsetto_scenario::run(scenario, "stairs.scn", read_program).collect();
//! assert_eq!(outcomes[0].name, "a press switches the lamp on");
//! assert_eq!(outcomes[0].failure, None);
//! ```

#![warn(missing_docs)]

mod clashes;
pub mod duration;
mod parse;
mod rename;
pub mod reports;
mod run;
pub mod syntax;

use std::rc::Rc;

use morsetto_compiler::{Compilation, TargetSource, compile};
use morsetto_model::{Place, Target};
use morsetto_vm::session::Session;
use rustc_hash::FxHashMap;

pub use crate::clashes::clashes;
use crate::parse::{ProgramSource, Test};
pub use crate::rename::{with_controller_renamed, with_name_renamed};

/// The largest scenario file that is read.
pub const MAX_BYTES: usize = 64 << 20;
/// The most controllers in one test, or in one project.
pub const MAX_CONTROLLERS: usize = 32;

/// Why a test failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// In the scenario file.
    pub line: u32,
    /// Simulated milliseconds since the test began, if it got as far as running.
    pub at: Option<u64>,
    /// What went wrong, in English.
    pub message: String,
}

impl Failure {
    fn new(line: u32, message: impl Into<String>) -> Self {
        Self { line, at: None, message: message.into() }
    }
}

/// How one test ended.
pub struct Outcome {
    /// The words after `test`.
    pub name: String,
    /// `None` if the test passed.
    pub failure: Option<Failure>,
    /// Faults that the simulator reported, such as an oscillation. They do not fail the test.
    pub notices: Vec<String>,
    /// The run as it ended, if it was to be remembered and got as far as running.
    pub session: Option<Session>,
}

/// How tests are run.
#[derive(Clone, Copy)]
pub struct Options {
    /// Equations and script statements that a test may run.
    pub work_limit: u64,
    /// Whether each outcome keeps its session, so that the run can be traced and rewound.
    pub remembers: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { work_limit: 2_000_000_000, remembers: false }
    }
}

/// A controller of a project.
pub struct Member {
    /// What `on` calls the controller.
    pub name: String,
    /// The program's text.
    pub program: String,
    /// `None` leaves the choice to the text.
    pub target: Option<Target>,
    /// What it holds before power-up, such as its scheduler's tables.
    pub memory: Vec<(Place, u16)>,
}

/// A compiled program, and where to say that it is.
struct Loaded {
    text: String,
    path: String,
    first_line: u32,
    compilation: Compilation,
    memory: Vec<(Place, u16)>,
}

/// A test's controllers by name, and the one that its steps begin on.
type Cast = (Vec<(String, Rc<Loaded>)>, usize);

/// Runs each test of a scenario in turn, as the iterator is advanced.
///
/// `read_program` gives the text of a file that the scenario names, or why it cannot.
pub fn run<'a>(
    text: &'a str,
    path: &'a str,
    read_program: impl FnMut(&str) -> Result<String, String> + 'a,
) -> impl Iterator<Item = Outcome> + 'a {
    run_with(text, path, read_program, Options::default())
}

/// As [`run`], with other options than the default ones.
pub fn run_with<'a>(
    text: &'a str,
    path: &'a str,
    mut read_program: impl FnMut(&str) -> Result<String, String> + 'a,
    options: Options,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut programs = FxHashMap::default();
    parse::parse(text).into_iter().map(move |test| {
        let own = test.setup.program.map(|(source, line)| ("", source, line));
        let load = |(name, source, line): (&str, ProgramSource<'a>, u32)| {
            let key = (source, test.setup.target, name.is_empty());
            let loaded = programs.get(&key).cloned().map_or_else(
                || load(source, line, test.setup.target, !name.is_empty(), path, &mut read_program),
                Ok,
            )?;
            programs.extend(matches!(source, ProgramSource::File(_)).then(|| (key, loaded.clone())));
            Ok((name.to_owned(), loaded))
        };
        let cast =
            own.into_iter().chain(test.setup.controllers.iter().copied()).map(load).collect::<Result<_, _>>();
        outcome(&test, cast.map(|cast| (cast, 0)), options)
    })
}

/// Runs the tests of one controller of a project, which need name no program. They can address the other members.
pub fn run_on<'a>(
    text: &'a str,
    members: Vec<Member>,
    own: usize,
    options: Options,
) -> impl Iterator<Item = Outcome> + 'a {
    let loaded = |Member { name, program, target, memory }| {
        (
            String::clone(&name),
            Rc::new(Loaded {
                compilation: compile(&program, target),
                text: program,
                path: name,
                first_line: 1,
                memory,
            }),
        )
    };
    let cast: Vec<_> = members.into_iter().map(loaded).collect();
    parse::parse(text).into_iter().map(move |test| {
        let cast = match test.setup.program {
            Some((source @ ProgramSource::Inline(_), line)) => {
                load(source, line, test.setup.target, false, "tests", |_| Ok(String::new()))
                    .map(|own| (vec![(String::new(), own)], 0))
            }
            _ => Ok((cast.clone(), own)),
        };
        outcome(&test, cast, options)
    })
}

/// Among several controllers, a program's own `// target:` line outranks the scenario's.
fn load(
    source: ProgramSource,
    line: u32,
    target: Option<Target>,
    may_differ: bool,
    path: &str,
    mut read: impl FnMut(&str) -> Result<String, String>,
) -> Result<Rc<Loaded>, Failure> {
    let (text, path, first_line) = match source {
        ProgramSource::Inline(text) => (text.to_owned(), path, line + 1),
        ProgramSource::File(name) => (read(name).map_err(|why| Failure::new(line, why))?, name, 1),
    };
    let named = may_differ
        .then(|| compile(&text, None))
        .filter(|own| matches!(own.target_source, TargetSource::Comment(_)));
    Ok(Rc::new(Loaded {
        compilation: named.unwrap_or_else(|| compile(&text, target)),
        text,
        path: path.to_owned(),
        first_line,
        memory: Vec::new(),
    }))
}

fn outcome(test: &Test, cast: Result<Cast, Failure>, options: Options) -> Outcome {
    let mut outcome =
        Outcome { name: test.name.to_owned(), failure: None, notices: Vec::new(), session: None };
    outcome.failure = test
        .mistake
        .clone()
        .or_else(|| cast.and_then(|cast| run::run_test(test, &cast, options, &mut outcome)).err());
    outcome
}
