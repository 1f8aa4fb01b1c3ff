//! What a software controller keeps between runs: four letters, a version, postcard, and a CRC-32.

use morsetto_model::Target;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::transfer::crc;

const VERSION: u16 = 1;

/// The program that a software controller goes on with after a restart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredProgram {
    /// The CRC of the file that the controller was last started with. While that file is unchanged, an
    /// uploaded program outranks it.
    pub started_with: Option<u32>,
    /// The bytes of a [`Package`](crate::Package).
    pub package: Vec<u8>,
}

/// What a real controller's battery keeps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredMemory {
    /// The target whose RAM map the addresses belong to.
    pub target: Target,
    /// Each kept byte after its address.
    pub bytes: Vec<(u32, u8)>,
    /// How far the clock chip is ahead of UTC, once a host has set it.
    pub clock_offset_ms: Option<i64>,
}

/// Why stored state cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    /// The bytes are cut short, changed, or of another kind.
    #[error("it is damaged")]
    Damaged,
    /// They have a later version of the format.
    #[error("it was written by a newer Morsetto")]
    Newer,
}

/// State that is kept as bytes, with a version and a checksum.
pub trait Stored: Serialize + DeserializeOwned {
    /// The four letters that the bytes begin with.
    const MAGIC: &[u8; 4];

    /// The stored form.
    fn to_bytes(&self) -> Vec<u8> {
        let header = [Self::MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
        let mut bytes = postcard::to_extend(self, header).expect("a Vec takes any state");
        bytes.extend(crc(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the stored form, whole or not at all.
    fn from_bytes(bytes: &[u8]) -> Result<Self, StateError> {
        let (checked, sum) = bytes.split_last_chunk().ok_or(StateError::Damaged)?;
        match checked.strip_prefix(Self::MAGIC).and_then(<[u8]>::split_first_chunk) {
            Some((version, _)) if u16::from_le_bytes(*version) > VERSION => Err(StateError::Newer),
            Some((_, body)) if crc(checked).to_le_bytes() == *sum => {
                postcard::from_bytes(body).or(Err(StateError::Damaged))
            }
            _ => Err(StateError::Damaged),
        }
    }
}

impl Stored for StoredProgram {
    const MAGIC: &[u8; 4] = b"MRSB";
}

impl Stored for StoredMemory {
    const MAGIC: &[u8; 4] = b"MRSM";
}
