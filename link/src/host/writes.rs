//! The message that writes each kind of place.

use std::collections::BTreeMap;

use morsetto_model::Place;
use morsetto_model::memory::MemoryMap;

use crate::message::Request;

/// Writes a byte or a word straight to RAM.
pub fn to_ram(cell: Place, value: u16) -> Request {
    let bytes = value.to_be_bytes()[2 - cell.bytes().len()..].to_vec();
    Request::WriteRam { address: cell.first_byte(), bytes }
}

struct OutputPosition {
    module: u8,
    channel: u8,
    /// The number of the output's lowest bit in its channel.
    shift: u32,
}

/// None for a place that is no real output.
fn output_position(map: &MemoryMap, place: Place) -> Option<OutputPosition> {
    let (module, channel) = map.outputs.find(place.first_byte())?;
    let shift = map.outputs.cell(module, channel).index_of(place.bit(0));
    Some(OutputPosition { module: module as u8, channel: channel as u8, shift })
}

/// None for a bit that no message writes by itself, such as one of a register.
pub fn request_for(map: &MemoryMap, place: Place, value: u16) -> Option<Request> {
    if let Some(OutputPosition { module, channel, shift }) = output_position(map, place) {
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
    #[derive(Default)]
    struct Channel {
        mask: u16,
        points: Vec<Place>,
    }

    let mut channels: BTreeMap<(u8, u8), Channel> = BTreeMap::new();
    let mut virtuals = Vec::new();
    for &point in points {
        if let Some(position) = output_position(map, point) {
            let channel = channels.entry((position.module, position.channel)).or_default();
            channel.mask |= 1 << position.shift;
            channel.points.push(point);
        } else if let Some(request) = request_for(map, point, is_on.into()) {
            virtuals.push((request, vec![point]));
        }
    }
    let mut requests = Vec::new();
    for ((module, channel), Channel { mask, points }) in channels {
        let value = if is_on { mask } else { 0 };
        requests.push((Request::WriteOutput { module, channel, value, mask }, points));
    }
    requests.extend(virtuals);
    requests
}
