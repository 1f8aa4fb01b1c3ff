//! Tries a project's rules before its program leaves for a controller.

use std::time::{Duration, Instant};

use morsetto_locale::{Language, message};
use morsetto_project::Sheet;
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_scenario::{Tester, rule_lines};

use crate::complain;
use crate::sources::Program;

/// For all the rules together. `morsetto prove` can take longer.
const TIME_LIMIT: Duration = Duration::from_secs(10);

/// Warns of each rule that is not proved. A text file has no rules.
pub fn warn_of_rules(program: &Program, language: Language) {
    let Some(project) = &program.project else { return };
    let tests = project.text(Sheet::Tests);
    if rule_lines(tests).is_empty() {
        return;
    }
    let warn =
        |text: morsetto_locale::Message| complain(format_args!("warning: {}", text.in_language(language)));
    let tester = Tester::new(language, Default::default());
    let rules = match tester.rules_on(tests, project.members(), project.current()) {
        Ok(rules) => rules,
        Err(failure) => return warn(message!("line {} of the tests: {}", failure.line, failure.message)),
    };
    let subject = Subject::new(rules.image, rules.memory, &rules.foreign_words);
    let deadline = Instant::now() + TIME_LIMIT;
    let limit = || Instant::now() >= deadline;
    for rule in rules.rules {
        match rule.claim.map(|claim| prove(&subject, &claim, &rules.assumptions, &limit)) {
            Ok(Verdict::Proved(_)) => {}
            Ok(Verdict::Broken(_)) => {
                warn(message!("the program breaks the rule `{}`. `morsetto prove` shows how", rule.text));
            }
            _ => warn(message!("the rule `{}` is undecided. `morsetto prove` says why", rule.text)),
        }
    }
}
