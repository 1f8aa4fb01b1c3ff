//! A supervisor connected to a stock controller, on simulated time.

use morsetto_link::device::Firmware;
use morsetto_link::host::supervisor::{AfterBreak, Control, Event, Options, Supervisor};
use morsetto_link::host::takeover::{HandBack, OwnVm, Plan, Runner, TakeoverError};
use morsetto_model::{Place, Target};
use pollster::block_on;

use crate::bench::{Bench, NOON, package};

pub struct Site<R = OwnVm> {
    pub bench: Bench,
    pub supervisor: Supervisor<Bench, R>,
}

pub fn program(target: Target, source: &str) -> OwnVm {
    OwnVm::new(package(target, source).image, NOON)
}

impl Site {
    /// The controller runs this program, and has been up for a while.
    pub fn new(target: Target, own: &str) -> Self {
        let bench = Bench::new(target, own, Firmware::Stock);
        bench.wait(1_000);
        Self::on(&bench)
    }

    pub fn plan(&mut self, ours: &str) -> Result<Plan, TakeoverError> {
        block_on(self.supervisor.plan(&mut program(self.bench.target(), ours), |_, _| true))
    }

    /// As the page does.
    pub fn take_over(&mut self, ours: &str) -> Result<Plan, TakeoverError> {
        self.start(program(self.bench.target(), ours), AfterBreak::HandBack)
    }

    /// As `serve --field` does.
    pub fn take_over_for_good(&mut self, ours: &str) -> Plan {
        self.start(program(self.bench.target(), ours), AfterBreak::Resume).unwrap()
    }
}

impl<R: Runner> Site<R> {
    pub fn on(bench: &Bench) -> Self {
        let options = Options { preferred: bench.target(), ..Options::default() };
        let supervisor = block_on(Supervisor::connect(bench.clone(), options, |_| true)).unwrap();
        Self { bench: bench.clone(), supervisor }
    }

    pub fn start(&mut self, mut runner: R, after_break: AfterBreak) -> Result<Plan, TakeoverError> {
        block_on(async {
            let plan = self.supervisor.plan(&mut runner, |_, _| true).await?;
            self.supervisor.allow_writing().await?;
            self.supervisor.take_over(runner, &plan, after_break).await?;
            Ok(plan)
        })
    }

    pub fn step(&mut self) {
        const POLLING_MS: u64 = 200;
        _ = block_on(self.supervisor.step());
        self.bench.wait(self.supervisor.pause_ms().unwrap_or(POLLING_MS));
    }

    pub fn run(&mut self, milliseconds: u64) {
        let until = self.bench.rig().now + milliseconds;
        while self.bench.rig().now < until {
            self.step();
        }
    }

    pub fn set(&mut self, address: &str, value: u16) {
        self.bench.set(address, value);
        self.run(100);
    }

    pub fn press(&mut self, address: &str) {
        self.set(address, 1);
        self.set(address, 0);
    }

    pub fn get<const N: usize>(&self, addresses: [&str; N]) -> [u16; N] {
        addresses.map(|address| self.bench.get(address))
    }

    /// Steps until the controller has its plant back.
    pub fn await_hand_back(&mut self) -> HandBack {
        for _ in 0..100 {
            if self.supervisor.control() != Control::Controller {
                self.step();
            }
        }
        match self.supervisor.take_events().pop() {
            Some(Event::HandedBack(report)) => report,
            other => panic!("{other:?} while {:?}", self.supervisor.control()),
        }
    }

    pub fn stop(&mut self) -> HandBack {
        self.supervisor.handle().stop();
        self.await_hand_back()
    }

    pub fn names(&self, places: &[Place]) -> String {
        let map = self.bench.target().memory();
        places.iter().map(|&place| map.address_of(place).to_string()).collect::<Vec<_>>().join(" ")
    }

    /// Such as `O1.1=1 O1.2=0@500`, with the milliseconds of a later change.
    pub fn changes(&self, plan: &Plan) -> String {
        let changes = plan.changes.iter().map(|change| {
            let time = if change.after_ms == 0 { String::new() } else { format!("@{}", change.after_ms) };
            format!("{}={}{time}", self.names(&[change.place]), change.value)
        });
        changes.collect::<Vec<_>>().join(" ")
    }
}
