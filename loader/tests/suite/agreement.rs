//! Seeded random programs do the same through the loader as when they run directly. `SEEDS=5000` tries more.

use std::collections::VecDeque;

use fastrand::Rng;
use morsetto_loader::{Layout, Table};
use morsetto_model::Place;
use morsetto_vm::{Event, Vm};

use crate::generate::{EQUATIONS, Writer};
use crate::site::{PRESS_MS, TARGETS, parts, place, powered, prepared};

const INPUTS: u64 = 40;
const SAMPLE_MS: u64 = 50;
const TOLERANCE_MS: u64 = 200;
const TICK_MS: u64 = 100;
const MINUTE_MS: u64 = 60_000;

/// Why a program cannot be compared any further.
enum Open {
    Oscillates,
    /// Two unrelated things happen within the tolerance, so either may come first.
    Race,
}

/// One program, run both ways.
struct Pair {
    source: String,
    direct: Vm,
    loaded: Vm,
    results: Vec<Place>,
    /// The direct run's results within the tolerance, each with the time from which they held.
    recent: VecDeque<(u64, Vec<u16>)>,
    /// When the last input came, or the last time ran out.
    last_cause_at: u64,
}

impl Pair {
    fn new(source: String) -> Self {
        let direct = powered(parts(&source).program().clone());
        let names = (1..=EQUATIONS).flat_map(|own| {
            [
                format!("V{own}"),
                format!("R{own}"),
                format!("C{own}"),
                format!("AO1{own}"),
                Writer::output(own),
            ]
        });
        let results: Vec<_> = names.map(|name| place(&direct, &name)).collect();
        // The loader starts from nothing, a moment after power-up.
        let recent = VecDeque::from([(0, vec![0; results.len()])]);
        Self { loaded: powered(prepared(&source).image), source, direct, results, recent, last_cause_at: 0 }
    }

    /// The last cause, and the times at which timers end or a minute begins.
    fn moments(&self) -> Vec<u64> {
        let now = self.direct.now();
        let running = self.direct.timers().filter(|timer| !timer.is_halted).map(|timer| now + timer.left_ms);
        let next_minute = now + MINUTE_MS - (now + MINUTE_MS / 2) % MINUTE_MS;
        running.chain([self.last_cause_at, next_minute, next_minute.saturating_sub(MINUTE_MS)]).collect()
    }

    fn note_direct_results(&mut self) -> Result<(), Open> {
        if self.direct.journal().since(0).any(|entry| matches!(entry.event, Event::Oscillation(_))) {
            return Err(Open::Oscillates);
        }
        // Each input comes at another point of a tick, and so does all that follows from it.
        let moments = self.moments();
        let is_race =
            |one: u64, other: u64| one.abs_diff(other) < TOLERANCE_MS && one % TICK_MS != other % TICK_MS;
        let is_near = |moment: u64| moment < self.direct.now() + PRESS_MS;
        if moments.iter().any(|&one| is_near(one) && moments.iter().any(|&other| is_race(one, other))) {
            return Err(Open::Race);
        }
        let values = self.results.iter().map(|&result| self.direct.read(result)).collect();
        self.recent.push_back((self.direct.now(), values));
        Ok(())
    }

    /// The loader's results must be ones that the direct run has had within the tolerance.
    fn run_until(&mut self, until: u64) -> Result<(), Open> {
        while self.direct.now() < until {
            let now = until.min(self.direct.now() + SAMPLE_MS);
            self.note_direct_results()?;
            while self.direct.step(now) {
                self.last_cause_at = self.direct.now();
                self.note_direct_results()?;
            }
            self.loaded.run_until(now);
            while self.recent.get(1).is_some_and(|&(from, _)| from + TOLERANCE_MS < now) {
                self.recent.pop_front();
            }
            for (index, &result) in self.results.iter().enumerate() {
                let value = self.loaded.read(result);
                assert!(
                    self.recent.iter().any(|(_, values)| values[index] == value),
                    "{} is {value} at {now} ms, and directly {}\n{}",
                    self.direct.image().target.memory().address_of(result),
                    self.direct.read(result),
                    self.source
                );
            }
        }
        Ok(())
    }

    /// Waits for a moment at this point of a tick when nothing else happens.
    fn wait_for_quiet(&mut self, least_ms: u64, phase: u64) -> Result<(), Open> {
        let mut moment = (self.direct.now() + least_ms).next_multiple_of(TICK_MS) + phase;
        for _ in 0..40 {
            self.run_until(moment)?;
            let is_steady = self.recent.iter().all(|(_, values)| *values == self.recent[0].1);
            if is_steady && self.moments().iter().all(|other| other.abs_diff(moment) >= PRESS_MS) {
                return Ok(());
            }
            moment += TICK_MS;
        }
        Err(Open::Race)
    }

    fn write(&mut self, address: &str, value: u16) {
        let place = place(&self.direct, address);
        // The direct run has had the written value too, even if an equation replaces it at once.
        let written =
            self.results.iter().map(|&result| if result == place { value } else { self.direct.read(result) });
        self.recent.push_back((self.direct.now(), written.collect()));
        self.direct.write([(place, value)]);
        self.loaded.write([(place, value)]);
        self.last_cause_at = self.direct.now();
        self.source += &format!("// {} ms: {address} = {value}\n", self.last_cause_at);
    }
}

/// Gives how many inputs were compared.
fn compare(seed: u64) -> u64 {
    let mut random = Rng::with_seed(seed);
    let mut writer = Writer { target: TARGETS[random.usize(..2)], random: &mut random };
    let mut pair = Pair::new(writer.program() + &format!("// seed {seed}\n"));
    for index in 0..INPUTS {
        let pause_ms = if writer.random.u8(..12) == 0 { 25_000 } else { writer.random.u64(PRESS_MS..1_500) };
        if pair.wait_for_quiet(pause_ms, 1 + 2 * index).is_err() {
            return index;
        }
        match writer.random.u8(..8) {
            0 => pair.write(&writer.word(), writer.number()),
            1 => pair.write(&writer.point(), writer.random.u16(..2)),
            _ => {
                let input = writer.input();
                pair.write(&input, 1 - pair.direct.read(place(&pair.direct, &input)));
            }
        }
    }
    INPUTS
}

fn seeds() -> u64 {
    std::env::var("SEEDS").map_or(120, |count| count.parse().unwrap())
}

#[test]
fn results_at_rest_are_equal_and_times_agree_within_a_fifth_of_a_second() {
    let compared: u64 = (0..seeds()).map(compare).sum();
    println!("{compared} inputs were compared");
    assert!(compared > seeds() * INPUTS / 2, "only {compared} inputs came before a race or an oscillation");
}

fn layout() -> Layout {
    prepared("").layout
}

#[test]
fn a_table_reads_back_as_equations_that_give_the_same_table() {
    let layout = layout();
    for seed in 0..seeds() {
        let source = Writer { target: TARGETS[0], random: &mut Rng::with_seed(seed) }.program();
        let table = Table::new(&parts(&source), &layout, None).unwrap();
        let read = Table::from_words(table.words(), &layout).unwrap();
        assert_eq!(read, table, "{source}");
        let listed = read.lines().join("\n");
        assert_eq!(Table::new(&parts(&listed), &layout, None).unwrap(), table, "{source}\n{listed}");
    }
}

#[test]
fn no_words_with_the_right_sums_make_the_reader_panic() {
    let layout = layout();
    let mut random = Rng::with_seed(14);
    let mut refused = 0;
    for _ in 0..100 {
        let source = Writer { target: TARGETS[0], random: &mut random }.program();
        let table = Table::new(&parts(&source), &layout, None).unwrap();
        for _ in 0..40 {
            let mut words = table.words().to_vec();
            let index = random.usize(2..words.len());
            words[index] = if random.bool() { random.u16(..) } else { words[index] ^ (1 << random.u8(..16)) };
            words[0] = layout.nameplate().seed;
            words[1] = 0;
            for index in 2..words.len() {
                words[0] = words[0].wrapping_add(words[index]);
                words[1] = words[1].wrapping_add(words[0]);
            }
            match Table::from_words(&words, &layout) {
                Some(read) => assert_eq!(read.lines().len(), read.rules().count()),
                None => refused += 1,
            }
        }
    }
    assert!((400..3_600).contains(&refused), "{refused}");
}
