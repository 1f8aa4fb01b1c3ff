//! Keeps a scenario in step when a controller or a program's name is renamed.

use morsetto_compiler::assist::with_word_replaced;

use crate::steps::{first_word, given_parts};

fn names(written: &str, controller: &str) -> bool {
    written.trim_matches('"').to_lowercase() == controller.to_lowercase()
}

/// A scenario in which each `on OLD` has become `on NEW`.
pub fn with_controller_renamed(text: &str, old: &str, new: &str) -> String {
    let renamed = |line: &str| {
        let (keyword, rest) = first_word(line.trim_start());
        let (keyword, rest) =
            if keyword.eq_ignore_ascii_case("given") { first_word(rest) } else { (keyword, rest) };
        let name = first_word(rest).0;
        let (before, after) = (&line[..line.len() - rest.len()], &rest[name.len()..]);
        let is_old = keyword.eq_ignore_ascii_case("on") && names(name, old);
        [before, if is_old { new } else { name }, after].concat()
    };
    text.split_inclusive('\n').map(renamed).collect()
}

/// A scenario in which a name of `controller`'s program has changed. `is_first` if the tests begin on that one.
/// Tests that bring their own program are left alone.
pub fn with_name_renamed(text: &str, (controller, is_first): (&str, bool), old: &str, new: &str) -> String {
    let (mut is_current, mut is_in_test, mut is_foreign, mut is_file_foreign) =
        (is_first, false, false, false);
    let renamed = |line: &str| {
        let (keyword, rest) = first_word(line.trim_start());
        let (word, after) = first_word(rest);
        let mut operands = None;
        match (keyword.to_lowercase().as_str(), word.to_lowercase().as_str()) {
            ("test", _) => (is_current, is_in_test, is_foreign) = (is_first, true, is_file_foreign),
            ("program" | "controller", _) => {
                (is_foreign, is_file_foreign) = (true, is_file_foreign || !is_in_test)
            }
            ("on", _) => is_current = names(word, controller),
            ("given", _) => {
                let (name, pairs) = given_parts(rest);
                operands = name.map_or(is_current, |name| names(name, controller)).then_some(pairs);
            }
            ("expect", "log" | "error" | "warning") if !after.starts_with('=') => {}
            (
                "always" | "set" | "press" | "expect" | "force" | "release" | "field" | "fail" | "double"
                | "restore",
                _,
            ) => {
                operands = is_current.then_some(rest);
            }
            _ => {}
        }
        match operands.filter(|_| !is_foreign) {
            Some(operands) => {
                line[..line.len() - operands.len()].to_owned() + &with_word_replaced(operands, old, new)
            }
            None => line.to_owned(),
        }
    };
    text.split_inclusive('\n').map(renamed).collect()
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
