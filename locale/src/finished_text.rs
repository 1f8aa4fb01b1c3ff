//! The superseded way to translate: guessing a finished English text's template.

use std::cmp::Reverse;

use crate::catalog::Catalog;
use crate::{Language, fill};

/// How deep a finished message is searched for messages inside it.
const DEEPEST: usize = 6;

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
        let ends: Vec<usize> = match pieces.peek() {
            None => rest.strip_suffix(piece).map(str::len).into_iter().collect(),
            Some(_) => rest.match_indices(piece).map(|(at, _)| at).collect(),
        };
        let end = ends.into_iter().find(|&end| !is_in_quotes(&rest[..end]))?;
        values.push((&rest[..end], is_in_quotes(&text[..text.len() - rest.len()])));
        rest = &rest[end + piece.len()..];
    }
    Some(values)
}

fn translate_within(catalog: &Catalog, text: &str, depth: usize) -> String {
    if depth == 0 {
        return text.to_owned();
    }
    if let Some(translation) = catalog.get(text) {
        return translation.clone();
    }
    let templates = catalog.iter().filter(|(english, _)| english.contains("{}"));
    let matches = templates.filter_map(|(english, own)| Some((english, own, values_in(text, english)?)));
    // The template with the most fixed words is the least likely to match by chance.
    let best =
        matches.max_by_key(|(english, _, values)| (english.len() - 2 * values.len(), Reverse(*english)));
    let Some((_, translation, values)) = best else { return text.to_owned() };
    let values: Vec<_> = values
        .into_iter()
        .map(|(value, is_quoted)| translate_within(catalog, value, if is_quoted { 0 } else { depth - 1 }))
        .collect();
    fill(translation, &values)
}

impl Language {
    /// Translates a message that has already been put together in English.
    #[deprecated = "it can take an outside text for one of ours; use `Message::in_language`"]
    pub fn translate(self, message: &str) -> String {
        match crate::catalog::of(self) {
            Some(catalog) => translate_within(catalog, message, DEEPEST),
            None => message.to_owned(),
        }
    }
}
