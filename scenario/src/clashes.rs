//! Mistakes that show only when controllers are put together.

use morsetto_locale::{Message, message};
use morsetto_model::memory::MemoryMap;
use morsetto_model::{Area, Place};
use morsetto_vm::Network;

/// As [`network_problems`], in English.
#[deprecated = "use `network_problems`, whose messages can be translated"]
pub fn clashes(network: &Network, names: &[String]) -> Vec<String> {
    network_problems(network, names).iter().map(Message::to_string).collect()
}

/// What would go wrong between these controllers on a real network.
pub fn network_problems(network: &Network, names: &[String]) -> Vec<Message> {
    let name = |index: usize| names.get(index).cloned().unwrap_or_default();
    let mut problems = Vec::new();
    for (one, other, word) in network.overlaps() {
        let word = word_label(word, network.vms()[one].image().target.memory());
        problems.push(message!("“{}” and “{}” both publish word {}", name(one), name(other), word));
    }
    for (one, other) in network.twins() {
        problems.push(message!("“{}” and “{}” have the same node address", name(one), name(other)));
    }
    problems
}

/// A word's number, with its address or else that of its first point, unless both are raw.
fn word_label(word: Place, map: &MemoryMap) -> String {
    let number = word.first_byte() / 2;
    for place in [word, word.bit(0).into()] {
        let address = map.address_of(place);
        if !matches!(address.area, Area::RawWord | Area::RawRam) {
            return format!("{number} ({address})");
        }
    }
    number.to_string()
}
