//! The slave's rules and the master. cli/tests holds the manuals' examples against mbpoll.

use morsetto_link::Scan;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::modbus::{Frame, Framing};
use morsetto_model::Target::{self, Mcp4, McpPlus};

use crate::bench::{device, hex, place};

const SLAVE: &str = "ADDRESS = (1)\nCOM1 = (FXPXT, MODBUS)\nCOM2 = (FXPXT, MODBUS-)";

pub fn rtu(unit: u8, pdu: &str) -> Vec<u8> {
    Frame { framing: Framing::Rtu, unit, pdu: hex(pdu) }.to_bytes()
}

fn on(origin: Origin, device: &mut Device, request: &[u8]) -> Vec<u8> {
    device.serve(&mut Listener::new(origin, true), request, 0, &mut Volatile)
}

#[test]
fn the_crc_is_that_of_the_modbus_standard() {
    assert_eq!(rtu(1, "03 00 00 00 0A"), hex("01 03 00 00 00 0A C5 CD"));
}

#[test]
fn wrong_requests_get_the_proper_exception() {
    let mut slave = device(Mcp4, SLAVE, Firmware::Stock);
    let cases = [
        ("07", "87 01"),
        ("0F 00 00 00 01 01 01", "8F 01"),
        ("03 FF 00 00 01", "83 02"),
        ("03 00 00 00 7E", "83 03"),
        ("01 00 00 00 00", "81 03"),
        ("05 00 00 12 34", "85 03"),
        ("05 FF FF FF 00", "85 02"),
        ("10 08 00 00 02 02 00 01", "90 03"),
    ];
    for (request, answer) in cases {
        assert_eq!(on(Origin::Com(1), &mut slave, &rtu(1, request)), rtu(1, answer));
    }
}

#[test]
fn modbus_answers_only_where_the_program_enables_it() {
    let mut slave = device(Mcp4, &format!("{SLAVE}\nPOWERON = (R0 = 7, R1 = 8)"), Firmware::Stock);
    let mut read = |origin, unit| on(origin, &mut slave, &rtu(unit, "03 08 01 00 01"));
    assert_eq!(read(Origin::Com(1), 1), rtu(1, "03 02 00 08"));
    assert_eq!(read(Origin::Com(2), 1), rtu(1, "03 02 00 07"));
    assert_eq!(
        [read(Origin::Com(1), 2), read(Origin::Com(3), 1), read(Origin::Socket(0), 1)].concat(),
        hex("")
    );
}

#[test]
fn a_broadcast_writes_and_is_not_answered() {
    let mut slave = device(Mcp4, SLAVE, Firmware::Stock);
    assert_eq!(on(Origin::Com(1), &mut slave, &rtu(0, "06 08 00 00 2A")), hex(""));
    assert_eq!(slave.vm().read(place(Mcp4, "R0")), 42);
}

#[test]
fn the_mcp_plus_writes_several_coils() {
    let mut slave = device(McpPlus, "ADDRESS = 1\nPROTOCOL = MODBUS", Firmware::Stock);
    assert_eq!(on(Origin::Com(1), &mut slave, &rtu(1, "0F 00 06 00 03 01 05")), rtu(1, "0F 00 06 00 03"));
    assert_eq!(["O1", "O2"].map(|address| slave.vm().read(place(McpPlus, address))), [0x40, 0x01]);
}

#[test]
fn an_echoing_adapter_does_not_make_the_slave_answer_itself() {
    let (mut slave, mut listener) =
        (device(Mcp4, SLAVE, Firmware::Stock), Listener::new(Origin::Com(1), true).with_echo(true));
    let write = rtu(1, "06 08 00 00 2A");
    let answers = [0, 1, 2].map(|now| slave.serve(&mut listener, &write, now, &mut Volatile));
    assert_eq!(answers, [write.clone(), Vec::new(), write]);
}

#[test]
fn the_master_copies_a_slaves_words_both_ways_and_notices_its_silence() {
    let mut master = device(Mcp4, "MODBUS 1 (100, V20) = ( W2048, 2, R100 )", Firmware::Software);
    let mut slave = device(Mcp4, &format!("{SLAVE}\nPOWERON = (R0 = 7, R1 = 8)"), Firmware::Stock);
    let (mut listener, mut now, mut answer) = (Listener::new(Origin::Com(4), false), 0, Vec::new());
    let mut run = |master: &mut Device, mut slave: Option<&mut Device>, milliseconds: u64| {
        for _ in 0..milliseconds / 10 {
            now += 10;
            let request = master.serve(&mut listener, &std::mem::take(&mut answer), now, &mut Volatile);
            if let (Some(slave), Scan::Whole(..)) = (&mut slave, Frame::scan_rtu_request(&request)) {
                answer = on(Origin::Com(1), slave, &request);
            }
        }
    };
    let get = |device: &Device, addresses: [&str; 2]| {
        addresses.map(|address| device.vm().read(place(Target::Mcp4, address)))
    };
    run(&mut master, Some(&mut slave), 200);
    assert_eq!(get(&master, ["R100", "R101"]), [7, 8]);
    master.vm_mut().write([(place(Mcp4, "R101"), 99)]);
    run(&mut master, Some(&mut slave), 200);
    assert_eq!(get(&slave, ["R0", "R1"]), [7, 99]);
    run(&mut master, None, 10_000);
    assert_eq!(get(&master, ["V20", "V2017"]), [1, 1]);
    run(&mut master, Some(&mut slave), 500);
    assert_eq!(get(&master, ["V20", "V2017"]), [0, 0]);
}

#[test]
fn a_stray_byte_does_not_deafen_a_socket() {
    let (mut slave, mut listener) = (
        device(Mcp4, "ADDRESS = (1)\nLAN1 = (FXPXT, MODBUS)", Firmware::Stock),
        Listener::new(Origin::Socket(0), true),
    );
    let write =
        Frame { framing: Framing::Tcp { transaction: 9 }, unit: 1, pdu: hex("06 08 00 00 2A") }.to_bytes();
    slave.serve(&mut listener, b"\n", 0, &mut Volatile);
    assert_eq!(slave.serve(&mut listener, &write, 500, &mut Volatile), write);
}

#[test]
fn every_rtu_read_from_address_zero_is_answered_on_a_socket() {
    let mut slave = device(Mcp4, "ADDRESS = (1)\nLAN1 = (FXPXT, MODBUS)", Firmware::Stock);
    assert_eq!(
        on(Origin::Socket(0), &mut slave, &hex("01 03 00 00 00 02 C4 0B")),
        rtu(1, "03 04 00 00 00 00")
    );
    for function in 1..=4 {
        for count in 1..=125 {
            // Two in one piece, because their length can be what a Modbus TCP header announces.
            let request = rtu(1, &format!("{function:02X} 00 00 00 {count:02X}"));
            let answer = on(Origin::Socket(0), &mut slave, &request);
            assert_eq!(answer[..2], [1, function]);
            assert_eq!(on(Origin::Socket(0), &mut slave, &request.repeat(2)), answer.repeat(2));
        }
    }
}

#[test]
fn every_modbus_tcp_transaction_is_answered_as_one() {
    let mut slave = device(Mcp4, "ADDRESS = (1)\nLAN1 = (FXPXT, MODBUS)", Firmware::Stock);
    for transaction in 0..=u16::MAX {
        let frame = |pdu| Frame { framing: Framing::Tcp { transaction }, unit: 1, pdu: hex(pdu) }.to_bytes();
        assert_eq!(on(Origin::Socket(0), &mut slave, &frame("03 08 00 00 01")), frame("03 02 00 00"));
    }
}

#[test]
fn a_slave_that_refuses_a_block_counts_as_failed() {
    for blocks in ["W20000, 2, R100", "W2048, 1, R90, \\\n W20000, 2, R100"] {
        let mut master = device(Mcp4, &format!("MODBUS 1 (100, V20) = ( {blocks} )"), Firmware::Software);
        let mut listener = Listener::new(Origin::Com(4), false);
        let mut answer = Vec::new();
        for now in (0..10_000).step_by(10) {
            answer = match master.serve(&mut listener, &answer, now, &mut Volatile)[..] {
                [] => Vec::new(),
                [_, _, 0x08, ..] => rtu(1, "03 02 00 07"),
                _ => rtu(1, "83 02"),
            };
        }
        assert_eq!(["V20", "V2017"].map(|point| master.vm().read(place(Mcp4, point))), [1, 1], "{blocks}");
    }
}
