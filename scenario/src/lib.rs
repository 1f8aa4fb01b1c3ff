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
mod devices;
pub mod duration;
mod parse;
mod programs;
mod rename;
pub mod reports;
mod rules;
mod run;
mod steps;
pub mod syntax;
mod tester;

use morsetto_locale::Language;
use morsetto_model::{Place, Target};
use morsetto_vm::session::Session;

#[allow(deprecated)]
pub use crate::clashes::clashes;
pub use crate::clashes::network_problems;
pub use crate::devices::{MAX_DEVICES, wire_device, wire_devices};
pub use crate::rename::{device_with_name_renamed, with_controller_renamed, with_name_renamed};
pub use crate::rules::{Rule, Rules, read_claim, rule_lines, with_rule_added};
pub use crate::tester::Tester;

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
    /// What went wrong.
    pub message: String,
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

/// As [`Tester::run`], in English and with the default options.
pub fn run<'a>(
    text: &'a str,
    path: &'a str,
    read_program: impl FnMut(&str) -> Result<String, String> + 'a,
) -> impl Iterator<Item = Outcome> + 'a {
    Tester::default().run(text, path, read_program)
}

/// As [`Tester::run`], in English.
pub fn run_with<'a>(
    text: &'a str,
    path: &'a str,
    read_program: impl FnMut(&str) -> Result<String, String> + 'a,
    options: Options,
) -> impl Iterator<Item = Outcome> + 'a {
    Tester::new(Language::English, options).run(text, path, read_program)
}

/// As [`Tester::run_on`], in English.
pub fn run_on<'a>(
    text: &'a str,
    members: Vec<Member>,
    own: usize,
    options: Options,
) -> impl Iterator<Item = Outcome> + 'a {
    Tester::new(Language::English, options).run_on(text, members, own)
}
