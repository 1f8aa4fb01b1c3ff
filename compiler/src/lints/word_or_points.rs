//! A module's channel that is used both as a number and as points.

use morsetto_locale::message;
use morsetto_model::catalogue::{Model, Unit};
use morsetto_model::program::{Port, PortKind, Program};
use morsetto_model::{Address, Area};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Code;
use crate::diagnostics::{Problem, Report};
use crate::lower::{Lowered, ModuleChannel, Usage, Use};
use crate::sorting::sort_by_number;

pub fn check(lowered: &Lowered, report: &mut Report) {
    let uses = || lowered.uses.iter().filter(|each| each.usage != Usage::Mention);
    let is_point = |each: &Use| each.place.as_bit().is_some();
    let mut numbers: FxHashSet<ModuleChannel> =
        uses().filter(|each| !is_point(each)).filter_map(|each| each.module).collect();

    let mut suspects: Vec<&Use> =
        uses().filter(|each| each.module.is_some_and(|module| numbers.contains(&module))).collect();
    let models = lowered.program.declared_models();
    suspects.retain(|each| !is_point(each) || !is_flag(each, &lowered.program, &models));
    sort_by_number(&mut suspects, |each| each.span.start);
    let mut first_uses = FxHashMap::default();
    for each in suspects {
        let Some(module) = each.module else { continue };
        let first = *first_uses.entry(module).or_insert(each);
        // Taking the channel out of the set keeps it to one warning.
        if is_point(first) != is_point(each) && numbers.remove(&module) {
            let message =
                message!("`{}` is used both as a number and as points", as_number(module, &lowered.program));
            let hint = "its points are the bits of that number; check the module's address";
            let both = Problem::new(Code::WordAndPoints, each.span, message, hint);
            report.add(both.see(first.span, "the other use"));
        }
    }
}

/// Whether a point is one that its module has beside its number: a shutter's state, or a CLIMA's thermostat.
/// A module of no declared type may be a CLIMA.
fn is_flag(point: &Use, program: &Program, models: &FxHashMap<Port, &Model>) -> bool {
    let Some(ModuleChannel { port, .. }) = point.module.filter(|module| module.port.kind == PortKind::Input)
    else {
        return false;
    };
    let number = program.target.memory().address_of(point.place).point;
    match models.get(&port).map(|model| model.unit) {
        Some(Unit::Shutter) => number.is_some_and(|number| number > 8),
        Some(Unit::RoomTemperature) => number.is_some(),
        None => number == Some(1),
        Some(_) => false,
    }
}

/// The address that names a whole channel.
fn as_number(ModuleChannel { port, channel }: ModuleChannel, program: &Program) -> Address {
    let has_words = program.target.memory().has_words;
    let area = match port.kind {
        PortKind::Output if has_words => Area::AnalogOutput,
        PortKind::Output => Area::Output,
        _ if has_words => Area::AnalogInput,
        _ => Area::ClassicAnalog,
    };
    Address::new(area, port.address.into()).on_channel(channel.into())
}
