//! What an upload carries: `MRSP`, a version, and the name, source and image in postcard.

use morsetto_model::{Image, ImageError};

const MAGIC: &[u8; 4] = b"MRSP";
const VERSION: u16 = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    pub name: String,
    pub source: String,
    pub image: Image,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PackageError {
    #[error("the program is damaged")]
    Damaged,
    #[error("the program was stored by a newer Morsetto")]
    Newer,
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl Package {
    pub const MAX_BYTES: usize = 16 << 20;

    pub fn to_bytes(&self) -> Vec<u8> {
        let header = [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
        postcard::to_extend(&(&self.name, &self.source, self.image.to_bytes()), header)
            .expect("a Vec takes any package")
    }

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
