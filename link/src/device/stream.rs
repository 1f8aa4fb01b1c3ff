//! Finds requests in bytes whose timing means nothing, as on a socket.

use std::collections::VecDeque;

use super::packet::Packet;
use crate::Scan;
use crate::modbus::LONGEST_UNKNOWN;

/// After this silence, what only looks like the start of a frame no longer hides a frame behind it.
const QUIET_MS: u64 = 50;
/// A network has no noise, but does pause in the middle of a frame.
const SOCKET_QUIET_MS: u64 = 1_000;
/// After this silence, half a frame is forgotten.
pub(super) const FORGET_MS: u64 = 2_000;

#[derive(Default)]
pub(super) struct Stream {
    is_socket: bool,
    /// What has been sent and has not come back yet.
    awaited_echo: VecDeque<u8>,
    buffer: Vec<u8>,
    last_byte_at: u64,
    /// How many bytes came last, in one piece.
    last_piece: usize,
}

impl Stream {
    pub fn new(is_socket: bool) -> Self {
        Self { is_socket, ..Self::default() }
    }

    pub fn expect_echo(&mut self, sent: &[u8]) {
        self.awaited_echo.extend(sent);
    }

    pub fn feed(&mut self, bytes: &[u8], now: u64) {
        if now.saturating_sub(self.last_byte_at) >= FORGET_MS {
            self.buffer.clear();
        }
        if !bytes.is_empty() {
            self.last_piece = bytes.len();
            self.last_byte_at = now;
        }
        for &byte in bytes {
            if self.awaited_echo.pop_front() != Some(byte) {
                self.awaited_echo.clear();
                self.buffer.push(byte);
            }
        }
    }

    pub fn next_packet(&mut self, now: u64) -> Option<Packet> {
        let quiet_ms = if self.is_socket { SOCKET_QUIET_MS } else { QUIET_MS };
        let scan = if self.is_socket { Packet::scan_socket } else { Packet::scan_serial };
        let is_quiet = now.saturating_sub(self.last_byte_at) >= quiet_ms;
        let mut first_partial = None;
        for start in 0..self.buffer.len() {
            let begins_a_piece = start == 0 || self.buffer.len() - start == self.last_piece;
            match scan(&self.buffer[start..]) {
                Scan::Whole(packet, length) if begins_a_piece || packet.has_checksum() => {
                    self.buffer.drain(..start + length);
                    return Some(packet);
                }
                Scan::Partial => {
                    first_partial.get_or_insert(start);
                    if !is_quiet {
                        break;
                    }
                }
                Scan::Whole(..) | Scan::No => {}
            }
        }
        // A Modbus request with an unknown function shows itself only by its last byte, so its start is kept.
        let kept = if is_quiet { 0 } else { LONGEST_UNKNOWN };
        let noise = self.buffer.len().saturating_sub(kept);
        self.buffer.drain(..first_partial.map_or(noise, |start| start.min(noise)));
        None
    }
}
