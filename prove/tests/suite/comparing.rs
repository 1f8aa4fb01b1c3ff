//! Two versions of a program.

use fastrand::Rng;
use morsetto_compiler::compile;
use morsetto_model::Target;
use morsetto_prove::{Comparison, Subject, Verdict};
use morsetto_vm::{Claim, DateTime};

use super::{compiled, no_limit, seeds};
use crate::exhaustive::{Move, Run, input_values};
use crate::programs::Sample;

fn verdicts(old: &str, new: &str) -> String {
    let [(_, old), (_, new)] = [old, new].map(|text| compiled(&text.replace(" ; ", "\n"), Target::Mcp4));
    let comparison = Comparison::new(&old, &new);
    let in_words = |output| match comparison.verdict(output, &no_limit) {
        Verdict::Proved(_) => "same".to_owned(),
        Verdict::Broken(story) => format!("{:?}", comparison.values_after(&story, output)),
        Verdict::Undecided(_) => "undecided".to_owned(),
    };
    comparison.outputs().into_iter().map(in_words).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_edit_is_told_by_what_it_does() {
    assert_eq!(
        verdicts("O1.1 = !(I1.1 | I1.2) ; O1.2 = I1.1", "O1.1 = !I1.2 & !I1.1 ; O1.3 = I1.1"),
        "same [1, 0] [0, 1]"
    );
    assert_eq!(
        verdicts("O1.1 = TIMER(I1.1, 0, 50)", "O1.2 = TIMER(I1.2, 1, 1) ; O1.1 = TIMER(I1.1, 0, 50)"),
        "same [0, 1]"
    );
    assert_eq!(verdicts("O1.1 = TIMER(I1.1, 0, 50)", "V1 = TIMER(I1.1, 0, 50) ; O1.1 = V1"), "same");
    assert_eq!(verdicts("O1.1 = TIMER(I1.1, 0, 50)", "O1.1 = TIMER(I1.1, 0, 51)"), "[0, 1]");
    assert_eq!(verdicts("O1.1 = TI1.1", "O1.1 = TI1.1 ; POWERON = (O1.1 = -)"), "[0, 1]");
    assert_eq!(verdicts("AO2 = AI1 + AI1", "AO2 = AI1 * 2"), "same");
    assert_eq!(verdicts("O1.1 = CLOCK(7:00, 9:00)", "O1.1 = CLOCK(7:00, 8:00) | CLOCK(8:00, 9:00)"), "same");
    assert_eq!(verdicts("O1.1 = V1", "V1 = I1.1 & !I1.1 ; O1.1 = V1"), "undecided");
    // The program reads a timer's word, and only the timers' numbers have changed.
    let word = Target::Mcp4.memory().timers.cell(1, 1).first_byte() / 2;
    let [old, new] = [1, 2].map(|number| format!("V1 = TIMER{number}(I1.1, 50, 0) ; O1.1 = @WORD{word} > 0"));
    assert_eq!(verdicts(&old, &new), "undecided");
}

#[test]
fn an_edit_is_seen_where_no_equation_of_the_output_has_changed() {
    assert_eq!(verdicts("O1.1 = I1.1", "O1.1 = I1.1 ; POWERON = (O1.2 = 1)"), "same [0, 1]");
    let [old, new] = ["MOAN/I = (I1) ; O1.1 = AI1 > 300", "MOD4AM12 = (I1) ; O1.1 = AI1 > 3000"];
    assert_eq!([verdicts(old, new), verdicts(new, old)], ["[1, 0]", "[0, 1]"]);

    for copy in ["VAR P ; P = WORD(R5) ; AO1 = [P]", "CALL Show(R5) ; SUB Show([X]) ; AO1 = X ; ENDSUB"] {
        let [old, new] =
            [1, 2].map(|more| format!("R5 = AI2 + {more} ; SCRIPT 1 ; TRIGGER = I1.1 ; {copy} ; ENDSCRIPT"));
        assert_ne!(verdicts(&old, &new), "same");
    }
    let rivals = "V2 = C3 > 5 P(7)V1 ; C3 = P(20)V17 ; AO1 = C3";
    let [old, new] =
        ["V1 = I1.1 ; V17 = I1.1", "V17 = I1.1 ; V1 = I1.1"].map(|lines| format!("{lines} ; {rivals}"));
    assert_ne!(verdicts(&old, &new), "same");

    let [old, new] =
        [5, 6].map(|slave| format!("MODBUS {slave} (500, V20) = (W100, 1, R100) ; O1.1 = R100 > 5"));
    assert_eq!(verdicts(&old, &new), "undecided");
}

#[test]
fn what_other_controllers_and_modules_get_is_an_output() {
    for head in ["", "PUBLICV = (100, 8, 4)"] {
        let [(_, old), (_, new)] =
            ["", "!"].map(|not| compiled(&format!("{head}\nV101.1 = {not}I1.2"), Target::Dfcp4));
        let comparison = Comparison::new(&old, &new);
        assert!(matches!(comparison.verdict(comparison.outputs()[0], &no_limit), Verdict::Broken(_)));
    }
    let published = "ADDRESS = (1) ; NETWORK = (V1..V16) ; V1 = I1.1 ; V17 = I1.1";
    assert_eq!(verdicts(published, &published.replace("V1 = ", "V1 = !")), "[0, 1]");
    assert_eq!(verdicts(published, &published.replace("V17 = ", "V17 = !")), "same");
    assert_eq!(verdicts(published, "V1 = I1.1"), "undecided");
}

#[test]
fn the_same_value_at_rest_does_not_make_the_same_commands() {
    assert_eq!(verdicts("AO3 = DALI(G1, AI1, G2, AI1)", "AO3 = DALI(G5, AI1, G2, AI1)"), "undecided");
    assert_eq!(verdicts("AO3 = P(110)I2.2 & P(40)I2.2", "AO3 = P(40)I2.2"), "undecided");
    assert_eq!(verdicts("AO3 = P(40)I2.2", "AO3 = P(40)I2.2 ; V1 = I2.2"), "same");
}

#[test]
fn no_random_walk_tells_apart_what_is_called_the_same() {
    let mut same = 0;
    for seed in seeds(600) {
        let mut random = Rng::with_seed(seed);
        let old = Sample::random(&mut random, false);
        let donor = std::iter::repeat_with(|| Sample::random(&mut random, false))
            .find(|each| each.target == old.target)
            .unwrap();
        let mut new = old.clone();
        let line = random.usize(..(old.points.len()).min(donor.points.len()) - 1);
        new.lines[line].clone_from(&donor.lines[line]);
        let programs = [&old, &new].map(|sample| compile(&sample.text(), Some(sample.target)));
        let [Some(old_image), Some(new_image)] = programs.each_ref().map(|each| each.image.clone()) else {
            continue;
        };
        let subjects = [old_image, new_image].map(|image| Subject::new(image, Vec::new(), &[]));
        let output = programs[0].operand("O1.1").unwrap().place;
        let asked = std::cell::Cell::new(0);
        let verdict = Comparison::new(&subjects[0], &subjects[1])
            .verdict(output, &|| asked.replace(asked.get() + 1) > 2_000);
        if !matches!(verdict, Verdict::Proved(_)) {
            continue;
        }
        same += 1;
        let claim = Claim::Holds(programs[0].condition("O1.1").unwrap());
        let inputs =
            input_values(if donor.inputs.len() > old.inputs.len() { &donor } else { &old }, &programs[0]);
        let start = DateTime::constant(2026, 1, 5, random.i8(0..24), 0, 0, 0);
        let mut runs = programs.each_ref().map(|program| Run::new(program, &claim, start));
        for step in 0..300 {
            let values = inputs[random.usize(..inputs.len())].clone();
            let step = match step % 100 {
                0 => Move::Restart(values),
                _ if random.bool() => Move::Set(values),
                _ => Move::Wait([1, 50, 100, 500][random.usize(..4)]),
            };
            let values = runs.each_mut().map(|run| {
                run.make(&step);
                run.vm.read(output)
            });
            assert_eq!(values[0], values[1], "seed {seed}:\n{}\n\n{}", old.text(), new.text());
        }
    }
    assert!(same > 100, "{same}");
}
