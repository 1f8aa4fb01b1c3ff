//! The lines of a scenario: one tree, which is read, printed and searched for names.
//!
//! Operands and values stay text until the program is known. `Text` is `&str` in a tree that was read,
//! and can be `String` in one that is built to be printed.
//!
//! ```
//! use morsetto_scenario::syntax::Statement;
//!
//! let statement = Statement::read("SET Door=1,R5 = 20").unwrap();
//! assert_eq!(statement.to_string(), "set Door = 1, R5 = 20");
//! ```

mod device;
mod pairs;
mod print;
mod read;
mod rule;

use morsetto_compiler::Severity;
use morsetto_model::Target;
use morsetto_vm::{DateTime, Health, Line};

pub use self::device::{DeviceLine, Part, Sort, Terminal};
pub use self::pairs::{Pair, Pairs};
pub(crate) use self::read::{SourceLine, lines, span_in};
pub use self::rule::RuleLine;

/// How long `press` holds a point if it does not say.
pub const DEFAULT_PRESS_MS: u64 = 100;

/// One line that is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statement<Text> {
    /// `test NAME`
    Test(Text),
    /// A line that comes before a test's first step.
    Setup(Setup<Text>),
    /// Something that a test does or checks.
    Step(Step<Text>),
}

/// What a test, or all tests of a file, begin with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setup<Text> {
    /// `target mcp4`
    Target(Target),
    /// `program FILE`. Without a file, the program follows, up to `endprogram`.
    Program(Option<Text>),
    /// `controller NAME FILE`
    Controller {
        /// What `on` calls it.
        name: Text,
        /// As for [`Self::Program`].
        file: Option<Text>,
    },
    /// `start 2026-03-02 08:00`
    Start(DateTime),
    /// `always RULE`, which [`RuleLine`] reads.
    Always(Text),
    /// `assume CONDITION`, for proofs.
    Assume(Text),
    /// `device motor Fan: coil O1.3`
    Device(DeviceLine<Text>),
    /// `device none`: the test does without the devices of its file or project.
    NoDevices,
    /// `given on NAME R1 = 5`: values before power-up.
    Given {
        /// None is the first controller.
        controller: Option<Text>,
        /// The values.
        pairs: Pairs<Text>,
    },
}

/// Something that a test does or checks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step<Text> {
    /// It does something.
    Act(Action<Text>),
    /// It checks something.
    Expect(Expectation<Text>),
}

/// What a test can do. Times are in milliseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action<Text> {
    /// `set I1.1 = 1`
    Set(Pairs<Text>),
    /// `press I1.1 for 2s`
    Press(Text, u64),
    /// `wait 1h`
    Wait(u64),
    /// `fail I3`, `double I3` or `restore I3`
    Module(Text, Health),
    /// `jam Blind`. It ends with `restore Blind`, which reads as a [`Self::Module`].
    Jam(Text),
    /// `fail bus` or `restore bus`
    Bus {
        /// Which of the two.
        is_failed: bool,
    },
    /// `field O1.1 = 1`: an output changes at its module.
    Field(Pairs<Text>),
    /// `line busy`: what the modem meets.
    Line(Line),
    /// `restart`
    Restart,
    /// `restart with I1.1 = 1`: these inputs change while the power is off.
    RestartWith(Pairs<Text>),
    /// `force O1.1 = 1`
    Force(Pairs<Text>),
    /// `release O1.1`
    Release(Text),
    /// `clock 2026-03-02 08:00`
    Clock(DateTime),
    /// `on NAME`: the steps after it are for this controller.
    On(Text),
}

/// What a test can check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation<Text> {
    /// `expect O1.1 = 1, R5 = 10..20`
    Values(Pairs<Text>),
    /// `expect sent AO1 = 10, 20`
    Sent {
        /// A real output.
        output: Text,
        /// What went to it, in order.
        values: Box<[Text]>,
    },
    /// `expect error line 3`
    Diagnostic(Severity, u32),
    /// `expect log "TEXT"`
    Log(Text),
    /// `expect display 5`
    Display(Text),
}

/// The words for what a modem can meet.
const LINES: [(&str, Line); 3] =
    [("silent", Line::Silent), ("busy", Line::Busy), ("answering", Line::Answering)];

impl<Text> Statement<Text> {
    /// The parts that are in the program's language, and so may use its names.
    pub fn program_texts(&self) -> Vec<&Text> {
        fn of_pairs<Text>(pairs: &[Pair<Text>]) -> Vec<&Text> {
            pairs.iter().flat_map(|(operand, value)| [operand, value]).collect()
        }
        match self {
            Self::Test(_) => Vec::new(),
            Self::Setup(setup) => match setup {
                Setup::Always(condition) | Setup::Assume(condition) => vec![condition],
                Setup::Device(device) => device.program_texts(),
                Setup::Given { pairs, .. } => of_pairs(pairs),
                Setup::NoDevices
                | Setup::Target(_)
                | Setup::Program(_)
                | Setup::Controller { .. }
                | Setup::Start(_) => Vec::new(),
            },
            Self::Step(Step::Act(action)) => match action {
                Action::Set(pairs)
                | Action::RestartWith(pairs)
                | Action::Field(pairs)
                | Action::Force(pairs) => of_pairs(pairs),
                Action::Press(operand, _) | Action::Module(operand, _) | Action::Release(operand) => {
                    vec![operand]
                }
                Action::Wait(_)
                | Action::Bus { .. }
                | Action::Line(_)
                | Action::Jam(_)
                | Action::Restart
                | Action::Clock(_)
                | Action::On(_) => Vec::new(),
            },
            Self::Step(Step::Expect(expectation)) => match expectation {
                Expectation::Values(pairs) => of_pairs(pairs),
                Expectation::Sent { output, values } => [output].into_iter().chain(values).collect(),
                Expectation::Display(message) => vec![message],
                Expectation::Diagnostic(..) | Expectation::Log(_) => Vec::new(),
            },
        }
    }

    /// The controller that it names with `on`.
    pub fn controller(&self) -> Option<&Text> {
        match self {
            Self::Step(Step::Act(Action::On(name))) => Some(name),
            Self::Setup(Setup::Given { controller, .. }) => controller.as_ref(),
            _ => None,
        }
    }
}
