//! Taking a plant over, and driving it.

use std::cell::RefCell;
use std::rc::Rc;

use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::{AfterBreak, Control, Event};
use morsetto_link::host::takeover::TakeoverError;
use morsetto_link::message::Request;
use morsetto_model::Target::{self, *};
use morsetto_model::program::{Port, PortKind};
use morsetto_vm::Health;
use pollster::block_on;

use crate::bench::{Way, place, request_in};
use crate::site::{Site, program};

const REVERSING: &str = "O1.1 = I1.1 & !I1.2\nO1.2 = I1.2 & !I1.1";
const REVERSING_APART: &str = "O1.1 = I1.1 & !I1.2\nO2.1 = I1.2 & !I1.1";

fn output(module: u8, mask: u16, value: u16) -> Request {
    Request::WriteOutput { module, channel: 1, value, mask }
}

fn output_writes(site: &Site) -> Vec<Request> {
    let mut writes = site.bench.take_writes();
    writes.retain(|request| matches!(request, Request::WriteOutput { .. }));
    writes
}

/// Sets the first input and clears the second, at one instant.
fn flip(site: &mut Site, on: &str, off: &str) {
    site.bench.set(off, 0);
    site.set(on, 1);
}

#[test]
fn our_program_drives_the_plant_until_it_is_handed_back() {
    for target in Target::ALL {
        let mut site = Site::new(target, "O1.1 = I1.1");
        site.take_over("O1.1 = !I1.1").unwrap();
        for input in [1, 0].repeat(15) {
            site.bench.set("I1.1", input);
            site.run(1_000);
            assert_eq!(site.get(["O1.1"]), [input ^ 1], "{target}");
        }
        site.stop();
        assert_eq!(site.get(["O1.1"]), [0]);
        site.set("I1.1", 1);
        assert_eq!(site.get(["O1.1"]), [1], "{target}");
    }
}

#[test]
fn all_offs_go_first_with_one_frame_for_each_module() {
    let source = "O1.1 = I1.1\nO1.2 = !I1.1\nO1.3 = I1.1\nO2.1 = !I1.1\nO2.2 = I1.1\nO2.3 = !I1.1";
    for target in Target::ALL {
        let mut site = Site::new(target, source);
        site.take_over(source).unwrap();
        site.set("I1.1", 1);
        assert_eq!(
            output_writes(&site),
            [output(1, 0b010, 0), output(2, 0b101, 0), output(1, 0b101, 0b101), output(2, 0b010, 0b010)],
            "{target}"
        );
    }
}

#[test]
fn a_word_for_a_relay_module_is_switched_point_by_point() {
    let source = "MOD8R = (O1)\nMOD8I/A = (I1)\nAO1 = P(1)I1.1 & P(2)I1.2";
    let mut site = Site::new(Mcp4, source);
    site.take_over(source).unwrap();
    site.press("I1.1");
    site.press("I1.2");
    assert_eq!(output_writes(&site), [output(1, 1, 1), output(1, 1, 0), output(1, 2, 2)]);
}

#[test]
fn commands_are_sent_in_order_and_once() {
    let source = "MOD8I/A = (I1)\nMOD2DM = (I2, I3, O2, O3)\nAO2 = P(129)I1.1 & P(128)!I1.1";
    let mut site = Site::new(Mcp4, source);
    site.take_over(source).unwrap();
    site.set("I1.1", 1);
    // A dimmer reads back its level.
    site.set("AO2", 40);
    site.set("I1.1", 0);
    assert_eq!(output_writes(&site), [output(2, 0xFFFF, 129), output(2, 0xFFFF, 128)]);
}

#[test]
fn an_off_that_does_not_hold_stops_the_ons() {
    for target in Target::ALL {
        let mut site = Site::new(target, REVERSING_APART);
        site.take_over(REVERSING_APART).unwrap();
        site.set("I1.1", 1);
        site.bench.rig().device.vm_mut().force(place(target, "O1.1"), Some(1));
        site.bench.set("I1.1", 0);
        site.bench.set("I1.2", 1);
        site.step();
        assert_eq!(site.get(["O1.1", "O2.1"]), [1, 0]);
        let [Event::Stopped(cause)] = &site.supervisor.take_events()[..] else { panic!() };
        assert_eq!(cause.to_string(), "these outputs did not go off, so nothing was switched on: O1.1");
        let report = site.await_hand_back();
        assert_eq!(site.names(&report.left_as_sent), "O1.1");
    }
}

#[test]
fn an_off_for_a_dead_module_keeps_the_ons_after_it_back_until_the_module_answers() {
    for tenths in [0, 3] {
        let source = &format!(
            "V1 = I1.1 & !I1.2\nV2 = I1.2 & !I1.1\nO1.1 = TIMER(V1, {tenths}, 0)\nO2.1 = TIMER(V2, {tenths}, 0)\nO2.2 = I1.3\nO1.2 = V2003"
        );
        let mut site = Site::new(Mcp4, source);
        site.take_over(source).unwrap();
        site.set("I1.1", 1);
        site.run(500);
        let module = Port { kind: PortKind::Output, address: 1 };
        site.bench.rig().device.vm_mut().adopt_health(Some(module), Health::Failed);
        flip(&mut site, "I1.2", "I1.1");
        site.run(20_000);
        // The rest of the plant goes on.
        site.set("I1.3", 1);
        assert_eq!(site.get(["O2.1", "O2.2"]), [0, 1]);
        site.bench.rig().device.vm_mut().set_health(module, Health::Good);
        site.run(500);
        assert_eq!(site.get(["O1.1", "O2.1"]), [0, 1]);
    }
}

#[test]
fn a_late_off_does_not_shorten_the_rest_before_a_reversal() {
    let source = "V1 = I1.1 & !I1.2\nV2 = I1.2 & !I1.1\nO1.1 = TIMER(V1, 3, 0)\nO1.2 = TIMER(V2, 3, 0)";
    let mut site = Site::new(Mcp4, source);
    site.take_over(source).unwrap();
    site.set("I1.1", 1);
    site.run(500);
    // The off is lost once, and arrives half a second late.
    let mut is_lost = true;
    site.bench.rig().fault = Box::new(move |way, frame| {
        let is_off = way == Way::Out && request_in(&frame).is_some_and(|(each, _)| each == output(1, 1, 0));
        if is_off && std::mem::take(&mut is_lost) { Vec::new() } else { vec![(1, frame)] }
    });
    let times = Rc::new(RefCell::new(Vec::new()));
    let noted = times.clone();
    site.bench.rig().watch = Box::new(move |vm, request| {
        if let Some(Request::WriteOutput { .. }) = request {
            noted.borrow_mut().push(vm.now());
        }
    });
    flip(&mut site, "I1.2", "I1.1");
    site.run(2_000);
    let [off_at, on_at] = times.borrow()[..] else { panic!("{times:?}") };
    assert!((300..350).contains(&(on_at - off_at)), "{times:?}");
}

#[test]
fn an_output_that_is_switched_off_from_outside_stays_off_and_one_that_is_switched_on_does_not() {
    for target in Target::ALL {
        let mut site = Site::new(target, REVERSING);
        site.take_over(REVERSING).unwrap();
        site.set("I1.1", 1);
        site.set("O1.2", 1);
        assert_eq!(site.get(["O1.1", "O1.2"]), [1, 0], "{target}");
        site.set("O1.1", 0);
        site.run(5_000);
        assert_eq!(site.get(["O1.1"]), [0], "{target}");
        site.set("I1.1", 0);
        site.set("I1.1", 1);
        assert_eq!(site.get(["O1.1"]), [1], "{target}");
    }
}

#[test]
fn an_output_that_is_only_read_comes_from_the_plant() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1\nO1.2 = I1.2");
    site.set("I1.2", 1);
    let plan = site.take_over("O1.1 = !O1.2").unwrap();
    site.run(100);
    assert_eq!((site.get(["O1.1"]), site.names(&plan.frozen_on)), ([0], "O1.2".to_owned()));
}

#[test]
fn a_locked_output_is_refused_and_other_locks_stay() {
    for target in [Mcp, McpPlus] {
        let mut site = Site::new(target, "O1.1 = I1.1\nO1.2 = I1.2\nO2.1 = I1.3\nO3.1 = I1.4");
        site.bench.set("@RAM 0x181", 0b10);
        site.bench.set("@RAM 0x182", 0b01);
        let refusal = site.take_over(REVERSING).unwrap_err();
        assert_eq!(refusal.to_string(), "something else has put these outputs in manual mode: O1.2");
        assert_eq!(site.bench.take_writes(), []);

        site.take_over("O1.1 = !I1.1\nO3.1 = !I1.1").unwrap();
        site.run(100);
        assert_eq!(site.get(["@RAM 0x181", "@RAM 0x182", "@RAM 0x183"]), [0b11, 1, 1]);
        site.stop();
        assert_eq!(site.get(["@RAM 0x181", "@RAM 0x182", "@RAM 0x183"]), [0b10, 1, 0]);
    }
}

#[test]
fn published_points_and_registers_are_written() {
    let cases = [
        (Dfcp4, "PUBLICV = (130, 8, 4)"),
        (Mcp4, "SHARE = (V1..V16)\nSHARE = (R0..R1)"),
        (Mcp4, "ADDRESS = (1)\nNETWORK = (V1..V16)\nNETWORK = (R0..R1)"),
    ];
    for (target, directives) in cases {
        let source = format!("{directives}\nV1 = I1.1\nV2 = !I1.1\nV3 = TI1.2\nV100 = I1.1\nR1 = P(7)I1.1");
        let mut site = Site::new(target, &source);
        let plan = site.take_over(&source).unwrap();
        let has_register = target == Mcp4;
        assert_eq!(site.names(&plan.driven), if has_register { "R1 V1 V2 V3" } else { "V1 V2 V3" });
        site.set("I1.1", 1);
        assert_eq!(site.get(["V2032", "V1", "V2", "V100", "R1"]), [1, 1, 0, 0, 7 * u16::from(has_register)]);

        // A keypad on the bus works the toggle too.
        site.set("V3", 1);
        site.press("I1.2");
        assert_eq!(site.get(["V3"]), [0]);
    }
}

#[test]
fn a_program_that_drives_nothing_holds_nothing() {
    for target in Target::ALL {
        let mut site = Site::new(target, "O1.1 = I1.1");
        assert_eq!(site.take_over("V1 = I1.1").unwrap().driven, []);
        site.set("I1.1", 1);
        site.run(3_000);
        site.stop();
        assert_eq!((site.bench.take_writes(), site.get(["O1.1"])), (Vec::new(), [1]));
    }
}

#[test]
fn a_second_takeover_is_refused_while_the_first_goes_on() {
    for target in Target::ALL {
        let mut first = Site::new(target, "O1.1 = I1.1");
        let mut second: Site = Site::on(&first.bench);
        let early_plan = second.plan("O1.1 = I1.1").unwrap();
        first.take_over("O1.1 = !I1.1").unwrap();
        let refusal = match target {
            Mcp4 | Dfcp4 => TakeoverError::Held,
            Mcp | McpPlus => TakeoverError::Locked(vec![target.memory().address_of(place(target, "O1.1"))]),
        };

        let mut ours = program(target, "O1.1 = I1.1");
        block_on(second.supervisor.allow_writing()).unwrap();
        let keep_first_going = |_, _| {
            first.step();
            true
        };
        assert_eq!(block_on(second.supervisor.plan(&mut ours, keep_first_going)), Err(refusal.clone()));
        assert_eq!(
            block_on(second.supervisor.take_over(ours, &early_plan, AfterBreak::HandBack)),
            Err(refusal)
        );
        first.run(100);
        assert_eq!(
            (first.supervisor.control(), second.supervisor.control()),
            (Control::Program, Control::Controller)
        );
        assert_eq!(first.get(["O1.1"]), [1]);
    }
}

#[test]
fn a_hold_that_nobody_renews_is_waited_out() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    site.bench.set("V2032", 1);
    let began = site.bench.rig().now;
    site.plan("O1.1 = !I1.1").unwrap();
    assert!((10_000..10_500).contains(&(site.bench.rig().now - began)));
    assert_eq!(site.bench.take_writes(), []);
}

#[test]
fn a_takeover_needs_the_permission_to_write_and_then_has_the_plant_to_itself() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    let plan = site.plan("O1.1 = !I1.1").unwrap();
    let refusal =
        block_on(site.supervisor.take_over(program(Mcp4, "O1.1 = !I1.1"), &plan, AfterBreak::HandBack));
    assert_eq!((refusal, site.bench.take_writes()), (Err(LinkError::ReadOnly.into()), Vec::new()));

    site.take_over("O1.1 = !I1.1").unwrap();
    let write = site.supervisor.work(async |controller| controller.write(place(Mcp4, "O1.2"), 1).await);
    assert_eq!(block_on(write), Err(LinkError::ReadOnly));
    assert_eq!(site.plan("O1.1 = I1.1"), Err(TakeoverError::AlreadyRunning));
    site.supervisor.handle().forbid_writing();
    site.await_hand_back();
}

#[test]
fn a_program_for_another_plant_is_refused() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    assert_eq!(
        site.plan("O9.1 = I1.1").unwrap_err().to_string(),
        "the program uses module O9, which the controller does not poll"
    );
    let classic = block_on(site.supervisor.plan(&mut program(Mcp, "O1.1 = I1.1"), |_, _| true));
    assert_eq!(classic.unwrap_err().to_string(), "the program is for the classic MCP, and this is the MCP 4");
}
