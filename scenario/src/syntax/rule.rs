//! What follows `always`.

use std::fmt::{self, Display};

use morsetto_compiler::text::trim;
use morsetto_locale::Message;

use super::read::first_word;
use crate::duration;

/// A rule that must always hold. Times are in milliseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleLine<Text> {
    /// `!(Up & Down)`
    Holds(Text),
    /// `300ms between Up and Down`
    Pause(u64, Text, Text),
    /// `Up ends within 2m`
    EndsWithin(Text, u64),
}

/// What stands before and after each place where a word stands by itself, but for the very start.
fn around<'a>(text: &'a str, wanted: &str) -> Vec<(&'a str, &'a str)> {
    let mut found = Vec::new();
    let (_, mut rest) = first_word(text);
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        if word.eq_ignore_ascii_case(wanted) {
            found.push((trim(&text[..text.len() - rest.len()]), after));
        }
        rest = after;
    }
    found
}

impl<'a> RuleLine<&'a str> {
    /// Takes the text after `always`.
    pub fn read(text: &'a str) -> Result<Self, Message> {
        let begins_with_time = text.starts_with(|first: char| first.is_ascii_digit());
        if begins_with_time && let Some(&(time, both)) = around(text, "between").first() {
            let halves = around(both, "and").into_iter().find(|(_, second)| !second.is_empty());
            let (first, second) = halves.ok_or("write two points: `always 300ms between O1.1 and O1.2`")?;
            return Ok(Self::Pause(duration::parse(time)?, first, second));
        }
        for (condition, rest) in around(text, "ends") {
            let (word, time) = first_word(rest);
            if word.eq_ignore_ascii_case("within") {
                return Ok(Self::EndsWithin(condition, duration::parse(time)?));
            }
        }
        Ok(Self::Holds(text))
    }
}

impl<Text: Display> Display for RuleLine<Text> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Holds(condition) => condition.fmt(f),
            Self::Pause(time, first, second) => {
                write!(f, "{} between {first} and {second}", duration::format(*time))
            }
            Self::EndsWithin(condition, time) => {
                write!(f, "{condition} ends within {}", duration::format(*time))
            }
        }
    }
}
