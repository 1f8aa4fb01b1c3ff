//! Modules and the bus that fail and come back.
//!
//! An input that stands still is one of the things that the world does anyway. So failures are followed only where the
//! program is told of them, where a module that comes back writes its old state into RAM, where a module misses the
//! clearing of its count, or where an input that stands still can break an assumption.

use std::collections::BTreeSet;

use morsetto_model::program::{Port, PortKind};
use morsetto_model::{Bit, Place};

use super::waves::Run;
use super::{Machine, Part, Precision};
use crate::logic::{Truth, Word};
use crate::question::{Cone, Question};
use crate::subject::Nature;

/// How long a part must be silent before the controller notices.
const NOTICE_MS: u64 = 5_000;

/// The parts whose failure matters, each with whether it matters when the controller notices. None is the bus.
pub fn failing_parts(question: &Question, cone: &Cone) -> Vec<(Option<Port>, bool)> {
    let map = question.subjects[0].map;
    let mut noticed = BTreeSet::new();
    let mut unnoticed = BTreeSet::new();
    let mut modules = BTreeSet::new();
    let mut shows_any_module = false;
    for (side, bit) in cone.places().flat_map(|(side, place)| place.bits().map(move |bit| (side, bit))) {
        let subject = question.subjects[question.owner(side, bit)];
        let module = subject.module_of(bit);
        modules.extend(module);
        shows_any_module |= bit == map.virtual_point(map.system.module_fault);
        if Place::from(bit) == map.bus_fault_point() {
            noticed.insert(None);
        }
        noticed.extend(subject.fail_ports(bit).into_iter().flatten().map(|port| Some(port.on_bus())));
        if module.is_some() && subject.fail_value(bit).is_some() {
            noticed.insert(module);
        }
        let is_cleared = subject.nature(bit) == Nature::Input && !subject.writers(bit).is_empty();
        if subject.does_field_win(bit) || is_cleared || question.is_assumed_input(bit) {
            unnoticed.insert(module);
        }
    }
    if shows_any_module {
        // One more stands for all the modules outside the cone.
        modules.extend(noticed.iter().flatten());
        let all = (1..=u8::MAX)
            .flat_map(|address| [PortKind::Input, PortKind::Output].map(|kind| Port { kind, address }));
        let other = all
            .filter(|&port| map.has_port(port) && !modules.contains(&port))
            .find(|&port| question.subjects[0].is_polled(port));
        noticed.extend(modules.into_iter().chain(other).map(Some));
    }
    if !noticed.is_empty() || !unnoticed.is_empty() {
        unnoticed.insert(None);
    }
    noticed.union(&unnoticed).map(|part| (*part, noticed.contains(part))).collect()
}

impl Machine<'_> {
    pub(super) fn add_parts(&mut self, cone: &Cone) {
        for (port, is_noticed) in failing_parts(self.question, cone) {
            let is_polled =
                port.is_none_or(|port| self.question.subjects.iter().any(|subject| subject.is_polled(port)));
            let changes = self.add_choice();
            let has_failed = self.add_cell();
            let notice = (is_noticed && is_polled)
                .then(|| (self.add_cell(), self.add_countdown(NOTICE_MS, Precision::Rough)));
            self.parts.push(Part { port, has_failed, changes, notice });
        }
    }

    /// Whether the module of a place answers. `values` has one for each cell.
    fn reaches(&self, values: &[Truth], bit: Bit) -> Truth {
        let Some(module) = self.question.subjects[0].module_of(bit) else { return Truth::Always };
        let on_the_way = self.parts.iter().filter(|part| part.port.is_none_or(|port| port == module));
        Truth::any(on_the_way.map(|part| values[part.has_failed.0].clone())).not()
    }
}

impl Run<'_> {
    pub(super) fn reaches(&self, place: Place) -> Truth {
        Truth::all(place.bits().take(1).map(|bit| self.machine.reaches(&self.now, bit)))
    }

    fn is_noticed(&self, is_wanted: impl Fn(Option<Port>) -> bool) -> Truth {
        let parts = self.machine.parts.iter().filter(|part| is_wanted(part.port));
        Truth::any(parts.filter_map(|part| part.notice).map(|(cell, _)| self.get(cell)))
    }

    /// One part fails or comes back. Gives the choices that say so.
    pub(super) fn change_health(&mut self) -> Truth {
        let machine = self.machine;
        let mut none = Truth::Always;
        let mut one = Truth::Never;
        for part in &machine.parts {
            let changes = Truth::from(part.changes);
            one = changes.choose(&none, &one);
            none = none.and_not(&changes);
            self.now[part.has_failed.0] = self.get(part.has_failed).xor(&changes);
            if let Some((is_noticed, _)) = part.notice {
                self.set(is_noticed, &changes, &Truth::Never);
            }
        }
        for each in &machine.ram {
            let was_reached = machine.reaches(&self.before, each.bit);
            let is_reached = machine.reaches(&self.now, each.bit);
            let is_back = is_reached.and_not(&was_reached);
            if let Some(held) = each.held {
                let in_module = was_reached.choose(&self.get(each.cell), &self.get(held));
                self.set(each.cell, &is_back, &in_module);
                self.now[held.0] = in_module.and_not(&is_reached);
            } else if let Some(choice) =
                each.choice.filter(|_| machine.question.subjects[0].nature(each.bit) == Nature::Input)
            {
                self.set(each.cell, &is_back, &choice.into());
            }
        }
        self.show_faults();
        one
    }

    /// The controller notices the parts whose countdowns end.
    pub(super) fn notice_faults(&mut self) {
        let machine = self.machine;
        for part in &machine.parts {
            let Some((is_noticed, countdown)) = part.notice else { continue };
            let ends = self.ends(countdown);
            self.set(is_noticed, &ends, &Truth::Always);
            for each in &machine.ram {
                let subject = machine.question.subjects[each.side];
                let is_its = part
                    .port
                    .is_some_and(|port| subject.module_of(each.bit) == Some(port) && subject.is_polled(port));
                if let Some(value) = subject.fail_value(each.bit).filter(|_| is_its) {
                    self.set(each.cell, &ends, &value.into());
                }
            }
        }
        self.show_faults();
    }

    /// Drives the fault points, and keeps a countdown running for each failure that is yet to be noticed.
    pub(super) fn show_faults(&mut self) {
        let machine = self.machine;
        let Some(bus) = machine.parts.first() else { return };
        for part in &machine.parts {
            let Some((is_noticed, countdown)) = part.notice else { continue };
            let is_hidden = if part.port.is_some() { self.get(bus.has_failed) } else { Truth::Never };
            let is_waiting = self.get(part.has_failed).and_not(&self.get(is_noticed)).and_not(&is_hidden);
            self.start(
                countdown,
                &is_waiting.and_not(&self.get(machine.countdowns[countdown].is_running)),
                &Word::constant(1),
            );
            self.stop(countdown, &is_waiting.not());
        }
        for each in &machine.ram {
            let subject = machine.question.subjects[each.side];
            if subject.nature(each.bit) != Nature::Fault {
                continue;
            }
            let is_shown = |part: Option<Port>| match (subject.fail_ports(each.bit), part) {
                (_, Some(port)) if !subject.is_polled(port) => false,
                (Some(ports), _) => ports.iter().any(|port| Some(port.on_bus()) == part),
                (None, _) => part.is_none() == (Place::from(each.bit) == subject.map.bus_fault_point()),
            };
            self.now[each.cell.0] = self.is_noticed(is_shown);
        }
    }
}
