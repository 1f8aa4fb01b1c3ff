//! The software controller as one of several slaves on a real serial line.

use morsetto_link::device::{Device, Firmware, Listener, Origin, Volatile};
use morsetto_link::fxp;
use morsetto_link::modbus::{Frame, Framing};
use morsetto_model::Target::Mcp4;

use crate::bench::{device, hex, place};
use crate::modbus::rtu;

const WRITE_42: &str = "06 08 00 00 2A";
const READ: &str = "03 08 00 00 01";

struct Slave {
    device: Device,
    listener: Listener,
    now: u64,
    echo_delay_ms: Option<u64>,
    /// What it has sent, and when.
    answers: Vec<(u64, Vec<u8>)>,
}

impl Slave {
    fn at(baud: u32) -> Self {
        Self {
            device: device(Mcp4, "ADDRESS = (1)\nCOM1 = (FXPXT, MODBUS)", Firmware::Stock),
            listener: Listener::new(Origin::Com(1), true).with_baud(baud),
            now: 0,
            echo_delay_ms: None,
            answers: Vec::new(),
        }
    }

    fn serve(&mut self, bytes: &[u8]) {
        let answer = self.device.serve(&mut self.listener, bytes, self.now, &mut Volatile);
        if !answer.is_empty() {
            self.answers.push((self.now, answer));
        }
    }

    /// Brings the bytes, and then a silence in which only an echo comes.
    fn hear(&mut self, bytes: &[u8], silence_ms: u64) {
        self.serve(bytes);
        for _ in 0..silence_ms {
            self.now += 1;
            let echoed = self.answers.iter().find(|&(at, _)| Some(self.now - at) == self.echo_delay_ms);
            let echo = echoed.map(|(_, bytes)| bytes.clone()).unwrap_or_default();
            self.serve(&echo);
        }
    }

    fn register(&self) -> u16 {
        self.device.vm().read(place(Mcp4, "R0"))
    }
}

/// An FXP-XT request that writes 42 to R0.
fn fxp_write() -> Vec<u8> {
    fxp::Frame { node: 1, code: 0x7E, data: hex("00 10 00 02 00 2A") }.to_bytes()
}

/// Slave 2's answer to a read, whose values happen to be these bytes.
fn foreign_answer(values: &[u8]) -> Vec<u8> {
    Frame { framing: Framing::Rtu, unit: 2, pdu: [&[3, values.len() as u8], values].concat() }.to_bytes()
}

#[test]
fn an_answer_waits_ten_milliseconds_and_three_and_a_half_characters() {
    for (baud, earliest) in [(115_200, 10), (9_600, 10), (2_400, 16), (300, 129)] {
        for request in [rtu(1, READ), fxp_write()] {
            let mut slave = Slave::at(baud);
            slave.hear(&request, 200);
            let [(at, _)] = slave.answers[..] else { panic!("{baud} baud: {:?}", slave.answers) };
            assert!((earliest + 1..=earliest + 2).contains(&at), "{baud} baud: after {at} ms");
        }
    }
}

#[test]
fn a_modbus_request_bears_an_adapters_pause_but_no_longer_one() {
    let request = rtu(1, WRITE_42);
    for cut in 1..request.len() {
        for (pause_ms, written) in [(16, 42), (100, 0), (1_000, 0)] {
            let mut slave = Slave::at(19_200);
            slave.hear(&request[..cut], pause_ms);
            slave.hear(&request[cut..], 200);
            assert_eq!(slave.register(), written, "{pause_ms} ms after {cut} bytes");
            slave.hear(&request, 200);
            assert_eq!(slave.register(), 42);
        }
    }
}

#[test]
fn an_fxp_request_may_pause_and_may_follow_noise() {
    let request = fxp_write();
    for cut in 1..request.len() {
        let mut slave = Slave::at(19_200);
        slave.hear(&request[..cut], 500);
        slave.hear(&request[cut..], 200);
        assert_eq!(slave.register(), 42, "a pause after {cut} bytes");

        let mut slave = Slave::at(19_200);
        slave.hear(&[&request[..cut], &request].concat(), 200);
        assert_eq!(slave.register(), 42, "{cut} bytes of noise");
    }
}

#[test]
fn a_request_inside_another_devices_answer_is_not_obeyed() {
    for inner in [rtu(1, WRITE_42), fxp_write()] {
        let fxp_answer = fxp::Frame { node: 2, code: 0x7F, data: inner.clone() }.to_bytes();
        for outer in [foreign_answer(&inner), fxp_answer] {
            // Also where the adapter's pauses fall right before and after it.
            for pause_ms in [0, 16] {
                let mut slave = Slave::at(19_200);
                let (head, rest) = outer.split_at(3);
                let (middle, tail) = rest.split_at(inner.len());
                slave.hear(head, pause_ms);
                slave.hear(middle, pause_ms);
                slave.hear(tail, 200);
                assert_eq!((slave.register(), slave.answers.len()), (0, 0), "{outer:02X?}");
            }
        }
    }
}

#[test]
fn every_request_is_found_among_other_slaves_frames() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut slave = Slave::at(19_200);
    for round in 1..=500 {
        let values: Vec<u8> = (0..2 * random.usize(1..40)).map(|_| random.u8(..)).collect();
        let foreign = [rtu(2, READ), foreign_answer(&values), rtu(3, READ), rtu(3, "83 02")].concat();
        let traffic =
            [foreign, rtu(1, &format!("06 08 00 {:02X} {:02X}", round >> 8, round & 0xFF))].concat();
        for piece in traffic.chunks(random.usize(1..100)) {
            slave.hear(piece, random.u64(..17));
        }
        slave.hear(&[], 20);
        assert_eq!((slave.register(), slave.answers.len()), (round, round.into()));
    }
}

#[test]
fn its_own_echo_is_not_answered() {
    let fxp_read = fxp::Frame { node: 1, code: 0x7F, data: hex("00 10 00 04") }.to_bytes();
    for request in [rtu(1, WRITE_42), rtu(1, "05 00 00 FF 00"), rtu(1, READ), fxp_read] {
        for delay_ms in [1, 16, 35] {
            let mut slave = Slave { echo_delay_ms: Some(delay_ms), ..Slave::at(19_200) };
            slave.hear(&request, 500);
            slave.hear(&request, 500);
            assert_eq!(slave.answers.len(), 2, "{request:02X?}");
        }
    }
}

#[test]
fn a_late_echo_is_known_once_a_read_has_shown_it() {
    let mut slave = Slave { echo_delay_ms: Some(150), ..Slave::at(19_200) };
    slave.hear(&rtu(1, READ), 500);
    slave.hear(&rtu(1, WRITE_42), 2_000);
    assert_eq!(slave.answers.len(), 2);
}

#[test]
fn on_a_line_without_echo_the_same_write_can_be_repeated_at_once() {
    let mut slave = Slave::at(19_200);
    slave.hear(&rtu(1, READ), 15);
    for _ in 0..10 {
        slave.hear(&rtu(1, WRITE_42), 15);
    }
    assert_eq!(slave.answers.len(), 11);
}
