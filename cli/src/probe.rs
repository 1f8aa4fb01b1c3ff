//! `probe`: writes the probe's program, or runs its trials.

use std::path::{Path, PathBuf};

use clap::Args;
use morsetto_link::host::supervisor::Supervisor;
use morsetto_model::Target;
use morsetto_probe::Verdict;
use pollster::block_on;

use crate::link::Link;
use crate::transfers::{progress, refuse_existing};
use crate::{Stop, complain, files, print};

#[derive(Args)]
#[command(mut_group("Endpoint", |group| group.required(false)))]
pub struct Options {
    /// mcp4, dfcp4, mcp or mcp-plus. Stock firmware does not tell which it is
    #[arg(long, value_name = "T", required_unless_present = "Endpoint")]
    target: Option<Target>,
    /// Where to write the program; with --tcp or --serial, a new file for the report, which is printed too
    #[arg(short, long, value_name = "OUT", required_unless_present = "Endpoint")]
    output: Option<PathBuf>,
    #[command(flatten)]
    link: Link,
}

pub fn probe(Options { target, output, link }: &Options) -> Result<(), Stop> {
    let target = target.unwrap_or_default();
    match output {
        Some(path) if !link.endpoint.is_given() => write_program(target, path),
        _ => run(link, target, output.as_deref()),
    }
}

fn write_program(target: Target, path: &Path) -> Result<(), Stop> {
    let is_probe = |bytes: Vec<u8>| Target::ALL.iter().any(|&each| morsetto_probe::file(each) == bytes);
    if !(path.is_file() && std::fs::read(path).is_ok_and(is_probe)) {
        refuse_existing(Some(path))?;
    }
    files::write(path, &morsetto_probe::file(target)).map_err(|error| Stop::cannot_write(path, error))?;
    complain(format_args!(
        "load {} into a SPARE controller with the vendor's tool, then run `morsetto probe --target {target} --serial PORT -o REPORT.txt`",
        path.display()
    ));
    Ok(())
}

fn run(link: &Link, target: Target, report: Option<&Path>) -> Result<(), Stop> {
    refuse_existing(report)?;
    let mut supervisor: Supervisor<_> = block_on(link.connect(target))?;
    block_on(supervisor.allow_writing())?;
    let findings =
        block_on(supervisor.work(async |controller| morsetto_probe::run(controller, progress()).await))?;
    print(&findings)?;
    if let Some(path) = report {
        files::write(path, findings.to_string().as_bytes())
            .map_err(|error| Stop::cannot_write(path, error))?;
    }
    let [confirmed, contradicted, not_tried] = [Verdict::Confirmed, Verdict::Contradicted, Verdict::NotTried]
        .map(|verdict| findings.named(verdict).len());
    complain(format_args!("{confirmed} confirmed, {contradicted} contradicted, {not_tried} not tried"));
    match findings.ended_by {
        Some(error) => Err(error.into()),
        None if contradicted > 0 => Err(Stop::Rejected),
        None => Ok(()),
    }
}
