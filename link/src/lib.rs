//! FXP, FXP-XT, Modbus and upload, as host and as device. docs/wire-formats.md describes the protocols.
//!
//! Nothing here has a socket or a clock: the device takes bytes and time as arguments, and the host
//! works through a [`host::Wire`].
//!
//! ```
//! use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
//! use morsetto_link::message::Request;
//! use morsetto_link::{Scan, fxp};
//! use morsetto_model::{Dialect, Target};
//! use morsetto_vm::{DateTime, Vm};
//!
//! let program = morsetto_compiler::compile("O1.1 = !I1.1", Some(Target::Mcp4));
//! let lamp = program.operand("O1.1").unwrap().place;
//! let mut vm = Vm::new(program.image.unwrap(), DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
//! vm.power_up();
//! let mut device = Device::new(vm, None, Firmware::Stock);
//! let mut port = Listener::new(Origin::Com(1), false);
//!
//! // Ask for the byte that holds the lamp, as a supervisor would.
//! let read = Request::ReadRam { address: lamp.first_byte(), count: 1 };
//! let (code, data) = read.encode(Dialect::Modern).unwrap();
//! let request = fxp::Frame { node: fxp::ANY_NODE, code, data };
//! let answer = device.serve(&mut port, &request.to_bytes(), 0, &mut Volatile);
//!
//! let Scan::Whole(frame, _) = fxp::Frame::scan(&answer, |_, _| true) else { panic!("no answer") };
//! assert_eq!(frame.data, [1]);
//! ```

#![warn(missing_docs)]

mod bcd;
mod codes;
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
    /// A whole frame, and the number of bytes that it takes.
    Whole(T, usize),
    /// It may become a frame as more bytes arrive.
    Partial,
    /// It cannot be the start of a frame.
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

/// Reads bytes as words, high byte first.
fn words_of(bytes: &[u8]) -> impl Iterator<Item = u16> {
    let (words, _) = bytes.as_chunks();
    words.iter().map(|&word| u16::from_be_bytes(word))
}
