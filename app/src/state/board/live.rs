//! The cards of a connected controller: its own modules, under the names of a program.

use std::collections::BTreeSet;

use morsetto_link::host::FieldModule;
use morsetto_model::Place;
use morsetto_model::catalogue::Layout;
use morsetto_model::program::{Module, Port, PortKind, Program};

use super::{Card, Control, Survey};

/// On a real plant nothing is pressed or slid, and what can be set is set in a step of its own.
fn live_control(simulated: Control, is_settable: bool, is_on_module: bool) -> Control {
    match simulated {
        Control::Lamp if is_settable && is_on_module => Control::Toggle,
        Control::Switch if is_settable => Control::Toggle,
        Control::Switch => Control::Lamp,
        Control::Slider { .. } | Control::Gauge { .. } | Control::Number if is_settable => Control::Setting,
        Control::Slider { max } => Control::Gauge { max },
        other => other,
    }
}

/// `watched` is shown besides what the program uses. While the program `is_driving` the outputs, they are only shown.
pub fn cards(
    polled: &[FieldModule],
    program: &Program,
    watched: &BTreeSet<Place>,
    is_driving: bool,
) -> Vec<Card> {
    let mut survey = Survey::of(program);
    survey.used.extend(watched);
    survey.driven.clear();

    let mut cards = Vec::new();
    for found in polled {
        let declared = program.modules.iter().find(|module| module.ports.contains(&found.port));
        let model = found.model.map(str::to_owned).or_else(|| declared?.model.clone());
        let module = Module { model, ports: vec![found.port], is_declared: true };
        let layout = if module.layout() == Layout::Unknown { found.layout } else { module.layout() };
        cards.push(survey.module_card(&module, layout));
    }
    // A module that only the program has gets an empty card.
    for module in &program.modules {
        let is_missing =
            |port: &&Port| port.kind != PortKind::Virtual && polled.iter().all(|found| found.port != **port);
        for &port in module.ports.iter().filter(is_missing) {
            let alone = Module { ports: vec![port], ..module.clone() };
            cards.push(Card { tiles: Vec::new(), ..survey.module_card(&alone, Layout::Unknown) });
        }
    }
    cards.extend(survey.memory_cards());

    for card in &mut cards {
        let is_module = !card.ports.is_empty();
        for tile in &mut card.tiles {
            let is_settable = !(tile.is_input || is_module && is_driving);
            tile.control = live_control(tile.control, is_settable, is_module);
        }
    }
    cards
}

#[cfg(test)]
mod tests {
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
