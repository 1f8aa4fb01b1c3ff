//! What a program starts from when it takes over, and what it follows afterwards.

use std::cell::RefCell;
use std::rc::Rc;

use morsetto_link::host::supervisor::{AfterBreak, Control, Event};
use morsetto_link::host::takeover::{Memo, Runner, TakeoverError};
use morsetto_link::message::Request;
use morsetto_model::Target::{self, *};
use morsetto_vm::{DateTime, Vm};
use pollster::block_on;

use crate::bench::{Bench, NOON, package, place};
use crate::site::{Site, program};

/// Monday's first slot in zone 1, from 06:00 to 08:00.
const MORNING: [(&str, u16); 3] = [("@WORD 6144", 0x0600), ("@WORD 6145", 0x0800), ("@WORD 6160", 1)];
const SEVEN: DateTime = DateTime::constant(2026, 1, 5, 7, 0, 0, 0);

fn switches_no_output(site: &mut Site) {
    site.run(70_000);
    let writes = site.bench.take_writes();
    assert!(!writes.iter().any(|request| matches!(request, Request::WriteOutput { .. })), "{writes:?}");
}

#[test]
fn set_points_panel_points_the_scheduler_and_the_clock_come_from_the_controller() {
    let source = "POWERON = (R10 = -, R11 = 50)\nSCHEDULER 1 (V9)
        O1.1 = AI2 < R10\nO1.2 = V5\nO1.3 = V9\nO1.4 = CLOCK(06:30, 07:30)\nO1.5 = AI2 < R11";
    for target in [Mcp4, Dfcp4] {
        let mut site = Site::new(target, source);
        site.bench.rig().device.vm_mut().set_clock(SEVEN);
        for (address, value) in
            [("AI2", 100), ("R10", 200), ("R11", 150), ("V5", 1)].into_iter().chain(MORNING)
        {
            site.bench.set(address, value);
        }
        assert_eq!(site.get(["AO1"]), [0b11111]);
        let plan = site.take_over(source).unwrap();
        assert_eq!(site.changes(&plan), "");
        let adopted: Vec<_> =
            plan.adopted.iter().map(|&(place, value)| (site.names(&[place]), value)).collect();
        assert_eq!(
            adopted,
            [("R10", 200), ("R11", 150), ("V5", 1), ("V9", 1)].map(|(a, v)| (a.to_owned(), v))
        );
        switches_no_output(&mut site);

        // A panel goes on working the held controller.
        for (address, value) in [("R10", 90), ("V5", 0), ("@WORD 6160", 0)] {
            site.bench.set(address, value);
        }
        site.bench.rig().device.vm_mut().set_clock(NOON);
        site.run(11_000);
        assert_eq!(site.get(["AO1"]), [0b10000], "{target}");
    }
}

#[test]
fn a_classic_program_starts_from_the_counters_and_the_summer_time() {
    let source = "V1 = C0 > 10 P[5]V998\nO1.1 = V1\nO1.2 = V5\nV2 = CLOCK(08:00, 08:30)\nO1.3 = V2";
    for target in [Mcp, McpPlus] {
        let mut site = Site::new(target, source);
        site.bench.rig().device.vm_mut().set_clock(SEVEN);
        for (address, value) in [("C0", 20), ("V5", 1), ("V994", 1)] {
            site.bench.set(address, value);
        }
        assert_eq!(site.get(["O1"]), [0b111]);
        let plan = site.take_over(source).unwrap();
        assert_eq!(site.changes(&plan), "", "{target}");
        switches_no_output(&mut site);
    }
}

#[test]
fn latches_delays_and_thresholds_go_on_as_they_are() {
    let source = "O1.1 = SI1.1 & RI1.2\nV1 = TI1.3\nO1.2 = V1\nO1.3 = TIMER(V1, 20, 0)\nO1.4 = AI2 > 100, 20
        V2 = SI1.4 & RI1.5\nO1.5 = !V2\nO1.6 = V2 & V2003\nR1 = P(30)V2010\nO1.7 = AI2 < R1";
    let mut site = Site::new(Mcp4, source);
    for input in ["I1.1", "I1.3", "I1.4"] {
        site.press(input);
    }
    for (address, value) in [("AI2", 110), ("AI2", 90), ("R1", 95)] {
        site.set(address, value);
    }
    site.run(3_000);
    assert_eq!(site.get(["AO1"])[0] & !0b100000, 0b1001111);
    let plan = site.take_over(source).unwrap();
    let blinker = place(Mcp4, "O1.6");
    assert!(plan.changes.iter().all(|change| change.place == blinker), "{}", site.changes(&plan));
    site.run(5_000);
    assert_eq!(site.get(["AO1"])[0] & !0b100000, 0b1001111);
}

#[test]
fn where_the_controller_holds_zero_the_programs_own_start_value_applies() {
    let mut site = Site::new(Mcp4, "MOD8R = (O1)\nMOAN/I = (I2)");
    let plan =
        site.take_over("POWERON = (R10 = 215)\nO1.1 = AI2 < R10\nV1 = !V9\nO1.2 = TIMER(V1, 50, 0)").unwrap();
    assert_eq!(site.changes(&plan), "O1.1=1 O1.2=1@5000");
    let [replaced] = plan.replaced[..] else { panic!("{:?}", plan.replaced) };
    assert_eq!((replaced.place, replaced.held, replaced.value), (place(Mcp4, "R10"), 0, 215));
}

#[test]
fn another_programs_point_does_not_latch_a_machine_on() {
    for target in Target::ALL {
        let mut site = Site::new(target, "V1 = !I1.1\nV2 = TI1.3\nO1.2 = V2");
        site.press("I1.3");
        let plan =
            site.take_over("V1 = SI1.1 & RI1.2\nO1.1 = TIMER(V1, 20, 0)\nV2 = TI1.3\nO1.2 = V2").unwrap();
        assert_eq!(site.changes(&plan), "");
        assert_eq!(plan.replaced.iter().map(|each| each.place).collect::<Vec<_>>(), [place(target, "V1")]);
        switches_no_output(&mut site);
        assert_eq!(site.get(["V1"]), [1]);
    }
}

#[test]
fn a_plan_that_the_plant_has_outrun_is_refused() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    let plan = site.plan("O1.2 = I1.2").unwrap();
    site.bench.set("I1.2", 1);
    block_on(site.supervisor.allow_writing()).unwrap();
    let outcome =
        block_on(site.supervisor.take_over(program(Mcp4, "O1.2 = I1.2"), &plan, AfterBreak::HandBack));
    assert_eq!((outcome, site.bench.take_writes()), (Err(TakeoverError::PlantChanged), Vec::new()));
}

/// A vm that takes uploads and keeps its memo, as that of `serve --field` does.
#[derive(Clone)]
struct Served {
    vm: Rc<RefCell<Vm>>,
    memo: Rc<RefCell<Memo>>,
}

impl Served {
    fn new(target: Target, source: &str, retained: &[(u32, u8)], memo: Memo) -> Self {
        let mut vm = Vm::new(package(target, source).image, NOON);
        vm.power_up_from(retained);
        Self { vm: Rc::new(vm.into()), memo: Rc::new(memo.into()) }
    }

    /// The same program, started again after a kill.
    fn restarted(&self, source: &str) -> Self {
        let vm = self.vm.borrow();
        Self::new(vm.image().target, source, &vm.retained(), self.memo())
    }

    fn take(&self, bench: &Bench) -> Site<Self> {
        let mut site = Site::on(bench);
        site.start(self.clone(), AfterBreak::Resume).unwrap();
        site.run(1_000);
        site
    }

    fn upload(&self, source: &str) {
        let mut vm = self.vm.borrow_mut();
        let image = package(vm.image().target, source).image;
        vm.restart_with(image);
    }
}

impl Runner for Served {
    fn with_vm<T>(&mut self, now_ms: u64, act: impl FnOnce(&mut Vm) -> T) -> T {
        let mut vm = self.vm.borrow_mut();
        vm.run_until(now_ms);
        act(&mut vm)
    }

    fn memo(&self) -> Memo {
        self.memo.borrow().clone()
    }

    fn keep_memo(&mut self, memo: Memo) -> bool {
        self.memo.replace(memo);
        true
    }
}

#[test]
fn an_uploaded_program_starts_from_the_controller_too_and_what_it_drops_goes_off() {
    for target in Target::ALL {
        let bench = Site::new(target, "O1.1 = I1.1\nO1.2 = V5").bench;
        bench.set("V5", 1);
        let served = Served::new(target, "O1.1 = !I1.1\nO1.2 = V5", &[], Memo::default());
        let mut site = served.take(&bench);
        assert_eq!(site.get(["O1.1", "O1.2"]), [1, 1]);
        bench.rig().watch = Box::new(move |vm, _| assert_eq!(vm.read(place(target, "O1.2")), 1));
        served.upload("O1.2 = V5\nO1.3 = V5");
        site.run(1_000);
        assert_eq!(site.get(["O1.1", "O1.2", "O1.3"]), [0, 1, 1], "{target}");
        site.stop();
        assert_eq!(served.memo().taken, []);
    }
}

#[test]
fn what_an_upload_drops_goes_off_even_if_it_ran_before_and_is_listed() {
    for (first, second) in
        [("O1.1 = SI1.1 & RI1.2", "O1.2 = I1.3"), ("AO1 = P(3)I1.1 & P(0)I1.2", "O1.2 = I1.3")]
    {
        let bench = Site::new(Mcp4, first).bench;
        bench.press("I1.1");
        let served = Served::new(Mcp4, first, &[], Memo::default());
        let mut site = served.take(&bench);
        served.upload(second);
        site.run(2_000);
        assert_eq!(site.get(["AO1", "V2032"]), [0, 1], "{first}");
        let report = site.stop();
        assert_eq!(site.names(&report.now_off), first.split(' ').next().unwrap());
    }
}

#[test]
fn an_upload_without_outputs_hands_back_and_says_so() {
    let bench = Site::new(Mcp, "O1.1 = I1.1").bench;
    let served = Served::new(Mcp, "O1.1 = !I1.1", &[], Memo::default());
    let mut site = served.take(&bench);
    served.upload("V1 = I1.1");
    site.run(2_000);
    let [Event::HandedBack(report)] = &site.supervisor.take_events()[..] else { panic!() };
    assert_eq!((site.names(&report.switched_off), served.memo().taken), ("O1.1".to_owned(), Vec::new()));
}

#[test]
fn what_a_killed_run_has_left_on_is_in_the_next_plan() {
    for target in Target::ALL {
        let bench = Site::new(target, "O1.1 = I1.1\nO1.2 = I1.2").bench;
        let first = Served::new(target, "O1.2 = !I1.2", &[], Memo::default());
        drop(first.take(&bench));
        let mut site = Site::on(&bench);
        let plan = site.start(first.restarted("O1.1 = I1.1"), AfterBreak::Resume).unwrap();
        assert_eq!(
            (site.changes(&plan), plan.frozen_on, site.get(["O1.2"])),
            ("O1.2=0".to_owned(), Vec::new(), [0])
        );
    }
}

#[test]
fn an_upload_that_meets_a_lock_leaves_nothing_running() {
    let bench = Site::new(Mcp, "O1.1 = I1.1\nO1.2 = I1.2").bench;
    bench.set("@RAM 0x181", 0b10);
    let served = Served::new(Mcp, "O1.1 = !I1.1", &[], Memo::default());
    let mut site = served.take(&bench);
    served.upload("O1.1 = !I1.1\nO1.2 = !I1.1");
    site.run(3_000);
    assert_eq!(
        (site.supervisor.control(), site.get(["O1", "@RAM 0x181"])),
        (Control::Interrupted, [0, 0b10])
    );
    site.set("@RAM 0x181", 0);
    site.run(1_000);
    assert_eq!((site.supervisor.control(), site.get(["O1"])), (Control::Program, [0b11]));
}

#[test]
fn after_a_kill_the_next_run_knows_its_own_locks_and_outputs() {
    for target in Target::ALL {
        let bench = Site::new(target, "O1.1 = I1.1").bench;
        let first = Served::new(target, "O1.1 = !I1.1", &[], Memo::default());
        drop(first.take(&bench));
        let mut site = first.restarted("O1.1 = !I1.1").take(&bench);
        assert_eq!(site.get(["O1.1"]), [1]);
        site.stop();
        assert_eq!(site.get(["O1.1"]), [0], "{target}");
        site.set("I1.1", 1);
        assert_eq!(site.get(["O1.1"]), [1], "{target}");
    }
}

#[test]
fn of_a_retained_value_and_the_controllers_the_one_that_was_changed_last_wins() {
    let source = "POWERON = (R1..R2 = -)\nO1.1 = R1 > R2";
    let bench = Site::new(Mcp4, source).bench;
    let [first, second] = ["R1", "R2"].map(|address| place(Mcp4, address));
    bench.set("R1", 10);
    bench.set("R2", 20);
    let served = Served::new(Mcp4, source, &[], Memo::default());
    let mut site = served.take(&bench);
    served.vm.borrow_mut().write([(first, 11), (second, 21)]);
    site.stop();
    bench.set("R2", 22);
    let again = served.restarted(source);
    again.take(&bench);
    assert_eq!([first, second].map(|place| again.vm.borrow().read(place)), [11, 22]);
}
