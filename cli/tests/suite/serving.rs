//! `serve`, with `upload`, `download` and `monitor`.

use std::fs;
use std::io::{BufRead, BufReader};

use crate::servers::{Server, eventually, null_modem, write_word};
use crate::{command, folder_with, morsetto};

pub const MODBUS: &str = "ADDRESS = (1)\nLAN1 = (FXPXT, MODBUS)\n";
const R0: u16 = 2048;

#[test]
fn an_empty_controller_takes_an_upload_and_gives_the_source_back() {
    let source = "// Città\nO1.1 = !I1.1 // the pump\n";
    let folder = folder_with(&[("a.equ", source.as_bytes()), ("bad.equ", b"O1.1 =")]);
    let server = Server::start(&folder, "serve --tcp 0");
    let run = |arguments: &str| morsetto(&folder, &format!("{arguments} --tcp {}", server.address));
    assert!(run("download").stderr.contains("no program yet"));
    assert_eq!(
        [run("upload a.equ").code, run("upload bad.equ").code, run("download -o a.equ").code],
        [0, 1, 2]
    );
    assert_eq!((run("download").stdout.as_str(), server.values("O1.1")), (source, vec![1]));
    assert!(run("monitor --once").stdout.contains(" module I1 = good\n"));
}

#[test]
fn stock_firmware_takes_no_upload() {
    let folder = folder_with(&[("a.equ", b"O1.1 = I1.1")]);
    let server = Server::start(&folder, "serve --stock --tcp 0");
    let ran = morsetto(&folder, &format!("upload a.equ --tcp {}", server.address));
    assert!(ran.code == 1 && ran.stderr.contains("only from the vendor's tool"));
}

#[test]
fn the_program_and_whatever_was_confirmed_survive_a_kill() {
    let uploaded = format!("{MODBUS}POWERON = (R0 = -)\nR2 = R0 + 1");
    let folder = folder_with(&[("first.equ", b"O1.1 = I1.1"), ("a.equ", uploaded.as_bytes())]);
    let start = || Server::start(&folder, "serve first.equ --tcp 0 --state state");
    let mut server = start();
    assert_eq!(morsetto(&folder, &format!("upload a.equ --tcp {}", server.address)).code, 0);
    assert!(
        morsetto(&folder, "serve --tcp 0 --state state").stderr.contains("another controller is using it")
    );
    for round in 0..5 {
        let mut socket = server.socket();
        assert!(write_word(&mut socket, R0, 0) && write_word(&mut socket, R0 + 1, 5));
        let writer = std::thread::spawn(move || {
            (1..).take_while(|&value| write_word(&mut socket, R0, value)).last().unwrap_or(0)
        });
        std::thread::sleep(std::time::Duration::from_millis(20 + 13 * round));
        drop(server);
        let confirmed = writer.join().unwrap();
        server = start();
        let [kept, lost, derived] = server.values("R0 R1 R2")[..] else { panic!() };
        assert!((confirmed..=confirmed + 1).contains(&kept), "{kept} after {confirmed}");
        assert_eq!((lost, derived), (0, kept + 1));
    }
}

#[test]
fn damaged_state_is_refused_and_left_alone() {
    let folder = folder_with(&[("state/program.bin", b"MRSB\x01\x00 damaged")]);
    let ran = morsetto(&folder, "serve --tcp 0 --state state");
    assert!(ran.code == 2 && ran.stderr.contains("it is damaged"));
    assert_eq!(fs::read(folder.path().join("state/program.bin")).unwrap(), b"MRSB\x01\x00 damaged");
}

#[test]
fn eight_clients_are_served_and_a_ninth_is_refused() {
    let folder = folder_with(&[("a.equ", MODBUS.as_bytes())]);
    let mut server = Server::start(&folder, "serve a.equ --tcp 0");
    let mut clients: Vec<_> = (0..9).map(|_| server.socket()).collect();
    let answered: Vec<_> = clients.iter_mut().map(|client| write_word(client, R0, 1)).collect();
    assert_eq!(answered, [[true; 8].as_slice(), &[false]].concat());
    clients.clear();
    eventually(|| write_word(&mut server.socket(), R0, 1));
    assert!(server.stop().contains("was refused, because 8 clients are connected already"));
}

#[test]
#[ignore = "needs socat; scripts/test runs it"]
fn a_master_program_polls_a_slave_on_its_fourth_port() {
    let slave = b"ADDRESS = (5)\nCOM1 = (FXPXT, MODBUS)\nPOWERON = (R0 = 77)";
    let folder =
        folder_with(&[("slave.equ", slave), ("master.equ", b"MODBUS 5 (500, V20) = ( W2048, 1, R100 )")]);
    let _cable = null_modem(folder.path());
    let _slave = Server::start(&folder, "serve slave.equ --serial far");
    let master = Server::start(&folder, "serve master.equ --tcp 0 --serial COM4=near");
    eventually(|| master.values("R100 V20") == [77, 0]);
}

#[test]
fn a_start_that_fails_leaves_the_stored_program() {
    let folder = folder_with(&[("a.equ", b"O1.1 = I1.1"), ("b.equ", b"O1.2 = I1.1")]);
    drop(Server::start(&folder, "serve a.equ --tcp 0 --state state"));
    assert_eq!(morsetto(&folder, "serve b.equ --state state --tcp nonsense").code, 2);
    let server = Server::start(&folder, "serve --tcp 0 --state state");
    assert_eq!(morsetto(&folder, &format!("download --tcp {}", server.address)).stdout, "O1.1 = I1.1");
}

#[test]
fn monitor_goes_on_after_the_controller_has_restarted() {
    let folder = folder_with(&[("a.equ", b"POWERON = (R0 = 1)"), ("b.equ", b"POWERON = (R0 = 2)")]);
    let server = Server::start(&folder, "serve a.equ --stock --tcp 0");
    let address = server.address.clone();
    let mut monitor = Server::start(&folder, &format!("monitor --tcp {address} R0"));
    assert_eq!(monitor.address, "1");
    drop(server);
    let _server = Server::start(&folder, &format!("serve b.equ --stock --tcp {address}"));
    let mut lines = BufReader::new(monitor.process.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.ends_with("R0 = 2")));
    assert!(monitor.stop().contains("the controller answers again"));
}

#[test]
fn a_time_zone_with_another_rule_is_warned_of() {
    let folder = folder_with(&[("a.equ", b"O1.1 = I1.1")]);
    let said = |zone| {
        let mut command = command(&folder, "serve a.equ --tcp 0");
        command.env("TZ", zone);
        Server::of(command).stop()
    };
    assert!(said("EST5EDT,M3.2.0,M11.1.0").contains("the clock will part from this computer's"));
    assert!(!said("CET-1CEST,M3.5.0,M10.5.0/3").contains("warning"));
}
