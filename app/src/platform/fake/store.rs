//! A store of projects in memory, which saves at once.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::platform::{StoreEvent, StoreRefused, Stored};

type Listener = Rc<dyn Fn(StoreEvent)>;

thread_local! {
    /// The latest first, as is the history.
    static PROJECTS: RefCell<Vec<Stored>> = RefCell::default();
    static HISTORY: RefCell<Vec<Stored>> = RefCell::default();
    static LISTENER: RefCell<Option<Listener>> = RefCell::default();
    static LAST_ID: Cell<u32> = Cell::default();
}

pub fn new_id() -> String {
    LAST_ID.set(LAST_ID.get() + 1);
    LAST_ID.get().to_string()
}

fn remove(id: &str) -> Option<Stored> {
    PROJECTS.with_borrow_mut(|all| all.extract_if(.., |stored| stored.id == id).next())
}

pub fn save(id: &str, file: &str, keeps_version: bool) {
    let old = remove(id);
    let revision = old.as_ref().map_or(1, |old| old.revision + 1);
    let downloaded_at = old.as_ref().and_then(|old| old.downloaded_at);
    if let Some(old) = old.filter(|_| keeps_version) {
        HISTORY.with_borrow_mut(|history| history.insert(0, old));
    }
    let new = Stored {
        id: id.to_owned(),
        file: file.to_owned(),
        revision,
        downloaded_at,
        is_changed_since_download: true,
        ..Stored::default()
    };
    PROJECTS.with_borrow_mut(|all| all.insert(0, new));
}

pub fn add(id: &str, file: &str) {
    save(id, file, false);
}

pub fn adopt(_id: &str, _revision: u32, _file: &str) -> bool {
    true
}

pub fn listen(hear: impl Fn(StoreEvent) + 'static) {
    LISTENER.set(Some(Rc::new(hear)));
}

/// Plays the browser, or another page.
pub fn announce(event: StoreEvent) {
    if let Some(hear) = LISTENER.with_borrow(Option::clone) {
        hear(event);
    }
}

pub async fn recover() {}

pub async fn projects() -> Vec<Stored> {
    PROJECTS.with_borrow(Vec::clone)
}

pub async fn project(id: &str) -> Option<Stored> {
    projects().await.into_iter().find(|stored| stored.id == id)
}

pub async fn versions(id: &str) -> Vec<Stored> {
    HISTORY.with_borrow(|history| history.iter().filter(|version| version.id == id).cloned().collect())
}

pub async fn keep_controllers_version(id: &str, file: &str) -> Result<(), StoreRefused> {
    let project = project(id).await.ok_or(StoreRefused)?;
    let version = Stored { file: file.to_owned(), is_from_controller: true, ..project };
    HISTORY.with_borrow_mut(|history| history.insert(0, version));
    Ok(())
}

fn amend(id: &str, change: impl FnOnce(&mut Stored)) {
    PROJECTS.with_borrow_mut(|all| all.iter_mut().find(|stored| stored.id == id).map(change));
}

pub async fn mark_downloaded(id: &str, file: &str) {
    amend(id, |stored| {
        stored.downloaded_at = Some(0.0);
        stored.is_changed_since_download = stored.file != file;
    });
}

pub async fn set_deleted(id: &str, is_deleted: bool) -> Result<(), StoreRefused> {
    amend(id, |stored| stored.is_deleted = is_deleted);
    Ok(())
}

pub async fn purge(id: &str) -> Result<(), StoreRefused> {
    remove(id);
    HISTORY.with_borrow_mut(|history| history.retain(|version| version.id != id));
    Ok(())
}
