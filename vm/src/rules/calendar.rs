//! Clocks, dates and the weekly scheduler. Each also tells in how many minutes it can next change.

use std::ops::Range;

use morsetto_model::Place;
use morsetto_model::memory::scheduler;
use morsetto_model::program::{ClockRange, DateRange, Moment, Schedule, Value, day_number};

use super::Wave;
use crate::clock::LocalTime;
use crate::queue::Cause;

pub const DAY_MINUTES: u32 = 24 * 60;

/// What a clock or a date says now.
pub struct Reading {
    pub is_on: bool,
    /// How long that holds at least.
    pub minutes_left: u32,
}

/// The minutes from `now` to the first of `changes` that is still to come, or else to `end`.
pub fn minutes_to_next(now: u32, changes: impl IntoIterator<Item = u32>, end: u32) -> u32 {
    changes.into_iter().filter(|&change| change > now).fold(end, u32::min) - now
}

pub fn clock(range: &ClockRange, read: impl Fn(Value) -> u16, time: LocalTime) -> Reading {
    let today = if range.is_weekly { u32::from(time.weekday) } else { 0 };
    let period = if range.is_weekly { 7 * DAY_MINUTES } else { DAY_MINUTES };
    let minutes =
        |moment: Moment| u32::from(moment.day.unwrap_or(0)) * DAY_MINUTES + u32::from(read(moment.minutes));
    let now = today * DAY_MINUTES + time.minute_of_day();
    let from = minutes(range.from);
    let to = minutes(range.to);
    let is_on = if from <= to { (from..to).contains(&now) } else { now >= from || now < to };
    Reading { is_on, minutes_left: minutes_to_next(now, [from, to], period) }
}

pub fn date(range: &DateRange, read: impl Fn(Value) -> u16, time: LocalTime) -> Reading {
    let date = time.civil();
    let year = if range.is_yearly { 0 } else { date.year().rem_euclid(100) as u16 };
    let today = day_number(year, date.month() as u16, date.day() as u16);
    let from = read(range.from);
    let to = read(range.to);
    let spans_new_year = range.is_yearly && from > to;
    let is_on = if spans_new_year { today >= from || today <= to } else { (from..=to).contains(&today) };
    Reading { is_on, minutes_left: DAY_MINUTES - time.minute_of_day() }
}

/// A scheduler time has the hour in its high byte. 24:00 is the end of the day.
fn slot_minutes(word: u16) -> Option<u32> {
    let [hour, minute] = word.to_be_bytes().map(u32::from);
    let minutes = hour * 60 + minute;
    (minute < 60 && minutes <= DAY_MINUTES).then_some(minutes)
}

impl Wave<'_> {
    pub(super) fn schedule(&mut self, schedule: &Schedule, last_result: &mut bool) {
        let time = self.local_time();
        let table = scheduler::day_table(schedule.zone.into(), u16::from(time.weekday) + 1);
        let now = time.minute_of_day();
        let mut result = false;
        let mut minutes_left = DAY_MINUTES - now;
        for slot in 0..scheduler::SLOTS {
            let Some(on) = self.slot_times(table, slot) else { continue };
            result |= on.contains(&now);
            minutes_left = minutes_left.min(minutes_to_next(now, [on.start, on.end], DAY_MINUTES));
        }
        self.wake_after_minutes(minutes_left);
        // Time alone must not undo an outside write while the result stays the same.
        if self.cause != Cause::DUE || result != *last_result {
            self.drive(schedule.output, result);
        }
        *last_result = result;
    }

    /// The minutes in which a slot of a day's table is on. None if it is disabled or holds no valid times.
    fn slot_times(&self, table: u16, slot: u16) -> Option<Range<u32>> {
        let word = |offset: u16| self.ram.get(Place::word_number(table + offset));
        let enabled_slots = word(2 * scheduler::SLOTS);
        if enabled_slots & (1 << slot) == 0 {
            return None;
        }
        Some(slot_minutes(word(2 * slot))?..slot_minutes(word(2 * slot + 1))?)
    }
}
