#![allow(clippy::disallowed_methods)]

mod cases;
mod comparing;
mod every_kind;
mod exhaustive;
mod programs;
mod reached;
mod soundness;

use morsetto_compiler::{Compilation, compile};
use morsetto_model::Target;
use morsetto_prove::{Story, Subject};

/// How many seeds a property tries. `MORSETTO_SEEDS` asks for more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let wanted = std::env::var("MORSETTO_SEEDS").ok().and_then(|text| text.parse().ok());
    0..wanted.unwrap_or(usual)
}

fn no_limit() -> bool {
    false
}

fn compiled(text: &str, target: Target) -> (Compilation, Subject) {
    let compilation = compile(text, Some(target));
    let image = compilation.image.clone().unwrap_or_else(|| panic!("{text}\n{:?}", compilation.diagnostics));
    (compilation, Subject::new(image, Vec::new(), &[]))
}

/// The story, written as a scenario, must fail on its rule.
fn assert_fails_as_test(story: &Story, subject: &Subject, target: Target, program: &str, rule: &str) {
    let scenario =
        format!("target {target}\nprogram\n{program}\nendprogram\n{}", story.as_test(subject, "story", rule));
    let outcomes: Vec<_> = morsetto_scenario::run(&scenario, "", |_| Err(String::new())).collect();
    let message = outcomes[0].failure.as_ref().map(|failure| failure.message.as_str());
    assert!(message.is_some_and(|message| message.contains(rule)), "{message:?}\n{scenario}");
}
