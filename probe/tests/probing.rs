//! The probe on controllers that behave as assumed, on ones that do not, and on ones that do not run it.

use std::cell::Cell;
use std::rc::Rc;

use morsetto_compiler::compile;
use morsetto_link::device::{Device, Firmware, InMemory};
use morsetto_link::host::{Line, LinkError, Outcome, Timing, connect};
use morsetto_link::message::Request;
use morsetto_model::{Place, Target};
use morsetto_probe::{Findings, Verdict, program, run};
use morsetto_vm::{DateTime, Vm};

const BAUD: u32 = 9600;
const NONE: [&str; 0] = [];

fn line_to(source: &str, target: Target) -> InMemory {
    let compilation = compile(source, Some(target));
    let image = compilation.image.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
    let mut vm = Vm::new(image, DateTime::constant(2026, 12, 31, 23, 58, 50, 0));
    vm.power_up();
    InMemory::new(Device::new(vm, None, Firmware::Stock), BAUD)
}

fn probe(line: &InMemory) -> Outcome<Findings> {
    let target = line.device().vm().image().target;
    pollster::block_on(async {
        let found = connect(Line::new(line.clone(), Timing::default()), &[BAUD], target, |_| true).await;
        let mut controller = found.map_err(|(_, error)| error)?;
        controller.allows_writes = true;
        run(&mut controller, |_, _| true).await
    })
}

#[test]
fn the_probe_is_strict_and_uses_no_module() {
    for target in Target::ALL {
        let compilation = compile(&program(target), None);
        assert_eq!(compilation.target, target);
        assert_eq!(
            compilation.unportable().collect::<Vec<_>>(),
            Vec::<&morsetto_compiler::Diagnostic>::new()
        );
        assert_eq!(compilation.image.unwrap().modules, []);
        assert!(morsetto_probe::file(target).is_ascii());
    }
}

#[test]
fn the_simulator_confirms_each_assumption_again_and_again() {
    for target in Target::ALL {
        let line = line_to(&program(target), target);
        for _ in 0..2 {
            let findings = probe(&line).unwrap();
            assert_eq!(findings.named(Verdict::Confirmed).len(), findings.trials.len(), "{findings}");
            assert!(findings.to_string().contains(&findings.controller.firmware));
        }
    }
}

/// An assumption, a piece of the probe, and what the piece would amount to on a controller that behaves otherwise.
type Other = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const OTHER_MODERN: &[Other] = &[
    ("waves", "V12 = V10 & !V11", "V12 = V10 & !V10"),
    ("one-wave-edges", "V22 = SV20", "V22 = SLV20"),
    ("no-self-wake", "R30 = R30 + R31", "R30 = R32\nR32 = R31 * 40"),
    ("outside-write", "V41 = V40", "V41 = V40 & (V2003 | !V2003)"),
    ("quiet-power-up", "V51 = TV50", "V51 = TV2010"),
    ("same-instant", "V62 = TIMER(V60, 3, 0)", "V62 = V61"),
    ("hold", "V71 = V70", "V71 = V70 & V72"),
    ("priorities", "RPLV81", "RLV81"),
    ("toggle-order", "SLV91 | RLV92", "SPLV91 | RLV92"),
    ("counter-order", "PL(7)V101", "PPL(7)V101"),
    ("counter-limits", "P(20)V111", "P(9)V111"),
    ("hysteresis", "R120 > 3, 10", "R120 > 3"),
    ("exact-delay", "TIMER(V131, 3, 0)", "TIMER(V131, 4, 0)"),
    ("delay-read-once", "TIMER(V140, R140, 0)", "TIMER(V140, 600, 0)"),
    ("timer-word", "TIMER100(", "TIMER101("),
    ("halted-timer", " & HV161", ""),
    ("wrapping", "R172 = R170 - 5 / 4", "R172 = R171 / 4"),
    ("presets", "P(1)V192 & P(2)V193", "P(2)V193 & P(1)V192"),
    ("clock-range", "CLOCK(XX:R200, XX:R201)", "CLOCK(XX:R200, XX:R204)\nR204 = R201 + 1"),
    ("script-order", "SCRIPT 2", "SCRIPT 20"),
    ("script-writes", "V217 = SV216", "V217 = SV215"),
    ("kept-variables", "  R221 = Kept", "  Kept = 0\n  R221 = Kept"),
    ("bit-numbers", "R230.1", "R230.2"),
    ("flags", "R242 = 5", "R242 += 5"),
    ("send-codes", "SENDR271 (255) = ( V50", "SENDR271 (255) = ( V53"),
    ("event-records", "EVENTC = ( V290, ON )", "EVENTC = ( V290, OFF )"),
    ("value-records", "LOGC = ( R300 )", "LOGC = ( R301 )\nR301 = R300"),
    ("division-by-zero", "R180 / R182", "R180 * R182"),
    ("script-limit", "  GOTO Again", "  R252 = 1; R252 = 2; R252 = 3; R252 = 4; R252 = 5; R252 = 6\n  GOTO Again"),
    ("script-errors", "Far = 40000", "Far = 7232"),
];

#[rustfmt::skip]
const OTHER_CLASSIC: &[Other] = &[
    ("waves", "V15 = V10 & !V14", "V15 = V10 & !V10"),
    ("outside-write", "V41 = V40", "V41 = V40 & V997 | V40"),
    ("quiet-power-up", "UV50", "UV998"),
    ("same-instant", "V62 = TIMER(V60, 3, 0)", "V62 = V61"),
    ("toggle-order", "TV96 | TV97", "TV94 | TV97"),
    ("classic-counter-order", "P[9]V102", "P[4]V102"),
    ("exact-delay", "TIMER(V131, 3, 0)", "TIMER(V131, 4, 0)"),
    ("delay-read-once", "TIMER(V140, C140, 0)", "TIMER(V140, 532, 0)"),
];

#[test]
fn each_other_behaviour_is_reported_and_nothing_else() {
    for (target, others) in [(Target::Mcp4, OTHER_MODERN), (Target::McpPlus, OTHER_CLASSIC)] {
        for &(name, piece, other) in others {
            let source = program(target);
            assert_eq!(source.matches(piece).count(), 1, "{piece}");
            let findings = probe(&line_to(&source.replace(piece, other), target)).unwrap();
            assert_eq!(findings.named(Verdict::Contradicted), [name], "{findings}");
            assert!(findings.to_string().contains(&format!("\n{name}: contradicted\n")));
            assert_eq!(findings.trials.len(), others.len(), "each trial is shown to fail");
        }
    }
}

#[test]
fn a_hold_that_never_ends_is_reported_and_does_not_spoil_the_rest() {
    let line = line_to(&program(Target::Mcp4), Target::Mcp4);
    let hold = Target::Mcp4.memory().hold_point().unwrap();
    let is_held = Cell::new(false);
    line.tap(move |device, frame| {
        if let Some((Request::WriteVirtual { number: 2032, is_on }, _)) = request_in(frame) {
            is_held.set(is_on);
        } else if is_held.get() {
            device.vm_mut().write([(hold, 1)]);
        }
        true
    });
    assert_eq!(probe(&line).unwrap().named(Verdict::Contradicted), ["hold"]);
}

fn request_in(frame: &[u8]) -> Option<(Request, morsetto_model::Dialect)> {
    Request::decode(*frame.get(1)?, frame.get(3..frame.len().checked_sub(2)?)?)
}

fn count_writes(line: &InMemory) -> Rc<Cell<usize>> {
    let writes = Rc::new(Cell::new(0));
    let counted = writes.clone();
    line.tap(move |_, frame| {
        let is_write = matches!(
            request_in(frame),
            Some((Request::WriteVirtual { .. } | Request::WriteRam { .. } | Request::WriteOutput { .. }, _))
        );
        counted.set(counted.get() + usize::from(is_write));
        true
    });
    writes
}

#[test]
fn another_program_gets_no_write_even_with_the_probes_mark_left_in_its_memory() {
    let mut random = fastrand::Rng::with_seed(13);
    for target in Target::ALL {
        let id = if target.memory().has_words { "ID = (Morsetto probe 1)" } else { "" };
        for source in ["O1.1 = V1".to_owned(), format!("O1.1 = V1\n{id}")] {
            let line = line_to(&source, target);
            let counter = |number| -> Place { target.memory().counters.cell(number, 1) };
            let left_over = [77, 111, 80, 1, random.u16(..200), random.u16(..200)];
            line.device().vm_mut().write((0..).map(counter).zip(left_over));
            let writes = count_writes(&line);
            assert!(probe(&line).unwrap_err().to_string().contains("does not run the probe"));
            assert_eq!(writes.get(), 0);
        }
    }
}

#[test]
fn a_broken_link_gives_the_findings_so_far_and_a_new_run_is_whole() {
    for frames in [60, 150, 300] {
        let line = line_to(&program(Target::Dfcp4), Target::Dfcp4);
        let mut left: u32 = frames;
        line.tap(move |_, _| {
            left = left.saturating_sub(1);
            left > 0
        });
        let findings = probe(&line).unwrap();
        assert!(
            matches!(findings.ended_by, Some(LinkError::NoAnswer | LinkError::Unconfirmed)),
            "{findings}"
        );
        assert_eq!(findings.named(Verdict::Contradicted), NONE);
        assert_ne!(findings.named(Verdict::NotTried), NONE);

        line.tap(|_, _| true);
        line.wait(10_000);
        let findings = probe(&line).unwrap();
        assert_eq!(findings.named(Verdict::Confirmed).len(), findings.trials.len(), "{findings}");
    }
}
