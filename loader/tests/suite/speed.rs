//! How much work the loader does, and what happens on a controller that is too slow for it. No test here is timed.

use morsetto_loader::{Note, Switched};

use crate::site::{Site, parts, prepared};

const SIXTEEN_ZONES: &str = include_str!("../../../bench/sixteen-zones.equ");
/// The vm takes 100,000 statements for the controller's limit of 500 ms.
const USUAL_MICROS: u32 = 5;
const TEN_TIMES_SLOWER: u32 = 10 * USUAL_MICROS;

#[test]
fn sixteen_zones_fit_twice_and_take_few_statements() {
    assert_eq!(parts(SIXTEEN_ZONES).program().equations.len(), 104);
    assert!(parts(SIXTEEN_ZONES).fill(None).unwrap().per_cent() <= 100);
    assert_eq!(prepared(SIXTEEN_ZONES).unportable, 0);

    let mut site = Site::prepared_with(SIXTEEN_ZONES);
    site.upload(&SIXTEEN_ZONES.replace("0, 3000", "0, 2000")).unwrap();
    site.undo().unwrap();
    site.cut_power();
    // Every button, presence sensor and window at once.
    for value in [0x7777, 0] {
        for module in ["AI1", "AI2", "AI3", "AI4"] {
            site.with_vm(|vm| vm.write([(crate::site::place(vm, module), value)]));
        }
        site.line.wait(500);
    }
    assert_eq!(site.read(["C0", "C15", "O4.13"]), [1, 1, 1]);
    let longest_run = site.with_vm(|vm| vm.take_script_load()).longest_run;
    assert!(longest_run <= 10_000, "{longest_run}");

    // With all 16 timers counting.
    site.line.wait(10_000);
    let idle = site.with_vm(|vm| vm.take_script_load());
    assert!(idle.longest_run < 1_000 && idle.statements < 100 * 1_000, "{idle:?}");
}

#[test]
fn the_heaviest_equations_stay_within_ten_thousand_statements_a_run() {
    let divisions = format!("AI1 * 65535{}", " / 3 * 65521".repeat(5));
    let long_latch = format!("(SPI1.1{}) & RI1.2", " | SI1.3".repeat(13));
    let thresholds = ["AI1 > 1, 1"; 12].join(" | ");
    let counts = format!("C1 > 1 {}", ["S(1)I1.1"; 28].join(" & "));
    for (letter, formula, count) in
        [("R", divisions, 24), ("V", long_latch, 20), ("V", thresholds, 5), ("V", counts, 1)]
    {
        let source: String = (1..=count).map(|number| format!("{letter}{number} = {formula}\n")).collect();
        let site = Site::prepared_with(&source);
        site.set("AI1", 65_535);
        let longest_run = site.with_vm(|vm| vm.take_script_load()).longest_run;
        assert!(longest_run <= 10_000, "{longest_run} for {formula}");
    }
}

fn slow_site(source: &str) -> Site {
    let site = Site::prepared_with(source);
    site.with_vm(|vm| vm.set_statement_time(TEN_TIMES_SLOWER));
    site
}

#[test]
fn ten_times_slower_a_small_program_still_works_and_keeps_time() {
    let mut site = slow_site("O1.1 = I1.1");
    assert_eq!(site.upload("O1.1 = TI1.1\nO1.2 = TIMER(I1.1, 0, 600)"), Ok(Switched::Runs));
    site.press("I1.1");
    site.line.wait(59_400);
    assert_eq!(site.read(["O1.1", "O1.2"]), [1, 1]);
    site.line.wait(600);
    assert_eq!(site.read(["O1.2"]), [0]);
    assert_eq!(site.loader().status.slowness(), None);
}

#[test]
fn ten_times_slower_a_full_table_warns_of_missed_presses() {
    let mut site = slow_site(SIXTEEN_ZONES);
    assert_eq!(site.upload(&SIXTEEN_ZONES.replace("0, 3000", "0, 2000")), Ok(Switched::Runs));
    site.press("I1.1");
    site.line.wait(3_000);
    assert_eq!(site.read(["O1.1"]), [1]);
    let status = site.loader().status;
    assert!(status.slowest_ms >= 300 && status.slowness().is_some(), "{status:?}");
}

/// While `I1.8` is on, its numbers chase each other for ever.
const RESTLESS: &str = "O1.2 = !I1.2\nR1 = R2 + 1 & PL(0)!I1.8\nR2 = R1 + 1";

#[test]
fn a_table_that_overruns_gives_way_to_the_one_before_it() {
    for micros in [0, USUAL_MICROS, TEN_TIMES_SLOWER] {
        let mut site = Site::prepared_with("O1.1 = !I1.1");
        site.with_vm(|vm| vm.set_statement_time(micros));
        site.set("I1.8", 1);
        assert_eq!(site.upload(RESTLESS), Ok(Switched::WentBack), "at {micros} µs");
        assert_eq!(site.read(["O1.1", "O1.2"]), [1, 0]);

        // Also when it begins later, with nobody connected.
        site.set("I1.8", 0);
        assert_eq!(site.upload(RESTLESS), Ok(Switched::Runs));
        site.line.wait(60_000);
        site.set("I1.8", 1);
        site.line.wait(6_000);
        assert_eq!(site.read(["O1.1", "O1.2"]), [1, 0], "at {micros} µs");
        site.cut_power();
        assert!(site.runs("O1.1 = !I1.1"));
        assert_eq!(site.loader().status.note, Some(Note::WentBack));
    }
}

#[test]
fn a_restless_table_can_still_be_replaced() {
    let mut site = Site::prepared_with(RESTLESS);
    site.set("I1.8", 1);
    site.line.wait(10_000);
    assert_eq!(site.upload("O1.1 = !I1.1"), Ok(Switched::Runs));
    assert_eq!(site.read(["O1.1", "O1.2"]), [1, 0]);
}

#[test]
fn a_controller_that_cuts_the_loaders_runs_short_gets_no_table() {
    let mut site = Site::prepared_with("O1.1 = I1.1");
    site.with_vm(|vm| vm.set_statement_time(20 * USUAL_MICROS));
    assert!(site.upload("O1.1 = I1.2").unwrap_err().to_string().contains("finishing a long run in time"));
}
