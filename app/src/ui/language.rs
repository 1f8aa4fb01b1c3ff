//! The page's language, which is settled when it loads.

use std::cell::Cell;
use std::fmt::Display;

use gloo::utils::{document_element, window};
use morsetto_locale::{Language, ToMessage};
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::Response;

use super::browser::preference;

pub const PREFERENCE: &str = "language";

thread_local! {
    static LANGUAGE: Cell<Language> = const { Cell::new(Language::English) };
}

/// The language that was chosen, or else the first of the browser's that Morsetto speaks.
fn wanted() -> Language {
    let browser_tags = window().navigator().languages();
    let mut tags =
        preference(PREFERENCE).into_iter().chain(browser_tags.iter().filter_map(|tag| tag.as_string()));
    tags.find_map(|tag| Language::of_tag(&tag)).unwrap_or_default()
}

/// scripts/bundle-glue.mjs makes these files from the catalogues.
async fn fetch_translations(language: Language) -> Result<Vec<(String, String)>, JsValue> {
    let request = window().fetch_with_str(&format!("texts-{}.json", language.code()));
    let response = Response::from(JsFuture::from(request).await?);
    Ok(serde_wasm_bindgen::from_value(JsFuture::from(response.json()?).await?)?)
}

/// Settles the language. If its texts cannot be fetched, the page stays in English, and the error says so.
pub async fn load() -> Result<(), String> {
    let language = wanted();
    if language != Language::English {
        let translations = fetch_translations(language).await.map_err(|_| {
            tf(
                "{} could not be fetched, so Morsetto is in English. Reload to try again.",
                &[&language.own_name()],
            )
        })?;
        language.load(translations);
        LANGUAGE.set(language);
        _ = document_element().set_attribute("lang", language.code());
    }
    Ok(())
}

pub fn language() -> Language {
    LANGUAGE.get()
}

pub fn t(english: &str) -> &str {
    language().text(english)
}

/// With a value for each `{}`.
pub fn tf(english: &str, values: &[&dyn Display]) -> String {
    language().say(english, values)
}

/// A message of the compiler, the simulator or the link.
pub fn translated(message: impl ToMessage) -> String {
    message.to_message().in_language(language())
}
