//! `LOCALIZE`: sunrise, sunset and the sun's position.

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

/// In minutes of the day.
#[derive(Clone, Copy, Default)]
struct Times {
    sunrise: u32,
    sunset: u32,
    /// Near the poles the sun can set shortly after midnight, before it rises.
    sets_first: bool,
}

impl Times {
    fn is_daylight(self, minute: u32) -> bool {
        if self.sets_first {
            minute < self.sunset || minute >= self.sunrise
        } else {
            (self.sunrise..self.sunset).contains(&minute)
        }
    }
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
        let start = julian(midnight + shift_into_range(midnight));
        let events = SolarEvents::grena3();
        let end = start + 1.0;
        let minute_of_day = |event: solar_positioning::Result<Option<f64>>| {
            let Ok(Some(julian_day)) = event else { return None };
            Some(((julian_day - start) * f64::from(DAY_MINUTES)).round() as i32)
        };
        let sunrise =
            minute_of_day(events.next_rise_from_julian(start, end, location(sun), DELTA_T, HORIZON));
        let sunset = minute_of_day(events.next_set_from_julian(start, end, location(sun), DELTA_T, HORIZON));
        if sunrise.is_none() && sunset.is_none() {
            let is_polar_day = position(sun, noon).elevation > HORIZON.elevation_angle();
            let sunset = if is_polar_day { DAY_MINUTES } else { 0 };
            return Times { sunrise: 0, sunset, sets_first: false };
        }
        let moved =
            |minutes: i32, offset: i8| (minutes + i32::from(offset)).clamp(0, DAY_MINUTES as i32) as u32;
        Times {
            sunrise: sunrise.map_or(0, |minutes| moved(minutes, sun.sunrise.offset_minutes)),
            sunset: sunset.map_or(DAY_MINUTES, |minutes| moved(minutes, sun.sunset.offset_minutes)),
            sets_first: sunrise.zip(sunset).is_some_and(|(sunrise, sunset)| sunset < sunrise),
        }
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
            (sun.sunrise.register, sunrise.min(DAY_MINUTES - 1) as u16),
            (sun.sunset.register, sunset.min(DAY_MINUTES - 1) as u16),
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
        let minutes = if shows_position { 1 } else { minutes_to_next(now, [sunrise, sunset], DAY_MINUTES) };
        self.wake_after_minutes(minutes);
    }
}
