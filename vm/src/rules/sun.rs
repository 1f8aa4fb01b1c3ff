//! `LOCALIZE`: sunrise, sunset and the sun's position.

use std::ops::Range;

use morsetto_model::program::Sun;
use solar_positioning::time::JulianDate;
use solar_positioning::{Horizon, Location, SolarEvents, SolarPositions};

use super::Wave;
use super::calendar::{DAY_MINUTES, minutes_to_next};
use crate::clock::{DAY, HOUR, MINUTE};
use crate::queue::Cause;

const JULIAN_DAY_OF_1970: f64 = 2_440_587.5;
/// How far the earth's rotation lags behind uniform time in these years, in seconds.
const DELTA_T: f64 = 69.0;
const HORIZON: Horizon = Horizon::SunriseSunset;

#[derive(Clone, Default)]
pub struct SunState {
    /// The day that `times` is for, counted from 1970.
    day: Option<i64>,
    times: Times,
    /// The last value of each result, so that time alone does not undo an outside write.
    written: [u16; 5],
}

/// In minutes from a day's midnight, with the offsets added.
#[derive(Clone, Default)]
struct Times {
    /// What the registers show.
    sunrise: u16,
    sunset: u16,
    /// From each sunrise to the next sunset, also of the days before and after, which can reach into this one.
    daylight: Vec<Range<i32>>,
}

impl Times {
    fn is_daylight(&self, minute: u32) -> bool {
        self.daylight.iter().any(|span| span.contains(&(minute as i32)))
    }

    /// The minutes of this day at which daylight may begin or end.
    fn changes(&self) -> impl Iterator<Item = u32> {
        let ends = self.daylight.iter().flat_map(|span| [span.start, span.end]);
        ends.filter_map(|minute| u32::try_from(minute).ok()).filter(|&minute| minute < DAY_MINUTES)
    }
}

/// A sunrise or a sunset, in minutes from a day's midnight.
#[derive(Clone, Copy)]
struct Crossing {
    minute: i32,
    is_rise: bool,
}

/// Those of a day and of its two neighbours, in their order. `start` is that day's midnight, as a Julian day.
fn crossings(sun: &Sun, start: f64) -> Vec<Crossing> {
    let events = SolarEvents::grena3();
    let mut found = Vec::new();
    for from in [start - 1.0, start, start + 1.0] {
        let rise = events.next_rise_from_julian(from, from + 1.0, location(sun), DELTA_T, HORIZON);
        let set = events.next_set_from_julian(from, from + 1.0, location(sun), DELTA_T, HORIZON);
        let mut both = [(rise, true), (set, false)].map(|(event, is_rise)| {
            let minute = ((event.ok()?? - start) * f64::from(DAY_MINUTES)).round() as i32;
            Some(Crossing { minute, is_rise })
        });
        // Near the poles the sun can set shortly after midnight, before it rises.
        if matches!(both, [Some(rise), Some(set)] if set.minute < rise.minute) {
            both.reverse();
        }
        found.extend(both.into_iter().flatten());
    }
    found
}

/// In degrees.
#[derive(Clone, Copy, Default)]
struct Position {
    azimuth: f64,
    elevation: f64,
}

/// Whole leap cycles that bring a time into 2012 to 2107, where the algorithm holds.
/// The sun's course repeats with them.
fn shift_into_range(milliseconds: i64) -> i64 {
    const CYCLE: i64 = (4 * 365 + 1) * DAY;
    // Counted from 1970.
    const FIRST_CYCLE: i64 = 11;
    const LAST_CYCLE: i64 = 33;
    let cycle = milliseconds.div_euclid(CYCLE);
    (cycle.clamp(FIRST_CYCLE, LAST_CYCLE) - cycle) * CYCLE
}

fn julian(utc: i64) -> f64 {
    utc as f64 / DAY as f64 + JULIAN_DAY_OF_1970
}

fn location(sun: &Sun) -> Location {
    Location { latitude: sun.latitude, longitude: sun.longitude }
}

fn position(sun: &Sun, standard: i64) -> Position {
    let utc = standard - i64::from(sun.time_zone) * HOUR;
    let time = JulianDate::new(julian(utc + shift_into_range(utc)), DELTA_T);
    let position =
        time.and_then(|time| SolarPositions::grena3().at_from_julian(time, location(sun), 0.0, None));
    let Ok(position) = position else { return Position::default() };
    Position { azimuth: position.azimuth(), elevation: position.elevation_angle() }
}

impl Wave<'_> {
    fn sun_times(&self, sun: &Sun, day: i64) -> Times {
        let noon = day * DAY + 12 * HOUR;
        // The clocks change at night, so noon's offset is that of sunrise and sunset.
        let midnight = day * DAY - self.clock.summer_offset(noon) - i64::from(sun.time_zone) * HOUR;
        let crossings = crossings(sun, julian(midnight + shift_into_range(midnight)));
        let moved = |crossing: &Crossing| {
            let event = if crossing.is_rise { sun.sunrise } else { sun.sunset };
            crossing.minute + i32::from(event.offset_minutes)
        };

        let is_up_at_noon = position(sun, noon).elevation > HORIZON.elevation_angle();
        let mut risen = crossings.first().map_or(is_up_at_noon, |first| !first.is_rise).then_some(i32::MIN);
        let mut daylight = Vec::new();
        for crossing in &crossings {
            if crossing.is_rise {
                risen.get_or_insert(moved(crossing));
            } else if let Some(since) = risen.take() {
                daylight.push(since..moved(crossing));
            }
        }
        daylight.extend(risen.map(|since| since..i32::MAX));

        let today = 0..DAY_MINUTES as i32;
        let [sunrise, sunset] = [true, false].map(|is_rise| {
            let crossing =
                crossings.iter().find(|each| each.is_rise == is_rise && today.contains(&each.minute))?;
            Some(moved(crossing).rem_euclid(today.end) as u16)
        });
        let end_of_day = if is_up_at_noon || sunrise.is_some() { DAY_MINUTES as u16 - 1 } else { 0 };
        Times { sunrise: sunrise.unwrap_or(0), sunset: sunset.unwrap_or(end_of_day), daylight }
    }

    pub(super) fn sun(&mut self, sun: &Sun, state: &mut SunState) {
        let time = self.local_time();
        let day = time.milliseconds.div_euclid(DAY);
        if state.day != Some(day) {
            state.day = Some(day);
            state.times = self.sun_times(sun, day);
        }
        let now = time.minute_of_day();
        let Times { sunrise, sunset, .. } = state.times;
        let shows_position = sun.azimuth.is_some() || sun.elevation.is_some();
        let standard = self.clock.standard(self.now);
        let start_of_minute = standard - standard.rem_euclid(MINUTE);
        let position = if shows_position { position(sun, start_of_minute) } else { Position::default() };

        let results = [
            (Some(sun.daylight.into()), state.times.is_daylight(now).into()),
            (sun.sunrise.register, sunrise),
            (sun.sunset.register, sunset),
            (sun.azimuth, position.azimuth.round() as u16),
            (sun.elevation, position.elevation.round() as i16 as u16),
        ];
        for ((place, value), written) in results.into_iter().zip(&mut state.written) {
            if let Some(place) = place
                && (value != *written || self.cause.includes(Cause::FORCED))
            {
                self.put(place, value);
            }
            *written = value;
        }
        let minutes =
            if shows_position { 1 } else { minutes_to_next(now, state.times.changes(), DAY_MINUTES) };
        self.wake_after_minutes(minutes);
    }
}
