//! Evaluation in waves: all woken equations read the same RAM, and their results are written together.

use morsetto_model::Place;
use morsetto_model::program::{Role, Trigger};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::Index;
use crate::ram::Ram;
use crate::rules::shortcuts::Shortcut;
use crate::rules::{State, Wave};
use crate::{Event, Source, Vm};

/// Waves without rest before the simulator looks for a loop.
const PATIENT_WAVES: u32 = 1_000;
/// After that, a node that runs this often is in a loop or fed by one.
const LOOPING_RUNS: u32 = 4;

/// Why a node has been woken.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cause(u8);

impl Cause {
    pub const INPUT: Self = Self(1);
    pub const DUE: Self = Self(2);
    /// It must give its result afresh, as at power-up.
    pub const FORCED: Self = Self(4);
    /// It oscillates, and sleeps until the rest of the program is at rest.
    const HALTED: Self = Self(8);

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone)]
pub struct Queue {
    causes: Vec<Cause>,
    woken: Vec<u32>,
}

impl Queue {
    pub fn new(nodes: usize) -> Self {
        Self { causes: vec![Cause::default(); nodes], woken: Vec::new() }
    }

    #[inline]
    pub fn wake(&mut self, node: usize, cause: Cause) {
        if self.causes[node] == Cause::default() {
            self.woken.push(node as u32);
        }
        self.causes[node].0 |= cause.0;
    }

    /// The nodes that wait for a wave, as they do while the program is held.
    pub fn waiting(&self) -> impl Iterator<Item = usize> {
        self.woken.iter().map(|&node| node as usize)
    }
}

/// Watches one settling for loops.
#[derive(Default)]
struct Patience {
    waves: u32,
    runs: FxHashMap<usize, u32>,
    halted: Vec<usize>,
}

#[inline(always)]
fn for_each_reader(ram: &Ram, index: &Index, mut visit: impl FnMut(usize, Shortcut)) {
    for (byte, changed) in ram.changes() {
        let edges = u16::from_be_bytes([changed & ram.byte(byte), changed & !ram.byte(byte)]);
        for reader in index.readers(byte) {
            if reader.edges & edges != 0 {
                visit(reader.node as usize, reader.shortcut);
            }
        }
    }
}

/// Queues the readers that have none, and counts the others. Kept apart, so that its loop stays in registers.
#[inline(never)]
fn take_shortcuts(wave: &mut Wave, index: &Index, states: &mut [State], queue: &mut Queue) -> u64 {
    let mut taken = 0;
    for_each_reader(wave.ram, index, |node, own| {
        match wave.take_shortcut(&index.shortcuts, own, node, states) {
            true => taken += 1,
            false => queue.wake(node, Cause::INPUT),
        }
    });
    taken
}

impl Vm {
    pub(crate) fn run_due(&mut self) {
        let mut jobs = [false; crate::system::JOBS];
        while let Some(node) = self.agenda.take(self.now) {
            match node.checked_sub(self.index.nodes) {
                Some(job) => jobs[job] = true,
                None => self.queue.wake(node, Cause::DUE),
            }
        }
        // What is due changes together: the equations still read RAM as it was before this instant.
        if !self.is_held() {
            self.evaluate(true, false);
        }
        if jobs.contains(&true) {
            self.run_jobs(jobs);
        }
        self.commit();
        self.settle();
    }

    pub(crate) fn settle(&mut self) {
        self.settle_with(true);
    }

    pub(crate) fn settle_with(&mut self, has_edges: bool) {
        let mut patience = Patience::default();
        loop {
            self.commit_clock();
            if !self.is_powered() || self.check_hold() || self.probe.is_stopped() {
                break;
            }
            if self.ram.has_changes() || !self.queue.woken.is_empty() {
                patience.waves += 1;
                // The search for a loop needs every woken node in the queue.
                let takes_shortcuts = has_edges && patience.waves <= PATIENT_WAVES;
                if !takes_shortcuts {
                    self.wake_readers();
                    self.look_for_loop(&mut patience);
                }
                self.evaluate(has_edges, takes_shortcuts);
                self.commit();
                if !has_edges {
                    self.probe.source = Source::PowerUp;
                }
            } else if !self.run_next_script() {
                break;
            }
            self.probe.waves_left = self.probe.waves_left.map(|_| 0);
        }
        for node in patience.halted {
            self.queue.causes[node] = Cause::default();
        }
    }

    fn wake_readers(&mut self) {
        for_each_reader(&self.ram, &self.index, |node, _| self.queue.wake(node, Cause::INPUT));
    }

    /// With `takes_shortcuts` it also finds the readers of what has changed.
    fn evaluate(&mut self, has_edges: bool, takes_shortcuts: bool) {
        let (equations, scripts) = (&self.image.equations, &self.image.scripting.scripts);
        let adds_hour = self.adds_hour();
        let mut wave = Wave {
            ram: &self.ram,
            map: self.map,
            now: self.now,
            clock: &self.clock,
            adds_hour,
            line: self.field.line,
            has_edges,
            node: 0,
            cause: Cause::default(),
            agenda: &mut self.agenda,
            effects: &mut self.effects,
        };
        if takes_shortcuts {
            self.work += take_shortcuts(&mut wave, &self.index, &mut self.states, &mut self.queue);
        }
        self.work += self.queue.woken.len() as u64 + 1;
        for node in self.queue.woken.drain(..) {
            wave.node = node as usize;
            wave.cause = std::mem::take(&mut self.queue.causes[wave.node]);
            if let Some(equation) = equations.get(wave.node) {
                wave.run(equation, &mut self.states[wave.node]);
                continue;
            }
            let script = wave.node - equations.len();
            let is_triggered = match scripts[script].trigger {
                Some(Trigger::EverySeconds(seconds)) => wave.period_has_passed(seconds),
                Some(Trigger::Edge(contact)) => wave.has_closed(contact),
                None => false,
            };
            self.scripts.triggered |= u128::from(is_triggered) << script;
        }
        self.accept_changes();
    }

    #[cold]
    fn look_for_loop(&mut self, patience: &mut Patience) {
        if patience.waves <= PATIENT_WAVES {
            return;
        }
        let mut is_looping = false;
        for node in self.queue.waiting() {
            let runs = patience.runs.entry(node).or_default();
            *runs += 1;
            is_looping |= *runs >= LOOPING_RUNS;
        }
        if is_looping {
            let busy = patience.runs.drain().filter(|&(_, runs)| runs > 1).map(|(node, _)| node).collect();
            let looping = self.without_followers(busy);
            looping.iter().for_each(|&node| self.queue.causes[node] = Cause::HALTED);
            self.queue.woken.retain(|&node| self.queue.causes[node as usize] != Cause::HALTED);
            let mut lines: Vec<_> = looping.iter().map(|&node| self.line_of(node)).collect();
            lines.sort_unstable();
            lines.dedup();
            self.note(Event::Oscillation(lines));
            patience.halted.extend(looping);
        }
    }

    fn line_of(&self, node: usize) -> u32 {
        let script = || self.image.scripting.scripts[node - self.image.equations.len()].origin;
        self.image.equations.get(node).map_or_else(script, |equation| equation.origin).line
    }

    /// Drops the nodes that only follow the loop, so that they still see its last state.
    fn without_followers(&self, mut busy: FxHashSet<usize>) -> FxHashSet<usize> {
        const DEEPEST_FOLLOWER: usize = 64;
        let is_read = |place: Place, busy: &FxHashSet<usize>| {
            let mut readers = place.bytes().flat_map(|byte| self.index.readers(byte));
            readers.any(|reader| reader.reads(place.mask()) && busy.contains(&(reader.node as usize)))
        };
        for _ in 0..DEEPEST_FOLLOWER {
            let feeds_busy = |&node: &usize| {
                // A script may write anywhere.
                let Some(equation) = self.image.equations.get(node) else { return true };
                let mut feeds = false;
                equation.rule.visit_accesses(self.map, |access| {
                    feeds |= access.role == Role::Written && is_read(access.place, &busy)
                });
                feeds
            };
            let feeding: FxHashSet<_> = busy.iter().copied().filter(feeds_busy).collect();
            if feeding.is_empty() || feeding.len() == busy.len() {
                break;
            }
            busy = feeding;
        }
        busy
    }
}
