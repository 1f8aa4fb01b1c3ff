//! What may be sent. Stock firmware gets no unpublished code, no write to its processor, and no write
//! outside its published RAM map.

use morsetto_model::memory::{MemoryMap, scheduler};
use morsetto_model::{Place, Target};

use super::{Identity, LinkError, Outcome};
use crate::message::Request;

/// Writing to these twice does more than writing once.
fn trigger_words(map: &MemoryMap) -> impl Iterator<Item = Place> {
    let deletes =
        [Some(map.events), map.values].into_iter().flatten().filter_map(|list| Some(list.ring?.delete));
    let counts = [Some(map.events), map.modem_alarms]
        .into_iter()
        .flatten()
        .filter(|list| list.ring.is_none())
        .map(|list| list.count);
    deletes.chain(counts).chain(map.has_scheduler.then_some(Place::word_number(scheduler::WINDOW_COPY)))
}

pub fn may_repeat(request: &Request, map: &MemoryMap) -> bool {
    let Request::WriteRam { address, bytes } = request else { return true };
    !trigger_words(map).any(|word| word.touches(&(*address..address + bytes.len() as u32)))
}

/// Whether the manuals tell a supervisor that it may write this byte.
fn is_published_as_writable(byte: u32, map: &MemoryMap) -> bool {
    let virtuals = map.new_virtual_cells.as_ref().unwrap_or(&map.virtual_cells);
    let banks = [
        Some(&map.outputs),
        Some(virtuals),
        map.registers.as_ref(),
        Some(&map.counters),
        map.manual_outputs.as_ref(),
    ];
    let window = u32::from(scheduler::WINDOW) * 2..u32::from(scheduler::WINDOW_COPY) * 2;
    banks
        .into_iter()
        .chain([map.counter_module_resets.as_ref()])
        .flatten()
        .any(|bank| bank.find(byte).is_some())
        || map.has_scheduler && window.contains(&byte)
        || map.has_words && map.clock.as_ref().is_some_and(|clock| clock.extent.contains(&byte))
        || trigger_words(map).any(|place| place.bytes().contains(&byte))
}

pub fn check(request: &Request, identity: &Identity, allows_writes: bool) -> Outcome<()> {
    // A model that is only assumed gets no more than the other of its family would.
    let is_possible = |target: &Target| {
        *target == identity.target
            || !identity.is_target_certain && target.dialect() == identity.target.dialect()
    };
    Target::ALL
        .iter()
        .filter(|target| is_possible(target))
        .try_for_each(|target| check_for(target.memory(), request, identity, allows_writes))
}

fn check_for(map: &MemoryMap, request: &Request, identity: &Identity, allows_writes: bool) -> Outcome<()> {
    let has_module = |module: u8| map.outputs.numbers.contains(&module.into());
    let is_published = match *request {
        Request::Transfer(_) if !identity.is_software => return Err(LinkError::StockFirmware),
        Request::WriteProcessor { .. } => false,
        Request::WriteRam { address, ref bytes } => {
            address < 1 << 24
                && (identity.is_software
                    || (address..).take(bytes.len()).all(|byte| is_published_as_writable(byte, map)))
        }
        Request::WriteOutput { module, channel, .. } => {
            has_module(module) && (1..=map.outputs.channels).contains(&channel.into())
        }
        Request::SetManual { module, .. } => has_module(module),
        Request::WriteVirtual { number, .. } => (1..=map.virtual_points).contains(&number.into()),
        _ => true,
    };
    match (is_published, allows_writes || !request.has_effect(identity.target.dialect())) {
        (false, _) => Err(LinkError::Unpublished),
        (_, false) => Err(LinkError::ReadOnly),
        _ => Ok(()),
    }
}
