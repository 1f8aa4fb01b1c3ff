//! A scenario as it has been read. Operands stay text until the program is known.

use morsetto_compiler::Severity;
use morsetto_model::Target;
use morsetto_vm::{DateTime, Health, Line};

use crate::Failure;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ProgramSource<'a> {
    File(&'a str),
    Inline(&'a str),
}

/// The numbers are lines of the scenario.
#[derive(Clone, Default)]
pub struct Setup<'a> {
    pub target: Option<Target>,
    pub program: Option<(ProgramSource<'a>, u32)>,
    pub start: Option<DateTime>,
    pub always: Vec<(&'a str, u32)>,
    /// Further controllers by name, after that of `program` if there is one.
    pub controllers: Vec<(&'a str, ProgramSource<'a>, u32)>,
    /// What holds before power-up, each with its controller unless that is the first.
    pub given: Vec<(Option<&'a str>, Pair<'a>, u32)>,
}

#[derive(Default)]
pub struct Test<'a> {
    pub name: &'a str,
    pub line: u32,
    pub setup: Setup<'a>,
    pub steps: Vec<(Step<'a>, u32)>,
    /// The first line of the test, or of the file's set-up, that could not be read.
    pub mistake: Option<Failure>,
}

/// An operand and a value.
pub type Pair<'a> = (&'a str, &'a str);
pub type Pairs<'a> = Box<[Pair<'a>]>;

pub enum Step<'a> {
    Act(Action<'a>),
    Expect(Expectation<'a>),
}

pub enum Action<'a> {
    Set(Pairs<'a>),
    Press(&'a str, u64),
    Wait(u64),
    Module(&'a str, Health),
    Bus {
        is_failed: bool,
    },
    Field(Pairs<'a>),
    Line(Line),
    Restart,
    Force(Pairs<'a>),
    Release(&'a str),
    Clock(DateTime),
    /// The steps after it are for this controller.
    On(&'a str),
}

pub enum Expectation<'a> {
    Values(Pairs<'a>),
    Sent(Box<(&'a str, Vec<&'a str>)>),
    Diagnostic(Severity, u32),
    Log(&'a str),
    Display(&'a str),
}
