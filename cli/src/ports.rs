//! Serial ports and sockets, and the controller at their other end.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{RangedI64ValueParser, RangedU64ValueParser};
use morsetto_link::host::supervisor::{Dialer, Options, Supervisor};
use morsetto_link::host::takeover::Runner;
use morsetto_link::host::{Outcome, Timing, Wire};
use morsetto_model::Target;
use serialport::SerialPort;

use crate::{Stop, complain};

const CONNECT_PATIENCE: Duration = Duration::from_secs(5);
/// A peer that takes nothing for this long is given up.
pub const WRITE_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Args, Clone)]
#[group(required = true, multiple = false)]
pub struct Endpoint {
    /// The controller's serial port, such as /dev/ttyUSB0 or COM3
    #[arg(long, value_name = "PATH")]
    serial: Option<String>,
    /// The controller's host and port
    #[arg(long, value_name = "ADDR")]
    tcp: Option<String>,
}

#[derive(Args, Clone)]
pub struct Link {
    #[command(flatten)]
    pub endpoint: Endpoint,
    /// The serial port's speed [default: try each]
    #[arg(long, value_parser = baud_parser())]
    pub baud: Option<u32>,
    /// The controller's address; 0 reaches any
    #[arg(long, default_value_t = Timing::default().node)]
    pub node: u8,
    /// How long to wait for each answer
    #[arg(long, value_name = "MS", default_value_t = Timing::default().timeout_ms, value_parser = timeout_parser())]
    pub timeout: u64,
}

pub fn baud_parser() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(300..)
}

pub fn timeout_parser() -> RangedU64ValueParser {
    clap::value_parser!(u64).range(10..=60_000)
}

pub enum Stream {
    Serial(Box<dyn SerialPort>),
    Tcp(TcpStream),
}

impl Endpoint {
    /// A host and port, or else a serial port.
    pub fn named(name: &str) -> Self {
        let is_tcp = !name.starts_with('/')
            && name.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        Self { serial: (!is_tcp).then(|| name.to_owned()), tcp: is_tcp.then(|| name.to_owned()) }
    }

    pub fn name(&self) -> &str {
        self.serial.as_deref().or(self.tcp.as_deref()).unwrap_or_default()
    }

    pub fn open(&self, baud: u32) -> Result<Stream, String> {
        if let Some(path) = &self.serial {
            return Stream::serial(path, baud);
        }
        let reach = || {
            let mut outcome = Err(io::Error::other("no such host"));
            for address in self.name().to_socket_addrs()? {
                outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_PATIENCE));
            }
            Stream::tcp(outcome?)
        };
        reach().map_err(|error| format!("cannot reach {}: {error}", self.name()))
    }
}

impl Stream {
    pub fn serial(path: &str, baud: u32) -> Result<Self, String> {
        let mut port =
            serialport::new(path, baud).open().map_err(|error| format!("cannot open {path}: {error}"))?;
        // An MCP Plus uses its RS232 port only while this is high. Not every port has the line.
        _ = port.write_data_terminal_ready(true);
        Ok(Self::Serial(port))
    }

    pub fn tcp(socket: TcpStream) -> io::Result<Self> {
        socket.set_nodelay(true)?;
        socket.set_write_timeout(Some(WRITE_PATIENCE))?;
        Ok(Self::Tcp(socket))
    }

    /// Gives nothing if nothing comes in time. An error means that the other end is gone.
    pub fn read(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let (mut buffer, patience) = ([0; 1024], patience.max(Duration::from_millis(1)));
        let count = match self {
            Self::Serial(port) => {
                port.set_timeout(patience).map_err(io::Error::from).and_then(|()| port.read(&mut buffer))
            }
            Self::Tcp(socket) => {
                socket.set_read_timeout(Some(patience)).and_then(|()| socket.read(&mut buffer))
            }
        };
        match count {
            Ok(0) => Err(io::Error::other("the other end has closed it")),
            Ok(count) => Ok(buffer[..count].to_vec()),
            Err(error) if is_timeout(&error) => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            _ if bytes.is_empty() => Ok(()),
            Self::Serial(port) => {
                port.set_timeout(WRITE_PATIENCE).map_err(io::Error::from).and_then(|()| port.write_all(bytes))
            }
            Self::Tcp(socket) => socket.write_all(bytes),
        }
    }

    /// Closes it, and drops what has not gone out. A socket would otherwise deliver an old command
    /// minutes later, when its network comes back.
    pub fn abandon(self) {
        match self {
            Self::Serial(port) => _ = port.clear(serialport::ClearBuffer::Output),
            Self::Tcp(socket) => _ = socket2::SockRef::from(&socket).set_linger(Some(Duration::ZERO)),
        }
    }

    pub fn baud(&self) -> Option<u32> {
        if let Self::Serial(port) = self { port.baud_rate().ok() } else { None }
    }

    pub fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        if let Self::Serial(port) = self { Ok(port.set_baud_rate(baud)?) } else { Ok(()) }
    }
}

pub fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// A port number alone means loopback.
pub fn listen(address: &str) -> Result<(TcpListener, SocketAddr), Stop> {
    let full = address.parse::<u16>().map_or(address.to_owned(), |port| format!("127.0.0.1:{port}"));
    let bound =
        TcpListener::bind(&full).and_then(|listener| listener.local_addr().map(|local| (listener, local)));
    bound.map_err(|error| Stop::Unusable(format!("cannot listen on {full}: {error}")))
}

pub struct StreamWire {
    stream: Stream,
    began: Instant,
}

fn broken(error: io::Error) -> String {
    format!("the connection is broken: {error}")
}

impl Wire for StreamWire {
    fn now_ms(&self) -> u64 {
        self.began.elapsed().as_millis() as u64
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.stream.write(bytes).map_err(broken)
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        self.stream.read(Duration::from_millis(until.saturating_sub(self.now_ms()))).map_err(broken)
    }

    fn baud(&self) -> Option<u32> {
        self.stream.baud()
    }

    async fn set_baud(&mut self, baud: u32) -> Result<(), String> {
        self.stream.set_baud(baud).map_err(broken)
    }
}

pub struct PortDialer {
    endpoint: Endpoint,
    began: Instant,
}

impl Dialer for PortDialer {
    type Wire = StreamWire;

    fn now_ms(&self) -> u64 {
        self.began.elapsed().as_millis() as u64
    }

    async fn dial(&mut self, baud: u32) -> Result<StreamWire, String> {
        Ok(StreamWire { stream: self.endpoint.open(baud)?, began: self.began })
    }

    async fn hang_up(&mut self, wire: StreamWire) {
        wire.stream.abandon();
    }

    fn is_network(&self) -> bool {
        self.endpoint.tcp.is_some()
    }
}

impl Link {
    /// `preferred` stands in where stock firmware does not tell its model.
    pub async fn connect<R: Runner>(&self, preferred: Target) -> Outcome<Supervisor<PortDialer, R>> {
        let dialer = PortDialer { endpoint: self.endpoint.clone(), began: Instant::now() };
        let timing = Timing { node: self.node, timeout_ms: self.timeout, ..Timing::default() };
        let options = Options { baud: self.baud, timing, preferred, ..Options::default() };
        let supervisor = Supervisor::connect(dialer, options, |_| true).await?;
        let speed = supervisor.wire().and_then(Wire::baud).map(|baud| format!(" at {baud} baud"));
        complain(format_args!("found {}{}", supervisor.identity(), speed.unwrap_or_default()));
        Ok(supervisor)
    }
}
