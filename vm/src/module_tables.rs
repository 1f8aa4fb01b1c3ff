//! The tables in RAM from which a supervisor learns which modules there are, and how they are.

use morsetto_model::Place;
use morsetto_model::catalogue::{self, Layout};
use morsetto_model::memory::ModuleTables;
use morsetto_model::program::{Module, Port, PortKind};
use rustc_hash::FxHashMap;

use crate::{Health, Vm};

/// The flags of a diagnostic byte.
const FAILED: u16 = 0x10;
const DOUBLED: u16 = 0x20;
/// For Domino modules whose code is not known; 0 would mean that there is no module.
const UNKNOWN_TYPE: u8 = 0xFF;

/// The kinds of module in a Contatto map.
const ONE_BYTE: u16 = 1;
const ONE_WORD: u16 = 3;
const SEVERAL_WORDS: u16 = 4;

/// A module's word in a Contatto map, without its `MODFAIL` point.
fn contatto_entry(module: &Module, channels_used: u32) -> u16 {
    let (kind, channels) = match module.layout() {
        Layout::Points(..=8) | Layout::Values { channels: 1, max: ..=255 } => (ONE_BYTE, 1),
        Layout::Values { channels: channels @ 2.., .. } => (SEVERAL_WORDS, channels),
        _ if channels_used > 1 => (SEVERAL_WORDS, channels_used),
        _ => (ONE_WORD, 1),
    };
    ((channels as u16 - 1) << 14) | (kind << 11)
}

impl Vm {
    /// `table` is the first byte of a bitmap.
    pub(crate) fn set_table_bit(&mut self, table: u32, slot: u32, is_on: bool) {
        self.ram.set_bit(Place::Byte(table + slot / 8).bit(slot % 8), is_on);
    }

    pub(crate) fn show_health(&mut self, port: Port, health: Health) {
        let slot = self.map.table_slot(port);
        match self.map.module_tables {
            ModuleTables::Contatto { diagnostics, .. } | ModuleTables::Domino { diagnostics, .. } => {
                let flags = match health {
                    Health::Good => 0,
                    Health::Failed => FAILED,
                    Health::Doubled => DOUBLED,
                };
                self.ram.set(Place::Byte(diagnostics + slot), flags);
            }
            ModuleTables::Bitmaps { failed, doubled, .. } => {
                self.set_table_bit(failed, slot, health == Health::Failed);
                self.set_table_bit(doubled, slot, health == Health::Doubled);
            }
        }
    }

    /// A module's `MODFAIL` point as the tables have it, or 0: the cell's number in seven bits, and above
    /// them the point's position in that cell.
    fn fail_point(&self, port: Port) -> u16 {
        let mut points = self.image.settings.fail_points.iter();
        let found = points.find(|(_, ports)| ports.iter().any(|each| each.on_bus() == port.on_bus()));
        let Some(number) = found.and_then(|&(point, _)| self.map.virtual_number(point)) else { return 0 };
        let cell = (number - 1) / 16 + 1;
        let position = (number - 1) % 16;
        ((position << 7) | cell) as u16
    }

    pub(crate) fn write_module_map(&mut self) {
        for address in self.map.module_tables.map_extents().flatten() {
            self.ram.set(Place::Byte(address), 0);
        }
        let highest_channels = self.highest_channels();
        let image = self.image.clone();
        for module in &image.modules {
            for &port in &module.ports {
                self.list_module(module, port, highest_channels.get(&port).copied().unwrap_or(1));
            }
        }
    }

    /// The highest channel that the program uses of each module, if it uses more than the first.
    fn highest_channels(&self) -> FxHashMap<Port, u32> {
        let mut highest = FxHashMap::default();
        // Most places lie past the modules, and are passed over quickly.
        let end_of_modules = self.map.outputs.extent().end;
        self.image.visit_accesses(|access| {
            if access.place.first_byte() < end_of_modules
                && let Some((port, channel @ 2..)) = self.map.port_of(access.place)
            {
                let so_far = highest.entry(port).or_insert(channel);
                *so_far = channel.max(*so_far);
            }
        });
        highest
    }

    fn list_module(&mut self, module: &Module, port: Port, channels_used: u32) {
        let slot = self.map.table_slot(port);
        // Unlike the rest of RAM, these words have their low byte first.
        match self.map.module_tables {
            ModuleTables::Contatto { map, .. } => {
                let word = contatto_entry(module, channels_used) | self.fail_point(port);
                self.ram.set(Place::Word(map + 2 * slot), word.swap_bytes());
            }
            ModuleTables::Domino { map, .. } => {
                let code =
                    module.model.as_deref().and_then(catalogue::find).and_then(|model| model.type_code);
                let entry = map + 4 * slot;
                self.ram.set(Place::Byte(entry), code.unwrap_or(UNKNOWN_TYPE).into());
                self.ram.set(Place::Word(entry + 2), self.fail_point(port).swap_bytes());
            }
            ModuleTables::Bitmaps { highest, configured, counters, analog, .. } => {
                let highest_address = self.ram.byte(highest).max(port.address);
                self.ram.set(Place::Byte(highest), highest_address.into());
                self.set_table_bit(configured, slot, true);
                match port.kind {
                    PortKind::Counter => self.set_table_bit(counters, slot, true),
                    PortKind::Analog => self.set_table_bit(analog, slot, true),
                    _ => {}
                }
            }
        }
    }
}
