//! Silences, restarts and strangers on the line.

use morsetto_link::device::Firmware;
use morsetto_link::host::settings::Item;
use morsetto_link::host::supervisor::{Control, Event, Options, Phase, Supervisor};
use morsetto_link::host::{LinkError, Outcome};
use morsetto_model::Target::{self, *};
use morsetto_vm::Event::CallAcknowledged;
use pollster::block_on;

use crate::bench::{Bench, Fault, Way, device, place};
use crate::site::Site;

const MODEM: &str = "MODEM ( \\\nTEL1 = 1 \\\nTEL2 = 2 \\\nTEL3 = 3 \\\nTEL4 = 4 \\\nV1 ON \\\n)";

fn write(site: &mut Site, address: &str) -> Outcome<()> {
    let place = place(site.bench.target(), address);
    block_on(site.supervisor.work(async |controller| controller.write(place, 1).await))
}

/// A second controller without an address gives the same answers.
fn twin() -> Fault {
    Box::new(
        |way, frame| if way == Way::Back { vec![(1, frame.clone()), (9, frame)] } else { vec![(1, frame)] },
    )
}

#[test]
fn watching_never_acknowledges_a_modem_call() {
    for firmware in [Firmware::Stock, Firmware::Software] {
        let bench = Bench::new(Mcp, MODEM, firmware);
        bench.set("V1", 1);
        let mut site: Site = Site::on(&bench);
        site.run(1_000);
        bench.cut();
        site.run(15_000);
        bench.mend();
        site.run(5_000);
        block_on(site.supervisor.allow_writing()).unwrap();
        assert_eq!(bench.take_writes(), []);
        assert!(bench.rig().device.vm().journal().since(0).all(|entry| entry.event != CallAcknowledged));
    }
}

#[test]
fn a_break_makes_the_connection_read_only() {
    for target in Target::ALL {
        let mut site = Site::new(target, "");
        assert_eq!(write(&mut site, "V1"), Err(LinkError::ReadOnly));
        block_on(site.supervisor.allow_writing()).unwrap();
        assert_eq!(write(&mut site, "V1"), Ok(()));
        site.bench.cut();
        assert_eq!(write(&mut site, "V2"), Err(LinkError::Unconfirmed));
        assert_eq!(*site.supervisor.phase(), Phase::Silent);
        site.bench.mend();
        site.step();
        assert_eq!(
            (site.supervisor.phase().clone(), site.supervisor.take_events()),
            (Phase::Online, Vec::new())
        );
        assert_eq!(write(&mut site, "V2"), Err(LinkError::ReadOnly));
    }
}

#[test]
fn a_network_connection_that_has_gone_silent_is_dialled_anew() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    site.bench.rig().is_network = true;
    site.take_over_for_good("O1.1 = !I1.1");
    site.bench.rig().is_half_open = true;
    site.run(4_000);
    assert_eq!(
        site.supervisor.take_events(),
        [Event::Interrupted(LinkError::NoAnswer.into()), Event::Resumed]
    );
    assert_eq!(site.get(["O1.1"]), [1]);
}

#[test]
fn a_permanent_run_sees_a_bus_fault_and_then_goes_on_where_it_was() {
    let source = "V1 = TI1.1\nO1.1 = V1\nO1.2 = TIMER(I1.1, 0, 20)";
    for target in Target::ALL {
        for break_ms in [3_000, 30_000] {
            let mut site = Site::new(target, "O1.8 = I1.8");
            site.take_over_for_good(source);
            site.press("I1.1");
            site.bench.cut();
            site.run(break_ms);
            let fault = target.memory().virtual_point(target.memory().system.bus_fault).into();
            assert_eq!(site.supervisor.with_vm(|vm| vm.read(fault)), Some(1));
            site.bench.mend();
            site.run(3_000);
            assert_eq!(site.supervisor.control(), Control::Program);
            assert_eq!(site.get(["O1.1", "O1.2"]), [1, 0], "{target} after {break_ms} ms");
            site.stop();
            assert_eq!(site.get(["O1.1"]), [0], "{target} after {break_ms} ms");
        }
    }
}

#[test]
fn a_machine_that_was_stopped_during_a_break_is_not_started_again() {
    let latched = |outputs| format!("V1 = SI1.1 & RI1.2\n{outputs}");
    let with_stopped_lamp = latched("O1.1 = V1\nO1.2 = !V1");
    let cycling = latched("V2 = V1 & !V3\nV3 = TIMER(V2, 30, 30)\nO1.1 = V2");
    for source in ["O1.1 = SI1.1 & RI1.2", &latched("O1.1 = V1"), &with_stopped_lamp, &cycling] {
        let mut site = Site::new(Mcp4, source);
        site.take_over_for_good(source);
        site.press("I1.1");
        site.bench.cut();
        site.run(20_000);
        site.bench.press("I1.1");
        site.bench.press("I1.2");
        site.bench.rig().watch = Box::new(|vm, _| assert_eq!(vm.read(place(Mcp4, "O1.1")), 0));
        site.bench.mend();
        site.run(5_000);
        assert_eq!(site.supervisor.control(), Control::Program);
    }
}

#[test]
fn what_the_program_made_of_frozen_inputs_switches_nothing_on() {
    for target in Target::ALL {
        for delay in [0, 50] {
            let mut site = Site::new(target, "O1.8 = I1.8");
            site.take_over_for_good(&format!(
                "V1 = TIMER(I1.1, 10, 0)\nV2 = SV1 & RI1.2\nO1.1 = TIMER(V2, {delay}, 0)"
            ));
            site.set("I1.1", 1);
            site.bench.cut();
            site.bench.set("I1.1", 0);
            site.run(3_000);
            site.bench.mend();
            site.run(10_000);
            assert_eq!((site.supervisor.control(), site.get(["O1.1"])), (Control::Program, [0]), "{target}");
        }
    }
}

#[test]
fn a_module_that_was_added_during_a_break_does_not_end_the_run() {
    let mut site = Site::new(Mcp4, "O1.1 = I1.1");
    site.take_over_for_good("O1.1 = !I1.1");
    site.bench.cut();
    site.run(3_000);
    site.bench.rig().device = device(Mcp4, "O1.1 = I1.1 & I2.1", Firmware::Stock);
    site.bench.mend();
    site.run(3_000);
    assert_eq!((site.supervisor.control(), site.get(["O1.1"])), (Control::Program, [1]));
}

#[test]
fn after_the_controllers_power_cut_levels_come_back_and_latches_do_not() {
    for target in Target::ALL {
        let mut site = Site::new(target, "O1.8 = I1.8");
        site.take_over_for_good("V1 = SI1.1 & RI1.2\nO1.1 = V1\nO1.2 = SI1.1 & RI1.2\nO1.3 = !I1.3");
        site.press("I1.1");
        assert_eq!(site.get(["O1.1", "O1.2", "O1.3"]), [1, 1, 1]);
        site.bench.rig().device.vm_mut().power_up();
        site.run(3_000);
        assert_eq!(site.get(["O1.1", "O1.2", "O1.3"]), [0, 0, 1], "{target}");
    }
}

#[test]
fn another_controller_after_a_silence_is_told() {
    let mut site = Site::new(Mcp4, "ID = (North)");
    site.bench.cut();
    site.run(15_000);
    site.bench.rig().device = device(Mcp, "", Firmware::Stock);
    site.bench.mend();
    site.run(3_000);
    assert_eq!(
        (site.supervisor.take_events(), site.supervisor.identity().target),
        (vec![Event::OtherController], Mcp)
    );
}

#[test]
fn two_controllers_without_an_address_are_noticed() {
    let refusal =
        "two controllers answer to one address: give each its own `ADDRESS`, or connect to one alone";
    for target in Target::ALL {
        for firmware in [Firmware::Stock, Firmware::Software] {
            let bench = Bench::new(target, "", firmware);
            let mut site: Site = Site::on(&bench);
            bench.rig().fault = twin();
            assert_eq!(block_on(site.supervisor.allow_writing()).unwrap_err().to_string(), refusal);
            let second = block_on(Supervisor::<_>::connect(bench, Options::default(), |_| true));
            assert_eq!(second.err().unwrap().to_string(), refusal);
        }
    }
}

#[test]
fn the_schedulers_window_is_put_back_wherever_the_work_ends() {
    let window = ["@WORD 1297", "@WORD 1298", "@WORD 1280"];
    let days: Vec<_> = (1..=7).map(|day| Item::Day { zone: 1, day }).collect();
    let new_times = [(Item::Day { zone: 1, day: 2 }, vec![1; 17])].into();
    for frames in (0..40).map(Some).chain([None]) {
        for cancel_after in [3, usize::MAX] {
            let mut site = Site::new(Mcp4, "SCHEDULER 1 (V1)");
            for (address, value) in window.into_iter().zip([5, 3, 0x0700]).chain([("@WORD 6144", 0x0600)]) {
                site.bench.set(address, value);
            }
            block_on(site.supervisor.allow_writing()).unwrap();
            site.bench.rig().frames_left = frames;
            _ = block_on(site.supervisor.work(async |controller| {
                controller.read_settings(&days, |done, _| done < cancel_after).await?;
                controller.send_settings(&new_times, |_, _| true).await
            }));
            site.bench.mend();
            site.step();
            assert_eq!(site.get(window), [5, 3, 0x0700], "a break after {frames:?} frames");
        }
    }
}
