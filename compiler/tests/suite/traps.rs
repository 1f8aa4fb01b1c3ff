//! Programs that compile and cannot do what was meant. conformance/traps.scn has the plainest form of each.

use morsetto_compiler::Code;
use morsetto_model::Target::{self, Dfcp4, Mcp, Mcp4};

use crate::{checked, codes, fixed};

#[rustfmt::skip]
const TRAPS: &[(Target, &str, Code)] = &[
    (Mcp4, "V7 = RLI1.3 | (SLI1.1 & RI1.2)", Code::BrokenLatch),
    (Mcp4, "O1.1 = SI1.1 & (RI1.2 | RI1.3)", Code::BrokenLatch),
    (Mcp4, "O1.1 = SI1.1 & I1.2 | SI1.3", Code::BrokenLatch),
    (Mcp4, "define Stop I1.2\nO1.1 = R!Stop", Code::BrokenLatch),
    (Mcp4, "MACRO L(X)\nX = SI1.1 & RI1.2 | RI1.3\nENDMACRO\nL(O1.1)", Code::BrokenLatch),
    (Dfcp4, "DF4I = (I6)\nDFTP = (O9)\nO9.2 = TIMER(I6.1, 0, 50)", Code::ShutterDriven),
    (Dfcp4, "DFTP = (O9)\nSCRIPT 1\nTRIGGER = 5\nO9.1 = 1\nENDSCRIPT", Code::ShutterDriven),
    (Mcp, "O1.1 = CLOCK(C10, C11)", Code::CounterWidth),
    (Mcp4, "POWERON = (R1 = 2, R3 = 5)\nR3 = AI1 + 1", Code::LostAtPowerUp),
    (Mcp, "V1 = C1 > 1 P[64]V998\nO1.1 = A1 > C1", Code::LatePreset),
    (Mcp4, "O1.1 = R1 < 0", Code::NegativeNumber),
    (Dfcp4, "DFTA = (I1)\nDF4R = (O1)\nR0 = AI1 - 2730 / 10\nO1.1 = R0 > 25", Code::NegativeNumber),
    (Mcp4, "O1.1 = AI3 < 20,5", Code::OwnUnit),
    (Mcp4, "O1.1 = CLOCK(SUN:2:15, SUN:2:45)", Code::MovedHour),
    (Mcp4, "MACRO M(A)\nO1.1 = !A\nENDMACRO\nM(I1.1 & I1.2)", Code::TornArgument),
    (Dfcp4, "DF4I = (I131)\nPUBLICV = (130, 8, 4)", Code::AddressClash),
];

#[rustfmt::skip]
const SOUND: &[(Target, &str)] = &[
    (Mcp4, "O1.1 = (SI1.1 | SI1.2) & RI1.3 & RI1.4"),
    (Mcp4, "O1.1 = SI1.1 & RI1.2 | I1.3"),
    (Mcp, "V1 = (I1.1 | V1) & RI1.2\nO1.1 = V1"),
    (Mcp, "O1.1 = TIMER(I1.1, C40, C42)"),
    (Mcp4, "O1.1 = AI3 < 200, 5"),
    (Mcp4, "O1.1 = CLOCK(1:00, 4:00)"),
    (Mcp4, "O1.1 = CLOCK(MON:2:15, MON:2:45)"),
    (Mcp4, "LOCALIZE = (LONGITUDE = 7, LATITUDE = 46, TIMEZONE = 1, ELEVATION = R8)\nO1.1 = R8 > 20 & R8 <= 90"),
];

#[test]
fn a_trap_is_known_by_its_kind() {
    let missed = TRAPS.iter().filter(|&&(target, source, code)| !codes(source, Some(target)).contains(&code));
    let missed: Vec<_> = missed.map(|&(target, source, _)| (source, codes(source, Some(target)))).collect();
    assert_eq!(missed, []);
}

#[test]
fn a_sound_program_of_the_same_shape_gets_no_warning() {
    for &(target, source) in SOUND {
        assert_eq!(codes(source, Some(target)), [], "{source}");
    }
}

#[test]
fn decimals_are_explained_in_the_modules_unit() {
    for threshold in ["20.5", "20,5"] {
        let source = format!("DFTA = (I3)\nDF4R = (O1)\nO1.1 = AI3 < {threshold}");
        let diagnostic = checked(&source, Some(Dfcp4)).diagnostics.remove(0);
        assert!(diagnostic.hint.contains("`2935`"), "{diagnostic:?}");
        assert!(fixed(&source, Dfcp4, diagnostic.code)[0].ends_with("AI3 < 2935"));
    }
    let unknown_module = checked("O1.1 = AI3 < 20.5", Some(Mcp4)).diagnostics.remove(0);
    assert!(!unknown_module.hint.contains("205"), "{unknown_module:?}");
}

/// A latch of distinct points, as text and as a function of the terms' values.
enum Shape {
    Set(usize),
    Reset(usize),
    And(Box<Shape>, Box<Shape>),
    Or(Box<Shape>, Box<Shape>),
}

impl Shape {
    fn random(points: std::ops::Range<usize>, random: &mut fastrand::Rng) -> Self {
        if points.len() == 1 {
            return if random.bool() { Self::Set(points.start) } else { Self::Reset(points.start) };
        }
        let middle = random.usize(points.start + 1..points.end);
        let left = Box::new(Self::random(points.start..middle, random));
        let right = Box::new(Self::random(middle..points.end, random));
        if random.bool() { Self::And(left, right) } else { Self::Or(left, right) }
    }

    fn text(&self) -> String {
        match self {
            Self::Set(point) => format!("SLI1.{point}"),
            Self::Reset(point) => format!("RLI1.{point}"),
            Self::And(left, right) => format!("({} & {})", left.text(), right.text()),
            Self::Or(left, right) => format!("({} | {})", left.text(), right.text()),
        }
    }

    fn next(&self, is_on: bool, pressed: Option<usize>) -> bool {
        match self {
            Self::Set(point) => is_on || pressed == Some(*point),
            Self::Reset(point) => pressed != Some(*point),
            Self::And(left, right) => left.next(is_on, pressed) && right.next(is_on, pressed),
            Self::Or(left, right) => left.next(is_on, pressed) || right.next(is_on, pressed),
        }
    }
}

#[test]
fn a_latch_is_warned_of_exactly_when_its_truth_table_is_broken() {
    let mut random = fastrand::Rng::with_seed(18);
    let mut sound = 0;
    for _ in 0..2000 {
        let points = 1..random.usize(3..=6);
        let shape = Shape::random(points.clone(), &mut random);
        let source = format!("O1.1 = {}", shape.text());
        let codes = codes(&source, Some(Mcp4));
        // Sets and resets that are joined by `|` alone are an error.
        if checked(&source, Some(Mcp4)).image.is_none() {
            continue;
        }
        let resets: Vec<_> = points.filter(|point| source.contains(&format!("RLI1.{point}"))).collect();
        let each_reset_works = resets.iter().all(|&reset| !shape.next(true, Some(reset)));
        let works = !shape.next(false, None) && !resets.is_empty() && each_reset_works;
        assert_eq!(codes.contains(&Code::BrokenLatch), !works, "{source}");
        sound += usize::from(works);
    }
    assert!(sound > 100, "{sound}");
}
