//! Runs a scenario's tests in turn, and words their outcomes.

use morsetto_locale::{Language, Message};

use crate::parse::{ProgramLine, ProgramSource, Test, parse};
use crate::programs::{Controllers, Loader};
use crate::run::{Findings, run_test};
use crate::{Failure, Member, Options, Outcome};

/// Runs scenarios, and words what comes of them in one language.
#[derive(Clone, Copy, Default)]
pub struct Tester {
    pub(crate) language: Language,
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
        parse(text).into_iter().map(move |test| self.outcome(&test, loader.controllers(&test.setup)))
    }

    /// Runs the tests of the member `own` of a project, which need name no program. They can address the others.
    pub fn run_on(self, text: &str, members: Vec<Member>, own: usize) -> impl Iterator<Item = Outcome> + '_ {
        self.run_with_devices(text, members, Vec::new(), own)
    }

    /// As [`Self::run_on`], with each member's devices, as the text of a [`DeviceLine`](crate::syntax::DeviceLine) each.
    pub fn run_with_devices(
        self,
        text: &str,
        members: Vec<Member>,
        devices: Vec<Vec<String>>,
        own: usize,
    ) -> impl Iterator<Item = Outcome> + '_ {
        let project = Controllers::of_project(members, devices, own, self.language);
        // A project has no files, so only an inline program is ever loaded.
        let mut loader = Loader::new(self.language, "tests", |_: &str| Ok(String::new()));
        parse(text).into_iter().map(move |test| {
            let controllers = match test.setup.program {
                Some(ProgramLine { source: ProgramSource::Inline(_), .. }) => {
                    loader.program_alone(&test.setup)
                }
                _ => Ok(project.clone()),
            };
            self.outcome(&test, controllers)
        })
    }

    pub(crate) fn worded(self, Mistake { line, at, message }: Mistake) -> Failure {
        Failure { line, at, message: message.in_language(self.language) }
    }

    fn outcome(self, test: &Test, controllers: Result<Controllers, Mistake>) -> Outcome {
        let mut findings = Findings::default();
        let result = match (&test.mistake, controllers) {
            (Some(mistake), _) => Err(mistake.clone()),
            (None, Err(mistake)) => Err(mistake),
            (None, Ok(controllers)) => run_test(test, &controllers, self.options, &mut findings),
        };
        let worded = |message: Message| message.in_language(self.language);
        let failure = result.err().map(|mistake| self.worded(mistake));
        let notices = findings.notices.into_iter().map(worded).collect();
        Outcome { name: test.name.to_owned(), failure, notices, session: findings.session }
    }
}
