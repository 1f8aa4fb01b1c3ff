//! Finding a controller, and reading and setting what it holds.

use morsetto_link::device::Firmware;
use morsetto_link::fxp::Frame;
use morsetto_link::host::settings::{Backup, Item};
use morsetto_link::host::{Line, LinkError, List, Mirror, Timing, connect};
use morsetto_link::message::Request;
use morsetto_model::Target::{self, *};
use morsetto_model::program::{Port, PortKind};
use morsetto_vm::{DateTime, Health};
use pollster::block_on;

use crate::bench::{Bench, Way, place};

#[test]
fn the_baud_rate_protocol_and_model_are_found() {
    for (target, source, id) in [
        (Mcp4, "ID = (Villa)\nMOD8I/A = (I1)", "Villa"),
        (Dfcp4, "DF4I = (I1)", ""),
        (Dfcp4, "DF4I = (I130)", ""),
        (Mcp, "O1.1 = I1.1", ""),
    ] {
        let bench = Bench::new(target, source, Firmware::Stock);
        bench.rig().device_baud = 4_800;
        let identity = bench.connect_read_only().identity().clone();
        assert_eq!(
            (identity.target, identity.is_target_certain, identity.is_software, identity.id.as_str()),
            (target, target != Mcp, false, id)
        );
    }
}

#[test]
fn modules_and_their_faults_come_from_the_controllers_map() {
    for target in Target::ALL {
        let bench = Bench::new(target, "O3.1 = I1.1 & I20.1", Firmware::Stock);
        let input = |address| Port { kind: PortKind::Input, address };
        bench.rig().device.vm_mut().set_health(input(1), Health::Failed);
        bench.rig().device.vm_mut().set_health(input(20), Health::Doubled);
        bench.wait(60_000);
        let (mut controller, map) = (bench.connect_read_only(), target.memory());
        let ports: Vec<_> =
            block_on(controller.modules()).unwrap().iter().map(|module| module.port).collect();
        let mirror =
            block_on(controller.mirror(ports.iter().map(|&port| Mirror::health_bytes(port, map)))).unwrap();
        let found: Vec<_> =
            ports.iter().map(|&port| format!("{port} {:?}", mirror.health(port, map))).collect();
        assert_eq!(
            found,
            ["I1 Failed", if target == Dfcp4 { "I20 Good" } else { "I20 Doubled" }, "O3 Good"],
            "{target}"
        );
    }
}

#[test]
fn points_values_and_the_clock_are_set() {
    for target in Target::ALL {
        let bench = Bench::new(target, "O3.1 = I1.1", Firmware::Stock);
        let mut controller = bench.connect();
        for (address, value) in [("O3.2", 1), ("V7", 1), ("C5", 200)] {
            block_on(controller.write(place(target, address), value)).unwrap();
            assert_eq!(bench.get(address), value);
        }
        for time in
            [DateTime::constant(2028, 2, 29, 23, 58, 0, 0), DateTime::constant(2027, 7, 4, 6, 30, 0, 0)]
        {
            block_on(controller.set_clock(time)).unwrap();
            assert_eq!(
                (block_on(controller.clock()), bench.rig().device.vm().clock().date()),
                (Ok(Some(time)), time.date()),
                "{target}"
            );
        }
    }
}

#[test]
fn a_write_that_does_not_hold_is_reported() {
    let bench = Bench::new(Mcp4, "SCRIPT 1\nTRIGGER = V1\nV1 = 0\nENDSCRIPT", Firmware::Stock);
    let error = block_on(bench.connect().write(place(Mcp4, "V1"), 1)).unwrap_err();
    assert_eq!(error.to_string(), "V1 was written as 1, but reads back as 0");
}

#[test]
fn events_are_read_and_only_those_read_are_cleared() {
    for (target, source, time) in [
        (Mcp4, "EVENT = (V20, ON, OFF)", "05/01 12:00:00"),
        (Dfcp4, "EVENT = (V20, ON, OFF)", "05/01 12:00:00"),
        (Mcp, "EVENT ( V20 ON OFF )", "05/01 12:00"),
    ] {
        let bench = Bench::new(target, source, Firmware::Stock);
        let mut controller = bench.connect();
        [1, 0].into_iter().for_each(|value| bench.set("V20", value));
        let records = block_on(controller.records(List::Events)).unwrap();
        let shown: Vec<_> = records
            .iter()
            .map(|record| format!("{} {} {}", record.time(), record.address.unwrap(), record.what))
            .collect();
        assert_eq!(shown, [format!("{time} V20 on"), format!("{time} V20 off")]);
        bench.set("V20", 1);
        let cleared = block_on(controller.clear_records(List::Events, &records));
        let left = block_on(controller.records(List::Events)).unwrap().len();
        assert_eq!((cleared.is_ok(), left), if target == Mcp { (false, 3) } else { (true, 1) });
    }
}

#[test]
fn a_backup_restores_registers_counters_and_the_scheduler() {
    let always = |_, _| true;
    let [old, new] = [(); 2].map(|()| Bench::new(Dfcp4, "SCHEDULER 2 (V1)", Firmware::Stock));
    let mut day = vec![0; 17];
    (day[0], day[1], day[16]) = (0x0B00, 0x0D1E, 1);
    let wanted = [
        (Item::Cell(place(Dfcp4, "R1023")), vec![513]),
        (Item::Cell(place(Dfcp4, "C0")), vec![9]),
        (Item::Day { zone: 2, day: 1 }, day),
    ]
    .into();
    assert_eq!(block_on(old.connect().send_settings(&wanted, always)), Ok(Vec::new()));
    assert!(matches!(
        block_on(old.connect_read_only().back_up(String::new(), always)),
        Err(LinkError::Cannot(_))
    ));
    let backup =
        Backup::read(&block_on(old.connect().back_up(String::new(), always)).unwrap().to_json()).unwrap();

    new.set("R5", 5);
    let mut controller = new.connect();
    let differences = block_on(controller.compare_settings(&backup.values, always)).unwrap();
    let shown: Vec<_> = differences
        .iter()
        .map(|each| format!("{}: {}", each.item.name(Dfcp4), Item::show(&each.wanted)))
        .collect();
    assert_eq!(shown, ["R5: 0", "R1023: 513", "C0: 9", "Scheduler 2, Mon: 11:00–13:30"]);
    block_on(
        controller
            .send_settings(&differences.into_iter().map(|each| (each.item, each.wanted)).collect(), always),
    )
    .unwrap();
    new.wait(60_000);
    assert_eq!(["R5", "R1023", "C0", "V1"].map(|address| new.get(address)), [0, 513, 9, 1]);
}

#[test]
fn one_controller_is_called_by_its_own_address_and_two_are_refused() {
    let bench = Bench::new(Mcp4, "ADDRESS = (7)", Firmware::Stock);
    block_on(bench.connect().write(place(Mcp4, "V1"), 1)).unwrap();
    assert!(bench.rig().sent.iter().all(|frame| frame[0] == 7 || frame[1] == 0x70));

    bench.rig().fault = Box::new(|way, frame| {
        let twin = Frame { node: 8, code: frame[1], data: frame[3..frame.len() - 2].to_vec() }.to_bytes();
        [(1, frame)].into_iter().chain((way == Way::Back).then_some((9, twin))).collect()
    });
    let refusal =
        block_on(connect(Line::new(bench, Timing::default()), &[115_200], Mcp4, |_| true)).err().unwrap().1;
    assert_eq!(refusal.to_string(), "the controllers 7 and 8 both answer: give the node address of one");
}

#[test]
fn another_model_in_the_same_place_is_noticed() {
    let bench = Bench::new(Mcp4, "O1.1 = I1.1", Firmware::Stock);
    let mut controller = bench.connect();
    assert_eq!(block_on(controller.identify_again()), Ok(false));
    bench.rig().device = crate::bench::device(Dfcp4, "O1.1 = I1.1", Firmware::Stock);
    assert_eq!((block_on(controller.identify_again()), controller.target()), (Ok(true), Dfcp4));
}

#[test]
fn the_id_travels_as_windows_1252() {
    let bench = Bench::new(Mcp4, "ID = (L’atrio €)", Firmware::Stock);
    let mut controller = bench.connect_read_only();
    assert_eq!(controller.identity().id, "L’atrio €");
    let answer = block_on(controller.request(&Request::Identify)).unwrap();
    assert_eq!(answer[4..14], *b"L\x92atrio \x80\0");
}
