//! The hand-over sheet: every point with its name, module, use and Modbus address.

use std::collections::BTreeMap;

use morsetto_locale::Language;
use morsetto_model::program::{Meaning, Program, Protocol, Role};
use morsetto_model::{Image, Place, modbus};

use super::Labels;
use super::describe::kind_of;
use super::plain_words::Teller;

/// A table of a program's points, for the customer or a supervisor's programmer.
pub struct HandoverSheet {
    /// The columns' headings.
    pub heads: [String; 8],
    /// One row for each place, in the order of RAM.
    pub rows: Vec<[String; 8]>,
}

/// The register that a master reads, and the bit in it from 0. None where the target has no Modbus.
pub(super) fn modbus_address(program: &Program, place: Place) -> Option<(u32, Option<u32>)> {
    let (number, bit) = modbus::register_of(program.target, place)?;
    // Where the ports differ, the plain numbers are given.
    let protocols = program.settings.protocols.iter().filter_map(|&(_, protocol)| protocol);
    let offset = protocols.map(Protocol::register_offset).min().unwrap_or(0);
    Some((number + u32::from(offset), bit))
}

/// Lists the places that a program uses or names.
pub fn handover_sheet(image: &Image, language: Language) -> HandoverSheet {
    let (map, teller) = (image.target.memory(), Teller { labels: Labels::of(image), language });
    // Each place's names, whether it is written, and whether it is read.
    let mut places: BTreeMap<Place, (Vec<String>, [bool; 2])> = BTreeMap::new();
    image.visit_accesses(|access| {
        places.entry(access.place).or_default().1[usize::from(access.role != Role::Written)] = true
    });
    for symbol in &image.symbols {
        match symbol.meaning {
            Meaning::Place(place) => places.entry(place).or_default().0.push(symbol.name.clone()),
            Meaning::Inverse(bit) => {
                places.entry(bit.into()).or_default().0.push(format!("!{}", symbol.name))
            }
            Meaning::Number(_) => {}
        }
    }
    let rules: BTreeMap<_, _> = image
        .equations
        .iter()
        .filter_map(|equation| Some((equation.rule.output()?, &equation.rule)))
        .collect();
    let mut places: Vec<_> =
        places.into_iter().map(|(place, facts)| (map.address_of(place), place, facts)).collect();
    places.retain(|(address, place, (names, _))| {
        image.scripting.variable_at(*place).is_none()
            && (!names.is_empty() || !address.area.prefix().starts_with('@'))
    });
    places.sort_by_key(|&(address, ..)| {
        (
            !address.area.is_input(),
            !address.area.is_output(),
            !address.area.is_input()
                && !address.area.is_output()
                && address.area != morsetto_model::Area::Virtual,
            address.area == morsetto_model::Area::Counter,
            address.number,
            address.channel,
            address.point,
        )
    });
    let rows = places.into_iter().map(|(address, place, (names, uses))| {
        let port = map.port_of(place).map(|(port, _)| port);
        let model = image
            .modules
            .iter()
            .find(|module| port.is_some_and(|port| module.ports.contains(&port)))
            .and_then(|module| module.model.clone());
        let module = model.into_iter().chain(port.map(|port| port.to_string())).collect::<Vec<_>>().join(" ");
        let usage = match uses {
            [true, true] => "Driven and read",
            [true, false] => "Driven",
            [false, true] => "Read",
            [false, false] => "Not used",
        };
        let (word, bit) = modbus_address(image, place).map_or_else(Default::default, |(word, bit)| {
            (word.to_string(), bit.map(|bit| bit.to_string()).unwrap_or_default())
        });
        let function =
            rules.get(&place).and_then(|rule| teller.rule(rule)).unwrap_or_default().replace('`', "");
        let kind = language.text(kind_of(address.area, place.as_bit().is_some())).to_owned();
        [
            address.to_string(),
            names.join(", "),
            kind,
            module,
            language.text(usage).to_owned(),
            word,
            bit,
            function,
        ]
    });
    let heads = ["Address", "Name", "Kind", "Module", "Use", "Modbus word", "Bit", "Function"];
    HandoverSheet { heads: heads.map(|head| language.text(head).to_owned()), rows: rows.collect() }
}

/// A text as one CSV cell, which no spreadsheet takes for a formula.
pub fn csv_cell(text: &str) -> String {
    // A spreadsheet would take these for the start of a formula.
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

impl HandoverSheet {
    /// The headings and the rows, with commas and Windows line ends.
    pub fn to_csv(&self) -> String {
        [&self.heads]
            .into_iter()
            .chain(&self.rows)
            .map(|row| row.each_ref().map(|cell| csv_cell(cell)).join(",") + "\r\n")
            .collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cell_never_becomes_a_formula() {
        let cells = ["=1+1", "+a", "-b", "@WORD 5", " =x,\"y\"", "a=b"].map(super::csv_cell);
        assert_eq!(cells, ["'=1+1", "'+a", "'-b", "'@WORD 5", "\"' =x,\"\"y\"\"\"", "a=b"]);
    }
}
