//! Points that nothing drives or reads, and reserved points that are driven.

use morsetto_locale::message;
use morsetto_model::memory::modern::DAYLIGHT_POINT;
use morsetto_model::program::{Counter, PortKind, Program, Role, Rule};
use morsetto_model::{Bit, Place, Span};
use rustc_hash::FxHashMap;

use super::bit_set::BitSet;
use crate::Code;
use crate::diagnostics::Report;
use crate::lower::{Lowered, Usage, Use};
use crate::sorting::sort_by_number;

/// What is wrong with one use of a point.
enum Fault {
    Reserved { purpose: &'static str },
    NeverRead,
    NeverDriven { hint: &'static str },
}

struct Finding {
    point: Place,
    span: Span,
    fault: Fault,
}

pub fn check(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let mut traffic = Traffic::of(program);
    let mut findings = Vec::new();
    for each in &lowered.uses {
        let Place::Bit(bit) = each.place else { continue };
        let fault = match each.usage {
            // A module's point is there to be driven, and none is reserved.
            Usage::Write if each.module.is_none() => fault_of_write(bit, program, &traffic),
            Usage::Read if !traffic.driven.overlaps(each.place) => fault_of_undriven(each, bit, program),
            _ => None,
        };
        if let Some(fault) = fault {
            findings.push(Finding { point: each.place, span: each.span, fault });
        }
    }
    sort_by_number(&mut findings, |finding| finding.span.start);

    let map = program.target.memory();
    for Finding { point, span, fault } in findings {
        // A point that has been reported is added to its set, so that only its first use is.
        match fault {
            Fault::Reserved { purpose } => {
                let message = message!("`{}` belongs to the controller ({})", map.address_of(point), purpose);
                let hint = message!("use a virtual point below V{}", map.system.reserved.start());
                report.say(Code::ReservedPoint, span, message, hint);
            }
            Fault::NeverRead if !traffic.read.overlaps(point) => {
                let message = message!("`{}` is driven, but nothing reads it", map.address_of(point));
                let hint = "use it or remove it; if only a supervisor reads it, ignore this";
                report.say(Code::NeverRead, span, message, hint);
                traffic.read.add(point);
            }
            Fault::NeverDriven { hint } if !traffic.driven.overlaps(point) => {
                let message = message!("`{}` is read, but nothing drives it", map.address_of(point));
                report.say(Code::NeverDriven, span, message, hint);
                traffic.driven.add(point);
            }
            Fault::NeverRead | Fault::NeverDriven { .. } => {}
        }
    }
}

fn fault_of_write(bit: Bit, program: &Program, traffic: &Traffic) -> Option<Fault> {
    let map = program.target.memory();
    let number = map.virtual_number(bit)?;
    match map.system.purpose(number) {
        Some(purpose) if !map.system.writable.contains(&number) => Some(Fault::Reserved { purpose }),
        None if !traffic.read.overlaps(bit.into()) => Some(Fault::NeverRead),
        _ => None,
    }
}

/// For a point that is read, and that the program does not drive. Something else may.
fn fault_of_undriven(read: &Use, bit: Bit, program: &Program) -> Option<Fault> {
    let map = program.target.memory();
    let is_undriven = if let Some(module) = read.module {
        module.port.kind == PortKind::Output
    } else {
        let number = map.virtual_number(bit)?;
        if number == DAYLIGHT_POINT && map.has_words {
            return Some(Fault::NeverDriven { hint: "add `LOCALIZE`, which drives it" });
        }
        let is_networked = !program.settings.network.is_empty() || program.settings.network_nodes.is_some();
        map.system.purpose(number).is_none() && !is_networked
    };
    let hint = "give it an equation; if a supervisor writes it, ignore this";
    is_undriven.then_some(Fault::NeverDriven { hint })
}

/// Which bits of RAM a program drives, and which it reads.
#[derive(Default)]
struct Traffic {
    driven: BitSet,
    read: BitSet,
}

impl Traffic {
    fn of(program: &Program) -> Self {
        let mut traffic = Self::default();
        traffic.add_rules_and_scripts(program);
        traffic.add_settings(program);
        traffic
    }

    fn add_rules_and_scripts(&mut self, program: &Program) {
        let mut counts = BitSet::default();
        for counter in counters(program) {
            counts.add(counter.count);
        }
        // By the count's first byte. A counter's own comparison is one of its readers.
        let mut count_readers: FxHashMap<u32, usize> = FxHashMap::default();
        program.visit_accesses(|access| {
            match access.role {
                Role::Written => return self.driven.add(access.place),
                Role::Watched | Role::Sampled => self.read.add(access.place),
                Role::Mentioned => {
                    // Through a pointer, anything may happen to the whole word.
                    let word = Place::Word(access.place.first_byte() & !1);
                    self.driven.add(word);
                    self.read.add(word);
                }
            }
            if counts.overlaps(access.place) {
                *count_readers.entry(access.place.first_byte()).or_default() += 1;
            }
        });
        // A counter that is kept for its count must still name an output, which then means nothing.
        for counter in counters(program) {
            if !counter.copies.is_empty() || count_readers[&counter.count.first_byte()] > 1 {
                self.read.add(counter.output);
            }
        }
    }

    fn add_settings(&mut self, program: &Program) {
        let map = program.target.memory();
        let settings = &program.settings;
        let starting_on = settings.power_on.iter().filter(|(_, value)| *value != Some(0));
        for &range in starting_on.map(|(range, _)| range).chain(&settings.field_to_ram) {
            for place in map.places_in(range) {
                self.driven.add(place);
            }
        }
        for &range in settings.shared.iter().chain(&settings.network) {
            for place in map.places_in(range) {
                self.read.add(place);
            }
        }
        if let Some(public) = settings.public_virtuals {
            for number in 1..=public.count {
                let point = map.virtual_point(number.into());
                self.driven.add(point);
                self.read.add(point);
            }
        }
    }
}

fn counters(program: &Program) -> impl Iterator<Item = &Counter> {
    program.equations.iter().filter_map(|equation| match &equation.rule {
        Rule::Counter(counter) => Some(&**counter),
        _ => None,
    })
}
