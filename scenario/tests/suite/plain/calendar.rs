//! The scheduler and the sun.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};
use morsetto_model::Place;
use morsetto_model::memory::scheduler::{SLOTS, day_table};
use morsetto_model::program::{Schedule, Sun};
use morsetto_vm::DateTime;
use solar_positioning::time::JulianDate;
use solar_positioning::{Location, SolarPositions};

use super::Turn;

const HORIZON_DEGREES: f64 = -0.833;
const DAY_MINUTES: i64 = 24 * 60;

/// Azimuth and elevation, at a standard time.
fn position(sun: &Sun, time: DateTime) -> (f64, f64) {
    let utc = time - i64::from(sun.time_zone).hours();
    let days = utc.duration_since(date(2000, 1, 1).at(12, 0, 0, 0)).as_secs_f64() / 86_400.0;
    let time = JulianDate::new(2_451_545.0 + days, 69.0).unwrap();
    let location = Location { latitude: sun.latitude, longitude: sun.longitude };
    let position = SolarPositions::grena3().at_from_julian(time, location, 0.0, None).unwrap();
    (position.azimuth(), position.elevation_angle())
}

fn has_summer_time(day: Date) -> bool {
    let last_sunday = |month| date(day.year(), month, 1).nth_weekday_of_month(-1, Weekday::Sunday).unwrap();
    (last_sunday(3)..last_sunday(10)).contains(&day)
}

/// Each minute, from the day before to the day after, at which the sun rises (true) or sets. It is found by looking at
/// the sky before and after each minute.
fn crossings(sun: &Sun, day: Date) -> Vec<(i64, bool)> {
    let midnight = DateTime::from(day) - i64::from(has_summer_time(day)).hours();
    let is_up = |minute: i64| position(sun, midnight + (60 * minute - 30).seconds()).1 > HORIZON_DEGREES;
    let sky: Vec<(i64, bool)> =
        (-DAY_MINUTES..2 * DAY_MINUTES).map(|minute| (minute, is_up(minute))).collect();
    sky.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(|pair| (pair[0].0, pair[1].1)).collect()
}

impl Turn<'_> {
    fn minute_of_day(&self) -> i64 {
        i64::from(self.time.hour()) * 60 + i64::from(self.time.minute())
    }

    pub fn schedule(&mut self, schedule: &Schedule) {
        let table = day_table(schedule.zone.into(), self.time.weekday().to_monday_one_offset() as u16);
        let word = |offset| self.now.get(Place::word_number(table + offset));
        let minutes = |offset| i64::from(word(offset) / 256 * 60 + word(offset) % 256);
        let is_in_slot = |slot: u16| {
            word(2 * SLOTS) & 1 << slot != 0
                && (minutes(2 * slot)..minutes(2 * slot + 1)).contains(&self.minute_of_day())
        };
        let is_on = (0..SLOTS).any(is_in_slot);
        if is_on != self.note.is_on || self.is_woken {
            self.write(schedule.output, is_on);
        }
        self.note.is_on = is_on;
    }

    /// The cases end before the clocks change, so the time shown is standard time.
    pub fn sun(&mut self, sun: &Sun) {
        let today = self.time.date();
        let crossings = match self.note.sun_times.take() {
            Some((day, known)) if day == today => known,
            _ => crossings(sun, today),
        };
        let moved = |(minute, rises): (i64, bool)| {
            minute + i64::from(if rises { sun.sunrise.offset_minutes } else { sun.sunset.offset_minutes })
        };
        let now = self.minute_of_day();
        let latest = crossings.iter().rfind(|&&crossing| moved(crossing) <= now);
        self.write(sun.daylight, latest.is_some_and(|&(_, rises)| rises));
        let [from, until] = [true, false].map(|wanted| {
            let mut own = crossings
                .iter()
                .filter(|(minute, rises)| *rises == wanted && (0..DAY_MINUTES).contains(minute));
            own.next().map(|&crossing| moved(crossing).rem_euclid(DAY_MINUTES))
        });
        self.note.sun_times = Some((today, crossings));

        let (azimuth, elevation) = position(sun, today.at(self.time.hour(), self.time.minute(), 0, 0));
        let registers = [
            (sun.sunrise.register, from.unwrap_or(0)),
            (sun.sunset.register, until.unwrap_or(DAY_MINUTES - 1)),
            (sun.azimuth, azimuth.round() as i64),
            (sun.elevation, elevation.round() as i64),
        ];
        for (register, value) in registers {
            if let Some(register) = register {
                self.write(register, value);
            }
        }
    }
}
