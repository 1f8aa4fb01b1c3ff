//! The manual's topics: app/js/help.ts.

use wasm_bindgen::prelude::*;

use crate::platform::ManualTopic;
use crate::platform::language::language;

#[wasm_bindgen(raw_module = "glue/help")]
extern "C" {
    #[wasm_bindgen(catch, js_name = fetchTopics)]
    async fn fetch_topics(code: &str) -> Result<JsValue, JsValue>;
}

/// None if they cannot be fetched.
pub async fn topics() -> Option<Vec<ManualTopic>> {
    serde_wasm_bindgen::from_value(fetch_topics(language().code()).await.ok()?).ok()
}
