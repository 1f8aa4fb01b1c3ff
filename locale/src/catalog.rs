//! The translations of each language: built in, or loaded by the page.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Language;

/// English texts with their translations, as build.rs has read them from `catalog/`.
type Table = &'static [(&'static str, &'static str)];

const ITALIAN: Table = include!(concat!(env!("OUT_DIR"), "/it.rs"));
const DUTCH: Table = include!(concat!(env!("OUT_DIR"), "/nl.rs"));

static CATALOGS: [OnceLock<Catalog>; Language::ALL.len()] = [const { OnceLock::new() }; Language::ALL.len()];

/// Each translation by its English text.
pub(crate) type Catalog = HashMap<String, String>;

/// `None` for English, and for a language that has not been loaded.
pub(crate) fn of(language: Language) -> Option<&'static Catalog> {
    let catalog = &CATALOGS[language as usize];
    if cfg!(feature = "fetched") {
        return catalog.get();
    }
    let table = match language {
        Language::English => return None,
        Language::Italian => ITALIAN,
        Language::Dutch => DUTCH,
    };
    let owned = |&(english, translation): &(&str, &str)| (english.to_owned(), translation.to_owned());
    Some(catalog.get_or_init(|| table.iter().map(owned).collect()))
}

impl Language {
    /// Supplies the language's translations, each after its English text, in a build with the `fetched` feature.
    ///
    /// A language that already has translations keeps them.
    pub fn load(self, translations: Vec<(String, String)>) {
        CATALOGS[self as usize].get_or_init(|| translations.into_iter().collect());
    }
}

/// Each text in English, Italian and Dutch, as the catalogues have it. A missing translation is empty.
pub fn entries() -> impl Iterator<Item = [&'static str; 3]> {
    let mut dutch: HashMap<_, _> = DUTCH.iter().copied().collect();
    let mut entries = Vec::new();
    for &(english, italian) in ITALIAN {
        entries.push([english, italian, dutch.remove(english).unwrap_or_default()]);
    }
    for &(english, only_dutch) in DUTCH.iter().filter(|(english, _)| dutch.contains_key(english)) {
        entries.push([english, "", only_dutch]);
    }
    entries.into_iter()
}
