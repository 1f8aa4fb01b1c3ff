//! Finds each test's programs, and runs the tests in turn.

use std::rc::Rc;

use morsetto_compiler::{Compilation, TargetSource, compile_in};
use morsetto_locale::{Language, Message};
use morsetto_model::{Place, Target};
use rustc_hash::FxHashMap;

use crate::parse::{ProgramSource, Test, parse};
use crate::run::run_test;
use crate::{Failure, Member, Options, Outcome};

/// Runs scenarios, and words what comes of them in one language.
#[derive(Clone, Copy, Default)]
pub struct Tester {
    language: Language,
    options: Options,
}

/// A [`Failure`] that is not worded yet.
#[derive(Clone)]
pub(crate) struct Mistake {
    pub line: u32,
    pub at: Option<u64>,
    pub message: Message,
}

impl Mistake {
    pub fn new(line: u32, message: impl Into<Message>) -> Self {
        Self { line, at: None, message: message.into() }
    }
}

/// A compiled program, and where to say that it is.
pub(crate) struct Program {
    pub text: String,
    pub path: String,
    pub first_line: u32,
    pub compilation: Compilation,
    /// What its controller holds before power-up.
    pub memory: Vec<(Place, u16)>,
}

/// The controllers of one test.
#[derive(Clone)]
pub(crate) struct Controllers {
    /// Each with the name that `on` calls it by.
    pub programs: Vec<(String, Rc<Program>)>,
    /// The one that the steps begin on.
    pub first: usize,
}

/// Compiles the programs that a scenario names, each file once.
struct Loader<'a, Read> {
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
    fn new(language: Language, scenario_path: &'a str, read_program: Read) -> Self {
        Self { language, scenario_path, read_program, compiled: FxHashMap::default() }
    }

    fn controllers(&mut self, test: &Test<'a>) -> Result<Controllers, Mistake> {
        let setup = &test.setup;
        let mut programs = Vec::new();
        if let Some((source, line)) = setup.program {
            programs.push((String::new(), self.load(source, line, TargetChoice::Scenario(setup.target))?));
        }
        for &(name, source, line) in &setup.controllers {
            programs
                .push((name.to_owned(), self.load(source, line, TargetChoice::ProgramFirst(setup.target))?));
        }
        Ok(Controllers { programs, first: 0 })
    }

    /// `line` is that of the scenario which names the program.
    fn load(
        &mut self,
        source: ProgramSource<'a>,
        line: u32,
        choice: TargetChoice,
    ) -> Result<Rc<Program>, Mistake> {
        let file = match source {
            ProgramSource::Inline(text) => {
                return Ok(self.compile(text.to_owned(), self.scenario_path, line + 1, choice));
            }
            ProgramSource::File(file) => file,
        };
        if let Some(program) = self.compiled.get(&(file, choice)) {
            return Ok(program.clone());
        }
        let text = (self.read_program)(file).map_err(|why| Mistake::new(line, Message::verbatim(why)))?;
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
        Rc::new(Program { text, path: path.to_owned(), first_line, compilation, memory: Vec::new() })
    }
}

impl Tester {
    /// Failures and notices come in `language`. What `expect log` looks for is always the English text.
    pub fn new(language: Language, options: Options) -> Self {
        Self { language, options }
    }

    /// Runs each test of a scenario in turn, as the iterator is advanced.
    ///
    /// `read_program` gives the text of a file that the scenario names, or why it cannot.
    pub fn run<'a>(
        self,
        text: &'a str,
        path: &'a str,
        read_program: impl FnMut(&str) -> Result<String, String> + 'a,
    ) -> impl Iterator<Item = Outcome> + 'a {
        let mut loader = Loader::new(self.language, path, read_program);
        parse(text).into_iter().map(move |test| self.outcome(&test, loader.controllers(&test)))
    }

    /// Runs the tests of the member `own` of a project, which need name no program. They can address the others.
    pub fn run_on(self, text: &str, members: Vec<Member>, own: usize) -> impl Iterator<Item = Outcome> + '_ {
        let compile = |Member { name, program: text, target, memory }| {
            let compilation = compile_in(self.language, &text, target);
            (String::clone(&name), Rc::new(Program { text, path: name, first_line: 1, compilation, memory }))
        };
        let project = Controllers { programs: members.into_iter().map(compile).collect(), first: own };
        let mut loader = Loader::new(self.language, "tests", |_: &str| Ok(String::new()));
        parse(text).into_iter().map(move |test| {
            let controllers = match test.setup.program {
                Some((inline @ ProgramSource::Inline(_), line)) => loader
                    .load(inline, line, TargetChoice::Scenario(test.setup.target))
                    .map(|program| Controllers { programs: vec![(String::new(), program)], first: 0 }),
                _ => Ok(project.clone()),
            };
            self.outcome(&test, controllers)
        })
    }

    fn outcome(self, test: &Test, controllers: Result<Controllers, Mistake>) -> Outcome {
        let mut notices = Vec::new();
        let mut session = None;
        let result = match (&test.mistake, controllers) {
            (Some(mistake), _) => Err(mistake.clone()),
            (None, Err(mistake)) => Err(mistake),
            (None, Ok(controllers)) => run_test(test, &controllers, self.options, &mut notices, &mut session),
        };
        let worded = |message: Message| message.in_language(self.language);
        Outcome {
            name: test.name.to_owned(),
            failure: result.err().map(|Mistake { line, at, message }| Failure {
                line,
                at,
                message: worded(message),
            }),
            notices: notices.into_iter().map(worded).collect(),
            session,
        }
    }
}
