//! The Morsetto browser IDE, in three layers. Each knows only those after it:
//!
//! - `views` draws the page, and is built for the browser alone;
//! - `state` holds all that the page knows, and is tested natively;
//! - `platform` reaches storage, files, ports and clocks, or stands in for them in those tests.

#[cfg(target_arch = "wasm32")]
mod exports;
pub mod platform;
pub mod state;
#[cfg(target_arch = "wasm32")]
mod views;
