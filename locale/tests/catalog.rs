//! Holds the catalog to the texts in the source.

#![allow(clippy::disallowed_methods)]

use std::collections::BTreeSet;
use std::path::Path;

use morsetto_locale::{Language, entries};
use proc_macro2::{TokenStream, TokenTree};

/// The folders that have texts, and what in them the IDE never shows.
const SOURCES: [(&[&str], &[&str]); 3] = [
    (
        &["compiler/src", "model/src", "link/src", "vm/src", "scenario/src"],
        &[
            "assist",
            "listing",
            "codes.rs",
            "render.rs",
            "validate.rs",
            "reports.rs",
            "print.rs",
            "device",
            "modbus",
        ],
    ),
    (&["compiler/src/assist"], &[]),
    (&["app/src", "project/src", "app/js/editors", "app/js/ports.ts"], &["demo.rs", "random.rs"]),
];
/// A literal after one of these words is not for the user.
const CODE_WORDS: [&str; 12] = [
    "class",
    "d",
    "expect",
    "doc",
    "serde",
    "wasm_bindgen",
    "query_selector",
    "body",
    "keys",
    "must_use",
    "note",
    "match_media",
];

/// Names of keys, pieces of code, and what is the same in every language.
const NOT_TRANSLATED: [&str; 12] = [
    "on {} ",
    "Enter",
    "Escape",
    "Period",
    "KeyO",
    "KeyF",
    "Ctrl+Enter",
    "Morsetto",
    "program ",
    "// target: ",
    "tiles spare",
    "{}:{} min",
];

/// With `{name}` as `{}`.
fn normal(literal: &str) -> String {
    let mut pieces = literal.split('{');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        format!("{text}{{}}{}", piece.split_once('}').map_or(piece, |(_, rest)| rest))
    })
}

fn is_prose(text: &str) -> bool {
    let outside_code: String = text.split('`').step_by(2).collect();
    let has_word = outside_code
        .as_bytes()
        .windows(2)
        .any(|pair| pair[0].is_ascii_alphabetic() && pair[1].is_ascii_lowercase());
    let is_selector = text.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_lowercase));
    let is_code = is_selector || text.contains("=>") || NOT_TRANSLATED.contains(&text);
    has_word
        && !is_code
        && !text.contains('\n')
        && (text.contains(' ') || text.starts_with(char::is_uppercase))
}

/// Each string, with whether it must be translated.
fn literals(tokens: TokenStream, mut word: String, found: &mut Vec<(String, bool)>) {
    for token in tokens {
        match token {
            TokenTree::Ident(ident) => word = ident.to_string(),
            TokenTree::Group(group) => literals(group.stream(), std::mem::take(&mut word), found),
            TokenTree::Literal(literal) => {
                let word = std::mem::take(&mut word);
                if let syn::Lit::Str(text) = syn::Lit::new(literal) {
                    let text = normal(&text.value());
                    let is_wanted = ["t", "tf", "tr"].contains(&word.as_str())
                        || is_prose(&text) && !CODE_WORDS.contains(&word.as_str());
                    found.push((text, is_wanted));
                }
            }
            TokenTree::Punct(_) => {}
        }
    }
}

fn typescript_literals(source: &str, found: &mut Vec<(String, bool)>) {
    for line in source.lines().filter(|line| !line.trim_start().starts_with(['/', '*'])) {
        let texts = line.split(['"', '`']).skip(1).step_by(2).map(|text| normal(&text.replace("${", "{")));
        found.extend(texts.map(|text| (text.clone(), is_prose(&text) && text.split(' ').count() > 2)));
    }
}

fn texts(folders: &[&str], skipped: &[&str]) -> Vec<(String, bool)> {
    let (root, mut found) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), Vec::new());
    for folder in folders {
        let files = walkdir::WalkDir::new(root.join(folder)).sort_by_file_name().into_iter();
        for file in files
            .filter_entry(|entry| !skipped.iter().any(|name| entry.file_name() == *name))
            .flatten()
            .filter(|entry| entry.file_type().is_file())
        {
            let source = std::fs::read_to_string(file.path()).unwrap();
            if file.path().extension().is_some_and(|extension| extension == "ts") {
                typescript_literals(&source, &mut found);
                continue;
            }
            literals(
                source.split("#[cfg(test)]").next().unwrap().parse().unwrap(),
                String::new(),
                &mut found,
            );
        }
    }
    found
}

#[test]
fn no_text_is_missing() {
    let mut known: BTreeSet<_> = entries().map(|entry| entry[0].to_owned()).collect();
    let mut missing = String::new();
    for (folders, skipped) in SOURCES {
        for (text, _) in texts(folders, skipped)
            .into_iter()
            .filter(|(text, is_wanted)| *is_wanted && known.insert(text.clone()))
        {
            missing += &format!("\nmsgid {text:?}\nmsgstr \"\"\n");
        }
    }
    assert!(missing.is_empty(), "add these to it.po and nl.po:\n{missing}");
}

#[test]
fn no_text_is_left_over_or_given_twice() {
    let used: BTreeSet<_> = SOURCES
        .into_iter()
        .flat_map(|(folders, skipped)| texts(folders, skipped))
        .map(|(text, _)| text)
        .collect();
    // `{} or {}` stands for a list that the source joins with " or ".
    let is_used = |english: &str| used.contains(english) || used.contains(&english.replace("{}", ""));
    let left_over: Vec<_> = entries().map(|entry| entry[0]).filter(|&english| !is_used(english)).collect();
    assert_eq!(left_over, [""; 0]);

    // Of a text that a file has twice, only one would be read.
    for file in [include_str!("../catalog/it.po"), include_str!("../catalog/nl.po")] {
        let texts_and_header = file.lines().filter(|line| line.starts_with("msgid ")).count();
        assert_eq!(texts_and_header, entries().count() + 1, "a text is given twice");
    }
}

#[test]
fn each_translation_keeps_the_values_and_the_code() {
    let code =
        |text: &str| normal(text).split('`').skip(1).step_by(2).map(str::to_owned).collect::<BTreeSet<_>>();
    let fits = |english: &str, other: &str| {
        let values: Vec<_> = (0..english.matches("{}").count()).map(|index| format!("<{index}>")).collect();
        let said = Language::English.say(other, &values.iter().map(|value| value as _).collect::<Vec<_>>());
        !other.is_empty() && values.iter().all(|value| said.contains(value)) && code(english) == code(other)
    };
    let wrong: Vec<_> =
        entries().filter(|[english, others @ ..]| !others.iter().all(|other| fits(english, other))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_users_own_words_are_never_translated() {
    assert!(Language::Dutch.translate("`a number` is never used").starts_with("`a number` "));
    assert_ne!(Language::Dutch.translate("`x` is never used"), "`x` is never used");
    assert_eq!(
        ["nl-BE", "IT", "de"].map(Language::of_tag),
        [Some(Language::Dutch), Some(Language::Italian), None]
    );
}
