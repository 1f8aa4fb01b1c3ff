//! One port of the software controller: finds the requests in its bytes, whatever their protocol.

use std::collections::VecDeque;

use morsetto_model::program::Connection;

use crate::message::request_lengths;
use crate::modbus::{self, LONGEST_UNKNOWN};
use crate::{Scan, fxp};

pub const SOCKETS: u8 = 8;
/// After this silence, what only looks like the start of a frame no longer hides a frame behind it.
const QUIET_MS: u64 = 50;
/// A network has no noise, but does pause in the middle of a frame.
const SOCKET_QUIET_MS: u64 = 1_000;
/// After this silence, half a frame is forgotten.
const FORGET_MS: u64 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Com(u8),
    /// Counted from 0.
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

    /// The virtual point that shows the port's silence, and after how long.
    pub(super) fn silence_point(self) -> Option<(u32, u64)> {
        match self {
            Self::Com(1) => Some((2011, 5_000)),
            Self::Com(2) => Some((2012, 5_000)),
            Self::Com(4) => Some((2018, 5_000)),
            Self::Com(_) => None,
            Self::Socket(index) => Some((2020 + u32::from(index), 10_000)),
        }
    }
}

pub(super) enum Packet {
    Fxp(fxp::Frame),
    Modbus(modbus::Frame),
}

pub struct Listener {
    pub(super) origin: Origin,
    pub(super) takes_uploads: bool,
    /// On a two-wire line: what has been sent and has not come back yet.
    echo: Option<VecDeque<u8>>,
    buffer: Vec<u8>,
    last_byte_at: u64,
    /// How many bytes came last, in one piece.
    last_piece: usize,
}

impl Listener {
    pub fn new(origin: Origin, takes_uploads: bool) -> Self {
        Self { origin, takes_uploads, echo: None, buffer: Vec::new(), last_byte_at: 0, last_piece: 0 }
    }

    /// For an adapter that hears what it sends. A Modbus answer can equal its request, so this cannot be told.
    pub fn with_echo(self, has_echo: bool) -> Self {
        Self { echo: has_echo.then(VecDeque::new), ..self }
    }

    pub(super) fn expect_echo(&mut self, sent: &[u8]) {
        self.echo.iter_mut().for_each(|echo| echo.extend(sent));
    }

    pub(super) fn feed(&mut self, bytes: &[u8], now: u64) {
        if now.saturating_sub(self.last_byte_at) >= FORGET_MS {
            self.buffer.clear();
        }
        if !bytes.is_empty() {
            self.last_piece = bytes.len();
        }
        for &byte in bytes {
            self.last_byte_at = now;
            if self.echo.as_mut().and_then(VecDeque::pop_front) != Some(byte) {
                self.echo.iter_mut().for_each(VecDeque::clear);
                self.buffer.push(byte);
            }
        }
    }

    fn scan(&self, bytes: &[u8]) -> Scan<Packet> {
        let is_request =
            |code, length| request_lengths(code).is_some_and(|lengths| lengths.contains(&length));
        let tcp = if let Origin::Socket(_) = self.origin {
            modbus::Frame::scan_tcp_request(bytes)
        } else {
            Scan::No
        };
        let checked = [
            fxp::Frame::scan(bytes, is_request).map(Packet::Fxp),
            modbus::Frame::scan_rtu_request(bytes).map(Packet::Modbus),
        ];
        // Modbus TCP has no checksum, so it goes first only when it accounts for every byte.
        let is_exact = matches!(tcp, Scan::Whole(_, length) if length == bytes.len());
        let mut scans = Vec::from(checked);
        scans.insert(if is_exact { 0 } else { scans.len() }, tcp.map(Packet::Modbus));
        let is_partial = scans.iter().any(|scan| matches!(scan, Scan::Partial));
        scans.into_iter().find(|scan| matches!(scan, Scan::Whole(..))).unwrap_or(if is_partial {
            Scan::Partial
        } else {
            Scan::No
        })
    }

    pub(super) fn next_packet(&mut self, now: u64) -> Option<Packet> {
        let is_quiet = now.saturating_sub(self.last_byte_at)
            >= if let Origin::Socket(_) = self.origin { SOCKET_QUIET_MS } else { QUIET_MS };
        let mut first_partial = None;
        for start in 0..self.buffer.len() {
            match self.scan(&self.buffer[start..]) {
                // Without a checksum, bytes inside another frame could pass for a request.
                Scan::Whole(
                    Packet::Modbus(modbus::Frame { framing: modbus::Framing::Tcp { .. }, .. }),
                    _,
                ) if start > 0 && self.buffer.len() - start != self.last_piece => {}
                Scan::Whole(packet, length) => {
                    self.buffer.drain(..start + length);
                    return Some(packet);
                }
                Scan::Partial => {
                    first_partial.get_or_insert(start);
                    if !is_quiet {
                        break;
                    }
                }
                Scan::No => {}
            }
        }
        let kept = if is_quiet { 0 } else { LONGEST_UNKNOWN };
        self.buffer.drain(..first_partial.unwrap_or(usize::MAX).min(self.buffer.len().saturating_sub(kept)));
        None
    }
}
