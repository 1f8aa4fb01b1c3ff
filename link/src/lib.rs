//! FXP, FXP-XT, Modbus and upload, as host and as device. docs/wire-formats.md describes the protocols.
//!
//! Nothing here has a socket or a clock: the device takes bytes and time as arguments, and the host
//! works through a [`host::Wire`].

mod bcd;
pub mod device;
pub mod fxp;
pub mod host;
mod id_text;
pub mod message;
pub mod modbus;
mod package;
pub mod transfer;

pub use package::{Package, PackageError};

/// What the start of a run of bytes is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scan<T> {
    /// With the number of bytes that it takes.
    Whole(T, usize),
    /// It may become one as more bytes arrive.
    Partial,
    No,
}

impl<T> Scan<T> {
    fn map<U>(self, convert: impl FnOnce(T) -> U) -> Scan<U> {
        match self {
            Self::Whole(value, length) => Scan::Whole(convert(value), length),
            Self::Partial => Scan::Partial,
            Self::No => Scan::No,
        }
    }

    /// The first that is whole. Failing that, partial if either is.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (whole @ Self::Whole(..), _) | (_, whole @ Self::Whole(..)) => whole,
            (Self::No, Self::No) => Self::No,
            _ => Self::Partial,
        }
    }
}
