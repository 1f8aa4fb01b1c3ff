//! Tries a small program in every way on the real vm. It shares nothing with the prover, nor with the vm's own check of claims.

use std::collections::{HashSet, VecDeque};

use morsetto_compiler::Compilation;
use morsetto_model::program::{Port, PortKind};
use morsetto_model::{Place, Target};
use morsetto_vm::{Claim, DateTime, Health, Vm};

use crate::programs::Sample;

/// The times are whole tenths, and the world acts on a finer grid, so that it can get between any two of them.
const GRID_MS: u64 = 25;
/// No rule of a sample looks further back.
const LONGEST_AGE_MS: u64 = 325;
const OUTPUT_MODULE: Port = Port { kind: PortKind::Output, address: 1 };

#[derive(Clone)]
pub enum Move {
    Set(Vec<(Place, u16)>),
    Restart(Vec<(Place, u16)>),
    Wait(u64),
    Health(Option<Port>, Health),
}

#[derive(Clone)]
pub struct Run<'a> {
    pub vm: Vm,
    claim: &'a Claim,
    /// For each condition: its value, and for how long it has had that.
    ages: [(bool, u64); 2],
    last_seen: u64,
    /// What the output module holds, while it is cut off.
    held: Option<u16>,
    pub is_broken: bool,
}

impl<'a> Run<'a> {
    pub fn new(program: &Compilation, claim: &'a Claim, start: DateTime) -> Self {
        let vm = Vm::new(program.image.clone().unwrap(), start);
        Self { vm, claim, ages: [(false, u64::MAX); 2], last_seen: 0, held: None, is_broken: false }
    }

    fn see(&mut self, values: [bool; 2]) {
        let passed = self.vm.now() - std::mem::replace(&mut self.last_seen, self.vm.now());
        let before = self.ages.map(|(value, age)| (value, age.saturating_add(passed)));
        self.ages = [0, 1]
            .map(|index| if values[index] == before[index].0 { before[index] } else { (values[index], 0) });
        self.is_broken |= match *self.claim {
            Claim::Holds(_) => false,
            Claim::EndsWithin { milliseconds, .. } => before[0].0 && before[0].1 > milliseconds,
            Claim::Pause { milliseconds, .. } => (0..2).any(|own| {
                values[own] && !before[own].0 && (values[1 - own] || self.ages[1 - own].1 < milliseconds)
            }),
        };
    }

    fn look(&mut self) {
        let values =
            [0, 1].map(|index| self.claim.conditions().get(index).is_some_and(|each| self.vm.holds(each)));
        self.is_broken |= matches!(self.claim, Claim::Holds(_)) && !values[0];
        self.see(values);
    }

    pub fn has_oscillated(&self) -> bool {
        self.vm.journal().since(0).any(|entry| entry.event.faulty_line().is_some())
    }

    pub fn make(&mut self, step: &Move) {
        match step {
            Move::Set(values) => self.vm.write(values.iter().copied()),
            Move::Restart(inputs) => {
                self.see([false; 2]);
                self.vm.power_up_after(inputs);
            }
            Move::Wait(milliseconds) => {
                let end = self.vm.now() + milliseconds;
                while self.vm.step(end) {
                    self.look();
                }
            }
            Move::Health(None, health) => self.vm.set_bus_failed(*health == Health::Failed),
            Move::Health(Some(port), health) => {
                let cell = self.vm.image().target.memory().outputs.cell(1, 1);
                if *port == OUTPUT_MODULE {
                    self.held = (*health == Health::Failed).then(|| self.held.unwrap_or(self.vm.read(cell)));
                }
                self.vm.set_health(*port, *health);
            }
        }
        self.look();
    }

    fn fingerprint(&self, places: &[Place]) -> Vec<u64> {
        let mut numbers: Vec<_> = places.iter().map(|&place| self.vm.read(place).into()).collect();
        numbers.extend(
            self.vm.timers().flat_map(|timer| [timer.number.into(), timer.left_ms, timer.turns_on.into()]),
        );
        numbers.push(self.held.map_or(u64::MAX, u64::from));
        match self.claim {
            Claim::Holds(_) => {}
            Claim::EndsWithin { .. } => numbers.push(if self.ages[0].0 { self.ages[0].1 } else { 0 }),
            Claim::Pause { .. } => {
                numbers.extend(self.ages.map(|(is_on, age)| if is_on { 0 } else { age.min(LONGEST_AGE_MS) }))
            }
        }
        numbers
    }
}

/// Every way to set the inputs.
pub fn input_values(sample: &Sample, program: &Compilation) -> Vec<Vec<(Place, u16)>> {
    let mut all = vec![Vec::new()];
    for (name, values) in &sample.inputs {
        let place = program.operand(name).unwrap().place;
        all = all
            .iter()
            .flat_map(|others| values.iter().map(move |&value| [&others[..], &[(place, value)]].concat()))
            .collect();
    }
    all
}

#[derive(Debug, PartialEq)]
pub enum Finding {
    Safe,
    Broken,
    /// No story broke the rule, but the vm had to halt a loop in one.
    Oscillates,
}

pub fn search(sample: &Sample, program: &Compilation, claim: &Claim) -> Finding {
    let names = sample
        .points
        .iter()
        .map(String::as_str)
        .chain(sample.words.iter().copied())
        .chain(sample.inputs.iter().map(|(name, _)| *name));
    let places: Vec<_> = names.map(|name| program.operand(name).unwrap().place).collect();
    let inputs = input_values(sample, program);
    let restarts: Vec<_> = inputs.iter().cloned().map(Move::Restart).collect();
    let mut moves: Vec<_> = inputs.iter().cloned().map(Move::Set).chain([Move::Wait(GRID_MS)]).collect();
    if sample.target == Target::Dfcp4 {
        moves.extend([Health::Failed, Health::Good].map(|health| Move::Health(Some(OUTPUT_MODULE), health)));
    }

    let unpowered = Run::new(program, claim, DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
    let mut waiting = VecDeque::from([unpowered]);
    let mut seen = HashSet::new();
    let mut seen_before_restart = HashSet::new();
    let mut finding = Finding::Safe;
    while let Some(run) = waiting.pop_front() {
        // Only `V1` can be retained, so most states restart alike.
        let lasting = run.fingerprint(&places[..1]).into_iter().enumerate();
        let timer_numbers = 1..1 + 3 * run.vm.timers().count();
        let lasting: Vec<_> =
            lasting.filter(|(index, _)| !timer_numbers.contains(index)).map(|(_, number)| number).collect();
        let restarts = restarts.iter().take(if seen_before_restart.insert(lasting) { usize::MAX } else { 0 });
        for step in restarts.chain(moves.iter().filter(|_| run.vm.is_powered())) {
            let mut next = run.clone();
            next.make(step);
            if next.has_oscillated() {
                finding = Finding::Oscillates;
            } else if next.is_broken {
                return Finding::Broken;
            } else if seen.insert(next.fingerprint(&places)) {
                waiting.push_back(next);
            }
        }
    }
    finding
}
