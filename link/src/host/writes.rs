//! The message that writes each kind of place.

use std::collections::BTreeMap;

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use crate::message::Request;

/// For a byte or a word.
pub fn to_ram(cell: Place, value: u16) -> Request {
    let bytes = value.to_be_bytes()[2 - cell.bytes().len()..].to_vec();
    Request::WriteRam { address: cell.first_byte(), bytes }
}

/// An output's module and channel, and how far up in that channel it lies.
fn output_position(map: &MemoryMap, place: Place) -> Option<(u8, u8, u32)> {
    let (module, channel) = map.outputs.find(place.first_byte())?;
    Some((module as u8, channel as u8, map.outputs.cell(module, channel).index_of(place.bit(0))))
}

/// None for a bit that no message writes by itself, such as one of a register.
pub fn request_for(map: &MemoryMap, place: Place, value: u16) -> Option<Request> {
    if let Some((module, channel, shift)) = output_position(map, place) {
        let mask = place.max_value() << shift;
        return Some(Request::WriteOutput { module, channel, value: value << shift, mask });
    }
    match place {
        Place::Bit(bit) => {
            Some(Request::WriteVirtual { number: map.virtual_number(bit)? as u16, is_on: value != 0 })
        }
        Place::Byte(_) | Place::Word(_) => Some(to_ram(place, value)),
    }
}

/// Switches all these points the same way: one masked frame for each module's channel, and one for each
/// virtual point. Each request comes with its points.
pub fn switch_points(map: &MemoryMap, points: &[Place], is_on: bool) -> Vec<(Request, Vec<Place>)> {
    let mut by_channel: BTreeMap<(u8, u8), (u16, Vec<Place>)> = BTreeMap::new();
    let mut virtuals = Vec::new();
    for &point in points {
        if let Some((module, channel, shift)) = output_position(map, point) {
            let (mask, members) = by_channel.entry((module, channel)).or_default();
            *mask |= 1 << shift;
            members.push(point);
        } else if let Some(request) = request_for(map, point, is_on.into()) {
            virtuals.push((request, vec![point]));
        }
    }
    let outputs = by_channel.into_iter().map(|((module, channel), (mask, members))| {
        (Request::WriteOutput { module, channel, value: if is_on { mask } else { 0 }, mask }, members)
    });
    outputs.chain(virtuals).collect()
}
