//! The scenario format: above all, that what should fail does fail, and says why.

/// Each test's failure as `line[@ms]: message`, or `ok`.
fn outcomes(scenario: &str) -> Vec<String> {
    let read = |name: &str| match name {
        "my plant.equ" => {
            Ok("define Error O1.1\nError = TIMER(I1.1, 10, 0)\nAO2 = P(1)V1 & P(2)V1".to_owned())
        }
        _ => Err(format!("cannot read {name}")),
    };
    let describe = |failure: morsetto_scenario::Failure| {
        let time = failure.at.map(|at| format!("@{at}")).unwrap_or_default();
        format!("{}{time}: {}", failure.line, failure.message.lines().next().unwrap_or_default())
    };
    morsetto_scenario::run(scenario, "test.scn", read)
        .map(|outcome| outcome.failure.map_or("ok".to_owned(), describe))
        .collect()
}

#[test]
fn a_failure_gives_its_line_time_and_both_values() {
    let cases = [
        ("SET i1.1 = 1\nWAIT 1S\nExpect error = 1", "ok"),
        ("set R1 = -2\nexpect R1 = 65534, R1 = -3..0", "ok"),
        (
            "wait 1.5s\nexpect Error = 1, R0 = 1..2",
            "4@1500: expected Error = 1, found 0; expected R0 = 1..2, found 0",
        ),
        ("press V1\nexpect sent AO2 = 2, 1", "4@100: expected sent AO2 = 2, 1, found 1, 2"),
        ("press V1\nwait 1s\nexpect sent AO2 = 1, 2", "5@1100: expected sent AO2 = 1, 2, found nothing"),
        (
            "always !Error\npress I1.1 for 5s",
            "4@1000: expected `!Error` to hold always (line 3), but it is false",
        ),
        ("always !V2003\nwait 1s", "4@500: expected `!V2003` to hold always (line 3), but it is false"),
        (
            "always CLOCK(12:00, 12:01)\nwait 1h",
            "4@60000: expected `CLOCK(12:00, 12:01)` to hold always (line 3), but it is false",
        ),
        ("press I1.1", "2: this test checks nothing: add an `expect` or an `always`"),
        ("expect error line 1", "3: expected an error in line 1, found none"),
        ("expect warning line 1", "3: expected a warning in line 1, found only in line 3"),
        ("program\nO1.1 =\nendprogram\nexpect O1.1 = 0", "2: the program does not compile:"),
        (
            "program\nO1.1 =\nendprogram\nexpect error line 1\nexpect O1.1 = 0",
            "2: the program does not compile:",
        ),
        ("program other.equ\nexpect V1 = 0", "3: cannot read other.equ"),
        ("set I1.1 = 2\nexpect V1 = 0", "3@0: I1.1 holds 0 to 1, not 2"),
        ("expect Eror = 0", "3@0: `Eror` is not defined; did you mean `Error`?"),
        ("expect sent R1 = nothing", "3@0: `R1` is no real output, such as `AO1` or `O1.1`"),
        ("expect V1 = 0\nstart 2026-01-01 00:00", "4: set-up lines come before a test's first step"),
        (
            "start 2026-02-30 08:00",
            "3: write a real date from 2000 to 2099, year first, and a time: `start 2026-03-02 08:00`",
        ),
        ("wait 2,5s", "3: write decimals with a point, such as `2.5s`"),
        ("wait 36000d\nwait 36000d\nexpect V1 = 0", "4@3110400000000: a test can last 100 years at most"),
        (
            "fail I128\nexpect V1 = 0",
            "3@0: `I128` is no module of this controller: write one such as `I3` or `O2`, or `bus`",
        ),
    ];
    for (steps, expected) in cases {
        assert_eq!(
            outcomes(&format!("program my plant.equ // here\ntest it\n{steps}")),
            [expected],
            "{steps}"
        );
    }
}

#[test]
fn a_test_overrides_the_set_up_and_starts_afresh() {
    let scenario = "target mcp\nprogram\nO1.1 = C0 > 0 UI1.1\nendprogram\n\
                    test one\npress I1.1\nexpect C0 = 1\ntest two\nexpect C0 = 0\ntest three\ntarget mcp4\nexpect error line 1";
    assert_eq!(outcomes(scenario), ["ok"; 3]);
}

#[test]
fn a_mistake_fails_its_own_test_and_one_in_the_set_up_fails_all() {
    let tests = "program my plant.equ\ntest one\nexpct V1 = 0\ntest two\nexpect V1 = 0";
    assert!(
        matches!(&outcomes(tests)[..], [first, second] if first.starts_with("3: `expct`") && second == "ok")
    );
    assert!(
        outcomes(&format!("target mcp9\n{tests}")).iter().all(|outcome| outcome.starts_with("1: `mcp9`"))
    );
    assert_eq!(outcomes("// nothing"), ["1: there is no test: begin one with `test` and its name"]);
    assert_eq!(outcomes("test one\nprogram\nV1 = I1.1"), ["2: this `program` has no `endprogram`"]);
}

#[test]
fn steps_too_large_to_be_packed_run_alike() {
    let gap = " ".repeat(300);
    let scenario = format!(
        "program\nO1.1 = DATE(01/03, 31/03)\nendprogram\ntarget mcp4\ntest it\n\
         set R1{gap}= 7\nset R2 = 8, R3 = 9\nwait 60d\nexpect R1 = 7, R2 = 8, R3 = 9, O1.1 = 1"
    );
    assert_eq!(outcomes(&scenario), ["ok"]);
}

#[test]
fn points_of_one_byte_with_many_readers_wake_them_alone_and_together() {
    let readers: String = (0..100).map(|index| format!("V{} = I1.{}\n", index + 1, index % 2 + 1)).collect();
    let scenario = format!(
        "program\n{readers}endprogram\ntarget mcp4\ntest it\n\
         set I1.1 = 1\nexpect V1 = 1, V99 = 1, V100 = 0\n\
         set I1.3 = 1\nexpect V1 = 1, V2 = 0\n\
         set I1.1 = 0, I1.2 = 1\nexpect V1 = 0, V2 = 1, V99 = 0, V100 = 1"
    );
    assert_eq!(outcomes(&scenario), ["ok"]);
}
