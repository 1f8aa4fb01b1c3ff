//! The browser, partly through the TypeScript in app/js.

pub mod awake;
pub mod dom;
pub mod files;
pub mod help;
pub mod offline;
pub mod page;
pub mod ports;
pub mod preferences;
pub mod store;
pub mod texts;
pub mod time;
pub mod worker;
