//! Which places each part of a program reads and writes.

use std::collections::BTreeSet;

use super::*;
use crate::memory::{MemoryMap, scheduler};

/// What a part of a program does with a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A change of it wakes the equation.
    Watched,
    /// Read only when something else wakes the equation or runs the script.
    Sampled,
    /// It is given a value.
    Written,
    /// Named without being read or written, as in `WORD(V1)`.
    Mentioned,
}

/// One use of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// The place.
    pub place: Place,
    /// What is done with it.
    pub role: Role,
}

struct Visitor<F> {
    visit: F,
}

impl<F: FnMut(Access)> Visitor<F> {
    fn places(&mut self, role: Role, places: impl IntoIterator<Item = impl Into<Place>>) {
        for place in places {
            (self.visit)(Access { place: place.into(), role });
        }
    }

    fn values(&mut self, role: Role, values: impl IntoIterator<Item = Value>) {
        self.places(role, values.into_iter().filter_map(Value::place));
    }

    fn contacts(&mut self, contacts: impl IntoIterator<Item = Contact>) {
        self.places(Role::Watched, contacts.into_iter().map(|contact| contact.bit));
    }

    /// A level command follows its value for as long as it is active. An edge takes it once.
    fn preset(&mut self, value: Value, command: Command) {
        self.values(if command.on_level { Role::Watched } else { Role::Sampled }, [value]);
    }

    fn formula(&mut self, formula: &Formula, map: &MemoryMap) {
        for term in formula.terms() {
            match *term {
                Term::Contact(contact) => self.contacts([contact]),
                Term::Set(command) | Term::Reset(command) => self.contacts([command.contact]),
                Term::Compare(Comparison { source, threshold, hysteresis, .. }) => {
                    self.values(Role::Watched, [Value::Stored(source), threshold, hysteresis]);
                }
                Term::Clock(range) => {
                    self.values(Role::Watched, [range.from.minutes, range.to.minutes]);
                    self.places(Role::Watched, map.summer_time_point());
                }
                Term::Date(range) => self.values(Role::Watched, [range.from, range.to]),
            }
        }
    }

    fn counter(&mut self, counter: &Counter) {
        self.places(Role::Written, [counter.output]);
        self.places(Role::Written, counter.copies.iter().copied());
        if !counter.inputs.is_empty() {
            self.places(Role::Written, [counter.count]);
        }
        self.values(Role::Watched, [Value::Stored(counter.count), counter.threshold]);
        self.values(Role::Sampled, [counter.min, counter.max]);
        if let Some(Rollover::Above(limit) | Rollover::At(limit)) = counter.rollover {
            self.values(Role::Sampled, [limit]);
        }
        for &(action, command) in &counter.inputs {
            self.contacts([command.contact]);
            if let CounterAction::Step(value) | CounterAction::Preset(value) = action {
                self.preset(value, command);
            }
        }
    }

    /// A rule is not woken by its own result, or `R1 = R1 + R2` would never rest.
    fn operand(&mut self, place: Place, output: Place) {
        self.places(if place == output { Role::Sampled } else { Role::Watched }, [place]);
    }

    fn storage(&mut self, role: Role, storage: Storage) {
        match storage {
            Storage::Direct(place) => self.places(role, [place]),
            Storage::Pointed { pointer, .. } => self.places(Role::Sampled, [pointer]),
        }
    }
}

impl Formula {
    /// Calls `visit` for each place that the formula reads.
    pub fn visit_accesses(&self, map: &MemoryMap, visit: impl FnMut(Access)) {
        Visitor { visit }.formula(self, map);
    }
}

impl Rule {
    /// The point or word on the left of the `=`, for the rules that have one.
    pub fn output(&self) -> Option<Place> {
        match self {
            Self::Logic(Logic { output, .. })
            | Self::Toggle(Toggle { output, .. })
            | Self::Timer(Timer { output, .. })
            | Self::Schedule(Schedule { output, .. }) => Some((*output).into()),
            Self::Counter(counter) => Some(counter.output.into()),
            Self::Arithmetic(Arithmetic { output, .. })
            | Self::Codes(CodeSender { output, .. })
            | Self::Dali(Dali { output, .. }) => Some(*output),
            Self::Sun(_) | Self::Events(_) | Self::Values(_) | Self::Alarms(_) | Self::Modem(_) => None,
        }
    }

    /// Calls `visit` for each place that the rule reads or writes. The vm wakes a rule only for what is watched here.
    pub fn visit_accesses(&self, map: &MemoryMap, visit: impl FnMut(Access)) {
        let mut visitor = Visitor { visit };
        if !matches!(self, Self::Counter(_)) {
            visitor.places(Role::Written, self.output());
        }
        match self {
            Self::Logic(logic) => {
                visitor.formula(&logic.formula, map);
                visitor.contacts(logic.clears.iter().map(|&(contact, _)| contact));
                visitor.places(Role::Mentioned, logic.clears.iter().map(|&(_, channel)| channel));
            }
            Self::Toggle(toggle) => {
                visitor.contacts(toggle.inputs.iter().map(|(_, command)| command.contact))
            }
            Self::Counter(counter) => visitor.counter(counter),
            Self::Timer(timer) => {
                visitor.contacts([timer.trigger]);
                visitor.contacts(timer.halts.iter().copied());
                visitor.contacts(timer.zeroes.iter().map(|command| command.contact));
                visitor.values(Role::Sampled, [timer.on_delay, timer.off_delay]);
            }
            Self::Arithmetic(arithmetic) => {
                for place in arithmetic.terms.iter().filter_map(|term| term.value.place()) {
                    visitor.operand(place, arithmetic.output);
                }
                for &(value, command) in &arithmetic.presets {
                    visitor.contacts([command.contact]);
                    visitor.preset(value, command);
                }
            }
            Self::Codes(sender) => visitor.contacts(sender.codes.iter().map(|&(contact, _)| contact)),
            Self::Dali(dali) => {
                for route in &dali.routes {
                    visitor.operand(route.source, dali.output);
                    visitor.values(Role::Sampled, route.offset);
                }
            }
            Self::Schedule(schedule) => {
                // Validation visits a program before it has checked the zone.
                let zone = u16::from(schedule.zone).clamp(1, scheduler::ZONES);
                for day in 1..=7 {
                    visitor.places(Role::Watched, scheduler::day_places(zone, day));
                }
            }
            Self::Sun(sun) => {
                let registers = [sun.sunrise.register, sun.sunset.register, sun.azimuth, sun.elevation];
                visitor.places(Role::Written, registers.into_iter().flatten());
                visitor.places(Role::Written, [sun.daylight]);
            }
            Self::Events(list) => visitor.places(Role::Watched, list.watches.iter().map(|watch| watch.point)),
            Self::Modem(modem) => {
                visitor.places(Role::Watched, modem.watches.iter().map(|watch| watch.point))
            }
            Self::Values(log) => visitor.places(Role::Watched, log.sources.iter().map(|value| value.source)),
            Self::Alarms(panel) => {
                visitor.places(Role::Written, panel.siren);
                visitor.contacts(panel.acknowledge.into_iter().chain(panel.reset));
                visitor.contacts(panel.alarms.iter().map(|alarm| alarm.contact));
            }
        }
    }
}

impl Action {
    /// Reads come before the write, as they do when the statement runs.
    pub fn visit_accesses(&self, visit: impl FnMut(Access)) {
        let mut visitor = Visitor { visit };
        for step in self.calculations() {
            match *step {
                Calculation::Load(storage) => visitor.storage(Role::Sampled, storage),
                Calculation::WordOf(place) => visitor.places(Role::Mentioned, [place]),
                _ => {}
            }
        }
        if let Self::Assign(storage, _) = *self {
            visitor.storage(Role::Written, storage);
        }
    }
}

impl Program {
    /// A place, and all that the equations work it out from, however indirectly. Scripts are not followed.
    pub fn places_behind(&self, place: Place) -> BTreeSet<Place> {
        let mut found = BTreeSet::from([place]);
        let mut waiting = vec![place];
        while let Some(next) = waiting.pop() {
            for equation in
                self.equations.iter().filter(|each| each.rule.output().is_some_and(|own| own.overlaps(next)))
            {
                equation.rule.visit_accesses(self.target.memory(), |access| {
                    if found.insert(access.place) {
                        waiting.push(access.place);
                    }
                });
            }
        }
        found
    }

    /// Everything that the equations and scripts touch, and the points that directives drive.
    pub fn visit_accesses(&self, mut visit: impl FnMut(Access)) {
        for equation in &self.equations {
            equation.rule.visit_accesses(self.target.memory(), &mut visit);
        }
        for statement in self.scripting.bodies().flatten() {
            statement.action.visit_accesses(&mut visit);
        }
        let mut visitor = Visitor { visit };
        for script in &self.scripting.scripts {
            if let Some(Trigger::Edge(contact)) = script.trigger {
                visitor.contacts([contact]);
            }
        }
        visitor.places(Role::Written, self.settings.fail_points.iter().map(|&(point, _)| point));
        for slave in &self.settings.modbus_slaves {
            visitor.places(Role::Written, slave.silent_point);
            for block in &slave.blocks {
                visitor.places(Role::Written, self.target.memory().places_in(block.registers));
            }
        }
    }
}

impl Settings {
    /// Every range of places that the directives name.
    pub fn ranges(&self) -> impl Iterator<Item = PlaceRange> {
        let lists = [&self.shared, &self.network, &self.field_to_ram, &self.ram_to_field];
        let plain = lists.into_iter().flatten().copied();
        let power_on = self.power_on.iter().map(|&(range, _)| range);
        let fail_values = self.fail_values.iter().map(|&(range, _)| range);
        let blocks = self.modbus_slaves.iter().flat_map(|slave| &slave.blocks);
        plain.chain(power_on).chain(fail_values).chain(blocks.map(|block| block.registers))
    }
}
