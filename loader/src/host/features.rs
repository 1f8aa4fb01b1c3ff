//! Has the loader try each feature of the script language that it relies on, on its own words.

use morsetto_link::host::{LinkError, Outcome, Wire};
use morsetto_locale::message;

use super::commands::Conversation;
use crate::layout::{Order, PROOF_WORDS, Word};

/// What `TryFeatures` in programs/loader.equ must leave in each word, and the feature that this shows.
const PROOFS: [(u16, &str); PROOF_WORDS as usize] = [
    (4660, "writing through a pointer"),
    (4660, "reading through a pointer"),
    (297, "adding and subtracting"),
    (303, "adding and subtracting"),
    (24464, "multiplying and dividing"),
    (218, "multiplying and dividing"),
    (65232, "operations on bits"),
    (1, "comparing large numbers"),
    (5, "calling subroutines"),
    (6, "calling subroutines"),
    (7, "calling subroutines"),
    (8, "calling subroutines"),
    (1, "setting a point through its word"),
    (2600, "finishing a long run in time"),
    (1, "starting a script from a script"),
];

/// How long the loader's stopwatch is compared with the host's.
const PACE_TENTHS: u16 = 20;

fn unusable(feature: &'static str) -> LinkError {
    LinkError::Explained(message!(
        "this controller's scripts do not work as the loader needs: {} fails. Nothing was uploaded. Export the program for the vendor's tool instead",
        feature
    ))
}

impl<W: Wire> Conversation<'_, W> {
    pub async fn try_features(&mut self) -> Outcome<()> {
        let proofs = self.layout.word(Word::Proofs);
        self.write(proofs, &[0; PROOF_WORDS as usize]).await?;
        self.command(Order::Try, 0).await?;

        let first = self.look().await?;
        let began = self.controller.line().wire.now_ms();
        let last = self.wait_until(|now| now.tenths.wrapping_sub(first.tenths) >= PACE_TENTHS).await?;
        let real_ms = self.controller.line().wire.now_ms() - began;
        if last.done != self.status.done {
            return Err(super::changed());
        }

        let results = self.controller.read_words(proofs..proofs + PROOF_WORDS).await?;
        if let Some((&(_, feature), _)) =
            PROOFS.iter().zip(results).find(|&(&(expected, _), result)| result != expected)
        {
            return Err(unusable(feature));
        }
        // Wide enough for a slow line and a slow tick. A stopwatch in another unit is far outside it.
        let own_ms = 100 * u64::from(last.tenths.wrapping_sub(first.tenths));
        if !(real_ms * 2 / 3..=real_ms * 3 / 2).contains(&own_ms) {
            return Err(unusable("keeping time"));
        }
        Ok(())
    }
}
