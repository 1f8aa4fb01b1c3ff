//! What may be sent. Stock firmware gets no unpublished code, no write to its processor, and no write
//! outside its published RAM map.

use morsetto_model::memory::{MemoryMap, scheduler};
use morsetto_model::{Place, Target};

use super::{Identity, LinkError, Outcome};
use crate::message::{LAST_WIRE_ADDRESS, Request};

/// Writing to these twice does more than writing once.
fn trigger_words(map: &MemoryMap) -> Vec<Place> {
    let mut words = Vec::new();
    for list in [Some(map.events), map.values].into_iter().flatten() {
        if let Some(ring) = list.ring {
            words.push(ring.delete);
        }
    }
    // A list that is no ring is emptied through its count.
    for list in [Some(map.events), map.modem_alarms].into_iter().flatten() {
        if list.ring.is_none() {
            words.push(list.count);
        }
    }
    if map.has_scheduler {
        words.push(Place::word_number(scheduler::WINDOW_COPY));
    }
    words
}

/// Whether the request may be sent again when its answer does not come.
pub fn may_repeat(request: &Request, map: &MemoryMap) -> bool {
    let Request::WriteRam { address, bytes } = request else { return true };
    let written = *address..address + bytes.len() as u32;
    !trigger_words(map).iter().any(|word| word.touches(&written))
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
        map.counter_module_resets.as_ref(),
    ];
    let window = u32::from(scheduler::WINDOW) * 2..u32::from(scheduler::WINDOW_COPY) * 2;
    let is_in_bank = banks.into_iter().flatten().any(|bank| bank.find(byte).is_some());
    let is_in_window = map.has_scheduler && window.contains(&byte);
    let is_in_clock = map.has_words && map.clock.as_ref().is_some_and(|clock| clock.extent.contains(&byte));
    is_in_bank
        || is_in_window
        || is_in_clock
        || trigger_words(map).iter().any(|word| word.bytes().contains(&byte))
}

/// Fails if the request must not be sent to this controller.
pub fn check(request: &Request, identity: &Identity, allows_writes: bool) -> Outcome<()> {
    for target in Target::ALL {
        // A model that is only assumed gets no more than the other of its family would.
        let is_possible = if identity.is_target_certain {
            target == identity.target
        } else {
            target.dialect() == identity.target.dialect()
        };
        if is_possible {
            check_for(target.memory(), request, identity, allows_writes)?;
        }
    }
    Ok(())
}

fn check_for(map: &MemoryMap, request: &Request, identity: &Identity, allows_writes: bool) -> Outcome<()> {
    let has_module = |module: u8| map.outputs.numbers.contains(&module.into());
    let is_published = match *request {
        Request::Transfer(_) if !identity.is_software => return Err(LinkError::StockFirmware),
        Request::WriteProcessor { .. } => false,
        Request::WriteRam { address, ref bytes } => {
            address <= LAST_WIRE_ADDRESS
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
    if !is_published {
        return Err(LinkError::Unpublished);
    }
    if !allows_writes && request.has_effect(identity.target.dialect()) {
        return Err(LinkError::ReadOnly);
    }
    Ok(())
}
