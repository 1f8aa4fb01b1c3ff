//! Files that are picked, dropped, downloaded and saved back to: app/js/files.ts.

use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlAnchorElement, HtmlInputElement};

use crate::platform::StoreRefused;

#[wasm_bindgen(raw_module = "glue/files")]
extern "C" {
    /// A file that was picked or dropped.
    pub type PickedFile;

    #[wasm_bindgen(method, getter)]
    fn file(this: &PickedFile) -> web_sys::File;
    #[wasm_bindgen(catch, js_name = pickFile)]
    async fn pick_file() -> Result<JsValue, JsValue>;
    /// Also clears the picker, or picking the same file again would do nothing.
    #[wasm_bindgen(js_name = takePicked)]
    pub fn take_picked(picker: &HtmlInputElement) -> Option<PickedFile>;
    #[wasm_bindgen(js_name = onDrop)]
    fn listen_for_drops(open: JsValue);
    #[wasm_bindgen(catch, js_name = linkFile)]
    async fn link_file(id: &str, file: &PickedFile) -> Result<(), JsValue>;
    #[wasm_bindgen(catch, js_name = linkedName)]
    async fn name_of_linked_file(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = saveBack)]
    async fn update_linked_file(id: &str, update: &JsValue) -> Result<JsValue, JsValue>;
}

impl PickedFile {
    pub fn name(&self) -> String {
        self.file().name()
    }

    pub fn size(&self) -> u64 {
        self.file().size() as u64
    }

    /// An error is in the browser's own words.
    pub async fn read(&self) -> Result<Vec<u8>, String> {
        gloo::file::futures::read_as_bytes(&self.file().into()).await.map_err(|error| error.to_string())
    }
}

/// None if the user picks none.
pub async fn pick() -> Option<PickedFile> {
    pick_file().await.ok().map(JsCast::unchecked_into)
}

pub fn on_drop(open: impl Fn(Vec<PickedFile>) + 'static) {
    listen_for_drops(Closure::<dyn Fn(Vec<PickedFile>)>::new(open).into_js_value());
}

/// Remembers that a project came from a file, in the browsers that can save back to one.
pub async fn link(id: &str, file: &PickedFile) {
    _ = link_file(id, file).await;
}

pub async fn linked_name(id: &str) -> Option<String> {
    name_of_linked_file(id).await.ok()?.as_string()
}

/// Rewrites a project's linked file, and tells whether it did.
///
/// `update` gets the file's bytes and whether something else has changed it. It gives the new bytes, or nothing.
pub async fn save_back(
    id: &str,
    update: impl Fn(Vec<u8>, bool) -> Option<Vec<u8>> + 'static,
) -> Result<bool, StoreRefused> {
    let update = Closure::<dyn Fn(Vec<u8>, bool) -> Option<Vec<u8>>>::new(update);
    update_linked_file(id, update.as_ref())
        .await
        .map(|is_saved| is_saved.is_truthy())
        .map_err(|_| StoreRefused)
}

pub fn download(file_name: &str, bytes: &[u8]) {
    // Some browsers read the address only after the user has answered a question.
    const KEEP_MS: u32 = 60_000;
    let url = ObjectUrl::from(Blob::new_with_options(bytes, Some("application/octet-stream")));
    if let Ok(link) = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>) {
        link.set_href(&url);
        link.set_download(file_name);
        link.click();
    }
    Timeout::new(KEEP_MS, move || drop(url)).forget();
}
