//! The software controller: the vm behind the protocols of its program's target.

mod answers;
mod bank;
mod in_memory;
mod listener;
mod packet;
mod serial_line;
pub mod state;
mod stream;

use std::collections::BTreeMap;

pub use bank::{Keep, Volatile};
pub use in_memory::{InMemory, Tap};
pub use listener::{Listener, Origin, SOCKETS};
use morsetto_model::Place;
use morsetto_model::program::{Connection, Port, Protocol};
use morsetto_vm::Vm;

use self::bank::Bank;
use self::listener::SilencePoint;
use self::packet::Packet;
use crate::host::Identity;
use crate::modbus::master::Master;
use crate::modbus::{self, Framing};

/// Equations and statements for one call, so that a heavy program cannot keep the ports waiting.
const WORK_PER_CALL: u64 = 500_000;
const RESET_ETHERNET_POINT: u32 = 2019;
/// The port on which a program polls its Modbus slaves.
const MASTER_PORT: Origin = Origin::Com(4);
/// Over TCP the address already names the device, so masters send one of these as the unit.
const TCP_ANY_UNIT: [u8; 2] = [0, 255];

/// What a software controller presents itself as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    /// Says that it is a software controller, and takes uploads.
    Software,
    /// Knows the published messages only.
    Stock,
}

/// The high byte of a word, which acts only when its low byte is written.
struct HalfWritten {
    high: u8,
    /// What the word held at the time. Once that changes, the high byte is void.
    word_before: u16,
}

/// A running program that answers requests as its target would.
pub struct Device {
    vm: Vm,
    firmware: Firmware,
    bank: Bank,
    master: Master,
    /// By the word's address.
    half_written: BTreeMap<u32, HalfWritten>,
    /// When each port last brought a frame.
    heard: BTreeMap<Origin, u64>,
    started_at: u64,
    /// The real controller that it runs through, and that one's modules. A program must fit them.
    pub plant: Option<(Identity, Vec<Port>)>,
}

impl Device {
    /// `vm` has been powered up, and `package` is what it runs, unless it waits for its first upload.
    pub fn new(vm: Vm, package: Option<Vec<u8>>, firmware: Firmware) -> Self {
        Self {
            firmware,
            bank: Bank::new(package),
            master: Master::new(&vm),
            half_written: BTreeMap::new(),
            heard: BTreeMap::new(),
            started_at: vm.now(),
            plant: None,
            vm,
        }
    }

    /// The running program and its RAM.
    pub fn vm(&self) -> &Vm {
        &self.vm
    }

    /// For the field: inputs and faults come in here.
    pub fn vm_mut(&mut self) -> &mut Vm {
        &mut self.vm
    }

    /// Whether the program polls Modbus slaves.
    pub fn is_master(&self) -> bool {
        self.master.has_slaves()
    }

    /// Runs the program up to `now`, which is on the vm's time.
    pub fn advance(&mut self, now: u64) {
        self.vm.run_towards(now, WORK_PER_CALL);
        self.show_silences();
    }

    /// Sets the virtual points by which a modern controller shows that a port has gone silent.
    fn show_silences(&mut self) {
        let map = self.vm.image().target.memory();
        if !map.has_words {
            return;
        }
        let mut changes = Vec::new();
        for origin in Origin::all() {
            let Some(SilencePoint { number, after_ms }) = origin.silence_point() else { continue };
            let last_heard = self.heard.get(&origin).copied().unwrap_or(self.started_at);
            let value = u16::from(self.vm.now() - last_heard > after_ms);
            let point = Place::Bit(map.virtual_point(number));
            if self.vm.read(point) != value {
                changes.push((point, value));
            }
        }
        if !changes.is_empty() {
            self.vm.write(changes);
        }
    }

    /// Whether the program has asked, by `V2019`, for every socket to be closed.
    pub fn take_ethernet_reset(&mut self) -> bool {
        let map = self.vm.image().target.memory();
        if !map.has_words {
            return false;
        }
        let point = Place::Bit(map.virtual_point(RESET_ETHERNET_POINT));
        let is_asked = self.vm.read(point) == 1;
        if is_asked {
            self.vm.write([(point, 0)]);
        }
        is_asked
    }

    /// Takes what a port has brought, and gives what to send on it. Call it also when nothing came.
    pub fn serve(&mut self, listener: &mut Listener, bytes: &[u8], now: u64, keep: &mut dyn Keep) -> Vec<u8> {
        self.advance(now);
        if listener.origin == MASTER_PORT && self.is_master() {
            if !bytes.is_empty() {
                self.heard.insert(listener.origin, self.vm.now());
            }
            return self.master.poll(&mut self.vm, bytes, now);
        }
        listener.feed(bytes, now);
        let mut answers = Vec::new();
        while let Some(packet) = listener.next_packet(now) {
            let answer = match packet {
                Packet::Fxp(frame) => {
                    self.answer_fxp(&frame, listener.takes_uploads, keep).map(|answer| answer.to_bytes())
                }
                Packet::Modbus(frame) => self.answer_modbus(frame, listener.origin),
            };
            if let Some(answer) = answer {
                self.heard.insert(listener.origin, self.vm.now());
                answers.extend(answer);
            }
        }
        listener.note_answer(&answers, now);
        answers
    }

    fn node(&self) -> u8 {
        self.vm.image().settings.address.unwrap_or(0)
    }

    fn modbus_protocol(&self, origin: Origin) -> Option<Protocol> {
        let given =
            |wanted| self.vm.image().settings.protocols.iter().find(|&&(connection, _)| connection == wanted);
        let &(_, protocol) = given(origin.connection()).or(given(Connection::All))?;
        protocol.filter(|&protocol| protocol != Protocol::JohnsonControls)
    }

    fn answer_modbus(&mut self, request: modbus::Frame, origin: Origin) -> Option<Vec<u8>> {
        let protocol = self.modbus_protocol(origin)?;
        let is_tcp = request.framing != Framing::Rtu;
        let is_broadcast = !is_tcp && request.unit == modbus::BROADCAST_UNIT;
        let must_obey = if is_broadcast {
            modbus::slave::is_write(&request.pdu)
        } else {
            request.unit == self.node() || (is_tcp && TCP_ANY_UNIT.contains(&request.unit))
        };
        if !must_obey {
            return None;
        }
        let pdu = modbus::slave::answer(&mut self.vm, protocol, &request.pdu);
        let answer = modbus::Frame { pdu, ..request };
        Some(if is_broadcast { Vec::new() } else { answer.to_bytes() })
    }

    /// What lives outside the vm starts afresh with it.
    fn restarted(&mut self) {
        self.master = Master::new(&self.vm);
        self.half_written.clear();
        self.heard.clear();
        self.started_at = self.vm.now();
    }
}
