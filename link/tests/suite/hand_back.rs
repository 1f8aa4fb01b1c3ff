//! Giving the plant back: on request, after a break, and when the host vanishes.

use morsetto_link::device::Volatile;
use morsetto_link::host::supervisor::{Control, Event};
use morsetto_link::host::takeover::{HandBack, TakeoverError};
use morsetto_model::Target::{self, *};
use pollster::block_on;

use crate::bench::{device, place};
use crate::site::Site;

const MACHINE: &str = "O1.1 = SI1.1 & RI1.2";

#[test]
fn a_machine_that_was_stopped_stays_stopped_and_is_listed() {
    for target in Target::ALL {
        let mut site = Site::new(target, MACHINE);
        site.press("I1.1");
        site.take_over(MACHINE).unwrap();
        site.run(1_000);
        assert_eq!(site.get(["O1.1"]), [1]);
        site.press("I1.2");
        site.bench.rig().watch = Box::new(move |vm, _| assert_eq!(vm.read(place(target, "O1.1")), 0));
        let report = site.stop();
        site.run(20_000);
        assert_eq!(site.names(&report.now_off), "O1.1", "{target}");
    }
}

#[test]
fn a_stop_reaches_the_controllers_own_latch_whether_the_run_ends_or_the_link_breaks() {
    let latches = ["V1 = SI1.1 & RI1.2", "V1 = (I1.1 | V1) & !I1.2", "V1 = TI1.1 | RI1.2"];
    for (target, latch) in Target::ALL.into_iter().flat_map(|target| latches.map(|latch| (target, latch))) {
        for is_guard_open in [0, 1] {
            for does_link_break in [false, true] {
                let source = format!("{latch}\nO1.1 = V1 & !I1.3");
                let mut site = Site::new(target, &source);
                site.set("I1.3", is_guard_open);
                site.press("I1.1");
                site.take_over(&source).unwrap();
                site.press("I1.2");
                site.set("I1.3", 0);
                site.bench.rig().watch = Box::new(move |vm, _| assert_eq!(vm.read(place(target, "O1.1")), 0));
                if does_link_break {
                    site.bench.cut();
                    site.run(15_000);
                    site.press("I1.3");
                    site.bench.mend();
                }
                site.stop();
                site.press("I1.3");

                site.bench.rig().watch = Box::new(|_, _| {});
                site.press("I1.1");
                assert_eq!(site.get(["O1.1"]), [1], "{target}: {latch}");
            }
        }
    }
}

#[test]
fn what_ran_before_runs_on_and_what_we_started_is_switched_off() {
    for target in Target::ALL {
        let mut site = Site::new(target, &format!("{MACHINE}\nO1.3 = I1.3"));
        site.press("I1.1");
        site.take_over(&format!("{MACHINE}\nO1.2 = !I1.4\nO1.3 = I1.4")).unwrap();
        site.set("I1.3", 1);
        assert_eq!(site.get(["O1.1", "O1.2", "O1.3"]), [1, 1, 0]);
        let report = site.stop();
        assert_eq!(site.get(["O1.1", "O1.2", "O1.3"]), [1, 0, 1]);
        let lists = [report.now_off, report.switched_off, report.switched_on_by_controller];
        assert_eq!(lists.map(|places| site.names(&places)), ["", "O1.2", "O1.3"], "{target}");
    }
}

#[test]
fn an_awning_that_was_reversed_never_has_both_relays_on() {
    let source = include_str!("../../../examples/awnings.equ");
    let mut site = Site::new(Mcp4, source);
    let relays = ["O1.1", "O1.2"].map(|address| place(Mcp4, address));
    site.bench.rig().watch = Box::new(move |vm, _| assert_ne!(relays.map(|relay| vm.read(relay)), [1, 1]));
    site.set("I1.1", 1);
    site.run(1_000);
    site.take_over(source).unwrap();
    site.set("I1.1", 0);
    site.set("I1.2", 1);
    site.run(1_000);
    assert_eq!(site.get(["O1.1", "O1.2"]), [0, 1]);
    site.stop();
    site.run(1_000);
    assert_eq!(site.get(["O1.1", "O1.2"]), [0, 1]);
}

#[test]
fn a_level_goes_back_to_off_but_a_command_word_is_not_guessed_at() {
    let source = "MOD8I/A = (I1)\nMOAN/U = (O1)\nMOD4TP/I = (I2, O2)\nAO1 = P(200)I1.1\nAO2 = P(356)I1.1";
    let mut site = Site::new(Mcp4, source);
    site.take_over(source).unwrap();
    site.press("I1.1");
    let report = site.stop();
    assert_eq!(site.get(["AO1", "AO2"]), [0, 356]);
    assert_eq!([report.switched_off, report.left_as_sent].map(|places| site.names(&places)), ["AO1", "AO2"]);
}

#[test]
fn a_break_ends_a_trial_and_the_plant_is_handed_back_when_the_link_returns() {
    for target in Target::ALL {
        for break_ms in [3_000, 30_000] {
            let mut site = Site::new(target, "O1.1 = I1.1");
            site.take_over("O1.1 = !I1.1").unwrap();
            site.run(100);
            site.bench.cut();
            site.run(break_ms);
            assert_eq!(site.supervisor.control(), Control::HandingBack);
            assert_eq!(site.names(&site.supervisor.outputs_left_on()), "O1.1");
            assert!(matches!(site.supervisor.take_events()[..], [Event::Stopped(_)]));
            site.bench.mend();
            let report = site.await_hand_back();
            assert_eq!((site.names(&report.switched_off), site.get(["O1.1"])), ("O1.1".to_owned(), [0]));
            assert!(!site.supervisor.handle().allows_writes());
            site.set("I1.1", 1);
            assert_eq!(site.get(["O1.1"]), [1], "{target}");
        }
    }
}

#[test]
fn a_plant_that_another_has_taken_since_is_left_alone() {
    let mut first = Site::new(Mcp4, "O1.1 = I1.1");
    first.take_over("O1.1 = !I1.1").unwrap();
    first.run(100);
    let mut second = Site::on(&first.bench);
    second.take_over("O1.1 = !I1.1").unwrap();
    first.bench.rig().watch = Box::new(|vm, _| {
        assert!(vm.is_held());
        assert_eq!(vm.read(place(Mcp4, "O1.1")), 1);
    });
    while first.supervisor.control() != Control::Controller {
        first.step();
        second.step();
    }
    let Some(Event::HandedBack(HandBack { is_held_by_another: true, .. })) =
        first.supervisor.take_events().pop()
    else {
        panic!()
    };
    assert_eq!(second.supervisor.control(), Control::Program);
}

#[test]
fn another_controller_on_the_line_is_handed_nothing() {
    let mut site = Site::new(Mcp, "O1.1 = I1.1");
    site.take_over("O1.1 = !I1.1").unwrap();
    site.run(100);
    site.bench.cut();
    site.run(3_000);
    site.bench.rig().device = device(Mcp, "O1.1 = !I2.1", morsetto_link::device::Firmware::Stock);
    site.bench.set("@RAM 0x181", 1);
    site.bench.mend();
    site.bench.take_writes();
    site.run(10_000);
    assert_eq!(site.bench.take_writes(), []);
    assert_eq!(block_on(site.supervisor.close()), Some(Mcp));
}

#[test]
fn a_host_that_was_frozen_stops_and_switches_nothing_on() {
    let mut site = Site::new(Mcp, "O1.1 = I1.1");
    site.take_over("O1.2 = TIMER(I1.1, 10, 0)").unwrap();
    site.set("I1.1", 1);
    site.bench.wait(6_000);
    site.step();
    assert_eq!(site.supervisor.take_events(), [Event::Stopped(TakeoverError::TooSlow)]);
    assert_eq!(site.get(["O1.2"]), [0]);
}

#[test]
fn parting_frames_do_not_keep() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    site.take_over("O1.1 = !I1.1").unwrap();
    site.bench.wait(6_000);
    assert!(site.supervisor.handle().part(site.bench.rig().now).is_empty());
}

#[test]
fn the_parting_frames_hand_back_without_any_answer() {
    for target in Target::ALL {
        let mut site = Site::new(target, "O1.1 = I1.1\nO2.1 = I1.1\nO2.2 = !I1.2");
        site.take_over("O1.1 = !I1.1\nO2.1 = !I1.1\nO2.2 = !I1.2").unwrap();
        site.run(100);
        let frames = site.supervisor.handle().part(site.bench.rig().now);
        {
            let rig = &mut *site.bench.rig();
            rig.device.serve(&mut rig.listener, &frames, rig.now, &mut Volatile);
        }
        assert_eq!(site.get(["O1.1", "O2.1", "O2.2"]), [0, 0, 1], "{target}");
        site.bench.set("I1.1", 1);
        assert_eq!(site.get(["O1.1", "O2.1"]), [1, 1], "{target}");
        assert!(site.supervisor.handle().part(site.bench.rig().now).is_empty());
    }
}
