//! Gives each move of a path its moment, so that every countdown ends where the path says and nowhere else.

use std::collections::BTreeSet;

use crate::machine::calendar::MINUTE_MS;
use crate::machine::{Event, Machine, Precision};
use crate::search::Move;

/// The times between two steps that are tried, so that a story can be followed by eye if it need not be quick.
const GAPS_MS: [i64; 5] = [200, 100, 50, 1, 0];
const SECOND_MS: i64 = 1_000;
/// A path that needs more is taken to have no timing.
const MOST_ROUNDS: usize = 300;

/// One run of a countdown. Moment 0 is the start of the calendar's first segment, and the moves follow from 1.
struct Stretch {
    countdown: usize,
    start: usize,
    length: i64,
    /// The last moment that it outlasts.
    outlasts: usize,
    end: Option<usize>,
}

pub struct Timing {
    /// For each moment, whether the world chooses it.
    is_chosen: Vec<bool>,
    stretches: Vec<Stretch>,
}

impl Timing {
    pub fn of(machine: &Machine, path: &[Move]) -> Self {
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut open: Vec<Option<usize>> = vec![None; machine.countdowns.len()];
        if let Some(calendar) = &machine.calendar {
            let length = i64::from(machine.segment_length().value_for(&path[0].values)) * MINUTE_MS as i64;
            open[calendar.countdown] = Some(0);
            stretches.push(Stretch {
                countdown: calendar.countdown,
                start: 0,
                length,
                outlasts: 0,
                end: None,
            });
        }
        for (moment, Move { relation, values }) in (1..).zip(path) {
            let transition = &relation.transition;
            for (index, countdown) in
                machine.countdowns.iter().enumerate().filter(|(_, each)| each.precision != Precision::Unknown)
            {
                if let Some(stretch) = open[index].map(|position| &mut stretches[position]) {
                    if transition.event == Event::Due && values[usize::from(countdown.ends.0)] {
                        stretch.end = Some(moment);
                    } else {
                        stretch.outlasts = moment;
                    }
                }
                let start = &transition.starts[index];
                if !transition.next[countdown.is_running.0].is_true_for(values) {
                    open[index] = None;
                } else if start.is_started.is_true_for(values) {
                    let length = (u64::from(start.length.value_for(values)) * countdown.unit_ms) as i64;
                    open[index] = Some(stretches.len());
                    stretches.push(Stretch {
                        countdown: index,
                        start: moment,
                        length,
                        outlasts: moment,
                        end: None,
                    });
                }
            }
        }
        let is_chosen = [false, false]
            .into_iter()
            .chain(path[1..].iter().map(|each| each.relation.transition.event != Event::Due));
        Self { is_chosen: is_chosen.collect(), stretches }
    }

    /// The earliest moments that suit these countdowns, with power-up no sooner than `first`.
    fn solve(&self, counts: impl Fn(usize) -> bool, gap: i64, first: i64) -> Option<Vec<i64>> {
        // Each says that a moment is at least so much after another.
        let mut bounds = vec![(1, 0, first)];
        bounds.extend(
            (2..self.is_chosen.len())
                .map(|moment| (moment, moment - 1, if self.is_chosen[moment] { gap } else { 0 })),
        );
        for stretch in self.stretches.iter().filter(|stretch| counts(stretch.countdown)) {
            bounds.push((stretch.start, stretch.outlasts, 1 - stretch.length));
            if let Some(end) = stretch.end {
                bounds.extend([(end, stretch.start, stretch.length), (stretch.start, end, -stretch.length)]);
            }
        }
        bounds.sort_by_key(|&(moment, after, _)| {
            (moment < after, if moment < after { usize::MAX - after } else { after })
        });
        let mut moments = vec![0; self.is_chosen.len()];
        for _ in 0..MOST_ROUNDS.min(2 * self.stretches.len() + 3) {
            let mut has_moved = false;
            for &(moment, after, least) in &bounds {
                has_moved |= moments[moment] < moments[after] + least;
                moments[moment] = moments[moment].max(moments[after] + least);
            }
            if !has_moved {
                return Some(moments.iter().map(|moment| moment - moments[0]).collect());
            }
        }
        None
    }

    /// Each move's milliseconds since moment 0. None if no timing suits all the countdowns.
    pub fn moments(&self) -> Option<Vec<i64>> {
        let mut moments = GAPS_MS.into_iter().find_map(|gap| {
            let earliest = self.solve(|_| true, gap, 0)?;
            // A scenario's clock starts on a whole second.
            self.solve(|_| true, gap, (earliest[1] + SECOND_MS - 1) / SECOND_MS * SECOND_MS)
                .or(Some(earliest))
        })?;
        moments.remove(0);
        Some(moments)
    }

    /// Few countdowns that no timing suits together. Those that are tracked already are the last to be left out.
    pub fn conflict(&self, tracked: &BTreeSet<usize>) -> BTreeSet<usize> {
        let mut conflict: BTreeSet<_> = self.stretches.iter().map(|stretch| stretch.countdown).collect();
        for candidate in &conflict.clone() - tracked {
            if self.solve(|countdown| countdown != candidate && conflict.contains(&countdown), 0, 0).is_none()
            {
                conflict.remove(&candidate);
            }
        }
        conflict
    }
}
