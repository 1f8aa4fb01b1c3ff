//! Uploading a table, and switching back to the one before.
//!
//! The running table is never written. Until the one write that switches, a break leaves it running; after that write,
//! the loader switches by itself or not at all.

use morsetto_link::host::{Controller, LinkError, Outcome, Progress, Wire};
use morsetto_locale::message;

use super::commands::Conversation;
use super::{Loader, Note, Plan, changed};
use crate::Table;
use crate::layout::{FRESH_WORDS, GOOD, Order};

const FRAME_WORDS: usize = 120;
/// How many ticks a new table is watched for, at least.
const WATCHED_TICKS: u16 = 10;

/// How a change of table has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switched {
    /// The new table runs.
    Runs,
    /// It overran, and the loader went back to the old one.
    WentBack,
}

impl Loader {
    /// Carries a plan out, if the controller still runs the table that it was made for. A cancel before the switch
    /// leaves that table running.
    pub async fn switch<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        plan: &Plan,
        mut progress: impl Progress,
    ) -> Outcome<Switched> {
        if controller.find_loader().await?.as_ref() != Some(self.layout.nameplate()) {
            return Err(changed());
        }
        if let Some(hold) = controller.target().memory().hold_point()
            && controller.read(hold).await? == 1
        {
            return Err(LinkError::Explained(message!(
                "the controller is held by `V2032`, so its loader does not run"
            )));
        }
        self.refresh(controller).await?;
        let (Some(old_slot), true) = (self.status.slot, self.table == plan.old) else {
            return Err(changed());
        };
        let layout = self.layout.clone();
        let mut talk = Conversation { controller, layout: &layout, status: self.status.clone() };

        if !plan.is_undo {
            // A table that came by an upload shows that this has been done before.
            if self.status.note.is_some() {
                talk.try_features().await?;
            }
            talk.command(Order::Open, 0).await?;
            if !self.still_runs(talk.controller, &talk.status).await? {
                return Err(changed());
            }
            talk.write_table(1 - old_slot, plan.new.words(), &mut progress).await?;
        }
        // Those of the old table are for the way back.
        talk.write_checked(layout.table(1 - old_slot).start - FRESH_WORDS, &plan.new.fresh_words(&plan.old))
            .await?;
        talk.write_checked(layout.table(old_slot).start - FRESH_WORDS, &plan.old.fresh_words(&plan.new))
            .await?;
        talk.have_checked(Order::Check, &plan.new).await?;
        if !progress(1, 1) {
            return Err(LinkError::Cancelled);
        }
        let unconfirmed = |error| if error == LinkError::NoAnswer { LinkError::Unconfirmed } else { error };
        let switched = talk.switch_and_watch(&plan.new).await.map_err(unconfirmed)?;
        self.refresh(controller).await.map_err(unconfirmed)?;
        let expected = if switched == Switched::Runs { &plan.new } else { &plan.old };
        if self.table == *expected { Ok(switched) } else { Err(changed()) }
    }
}

impl<W: Wire> Conversation<'_, W> {
    async fn write_checked(&mut self, first: u16, words: &[u16]) -> Outcome<()> {
        self.write(first, words).await?;
        if self.controller.read_words(first..first + words.len() as u16).await? != words {
            return Err(LinkError::Explained(message!(
                "the table reads back differently, so the old program stays"
            )));
        }
        Ok(())
    }

    async fn write_table(&mut self, slot: usize, words: &[u16], progress: &mut impl Progress) -> Outcome<()> {
        let start = self.layout.table(slot).start;
        for (index, frame) in words.chunks(FRAME_WORDS).enumerate() {
            let offset = index * FRAME_WORDS;
            if !progress(offset, words.len()) {
                return Err(LinkError::Cancelled);
            }
            self.write_checked(start + offset as u16, frame).await?;
        }
        Ok(())
    }

    /// Both orders have the loader check the other table.
    async fn have_checked(&mut self, order: Order, table: &Table) -> Outcome<()> {
        self.command(order, table.name()).await?;
        if self.status.result != GOOD {
            return Err(LinkError::Explained(message!(
                "the loader finds the table damaged, so the old program stays"
            )));
        }
        Ok(())
    }

    async fn switch_and_watch(&mut self, table: &Table) -> Outcome<Switched> {
        self.have_checked(Order::Switch, table).await?;
        let first_tick = self.status.ticks;
        let has_gone_back = |note| note == Some(Note::WentBack);
        let last = self
            .wait_until(|now| {
                has_gone_back(now.note)
                    || (now.is_at_rest && now.ticks.wrapping_sub(first_tick) >= WATCHED_TICKS)
            })
            .await?;
        Ok(if has_gone_back(last.note) { Switched::WentBack } else { Switched::Runs })
    }
}
