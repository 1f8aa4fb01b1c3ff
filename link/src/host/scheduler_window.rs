//! The window through which supervisors see one day of the scheduler.
//!
//! The manuals do not say how a zone's table is laid out, so days are read and written here. There is one
//! window for everybody, and a panel that is editing a day would go on in another: so it is put back.

use morsetto_model::memory::scheduler::{WINDOW, WINDOW_COPY, WINDOW_ZONE};

use super::settings::word_byte;
use super::{Controller, LinkError, Outcome, Wire};
use crate::words_of;

/// The day that the window shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Position {
    zone: u16,
    day: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MovedWindow {
    /// Where it was before we first moved it.
    home: Position,
    /// Where we last sent it.
    last: Position,
    /// It may still be here, because a write that was not answered may or may not have moved it.
    before_last: Position,
}

impl<W: Wire> Controller<W> {
    /// Reads from this word to the window's end. Gives the words before the position, and the position.
    async fn read_window(&mut self, first_word: u16) -> Outcome<(Vec<u16>, Position)> {
        let bytes = self.read_bytes(word_byte(first_word)..word_byte(WINDOW_COPY)).await?;
        let mut words: Vec<u16> = words_of(&bytes).collect();
        let position = words.split_off(words.len() - 2);
        Ok((words, Position { zone: position[0], day: position[1] }))
    }

    async fn read_position(&mut self) -> Outcome<Position> {
        let (_, position) = self.read_window(WINDOW_ZONE).await?;
        Ok(position)
    }

    async fn move_window(&mut self, Position { zone, day }: Position) -> Outcome<()> {
        self.write_bytes(word_byte(WINDOW_ZONE), &[zone.to_be_bytes(), day.to_be_bytes()].concat()).await
    }

    /// Turns the window to a day, and gives that day's words.
    pub(super) async fn show_day(&mut self, zone: u16, day: u16) -> Outcome<Vec<u16>> {
        let wanted = Position { zone, day };
        self.moved_window = Some(match self.moved_window {
            Some(MovedWindow { home, last, .. }) => MovedWindow { home, last: wanted, before_last: last },
            None => MovedWindow { home: self.read_position().await?, last: wanted, before_last: wanted },
        });
        self.move_window(wanted).await?;
        let (words, shown) = self.read_window(WINDOW).await?;
        if shown != wanted {
            self.moved_window = None;
            return Err(LinkError::Cannot(
                "another supervisor is using the scheduler; try again when it has finished".to_owned(),
            ));
        }
        Ok(words)
    }

    /// Puts the window back, unless someone else has turned it since. It can be tried again after a failure.
    pub(super) async fn restore_window(&mut self) -> Outcome<()> {
        let Some(MovedWindow { home, last, before_last }) = self.moved_window else { return Ok(()) };
        let shown = self.read_position().await?;
        if shown != home && (shown == last || shown == before_last) {
            self.move_window(home).await?;
        }
        self.moved_window = None;
        Ok(())
    }

    /// Puts the window back however the work went, and gives the first failure.
    pub(super) async fn with_window_restored<T>(&mut self, outcome: Outcome<T>) -> Outcome<T> {
        let restored = self.restore_window().await;
        let value = outcome?;
        restored?;
        Ok(value)
    }
}
