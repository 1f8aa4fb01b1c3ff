//! All that lies outside the page's own memory: storage, files, ports, clocks and the worker.
//!
//! `browser` is the real thing. A native build has `fake` in its place, with the same functions for `state` to call.

#[cfg(target_arch = "wasm32")]
mod browser;
pub mod checking;
#[cfg(not(target_arch = "wasm32"))]
mod fake;
pub mod language;
#[cfg(target_arch = "wasm32")]
pub mod on_demand;
pub mod proving;
mod stored;

#[cfg(target_arch = "wasm32")]
pub use self::browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use self::fake::*;
pub use self::stored::{Keeping, StoreEvent, StoreRefused, StoreTrouble, Stored};

/// A part of a page of docs/.
#[derive(serde::Deserialize)]
pub struct ManualTopic {
    pub id: String,
    /// The page's title.
    pub page: String,
    pub title: String,
    pub html: String,
    /// The same without markup.
    pub text: String,
}

/// Runs a task beside the caller, on the same thread.
pub fn spawn(task: impl Future<Output = ()> + 'static) {
    any_spawner::Executor::spawn_local(task);
}
