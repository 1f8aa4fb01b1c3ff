//! Texts in the user's language. The English text is the key, and `catalog/` has a gettext file for each
//! other language.
//!
//! A text has `{}` for each value. A translation has them in the same order, or numbers them `{0}`, `{1}`.
//! Code that does not know the language yet makes a [`Message`].
//!
//! ```
//! use morsetto_locale::Language;
//!
//! let language = Language::of_tag("nl-BE").unwrap();
//! assert_eq!(language.say("Add `{}`", &[&"ENDSCRIPT"]), "Voeg `ENDSCRIPT` toe");
//! ```

#![warn(missing_docs)]

mod catalog;
mod finished_text;
mod message;

use std::fmt::Display;

pub use self::catalog::entries;
pub use self::message::{Message, ToMessage, count_gaps};

/// A language that Morsetto speaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    /// The language of the source, and of any text without a translation.
    #[default]
    English,
    /// Italian.
    Italian,
    /// Dutch.
    Dutch,
}

/// Puts the values in a template's gaps.
fn fill(template: &str, values: &[impl Display]) -> String {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (position, piece) in pieces.enumerate() {
        let (number, rest) = piece.split_once('}').unwrap_or(("", piece));
        if let Some(value) = values.get(number.parse().unwrap_or(position)) {
            text += &value.to_string();
        }
        text += rest;
    }
    text
}

impl Language {
    /// Every language, in the order that a menu shows them.
    pub const ALL: [Self; 3] = [Self::English, Self::Italian, Self::Dutch];

    /// The two-letter ISO 639 code, such as `it`.
    pub fn code(self) -> &'static str {
        ["en", "it", "nl"][self as usize]
    }

    /// The language's name in that language.
    pub fn own_name(self) -> &'static str {
        ["English", "Italiano", "Nederlands"][self as usize]
    }

    /// From a tag such as `nl-BE`.
    pub fn of_tag(tag: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| {
            tag.split('-').next().is_some_and(|code| code.eq_ignore_ascii_case(language.code()))
        })
    }

    /// The translation of a text without values, or else the English.
    pub fn text(self, english: &str) -> &str {
        catalog::of(self).and_then(|catalog| catalog.get(english)).map_or(english, String::as_str)
    }

    /// The translation of a text, with each `{}` filled in.
    pub fn say(self, english: &str, values: &[&dyn Display]) -> String {
        fill(self.text(english), values)
    }
}
