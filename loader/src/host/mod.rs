//! Talking to the loader on a controller.

mod commands;
mod features;
mod plan;
mod status;
mod switching;

use morsetto_link::host::{Controller, LinkError, Outcome, Wire};
use morsetto_locale::message;

pub use self::plan::{Difference, Plan};
pub use self::status::{Note, Status};
pub use self::switching::Switched;
use crate::Table;
use crate::layout::{Layout, Word};

/// A loader that has been found on a controller, with what it runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Loader {
    /// Where it is.
    pub layout: Layout,
    /// Its state when it was last read.
    pub status: Status,
    /// The table that ran then.
    pub table: Table,
}

fn changed() -> LinkError {
    LinkError::Explained(message!(
        "the controller has restarted, or its program has changed. Look at it again"
    ))
}

async fn read_status<W: Wire>(controller: &mut Controller<W>, layout: &Layout) -> Outcome<Status> {
    let words = controller.read_words(layout.word(Word::Started)..layout.nameplate().blocks[0].end).await?;
    Status::from_words(&words, layout).ok_or_else(changed)
}

async fn read_table<W: Wire>(
    controller: &mut Controller<W>,
    layout: &Layout,
    slot: usize,
) -> Outcome<Option<Table>> {
    let room = layout.table(slot);
    let length = controller.read_words(room.start + 2..room.start + 3).await?[0];
    if length > room.end - room.start {
        return Ok(None);
    }
    Ok(Table::from_words(&controller.read_words(room.start..room.start + length).await?, layout))
}

impl Loader {
    /// Looks for a loader and reads its table, by reads alone. None if the controller is not prepared.
    pub async fn find<W: Wire>(controller: &mut Controller<W>) -> Outcome<Option<Self>> {
        let Some(nameplate) = controller.find_loader().await? else { return Ok(None) };
        let newer = || LinkError::Explained(message!("the controller was prepared by a newer Morsetto"));
        Self::read(controller, Layout::of(nameplate).ok_or_else(newer)?).await.map(Some)
    }

    async fn read<W: Wire>(controller: &mut Controller<W>, layout: Layout) -> Outcome<Self> {
        // The loader finds damage by itself within this time, and then runs its fallback table.
        for _ in 0..12 {
            let status = read_status(controller, &layout).await?;
            if let Some(slot) = status.slot
                && let Some(table) = read_table(controller, &layout, slot).await?
            {
                return Ok(Self { layout, status, table });
            }
            controller.line().idle(500).await?;
        }
        Err(LinkError::Explained(message!(
            "the loader's table cannot be read. Something else may be writing to its words"
        )))
    }

    /// Reads the status, and the table too if another runs now.
    pub async fn refresh<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<()> {
        let status = read_status(controller, &self.layout).await?;
        if self.still_runs(controller, &status).await? {
            self.status = status;
        } else {
            *self = Self::read(controller, self.layout.clone()).await?;
        }
        Ok(())
    }

    /// Whether a user would be shown the same of both. Counts of ticks and commands do not matter for that.
    pub fn looks_like(&self, other: &Self) -> bool {
        let shown = |Status { can_undo, note, slowest_ms, .. }: &Status| (*can_undo, *note, *slowest_ms);
        self.layout == other.layout
            && self.table == other.table
            && shown(&self.status) == shown(&other.status)
    }

    /// Whether the table that was read is the one that runs.
    async fn still_runs<W: Wire>(&self, controller: &mut Controller<W>, status: &Status) -> Outcome<bool> {
        let Some(slot) = status.slot.filter(|_| status.slot == self.status.slot) else { return Ok(false) };
        let start = self.layout.table(slot).start;
        Ok(controller.read_words(start..start + 3).await? == self.table.words()[..3])
    }
}
