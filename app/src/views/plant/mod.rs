//! The plant as cards and tables. What is here serves the simulator and a connected controller alike.

mod cards;
mod clock;
mod devices;
mod drawings;
mod functions;
mod groups;
mod inspector;
mod lamps;
mod lights;
mod memory;
mod overview;
mod points;
mod records;
mod scheduler;
mod switch;
mod tiles;
mod values;

use std::rc::Rc;

use leptos::prelude::*;
use morsetto_model::Target;
use morsetto_model::program::Port;

pub use self::cards::track_nearness;
pub use self::clock::Clock;
pub use self::groups::Groups;
pub use self::inspector::Inspector;
pub use self::lamps::Lamps;
pub use self::memory::Memory;
pub use self::overview::Overview;
pub use self::records::{LISTS, list_title, records_table};
pub use self::scheduler::Scheduler;
use crate::state::board::functions::Suggestion;
use crate::state::board::{Card, Tile};
use crate::state::plant::Plant;

/// What the inspector is open on.
#[derive(Clone, PartialEq)]
enum Subject {
    Point(Tile),
    Module(Vec<Port>),
    /// By its name.
    Device(String),
    /// The form of the project's device at this position.
    DeviceToChange(usize),
    NewDevice(Option<Suggestion>),
}

/// The plant that a pane shows, as the views inside that pane find it in their context.
#[derive(Clone, Copy)]
pub struct ShownPlant {
    plant: StoredValue<Rc<dyn Plant>, LocalStorage>,
    is_live: bool,
    target: Memo<Target>,
    cards: Memo<Vec<Card>>,
    subject: RwSignal<Option<Subject>>,
}

impl ShownPlant {
    pub fn provide(plant: Rc<dyn Plant>) -> Self {
        let is_live = plant.is_live();
        let plant = StoredValue::new_local(plant);
        let shown = Self {
            plant,
            is_live,
            target: Memo::new(move |_| plant.read_value().target()),
            cards: Memo::new(move |_| plant.read_value().cards()),
            subject: RwSignal::default(),
        };
        provide_context(shown);
        shown
    }

    pub fn has_cards(self) -> bool {
        !self.cards.read().is_empty()
    }

    pub fn change_device(self, index: usize) {
        self.inspect(Subject::DeviceToChange(index));
    }

    fn plant(self) -> Rc<dyn Plant> {
        self.plant.get_value()
    }

    fn inspect(self, subject: Subject) {
        self.subject.set(Some(subject));
    }

    fn close_inspector(self) {
        self.subject.set(None);
    }
}
