//! The plant as cards and tables. What is here serves the simulator and a connected controller alike.

mod cards;
mod controller;
mod groups;
mod inspector;
mod memory;
mod points;
mod records;
mod scheduler;
mod simulator;
mod timers;
mod values;

use leptos::prelude::*;
use morsetto_model::Target;
use morsetto_model::program::Port;
use morsetto_vm::DateTime;

pub use self::cards::Cards;
use self::cards::{caption, card, is_locked, spoken};
pub use self::controller::{Clock, Lamps};
pub use self::groups::Groups;
pub use self::inspector::Inspector;
pub use self::memory::Memory;
pub use self::records::{LISTS, records_table};
pub use self::scheduler::Scheduler;
pub use self::simulator::Dashboard;
use super::language::t;
use crate::board::{Card, Tile};

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// What the inspector is open on.
#[derive(Clone, PartialEq)]
pub enum Subject {
    Point(Tile),
    Module(Vec<Port>),
}

/// The plant that a pane shows.
#[derive(Clone, Copy)]
pub struct Shown {
    pub is_live: bool,
    pub target: Signal<Target>,
    pub cards: Signal<Vec<Card>>,
    /// What is wrong with a module. Reactive.
    pub fault: Callback<Port, Option<&'static str>>,
    pub subject: RwSignal<Option<Subject>>,
}

pub fn time_of_day(time: DateTime) -> String {
    format!("{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())
}

pub fn date_and_time(time: DateTime) -> String {
    let weekday = t(WEEKDAYS[time.weekday().to_monday_zero_offset() as usize]);
    format!("{weekday} {}-{:02}-{:02} {}", time.year(), time.month(), time.day(), time_of_day(time))
}
