//! `monitor`: a line for each change.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use morsetto_compiler::Operand;
use morsetto_link::host::supervisor::{Phase, Supervisor};
use morsetto_link::host::{Controller, FieldModule, LinkError, Mirror, Outcome, Wire};
use morsetto_model::Target;
use morsetto_vm::Health;
use pollster::block_on;

use crate::link::Link;
use crate::{Stop, complain, print_to_reader, programs};

#[derive(Args)]
pub struct Options {
    /// Addresses such as V12 or R3, or names of the program [default: every module]
    #[arg(value_name = "OPERAND")]
    operands: Vec<String>,
    #[command(flatten)]
    link: Link,
    /// A program to take names from
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// Which controller of a project that has several
    #[arg(long, value_name = "NAME", requires = "program")]
    controller: Option<String>,
    /// The model, where the controller does not tell
    #[arg(long, value_name = "T")]
    target: Option<Target>,
    /// The pause between two readings
    #[arg(long, value_name = "MS", default_value_t = 200, value_parser = clap::value_parser!(u64).range(..=3_600_000))]
    period: u64,
    /// Print each value once, and end
    #[arg(long)]
    once: bool,
}

/// One line of the output, without its time.
struct Reading {
    name: String,
    value: String,
}

/// What is read in each round.
struct Watch {
    /// Each under the name that is printed.
    operands: Vec<(String, Operand)>,
    modules: Vec<FieldModule>,
}

impl Watch {
    fn of_modules(modules: &[FieldModule], target: Target) -> Self {
        let map = target.memory();
        let operand = |place| (map.address_of(place).to_string(), Operand { place, is_inverted: false });
        let places = modules.iter().flat_map(|module| module.places(map));
        Self { operands: places.map(operand).collect(), modules: modules.to_vec() }
    }

    /// `source` is the program that the names are from.
    fn of_names(names: &[String], source: &str, target: Target) -> Result<Self, Stop> {
        let program = morsetto_compiler::compile(source, Some(target));
        let mut operands = Vec::new();
        for name in names {
            let operand = program.operand(name).map_err(|mistake| Stop::Unusable(mistake.message))?;
            operands.push((name.clone(), operand));
        }
        Ok(Self { operands, modules: Vec::new() })
    }

    async fn read(&self, controller: &mut Controller<impl Wire>) -> Outcome<Vec<Reading>> {
        let map = controller.target().memory();
        let health = self.modules.iter().map(|module| Mirror::health_bytes(module.port, map));
        let values = self.operands.iter().map(|(_, operand)| operand.place.bytes());
        let mirror = controller.mirror(values.chain(health)).await?;
        let mut readings = Vec::new();
        for module in &self.modules {
            let state = match mirror.health(module.port, map) {
                Health::Good => "good",
                Health::Failed => "failed",
                Health::Doubled => "doubled",
            };
            readings.push(Reading { name: format!("module {}", module.port), value: state.to_owned() });
        }
        for (name, operand) in &self.operands {
            if let Some(raw) = mirror.get(operand.place) {
                let value = raw ^ u16::from(operand.is_inverted);
                readings.push(Reading { name: name.clone(), value: value.to_string() });
            }
        }
        Ok(readings)
    }
}

/// Tells whether anybody is still reading.
fn print_changes(readings: Vec<Reading>, shown: &mut BTreeMap<String, String>) -> Result<bool, Stop> {
    let time = jiff::ZonedDateTime::now().strftime("%H:%M:%S%.3f").to_string();
    for Reading { name, value } in readings {
        if shown.get(&name) == Some(&value) {
            continue;
        }
        let has_reader = print_to_reader(format_args!("{time} {name} = {value}\n"))?;
        if !has_reader {
            return Ok(false);
        }
        shown.insert(name, value);
    }
    Ok(true)
}

fn tell_of_link(phase: &Phase, was_online: &mut bool) {
    match (phase, *was_online) {
        (Phase::Silent, true) => complain("the controller does not answer; trying on"),
        (Phase::Lost(why), true) => complain(format_args!("{why}; trying on")),
        (Phase::Online, false) => complain("the controller answers again"),
        _ => {}
    }
    *was_online = *phase == Phase::Online;
}

pub fn monitor(options: &Options) -> Result<(), Stop> {
    let program = programs::compile_if_given(
        options.program.as_deref(),
        options.target,
        options.controller.as_deref(),
    )?
    .map(|program| program.package);
    let preferred = options.target.or(program.as_ref().map(|program| program.image.target));
    let mut supervisor: Supervisor<_> = block_on(options.link.connect(preferred.unwrap_or_default()))?;
    let target = supervisor.identity().target;
    if let Some(preferred) = preferred
        && preferred != target
    {
        return Err(Stop::Unusable(format!("this is the {}, not the {}", target.title(), preferred.title())));
    }
    let source = program.as_ref().map_or("", |program| &program.source);
    let mut watch = Watch::of_names(&options.operands, source, target)?;
    let mut shown = BTreeMap::new();
    let mut was_online = true;
    loop {
        if supervisor.identity().target != target {
            return Err(LinkError::Cannot("another kind of controller answers now".to_owned()).into());
        }
        if options.operands.is_empty() && watch.modules != supervisor.modules() {
            watch = Watch::of_modules(supervisor.modules(), target);
        }
        match block_on(supervisor.work(async |controller| watch.read(controller).await)) {
            Ok(readings) => {
                let has_reader = print_changes(readings, &mut shown)?;
                if options.once || !has_reader {
                    return Ok(());
                }
            }
            Err(error) if options.once => return Err(error.into()),
            // Everything is printed again afterwards, because changes may have been missed.
            Err(_) => shown.clear(),
        }
        tell_of_link(supervisor.phase(), &mut was_online);
        std::thread::sleep(Duration::from_millis(supervisor.pause_ms().unwrap_or(options.period)));
        // The phase tells what went wrong.
        _ = block_on(supervisor.step());
        supervisor.take_events();
        tell_of_link(supervisor.phase(), &mut was_online);
    }
}
