//! The commands on `.morsetto` files.

use std::fs;

use morsetto_model::Place;
use morsetto_model::memory::scheduler;
use tempfile::TempDir;

use crate::servers::Server;
use crate::{folder_with, morsetto};

/// Zone 2 of `west` is on from 06:30 to 08:00 on day 7.
const PLANT: &str = r#"{"format": "morsetto-project", "version": 1, "name": "Plant", "controllers": [
    {"label": "east", "target": "mcp4",
     "tabs": {"Equations": "O1.1 = I1.1\n", "Tests": "test dark\nexpect O1.1 = 0\n"},
     "dashboard": {"groups": [], "points": {}, "scheduler": {}, "traced": []}},
    {"label": "west", "target": "dfcp4",
     "tabs": {"Equations": "O2.1 = !I2.1\n", "Tests": "test dark too\nexpect O2.1 = 0\n"},
     "dashboard": {"groups": [], "points": {}, "traced": [],
                   "scheduler": {"2": {"7": [1566, 2048, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]}}}}
]}"#;

fn folder() -> TempDir {
    folder_with(&[("plant.morsetto", PLANT.as_bytes())])
}

/// The first interval of zone 2 on day 7.
fn first_interval(server: &Server) -> Vec<u16> {
    let operand = |place| match place {
        Place::Word(address) => format!("@WORD{}", address / 2),
        other => panic!("{other:?} is no word"),
    };
    let operands: Vec<_> = scheduler::day_places(2, 7).take(2).map(operand).collect();
    server.values(&operands.join(" "))
}

#[test]
fn a_project_with_several_controllers_needs_one_named() {
    let folder = folder();
    for (arguments, code, said) in [
        ("check plant.morsetto", 2, "choose one with --controller: east, west"),
        ("check plant.morsetto --controller north", 2, "has no controller “north”; it has: east, west"),
        ("check plant.morsetto --controller West", 0, ""),
    ] {
        let ran = morsetto(&folder, arguments);
        assert!(ran.code == code && ran.stderr.contains(said), "{arguments}: {}", ran.stderr);
    }
    let map = morsetto(&folder, "map plant.morsetto --controller west").stdout;
    assert!(map.contains("O2.1") && !map.contains("O1.1"), "{map}");
}

#[test]
fn a_mistake_is_shown_with_its_tab_and_its_line_there() {
    let project = include_str!("../../../project/tests/samples/project-v1.morsetto").replace("I1.1", "I1.99");
    let folder = folder_with(&[("a.morsetto", project.as_bytes())]);
    let ran = morsetto(&folder, "check a.morsetto --controller 1");
    assert!(ran.code == 1 && ran.stderr.contains("a.morsetto (Equations):1:8"), "{}", ran.stderr);
}

#[test]
fn the_tests_of_all_controllers_run_unless_one_is_named() {
    let folder = folder();
    let all = morsetto(&folder, "test plant.morsetto");
    assert!(all.code == 1 && all.stdout.contains("1 passed, 1 failed"), "{}", all.stdout);
    assert!(all.stdout.contains("plant.morsetto (west):2"), "{}", all.stdout);
    assert_eq!(morsetto(&folder, "test plant.morsetto --controller east").code, 0);
}

#[test]
fn an_export_names_what_it_leaves_out() {
    let folder = folder();
    let ran = morsetto(&folder, "export plant.morsetto --controller west -o west.EQU");
    assert!(ran.stderr.contains("the other controllers") && ran.stderr.contains("the scheduler's times"));
    assert!(fs::read_to_string(folder.path().join("west.EQU")).unwrap().contains("O2.1 = !I2.1\r\n"));
}

#[test]
fn no_command_overwrites_a_project() {
    let folder = folder_with(&[("plant.morsetto", PLANT.as_bytes()), ("a.equ", b"O1.1 = I1.1")]);
    for arguments in ["fmt plant.morsetto", "export a.equ -o plant.morsetto", "build a.equ -o plant.morsetto"]
    {
        assert_eq!(morsetto(&folder, arguments).code, 2, "{arguments}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("plant.morsetto")).unwrap(), PLANT);
}

#[test]
fn a_served_project_has_its_schedule_also_after_a_restart() {
    let folder = folder();
    for _ in 0..2 {
        let server = Server::start(&folder, "serve plant.morsetto --controller west --tcp 0 --state state");
        assert_eq!((server.values("O2.1"), first_interval(&server)), (vec![1], vec![1566, 2048]));
    }
}

#[test]
fn an_upload_sends_the_schedule_too() {
    let folder = folder();
    let server = Server::start(&folder, "serve --tcp 0 --target dfcp4");
    let ran = morsetto(&folder, &format!("upload plant.morsetto --controller west --tcp {}", server.address));
    assert_eq!(ran.code, 0, "{}", ran.stderr);
    assert_eq!((server.values("O2.1"), first_interval(&server)), (vec![1], vec![1566, 2048]));
}

#[test]
fn a_program_padded_with_nuls_is_text() {
    let folder = folder_with(&[("a.equ", b"O1.1 = I1.1\r\n\0\0\0\0"), ("b.equ", b"O1.1 = \0I1.1")]);
    assert_eq!([morsetto(&folder, "check a.equ").code, morsetto(&folder, "check b.equ").code], [0, 2]);
}
