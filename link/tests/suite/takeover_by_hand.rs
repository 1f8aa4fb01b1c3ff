//! The deprecated `Takeover`, whose rounds the caller makes.

#![allow(deprecated)]

use morsetto_link::device::Firmware;
use morsetto_link::host::Controller;
use morsetto_link::host::takeover::{Orders, Takeover, check, read_field};
use morsetto_model::Target;
use morsetto_model::program::Port;
use morsetto_vm::Vm;
use pollster::block_on;

use crate::bench::{Bench, NOON, package};

struct Run {
    bench: Bench,
    controller: Controller<Bench>,
    polled: Vec<Port>,
    vm: Vm,
    takeover: Takeover,
}

impl Run {
    /// The controller lets O1.1 follow I1.1; our program does the opposite.
    fn begin(target: Target) -> Self {
        Self::of(target, "O1.1 = !I1.1")
    }

    fn of(target: Target, ours: &str) -> Self {
        let bench = Bench::new(target, "O1.1 = I1.1\nO1.2 = I1.2", Firmware::Stock);
        let (mut controller, image) = (bench.connect(), package(target, ours).image);
        let polled = block_on(check(&mut controller, &image)).unwrap();
        let mut vm = Vm::new(image, NOON);
        vm.record_sent(true);
        vm.power_up();
        Self { bench, controller, polled, vm, takeover: Takeover::default() }
    }

    fn cycle(&mut self) -> u16 {
        block_on(read_field(&mut self.controller, &self.polled)).unwrap().apply(&mut self.vm);
        block_on(self.takeover.drive(&mut self.controller, Orders::of(&mut self.vm))).unwrap();
        self.bench.wait(500);
        self.bench.get("O1.1")
    }
}

#[test]
fn our_program_drives_the_plant_until_it_is_handed_back() {
    for target in Target::ALL {
        let mut run = Run::begin(target);
        assert_eq!(run.cycle(), 1);
        for input in [1, 0].repeat(30) {
            run.bench.set("I1.1", input);
            assert_eq!(run.cycle(), input ^ 1, "{target}");
        }
        block_on(run.takeover.hand_back(&mut run.controller)).unwrap();
        assert_eq!(run.bench.get("O1.1"), 0);
        run.bench.set("I1.1", 1);
        assert_eq!(run.bench.get("O1.1"), 1, "{target}");
    }
}

#[test]
fn an_input_that_changed_meanwhile_counts_after_the_hand_back() {
    for target in Target::ALL {
        let mut run = Run::begin(target);
        run.cycle();
        run.bench.set("I1.1", 1);
        run.cycle();
        block_on(run.takeover.hand_back(&mut run.controller)).unwrap();
        assert_eq!(run.bench.get("O1.1"), 1, "{target}");
    }
}

#[test]
fn a_modern_controller_takes_over_by_itself_when_we_vanish() {
    let mut run = Run::begin(Target::Mcp4);
    run.cycle();
    run.bench.set("I1.2", 1);
    assert_eq!(run.bench.get("O1.2"), 0);
    run.bench.wait(11_000);
    assert_eq!(run.bench.get("O1.2"), 1);
}

#[test]
fn a_program_for_another_plant_is_refused() {
    let mut run = Run::begin(Target::Mcp4);
    let mut refusal = |target, source| {
        block_on(check(&mut run.controller, &package(target, source).image)).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(Target::Mcp4, "O9.1 = I1.1"),
        "the program uses module O9, which the controller does not poll"
    );
    assert_eq!(
        refusal(Target::Mcp, "O1.1 = I1.1"),
        "the program is for the classic MCP, and this is the MCP 4"
    );
}

#[test]
fn an_output_that_is_only_read_comes_from_the_plant() {
    let mut run = Run::of(Target::Mcp4, "O1.1 = !O1.2");
    run.bench.set("I1.2", 1);
    assert_eq!(run.cycle(), 0);
}

#[test]
fn a_hold_that_has_run_out_is_taken_again_and_the_hand_back_switches_nothing_on() {
    let mut run = Run::begin(Target::Mcp4);
    run.cycle();
    run.bench.wait(11_000);
    run.bench.set("I1.1", 1);
    assert_eq!((run.cycle(), run.bench.get("V2032")), (0, 1));
    block_on(run.takeover.hand_back(&mut run.controller)).unwrap();
    assert_eq!((run.bench.get("O1.1"), run.bench.get("V2032")), (0, 0));
}

#[test]
fn manual_mode_that_something_else_has_set_is_refused_and_stays() {
    let mut run = Run::begin(Target::Mcp);
    run.cycle();
    let mut second = Takeover::default();
    assert!(block_on(second.drive(&mut run.controller, Orders::of(&mut run.vm))).is_err());
    block_on(second.hand_back(&mut run.controller)).unwrap();
    assert_eq!(run.bench.get("@RAM 0x181"), 1);
}
