//! Giving the loader a command, and writing its words.

use morsetto_link::host::{Controller, LinkError, Outcome, Wire};
use morsetto_locale::message;

use super::{Status, changed, read_status};
use crate::layout::{Layout, Order, Word};

const POLL_MS: u64 = 50;
/// Long enough for a controller whose scripts are ten times slower than assumed.
const PATIENCE_MS: u64 = 10_000;
const WRITE_TRIES: usize = 3;

/// A controller's loader, for the length of one upload or undo.
pub struct Conversation<'a, W> {
    pub controller: &'a mut Controller<W>,
    pub layout: &'a Layout,
    /// As it was after the last command.
    pub status: Status,
}

impl<W: Wire> Conversation<'_, W> {
    pub async fn look(&mut self) -> Outcome<Status> {
        read_status(self.controller, self.layout).await
    }

    /// Reads the status until something holds of it.
    pub async fn wait_until(&mut self, holds: impl Fn(&Status) -> bool) -> Outcome<Status> {
        let deadline = self.controller.line().wire.now_ms() + PATIENCE_MS;
        loop {
            let status = self.look().await?;
            if holds(&status) {
                return Ok(status);
            }
            if self.controller.line().wire.now_ms() > deadline {
                return Err(LinkError::Explained(message!(
                    "the loader does not answer. The controller may be held by `V2032`"
                )));
            }
            self.controller.line().idle(POLL_MS).await?;
        }
    }

    /// Writes one frame of words, but only while nothing has happened since the last command: no restart, no switch,
    /// and no command from anybody else.
    pub async fn write(&mut self, first: u16, words: &[u16]) -> Outcome<()> {
        for _ in 0..WRITE_TRIES {
            let now = self.look().await?;
            if (now.slot, now.command, now.done) != (self.status.slot, self.status.command, self.status.done)
            {
                return Err(changed());
            }
            match self.controller.write_loader_words(first, words).await {
                Err(LinkError::NoAnswer) => {}
                other => return other,
            }
        }
        Err(LinkError::NoAnswer)
    }

    /// Gives a command in one write, and waits until it is done. Its result is in the status then.
    pub async fn command(&mut self, order: Order, argument: u16) -> Outcome<()> {
        // The ticks make it unlikely that two hosts choose the same serial number.
        let mut serials = (0..).map(|more| self.status.ticks.wrapping_add(more) << 3);
        let serial =
            serials.find(|&serial| serial != self.status.command & !7 && serial != self.status.done & !7);
        let command = serial.unwrap_or_default() | order as u16;
        let written = self.write(self.layout.word(Word::Argument), &[argument, command]).await;
        // When only the answer was lost, the next try finds the command there.
        if written.is_err() && self.look().await?.command != command {
            return written;
        }
        let status = self.wait_until(|status| status.done == command || status.command != command).await?;
        if status.done != command {
            return Err(changed());
        }
        self.status = status;
        Ok(())
    }
}
