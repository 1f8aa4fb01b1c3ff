//! The page's language, which is settled when it loads.

use std::cell::Cell;
use std::fmt::Display;

use morsetto_locale::{Language, ToMessage};

thread_local! {
    static LANGUAGE: Cell<Language> = const { Cell::new(Language::English) };
}

pub fn language() -> Language {
    LANGUAGE.get()
}

pub fn set_language(language: Language) {
    LANGUAGE.set(language);
}

/// One of the page's texts, in its language.
pub fn t(english: &str) -> &str {
    language().text(english)
}

/// As [`t`], with a value for each `{}`. The values are shown as they are.
pub fn tf(english: &str, values: &[&dyn Display]) -> String {
    language().say(english, values)
}

/// A message or an error of one of the libraries.
pub fn translated(message: impl ToMessage) -> String {
    message.to_message().in_language(language())
}

/// What the user is told when a module of the page cannot be fetched.
pub fn not_fetched_text() -> &'static str {
    t("This part of Morsetto could not be fetched. Check the network, or reload the page.")
}
