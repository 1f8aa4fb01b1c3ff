//! The frame that FXP and FXP-XT share: node, code, length, data and checksum.

use crate::{Scan, codes};

/// The node address that every controller answers to.
pub const ANY_NODE: u8 = 0;
/// The bytes of a frame besides its data.
pub const OVERHEAD: usize = 5;
/// The node, the code and the length.
const HEAD_BYTES: usize = 3;

/// One request or answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The controller's address.
    pub node: u8,
    /// Says which message this is.
    pub code: u8,
    /// The message's bytes, without the length and the checksum.
    pub data: Vec<u8>,
}

fn checksum(bytes: &[u8]) -> [u8; 2] {
    let sum = bytes.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
    (!sum).to_be_bytes()
}

/// A length byte of 0 means 256 in FXP-XT, and in FXP's message for reading RAM.
fn data_length(code: u8, length: u8) -> usize {
    let may_be_256 = codes::is_fxp_xt(code) || code == codes::classic::READ_RAM;
    if length == 0 && may_be_256 { 256 } else { length.into() }
}

impl Frame {
    /// The frame as it goes on the wire.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&[self.node, self.code, self.data.len() as u8], self.data.as_slice()].concat();
        bytes.extend(checksum(&bytes));
        bytes
    }

    /// Looks for a frame at the start of the bytes.
    ///
    /// `is_plausible` judges a code and a data length, so that noise is not waited for.
    pub fn scan(bytes: &[u8], is_plausible: impl FnOnce(u8, usize) -> bool) -> Scan<Self> {
        let &[node, code, length, ..] = bytes else { return Scan::Partial };
        let length = data_length(code, length);
        if !is_plausible(code, length) {
            return Scan::No;
        }
        match bytes.get(..length + OVERHEAD).and_then(<[u8]>::split_last_chunk) {
            Some((body, sum)) if checksum(body) == *sum => {
                Scan::Whole(Self { node, code, data: body[HEAD_BYTES..].to_vec() }, length + OVERHEAD)
            }
            Some(_) => Scan::No,
            None => Scan::Partial,
        }
    }
}
