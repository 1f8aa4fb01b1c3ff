//! Rules, and the other lines that proofs and their stories use.

use morsetto_scenario::{Tester, rule_lines, with_rule_added};

const PROGRAM: &str = "O1.1 = I1.1\nO1.2 = I1.2\nO1.3 = TI1.3";

/// When the one test of a scenario fails, if it does. Lines are parted by ` ; `.
fn fails_at(lines: &str) -> Option<u64> {
    let scenario = format!("target mcp4\nprogram p\n{}", lines.replace(" ; ", "\n"));
    let outcome = morsetto_scenario::run(&scenario, "", |_| Ok(PROGRAM.to_owned())).next().unwrap();
    outcome.failure.map(|failure| failure.at.unwrap_or_else(|| panic!("{lines}: {}", failure.message)))
}

#[test]
fn a_pause_is_checked_to_the_millisecond() {
    for (steps, expected) in [
        ("press I1.1 ; wait 300ms ; press I1.2", None),
        ("press I1.1 ; wait 299ms ; press I1.2", Some(399)),
        ("press I1.2 ; wait 299ms ; press I1.1", Some(399)),
        ("press I1.1 ; press I1.1", None),
        ("set I1.1 = 1 ; wait 1s ; set I1.2 = 1", Some(1000)),
        ("set I1.1 = 1 ; wait 1s ; set I1.1 = 0, I1.2 = 1", Some(1000)),
        ("set I1.1 = 1 ; wait 1s ; restart with I1.1 = 0, I1.2 = 1", Some(1000)),
    ] {
        assert_eq!(
            fails_at(&format!("always 300ms between O1.1 and O1.2 ; test t ; {steps}")),
            expected,
            "{steps}"
        );
    }
}

#[test]
fn a_longest_time_is_checked_to_the_millisecond() {
    for (steps, expected) in [
        ("press I1.1 for 2m ; wait 1h", None),
        ("press I1.1 for 1h", Some(120_001)),
        ("press I1.1 for 2m ; wait 1ms ; press I1.1 for 2m", None),
        ("set I1.1 = 1 ; wait 2m ; restart ; wait 2m", None),
        ("set I1.1 = 1 ; wait 1m ; restart ; wait 1h", Some(180_001)),
    ] {
        assert_eq!(fails_at(&format!("always O1.1 ends within 2m ; test t ; {steps}")), expected, "{steps}");
    }
}

#[test]
fn an_input_that_changes_during_a_power_cut_makes_no_edge() {
    assert_eq!(fails_at("test t ; restart with I1.1 = 1, I1.3 = 1 ; expect O1.1 = 1, O1.3 = 0"), None);
}

#[test]
fn device_none_leaves_out_the_devices_of_the_file() {
    let head = "device motor M: coil O1.1, feedback I1.2, after 1s ; test t";
    assert_eq!(fails_at(&format!("{head} ; press I1.1 for 2s ; expect O1.2 = 1")), None);
    assert_eq!(fails_at(&format!("{head} ; device none ; press I1.1 for 2s ; expect O1.2 = 0")), None);
}

#[test]
fn an_assumption_is_no_rule() {
    let rules = |text| Tester::default().rules(text, "", |_| Ok(PROGRAM.to_owned()));
    let read = rules("program p\nassume !(I1.1 & I1.2)\nalways !(O1.1 & O1.2)").unwrap();
    assert_eq!((read.assumptions.len(), read.rules.len()), (1, 1));
    assert_eq!(rules("program p\nassume Nothing").err().unwrap().line, 2);
}

#[test]
fn only_the_rules_above_the_first_test_are_listed() {
    let scenario = "always !O1.1 // why\nassume I1.1\n\nALWAYS O1.2 ends within 1s\ntest t\nalways O1.3";
    assert_eq!(rule_lines(scenario), [(1, "!O1.1"), (4, "O1.2 ends within 1s")]);
}

#[test]
fn a_rule_is_added_once_after_the_others() {
    for (before, after) in [
        ("", "always V1\n"),
        ("test t\nalways V1\n", "always V1\n\ntest t\nalways V1\n"),
        ("always V2\n\ntest t\n", "always V2\nalways V1\n\ntest t\n"),
        ("always V1\n", "always V1\n"),
    ] {
        assert_eq!(with_rule_added(before, "V1"), after);
    }
}
