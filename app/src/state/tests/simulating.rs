use super::*;
use crate::platform::spawn;
use crate::state::line_values::line_values;
use crate::state::navigation::{Pane, Report};
use crate::state::plant::Plant;
use crate::state::reactive::Get;
use crate::state::simulation::RunState;
use crate::state::trace::Trace;
use crate::state::workspace::{Position, TabLine};

#[test]
fn a_timer_runs_in_real_time_and_its_value_stands_beside_its_line() {
    let state = page_with("O1.1 = TIMER(I1.1, 20, 0)");
    let simulation = state.simulation;
    simulation.run();
    let lamp = simulation.watch(place("O1.1"));
    simulation.write(place("I1.1"), 1);
    pass(1_900);
    assert_eq!(lamp.get(), 0);
    pass(200);
    assert_eq!(lamp.get(), 1);
    assert_eq!(line_values(state, 1..=1), [(1, "O1.1=1 I1.1=1".to_owned())]);
}

#[test]
fn run_shows_the_problems_of_a_program_that_cannot_start() {
    let state = page_with("O1.1 = Door");
    state.simulation.run();
    assert_eq!(state.simulation.state(), RunState::Stopped);
    assert_eq!((state.navigation.pane(), state.navigation.report()), (Pane::Reports, Report::Problems));
}

#[test]
fn the_plant_goes_on_through_an_edit_and_through_an_error() {
    let state = page_with("O1.1 = TI1.1");
    let simulation = state.simulation;
    simulation.run();
    let lamp = simulation.watch(place("O1.1"));
    simulation.write(place("I1.1"), 1);
    for text in ["O1.1 = TI1.1 |", "O1.1 = TI1.1 | TI1.2"] {
        type_in(state, Sheet::Equations, text);
        assert_eq!((lamp.get(), simulation.state()), (1, RunState::Running), "{text}");
    }
    simulation.write(place("I1.2"), 1);
    assert_eq!(lamp.get(), 0);
}

#[test]
fn a_text_that_reads_as_another_target_waits_to_be_asked_for() {
    let state = page_with("O1.1 = I1.1");
    let simulation = state.simulation;
    simulation.run();
    type_in(state, Sheet::Equations, "#define %Key% I1.1\nO1.1 = %Key%");
    assert_eq!((simulation.target(), simulation.waiting_target()), (Target::Mcp4, Some(Target::Mcp)));
    simulation.run();
    assert_eq!((simulation.target(), simulation.waiting_target()), (Target::Mcp, None));
}

#[test]
fn a_breakpoint_follows_its_line_and_stops_the_script() {
    const SCRIPT: &str = "SCRIPT 1\nTRIGGER = 1\nVAR Sum\nSum = 7\nR1 = Sum\nENDSCRIPT";
    let state = page_with(SCRIPT);
    let simulation = state.simulation;
    state.workspace.move_cursor(Position { line: 5, column: 0 });
    simulation.toggle_breakpoint();
    type_in(state, Sheet::Equations, &format!("// moved\n{SCRIPT}"));
    simulation.run();
    pass(1_500);
    assert_eq!(simulation.stopped_at(), Some(TabLine { sheet: Sheet::Equations, line: 6 }));
    assert_eq!(simulation.visible_variables(), ["Sum = 7"]);
}

#[test]
fn a_recorded_test_passes_until_the_program_changes_and_then_opens_in_the_trace() {
    let state = page_with("O1.1 = TI1.1\nO1.2 = I1.2");
    let State { simulation, test_run, .. } = state;
    simulation.start_recording();
    simulation.write(place("I1.1"), 1);
    pass(500);
    simulation.write(place("I1.1"), 0);
    simulation.expect(place("O1.1"));
    simulation.finish_recording();
    let failures = || {
        pass(0);
        spawn(test_run.run());
        pass(10);
        test_run.verdicts().into_iter().map(|verdict| verdict.failure).collect::<Vec<_>>()
    };
    assert_eq!(failures(), [None]);
    let unexercised: Vec<_> = test_run
        .unexercised()
        .iter()
        .map(|span| span.of(&state.workspace.analysis().text).to_owned())
        .collect();
    assert_eq!(unexercised, ["O1.2 = I1.2"]);

    type_in(state, Sheet::Equations, "O1.1 = I1.1");
    assert!(!test_run.has_results() && state.navigation.report() == Report::Problems);
    let line = failures()[0].as_ref().unwrap().line;
    test_run.open_in_trace(line);
    assert!(state.navigation.shows_trace() && !test_run.can_open(line));
    let rows = Trace::new(state.workspace, simulation).rows();
    assert_eq!(rows.iter().map(|row| row.key()).collect::<Vec<_>>(), ["O1.1", "I1.1"]);
}
