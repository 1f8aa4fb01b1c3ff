use serde::{Deserialize, Serialize};

use super::{Contact, Operator, Relation};
use crate::memory::modern::FIRST_VARIABLE_WORD;
use crate::{Origin, Place};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scripting {
    pub scripts: Vec<Script>,
    pub routines: Vec<Routine>,
    /// Each has a word of RAM, given by [`variable_word`].
    pub variables: Vec<Variable>,
}

/// The word number of the variable at this index.
pub fn variable_word(index: u16) -> u16 {
    FIRST_VARIABLE_WORD.wrapping_add(index)
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Script {
    pub number: u8,
    /// A script that only holds subroutines has none.
    pub trigger: Option<Trigger>,
    pub body: Vec<Statement>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trigger {
    EverySeconds(u16),
    Edge(Contact),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Routine {
    /// The variable that bears its name and holds its result.
    pub result: u16,
    pub parameters: Vec<u16>,
    pub body: Vec<Statement>,
    /// The index of the script that holds it.
    pub script: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub kind: VariableKind,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VariableKind {
    Word,
    /// Only its lowest bit is used.
    Bit,
    /// Holds the word number of the caller's argument.
    Reference,
}

/// Who can see a variable. Scripts and routines are given by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Owner {
    Everyone,
    Script(u16),
    Routine(u16),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    pub action: Action,
    pub origin: Origin,
}

/// Jumps give the index of a statement in the same body.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Assign(Storage, Vec<Calculation>),
    /// When the condition is false, goes on after the `Else` or `EndIf` at `otherwise`.
    If {
        condition: Vec<Calculation>,
        otherwise: u32,
    },
    Else {
        end: u32,
    },
    EndIf,
    Label(String),
    Goto(u32),
    /// Its last step is the call, whose result is dropped.
    Call(Vec<Calculation>),
    Return,
    Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    Direct(Place),
    /// The word whose number is in `pointer`, or one bit of it, counted from 0.
    Pointed {
        pointer: Place,
        bit: Option<u8>,
    },
}

/// A step of an expression in postfix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Calculation {
    Constant(u16),
    /// The number of the word that holds a place.
    WordOf(Place),
    Load(Storage),
    Carry,
    Zero,
    Random,
    NotBit,
    NotWord,
    Swap,
    Mask,
    Operate(Operator),
    Compare(Relation),
    /// Takes one value for each parameter of the routine at this index.
    Call(u16),
}

impl Scripting {
    /// Where a variable's value is; for a reference, where its word number is.
    pub fn variable_place(&self, index: u16) -> Place {
        let word = Place::word_number(variable_word(index));
        match self.variables.get(usize::from(index)) {
            Some(Variable { kind: VariableKind::Bit, .. }) => word.bit(0).into(),
            _ => word,
        }
    }

    /// The index of the variable that a place lies in.
    pub fn variable_at(&self, place: Place) -> Option<u16> {
        let index = (place.first_byte() / 2).checked_sub(FIRST_VARIABLE_WORD.into())?;
        ((index as usize) < self.variables.len()).then_some(index as u16)
    }

    pub fn bodies(&self) -> impl Iterator<Item = &[Statement]> {
        let scripts = self.scripts.iter().map(|script| script.body.as_slice());
        scripts.chain(self.routines.iter().map(|routine| routine.body.as_slice()))
    }
}

impl Action {
    pub fn calculations(&self) -> &[Calculation] {
        match self {
            Self::Assign(_, steps) | Self::If { condition: steps, .. } | Self::Call(steps) => steps,
            _ => &[],
        }
    }
}
