//! A host and a device joined by a wire with a clock of its own, and faults to order.

use std::cell::{RefCell, RefMut};
use std::collections::VecDeque;
use std::rc::Rc;

use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::host::{BAUD_RATES, Controller, Line, Timing, Wire, connect};
use morsetto_model::{Place, Target};
use morsetto_vm::{DateTime, Vm};

pub const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

pub fn package(target: Target, source: &str) -> Package {
    let compilation = morsetto_compiler::compile(source, Some(target));
    let image = compilation.image.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
    Package { name: "plant".to_owned(), source: source.to_owned(), image }
}

pub fn place(target: Target, address: &str) -> Place {
    morsetto_compiler::compile("", Some(target)).operand(address).unwrap().place
}

pub fn device(target: Target, source: &str, firmware: Firmware) -> Device {
    let package = package(target, source);
    let mut vm = Vm::new(package.image.clone(), NOON);
    vm.power_up();
    Device::new(vm, Some(package.to_bytes()), firmware)
}

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Out,
    Back,
}

/// Turns a frame into the pieces that arrive, each with its delay.
pub type Fault = Box<dyn FnMut(Way, Vec<u8>) -> Vec<(u64, Vec<u8>)>>;

pub struct Rig {
    pub device: Device,
    pub listener: Listener,
    pub now: u64,
    pub fault: Fault,
    pub has_echo: bool,
    pub device_baud: u32,
    baud: u32,
    /// Every frame that the host has sent.
    pub sent: Vec<Vec<u8>>,
    arriving: VecDeque<(u64, Vec<u8>)>,
}

#[derive(Clone)]
pub struct Bench(Rc<RefCell<Rig>>);

pub fn no_fault() -> Fault {
    Box::new(|_, frame| vec![(1, frame)])
}

impl Bench {
    pub fn new(target: Target, source: &str, firmware: Firmware) -> Self {
        Self(Rc::new(RefCell::new(Rig {
            device: device(target, source, firmware),
            listener: Listener::new(Origin::Com(1), true),
            now: 0,
            fault: no_fault(),
            has_echo: false,
            device_baud: BAUD_RATES[0],
            baud: BAUD_RATES[0],
            sent: Vec::new(),
            arriving: VecDeque::new(),
        })))
    }

    pub fn rig(&self) -> RefMut<'_, Rig> {
        self.0.borrow_mut()
    }

    pub fn target(&self) -> Target {
        self.rig().device.vm().image().target
    }

    pub fn connect_read_only(&self) -> Controller<Self> {
        let line = Line::new(self.clone(), Timing::default());
        pollster::block_on(connect(line, &BAUD_RATES, self.target(), |_| true))
            .map_err(|(_, error)| error)
            .unwrap()
    }

    pub fn connect(&self) -> Controller<Self> {
        let mut controller = self.connect_read_only();
        controller.allows_writes = true;
        controller
    }

    pub fn get(&self, address: &str) -> u16 {
        let place = place(self.target(), address);
        self.rig().device.vm().read(place)
    }

    pub fn set(&self, address: &str, value: u16) {
        let place = place(self.target(), address);
        self.rig().device.vm_mut().write([(place, value)]);
    }

    pub fn wait(&self, milliseconds: u64) {
        let mut rig = self.rig();
        rig.now += milliseconds;
        let now = rig.now;
        rig.device.advance(now);
    }
}

impl Rig {
    fn deliver(&mut self, bytes: &[u8]) {
        let answer = self.device.serve(&mut self.listener, bytes, self.now, &mut Volatile);
        if !answer.is_empty() {
            for (delay, piece) in (self.fault)(Way::Back, answer) {
                // Bytes never overtake each other.
                let after = self.arriving.back().map_or(0, |&(at, _)| at);
                self.arriving.push_back((after.max(self.now + delay), piece));
            }
        }
    }
}

impl Wire for Bench {
    fn now_ms(&self) -> u64 {
        self.rig().now
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<(), String> {
        let rig = &mut *self.rig();
        rig.sent.push(bytes.to_vec());
        if rig.has_echo {
            rig.arriving.push_back((rig.now, bytes.to_vec()));
        }
        if rig.baud == rig.device_baud {
            (rig.fault)(Way::Out, bytes.to_vec()).into_iter().for_each(|(_, piece)| rig.deliver(&piece));
        }
        Ok(())
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
        const TICK_MS: u64 = 25;
        let rig = &mut *self.rig();
        loop {
            if let Some((_, bytes)) = rig
                .arriving
                .front()
                .is_some_and(|&(at, _)| at <= rig.now)
                .then(|| rig.arriving.pop_front())
                .flatten()
            {
                return Ok(bytes);
            }
            if rig.now >= until {
                return Ok(Vec::new());
            }
            rig.now = rig.arriving.front().map_or(until, |&(at, _)| at.min(until)).min(rig.now + TICK_MS);
            rig.deliver(&[]);
        }
    }

    fn baud(&self) -> Option<u32> {
        Some(self.rig().baud)
    }

    async fn set_baud(&mut self, baud: u32) -> Result<(), String> {
        self.rig().baud = baud;
        Ok(())
    }
}
