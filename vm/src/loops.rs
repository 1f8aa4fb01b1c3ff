//! Finds the equations and scripts that keep waking each other, and halts them until the rest has settled.

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::Place;
use morsetto_model::program::{Access, Action, Role, Storage};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ram::Edges;
use crate::{Event, Vm};

/// Waves without rest before the simulator looks for a loop.
pub const WAVES_BEFORE_SEARCH: u32 = 1_000;
/// After that, a node that runs this often is in a loop or fed by one.
const LOOPING_RUNS: u32 = 4;
/// Once a node has run this often, a loop must pass through the firmware, and the nodes that it wakes are halted.
const MOST_RUNS: u32 = 8_192;
/// After each of the first halts, what is left gets as many waves to settle as there were before the search.
const MOST_PAUSES: u32 = 8;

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
        let busy = detector.runs.iter().filter(|&(_, &runs)| runs > 1).map(|(&node, _)| node).collect();
        let wakings = self.wakings(&busy);
        let looping = match without_followers(&wakings) {
            looping if !looping.is_empty() => looping,
            _ if most_runs >= MOST_RUNS && detector.pauses < MOST_PAUSES => heads(&wakings),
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

    /// What a node writes. None is anywhere, through a pointer.
    fn places_written_by(&self, node: usize) -> Option<Vec<Place>> {
        let mut places = Vec::new();
        let mut note = |access: Access| {
            if access.role == Role::Written {
                places.push(access.place);
            }
        };
        let equations = &self.image.equations;
        if let Some(equation) = equations.get(node) {
            equation.rule.visit_accesses(self.map, note);
            return Some(places);
        }
        for statement in self.image.scripting.bodies_of(node - equations.len()).into_iter().flatten() {
            if let Action::Assign(Storage::Pointed { .. }, _) = statement.action {
                return None;
            }
            statement.action.visit_accesses(&mut note);
        }
        Some(places)
    }

    /// For each of these nodes, those among them that it can wake.
    fn wakings(&self, nodes: &BTreeSet<usize>) -> Wakings {
        let woken_by = |node| {
            let Some(places) = self.places_written_by(node) else { return nodes.clone() };
            let mut woken = BTreeSet::new();
            for place in places {
                let edges = Edges::both(place.mask());
                let readers = place.bytes().flat_map(|byte| self.index.readers.of(byte));
                woken.extend(
                    readers.filter(|reader| reader.edges.overlaps(edges)).map(|reader| reader.node as usize),
                );
            }
            woken.retain(|node| nodes.contains(node));
            woken
        };
        nodes.iter().map(|&node| (node, woken_by(node))).collect()
    }
}

type Wakings = BTreeMap<usize, BTreeSet<usize>>;

/// The nodes that no other wakes.
fn heads(wakings: &Wakings) -> BTreeSet<usize> {
    let woken: FxHashSet<_> = wakings.values().flatten().collect();
    wakings.keys().filter(|node| !woken.contains(node)).copied().collect()
}

/// The nodes that are in a loop, or lead to one. Those that only follow it are left to see its last state.
fn without_followers(wakings: &Wakings) -> BTreeSet<usize> {
    let mut wakers: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (&node, woken) in wakings {
        for &other in woken {
            wakers.entry(other).or_default().push(node);
        }
    }
    let mut left: BTreeMap<_, _> = wakings.iter().map(|(&node, woken)| (node, woken.len())).collect();
    let mut ends: Vec<_> = left.iter().filter(|&(_, &count)| count == 0).map(|(&node, _)| node).collect();
    while let Some(end) = ends.pop() {
        left.remove(&end);
        for &waker in wakers.get(&end).into_iter().flatten() {
            let count = left.entry(waker).or_default();
            *count -= 1;
            if *count == 0 {
                ends.push(waker);
            }
        }
    }
    left.into_keys().collect()
}
