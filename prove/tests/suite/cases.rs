//! Programs whose verdicts are known.

use std::path::Path;

use morsetto_model::Target::{self, Dfcp4, Mcp, Mcp4};
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_scenario::{Tester, read_claim};

use super::{assert_fails_as_test, compiled, no_limit};

/// Each rule of each scenario in a folder, with whether it is proved. A broken one is checked as a test.
fn verdicts_in(folder: &str) -> Vec<(String, bool)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut verdicts = Vec::new();
    for file in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        if file.extension().is_none_or(|extension| extension != "scn") {
            continue;
        }
        let read = |name: &str| Ok(std::fs::read_to_string(folder.join(name)).unwrap());
        let rules = Tester::default().rules(&std::fs::read_to_string(&file).unwrap(), "", read).unwrap();
        let subject = Subject::new(rules.image.clone(), rules.memory, &[]);
        for rule in rules.rules {
            let name = format!("{}: {}", file.display(), rule.text);
            let verdict = prove(&subject, &rule.claim.unwrap(), &rules.assumptions, &no_limit);
            match &verdict {
                Verdict::Broken(story) => {
                    assert_fails_as_test(story, &subject, rules.image.target, &rules.program, &rule.text)
                }
                Verdict::Undecided(doubt) => panic!("{name}: {}", doubt.in_words()),
                Verdict::Proved(_) => {}
            }
            verdicts.push((name, matches!(verdict, Verdict::Proved(_))));
        }
    }
    verdicts
}

#[test]
fn the_safe_cases_and_the_examples_are_proved_and_the_unsafe_ones_broken() {
    for (folder, fewest, is_safe) in
        [("cases/safe", 7, true), ("cases/unsafe", 6, false), ("../examples", 15, true)]
    {
        let verdicts = verdicts_in(folder);
        let wrong: Vec<_> = verdicts.iter().filter(|(_, is_proved)| *is_proved != is_safe).collect();
        assert!(wrong.is_empty() && verdicts.len() >= fewest, "{} rules; {wrong:#?}", verdicts.len());
    }
}

/// `rule` may be followed by ` if ` and an assumption. Statements are parted by ` ; `.
fn outcome(target: Target, program: &str, rule: &str) -> String {
    let program = program.replace(" ; ", "\n");
    let (compilation, subject) = compiled(&program, target);
    let (rule, assumption) = rule.split_once(" if ").map_or((rule, None), |(rule, rest)| (rule, Some(rest)));
    let assumptions = Vec::from_iter(assumption.map(|text| compilation.condition(text).unwrap()));
    match prove(&subject, &read_claim(rule, &compilation).unwrap(), &assumptions, &no_limit) {
        Verdict::Proved(basis) => {
            format!("proved {}", basis.in_words(&subject).map(|each| each.to_string()).unwrap_or_default())
        }
        Verdict::Undecided(doubt) => format!("undecided {}", doubt.reason),
        Verdict::Broken(story) => {
            assert_fails_as_test(&story, &subject, target, &program, rule);
            let steps: Vec<_> = story.in_words(&subject).iter().map(ToString::to_string).collect();
            format!("broken {}", steps.join("; "))
        }
    }
}

const REVERSING: &str =
    "V1 = I1.1 & !I1.2 ; V2 = I1.2 & !I1.1 ; O1.1 = TIMER(V1, 3, 0) ; O1.2 = TIMER(V2, 3, 0)";
const SWITCHING: &str = "SCRIPT 1 ; TRIGGER = I1.1 ; IF R0 < 3 THEN ; R0 += 1 ; ELSE ; R0 = 0 ; ENDIF ; ENDSCRIPT ; O1.1 = R0 > 3 ; O1.2 = R0 == 3";

/// A target, a program, a rule, the verdict, and something that its words must have.
#[rustfmt::skip]
const CASES: &[(Target, &str, &str, &str, &str)] = &[
    (Mcp4, REVERSING, "300ms between O1.1 and O1.2", "proved", ""),
    (Mcp4, REVERSING, "301ms between O1.1 and O1.2", "broken", "wait 0.3 s"),
    (Mcp4, "O1.1 = TIMERP(I1.1, 0, 1200)", "O1.1 ends within 2m", "proved", ""),
    (Mcp4, "O1.1 = TIMERP(I1.1, 0, 1200)", "O1.1 ends within 119.999s", "broken", "wait 2 min"),
    (Mcp4, "O1.1 = TIMERPR(I1.1, 0, 1200)", "O1.1 ends within 2m", "broken", "release `I1.1`"),
    (Mcp4, "V1 = TIMER(I1.1, 1200, 0) ; O1.1 = I1.1 & !V1", "O1.1 ends within 2m", "proved", ""),
    (Mcp4, "O1.1 = I1.1 ; O1.2 = I1.2", "!(O1.1 & O1.2) if !(I1.1 & I1.2)", "proved", ""),
    (Mcp4, "O1.1 = I1.1 ; O1.2 = I2.1", "!(O1.1 & O1.2) if !(I1.1 & I2.1)", "broken", "stops answering"),
    (Mcp4, "O1.1 = !I1.1 ; O1.2 = !I1.2", "!(O1.1 & O1.2) if I1.1 | I1.2", "broken", "cut the power"),
    (Mcp4, "MOAN/I = (I1) ; MOD8R = (O1) ; FAIL = (AI1 = 1000) ; MODFAIL(V1) = (I1) ; O1.1 = AI1 > 500 & !V1", "!O1.1", "broken", "bus"),
    (Mcp4, "FAIL = (I1.1..I1.2 = 1) ; MODFAIL(V1) = (I1) ; O1.1 = I1.1 & !V1 ; O1.2 = I1.2 & !V1", "!(O1.1 & O1.2) if !(I1.1 & I1.2)", "broken", "bus"),
    (Mcp4, "V1 = AI2 >= 100 & ZI3.1 ; SCRIPT 1 ; TRIGGER = I3.1 ; R1 = AI2 ; ENDSCRIPT", "R1 == 0", "broken", ""),
    (Mcp4, "MODFAIL(V2032) = (I1) ; O1.1 = TIMERP(I2.1, 0, 10)", "O1.1 ends within 2s", "undecided", "V2032"),
    (Mcp4, "MODFAIL(V2010) = (I1) ; O1.1 = V2010 & !V2001", "!O1.1", "broken", ""),
    (Mcp4, "O1.1 = DATE(28/02/00, 28/02/00) ; O1.2 = DATE(01/03/00, 01/03/00)", "1h between O1.1 and O1.2", "undecided", ""),
    (Mcp4, "@WORD 1 = AI5", "AI1 == AI5", "broken", ""),
    (Mcp4, "MOAN/I = (I1) ; @WORD 1 = AI5", "AI1 < 256", "broken", ""),
    (Mcp4, "R1 = AI3 * 100 / 255 + 150 ; V2 = AI2 < R1, 5 ; O1.1 = V2 & !I1.1", "!(O1.1 & I1.1)", "proved", ""),
    (Mcp4, "V1 = C1,R > 0, 1439 S(15)I1.1 ; V2 = CLOCK(XX:R1, 9:00) ; O1.1 = V2 & !I1.2", "!(O1.1 & I1.2)", "proved", ""),
    (Mcp4, "O1.1 = I1.1", "O1.1 if I1.1 & !I1.1", "undecided", "no power-up"),
    (Mcp4, "O1.1 = I1.1", "!O1.1 if !O1.1", "undecided", "`assume` may name only"),
    (Mcp4, "O1.1 = AI2 < R1 ; POWERON = (R1 = 5)", "!O1.1 | AI2 < 5", "proved", "`R1` stays 5"),
    (Mcp4, "MOAN/I = (I2) ; MOD8R = (O1) ; O1.1 = AI2 > 255", "!O1.1", "proved", ""),
    (Mcp4, "O1.1 = AI2 > 255", "!O1.1", "broken", "bring `AI2` to"),
    (Mcp4, "R1 = AI2 - 10 ; O1.1 = R1 > 60000 ; O1.2 = AI2 < 100", "!(O1.1 & O1.2)", "broken", ""),
    (Mcp4, "O1.1 = C0 > 10 S(1)I1.1 ; O1.2 = C0 < 5", "!(O1.1 & O1.2)", "proved", ""),
    (Mcp4, "O1.1 = CLOCK(7:00, 8:00)", "O1.1 ends within 1h", "proved", ""),
    (Mcp4, "O1.1 = CLOCK(1:00, 4:00)", "O1.1 ends within 3h", "broken", "2026-10-25"),
    (Mcp4, "V1 = CLOCK(7:00, 8:00) ; O1.1 = TIMER(V1, 0, 600) ; O1.2 = CLOCK(8:01, 9:00)", "!(O1.1 & O1.2)", "proved", ""),
    (Mcp4, "V1 = CLOCK(7:00, 8:00) ; O1.1 = TIMER(V1, 0, 601) ; O1.2 = CLOCK(8:01, 9:00)", "!(O1.1 & O1.2)", "broken", ""),
    (Mcp4, "O1.1 = DATE(15/10, 15/04) ; O1.2 = DATE(16/04, 14/10)", "!(O1.1 & O1.2)", "proved", ""),
    (Mcp4, "O1.1 = DATE(29/02, 29/02) ; O1.2 = CLOCK(SUN:0:00, SUN:1:00)", "!(O1.1 & O1.2)", "broken", "2032-02-29"),
    (Mcp, "V994 = I1.1 ; O1.1 = CLOCK(7:00, 12:00) ; O1.2 = CLOCK(12:00, 19:00)", "!(O1.1 & O1.2)", "proved", ""),
    (Mcp4, "SCHEDULER 1 (V1) ; O1.1 = V1", "!O1.1", "proved", "zone 1 keeps its times"),
    (Mcp4, "LOCALIZE = (LONGITUDE = 11, LATITUDE = 44, TIMEZONE = 1) ; O1.1 = V2014 ; O1.2 = !V2014", "O1.1 ^ O1.2", "proved", ""),
    (Mcp4, "LOCALIZE = (LONGITUDE = 11, LATITUDE = 44, TIMEZONE = 1) ; O1.1 = !V2014", "!O1.1", "broken", ""),
    (Mcp4, "FAIL = (I1.1..I1.2 = 1) ; O1.1 = I1.1 ; O1.2 = I1.2", "!(O1.1 & O1.2) if !(I1.1 & I1.2)", "broken", "module I1 stops answering; wait 5 s"),
    (Mcp4, "FAIL = (I1.1 = 0) ; MODFAIL(V9) = (I1) ; O1.1 = I1.1", "!(O1.1 & V9)", "proved", ""),
    (Dfcp4, "O1.1 = I1.1 ; O2.1 = !I1.1", "!(O1.1 & O2.1)", "broken", "answers again"),
    (Dfcp4, "RAMtoFIELD = (O1.1, O2.1) ; O1.1 = I1.1 ; O2.1 = !I1.1", "!(O1.1 & O2.1)", "proved", ""),
    (Mcp4, "POWERON = (V1 = -) ; V1 = SI1.1 & RI1.2", "!(V1 & I1.2) if !(I1.1 & I1.2)", "broken", "cut the power, at the same instant"),
    (Mcp4, "MODBUS 5 (500, V20) = (W100, 1, R100) ; ADDRESS = (1) ; O1.1 = R100 > 7", "!O1.1", "broken", "bring `R100`"),
    (Mcp4, "SENDR1 (2) = (I1.1, B001, I1.2, B002)", "R1 < 3", "proved", ""),
    (Mcp4, SWITCHING, "!O1.1", "proved", ""),
    (Mcp4, SWITCHING, "!O1.2", "broken", ""),
    (Mcp4, "O1.1 = V1 & !V1 ; SCRIPT 1 ; TRIGGER = 1 ; VAR P ; P = WORD(R1) ; [P] = 1 ; ENDSCRIPT", "!O1.1", "undecided", "pointer"),
    (Mcp4, "O1.1 = R1 > 0 ; SCRIPT 1 ; TRIGGER = 1 ; VAR P ; P = WORD(R1) ; [P] = 1 ; ENDSCRIPT", "!O1.1", "broken", "wait 1 s"),
    (Mcp4, "O1.1 = R1 > 9 ; SCRIPT 1 ; TRIGGER = 1 ; Again: ; IF R1 < 5 THEN ; R1 += 1 ; GOTO Again ; ENDIF ; ENDSCRIPT", "!O1.1", "undecided", "a loop"),
    (Mcp4, "V1 = I1.1 & !V1 ; O1.1 = V1 & !I1.1", "!O1.1", "undecided", "oscillate"),
    (Mcp4, "R1 = AI1 * AI2 * AI3 ; R2 = AI3 * AI2 * AI1", "R1 == R2", "undecided", "memory"),
];

#[test]
fn each_kind_of_rule_and_equation_gets_its_verdict() {
    let mut wrong = Vec::new();
    for &(target, program, rule, verdict, words) in CASES {
        let outcome = outcome(target, program, rule);
        if !outcome.starts_with(verdict) || !outcome.contains(words) {
            wrong.push(format!("{program} | {rule}: {outcome}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn what_another_controller_can_overwrite_is_not_taken_for_the_firmware_s() {
    let (compilation, _) = compiled("O1.1 = V2010", Mcp4);
    let word = morsetto_model::Place::Word(compilation.operand("V2010").unwrap().place.first_byte() & !1);
    let claim = read_claim("!V2010 ends within 1s", &compilation).unwrap();
    let is_proved = |foreign: &[_]| {
        let subject = Subject::new(compilation.image.clone().unwrap(), Vec::new(), foreign);
        matches!(prove(&subject, &claim, &[], &no_limit), Verdict::Proved(_))
    };
    assert!(is_proved(&[]) && !is_proved(&[word]));
}

#[test]
fn a_proof_begins_from_all_that_the_file_gives_its_controller() {
    let program = "POWERON = (R0 = -)\nO1.1 = R0 == 2";
    for given in ["given on Boiler R0 = 2", "given R0 = 3, R0.1 = 0"] {
        let text = format!("target mcp4\ncontroller boiler\n{program}\nendprogram\n{given}\nalways !O1.1");
        let rules = Tester::default().rules(&text, "", |_| Err(String::new())).unwrap();
        let subject = Subject::new(rules.image, rules.memory, &[]);
        let verdict = prove(&subject, rules.rules[0].claim.as_ref().unwrap(), &[], &no_limit);
        let Verdict::Broken(story) = verdict else { panic!("{given}: {verdict:?}") };
        assert_fails_as_test(&story, &subject, Mcp4, program, "!O1.1");
    }
}

#[test]
fn nothing_is_proved_beside_a_controller_whose_program_has_errors() {
    let text =
        "program\nO1.1 = R1 > 0\nendprogram\ncontroller other\nNETWORK = (R1\nendprogram\nalways !O1.1";
    assert!(Tester::default().rules(text, "", |_| Err(String::new())).is_err());
}

#[test]
fn a_search_that_is_cut_short_proves_nothing() {
    let (compilation, subject) = compiled(&REVERSING.replace(" ; ", "\n"), Mcp4);
    let claim = read_claim("300ms between O1.1 and O1.2", &compilation).unwrap();
    let asked = std::cell::Cell::new(0);
    let count = || asked.replace(asked.get() + 1) == u32::MAX;
    assert!(matches!(prove(&subject, &claim, &[], &count), Verdict::Proved(_)));
    for allowed in 0..asked.get() {
        let asked = std::cell::Cell::new(0);
        let verdict = prove(&subject, &claim, &[], &|| asked.replace(asked.get() + 1) >= allowed);
        assert!(matches!(verdict, Verdict::Undecided(_)), "{allowed}: {verdict:?}");
    }
}
