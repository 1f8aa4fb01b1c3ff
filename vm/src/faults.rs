//! Modules and the bus that stop answering, and how the controller comes to notice.

use morsetto_model::Dialect;
use morsetto_model::program::Port;

use crate::records::Record;
use crate::system::Job;
use crate::{Event, Vm};

/// How long a module or the bus must be silent before the controller notices.
const NOTICE_MS: u64 = 5_000;

/// Whether a module answers on the bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Health {
    /// It answers.
    #[default]
    Good,
    /// It does not answer.
    Failed,
    /// Two modules have this address.
    Doubled,
}

/// What can fail: a module, by its address on the bus, or with None the bus itself.
type Part = Option<Port>;

const BUS: Part = None;

#[derive(Clone, Copy)]
struct Fault {
    part: Part,
    health: Health,
    since: u64,
    /// How long after `since` it is noticed.
    notice_ms: u64,
    is_noticed: bool,
}

#[derive(Clone, Default)]
pub struct Faults {
    /// In the order of their parts.
    all: Vec<Fault>,
}

impl Faults {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn is_reachable(&self, port: Port) -> bool {
        self.health(BUS) != Health::Failed && self.health(Some(port.on_bus())) != Health::Failed
    }

    fn position(&self, part: Part) -> Option<usize> {
        self.all.binary_search_by_key(&part, |fault| fault.part).ok()
    }

    fn get(&self, part: Part) -> Option<Fault> {
        Some(self.all[self.position(part)?])
    }

    /// The true health, whether or not it has been noticed.
    fn health(&self, part: Part) -> Health {
        self.get(part).map_or(Health::Good, |fault| fault.health)
    }

    fn remove(&mut self, part: Part) -> Option<Fault> {
        Some(self.all.remove(self.position(part)?))
    }

    /// The part must have no fault yet.
    fn add(&mut self, part: Part, health: Health, now: u64) {
        let notice_ms = if health == Health::Failed { NOTICE_MS } else { 0 };
        let position = self.all.partition_point(|fault| fault.part < part);
        self.all.insert(position, Fault { part, health, since: now, notice_ms, is_noticed: false });
    }
}

impl Vm {
    /// A module's health as the controller knows it.
    pub fn health(&self, port: Port) -> Health {
        match self.faults.get(Some(port.on_bus())) {
            Some(fault) if fault.is_noticed => fault.health,
            _ => Health::Good,
        }
    }

    /// Lets a module fail or recover. An address that the target does not have is ignored.
    pub fn set_health(&mut self, port: Port, health: Health) {
        if self.map.has_port(port) {
            self.change_health(Some(port.on_bus()), health);
        }
    }

    /// Takes over what another controller has noticed already, of a module or else of the bus.
    pub fn adopt_health(&mut self, part: Option<Port>, health: Health) {
        let part = part.map(Port::on_bus);
        self.change_health(part, health);
        let Some(position) = self.faults.position(part) else { return };
        let fault = &mut self.faults.all[position];
        if !fault.is_noticed {
            fault.notice_ms = 0;
            self.notice_faults();
            self.settle();
        }
    }

    /// Lets the whole bus fail or recover.
    pub fn set_bus_failed(&mut self, is_failed: bool) {
        self.change_health(BUS, if is_failed { Health::Failed } else { Health::Good });
    }

    fn change_health(&mut self, part: Part, health: Health) {
        if self.faults.health(part) == health {
            return;
        }
        self.note_outputs();
        let old_faults = self.faults.clone();
        if self.faults.remove(part).is_some_and(|fault| fault.is_noticed) {
            self.announce(part, Health::Good);
        }
        if health != Health::Good {
            self.faults.add(part, health, self.now);
        } else if part == BUS {
            // No module's silence could be told while the bus was down.
            for fault in &mut self.faults.all {
                fault.since = self.now;
            }
        }
        self.reconnect_modules(&old_faults);
        self.notice_faults();
        self.settle();
    }

    /// After power-up the controller knows of no fault, and each takes its time to be noticed again.
    pub(crate) fn notice_faults_afresh(&mut self) {
        for fault in &mut self.faults.all {
            fault.since = self.now;
            fault.is_noticed = false;
        }
        self.notice_faults();
    }

    /// Announces the faults whose time has come, and schedules the next.
    pub(crate) fn notice_faults(&mut self) {
        let mut next: Option<u64> = None;
        for position in 0..self.faults.all.len() {
            let fault = self.faults.all[position];
            if fault.is_noticed || !self.can_notice(fault.part) {
                continue;
            }
            let due = fault.since + fault.notice_ms;
            if due <= self.now {
                self.faults.all[position].is_noticed = true;
                self.announce(fault.part, fault.health);
            } else if next.is_none_or(|next| due < next) {
                next = Some(due);
            }
        }
        self.schedule(Job::NoticeFaults, next);
        self.show_faults();
    }

    fn can_notice(&self, part: Part) -> bool {
        let is_bus_failed = self.faults.health(BUS) == Health::Failed;
        self.is_powered() && part.is_none_or(|port| !is_bus_failed && self.is_polled(port))
    }

    /// A modern program that declares no module at all is taken to have every one.
    fn is_polled(&self, port: Port) -> bool {
        let modules = &self.image.modules;
        let is_listed = modules.iter().flat_map(|module| &module.ports).any(|each| each.on_bus() == port);
        let is_modern = self.image.target.dialect() == Dialect::Modern;
        is_listed || (is_modern && modules.iter().all(|module| !module.is_declared))
    }

    fn announce(&mut self, part: Part, health: Health) {
        let is_failed = health != Health::Good;
        self.record(Record::Fault { module: part, is_failed });
        let Some(port) = part else {
            self.note(Event::Bus { is_failed });
            return;
        };
        self.note(Event::Module(port, health));
        self.show_health(port, health);
        if health == Health::Failed {
            self.write_fail_values(port);
        }
    }

    /// Gives a module's inputs the values of the `FAIL` directives.
    fn write_fail_values(&mut self, port: Port) {
        for &(range, value) in &self.image.settings.fail_values {
            for place in self.map.places_in(range) {
                if self.map.port_of(place).is_some_and(|(own, _)| own == port) {
                    self.ram.set(place, value);
                }
            }
        }
    }

    /// Drives the firmware's two fault points, and those of `MODFAIL`.
    fn show_faults(&mut self) {
        let is_shown = |fault: &Fault| fault.is_noticed && fault.health == Health::Failed;
        let has_bus_fault = self.faults.all.iter().any(|fault| fault.part == BUS && is_shown(fault));
        let has_module_fault = self.faults.all.iter().any(|fault| fault.part != BUS && is_shown(fault));
        self.set_virtual(self.map.system.bus_fault, has_bus_fault);
        self.set_virtual(self.map.system.module_fault, has_module_fault);
        for (point, ports) in &self.image.settings.fail_points {
            let is_failed = ports.iter().any(|&port| self.health(port) == Health::Failed);
            self.ram.set_bit(*point, is_failed);
        }
    }
}
