//! One day of a scheduler zone, as slots with times.

use morsetto_model::memory::scheduler;
use morsetto_project::dashboard::Day;

pub const SLOTS: usize = scheduler::SLOTS as usize;
/// A day has two words for each slot, and then this one, with a bit for each slot that is in use.
const IN_USE_WORD: usize = 2 * SLOTS;

/// Which of a slot's two times.
#[derive(Clone, Copy)]
pub enum Edge {
    On,
    Off,
}

#[derive(Clone, Copy, PartialEq)]
pub struct DayPlan(pub Day);

impl DayPlan {
    /// The hour is in the high byte, and the minute in the low one.
    fn word(self, slot: usize, edge: Edge) -> u16 {
        self.0[2 * slot + edge as usize]
    }

    /// `07:30`
    pub fn time(self, slot: usize, edge: Edge) -> String {
        let [hour, minute] = self.word(slot, edge).to_be_bytes();
        format!("{hour:02}:{minute:02}")
    }

    /// Also puts the slot in use. None if the text is no time.
    pub fn with_time(mut self, slot: usize, edge: Edge, text: &str) -> Option<Self> {
        let (hour, minute) = text.split_once(':')?;
        self.0[2 * slot + edge as usize] = u16::from_be_bytes([hour.parse().ok()?, minute.parse().ok()?]);
        Some(self.with_use(slot, true))
    }

    pub fn is_in_use(self, slot: usize) -> bool {
        self.0[IN_USE_WORD] >> slot & 1 == 1
    }

    pub fn with_use(mut self, slot: usize, is_in_use: bool) -> Self {
        self.0[IN_USE_WORD] = self.0[IN_USE_WORD] & !(1 << slot) | u16::from(is_in_use) << slot;
        self
    }

    /// Whether the slot is in use, but does not end after it begins.
    pub fn is_never_on(self, slot: usize) -> bool {
        self.is_in_use(slot) && self.word(slot, Edge::On) >= self.word(slot, Edge::Off)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_puts_its_slot_in_use() {
        let begun = DayPlan(Day::default()).with_time(1, Edge::On, "06:30").unwrap();
        assert!(begun.is_never_on(1) && !begun.is_in_use(0));
        let day = begun.with_time(1, Edge::Off, "08:00").unwrap();
        assert_eq!((day.0[2], day.0[3], day.0[IN_USE_WORD]), (0x061E, 0x0800, 0b10));
        assert!(!day.is_never_on(1) && !day.with_use(1, false).is_in_use(1));
        assert_eq!(day.time(1, Edge::On), "06:30");
        assert!(day.with_time(1, Edge::On, "").is_none());
    }
}
