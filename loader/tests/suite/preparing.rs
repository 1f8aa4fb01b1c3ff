//! What goes into which part, where the loader is put, and what a program that does not fit is told.

use morsetto_compiler::{Severity, compile};
use morsetto_loader::{Avoided, Parts, fixed_lines, prepare};
use morsetto_locale::ToMessage;

use crate::site::{Site, TARGETS, image, parts, powered, prepared};

fn refusal(source: &str) -> String {
    let outcome = Parts::of(source, &image(source)).and_then(|parts| prepare(&parts, &Avoided::default()));
    outcome.map(drop).unwrap_err().to_message().to_string()
}

#[test]
fn the_result_is_strict_and_can_be_exported_on_both_targets() {
    for (target, modules) in TARGETS.into_iter().zip(["MOD4-4R = (I1, O1)", "DF4I = (I1)\nDF4RP = (O1)"]) {
        let source =
            format!("// target: {target}\n{modules}\nO1.1 = TI1.1\n// fixed\nO1.2 = I1.2\n// endfixed");
        let prepared = prepared(&source);
        let compilation = compile(&prepared.text, None);
        assert_eq!((compilation.target, prepared.unportable), (target, 0));
        let warnings: Vec<_> =
            compilation.diagnostics.iter().filter(|each| each.severity() != Severity::Note).collect();
        assert!(warnings.is_empty(), "{warnings:#?}");
        assert!(prepared.file().unwrap().is_ascii());
        assert!(refusal(&prepared.text).contains("has a loader already"));
    }
}

const MIXED: &str = "define Key I1.1
MOD4-4R = (I1, O1)
O1.1 = Key | \\
  I1.2
// Fixed
O1.2 = I1.3
// endfixed
MACRO Follow(Out, In)
  Out = In
ENDMACRO
Follow(O1.3, I1.4)
SCHEDULER 1 (V1)
SCRIPT 127
  TRIGGER = 1
  VAR Table
  Table = R1000
  R1000 = Table + 1
ENDSCRIPT";

#[test]
fn only_equations_outside_the_marks_are_changeable() {
    assert_eq!(fixed_lines(MIXED, &parts(MIXED)), [2, 6, 12, 13, 14, 15, 16, 17, 18]);
    assert_eq!(Site::prepared_with(MIXED).loader().table.lines(), ["O1.1 = I1.1 | I1.2", "O1.3 = I1.4"]);
}

#[test]
fn the_loader_keeps_clear_of_the_programs_words_scripts_and_variables() {
    let mut site = Site::prepared_with(MIXED);
    site.upload(&MIXED.replace("Key |", "!Key |")).unwrap();
    let [before] = site.read(["R1000"]);
    site.line.wait(5_000);
    assert_eq!(site.read(["O1.1", "R1000"]), [1, before + 5]);
    assert!(prepared(MIXED).taken.to_string().contains("scripts 123, 124, 125, 126"));
}

#[test]
fn the_loader_can_be_moved() {
    let source = "O1.1 = I1.1";
    let taken = |list| prepare(&parts(source), &Avoided::read(list).unwrap()).unwrap().taken.to_string();
    assert!(taken("").contains(
        "`R128..R1023`, `C100..C1023`, `V1985..V2000`, the timers 510, 511 and the scripts 124, 125, 126, 127"
    ));
    let moved = "r900..R1023, C1000, V1990, TIMER511, SCRIPT120..SCRIPT127";
    assert!(
        taken(moved)
            .contains("`R0..R895`, `C76..C999`, `V1969..V1984`, the timers 509, 510 and the scripts 116,"),
        "{}",
        taken(moved)
    );

    // With less room the tables are smaller.
    let cramped = prepare(&parts(source), &Avoided::read("R0..R1023, C0..C200").unwrap()).unwrap();
    let mut site = Site::around(powered(image(&cramped.text)));
    site.upload("O1.1 = !I1.1\nR1 = AI2 + 1").unwrap();
    assert_eq!(site.read(["O1.1", "R1"]), [1, 1]);

    for wrong in ["O1", "R5..R1", "R1..", "TIMER", "R1;R2", "R1..TIMER3"] {
        assert!(Avoided::read(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn spelling_and_changeable_equations_do_not_count_for_the_fixed_part() {
    let fingerprint = |source: &str| parts(source).fingerprint();
    let plain = fingerprint(
        "MOD8R = (O1)\nMOD8I/A = (I1)\n// fixed\nO1.1 = TIMER(I1.1, 1, 2)\nO1.2 = I1.2\n// endfixed",
    );
    let respelled = "define Key I1.2\nMOD8I/A = (I1)\nMOD8R = (O1)\nV1 = TIMER(Key, 5, 5)\n// fixed\nO1.2=Key\nO1.1 = TIMER(I1.1, 1, 2)\n// endfixed";
    assert_eq!(fingerprint(respelled), plain);
    assert_ne!(fingerprint(&respelled.replace("1, 2)", "1, 3)")), plain);
    assert_ne!(fingerprint(&respelled.replace("Key I1.2", "Key I1.3")), plain);
}

#[test]
fn a_program_that_is_too_large_is_told_how_much_to_make_fixed() {
    let toggles: Vec<_> = (1..=300).map(|number| format!("V{number} = TI1.1 | RI1.2")).collect();
    let source = toggles.join("\n");
    let obstacle = parts(&source).obstacle(None).unwrap();
    assert!(obstacle.message.to_string().contains("`// fixed`"));
    let with_fixed = |count: usize| {
        format!("// fixed\n{}\n// endfixed\n{}", toggles[..count].join("\n"), toggles[count..].join("\n"))
    };
    let line = obstacle.line.unwrap() as usize;
    assert_eq!(parts(&with_fixed(line)).obstacle(None), None);
    assert!(parts(&with_fixed(line - 1)).fill(None).unwrap().per_cent() > 100);
}

#[test]
fn what_the_loader_cannot_do_is_named_with_its_line() {
    let long = format!("V1 = {}", ["I1.1"; 70].join(" | "));
    for (source, told) in [
        ("// target: mcp\nO1.1 = I1.1", "classic controller has no scripts"),
        ("V1 = I1.1\n// fixed\nV2 = I1.1", "line 2: `// fixed` has no `// endfixed`"),
        ("// endfixed", "line 1: `// endfixed` has no `// fixed`"),
        (&long, "line 1: this equation is too long"),
        ("V1 = I1.1\nV2032 = I1.1", "line 2: the loader does not write `V2032`"),
        ("MOD8I/A = (I1)\nO2.1 = I1.1", "line 2: the module of `O2.1` is not declared"),
        ("POWERON = (R0..R1023 = 0, C0..C1023 = 0)", "two long rows"),
    ] {
        assert!(refusal(source).contains(told), "{source}: {}", refusal(source));
    }
    let refusal = Site::prepared_with("").upload("V1 = I1.1\nR500 = AI1 + 1").unwrap_err().to_string();
    assert!(refusal.contains("line 2: `R500` belongs to the controller's loader"), "{refusal}");
}

#[test]
fn a_fixed_reader_of_a_changeable_result_is_cautioned() {
    let cautions = parts("MOD4-4R = (I1, O1)\nV1 = !I1.1\n// fixed\nO1.1 = TV1\n// endfixed").cautions();
    assert_eq!(cautions.iter().map(|caution| caution.line).collect::<Vec<_>>(), [Some(4)]);
    assert_eq!(parts("MOD4-4R = (I1, O1)\nO1.1 = TI1.1").cautions(), []);
}

#[test]
fn a_table_and_a_fixed_part_give_the_whole_program_back() {
    let table = Site::prepared_with(MIXED).loader().table;
    let whole = parts(&parts(MIXED).text_with(&table));
    assert!(whole.fingerprint() == parts(MIXED).fingerprint() && table.is_of(&whole));
    assert!(table.is_of(&parts(&table.text())));
}
