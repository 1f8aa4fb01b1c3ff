//! The cards of a connected controller: its own modules, under the names of a program.

use std::collections::BTreeSet;

use morsetto_link::host::FieldModule;
use morsetto_model::Place;
use morsetto_model::catalogue::Layout;
use morsetto_model::program::{Module, PortKind, Program};

use super::{Card, Control, Survey};

/// `watched` is shown besides what the program uses. While the program `is_driving` the outputs, they are only shown.
pub fn cards(
    modules: &[FieldModule],
    program: &Program,
    watched: &BTreeSet<Place>,
    is_driving: bool,
) -> Vec<Card> {
    let mut survey = Survey::of(program);
    survey.used.extend(watched);
    survey.driven.clear();
    let declared =
        |found: &FieldModule| program.modules.iter().find(|module| module.ports.contains(&found.port));
    let polled = modules.iter().map(|found| {
        let model = found.model.map(str::to_owned).or_else(|| declared(found)?.model.clone());
        let module = Module { model, ports: vec![found.port], is_declared: true };
        let layout =
            Some(module.layout()).filter(|&layout| layout != Layout::Unknown).unwrap_or(found.layout);
        survey.module_card(&module, layout)
    });
    let missing = program
        .modules
        .iter()
        .flat_map(|module| module.ports.iter().map(|&port| Module { ports: vec![port], ..module.clone() }));
    let missing = missing.filter(|module| {
        module.ports[0].kind != PortKind::Virtual && modules.iter().all(|found| found.port != module.ports[0])
    });
    let missing =
        missing.map(|module| Card { tiles: Vec::new(), ..survey.module_card(&module, Layout::Unknown) });
    let mut cards: Vec<_> = polled.chain(missing).chain(survey.memory_cards()).collect();
    for card in &mut cards {
        let is_module = !card.ports.is_empty();
        for tile in &mut card.tiles {
            let is_settable = !(tile.is_input || is_module && is_driving);
            tile.control = match (tile.control, is_settable) {
                (Control::Lamp, true) if is_module => Control::Toggle,
                (Control::Switch, true) => Control::Toggle,
                (Control::Switch, false) => Control::Lamp,
                (Control::Slider { max } | Control::Gauge { max }, false) => Control::Gauge { max },
                (Control::Slider { .. } | Control::Gauge { .. } | Control::Number, true) => Control::Setting,
                (other, _) => other,
            };
        }
    }
    cards
}

#[cfg(test)]
mod tests {
    use morsetto_model::program::Port;

    use super::*;

    #[test]
    fn the_modules_are_the_controllers_and_inputs_are_only_shown() {
        let program = morsetto_compiler::compile("define Pump O1.1\nPump = I1.1 & I9.1\nV1 = Pump", None)
            .image
            .unwrap();
        let module = |kind, address| FieldModule {
            port: Port { kind, address },
            model: None,
            layout: Layout::Points(8),
        };
        let found = [module(PortKind::Input, 1), module(PortKind::Input, 2), module(PortKind::Output, 1)];
        let shown = |card: &Card| {
            (
                card.ports.first().map(Port::to_string).unwrap_or_default(),
                card.tiles.len(),
                card.tiles.first().map(|tile| tile.control),
            )
        };
        let expected = [
            ("I1", 8, Some(Control::Lamp)),
            ("I2", 8, Some(Control::Lamp)),
            ("O1", 8, Some(Control::Toggle)),
            ("I9", 0, None),
            ("", 1, Some(Control::Toggle)),
        ];
        assert_eq!(
            cards(&found, &program, &BTreeSet::new(), false).iter().map(shown).collect::<Vec<_>>(),
            expected.map(|(port, count, control)| (port.to_owned(), count, control))
        );
    }
}
