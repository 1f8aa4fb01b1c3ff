//! The modules: what the inputs really are, and how the outputs and RAM are kept alike.

use morsetto_model::Place;
use morsetto_model::program::{Contact, PlaceRange, Port, PortKind};

use crate::bytes::Bytes;
use crate::faults::Faults;
use crate::{Line, Vm};

#[derive(Clone)]
pub struct Field {
    /// At the addresses of RAM: the inputs' true values, and the outputs of modules that cannot be reached.
    values: Bytes,
    pub line: Line,
}

impl Field {
    pub fn new() -> Self {
        Self { values: Bytes::new(), line: Line::default() }
    }
}

impl Vm {
    /// An input's true value, which RAM follows while its module answers.
    pub fn input(&self, place: Place) -> u16 {
        self.field.values.get(place)
    }

    /// An output changes at its module, as by the module's own button. Then RAM and the module are aligned.
    pub fn change_at_module(&mut self, place: Place, value: u16) {
        let Some((port @ Port { kind: PortKind::Output, .. }, channel)) = self.map.port_of(place) else {
            return;
        };
        if !self.faults.is_reachable(port) {
            self.field.values.set(place, value);
            return;
        }
        let cell = self.map.outputs.cell(port.address.into(), channel);
        self.field.values.set(cell, self.ram.get(cell));
        self.field.values.set(place, value);
        self.align(cell);
        self.settle();
    }

    /// As a device finds it: an output whose module is cut off stays as it was.
    pub(crate) fn is_closed_in_field(&self, Contact { bit, inverted }: Contact) -> bool {
        let place = Place::from(bit);
        let is_in_ram = self.reaches_module(place) && !self.is_input(place);
        let value = if is_in_ram { self.ram.get(place) } else { self.field.values.get(place) };
        (value == 1) != inverted
    }

    #[inline]
    pub(crate) fn reaches_module(&self, place: Place) -> bool {
        self.faults.is_empty()
            || self.map.port_of(place).is_none_or(|(port, _)| self.faults.is_reachable(port))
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

    /// Every cell of every module that can be reached, with its module. Inputs come first.
    fn reachable_cells(&self) -> Vec<(Port, Place)> {
        let mut cells = Vec::new();
        for kind in [PortKind::Input, PortKind::Analog, PortKind::Counter, PortKind::Output] {
            let Some(bank) = self.map.port_bank(kind) else { continue };
            for number in bank.numbers.clone() {
                let port = Port { kind, address: number as u8 };
                if self.faults.is_reachable(port) {
                    cells.extend(bank.cells(number).map(|cell| (port, cell)));
                }
            }
        }
        cells
    }

    /// Reads the inputs of every module that answers into RAM.
    pub(crate) fn poll_inputs(&mut self) {
        for (port, cell) in self.reachable_cells() {
            if port.kind != PortKind::Output {
                self.ram.set(cell, self.input(cell));
            }
        }
    }

    /// Notes what the output modules hold, which they keep if they are cut off.
    pub(crate) fn note_outputs(&mut self) {
        for (port, cell) in self.reachable_cells() {
            if port.kind == PortKind::Output {
                self.field.values.set(cell, self.ram.get(cell));
            }
        }
    }

    /// Catches up with the modules that `old_faults` had cut off, and that answer again.
    pub(crate) fn reconnect_modules(&mut self, old_faults: &Faults) {
        for (port, cell) in self.reachable_cells() {
            if old_faults.is_reachable(port) {
                continue;
            }
            if port.kind == PortKind::Output {
                self.align(cell);
            } else {
                self.ram.set(cell, self.input(cell));
            }
        }
    }

    /// Settles a difference between an output module and RAM, each point in the direction that the program asks.
    fn align(&mut self, cell: Place) {
        let in_ram = self.ram.get(cell);
        let in_field = self.field.values.get(cell);
        if in_ram == in_field {
            return;
        }
        let settings = &self.image.settings;
        let mut field_wins = self.points_named(cell, &settings.field_to_ram);
        if self.map.field_wins_by_default {
            field_wins |= !self.points_named(cell, &settings.ram_to_field);
        }
        let aligned = (in_field & field_wins) | (in_ram & !field_wins);
        self.ram.set(cell, aligned);
        if aligned != in_field {
            self.send(cell, cell);
        }
    }

    /// A mask of the cell's points that lie in these ranges.
    fn points_named(&self, cell: Place, ranges: &[PlaceRange]) -> u16 {
        let mut mask = 0;
        for &range in ranges {
            for place in self.map.places_in(range).filter(|place| place.overlaps(cell)) {
                for bit in place.bits() {
                    mask |= 1 << cell.index_of(bit);
                }
            }
        }
        mask
    }
}
