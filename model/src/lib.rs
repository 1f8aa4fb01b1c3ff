//! What the compiler and the vm share: targets, addresses, RAM maps, the module catalogue and the
//! program image.
//!
//! ```
//! use morsetto_model::{Address, Area, Target};
//!
//! // One address lies elsewhere in each target's RAM.
//! let lamp = Address::new(Area::Output, 3).at_point(1);
//! let modern = Target::Mcp4.memory().locate(lamp).unwrap();
//! let classic = Target::Mcp.memory().locate(lamp).unwrap();
//! assert_eq!((modern.first_byte(), classic.first_byte()), (0x407, 0x83));
//! assert_eq!(Target::Mcp.memory().address_of(classic).to_string(), "O3.1");
//!
//! // A classic controller has no registers.
//! assert!(Target::Mcp.memory().locate(Address::new(Area::Register, 0)).is_err());
//! ```

#![warn(missing_docs)]

mod address;
pub mod catalogue;
mod image;
mod locate;
pub mod memory;
pub mod modbus;
mod place;
pub mod program;
mod span;
mod target;
mod validate;

pub use address::{Address, Area};
pub use image::{Image, ImageError};
pub use locate::AddressError;
pub use place::{Bit, Place, RAM_BYTES};
pub use span::{Origin, Span};
pub use target::{Dialect, Target, TargetSet, UnknownTarget};

morsetto_locale::same_in_every_language!(Address, program::Port, Target);
