//! Bounds the time and the memory that the diagrams take.
//!
//! Once the budget is spent, every operation ends at once with a meaningless result. So whoever draws a conclusion
//! must ask [`is_spent`] first.

use std::cell::Cell;

/// An operation keeps about 40 bytes for every two steps.
const STEPS_IN_ONE_OPERATION: u32 = 3_000_000;
/// A few seconds' work, so that a time limit is never missed by more.
const STEPS_BETWEEN_CHECKS: u32 = 60_000_000;
/// A node takes 12 bytes, and its vector may have room for as much again.
const LIVE_NODES: usize = 8_000_000;

thread_local! {
    static STEPS_LEFT_IN_OPERATION: Cell<u32> = const { Cell::new(0) };
    static STEPS_SINCE_CHECK: Cell<u32> = const { Cell::new(0) };
    static NODES: Cell<usize> = const { Cell::new(0) };
    static IS_SPENT: Cell<bool> = const { Cell::new(false) };
}

/// For a new search.
pub fn renew() {
    STEPS_SINCE_CHECK.set(0);
    IS_SPENT.set(false);
}

pub fn is_spent() -> bool {
    STEPS_SINCE_CHECK.set(0);
    IS_SPENT.get()
}

/// Runs one operation of the library, which calls [`take_step`] as it goes.
pub(super) fn within<T>(operation: impl FnOnce() -> T) -> T {
    let allowed = if IS_SPENT.get() { 0 } else { STEPS_IN_ONE_OPERATION };
    STEPS_LEFT_IN_OPERATION.set(allowed);
    let result = operation();
    let left = STEPS_LEFT_IN_OPERATION.get();
    STEPS_SINCE_CHECK.set(STEPS_SINCE_CHECK.get().saturating_add(allowed - left));
    if left == 0 || STEPS_SINCE_CHECK.get() > STEPS_BETWEEN_CHECKS || NODES.get() > LIVE_NODES {
        IS_SPENT.set(true);
    }
    result
}

/// False if the operation must end.
#[inline]
pub(super) fn take_step() -> bool {
    let left = STEPS_LEFT_IN_OPERATION.get();
    STEPS_LEFT_IN_OPERATION.set(left.saturating_sub(1));
    left > 0
}

pub(super) fn add_nodes(count: usize) {
    NODES.set(NODES.get() + count);
}

pub(super) fn remove_nodes(count: usize) {
    NODES.set(NODES.get() - count);
}

/// Spends the budget, for an operation that has no result.
pub(super) fn give_up<T: Default>() -> T {
    IS_SPENT.set(true);
    T::default()
}
