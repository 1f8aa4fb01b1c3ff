//! `serve --field`, against `serve --stock`. link/tests has the rules of a takeover.

use std::fs;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use crate::servers::{Server, eventually, null_modem, write_word};
use crate::serving::MODBUS;
use crate::{folder_with, morsetto};

const I1: u16 = 1;
const R10: u16 = 2058;

#[test]
fn the_field_is_taken_only_with_consent_and_handed_back() {
    let own = format!("{MODBUS}O1.1 = I1.1");
    let folder = folder_with(&[("own.equ", own.as_bytes()), ("ours.equ", b"define Pump O1.1\nPump = !I1.1")]);
    let stock = Server::start(&folder, "serve own.equ --stock --tcp 0");
    let arguments = format!("serve ours.equ --tcp 0 --field {}", stock.address);
    let refused = morsetto(&folder, &arguments);
    assert!(refused.code == 1 && refused.stderr.contains("real outputs: O1.1 Pump."));
    assert_eq!(stock.values("O1.1 V2032"), [0, 0]);

    let mut ours = Server::start(&folder, &format!("{arguments} --yes"));
    eventually(|| stock.values("O1.1 V2032") == [1, 1]);
    for input in [1, 0] {
        write_word(&mut stock.socket(), I1, input);
        eventually(|| stock.values("O1.1") == [input ^ 1]);
    }
    fs::write(folder.path().join("misfit.equ"), "O9.1 = I1.1").unwrap();
    assert!(
        morsetto(&folder, &format!("upload misfit.equ --tcp {}", ours.address))
            .stderr
            .contains("modules that the plant does not have")
    );
    assert!(ours.stop().contains("runs its own program again"));
    assert_eq!(stock.values("O1.1 V2032"), [0, 0]);
}

#[test]
fn it_tells_what_will_change_and_what_was_left_off() {
    let own = format!("{MODBUS}POWERON = (R10 = -)\nO1.1 = SI1.1 & RI1.2\nO1.2 = AI2 < R10");
    let ours = format!("{own}\ndefine Fan O1.3\nFan = TIMER(!I1.3, 15, 0)");
    let folder = folder_with(&[("own.equ", own.as_bytes()), ("ours.equ", ours.as_bytes())]);
    let stock = Server::start(&folder, "serve own.equ --stock --tcp 0");
    for (word, value) in [(R10, 200), (I1, 1), (I1, 0)] {
        assert!(write_word(&mut stock.socket(), word, value));
    }
    let mut ours = Server::start(&folder, &format!("serve ours.equ --tcp 0 --yes --field {}", stock.address));
    assert_eq!(ours.values("O1.1 O1.2 R10"), [1, 1, 200]);
    write_word(&mut stock.socket(), I1, 0b10);
    eventually(|| stock.values("O1.1 O1.3") == [0, 1]);
    write_word(&mut stock.socket(), I1, 0);
    let said = ours.stop();
    assert_eq!(stock.values("O1.1 O1.2 O1.3"), [0, 1, 0]);
    let expected = [
        "  O1.3 Fan goes ON after 1.5 s\n",
        "these values of the controller: R10 = 200.",
        "On before the takeover, and off now: O1.1.",
        "Switched off: O1.3 Fan.",
    ];
    assert!(expected.iter().all(|text| said.contains(text)), "{said}");
}

#[test]
fn a_program_without_outputs_is_not_said_to_hold_the_controller() {
    let folder = folder_with(&[("own.equ", b"O1.1 = I1.1"), ("ours.equ", b"O1.1 = !I1.1")]);
    let stock = Server::start(&folder, "serve own.equ --stock --tcp 0");
    let mut ours = Server::start(&folder, &format!("serve --tcp 0 --yes --field {}", stock.address));
    assert_eq!(stock.values("V2032"), [0]);
    assert_eq!(morsetto(&folder, &format!("upload ours.equ --tcp {}", ours.address)).code, 0);
    eventually(|| stock.values("O1.1 V2032") == [1, 1]);
    assert!(ours.stop().contains("drives no output, so the controller's own program keeps running"));
}

#[test]
fn after_a_kill_only_its_own_state_or_a_flag_takes_a_classic_controllers_locks() {
    let folder = folder_with(&[("own.equ", b"O1.1 = I1.1"), ("ours.equ", b"O1.1 = !I1.1")]);
    let stock = Server::start(&folder, "serve own.equ --target mcp --stock --tcp 0");
    let arguments = format!("serve ours.equ --target mcp --tcp 0 --yes --field {}", stock.address);
    for flag in ["--state state", "--field-unlock"] {
        let killed = Server::start(&folder, &format!("{arguments} --state state"));
        eventually(|| stock.values("O1.1") == [1]);
        drop(killed);
        let refused = morsetto(&folder, &arguments);
        assert!(refused.code == 1 && refused.stderr.contains("manual mode: O1.1"), "{}", refused.stderr);
        Server::start(&folder, &format!("{arguments} {flag}")).stop();
        assert_eq!(stock.values("O1.1 @RAM0x181"), [0, 0], "{flag}");
    }
}

/// Passes connections on to `address`. Gives its own address, and its far ends.
fn relay_to(address: String) -> (String, Arc<Mutex<Vec<TcpStream>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let own = listener.local_addr().unwrap().to_string();
    let far_ends = Arc::new(Mutex::new(Vec::new()));
    let noted = far_ends.clone();
    std::thread::spawn(move || {
        // Kept open, so that the near end learns nothing when the far end is shut.
        let mut near_ends = Vec::new();
        for near in listener.incoming().flatten() {
            let far = TcpStream::connect(&address).unwrap();
            for (from, to) in [(&near, &far), (&far, &near)] {
                let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            }
            near_ends.push(near);
            noted.lock().unwrap().push(far);
        }
    });
    (own, far_ends)
}

#[test]
fn a_connection_that_has_gone_silent_is_dialled_anew() {
    let own = format!("{MODBUS}O1.1 = I1.1");
    let folder = folder_with(&[("own.equ", own.as_bytes()), ("ours.equ", b"O1.2 = I1.1")]);
    let stock = Server::start(&folder, "serve own.equ --stock --tcp 0");
    let (relay, far_ends) = relay_to(stock.address.clone());
    let mut ours =
        Server::start(&folder, &format!("serve ours.equ --tcp 0 --yes --field {relay} --field-timeout 300"));
    far_ends.lock().unwrap()[0].shutdown(Shutdown::Both).unwrap();
    write_word(&mut stock.socket(), I1, 1);
    eventually(|| stock.values("O1.2") == [1]);
    let said = ours.stop();
    assert!(
        said.contains("not being driven: the controller does not answer") && said.contains("driven again"),
        "{said}"
    );
}

#[test]
#[ignore = "needs socat; scripts/test runs it"]
fn the_field_port_takes_a_baud_rate() {
    let folder = folder_with(&[("own.equ", b"O1.1 = I1.1"), ("ours.equ", b"O1.1 = !I1.1")]);
    let _cable = null_modem(folder.path());
    let stock = Server::start(&folder, "serve own.equ --stock --tcp 0 --serial far --baud 9600");
    let mut ours = Server::start(&folder, "serve ours.equ --tcp 0 --yes --field near --field-baud 9600");
    eventually(|| stock.values("O1.1") == [1]);
    assert!(ours.stop().contains(" at 9600 baud"));
}
