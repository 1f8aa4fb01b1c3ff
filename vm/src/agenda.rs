use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NEVER: u64 = u64::MAX;

/// When each node is next due. A node has one time at most.
#[derive(Clone)]
pub struct Agenda {
    due: Vec<u64>,
    /// The time of each node's live heap entry. Putting a time off leaves the entry where it is, and it
    /// is moved when it comes up, so a timer that keeps being restarted costs nothing.
    queued: Vec<u64>,
    heap: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Agenda {
    pub fn new(nodes: usize) -> Self {
        Self { due: vec![NEVER; nodes], queued: vec![NEVER; nodes], heap: BinaryHeap::new() }
    }

    pub fn due(&self, node: usize) -> Option<u64> {
        Some(self.due[node]).filter(|&due| due != NEVER)
    }

    #[inline]
    pub fn set(&mut self, node: usize, due: Option<u64>) {
        let due = due.unwrap_or(NEVER);
        self.due[node] = due;
        if due < self.queued[node] {
            self.enqueue(node, due);
        }
    }

    #[inline(never)]
    fn enqueue(&mut self, node: usize, due: u64) {
        self.queued[node] = due;
        self.heap.push(Reverse((due, node as u32)));
    }

    pub fn next_due(&mut self) -> Option<u64> {
        self.due_by(NEVER)
    }

    /// Leaves later entries alone: one that has been cancelled may soon be wanted again.
    #[inline]
    pub fn due_by(&mut self, until: u64) -> Option<u64> {
        loop {
            let &Reverse((time, node)) = self.heap.peek().filter(|entry| entry.0.0 <= until)?;
            let node = node as usize;
            let is_live = self.queued[node] == time;
            if is_live && self.due[node] == time {
                return Some(time);
            }
            self.heap.pop();
            if is_live {
                self.queued[node] = NEVER;
                self.set(node, self.due(node));
            }
        }
    }

    /// Takes a node that is due by `now`, lowest number first.
    #[inline]
    pub fn take(&mut self, now: u64) -> Option<usize> {
        self.due_by(now)?;
        let Reverse((_, node)) = self.heap.pop()?;
        let node = node as usize;
        (self.due[node], self.queued[node]) = (NEVER, NEVER);
        Some(node)
    }
}
