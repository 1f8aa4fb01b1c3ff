//! Keeps a scenario in step when a controller or a program's name is renamed.

use morsetto_compiler::assist::with_word_replaced;

use crate::syntax::{Action, DeviceLine, Setup, Statement, Step, lines, span_in};

fn is_name_of(written: &str, controller: &str) -> bool {
    written.trim_matches('"').to_lowercase() == controller.to_lowercase()
}

/// A line that cannot be read is passed over.
fn statements(text: &str) -> impl Iterator<Item = Statement<&str>> {
    lines(text).filter_map(|line| Statement::read(line.code).ok())
}

/// Each part is a slice of `text`, and they are in order.
fn with_parts_replaced(text: &str, replacements: Vec<(&str, String)>) -> String {
    let mut result = String::new();
    let mut copied = 0;
    for (part, replacement) in replacements {
        let replaced = span_in(text, part).range();
        result += &text[copied..replaced.start];
        result += &replacement;
        copied = replaced.end;
    }
    result + &text[copied..]
}

/// A scenario in which each `on OLD` has become `on NEW`.
pub fn with_controller_renamed(text: &str, old: &str, new: &str) -> String {
    let mut replacements = Vec::new();
    for statement in statements(text) {
        if let Some(&name) = statement.controller()
            && is_name_of(name, old)
        {
            replacements.push((name, new.to_owned()));
        }
    }
    with_parts_replaced(text, replacements)
}

/// A scenario in which a name of `controller`'s program has changed. `is_first` if the tests begin on that one.
/// Tests that bring their own program are left alone.
pub fn with_name_renamed(text: &str, (controller, is_first): (&str, bool), old: &str, new: &str) -> String {
    let mut replacements = Vec::new();
    let mut is_in_test = false;
    let mut file_has_program = false;
    let mut test_has_program = false;
    let mut is_current = is_first;
    for statement in statements(text) {
        match statement {
            Statement::Test(_) => {
                is_in_test = true;
                test_has_program = false;
                is_current = is_first;
            }
            Statement::Setup(Setup::Program(_) | Setup::Controller { .. }) if is_in_test => {
                test_has_program = true
            }
            Statement::Setup(Setup::Program(_) | Setup::Controller { .. }) => file_has_program = true,
            Statement::Step(Step::Act(Action::On(name))) => is_current = is_name_of(name, controller),
            _ => {}
        }
        let is_addressed = statement.controller().map_or(is_current, |name| is_name_of(name, controller));
        if is_addressed && !file_has_program && !test_has_program {
            let parts = statement.program_texts().into_iter().filter(|part| !part.is_empty());
            replacements.extend(parts.map(|&part| (part, with_word_replaced(part, old, new))));
        }
    }
    with_parts_replaced(text, replacements)
}

/// A [`DeviceLine`] in which a name of the program has changed.
pub fn device_with_name_renamed(text: &str, old: &str, new: &str) -> String {
    let Ok(line) = DeviceLine::read(text) else { return text.to_owned() };
    let parts = line.program_texts().into_iter().filter(|part| !part.is_empty());
    with_parts_replaced(text, parts.map(|&part| (part, with_word_replaced(part, old, new))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_changes_only_where_it_is_that_controller_s() {
        let text = "test Key\n always !@ // Key\n given on b Key = 1\n set @=1, Keys = 1\n expect log \"Key\"\n on b\n press Key\n on A\n press @ for 1s\n\
            test own\n program x.equ\n press Key\ntest next\n expect @ = 1";
        assert_eq!(
            with_name_renamed(&text.replace('@', "key"), ("a", true), "Key", "Door"),
            text.replace('@', "Door")
        );
    }
}
