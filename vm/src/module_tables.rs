//! The tables in RAM from which a supervisor learns which modules there are, and how they are.

use morsetto_model::Place;
use morsetto_model::catalogue::{self, Layout};
use morsetto_model::memory::ModuleTables;
use morsetto_model::program::{Module, Port, PortKind};
use rustc_hash::FxHashMap;

use crate::{Health, Vm};

const FAILED: u16 = 0x10;
const DOUBLED: u16 = 0x20;
/// For Domino modules whose code is not known; 0 would mean that there is no module.
const UNKNOWN_TYPE: u8 = 0xFF;

impl Vm {
    fn set_table_bit(&mut self, table: u32, slot: u32, is_on: bool) {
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

    /// A module's `MODFAIL` point, in the tables' form: its position above its cell's number.
    fn fail_point(&self, port: Port) -> u16 {
        let mut points = self.image.settings.fail_points.iter();
        let found = points.find(|(_, ports)| ports.iter().any(|each| each.on_bus() == port.on_bus()));
        let number = found.and_then(|&(point, _)| self.map.virtual_number(point));
        number.map_or(0, |number| ((((number - 1) % 16) << 7) | ((number - 1) / 16 + 1)) as u16)
    }

    pub(crate) fn write_module_map(&mut self) {
        self.map
            .module_tables
            .map_extents()
            .flatten()
            .for_each(|address| self.ram.set(Place::Byte(address), 0));

        let image = self.image.clone();
        let mut channels_used: FxHashMap<Port, u32> = FxHashMap::default();
        image.visit_accesses(|access| {
            // Most places lie past the modules, and are passed over quickly.
            let is_module = access.place.first_byte() < self.map.outputs.extent().end;
            if let Some((port, channel @ 2..)) = is_module.then(|| self.map.port_of(access.place)).flatten() {
                channels_used.entry(port).and_modify(|most| *most = channel.max(*most)).or_insert(channel);
            }
        });
        for module in &image.modules {
            for &port in &module.ports {
                self.list_module(module, port, channels_used.get(&port).copied().unwrap_or(1));
            }
        }
    }

    fn list_module(&mut self, module: &Module, port: Port, channels_used: u32) {
        let slot = self.map.table_slot(port);
        // Unlike the rest of RAM, these words have their low byte first.
        match self.map.module_tables {
            ModuleTables::Contatto { map, .. } => {
                let (kind, channels) = match module.layout() {
                    Layout::Points(..=8) | Layout::Values { channels: 1, max: ..=255 } => (1, 1),
                    Layout::Values { channels: channels @ 2.., .. } => (4, channels),
                    _ if channels_used > 1 => (4, channels_used),
                    _ => (3, 1),
                };
                let word = (channels as u16 - 1) << 14 | kind << 11 | self.fail_point(port);
                self.ram.set(Place::Word(map + 2 * slot), word.swap_bytes());
            }
            ModuleTables::Domino { map, .. } => {
                let code =
                    module.model.as_deref().and_then(catalogue::find).and_then(|model| model.type_code);
                self.ram.set(Place::Byte(map + 4 * slot), code.unwrap_or(UNKNOWN_TYPE).into());
                self.ram.set(Place::Word(map + 4 * slot + 2), self.fail_point(port).swap_bytes());
            }
            ModuleTables::Bitmaps { highest, configured, counters, analog, .. } => {
                self.ram
                    .set(Place::Byte(highest), self.ram.get(Place::Byte(highest)).max(port.address.into()));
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
