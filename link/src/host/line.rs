//! One request and its answer, on a line that may split, lose, double, echo, garble and delay bytes.
//!
//! An FXP answer does not say which request it is for. So no request is sent while an earlier one with an
//! answer of the same shape may still be answered: reads take another length, and other requests wait
//! for a read in between. A controller answers in order, so one answer settles all that came before it.

use std::collections::VecDeque;

use morsetto_model::Dialect;

use super::{Direction, FrameLog, LinkError, LogEntry, Outcome, Wire};
use crate::Scan;
use crate::fxp::{ANY_NODE, Frame, OVERHEAD};
use crate::message::Request;
use crate::transfer::ANSWER_HEAD;

/// Longer reads are unconfirmed on real controllers.
const LONGEST_READ: usize = 248;
/// The answer to a read of this length looks like the echo of a read.
const ECHO_LENGTH: usize = 4;
/// Older requests than this many unanswered ones are given up for lost.
const MOST_UNSETTLED: usize = 32;
/// How long to listen for the answer of a second controller.
const SECOND_ANSWER_MS: u64 = 150;
/// With the start bit and the stop bit.
const BITS_PER_BYTE: u64 = 10;

/// Whom a line asks, and how long it waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// The controller's address.
    pub node: u8,
    /// Besides the time that the bytes take on the wire.
    pub timeout_ms: u64,
    /// How often a request is tried, if it is safe to repeat.
    pub attempts: u32,
}

impl Default for Timing {
    fn default() -> Self {
        Self { node: ANY_NODE, timeout_ms: 500, attempts: 3 }
    }
}

/// All that tells one answer from another.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    code: u8,
    length: usize,
    /// The number that a transfer's answer repeats after its status byte.
    tag: Option<u32>,
}

impl Shape {
    fn of(request: &Request, code: u8, dialect: Dialect) -> Self {
        let tag = if let Request::Transfer(transfer) = request { Some(transfer.tag()) } else { None };
        Self { code, length: request.answer_length(dialect), tag }
    }

    fn fits(self, frame: &Frame) -> bool {
        frame.code == self.code
            && frame.data.len() == self.length
            && self.tag.is_none_or(|tag| frame.data[1..ANSWER_HEAD] == tag.to_be_bytes())
    }
}

/// A wire that requests are matched with their answers on.
pub struct Line<W> {
    /// What carries the bytes.
    pub wire: W,
    /// Whom it asks, and how long it waits.
    pub timing: Timing,
    /// The latest frames.
    pub log: FrameLog,
    /// Answers that may still come, or come again.
    unsettled: VecDeque<Shape>,
    /// The node address in the last answer.
    pub(super) answered_by: u8,
    /// The last answer to a greeting.
    pub(super) greeting_answer: Vec<u8>,
    /// The bytes that had already arrived behind the last answer.
    after_answer: Vec<u8>,
}

impl<W: Wire> Line<W> {
    /// A line on which nothing has been sent yet.
    pub fn new(wire: W, timing: Timing) -> Self {
        Self {
            wire,
            timing,
            log: FrameLog::default(),
            unsettled: VecDeque::new(),
            answered_by: ANY_NODE,
            greeting_answer: Vec::new(),
            after_answer: Vec::new(),
        }
    }

    fn note(&self, direction: Direction, bytes: &[u8]) {
        if !bytes.is_empty() || direction == Direction::TimedOut {
            self.log.add(LogEntry { at_ms: self.wire.now_ms(), direction, bytes: bytes.to_vec() });
        }
    }

    /// Whether an answer with this code and data length may still come.
    fn is_expected(&self, code: u8, length: usize) -> bool {
        self.unsettled.iter().any(|shape| shape.code == code && shape.length == length)
    }

    /// How long this many bytes take on the wire.
    fn transmission_ms(&self, bytes: usize) -> u64 {
        self.wire.baud().map_or(0, |baud| bytes as u64 * BITS_PER_BYTE * 1000 / u64::from(baud.max(1)))
    }

    /// A length to read, as near above `wanted` as can be, whose answer cannot be taken for another's.
    pub(super) fn unmistakable_count(&self, wanted: usize, dialect: Dialect) -> u16 {
        let code = Request::ReadRam { address: 0, count: 1 }.encode(dialect).map_or(0, |(code, _)| code);
        let is_free = |&length: &usize| {
            length != ECHO_LENGTH && !self.unsettled.contains(&Shape { code, length, tag: None })
        };
        let long_enough = (wanted..=LONGEST_READ).find(is_free);
        let longest = || (1..=LONGEST_READ).rfind(is_free);
        long_enough.or_else(longest).unwrap_or(1) as u16
    }

    /// Asks who is there, by a request that has no effect. FXP's own ID request has one: it acknowledges
    /// a modem alarm call. The clock's answer carries the node address just as well.
    pub(super) async fn greet(&mut self, dialect: Dialect, attempts: u32) -> Outcome<Vec<u8>> {
        let request = if dialect == Dialect::Modern { Request::Identify } else { Request::ReadClock };
        // A late answer to an earlier greeting is as good as a new one.
        self.greeting_answer = self.attempt(&request, dialect, attempts).await?;
        Ok(self.greeting_answer.clone())
    }

    /// Listens a little longer after an answer, and gives the node address in a second one like it.
    pub(super) async fn second_answer(&mut self) -> Outcome<Option<u8>> {
        const MOST_BYTES: usize = 4096;
        let until = self.wire.now_ms() + SECOND_ANSWER_MS;
        let mut bytes = std::mem::take(&mut self.after_answer);
        while self.wire.now_ms() < until && bytes.len() < MOST_BYTES {
            bytes.extend(self.wire.receive(until).await.map_err(LinkError::Wire)?);
        }
        self.note(Direction::Ignored, &bytes);
        for start in 0..bytes.len() {
            if let Scan::Whole(frame, _) =
                Frame::scan(&bytes[start..], |code, length| self.is_expected(code, length))
            {
                return Ok(Some(frame.node));
            }
        }
        Ok(None)
    }

    /// Lets time pass. What arrives meanwhile answers nothing.
    pub async fn idle(&mut self, milliseconds: u64) -> Outcome<()> {
        let until = self.wire.now_ms() + milliseconds;
        while self.wire.now_ms() < until {
            let bytes = self.wire.receive(until).await.map_err(LinkError::Wire)?;
            self.note(Direction::Ignored, &bytes);
        }
        Ok(())
    }

    pub(super) async fn exchange(
        &mut self,
        request: &Request,
        dialect: Dialect,
        may_repeat: bool,
    ) -> Outcome<Vec<u8>> {
        self.settle_before(request, dialect).await?;
        self.attempt(request, dialect, if may_repeat { self.timing.attempts } else { 1 }).await
    }

    /// Makes sure that no earlier answer can be taken for this request's. It may cost a read.
    pub(super) async fn settle_before(&mut self, request: &Request, dialect: Dialect) -> Outcome<()> {
        let (code, _) = request.encode(dialect).ok_or(LinkError::Unpublished)?;
        if self.unsettled.contains(&Shape::of(request, code, dialect)) {
            let between = Request::ReadRam { address: 0, count: self.unmistakable_count(1, dialect) };
            self.attempt(&between, dialect, self.timing.attempts).await?;
        }
        Ok(())
    }

    async fn attempt(&mut self, request: &Request, dialect: Dialect, attempts: u32) -> Outcome<Vec<u8>> {
        let (code, data) = request.encode(dialect).ok_or(LinkError::Unpublished)?;
        let shape = Shape::of(request, code, dialect);
        let sent = Frame { node: self.timing.node, code, data }.to_bytes();
        self.unsettled.retain(|&earlier| earlier != shape);
        self.unsettled.push_back(shape);
        self.unsettled.drain(..self.unsettled.len().saturating_sub(MOST_UNSETTLED));
        let wire_ms = self.transmission_ms(sent.len() + shape.length + OVERHEAD);
        for _ in 0..attempts.max(1) {
            self.note(Direction::Sent, &sent);
            self.wire.send(&sent).await.map_err(LinkError::Wire)?;
            let deadline = self.wire.now_ms() + self.timing.timeout_ms + wire_ms;
            if let Some(answer) = self.await_answer(&sent, shape, deadline).await? {
                // All earlier requests are settled, but this one's answer may come again.
                self.unsettled = VecDeque::from([shape]);
                self.answered_by = answer.node;
                return Ok(answer.data);
            }
            self.note(Direction::TimedOut, &[]);
        }
        Err(LinkError::NoAnswer)
    }

    async fn await_answer(&mut self, sent: &[u8], shape: Shape, deadline: u64) -> Outcome<Option<Frame>> {
        let mut buffer = Vec::new();
        loop {
            buffer.extend(self.wire.receive(deadline).await.map_err(LinkError::Wire)?);
            let is_last_look = self.wire.now_ms() >= deadline;
            let (passed, answer) = self.search(&buffer, sent, shape, is_last_look);
            self.note(Direction::Ignored, &buffer[..passed]);
            if let Some(answer) = &answer {
                self.note(Direction::Answer, &answer.to_bytes());
                self.after_answer = buffer.split_off(passed + answer.data.len() + OVERHEAD);
            }
            if answer.is_some() || is_last_look {
                return Ok(answer);
            }
            buffer.drain(..passed);
        }
    }

    /// Gives how many bytes can be passed over, and the answer if it comes right after them.
    fn search(&self, buffer: &[u8], sent: &[u8], shape: Shape, is_last_look: bool) -> (usize, Option<Frame>) {
        let is_ours = |node| self.timing.node == ANY_NODE || [ANY_NODE, self.timing.node].contains(&node);
        let mut start = 0;
        while start < buffer.len() {
            let rest = &buffer[start..];
            let is_echo = rest.starts_with(sent);
            if is_echo {
                start += sent.len();
                continue;
            }
            match Frame::scan(rest, |code, length| self.is_expected(code, length)) {
                Scan::Whole(frame, _) if shape.fits(&frame) && is_ours(frame.node) => {
                    return (start, Some(frame));
                }
                Scan::Whole(_, length) => start += length,
                Scan::Partial if !is_last_look => break,
                // It may be the start of the echo.
                Scan::No if sent.starts_with(rest) && !is_last_look => break,
                _ => start += 1,
            }
        }
        (start, None)
    }
}
