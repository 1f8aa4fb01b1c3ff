//! Power-up, and swapping the program of a running simulation.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant, replace};
use std::sync::Arc;

use morsetto_model::memory::scheduler;
use morsetto_model::program::{PlaceRange, Program, Role, Rule, Timer, variable_word};
use morsetto_model::{Image, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::agenda::Agenda;
use crate::index::Index;
use crate::ram::{Bytes, spread};
use crate::rules::State;
use crate::system::{JOBS, Job};
use crate::waves::{Cause, Queue};
use crate::{Source, Vm};

impl Vm {
    pub(crate) fn clear_nodes(&mut self) {
        self.states = self.image.equations.iter().map(|equation| State::of(&equation.rule)).collect();
        self.agenda = Agenda::new(self.index.nodes + JOBS);
        self.queue = Queue::new(self.index.nodes);
        self.scripts.triggered = 0;
    }

    /// Starts the controller, or starts it again after a power cut.
    pub fn power_up(&mut self) {
        self.power_up_with(&self.ram.to_bytes());
    }

    /// Starts the controller with what [`Self::retained`] gave before a power cut.
    pub fn power_up_from(&mut self, retained: &[(u32, u8)]) {
        let mut before = Bytes::new();
        retained.iter().for_each(|&(address, byte)| before.set_byte(address, byte));
        self.power_up_with(&before);
    }

    /// Starts afresh with another program, as a controller does after an upload.
    pub fn restart_with(&mut self, image: Image) {
        if image.target == self.image.target {
            self.index = Arc::new(Index::new(&image));
            (self.image, self.ticking) = (image, self.index.ticking);
        } else {
            self.change_target(image);
        }
        self.power_up();
    }

    /// Only the time and the clock carry over to another kind of controller.
    fn change_target(&mut self, image: Image) {
        let (clock, now, sent, is_recording) =
            (self.clock(), self.now, self.sent.take(), self.probe.changes.is_some());
        *self = Self { now, sent, ..Self::new(image, clock) };
        self.record_changes(is_recording);
        self.set_clock(clock);
    }

    /// What outlasts a power cut whatever the program says.
    fn battery_places(&self) -> impl Iterator<Item = Place> + use<> {
        let tables = scheduler::TABLES..scheduler::TABLES + scheduler::ZONES * scheduler::ZONE_WORDS;
        self.list_places().chain(if self.map.has_scheduler { tables } else { 0..0 }.map(Place::word_number))
    }

    /// The bytes that outlast a power cut, by ascending address. Zeros are left out.
    pub fn retained(&self) -> Vec<(u32, u8)> {
        let kept = self.image.settings.power_on.iter().filter(|(_, value)| value.is_none());
        let mut bytes = BTreeMap::new();
        for place in self.battery_places().chain(kept.flat_map(|&(range, _)| self.map.places_in(range))) {
            for (address, _, bits) in spread(place, self.ram.get(place)).filter(|&(.., bits)| bits != 0) {
                *bytes.entry(address).or_insert(0) |= bits;
            }
        }
        bytes.into_iter().collect()
    }

    fn power_up_with(&mut self, before: &Bytes) {
        self.prepare_power_up(before);
        self.evaluate_all_without_edges();
        self.schedule(Job::Ready, Some(self.now + self.map.system.ready_after_ms));
        self.run_until(self.now);
    }

    /// Fills RAM as it is before the first equation runs.
    pub(crate) fn prepare_power_up(&mut self, before: &Bytes) {
        self.ram.clear();
        (self.powered_at, self.scripts) = (Some(self.now), Default::default());
        (self.probe.waves_left, self.probe.stop) = (None, None);
        self.clear_nodes();
        self.battery_places().for_each(|place| self.ram.set(place, before.get(place)));
        self.point_at_oldest_records();
        self.write_module_map();
        self.poll_afresh();
        for &(range, value) in &self.image.clone().settings.power_on {
            self.initialise(range, |place| value.unwrap_or(before.get(place)));
        }
    }

    pub(crate) fn evaluate_all_without_edges(&mut self) {
        self.restart_ticks();
        (0..self.index.nodes).for_each(|node| self.queue.wake(node, Cause::FORCED));
        self.apply_forces();
        self.probe.source = Source::PowerUp;
        self.accept_changes();
        self.settle_with(false);
    }

    fn initialise(&mut self, range: PlaceRange, value: impl Fn(Place) -> u16) {
        for place in self.map.places_in(range) {
            if self.ram.get(place) != value(place) {
                self.store(place, value(place));
            }
        }
    }

    /// Goes on with an edited program. No controller can do this: it keeps the inputs, the memory and
    /// the state of each equation that is unchanged, so that editing does not restart the plant.
    pub fn reload(&mut self, image: Image) {
        let breakpoints = std::mem::take(&mut self.probe.breakpoints);
        self.resume();
        self.probe.breakpoints = breakpoints;
        if image.target != self.image.target {
            let was_powered = self.is_powered();
            self.change_target(image);
            if was_powered {
                self.power_up();
            }
            return;
        }
        let old_image = replace(&mut self.image, image);
        let old_nodes = replace(&mut self.index, Arc::new(Index::new(&self.image))).nodes;
        let (old_states, old_agenda) = (std::mem::take(&mut self.states), self.agenda.clone());
        let overdue: FxHashSet<_> = self.queue.waiting().collect();
        self.clear_nodes();
        self.ticking = self.index.ticking;
        if !self.is_powered() {
            return;
        }
        (0..JOBS).for_each(|job| self.agenda.set(self.index.nodes + job, old_agenda.due(old_nodes + job)));
        for (node, old_node) in unchanged_nodes(&old_image, &self.image).into_iter().enumerate() {
            let Some(old_node) = old_node else {
                self.queue.wake(node, Cause::FORCED);
                continue;
            };
            if let Some(state) = self.states.get_mut(node) {
                state.clone_from(&old_states[old_node]);
            }
            self.agenda.set(
                node,
                if overdue.contains(&old_node) { Some(self.now) } else { old_agenda.due(old_node) },
            );
        }
        self.forget(&old_image);
        for &(range, value) in self
            .image
            .clone()
            .settings
            .power_on
            .iter()
            .filter(|entry| !old_image.settings.power_on.contains(entry))
        {
            value.into_iter().for_each(|value| self.initialise(range, |_| value));
        }
        self.write_module_map();
        self.notice_faults();
        self.restart_ticks();
        self.settle_with(false);
    }

    /// Clears what only the old program drove.
    fn forget(&mut self, old: &Program) {
        let driven = |program: &Program| {
            let mut places = FxHashSet::default();
            program.visit_accesses(|access| {
                places.extend((access.role == Role::Written).then_some(access.place))
            });
            places
        };
        let orphans = &driven(old) - &driven(&self.image);
        let moved_variables = (0..).zip(&old.scripting.variables).filter(|&(index, variable)| {
            self.image.scripting.variables.get(usize::from(index)) != Some(variable)
        });
        let variables: Vec<_> =
            moved_variables.map(|(index, _)| Place::word_number(variable_word(index))).collect();
        let is_named = |place: &Place| !self.map.address_of(*place).area.prefix().starts_with('@');
        for place in orphans.into_iter().filter(is_named).chain(variables).collect::<Vec<_>>() {
            self.ram.set(place, 0);
        }
    }
}

/// For each node of the new program, the node of the old one that is the same.
fn unchanged_nodes(old: &Program, new: &Program) -> Vec<Option<usize>> {
    let key = |rule: &Rule| -> (Discriminant<Rule>, Option<Place>) { (discriminant(rule), rule.output()) };
    let old_nodes: FxHashMap<_, _> =
        old.equations.iter().enumerate().map(|(node, equation)| (key(&equation.rule), node)).collect();
    let is_same = |old: &Rule, new: &Rule| match (old, new) {
        // Adding a timer renumbers those after it.
        (Rule::Timer(old), Rule::Timer(new)) => *old == Timer { number: old.number, ..new.clone() },
        _ => old == new,
    };
    let equations = new.equations.iter().map(|equation| {
        old_nodes
            .get(&key(&equation.rule))
            .copied()
            .filter(|&node| is_same(&old.equations[node].rule, &equation.rule))
    });
    let scripts = new.scripting.scripts.iter().map(|script| {
        let mut old_scripts = old.scripting.scripts.iter();
        Some(
            old.equations.len()
                + old_scripts.position(|old| (old.number, old.trigger) == (script.number, script.trigger))?,
        )
    });
    equations.chain(scripts).collect()
}
