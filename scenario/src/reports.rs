//! Runs and results for other tools: VCD and JUnit XML.

use std::collections::BTreeSet;

use morsetto_model::program::{Meaning, Program};
use morsetto_model::{Area, Place};
use morsetto_vm::session::Session;

use crate::{Failure, Outcome};

/// One row of a timing diagram.
pub struct Signal {
    /// The controller's index in the session.
    pub controller: usize,
    /// Where the value is.
    pub place: Place,
    /// The row's label.
    pub name: String,
}

/// Every point and value that the programs use, apart from raw memory.
pub fn used_signals(session: &Session) -> Vec<Signal> {
    let mut signals = Vec::new();
    for (controller, vm) in session.network().vms().iter().enumerate() {
        let mut places = BTreeSet::new();
        vm.image().visit_accesses(|access| {
            places.insert(access.place);
        });
        for place in places {
            if let Some(name) = label(vm.image(), place) {
                signals.push(Signal { controller, place, name });
            }
        }
    }
    signals
}

/// The program's name for a place, or else its address. None for raw memory without a name.
fn label(program: &Program, place: Place) -> Option<String> {
    if let Some(symbol) = program.symbols.iter().find(|symbol| symbol.meaning == Meaning::Place(place)) {
        return Some(symbol.name.clone());
    }
    let address = program.target.memory().address_of(place);
    match address.area {
        Area::RawWord | Area::RawRam => None,
        _ => Some(address.to_string()),
    }
}

/// A line of a value change dump.
struct DumpLine {
    at: u64,
    text: String,
}

/// A value change dump, in milliseconds.
pub fn vcd(session: &Session, signals: &[Signal]) -> String {
    let (start, end) = session.span();
    let mut text = "$timescale 1ms $end\n".to_owned();
    let mut lines = Vec::new();
    for (index, Signal { controller, place, name }) in signals.iter().enumerate() {
        let width = place.max_value().count_ones();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        text += &format!(
            "$scope module controller{} $end\n$var wire {width} s{index} {name} $end\n$upscope $end\n",
            controller + 1
        );
        for (at, value) in session.samples(*controller, *place, start) {
            let text =
                if width == 1 { format!("{value}s{index}\n") } else { format!("b{value:b} s{index}\n") };
            lines.push(DumpLine { at, text });
        }
    }
    text += "$enddefinitions $end\n";
    // So that a viewer shows the time after the last change too.
    lines.push(DumpLine { at: end, text: String::new() });
    lines.sort_by_key(|line| line.at);
    for together in lines.chunk_by(|one, next| one.at == next.at) {
        text += &format!("#{}\n", together[0].at);
        for line in together {
            text += &line.text;
        }
    }
    text
}

/// For an XML attribute. Characters that XML cannot hold become spaces.
fn escaped(text: &str) -> String {
    let mut result = String::new();
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\n' => result += &format!("&#{};", u32::from(c)),
            _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => result.push(' '),
            _ => result.push(c),
        }
    }
    result
}

/// Takes each outcome with the path of its file.
pub fn junit(outcomes: &[(String, Outcome)]) -> String {
    let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n".to_owned();
    for suite in outcomes.chunk_by(|(path, _), (next_path, _)| path == next_path) {
        let (path, _) = &suite[0];
        let path = escaped(path);
        let failures = suite.iter().filter(|(_, outcome)| outcome.failure.is_some()).count();
        text += &format!("<testsuite name=\"{path}\" tests=\"{}\" failures=\"{failures}\">\n", suite.len());
        for (_, outcome) in suite {
            text += &format!("<testcase classname=\"{path}\" name=\"{}\">", escaped(&outcome.name));
            if let Some(Failure { line, message, .. }) = &outcome.failure {
                text += &format!("<failure message=\"{}\">{path}:{line}</failure>", escaped(message));
            }
            text += "</testcase>\n";
        }
        text += "</testsuite>\n";
    }
    text + "</testsuites>\n"
}
