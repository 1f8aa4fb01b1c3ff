//! Texts in the user's language. The English text is the key, and `catalog/` has a gettext file for each
//! other language.
//!
//! A text has `{}` for each value. A translation has them in the same order, or numbers them `{0}`, `{1}`.
//!
//! ```
//! use morsetto_locale::Language;
//!
//! let language = Language::of_tag("nl-BE").unwrap();
//! assert_eq!(language.say("Add `{}`", &[&"ENDSCRIPT"]), "Voeg `ENDSCRIPT` toe");
//! ```

#![warn(missing_docs)]

mod catalog;

use std::fmt::Display;

use self::catalog::Catalog;
pub use self::catalog::entries;

/// How deep a finished message is searched for messages inside it.
const DEEPEST: usize = 6;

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

fn fill(template: &str, values: &[&dyn Display]) -> String {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (position, piece) in pieces.enumerate() {
        let (number, rest) = piece.split_once('}').unwrap_or(("", piece));
        text.extend(values.get(number.parse().unwrap_or(position)).map(ToString::to_string));
        text += rest;
    }
    text
}

/// Whether the text ends inside `code` or “quotes”, which hold the user's own words.
fn is_in_quotes(text: &str) -> bool {
    text.matches('`').count() % 2 == 1 || text.matches('“').count() > text.matches('”').count()
}

/// The values that make a template into this text, each with whether it is quoted.
fn values_in<'a>(text: &'a str, template: &str) -> Option<Vec<(&'a str, bool)>> {
    let mut pieces = template.split("{}").peekable();
    let mut rest = text.strip_prefix(pieces.next()?)?;
    let mut values = Vec::new();
    while let Some(piece) = pieces.next() {
        let mut ends: Box<dyn Iterator<Item = usize>> = match pieces.peek() {
            None => Box::new(rest.strip_suffix(piece).map(str::len).into_iter()),
            Some(_) => Box::new(rest.match_indices(piece).map(|(at, _)| at)),
        };
        let end = ends.find(|&end| !is_in_quotes(&rest[..end]))?;
        values.push((&rest[..end], is_in_quotes(&text[..text.len() - rest.len()])));
        rest = &rest[end + piece.len()..];
    }
    Some(values)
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
        Catalog::of(self).and_then(|catalog| catalog.by_english.get(english)).map_or(english, String::as_str)
    }

    /// The translation of a text, with each `{}` filled in.
    pub fn say(self, english: &str, values: &[&dyn Display]) -> String {
        fill(self.text(english), values)
    }

    /// For a message that the compiler or the link has already put together in English.
    pub fn translate(self, message: &str) -> String {
        self.translate_within(message, DEEPEST)
    }

    fn translate_within(self, message: &str, depth: usize) -> String {
        let Some(catalog) = Catalog::of(self).filter(|_| depth > 0) else {
            return message.to_owned();
        };
        if let Some(translation) = catalog.by_english.get(message) {
            return translation.clone();
        }
        let Some((template, values)) =
            catalog.templates.iter().find_map(|template| Some((template, values_in(message, template)?)))
        else {
            return message.to_owned();
        };
        let values: Vec<_> = values
            .into_iter()
            .map(|(value, is_quoted)| self.translate_within(value, if is_quoted { 0 } else { depth - 1 }))
            .collect();
        self.say(template, &values.iter().map(|value| value as &dyn Display).collect::<Vec<_>>())
    }
}
