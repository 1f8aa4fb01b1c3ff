//! The modules' values and health, on their way from the controller into the vm.

use std::collections::BTreeSet;
use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::Port;
use morsetto_vm::{Health, Vm};

use super::driven::{driven_outputs, is_output};
use crate::host::{Controller, Mirror, Outcome, Wire};

/// What the controller sees of the plant.
pub struct Field {
    /// Of input and output modules.
    cells: Vec<(Place, u16)>,
    /// None stands for the bus.
    health: Vec<(Option<Port>, Health)>,
}

fn cells_of(map: &MemoryMap, polled: &[Port]) -> Vec<Place> {
    let cells = |port: &Port| Some(map.port_bank(port.kind)?.cells(port.address.into()));
    polled.iter().filter_map(cells).flatten().collect()
}

/// Reads modules that the program does not use as well, so that a later program sees no false edge on them.
pub async fn read_field<W: Wire>(controller: &mut Controller<W>, polled: &[Port]) -> Outcome<Field> {
    let map = controller.map();
    let mirror = controller.mirror(Field::bytes(map, polled)).await?;
    Ok(Field::of(&mirror, map, polled))
}

impl Field {
    /// What [`Self::of`] needs to have been read.
    pub(super) fn bytes(map: &MemoryMap, polled: &[Port]) -> Vec<Range<u32>> {
        let values = cells_of(map, polled).into_iter().chain([map.bus_fault_point()]).map(Place::bytes);
        values.chain(polled.iter().map(|&port| Mirror::health_bytes(port, map))).collect()
    }

    pub(super) fn of(mirror: &Mirror, map: &MemoryMap, polled: &[Port]) -> Self {
        let bus = if mirror.get(map.bus_fault_point()) == Some(1) { Health::Failed } else { Health::Good };
        let modules = polled.iter().map(|&port| (Some(port), mirror.health(port, map)));
        Self {
            cells: mirror.values(&cells_of(map, polled)).collect(),
            health: modules.chain([(None, bus)]).collect(),
        }
    }

    /// Whether a value that is written for this module stays in the controller.
    pub(super) fn is_cut_off(&self, port: Port) -> bool {
        self.health
            .iter()
            .any(|&(part, health)| health == Health::Failed && part.is_none_or(|own| own == port))
    }

    /// The output points that are not among these places, each with its value.
    pub(super) fn other_outputs(&self, map: &MemoryMap, ours: &BTreeSet<Place>) -> Vec<(Place, u16)> {
        let our_bits: BTreeSet<_> = ours.iter().flat_map(|place| place.bits()).collect();
        let mut points = Vec::new();
        for &(cell, value) in self.cells.iter().filter(|&&(cell, _)| is_output(map, cell)) {
            for bit in cell.bits().filter(|bit| !our_bits.contains(bit)) {
                points.push((Place::Bit(bit), (value >> cell.index_of(bit)) & 1));
            }
        }
        points
    }

    /// Shows the vm the plant. Call it before power-up too, so that inputs that are already on make no edges.
    pub fn apply(&self, vm: &mut Vm) {
        self.apply_beside(vm, &driven_outputs(vm.image()));
    }

    pub(super) fn apply_beside(&self, vm: &mut Vm, ours: &BTreeSet<Place>) {
        for &(part, health) in &self.health {
            vm.adopt_health(part, health);
        }
        let map = vm.image().target.memory();
        let inputs = self.cells.iter().copied().filter(|&(cell, _)| !is_output(map, cell));
        let mut changes: Vec<_> = inputs.filter(|&(cell, value)| vm.input(cell) != value).collect();
        // The program may read outputs that something else drives.
        changes.extend(
            self.other_outputs(map, ours).into_iter().filter(|&(point, value)| vm.read(point) != value),
        );
        vm.write(changes);
    }
}
