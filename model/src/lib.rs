//! What the compiler and the vm share: targets, addresses, RAM maps, the module catalogue and the
//! program image.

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
