//! The log of what was sent and received on a line.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// What a [`LogEntry`] records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// A request went out.
    Sent,
    /// Its answer came.
    Answer,
    /// Noise, an echo or a late answer.
    Ignored,
    /// No answer came in time.
    TimedOut,
}

/// One line of the frame log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogEntry {
    /// The time on the wire's clock.
    pub at_ms: u64,
    /// What happened.
    pub direction: Direction,
    /// The bytes that were sent or received.
    pub bytes: Vec<u8>,
}

impl std::fmt::Display for LogEntry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let word = match self.direction {
            Direction::Sent => "sent   ",
            Direction::Answer => "answer ",
            Direction::Ignored => "ignored",
            Direction::TimedOut => "no answer",
        };
        write!(f, "{:>6}.{:03} {word}", self.at_ms / 1000, self.at_ms % 1000)?;
        for byte in &self.bytes {
            write!(f, " {byte:02X}")?;
        }
        Ok(())
    }
}

/// The latest frames. Clones share them, so the log can be read while the line is busy.
#[derive(Clone, Default)]
pub struct FrameLog(Rc<RefCell<VecDeque<LogEntry>>>);

impl FrameLog {
    /// How many entries are kept.
    pub const CAPACITY: usize = 500;

    pub(super) fn add(&self, entry: LogEntry) {
        let mut entries = self.0.borrow_mut();
        if entries.len() == Self::CAPACITY {
            entries.pop_front();
        }
        entries.push_back(entry);
    }

    /// The entries that are kept, oldest first.
    pub fn entries(&self) -> Vec<LogEntry> {
        self.0.borrow().iter().cloned().collect()
    }
}
