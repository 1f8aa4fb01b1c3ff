//! What the simulator assumes where the manuals are silent, and a program that tries it on a real controller.
//!
//! The user loads [`program`] into a spare controller with the vendor's tool, and [`run`] then works its trials over
//! the link. docs/assumptions.md has each assumption in full.
//!
//! ```
//! use morsetto_model::Target;
//!
//! let image = morsetto_compiler::compile("R1 = AI1 / R2", Some(Target::Mcp4)).image.unwrap();
//! let names: Vec<_> = morsetto_probe::relied_on(&image).iter().map(|each| each.name).collect();
//! assert_eq!(names, ["division-by-zero"]);
//! assert!(morsetto_probe::tries(Target::Mcp4, "division-by-zero"));
//! ```

#![warn(missing_docs)]

mod assumptions;
mod findings;
mod running;
mod trials;
mod uses;

pub use assumptions::{ASSUMPTIONS, Assumption, relied_on};
pub use findings::{Finding, Findings, Reading, Verdict};
use morsetto_model::{Dialect, Target};
pub use running::run;

fn text_for(target: Target) -> &'static str {
    match target.dialect() {
        Dialect::Modern => include_str!("../programs/modern.equ"),
        Dialect::Classic => include_str!("../programs/classic.equ"),
    }
}

/// The probe's source. It is strict, and uses no module.
pub fn program(target: Target) -> String {
    format!("// target: {target}\n{}", text_for(target))
}

/// [`program`] as a file for the vendor's tool.
pub fn file(target: Target) -> Vec<u8> {
    morsetto_compiler::export(&program(target), Some(target))
        .expect("a test exports the probe for each target")
}

/// Whether this target's probe tries the assumption of this name.
pub fn tries(target: Target, name: &str) -> bool {
    trials::names(target).any(|tried| tried == name)
}
