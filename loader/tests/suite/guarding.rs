//! Nothing is written but the words of a loader that runs, and nothing else writes those.

use morsetto_link::host::LinkError;
use morsetto_link::host::settings::Item;
use morsetto_link::message::Request;
use morsetto_loader::Loader;
use morsetto_model::Place;
use pollster::block_on;

use crate::site::{Site, image, parts, place, powered, prepared};

const OLD: &str = "O1.1 = I1.1";
const NEW: &str = "O1.1 = I1.2";
const REGISTERS_AND_COUNTERS: std::ops::Range<u16> = 2048..4096;

fn words_of(site: &Site) -> Vec<(Place, u16)> {
    site.with_vm(|vm| {
        REGISTERS_AND_COUNTERS.map(Place::word_number).map(|word| (word, vm.read(word))).collect()
    })
}

fn assert_is_stranger(mut site: Site) {
    let writes = site.note_writes();
    assert_eq!(block_on(Loader::find(&mut site.controller)), Ok(None));
    assert_eq!(block_on(site.controller.write_loader_words(3000, &[1])), Err(LinkError::Unpublished));

    // Nor does a plan that was made for another controller get through.
    let mut loader = Site::prepared_with(OLD).loader();
    let plan = loader.plan(&parts(NEW)).unwrap();
    assert!(block_on(loader.switch(&mut site.controller, &plan, |_, _| true)).is_err());
    assert_eq!(*writes.borrow(), []);
}

#[test]
fn a_stranger_with_random_values_gets_no_write() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut vm = powered(image(OLD));
        vm.write(REGISTERS_AND_COUNTERS.map(|word| (Place::word_number(word), random.u16(..))));
        assert_is_stranger(Site::around(vm));
    }
}

#[test]
fn what_a_loader_has_left_behind_gets_no_write() {
    let left = words_of(&Site::prepared_with(OLD));
    // The second program even counts in the word of the loader's ticks.
    for source in [OLD, "V1 = TIMER(!V1, 1, 1)\nV2 = C1021,R > 0 S(1)V1"] {
        let mut vm = powered(image(source));
        vm.write(left.iter().copied());
        assert_is_stranger(Site::around(vm));
    }
}

#[test]
fn a_loader_of_a_later_version_gets_no_write() {
    let prepared = prepared(OLD);
    let mut later = prepared.layout.nameplate().clone();
    later.version = 2;
    let mut text = prepared.text;
    for (register, (old, new)) in
        (1008..).zip(prepared.layout.nameplate().to_words().iter().zip(later.to_words()))
    {
        text = text.replace(&format!("R{register} = {old}\n"), &format!("R{register} = {new}\n"));
    }
    let mut site = Site::around(powered(image(&text)));
    let writes = site.note_writes();
    assert!(block_on(Loader::find(&mut site.controller)).unwrap_err().to_string().contains("newer Morsetto"));
    assert!(block_on(site.controller.write(Place::word_number(3000), 1)).is_err());
    assert_eq!(*writes.borrow(), []);
}

#[test]
fn an_upload_and_an_undo_write_only_the_loaders_words() {
    let mut site = Site::prepared_with(OLD);
    let blocks = site.loader().layout.nameplate().blocks.clone();
    let writes = site.note_writes();
    site.upload(NEW).unwrap();
    site.undo().unwrap();
    assert!(writes.borrow().len() > 8);
    for write in writes.borrow().iter() {
        let Request::WriteRam { address, bytes } = write else { panic!("{write:?}") };
        let first = (address / 2) as u16;
        let last = first + bytes.len() as u16 / 2 - 1;
        assert!(blocks.iter().any(|block| block.contains(&first) && block.contains(&last)), "{write:?}");
    }
}

#[test]
fn another_fixed_part_a_hold_and_a_read_only_connection_get_no_write() {
    let mut site = Site::prepared_with(OLD);
    let writes = site.note_writes();
    for other in ["// fixed\nO1.1 = I1.1\n// endfixed", "ADDRESS = (7)", "MOD8R = (O1)", "SCHEDULER 1 (V1)"] {
        assert!(site.upload(other).unwrap_err().to_string().contains("must be prepared again"), "{other}");
    }
    site.controller.allows_writes = false;
    assert_eq!(site.upload(NEW), Err(LinkError::ReadOnly));
    site.controller.allows_writes = true;
    site.set("V2032", 1);
    assert!(site.upload(NEW).unwrap_err().to_string().contains("V2032"));
    assert_eq!(*writes.borrow(), []);
}

#[test]
fn the_loaders_words_and_points_cannot_be_written_by_hand() {
    for address in ["R128", "R1023", "C100", "C1023", "R500.3", "V1985", "V2000"] {
        // A new connection, which has not looked for a loader yet.
        let mut site = Site::prepared_with(OLD);
        let writes = site.note_writes();
        let place = site.with_vm(|vm| place(vm, address));
        let refusal = block_on(site.controller.write(place, 1)).unwrap_err();
        assert!(refusal.to_string().contains("belongs to the loader"), "{address}: {refusal}");
        assert_eq!(*writes.borrow(), []);
    }
    let mut site = Site::prepared_with(OLD);
    for address in ["R127", "C99", "V1984"] {
        let place = site.with_vm(|vm| place(vm, address));
        block_on(site.controller.write(place, 1)).unwrap();
        assert_eq!(site.read([address]), [1]);
    }
}

#[test]
fn a_backup_from_before_the_loader_is_restored_around_it() {
    let mut earlier = Site::around(powered(image(OLD)));
    earlier.with_vm(|vm| vm.write(REGISTERS_AND_COUNTERS.map(|word| (Place::word_number(word), 77))));
    let backup = block_on(earlier.controller.back_up(String::new(), |_, _| true)).unwrap();

    let mut site = Site::prepared_with(OLD);
    site.upload(NEW).unwrap();
    site.mend_line();
    let differences = block_on(site.controller.compare_settings(&backup.values, |_, _| true)).unwrap();
    assert_eq!(differences.len(), 128 + 100, "the registers and counters below the loader");
    assert_eq!(block_on(site.controller.send_settings(&backup.values, |_, _| true)), Ok(Vec::new()));
    assert_eq!(site.read(["R127", "C99"]), [77, 77]);
    site.cut_power();
    assert!(site.runs(NEW) && site.loader().status.note.is_none());

    let own = block_on(site.controller.back_up(String::new(), |_, _| true)).unwrap();
    assert_eq!(own.values[&Item::Cell(Place::word_number(3056))], [0], "no backup carries a nameplate");
}

/// A piece of the loader, what it would amount to on a controller whose scripts work otherwise, and what the user is told.
const OTHER_SCRIPTS: &[[&str; 3]] = &[
    ["[Pointer] = 4660", "Pointer = 4660", "writing through a pointer"],
    ["LD_Proof2 = [Pointer]", "LD_Proof2 = Pointer", "reading through a pointer"],
    ["LD_Proof3 = Big + Small", "LD_Proof3 = 65535", "adding and subtracting"],
    ["LD_Proof6 = Big / Small", "LD_Proof6 = 0", "multiplying and dividing"],
    ["LD_Proof7 ^= 65535", "LD_Proof7 |= 65535", "operations on bits"],
    ["IF Big > Small THEN; LD_Proof8 += 1", "IF Big > Small THEN; LD_Proof8 += 2", "comparing large numbers"],
    ["CALL Store(Number, 6, 7, 8)", "CALL Store(0, 6, 7, 8)", "calling subroutines"],
    ["Big |= 32768", "Big |= 256", "setting a point through its word"],
    ["IF Big < 2600 THEN", "IF Big < 65000 THEN", "finishing a long run in time"],
    ["LD_Proof15 = 1", "LD_Proof15 = 0", "starting a script from a script"],
    ["LD_Tenths = LD_Tenths + Elapsed", "LD_Tenths += 10", "keeping time"],
];

#[test]
fn scripts_that_work_otherwise_are_found_before_the_first_upload() {
    let text = prepared(OLD).text;
    for [piece, other, told] in OTHER_SCRIPTS {
        assert!(text.contains(piece), "{piece}");
        let mut site = Site::around(powered(image(&text.replace(piece, other))));
        let refusal = site.upload(NEW).unwrap_err().to_string();
        assert!(refusal.contains(told), "{piece}: {refusal}");
        assert!(site.runs(OLD));
    }
}
