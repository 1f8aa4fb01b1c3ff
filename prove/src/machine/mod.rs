//! The cone as a machine of bits, which goes from one state of rest to the next.
//!
//! This is a second encoding of what the vm does. tests/suite holds the two together.

mod arithmetic;
mod blocks;
pub mod calendar;
mod claims;
mod events;
pub mod faults;
pub mod layout;
pub mod logic;
mod scripts;
mod timer;
mod waves;

use morsetto_model::program::Port;
use morsetto_model::{Bit, Place};
use rustc_hash::FxHashMap;

use self::calendar::Calendar;
pub use self::events::{Event, Transition};
use crate::logic::{Truth, Variable, Word};
use crate::question::{Question, Side};
use crate::subject::{Node, index_in};

/// One bit of the machine's state. It has two variables, which are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(pub usize);

impl Cell {
    /// Its value before an event.
    pub fn now(self) -> Variable {
        Variable(self.0 as u16 * 2)
    }

    /// Its value after it.
    pub fn next(self) -> Variable {
        Variable(self.0 as u16 * 2 + 1)
    }
}

/// Where a bit of RAM is.
#[derive(Clone, Copy)]
enum Slot {
    Cell(Cell),
    Constant(bool),
}

/// How well a search can keep a countdown's time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// A search lets it end at any moment, but a story is timed by its length.
    Rough,
    /// It has no length.
    Unknown,
}

/// Anything that is due after a time: a timer, the blink point, the next change of the calendar and so on.
#[derive(Clone, Copy)]
pub struct Countdown {
    pub is_running: Cell,
    /// Chooses whether it ends in this event.
    pub ends: Variable,
    /// Its length is counted in these.
    pub unit_ms: u64,
    pub precision: Precision,
}

/// A bit of RAM that is part of the state.
struct RamCell {
    side: Side,
    bit: Bit,
    cell: Cell,
    /// Chooses its new value, if the world can change it.
    choice: Option<Variable>,
    /// What its module holds while it is cut off, if that wins afterwards.
    held: Option<Cell>,
}

/// An equation or a script, with what it remembers.
struct Unit {
    side: Side,
    node: Node,
    watched: Vec<Cell>,
    memory: Vec<Cell>,
    countdown: Option<usize>,
    /// Chooses whether the calendar wakes it although none of its times has come.
    may_wake: Option<Variable>,
    /// Whether nothing else changes its output.
    is_sole_writer: bool,
}

/// A module, or the bus, that can fail.
pub struct Part {
    /// None is the bus.
    pub port: Option<Port>,
    pub has_failed: Cell,
    /// Chooses whether it fails or comes back in this event.
    pub changes: Variable,
    /// Whether the controller has noticed the failure, and the countdown to that. None if the cone cannot tell.
    notice: Option<(Cell, usize)>,
}

pub struct Machine<'a> {
    pub question: &'a Question<'a>,
    /// For each cell, whether it is part of the state. The others only lend a variable to a choice.
    pub is_state: Vec<bool>,
    pub countdowns: Vec<Countdown>,
    /// Empty if no failure can reach the cone in a way that the inputs could not by themselves.
    pub parts: Vec<Part>,
    pub calendar: Option<Calendar>,
    /// The words that nothing writes.
    pub relied_on: Vec<Place>,
    /// The scheduler zones whose tables are taken as they are.
    pub zones: Vec<u8>,
    /// What the world can change, as the program names it.
    pub free_places: Vec<Place>,
    slots: FxHashMap<(Side, Bit), Slot>,
    ram: Vec<RamCell>,
    units: Vec<Unit>,
    blink: Option<usize>,
    ready: Option<usize>,
    watcher: claims::Watcher,
}

impl Machine<'_> {
    pub fn variable_count(&self) -> usize {
        2 * self.is_state.len()
    }

    fn slot(&self, side: Side, bit: Bit) -> Option<Slot> {
        self.slots.get(&(self.question.owner(side, bit), bit)).copied()
    }

    fn cell(&self, side: Side, bit: Bit) -> Option<Cell> {
        if let Slot::Cell(cell) = self.slot(side, bit)? { Some(cell) } else { None }
    }

    /// `values` has one for each cell.
    fn read(&self, values: &[Truth], side: Side, place: Place) -> Word {
        let mut bits = vec![Truth::Never; place.bits().count()];
        for bit in place.bits() {
            bits[index_in(place, bit)] = match self.slot(side, bit).expect("the cone has all that it reads") {
                Slot::Cell(cell) => values[cell.0].clone(),
                Slot::Constant(value) => value.into(),
            };
        }
        Word(bits)
    }

    /// Each cell as its own variable: any state at all.
    fn any_state(&self) -> Vec<Truth> {
        (0..self.is_state.len()).map(|index| Cell(index).now().into()).collect()
    }

    /// The value that the world chooses for a free place, if an event takes one.
    pub fn chosen_value(&self, place: Place, values: &[bool]) -> u16 {
        let is_on = |&bit: &Bit| {
            self.ram.iter().any(|each| {
                each.bit == bit && each.choice.is_some_and(|choice| values[usize::from(choice.0)])
            })
        };
        place.bits().filter(is_on).map(|bit| 1 << index_in(place, bit)).sum()
    }

    /// A place's value in the state before an event.
    pub fn present_value(&self, place: Place, values: &[bool]) -> u16 {
        let is_on = |&bit: &Bit| self.cell(0, bit).is_some_and(|cell| values[usize::from(cell.now().0)]);
        place.bits().filter(is_on).map(|bit| 1 << index_in(place, bit)).sum()
    }
}
