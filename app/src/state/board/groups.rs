//! The cards of one of the user's own groups.

use morsetto_compiler::read_address;
use morsetto_model::Target;
use morsetto_project::dashboard::{Group, Member};

use super::{Card, Tile};
use crate::platform::language::t;

/// `all` are the plant's cards. Points that follow each other in the group share a card.
pub fn cards(group: &Group, all: &[Card], target: Target, is_live: bool) -> Vec<Card> {
    let mut cards: Vec<Card> = Vec::new();
    for Member { address, is_module, label } in &group.members {
        let labelled = |own: &String| if label.is_empty() { own.clone() } else { label.clone() };
        if *is_module {
            if let Some(module) =
                all.iter().find(|card| card.ports.iter().any(|port| port.to_string() == *address))
            {
                cards.push(Card { title: labelled(&module.title), ..module.clone() });
            }
            continue;
        }
        let known = all.iter().flat_map(|card| &card.tiles).find(|tile| tile.address == *address).cloned();
        let unknown = || Some(Tile::plain(target, read_address(address, target).ok()?.place, is_live));
        let Some(tile) = known.or_else(unknown) else { continue };
        let tile = Tile { label: labelled(&tile.label), is_spare: false, ..tile };
        match cards.last_mut().filter(|last| last.ports.is_empty()) {
            Some(points) => points.tiles.push(tile),
            None => cards.push(Card {
                title: t("Points").to_owned(),
                purpose: String::new(),
                ports: Vec::new(),
                tiles: vec![tile],
            }),
        }
    }
    cards
}
