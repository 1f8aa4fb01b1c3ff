//! What must work at once, also while the supervisor is waiting for an answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(super) struct Shared {
    pub allows_writes: bool,
    pub is_stopping: bool,
    pub parting: Option<Parting>,
}

pub(super) struct Parting {
    pub frames: Vec<u8>,
    /// Later, someone else may have the plant.
    pub valid_until: u64,
}

/// Reaches a supervisor from anywhere, another thread included. It can only make things safer.
#[derive(Clone, Default)]
pub struct Handle(Arc<Mutex<Shared>>);

impl Handle {
    pub(super) fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether writing is allowed.
    pub fn allows_writes(&self) -> bool {
        self.shared().allows_writes
    }

    /// Makes the connection read-only, and ends a takeover.
    pub fn forbid_writing(&self) {
        self.shared().allows_writes = false;
        self.stop();
    }

    /// Ends a takeover. From now on nothing is switched on, and the next step hands the plant back.
    pub fn stop(&self) {
        self.shared().is_stopping = true;
    }

    /// Ends a takeover for a host that is about to vanish, as a page does when it is closed.
    ///
    /// Gives the frames of a hand-back that waits for no answer, for the caller to put on the wire at once.
    /// There are none if nothing is owed, or if it is not certain who is at the other end.
    /// `now_ms` is the wire's clock.
    pub fn part(&self, now_ms: u64) -> Vec<u8> {
        self.stop();
        let parting = self.shared().parting.take().filter(|parting| now_ms <= parting.valid_until);
        parting.map(|parting| parting.frames).unwrap_or_default()
    }
}
