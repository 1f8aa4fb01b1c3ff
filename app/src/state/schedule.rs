//! A scheduler zone's week, as the stretches of each day in which it is on.

use std::ops::Range;

use morsetto_model::memory::scheduler;
use morsetto_project::dashboard::Day;

pub const DAY_MINUTES: u16 = 24 * 60;
pub const SLOTS: usize = scheduler::SLOTS as usize;
/// A day has two words for each slot, and then this one, with a bit for each slot that is in use.
const IN_USE_WORD: usize = 2 * SLOTS;

/// Monday first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Week(pub [Day; 7]);

/// The day, from 0, that would need more slots than it has.
#[derive(Debug, PartialEq)]
pub struct TooManySlots(pub usize);

/// `07:30`
pub fn time_text(minute: u16) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// The minute of the day that a time field holds.
pub fn read_time(text: &str) -> Option<u16> {
    let (hour, minute) = text.split_once(':')?;
    minute_of(u16::from_be_bytes([hour.parse().ok()?, minute.parse().ok()?]))
}

/// A word has the hour in its high byte. 24:00 is the end of the day.
fn minute_of(word: u16) -> Option<u16> {
    let [hour, minute] = word.to_be_bytes().map(u16::from);
    Some(60 * hour + minute).filter(|&total| minute < 60 && total <= DAY_MINUTES)
}

fn word_of(minute: u16) -> u16 {
    (minute / 60) << 8 | (minute % 60)
}

fn is_in_use(day: &Day, slot: usize) -> bool {
    day[IN_USE_WORD] >> slot & 1 == 1
}

fn minutes_on(day: &Day) -> Vec<bool> {
    let mut minutes = vec![false; DAY_MINUTES.into()];
    for slot in (0..SLOTS).filter(|&slot| is_in_use(day, slot)) {
        if let (Some(on), Some(off)) = (minute_of(day[2 * slot]), minute_of(day[2 * slot + 1]))
            && on < off
        {
            minutes[on.into()..off.into()].fill(true);
        }
    }
    minutes
}

fn stretches_in(minutes: &[bool]) -> Vec<Range<u16>> {
    let mut stretches = Vec::new();
    let mut start = 0;
    for run in minutes.chunk_by(|one, next| one == next) {
        let end = start + run.len() as u16;
        if run[0] {
            stretches.push(start..end);
        }
        start = end;
    }
    stretches
}

/// Slots that are switched off keep their times, as far as there is room.
fn day_with(stretches: &[Range<u16>], old: &Day) -> Day {
    let times = stretches.iter().map(|stretch| [stretch.start, stretch.end].map(word_of));
    let idle =
        (0..SLOTS).filter(|&slot| !is_in_use(old, slot)).map(|slot| [old[2 * slot], old[2 * slot + 1]]);
    let mut day = Day::default();
    for (slot, words) in times.chain(idle.filter(|&words| words != [0, 0])).take(SLOTS).enumerate() {
        day[2 * slot..2 * slot + 2].copy_from_slice(&words);
    }
    day[IN_USE_WORD] = (1 << stretches.len()) - 1;
    day
}

impl Week {
    /// In order, and apart from each other.
    pub fn stretches(&self, day: usize) -> Vec<Range<u16>> {
        stretches_in(&minutes_on(&self.0[day]))
    }

    pub fn is_on(&self, day: usize, minute: u16) -> bool {
        self.stretches(day).iter().any(|stretch| stretch.contains(&minute))
    }

    /// Switches a stretch on or off, on each of some days. One that does not end after it begins goes on into the next day.
    pub fn painted(&self, days: Range<usize>, from: u16, to: u16, is_on: bool) -> Result<Self, TooManySlots> {
        let mut minutes = self.0.each_ref().map(minutes_on);
        let [from, to] = [from, to].map(|minute| usize::from(minute.min(DAY_MINUTES)));
        for day in days {
            if from < to {
                minutes[day][from..to].fill(is_on);
            } else {
                minutes[day][from..].fill(is_on);
                minutes[(day + 1) % 7][..to].fill(is_on);
            }
        }
        let mut week = *self;
        for (day, minutes) in minutes.iter().enumerate() {
            let stretches = stretches_in(minutes);
            if stretches.len() > SLOTS {
                return Err(TooManySlots(day));
            }
            if stretches != self.stretches(day) {
                week.0[day] = day_with(&stretches, &self.0[day]);
            }
        }
        Ok(week)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_night_is_split_at_midnight() {
        let week = Week::default().painted(6..7, 22 * 60, 6 * 60 + 30, true).unwrap();
        assert_eq!((week.0[6][0], week.0[6][1], week.0[6][IN_USE_WORD]), (0x1600, 0x1800, 1));
        assert_eq!((week.0[0][0], week.0[0][1], week.0[0][IN_USE_WORD]), (0, 0x061E, 1));
        assert_eq!(["06:30", "24:00", "24:01", ""].map(read_time), [Some(390), Some(1440), None, None]);
    }

    #[test]
    fn painting_agrees_with_a_plain_list_of_minutes_until_a_day_is_full() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut week = Week::default();
        let mut plain = [false; 7 * 1440];
        let mut refusals = 0;
        for _ in 0..600 {
            let day = random.usize(..7);
            let from = random.u16(..1440);
            let length = random.u16(1..100);
            let is_on = random.bool();
            let Ok(painted) = week.painted(day..day + 1, from, (from + length) % 1440, is_on) else {
                refusals += 1;
                continue;
            };
            week = painted;
            for minute in from..from + length {
                plain[(day * 1440 + usize::from(minute)) % plain.len()] = is_on;
            }
            assert_eq!(week.0.each_ref().map(minutes_on).concat(), plain);
        }
        assert!(refusals > 0);
    }
}
