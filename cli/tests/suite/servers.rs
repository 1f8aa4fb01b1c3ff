//! Commands that keep running, on loopback and on pseudo-terminals.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use morsetto_link::modbus::{Frame, Framing};

use crate::{command, morsetto};

const PATIENCE: Duration = Duration::from_secs(30);

/// Killed when it is dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Server {
    pub process: Process,
    /// The last word of its first line.
    pub address: String,
}

impl Server {
    pub fn start(folder: impl AsRef<Path>, arguments: &str) -> Self {
        Self::of(command(folder, arguments))
    }

    pub fn of(mut command: Command) -> Self {
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut process, mut line) = (Process(child.spawn().unwrap()), String::new());
        BufReader::new(process.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.split_whitespace().last().map(str::to_owned);
        let mut server = Self { process, address: address.unwrap_or_default() };
        assert!(!server.address.is_empty(), "{}", server.stop());
        server
    }

    /// Asks it to end, and gives what it has said.
    pub fn stop(&mut self) -> String {
        let (child, mut said) = (&mut self.process.0, String::new());
        Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap();
        child.stderr.take().unwrap().read_to_string(&mut said).unwrap();
        said
    }

    /// The values of these operands, as `monitor` reads them.
    pub fn values(&self, operands: &str) -> Vec<u16> {
        let ran = morsetto(".", &format!("monitor --once --tcp {} {operands}", self.address));
        assert_eq!(ran.code, 0, "{}", ran.stderr);
        ran.stdout.lines().map(|line| line.rsplit(' ').next().unwrap().parse().unwrap()).collect()
    }

    pub fn socket(&self) -> TcpStream {
        let socket = TcpStream::connect(&self.address).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket
    }
}

/// By Modbus TCP. Tells whether it was answered.
pub fn write_word(socket: &mut TcpStream, word: u16, value: u16) -> bool {
    let pdu = [&[6][..], &word.to_be_bytes(), &value.to_be_bytes()].concat();
    let request = Frame { framing: Framing::Tcp { transaction: 1 }, unit: 1, pdu }.to_bytes();
    let mut answer = vec![0; request.len()];
    socket.write_all(&request).and_then(|()| socket.read_exact(&mut answer)).is_ok() && answer == request
}

pub fn eventually(mut is_true: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_true() {
        assert!(began.elapsed() < PATIENCE, "it never came true");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A cable with the ends `near` and `far` in this folder.
pub fn null_modem(folder: &Path) -> Process {
    let ends = ["near", "far"].map(|end| format!("pty,raw,echo=0,link={}", folder.join(end).display()));
    let socat = Process(Command::new("socat").args(ends).spawn().expect("socat is installed"));
    eventually(|| folder.join("near").exists() && folder.join("far").exists());
    socat
}
