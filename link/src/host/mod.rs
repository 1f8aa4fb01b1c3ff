//! The host: finds a controller, watches it and works it.
//!
//! A [`supervisor::Supervisor`] looks after a connection as a whole. Every request of it goes through
//! [`Controller::request`], which holds it to the rules for stock firmware.

mod clock;
mod detect;
mod error;
mod frame_log;
mod gate;
mod identity;
mod line;
mod loader;
mod mirror;
mod modules;
mod programs;
mod records;
mod scheduler_window;
pub mod settings;
pub mod supervisor;
pub mod takeover;
mod writes;

use std::ops::Range;

pub use detect::{BAUD_RATES, connect};
pub use error::{LinkError, Outcome};
pub use frame_log::{Direction, FrameLog, LogEntry};
pub use identity::Identity;
pub use line::{Line, Timing};
pub use loader::Nameplate;
pub use mirror::Mirror;
pub use modules::FieldModule;
use morsetto_locale::message;
use morsetto_model::memory::MemoryMap;
use morsetto_model::{Bit, Place, Target};
pub use programs::{ProgramCopy, Progress};
pub use records::{List, Record};

use self::scheduler_window::MovedWindow;
use crate::fxp::Frame;
use crate::message::Request;

/// A serial port, a socket or anything else that carries bytes. Its futures need not be `Send`.
#[allow(async_fn_in_trait)]
pub trait Wire {
    /// Milliseconds on a clock that never jumps.
    fn now_ms(&self) -> u64;

    /// An error means that the wire is gone, and says why.
    async fn send(&mut self, bytes: &[u8]) -> Result<(), String>;

    /// Gives what arrives first, or nothing once `until` has come.
    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String>;

    /// None for a wire without a baud rate.
    fn baud(&self) -> Option<u32> {
        None
    }

    /// Changes the baud rate. A wire without one ignores this.
    async fn set_baud(&mut self, _baud: u32) -> Result<(), String> {
        Ok(())
    }
}

/// A controller that has answered.
pub struct Controller<W> {
    line: Line<W>,
    identity: Identity,
    /// A connection starts read-only.
    pub allows_writes: bool,
    moved_window: Option<MovedWindow>,
    search: Option<loader::Search>,
}

impl<W: Wire> Controller<W> {
    /// What the controller has told about itself.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The kind of controller, which decides the RAM map and the protocol.
    pub fn target(&self) -> Target {
        self.identity.target
    }

    /// The line underneath, for its timing and its log.
    pub fn line(&mut self) -> &mut Line<W> {
        &mut self.line
    }

    /// Gives the line back, to look for a controller again.
    pub fn into_line(self) -> Line<W> {
        self.line
    }

    fn now_ms(&self) -> u64 {
        self.line.wire.now_ms()
    }

    fn map(&self) -> &'static MemoryMap {
        self.target().memory()
    }

    /// Sends a request, if it may be sent, and gives the answer's data.
    pub async fn request(&mut self, request: &Request) -> Outcome<Vec<u8>> {
        gate::check(request, &self.identity, self.allows_writes)?;
        self.guard_loader(request)?;
        let may_repeat = gate::may_repeat(request, self.map());
        self.line.exchange(request, self.target().dialect(), may_repeat).await
    }

    /// Does whatever has to come before this request, so that the request itself then goes out at once.
    async fn prepare_for(&mut self, request: &Request) -> Outcome<()> {
        self.line.settle_before(request, self.target().dialect()).await
    }

    /// As [`Self::request`], but it is not repeated when no answer comes.
    async fn request_once(&mut self, request: &Request) -> Outcome<Vec<u8>> {
        gate::check(request, &self.identity, self.allows_writes)?;
        self.guard_loader(request)?;
        self.line.exchange(request, self.target().dialect(), false).await
    }

    /// The bytes of a write that someone else will send. None if it may not be sent.
    fn frame_of(&self, request: &Request) -> Option<Vec<u8>> {
        gate::check(request, &self.identity, true).ok()?;
        let (code, data) = request.encode(self.target().dialect())?;
        Some(Frame { node: self.line.timing.node, code, data }.to_bytes())
    }

    /// Reads a range of RAM, in as many requests as it takes.
    pub async fn read_bytes(&mut self, range: Range<u32>) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < range.len() {
            let count = self.line.unmistakable_count(range.len() - bytes.len(), self.target().dialect());
            let address = range.start + bytes.len() as u32;
            bytes.extend(self.request(&Request::ReadRam { address, count }).await?);
            // A word whose halves came in two answers could have changed between them.
            let ends_inside_word = !(range.start as usize + bytes.len()).is_multiple_of(2);
            if ends_inside_word && bytes.len() < range.len() && count > 1 {
                bytes.pop();
            }
        }
        bytes.truncate(range.len());
        Ok(bytes)
    }

    /// Reads one point, byte or word.
    pub async fn read(&mut self, place: Place) -> Outcome<u16> {
        let bytes = self.read_bytes(place.bytes()).await?;
        let value = bytes.iter().fold(0, |value, &byte| (value << 8) | u16::from(byte));
        Ok(place.as_bit().map_or(value, |bit| (value >> bit.index()) & 1))
    }

    /// The result byte of a write is known to be unreliable, so callers read back what matters.
    async fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Outcome<()> {
        // Even, so that no word is torn.
        const CHUNK: usize = 240;
        for (index, chunk) in bytes.chunks(CHUNK).enumerate() {
            let address = address + (index * CHUNK) as u32;
            self.request(&Request::WriteRam { address, bytes: chunk.to_vec() }).await?;
        }
        Ok(())
    }

    /// Writes by the message that is meant for the place, without reading back.
    async fn put(&mut self, place: Place, value: u16) -> Outcome<()> {
        let request = match writes::request_for(self.map(), place, value) {
            Some(request) => request,
            None => self.request_to_switch_bit(place.bit(0), value != 0).await?,
        };
        self.request(&request).await.map(drop)
    }

    /// For a bit that no message writes by itself: reads the word or byte around it, to write that back changed.
    async fn request_to_switch_bit(&mut self, bit: Bit, is_on: bool) -> Outcome<Request> {
        let byte = bit.byte();
        let cell = if self.map().has_words { Place::Word(byte - byte % 2) } else { Place::Byte(byte) };
        let mask = 1 << cell.index_of(bit);
        let before = self.read(cell).await?;
        Ok(writes::to_ram(cell, if is_on { before | mask } else { before & !mask }))
    }

    async fn put_and_read_back(&mut self, place: Place, value: u16) -> Outcome<u16> {
        self.put(place, value).await?;
        self.read(place).await
    }

    /// Writes a value and reads it back. It may differ for a good reason: the program can change it at once.
    pub async fn write(&mut self, place: Place, value: u16) -> Outcome<()> {
        if value > place.max_value() {
            return Err(LinkError::Explained(message!(
                "{} holds 0 to {}",
                self.map().address_of(place),
                place.max_value()
            )));
        }
        let written = async {
            self.look_for_loader_before_writing(place).await?;
            self.put_and_read_back(place, value).await
        };
        match written.await {
            Err(LinkError::NoAnswer) => Err(LinkError::Unconfirmed),
            Err(error) => Err(error),
            Ok(read) if read == value => Ok(()),
            Ok(read) => Err(LinkError::Mismatch {
                what: self.map().address_of(place).to_string(),
                written: value.to_string(),
                read: read.to_string(),
            }),
        }
    }
}
