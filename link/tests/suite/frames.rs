//! FXP and FXP-XT, frame by frame.

use morsetto_link::Scan;
use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::fxp::Frame;
use morsetto_link::message::Request::{self, *};
use morsetto_model::Dialect::{self, Classic, Modern};
use morsetto_model::Target;

use crate::bench::{device, hex, place};

fn frame(request: &Request, dialect: Dialect, node: u8) -> Vec<u8> {
    let (code, data) = request.encode(dialect).unwrap();
    Frame { node, code, data }.to_bytes()
}

fn send(device: &mut Device, bytes: &[u8]) -> Option<Frame> {
    let answer = device.serve(&mut Listener::new(Origin::Com(1), true), bytes, 0, &mut Volatile);
    if let Scan::Whole(frame, _) = Frame::scan(&answer, |_, _| true) { Some(frame) } else { None }
}

fn ask(device: &mut Device, request: Request) -> Vec<u8> {
    let dialect = device.vm().image().target.dialect();
    let answer = send(device, &frame(&request, dialect, 0)).unwrap().data;
    assert_eq!(answer.len(), request.answer_length(dialect));
    answer
}

#[test]
fn the_application_notes_frames_are_produced_and_accepted() {
    let output = |module, mask, value| WriteOutput { module, channel: 1, value, mask };
    let worked = [
        ("00 14 04 00 00 00 80 FF 67", ReadRam { address: 0, count: 128 }),
        ("00 14 04 00 00 80 80 FE E7", ReadRam { address: 0x80, count: 128 }),
        ("00 14 04 00 00 00 00 FF E7", ReadRam { address: 0, count: 256 }),
        ("00 14 04 00 01 00 80 FF 66", ReadRam { address: 0x100, count: 128 }),
        ("00 14 04 01 01 40 60 FF 45", ReadRam { address: 0x8140, count: 96 }),
        ("00 16 03 06 04 04 FF D8", output(6, 4, 4)),
        ("00 16 03 24 10 00 FF B2", output(36, 0x10, 0)),
        ("00 16 03 01 81 80 FE E4", output(1, 0x81, 0x80)),
        ("00 19 02 80 64 FF 00", WriteVirtual { number: 100, is_on: true }),
        ("00 19 02 01 CA FF 19", WriteVirtual { number: 458, is_on: false }),
        ("00 19 02 81 CA FE 99", WriteVirtual { number: 458, is_on: true }),
    ];
    let mut mcp = device(Target::Mcp, "CONF ( O1 & O6 & O36 )", Firmware::Stock);
    mcp.vm_mut().write([(place(Target::Mcp, "O36"), 0x11), (place(Target::Mcp, "O1"), 0x03)]);
    for (bytes, request) in worked {
        assert_eq!(frame(&request, Classic, 0), hex(bytes));
        assert_eq!(send(&mut mcp, &hex(bytes)).unwrap().data.len(), request.answer_length(Classic));
    }
    let values =
        ["O6", "O36", "O1", "V100", "V458"].map(|address| mcp.vm().read(place(Target::Mcp, address)));
    assert_eq!(values, [0x04, 0x01, 0x82, 1, 1]);
}

#[test]
fn every_request_reads_back_as_itself() {
    let both = [
        ReadRam { address: 0x123, count: 256 },
        WriteRam { address: 0x501, bytes: vec![1, 2, 3] },
        WriteOutput { module: 9, channel: 1, value: 0x12, mask: 0xF0 },
        WriteVirtual { number: 999, is_on: true },
        Identify,
    ];
    let modern = [
        ReadProcessor { address: 2, count: 9 },
        WriteProcessor { address: 2, bytes: vec![7] },
        ReadModules { are_outputs: true, first: 3, count: 32 },
    ];
    let classic = [
        ModuleStatus { is_output: true, module: 5 },
        SetManual { module: 5, mask: 3, is_manual: true },
        SetManual { module: 5, mask: 3, is_manual: false },
        Print(b"text".to_vec()),
        WriteClock([0x23, 0x59, 1, 0x05, 0x01, 0x26]),
        ReadClock,
    ];
    for (dialect, own, other) in [(Modern, &modern[..], &classic[..]), (Classic, &classic, &modern)] {
        for request in both.iter().chain(own) {
            let (code, data) = request.encode(dialect).unwrap();
            assert_eq!(Request::decode(code, &data), Some((request.clone(), dialect)));
        }
        assert!(other.iter().all(|request| request.encode(dialect).is_none()));
    }
}

#[test]
fn a_modern_word_changes_when_its_low_byte_is_written() {
    let mut mcp4 = device(Target::Mcp4, "R2 = R1 + 1", Firmware::Stock);
    let [r1, r2] = ["R1", "R2"].map(|address| place(Target::Mcp4, address));
    assert_eq!(ask(&mut mcp4, WriteRam { address: r1.first_byte(), bytes: vec![1] }), [0xFF]);
    assert_eq!(
        (mcp4.vm().read(r2), ask(&mut mcp4, ReadRam { address: r1.first_byte(), count: 2 })),
        (1, vec![0, 0])
    );
    ask(&mut mcp4, WriteRam { address: r1.first_byte() + 1, bytes: vec![2] });
    assert_eq!(mcp4.vm().read(r2), 0x103);
    assert_eq!(ask(&mut mcp4, ReadRam { address: r2.first_byte() + 1, count: 1 }), [3]);
}

#[test]
fn a_module_is_read_as_four_words() {
    let mut mcp4 = device(Target::Mcp4, "AO3:2 = R1", Firmware::Stock);
    ask(&mut mcp4, WriteOutput { module: 3, channel: 4, value: 0xABCD, mask: 0x0FF0 });
    mcp4.vm_mut().write([(place(Target::Mcp4, "R1"), 7)]);
    assert_eq!(
        ask(&mut mcp4, ReadModules { are_outputs: true, first: 3, count: 1 }),
        hex("00 00 00 07 00 00 0B C0")
    );
    assert_eq!(ask(&mut mcp4, WriteOutput { module: 128, channel: 1, value: 1, mask: 1 }), [0]);
}

#[test]
fn a_controller_answers_its_own_node_and_node_0_in_its_own_dialect() {
    let mut mcp4 = device(Target::Mcp4, "ADDRESS = (7)", Firmware::Stock);
    let mut answering_node =
        |dialect, node| send(&mut mcp4, &frame(&Identify, dialect, node)).map(|answer| answer.node);
    assert_eq!([0, 7, 8].map(|node| answering_node(Modern, node)), [Some(7), Some(7), None]);
    assert_eq!(answering_node(Classic, 0), None);
}

#[test]
fn a_silent_port_shows_in_its_point() {
    let mut mcp4 = device(Target::Mcp4, "V1 = V2011", Firmware::Stock);
    let is_lost = |device: &Device| device.vm().read(place(Target::Mcp4, "V1"));
    mcp4.advance(4_900);
    assert_eq!(is_lost(&mcp4), 0);
    mcp4.advance(5_100);
    assert_eq!(is_lost(&mcp4), 1);
    mcp4.serve(&mut Listener::new(Origin::Com(1), true), &frame(&Identify, Modern, 0), 5_200, &mut Volatile);
    mcp4.advance(5_201);
    assert_eq!(is_lost(&mcp4), 0);
}
