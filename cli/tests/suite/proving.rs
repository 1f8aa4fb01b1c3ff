//! `morsetto prove` and `morsetto compare`.

use tempfile::TempDir;

use crate::{Ran, folder_with, morsetto};

const PROJECT: &str = r#"{"format": "morsetto-project", "version": 1, "name": "Plant", "controllers": [
    {"label": "east", "target": "mcp4",
     "tabs": {"Equations": "O1.1 = I1.1 & !I1.2\nO1.2 = I1.2 & !I1.1\n", "Tests": "always !(O1.1 & O1.2)\n"},
     "dashboard": {"groups": [], "points": {}, "scheduler": {}, "traced": []}},
    {"label": "west", "target": "dfcp4",
     "tabs": {"Equations": "O2.1 = I2.1\n", "Tests": "always !O2.1\n"},
     "dashboard": {"groups": [], "points": {}, "scheduler": {}, "traced": []}}
]}"#;

fn folder() -> TempDir {
    folder_with(&[
        ("old.equ", b"// target: mcp4\nO1.1 = I1.1 & !I1.2\nO1.2 = I1.2 & !I1.1"),
        ("tidied.equ", b"// target: mcp4\nO1.1 = !I1.2 & I1.1\nO1.2 = I1.2 & !I1.1"),
        ("new.equ", b"// target: mcp4\nO1.1 = I1.1 & !I1.2\nO1.2 = TIMER(I1.2, 0, 5)"),
        ("domino.equ", b"// target: dfcp4\nO1.1 = I1.1"),
        ("bad.equ", b"O1.1 ="),
        ("good/safe.scn", b"program ../old.equ\nalways !(O1.1 & O1.2)"),
        ("good/plain.scn", b"test dark\nprogram ../old.equ\nexpect O1.1 = 0"),
        ("unsafe.scn", b"program new.equ\nalways !(O1.1 & O1.2)"),
        ("misspelt.scn", b"program old.equ\nalways !Lamp\nalways !(O1.1 & O1.2)"),
        ("errors.scn", b"program bad.equ\nalways !O1.1"),
        ("plant.morsetto", PROJECT.as_bytes()),
    ])
}

#[track_caller]
fn assert_ends(ran: &Ran, code: i32, last_line: &str, said: &str) {
    let all = format!("{}{}", ran.stdout, ran.stderr);
    assert_eq!((ran.code, ran.stdout.lines().last().unwrap_or_default()), (code, last_line), "{all}");
    assert!(all.contains(said), "{all}");
}

#[test]
fn only_rules_that_are_all_proved_give_status_0() {
    let folder = folder();
    for (arguments, code, last_line, said) in [
        ("good", 0, "1 proved, 0 broken, 0 undecided", "safe.scn:2: always !(O1.1 & O1.2)"),
        ("good unsafe.scn", 1, "1 proved, 1 broken, 0 undecided", "1. switch the controller on"),
        ("misspelt.scn", 1, "1 proved, 0 broken, 1 undecided", "`Lamp` is not defined"),
        ("errors.scn", 1, "0 proved, 0 broken, 1 undecided", "does not compile"),
        ("good --timeout 0", 1, "0 proved, 0 broken, 1 undecided", "the time limit"),
        ("good/plain.scn", 1, "0 proved, 0 broken, 0 undecided", "there is no rule to prove"),
        ("plant.morsetto", 1, "1 proved, 1 broken, 0 undecided", "plant.morsetto (west):1"),
        ("plant.morsetto --controller east", 0, "1 proved, 0 broken, 0 undecided", "(east)"),
        ("good --controller east", 2, "", "is for a .morsetto project"),
        ("good missing.scn", 2, "", "cannot read missing.scn"),
    ] {
        assert_ends(&morsetto(&folder, &format!("prove {arguments}")), code, last_line, said);
    }
}

#[test]
fn a_wrong_timeout_is_refused() {
    let folder = folder();
    for timeout in ["NaN", "-1", "inf", "1e300", "soon"] {
        assert_ends(
            &morsetto(&folder, &format!("prove good --timeout {timeout}")),
            2,
            "",
            "number of seconds",
        );
    }
}

#[test]
fn a_written_story_fails_as_a_test_on_its_rule() {
    let folder = folder();
    morsetto(&folder, "prove unsafe.scn plant.morsetto --out stories");
    assert_ends(&morsetto(&folder, "test stories"), 1, "0 passed, 2 failed", "`!(O1.1 & O1.2)` to hold");
}

#[test]
fn only_outputs_that_are_all_the_same_give_status_0() {
    let folder = folder();
    for (arguments, code, last_line, said) in [
        ("old.equ tidied.equ", 0, "2 same, 0 different, 0 undecided", "same      O1.1"),
        ("old.equ new.equ", 1, "1 same, 1 different, 0 undecided", "0 in the old program and 1 in the new"),
        ("old.equ tidied.equ --timeout 0", 1, "1 same, 0 different, 1 undecided", "the time limit"),
        ("plant.morsetto old.equ --controller east", 0, "2 same, 0 different, 0 undecided", ""),
        ("old.equ domino.equ", 2, "", "choose one with --target"),
        ("old.equ bad.equ", 1, "", "1 error"),
        ("old.equ missing.equ", 2, "", "cannot read missing.equ"),
    ] {
        assert_ends(&morsetto(&folder, &format!("compare {arguments}")), code, last_line, said);
    }
}

#[test]
fn a_written_difference_expects_the_old_value_of_the_new_program() {
    let folder = folder();
    morsetto(&folder, "compare old.equ new.equ --out stories");
    assert_ends(&morsetto(&folder, "test stories"), 1, "0 passed, 1 failed", "expected O1.2 = 0, found 1");
}

#[test]
fn a_program_that_leaves_for_a_controller_warns_of_its_broken_rules() {
    let folder = folder();
    for command in ["export", "prepare"] {
        for (controller, is_broken) in [("east", false), ("west", true)] {
            let ran =
                morsetto(&folder, &format!("{command} plant.morsetto --controller {controller} -o OUT.EQU"));
            assert_eq!(ran.code, 0, "{}", ran.stderr);
            assert_eq!(
                ran.stderr.contains("warning: the program breaks the rule `!O2.1`"),
                is_broken,
                "{}",
                ran.stderr
            );
        }
    }
}
