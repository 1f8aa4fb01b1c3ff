//! Mistakes that show only when controllers are put together.

use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_vm::Network;

/// As [`network_problems`], in English.
#[deprecated = "use `network_problems`, whose messages can be translated"]
pub fn clashes(network: &Network, names: &[String]) -> Vec<String> {
    network_problems(network, names).iter().map(Message::to_string).collect()
}

/// What would go wrong between these controllers on a real network.
pub fn network_problems(network: &Network, names: &[String]) -> Vec<Message> {
    let name = |index: usize| names.get(index).cloned().unwrap_or_default();
    let overlaps = network.overlaps().into_iter().map(|(one, other, word)| {
        let (map, number) = (network.vms()[one].image().target.memory(), word.first_byte() / 2);
        let mut addresses = [word]
            .into_iter()
            .chain(word.bits().min_by_key(|&bit| word.index_of(bit)).map(Place::from))
            .map(|place| map.address_of(place).to_string());
        let own = addresses.find(|address| !address.starts_with('@'));
        let word = own.map_or(number.to_string(), |own| format!("{number} ({own})"));
        message!("“{}” and “{}” both publish word {}", name(one), name(other), word)
    });
    let twins = network
        .twins()
        .into_iter()
        .map(|(one, other)| message!("“{}” and “{}” have the same node address", name(one), name(other)));
    overlaps.chain(twins).collect()
}
