//! Devices and lights: what is refused, and that jumping from event to event equals counting each millisecond.

use morsetto_compiler::compile;
use morsetto_scenario::syntax::{DeviceLine, Statement};
use morsetto_scenario::{run, wire_devices};
use morsetto_vm::Vm;
use morsetto_vm::session::{Action, Session};

use crate::{START, image, started};

const MODULES: &str = "MOD4-4R = (I1, O1)\nMOAN/I = (I2)\nMOD4TP/I = (I3, O3)\ndefine Key I1.1\nO1.1 = Key";

fn failure(scenario: &str) -> (u32, String) {
    let failure = run(scenario, "a.scn", |_| Ok(MODULES.to_owned())).next().unwrap().failure.expect(scenario);
    (failure.line, failure.message)
}

#[test]
fn a_wrong_device_is_an_error_in_its_line() {
    for (device, told) in [
        ("shutter B up O1.1", "write a device as"),
        ("lift B: up O1.1", "a device is a `shutter`"),
        ("motor Two words: coil O1.1", "one word"),
        ("motor Key: coil O1.1", "the name of a point"),
        ("motor M: coil O1.1, travel 2s", "`travel 2s` is no part of a `motor`"),
        ("motor M: coil O1.1, coil O1.2", "given twice"),
        ("motor M: feedback I1.1", "needs a part such as `coil O1.1`"),
        ("motor M: coil I1.1", "no real output"),
        ("motor M: coil O1.1, feedback V1", "no input of a module"),
        ("motor M: coil O1.5", "MOD4-4R has no point `O1.5`"),
        ("motor M: coil O9.1", "declares no module for `O9.1`"),
        ("shutter B: up O3.1, down O3.2, travel 9s", "MOD4TP/I has no point `O3.1`"),
        ("shutter B: up O1.1, down O1.1, travel 9s", "two relays"),
        ("shutter B: up O1.1, down O1.2, travel 0s", "must take some time"),
        ("shutter B: up O1.1, down O1.2, travel 9s, start 101", "between 0 and 100"),
        ("shutter B: up O1.1, down O1.2, travel 9s, top I1.1, bottom Key", "worked by B already"),
        ("tank T: level AI1", "MOD4-4R has no value `AI1`"),
        ("tank T: level AI2, range 0..1000", "between 1 and 255"),
        ("tank T: level AI2, range 9..9", "between 10 and 255"),
        ("tank T: level AI2, drift 1,5/s", "no part of a device"),
        ("tank T: level AI2, drift 1/d", "write a rate as"),
        ("tank T: level AI2, float I2.1 at 5", "MOAN/I has no point"),
    ] {
        let (line, message) = failure(&format!("program p\ntest t\ndevice {device}\nexpect Key = 0"));
        assert!(line == 3 && message.contains(told), "{device}: line {line}: {message}");
    }
}

#[test]
fn both_relays_fail_the_test_even_for_a_moment() {
    let program = "program\nO1.1 = TIMER(I1.1, 0, 1)\nO1.2 = !I1.1\nendprogram";
    let (line, message) = failure(&format!(
        "{program}\ndevice shutter Blind: up O1.1, down O1.2, travel 9s\ntest t\npress I1.1"
    ));
    assert_eq!((line, message.as_str()), (7, "both relays of Blind are on"));
}

#[test]
fn a_line_is_printed_as_it_reads() {
    for line in [
        "device awning Shop: up O1.1, down !O1.2, travel 1m20s, start 0, top I1.5",
        "device room Lounge: sensor AI3, range 100..300, drift -0.5/m, Level 3/s, Pump2 0.001/h, float I1.3 at 200",
        "device fan F: coil O1.3, after 0.3s",
        "jam Shop",
    ] {
        assert_eq!(Statement::read(line).unwrap().to_string(), line);
    }
    assert!(DeviceLine::read("tank T: level AI2, drift 99999999999999999999/s").is_err());
}

#[test]
fn a_tank_and_a_shutter_agree_with_counting_every_millisecond_and_rewind() {
    let program = compile("O1.1 = I1.1\nO1.2 = I1.2 & !I1.1", None);
    let [open, close, sensor, float, bottom] =
        ["I1.1", "I1.2", "AI2", "I3.1", "I3.2"].map(|text| program.operand(text).unwrap().place);
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [drift, inflow] = [(); 2].map(|()| random.i64(-40..40));
        let travel = random.i64(1..3_000);
        let lines = [
            format!(
                "tank T: level AI2, range 5..30, start 12, drift {drift}/s, O1.1 {inflow}/s, float I3.1 at 20"
            ),
            format!("shutter B: up O1.1, down O1.2, travel {travel}ms, bottom I3.2"),
        ];
        let mut session = Session::new(vec![Vm::new(image(&program), START)], true);
        session.act(
            0,
            Action::Devices(wire_devices(&lines, &program).into_iter().map(Result::unwrap).collect()),
        );
        session.act(0, Action::PowerUp);
        let seen = |session: &Session| {
            let vm = session.vm(0);
            [vm.read(sensor), vm.read(float), vm.read(bottom), vm.devices().nth(1).unwrap().1.value]
                .map(i64::from)
        };

        let mut thousandths = 12_000;
        let mut closed_ms = 0;
        let mut history = Vec::new();
        for _ in 0..30 {
            let [is_opening, is_closing] = [random.bool(), random.bool()];
            session.write(0, &[(open, is_opening.into()), (close, is_closing.into())]);
            let wait = random.u64(1..1_500);
            for _ in 0..wait {
                thousandths = (thousandths + drift + i64::from(is_opening) * inflow).clamp(5_000, 30_000);
                closed_ms = (closed_ms + if is_opening { -1 } else { is_closing.into() }).clamp(0, travel);
            }
            let until = session.network().now() + wait;
            while session.step(until) {}
            let expected = [
                thousandths / 1000,
                (thousandths >= 20_000).into(),
                (closed_ms == travel).into(),
                closed_ms * 100 / travel,
            ];
            assert_eq!(seen(&session), expected, "seed {seed}");
            history.push((until, expected));
        }
        let samples = session.device_samples(0, "B", 0);
        for &(moment, expected) in history.iter().rev() {
            session.look_at(moment);
            assert_eq!(seen(&session), expected, "seed {seed}, rewound");
            let (_, traced) = samples.iter().rfind(|&&(at, _)| at <= moment).unwrap();
            assert!(i64::from(*traced).abs_diff(expected[3]) <= 1, "seed {seed}: {traced} at {moment}");
        }
    }
}

#[test]
fn a_device_that_the_program_cannot_see_takes_no_step() {
    let program = compile("O1.2 = !I1.1", None);
    let mut vm = Vm::new(image(&program), START);
    let lines =
        ["shutter B: up O1.1, down O1.2, travel 1h".to_owned(), "room R: sensor AI2, drift -1/s".to_owned()];
    vm.set_devices(wire_devices(&lines, &program).into_iter().map(Result::unwrap).collect());
    vm.power_up();
    vm.run_until(10_000);
    assert!(!vm.step(1_800_000));
    assert_eq!(vm.devices().next().unwrap().1.value, 50);
}

/// Sends each word, waits its milliseconds, and gives the lights then.
fn lights_after(module: &str, words: &[(u16, u64)]) -> Vec<(u8, u8)> {
    let mut vm = started(module);
    let cell = vm.image().target.memory().outputs.cell(1, 1);
    for &(word, wait) in words {
        vm.write([(cell, word)]);
        vm.run_until(vm.now() + wait);
    }
    vm.lights(cell).into_iter().map(|light| (light.destination, light.per_cent)).collect()
}

#[test]
fn lights_follow_the_listed_commands_and_no_others() {
    let dimmer = |words| lights_after("MOD2DM = (I1, I2, O1, O2)", words);
    assert_eq!(dimmer(&[(50, 0), (129, 1_000), (128, 9_000)]), [(0, 70)]);
    assert_eq!(dimmer(&[(50, 0), (130, 9_000)]), [(0, 0)]);
    assert_eq!(dimmer(&[(50, 0), (200, 9_000)]), [(0, 50)]);
    assert_eq!(lights_after("DFDI = (O1)", &[(35, 0), (0, 0), (124, 0)]), [(0, 35)]);

    let dali = |words| lights_after("MODDALI = (O1)", words);
    assert_eq!(dali(&[(40, 0), (0x8250, 0), (0x057E, 500), (128, 9_000)]), [(5, 30), (0x82, 80)]);
    assert_eq!(dali(&[(0x0100 + 150, 0), (0x0164, 2_500)]), [(1, 25)], "a ramp of 10 s");
    assert_eq!(dali(&[(0x0114, 0), (0x0100 + 181, 0), (0x0164, 0), (0x0100 + 201, 0)]), [(1, 20)]);
    assert_eq!(dali(&[(0x013C, 0), (0x0100 + 136, 0), (0x0164, 0), (0x0100 + 250, 0)]), [(1, 60)]);

    let dmx = |words| lights_after("MODDMX = (O1)", words);
    assert_eq!(
        dmx(&[(0x01FF, 0), (0x0280, 0), (0x6702, 0), (0x6501, 0), (0x0100, 0), (0x0200, 0), (0x6F01, 0)]),
        [(1, 100), (2, 0)]
    );
}
