//! What the vm has been seen to do must never be proved impossible.
//!
//! A random walk notes the values that a few places have together, and how long a point stays on. The rules that are
//! then tried forbid the rarest of these, so each is known to be false, and is false only in a corner.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use morsetto_compiler::compile;
use morsetto_model::catalogue::Layout;
use morsetto_model::program::{Comparison, Contact, Formula, Relation, Role, Step, Term, Value};
use morsetto_model::{Image, Place, Target};
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_vm::{Claim, DateTime, Health, Vm};

use super::seeds;
use crate::every_kind;

const STEPS: usize = 500;
const WAITS_MS: [u64; 9] = [1, 49, 100, 100, 300, 1_000, 5_000, 61_000, 1_800_000];
/// Shortly before summer time begins and ends, before a leap day, and before a new year.
const STARTS: [DateTime; 4] = [
    DateTime::constant(2026, 3, 29, 0, 30, 0, 0),
    DateTime::constant(2026, 10, 25, 0, 30, 0, 0),
    DateTime::constant(2028, 2, 28, 22, 0, 0, 0),
    DateTime::constant(2026, 12, 31, 22, 0, 0, 0),
];
const ASSUMPTIONS: [&str; 4] = ["!(I1.1 & I1.2)", "I1.1 | I1.2", "!(I1.1 & I8.1)", "I1.2 ^ I8.1"];
/// How often a proof may ask whether its time is up.
const LIMIT_CHECKS: u32 = 600;

/// The places that a program uses, and those of them that the world may set, each with its highest value.
fn places_of(image: &Image) -> (Vec<Place>, Vec<(Place, u16)>) {
    let map = image.target.memory();
    let mut used = BTreeSet::new();
    let mut written = BTreeSet::new();
    image.visit_accesses(|access| {
        used.insert(access.place);
        if access.role == Role::Written {
            written.extend(access.place.bits());
        }
    });
    written.extend(image.settings.fail_points.iter().map(|&(point, _)| point));
    let models = image.declared_models();
    let mut free = Vec::new();
    for &place in &used {
        let number =
            place.as_bit().filter(|bit| !written.contains(bit)).and_then(|bit| map.virtual_number(bit));
        if map.is_input(place) || number.is_some_and(|number| !map.system.reserved.contains(&number)) {
            let highest =
                match map.port_of(place).and_then(|(port, _)| models.get(&port)).map(|each| each.layout) {
                    Some(Layout::Values { max, .. }) => max.min(place.max_value()),
                    _ => place.max_value(),
                };
            free.push((place, highest));
        }
    }
    (used.into_iter().collect(), free)
}

/// What a story may do to the inputs and the free points.
struct World<'a> {
    /// Each with its highest value.
    free: Vec<(Place, u16)>,
    /// They name only inputs that are points.
    assumptions: &'a [Formula],
}

impl World<'_> {
    fn changes(&self, random: &mut Rng, vm: &Vm) -> Vec<(Place, u16)> {
        loop {
            let mut changes = BTreeMap::new();
            for &(place, highest) in &self.free {
                let near = if random.u32(..8) == 0 { highest } else { highest.min(6) };
                if random.usize(..self.free.len()) < 2 {
                    changes.insert(place, random.u16(..=near));
                }
            }
            let is_closed = |term: &Term| {
                let Term::Contact(Contact { bit, inverted }) = *term else { unreachable!() };
                (changes.get(&bit.into()).copied().unwrap_or(vm.input(bit.into())) == 1) != inverted
            };
            if self.assumptions.iter().all(|each| each.evaluate(&mut Vec::new(), is_closed)) {
                return changes.into_iter().collect();
            }
        }
    }
}

/// The time and the values of `watched`, at each rest of a random story. No values stand for a power cut.
fn walk(random: &mut Rng, image: &Image, watched: &[Place], world: &World) -> Vec<(u64, Vec<u16>)> {
    let mut vm = Vm::new(image.clone(), random.choice(STARTS).unwrap());
    let ports: Vec<_> = image.modules.iter().flat_map(|module| module.ports.iter().copied()).collect();
    let mut rests = Vec::new();
    let rest = |vm: &Vm| (vm.now(), watched.iter().map(|&place| vm.read(place)).collect());
    for step in 0..STEPS {
        let mut changes = world.changes(random, &vm);
        match if step == 0 { 0 } else { random.u32(..40) } {
            0 | 1 => {
                rests.push((vm.now(), Vec::new()));
                changes.retain(|&(place, _)| image.target.memory().is_input(place));
                vm.power_up_after(&changes);
            }
            2 => vm.set_bus_failed(random.u32(..3) == 0),
            3..=7 if let Some(&port) = random.choice(&ports) => {
                vm.set_health(port, if random.u32(..3) == 0 { Health::Failed } else { Health::Good });
            }
            8..=22 => {
                let end = vm.now() + random.choice(WAITS_MS).unwrap();
                // A blinking point would make a long wait slow.
                for _ in 0..40 {
                    if !vm.step(end) {
                        break;
                    }
                    rests.push(rest(&vm));
                }
            }
            _ => vm.write(changes),
        }
        rests.push(rest(&vm));
    }
    rests
}

fn has_value(place: Place, value: u16) -> Step {
    Step::Term(match place.as_bit() {
        Some(bit) => Term::Contact(Contact { bit, inverted: value == 0 }),
        None => Term::Compare(Comparison {
            source: place,
            relation: Relation::Equal,
            threshold: Value::Constant(value),
            hysteresis: Value::Constant(0),
        }),
    })
}

/// Forbids the values that three of the places have had together least often.
fn never_the_rarest(random: &mut Rng, places: &[Place], rests: &[(u64, Vec<u16>)]) -> Claim {
    let chosen = random.choose_multiple(0..places.len(), 3);
    let mut counts = BTreeMap::new();
    for (_, values) in rests.iter().filter(|(_, values)| !values.is_empty()) {
        *counts.entry(chosen.iter().map(|&index| values[index]).collect::<Vec<_>>()).or_insert(0) += 1;
    }
    let (rarest, _) = counts.into_iter().min_by_key(|&(_, count)| count).unwrap();
    let mut steps: Vec<_> =
        chosen.iter().zip(rarest).map(|(&index, value)| has_value(places[index], value)).collect();
    steps.extend(vec![Step::And; chosen.len() - 1]);
    steps.push(Step::Not);
    Claim::Holds(Formula(steps))
}

/// Forbids the longest time for which a place has kept one of its values. None if it never kept it for any time.
fn never_the_longest(
    random: &mut Rng,
    places: &[Place],
    rests: &[(u64, Vec<u16>)],
    blink: Place,
) -> Option<Claim> {
    // The vm does not stop for each change of the blinking point, unless an equation reads it.
    let index = Some(random.usize(..places.len())).filter(|&index| places[index] != blink)?;
    let value = *random.choice(rests)?.1.get(index)?;
    let mut since = None;
    let mut longest = 0;
    for (now, values) in rests {
        longest = longest.max(now - since.unwrap_or(*now));
        since = (values.get(index) == Some(&value)).then(|| since.unwrap_or(*now));
    }
    let condition = Formula(vec![has_value(places[index], value)]);
    Some(Claim::EndsWithin { condition, milliseconds: longest.checked_sub(1)? })
}

/// Gives how many of its rules were found broken. The others were undecided.
fn try_program(random: &mut Rng, text: &str, target: Option<Target>, assumed: Option<&str>) -> usize {
    let compilation = compile(text, target);
    let Some(image) = compilation.image.clone() else { return 0 };
    let assumptions = Vec::from_iter(assumed.map(|text| compilation.condition(text).unwrap()));
    let (places, free) = places_of(&image);
    if places.is_empty() {
        return 0;
    }
    let rests = walk(random, &image, &places, &World { free, assumptions: &assumptions });
    let map = image.target.memory();
    let blink = map.virtual_point(map.system.blink).into();
    let mut claims: Vec<_> = (0..3).map(|_| never_the_rarest(random, &places, &rests)).collect();
    claims.extend(never_the_longest(random, &places, &rests, blink));

    let subject = Subject::new(image, Vec::new(), &[]);
    let mut broken = 0;
    for claim in claims {
        let asked = Cell::new(0);
        let verdict =
            prove(&subject, &claim, &assumptions, &|| asked.replace(asked.get() + 1) > LIMIT_CHECKS);
        assert!(!matches!(verdict, Verdict::Proved(_)), "{target:?}:\n{text}\nassume {assumed:?}\n{claim:?}");
        broken += usize::from(matches!(verdict, Verdict::Broken(_)));
    }
    broken
}

#[test]
fn nothing_that_a_random_program_does_is_proved_impossible() {
    let mut broken = 0;
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let (target, text) = every_kind::program(&mut random);
        let assumed = random.choice(ASSUMPTIONS).filter(|_| seed % 2 == 0);
        let text = format!("{text}\nV98 = I1.1 & I1.2 | I8.1");
        broken += try_program(&mut random, &text, Some(target), assumed);
    }
    println!("{broken} rules were broken");
    assert!(broken > 500, "{broken}");
}

#[test]
fn nothing_that_a_conformance_program_does_is_proved_impossible() {
    let mut random = Rng::with_seed(17);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../conformance");
    let files: BTreeSet<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let mut broken = 0;
    for file in files.iter().filter(|file| file.is_file()) {
        let scenario = std::fs::read_to_string(file).unwrap();
        let mut target = None;
        let mut lines = scenario.lines().map(str::trim);
        while let Some(line) = lines.next() {
            if let Some(name) = line.strip_prefix("target ") {
                target = name.parse().ok();
            } else if line == "program" {
                let text: Vec<_> = lines.by_ref().take_while(|&line| line != "endprogram").collect();
                broken += try_program(&mut random, &text.join("\n"), target, None);
            }
        }
    }
    println!("{broken} rules were broken");
    assert!(broken > 600, "{broken}");
}
