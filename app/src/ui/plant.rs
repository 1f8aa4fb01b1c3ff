//! What the dashboard's tiles know of the simulator or the controller behind them.

use std::collections::HashMap;
use std::rc::Rc;

use leptos::prelude::*;
use morsetto_model::Place;

pub trait Plant {
    /// A signal that follows a place for as long as the calling component lives.
    fn watch(&self, place: Place) -> Signal<u16>;
    fn write(&self, place: Place, value: u16);
    /// Whether writing is refused for now. Reactive.
    fn is_locked(&self, is_input: bool) -> bool;
}

#[derive(Clone, Copy)]
pub struct ShownPlant(StoredValue<Rc<dyn Plant>, LocalStorage>);

impl ShownPlant {
    pub fn new(plant: impl Plant + 'static) -> Self {
        Self(StoredValue::new_local(Rc::new(plant)))
    }

    pub fn get(self) -> Rc<dyn Plant> {
        self.0.get_value()
    }
}

/// A signal for each value that is shown, with the number of tiles that show it.
#[derive(Clone, Copy, Default)]
pub struct Readings(StoredValue<HashMap<Place, (ArcRwSignal<u16>, usize)>>);

impl Readings {
    pub fn show(self, read: impl Fn(Place) -> Option<u16>) {
        for (&place, (signal, _)) in self.0.read_value().iter() {
            if let Some(value) = read(place).filter(|&value| signal.get_untracked() != value) {
                signal.set(value);
            }
        }
    }

    pub fn places(self) -> Vec<Place> {
        self.0.read_value().keys().copied().collect()
    }

    pub fn watch(self, place: Place, value: u16) -> Signal<u16> {
        let mut values = self.0.write_value();
        let (signal, watchers) = values.entry(place).or_insert_with(|| (ArcRwSignal::new(value), 0));
        *watchers += 1;
        on_cleanup(move || {
            self.0.try_update_value(|values| {
                let Some((_, watchers)) = values.get_mut(&place) else { return };
                *watchers -= 1;
                if *watchers == 0 {
                    values.remove(&place);
                }
            });
        });
        signal.clone().into()
    }
}

pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.with_untracked(|old| *old != value) {
        signal.set(value);
    }
}
