//! Serial ports and sockets.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::time::Duration;

use clap::Args;
use clap::builder::{RangedI64ValueParser, RangedU64ValueParser};
use serialport::SerialPort;

use crate::Stop;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A peer that takes nothing for this long is given up.
pub const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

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
        let name = Some(name.to_owned());
        if is_tcp { Self { serial: None, tcp: name } } else { Self { serial: name, tcp: None } }
    }

    pub fn is_given(&self) -> bool {
        self.serial.is_some() || self.tcp.is_some()
    }

    pub fn is_tcp(&self) -> bool {
        self.tcp.is_some()
    }

    pub fn name(&self) -> &str {
        self.serial.as_deref().or(self.tcp.as_deref()).unwrap_or_default()
    }

    pub fn open(&self, baud: u32) -> Result<Stream, String> {
        if let Some(path) = &self.serial {
            return Stream::serial(path, baud);
        }
        connect(self.name()).map_err(|error| format!("cannot reach {}: {error}", self.name()))
    }
}

/// Tries each address of the host, and gives the last failure.
fn connect(host_and_port: &str) -> io::Result<Stream> {
    let mut failure = io::Error::other("no such host");
    for address in host_and_port.to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, CONNECT_TIMEOUT) {
            Ok(socket) => return Stream::tcp(socket),
            Err(error) => failure = error,
        }
    }
    Err(failure)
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
        socket.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(Self::Tcp(socket))
    }

    /// Gives nothing if nothing comes in time. An error means that the other end is gone.
    pub fn read(&mut self, timeout: Duration) -> io::Result<Vec<u8>> {
        let mut buffer = [0; 1024];
        // A socket refuses a time-out of zero.
        let timeout = timeout.max(Duration::from_millis(1));
        let count = match self {
            Self::Serial(port) => {
                port.set_timeout(timeout).map_err(io::Error::from).and_then(|()| port.read(&mut buffer))
            }
            Self::Tcp(socket) => {
                socket.set_read_timeout(Some(timeout)).and_then(|()| socket.read(&mut buffer))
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
                port.set_timeout(WRITE_TIMEOUT).map_err(io::Error::from).and_then(|()| port.write_all(bytes))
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
        match self {
            Self::Serial(port) => port.baud_rate().ok(),
            Self::Tcp(_) => None,
        }
    }

    pub fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        if let Self::Serial(port) = self {
            port.set_baud_rate(baud)?;
        }
        Ok(())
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
