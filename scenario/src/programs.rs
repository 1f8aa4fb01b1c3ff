//! Finds and compiles the programs of each test.

use std::rc::Rc;

use morsetto_compiler::{Compilation, TargetSource, compile_in};
use morsetto_locale::{Language, Message};
use morsetto_model::{Place, Target};
use rustc_hash::FxHashMap;

use crate::Member;
use crate::parse::{ProgramLine, ProgramSource, TestSetup};
use crate::tester::Mistake;

/// A compiled program, and where to say that it is.
pub struct Program {
    pub text: String,
    pub path: String,
    pub first_line: u32,
    pub compilation: Compilation,
    /// What its controller holds before power-up.
    pub memory: Vec<(Place, u16)>,
    /// The lines of its project's devices.
    pub devices: Vec<String>,
}

#[derive(Clone)]
pub struct Controller {
    /// What `on` calls it.
    pub name: String,
    pub program: Rc<Program>,
}

/// The controllers of one test.
#[derive(Clone)]
pub struct Controllers {
    pub all: Vec<Controller>,
    /// The one that the steps begin on.
    pub first: usize,
}

impl Controllers {
    /// `devices` has each member's.
    pub fn of_project(
        members: Vec<Member>,
        devices: Vec<Vec<String>>,
        first: usize,
        language: Language,
    ) -> Self {
        let mut all = Vec::new();
        let mut devices = devices.into_iter();
        for Member { name, program: text, target, memory } in members {
            let compilation = compile_in(language, &text, target);
            let devices = devices.next().unwrap_or_default();
            let program = Program { text, path: name.clone(), first_line: 1, compilation, memory, devices };
            all.push(Controller { name, program: Rc::new(program) });
        }
        Self { all, first }
    }
}

/// Compiles the programs that a scenario names, each file once.
pub struct Loader<'a, Read> {
    language: Language,
    scenario_path: &'a str,
    read_program: Read,
    compiled: FxHashMap<(&'a str, TargetChoice), Rc<Program>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TargetChoice {
    /// The scenario's `target` line, if it has one, decides.
    Scenario(Option<Target>),
    /// Among several controllers, a program's own `// target:` line outranks the scenario's.
    ProgramFirst(Option<Target>),
}

impl<'a, Read: FnMut(&str) -> Result<String, String>> Loader<'a, Read> {
    pub fn new(language: Language, scenario_path: &'a str, read_program: Read) -> Self {
        Self { language, scenario_path, read_program, compiled: FxHashMap::default() }
    }

    /// Those of the `program` line and of the `controller` lines.
    pub fn controllers(&mut self, setup: &TestSetup<'a>) -> Result<Controllers, Mistake> {
        let mut controllers = self.program_alone(setup)?;
        for &named in &setup.controllers {
            controllers.all.push(self.controller(named, TargetChoice::ProgramFirst(setup.target))?);
        }
        Ok(controllers)
    }

    /// Only that of the `program` line.
    pub fn program_alone(&mut self, setup: &TestSetup<'a>) -> Result<Controllers, Mistake> {
        let mut all = Vec::new();
        if let Some(program) = setup.program {
            all.push(self.controller(program, TargetChoice::Scenario(setup.target))?);
        }
        Ok(Controllers { all, first: 0 })
    }

    fn controller(&mut self, named: ProgramLine<'a>, choice: TargetChoice) -> Result<Controller, Mistake> {
        let ProgramLine { name, source, line } = named;
        let program = match source {
            ProgramSource::Inline(text) => {
                self.compile(text.to_owned(), self.scenario_path, line + 1, choice)
            }
            ProgramSource::File(file) => {
                self.load(file, choice).map_err(|why| Mistake::new(line, Message::verbatim(why)))?
            }
        };
        Ok(Controller { name: name.to_owned(), program })
    }

    fn load(&mut self, file: &'a str, choice: TargetChoice) -> Result<Rc<Program>, String> {
        if let Some(program) = self.compiled.get(&(file, choice)) {
            return Ok(program.clone());
        }
        let text = (self.read_program)(file)?;
        let program = self.compile(text, file, 1, choice);
        self.compiled.insert((file, choice), program.clone());
        Ok(program)
    }

    fn compile(&self, text: String, path: &str, first_line: u32, choice: TargetChoice) -> Rc<Program> {
        let compile = |target| compile_in(self.language, &text, target);
        let compilation = match choice {
            TargetChoice::Scenario(target) => compile(target),
            TargetChoice::ProgramFirst(target) => match compile(None) {
                own @ Compilation { target_source: TargetSource::Comment(_), .. } => own,
                _ => compile(target),
            },
        };
        Rc::new(Program {
            text,
            path: path.to_owned(),
            first_line,
            compilation,
            memory: Vec::new(),
            devices: Vec::new(),
        })
    }
}
