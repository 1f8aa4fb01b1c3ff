//! Words that are damaged, and a flat battery.

use morsetto_loader::{Note, Switched};
use morsetto_model::Place;

use crate::site::{Site, image, prepared};

const FALLBACK: &str = "O1.1 = I1.1";
const UPLOADED: &str = "
O1.2 = !I1.2
O1.3 = TI1.3 | RLI1.4
O1.4 = TIMER(!I1.5, 3, 20)
O1.5 = AI3 < 100, 5
V1 = C1 > 2 S(1)I1.6
V2 = CLOCK(7:00, 19:00)
R1 = AI3 + 5
";

/// The uploaded table is the second one. Gives the numbers of its words too.
fn uploaded() -> (Site, std::ops::Range<u16>) {
    let mut site = Site::prepared_with(FALLBACK);
    site.upload(UPLOADED).unwrap();
    let loader = site.loader();
    let first = loader.layout.table(1).start;
    (site, first..first + loader.table.words().len() as u16)
}

fn flip(site: &Site, word: u16, bits: u16) {
    let place = Place::word_number(word);
    site.with_vm(|vm| vm.write([(place, vm.read(place) ^ bits)]));
}

fn assert_falls_back(site: &mut Site, note: Note, context: &str) {
    assert_eq!(site.loader().status.note, Some(note), "{context}");
    assert!(site.runs(FALLBACK) && !site.loader().status.can_undo, "{context}");
    site.set("I1.1", 1);
    assert_eq!(site.read(["O1.1"]), [1], "{context}");
}

#[test]
fn a_word_that_is_damaged_while_the_power_is_off_switches_nothing() {
    let (start, words) = uploaded();
    let mut random = fastrand::Rng::with_seed(14);
    for word in words {
        for bits in [1 << random.u8(..16), random.u16(1..)] {
            let mut site = start.twin();
            flip(&site, word, bits);
            site.cut_power();
            assert_eq!(site.read(["AO1", "R1"]), [0, 0], "word {word} by {bits}");
            assert_falls_back(&mut site, Note::Damaged, &format!("word {word} by {bits}"));
        }
    }
}

#[test]
fn a_word_that_is_damaged_while_it_runs_is_found_and_no_other_point_is_switched() {
    let (start, words) = uploaded();
    let mut random = fastrand::Rng::with_seed(41);
    let strangers = ["O1.6", "O1.7", "O1.8", "O1.16", "O2.1"];
    for word in words {
        for bits in [1 << random.u8(..16), random.u16(1..)] {
            let context = format!("word {word} by {bits}");
            let mut site = start.twin();
            let edges = site.edges_during(&strangers, |site| {
                flip(site, word, bits);
                site.line.wait(1_500);
            });
            assert!(edges.is_empty(), "{context}: {edges:?}");
            assert_falls_back(&mut site, Note::Damaged, &context);
        }
    }
}

#[test]
fn the_outputs_of_a_damaged_table_go_off() {
    let (mut site, words) = uploaded();
    assert_eq!(site.read(["O1.2", "O1.4", "O1.5"]), [1; 3]);
    flip(&site, words.end - 1, 1);
    site.line.wait(1_500);
    assert_eq!(site.read(["AO1"]), [0]);
    assert_eq!(site.upload(UPLOADED), Ok(Switched::Runs));
    assert_eq!(site.loader().status.note, None);
}

#[test]
fn a_damaged_table_is_not_switched_to() {
    let (mut site, words) = uploaded();
    site.undo().unwrap();
    flip(&site, words.end - 1, 1);
    assert!(site.undo().is_err());
    assert!(site.runs(FALLBACK));
}

#[test]
fn after_a_flat_battery_the_fallback_runs() {
    let (start, _) = uploaded();
    let mut random = fastrand::Rng::with_seed(1);
    for is_noise in [false, true, true, true, true, true] {
        let mut site = start.twin();
        let left: Vec<_> =
            (4096..8192).filter(|_| is_noise).map(|address| (address, random.u8(..))).collect();
        site.with_vm(|vm| vm.power_up_from(&left));
        site.line.wait(1_000);
        assert_falls_back(&mut site, Note::Empty, "");
        assert!(Note::Empty.message().to_string().contains("battery"));
        assert_eq!(site.upload(UPLOADED), Ok(Switched::Runs));
    }
}

#[test]
fn a_controller_that_is_prepared_again_drops_the_tables_from_before() {
    let (mut site, _) = uploaded();
    let again = "O1.8 = !I1.8";
    site.with_vm(|vm| vm.restart_with(image(&prepared(again).text)));
    site.line.wait(1_000);
    assert_eq!(site.read(["AO1"]), [0x80]);
    assert!(site.runs(again) && !site.loader().status.can_undo);
}
