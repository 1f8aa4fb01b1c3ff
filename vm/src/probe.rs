//! What only a simulator can do: record the changes of RAM, and force values.

use morsetto_model::Place;
use rustc_hash::FxHashMap;

use crate::Vm;
use crate::devices::Movement;
use crate::stepping::{Stepping, StoppedScript};

/// One instant of a program that never rests must not fill the memory.
const MOST_CHANGES_KEPT: usize = 1_000_000;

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
    /// None unless they are being recorded.
    changes: Option<Vec<Change>>,
    /// The devices' changes of course, while those of RAM are being recorded.
    pub movements: Vec<Movement>,
    /// What made the changes that the equations have not seen yet.
    pub source: Source,
    /// The line that last wrote each byte in this run of a script.
    pub script_lines: FxHashMap<u32, u32>,
    /// The number of the last wave that was recorded.
    wave: u32,
    /// In the order of their places.
    forces: Vec<(Place, u16)>,
    /// None while the program runs freely.
    pub stepping: Option<Stepping>,
    pub breakpoints: Vec<u32>,
    pub stopped_script: Option<StoppedScript>,
}

impl Probe {
    pub fn is_recording(&self) -> bool {
        self.changes.is_some()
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

    /// Records the changes of RAM if that is wanted, and ends their edges.
    #[inline]
    pub(crate) fn accept_changes(&mut self) {
        if self.probe.is_recording() {
            self.note_changes();
        }
        self.probe.source = Source::Program;
        self.ram.accept_changes();
    }

    fn note_changes(&mut self) {
        let probe = &mut self.probe;
        let Some(changes) = &mut probe.changes else { return };
        probe.wave = probe.wave.wrapping_add(1);
        if changes.len() > MOST_CHANGES_KEPT {
            changes.drain(..MOST_CHANGES_KEPT / 2);
        }
        for &byte in self.ram.touched() {
            let old = self.ram.byte_before(byte);
            let new = self.ram.byte(byte);
            if old == new {
                continue;
            }
            let source = match probe.script_lines.get(&byte) {
                Some(&line) => Source::Script { line },
                None => probe.source,
            };
            changes.push(Change { at: self.now, wave: probe.wave, byte: byte as u16, old, new, source });
        }
        probe.script_lines.clear();
    }

    /// Each forced place with its value.
    pub fn forces(&self) -> impl Iterator<Item = (Place, u16)> {
        self.probe.forces.iter().copied()
    }

    pub(crate) fn is_forced(&self, place: Place) -> bool {
        self.forces().any(|(forced, _)| forced.overlaps(place))
    }

    pub(crate) fn apply_forces(&mut self) {
        self.ram.force(&self.probe.forces);
    }

    /// Holds a place at a value whatever writes to it, or with None lets it go.
    pub fn force(&mut self, place: Place, value: Option<u16>) {
        let forces = &mut self.probe.forces;
        forces.retain(|(other, _)| !other.overlaps(place));
        if let Some(value) = value {
            let position = forces.partition_point(|&(other, _)| other < place);
            forces.insert(position, (place, value.min(place.max_value())));
        }
        self.apply_forces();
        self.probe.source = Source::Force;
        if value.is_none() {
            self.follow_source_again(place);
        }
        self.settle();
    }

    /// A place that is let go takes its input's value, or its equation's result.
    fn follow_source_again(&mut self, place: Place) {
        if self.is_input(place) {
            self.set_input(place, self.input(place));
        }
        if self.is_powered() {
            self.wake_writers(&|written| written.overlaps(place));
        }
    }
}
