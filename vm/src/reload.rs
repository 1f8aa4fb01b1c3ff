//! Swapping the program of a running simulation.

use std::mem::{discriminant, replace, take};
use std::sync::Arc;

use morsetto_model::program::{Program, Role, Rule, Timer, variable_word};
use morsetto_model::{Area, Image, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Vm;
use crate::index::Index;
use crate::queue::Cause;
use crate::system::JOBS;

impl Vm {
    /// Goes on with an edited program. No controller can do this: it keeps the inputs, the memory and
    /// the state of each equation that is unchanged, so that editing does not restart the plant.
    pub fn reload(&mut self, image: Image) {
        self.resume_past_breakpoints();
        if image.target != self.image.target {
            let was_powered = self.is_powered();
            self.change_target(image);
            if was_powered {
                self.power_up();
            }
            return;
        }
        let old_image = self.replace_program(image);
        if !self.is_powered() {
            return;
        }
        self.clear_leftovers(&old_image);
        self.apply_new_power_on_values(&old_image);
        self.write_module_map();
        self.notice_faults();
        self.restart_ticks();
        self.settle_without_edges();
    }

    /// Unchanged nodes keep their state and their time, and the others are woken. Gives the old program.
    fn replace_program(&mut self, image: Image) -> Image {
        let old_index = replace(&mut self.index, Arc::new(Index::new(&image)));
        let old_image = replace(&mut self.image, image);
        let old_states = take(&mut self.states);
        let old_agenda = self.agenda.clone();
        let overdue: FxHashSet<_> = self.queue.waiting().collect();
        self.clear_nodes();
        self.ticking = self.index.ticking;
        if !self.is_powered() {
            return old_image;
        }
        for job in 0..JOBS {
            self.agenda.set(self.index.nodes + job, old_agenda.due(old_index.nodes + job));
        }
        for (node, old_node) in unchanged_nodes(&old_image, &self.image).into_iter().enumerate() {
            let Some(old_node) = old_node else {
                self.queue.wake(node, Cause::FORCED);
                continue;
            };
            // A script's node has no state.
            if let Some(state) = self.states.get_mut(node) {
                state.clone_from(&old_states[old_node]);
            }
            let due = if overdue.contains(&old_node) { Some(self.now) } else { old_agenda.due(old_node) };
            self.agenda.set(node, due);
        }
        old_image
    }

    /// Clears what only the old program drove, apart from raw memory, and the variables that have moved or gone.
    fn clear_leftovers(&mut self, old: &Program) {
        for place in &driven_places(old) - &driven_places(&self.image) {
            if !matches!(self.map.address_of(place).area, Area::RawWord | Area::RawRam) {
                self.ram.set(place, 0);
            }
        }
        for (index, variable) in old.scripting.variables.iter().enumerate() {
            if self.image.scripting.variables.get(index) != Some(variable) {
                self.ram.set(Place::word_number(variable_word(index as u16)), 0);
            }
        }
    }

    fn apply_new_power_on_values(&mut self, old: &Program) {
        let image = self.image.clone();
        for entry in &image.settings.power_on {
            if let (range, Some(value)) = *entry
                && !old.settings.power_on.contains(entry)
            {
                self.initialise(range, &|_| value);
            }
        }
    }
}

fn driven_places(program: &Program) -> FxHashSet<Place> {
    let mut places = FxHashSet::default();
    program.visit_accesses(|access| {
        if access.role == Role::Written {
            places.insert(access.place);
        }
    });
    places
}

fn is_same_rule(old: &Rule, new: &Rule) -> bool {
    // Adding a timer renumbers those after it.
    if let (Rule::Timer(old), Rule::Timer(new)) = (old, new) {
        return *old == Timer { number: old.number, ..new.clone() };
    }
    old == new
}

/// For each node of the new program, the node of the old one that is the same.
fn unchanged_nodes(old: &Program, new: &Program) -> Vec<Option<usize>> {
    let kind_and_output = |rule: &Rule| (discriminant(rule), rule.output());
    let mut old_nodes = FxHashMap::default();
    for (node, equation) in old.equations.iter().enumerate() {
        old_nodes.insert(kind_and_output(&equation.rule), node);
    }

    let mut unchanged = Vec::new();
    for equation in &new.equations {
        let candidate = old_nodes.get(&kind_and_output(&equation.rule)).copied();
        unchanged.push(candidate.filter(|&node| is_same_rule(&old.equations[node].rule, &equation.rule)));
    }
    for script in &new.scripting.scripts {
        let mut old_scripts = old.scripting.scripts.iter();
        let position =
            old_scripts.position(|old| old.number == script.number && old.trigger == script.trigger);
        unchanged.push(position.map(|position| old.equations.len() + position));
    }
    unchanged
}
