//! The page's language, which is settled when it loads.

use std::fmt::Display;

use gloo::utils::window;
use morsetto_locale::Language;

use super::browser::preference;

pub const PREFERENCE: &str = "language";

thread_local! {
    static LANGUAGE: Language = {
        let browsers = window().navigator().languages().iter().filter_map(|tag| tag.as_string()).collect::<Vec<_>>();
        preference(PREFERENCE).into_iter().chain(browsers).find_map(|tag| Language::of_tag(&tag)).unwrap_or_default()
    };
}

pub fn language() -> Language {
    LANGUAGE.with(|language| *language)
}

pub fn t(english: &str) -> &str {
    language().text(english)
}

/// With a value for each `{}`.
pub fn tf(english: &str, values: &[&dyn Display]) -> String {
    language().say(english, values)
}

/// A message of the compiler, the simulator or the link.
pub fn translated(message: impl Display) -> String {
    language().translate(&message.to_string())
}
