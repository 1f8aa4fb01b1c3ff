//! The controller's own list of modules, and their health.

use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::catalogue::{self, Layout, Model};
use morsetto_model::memory::{MemoryMap, ModuleTables};
use morsetto_model::program::{Port, PortKind};
use morsetto_vm::Health;

use super::{Controller, Mirror, Outcome, Wire};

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
        let cells =
            map.port_bank(self.port.kind).into_iter().flat_map(|bank| bank.cells(self.port.address.into()));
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
                [4, 5].map(|bit| Place::Byte(diagnostics + slot).bit(bit).into())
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
        let plain = |layout| FieldModule { port, model: None, layout };
        match map.module_tables {
            ModuleTables::Contatto { map: table, .. } => {
                let high = self.get(Place::Byte(table + 2 * slot + 1))?;
                match high >> 3 & 7 {
                    0 => None,
                    1 => Some(plain(Layout::Points(8))),
                    4 => Some(plain(Layout::Values { channels: u32::from(high >> 6) + 1, max: u16::MAX })),
                    _ => Some(plain(Layout::Points(16))),
                }
            }
            ModuleTables::Domino { map: table, .. } => {
                let code = self.get(Place::Byte(table + 4 * slot)).filter(|&code| code != 0)?;
                let known: Option<&Model> =
                    catalogue::MODELS.iter().find(|model| model.type_code == Some(code as u8));
                Some(known.map_or(plain(Layout::Points(16)), |model| FieldModule {
                    port,
                    model: Some(model.name),
                    layout: model.layout,
                }))
            }
            ModuleTables::Bitmaps { configured, counters, analog, .. } => {
                let is_in = |table| self.get(table_bit(table, slot)) == Some(1);
                let wide = [(counters, PortKind::Counter), (analog, PortKind::Analog)];
                match wide.into_iter().find(|&(table, _)| port.kind == PortKind::Input && is_in(table)) {
                    Some((_, kind)) => Some(FieldModule {
                        port: Port { kind, ..port },
                        ..plain(Layout::Values { channels: 4, max: u16::MAX })
                    }),
                    None => is_in(configured).then(|| plain(Layout::Points(8))),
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
