//! What the page and the prover's worker say to each other. The worker answers one request with a finding at a time.

use morsetto_locale::{Message, message};
use morsetto_project::{Project, Sheet};
use morsetto_prove::{Comparison, Subject, Verdict, prove};
use morsetto_scenario::{Member, Options, Tester};
use serde::{Deserialize, Serialize};

use super::language::{language, t, translated};

/// For each rule, and for each output that is compared.
const RULE_LIMIT_MS: f64 = 20_000.0;
const OUTPUT_LIMIT_MS: f64 = 3_000.0;

/// Projects are given as their files, each with the position of its controller.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Request {
    Prove((String, usize)),
    /// The old version and the new one.
    Compare([(String, usize); 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Proved,
    Broken,
    Undecided,
}

/// Its texts are in the page's language.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// A rule's text, or an output's name.
    pub subject: String,
    pub outcome: Outcome,
    /// What a proof relies on, why there is none, or how an output differs.
    pub remark: String,
    /// The story, in words.
    pub steps: Vec<String>,
    /// The story as a test, for a rule.
    pub test: String,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Found(Finding),
    /// With why nothing could be tried, if that is so.
    Done(Option<String>),
}

fn finding(subject: String, verdict: Verdict, program: &Subject) -> Finding {
    let (outcome, remark, steps) = match &verdict {
        Verdict::Proved(basis) => (Outcome::Proved, basis.in_words(program), Vec::new()),
        Verdict::Broken(story) => (Outcome::Broken, None, story.in_words(program)),
        Verdict::Undecided(doubt) => (Outcome::Undecided, Some(doubt.in_words()), Vec::new()),
    };
    let steps = steps.into_iter().map(translated).collect();
    Finding {
        subject,
        outcome,
        remark: remark.map(translated).unwrap_or_default(),
        steps,
        test: String::new(),
    }
}

fn undecided(subject: String, why: Message) -> Finding {
    Finding {
        subject,
        outcome: Outcome::Undecided,
        remark: translated(why),
        steps: Vec::new(),
        test: String::new(),
    }
}

/// `has_rules` tells whether its Tests tab counts.
fn read(
    (file, controller): &(String, usize),
    has_rules: bool,
) -> Result<(Subject, morsetto_scenario::Rules), String> {
    let mut project = Project::from_file(file).map_err(translated)?;
    project.choose(*controller);
    let tests = if has_rules { project.text(Sheet::Tests) } else { "" };
    let rules =
        Tester::new(language(), Options::default()).rules_on(tests, project.members(), project.current());
    let rules = rules.map_err(|failure| {
        let members = project.members();
        let has_errors =
            |member: &Member| morsetto_compiler::compile(&member.program, member.target).image.is_none();
        if has_errors(&members[project.current()]) {
            t("The program has errors. They are listed under Problems.").to_owned()
        } else if let Some(other) = members.iter().find(|member| has_errors(member)) {
            translated(message!("the program of controller {} has errors", other.name.clone()))
        } else {
            translated(message!("line {} of the tests: {}", failure.line, failure.message))
        }
    })?;
    Ok((Subject::new(rules.image.clone(), rules.memory.clone(), &rules.foreign_words), rules))
}

fn work(request: &Request, now_ms: fn() -> f64, tell: &dyn Fn(Finding)) -> Result<(), String> {
    let limit = |milliseconds: f64| {
        let end = now_ms() + milliseconds;
        move || now_ms() > end
    };
    match request {
        Request::Prove(project) => {
            let (subject, rules) = read(project, true)?;
            for rule in rules.rules {
                let verdict = match rule.claim {
                    Ok(claim) => prove(&subject, &claim, &rules.assumptions, &limit(RULE_LIMIT_MS)),
                    Err(why) => {
                        tell(undecided(rule.text, why));
                        continue;
                    }
                };
                let title = translated(message!("a story that once broke {}", rule.text.clone()));
                let test = if let Verdict::Broken(story) = &verdict {
                    story.as_test(&subject, &title, &rule.text)
                } else {
                    String::new()
                };
                tell(Finding { test, ..finding(rule.text, verdict, &subject) });
            }
        }
        Request::Compare([old, new]) => {
            let (old, _) = read(old, false)?;
            let (new, _) = read(new, false)?;
            let comparison = Comparison::new(&old, &new);
            for output in comparison.outputs() {
                let verdict = comparison.verdict(output, &limit(OUTPUT_LIMIT_MS));
                let name = comparison.name_of(output);
                match &verdict {
                    Verdict::Proved(_) => {}
                    Verdict::Undecided(_) => tell(finding(name, verdict, &new)),
                    Verdict::Broken(story) => {
                        let [before, after] = comparison.values_after(story, output);
                        let remark =
                            translated(message!("Then it is {}, where it was {} before.", after, before));
                        tell(Finding { remark, ..finding(name, verdict, &new) });
                    }
                }
            }
        }
    }
    Ok(())
}

/// The worker's side.
pub fn answer(request: &[u8], now_ms: fn() -> f64, send: &dyn Fn(Vec<u8>)) {
    let send = |answer: Answer| send(postcard::to_allocvec(&answer).unwrap_or_default());
    let Ok(request) = postcard::from_bytes(request) else { return };
    send(Answer::Done(work(&request, now_ms, &|finding| send(Answer::Found(finding))).err()));
}
