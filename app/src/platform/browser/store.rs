//! The projects in IndexedDB: app/js/store.ts.

use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::platform::{Keeping, StoreEvent, StoreRefused, StoreTrouble, Stored};

#[wasm_bindgen(raw_module = "glue/store")]
extern "C" {
    #[wasm_bindgen(js_name = newId)]
    pub fn new_id() -> String;
    /// `keeps_version` puts what was there before in the history.
    pub fn save(id: &str, file: &str, keeps_version: bool);
    /// Stores a project that is not the one on screen.
    pub fn add(id: &str, file: &str);
    /// The page is about to show this revision. Gives false if it has changes of its own to store first.
    pub fn adopt(id: &str, revision: u32, file: &str) -> bool;
    #[wasm_bindgen(js_name = listen)]
    fn set_listener(listener: JsValue);
    #[wasm_bindgen(catch, js_name = recover)]
    async fn try_recover() -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = projects)]
    async fn all_projects() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = project)]
    async fn one_project(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = versions)]
    async fn all_versions(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = keepControllersVersion)]
    async fn try_keep_controllers_version(id: &str, file: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = setDeleted)]
    async fn try_set_deleted(id: &str, is_deleted: bool) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = purge)]
    async fn try_purge(id: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = markDownloaded)]
    async fn try_mark_downloaded(id: &str, file: &str) -> Result<(), JsValue>;
}

#[wasm_bindgen(raw_module = "glue/persistence")]
extern "C" {
    #[wasm_bindgen(js_name = keeping)]
    async fn keeping_word() -> JsValue;
    /// Whether the browser would keep the projects for good if the user agreed, as Firefox does.
    #[wasm_bindgen(js_name = needsPermission)]
    pub fn needs_permission_to_keep() -> bool;
    /// It may put a question to the user.
    #[wasm_bindgen(js_name = askToKeep)]
    pub async fn ask_to_keep();
}

fn keeping_of(word: &str) -> Keeping {
    match word {
        "for-good" => Keeping::ForGood,
        "a-week" => Keeping::AWeek,
        _ => Keeping::WhileThereIsRoom,
    }
}

pub async fn keeping() -> Keeping {
    keeping_of(&keeping_word().await.as_string().unwrap_or_default())
}

#[wasm_bindgen]
struct StoreListener(Box<dyn Fn(StoreEvent)>);

#[wasm_bindgen]
impl StoreListener {
    pub fn trouble(&self, what: &str) {
        self.0(StoreEvent::Trouble(match what {
            "" => None,
            "full" => Some(StoreTrouble::Full),
            "unreadable" => Some(StoreTrouble::Unreadable),
            _ => Some(StoreTrouble::Refused),
        }));
    }

    pub fn keeping(&self, how_long: &str) {
        self.0(StoreEvent::Keeping(keeping_of(how_long)));
    }

    pub fn forked(&self, id: String, copy_id: String) {
        self.0(StoreEvent::Forked { id, copy_id });
    }

    #[wasm_bindgen(js_name = changedElsewhere)]
    pub fn changed_elsewhere(&self, id: String) {
        self.0(StoreEvent::ChangedElsewhere(id));
    }
}

pub fn listen(hear: impl Fn(StoreEvent) + 'static) {
    set_listener(StoreListener(Box::new(hear)).into());
}

fn read<T: DeserializeOwned + Default>(answer: Result<JsValue, JsValue>) -> T {
    answer.ok().and_then(|value| serde_wasm_bindgen::from_value(value).ok()).unwrap_or_default()
}

/// Stores what a closing page had no time to store.
pub async fn recover() {
    _ = try_recover().await;
}

/// The latest first.
pub async fn projects() -> Vec<Stored> {
    read(all_projects().await)
}

pub async fn project(id: &str) -> Option<Stored> {
    read(one_project(id).await)
}

/// A project's history, the latest first.
pub async fn versions(id: &str) -> Vec<Stored> {
    read(all_versions(id).await)
}

/// Puts a controller's program in a project's history.
pub async fn keep_controllers_version(id: &str, file: &str) -> Result<(), StoreRefused> {
    try_keep_controllers_version(id, file).await.map_err(|_| StoreRefused)
}

pub async fn set_deleted(id: &str, is_deleted: bool) -> Result<(), StoreRefused> {
    try_set_deleted(id, is_deleted).await.map_err(|_| StoreRefused)
}

/// Removes a project and its history for good.
pub async fn purge(id: &str) -> Result<(), StoreRefused> {
    try_purge(id).await.map_err(|_| StoreRefused)
}

/// Notes that this text of a project has been downloaded. A failure loses only the note.
pub async fn mark_downloaded(id: &str, file: &str) {
    _ = try_mark_downloaded(id, file).await;
}
