//! Long runs of waves, of which only true loops may be halted.

use morsetto_compiler::compile;
use morsetto_model::Target;
use morsetto_vm::{DateTime, Event, Vm};

/// The lines that were halted when `AI2` was set to 1, and the values of `results` then.
fn after_a_change(program: &str, results: &[&str]) -> (Vec<u32>, Vec<u16>) {
    let compilation = compile(program, Some(Target::Mcp4));
    let place = |name: &str| compilation.operand(name).unwrap().place;
    let mut vm = Vm::new(crate::image(&compilation), DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
    vm.power_up();
    vm.write([(place("AI2"), 1)]);
    let mut halted = Vec::new();
    for entry in vm.journal().since(0) {
        if let Event::Oscillation(lines) = &entry.event {
            halted.extend(lines);
        }
    }
    (halted, results.iter().map(|name| vm.read(place(name))).collect())
}

#[test]
fn scripts_that_ripple_a_long_chain_many_times_are_no_loop() {
    let chain: String = (1..=100).map(|number| format!("V{} = V{number}\n", number + 1)).collect();
    let script = |number| format!("SCRIPT {number}\nTRIGGER = I2.1\nV1 = !V1\nENDSCRIPT\n");
    let scripts: String = (10..=40).map(script).collect();
    let program = format!("{chain}{scripts}SCRIPT 1\nTRIGGER = V101\nR1 = R1 + 1\nENDSCRIPT");
    assert_eq!(after_a_change(&program, &["V101", "R1"]), (vec![], vec![1, 16]));
}

#[test]
fn a_loop_through_the_firmware_is_halted_and_what_follows_it_is_not() {
    let program = "R1 = @WORD1933 + @WORD1931 + AI2\nLOGC = (R1)\nR2 = R1";
    let (halted, values) = after_a_change(program, &["R1", "R2"]);
    assert_eq!(halted, [1]);
    assert_eq!(values[0], values[1]);
}
