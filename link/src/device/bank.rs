//! Uploads. A package fills a spare bank while the old program runs, and takes over only when it
//! is whole, valid and stored.

use super::Device;
use crate::Package;
use crate::host::takeover::obstacle;
use crate::transfer::{ANSWER_HEAD, Refusal, Transfer, crc};

/// Where a package is kept for the next start.
pub trait Keep {
    /// Stores it whole or not at all, and tells which.
    fn keep(&mut self, package: &[u8]) -> bool;
}

/// Keeps nothing, and does not mind.
pub struct Volatile;

impl Keep for Volatile {
    fn keep(&mut self, _: &[u8]) -> bool {
        true
    }
}

struct Spare {
    crc: u32,
    length: usize,
    bytes: Vec<u8>,
}

pub(super) struct Bank {
    running: Vec<u8>,
    running_crc: u32,
    spare: Option<Spare>,
}

impl Bank {
    pub fn new(package: Option<Vec<u8>>) -> Self {
        let running = package.unwrap_or_default();
        Self { running_crc: crc(&running), running, spare: None }
    }

    fn fill(&mut self, crc: u32, offset: usize, bytes: &[u8]) -> Result<(), Refusal> {
        let fits = |spare: &&mut Spare| {
            spare.crc == crc && offset <= spare.bytes.len() && offset + bytes.len() <= spare.length
        };
        let spare = self.spare.as_mut().filter(fits).ok_or(Refusal::OutOfOrder)?;
        let end = offset + bytes.len();
        spare.bytes.resize(end.max(spare.bytes.len()), 0);
        spare.bytes[offset..end].copy_from_slice(bytes);
        Ok(())
    }
}

impl Device {
    pub(super) fn transfer(
        &mut self,
        transfer: Transfer,
        takes_uploads: bool,
        keep: &mut dyn Keep,
    ) -> Vec<u8> {
        let (tag, length) = (transfer.tag(), transfer.answer_length());
        let bank = &mut self.bank;
        let mut data = Vec::new();
        let outcome = match transfer {
            Transfer::Describe { .. } => {
                data = [bank.running.len() as u32, bank.running_crc].map(u32::to_be_bytes).concat();
                Ok(())
            }
            Transfer::Fetch { offset, count } => {
                let bytes = bank.running.get(offset as usize..).and_then(|rest| rest.get(..count.into()));
                bytes.map(|bytes| data.extend(bytes)).ok_or(Refusal::OutOfOrder)
            }
            _ if !takes_uploads => Err(Refusal::NotAllowed),
            Transfer::Begin { length, .. } if length as usize > Package::MAX_BYTES => Err(Refusal::TooLarge),
            Transfer::Begin { crc, length } => {
                bank.spare = Some(Spare { crc, length: length as usize, bytes: Vec::new() });
                Ok(())
            }
            Transfer::Chunk { offset, crc, bytes } => bank.fill(crc, offset as usize, &bytes),
            Transfer::Cancel { crc } => {
                bank.spare.take_if(|spare| spare.crc == crc);
                Ok(())
            }
            Transfer::Commit { crc } => self.commit(crc, keep),
        };
        let mut answer =
            [&[outcome.err().map_or(0, |refusal| refusal as u8)], tag.to_be_bytes().as_slice(), &data]
                .concat();
        answer.resize(length.max(ANSWER_HEAD), 0);
        answer
    }

    fn commit(&mut self, wanted: u32, keep: &mut dyn Keep) -> Result<(), Refusal> {
        let Some(spare) = self.bank.spare.take_if(|spare| spare.crc == wanted) else {
            // The host asks again when the answer to its first commit was lost.
            let is_done = self.bank.running_crc == wanted && !self.bank.running.is_empty();
            return if is_done { Ok(()) } else { Err(Refusal::OutOfOrder) };
        };
        if spare.bytes.len() != spare.length || crc(&spare.bytes) != wanted {
            return Err(Refusal::Damaged);
        }
        let package = Package::from_bytes(&spare.bytes).or(Err(Refusal::Invalid))?;
        if self
            .plant
            .as_ref()
            .is_some_and(|(identity, polled)| obstacle(identity, polled, &package.image).is_some())
        {
            return Err(Refusal::Misfit);
        }
        if !keep.keep(&spare.bytes) {
            return Err(Refusal::NotStored);
        }
        self.bank = Bank::new(Some(spare.bytes));
        self.vm.restart_with(package.image);
        self.restarted();
        Ok(())
    }
}
