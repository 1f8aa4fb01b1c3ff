//! The software controller: the vm behind the protocols of its program's target.

mod answers;
mod bank;
mod listener;
mod packet;
mod serial_line;
pub mod state;
mod stream;

use std::collections::BTreeMap;

pub use bank::{Keep, Volatile};
pub use listener::{Listener, Origin, SOCKETS};
use morsetto_model::Place;
use morsetto_model::program::{Connection, Port, Protocol};
use morsetto_vm::Vm;

use self::bank::Bank;
use self::packet::Packet;
use crate::host::Identity;
use crate::modbus::master::Master;
use crate::modbus::{self, Framing};

/// Equations and statements for one call, so that a heavy program cannot keep the ports waiting.
const WORK_PER_CALL: u64 = 500_000;
const RESET_ETHERNET_POINT: u32 = 2019;

/// What a software controller presents itself as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    /// Says that it is a software controller, and takes uploads.
    Software,
    /// Knows the published messages only.
    Stock,
}

/// A running program that answers requests as its target would.
pub struct Device {
    vm: Vm,
    firmware: Firmware,
    bank: Bank,
    master: Master,
    /// High bytes that wait for their low byte, by address, each with what its word held then.
    half_written: BTreeMap<u32, (u8, u16)>,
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
        self.master.is_wanted()
    }

    /// Runs the program up to `now`, which is on the vm's time.
    pub fn advance(&mut self, now: u64) {
        self.vm.run_towards(now, WORK_PER_CALL);
        self.show_silences();
    }

    fn show_silences(&mut self) {
        let (map, now) = (self.vm.image().target.memory(), self.vm.now());
        let points = Origin::all().filter(|_| map.has_words).filter_map(|origin| {
            let (point, patience_ms) = origin.silence_point()?;
            let is_silent = now - self.heard.get(&origin).copied().unwrap_or(self.started_at) > patience_ms;
            Some((Place::Bit(map.virtual_point(point)), u16::from(is_silent)))
        });
        let changes: Vec<_> = points.filter(|&(place, value)| self.vm.read(place) != value).collect();
        if !changes.is_empty() {
            self.vm.write(changes);
        }
    }

    /// Whether the program has asked, by `V2019`, for every socket to be closed.
    pub fn take_ethernet_reset(&mut self) -> bool {
        let map = self.vm.image().target.memory();
        let point = Some(RESET_ETHERNET_POINT)
            .filter(|_| map.has_words)
            .map(|number| Place::Bit(map.virtual_point(number)));
        point.filter(|&point| self.vm.read(point) == 1).map(|point| self.vm.write([(point, 0)])).is_some()
    }

    /// Takes what a port has brought, and gives what to send on it. Call it also when nothing came.
    pub fn serve(&mut self, listener: &mut Listener, bytes: &[u8], now: u64, keep: &mut dyn Keep) -> Vec<u8> {
        self.advance(now);
        if listener.origin == Origin::Com(4) && self.is_master() {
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
        let is_broadcast = request.unit == 0 && !is_tcp;
        // Over TCP the address already names the device, and masters then send 0 or 255.
        let is_ours =
            request.unit == self.node() && !is_broadcast || is_tcp && matches!(request.unit, 0 | 255);
        if !(is_ours || is_broadcast && modbus::slave::is_write(&request.pdu)) {
            return None;
        }
        let answer =
            modbus::Frame { pdu: modbus::slave::answer(&mut self.vm, protocol, &request.pdu), ..request };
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
