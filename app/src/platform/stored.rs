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
    /// A version that an upload has replaced.
    pub is_from_controller: bool,
}

/// The store could not do what was asked.
#[derive(Debug)]
pub struct StoreRefused;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveFailure {
    Full,
    Refused,
}

pub enum StoreEvent {
    /// All changes are stored, or some could not be.
    Saved(Result<(), SaveFailure>),
    /// Another page had changed the project, so this page's text was stored under a new id.
    Forked { id: String, copy_id: String },
    /// Another page has changed the project with this id.
    ChangedElsewhere(String),
}
