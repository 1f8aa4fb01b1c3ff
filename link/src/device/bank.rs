//! Uploads. A package fills a spare bank while the old program runs, and takes over only when it
//! is whole, valid and stored.

use super::Device;
use crate::Package;
use crate::host::takeover::obstacle;
use crate::transfer::{Refusal, STATUS_DONE, Transfer, crc};

/// Where a package is kept for the next start.
pub trait Keep {
    /// Stores it whole or not at all, and tells which.
    fn keep(&mut self, package: &[u8]) -> bool;
}

/// Stores nothing, and reports success: an upload lasts until the controller stops.
pub struct Volatile;

impl Keep for Volatile {
    fn keep(&mut self, _: &[u8]) -> bool {
        true
    }
}

/// An upload that is under way, with the CRC and the length that were announced.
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
        let spare = self.spare.as_mut().ok_or(Refusal::OutOfOrder)?;
        let leaves_gap = offset > spare.bytes.len();
        if spare.crc != crc || leaves_gap || offset + bytes.len() > spare.length {
            return Err(Refusal::OutOfOrder);
        }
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
        let tag = transfer.tag();
        let length = transfer.answer_length();
        let (status, data) = match self.carry_out_transfer(transfer, takes_uploads, keep) {
            Ok(data) => (STATUS_DONE, data),
            Err(refusal) => (refusal as u8, Vec::new()),
        };
        let mut answer = [&[status], tag.to_be_bytes().as_slice(), &data].concat();
        // The host knows an answer by its length, so a refusal is as long as any other.
        answer.resize(length, 0);
        answer
    }

    /// Gives what follows the status and the tag in the answer.
    fn carry_out_transfer(
        &mut self,
        transfer: Transfer,
        takes_uploads: bool,
        keep: &mut dyn Keep,
    ) -> Result<Vec<u8>, Refusal> {
        let bank = &mut self.bank;
        match transfer {
            Transfer::Describe { .. } => {
                return Ok([bank.running.len() as u32, bank.running_crc].map(u32::to_be_bytes).concat());
            }
            Transfer::Fetch { offset, count } => {
                let bytes = bank.running.get(offset as usize..).and_then(|rest| rest.get(..count.into()));
                return bytes.map(<[u8]>::to_vec).ok_or(Refusal::OutOfOrder);
            }
            _ if !takes_uploads => return Err(Refusal::NotAllowed),
            Transfer::Begin { length, .. } if length as usize > Package::MAX_BYTES => {
                return Err(Refusal::TooLarge);
            }
            Transfer::Begin { crc, length } => {
                bank.spare = Some(Spare { crc, length: length as usize, bytes: Vec::new() });
            }
            Transfer::Chunk { offset, crc, bytes } => bank.fill(crc, offset as usize, &bytes)?,
            Transfer::Cancel { crc } => {
                bank.spare.take_if(|spare| spare.crc == crc);
            }
            Transfer::Commit { crc } => self.commit(crc, keep)?,
        }
        Ok(Vec::new())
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
        if let Some((identity, polled)) = &self.plant
            && obstacle(identity, polled, &package.image).is_some()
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
