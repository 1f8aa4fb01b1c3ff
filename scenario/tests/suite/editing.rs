//! Editing a program while it runs.

use morsetto_compiler::compile;
use morsetto_model::Place;
use morsetto_vm::Vm;

use crate::{image, started};

fn place(operand: &str) -> Place {
    morsetto_compiler::read_address(operand, morsetto_model::Target::Mcp4).unwrap().place
}

fn values<const N: usize>(vm: &Vm, operands: [&str; N]) -> [u16; N] {
    operands.map(|operand| vm.read(place(operand)))
}

fn edit(vm: &mut Vm, source: &str) {
    vm.reload(image(&compile(source, None)));
}

#[test]
fn unchanged_equations_keep_their_state_and_new_ones_see_no_edge() {
    let mut vm = started("O1.1 = TI1.1\nO1.2 = TIMER(I1.1, 50, 0)");
    vm.write([(place("I1.1"), 1)]);
    vm.run_until(4_000);
    edit(&mut vm, "O1.4 = TIMER(I1.1, 0, 0)\nO1.3 = TI1.1\nO1.2 = TIMER(I1.1, 50, 0)\nO1.1 = TI1.1");
    assert_eq!(values(&vm, ["O1.1", "O1.2", "O1.3", "O1.4"]), [1, 0, 0, 1]);
    vm.run_until(5_000);
    assert_eq!(values(&vm, ["O1.2"]), [1]);
}

#[test]
fn what_nothing_drives_any_more_goes_off() {
    let mut vm = started("V1 = !I1.1\nO1.1 = V1\nR1 = 5");
    vm.write([(place("R2"), 9)]);
    edit(&mut vm, "O1.1 = V1\nPOWERON = (R3 = 4)");
    assert_eq!(values(&vm, ["V1", "O1.1", "R1", "R2", "R3"]), [0, 0, 0, 9, 4]);
}

#[test]
fn a_chain_longer_than_the_patience_for_loops_comes_to_rest() {
    let chain: String = (1..1500).map(|number| format!("V{} = V{number}\n", number + 1)).collect();
    let mut vm = started(&chain);
    vm.write([(place("V1"), 1)]);
    assert_eq!((values(&vm, ["V1500"]), vm.journal().serial()), ([1], 0));
}

#[test]
fn time_costs_nothing_while_nothing_reads_it() {
    let mut vm = started("O1.1 = TIMER(I1.1, 5, 5)");
    vm.run_until(365 * 86_400_000 + 500);
    assert!(vm.work() < 10);
    assert_eq!(values(&vm, ["V2003", "@WORD1926"]), [1, 0x27]);
}
