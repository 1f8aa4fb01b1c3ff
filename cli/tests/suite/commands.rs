//! The command, run as scripts run it.

use std::fs;

use crate::{Ran, folder_with, morsetto};

#[test]
fn the_conformance_suite_and_the_examples_pass() {
    let ran = morsetto(concat!(env!("CARGO_MANIFEST_DIR"), "/.."), "test conformance examples");
    let failures: Vec<_> = ran.stdout.lines().filter(|line| !line.starts_with("ok")).collect();
    let passed = ran.stdout.lines().count() - failures.len();
    assert_eq!((ran.code, failures), (0, vec![format!("{passed} passed, 0 failed").as_str()]));
    assert!(passed > 250);
}

#[test]
fn check_reports_every_error_on_stderr() {
    let folder = folder_with(&[("bad.EQU", b"O1.1 = &\r\nO1.9 = I1.1\r\n"), ("warned.Ext", b"V1 = I1.1")]);
    let ran = morsetto(&folder, "check bad.EQU --target mcp");
    assert_eq!((ran.code, ran.stdout.as_str()), (1, ""));
    assert!(
        ["bad.EQU:1:8", "bad.EQU:2:1", "2 errors"].iter().all(|part| ran.stderr.contains(part)),
        "{}",
        ran.stderr
    );

    let ran = morsetto(&folder, "check warned.Ext");
    assert!(
        ran.code == 0
            && ran.stderr.contains("warning[W005]")
            && ran.stderr.contains("guessed the target mcp4")
    );
}

#[test]
fn an_image_lists_as_its_program() {
    let folder = folder_with(&[("hall.equ", b"O1.1 = TIMER(I1.1, 0, 5)")]);
    assert_eq!(morsetto(&folder, "build hall.equ").code, 0);
    for file in ["hall.equ", "hall.mimg"] {
        assert_eq!(
            morsetto(&folder, &format!("list {file}")).stdout,
            "// target: mcp4\n\nO1.1 = TIMER1(I1.1, 0, 5)\n"
        );
    }
    assert!(morsetto(&folder, "resources hall.mimg").stdout.contains("Timers: 1 of 512"));
}

#[test]
fn build_never_destroys_a_file() {
    let folder = folder_with(&[("good.equ", b"O1.1 = I1.1"), ("bad.equ", b"O1.1 ="), ("old.mimg", b"old")]);
    assert_eq!(morsetto(&folder, "build bad.equ -o old.mimg").code, 1);
    assert_eq!(morsetto(&folder, "build good.equ -o ./good.equ").code, 2);
    assert_eq!(morsetto(&folder, "build good.equ -o bad.equ").code, 2);
    let contents =
        ["good.equ", "bad.equ", "old.mimg"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(contents, ["O1.1 = I1.1", "O1.1 =", "old"]);
}

#[test]
fn test_finds_scenarios_written_on_windows_and_counts_failures() {
    let scenario = "\u{FEFF}program ..\\hall.equ\r\ntest città\r\nexpect O1.1 = 1\r\ntest wrong\r\nwait 1m\r\nexpect O1.1 = 0\x1A";
    let scenario: Vec<u8> = scenario.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder_with(&[("HALL.EQU", b"O1.1 = !I1.1"), ("tests/A.SCN", &scenario)]);
    let ran = morsetto(&folder, "test tests");
    let expected = "ok   tests/A.SCN: città\nFAIL tests/A.SCN: wrong\n     tests/A.SCN:6: at 1m: expected O1.1 = 0, found 1\n1 passed, 1 failed\n";
    assert_eq!((ran.code, ran.stdout.as_str()), (1, expected));
}

#[test]
fn wrong_usage_and_unreadable_files_exit_2() {
    let folder = folder_with(&[("plant.BIN", &[1, 2, 3, 0xFF]), ("a.equ", b"")]);
    let cases = [
        ("check missing.equ", "cannot read missing.equ"),
        ("check plant.BIN", "binary file"),
        ("check .", "cannot read ."),
        ("check a.equ --target mcp5", "not a target"),
        ("build a.equ -o no/such/folder", "cannot write"),
        ("test .", "no .scn file"),
        ("test plant.BIN", "binary file"),
        ("explain E999", "no code"),
        ("frobnicate", "Usage"),
    ];
    for (arguments, complaint) in cases {
        let ran = morsetto(&folder, arguments);
        assert!(ran.code == 2 && ran.stderr.contains(complaint), "{arguments}: {}", ran.stderr);
    }
}

#[test]
fn explain_describes_a_code() {
    assert!(morsetto(".", "explain e008").stdout.starts_with("E008: Two equations for one output\n"));
}

#[test]
fn export_writes_windows_text_and_spares_the_source() {
    let folder = folder_with(&[("a.equ", "O1.1 = I1.1 // più\n".as_bytes())]);
    assert_eq!(morsetto(&folder, "export a.equ -o a.equ").code, 2);
    assert_eq!(morsetto(&folder, "export a.equ --target mcp -o B.EQU").code, 0);
    assert_eq!(
        fs::read(folder.path().join("B.EQU")).unwrap(),
        b"// target: mcp\r\nO1.1 = I1.1 // pi\xF9\r\n"
    );
}

#[test]
fn fmt_keeps_the_encoding_and_map_prints_csv() {
    let folder = folder_with(&[("a.equ", b"O1.1=I1.1 // pi\xF9\r\n")]);
    assert_eq!(morsetto(&folder, "fmt a.equ").code, 0);
    assert_eq!(fs::read(folder.path().join("a.equ")).unwrap(), b"O1.1 = I1.1  // pi\xF9\r\n");
    assert!(morsetto(&folder, "map a.equ").stdout.contains("\r\nO1.1,,Output,O1,Driven,513,0,"));
}

#[test]
fn test_writes_junit_and_vcd() {
    let scenario = b"program\ndefine Lamp O1.1\nLamp = I1.1\nendprogram\ntest a <b>\nwait 1s\npress I1.1\nexpect Lamp = 1";
    let folder = folder_with(&[("a.scn", scenario)]);
    assert_eq!(morsetto(&folder, "test a.scn --junit out/a.xml --vcd out").code, 1);
    let read = |name| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert!(
        read("a.xml")
            .contains("name=\"a &#60;b&#62;\"><failure message=\"expected Lamp = 1, found 0\">a.scn:8<")
    );
    assert!(
        read("001-a--b-.vcd").contains("$var wire 1 s1 Lamp $end")
            && read("001-a--b-.vcd").ends_with("#1000\n1s0\n1s1\n#1100\n0s0\n0s1\n")
    );
}

#[test]
fn diagnostics_failures_and_explanations_come_in_the_chosen_language() {
    let folder = folder_with(&[
        ("a.equ", b"// target: mcp4\nO1.1 = Door"),
        ("a.mimg", b"MRST\x01\x00cut"),
        ("a.scn", b"program\nO1.1 = I1.1\nendprogram\ntest a\nexpect O1.1 = 1"),
    ]);
    for arguments in ["check a.equ", "list a.mimg", "test a.scn", "explain E002"] {
        let [english, italian, dutch] =
            ["en", "it", "nl"].map(|code| morsetto(&folder, &format!("{arguments} --language {code}")));
        assert_eq!((italian.code, dutch.code), (english.code, english.code), "{arguments}");
        let said = |ran: &Ran| format!("{}{}", ran.stdout, ran.stderr);
        assert_eq!(said(&english), said(&morsetto(&folder, arguments)));
        for phrase in ["is not defined", "is damaged", "expected O1.1", "Unknown name", "Instead of"] {
            assert!(!said(&italian).contains(phrase) && !said(&dutch).contains(phrase), "{}", said(&italian));
        }
    }
    assert!(morsetto(&folder, "explain E002 --language it").stdout.starts_with("E002: Nome sconosciuto\n"));
    assert_eq!(morsetto(&folder, "explain --language de").code, 2);
}
