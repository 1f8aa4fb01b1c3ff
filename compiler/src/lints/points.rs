//! Points that nothing drives or reads, reserved points, and words that are also used as points.

use morsetto_locale::message;
use morsetto_model::memory::modern::DAYLIGHT_POINT;
use morsetto_model::program::{Port, PortKind, Program, Role, Rule};
use morsetto_model::{Address, Area, Bit, Place, RAM_BYTES, Span};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::diagnostics::{Problem, Report};
use crate::lower::{Lowered, Usage, Use};

/// A set of bits of RAM.
struct Bits(Vec<u8>);

impl Bits {
    fn new() -> Self {
        Self(vec![0; RAM_BYTES as usize + 1])
    }

    fn add(&mut self, place: Place) {
        place.bytes().for_each(|byte| self.0[byte as usize] |= place.mask());
    }

    fn has(&self, place: Place) -> bool {
        place.bytes().any(|byte| self.0[byte as usize] & place.mask() != 0)
    }
}

pub fn check(lowered: &Lowered, report: &mut Report) {
    let (program, map) = (&lowered.program, lowered.program.target.memory());
    let (mut driven, mut read) = driven_and_read(program);
    let is_networked = !program.settings.network.is_empty() || program.settings.network_nodes.is_some();
    let mut uses = lowered.uses.clone();
    uses.sort_by_key(|each| each.span.start);
    for &Use { place, span, usage } in &uses {
        let Place::Bit(bit) = place else { continue };
        let number = map.virtual_number(bit);
        let purpose = number.and_then(|number| map.system.purpose(number));
        let name = || map.address_of(place);
        match usage {
            Usage::Write
                if purpose.is_some()
                    && number.is_some_and(|number| !map.system.writable.contains(&number)) =>
            {
                let message =
                    message!("`{}` belongs to the controller ({})", name(), purpose.unwrap_or_default());
                let hint = message!("use a virtual point below V{}", map.system.reserved.start());
                report.say(Code::ReservedPoint, span, message, hint);
            }
            Usage::Write if number.is_some() && purpose.is_none() && !read.has(place) => {
                let hint = "use it or remove it; if only a supervisor reads it, ignore this";
                report.say(
                    Code::NeverRead,
                    span,
                    message!("`{}` is driven, but nothing reads it", name()),
                    hint,
                );
                read.add(place);
            }
            Usage::Read if !driven.has(place) => {
                let is_output = map.outputs.find(bit.byte()).is_some();
                let hint = match number {
                    Some(DAYLIGHT_POINT) if map.has_words => "add `LOCALIZE`, which drives it",
                    Some(_) if purpose.is_some() || is_networked => continue,
                    None if !is_output => continue,
                    _ => "give it an equation; if a supervisor writes it, ignore this",
                };
                report.say(
                    Code::NeverDriven,
                    span,
                    message!("`{}` is read, but nothing drives it", name()),
                    hint,
                );
                driven.add(place);
            }
            _ => {}
        }
    }
    words_as_points(program, &uses, report);
}

fn driven_and_read(program: &Program) -> (Bits, Bits) {
    let (map, settings) = (program.target.memory(), &program.settings);
    let (mut driven, mut read) = (Bits::new(), Bits::new());
    program.visit_accesses(|access| match access.role {
        Role::Written => driven.add(access.place),
        Role::Watched | Role::Sampled => read.add(access.place),
        Role::Mentioned => {
            // Through a pointer, anything may happen to the whole word.
            let word = Place::Word(access.place.first_byte() & !1);
            driven.add(word);
            read.add(word);
        }
    });
    let starting = settings.power_on.iter().filter(|(_, value)| *value != Some(0)).map(|&(range, _)| range);
    starting
        .chain(settings.field_to_ram.iter().copied())
        .flat_map(|range| map.places_in(range))
        .for_each(|place| driven.add(place));
    settings
        .shared
        .iter()
        .chain(&settings.network)
        .flat_map(|&range| map.places_in(range))
        .for_each(|place| read.add(place));
    for number in 1..=settings.public_virtuals.map_or(0, |public| public.count.into()) {
        driven.add(map.virtual_point(number).into());
        read.add(map.virtual_point(number).into());
    }
    // A counter that is kept for its count must still name an output, which then means nothing.
    let mut counted = Bits::new();
    let counters = program.equations.iter().filter_map(|equation| match &equation.rule {
        Rule::Counter(counter) => Some(counter),
        _ => None,
    });
    let mut readers: FxHashMap<u32, usize> = FxHashMap::default();
    counters.clone().for_each(|counter| counted.add(counter.count));
    program.visit_accesses(|access| {
        if access.role != Role::Written && counted.has(access.place) {
            *readers.entry(access.place.first_byte()).or_default() += 1;
        }
    });
    for counter in
        counters.filter(|counter| !counter.copies.is_empty() || readers[&counter.count.first_byte()] > 1)
    {
        read.add(counter.output.into());
    }
    (driven, read)
}

fn words_as_points(program: &Program, uses: &[Use], report: &mut Report) {
    let map = program.target.memory();
    // This thermostat is made to be read both ways.
    let thermostats = program.modules.iter().filter(|module| module.model.as_deref() == Some("CLIMA"));
    let thermostats: Vec<Port> = thermostats.flat_map(|module| module.ports.iter().copied()).collect();
    let mut first_uses: FxHashMap<(Port, u32), (Option<Bit>, Option<Span>)> = FxHashMap::default();
    for each in uses.iter().filter(|each| each.usage != Usage::Mention) {
        let Some((port, channel)) = map.port_of(each.place).filter(|(port, _)| !thermostats.contains(port))
        else {
            continue;
        };
        let (first_bit, first) =
            first_uses.entry((port, channel)).or_insert((each.place.as_bit(), Some(each.span)));
        if let Some(earlier) = first.take_if(|_| first_bit.is_some() != each.place.as_bit().is_some()) {
            let area = match (port.kind, map.has_words) {
                (PortKind::Output, true) => Area::AnalogOutput,
                (PortKind::Output, false) => Area::Output,
                (_, true) => Area::AnalogInput,
                (_, false) => Area::ClassicAnalog,
            };
            let word = Address::new(area, port.address.into()).on_channel(channel);
            let message = message!("`{}` is used both as a number and as points", word);
            let hint = "its points are the bits of that number; check the module's address";
            report.add(
                Problem::new(Code::WordAndPoints, each.span, message, hint).see(earlier, "the other use"),
            );
        }
    }
}
