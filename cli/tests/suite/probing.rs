//! `check --strict`, what `export` tells, and `probe`.

use std::fs;

use crate::servers::Server;
use crate::{folder_with, morsetto};

#[test]
fn only_a_strict_check_fails_on_an_unshown_form() {
    let folder = folder_with(&[("mixed.equ", b"O1.1 = I1.1 & AI2 > 5"), ("plain.equ", b"O1.1 = I1.1")]);
    assert_eq!(morsetto(&folder, "check mixed.equ").code, 0);
    assert_eq!(morsetto(&folder, "check --strict plain.equ").code, 0);
    let ran = morsetto(&folder, "check --strict mixed.equ");
    assert!(ran.code == 1 && ran.stderr.contains("N002"), "{}", ran.stderr);
}

#[test]
fn export_lists_what_may_be_refused_and_what_is_assumed() {
    let folder = folder_with(&[("hall.equ", b"O1.1 = TIMER(I1.1, 0, 5)\nO1.2 = O1.1")]);
    let ran = morsetto(&folder, "export hall.equ --target mcp4 -o OUT.EQU");
    assert_eq!(ran.code, 0);
    for said in ["reading an output", "may refuse: 1", "exact-delay: A delay lasts"] {
        assert!(ran.stderr.contains(said), "{}", ran.stderr);
    }
}

#[test]
fn the_probe_is_written_run_and_reported() {
    let folder = folder_with(&[("plant.equ", b"O1.1 = V1")]);
    assert_eq!(morsetto(&folder, "probe --target mcp -o plant.equ").code, 2, "it overwrites no program");
    assert_eq!(morsetto(&folder, "probe --target mcp").code, 2);
    assert_eq!(morsetto(&folder, "probe --target mcp -o PROBE.EQU").code, 0);
    assert_eq!(morsetto(&folder, "check --strict PROBE.EQU").code, 0);

    let plant = Server::start(&folder, "serve plant.equ --stock --tcp 0");
    let ran = morsetto(&folder, &format!("probe --tcp {}", plant.address));
    assert!(ran.code == 1 && ran.stderr.contains("does not run the probe"), "{}", ran.stderr);

    let spare = Server::start(&folder, "serve PROBE.EQU --stock --tcp 0");
    let ran = morsetto(&folder, &format!("probe --tcp {} -o report.txt", spare.address));
    assert!(
        ran.code == 0 && ran.stderr.contains("8 confirmed, 0 contradicted"),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
    assert!(ran.stdout.contains("\nwaves: confirmed\n"));
    assert_eq!(fs::read_to_string(folder.path().join("report.txt")).unwrap(), ran.stdout);
}
