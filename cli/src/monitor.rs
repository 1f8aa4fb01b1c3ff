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

use crate::ports::Link;
use crate::{Source, Stop, complain, print_to_reader, programs};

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

struct Watch {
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
            operands.push((
                name.clone(),
                program.operand(name).map_err(|mistake| Stop::Unusable(mistake.message))?,
            ));
        }
        Ok(Self { operands, modules: Vec::new() })
    }

    async fn read(&self, controller: &mut Controller<impl Wire>) -> Outcome<Vec<(String, String)>> {
        let map = controller.target().memory();
        let health = self.modules.iter().map(|module| Mirror::health_bytes(module.port, map));
        let mirror = controller
            .mirror(self.operands.iter().map(|(_, operand)| operand.place.bytes()).chain(health))
            .await?;
        let modules = self.modules.iter().map(|module| {
            let state = match mirror.health(module.port, map) {
                Health::Good => "good",
                Health::Failed => "failed",
                Health::Doubled => "doubled",
            };
            (format!("module {}", module.port), state.to_owned())
        });
        let values = self.operands.iter().filter_map(|(name, operand)| {
            Some((name.clone(), (mirror.get(operand.place)? ^ u16::from(operand.is_inverted)).to_string()))
        });
        Ok(modules.chain(values).collect())
    }
}

/// Tells whether anybody is still reading.
fn print_changes(
    readings: Vec<(String, String)>,
    shown: &mut BTreeMap<String, String>,
) -> Result<bool, Stop> {
    let time = jiff::ZonedDateTime::now().strftime("%H:%M:%S%.3f").to_string();
    for (name, value) in readings {
        if shown.get(&name) != Some(&value) && !print_to_reader(format_args!("{time} {name} = {value}\n"))? {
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
    let program = options
        .program
        .clone()
        .map(|file| programs::package(&Source { file, target: options.target, wording: Default::default() }))
        .transpose()?;
    let preferred = options.target.or(program.as_ref().map(|program| program.image.target));
    let mut supervisor: Supervisor<_> = block_on(options.link.connect(preferred.unwrap_or_default()))?;
    let target = supervisor.identity().target;
    if let Some(preferred) = preferred.filter(|&preferred| preferred != target) {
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
