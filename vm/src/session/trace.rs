//! The recorded changes of a controller's RAM.

use std::collections::VecDeque;

use morsetto_model::Place;
use morsetto_model::program::{Equation, Program, Role};

use crate::bytes::{Bytes, assemble};
use crate::clock::Setting;
use crate::devices::Movement;
use crate::{Change, Source};

const MOST_SETTINGS: usize = 10_000;
const MOST_MOVEMENTS: usize = 20_000;
const MOST_STEPS_IN_A_MOVEMENT: u64 = 100;

struct ClockSetting {
    /// When it began to hold.
    from: u64,
    setting: Setting,
}

/// What a place held before a change, given what it held after.
fn value_before(change: &Change, place: Place, value: u16) -> u16 {
    let [high, low] = value.to_be_bytes();
    assemble(place, |byte| {
        if byte == u32::from(change.byte) {
            change.old
        } else if byte == place.first_byte() {
            high
        } else {
            low
        }
    })
}

/// The latest changes of a controller's RAM. It holds every byte's, so a place can be chosen afterwards.
pub struct Trace {
    pub(super) changes: VecDeque<Change>,
    settings: VecDeque<ClockSetting>,
    movements: VecDeque<Movement>,
    capacity: usize,
    since: u64,
    /// Each bit that has changed since power-up.
    ever_changed: Bytes,
}

impl Trace {
    /// Changes, for all controllers together.
    pub const CAPACITY: usize = 250_000;

    pub(super) fn new(controllers: usize) -> Self {
        Self {
            changes: VecDeque::new(),
            settings: VecDeque::new(),
            movements: VecDeque::new(),
            capacity: Self::CAPACITY / controllers,
            since: 0,
            ever_changed: Bytes::new(),
        }
    }

    /// It is whole from this time on.
    pub fn since(&self) -> u64 {
        self.since
    }

    /// The newest change, if any is kept.
    pub fn latest(&self) -> Option<Change> {
        self.changes.back().copied()
    }

    pub(super) fn add(&mut self, changes: Vec<Change>) {
        for change in changes {
            if self.changes.len() == self.capacity
                && let Some(oldest) = self.changes.pop_front()
            {
                self.since = self.since.max(oldest.at);
            }
            if change.source != Source::PowerUp {
                let address = change.byte.into();
                let flipped = change.old ^ change.new;
                self.ever_changed.set_byte(address, self.ever_changed.byte(address) | flipped);
            }
            self.changes.push_back(change);
        }
    }

    pub(super) fn add_movements(&mut self, movements: impl Iterator<Item = Movement>) {
        self.movements.extend(movements);
        if self.movements.len() <= MOST_MOVEMENTS {
            return;
        }
        // Of the older half, each device's last movement stays, since that may still hold.
        let mut last_ones: Vec<Movement> = Vec::new();
        for movement in self.movements.drain(..MOST_MOVEMENTS / 2).rev() {
            self.since = self.since.max(movement.course.since);
            if last_ones.iter().all(|each| each.device.name != movement.device.name) {
                last_ones.push(movement);
            }
        }
        for movement in last_ones {
            self.movements.push_front(movement);
        }
    }

    pub(super) fn device_samples(&self, name: &str, from: u64, latest: u64) -> Vec<(u64, u16)> {
        let own = self.movements.iter().filter(|each| each.device.name == name);
        let courses: Vec<_> = own.map(|each| each.course).collect();
        let mut samples: Vec<(u64, u16)> = Vec::new();
        for (index, course) in courses.iter().enumerate() {
            let end = courses.get(index + 1).map_or(latest, |next| next.since);
            let start = course.since.max(from).max(self.since);
            let stops_at = course.next_end_at(start + 1).map_or(start, |stop| stop.min(end));
            let step_ms = stops_at.saturating_sub(start) / MOST_STEPS_IN_A_MOVEMENT;
            let mut at = start;
            while at <= end {
                if samples.last().is_none_or(|&(_, last)| last != course.value(at)) {
                    samples.push((at, course.value(at)));
                }
                at = course.next_value_at(at).map_or(u64::MAX, |next| next.max((at + step_ms).min(stops_at)));
            }
        }
        samples
    }

    pub(super) fn note_clock(&mut self, now: u64, setting: Setting) {
        if self.settings.back().is_none_or(|last| last.setting != setting) {
            self.settings.push_back(ClockSetting { from: now, setting });
        }
        if self.settings.len() > MOST_SETTINGS {
            self.settings.pop_front();
            self.since = self.since.max(self.settings[0].from);
        }
    }

    pub(super) fn setting_at(&self, moment: u64) -> Option<Setting> {
        let begun = self.settings.partition_point(|each| each.from <= moment);
        self.settings.get(begun.saturating_sub(1)).map(|each| each.setting)
    }

    /// How many changes came up to and at a moment.
    pub(super) fn count_until(&self, moment: u64) -> usize {
        self.changes.partition_point(|change| change.at <= moment)
    }

    pub(super) fn forget_after(&mut self, moment: u64) {
        self.changes.truncate(self.count_until(moment));
        self.settings.retain(|each| each.from <= moment);
        self.movements.retain(|each| each.course.since <= moment);
    }

    /// Works backwards from the latest value.
    pub(super) fn samples(&self, place: Place, mut value: u16, from: u64) -> Vec<(u64, u16)> {
        let from = from.max(self.since);
        let mut samples = Vec::new();
        let mut last_wave = None;
        let first = self.changes.partition_point(|change| change.at < from);
        for change in self.changes.range(first..).rev().filter(|change| change.alters(place)) {
            // The two bytes of a word change together.
            if last_wave != Some(change.wave) {
                last_wave = Some(change.wave);
                samples.push((change.at, value));
            }
            value = value_before(change, place, value);
        }
        samples.push((from, value));
        samples.reverse();
        samples
    }

    /// The equations that have a result, and whose result has not changed since power-up.
    pub fn idle_equations<'a>(&self, program: &'a Program) -> impl Iterator<Item = &'a Equation> {
        program.equations.iter().filter(|equation| {
            let mut writes = false;
            let mut has_changed = false;
            equation.rule.visit_accesses(program.target.memory(), |access| {
                if access.role == Role::Written {
                    writes = true;
                    has_changed |= self.ever_changed.get(access.place) != 0;
                }
            });
            writes && !has_changed
        })
    }
}
