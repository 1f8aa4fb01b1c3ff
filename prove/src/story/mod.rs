//! What the world does to break a rule, step by step.

mod from_path;
mod replay;
mod telling;
mod timing;
mod wandering;

use morsetto_model::Place;
use morsetto_model::program::Port;
use morsetto_vm::DateTime;

pub(crate) use self::from_path::{Unreal, stories_of};
pub(crate) use self::replay::{confirmed, values_after};
pub(crate) use self::wandering::wander;

/// One thing that the world does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// These change together.
    Set(Vec<(Place, u16)>),
    /// This many milliseconds pass.
    Wait(u64),
    /// The power is cut, these inputs change, and it comes back.
    Restart(Vec<(Place, u16)>),
    /// A module, or with None the bus, stops answering.
    Fail(Option<Port>),
    /// It answers again.
    Restore(Option<Port>),
}

/// A run that ends at the moment at which a rule is broken, or two programs differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Story {
    /// The clock at power-up.
    pub start: DateTime,
    /// The inputs that are not 0 at power-up.
    pub given: Vec<(Place, u16)>,
    /// What happens then.
    pub steps: Vec<Step>,
}
