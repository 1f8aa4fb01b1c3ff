//! What the cards and their tiles know of the simulator or the controller behind them.

use std::collections::HashMap;

use morsetto_model::program::Port;
use morsetto_model::{Place, Target};

use super::board::Card;
use super::reactive::*;

/// What can be wrong with a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleFault {
    Failed,
    Doubled,
    /// The controller does not poll it.
    NotConfigured,
}

impl ModuleFault {
    /// In English.
    pub fn title(self) -> &'static str {
        match self {
            Self::Failed => "Failed",
            Self::Doubled => "Doubled",
            Self::NotConfigured => "Not configured",
        }
    }
}

pub trait Plant {
    /// Whether this is a real building, or a demo that stands for one.
    fn is_live(&self) -> bool;
    fn target(&self) -> Target;
    fn cards(&self) -> Vec<Card>;
    fn fault(&self, port: Port) -> Option<ModuleFault>;
    /// A signal that follows a place for as long as the calling component lives.
    fn watch(&self, place: Place) -> Signal<u16>;
    fn write(&self, place: Place, value: u16);
    /// Whether writing is refused for now.
    fn is_locked(&self, is_input: bool) -> bool;
}

/// A signal for each value that is on screen.
#[derive(Clone, Copy, Default)]
pub(super) struct Readings(StoredValue<HashMap<Place, Reading>>);

struct Reading {
    signal: ArcRwSignal<u16>,
    watchers: usize,
}

impl Readings {
    /// A place for which `read` has no value keeps its last one.
    pub fn show(self, read: impl Fn(Place) -> Option<u16>) {
        for (&place, Reading { signal, .. }) in self.0.read_value().iter() {
            if let Some(value) = read(place).filter(|&value| signal.get_untracked() != value) {
                signal.set(value);
            }
        }
    }

    pub fn places(self) -> Vec<Place> {
        self.0.read_value().keys().copied().collect()
    }

    pub fn watch(self, place: Place, first_value: u16) -> Signal<u16> {
        let mut readings = self.0.write_value();
        let reading = readings
            .entry(place)
            .or_insert_with(|| Reading { signal: ArcRwSignal::new(first_value), watchers: 0 });
        reading.watchers += 1;
        on_cleanup(move || self.unwatch(place));
        reading.signal.clone().into()
    }

    fn unwatch(self, place: Place) {
        let Some(mut readings) = self.0.try_write_value() else { return };
        let Some(reading) = readings.get_mut(&place) else { return };
        reading.watchers -= 1;
        if reading.watchers == 0 {
            readings.remove(&place);
        }
    }
}
