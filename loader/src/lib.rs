//! Uploading to a stock MCP 4 or DFCP 4, by published messages alone.
//!
//! A program has a fixed part and a changeable one ([`Parts`]). [`prepare`] gives the fixed part with a loader: a
//! script that runs the changeable equations from a [`Table`] in the registers. The vendor's tool puts that into the
//! controller once. From then on a [`Loader`] replaces the table over the link. docs/upload.md is the user's guide, and
//! docs/loader-format.md describes the words.
//!
//! ```
//! use morsetto_loader::{Avoided, Parts, prepare};
//! use morsetto_model::Target;
//! use morsetto_vm::{DateTime, Vm};
//!
//! let source = "MOD4-4R = (I1, O1)\nO1.1 = !I1.1";
//! let program = morsetto_compiler::compile(source, Some(Target::Mcp4));
//! let parts = Parts::of(source, program.image.as_ref().unwrap()).unwrap();
//! let prepared = prepare(&parts, &Avoided::default()).unwrap();
//!
//! let mut vm = Vm::new(prepared.image, DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
//! vm.power_up();
//! vm.run_until(200);
//! assert_eq!(vm.read(program.operand("O1.1").unwrap().place), 1);
//! ```

#![warn(missing_docs)]

mod cautions;
mod fingerprint;
mod host;
mod layout;
mod obstacle;
mod parts;
mod placing;
mod preparing;
mod script;
mod table;

pub use host::{Difference, Loader, Note, Plan, Status, Switched};
pub use layout::Layout;
pub use obstacle::Obstacle;
pub use parts::{Parts, fixed_lines};
pub use placing::Avoided;
pub use preparing::{Prepared, prepare};
pub use table::{Fill, Table};
