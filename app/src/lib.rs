//! The Morsetto browser IDE. `ui` is all that touches the browser; the rest is tested natively.

pub mod analysis;
pub mod board;
pub mod demo;
pub mod examples;
pub mod plant_program;
pub mod plot;
pub mod simulated_settings;
pub mod simulator;
#[cfg(target_arch = "wasm32")]
pub mod ui;
