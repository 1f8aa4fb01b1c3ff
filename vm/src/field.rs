//! The modules and the bus: what the inputs really are, and what happens when something stops answering.

use std::collections::BTreeMap;

use morsetto_model::program::{PlaceRange, Port, PortKind};
use morsetto_model::{Bit, Dialect, Place};

use crate::ram::Bytes;
use crate::records::Record;
use crate::system::Job;
use crate::{Event, Line, Vm};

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

#[derive(Clone, Copy)]
struct Fault {
    health: Health,
    since: u64,
    notice_ms: u64,
    is_noticed: bool,
}

#[derive(Clone)]
pub struct Field {
    /// At the addresses of RAM: the inputs' true values, and the outputs of modules that cannot be reached.
    values: Bytes,
    /// By bus address. The bus itself is None.
    faults: BTreeMap<Option<Port>, Fault>,
    pub line: Line,
}

impl Field {
    pub fn new() -> Self {
        Self { values: Bytes::new(), faults: BTreeMap::new(), line: Line::default() }
    }

    fn is_failed(&self, part: Option<Port>) -> bool {
        self.faults.get(&part).is_some_and(|fault| fault.health == Health::Failed)
    }

    fn is_reachable(&self, port: Port) -> bool {
        self.faults.is_empty() || !self.is_failed(None) && !self.is_failed(Some(port.on_bus()))
    }
}

impl Vm {
    /// An input's true value, which RAM follows while its module answers.
    pub fn input(&self, place: Place) -> u16 {
        self.field.values.get(place)
    }

    /// A module's health as the controller knows it.
    pub fn health(&self, port: Port) -> Health {
        self.field
            .faults
            .get(&Some(port.on_bus()))
            .filter(|fault| fault.is_noticed)
            .map_or(Health::Good, |fault| fault.health)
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
        if let Some(fault) = self.field.faults.get_mut(&part).filter(|fault| !fault.is_noticed) {
            fault.notice_ms = 0;
            self.notice_faults();
            self.settle();
        }
    }

    /// Lets the whole bus fail or recover.
    pub fn set_bus_failed(&mut self, is_failed: bool) {
        self.change_health(None, if is_failed { Health::Failed } else { Health::Good });
    }

    /// An output changes at its module, as by the module's own button. Then RAM and the module are aligned.
    pub fn change_at_module(&mut self, place: Place, value: u16) {
        let Some((port, channel)) = self.map.port_of(place).filter(|(port, _)| port.kind == PortKind::Output)
        else {
            return;
        };
        let cell = self.map.outputs.cell(port.address.into(), channel);
        let is_reachable = self.field.is_reachable(port);
        if is_reachable {
            self.field.values.set(cell, self.ram.get(cell));
        }
        self.field.values.set(place, value);
        if is_reachable {
            self.align(cell);
            self.settle();
        }
    }

    pub(crate) fn reaches_module(&self, place: Place) -> bool {
        self.field.faults.is_empty()
            || self.map.port_of(place).is_none_or(|(port, _)| self.field.is_reachable(port))
    }

    pub(crate) fn set_input(&mut self, place: Place, value: u16) {
        self.field.values.set(place, value);
        if self.reaches_module(place) {
            self.ram.set(place, value);
        }
    }

    pub(crate) fn clear_counter_module(&mut self, channel: Place) {
        if self.reaches_module(channel) {
            self.set_input(channel, 0);
        }
    }

    /// Every cell of every module that can be reached.
    fn reachable_cells(&self) -> Vec<(PortKind, Place)> {
        let banks = [PortKind::Input, PortKind::Analog, PortKind::Counter, PortKind::Output]
            .map(|kind| (kind, self.map.port_bank(kind)));
        let banks = banks.into_iter().filter_map(|(kind, bank)| Some((kind, bank?)));
        let modules =
            banks.flat_map(|(kind, bank)| bank.numbers.clone().map(move |number| (kind, bank, number)));
        let reachable = modules
            .filter(|&(kind, _, number)| self.field.is_reachable(Port { kind, address: number as u8 }));
        reachable.flat_map(|(kind, bank, number)| bank.cells(number).map(move |cell| (kind, cell))).collect()
    }

    /// At power-up: reads the inputs, and starts to notice the faults anew.
    pub(crate) fn poll_afresh(&mut self) {
        for (_, cell) in self.reachable_cells().into_iter().filter(|&(kind, _)| kind != PortKind::Output) {
            self.ram.set(cell, self.input(cell));
        }
        self.field
            .faults
            .values_mut()
            .for_each(|fault| *fault = Fault { since: self.now, is_noticed: false, ..*fault });
        self.notice_faults();
    }

    fn change_health(&mut self, part: Option<Port>, health: Health) {
        if self.field.faults.get(&part).map_or(Health::Good, |fault| fault.health) == health {
            return;
        }
        let mut were_reachable = self.reachable_cells();
        were_reachable.sort();
        for &(_, cell) in were_reachable.iter().filter(|&&(kind, _)| kind == PortKind::Output) {
            self.field.values.set(cell, self.ram.get(cell));
        }
        if self.field.faults.remove(&part).is_some_and(|fault| fault.is_noticed) {
            self.announce(part, Health::Good);
        }
        if health != Health::Good {
            let notice_ms = if health == Health::Failed { NOTICE_MS } else { 0 };
            self.field.faults.insert(part, Fault { health, since: self.now, notice_ms, is_noticed: false });
        } else if part.is_none() {
            // No module's silence could be told while the bus was down.
            self.field.faults.values_mut().for_each(|fault| fault.since = self.now);
        }
        for regained in
            self.reachable_cells().into_iter().filter(|cell| were_reachable.binary_search(cell).is_err())
        {
            match regained {
                (PortKind::Output, cell) => self.align(cell),
                (_, cell) => self.ram.set(cell, self.input(cell)),
            }
        }
        self.notice_faults();
        self.settle();
    }

    /// Settles a difference between an output module and RAM, each point in the direction that the program asks.
    fn align(&mut self, cell: Place) {
        let (in_ram, in_field) = (self.ram.get(cell), self.field.values.get(cell));
        if in_ram == in_field {
            return;
        }
        let settings = &self.image.settings;
        let named = |ranges: &[PlaceRange]| {
            let places = ranges
                .iter()
                .flat_map(|&range| self.map.places_in(range))
                .filter(|place| place.overlaps(cell));
            places.flat_map(Place::bits).fold(0, |mask, bit: Bit| mask | 1 << cell.index_of(bit))
        };
        let by_default = if self.map.field_wins_by_default { !named(&settings.ram_to_field) } else { 0 };
        let field_wins: u16 = by_default | named(&settings.field_to_ram);
        let aligned = in_field & field_wins | in_ram & !field_wins;
        self.ram.set(cell, aligned);
        if aligned != in_field {
            self.send(cell, cell);
        }
    }

    /// A modern program that declares no module at all is taken to have every one.
    fn is_polled(&self, port: Port) -> bool {
        let modules = &self.image.modules;
        modules.iter().flat_map(|module| &module.ports).any(|each| each.on_bus() == port)
            || self.image.target.dialect() == Dialect::Modern
                && modules.iter().all(|module| !module.is_declared)
    }

    pub(crate) fn notice_faults(&mut self) {
        let is_bus_failed = self.field.is_failed(None);
        let mut next = None;
        for (part, fault) in self.field.faults.clone() {
            if !self.is_powered()
                || fault.is_noticed
                || part.is_some_and(|port| is_bus_failed || !self.is_polled(port))
            {
                continue;
            }
            let due = fault.since + fault.notice_ms;
            if due > self.now {
                next = Some(next.map_or(due, |next: u64| next.min(due)));
                continue;
            }
            self.field.faults.insert(part, Fault { is_noticed: true, ..fault });
            self.announce(part, fault.health);
        }
        self.schedule(Job::NoticeFaults, next);
        self.show_faults();
    }

    fn announce(&mut self, part: Option<Port>, health: Health) {
        self.record(Record::Fault { module: part, is_failed: health != Health::Good });
        self.note(
            part.map_or(Event::Bus { is_failed: health != Health::Good }, |port| Event::Module(port, health)),
        );
        let Some(port) = part else { return };
        self.show_health(port, health);
        let image = self.image.clone();
        for &(range, value) in image.settings.fail_values.iter().filter(|_| health == Health::Failed) {
            for place in self
                .map
                .places_in(range)
                .filter(|&place| self.map.port_of(place).is_some_and(|(own, _)| own == port))
            {
                self.ram.set(place, value);
            }
        }
    }

    fn show_faults(&mut self) {
        let noticed = || {
            self.field.faults.iter().filter(|(_, fault)| fault.is_noticed && fault.health == Health::Failed)
        };
        let (bus, modules) =
            (noticed().any(|(part, _)| part.is_none()), noticed().any(|(part, _)| part.is_some()));
        self.set_virtual(self.map.system.bus_fault, bus);
        self.set_virtual(self.map.system.module_fault, modules);
        for (point, ports) in &self.image.settings.fail_points {
            let is_failed = ports.iter().any(|&port| self.health(port) == Health::Failed);
            self.ram.set_bit(*point, is_failed);
        }
    }
}
