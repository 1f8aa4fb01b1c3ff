//! Truth values and numbers that stand for many states at once.

pub mod budget;
mod truth;
mod word;

pub use self::truth::{Truth, Variable};
pub use self::word::Word;
