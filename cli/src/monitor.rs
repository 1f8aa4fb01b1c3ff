//! `monitor`: a line for each change.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use morsetto_compiler::Operand;
use morsetto_link::host::{Controller, FieldModule, LinkError, Mirror, Outcome, Wire};
use morsetto_model::Target;
use morsetto_vm::Health;

use crate::ports::Link;
use crate::{Source, Stop, complain, programs};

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

pub fn monitor(options: &Options) -> Result<(), Stop> {
    let program = options
        .program
        .clone()
        .map(|file| programs::package(&Source { file, target: options.target }))
        .transpose()?;
    let preferred = options.target.or(program.as_ref().map(|program| program.image.target));
    pollster::block_on(async {
        let mut controller = options.link.connect(preferred.unwrap_or_default()).await?;
        let (identity, target) = (controller.identity().clone(), controller.target());
        if let Some(preferred) = preferred.filter(|&preferred| preferred != target) {
            return Err(Stop::Unusable(format!(
                "this is the {}, not the {}",
                target.title(),
                preferred.title()
            )));
        }
        let names =
            morsetto_compiler::compile(program.as_ref().map_or("", |program| &program.source), Some(target));
        let mut watch = Watch { operands: Vec::new(), modules: Vec::new() };
        for name in &options.operands {
            let operand = names.operand(name).map_err(|mistake| Stop::Unusable(mistake.message))?;
            watch.operands.push((name.clone(), operand));
        }
        if options.operands.is_empty() {
            watch.modules = controller.modules().await?;
            let places = watch.modules.iter().flat_map(|module| module.places(target.memory()));
            watch.operands.extend(places.map(|place| {
                (target.memory().address_of(place).to_string(), Operand { place, is_inverted: false })
            }));
        }
        let (mut shown, mut is_silent) = (BTreeMap::new(), false);
        loop {
            // An upload can turn a software controller into another model.
            if is_silent || identity.is_software {
                _ = controller.identify_again().await;
            }
            if controller.target() != identity.target {
                return Err(LinkError::Cannot("another kind of controller answers now".to_owned()).into());
            }
            let readings = match watch.read(&mut controller).await {
                Err(LinkError::NoAnswer) if !options.once => {
                    if !std::mem::replace(&mut is_silent, true) {
                        complain("the controller does not answer; trying on");
                    }
                    shown.clear();
                    continue;
                }
                readings => readings?,
            };
            is_silent = false;
            let time = jiff::ZonedDateTime::now().strftime("%H:%M:%S%.3f").to_string();
            for (name, value) in readings {
                if shown.insert(name.clone(), value.clone()).as_ref() != Some(&value)
                    && writeln!(std::io::stdout(), "{time} {name} = {value}").is_err()
                {
                    return Ok(());
                }
            }
            if options.once {
                return Ok(());
            }
            controller.line().idle(options.period).await?;
        }
    })
}
