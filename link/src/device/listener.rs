//! One port of the software controller.

use morsetto_model::program::Connection;

use super::packet::Packet;
use super::serial_line::SerialLine;
use super::stream::Stream;

/// How many TCP clients a controller serves at once.
pub const SOCKETS: u8 = 8;
const COM_SILENCE_MS: u64 = 5_000;
const SOCKET_SILENCE_MS: u64 = 10_000;

/// The port that a request came in on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A serial port, by its number as in `COM1`.
    Com(u8),
    /// A TCP client, counted from 0.
    Socket(u8),
}

impl Origin {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (1..=4).map(Self::Com).chain((0..SOCKETS).map(Self::Socket))
    }

    pub(super) fn connection(self) -> Connection {
        match self {
            Self::Com(number) => Connection::Com(number),
            Self::Socket(_) => Connection::Lan,
        }
    }

    pub(super) fn silence_point(self) -> Option<SilencePoint> {
        let (number, after_ms) = match self {
            Self::Com(1) => (2011, COM_SILENCE_MS),
            Self::Com(2) => (2012, COM_SILENCE_MS),
            Self::Com(4) => (2018, COM_SILENCE_MS),
            Self::Com(_) => return None,
            Self::Socket(index) => (2020 + u32::from(index), SOCKET_SILENCE_MS),
        };
        Some(SilencePoint { number, after_ms })
    }
}

/// The virtual point that comes on when a port has been silent for a while.
pub(super) struct SilencePoint {
    pub number: u32,
    pub after_ms: u64,
}

enum Framing {
    Stream(Stream),
    SerialLine(SerialLine),
}

/// Finds the requests in a port's bytes, whatever their protocol.
pub struct Listener {
    pub(super) origin: Origin,
    pub(super) takes_uploads: bool,
    has_echo: bool,
    framing: Framing,
}

impl Listener {
    /// A port that answers at once. A real serial line needs [`Self::with_baud`] as well.
    pub fn new(origin: Origin, takes_uploads: bool) -> Self {
        let stream = Stream::new(matches!(origin, Origin::Socket(_)));
        Self { origin, takes_uploads, has_echo: false, framing: Framing::Stream(stream) }
    }

    /// For a real serial line: keeps to its silences, before an answer too, and passes over other
    /// devices' frames and its own echo.
    pub fn with_baud(self, baud: u32) -> Self {
        Self { framing: Framing::SerialLine(SerialLine::new(baud)), ..self }
    }

    /// For an adapter that is known to hear what it sends, however late.
    pub fn with_echo(self, has_echo: bool) -> Self {
        Self { has_echo, ..self }
    }

    /// Whether an answer may fall due without another byte, so that the port should be served again soon.
    pub fn is_waiting_to_answer(&self) -> bool {
        matches!(&self.framing, Framing::SerialLine(line) if line.has_unread_bytes())
    }

    pub(super) fn feed(&mut self, bytes: &[u8], now: u64) {
        match &mut self.framing {
            Framing::Stream(stream) => stream.feed(bytes, now),
            Framing::SerialLine(line) => line.feed(bytes, now),
        }
    }

    pub(super) fn next_packet(&mut self, now: u64) -> Option<Packet> {
        match &mut self.framing {
            Framing::Stream(stream) => stream.next_packet(now),
            Framing::SerialLine(line) => line.next_packet(now, self.has_echo),
        }
    }

    pub(super) fn note_answer(&mut self, answer: &[u8], now: u64) {
        match &mut self.framing {
            Framing::Stream(stream) if self.has_echo => stream.expect_echo(answer),
            Framing::Stream(_) => {}
            Framing::SerialLine(line) => line.note_answer(answer, now),
        }
    }
}
