//! Divides a scenario into tests, each with the set-up that holds for it.

use std::iter::Peekable;

use morsetto_locale::{Message, message};
use morsetto_model::Target;
use morsetto_vm::DateTime;

use crate::MAX_CONTROLLERS;
use crate::steps::Steps;
use crate::syntax::{DeviceLine, Pair, Setup, SourceLine, Statement, lines};
use crate::tester::Mistake;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ProgramSource<'a> {
    File(&'a str),
    Inline(&'a str),
}

/// A `program` or `controller` line.
#[derive(Clone, Copy)]
pub struct ProgramLine<'a> {
    /// What `on` calls the controller. That of a `program` line has no name.
    pub name: &'a str,
    pub source: ProgramSource<'a>,
    pub line: u32,
}

/// An `always` or an `assume` line.
#[derive(Clone, Copy)]
pub struct Always<'a> {
    pub condition: &'a str,
    pub line: u32,
}

/// One value that holds before power-up.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// None is the first controller.
    pub controller: Option<&'a str>,
    pub pair: Pair<&'a str>,
    pub line: u32,
}

/// What a test's set-up lines add up to.
#[derive(Clone, Default)]
pub struct TestSetup<'a> {
    pub target: Option<Target>,
    pub program: Option<ProgramLine<'a>>,
    pub start: Option<DateTime>,
    pub always: Vec<Always<'a>>,
    pub assumed: Vec<Always<'a>>,
    /// Further controllers, after that of `program` if there is one.
    pub controllers: Vec<ProgramLine<'a>>,
    pub given: Vec<Given<'a>>,
    /// Each with its line.
    pub devices: Vec<(DeviceLine<&'a str>, u32)>,
    pub has_no_devices: bool,
}

#[derive(Default)]
pub struct Test<'a> {
    pub name: &'a str,
    pub line: u32,
    pub setup: TestSetup<'a>,
    pub steps: Steps<'a>,
    /// The first line of the test, or of the file's set-up, that could not be read.
    pub mistake: Option<Mistake>,
}

pub fn parse(text: &str) -> Vec<Test<'_>> {
    let (mut file, mut tests) = divide(text);
    if tests.is_empty() {
        file.mistake.get_or_insert(Mistake::new(1, "there is no test: begin one with `test` and its name"));
        return vec![file];
    }
    for test in &mut tests {
        test.setup.inherit(&file.setup);
        test.mistake = file.mistake.clone().or(test.mistake.take());
    }
    tests
}

/// The lines before any test.
pub fn file_setup(text: &str) -> Test<'_> {
    let (file, _) = divide(text);
    file
}

/// Gives the lines before any test as a test of their own, and then the tests.
fn divide(text: &str) -> (Test<'_>, Vec<Test<'_>>) {
    let mut file = Test { name: "the file", line: 1, ..Test::default() };
    let mut tests: Vec<Test> = Vec::new();
    let mut lines = lines(text).peekable();
    while let Some(SourceLine { number, code, .. }) = lines.next() {
        if code.is_empty() {
            continue;
        }
        let is_in_test = !tests.is_empty();
        let test = tests.last_mut().unwrap_or(&mut file);
        let outcome = match Statement::read(code) {
            Ok(Statement::Test(name)) => {
                let name = if name.is_empty() { "(no name)" } else { name };
                tests.push(Test { name, line: number, steps: Steps::new(text), ..Test::default() });
                continue;
            }
            Ok(Statement::Setup(setup)) => test.add_setup(setup, number, || inline_program(text, &mut lines)),
            Ok(Statement::Step(step)) if is_in_test => {
                test.steps.push(step, number);
                Ok(())
            }
            Ok(Statement::Step(_)) => Err("this step is in no test: put `test` and a name above it".into()),
            Err(message) => Err(message),
        };
        if let Err(message) = outcome {
            test.mistake.get_or_insert(Mistake::new(number, message));
        }
    }
    (file, tests)
}

/// Takes the lines up to `endprogram`.
fn inline_program<'a>(
    text: &'a str,
    lines: &mut Peekable<impl Iterator<Item = SourceLine<'a>>>,
) -> Result<&'a str, Message> {
    let start = lines.peek().map_or(text.len(), |line| line.start);
    let end = lines.find(|line| line.code.eq_ignore_ascii_case("endprogram"));
    let end = end.ok_or("this `program` has no `endprogram`")?;
    Ok(&text[start..end.start])
}

impl<'a> Test<'a> {
    fn add_setup(
        &mut self,
        setup: Setup<&'a str>,
        line: u32,
        read_inline: impl FnOnce() -> Result<&'a str, Message>,
    ) -> Result<(), Message> {
        let source = |file| match file {
            Some(name) => Ok(ProgramSource::File(name)),
            None => read_inline().map(ProgramSource::Inline),
        };
        let own = &mut self.setup;
        let outcome = match setup {
            Setup::Target(target) => set_once(&mut own.target, target),
            Setup::Program(file) => {
                set_once(&mut own.program, ProgramLine { name: "", source: source(file)?, line })
            }
            Setup::Controller { name, file } => {
                own.add_controller(ProgramLine { name, source: source(file)?, line })
            }
            Setup::Start(time) => set_once(&mut own.start, time),
            Setup::Always(condition) => {
                own.always.push(Always { condition, line });
                Ok(())
            }
            Setup::Assume(condition) => {
                own.assumed.push(Always { condition, line });
                Ok(())
            }
            Setup::NoDevices => {
                own.has_no_devices = true;
                Ok(())
            }
            Setup::Device(device) => {
                own.devices.push((device, line));
                Ok(())
            }
            Setup::Given { controller, pairs } => {
                own.given.extend(pairs.iter().map(|&pair| Given { controller, pair, line }));
                Ok(())
            }
        };
        // Checked last, so that a misplaced inline program has been passed over all the same.
        if !self.steps.is_empty() {
            return Err("set-up lines come before a test's first step".into());
        }
        outcome
    }
}

impl<'a> TestSetup<'a> {
    fn add_controller(&mut self, controller: ProgramLine<'a>) -> Result<(), Message> {
        let is_taken = self.controllers.iter().any(|other| other.name.eq_ignore_ascii_case(controller.name));
        if controller.name.is_empty() || is_taken || self.controllers.len() == MAX_CONTROLLERS {
            return Err(message!(
                "each controller needs a name of its own, and there can be at most {}",
                MAX_CONTROLLERS
            ));
        }
        self.controllers.push(controller);
        Ok(())
    }

    /// Takes from the file each kind of line that the test does not have itself.
    fn inherit(&mut self, file: &Self) {
        self.target = self.target.or(file.target);
        self.program = self.program.or(file.program);
        self.start = self.start.or(file.start);
        if self.controllers.is_empty() {
            self.controllers.clone_from(&file.controllers);
        }
        if self.given.is_empty() {
            self.given.clone_from(&file.given);
        }
        if self.devices.is_empty() && !self.has_no_devices {
            self.has_no_devices = file.has_no_devices;
            self.devices.clone_from(&file.devices);
        }
        if self.always.is_empty() {
            self.always.clone_from(&file.always);
        }
    }
}

fn set_once<T>(slot: &mut Option<T>, value: T) -> Result<(), Message> {
    match slot.replace(value) {
        Some(_) => Err("this has been given already, and a test takes it only once".into()),
        None => Ok(()),
    }
}
