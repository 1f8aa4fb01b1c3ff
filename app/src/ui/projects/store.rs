//! app/js/store.ts: the projects in IndexedDB, the files they came from, and the service worker.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./store.js")]
extern "C" {
    #[wasm_bindgen(js_name = newId)]
    pub fn new_id() -> String;
    pub fn save(id: &str, file: &str, keeps_version: bool);
    pub fn adopt(id: &str, revision: u32, file: &str) -> bool;
    pub fn listen(listener: JsValue);
    #[wasm_bindgen(catch)]
    pub async fn recover() -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = projects)]
    async fn all_projects() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = project)]
    async fn one_project(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = versions)]
    async fn all_versions(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = keepControllersVersion)]
    pub async fn keep_controllers_version(id: &str, file: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = setDeleted)]
    pub async fn set_deleted(id: &str, is_deleted: bool) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub async fn purge(id: &str) -> Result<(), JsValue>;

    /// A file that was picked or dropped.
    pub type Opened;
    #[wasm_bindgen(method, getter)]
    pub fn file(this: &Opened) -> web_sys::File;
    #[wasm_bindgen(catch, js_name = pickFile)]
    pub async fn pick_file() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = onDrop)]
    pub fn on_drop(open: JsValue);
    #[wasm_bindgen(catch, js_name = linkFile)]
    pub async fn link_file(id: &str, opened: &Opened) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = linkedName)]
    pub async fn linked_name(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = saveBack)]
    pub async fn save_back(id: &str, update: &JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = workOffline)]
    pub fn work_offline(update_is_ready: JsValue);
    #[wasm_bindgen(js_name = applyUpdate)]
    pub fn apply_update();
}

/// A project, or a version in its history.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase", default)]
pub struct Stored {
    pub id: String,
    pub file: String,
    pub revision: u32,
    pub saved_at: f64,
    pub is_deleted: bool,
    /// A version that an upload has replaced.
    pub is_from_controller: bool,
}

fn read<T: DeserializeOwned + Default>(answer: Result<JsValue, JsValue>) -> T {
    answer.ok().and_then(|value| serde_wasm_bindgen::from_value(value).ok()).unwrap_or_default()
}

/// The latest first.
pub async fn projects() -> Vec<Stored> {
    let mut all: Vec<Stored> = read(all_projects().await);
    all.sort_by_key(|stored| std::cmp::Reverse(stored.saved_at as u64));
    all
}

pub async fn project(id: &str) -> Option<Stored> {
    read(one_project(id).await)
}

pub async fn versions(id: &str) -> Vec<Stored> {
    read(all_versions(id).await)
}
