use serde::{Deserialize, Serialize};

use super::{Contact, Operator, Relation};
use crate::memory::modern::FIRST_VARIABLE_WORD;
use crate::{Origin, Place};

/// A program's scripts, with their subroutines and variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scripting {
    /// The scripts.
    pub scripts: Vec<Script>,
    /// The subroutines of all the scripts.
    pub routines: Vec<Routine>,
    /// Each has a word of RAM, given by [`variable_word`].
    pub variables: Vec<Variable>,
}

/// The word number of the variable at this index.
pub fn variable_word(index: u16) -> u16 {
    FIRST_VARIABLE_WORD.wrapping_add(index)
}

/// A `SCRIPT` block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Script {
    /// The number after `SCRIPT`.
    pub number: u8,
    /// A script that only holds subroutines has none.
    pub trigger: Option<Trigger>,
    /// Its statements, without those of its subroutines.
    pub body: Vec<Statement>,
    /// Where it was written.
    pub origin: Origin,
}

/// When a script runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trigger {
    /// At this interval.
    EverySeconds(u16),
    /// When the contact closes.
    Edge(Contact),
}

/// A `SUB` block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Routine {
    /// The variable that bears its name and holds its result.
    pub result: u16,
    /// The variables that take its arguments, by index.
    pub parameters: Vec<u16>,
    /// Its statements.
    pub body: Vec<Statement>,
    /// The index of the script that holds it.
    pub script: u16,
}

/// A script's variable, or a subroutine's parameter or result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    /// Its name in the source.
    pub name: String,
    /// What it holds.
    pub kind: VariableKind,
    /// Who can see it.
    pub owner: Owner,
}

/// What a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VariableKind {
    /// A 16-bit number.
    Word,
    /// Only its lowest bit is used.
    Bit,
    /// Holds the word number of the caller's argument.
    Reference,
}

/// Who can see a variable. Scripts and routines are given by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Owner {
    /// Every script: a `GLOBAL VAR`.
    Everyone,
    /// One script and its subroutines.
    Script(u16),
    /// One subroutine.
    Routine(u16),
}

/// A script's action, and where it stands in the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    /// What it does.
    pub action: Action,
    /// Where it was written.
    pub origin: Origin,
}

/// What a statement does. Jumps give the index of a statement in the same body.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Stores the result of an expression.
    Assign(Storage, Vec<Calculation>),
    /// When the condition is false, goes on after the `Else` or `EndIf` at `otherwise`.
    If {
        /// The expression that is tested.
        condition: Vec<Calculation>,
        /// The index of the matching `Else` or `EndIf`.
        otherwise: u32,
    },
    /// Ends the part for a true condition, and skips the other part.
    Else {
        /// The index of the matching `EndIf`.
        end: u32,
    },
    /// Ends an `If`, and does nothing.
    EndIf,
    /// A place to jump to. The name is kept for the listing.
    Label(String),
    /// Goes on at this index.
    Goto(u32),
    /// Its last step is the call, whose result is dropped.
    Call(Vec<Calculation>),
    /// `RET`: leaves the subroutine.
    Return,
    /// `EXIT`: ends the script.
    Exit,
}

/// Where a script reads or writes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    /// A place that is known when compiling.
    Direct(Place),
    /// The word whose number is in `pointer`, or one bit of it, counted from 0.
    Pointed {
        /// Holds the word's number.
        pointer: Place,
        /// The bit, or `None` for the whole word.
        bit: Option<u8>,
    },
}

/// A step of an expression in postfix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Calculation {
    /// A number that is written out.
    Constant(u16),
    /// The number of the word that holds a place.
    WordOf(Place),
    /// The value that is stored there.
    Load(Storage),
    /// `CARRY`: whether the last operation did not fit, or divided by zero.
    Carry,
    /// `ZERO`: whether the last operation gave 0.
    Zero,
    /// `RANDOM`: the next of a seeded row of numbers.
    Random,
    /// 1 if the top value is 0, and otherwise 0.
    NotBit,
    /// The top value with every bit inverted.
    NotWord,
    /// `SWAP`: the top value with its bytes exchanged.
    Swap,
    /// `BMASK`: the mask of the point whose number is the top value.
    Mask,
    /// An operation on the top two values.
    Operate(Operator),
    /// 1 if the top two values stand in this relation, and otherwise 0.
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

    /// The statements of each script, then those of each subroutine.
    pub fn bodies(&self) -> impl Iterator<Item = &[Statement]> {
        let scripts = self.scripts.iter().map(|script| script.body.as_slice());
        scripts.chain(self.routines.iter().map(|routine| routine.body.as_slice()))
    }

    /// The statements of the script at this position, and those of every subroutine that it can call.
    pub fn bodies_of(&self, script: usize) -> Vec<&[Statement]> {
        let mut bodies = vec![self.scripts[script].body.as_slice()];
        let mut called = std::collections::BTreeSet::new();
        let mut done = 0;
        while let Some(&body) = bodies.get(done) {
            for step in body.iter().flat_map(|statement| statement.action.calculations()) {
                if let Calculation::Call(routine) = *step
                    && called.insert(routine)
                {
                    bodies.push(&self.routines[usize::from(routine)].body);
                }
            }
            done += 1;
        }
        bodies
    }
}

impl Action {
    /// The steps of the action's expression. Most kinds have none.
    pub fn calculations(&self) -> &[Calculation] {
        match self {
            Self::Assign(_, steps) | Self::If { condition: steps, .. } | Self::Call(steps) => steps,
            _ => &[],
        }
    }
}
