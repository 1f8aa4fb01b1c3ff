//! Bad lines and bad bytes.

use morsetto_link::device::{Firmware, Listener, Origin, Volatile};
use morsetto_link::fxp::Frame;
use morsetto_link::host::{LinkError, Timing};
use morsetto_link::modbus::{self, Framing};
use morsetto_model::Target;
use pollster::block_on;

use crate::bench::{Bench, Fault, Way, device, place};

/// One fault to a frame at most: the checksum is a plain sum, which two faults can leave right.
fn noisy(seed: u64) -> Fault {
    let mut random = fastrand::Rng::with_seed(seed);
    Box::new(move |_, mut frame| {
        let (at, mut delay) = (random.usize(..frame.len()), 1);
        match random.u8(..24) {
            0 => return Vec::new(),
            1 => frame.extend(frame.clone()),
            2 => _ = frame.remove(at),
            3 => frame.insert(at, frame[at]),
            4 => frame[at] ^= random.u8(1..),
            5 => frame.truncate(at),
            6 => frame = (0..random.u8(1..12)).map(|_| random.u8(..)).chain(frame).collect(),
            7 => delay = random.u64(400..4_000),
            _ => {}
        }
        frame.chunks(random.usize(1..64)).map(|piece| (delay, piece.to_vec())).collect()
    })
}

const SEARCH_EVERY_MS: u64 = 24_000;

#[test]
fn ten_thousand_noisy_exchanges_give_no_wrong_value() {
    for (seed, target, letter) in [(1, Target::Mcp4, 'R'), (2, Target::McpPlus, 'C')] {
        let bench = Bench::new(target, "", Firmware::Stock);
        let mut controller = bench.connect();
        let cells: Vec<_> = (0..40).map(|number| place(target, &format!("{letter}{number}"))).collect();
        let (mut random, mut answered) = (fastrand::Rng::with_seed(seed), 0);
        bench.rig().fault = noisy(seed);
        let mut searched_at = None;
        for exchange in 0..5_000 {
            // A write to a register begins with a search for a loader, unless there has been one of late.
            // That is many exchanges, so it is kept out of the time of the one that is measured.
            while searched_at.is_none_or(|moment| bench.rig().now > moment + SEARCH_EVERY_MS) {
                searched_at = block_on(controller.find_loader()).ok().map(|_| bench.rig().now);
            }
            let (cell, began) = (cells[random.usize(..cells.len())], bench.rig().now);
            bench.rig().has_echo = exchange / 500 % 2 == 1;
            bench
                .rig()
                .device
                .vm_mut()
                .write(cells.iter().map(|&cell| (cell, random.u16(..=cell.max_value()))));
            let written = random.bool().then(|| random.u16(..=cell.max_value()));
            let outcome = match written {
                Some(value) => block_on(controller.write(cell, value)).map(|()| value),
                None => block_on(controller.read(cell)),
            };
            match outcome {
                Ok(value) => assert_eq!(value, bench.rig().device.vm().read(cell), "exchange {exchange}"),
                Err(ref error) => assert_eq!(
                    *error,
                    if written.is_some() { LinkError::Unconfirmed } else { LinkError::NoAnswer }
                ),
            }
            answered += usize::from(outcome.is_ok());
            assert!(bench.rig().now - began < 10 * Timing::default().timeout_ms);
        }
        assert!(answered > 3_000, "only {answered} were answered");
    }
}

#[test]
fn a_late_answer_is_not_taken_for_the_next() {
    let bench = Bench::new(Target::Mcp4, "POWERON = (R1 = 11, R2 = 22)", Firmware::Stock);
    let mut controller = bench.connect();
    let mut delays = [1_700].into_iter();
    bench.rig().fault = Box::new(move |way, frame| {
        vec![(if way == Way::Back { delays.next().unwrap_or(1) } else { 0 }, frame)]
    });
    assert_eq!(block_on(controller.read(place(Target::Mcp4, "R1"))), Err(LinkError::NoAnswer));
    assert_eq!(block_on(controller.read(place(Target::Mcp4, "R2"))), Ok(22));
}

#[test]
fn an_echo_alone_is_no_answer() {
    let bench = Bench::new(Target::Mcp4, "", Firmware::Stock);
    let mut controller = bench.connect();
    bench.rig().has_echo = true;
    bench.rig().fault = Box::new(|_, _| Vec::new());
    for length in 1..10 {
        assert_eq!(block_on(controller.read_bytes(0..length)), Err(LinkError::NoAnswer));
    }
}

#[test]
fn no_well_framed_nonsense_stops_the_device() {
    let mut random = fastrand::Rng::with_seed(3);
    for target in Target::ALL {
        let source = match target {
            Target::Mcp4 | Target::Dfcp4 => "ADDRESS = (1)\nLAN1 = (FXPXT, MODBUS)\nV1 = TIMER(!V1, R1, 5)",
            Target::McpPlus => "ADDRESS = 1\nPROTOCOL = MODBUS\nV1 = TIMER(!V1, 5, 5)",
            Target::Mcp => "V1 = TIMER(!V1, 5, 5)",
        };
        let (mut device, mut answers) = (device(target, source, Firmware::Software), 0);
        let mut listener = Listener::new(Origin::Socket(0), true);
        for round in 0..20_000 {
            let data: Vec<_> = (0..random.usize(..10))
                .map(|_| [0, 1, 2, 0xFF, random.u8(..), random.u8(..)][random.usize(..6)])
                .collect();
            let bytes = match random.u8(..4) {
                0 => data,
                1 => modbus::Frame {
                    framing: Framing::Tcp { transaction: 1 },
                    unit: 1,
                    pdu: [vec![random.u8(..19)], data].concat(),
                }
                .to_bytes(),
                2 => Frame { node: 0, code: random.u8(0x13..=0x1D), data }.to_bytes(),
                _ => Frame { node: 0, code: random.u8(0x60..=0x7F), data }.to_bytes(),
            };
            answers +=
                usize::from(!device.serve(&mut listener, &bytes, round * 60, &mut Volatile).is_empty());
        }
        assert!(answers > 100, "{target}: {answers}");
    }
}
