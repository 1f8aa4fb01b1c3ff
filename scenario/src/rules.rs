//! A scenario's file-wide rules, with all that a proof needs to know besides.

use morsetto_compiler::Compilation;
use morsetto_locale::{Message, message};
use morsetto_model::program::Formula;
use morsetto_model::{Image, Place};
use morsetto_vm::Claim;

use crate::parse::{Always, Test, file_setup};
use crate::programs::{Controller, Controllers, Loader};
use crate::run::{does_not_compile, explained, given_value};
use crate::syntax::{RuleLine, Setup, Statement, lines};
use crate::tester::Mistake;
use crate::{Failure, Member, Tester};

/// An `always` line before the first test.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// What follows `always`.
    pub text: String,
    /// Where it is in the scenario.
    pub line: u32,
    /// Or else what is wrong with it.
    pub claim: Result<Claim, Message>,
}

/// The rules of a scenario, and what they are about.
pub struct Rules {
    /// The program's text.
    pub program: String,
    /// The program, compiled.
    pub image: Image,
    /// What the controller holds before power-up, from its project and from `given`.
    pub memory: Vec<(Place, u16)>,
    /// The words that the other controllers publish.
    pub foreign_words: Vec<Place>,
    /// What follows each `assume`.
    pub assumptions: Vec<Formula>,
    /// In the order of the text.
    pub rules: Vec<Rule>,
}

/// Takes the text after `always`.
pub fn read_claim(text: &str, program: &Compilation) -> Result<Claim, Message> {
    let condition = |text| program.condition(text).map_err(explained);
    Ok(match RuleLine::read(text)? {
        RuleLine::Holds(text) => Claim::Holds(condition(text)?),
        RuleLine::Pause(milliseconds, first, second) => {
            Claim::Pause { between: [condition(first)?, condition(second)?], milliseconds }
        }
        RuleLine::EndsWithin(text, milliseconds) => {
            Claim::EndsWithin { condition: condition(text)?, milliseconds }
        }
    })
}

/// The line and the text of each `always` before the first test.
pub fn rule_lines(scenario: &str) -> Vec<(u32, &str)> {
    let mut found = Vec::new();
    for line in lines(scenario).filter(|line| !line.code.is_empty()) {
        match Statement::read(line.code) {
            Ok(Statement::Test(_)) => break,
            Ok(Statement::Setup(Setup::Always(text))) => found.push((line.number, text)),
            _ => {}
        }
    }
    found
}

/// A scenario with one more file-wide rule, after those that it has.
pub fn with_rule_added(scenario: &str, rule: &str) -> String {
    let rules = rule_lines(scenario);
    if rules.iter().any(|&(_, text)| text == rule) {
        return scenario.to_owned();
    }
    let mut all: Vec<_> = scenario.lines().collect();
    let line = Setup::Always(rule).to_string();
    match rules.last() {
        Some(&(last, _)) => all.insert(last as usize, &line),
        None if all.is_empty() => all.push(&line),
        None => all = [&[line.as_str(), ""], &all[..]].concat(),
    }
    all.join("\n") + "\n"
}

impl Tester {
    /// Reads the file-wide rules of a scenario. `read_program` is as for [`Self::run`].
    pub fn rules(
        self,
        text: &str,
        path: &str,
        read_program: impl FnMut(&str) -> Result<String, String>,
    ) -> Result<Rules, Failure> {
        let file = file_setup(text);
        let controllers = Loader::new(self.language, path, read_program).controllers(&file.setup);
        rules_of(&file, controllers).map_err(|mistake| self.worded(mistake))
    }

    /// The same for the member `own` of a project. They are about its program, whatever program the scenario names.
    pub fn rules_on(self, text: &str, members: Vec<Member>, own: usize) -> Result<Rules, Failure> {
        let controllers = Controllers::of_project(members, Vec::new(), own, self.language);
        rules_of(&file_setup(text), Ok(controllers)).map_err(|mistake| self.worded(mistake))
    }
}

fn rules_of(file: &Test, controllers: Result<Controllers, Mistake>) -> Result<Rules, Mistake> {
    if let Some(mistake) = &file.mistake {
        return Err(mistake.clone());
    }
    let Controllers { mut all, first } = controllers?;
    if first >= all.len() {
        return Err(Mistake::new(1, message!("there is no program: add `program FILE` above the rules")));
    }
    let Controller { name, program } = all.remove(first);
    let compilation = &program.compilation;
    let image = compilation.image.clone().ok_or_else(|| Mistake::new(1, does_not_compile(&program)))?;

    let mut memory = program.memory.clone();
    let is_own = |other: &str| other.to_lowercase() == name.to_lowercase();
    for given in file.setup.given.iter().filter(|given| given.controller.is_none_or(is_own)) {
        memory.push(given_value(given.pair, compilation).map_err(|why| Mistake::new(given.line, *why))?);
    }
    let mut assumptions = Vec::new();
    for &Always { condition, line } in &file.setup.assumed {
        assumptions.push(compilation.condition(condition).map_err(|why| Mistake::new(line, explained(why)))?);
    }
    let mut foreign_words = Vec::new();
    for Controller { program, .. } in &all {
        // What a program with errors would publish is not known.
        let other =
            program.compilation.image.as_ref().ok_or_else(|| Mistake::new(1, does_not_compile(program)))?;
        let places = other.settings.network.iter().flat_map(|&range| other.target.memory().places_in(range));
        foreign_words.extend(places.map(|place| Place::Word(place.first_byte() & !1)));
    }
    let rule = |&Always { condition, line }: &Always| Rule {
        text: condition.to_owned(),
        line,
        claim: read_claim(condition, compilation),
    };
    let rules = file.setup.always.iter().map(rule).collect();
    Ok(Rules { program: program.text.clone(), image, memory, foreign_words, assumptions, rules })
}
