//! The times that some countdowns may have left, as bounds on each and on each difference.

/// It stands for every way of giving each countdown a whole number of milliseconds within the bounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Zone {
    /// Ascending. Position 0 of the bounds is the number zero, and these follow.
    countdowns: Vec<usize>,
    /// `bounds[a][b]` is the most that a minus b can be. Each is as tight as the others allow.
    bounds: Vec<Vec<i64>>,
}

impl Default for Zone {
    fn default() -> Self {
        Self { countdowns: Vec::new(), bounds: vec![vec![0]] }
    }
}

impl Zone {
    pub fn countdowns(&self) -> &[usize] {
        &self.countdowns
    }

    /// Both must have the same countdowns.
    pub fn includes(&self, other: &Self) -> bool {
        self.bounds.iter().flatten().zip(other.bounds.iter().flatten()).all(|(own, others)| own >= others)
    }

    pub fn without(mut self, countdown: usize) -> Self {
        if let Ok(index) = self.countdowns.binary_search(&countdown) {
            self.countdowns.remove(index);
            self.bounds.remove(index + 1);
            for row in &mut self.bounds {
                row.remove(index + 1);
            }
        }
        self
    }

    /// With a countdown that has any time left from `least` to `most`.
    pub fn with(self, countdown: usize, least: u64, most: u64) -> Self {
        let mut zone = self.without(countdown);
        let index = zone.countdowns.partition_point(|&other| other < countdown);
        zone.countdowns.insert(index, countdown);
        for row in &mut zone.bounds {
            row.insert(index + 1, row[0] - least as i64);
        }
        let mut own: Vec<_> = zone.bounds[0].iter().map(|bound| bound + most as i64).collect();
        own[index + 1] = 0;
        zone.bounds.insert(index + 1, own);
        zone
    }

    /// With all that any wait can make of it, short of passing the end of a countdown.
    pub fn after_waiting(mut self) -> Self {
        for column in 1..self.bounds.len() {
            self.bounds[0][column] = self.bounds[1..].iter().map(|row| row[column]).min().unwrap_or(0);
        }
        self
    }

    /// The part in which a countdown has no time left, or else the part in which it has some.
    pub fn where_ended(&self, countdown: usize, has_ended: bool) -> Option<Self> {
        let position = self.countdowns.binary_search(&countdown).ok()? + 1;
        if has_ended { self.bounded(position, 0, 0) } else { self.bounded(0, position, -1) }
    }

    /// The part in which a minus b is at most this much.
    fn bounded(&self, a: usize, b: usize, most: i64) -> Option<Self> {
        if most + self.bounds[b][a] < 0 {
            return None;
        }
        let mut zone = self.clone();
        for (row, bounds) in zone.bounds.iter_mut().enumerate() {
            for (column, bound) in bounds.iter_mut().enumerate() {
                *bound = (*bound).min(self.bounds[row][a] + most + self.bounds[b][column]);
            }
        }
        Some(zone)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_two_countdowns_that_start_together_the_shorter_ends_first() {
        let zone = Zone::default().with(7, 5_000, 5_000).with(3, 5_200, 5_200).after_waiting();
        assert_eq!(zone.where_ended(3, true), None);
        let left = zone.where_ended(7, true).unwrap().without(7);
        assert_eq!(left, Zone::default().with(3, 200, 200));
    }
}
