//! Clocks, dates and the weekly scheduler. Each also tells in how many minutes it can next change.

use morsetto_model::Place;
use morsetto_model::memory::scheduler;
use morsetto_model::program::{ClockRange, DateRange, Schedule, Value, day_number};

use super::Wave;
use crate::clock::LocalTime;
use crate::waves::Cause;

pub const DAY_MINUTES: u32 = 24 * 60;

/// The minutes from `now` to the first of `changes` that is still to come, or else to `end`.
pub fn minutes_to_next(now: u32, changes: impl IntoIterator<Item = u32>, end: u32) -> u32 {
    changes.into_iter().filter(|&change| change > now).fold(end, u32::min) - now
}

pub fn clock(range: &ClockRange, read: impl Fn(Value) -> u16, time: LocalTime) -> (bool, u32) {
    let (day, days) = if range.is_weekly { (u32::from(time.weekday), 7) } else { (0, 1) };
    let now = day * DAY_MINUTES + time.minute_of_day();
    let [from, to] = [range.from, range.to]
        .map(|end| u32::from(end.day.unwrap_or(0)) * DAY_MINUTES + u32::from(read(end.minutes)));
    let is_on = if from <= to { (from..to).contains(&now) } else { now >= from || now < to };
    (is_on, minutes_to_next(now, [from, to], days * DAY_MINUTES))
}

pub fn date(range: &DateRange, read: impl Fn(Value) -> u16, time: LocalTime) -> (bool, u32) {
    let date = time.civil();
    let year = if range.is_yearly { 0 } else { date.year().rem_euclid(100) as u16 };
    let (today, from, to) =
        (day_number(year, date.month() as u16, date.day() as u16), read(range.from), read(range.to));
    let is_on = if from > to && range.is_yearly {
        today >= from || today <= to
    } else {
        (from..=to).contains(&today)
    };
    (is_on, DAY_MINUTES - time.minute_of_day())
}

/// A scheduler time has the hour in its high byte. 24:00 is the end of the day.
fn slot_minutes(word: u16) -> Option<u32> {
    let [hour, minute] = word.to_be_bytes().map(u32::from);
    Some(hour * 60 + minute).filter(|&minutes| minute < 60 && minutes <= DAY_MINUTES)
}

impl Wave<'_> {
    pub(super) fn schedule(&mut self, schedule: &Schedule, last_result: &mut bool) {
        let (ram, time) = (self.ram, self.local_time());
        let table = scheduler::day_table(schedule.zone.into(), u16::from(time.weekday) + 1);
        let word = |offset: u16| ram.get(Place::word_number(table + offset));
        let enabled = (0..scheduler::SLOTS).filter(|slot| word(2 * scheduler::SLOTS) >> slot & 1 == 1);
        let slots = enabled
            .filter_map(|slot| Some([slot_minutes(word(2 * slot))?, slot_minutes(word(2 * slot + 1))?]));
        let now = time.minute_of_day();
        let result = slots.clone().any(|[on, off]| (on..off).contains(&now));
        self.wake_after_minutes(minutes_to_next(now, slots.flatten(), DAY_MINUTES));
        if self.cause != Cause::DUE || result != *last_result {
            self.drive(schedule.output, result);
        }
        *last_result = result;
    }
}
