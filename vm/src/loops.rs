//! Finds the equations and scripts that keep waking each other, and halts them until the rest has settled.

use morsetto_model::Place;
use morsetto_model::program::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ram::Edges;
use crate::{Event, Vm};

/// Waves without rest before the simulator looks for a loop.
pub const WAVES_BEFORE_SEARCH: u32 = 1_000;
/// After that, a node that runs this often is in a loop or fed by one.
const LOOPING_RUNS: u32 = 4;
/// A node that runs this often is halted although no loop can be seen, since the firmware may close one.
const MOST_RUNS: u32 = 8_192;
/// After each of the first halts, what is left gets as many waves to settle as there were before the search.
const MOST_PAUSES: u32 = 8;
/// The longest chain of followers that is told apart from its loop.
const DEEPEST_FOLLOWER: usize = 64;

/// Watches one settling for loops.
#[derive(Default)]
pub struct LoopDetector {
    /// How often each node has run since the search began.
    runs: FxHashMap<usize, u32>,
    halted: Vec<usize>,
    /// How often a node had run when no loop was found. The next look waits for twice as many.
    runs_without_loop: u32,
    pauses: u32,
    /// The waves that are left of the present pause.
    pause_waves: u32,
}

impl Vm {
    /// Counts the nodes in the queue, and halts a loop once it shows.
    #[cold]
    pub(crate) fn look_for_loop(&mut self, detector: &mut LoopDetector) {
        if detector.pause_waves > 0 {
            detector.pause_waves -= 1;
            return;
        }
        let mut most_runs = 0;
        for node in self.queue.waiting() {
            let runs = detector.runs.entry(node).or_default();
            *runs += 1;
            most_runs = most_runs.max(*runs);
        }
        if most_runs < LOOPING_RUNS.max(2 * detector.runs_without_loop) {
            return;
        }
        let busy: FxHashSet<_> =
            detector.runs.iter().filter(|&(_, &runs)| runs > 1).map(|(&node, _)| node).collect();
        let looping = match self.without_followers(busy.clone()) {
            looping if !looping.is_empty() => looping,
            _ if most_runs >= MOST_RUNS => busy,
            _ => {
                detector.runs_without_loop = most_runs;
                return;
            }
        };
        detector.runs.clear();
        detector.runs_without_loop = 0;
        if detector.pauses < MOST_PAUSES {
            detector.pauses += 1;
            detector.pause_waves = WAVES_BEFORE_SEARCH;
        }
        self.queue.halt(looping.iter().copied());

        let mut lines: Vec<_> = looping.iter().map(|&node| self.line_of(node)).collect();
        lines.sort_unstable();
        lines.dedup();
        self.note(Event::Oscillation(lines));
        detector.halted.extend(looping);
    }

    #[cold]
    pub(crate) fn release_halted(&mut self, detector: LoopDetector) {
        for node in detector.halted {
            self.queue.release(node);
        }
    }

    fn line_of(&self, node: usize) -> u32 {
        let equations = &self.image.equations;
        match equations.get(node) {
            Some(equation) => equation.origin.line,
            None => self.image.scripting.scripts[node - equations.len()].origin.line,
        }
    }

    /// Drops the nodes that only follow the loop, so that they still see its last state. None is left if there is no loop.
    fn without_followers(&self, mut busy: FxHashSet<usize>) -> FxHashSet<usize> {
        for _ in 0..DEEPEST_FOLLOWER {
            let feeding: FxHashSet<_> =
                busy.iter().copied().filter(|&node| self.feeds(node, &busy)).collect();
            if feeding.len() == busy.len() {
                break;
            }
            busy = feeding;
        }
        busy
    }

    /// Whether a node writes something that one of `others` watches.
    fn feeds(&self, node: usize, others: &FxHashSet<usize>) -> bool {
        // A script may write anywhere.
        let Some(equation) = self.image.equations.get(node) else { return true };
        let mut feeds = false;
        equation.rule.visit_accesses(self.map, |access| {
            feeds |= access.role == Role::Written && self.is_watched_by(access.place, others);
        });
        feeds
    }

    fn is_watched_by(&self, place: Place, nodes: &FxHashSet<usize>) -> bool {
        let edges = Edges::both(place.mask());
        let mut readers = place.bytes().flat_map(|byte| self.index.readers.of(byte));
        readers.any(|reader| reader.edges.overlaps(edges) && nodes.contains(&(reader.node as usize)))
    }
}
