//! What a loader says of itself.

use morsetto_locale::{Message, message};

use crate::layout::{ACTIVE, Layout, Word};

/// From this time between two looks at the inputs, an ordinary key press can fall in between.
const SLOW_MS: u32 = 300;

/// Why the controller may not run what was last uploaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// It runs the fallback table: nothing has been uploaded yet, or its battery was flat.
    Empty,
    /// It runs the fallback table, because the other was damaged.
    Damaged,
    /// The last upload overran, and the table before it runs again.
    WentBack,
    /// The controller has stopped the loader's script for taking too long.
    Cut,
}

impl Note {
    /// In full sentences.
    pub fn message(self) -> Message {
        match self {
            Self::Empty => message!(
                "The controller runs the program that it was prepared with, as it should before the first upload. After an upload, this means that its battery was flat: replace it, and upload again."
            ),
            Self::Damaged => message!(
                "The uploaded program was damaged, so the controller runs the one that it was prepared with. Check its battery, and that nothing else writes to the loader's registers. Then upload again."
            ),
            Self::WentBack => message!(
                "The last upload was too much for this controller, which went back to the program before it. Make more of the program fixed."
            ),
            Self::Cut => message!(
                "The controller has stopped the loader for taking too long, and the equations started afresh. Make more of the program fixed."
            ),
        }
    }
}

/// The loader's state at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    /// Which table runs. None for a moment while the fallback table starts.
    pub(super) slot: Option<usize>,
    /// Whether the other table is the one that ran before, and so can be switched back to.
    pub can_undo: bool,
    /// What the user should know, if anything.
    pub note: Option<Note>,
    /// The longest time between two looks at the inputs since the table started, in steps of 100 ms.
    pub slowest_ms: u32,
    pub(super) is_at_rest: bool,
    pub(super) command: u16,
    pub(super) done: u16,
    pub(super) result: u16,
    pub(super) ticks: u16,
    pub(super) tenths: u16,
}

impl Status {
    /// `words` go from [`Word::Started`] to the end of the block. None if they are not this loader's.
    pub(super) fn from_words(words: &[u16], layout: &Layout) -> Option<Self> {
        let from = |word: Word| &words[Word::Started as usize - word as usize..];
        let read = |word: Word| from(word)[0];
        from(Word::Nameplate).starts_with(&layout.nameplate().to_words()).then(|| Self {
            slot: ACTIVE.iter().position(|&active| active == read(Word::Active)),
            can_undo: read(Word::HasPrevious) == 1,
            note: [None, Some(Note::Empty), Some(Note::Damaged), Some(Note::WentBack), Some(Note::Cut)]
                .get(usize::from(read(Word::Note)))
                .copied()
                .flatten(),
            slowest_ms: 100 * u32::from(read(Word::Slowest).max(1)),
            is_at_rest: read(Word::Strain) == 0,
            command: read(Word::Command),
            done: read(Word::Done),
            result: read(Word::Result),
            ticks: read(Word::Ticks),
            tenths: read(Word::Tenths),
        })
    }

    /// The measured time, in a sentence.
    pub fn pace(&self) -> Message {
        message!("The loader has looked at the inputs at least every {} ms.", self.slowest_ms)
    }

    /// The warning that a short key press could be missed, if that is so.
    pub fn slowness(&self) -> Option<Message> {
        (self.slowest_ms >= SLOW_MS).then(|| {
            message!(
                "The loader has taken up to {} ms between two looks at the inputs, so a shorter key press can be missed. Make more of the program fixed.",
                self.slowest_ms
            )
        })
    }
}
