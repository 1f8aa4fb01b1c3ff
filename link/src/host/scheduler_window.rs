//! The window through which supervisors see one day of the scheduler.
//!
//! The manuals do not say how a zone's table is laid out, so days are read and written here. There is one
//! window for everybody, and a panel that is editing a day would go on in another: so it is put back.

use morsetto_model::memory::scheduler::{WINDOW, WINDOW_COPY, WINDOW_ZONE};

use super::settings::word_byte;
use super::{Controller, LinkError, Outcome, Wire};

/// A zone and a day.
type Position = [u16; 2];

#[derive(Clone, Debug)]
pub(super) struct MovedWindow {
    home: Position,
    /// The last two, because a write that was not answered may or may not have moved it.
    ours: [Position; 2],
}

impl<W: Wire> Controller<W> {
    /// Reads from this word to the window's end. Gives the words before the position, and the position.
    async fn read_window(&mut self, first_word: u16) -> Outcome<(Vec<u16>, Position)> {
        let bytes = self.read_bytes(word_byte(first_word)..word_byte(WINDOW_COPY)).await?;
        let mut words: Vec<u16> = bytes.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word)).collect();
        let position = words.split_off(words.len() - 2);
        Ok((words, [position[0], position[1]]))
    }

    async fn move_window(&mut self, position: Position) -> Outcome<()> {
        self.write_bytes(word_byte(WINDOW_ZONE), position.map(u16::to_be_bytes).as_flattened()).await
    }

    /// Turns the window to a day, and gives that day's words.
    pub(super) async fn show_day(&mut self, zone: u16, day: u16) -> Outcome<Vec<u16>> {
        let wanted = [zone, day];
        self.moved_window = Some(match self.moved_window.clone() {
            Some(MovedWindow { home, ours: [_, last] }) => MovedWindow { home, ours: [last, wanted] },
            None => MovedWindow { home: self.read_window(WINDOW_ZONE).await?.1, ours: [wanted; 2] },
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
        let Some(MovedWindow { home, ours }) = self.moved_window.clone() else { return Ok(()) };
        let (_, shown) = self.read_window(WINDOW_ZONE).await?;
        if shown != home && ours.contains(&shown) {
            self.move_window(home).await?;
        }
        self.moved_window = None;
        Ok(())
    }

    /// Puts the window back however the work went, and gives the first failure.
    pub(super) async fn with_window_restored<T>(&mut self, outcome: Outcome<T>) -> Outcome<T> {
        let restored = self.restore_window().await;
        outcome.and_then(|value| restored.map(|()| value))
    }
}
