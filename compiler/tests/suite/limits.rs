//! Input far past any real program is refused, and input just large is not.

use morsetto_compiler::{Code, limits};

use crate::{checked, codes};

fn script(body: &str) -> String {
    format!("SCRIPT 1\nTRIGGER = 1\n{body}\nENDSCRIPT")
}

fn doubling(levels: usize, line: impl Fn(usize) -> String) -> String {
    (1..=levels).map(line).collect()
}

#[test]
fn what_would_exhaust_memory_time_or_the_stack_is_refused() {
    let programs = [
        " ".repeat(limits::SOURCE_BYTES + 1),
        format!("O1.1 = {}I1.1", "(".repeat(100_000)),
        script(&format!("R0 = {}R1", "SWAP(".repeat(50_000))),
        script(&format!("R0 = {}R1", "!".repeat(50_000))),
        script(&("IF V1 THEN\n".repeat(200) + &"ENDIF\n".repeat(200))),
        script(&doubling(4_000, |n| format!("VAR X{n}\n"))),
        doubling(60, |n| format!("define N{n} (N{0} | N{0})\n", n - 1)) + "define N0 I1.1\nO1.1 = N60",
        doubling(30, |n| format!("MACRO M{n}()\nM{0}()\nM{0}()\nENDMACRO\n", n - 1))
            + "MACRO M0()\nENDMACRO\nM30()",
        doubling(30, |n| format!("MACRO M{n}(X)\nM{}(X|X)\nENDMACRO\n", n - 1))
            + "MACRO M0(X)\nV1=X\nENDMACRO\nM30(V2)",
        doubling(40, |n| format!("MACRO M{n}()\nM{}()\nENDMACRO\n", n - 1)) + "MACRO M0()\nENDMACRO\nM40()",
        "POWERON = (O1.1..O127:4.16 = 1)\n".repeat(10_000),
    ];
    for program in programs {
        assert!(codes(&program, None).contains(&Code::TooLarge), "{:.60}", program);
    }
}

#[test]
fn long_but_flat_programs_compile() {
    let programs = [
        format!("O1.1 = {}I1.1{}", "(".repeat(limits::NESTING), ")".repeat(limits::NESTING)),
        format!("O1.1 = I1.1{}", " | I1.2".repeat(20_000)),
        format!("O1.1 = {}I1.1", "!".repeat(20_000)),
        doubling(20_000, |n| format!("define N{} N{n}\n", n - 1)) + "define N20000 I1.1\nO1.1 = N0",
    ];
    for program in programs {
        assert_eq!(codes(&program, None), [], "{:.60}", program);
    }
}

#[test]
fn what_needs_itself_is_refused() {
    for program in ["define A A\nO1.1 = A", "MACRO A()\nB()\nENDMACRO\nMACRO B()\nA()\nENDMACRO\nA()"] {
        assert_eq!(codes(program, None), [Code::Circular], "{program}");
    }
}

#[test]
fn a_flood_of_errors_is_cut_off_and_says_so() {
    let diagnostics = checked(&"?\n".repeat(3 * limits::DIAGNOSTICS), Some(Default::default())).diagnostics;
    assert_eq!(diagnostics.len(), limits::DIAGNOSTICS + 1);
    assert!(diagnostics[limits::DIAGNOSTICS].message.contains("not shown"));
}
