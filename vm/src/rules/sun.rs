//! `LOCALIZE`: sunrise, sunset and the sun's position.

use morsetto_model::program::Sun;
use solar_positioning::time::JulianDate;
use solar_positioning::{Horizon, Location, SolarEvents, SolarPositions};

use super::Wave;
use super::calendar::{DAY_MINUTES, minutes_to_next};
use crate::clock::{DAY, HOUR, MINUTE};
use crate::waves::Cause;

const JULIAN_DAY_OF_1970: f64 = 2_440_587.5;
/// How far the earth's rotation lags behind uniform time in these years, in seconds.
const DELTA_T: f64 = 69.0;

#[derive(Clone, Default)]
pub struct SunState {
    /// The day that `times` is for, counted from 1970.
    day: Option<i64>,
    times: Times,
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

/// Whole leap cycles that bring a time into 2012 to 2107, where the algorithm holds.
/// The sun's course repeats with them.
fn shift_into_range(milliseconds: i64) -> i64 {
    const CYCLE: i64 = 1461 * DAY;
    let cycle = milliseconds.div_euclid(CYCLE);
    (cycle.clamp(11, 33) - cycle) * CYCLE
}

fn julian(utc: i64) -> f64 {
    utc as f64 / DAY as f64 + JULIAN_DAY_OF_1970
}

fn location(sun: &Sun) -> Location {
    Location { latitude: sun.latitude, longitude: sun.longitude }
}

/// Azimuth and elevation in degrees.
fn position(sun: &Sun, standard: i64) -> (f64, f64) {
    let utc = standard - i64::from(sun.time_zone) * HOUR;
    let time = JulianDate::new(julian(utc + shift_into_range(utc)), DELTA_T);
    let position =
        time.and_then(|time| SolarPositions::grena3().at_from_julian(time, location(sun), 0.0, None));
    position.map_or((0.0, 0.0), |position| (position.azimuth(), position.elevation_angle()))
}

impl Wave<'_> {
    fn sun_times(&self, sun: &Sun, day: i64) -> Times {
        let noon = day * DAY + 12 * HOUR;
        // The clocks change at night, so noon's offset is that of sunrise and sunset.
        let midnight = day * DAY - self.clock.summer_offset(noon) - i64::from(sun.time_zone) * HOUR;
        let start = julian(midnight + shift_into_range(midnight));
        let events = SolarEvents::grena3();
        let minutes = |event: solar_positioning::Result<Option<f64>>| {
            Some(((event.ok()?? - start) * f64::from(DAY_MINUTES)).round() as i32)
        };
        let sunrise = minutes(events.next_rise_from_julian(
            start,
            start + 1.0,
            location(sun),
            DELTA_T,
            Horizon::SunriseSunset,
        ));
        let sunset = minutes(events.next_set_from_julian(
            start,
            start + 1.0,
            location(sun),
            DELTA_T,
            Horizon::SunriseSunset,
        ));
        if sunrise.is_none() && sunset.is_none() {
            let is_polar_day = position(sun, noon).1 > Horizon::SunriseSunset.elevation_angle();
            return Times {
                sunrise: 0,
                sunset: if is_polar_day { DAY_MINUTES } else { 0 },
                sets_first: false,
            };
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
        let (day, now) = (time.milliseconds.div_euclid(DAY), time.minute_of_day());
        if state.day.replace(day) != Some(day) {
            state.times = self.sun_times(sun, day);
        }
        let Times { sunrise, sunset, sets_first } = state.times;
        let is_day =
            if sets_first { now < sunset || now >= sunrise } else { (sunrise..sunset).contains(&now) };
        let shows_position = sun.azimuth.is_some() || sun.elevation.is_some();
        let standard = self.clock.standard(self.now);
        let (azimuth, elevation) =
            if shows_position { position(sun, standard - standard.rem_euclid(MINUTE)) } else { (0.0, 0.0) };
        let results = [
            (Some(sun.daylight.into()), is_day.into()),
            (sun.sunrise.register, sunrise.min(DAY_MINUTES - 1) as u16),
            (sun.sunset.register, sunset.min(DAY_MINUTES - 1) as u16),
            (sun.azimuth, azimuth.round() as u16),
            (sun.elevation, elevation.round() as i16 as u16),
        ];
        for ((place, value), written) in results.into_iter().zip(&mut state.written) {
            let is_new = std::mem::replace(written, value) != value || self.cause.includes(Cause::FORCED);
            place.filter(|_| is_new).into_iter().for_each(|place| self.put(place, value));
        }
        self.wake_after_minutes(if shows_position {
            1
        } else {
            minutes_to_next(now, [sunrise, sunset], DAY_MINUTES)
        });
    }
}
