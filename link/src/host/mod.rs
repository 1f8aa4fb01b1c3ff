//! The host: finds a controller, watches it and works it.
//!
//! A [`supervisor::Supervisor`] looks after a connection as a whole. Every request of it goes through
//! [`Controller::request`], which holds it to the rules for stock firmware.

mod clock;
mod detect;
mod gate;
mod line;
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

pub use detect::{BAUD_RATES, Identity, connect};
pub use line::{Direction, FrameLog, Line, LogEntry, Timing};
pub use mirror::Mirror;
pub use modules::FieldModule;
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::memory::MemoryMap;
use morsetto_model::{Place, Target};
pub use programs::{ProgramCopy, Progress};
pub use records::{List, Record};

use self::scheduler_window::MovedWindow;
use crate::fxp::Frame;
use crate::message::Request;
use crate::transfer::Refusal;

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

/// Why a request to a controller failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.to_message())]
pub enum LinkError {
    /// The wire is gone, for this reason.
    Wire(String),
    /// No answer came in time.
    NoAnswer,
    /// A write got no answer, so the controller may or may not have obeyed it.
    Unconfirmed,
    /// Writing is not allowed, and nothing was sent.
    ReadOnly,
    /// Only a software controller can do this.
    StockFirmware,
    /// The manuals publish no message for this, and nothing was sent.
    Unpublished,
    /// A software controller refused an upload.
    Refused(#[from] Refusal),
    /// A written value reads back as another.
    Mismatch {
        /// What was written to.
        what: String,
        /// The value that was written.
        written: String,
        /// The value that was read back.
        read: String,
    },
    /// The caller cancelled a long job.
    Cancelled,
    /// Anything else, in a full explanation that has no values in it.
    Cannot(String),
    /// Anything else, in a full explanation with values, which can still be translated.
    Explained(Message),
}

impl ToMessage for LinkError {
    fn to_message(&self) -> Message {
        match self {
            Self::NoAnswer => message!("the controller does not answer"),
            Self::Unconfirmed => message!("the controller does not answer, and may or may not have obeyed"),
            Self::ReadOnly => message!("the connection is read-only"),
            Self::StockFirmware => message!("this firmware takes programs only from the vendor's tool"),
            Self::Unpublished => message!("the manuals publish no way to do this, so nothing was sent"),
            Self::Cancelled => message!("it was cancelled"),
            Self::Refused(refusal) => refusal.to_message(),
            Self::Mismatch { what, written, read } => message!(
                "{} was written as {}, but reads back as {}",
                Message::looked_up(what),
                written,
                Message::looked_up(read)
            ),
            Self::Wire(why) | Self::Cannot(why) => Message::looked_up(why),
            Self::Explained(why) => why.clone(),
        }
    }
}

/// The result of talking to a controller.
pub type Outcome<T> = Result<T, LinkError>;

/// A controller that has answered.
pub struct Controller<W> {
    line: Line<W>,
    identity: Identity,
    /// A connection starts read-only.
    pub allows_writes: bool,
    moved_window: Option<MovedWindow>,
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

    /// Gives the answer's data.
    pub async fn request(&mut self, request: &Request) -> Outcome<Vec<u8>> {
        gate::check(request, &self.identity, self.allows_writes)?;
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
            bytes.extend(
                self.request(&Request::ReadRam { address: range.start + bytes.len() as u32, count }).await?,
            );
            // A word whose halves came in two answers could have changed between them.
            if bytes.len() < range.len()
                && !(range.start as usize + bytes.len()).is_multiple_of(2)
                && count > 1
            {
                bytes.pop();
            }
        }
        bytes.truncate(range.len());
        Ok(bytes)
    }

    /// Reads one point, byte or word.
    pub async fn read(&mut self, place: Place) -> Outcome<u16> {
        let bytes = self.read_bytes(place.bytes()).await?;
        let value = bytes.iter().fold(0, |value, &byte| value << 8 | u16::from(byte));
        Ok(place.as_bit().map_or(value, |bit| value >> bit.index() & 1))
    }

    /// The result byte of a write is known to be unreliable, so callers read back what matters.
    async fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Outcome<()> {
        // Even, so that no word is torn.
        const CHUNK: usize = 240;
        for (index, chunk) in bytes.chunks(CHUNK).enumerate() {
            self.request(&Request::WriteRam {
                address: address + (index * CHUNK) as u32,
                bytes: chunk.to_vec(),
            })
            .await?;
        }
        Ok(())
    }

    /// Writes by the message that is meant for the place, without reading back.
    async fn put(&mut self, place: Place, value: u16) -> Outcome<()> {
        let map = self.map();
        let request = match writes::request_for(map, place, value) {
            Some(request) => request,
            None => {
                let bit = place.bit(0);
                let cell = if map.has_words { Place::Word(bit.byte() & !1) } else { Place::Byte(bit.byte()) };
                let mask = 1 << cell.index_of(bit);
                let before = self.read(cell).await?;
                writes::to_ram(cell, if value == 0 { before & !mask } else { before | mask })
            }
        };
        self.request(&request).await.map(drop)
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
        let read = async {
            self.put(place, value).await?;
            self.read(place).await
        };
        match read
            .await
            .map_err(|error| if error == LinkError::NoAnswer { LinkError::Unconfirmed } else { error })?
        {
            read if read == value => Ok(()),
            read => Err(LinkError::Mismatch {
                what: self.map().address_of(place).to_string(),
                written: value.to_string(),
                read: read.to_string(),
            }),
        }
    }
}
