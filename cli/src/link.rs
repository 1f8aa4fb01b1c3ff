//! The link to a controller: the options that say where it is, and the wire to it.

use std::io;
use std::time::{Duration, Instant};

use clap::Args;
use morsetto_link::host::supervisor::{Dialer, Options, Supervisor};
use morsetto_link::host::takeover::Runner;
use morsetto_link::host::{Outcome, Timing, Wire};
use morsetto_model::Target;

use crate::complain;
use crate::ports::{Endpoint, Stream, baud_parser, timeout_parser};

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
        self.endpoint.is_tcp()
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
