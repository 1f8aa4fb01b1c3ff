//! Choosing the page's language, and fetching its texts: app/js/texts.ts.

use gloo::utils::{document_element, window};
use morsetto_locale::Language;
use wasm_bindgen::prelude::*;

use super::{page, preferences};
use crate::platform::language::{set_language, tf};

const PREFERENCE: &str = "language";

#[wasm_bindgen(raw_module = "glue/texts")]
extern "C" {
    #[wasm_bindgen(catch, js_name = fetchTexts)]
    async fn fetch_texts(code: &str) -> Result<JsValue, JsValue>;
}

/// None leaves the choice to the browser.
pub fn chosen_language() -> Option<Language> {
    Language::of_tag(&preferences::get(PREFERENCE)?)
}

/// Takes a language's code, or any other text for none. The page reloads in that language.
pub fn choose_language(code: &str) {
    preferences::set(PREFERENCE, code);
    page::reload();
}

/// The first of the browser's languages that Morsetto speaks.
fn browser_language() -> Option<Language> {
    window().navigator().languages().iter().find_map(|tag| Language::of_tag(&tag.as_string()?))
}

/// `texts` is an array of English texts, each with its translation.
pub fn use_texts(language: Language, texts: JsValue) {
    language.load(serde_wasm_bindgen::from_value(texts).unwrap_or_default());
    set_language(language);
}

/// Settles the language. If its texts cannot be fetched, the page stays in English, and the error says so.
pub async fn load() -> Result<(), String> {
    let language = chosen_language().or_else(browser_language).unwrap_or_default();
    if language == Language::English {
        return Ok(());
    }
    let Ok(texts) = fetch_texts(language.code()).await else {
        let name = language.own_name();
        return Err(tf("{} could not be fetched, so Morsetto is in English. Reload to try again.", &[&name]));
    };
    use_texts(language, texts);
    _ = document_element().set_attribute("lang", language.code());
    Ok(())
}
