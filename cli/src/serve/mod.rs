//! `serve`: the software controller in real time.

mod clock;
mod field;
mod field_reports;
mod listeners;
mod running;
mod store;

use std::path::PathBuf;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware};
use morsetto_link::host::BAUD_RATES;
use morsetto_model::program::{Connection, Protocol};
use morsetto_model::{Image, Target};
use morsetto_vm::Vm;

use self::field::Field;
use self::listeners::SerialOption;
use self::running::Running;
use self::store::Store;
use crate::rule_warnings::warn_of_rules;
use crate::{Stop, complain, ports, programs};

const TICK: Duration = Duration::from_millis(10);
/// The number of the port on which a program polls its Modbus slaves.
const MASTER_COM: u8 = 4;

static IS_STOPPING: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
pub struct Options {
    /// The program or project [default: the one in --state, or else wait for an upload]
    file: Option<PathBuf>,
    /// Which controller of a project that has several
    #[arg(long, value_name = "NAME", requires = "file")]
    controller: Option<String>,
    /// mcp4, dfcp4, mcp or mcp-plus [default: what the file names, or else a guess]
    #[arg(long, value_name = "T")]
    target: Option<Target>,
    /// Listen on this address, or on this port of loopback [default: 127.0.0.1:5020, unless --serial is given]
    #[arg(long, value_name = "ADDR")]
    tcp: Option<String>,
    /// Answer on a serial port, as COM1 or as COM1 to COM4. COM4 polls the program's Modbus slaves
    #[arg(long, value_name = "[COMn=]PATH", value_parser = SerialOption::parse)]
    serial: Vec<SerialOption>,
    /// The speed of the --serial ports
    #[arg(long, default_value_t = BAUD_RATES[0], value_parser = ports::baud_parser())]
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
    #[command(flatten)]
    field: field::Options,
}

fn warn_of_gaps(device: &Device, options: &Options) {
    if device.is_master() && options.serial.iter().all(|serial| serial.number != MASTER_COM) {
        complain(
            "warning: the program polls Modbus slaves, but no port was given for them: add --serial COM4=PATH",
        );
    }
    if device.vm().image().settings.protocols.contains(&(Connection::All, Some(Protocol::JohnsonControls))) {
        complain("warning: the Johnson Controls protocol is unpublished, and is not answered");
    }
}

pub fn serve(options: &Options) -> Result<(), Stop> {
    let given =
        programs::compile_if_given(options.file.as_deref(), options.target, options.controller.as_deref())?;
    if let Some(program) = &given {
        warn_of_rules(program, Default::default());
    }
    let mut store = Store::open(options.state.as_deref())?;
    let package = store.choose_program(given)?;
    let ports = listeners::Ports::open(options)?;

    let preferred =
        package.as_ref().map(|package| package.image.target).or(options.target).unwrap_or_default();
    let mut field = Field::connect(&options.field, preferred)?;
    let image = match &package {
        Some(package) => package.image.clone(),
        None => Image::empty(field.as_ref().map_or(preferred, Field::target)),
    };
    let mut vm = Vm::new(image, jiff::ZonedDateTime::now().datetime());
    if let Some(field) = &mut field {
        field.show_inputs(&mut vm)?;
    }
    let firmware = if options.stock { Firmware::Stock } else { Firmware::Software };
    let running = Running::start(vm, package.as_ref().map(Package::to_bytes), firmware, store);
    let outcome = start(&running, field.as_mut()).and_then(|()| {
        warn_of_gaps(&running.lock().device, options);
        match &package {
            Some(package) => {
                complain(format_args!("running {:?} as the {}", package.name, package.image.target.title()))
            }
            None => complain("no program yet: waiting for an upload"),
        }
        ports.serve(&running);
        run(&running, field.as_mut())
    });
    let handed_back = field.map_or(Ok(()), |field| field.hand_back(&running));
    running.lock().save();
    outcome.and(handed_back)
}

/// From here on, Ctrl+C and SIGTERM end the run in good order.
fn catch_signals(on_signal: impl Fn() + Send + 'static) -> Result<(), Stop> {
    static ONCE: Once = Once::new();
    let mut outcome = Ok(());
    ONCE.call_once(|| {
        outcome = ctrlc::set_handler(move || {
            IS_STOPPING.store(true, Ordering::Relaxed);
            on_signal();
        });
    });
    outcome.map_err(|error| Stop::Unusable(error.to_string()))
}

fn start(running: &Running, field: Option<&mut Field>) -> Result<(), Stop> {
    match field {
        Some(field) => {
            running.lock().device.plant = Some(field.plant());
            field.take_over(running, |handle| catch_signals(move || handle.stop()))?;
        }
        None => catch_signals(|| ())?,
    }
    let mut core = running.lock();
    core.store.confirm_program()?;
    core.begin();
    core.save();
    Ok(())
}

fn run(running: &Running, field: Option<&mut Field>) -> Result<(), Stop> {
    let ticking = running.clone();
    std::thread::spawn(move || {
        loop {
            ticking.lock().tick();
            std::thread::sleep(TICK);
        }
    });
    let goes_on = || !IS_STOPPING.load(Ordering::Relaxed) && !running.has_crashed();
    match field {
        Some(field) => field.run(running, goes_on),
        None => {
            while goes_on() {
                std::thread::sleep(5 * TICK);
            }
        }
    }
    if running.has_crashed() { Err(Stop::Rejected) } else { Ok(()) }
}
