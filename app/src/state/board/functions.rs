//! The plant by function: a card for each of the program's sections, with each result beside its inputs.

use morsetto_model::Place;
use morsetto_model::catalogue::Unit;
use morsetto_scenario::syntax::Sort;
use morsetto_vm::{Device, DeviceKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{shared_stem, sort_for};
use super::wiring::{Flow, Wiring};
use super::{Card, Tile};
use crate::platform::language::t;
use crate::state::workspace::{ProjectDevice, TabLine};

/// In a larger plant, the cards after this many tiles are folded until they are asked for.
const MOST_TILES_UNFOLDED: usize = 300;
/// More rows than this under one heading go on in another card, which can be folded by itself.
const MOST_ROWS: usize = 12;
const MOST_LOOSE_TILES: usize = 50;

/// Two relays that look like those of one motor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Suggestion {
    pub sort: Sort,
    /// What their names share.
    pub stem: String,
    pub up: Tile,
    pub down: Tile,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Row {
    pub inputs: Vec<Tile>,
    /// By their names.
    pub devices: Vec<String>,
    pub results: Vec<Tile>,
    /// Shown small: the steps on the way, and the switches that a device works.
    pub details: Vec<Tile>,
    pub suggestion: Option<Suggestion>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionCard {
    pub title: String,
    pub line: Option<TabLine>,
    pub rows: Vec<Row>,
    pub is_folded: bool,
}

/// What has been typed in the plant's search field.
pub struct Search(String);

impl Search {
    pub fn new(text: &str) -> Self {
        Self(text.trim().to_lowercase())
    }

    pub fn is_in(&self, text: &str) -> bool {
        text.to_lowercase().contains(&self.0)
    }

    /// An address must match up to the end of a number, so that `I1.1` does not find `I1.10`.
    pub fn finds(&self, tile: &Tile) -> bool {
        let address = tile.address.to_lowercase();
        let goes_on_counting = |rest: &str| {
            rest.starts_with(|c: char| c.is_ascii_digit()) && self.0.ends_with(|c: char| c.is_ascii_digit())
        };
        self.is_in(&tile.label) || address.strip_prefix(&self.0).is_some_and(|rest| !goes_on_counting(rest))
    }

    /// The module cards with only the tiles that are found, or whole if their own name is.
    pub fn in_modules(&self, cards: &[Card]) -> Vec<Card> {
        let narrowed = |card: &Card| {
            if self.is_in(&card.title)
                || card.ports.iter().any(|port| port.to_string().to_lowercase() == self.0)
            {
                return Some(card.clone());
            }
            let tiles: Vec<_> = card.tiles.iter().filter(|tile| self.finds(tile)).cloned().collect();
            (!tiles.is_empty()).then(|| Card { tiles, ..card.clone() })
        };
        cards.iter().filter_map(narrowed).collect()
    }
}

impl Row {
    pub fn tiles(&self) -> impl Iterator<Item = &Tile> {
        self.inputs.iter().chain(&self.results).chain(&self.details)
    }

    fn tiles_mut(&mut self) -> impl Iterator<Item = &mut Tile> {
        self.inputs.iter_mut().chain(&mut self.results).chain(&mut self.details)
    }
}

impl FunctionCard {
    fn new(title: &str, line: Option<TabLine>, rows: &[Row]) -> Self {
        Self { title: title.to_owned(), line, rows: rows.to_vec(), is_folded: false }
    }
}

/// A plant's tiles and devices, to be arranged.
pub struct Functions<'a> {
    tiles: FxHashMap<Place, &'a Tile>,
    modules: &'a [Card],
    devices: Vec<&'a Device>,
}

fn is_pair(up: &Tile, down: &Tile) -> Option<String> {
    let is_on_shutter_module = up.unit == Unit::Shutter
        && up.label == "▲"
        && down.label == "▼"
        && up.place.first_byte() == down.place.first_byte();
    shared_stem(&up.label, &down.label).map(str::to_owned).or(is_on_shutter_module.then(String::new))
}

impl<'a> Functions<'a> {
    pub fn new(modules: &'a [Card], devices: &'a [ProjectDevice]) -> Self {
        let tiles = modules.iter().flat_map(|card| &card.tiles).map(|tile| (tile.place, tile)).collect();
        Self { tiles, modules, devices: devices.iter().filter_map(|each| each.wired.as_ref().ok()).collect() }
    }

    fn tiles_of(&self, places: &[Place]) -> Vec<Tile> {
        places
            .iter()
            .filter_map(|place| self.tiles.get(place))
            .map(|&tile| Tile { is_spare: false, ..tile.clone() })
            .collect()
    }

    fn is_free_relay(&self, tile: &Tile) -> bool {
        let is_relay = tile.place.as_bit().is_some() && tile.address.starts_with('O');
        is_relay && self.devices.iter().all(|device| !device.driven_by().contains(&tile.place))
    }

    /// By their names, or else two neighbours without names that the same inputs work.
    fn suggestion(&self, flows: &[Flow], index: usize) -> Option<Suggestion> {
        let relays_of = |flow: &Flow| {
            self.tiles_of(&flow.results)
                .into_iter()
                .filter(|tile| self.is_free_relay(tile))
                .collect::<Vec<_>>()
        };
        let own = relays_of(&flows[index]);
        let near: Vec<_> = flows.iter().skip(index).take(2).flat_map(relays_of).collect();
        let suggest = |up: &Tile, down: &Tile, stem: String| Suggestion {
            sort: sort_for(&stem),
            stem,
            up: up.clone(),
            down: down.clone(),
        };
        for one in &own {
            for other in &near {
                if let Some((up, down, stem)) = [(one, other), (other, one)]
                    .into_iter()
                    .find_map(|(up, down)| Some((up, down, is_pair(up, down)?)))
                {
                    return Some(suggest(up, down, stem));
                }
            }
        }
        match &own[..] {
            [up, down] if flows[index].inputs.len() >= 2 && up.label.is_empty() && down.label.is_empty() => {
                Some(suggest(up, down, String::new()))
            }
            _ => None,
        }
    }

    /// Joins the flows that drive one shutter.
    fn joined_by_devices(&self, flows: &[Flow]) -> Vec<Flow> {
        let shutters = self.devices.iter().filter(|device| matches!(device.kind, DeviceKind::Shutter(_)));
        let relays: Vec<_> = shutters.map(|device| device.driven_by()).collect();
        let mut joined: Vec<Flow> = Vec::new();
        for flow in flows {
            let drives =
                |flow: &Flow, relays: &[Place]| flow.results.iter().any(|result| relays.contains(result));
            let own_shutter = relays.iter().find(|relays| drives(flow, relays));
            match own_shutter.and_then(|relays| joined.iter_mut().find(|earlier| drives(earlier, relays))) {
                Some(earlier) => earlier.join(flow.clone()),
                None => joined.push(flow.clone()),
            }
        }
        joined
    }

    /// `unplaced` are the devices that no row shows yet. Each goes to the first row that drives or reads it.
    fn row(&self, flow: &Flow, unplaced: &mut Vec<&'a Device>) -> Row {
        let belongs = |device: &mut &Device| match &device.kind {
            DeviceKind::Vessel(vessel) => {
                flow.inputs.contains(&vessel.sensor)
                    || device.driven_by().iter().any(|place| flow.results.contains(place))
            }
            _ => device.driven_by().iter().any(|place| flow.results.contains(place)),
        };
        let own: Vec<_> = unplaced.extract_if(.., belongs).collect();
        let worked: Vec<_> = own.iter().flat_map(|device| device.inputs()).collect();
        let (switches, sensors): (Vec<Place>, Vec<Place>) =
            worked.iter().partition(|place| place.as_bit().is_some());
        let mut inputs: Vec<_> =
            flow.inputs.iter().copied().filter(|input| !worked.contains(input)).collect();
        inputs.extend(sensors);
        Row {
            inputs: self.tiles_of(&inputs),
            devices: own.iter().map(|device| device.name.clone()).collect(),
            results: self.tiles_of(&flow.results),
            details: self.tiles_of(&[&switches[..], &flow.steps].concat()),
            suggestion: None,
        }
    }

    pub fn card_of_line(&self, flow: &Flow, line: TabLine) -> FunctionCard {
        let mut moved: Vec<_> = self.devices.clone();
        FunctionCard::new(&line.name(), Some(line), &[self.row(flow, &mut moved)])
    }

    /// Every tile of the plant is in one of them at least.
    fn all_cards(&self, wiring: &Wiring) -> Vec<FunctionCard> {
        let mut unplaced = self.devices.clone();
        let mut cards = Vec::new();
        for section in &wiring.sections {
            let flows = self.joined_by_devices(&section.flows);
            let mut rows: Vec<Row> = Vec::new();
            for (index, flow) in flows.iter().enumerate() {
                let suggestion = self.suggestion(&flows, index);
                rows.push(Row { suggestion, ..self.row(flow, &mut unplaced) });
            }
            let title = if section.title.is_empty() { t("Program") } else { &section.title };
            cards.extend(
                rows.chunks(MOST_ROWS).map(|rows| FunctionCard::new(title, Some(section.line), rows)),
            );
        }
        let mut idle_rows = Vec::new();
        while let Some(device) = unplaced.first() {
            idle_rows.push(self.row(
                &Flow { inputs: device.inputs(), steps: Vec::new(), results: device.driven_by() },
                &mut unplaced,
            ));
        }
        cards.extend(idle_rows.chunks(MOST_ROWS).map(|rows| FunctionCard::new(t("Devices"), None, rows)));

        let placed: FxHashSet<_> =
            cards.iter().flat_map(|card| &card.rows).flat_map(Row::tiles).map(|tile| tile.place).collect();
        for (title, is_spare) in [("Other points", false), ("Not used", true)] {
            let tiles = self.modules.iter().flat_map(|card| &card.tiles);
            let loose: Vec<_> = tiles
                .filter(|tile| tile.is_spare == is_spare && !placed.contains(&tile.place))
                .cloned()
                .collect();
            for tiles in loose.chunks(MOST_LOOSE_TILES) {
                cards.push(FunctionCard::new(
                    t(title),
                    None,
                    &[Row { details: tiles.to_vec(), ..Row::default() }],
                ));
            }
        }
        cards
    }

    /// Those rows that the search finds, or all of a card whose heading it finds.
    pub fn cards(&self, wiring: &Wiring, search: &Search) -> Vec<FunctionCard> {
        let mut cards = self.all_cards(wiring);
        for card in cards.iter_mut().filter(|card| !search.is_in(&card.title)) {
            if card.line.is_none() {
                for row in card.rows.iter_mut().filter(|row| row.devices.is_empty()) {
                    row.details.retain(|tile| search.finds(tile));
                }
            }
            card.rows.retain(|row| {
                row.tiles().any(|tile| search.finds(tile))
                    || row.devices.iter().any(|name| search.is_in(name))
            });
        }
        cards.retain(|card| !card.rows.is_empty());

        let mut shown = FxHashSet::default();
        let mut count = 0;
        for card in &mut cards {
            card.is_folded = count > MOST_TILES_UNFOLDED;
            let mut on_card = FxHashSet::default();
            for row in &mut card.rows {
                row.details.retain(|tile| on_card.insert(tile.place));
                for tile in row.tiles_mut() {
                    tile.is_repeat = !shown.insert(tile.place);
                    count += 1;
                }
            }
        }
        cards
    }
}

#[cfg(test)]
mod tests {
    use morsetto_project::Project;

    use super::*;
    use crate::state::board::Board;
    use crate::state::examples::EXAMPLES;
    use crate::state::workspace::{Analysis, wired_devices};

    fn cards_of(project: &Project, search: &str) -> (Board, Vec<FunctionCard>) {
        let analysis = Analysis::of(String::new(), project, Default::default());
        let board = Board::of(analysis.compilation.image.as_ref().unwrap());
        let devices = wired_devices(&project.dashboard.devices, &analysis);
        let cards =
            Functions::new(&board.cards, &devices).cards(&Wiring::of(&analysis), &Search::new(search));
        (board, cards)
    }

    /// Each row as `heading: inputs > devices results`.
    fn rows(project: &Project, search: &str) -> Vec<String> {
        let names = |tiles: &[Tile]| tiles.iter().map(Tile::short_name).collect::<Vec<_>>().join(" ");
        let (_, cards) = cards_of(project, search);
        let rows = cards
            .iter()
            .filter(|card| card.line.is_some())
            .flat_map(|card| card.rows.iter().map(move |row| (card, row)));
        rows.map(|(card, row)| {
            format!(
                "{}: {} > {}{}",
                card.title,
                names(&row.inputs),
                row.devices.concat(),
                names(&row.results)
            )
        })
        .collect()
    }

    #[test]
    fn each_output_stands_beside_its_inputs_under_its_heading() {
        let stairwell = EXAMPLES[0].project();
        assert_eq!(
            rows(&stairwell, "")[..2],
            ["Hall: HallButton AllOff > HallLight", "Stairs: StairButton > StairLight"]
        );
        assert_eq!(rows(&stairwell, "porch"), ["Porch: Daylight > PorchLight"]);
        assert_eq!(rows(&stairwell, "i1.3"), ["Cellar: CellarDoor > CellarFan"]);
        let house = rows(&EXAMPLES[1].project(), "StudyBlind");
        assert!(
            house.len() == 1
                && house[0].starts_with("SHUTTER(StudyUpKey")
                && house[0].ends_with("> StudyBlindStudyUp StudyDown"),
            "{house:?}"
        );
    }

    #[test]
    fn every_point_and_device_is_shown_once_as_itself() {
        for example in EXAMPLES {
            let project = example.project();
            let (board, cards) = cards_of(&project, "");
            let rows = || cards.iter().flat_map(|card| &card.rows);
            let mut shown: Vec<_> =
                rows().flat_map(Row::tiles).filter(|tile| !tile.is_repeat).map(|tile| tile.place).collect();
            let mut all: Vec<_> =
                board.cards.iter().flat_map(|card| &card.tiles).map(|tile| tile.place).collect();
            shown.sort();
            all.sort();
            assert_eq!(shown, all, "{}", example.name);
            assert_eq!(rows().map(|row| row.devices.len()).sum::<usize>(), project.dashboard.devices.len());
        }
    }

    #[test]
    fn a_pair_of_relays_is_suggested_as_a_device() {
        let suggested = |text: &str| {
            let (_, cards) = cards_of(&Project::from_equ("", text), "");
            let suggestions = cards.into_iter().flat_map(|card| card.rows).filter_map(|row| row.suggestion);
            suggestions.map(|each| (each.sort, each.up.address, each.down.address)).collect::<Vec<_>>()
        };
        let pair = |sort, up: &str, down: &str| vec![(sort, up.to_owned(), down.to_owned())];
        assert_eq!(
            suggested("O1.1 = I1.1 & !I1.2\nO1.2 = I1.2 & !I1.1"),
            pair(Sort::Shutter, "O1.1", "O1.2")
        );
        assert_eq!(
            suggested("define GateClose O1.1\ndefine GateOpen O1.2\nGateClose = I1.1\nGateOpen = I1.2"),
            pair(Sort::Gate, "O1.2", "O1.1")
        );
        assert_eq!(suggested("O1.1 = I1.1\nO1.2 = I1.2"), []);
    }
}
