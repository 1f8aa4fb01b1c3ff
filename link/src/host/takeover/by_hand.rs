//! A takeover whose rounds the caller makes.

#![allow(deprecated)]

use morsetto_model::Place;

use super::driven::is_output;
use super::switching::{Round, Switcher};
use super::{Claim, Orders, TakeoverError};
use crate::host::{Controller, Outcome, Wire};

/// The caller owns the vm, and repeats: [`read_field`](super::read_field),
/// [`Field::apply`](super::Field::apply), run the vm, [`Orders::of`], [`Self::drive`].
#[deprecated(note = "use `host::supervisor::Supervisor`, which also starts from the controller's values")]
#[derive(Default)]
pub struct Takeover {
    claim: Claim,
    switcher: Switcher,
}

impl Takeover {
    /// Holds the controller's own logic, and brings the outputs to what the vm wants.
    pub async fn drive<W: Wire>(&mut self, controller: &mut Controller<W>, orders: Orders) -> Outcome<()> {
        let map = controller.map();
        let places: Vec<Place> = orders.standing.keys().copied().collect();
        let can_switch_off = |place: Place| place.as_bit().is_some() || is_output(map, place);
        self.claim.give_up_all_but(controller, &places).await?;
        self.claim.take(controller, &places, can_switch_off, |_| true).await?;
        let read_at = controller.now_ms();
        let plant = controller.mirror(places.iter().map(|place| place.bytes())).await?;
        let round = Round { plant: &plant, read_at, is_cut_off: &|_| false, is_stopping: &|| false };
        Ok(self.switcher.switch(controller, &mut self.claim, orders, round).await?)
    }

    /// After a break in the link the controller may have run its own program, so every value is compared again.
    pub fn distrust(&mut self) {
        self.switcher = Switcher::default();
    }

    /// Can be called again after a failure, and goes on where it stopped.
    pub async fn hand_back<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<()> {
        self.distrust();
        match self.claim.hand_back(controller).await? {
            Some(_) => Ok(()),
            None => Err(TakeoverError::Held.into()),
        }
    }
}
