//! Files in memory.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::platform::StoreRefused;

#[derive(Clone)]
pub struct PickedFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

thread_local! {
    /// By the id of the project that came from it.
    static LINKED: RefCell<HashMap<String, PickedFile>> = RefCell::default();
    static DOWNLOADS: RefCell<Vec<PickedFile>> = RefCell::default();
}

impl PickedFile {
    pub fn name(&self) -> String {
        self.name.clone()
    }

    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub async fn read(&self) -> Result<Vec<u8>, String> {
        Ok(self.bytes.clone())
    }
}

pub async fn link(id: &str, file: &PickedFile) {
    LINKED.with_borrow_mut(|linked| linked.insert(id.to_owned(), file.clone()));
}

pub fn linked_file(id: &str) -> Option<PickedFile> {
    LINKED.with_borrow(|linked| linked.get(id).cloned())
}

pub async fn linked_name(id: &str) -> Option<String> {
    linked_file(id).map(|file| file.name)
}

pub async fn save_back(
    id: &str,
    update: impl Fn(Vec<u8>, bool) -> Option<Vec<u8>> + 'static,
) -> Result<bool, StoreRefused> {
    let PickedFile { name, bytes } = linked_file(id).ok_or(StoreRefused)?;
    let Some(bytes) = update(bytes, false) else { return Ok(false) };
    link(id, &PickedFile { name, bytes }).await;
    Ok(true)
}

pub fn download(file_name: &str, bytes: &[u8]) {
    DOWNLOADS.with_borrow_mut(|files| {
        files.push(PickedFile { name: file_name.to_owned(), bytes: bytes.to_vec() })
    });
}

/// What has been downloaded since the last call.
pub fn take_downloads() -> Vec<PickedFile> {
    DOWNLOADS.take()
}
