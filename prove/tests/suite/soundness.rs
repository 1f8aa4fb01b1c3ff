//! Holds the prover's encoding to the vm.

use std::collections::BTreeMap;

use fastrand::Rng;
use morsetto_compiler::{Compilation, compile};
use morsetto_model::program::{Port, PortKind};
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_scenario::read_claim;
use morsetto_vm::{Claim, DateTime, Health};

use super::{assert_fails_as_test, no_limit, seeds};
use crate::exhaustive::{Finding, Move, Run, input_values, search};
use crate::programs::Sample;

/// None for the few samples that do not compile.
fn prepared(seed: u64, is_plain: bool) -> Option<(Rng, Sample, Compilation, Subject)> {
    let mut random = Rng::with_seed(seed);
    let sample = Sample::random(&mut random, is_plain);
    let program = compile(&sample.text(), Some(sample.target));
    let subject = Subject::new(program.image.clone()?, Vec::new(), &[]);
    Some((random, sample, program, subject))
}

#[test]
fn every_verdict_is_that_of_an_exhaustive_search() {
    let mut counts = BTreeMap::new();
    for seed in seeds(2_000) {
        let Some((mut random, sample, program, subject)) = prepared(seed, true) else { continue };
        let rule = sample.random_rule(&mut random);
        let claim = read_claim(&rule, &program).unwrap();
        let verdict = prove(&subject, &claim, &[], &no_limit);
        let finding = search(&sample, &program, &claim);
        let kind = match (&verdict, &finding) {
            (Verdict::Proved(_), Finding::Safe) => "proved",
            (Verdict::Broken(story), Finding::Broken | Finding::Oscillates) => {
                assert_fails_as_test(story, &subject, sample.target, &sample.text(), &rule);
                "broken"
            }
            (Verdict::Proved(_) | Verdict::Undecided(_), Finding::Oscillates) => "oscillating",
            (Verdict::Undecided(_), _) if sample.has_halt => "undecided, with a halted timer",
            _ => panic!(
                "seed {seed}, {}:\n{}\nalways {rule}\n{verdict:?}\n{finding:?}",
                sample.target,
                sample.text()
            ),
        };
        *counts.entry(kind).or_insert(0) += 1;
    }
    println!("{counts:?}");
    assert!(counts["proved"] > 300 && counts["broken"] > 300, "{counts:?}");
}

fn walk(random: &mut Rng, sample: &Sample, program: &Compilation, claim: &Claim) -> bool {
    let inputs = input_values(sample, program);
    let ports = [
        None,
        Some(Port { kind: PortKind::Input, address: 1 }),
        Some(Port { kind: PortKind::Output, address: 1 }),
    ];
    let mut run =
        Run::new(program, claim, DateTime::constant(2026, 3, 28, random.i8(0..24), random.i8(0..60), 0, 0));
    for step in 0..600 {
        let values = inputs[random.usize(..inputs.len())].clone();
        run.make(&match if step == 0 { 0 } else { random.u32(..60) } {
            0 => Move::Restart(values),
            1 => Move::Health(ports[random.usize(..3)], Health::Failed),
            2..=5 => Move::Health(ports[random.usize(..3)], Health::Good),
            6 => Move::Wait(if sample.text().contains("CLOCK") { 3_600_000 } else { 5_000 }),
            7..=30 => Move::Wait([1, 49, 50, 99, 100, 200, 500][random.usize(..7)]),
            _ => Move::Set(values),
        });
    }
    run.is_broken
}

#[test]
fn no_random_walk_breaks_a_proved_rule() {
    let mut proved = 0;
    for seed in seeds(300) {
        let Some((mut random, sample, program, subject)) = prepared(seed, false) else { continue };
        for _ in 0..3 {
            let rule = sample.random_rule(&mut random);
            let claim = read_claim(&rule, &program).unwrap();
            // A proof that takes longer is of no use to this test.
            let asked = std::cell::Cell::new(0);
            if let Verdict::Proved(_) =
                prove(&subject, &claim, &[], &|| asked.replace(asked.get() + 1) > 3_000)
            {
                proved += 1;
                let is_broken = walk(&mut random, &sample, &program, &claim);
                assert!(!is_broken, "seed {seed}, {}:\n{}\nalways {rule}", sample.target, sample.text());
            }
        }
    }
    println!("{proved} rules were proved");
    assert!(proved > 200, "{proved}");
}
