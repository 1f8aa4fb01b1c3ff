//! What only a simulator can do: record changes, force values, step through waves, and stop in scripts.

use std::collections::BTreeMap;

use morsetto_model::Place;
use morsetto_model::program::Role;

use crate::Vm;
use crate::waves::Cause;

/// What made a [`Change`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Source {
    /// The controller was powered up.
    #[default]
    PowerUp,
    /// The field, the user or a supervisor.
    Outside,
    /// Another controller's `NETWORK` words.
    Network,
    /// A value was forced or let go.
    Force,
    /// An equation, or the firmware.
    Program,
    /// A statement of a script.
    Script {
        /// The statement's line.
        line: u32,
    },
}

/// A byte of RAM has changed. What a wave writes bears the number after that of what it read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// The value of [`Vm::now`] then.
    pub at: u64,
    /// The number of the wave, which orders the changes of one instant.
    pub wave: u32,
    /// The byte's address.
    pub byte: u16,
    /// Its value before.
    pub old: u8,
    /// Its value after.
    pub new: u8,
    /// What changed it.
    pub source: Source,
}

impl Change {
    /// Whether any bit of the place has changed.
    pub fn alters(&self, place: Place) -> bool {
        place.bytes().contains(&self.byte.into()) && (self.old ^ self.new) & place.mask() != 0
    }
}

#[derive(Clone, Default)]
pub struct Probe {
    pub changes: Option<Vec<Change>>,
    pub source: Source,
    /// The line that last wrote each byte in this run of a script.
    pub script_lines: BTreeMap<u32, u32>,
    wave: u32,
    forces: BTreeMap<Place, u16>,
    /// While stepping: how many more waves may run.
    pub waves_left: Option<u32>,
    pub breakpoints: Vec<u32>,
    /// The script that is stopped, and how many of its statements count as done. It has not really begun.
    pub stop: Option<(usize, u32)>,
}

impl Probe {
    pub fn is_stopped(&self) -> bool {
        self.waves_left == Some(0) || self.stop.is_some()
    }
}

impl Vm {
    /// Starts afresh, or stops, keeping the changes of RAM for [`Self::take_changes`].
    pub fn record_changes(&mut self, is_wanted: bool) {
        self.probe.changes = is_wanted.then(Vec::new);
    }

    /// The changes that were recorded since the last call, in order.
    pub fn take_changes(&mut self) -> Vec<Change> {
        self.probe.changes.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Makes the changes history, which ends their edges.
    #[inline]
    pub(crate) fn accept_changes(&mut self) {
        if self.probe.changes.is_some() {
            self.note_changes();
        }
        self.probe.source = Source::Program;
        self.ram.accept_changes();
    }

    fn note_changes(&mut self) {
        /// One instant of a program that never rests must not fill the memory.
        const MOST_KEPT: usize = 1_000_000;
        let Probe { changes: Some(changes), wave, source, script_lines, .. } = &mut self.probe else {
            return;
        };
        *wave = wave.wrapping_add(1);
        changes.drain(..if changes.len() > MOST_KEPT { MOST_KEPT / 2 } else { 0 });
        changes.extend(self.ram.changes().filter(|&(_, bits)| bits != 0).map(|(byte, bits)| {
            let (new, source) = (
                self.ram.byte(byte),
                script_lines.get(&byte).map_or(*source, |&line| Source::Script { line }),
            );
            Change { at: self.now, wave: *wave, byte: byte as u16, old: new ^ bits, new, source }
        }));
        script_lines.clear();
    }

    /// Each forced place with its value.
    pub fn forces(&self) -> impl Iterator<Item = (Place, u16)> {
        self.probe.forces.iter().map(|(&place, &value)| (place, value))
    }

    pub(crate) fn apply_forces(&mut self) {
        self.ram.force(&self.probe.forces);
    }

    /// Holds a place at a value whatever writes to it, or with None lets it go.
    pub fn force(&mut self, place: Place, value: Option<u16>) {
        self.probe.forces.retain(|other, _| !other.overlaps(place));
        self.probe.forces.extend(value.map(|value| (place, value.min(place.max_value()))));
        self.apply_forces();
        self.probe.source = Source::Force;
        if value.is_none() && self.is_input(place) {
            self.set_input(place, self.input(place));
        }
        for (node, equation) in
            self.image.equations.iter().enumerate().filter(|_| value.is_none() && self.powered_at.is_some())
        {
            equation.rule.visit_accesses(self.map, |access| {
                if access.role == Role::Written && access.place.overlaps(place) {
                    self.queue.wake(node, Cause::FORCED);
                }
            });
        }
        self.settle();
    }

    /// Whether it waits between two waves or in a script. Time stands still meanwhile.
    pub fn is_stopped(&self) -> bool {
        self.probe.is_stopped()
    }

    /// Whether nothing more would run without time passing or an input changing.
    pub fn is_at_rest(&self) -> bool {
        !self.ram.has_changes() && self.queue.waiting().next().is_none() && self.scripts.triggered == 0
    }

    /// Runs one wave or one statement, and stops again.
    pub fn single_step(&mut self) {
        match self.probe.stop {
            Some((script, done)) => self.stop_script_at(script, done + 1),
            None => self.probe.waves_left = Some(1),
        }
        self.settle();
        self.probe.waves_left = self.probe.waves_left.map(|_| 0);
    }

    /// Runs the first wave of what is due now, and stops.
    pub(crate) fn single_step_due(&mut self, at: u64) {
        (self.now, self.probe.waves_left) = (at.max(self.now), Some(0));
        self.run_due();
    }

    /// Goes on to the next breakpoint, or for good.
    pub fn resume(&mut self) {
        self.probe.waves_left = None;
        if let Some((script, done)) = self.probe.stop {
            self.stop_script_at(script, self.next_breakpoint(script, done + 1).unwrap_or(u32::MAX));
        }
        self.settle();
    }

    /// Lines of script statements.
    pub fn set_breakpoints(&mut self, lines: Vec<u32>) {
        self.probe.breakpoints = lines;
    }

    /// The lines where scripts stop.
    pub fn breakpoints(&self) -> &[u32] {
        &self.probe.breakpoints
    }

    pub(crate) fn next_breakpoint(&self, script: usize, from: u32) -> Option<u32> {
        let (_, lines) = self.rehearse(script, u32::MAX);
        (0..)
            .zip(lines)
            .skip(from as usize)
            .find(|(_, line)| self.probe.breakpoints.contains(line))
            .map(|(done, _)| done)
    }

    /// Past its last statement, the script really runs.
    fn stop_script_at(&mut self, script: usize, done: u32) {
        self.probe.stop =
            Some((script, done)).filter(|_| (done as usize) < self.rehearse(script, u32::MAX).1.len());
        if self.probe.stop.is_none() {
            self.run_script(script);
        }
    }

    /// In a stopped script: the line that is next, and the controller as it is just before it.
    pub fn script_stop(&self) -> Option<(u32, Self)> {
        let (script, done) = self.probe.stop?;
        let (vm, lines) = self.rehearse(script, done);
        Some((*lines.last()?, vm))
    }
}
