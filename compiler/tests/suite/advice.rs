//! Mistakes whose nearest-looking mend would be wrong.

use morsetto_compiler::Diagnostic;
use morsetto_model::Target::{self, Dfcp4, Mcp4};

use crate::{checked, codes, fixed};

fn first(source: &str, target: Target) -> Diagnostic {
    checked(source, Some(target)).diagnostics.remove(0)
}

fn first_fixes(source: &str, target: Target) -> Vec<String> {
    fixed(source, target, first(source, target).code)
}

#[test]
fn an_operator_in_words_becomes_its_sign() {
    assert_eq!(first_fixes("O1.1 = I1.1 or I1.2", Mcp4), ["O1.1 = I1.1 | I1.2"]);
    assert_eq!(first_fixes("O1.1 = I1.1 AND I1.2", Mcp4), ["O1.1 = I1.1 & I1.2"]);
}

#[test]
fn a_function_that_does_not_exist_is_not_taken_for_a_timer() {
    assert_eq!(first_fixes("O1.1 = DIMMER(I1.1, 5, 5)", Mcp4), [""; 0]);
    assert_eq!(first_fixes("O1.1 = TIMR(I1.1, 5, 5)", Mcp4), ["O1.1 = TIMER(I1.1, 5, 5)"]);
}

#[test]
fn a_real_module_is_not_changed_into_another() {
    let diagnostics = checked("MOD2DV = (O1)", Some(Mcp4)).diagnostics;
    assert!(diagnostics.iter().all(|diagnostic| !diagnostic.hint.contains("MOD2DM")), "{diagnostics:?}");
}

#[test]
fn a_comment_inside_a_continued_statement_moves_up() {
    let source = "O1.1 = I1.1 & \\\n  // the door\n  I1.2";
    assert!(first(source, Mcp4).message.contains("only a comment"));
    assert_eq!(codes(&first_fixes(source, Mcp4)[0], Some(Mcp4)), []);
}

#[test]
fn a_script_inside_a_macro_is_told_where_to_go() {
    let diagnostic = first("MACRO M(X)\nSCRIPT 1\nTRIGGER = 1\nX = 1\nENDSCRIPT\nENDMACRO\nM(R1)", Mcp4);
    assert_eq!(diagnostic.message, "a `SCRIPT` cannot stand inside a `MACRO`");
}

#[test]
fn a_cross_interlock_is_told_when_it_oscillates_and_is_mended() {
    let source = "V1 = I1.1 & !V2\nV2 = I1.2 & !V1\nO1.1 = V1\nO1.2 = V2";
    assert!(first(source, Mcp4).message.contains("are on together"), "{:?}", first(source, Mcp4));
    assert_eq!(first_fixes(source, Mcp4), ["V1 = I1.1 & !I1.2\nV2 = I1.2 & !I1.1\nO1.1 = V1\nO1.2 = V2"]);
}

#[test]
fn the_advice_for_a_shutter_equation_leaves_the_shutter_to_its_module() {
    let good = morsetto_compiler::Code::from_id("E018").unwrap().explanation().good;
    assert_eq!(codes(&format!("DF4I = (I2)\nDFTP = (O1)\n{good}"), Some(Dfcp4)), []);
}

#[test]
fn a_shutter_modules_outputs_are_no_relays() {
    assert!(first("MOD8I/A = (I1)\nMOD4TP/I = (I2, O2)\nO2.1 = I1.1", Mcp4).message.contains("no relays"));
}
