//! What must hold for every program, tried on seeded random ones.

use morsetto_compiler::highlight::highlight;
use morsetto_compiler::text::LineIndex;
use morsetto_compiler::{compile, diagnostics, list, read_address};
use morsetto_model::{Image, Place, Target};
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{Event, Sent, Vm};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::generate::{Choices, Input, cells};
use crate::{image, powered};

#[derive(Debug)]
struct Case {
    target: Target,
    equations: Vec<String>,
    inputs: Vec<Input>,
}

impl Case {
    fn new(choices: &mut Choices) -> Self {
        let target = Target::ALL[choices.below(Target::ALL.len())];
        Self { target, equations: choices.equations(target), inputs: choices.inputs(target) }
    }

    fn image(&self, source: &str) -> Image {
        image(&compile(source, Some(self.target)))
    }

    fn place(&self, address: &str) -> Place {
        read_address(address, self.target).unwrap().place
    }

    fn own_image(&self) -> Image {
        self.image(&self.equations.join("\n"))
    }

    /// After each input: the cells, and what each output was sent.
    fn trace(&self, image: Image, mut wait: impl FnMut(&mut Vm, u64)) -> Vec<(Vec<u16>, Vec<Sent>)> {
        let mut vm = powered(image);
        let cells = cells(self.target);
        let mut trace = Vec::new();
        for input in &self.inputs {
            match input {
                Input::Set(operand, value) => vm.write([(self.place(operand), *value)]),
                Input::Wait(milliseconds) => wait(&mut vm, *milliseconds),
            }
            // The order between different points in one wave means nothing.
            let mut sent: Vec<_> =
                vm.take_sent().into_iter().filter(|sent| sent.place == sent.cell).collect();
            sent.sort_by_key(|sent| sent.place);
            trace.push((cells.iter().map(|&cell| vm.read(cell)).collect(), sent));
            // Each further oscillation would cost a thousand waves, and show nothing new.
            if vm.journal().since(0).any(|entry| matches!(entry.event, Event::Oscillation(_))) {
                break;
            }
        }
        trace
    }

    fn simple_trace(&self, image: Image) -> Vec<(Vec<u16>, Vec<Sent>)> {
        self.trace(image, |vm, milliseconds| vm.run_until(vm.now() + milliseconds))
    }
}

fn choices() -> impl Strategy<Value = Vec<u32>> {
    proptest::collection::vec(any::<u32>(), 400)
}

fn cases() -> impl Strategy<Value = Case> {
    choices().prop_map(|choices| Case::new(&mut Choices(choices.iter())))
}

/// Deletes, doubles, swaps or replaces a few pieces.
fn damage<T: Clone>(items: &mut Vec<T>, others: &[T], choices: &mut Choices) {
    for _ in 0..=choices.below(4) {
        let (at, other) = (choices.below(items.len()), choices.below(items.len()));
        match choices.below(4) {
            0 => _ = items.remove(at),
            1 => items.insert(at, items[other].clone()),
            2 => items.swap(at, other),
            _ => items[at] = others[choices.below(others.len())].clone(),
        }
    }
}

const SAMPLES: [&str; 2] = [
    include_str!("../../../compiler/tests/samples/mcp4-v1.equ"),
    include_str!("../../../compiler/tests/samples/mcp-v1.equ"),
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_listing_behaves_as_its_program(case in cases()) {
        let listed = image(&compile(&list(&case.own_image()), None));
        prop_assert!(case.simple_trace(listed) == case.simple_trace(case.own_image()));
    }

    #[test]
    fn the_order_of_the_lines_changes_nothing(case in cases(), keys in any::<[u8; 8]>()) {
        let mut shuffled: Vec<_> = keys.iter().zip(case.equations.iter().map(String::as_str)).collect();
        shuffled.sort();
        let shuffled: Vec<_> = shuffled.into_iter().map(|(_, line)| line).collect();
        prop_assert!(case.simple_trace(case.image(&shuffled.join("\n"))) == case.simple_trace(case.own_image()));
    }

    #[test]
    fn one_long_wait_equals_many_short_ones(case in cases()) {
        let in_pieces = case.trace(case.own_image(), |vm, milliseconds| {
            let end = vm.now() + milliseconds;
            while vm.now() < end {
                vm.run_until(end.min(vm.now() + 37));
            }
        });
        prop_assert!(in_pieces == case.simple_trace(case.own_image()));
    }

    #[test]
    fn reloading_the_same_program_changes_nothing(case in cases()) {
        let moved = case.image(&format!("\n{}", case.equations.join("\n")));
        let reloaded = case.trace(case.own_image(), |vm, milliseconds| {
            vm.reload(moved.clone());
            vm.run_until(vm.now() + milliseconds);
        });
        prop_assert!(reloaded == case.simple_trace(case.own_image()));
    }

    #[test]
    fn spaces_and_letter_case_change_nothing(case in cases()) {
        let respelt = |respell: fn(&str) -> String| {
            let lines = case.equations.iter().map(|line| if line.starts_with("SCRIPT") { line.clone() } else { respell(line) });
            list(&case.image(&lines.collect::<Vec<_>>().join("\n")))
        };
        let spread = |line: &str| line.chars().map(|c| if c.is_ascii_digit() { c.to_string() } else { format!(" {c}\t") }).collect();
        prop_assert_eq!(respelt(|line| line.replace(' ', "").to_lowercase()), list(&case.own_image()));
        prop_assert_eq!(respelt(spread), list(&case.own_image()));
    }

    #[test]
    fn a_damaged_text_is_explained_or_else_runs_and_lists(choices in choices()) {
        let choices = &mut Choices(choices.iter());
        let mut characters: Vec<char> = SAMPLES[choices.below(2)].chars().collect();
        damage(&mut characters, &"()[]\\\n%#@!.:,=;-09 ßé😀\u{A0}".chars().collect::<Vec<_>>(), choices);
        let text: String = characters.into_iter().collect();
        let compilation = compile(&text, None);
        for diagnostic in &compilation.diagnostics {
            prop_assert!(text.get(diagnostic.span.range()).is_some());
            diagnostics::render(diagnostic, &LineIndex::new(&text), "", 1, false);
        }
        for line in text.lines() {
            prop_assert!(highlight(line, Some(&compilation)).iter().all(|(span, _)| !span.of(line).is_empty()));
        }
        if let Some(built) = compilation.image {
            let listing = list(&built);
            prop_assert_eq!(list(&image(&compile(&listing, None))), listing);
            powered(built).run_until(120_000);
        }
    }

    #[test]
    fn a_damaged_scenario_passes_or_fails_with_a_line(choices in choices()) {
        let mut characters: Vec<char> = include_str!("../../../conformance/logic.scn").chars().take(900).collect();
        damage(&mut characters, &"\n=,. é😀-9".chars().collect::<Vec<_>>(), &mut Choices(choices.iter()));
        let text: String = characters.into_iter().collect();
        for failure in morsetto_scenario::run(&text, "", |_| Err("none".into())).filter_map(|outcome| outcome.failure) {
            prop_assert!((1..=text.lines().count()).contains(&(failure.line as usize)));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rewinding_and_replaying_gives_the_same_ram(case in cases(), back_to in any::<prop::sample::Index>()) {
        let ram = |session: &Session| (0..0x2000).map(|byte| session.vm(0).read(Place::Byte(byte))).collect::<Vec<_>>();
        let play = |session: &mut Session, (index, input): (usize, &Input)| {
            let mut until = session.network().now() + 1;
            match input {
                Input::Set(operand, value) => {
                    let place = case.place(operand);
                    while session.step(until) {}
                    session.act(0, match index % 9 { 0 => Action::Force(place, Some(*value)), 1 => Action::Force(place, None), 2 => Action::PowerUp, _ => Action::Write(vec![(place, *value)]) });
                }
                Input::Wait(milliseconds) => until += milliseconds.min(&5_000),
            }
            while session.step(until) {}
            (until, ram(session))
        };
        let mut session = Session::new(vec![Vm::new(case.own_image(), Default::default())], true);
        session.act(0, Action::PowerUp);
        let seen: Vec<_> = case.inputs.iter().enumerate().take(20).map(|input| play(&mut session, input)).collect();
        let index = back_to.index(seen.len());
        prop_assume!(session.span().0 <= seen[index].0);
        session.look_at(seen[index].0);
        prop_assert!(ram(&session) == seen[index].1);
        for input in case.inputs.iter().enumerate().take(20).skip(index + 1) {
            prop_assert!(play(&mut session, input) == seen[input.0]);
        }
    }
}
