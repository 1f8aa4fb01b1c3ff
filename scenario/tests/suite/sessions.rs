//! Rewinding, explaining and stepping.

use morsetto_compiler::assist::term_as_it_is;
use morsetto_compiler::compile;
use morsetto_model::{Place, Target};
use morsetto_vm::session::{Action, Fact, Session};
use morsetto_vm::{DateTime, Vm};

use crate::image;

fn place(address: &str) -> Place {
    morsetto_compiler::read_address(address, Target::Mcp4).unwrap().place
}

fn started(sources: &[&str]) -> Session {
    let vm = |source: &&str| {
        Vm::new(image(&compile(source, Some(Target::Mcp4))), DateTime::constant(2026, 1, 5, 12, 0, 0, 0))
    };
    let mut session = Session::new(sources.iter().map(vm).collect(), true);
    (0..sources.len()).for_each(|controller| session.act(controller, Action::PowerUp));
    session
}

fn set(session: &mut Session, address: &str, value: u16) {
    session.act(0, Action::Write(vec![(place(address), value)]));
}

fn wait(session: &mut Session, milliseconds: u64) {
    let until = session.network().now() + milliseconds;
    while session.step(until) {}
}

fn why(session: &Session, address: &str) -> Vec<String> {
    let link = |link: morsetto_vm::session::Link| {
        format!(
            "{} {}={} {:?} {}",
            link.at,
            Target::Mcp4.memory().address_of(link.place),
            link.value,
            link.reason,
            link.line.unwrap_or(0)
        )
    };
    session.why(0, place(address)).into_iter().map(link).collect()
}

fn holding(session: &Session, address: &str) -> Vec<String> {
    let vm = session.vm(0);
    let in_words = |(depth, fact)| match fact {
        Fact::Term(term, is_true) => {
            format!("{depth} {}", term_as_it_is(vm.image(), term, is_true, Default::default()))
        }
        Fact::Counting(timer) => format!("{depth} {} ms left", timer.left_ms),
    };
    vm.holding(place(address).as_bit().unwrap()).into_iter().map(in_words).collect()
}

#[test]
fn a_chain_goes_back_through_a_timer_to_the_input() {
    let mut session = started(&[
        "V1 = I1.1 & !I1.2\nV2 = TIMERP(V1, 30, 50)\nO1.1 = V2 | CLOCK(12:01, 12:02)\nR1 = AI2 * 2\nV3 = R1 > 600",
    ]);
    wait(&mut session, 1_000);
    set(&mut session, "I1.1", 1);
    wait(&mut session, 500);
    set(&mut session, "I1.1", 0);
    wait(&mut session, 3_000);
    assert_eq!(
        why(&session, "O1.1"),
        ["4000 O1.1=1 Equation 3", "4000 V2=1 Timer 2", "1000 V1=1 Equation 1", "1000 I1.1=1 Outside 0"]
    );
    wait(&mut session, 60_000);
    assert_eq!(why(&session, "O1.1"), ["60000 O1.1=1 Clock 3"]);
    [400, 500].into_iter().for_each(|value| set(&mut session, "AI2", value));
    assert_eq!(
        why(&session, "V3"),
        ["64500 V3=1 Equation 5", "64500 R1=800 Equation 4", "64500 AI2=400 Outside 0"]
    );
    session.look_at(2_000);
    assert_eq!(why(&session, "O1.1"), ["0 O1.1=0 Unchanged 3"]);
}

#[test]
fn a_script_is_named_by_its_line() {
    let mut session = started(&["SCRIPT 1\nTRIGGER = I1.1\nR1 = 5\nO1.1 = 1\nENDSCRIPT"]);
    set(&mut session, "I1.1", 1);
    assert_eq!(why(&session, "O1.1"), ["0 O1.1=1 Script 4", "0 I1.1=1 Outside 0"]);
}

#[test]
fn only_the_terms_that_hold_a_point_off_are_named() {
    let mut session = started(&["O1.1 = I1.1 & !I1.2 & AI2 < 60, 20 | I1.3 & !I1.4"]);
    set(&mut session, "I1.1", 1);
    set(&mut session, "I1.2", 1);
    set(&mut session, "AI2", 70);
    assert_eq!(holding(&session, "O1.1"), ["0 `I1.2` is on", "0 `I1.3` is off"]);
}

#[test]
fn what_holds_a_point_is_followed_back_to_the_inputs() {
    let mut session =
        started(&["V1 = I1.4 & I1.5\nO1.1 = V1\nO1.2 = I1.1 | I1.2\nO1.3 = TIMER(O1.2, 600, 0)"]);
    for (input, value) in [("I1.4", 1), ("I1.1", 1), ("I1.2", 1), ("I1.1", 0)] {
        set(&mut session, input, value);
    }
    wait(&mut session, 1_000);
    assert_eq!(holding(&session, "O1.1"), ["0 `V1` is off", "1 `I1.5` is off"]);
    assert_eq!(holding(&session, "O1.3"), ["0 59000 ms left", "0 `O1.2` is on", "1 `I1.2` is on"]);
    session.act(0, Action::Force(place("V1"), Some(1)));
    assert_eq!(holding(&session, "O1.1"), ["0 `V1` is on"]);
}

#[test]
fn a_moment_keeps_the_time_that_the_clock_showed() {
    let mut session = started(&["O1.1 = I1.1"]);
    wait(&mut session, 5_000);
    session.act(0, Action::SetClock(DateTime::constant(2027, 3, 28, 1, 59, 0, 0)));
    wait(&mut session, 120_000);
    let shown = [1_000, 6_000, 66_000].map(|moment| session.clock_at(0, moment).to_string());
    assert_eq!(shown, ["2026-01-05T12:00:01", "2027-03-28T01:59:01", "2027-03-28T03:00:01"]);
}

#[test]
fn waves_are_stepped_one_at_a_time() {
    let mut session = started(&["V1 = I1.1\nV2 = V1\nV3 = TIMER(V2, 50, 0)"]);
    wait(&mut session, 2_000);
    session.act(0, Action::Step);
    set(&mut session, "I1.1", 1);
    let seen = [(); 4].map(|()| {
        session.act(0, Action::Step);
        (session.network().now(), ["V1", "V2", "V3"].map(|address| session.vm(0).read(place(address))))
    });
    assert_eq!(seen, [(2_000, [1, 0, 0]), (2_000, [1, 1, 0]), (2_000, [1, 1, 0]), (7_000, [1, 1, 1])]);
}

#[test]
fn a_script_stops_at_its_breakpoint_and_runs_only_once() {
    let mut session = started(&[
        "SCRIPT 1\nTRIGGER = 1\nAgain:\nR1 += 1\nR2 += R1\nIF R1 < 2 THEN\nGOTO Again\nENDIF\nENDSCRIPT",
    ]);
    session.act(0, Action::Breakpoints(vec![5]));
    wait(&mut session, 9_000);
    let stop = |session: &Session| {
        session
            .vm(0)
            .script_stop()
            .map(|(line, vm)| (line, vm.now(), vm.read(place("R1")), vm.read(place("R2"))))
    };
    let mut seen = vec![stop(&session)];
    for action in [Action::Step, Action::Resume, Action::Resume] {
        session.act(0, action);
        seen.push(stop(&session));
    }
    assert_eq!(seen, [Some((5, 1_000, 1, 0)), Some((6, 1_000, 1, 1)), Some((5, 1_000, 2, 1)), None]);
    assert_eq!(session.vm(0).read(place("R2")), 3);
}

#[test]
fn overlapping_words_and_shared_addresses_are_found() {
    let session = started(&[
        "ADDRESS = (1)\nNETWORK = (R0..R4)",
        "ADDRESS = (2)\nNETWORK = (R5..R6)",
        "ADDRESS = (1)\nNETWORK = (R6..R9)",
    ]);
    assert_eq!(
        morsetto_scenario::network_problems(session.network(), &["a", "b", "c"].map(str::to_owned))
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>(),
        ["“b” and “c” both publish word 2054 (R6)", "“a” and “c” have the same node address"]
    );
}

#[test]
fn a_long_run_remembers_only_its_end_and_rewinds_within_that() {
    let mut session = started(&["V1 = TIMER(!V1, 1, 1)\nV2 = C0 > 1 S(1)V1\nV100 = V1"]);
    wait(&mut session, 12_000_000);
    let (earliest, latest) = session.span();
    assert!(0 < earliest && earliest < latest - 1_000_000);
    session.look_at(latest - 1_000_000);
    assert_eq!(session.vm(0).read(place("C0")), 55_000);
    assert_eq!(
        session.samples(0, place("C0"), latest - 300),
        [(latest - 300, 59_998), (latest - 300, 59_999), (latest - 100, 60_000)]
    );
}
