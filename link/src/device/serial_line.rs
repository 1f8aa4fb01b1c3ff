//! Finds requests on a real serial line, which other devices share and where silence separates the frames.
//!
//! A USB adapter hands bytes over in batches, so it adds short pauses and hides others. A pause alone
//! therefore proves little: frames are followed by their lengths and checksums, other devices' answers too.

use super::packet::Packet;
use super::stream::FORGET_MS;
use crate::{Scan, codes, fxp, modbus};

/// The "wait time" before an answer that the vendor's controllers leave the factory with.
const ANSWER_DELAY_MS: u64 = 10;
/// The longest that an adapter is taken to hold bytes back.
const ADAPTER_DELAY_MS: u64 = 40;
const BITS_PER_CHARACTER: u64 = 11;
/// A line that is never silent must not fill the memory.
const MOST_BYTES_KEPT: usize = 2048;

/// A byte, and the silence before it.
#[derive(Clone, Copy)]
struct Received {
    byte: u8,
    pause_ms: u64,
}

struct Answer {
    bytes: Vec<u8>,
    /// The same bytes after this time are no echo, unless the line is known to have one.
    echo_until: u64,
    /// The answer to a Modbus write of one value equals its request, so its echo looks like a repeat.
    looks_like_request: bool,
}

pub(super) struct SerialLine {
    baud: u32,
    received: Vec<Received>,
    last_byte_at: u64,
    /// Our last answer, until its echo or the next request has come.
    answer: Option<Answer>,
    /// Whether the line echoes. It is learned from the answers that cannot be taken for requests.
    has_echo: Option<bool>,
}

impl SerialLine {
    pub fn new(baud: u32) -> Self {
        Self { baud: baud.max(1), received: Vec::new(), last_byte_at: 0, answer: None, has_echo: None }
    }

    fn transmission_ms(&self, characters: usize) -> u64 {
        (characters as u64 * BITS_PER_CHARACTER * 1000).div_ceil(self.baud.into())
    }

    /// Three and a half characters: the silence that ends a Modbus frame.
    fn frame_gap_ms(&self) -> u64 {
        self.transmission_ms(7).div_ceil(2)
    }

    /// A Modbus frame with a longer pause in it is broken.
    fn longest_pause_ms(&self) -> u64 {
        self.frame_gap_ms() + ADAPTER_DELAY_MS
    }

    pub fn has_unread_bytes(&self) -> bool {
        !self.received.is_empty()
    }

    pub fn feed(&mut self, bytes: &[u8], now: u64) {
        let mut pause_ms = now.saturating_sub(self.last_byte_at);
        if pause_ms >= FORGET_MS || self.received.len() > MOST_BYTES_KEPT {
            self.received.clear();
        }
        for &byte in bytes {
            self.received.push(Received { byte, pause_ms });
            self.last_byte_at = now;
            pause_ms = 0;
        }
    }

    pub fn note_answer(&mut self, bytes: &[u8], now: u64) {
        if !bytes.is_empty() {
            self.answer = Some(Answer {
                bytes: bytes.to_vec(),
                echo_until: now + self.transmission_ms(bytes.len()) + ADAPTER_DELAY_MS,
                looks_like_request: matches!(Packet::scan_serial(bytes), Scan::Whole(..)),
            });
        }
    }

    /// Gives nothing until the line has been silent for long enough to answer.
    pub fn next_packet(&mut self, now: u64, is_echo_certain: bool) -> Option<Packet> {
        let silence_ms = now.saturating_sub(self.last_byte_at);
        // Times are whole milliseconds, so "equal" may be just short of it.
        if silence_ms <= self.frame_gap_ms().max(ANSWER_DELAY_MS) {
            return None;
        }
        while !self.received.is_empty() {
            let bytes: Vec<u8> = self.received.iter().map(|each| each.byte).collect();
            if self.drop_echo(&bytes, is_echo_certain) {
                continue;
            }
            match self.scan_frame(&bytes) {
                Scan::Whole(packet, length) => {
                    self.received.drain(..length);
                    // A Modbus request that more bytes follow has been given up, or answered by another.
                    let is_stale = matches!(packet, Some(Packet::Modbus(_))) && self.has_unread_bytes();
                    if packet.is_some() && !is_stale {
                        self.note_request();
                        return packet;
                    }
                }
                Scan::Partial if silence_ms <= self.longest_pause_ms() => return None,
                Scan::Partial | Scan::No => {
                    let start = self.next_start(&bytes)?;
                    self.received.drain(..start);
                }
            }
        }
        None
    }

    /// A request, or None for another device's answer.
    fn scan_frame(&self, bytes: &[u8]) -> Scan<Option<Packet>> {
        let fxp_request = Packet::scan_fxp(bytes).map(Some);
        let fxp_answer = fxp::Frame::scan(bytes, |code, _| codes::is_in_range(code)).map(|_| None);

        let pause = (1..bytes.len()).find(|&at| self.received[at].pause_ms > self.longest_pause_ms());
        let unbroken = &bytes[..pause.unwrap_or(bytes.len())];
        let modbus_request =
            modbus::Frame::scan_rtu_request(unbroken).map(|frame| Some(Packet::Modbus(frame)));
        let modbus_answer = modbus::Frame::scan_rtu_answer(unbroken).map(|_| None);
        let modbus = match modbus_request.or(modbus_answer) {
            Scan::Partial if pause.is_some() => Scan::No,
            scan => scan,
        };
        fxp_request.or(modbus).or(fxp_answer)
    }

    /// Where a frame may begin after noise. None keeps the bytes: FXP allows a pause inside a request.
    fn next_start(&self, bytes: &[u8]) -> Option<usize> {
        let follows_silence = |at: usize| self.received[at].pause_ms >= self.frame_gap_ms();
        // FXP asks for no silence before a request. One inside another frame would not end the bytes.
        let is_last_fxp_request = |at: usize| match Packet::scan_fxp(&bytes[at..]) {
            Scan::Whole(_, length) => at + length == bytes.len(),
            Scan::Partial | Scan::No => false,
        };
        let mut later = 1..bytes.len();
        if matches!(Packet::scan_fxp(bytes), Scan::Partial) {
            let is_request = |at: usize| matches!(Packet::scan_serial(&bytes[at..]), Scan::Whole(..));
            return later.find(|&at| is_last_fxp_request(at) || (follows_silence(at) && is_request(at)));
        }
        Some(later.find(|&at| follows_silence(at) || is_last_fxp_request(at)).unwrap_or(bytes.len()))
    }

    /// Tells whether the bytes began with the echo of our answer.
    fn drop_echo(&mut self, bytes: &[u8], is_echo_certain: bool) -> bool {
        let Some(answer) = self.answer.take_if(|answer| bytes.starts_with(&answer.bytes)) else {
            return false;
        };
        if !answer.looks_like_request {
            self.has_echo = Some(true);
        }
        let later_pauses: u64 = self.received.iter().skip(1).map(|each| each.pause_ms).sum();
        let came_at_once = self.last_byte_at.saturating_sub(later_pauses) <= answer.echo_until;
        let is_echo = is_echo_certain || self.has_echo.unwrap_or(came_at_once);
        if is_echo {
            self.received.drain(..answer.bytes.len());
        }
        is_echo
    }

    /// A request that comes before the echo of our answer shows that the line has none.
    fn note_request(&mut self) {
        if self.answer.take().is_some_and(|answer| !answer.looks_like_request) {
            self.has_echo = Some(false);
        }
    }
}
