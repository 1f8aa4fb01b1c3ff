//! The controller's own list of modules, and their health.

use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::catalogue::{self, Layout};
use morsetto_model::memory::{MemoryMap, ModuleTables};
use morsetto_model::program::{Port, PortKind};
use morsetto_vm::Health;

use super::{Controller, Mirror, Outcome, Wire};

/// The bits of a module's diagnostics byte on a modern controller.
const FAILED_BIT: u32 = 4;
const DOUBLED_BIT: u32 = 5;
/// The bytes for each module in the map of an MCP 4 and of a DFCP 4.
const CONTATTO_ENTRY_BYTES: u32 = 2;
const DOMINO_ENTRY_BYTES: u32 = 4;

/// A module address that the controller lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldModule {
    /// Its kind and its address.
    pub port: Port,
    /// The model's name, if the controller tells it and the catalogue knows it.
    pub model: Option<&'static str>,
    /// The map tells how wide a module is, but not whether it holds points or a number.
    pub layout: Layout,
}

impl FieldModule {
    /// Its points, or its values.
    pub fn places(&self, map: &MemoryMap) -> Vec<Place> {
        let Some(bank) = map.port_bank(self.port.kind) else { return Vec::new() };
        let cells = bank.cells(self.port.address.into());
        match self.layout {
            Layout::Points(points) => {
                cells.take(1).flat_map(|cell| cell.bits()).take(points as usize).map(Place::from).collect()
            }
            Layout::Values { channels, .. } => cells.take(channels as usize).collect(),
            Layout::Unknown => cells.take(1).collect(),
        }
    }
}

fn ports(map: &MemoryMap) -> impl Iterator<Item = Port> {
    [PortKind::Input, PortKind::Output]
        .into_iter()
        .flat_map(|kind| map.inputs.numbers.clone().map(move |number| Port { kind, address: number as u8 }))
}

/// The code for a module's width, in bits 3 to 5 of the second byte of its entry in an MCP 4's map.
pub(super) fn contatto_width(byte: u8) -> u8 {
    (byte >> 3) & 0b111
}

/// What that same byte tells of the module. None if there is no module.
fn contatto_layout(byte: u8) -> Option<Layout> {
    match contatto_width(byte) {
        0 => None,
        1 => Some(Layout::Points(8)),
        // The top two bits count the channels after the first.
        4 => Some(Layout::Values { channels: u32::from(byte >> 6) + 1, max: u16::MAX }),
        _ => Some(Layout::Points(16)),
    }
}

/// A module's bit in one of a classic controller's tables.
fn table_bit(table: u32, slot: u32) -> Place {
    Place::Byte(table + slot / 8).bit(slot % 8).into()
}

impl Mirror {
    /// The bytes that tell a module's health.
    pub fn health_bytes(port: Port, map: &MemoryMap) -> Range<u32> {
        let slot = map.table_slot(port);
        match map.module_tables {
            ModuleTables::Contatto { diagnostics, .. } | ModuleTables::Domino { diagnostics, .. } => {
                Place::Byte(diagnostics + slot).bytes()
            }
            ModuleTables::Bitmaps { failed, doubled, .. } => failed + slot / 8..doubled + slot / 8 + 1,
        }
    }

    /// Whether a module answers, by the controller's tables as they were last read.
    pub fn health(&self, port: Port, map: &MemoryMap) -> Health {
        let slot = map.table_slot(port);
        let [failed, doubled] = match map.module_tables {
            ModuleTables::Contatto { diagnostics, .. } | ModuleTables::Domino { diagnostics, .. } => {
                [FAILED_BIT, DOUBLED_BIT].map(|bit| Place::Byte(diagnostics + slot).bit(bit).into())
            }
            ModuleTables::Bitmaps { failed, doubled, .. } => {
                [failed, doubled].map(|table| table_bit(table, slot))
            }
        };
        match (self.get(failed), self.get(doubled)) {
            (Some(1), _) => Health::Failed,
            // The DFCP 4 leaves that bit unused.
            (_, Some(1)) if !matches!(map.module_tables, ModuleTables::Domino { .. }) => Health::Doubled,
            _ => Health::Good,
        }
    }

    fn module(&self, port: Port, map: &MemoryMap) -> Option<FieldModule> {
        let slot = map.table_slot(port);
        let unnamed = |port, layout| FieldModule { port, model: None, layout };
        match map.module_tables {
            ModuleTables::Contatto { map: table, .. } => {
                let second_byte = self.get(Place::Byte(table + CONTATTO_ENTRY_BYTES * slot + 1))?;
                Some(unnamed(port, contatto_layout(second_byte as u8)?))
            }
            ModuleTables::Domino { map: table, .. } => {
                let code =
                    self.get(Place::Byte(table + DOMINO_ENTRY_BYTES * slot)).filter(|&code| code != 0)?;
                Some(match catalogue::MODELS.iter().find(|model| model.type_code == Some(code as u8)) {
                    Some(model) => FieldModule { port, model: Some(model.name), layout: model.layout },
                    None => unnamed(port, Layout::Points(16)),
                })
            }
            ModuleTables::Bitmaps { configured, counters, analog, .. } => {
                let is_in = |table| self.get(table_bit(table, slot)) == Some(1);
                let is_input = port.kind == PortKind::Input;
                let four_values = Layout::Values { channels: 4, max: u16::MAX };
                if is_input && is_in(counters) {
                    Some(unnamed(Port { kind: PortKind::Counter, ..port }, four_values))
                } else if is_input && is_in(analog) {
                    Some(unnamed(Port { kind: PortKind::Analog, ..port }, four_values))
                } else if is_in(configured) {
                    Some(unnamed(port, Layout::Points(8)))
                } else {
                    None
                }
            }
        }
    }
}

impl<W: Wire> Controller<W> {
    /// The modules that the controller polls.
    pub async fn modules(&mut self) -> Outcome<Vec<FieldModule>> {
        let map = self.map();
        let mirror = self.mirror(map.module_tables.map_extents()).await?;
        Ok(ports(map).filter_map(|port| mirror.module(port, map)).collect())
    }
}
