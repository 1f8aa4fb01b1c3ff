//! A host and a device joined by a wire with a clock of its own, and faults to order.

use std::cell::{RefCell, RefMut};
use std::collections::VecDeque;
use std::rc::Rc;

use morsetto_link::Package;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::host::supervisor::Dialer;
use morsetto_link::host::{BAUD_RATES, Controller, Line, Timing, Wire, connect};
use morsetto_link::message::Request;
use morsetto_model::{Dialect, Place, Target};
use morsetto_vm::{DateTime, Vm};

pub const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);
const TICK_MS: u64 = 25;

pub fn package(target: Target, source: &str) -> Package {
    let compilation = morsetto_compiler::compile(source, Some(target));
    let image = compilation.image.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
    Package { name: "plant".to_owned(), source: source.to_owned(), image }
}

pub fn place(target: Target, address: &str) -> Place {
    morsetto_compiler::read_address(address, target).unwrap().place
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

pub fn request_in(frame: &[u8]) -> Option<(Request, Dialect)> {
    Request::decode(*frame.get(1)?, frame.get(3..frame.len().checked_sub(2)?)?)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Out,
    Back,
}

/// Turns a frame into the pieces that arrive, each with its delay.
pub type Fault = Box<dyn FnMut(Way, Vec<u8>) -> Vec<(u64, Vec<u8>)>>;

pub type Watch = Box<dyn FnMut(&Vm, Option<&Request>)>;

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
    /// Sees the controller after every frame, with that frame, and as time passes, with none.
    pub watch: Watch,
    /// The line breaks when this many more frames have arrived.
    pub frames_left: Option<usize>,
    /// Whether the last frame before the break is still answered.
    pub answers_last_frame: bool,
    /// Sees each frame before the controller does, and can work the plant.
    pub before_frame: Box<dyn FnMut(&mut Device)>,
    /// A network connection that has gone silent stays so, until it is dialled anew.
    pub is_network: bool,
    pub is_half_open: bool,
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
            watch: Box::new(|_, _| {}),
            frames_left: None,
            answers_last_frame: true,
            before_frame: Box::new(|_| {}),
            is_network: false,
            is_half_open: false,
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

    /// Holds an input for a moment, while nobody is polling.
    pub fn press(&self, address: &str) {
        self.set(address, 1);
        self.wait(100);
        self.set(address, 0);
    }

    pub fn wait(&self, milliseconds: u64) {
        let rig = &mut *self.rig();
        let until = rig.now + milliseconds;
        while rig.now < until {
            rig.now = until.min(rig.now + TICK_MS);
            rig.deliver(&[]);
        }
    }

    pub fn cut(&self) {
        self.rig().frames_left = Some(0);
    }

    pub fn mend(&self) {
        self.rig().frames_left = None;
    }

    /// The requests that the host has sent since the last call.
    pub fn take_requests(&self) -> Vec<(Request, Dialect)> {
        std::mem::take(&mut self.rig().sent).iter().filter_map(|frame| request_in(frame)).collect()
    }

    /// Those among them that change anything.
    pub fn take_writes(&self) -> Vec<Request> {
        let requests = self.take_requests().into_iter();
        requests
            .filter(|(request, dialect)| request.has_effect(*dialect))
            .map(|(request, _)| request)
            .collect()
    }
}

impl Rig {
    fn deliver(&mut self, bytes: &[u8]) {
        let answer = self.device.serve(&mut self.listener, bytes, self.now, &mut Volatile);
        (self.watch)(self.device.vm(), request_in(bytes).map(|(request, _)| request).as_ref());
        if !answer.is_empty() && (self.frames_left != Some(0) || self.answers_last_frame) {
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
        if rig.baud == rig.device_baud && rig.frames_left != Some(0) && !rig.is_half_open {
            rig.frames_left = rig.frames_left.map(|left| left - 1);
            (rig.before_frame)(&mut rig.device);
            (rig.fault)(Way::Out, bytes.to_vec()).into_iter().for_each(|(_, piece)| rig.deliver(&piece));
        }
        Ok(())
    }

    async fn receive(&mut self, until: u64) -> Result<Vec<u8>, String> {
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

impl Dialer for Bench {
    type Wire = Self;

    fn now_ms(&self) -> u64 {
        self.rig().now
    }

    async fn dial(&mut self, baud: u32) -> Result<Self, String> {
        let mut rig = self.rig();
        rig.baud = baud;
        rig.is_half_open = false;
        Ok(self.clone())
    }

    async fn hang_up(&mut self, _: Self) {
        self.rig().arriving.clear();
    }

    fn is_network(&self) -> bool {
        self.rig().is_network
    }
}
