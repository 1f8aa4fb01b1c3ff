//! The stored form of a program: `MRST`, a version, the program in postcard, and a CRC-32.

mod frozen;
mod v1;

use std::ops::Deref;
use std::sync::Arc;

use crc::{CRC_32_ISO_HDLC, Crc};
use morsetto_locale::{Message, ToMessage, message};

use self::frozen::Frozen;
use crate::Target;
use crate::program::Program;
use crate::validate::validate;

const MAGIC: &[u8; 4] = b"MRST";
const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// A program that has been checked, so that the vm can run it without panicking. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Image(Arc<Program>);

/// Why bytes or a program do not make an [`Image`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum ImageError {
    /// The bytes do not begin as an image does.
    NotAnImage,
    /// The image has this version of the format, which is not known.
    UnknownVersion(u16),
    /// There are more bytes than [`Image::MAX_BYTES`].
    TooLarge,
    /// The bytes are cut short or changed.
    Damaged,
    /// The program breaks a rule that the vm relies on.
    Invalid(&'static str),
}

impl ToMessage for ImageError {
    fn to_message(&self) -> Message {
        match self {
            Self::NotAnImage => message!("this is not a Morsetto program image"),
            Self::UnknownVersion(version) => message!(
                "the image has format version {}, and this Morsetto reads up to {}",
                version,
                Image::VERSION
            ),
            Self::TooLarge => {
                message!("the image is larger than the limit of {} MiB", Image::MAX_BYTES >> 20)
            }
            Self::Damaged => message!("the image is damaged or cut short"),
            Self::Invalid(why) => message!("the image is not a valid program: {}", why),
        }
    }
}

impl Image {
    /// The version of the format that is written.
    pub const VERSION: u16 = 1;
    /// The largest image that is read.
    pub const MAX_BYTES: usize = 32 << 20;

    /// Checks a program.
    pub fn new(program: Program) -> Result<Self, ImageError> {
        validate(&program).map_err(ImageError::Invalid)?;
        Ok(Self(Arc::new(program)))
    }

    /// A program that does nothing.
    pub fn empty(target: Target) -> Self {
        Self(Arc::new(Program { target, ..Program::default() }))
    }

    /// Whether bytes begin as an image does. The rest is not checked.
    pub fn is_image(bytes: &[u8]) -> bool {
        // The version's high byte keeps a text that begins with these letters from matching.
        bytes.starts_with(MAGIC) && bytes.get(MAGIC.len() + 1) == Some(&0)
    }

    /// The stored form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = [MAGIC.as_slice(), &Self::VERSION.to_le_bytes()].concat();
        let mut bytes =
            postcard::to_extend(&v1::Program::freeze(self), header).expect("a Vec takes any program");
        bytes.extend(CHECKSUM.checksum(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the stored form, and checks the program in it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(ImageError::TooLarge);
        }
        let after_magic = bytes.strip_prefix(MAGIC).ok_or(ImageError::NotAnImage)?;
        let (version, rest) = after_magic.split_first_chunk().ok_or(ImageError::Damaged)?;
        let version = u16::from_le_bytes(*version);
        if version != Self::VERSION {
            return Err(ImageError::UnknownVersion(version));
        }
        let (body, checksum) = rest.split_last_chunk::<4>().ok_or(ImageError::Damaged)?;
        if CHECKSUM.checksum(&bytes[..bytes.len() - checksum.len()]).to_le_bytes() != *checksum {
            return Err(ImageError::Damaged);
        }
        match postcard::take_from_bytes::<v1::Program>(body) {
            Ok((program, [])) => Self::new(program.thaw()),
            _ => Err(ImageError::Damaged),
        }
    }
}

impl Deref for Image {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.0
    }
}
