//! The software controller's ports, each with a thread of its own, so that no peer can stall another.

use std::io;
use std::net::TcpListener;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use morsetto_link::device::{Listener, Origin, SOCKETS};

use super::running::Running;
use super::{Options, TICK};
use crate::ports::{self, Stream};
use crate::{Stop, complain, print};

const DEFAULT_ADDRESS: &str = "127.0.0.1:5020";
/// So that an answer goes out soon after the silence that it waits for.
const SHORT_TICK: Duration = Duration::from_millis(2);
const REOPEN_EVERY: Duration = Duration::from_secs(1);
/// A client that keeps trying must not fill the log.
const TELL_REFUSALS_EVERY: Duration = Duration::from_secs(10);
/// A client that vanishes without closing would keep its place for ever.
const LONGEST_SILENCE: Duration = Duration::from_secs(600);

/// One `--serial` option: which of the controller's ports a serial port stands for.
#[derive(Clone)]
pub struct SerialOption {
    /// As in `COM1`.
    pub number: u8,
    path: String,
}

impl SerialOption {
    pub fn parse(text: &str) -> Result<Self, String> {
        let Some((name, path)) = text.split_once('=') else {
            return Ok(Self { number: 1, path: text.to_owned() });
        };
        match (1..=4).find(|number| name.eq_ignore_ascii_case(&format!("COM{number}"))) {
            Some(number) => Ok(Self { number, path: path.to_owned() }),
            None => Err("the controller's ports are COM1 to COM4".to_owned()),
        }
    }
}

struct Serial {
    number: u8,
    path: String,
    stream: Stream,
}

struct Tcp {
    listener: TcpListener,
    takes_uploads: bool,
}

pub struct Ports {
    tcp: Option<Tcp>,
    serial: Vec<Serial>,
    baud: u32,
    has_echo: bool,
}

impl Ports {
    pub fn open(options: &Options) -> Result<Self, Stop> {
        let mut ports = Self { tcp: None, serial: Vec::new(), baud: options.baud, has_echo: options.echo };
        for &SerialOption { number, ref path } in &options.serial {
            if ports.serial.iter().any(|serial| serial.number == number) {
                return Err(Stop::Unusable(format!(
                    "COM{number} is given twice; write the others as --serial COM2=PATH"
                )));
            }
            ports.serial.push(Serial {
                number,
                path: path.clone(),
                stream: Stream::serial(path, options.baud).map_err(Stop::Unusable)?,
            });
        }
        if options.tcp.is_some() || options.serial.is_empty() {
            let address = options.tcp.as_deref().unwrap_or(DEFAULT_ADDRESS);
            let (listener, local) = ports::listen(address)?;
            if !local.ip().is_loopback() {
                let also = if options.allow_remote_upload { ", and replace its program" } else { "" };
                complain(format_args!(
                    "warning: these protocols have no password: anyone who reaches {local} can work the plant{also}"
                ));
            }
            let takes_uploads = local.ip().is_loopback() || options.allow_remote_upload;
            ports.tcp = Some(Tcp { listener, takes_uploads });
        }
        Ok(ports)
    }

    pub fn serve(self, running: &Running) {
        if let Some(Tcp { listener, takes_uploads }) = self.tcp {
            if let Ok(address) = listener.local_addr() {
                // A plant must not stop for a full log.
                _ = print(format_args!("listening on {address}\n"));
            }
            let running = running.clone();
            thread::spawn(move || accept(&listener, takes_uploads, &running));
        }
        for serial in self.serial {
            _ = print(format_args!("listening on {} as COM{}\n", serial.path, serial.number));
            let running = running.clone();
            thread::spawn(move || serve_serial(serial, self.baud, self.has_echo, &running));
        }
    }
}

/// Never ends: a port that is unplugged is opened again when it comes back.
fn serve_serial(serial: Serial, baud: u32, has_echo: bool, running: &Running) {
    let Serial { number, path, mut stream } = serial;
    loop {
        let listener = Listener::new(Origin::Com(number), true).with_baud(baud).with_echo(has_echo);
        let error = serve_stream(stream, listener, running);
        complain(format_args!("warning: {path} is gone ({error}); waiting for it to come back"));
        stream = loop {
            thread::sleep(REOPEN_EVERY);
            if let Ok(stream) = Stream::serial(&path, baud) {
                break stream;
            }
        };
    }
}

fn accept(listener: &TcpListener, takes_uploads: bool, running: &Running) {
    let mut clients: [Option<JoinHandle<io::Error>>; SOCKETS as usize] = Default::default();
    let mut refusal_told_at: Option<Instant> = None;
    loop {
        let accepted = listener.accept().and_then(|(socket, peer)| Ok((Stream::tcp(socket)?, peer)));
        let Ok((stream, peer)) = accepted else {
            thread::sleep(TICK);
            continue;
        };
        let free =
            (0..).zip(&mut clients).find(|(_, client)| client.as_ref().is_none_or(JoinHandle::is_finished));
        if let Some((index, client)) = free {
            let running = running.clone();
            *client = Some(thread::spawn(move || {
                serve_stream(stream, Listener::new(Origin::Socket(index), takes_uploads), &running)
            }));
        } else if refusal_told_at.is_none_or(|at| at.elapsed() >= TELL_REFUSALS_EVERY) {
            refusal_told_at = Some(Instant::now());
            complain(format_args!(
                "warning: {peer} was refused, because {SOCKETS} clients are connected already"
            ));
        }
    }
}

/// Answers until the stream ends, and gives the reason.
fn serve_stream(mut stream: Stream, mut listener: Listener, running: &Running) -> io::Error {
    let is_socket = matches!(stream, Stream::Tcp(_));
    let resets_at_start = running.lock().ethernet_resets;
    let mut heard = Instant::now();
    let mut step = || {
        let bytes = stream.read(if listener.is_waiting_to_answer() { SHORT_TICK } else { TICK })?;
        if !bytes.is_empty() {
            heard = Instant::now();
        }
        let mut core = running.lock();
        if is_socket && (core.ethernet_resets != resets_at_start || heard.elapsed() > LONGEST_SILENCE) {
            return Err(io::ErrorKind::ConnectionAborted.into());
        }
        let answer = core.answer(&mut listener, &bytes);
        drop(core);
        stream.write(&answer)
    };
    loop {
        if let Err(error) = step() {
            return error;
        }
    }
}
