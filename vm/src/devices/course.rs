//! An amount that changes evenly between two ends. It is worked out in whole numbers, so that every run is the same.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Course {
    /// When it had this level.
    pub since: u64,
    level: i64,
    /// What the level gains in a millisecond.
    rate: i64,
    /// The level of a value of 1.
    unit: i64,
    lowest: i64,
    highest: i64,
}

impl Course {
    pub fn at_rest(value: u16, range: RangeInclusive<u16>, unit: i64, now: u64) -> Self {
        let [lowest, highest] = [*range.start(), *range.end()].map(|end| i64::from(end) * unit);
        let level = (i64::from(value) * unit).min(highest).max(lowest);
        Self { since: now, level, rate: 0, unit, lowest, highest }
    }

    fn level(self, at: u64) -> i64 {
        let gained = self.rate.saturating_mul(at.saturating_sub(self.since) as i64);
        self.level.saturating_add(gained).min(self.highest).max(self.lowest)
    }

    /// The whole part.
    pub fn value(self, at: u64) -> u16 {
        (self.level(at) / self.unit) as u16
    }

    pub fn is_at_lowest(self, at: u64) -> bool {
        self.level(at) == self.lowest
    }

    pub fn is_at_highest(self, at: u64) -> bool {
        self.level(at) == self.highest
    }

    /// 0 also while it is pushed against an end.
    pub fn direction(self, at: u64) -> i8 {
        let is_stopped = if self.rate > 0 { self.is_at_highest(at) } else { self.is_at_lowest(at) };
        if is_stopped { 0 } else { self.rate.signum() as i8 }
    }

    pub fn with_rate(self, rate: i64, now: u64) -> Self {
        if rate == self.rate { self } else { Self { since: now, level: self.level(now), rate, ..self } }
    }

    /// When it has gone this far in its direction. None while it stands still.
    fn after(self, distance: i64, now: u64) -> Option<u64> {
        (self.direction(now) != 0).then(|| now + distance.unsigned_abs().div_ceil(self.rate.unsigned_abs()))
    }

    pub fn next_value_at(self, now: u64) -> Option<u64> {
        let part = self.level(now) % self.unit;
        self.after(if self.rate > 0 { self.unit - part } else { part + 1 }, now)
    }

    /// When it next leaves an end, or reaches one.
    pub fn next_end_at(self, now: u64) -> Option<u64> {
        let end = if self.rate > 0 { self.highest } else { self.lowest };
        let is_leaving = self.is_at_lowest(now) || self.is_at_highest(now);
        self.after(if is_leaving { 1 } else { end - self.level(now) }, now)
    }
}
