//! `serve`: the software controller in real time.

mod field;
mod listeners;
mod running;
mod store;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware};
use morsetto_link::host::BAUD_RATES;
use morsetto_model::Target;
use morsetto_model::program::{Connection, Protocol};
use morsetto_vm::Vm;

use self::running::Running;
use self::store::Store;
use crate::{Source, Stop, complain, programs};

const TICK: Duration = Duration::from_millis(10);

#[derive(Args)]
pub struct Options {
    /// The program [default: the one in --state, or else wait for an upload]
    file: Option<PathBuf>,
    /// mcp4, dfcp4, mcp or mcp-plus [default: what the file names, or else a guess]
    #[arg(long, value_name = "T")]
    target: Option<Target>,
    /// Listen on this address, or on this port of loopback [default: 127.0.0.1:5020, unless --serial is given]
    #[arg(long, value_name = "ADDR")]
    tcp: Option<String>,
    /// Answer on a serial port, as COM1 or as COM1 to COM4. COM4 polls the program's Modbus slaves
    #[arg(long, value_name = "[COMn=]PATH", value_parser = listeners::serial_port)]
    serial: Vec<(u8, String)>,
    /// The speed of the --serial ports
    #[arg(long, default_value_t = BAUD_RATES[0], value_parser = clap::value_parser!(u32).range(300..))]
    baud: u32,
    /// The --serial adapters hear what they send, as some two-wire ones do
    #[arg(long)]
    echo: bool,
    /// Keep the program and the retained values in this folder
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Answer as stock firmware would: published messages only, and no uploads
    #[arg(long)]
    stock: bool,
    /// Take uploads on a --tcp address that is not loopback
    #[arg(long)]
    allow_remote_upload: bool,
    /// Run the plant of a real controller on this serial port, or host and port, and hold its own logic
    #[arg(long, value_name = "PORT")]
    field: Option<String>,
    /// The address of the --field controller; 0 reaches any
    #[arg(long, value_name = "NODE", default_value_t = 0, requires = "field")]
    field_node: u8,
    /// Take the plant over without asking
    #[arg(long, requires = "field")]
    yes: bool,
}

fn empty_program(target: Target) -> Result<morsetto_model::Image, Stop> {
    morsetto_compiler::compile("", Some(target)).image.ok_or(Stop::Rejected)
}

fn warn_of_gaps(device: &Device, options: &Options) {
    if device.is_master() && options.serial.iter().all(|&(number, _)| number != 4) {
        complain(
            "warning: the program polls Modbus slaves, but no port was given for them: add --serial COM4=PATH",
        );
    }
    if device.vm().image().settings.protocols.contains(&(Connection::All, Some(Protocol::JohnsonControls))) {
        complain("warning: the Johnson Controls protocol is unpublished, and is not answered");
    }
}

pub fn serve(options: &Options) -> Result<(), Stop> {
    let given = options
        .file
        .clone()
        .map(|file| programs::package(&Source { file, target: options.target }))
        .transpose()?;
    let mut store = Store::open(options.state.as_deref())?;
    let package = store.choose_program(given)?;
    let ports = listeners::Ports::open(options)?;

    let preferred =
        package.as_ref().map(|package| package.image.target).or(options.target).unwrap_or_default();
    let mut field = options
        .field
        .as_deref()
        .map(|port| field::Field::connect(port, options.field_node, preferred))
        .transpose()?;
    let image = match &package {
        Some(package) => package.image.clone(),
        None => empty_program(field.as_ref().map_or(preferred, field::Field::target))?,
    };
    let mut vm = Vm::new(image, jiff::ZonedDateTime::now().datetime());
    if let Some(field) = &mut field {
        field.prepare(&mut vm, options.yes)?;
    }
    store.confirm_program()?;
    let firmware = if options.stock { Firmware::Stock } else { Firmware::Software };
    let running = Running::start(vm, package.as_ref().map(Package::to_bytes), firmware, store);
    warn_of_gaps(&running.lock().device, options);
    match &package {
        Some(package) => {
            complain(format_args!("running {:?} as the {}", package.name, package.image.target.title()))
        }
        None => complain("no program yet: waiting for an upload"),
    }

    let is_stopping = Arc::new(AtomicBool::new(false));
    let signal = is_stopping.clone();
    ctrlc::set_handler(move || signal.store(true, Ordering::Relaxed))
        .map_err(|error| Stop::Unusable(error.to_string()))?;
    let goes_on = move || !is_stopping.load(Ordering::Relaxed);
    running.lock().device.plant = field.as_ref().map(field::Field::plant);
    ports.serve(&running);
    let ticking = running.clone();
    std::thread::spawn(move || {
        loop {
            ticking.lock().tick();
            std::thread::sleep(TICK);
        }
    });
    let outcome = match field {
        Some(field) => field.run(&running, goes_on),
        None => {
            while goes_on() && !running.has_crashed() {
                std::thread::sleep(5 * TICK);
            }
            Ok(())
        }
    };
    running.lock().save();
    outcome.and(if running.has_crashed() { Err(Stop::Rejected) } else { Ok(()) })
}
