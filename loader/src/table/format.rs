//! The codes of a table, version 1. docs/loader-format.md describes them, and programs/loader.equ runs them.

use morsetto_model::program::{Operator, Relation};

/// Two sums, the length, the number of cells, the number of timers, and the sum of the cells' words.
pub const HEADER_WORDS: usize = 6;
/// In a cell's address: it is written as a whole number, not point by point.
pub const IS_NUMBER: u16 = 0x8000;
pub const ADDRESS_BITS: u16 = 0x1FFF;

/// An equation's first word has its length in these bits, and its groups in those above.
pub const LENGTH_BITS: u16 = 0x3F;
pub const GROUPS: usize = 10;
pub const FIRST_GROUP: u16 = 0x40;
/// The group that a timer's end wakes.
pub const TIMER_GROUP: u16 = 0x8000;

/// An equation's second word is its kind times this, plus its output.
pub const KIND_UNIT: u16 = 2048;
pub const LOGIC: u16 = 0;
pub const TIMED_LOGIC: u16 = 1;
pub const TOGGLE: u16 = 2;
pub const CALCULATION: u16 = 3;
/// The two kinds after it are the pulse and the pulse that can be restarted.
pub const DELAY: u16 = 4;
pub const COUNTER: u16 = 8;
pub const HAS_ROLLOVER: u16 = 1;
pub const HAS_LIMITS: u16 = 2;
pub const HAS_COPY: u16 = 4;

/// A code is its operation times this, plus [`INVERTED`], plus 16 times its cell, plus its point or options.
pub const OPERATION_UNIT: u16 = 4096;
pub const INVERTED: u16 = 2048;
pub const ON_LEVEL: u16 = 1;
pub const HAS_PRIORITY: u16 = 2;
/// A command's operation is its role times this, plus the two bits above.
pub const ROLE_UNIT: u16 = 4;

// In a formula, operations 0 to 3 take a contact: they push it, or combine it with the top as `AND`, `OR` or `XOR`.
pub const NOT: u16 = 0;
pub const AND: u16 = 1;
pub const OR: u16 = 2;
pub const XOR: u16 = 3;
pub const SET_ROLE: u16 = 1;
pub const RESET_ROLE: u16 = 2;
/// Its options are one of the four above.
pub const OPERATOR: u16 = 12;
pub const COMPARISON: u16 = 13;
pub const HAS_HYSTERESIS: u16 = 8;
pub const PERIOD: u16 = 14;
pub const START_HAS_DAY: u16 = 1;
pub const END_HAS_DAY: u16 = 2;
pub const INCLUDES_END: u16 = 4;
pub const MAY_WRAP: u16 = 8;
pub const DAY_MINUTES: u16 = 1440;

// The roles of a counter's, a timer's and a calculation's commands. A toggle's are 0 to flip, and those of a formula.
pub const STEP_ROLE: u16 = 0;
pub const PRESET_ROLE: u16 = 1;
pub const COUNTER_HALT_ROLE: u16 = 2;
pub const TIMER_HALT_ROLE: u16 = 1;
pub const ZERO_ROLE: u16 = 2;

/// A calculation's terms have the operations from here up, in the order of [`OPERATORS`].
pub const FIRST_TERM: u16 = 8;
pub const OPERATORS: [Operator; 7] = [
    Operator::Add,
    Operator::Subtract,
    Operator::Multiply,
    Operator::Divide,
    Operator::And,
    Operator::Or,
    Operator::Xor,
];

/// A value from here up to [`LITERAL`] stands for a cell.
pub const STORED: u16 = 0x8000;
/// The word after it is the value.
pub const LITERAL: u16 = 0x8080;

/// Each relation accepts less (1), equal (2) or greater (4).
pub const RELATIONS: [(Relation, u16); 6] = [
    (Relation::Less, 1),
    (Relation::LessOrEqual, 3),
    (Relation::Equal, 2),
    (Relation::NotEqual, INVERTED | 2),
    (Relation::Greater, 4),
    (Relation::GreaterOrEqual, 6),
];

/// The two sums over a table's words from its length on.
pub fn sums(words: &[u16], seed: u16) -> [u16; 2] {
    let mut first = seed;
    let mut second: u16 = 0;
    for &word in words {
        first = first.wrapping_add(word);
        second = second.wrapping_add(first);
    }
    [first, second]
}
