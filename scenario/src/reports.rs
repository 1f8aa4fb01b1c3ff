//! Runs and results for other tools: VCD and JUnit XML.

use std::collections::BTreeSet;

use morsetto_model::Place;
use morsetto_model::program::Meaning;
use morsetto_vm::session::Session;

use crate::Outcome;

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
        let (image, mut places) = (vm.image(), BTreeSet::new());
        image.visit_accesses(|access| _ = places.insert(access.place));
        for place in places {
            let address = image.target.memory().address_of(place).to_string();
            let name = image
                .symbols
                .iter()
                .find(|symbol| symbol.meaning == Meaning::Place(place))
                .map(|symbol| symbol.name.clone());
            signals.extend(
                name.or(Some(address).filter(|address| !address.starts_with('@'))).map(|name| Signal {
                    controller,
                    place,
                    name,
                }),
            );
        }
    }
    signals
}

/// A value change dump, in milliseconds.
pub fn vcd(session: &Session, signals: &[Signal]) -> String {
    let (mut text, mut changes) = ("$timescale 1ms $end\n".to_owned(), Vec::new());
    for (index, Signal { controller, place, name }) in signals.iter().enumerate() {
        let (width, name) =
            (place.max_value().count_ones(), name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        text += &format!(
            "$scope module controller{} $end\n$var wire {width} s{index} {name} $end\n$upscope $end\n",
            controller + 1
        );
        let line = |value: u16| {
            if width == 1 { format!("{value}s{index}\n") } else { format!("b{value:b} s{index}\n") }
        };
        changes.extend(
            session
                .samples(*controller, *place, session.span().0)
                .into_iter()
                .map(|(at, value)| (at, line(value))),
        );
    }
    text += "$enddefinitions $end\n";
    changes.push((session.span().1, String::new()));
    changes.sort_by_key(|&(at, _)| at);
    for together in changes.chunk_by(|one, next| one.0 == next.0) {
        text += &format!("#{}\n", together[0].0);
        text.extend(together.iter().map(|(_, line)| line.as_str()));
    }
    text
}

fn escaped(text: &str) -> String {
    let piece = |c: char| match c {
        '&' | '<' | '>' | '"' | '\n' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(piece).collect()
}

/// Takes each outcome with the path of its file.
pub fn junit(outcomes: &[(String, Outcome)]) -> String {
    let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n".to_owned();
    for suite in outcomes.chunk_by(|one, next| one.0 == next.0) {
        let (path, failures) =
            (escaped(&suite[0].0), suite.iter().filter(|(_, outcome)| outcome.failure.is_some()).count());
        text += &format!("<testsuite name=\"{path}\" tests=\"{}\" failures=\"{failures}\">\n", suite.len());
        for (_, Outcome { name, failure, .. }) in suite {
            let failure = failure.as_ref().map(|failure| {
                format!(
                    "<failure message=\"{}\">{path}:{}</failure>",
                    escaped(&failure.message),
                    failure.line
                )
            });
            text += &format!(
                "<testcase classname=\"{path}\" name=\"{}\">{}</testcase>\n",
                escaped(name),
                failure.unwrap_or_default()
            );
        }
        text += "</testsuite>\n";
    }
    text + "</testsuites>\n"
}
