//! `prepare`, and `upload`, `download` and `undo` on a prepared stock controller.

use std::io::Write;
use std::process::Stdio;

use crate::servers::{Server, eventually};
use crate::{command, folder_with, morsetto};

const OLD: &str = "MOD4-4R = (I1, O1)\ndefine Pump O1.1\nPump = !I1.1\n";
const NEW: &str = "MOD4-4R = (I1, O1)\ndefine Fan O1.2\nFan = !I1.1\n";

#[test]
fn a_controller_is_prepared_uploaded_to_read_and_switched_back() {
    let folder = folder_with(&[("old.equ", OLD.as_bytes()), ("new.equ", NEW.as_bytes())]);
    let ran = morsetto(&folder, "prepare old.equ -o PREPARED.EQU");
    assert!(ran.code == 0 && ran.stdout.contains("`R128..R1023`"), "{}{}", ran.stdout, ran.stderr);
    assert_eq!(morsetto(&folder, "check --strict PREPARED.EQU").code, 0);
    let server = Server::start(&folder, "serve PREPARED.EQU --stock --tcp 0");
    eventually(|| server.values("O1.1 O1.2") == [1, 0]);
    let on_it = |words: &str| morsetto(&folder, &format!("{words} --tcp {}", server.address));

    let unanswered = on_it("upload new.equ");
    assert!(
        unanswered.code == 1 && unanswered.stderr.contains("Nothing was written"),
        "{}",
        unanswered.stderr
    );
    assert_eq!(unanswered.stdout, "O1.2 Fan\n  + O1.2 = !I1.1\nO1.1\n  - O1.1 = !I1.1\n");
    assert_eq!(server.values("O1.1 O1.2"), [1, 0]);

    let uploaded = on_it("upload new.equ --yes");
    assert_eq!(uploaded.code, 0, "{}", uploaded.stderr);
    assert_eq!(server.values("O1.1 O1.2"), [0, 1]);
    assert!(on_it("download").stdout.ends_with("\nO1.2 = !I1.1\n"));
    let again = on_it("upload new.equ");
    assert!(again.code == 0 && again.stderr.contains("already"), "{}", again.stderr);

    let mut undo = command(&folder, &format!("undo --tcp {}", server.address));
    let mut undo = undo.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    undo.stdin.take().unwrap().write_all(b"yes\n").unwrap();
    assert!(undo.wait().unwrap().success());
    assert_eq!(server.values("O1.1 O1.2"), [1, 0]);

    std::fs::write(folder.path().join("new.equ"), format!("MOD8R = (O2)\n{NEW}")).unwrap();
    let refused = on_it("upload new.equ --yes");
    assert!(refused.code == 1 && refused.stderr.contains("prepared again"), "{}", refused.stderr);
}

#[test]
fn an_unprepared_controller_is_told_the_steps() {
    let folder = folder_with(&[("old.equ", OLD.as_bytes())]);
    let server = Server::start(&folder, "serve old.equ --stock --tcp 0");
    let ran = morsetto(&folder, &format!("upload old.equ --yes --tcp {}", server.address));
    assert!(ran.code == 1 && ran.stderr.contains("2. Run `morsetto prepare old.equ"), "{}", ran.stderr);
    assert_eq!(morsetto(&folder, &format!("undo --yes --tcp {}", server.address)).code, 1);
}

#[test]
fn prepare_names_what_stops_it_and_overwrites_no_source() {
    let folder = folder_with(&[("old.equ", OLD.as_bytes()), ("hold.equ", b"V1 = I1.1\nV2032 = V1")]);
    let ran = morsetto(&folder, "prepare hold.equ -o OUT.EQU");
    assert!(
        ran.code == 1 && ran.stderr.contains("error: hold.equ:2: the loader does not write"),
        "{}",
        ran.stderr
    );
    assert_eq!(morsetto(&folder, "prepare old.equ --target mcp -o OUT.EQU").code, 1);
    assert_eq!(morsetto(&folder, "prepare old.equ --avoid O1 -o OUT.EQU").code, 2);
    assert!(!folder.path().join("OUT.EQU").exists());
    assert_eq!(morsetto(&folder, "prepare old.equ -o old.equ").code, 2);
    assert!(
        morsetto(&folder, "prepare old.equ --avoid R1000..R1023 -o OUT.EQU").stdout.contains("`R0..R895`")
    );
}
