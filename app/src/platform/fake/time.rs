//! A clock that moves only when a test lets time [`pass`].

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use any_spawner::Executor;
use futures::channel::oneshot;
use jiff::SignedDuration;
use morsetto_vm::DateTime;

const FRAME_MS: u32 = 16;
const START: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

/// When a timer is due, and its serial number.
type TimerKey = (u64, u64);

thread_local! {
    static NOW_MS: Cell<u64> = Cell::default();
    static LAST_SERIAL: Cell<u64> = Cell::default();
    static TIMERS: RefCell<BTreeMap<TimerKey, Box<dyn FnOnce()>>> = RefCell::default();
}

fn schedule(milliseconds: u32, act: impl FnOnce() + 'static) -> TimerKey {
    LAST_SERIAL.set(LAST_SERIAL.get() + 1);
    let key = (NOW_MS.get() + u64::from(milliseconds), LAST_SERIAL.get());
    TIMERS.with_borrow_mut(|timers| timers.insert(key, Box::new(act)));
    key
}

/// Runs every timer and task that is due in so many milliseconds.
pub fn pass(milliseconds: u64) {
    let end = NOW_MS.get() + milliseconds;
    loop {
        Executor::poll_local();
        let next = TIMERS.with_borrow_mut(|timers| {
            timers.first_entry().filter(|entry| entry.key().0 <= end).map(|entry| entry.remove_entry())
        });
        let Some(((due, _), act)) = next else { break };
        NOW_MS.set(due);
        act();
    }
    NOW_MS.set(end);
}

/// Dropping it cancels it.
pub struct Timeout(TimerKey);

impl Timeout {
    pub fn new(milliseconds: u32, act: impl FnOnce() + 'static) -> Self {
        Self(schedule(milliseconds, act))
    }
}

impl Drop for Timeout {
    fn drop(&mut self) {
        // The thread may be ending.
        _ = TIMERS.try_with(|timers| timers.borrow_mut().remove(&self.0));
    }
}

pub async fn sleep(milliseconds: u32) {
    let (wake, woken) = oneshot::channel();
    schedule(milliseconds, move || _ = wake.send(()));
    _ = woken.await;
}

pub fn real_ms() -> f64 {
    NOW_MS.get() as f64
}

pub fn wall_clock() -> DateTime {
    START.saturating_add(SignedDuration::from_millis(NOW_MS.get() as i64))
}

pub fn before_next_paint(act: impl FnOnce() + 'static) {
    schedule(FRAME_MS, act);
}

pub fn after_next_paint(act: impl FnOnce() + 'static) {
    schedule(FRAME_MS + 1, act);
}

pub async fn let_page_breathe() {
    sleep(0).await;
}
