//! Uploading a program to a software controller, and reading it back.

use morsetto_locale::ToMessage;

use super::{Controller, LinkError, Outcome, Wire};
use crate::Package;
use crate::fxp::ANY_NODE;
use crate::message::Request;
use crate::transfer::{ANSWER_HEAD, CHUNK_BYTES, Refusal, Transfer, crc};

/// Storing and starting a program takes a controller longer than any other request.
const COMMIT_EXTRA_MS: u64 = 5_000;

/// Hears how much is done of how much, and gives false to cancel.
pub trait Progress: FnMut(usize, usize) -> bool {}

impl<F: FnMut(usize, usize) -> bool> Progress for F {}

/// What a software controller tells of the package that it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Description {
    length: usize,
    crc: u32,
}

impl<W: Wire> Controller<W> {
    /// Gives what follows the status and the tag in the answer.
    async fn transfer(&mut self, transfer: Transfer) -> Outcome<Vec<u8>> {
        let answer = self.request(&Request::Transfer(transfer)).await?;
        match Refusal::of_status(answer[0]) {
            Some(refusal) => Err(refusal.into()),
            None => Ok(answer[ANSWER_HEAD..].to_vec()),
        }
    }

    async fn describe(&mut self) -> Outcome<Description> {
        let answer = self.transfer(Transfer::Describe { tag: self.now_ms() as u32 }).await?;
        let (numbers, _) = answer.as_chunks();
        Ok(Description {
            length: u32::from_be_bytes(numbers[0]) as usize,
            crc: u32::from_be_bytes(numbers[1]),
        })
    }

    /// Whatever goes wrong, the controller runs either its old program or the whole new one.
    pub async fn upload(&mut self, package: &Package, mut progress: impl Progress) -> Outcome<()> {
        // Another controller may be on the line by now, and only a software one may hear these messages.
        if self.identity.is_software {
            self.identify_again().await?;
        }
        let bytes = package.to_bytes();
        let crc = crc(&bytes);
        let length = bytes.len().try_into().or(Err(Refusal::TooLarge))?;
        self.transfer(Transfer::Begin { crc, length }).await?;
        for (index, chunk) in bytes.chunks(CHUNK_BYTES).enumerate() {
            let offset = index * CHUNK_BYTES;
            self.transfer(Transfer::Chunk { offset: offset as u32, crc, bytes: chunk.to_vec() }).await?;
            if !progress(offset + chunk.len(), bytes.len()) {
                self.transfer(Transfer::Cancel { crc }).await?;
                return Err(LinkError::Cancelled);
            }
        }
        let timing = self.line.timing;
        self.line.timing.timeout_ms += COMMIT_EXTRA_MS;
        let committed = self.transfer(Transfer::Commit { crc }).await;
        self.line.timing = timing;
        match committed {
            Err(LinkError::NoAnswer | LinkError::Wire(_)) => {
                let doubt = "the link failed at the last step, so the controller runs either the old program or the new one, whole: read it back to see";
                return Err(LinkError::Cannot(doubt.to_owned()));
            }
            outcome => outcome?,
        };
        // The controller now has the address, the target and the ID of the new program.
        if timing.node != ANY_NODE {
            self.line.timing.node = package.image.settings.address.unwrap_or(ANY_NODE);
        }
        self.identity.target = package.image.target;
        self.identity.id = package.image.settings.id.clone().unwrap_or_default();
        Ok(())
    }

    /// None if the controller has no program yet.
    pub async fn download(&mut self, progress: impl Progress) -> Outcome<Option<Package>> {
        if self.identity.is_software {
            self.identify_again().await?;
        }
        let mut copy = ProgramCopy::default();
        self.update_copy(&mut copy, progress).await?;
        copy.package()
    }

    /// Makes the copy equal to the running program, and tells whether that took any change.
    ///
    /// It costs one request if the program is the same. After a failure or a cancel it goes on where it stopped.
    pub async fn update_copy(
        &mut self,
        copy: &mut ProgramCopy,
        mut progress: impl Progress,
    ) -> Outcome<bool> {
        let described = self.describe().await?;
        if copy.described != Some(described) {
            *copy = ProgramCopy { described: Some(described), ..ProgramCopy::default() };
        } else if copy.is_whole {
            return Ok(false);
        }
        let length = described.length;
        if length > Package::MAX_BYTES {
            return Err(Refusal::TooLarge.into());
        }
        while copy.bytes.len() < length {
            let count = (length - copy.bytes.len()).min(CHUNK_BYTES) as u8;
            let offset = copy.bytes.len() as u32;
            copy.bytes.extend(self.transfer(Transfer::Fetch { offset, count }).await?);
            if !progress(copy.bytes.len(), length) {
                return Err(LinkError::Cancelled);
            }
        }
        if crc(&copy.bytes) != described.crc {
            copy.bytes.clear();
            return Err(Refusal::Damaged.into());
        }
        copy.is_whole = true;
        Ok(true)
    }
}

/// A software controller's program, as far as [`Controller::update_copy`] has read it.
#[derive(Default)]
pub struct ProgramCopy {
    described: Option<Description>,
    bytes: Vec<u8>,
    is_whole: bool,
}

impl ProgramCopy {
    /// Spares reading back what has just been uploaded.
    pub fn assume(&mut self, package: &Package) {
        let bytes = package.to_bytes();
        let described = Description { length: bytes.len(), crc: crc(&bytes) };
        *self = Self { described: Some(described), bytes, is_whole: true };
    }

    /// None if the controller has no program. An error if the copy is not whole, or cannot be read.
    pub fn package(&self) -> Outcome<Option<Package>> {
        if self.is_whole && self.bytes.is_empty() {
            return Ok(None);
        }
        Package::from_bytes(&self.bytes).map(Some).map_err(|error| LinkError::Explained(error.to_message()))
    }
}
