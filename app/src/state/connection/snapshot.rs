//! One reading of all that the page shows of a controller.

use morsetto_link::host::takeover::manual_cells;
use morsetto_link::host::{Controller, FieldModule, Mirror, Outcome, Wire};
use morsetto_model::Place;
use morsetto_model::program::Port;
use morsetto_vm::{DateTime, Health};
use rustc_hash::FxHashMap;

/// What a reading finds besides the values.
#[derive(Clone, Default, PartialEq)]
pub struct Condition {
    pub health: FxHashMap<Port, Health>,
    pub is_bus_failed: bool,
    pub is_held: bool,
    /// The outputs that are in manual mode.
    pub manual: Vec<Place>,
}

pub struct Snapshot {
    pub values: FxHashMap<Place, u16>,
    pub condition: Condition,
    pub clock: Option<DateTime>,
}

pub async fn read(
    controller: &mut Controller<impl Wire>,
    modules: &[FieldModule],
    places: &[Place],
) -> Outcome<Snapshot> {
    let map = controller.target().memory();
    let ports = || modules.iter().map(|module| module.port);
    let bus_fault = map.bus_fault_point();
    let hold = map.hold_point();
    let modes = manual_cells(map, ports());

    let wanted =
        places.iter().copied().chain([bus_fault]).chain(hold).chain(modes.iter().map(|&(mode, _)| mode));
    let health = ports().map(|port| Mirror::health_bytes(port, map));
    let mirror = controller.mirror(wanted.map(Place::bytes).chain(health)).await?;
    let is_on = |point: Place| mirror.get(point) == Some(1);
    let locks = modes.iter().flat_map(|(mode, output)| mode.bits().zip(output.bits()));
    Ok(Snapshot {
        values: mirror.values(places).collect(),
        condition: Condition {
            health: ports().map(|port| (port, mirror.health(port, map))).collect(),
            is_bus_failed: is_on(bus_fault),
            is_held: hold.is_some_and(is_on),
            manual: locks.filter(|&(lock, _)| is_on(lock.into())).map(|(_, output)| output.into()).collect(),
        },
        clock: controller.clock().await?,
    })
}
