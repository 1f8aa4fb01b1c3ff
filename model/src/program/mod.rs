//! A compiled program. Both dialects lower to these operations.
//!
//! An image stores them through the frozen types in `image/v1.rs`. A change to their shape needs a new version
//! there, and a conversion from the older one.

mod access;
mod equation;
mod formula;
mod script;
mod settings;

pub use access::{Access, Role};
pub use equation::*;
pub use formula::*;
pub use script::*;
use serde::{Deserialize, Serialize};
pub use settings::*;

use crate::{Bit, Place, Target};

/// All that a source text says, without its spelling. [`Image`](crate::Image) is one that has been checked.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// The controller that it is for.
    pub target: Target,
    /// The configuration directives.
    pub settings: Settings,
    /// Declared modules first, then those that the program only uses.
    pub modules: Vec<Module>,
    /// The equations and blocks. Their order means nothing.
    pub equations: Vec<Equation>,
    /// The scripts.
    pub scripting: Scripting,
    /// The program's names, for those who show its values.
    pub symbols: Vec<Symbol>,
}

impl Program {
    /// The program's first name for a place, or else its address.
    pub fn name_of(&self, place: Place) -> String {
        match self.symbols.iter().find(|symbol| symbol.meaning == Meaning::Place(place)) {
            Some(symbol) => symbol.name.clone(),
            None => self.target.memory().address_of(place).to_string(),
        }
    }
}

/// A name that the program gives to an address or a number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symbol {
    /// The name, as it was defined.
    pub name: String,
    /// What it stands for.
    pub meaning: Meaning,
}

/// What a [`Symbol`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Meaning {
    /// A point, a byte or a word.
    Place(Place),
    /// The opposite of a point, as for a normally closed contact.
    Inverse(Bit),
    /// A number.
    Number(i32),
}

/// A number in the program, or the place to read it from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Value {
    /// A number that is written out.
    Constant(u16),
    /// The number in a place.
    Stored(Place),
}

impl Value {
    /// The place that is read, if any.
    pub fn place(self) -> Option<Place> {
        match self {
            Self::Constant(_) => None,
            Self::Stored(place) => Some(place),
        }
    }
}

/// A point, or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Contact {
    /// The point.
    pub bit: Bit,
    /// Whether the contact is closed while the point is off.
    pub inverted: bool,
}

/// How two unsigned numbers are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Relation {
    /// Whether `left` stands in this relation to `right`.
    pub fn holds(self, left: u16, right: u16) -> bool {
        match self {
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    /// How the modern dialect writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which drops the remainder.
    Divide,
    /// `&`, bit by bit.
    And,
    /// `|`, bit by bit.
    Or,
    /// `^`, bit by bit.
    Xor,
}

impl Operator {
    /// Every operator.
    pub const ALL: [Self; 7] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::And, Self::Or, Self::Xor];

    /// How it is written.
    pub fn symbol(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            Self::And => '&',
            Self::Or => '|',
            Self::Xor => '^',
        }
    }

    /// The exact result, which the caller wraps or saturates. Division by zero has none.
    pub fn apply(self, left: u32, right: u16) -> Option<i64> {
        let left = i64::from(left);
        let right = i64::from(right);
        match self {
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => Some(left * right),
            Self::Divide => left.checked_div(right),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
        }
    }
}
