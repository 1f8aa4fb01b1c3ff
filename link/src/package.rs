//! What an upload carries: `MRSP`, a version, and the name, source and image in postcard.

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Image, ImageError};

const MAGIC: &[u8; 4] = b"MRSP";
const VERSION: u16 = 1;

/// A program as it is uploaded, with its source so that it can be read back.
#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    /// The project's name.
    pub name: String,
    /// The text that the image was compiled from.
    pub source: String,
    /// What the controller runs.
    pub image: Image,
}

/// Why bytes are not a package that can be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum PackageError {
    /// They are cut short, or no package at all.
    Damaged,
    /// They have another version of the format.
    Newer,
    /// The image inside cannot be loaded.
    Image(#[from] ImageError),
}

impl ToMessage for PackageError {
    fn to_message(&self) -> Message {
        match self {
            Self::Damaged => message!("the program is damaged"),
            Self::Newer => message!("the program was stored by a newer Morsetto"),
            Self::Image(error) => error.to_message(),
        }
    }
}

impl Package {
    /// The largest package that a controller takes.
    pub const MAX_BYTES: usize = 16 << 20;

    /// The package as it is uploaded and stored.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
        postcard::to_extend(&(&self.name, &self.source, self.image.to_bytes()), header)
            .expect("a Vec takes any package")
    }

    /// Reads a package, and checks its image.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PackageError> {
        let (version, body) =
            bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or(PackageError::Damaged)?;
        if u16::from_le_bytes(*version) != VERSION {
            return Err(PackageError::Newer);
        }
        let (name, source, image): (String, String, &[u8]) =
            postcard::from_bytes(body).or(Err(PackageError::Damaged))?;
        Ok(Self { name, source, image: Image::from_bytes(image)? })
    }
}
