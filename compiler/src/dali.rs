//! The codes of a DALI route's destination, which the parser and the listing must agree on.

/// Every ballast on the bus.
pub const ALL: u8 = 0;
/// A ballast's code is its number, from 1.
pub const BALLASTS: u8 = 32;
/// A group's code is its number, from 1, added to [`GROUP_BASE`].
pub const GROUPS: u8 = 16;
pub const GROUP_BASE: u8 = 0x80;
