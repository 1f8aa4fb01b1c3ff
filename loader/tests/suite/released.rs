//! A controller that was prepared with version 1 takes uploads from every later release. Never remake the samples.

use morsetto_loader::Switched;

use crate::site::{Site, image, powered};

/// It has every kind of fixed line and of changeable equation.
const SOURCE: &str = include_str!("../samples/source-v1.equ");
/// What `morsetto prepare` made of it.
const PREPARED: &str = include_str!("../samples/prepared-v1.equ");

#[test]
fn version_1_is_read_and_takes_an_upload() {
    let mut site = Site::around(powered(image(PREPARED)));
    assert!(site.runs(SOURCE));
    assert_eq!(site.upload(&format!("{SOURCE}O2.8 = TIMER(!I1.8, 5, 0)")), Ok(Switched::Runs));
    site.press("I1.1");
    assert_eq!(site.read(["O1.1", "O2.8"]), [1, 1]);
    assert_eq!(site.undo(), Ok(Switched::Runs));
    assert_eq!(site.read(["O1.1", "O2.8"]), [1, 0]);
}
