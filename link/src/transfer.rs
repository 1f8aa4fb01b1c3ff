//! Morsetto's own messages, which move a program to and from a software controller.
//!
//! Every request begins with a 32-bit tag, and every answer with a status and that tag.

use std::ops::RangeInclusive;

use crc::{CRC_32_ISO_HDLC, Crc};
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::Target;

use crate::codes::transfer::{BEGIN, CANCEL, CHUNK, COMMIT, DESCRIBE, FETCH};

/// Where stock firmware gives its first version number, a software controller gives this.
pub const SOFTWARE_MARK: [u8; 2] = *b"MS";
/// The version of these messages.
pub const PROTOCOL_VERSION: u8 = 1;
/// The most bytes of a package in one message.
pub const CHUNK_BYTES: usize = 240;
/// The length of what every answer begins with: the status and the tag.
pub const ANSWER_HEAD: usize = 5;
/// The status of an answer that is no [`Refusal`].
pub(crate) const STATUS_DONE: u8 = 0;

/// The CRC-32 that a package is known by.
pub fn crc(bytes: &[u8]) -> u32 {
    const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// A target's number in a software controller's ID answer.
pub fn target_code(target: Target) -> u8 {
    Target::ALL.iter().position(|&each| each == target).unwrap_or_default() as u8
}

/// One request of an upload or a download. A package is known by its CRC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// Announces an upload. The running program is not touched until `Commit`.
    Begin {
        /// The CRC of the whole package.
        crc: u32,
        /// Its length in bytes.
        length: u32,
    },
    /// Carries a piece of the package.
    Chunk {
        /// Where the piece begins in the package.
        offset: u32,
        /// The CRC of the whole package, which tells one upload from another.
        crc: u32,
        /// The piece.
        bytes: Vec<u8>,
    },
    /// Has the uploaded package checked, stored and started.
    Commit {
        /// The CRC of the whole package.
        crc: u32,
    },
    /// Drops an upload that was not committed.
    Cancel {
        /// The CRC of the whole package.
        crc: u32,
    },
    /// Asks for the length and the CRC of the running package.
    Describe {
        /// Any number. The answer repeats it.
        tag: u32,
    },
    /// Asks for a piece of the running package.
    Fetch {
        /// Where the piece begins in the package.
        offset: u32,
        /// Its length in bytes.
        count: u8,
    },
}

/// Why a software controller refuses a transfer. The number is the answer's status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[repr(u8)]
#[error("{}", self.to_message())]
pub enum Refusal {
    /// The port takes no uploads.
    NotAllowed = 1,
    /// The package is longer than [`Package::MAX_BYTES`](crate::Package::MAX_BYTES).
    TooLarge = 2,
    /// The message does not belong to the upload that is under way.
    OutOfOrder = 3,
    /// The bytes that arrived do not have the announced CRC.
    Damaged = 4,
    /// The bytes are no package that this controller can read.
    Invalid = 5,
    /// The package could not be stored.
    NotStored = 6,
    /// The program needs another target, or modules that the plant does not have.
    Misfit = 7,
}

impl ToMessage for Refusal {
    fn to_message(&self) -> Message {
        match self {
            Self::NotAllowed => {
                message!("this port takes no uploads; start the controller with --allow-remote-upload")
            }
            Self::TooLarge => message!("the program is too large"),
            Self::OutOfOrder => message!("another upload has begun, or the controller has restarted"),
            Self::Damaged => message!("the program was damaged on its way"),
            Self::Invalid => message!("the controller cannot read the program; it may need a newer Morsetto"),
            Self::NotStored => message!("the controller could not store the program"),
            Self::Misfit => {
                message!("the program needs another target, or modules that the plant does not have")
            }
        }
    }
}

impl Refusal {
    /// Status 0 is success. One that is not known counts as `Invalid`.
    pub fn of_status(status: u8) -> Option<Self> {
        if status == STATUS_DONE {
            return None;
        }
        let known = [
            Self::NotAllowed,
            Self::TooLarge,
            Self::OutOfOrder,
            Self::Damaged,
            Self::NotStored,
            Self::Misfit,
        ];
        Some(known.into_iter().find(|&refusal| refusal as u8 == status).unwrap_or(Self::Invalid))
    }
}

pub(crate) fn request_lengths(code: u8) -> Option<RangeInclusive<usize>> {
    match code {
        BEGIN => Some(8..=8),
        CHUNK => Some(9..=8 + CHUNK_BYTES),
        COMMIT | CANCEL | DESCRIBE => Some(4..=4),
        FETCH => Some(5..=5),
        _ => None,
    }
}

impl Transfer {
    /// The number that the answer must repeat.
    pub fn tag(&self) -> u32 {
        match *self {
            Self::Begin { crc: tag, .. }
            | Self::Chunk { offset: tag, .. }
            | Self::Commit { crc: tag }
            | Self::Cancel { crc: tag }
            | Self::Describe { tag }
            | Self::Fetch { offset: tag, .. } => tag,
        }
    }

    pub(crate) fn encode(&self) -> (u8, Vec<u8>) {
        let (code, rest) = match self {
            Self::Begin { length, .. } => (BEGIN, length.to_be_bytes().to_vec()),
            Self::Chunk { crc, bytes, .. } => (CHUNK, [crc.to_be_bytes().as_slice(), bytes].concat()),
            Self::Commit { .. } => (COMMIT, Vec::new()),
            Self::Cancel { .. } => (CANCEL, Vec::new()),
            Self::Describe { .. } => (DESCRIBE, Vec::new()),
            Self::Fetch { count, .. } => (FETCH, vec![*count]),
        };
        (code, [self.tag().to_be_bytes().as_slice(), &rest].concat())
    }

    pub(crate) fn decode(code: u8, data: &[u8]) -> Option<Self> {
        let (tag, rest) = data.split_first_chunk()?;
        let tag = u32::from_be_bytes(*tag);
        Some(match (code, rest) {
            (BEGIN, length) => Self::Begin { crc: tag, length: u32::from_be_bytes(length.try_into().ok()?) },
            (CHUNK, _) => {
                let (crc, bytes) = rest.split_first_chunk()?;
                Self::Chunk { offset: tag, crc: u32::from_be_bytes(*crc), bytes: bytes.to_vec() }
            }
            (COMMIT, []) => Self::Commit { crc: tag },
            (CANCEL, []) => Self::Cancel { crc: tag },
            (DESCRIBE, []) => Self::Describe { tag },
            (FETCH, &[count]) if (1..=CHUNK_BYTES).contains(&count.into()) => {
                Self::Fetch { offset: tag, count }
            }
            _ => return None,
        })
    }

    pub(crate) fn answer_length(&self) -> usize {
        match *self {
            Self::Describe { .. } => ANSWER_HEAD + 2 * size_of::<u32>(),
            Self::Fetch { count, .. } => ANSWER_HEAD + usize::from(count),
            _ => ANSWER_HEAD,
        }
    }
}
