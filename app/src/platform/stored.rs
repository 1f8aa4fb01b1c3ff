//! What the store of projects holds and reports.

use serde::Deserialize;

/// A project, or a version in its history.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase", default)]
pub struct Stored {
    pub id: String,
    /// The text of its project file.
    pub file: String,
    pub revision: u32,
    /// In milliseconds since 1970.
    pub saved_at: f64,
    pub is_deleted: bool,
    /// When the whole project was last downloaded, likewise.
    pub downloaded_at: Option<f64>,
    pub is_changed_since_download: bool,
    /// A version that an upload has replaced.
    pub is_from_controller: bool,
}

/// The store could not do what was asked.
#[derive(Debug)]
pub struct StoreRefused;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreTrouble {
    /// A change could not be stored, for want of room.
    Full,
    /// A change could not be stored, for another reason.
    Refused,
    /// No change is waiting, but the stored projects could not be read.
    Unreadable,
}

/// How long the browser keeps what is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeping {
    ForGood,
    WhileThereIsRoom,
    /// Safari erases a site that has not been visited for seven days.
    AWeek,
}

pub enum StoreEvent {
    /// None once all is well.
    Trouble(Option<StoreTrouble>),
    /// Told once, after the page's first change.
    Keeping(Keeping),
    /// Another page had changed the project, so this page's text was stored under a new id.
    Forked { id: String, copy_id: String },
    /// Another page has changed the project with this id.
    ChangedElsewhere(String),
}
