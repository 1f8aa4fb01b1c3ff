//! Finds all the states that the machine can reach, the nearest first.
//!
//! The times of the tracked countdowns are kept exactly, in zones. Every other countdown may end at any moment. That
//! allows more than can really happen, so "safe" is sure, but a path must be timed and replayed before it is believed.

mod relation;
mod zone;

use std::collections::{BTreeMap, BTreeSet};

use morsetto_locale::message;
use rustc_hash::FxHashMap;

pub use self::relation::Relation;
use self::zone::Zone;
use crate::logic::Truth;
use crate::machine::calendar::MINUTE_MS;
use crate::machine::{Event, Machine};
use crate::{Patience, Stop};

/// A failure, a power cut or an unusual start counts for this many steps, so that a story does without where it can.
const RARE_EVENT_COST: u32 = 3;
/// After this many steps forwards, the search tries the other way once. That is quicker past a long count.
const STEPS_BEFORE_TURNING: u32 = 40;
const STEPS_BACKWARDS: usize = 60;
/// The most different times that one countdown may be started with from one set of states.
const MOST_LENGTHS: usize = 300;
/// Each has a zone and some edges, which the budget for diagrams does not count.
const MOST_ZONE_BYTES: usize = 100 << 20;
const BYTES_FOR_A_SET: usize = 300;

/// One event on a way to a bad state.
pub struct Move<'a> {
    pub relation: &'a Relation,
    /// Of all variables: the state before, and the choices.
    pub values: Vec<bool>,
}

pub enum Outcome<'a> {
    Safe,
    /// It begins with the first power-up.
    Path(Vec<Move<'a>>),
}

/// One way into a set of states.
struct Edge {
    /// The position of the set that it comes from. None is the time before the first power-up.
    from: Option<usize>,
    relation: usize,
    /// Those states there, and those choices, that take it.
    sources: Truth,
}

#[derive(Default)]
struct Arrival {
    states: Truth,
    edges: Vec<Edge>,
}

pub struct Search<'a> {
    machine: &'a Machine<'a>,
    relations: &'a [Relation],
    tracked: &'a BTreeSet<usize>,
    bad: Truth,
    /// By their distance from the start.
    waiting: BTreeMap<u32, FxHashMap<Zone, Arrival>>,
    /// The ways into each set that has been visited.
    visited: Vec<Vec<Edge>>,
    /// The states that were visited in each zone, by the zone's countdowns.
    seen: FxHashMap<Vec<usize>, Vec<(Zone, Truth)>>,
    bytes: usize,
    /// Whether a state was reached from which the vm may go on otherwise than the machine.
    has_doubt: bool,
}

impl<'a> Search<'a> {
    pub fn new(machine: &'a Machine, relations: &'a [Relation], tracked: &'a BTreeSet<usize>) -> Self {
        Self {
            machine,
            relations,
            tracked,
            bad: machine.bad_states(),
            waiting: BTreeMap::new(),
            visited: Vec::new(),
            seen: FxHashMap::default(),
            bytes: 0,
            has_doubt: false,
        }
    }

    pub fn run(mut self, patience: &Patience) -> Result<Outcome<'a>, Stop> {
        self.start()?;
        if self.waiting.is_empty() {
            patience.check()?;
            return Err(message!("no power-up agrees with the assumptions").into());
        }
        while let Some((distance, arrivals)) = self.waiting.pop_first() {
            patience.note_distance(distance);
            if distance == STEPS_BEFORE_TURNING
                && self.tracked.is_empty()
                && self.is_safe_backwards(patience)?
            {
                return Ok(Outcome::Safe);
            }
            for (zone, Arrival { states, edges }) in arrivals {
                patience.check()?;
                let states = self.unseen(&zone, states);
                if states.is_never() {
                    continue;
                }
                self.bytes += BYTES_FOR_A_SET * edges.len() + 8 * (zone.countdowns().len() + 3).pow(2);
                if self.bytes > MOST_ZONE_BYTES {
                    return Err(Stop::Memory);
                }
                self.visited.push(edges);
                let bad = states.and(&self.bad);
                if !bad.is_never() {
                    return self.path_to(&bad, patience).map(Outcome::Path);
                }
                self.leave(&zone, &states, distance)?;
            }
        }
        patience.check()?;
        if self.has_doubt {
            return Err(
                message!("the equations can oscillate, or two of them can write one place at once").into()
            );
        }
        Ok(Outcome::Safe)
    }

    fn position_of(&self, event: Event) -> usize {
        self.relations
            .iter()
            .position(|each| each.transition.event == event)
            .expect("every machine can power up")
    }

    fn start(&mut self) -> Result<(), Stop> {
        let states = self.machine.first_states();
        let mut starts = vec![(Zone::default(), states.clone())];
        if let Some(calendar) =
            self.machine.calendar.as_ref().filter(|each| self.tracked.contains(&each.countdown))
        {
            let lengths =
                self.machine.segment_length().values_in(&states, MOST_LENGTHS).ok_or(Stop::Memory)?;
            let anywhere_in =
                |minutes: u32| Zone::default().with(calendar.countdown, 1, u64::from(minutes) * MINUTE_MS);
            starts = lengths.into_iter().map(|(minutes, states)| (anywhere_in(minutes), states)).collect();
        }
        let power_up = self.position_of(Event::PowerUp);
        for (zone, states) in starts {
            self.follow(None, power_up, zone.clone(), &states.and(&self.machine.are_inputs_at_rest()), 0)?;
            self.follow(None, power_up, zone, &states, RARE_EVENT_COST)?;
        }
        Ok(())
    }

    /// Those of the states that no visit has covered. They count as visited from now on.
    fn unseen(&mut self, zone: &Zone, mut states: Truth) -> Truth {
        let seen = self.seen.entry(zone.countdowns().to_vec()).or_default();
        for (_, covered) in seen.iter().filter(|(other, _)| other.includes(zone)) {
            states = states.and_not(covered);
        }
        match seen.iter_mut().find(|(other, _)| other == zone) {
            _ if states.is_never() => {}
            Some((_, covered)) => *covered = covered.or(&states),
            None => seen.push((zone.clone(), states.clone())),
        }
        states
    }

    /// Takes every event from the set that was visited last.
    fn leave(&mut self, zone: &Zone, states: &Truth, distance: u32) -> Result<(), Stop> {
        let from = Some(self.visited.len() - 1);
        for (position, relation) in self.relations.iter().enumerate() {
            let event = relation.transition.event;
            let cost = if matches!(event, Event::Change | Event::Due) { 1 } else { RARE_EVENT_COST };
            // The world acts only after all that is due at that instant.
            let endings: &[bool] = if event == Event::Due { &[false, true] } else { &[false] };
            let mut cases = vec![(zone.clone(), states.clone())];
            for &countdown in zone.countdowns() {
                let ends = self.machine.countdowns[countdown].ends;
                let mut finer = Vec::new();
                for (zone, states) in &cases {
                    for &has_ended in endings {
                        let Some(zone) = zone.where_ended(countdown, has_ended) else { continue };
                        let choice = if event == Event::Due {
                            Truth::exactly([(ends, has_ended)])
                        } else {
                            Truth::Always
                        };
                        finer.push((zone, states.and(&choice)));
                    }
                }
                cases = finer;
            }
            for (zone, sources) in cases {
                self.follow(from, position, zone, &sources, distance + cost)?;
            }
        }
        Ok(())
    }

    /// Takes one event, in a zone that is already cut down to the instant at which it happens.
    fn follow(
        &mut self,
        from: Option<usize>,
        position: usize,
        zone: Zone,
        sources: &Truth,
        distance: u32,
    ) -> Result<(), Stop> {
        let relation = &self.relations[position];
        let transition = &relation.transition;
        let mut sources = sources.and(&transition.guard);
        if !sources.and(&transition.doubt).is_never() {
            self.has_doubt = true;
            sources = sources.and_not(&transition.doubt);
        }
        let mut cases = vec![(zone, sources)];
        for &index in self.tracked {
            let countdown = self.machine.countdowns[index];
            let runs = &transition.next[countdown.is_running.0];
            let start = &transition.starts[index];
            let mut finer = Vec::new();
            for (zone, sources) in cases.into_iter().filter(|(_, sources)| !sources.is_never()) {
                let running = sources.and(runs);
                let started = running.and(&start.is_started);
                if !started.is_never() {
                    let lengths = start.length.values_in(&started, MOST_LENGTHS);
                    for (length, sources) in
                        lengths.ok_or(message!("a timer can be started with too many different times"))?
                    {
                        let milliseconds = u64::from(length) * countdown.unit_ms;
                        finer.push((zone.clone().with(index, milliseconds, milliseconds), sources));
                    }
                }
                finer.push((zone.clone(), running.and_not(&started)));
                finer.push((zone.without(index), sources.and_not(&running)));
            }
            cases = finer;
        }
        for (zone, sources) in cases {
            let states = relation.after(&sources);
            if !states.is_never() {
                let arrival =
                    self.waiting.entry(distance).or_default().entry(zone.after_waiting()).or_default();
                arrival.states = arrival.states.or(&states);
                arrival.edges.push(Edge { from, relation: position, sources });
            }
        }
        Ok(())
    }

    /// Whether all the states that can lead to a bad one are soon found, and power-up leads to none of them.
    fn is_safe_backwards(&self, patience: &Patience) -> Result<bool, Stop> {
        let power_up = &self.relations[self.position_of(Event::PowerUp)];
        let first = power_up.after(&self.machine.first_states());
        let is_doubtful = |each: &Relation| each.transition.guard.and(&each.transition.doubt);
        if self.has_doubt || self.relations.iter().any(|each| !is_doubtful(each).is_never()) {
            return Ok(false);
        }
        let mut unsafe_states = self.bad.clone();
        let mut newest = self.bad.clone();
        for _ in 0..STEPS_BACKWARDS {
            let is_reached = !newest.and(&first).is_never();
            newest =
                Truth::any(self.relations.iter().map(|each| each.before(&newest))).and_not(&unsafe_states);
            patience.check()?;
            if is_reached || newest.is_never() {
                return Ok(!is_reached);
            }
            unsafe_states = unsafe_states.or(&newest);
        }
        Ok(false)
    }

    /// A way to one of these states, which are in the set that was visited last.
    fn path_to(&self, states: &Truth, patience: &Patience) -> Result<Vec<Move<'a>>, Stop> {
        let mut state = states.nearest(vec![false; self.machine.variable_count()]).ok_or(Stop::Memory)?;
        let mut path = Vec::new();
        let mut position = Some(self.visited.len() - 1);
        while let Some(set) = position {
            let way = self.visited[set]
                .iter()
                .find_map(|edge| Some((edge, self.relations[edge.relation].way_to(&state, &edge.sources)?)));
            patience.check()?;
            let (edge, values) = way.ok_or(Stop::Memory)?;
            state.clone_from(&values);
            path.push(Move { relation: &self.relations[edge.relation], values });
            position = edge.from;
        }
        path.reverse();
        Ok(path)
    }
}
