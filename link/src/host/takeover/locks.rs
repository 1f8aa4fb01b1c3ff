//! A classic controller's manual mode, which locks an output against its own equation.

use std::collections::BTreeMap;
use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Port, PortKind};

use crate::host::{Controller, Mirror, Outcome, Wire};
use crate::message::Request;

/// The bytes that show which points of these modules are in manual mode, each with its output.
pub fn manual_cells(map: &'static MemoryMap, ports: impl Iterator<Item = Port>) -> Vec<(Place, Place)> {
    let outputs = ports.filter(|port| port.kind == PortKind::Output).map(|port| u32::from(port.address));
    outputs
        .filter_map(|module| {
            Some((map.manual_outputs.as_ref()?.cell(module, 1), map.outputs.cell(module, 1)))
        })
        .collect()
}

/// The byte that holds an output's lock. None on a target without manual mode.
fn lock_byte(map: &MemoryMap, output: Place) -> Option<u32> {
    let (module, _) = map.outputs.find(output.first_byte())?;
    Some(map.manual_outputs.as_ref()?.cell(module, 1).first_byte())
}

/// One run of bytes with the locks of all these outputs.
pub(super) fn lock_bytes(map: &MemoryMap, outputs: &[Place]) -> Option<Range<u32>> {
    let bytes = outputs.iter().filter_map(|&output| lock_byte(map, output));
    Some(bytes.clone().min()?..bytes.max()? + 1)
}

/// Which of an output's bits are locked. None on a target without manual mode.
pub(super) fn locked_bits(map: &MemoryMap, mirror: &Mirror, output: Place) -> Option<u8> {
    Some(mirror.get(Place::Byte(lock_byte(map, output)?))? as u8 & output.mask())
}

/// One request for each module, which locks or releases these outputs. Empty on a target without manual mode.
fn by_module(map: &MemoryMap, outputs: &[Place], is_manual: bool) -> Vec<Request> {
    if map.manual_outputs.is_none() {
        return Vec::new();
    }
    let mut masks = BTreeMap::new();
    for &output in outputs {
        if let Some((module, _)) = map.outputs.find(output.first_byte()) {
            *masks.entry(module as u8).or_insert(0) |= output.mask();
        }
    }
    masks.into_iter().map(|(module, mask)| Request::SetManual { module, mask, is_manual }).collect()
}

/// One frame for all these outputs. Between two, the controller could switch a motor's free relay on while
/// its locked one stays on. The mirror must hold [`lock_bytes`], because other locks are written as they are.
pub(super) fn in_one_frame(
    map: &MemoryMap,
    mirror: &Mirror,
    outputs: &[Place],
    is_manual: bool,
) -> Option<Request> {
    let mut requests = by_module(map, outputs, is_manual);
    if requests.len() <= 1 {
        return requests.pop();
    }
    let range = lock_bytes(map, outputs)?;
    let mut bytes: Vec<u8> =
        range.clone().map(|address| Some(mirror.get(Place::Byte(address))? as u8)).collect::<Option<_>>()?;
    for &output in outputs {
        let byte = &mut bytes[(lock_byte(map, output)? - range.start) as usize];
        *byte = if is_manual { *byte | output.mask() } else { *byte & !output.mask() };
    }
    Some(Request::WriteRam { address: range.start, bytes })
}

/// Those that may be on go first. So none is still locked on when its equation's partner is free to come on.
fn release_in_order(map: &MemoryMap, outputs: &[Place], may_be_on: impl Fn(Place) -> bool) -> Vec<Request> {
    // Within one module a single frame does it, and the equations see each other's outputs free.
    let together = by_module(map, outputs, false);
    if together.len() == 1 {
        return together;
    }
    let (on, off): (Vec<Place>, Vec<Place>) = outputs.iter().partition(|&&output| may_be_on(output));
    [by_module(map, &on, false), by_module(map, &off, false)].concat()
}

/// A release whose frames may be lost. The first ends all locks at once, and the others have the equations evaluated.
pub(super) fn unanswered_release(
    map: &MemoryMap,
    mirror: &Mirror,
    outputs: &[Place],
    may_be_on: impl Fn(Place) -> bool,
) -> Vec<Request> {
    let mut requests = Vec::from_iter(in_one_frame(map, mirror, outputs, false));
    requests.extend(release_in_order(map, outputs, may_be_on));
    requests.dedup();
    requests
}

/// Gives outputs that are in manual mode back to their equations, which are evaluated at once.
pub async fn release_locks<W: Wire>(controller: &mut Controller<W>, outputs: &[Place]) -> Outcome<()> {
    let map = controller.map();
    if map.manual_outputs.is_none() {
        return Ok(());
    }
    let mirror = controller.mirror(outputs.iter().map(|output| output.bytes())).await?;
    for request in release_in_order(map, outputs, |output| mirror.get(output) != Some(0)) {
        controller.request(&request).await?;
    }
    Ok(())
}

/// Gives one output that is in manual mode back to its equation. For several, use [`release_locks`].
pub async fn end_manual<W: Wire>(controller: &mut Controller<W>, place: Place) -> Outcome<()> {
    release_locks(controller, &[place]).await
}
