//! Holds the catalog to the texts in the source.

#![allow(clippy::disallowed_methods)]

use std::collections::BTreeSet;
use std::path::Path;

use morsetto_locale::{Language, Message, entries, message};
use proc_macro2::{TokenStream, TokenTree};

/// The folders that have texts, and what in them is never translated.
const SOURCES: [(&[&str], &[&str]); 3] = [
    (
        &[
            "compiler/src",
            "model/src",
            "link/src",
            "vm/src",
            "scenario/src",
            "project/src",
            "probe/src",
            "loader/src",
            "prove/src",
            "recipes/src",
        ],
        &[
            "listing",
            "render.rs",
            "reports.rs",
            "print.rs",
            "device",
            "modbus",
            "random.rs",
            "findings.rs",
            "trials.rs",
            "script.rs",
            "fingerprint.rs",
        ],
    ),
    (&["app/src", "app/js/editors", "app/js/ports.ts"], &["demo.rs", "drawings.rs", "fake", "tests"]),
    (&[COMMAND], &[]),
];
/// The command speaks English, but for what it makes with `message!`.
const COMMAND: &str = "cli/src";
/// A literal after one of these words is always a text.
const TEXT_WORDS: [&str; 4] = ["t", "tf", "tr", "message"];
/// A literal after one of these words is not for the user.
const CODE_WORDS: &[&str] = &[
    "bad",
    "body",
    "class",
    "d",
    "deprecated",
    "doc",
    "expect",
    "good",
    "keys",
    "match_media",
    "missing",
    "must_use",
    "note",
    "query_selector",
    "serde",
    "skip_serializing_if",
    "unreachable",
    "wasm_bindgen",
];

/// Names of keys, pieces of code, and what is the same in every language.
const NOT_TRANSLATED: &[&str] = &[
    "on {} ",
    "{} between {} and {}",
    "{} ends within {}",
    "Enter",
    "ArrowLeft",
    "ArrowRight",
    "ArrowUp",
    "ArrowDown",
    "test ",
    " min ",
    "// target:",
    "Escape",
    "Period",
    "KeyO",
    "KeyF",
    "Ctrl+Enter",
    "Morsetto",
    "program ",
    "device ",
    " at ",
    "// target: ",
    "// target: {}",
    "My{}",
    "Morsetto probe 1",
    "V290 on",
    "RAMtoFIELD = ({})",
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

/// A string in the source, with `{name}` as `{}`.
struct Literal {
    text: String,
    /// The word before it, such as the name of the macro that it is given to.
    after: String,
    is_prose: bool,
}

impl Literal {
    fn needs_translation(&self) -> bool {
        TEXT_WORDS.contains(&self.after.as_str())
            || self.is_prose && !CODE_WORDS.contains(&self.after.as_str())
    }
}

fn rust_literals(tokens: TokenStream, mut word: String, found: &mut Vec<Literal>) {
    for token in tokens {
        match token {
            TokenTree::Ident(ident) => word = ident.to_string(),
            TokenTree::Group(group) => rust_literals(group.stream(), std::mem::take(&mut word), found),
            TokenTree::Literal(literal) => {
                let after = std::mem::take(&mut word);
                if let syn::Lit::Str(text) = syn::Lit::new(literal) {
                    let text = normal(&text.value());
                    found.push(Literal { is_prose: is_prose(&text), text, after });
                }
            }
            TokenTree::Punct(_) => {}
        }
    }
}

fn typescript_literals(source: &str, found: &mut Vec<Literal>) {
    for line in source.lines().filter(|line| !line.trim_start().starts_with(['/', '*'])) {
        for text in line.split(['"', '`']).skip(1).step_by(2) {
            let text = normal(&text.replace("${", "{"));
            let is_prose = is_prose(&text) && text.split(' ').count() > 2;
            found.push(Literal { text, after: String::new(), is_prose });
        }
    }
}

fn literals_in(folder: &str, skipped: &[&str]) -> Vec<Literal> {
    let mut found = Vec::new();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let entries = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| !skipped.iter().any(|name| entry.file_name() == *name));
    for file in entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file()) {
        let source = std::fs::read_to_string(file.path()).unwrap();
        if file.path().extension().is_some_and(|extension| extension == "ts") {
            typescript_literals(&source, &mut found);
        } else {
            let without_tests = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            rust_literals(without_tests.parse().unwrap(), String::new(), &mut found);
        }
    }
    if folder == COMMAND {
        found.retain(|literal| literal.after == "message");
    }
    found
}

fn literals() -> impl Iterator<Item = Literal> {
    SOURCES
        .into_iter()
        .flat_map(|(folders, skipped)| folders.iter().flat_map(|folder| literals_in(folder, skipped)))
}

#[test]
fn no_text_is_missing() {
    let mut known: BTreeSet<_> = entries().map(|entry| entry[0].to_owned()).collect();
    let mut missing = String::new();
    for Literal { text, .. } in literals().filter(Literal::needs_translation) {
        if known.insert(text.clone()) {
            missing += &format!("\nmsgid {text:?}\nmsgstr \"\"\n");
        }
    }
    assert!(missing.is_empty(), "add these to it.po and nl.po:\n{missing}");
}

#[test]
fn no_sentence_is_finished_in_english() {
    let finished = literals().filter(|literal| literal.after == "format" && literal.is_prose);
    let finished: Vec<_> = finished.map(|literal| literal.text).collect();
    assert!(finished.is_empty(), "use `message!` or `tf` for these, not `format!`: {finished:#?}");
}

#[test]
fn no_text_is_left_over_or_given_twice() {
    let used: BTreeSet<_> = literals().map(|literal| literal.text).collect();
    let left_over: Vec<_> =
        entries().map(|entry| entry[0]).filter(|&english| !used.contains(english)).collect();
    assert!(left_over.is_empty(), "remove these from it.po and nl.po: {left_over:#?}");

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
fn an_outside_text_is_never_translated() {
    let outside = "The device has been lost or was unplugged";
    for why in [Message::looked_up(outside), Message::verbatim(outside)] {
        let told = message!("The connection stays read-only: {}.", why).in_language(Language::Italian);
        assert!(told.ends_with(&format!(": {outside}.")) && !told.starts_with("The"), "{told}");
    }
    // A name that happens to be one of Morsetto's own texts.
    assert!(message!("{} is never used", "Run".to_owned()).in_language(Language::Dutch).starts_with("Run "));
    assert_eq!(Message::looked_up("a {} b").in_language(Language::Dutch), "a {} b");
}

#[test]
#[allow(deprecated)]
fn a_finished_text_is_still_translated_but_for_its_code() {
    assert!(Language::Dutch.translate("`a number` is never used").starts_with("`a number` "));
    assert_ne!(Language::Dutch.translate("`x` is never used"), "`x` is never used");
}

#[test]
fn a_tag_names_its_language() {
    assert_eq!(
        ["nl-BE", "IT", "de"].map(Language::of_tag),
        [Some(Language::Dutch), Some(Language::Italian), None]
    );
}
