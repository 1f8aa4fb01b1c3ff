//! Uploading a program to a software controller, and reading it back.

use super::{Controller, LinkError, Outcome, Wire};
use crate::Package;
use crate::message::Request;
use crate::transfer::{ANSWER_HEAD, CHUNK_BYTES, Refusal, Transfer, crc};
use morsetto_locale::ToMessage;

/// Storing and starting a program takes a controller longer than any other request.
const COMMIT_EXTRA_MS: u64 = 5_000;

/// Hears how much is done of how much, and gives false to cancel.
pub trait Progress: FnMut(usize, usize) -> bool {}

impl<F: FnMut(usize, usize) -> bool> Progress for F {}

impl<W: Wire> Controller<W> {
    async fn transfer(&mut self, transfer: Transfer) -> Outcome<Vec<u8>> {
        let answer = self.request(&Request::Transfer(transfer)).await?;
        Refusal::of_status(answer[0])
            .map_or_else(|| Ok(answer[ANSWER_HEAD..].to_vec()), |refusal| Err(refusal.into()))
    }

    /// The running package's length and CRC.
    async fn describe(&mut self) -> Outcome<(usize, u32)> {
        let answer = self.transfer(Transfer::Describe { tag: self.line.wire.now_ms() as u32 }).await?;
        let number =
            |at: usize| answer[at..at + 4].iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
        Ok((number(0) as usize, number(4)))
    }

    /// Whatever goes wrong, the controller runs either its old program or the whole new one.
    pub async fn upload(&mut self, package: &Package, mut progress: impl Progress) -> Outcome<()> {
        // Another controller may be on the line by now, and only a software one may hear these messages.
        if self.identity.is_software {
            self.identify_again().await?;
        }
        let bytes = package.to_bytes();
        let crc = crc(&bytes);
        self.transfer(Transfer::Begin { crc, length: bytes.len().try_into().or(Err(Refusal::TooLarge))? })
            .await?;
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
        if timing.node != 0 {
            self.line.timing.node = package.image.settings.address.unwrap_or(0);
        }
        (self.identity.target, self.identity.id) =
            (package.image.target, package.image.settings.id.clone().unwrap_or_default());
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
        let (length, wanted) = self.describe().await?;
        if copy.described != Some((length, wanted)) {
            *copy = ProgramCopy { described: Some((length, wanted)), ..ProgramCopy::default() };
        } else if copy.is_whole {
            return Ok(false);
        }
        if length > Package::MAX_BYTES {
            return Err(Refusal::TooLarge.into());
        }
        while copy.bytes.len() < length {
            let count = (length - copy.bytes.len()).min(CHUNK_BYTES) as u8;
            copy.bytes
                .extend(self.transfer(Transfer::Fetch { offset: copy.bytes.len() as u32, count }).await?);
            if !progress(copy.bytes.len(), length) {
                return Err(LinkError::Cancelled);
            }
        }
        if crc(&copy.bytes) != wanted {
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
    /// The length and the CRC that the controller gave.
    described: Option<(usize, u32)>,
    bytes: Vec<u8>,
    is_whole: bool,
}

impl ProgramCopy {
    /// Spares reading back what has just been uploaded.
    pub fn assume(&mut self, package: &Package) {
        let bytes = package.to_bytes();
        *self = Self { described: Some((bytes.len(), crc(&bytes))), bytes, is_whole: true };
    }

    /// None if the controller has no program. An error if the copy is not whole, or cannot be read.
    pub fn package(&self) -> Outcome<Option<Package>> {
        if self.is_whole && self.bytes.is_empty() {
            return Ok(None);
        }
        Package::from_bytes(&self.bytes).map(Some).map_err(|error| LinkError::Explained(error.to_message()))
    }
}
