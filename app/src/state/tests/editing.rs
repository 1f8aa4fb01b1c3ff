use morsetto_compiler::Severity;

use super::*;
use crate::platform::worker::ANSWER_MS;

fn errors(state: State) -> usize {
    state.workspace.diagnosis().count(Severity::Error)
}

fn long_program(last_line: &str) -> String {
    format!("{}{last_line}", "// A remark that makes the program long.\n".repeat(600))
}

#[test]
fn a_short_program_is_analysed_after_the_key_is_painted_and_simulated_after_a_pause() {
    let state = page_with("O1.1 = I1.1");
    let before = state.simulation.image();
    state.workspace.edit("O1.1 = I1.2".to_owned());
    assert!(!state.workspace.is_analysed());
    pass(20);
    assert!(state.workspace.is_analysed() && state.simulation.image() == before);
    pass(PAUSE_MS);
    assert!(state.simulation.image() != before);
}

#[test]
fn a_long_program_gets_the_diagnostics_of_its_newest_text_without_being_analysed() {
    let state = page_with(&long_program("O1.1 = I1.1"));
    state.workspace.edit(long_program("O1.1 = I1.1 &"));
    state.workspace.edit(long_program("O1.1 = Door\nO1.2 = Gate"));
    pass(u64::from(ANSWER_MS));
    assert_eq!(errors(state), 0, "the answer for an older text is dropped");
    pass(u64::from(ANSWER_MS));
    assert_eq!(errors(state), 2);
    assert!(!state.workspace.is_analysed() && !state.workspace.is_idle());
    pass(PAUSE_MS);
    assert!(state.workspace.is_analysed() && state.workspace.is_idle());
}

#[test]
fn a_rename_reaches_every_tab_and_is_undone_in_every_tab() {
    let state = page_with("Lamp = I1.1");
    let workspace = state.workspace;
    type_in(state, Sheet::Tests, "test a\nexpect Lamp = 0");
    type_in(state, Sheet::Configuration, "define Lamp O1.1");
    let before = workspace.project();
    workspace.give_name(&workspace.analysis(), 8, "Porch").unwrap();
    let renamed = [Sheet::Configuration, Sheet::Equations, Sheet::Tests].map(|sheet| workspace.text(sheet));
    assert_eq!(renamed, ["define Porch O1.1", "Porch = I1.1", "test a\nexpect Porch = 0"]);
    // The editor's own undo brings back only the tab that it shows.
    workspace.edit("define Lamp O1.1".to_owned());
    assert_eq!(workspace.project(), before);
}

#[test]
fn a_fix_for_an_older_text_is_dropped() {
    let workspace = page_with("O1.1 = (I1.1").workspace;
    let old = workspace.analysis();
    let fix = old.fixes(old.text.find('(').unwrap() as u32).remove(0);
    workspace.edit("O1.1 = I1.1 | (I1.2".to_owned());
    workspace.apply(&old, &fix.edits);
    assert_eq!(workspace.text(Sheet::Equations), "O1.1 = I1.1 | (I1.2");
}
