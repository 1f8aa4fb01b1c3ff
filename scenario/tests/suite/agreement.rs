//! Holds the vm to the plain evaluator, on seeded random programs with every kind of rule.

use morsetto_compiler::{compile, read_address};
use morsetto_link::host::List;
use morsetto_model::{Image, Target};
use morsetto_vm::{Event, Line, Vm};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::generate::{Choices, Input, cells};
use crate::plain::{Oscillates, Plain, Reports};
use crate::{START, image, powered};

#[derive(Debug)]
struct Case {
    target: Target,
    source: String,
    inputs: Vec<Input>,
    line: Line,
    /// The vm takes other paths while it records.
    records_sent: bool,
}

impl Case {
    fn new(choices: &mut Choices) -> Self {
        let target = Target::ALL[choices.below(Target::ALL.len())];
        Self {
            target,
            source: [choices.equations(target), choices.blocks(target)].concat().join("\n"),
            inputs: choices.inputs_for_blocks(target),
            line: [Line::Silent, Line::Busy, Line::Answering][choices.below(3)],
            records_sent: choices.below(2) == 1,
        }
    }

    fn image(&self) -> Image {
        image(&compile(&self.source, Some(self.target)))
    }

    /// Ends early where the program oscillates, since only the vm has a rule for that.
    fn compare(&self) -> Result<(), Oscillates> {
        let mut plain = Plain::powered(self.image(), START, self.line)?;
        let mut vm = powered(self.image());
        vm.record_sent(self.records_sent);
        vm.set_line(self.line);
        let cells = cells(self.target);
        let mut calls = Vec::new();
        for (index, input) in self.inputs.iter().enumerate() {
            for &cell in &cells {
                let address = self.target.memory().address_of(cell);
                assert_eq!(vm.read(cell), plain.read(cell), "{address} before input {index}");
            }
            assert_eq!(vm.displayed_message(), plain.reports.displayed, "the display before input {index}");
            let journal_before = vm.journal().serial();
            match *input {
                Input::Set(ref operand, value) => {
                    let place = read_address(operand, self.target).unwrap().place;
                    plain.write(place, value)?;
                    vm.write([(place, value)]);
                }
                Input::Wait(milliseconds) => {
                    plain.wait(milliseconds)?;
                    vm.run_until(vm.now() + milliseconds);
                }
            }
            for entry in vm.journal().since(journal_before) {
                if let Event::Dialling { number, .. } = &entry.event {
                    calls.push((entry.at, number.clone()));
                }
            }
        }
        assert_eq!(calls, plain.reports.calls);
        compare_lists(&vm, &plain.reports);
        Ok(())
    }
}

/// Reads the vm's lists as a supervisor does.
fn compare_lists(vm: &Vm, reports: &Reports) {
    let map = vm.image().target.memory();
    for list in [List::Events, List::Values, List::ModemAlarms] {
        let Some(layout) = list.layout(map) else { continue };
        let records = list.read(map, |place| vm.read(place));
        let found: Vec<_> =
            records.iter().map(|each| (each.time(), each.address, each.what.clone())).collect();
        let expected = reports.records.iter().filter(|record| record.list == list).map(|record| {
            let time = record.time.strftime(if map.has_words { "%d/%m %T" } else { "%d/%m %R" });
            let what = match list {
                List::Values => record.value.to_string(),
                _ => ["off", "on"][usize::from(record.value)].to_owned(),
            };
            (time.to_string(), Some(map.address_of(record.place)), what)
        });
        assert_eq!(found, expected.take(layout.capacity as usize).collect::<Vec<_>>(), "{list:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_vm_agrees_with_the_plain_evaluator(choices in proptest::collection::vec(any::<u32>(), 500)) {
        let case = Case::new(&mut Choices(choices.iter()));
        prop_assume!(case.compare().is_ok());
    }
}
