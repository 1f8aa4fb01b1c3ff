//! Values that are meant for power-up, and are lost or come too late.

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Bit, Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bit_set::BitSet;
use super::outcomes::{Outcome, outcome};
use super::{Lowered, Report};
use crate::Code;
use crate::diagnostics::{Problem, Remedy};

pub fn check(lowered: &Lowered, report: &mut Report) {
    if !lowered.program.settings.power_on.is_empty() {
        check_overwritten(lowered, report);
        check_retained_outputs(lowered, report);
    }
    if !lowered.program.target.memory().has_words {
        check_late_presets(lowered, report);
    }
}

/// Each entry of `POWERON`, with where it is written.
fn entries(lowered: &Lowered) -> impl Iterator<Item = (PlaceRange, Option<u16>, Span)> {
    let entries = lowered.program.settings.power_on.iter().zip(&lowered.power_on_spans);
    entries.map(|(&(range, value), &span)| (range, value, span))
}

/// Whether a rule sets its output afresh at power-up, whatever that was.
fn ignores_old_output(rule: &Rule) -> bool {
    match rule {
        Rule::Logic(logic) => logic.formula.terms().all(|term| match term {
            Term::Set(_) => false,
            Term::Contact(contact) => contact.bit != logic.output,
            _ => true,
        }),
        Rule::Arithmetic(Arithmetic { output, terms, .. }) => {
            !terms.is_empty() && terms.iter().all(|term| term.value != Value::Stored(*output))
        }
        Rule::Counter(_) | Rule::Schedule(_) => true,
        _ => false,
    }
}

fn check_overwritten(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let map = program.target.memory();
    let mut drivers = FxHashMap::default();
    let mut copied_counts = FxHashMap::default();
    for Equation { rule, origin } in program.equations.iter().filter(|each| ignores_old_output(&each.rule)) {
        drivers.extend(rule.output().map(|output| (output, origin.span)));
        if let Rule::Counter(counter) = rule {
            copied_counts.extend(counter.copies.iter().map(|&copy| (copy, (counter.count, origin.span))));
        }
    }
    let mut values = FxHashMap::default();
    for (range, value, _) in entries(lowered) {
        values.extend(map.places_in(range).map(|place| (place, value)));
    }
    let value_at = |place: Place| values.get(&place).copied().unwrap_or(Some(0));

    for (range, value, span) in entries(lowered) {
        let is_lost =
            |place: &Place| copied_counts.get(place).is_some_and(|&(count, _)| value_at(count) != value);
        let (place, driver, hint) = if let Some(copy) = map.places_in(range).find(is_lost) {
            let (count, driver) = copied_counts[&copy];
            (copy, driver, message!("give the value to the count itself, `{}`", map.address_of(count)))
        // A range may well take in some points that need no value.
        } else if let Some(&driver) =
            drivers.get(&range.first).filter(|_| range.first == range.last && value != Some(0))
        {
            (
                range.first,
                driver,
                message!("give the value to the latch, toggle, counter or register that it is made from"),
            )
        } else {
            continue;
        };
        let message =
            message!("an equation overwrites the power-up value of `{}` at once", map.address_of(place));
        report.add(
            Problem::new(Code::LostAtPowerUp, span.max(driver), message, hint)
                .see(span.min(driver), "also written here"),
        );
    }
}

/// Where the module wins over RAM, what the module does after a power cut decides.
fn check_retained_outputs(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let map = program.target.memory();
    let places_of = |ranges: &[PlaceRange]| {
        let mut set = BitSet::default();
        for place in ranges.iter().flat_map(|&range| map.places_in(range)) {
            set.add(place);
        }
        set
    };
    let field_wins = places_of(&program.settings.field_to_ram);
    let ram_wins = places_of(&program.settings.ram_to_field);
    let mut in_use = BitSet::default();
    program.visit_accesses(|access| in_use.add(access.place));
    let declared: FxHashSet<Port> = program
        .modules
        .iter()
        .filter(|module| module.is_declared)
        .flat_map(|module| module.ports.clone())
        .collect();

    let is_lost = |&place: &Place| {
        let Some((port @ Port { kind: PortKind::Output, .. }, _)) = map.port_of(place) else { return false };
        let follows_field =
            field_wins.overlaps(place) || map.field_wins_by_default && !ram_wins.overlaps(place);
        follows_field && (in_use.overlaps(place) || declared.contains(&port))
    };
    for (range, _, span) in entries(lowered).filter(|(_, value, _)| value.is_none()) {
        let Some(output) = map.places_in(range).find(is_lost) else { continue };
        let message = message!(
            "`{}` is not kept: after a power cut the controller takes its module's state",
            map.address_of(output)
        );
        report.add(if field_wins.overlaps(output) {
            Problem::new(Code::LostAtPowerUp, span, message, "take it out of `FIELDtoRAM`")
        } else {
            let [first, last] = [range.first, range.last].map(|end| map.address_of(end));
            let outputs = if first == last { first.to_string() } else { format!("{first}..{last}") };
            let line = format!("RAMtoFIELD = ({outputs})");
            Problem::new(Code::LostAtPowerUp, span, message, message!("add the line `{}`", line))
                .mended_by(Remedy::AddAboveStatement(line))
        });
    }
}

fn reads(rule: &Rule, program: &Program, points: &FxHashSet<Bit>) -> bool {
    let mut is_read = false;
    rule.visit_accesses(program.target.memory(), |access| {
        is_read |=
            access.role == Role::Watched && access.place.as_bit().is_some_and(|bit| points.contains(&bit));
    });
    is_read
}

/// A classic threshold that is in a counter is 0 until `V998` has preset it, and every value is at least that.
fn check_late_presets(lowered: &Lowered, report: &mut Report) {
    let program = &lowered.program;
    let map = program.target.memory();
    let ready = Contact { bit: map.virtual_point(map.system.ready), inverted: false };
    let rules = || program.equations.iter().map(|equation| &equation.rule);
    let mut preset_late = FxHashSet::default();
    // The points that come on only after the presets.
    let mut delayed = FxHashSet::default();
    for rule in rules() {
        match rule {
            Rule::Counter(counter) if counter.inputs.iter().any(|(_, input)| input.contact == ready) => {
                preset_late.insert(counter.count);
            }
            Rule::Timer(timer) if timer.trigger == ready => _ = delayed.insert(timer.output),
            _ => {}
        }
    }
    if preset_late.is_empty() {
        return;
    }
    // The points whose short pulse at power-up does harm, or could be passed on.
    let mut exposed = BitSet::default();
    let mut latching = BitSet::default();
    for rule in rules().filter(|rule| !reads(rule, program, &delayed)) {
        let is_filter = matches!(rule, Rule::Timer(timer) if timer.kind == TimerKind::Delay && timer.on_delay != Value::Constant(0));
        rule.visit_accesses(map, |access| {
            if access.role == Role::Watched && !is_filter {
                exposed.add(access.place);
            }
        });
        if let Rule::Logic(logic) = rule {
            for term in logic.formula.terms() {
                if let Term::Set(set) = term {
                    latching.add(set.contact.bit);
                }
            }
        }
    }

    let late_threshold = |relation, threshold: Value| {
        threshold.place().filter(|place| relation == Relation::GreaterOrEqual && preset_late.contains(place))
    };
    let late_in = |term: &Term| match *term {
        Term::Compare(Comparison { relation, threshold, .. }) => late_threshold(relation, threshold),
        _ => None,
    };
    for (index, rule) in rules().enumerate() {
        let threshold = match rule {
            Rule::Logic(Logic { output, formula, .. }) => {
                let is_on =
                    outcome(
                        formula,
                        |term| if late_in(term).is_some() { Outcome::On } else { Outcome::Either },
                    );
                let matters = map.port_of((*output).into()).is_some() || exposed.overlaps((*output).into());
                formula.terms().find_map(late_in).filter(|_| is_on == Outcome::On && matters)
            }
            Rule::Counter(counter) if latching.overlaps(counter.output.into()) => {
                late_threshold(counter.relation, counter.threshold)
            }
            _ => None,
        };
        let Some(threshold) = threshold else { continue };
        let message = message!(
            "at power-up this comes on for a moment, because `{}` is 0 until `V998` has preset it",
            map.address_of(threshold)
        );
        let hint = "drive a virtual point with it, and use that together with a late start: `V2 = TIMER(V998, 1, 0)` and `O1.1 = V1 & V2`";
        report.say(Code::LatePreset, lowered.span_in_equation(index, threshold), message, hint);
    }
}
