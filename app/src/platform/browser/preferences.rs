//! Small choices that the browser remembers.

use gloo::utils::window;
use web_sys::Storage;

/// This tab's own, and then the browser's.
fn storages() -> impl Iterator<Item = Storage> {
    [window().session_storage(), window().local_storage()].into_iter().flatten().flatten()
}

/// This tab's own choice, or else the browser's.
pub fn get(name: &str) -> Option<String> {
    storages().find_map(|storage| storage.get_item(&format!("morsetto.{name}")).ok()?)
}

/// For this tab, and for those that are opened later. A refusal loses only the choice.
pub fn set(name: &str, value: &str) {
    for storage in storages() {
        _ = storage.set_item(&format!("morsetto.{name}"), value);
    }
}
