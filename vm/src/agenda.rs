//! When each node is next due.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NEVER: u64 = u64::MAX;

/// A node has one time at most.
///
/// Putting a time off, or cancelling it, leaves the node's entry in the heap. The entry is moved only when
/// it comes up, so a timer that keeps being restarted costs nothing.
#[derive(Clone)]
pub struct Agenda {
    nodes: Vec<Times>,
    heap: BinaryHeap<Reverse<Entry>>,
}

#[derive(Clone, Copy)]
struct Times {
    due: u64,
    /// The time of the node's live entry in the heap. Any other entry that it has there is stale.
    queued: u64,
}

const IDLE: Times = Times { due: NEVER, queued: NEVER };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    time: u64,
    node: usize,
}

impl Agenda {
    pub fn new(nodes: usize) -> Self {
        Self { nodes: vec![IDLE; nodes], heap: BinaryHeap::new() }
    }

    pub fn due(&self, node: usize) -> Option<u64> {
        Some(self.nodes[node].due).filter(|&due| due != NEVER)
    }

    #[inline]
    pub fn set(&mut self, node: usize, due: Option<u64>) {
        let times = &mut self.nodes[node];
        times.due = due.unwrap_or(NEVER);
        if times.due < times.queued {
            self.enqueue(node);
        }
    }

    #[cold]
    fn enqueue(&mut self, node: usize) {
        let times = &mut self.nodes[node];
        times.queued = times.due;
        self.heap.push(Reverse(Entry { time: times.due, node }));
    }

    pub fn next_due(&mut self) -> Option<u64> {
        self.due_by(NEVER)
    }

    /// The earliest time that is due, if that is no later than `until`.
    /// Later entries are left alone: one that has been cancelled may soon be wanted again.
    #[inline]
    pub fn due_by(&mut self, until: u64) -> Option<u64> {
        loop {
            let &Reverse(Entry { time, node }) = self.heap.peek()?;
            if time > until {
                return None;
            }
            let Times { due, queued } = self.nodes[node];
            if queued == time && due == time {
                return Some(time);
            }
            self.drop_outdated_entry();
        }
    }

    /// Takes the first entry off the heap. If its node has been put off, that gets a new entry.
    fn drop_outdated_entry(&mut self) {
        if let Some(Reverse(Entry { time, node })) = self.heap.pop()
            && self.nodes[node].queued == time
        {
            self.nodes[node].queued = NEVER;
            self.set(node, self.due(node));
        }
    }

    /// Takes a node that is due by `now`, lowest number first.
    #[inline]
    pub fn take(&mut self, now: u64) -> Option<usize> {
        self.due_by(now)?;
        let Reverse(Entry { node, .. }) = self.heap.pop()?;
        self.nodes[node] = IDLE;
        Some(node)
    }
}
