//! A stock controller at the other end of a serial line, on simulated time.

use std::cell::RefCell;
use std::rc::Rc;

use morsetto_compiler::{compile, read_address};
use morsetto_link::device::{Device, Firmware, InMemory};
use morsetto_link::host::{Controller, Line, Outcome, Timing, connect};
use morsetto_link::message::Request;
use morsetto_loader::{Avoided, Loader, Parts, Prepared, Switched, prepare};
use morsetto_model::{Image, Place, Target};
use morsetto_vm::{DateTime, Vm};
use pollster::block_on;

/// A Saturday, a little before midnight.
pub const START: DateTime = DateTime::constant(2026, 2, 28, 23, 58, 30, 0);
pub const TARGETS: [Target; 2] = [Target::Mcp4, Target::Dfcp4];
const BAUD: u32 = 38_400;
/// The shortest input that the loader is sure to see.
pub const PRESS_MS: u64 = 300;

pub fn image(source: &str) -> Image {
    let target = (!source.contains("target:")).then_some(Target::Mcp4);
    let compilation = compile(source, target);
    compilation.image.unwrap_or_else(|| panic!("{source}\n{:?}", compilation.diagnostics))
}

pub fn parts(source: &str) -> Parts {
    Parts::of(source, &image(source)).unwrap()
}

pub fn prepared(source: &str) -> Prepared {
    prepare(&parts(source), &Avoided::default()).unwrap_or_else(|obstacle| panic!("{source}\n{obstacle:?}"))
}

pub fn powered(image: Image) -> Vm {
    let mut vm = Vm::new(image, START);
    vm.power_up();
    vm
}

pub fn place(vm: &Vm, address: &str) -> Place {
    read_address(address, vm.image().target).unwrap().place
}

pub struct Site {
    pub line: InMemory,
    pub controller: Controller<InMemory>,
}

fn connected(line: &InMemory) -> Controller<InMemory> {
    let found =
        block_on(connect(Line::new(line.clone(), Timing::default()), &[BAUD], Target::Mcp4, |_| true));
    let mut controller = found.map_err(|(_, error)| error).unwrap();
    controller.allows_writes = true;
    controller
}

impl Site {
    pub fn around(vm: Vm) -> Self {
        let line = InMemory::new(Device::new(vm, None, Firmware::Stock), BAUD);
        line.wait(3_000);
        Self { controller: connected(&line), line }
    }

    /// As after the one step with the vendor's tool.
    pub fn prepared_with(source: &str) -> Self {
        Self::around(powered(image(&prepared(source).text)))
    }

    /// A second controller that is in the same state, and goes its own way from here.
    pub fn twin(&self) -> Self {
        let vm = self.line.device().vm().clone();
        let now = vm.now();
        let line = InMemory::new(Device::new(vm, None, Firmware::Stock), BAUD);
        line.wait(now);
        Self { controller: connected(&line), line }
    }

    pub fn mend_line(&mut self) {
        self.line.tap(|_, _| true);
        self.controller = connected(&self.line);
    }

    pub fn loader(&mut self) -> Loader {
        block_on(Loader::find(&mut self.controller)).unwrap().expect("the controller is prepared")
    }

    pub fn upload(&mut self, source: &str) -> Outcome<Switched> {
        block_on(async {
            let mut loader = Loader::find(&mut self.controller).await?.expect("the controller is prepared");
            let plan = loader.plan(&parts(source))?;
            loader.switch(&mut self.controller, &plan, |_, _| true).await
        })
    }

    pub fn undo(&mut self) -> Outcome<Switched> {
        block_on(async {
            let mut loader = Loader::find(&mut self.controller).await?.expect("the controller is prepared");
            let plan = loader.plan_undo(&mut self.controller).await?;
            loader.switch(&mut self.controller, &plan, |_, _| true).await
        })
    }

    pub fn runs(&mut self, source: &str) -> bool {
        self.loader().table.is_of(&parts(source))
    }

    pub fn with_vm<T>(&self, act: impl FnOnce(&mut Vm) -> T) -> T {
        act(self.line.device().vm_mut())
    }

    pub fn read<const COUNT: usize>(&self, addresses: [&str; COUNT]) -> [u16; COUNT] {
        self.with_vm(|vm| addresses.map(|address| vm.read(place(vm, address))))
    }

    /// Also waits until the loader has seen it.
    pub fn set(&self, address: &str, value: u16) {
        self.with_vm(|vm| vm.write([(place(vm, address), value)]));
        self.line.wait(PRESS_MS);
    }

    pub fn press(&self, address: &str) {
        self.set(address, 1);
        self.set(address, 0);
    }

    pub fn cut_power(&self) {
        self.with_vm(Vm::power_up);
        self.line.wait(1_000);
    }

    /// From now on, notes each request that changes something.
    pub fn note_writes(&self) -> Rc<RefCell<Vec<Request>>> {
        let writes = Rc::new(RefCell::new(Vec::new()));
        let noted = Rc::clone(&writes);
        self.line.tap(move |_, frame| {
            let request =
                Request::decode(frame[1], &frame[3..frame.len() - 2]).expect("a published request").0;
            if matches!(
                request,
                Request::WriteRam { .. } | Request::WriteVirtual { .. } | Request::WriteOutput { .. }
            ) {
                noted.borrow_mut().push(request);
            }
            true
        });
        writes
    }

    /// Each change of these outputs while something is done, such as `O1.1 on`, in the order in which they are sent.
    pub fn edges_during(&mut self, outputs: &[&str], act: impl FnOnce(&mut Self)) -> Vec<String> {
        let mut values: Vec<_> = outputs.iter().map(|&output| self.read([output])[0]).collect();
        self.with_vm(|vm| vm.record_sent(true));
        act(self);
        self.line.wait(PRESS_MS);
        self.with_vm(|vm| {
            let mut edges = Vec::new();
            for sent in vm.take_sent() {
                for (output, value) in outputs.iter().zip(&mut values) {
                    let Some(index) = sent.cell.bits().position(|bit| place(vm, output) == bit.into()) else {
                        continue;
                    };
                    let new_value = (sent.cell_value >> index) & 1;
                    if std::mem::replace(value, new_value) != new_value {
                        edges.push(format!("{output} {}", if new_value == 1 { "on" } else { "off" }));
                    }
                }
            }
            edges
        })
    }
}
