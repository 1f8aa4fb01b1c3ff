//! The hand-over sheet: every point with its name, module, use and Modbus address.

use morsetto_locale::Language;
use morsetto_model::program::{Meaning, Program, Protocol, Role, Rule};
use morsetto_model::{Address, Area, Image, Place, modbus};
use rustc_hash::FxHashMap;

use super::describe::kind_of;
use super::module_model;
use super::plain_words::{Amount, Explainer};
use crate::sorting::sort_by_pair;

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

/// What a program does with one place.
#[derive(Default)]
struct PlaceFacts<'a> {
    names: Vec<String>,
    is_driven: bool,
    is_read: bool,
    rule: Option<&'a Rule>,
}

/// Lists the places that a program uses or names.
pub fn handover_sheet(image: &Image, language: Language) -> HandoverSheet {
    handover_sheet_in_units(image, language, &|_, _| None)
}

/// The same, with each threshold as `in_unit` gives it for the place that is compared, such as "18.0 °C".
pub fn handover_sheet_in_units(
    image: &Image,
    language: Language,
    in_unit: &dyn Fn(Place, Amount) -> Option<String>,
) -> HandoverSheet {
    let map = image.target.memory();
    let mut places: Vec<_> = place_facts(image).into_iter().collect();
    places.retain(|(place, facts)| {
        let is_variable = image.scripting.variable_at(*place).is_some();
        let is_raw = matches!(map.address_of(*place).area, Area::RawWord | Area::RawRam);
        !is_variable && (!is_raw || !facts.names.is_empty())
    });
    // The last sort decides most, and each earlier one settles its ties.
    sort_by_pair(&mut places, |&(place, _)| match place {
        Place::Bit(bit) => (0, bit.byte() * u8::BITS + bit.index()),
        Place::Byte(byte) => (1, byte),
        Place::Word(byte) => (2, byte),
    });
    sort_by_pair(&mut places, |&(place, _)| {
        let Address { channel, point, .. } = map.address_of(place);
        (channel.unwrap_or(0), point.unwrap_or(0))
    });
    sort_by_pair(&mut places, |&(place, _)| {
        let Address { area, number, .. } = map.address_of(place);
        (section_of(area), number)
    });

    let mut explainer = Explainer::new(image, language);
    explainer.in_unit = in_unit;
    let heads = ["Address", "Name", "Kind", "Module", "Use", "Modbus word", "Bit", "Function"];
    HandoverSheet {
        heads: heads.map(|head| language.text(head).to_owned()),
        rows: places.iter().map(|(place, facts)| row(image, *place, facts, &explainer)).collect(),
    }
}

fn place_facts(program: &Program) -> FxHashMap<Place, PlaceFacts<'_>> {
    let mut places: FxHashMap<Place, PlaceFacts> = FxHashMap::default();
    program.visit_accesses(|access| {
        let facts = places.entry(access.place).or_default();
        match access.role {
            Role::Written => facts.is_driven = true,
            _ => facts.is_read = true,
        }
    });
    for symbol in &program.symbols {
        let (place, name) = match symbol.meaning {
            Meaning::Place(place) => (place, symbol.name.clone()),
            Meaning::Inverse(bit) => (bit.into(), format!("!{}", symbol.name)),
            Meaning::Number(_) => continue,
        };
        places.entry(place).or_default().names.push(name);
    }
    for equation in &program.equations {
        if let Some(output) = equation.rule.output()
            && let Some(facts) = places.get_mut(&output)
        {
            facts.rule = Some(&equation.rule);
        }
    }
    places
}

/// Where on the sheet an area comes.
fn section_of(area: Area) -> u32 {
    match area {
        _ if area.is_input() => 0,
        _ if area.is_output() => 1,
        Area::Virtual => 2,
        Area::Counter => 4,
        _ => 3,
    }
}

fn row(program: &Program, place: Place, facts: &PlaceFacts, explainer: &Explainer) -> [String; 8] {
    let map = program.target.memory();
    let address = map.address_of(place);
    let kind = explainer.language.text(kind_of(address.area, place.as_bit().is_some()));
    let module = match (module_model(program, place), map.port_of(place)) {
        (Some(model), Some((port, _))) => format!("{model} {port}"),
        (None, Some((port, _))) => port.to_string(),
        (_, None) => String::new(),
    };
    let usage = explainer.language.text(match (facts.is_driven, facts.is_read) {
        (true, true) => "Driven and read",
        (true, false) => "Driven",
        (false, true) => "Read",
        (false, false) => "Not used",
    });
    let (word, bit) = match modbus_address(program, place) {
        Some((word, Some(bit))) => (word.to_string(), bit.to_string()),
        Some((word, None)) => (word.to_string(), String::new()),
        None => (String::new(), String::new()),
    };
    let function = facts.rule.and_then(|rule| explainer.rule(rule)).unwrap_or_default().replace('`', "");
    [
        address.to_string(),
        facts.names.join(", "),
        kind.to_owned(),
        module,
        usage.to_owned(),
        word,
        bit,
        function,
    ]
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
