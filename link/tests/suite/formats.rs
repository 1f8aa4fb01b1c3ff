//! What version 1 stored still opens whole.

use morsetto_link::Package;
use morsetto_link::device::state::{StateError, Stored, StoredMemory, StoredProgram};
use morsetto_link::host::settings::{Backup, Item};
use morsetto_link::host::takeover::Memo;
use morsetto_model::Target::{Dfcp4, Mcp};
use morsetto_model::program::{Port, PortKind};

use crate::bench::{package, place};

const PROGRAM: &[u8] = include_bytes!("../samples/program-v1.bin");
const MEMORY: &[u8] = include_bytes!("../samples/memory-v1.bin");
const FIELD: &[u8] = include_bytes!("../samples/field-v1.bin");
const SETTINGS: &str = include_str!("../samples/settings-v1.json");

#[test]
fn a_stored_program_and_its_package() {
    let stored = StoredProgram::from_bytes(PROGRAM).unwrap();
    let expected = package(Dfcp4, "O1.1 = TI1.1 // Città");
    assert_eq!((stored.started_with, Package::from_bytes(&stored.package)), (Some(7), Ok(expected)));
}

#[test]
fn stored_memory() {
    let expected = StoredMemory {
        target: Dfcp4,
        bytes: vec![(4097, 5), (6145, 200)],
        clock_offset_ms: Some(-3_600_000),
    };
    assert_eq!(StoredMemory::from_bytes(MEMORY), Ok(expected));
}

#[test]
fn damage_anywhere_in_the_state_is_noticed() {
    for index in 0..PROGRAM.len() {
        let mut bytes = PROGRAM.to_vec();
        bytes[index] ^= 0x10;
        let expected = if matches!(index, 4 | 5) { StateError::Newer } else { StateError::Damaged };
        assert_eq!(StoredProgram::from_bytes(&bytes), Err(expected));
        assert!(StoredProgram::from_bytes(&PROGRAM[..index]).is_err());
    }
}

#[test]
fn a_backup_of_settings() {
    let backup = Backup::read(SETTINGS).unwrap();
    let shown =
        [Item::Cell(place(Dfcp4, "R3")), Item::Cell(place(Dfcp4, "C4")), Item::Day { zone: 16, day: 7 }]
            .map(|item| Item::show(&backup.values[&item]));
    assert_eq!((shown, backup.id.as_str()), (["215", "9", "6:30–8:00"].map(str::to_owned), "Villa"));
    let refusal = |from, to| Backup::read(&SETTINGS.replace(from, to)).unwrap_err().to_string();
    assert_eq!(refusal("\"version\": 1", "\"version\": 2"), "it was made by a newer Morsetto");
    assert_eq!(refusal("\"3\"", "\"3000\""), "the DFCP 4 cannot have R3000 = 215");
}

#[test]
fn a_memo_of_a_run() {
    let expected = Memo {
        controller: "classic/7/".to_owned(),
        modules: vec![Port { kind: PortKind::Output, address: 1 }],
        taken: vec![(place(Mcp, "O1.2"), 1)],
        seen: vec![(place(Mcp, "C4"), 9), (place(Dfcp4, "R3"), 515)],
    };
    assert_eq!(Memo::from_bytes(FIELD), Ok(expected));
}
