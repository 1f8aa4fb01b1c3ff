//! Output that cannot be written, and files that must keep what they are.

#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::process::Stdio;

use crate::servers::Server;
use crate::{command, folder_with, morsetto};

const UNTIDY: &[u8] = b"O1.1=I1.1\n";
const TIDY: &[u8] = b"O1.1 = I1.1\n";

#[test]
fn a_full_disk_is_a_failure_and_a_reader_that_has_left_is_none() {
    let folder =
        folder_with(&[("a.equ", b"O1.1 = I1.1"), ("a.scn", b"program a.equ\ntest a\nexpect O1.1 = 0")]);
    let server = Server::start(&folder, "serve a.equ --tcp 0");
    let linked = ["download", "monitor --once"].map(|name| format!("{name} --tcp {}", server.address));
    let plain = ["list a.equ", "map a.equ", "resources a.equ", "explain", "explain E008", "test a.scn"];
    for arguments in plain.into_iter().chain(linked.iter().map(String::as_str)) {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = command(&folder, arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"), "{arguments}");

        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = command(&folder, arguments).stdout(writer).stderr(Stdio::null()).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = folder_with(&[("a.equ", UNTIDY), ("b.equ", TIDY)]);
    let path = folder.path().join("a.equ");
    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    for arguments in ["fmt a.equ", "export b.equ -o a.equ"] {
        let ran = morsetto(&folder, arguments);
        assert!(
            ran.code == 2 && ran.stderr.contains("cannot write a.equ: it is read-only"),
            "{}",
            ran.stderr
        );
        assert_eq!(fs::read(&path).unwrap(), UNTIDY);
    }
}

#[test]
fn a_formatted_file_keeps_its_owner_its_mode_and_its_other_names() {
    for has_other_name in [false, true] {
        let folder = folder_with(&[("a.equ", UNTIDY)]);
        let [path, other] = ["a.equ", "other.equ"].map(|name| folder.path().join(name));
        // Only root can give a file away.
        _ = chown(&path, Some(1234), Some(5678));
        fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        if has_other_name {
            fs::hard_link(&path, &other).unwrap();
        }
        let identity =
            || path.metadata().map(|file| (file.uid(), file.gid(), file.mode(), file.nlink())).unwrap();
        let before = identity();
        assert_eq!(morsetto(&folder, "fmt a.equ").code, 0);
        assert_eq!(identity(), before);
        let contents: Vec<_> =
            fs::read_dir(&folder).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
        assert_eq!(contents, vec![TIDY; 1 + usize::from(has_other_name)]);
    }
}
