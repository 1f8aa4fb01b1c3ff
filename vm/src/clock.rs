//! The controller's clock: simulated time plus an offset, with summer time by the European rule.

use std::cell::Cell;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time, Weekday, date};
use morsetto_model::memory::{ClockField, ClockMap};

use crate::Vm;
use crate::queue::Cause;

pub const SECOND_MS: u64 = 1_000;
pub const MINUTE: i64 = 60_000;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);
/// A Thursday, with Monday as 0.
const EPOCH_WEEKDAY: i64 = 3;
/// As the clock chip counts, with Monday as 1.
const SUNDAY: u8 = 7;

fn milliseconds(time: DateTime) -> i64 {
    time.duration_since(EPOCH).as_millis() as i64
}

fn civil(milliseconds: i64) -> DateTime {
    EPOCH.saturating_add(SignedDuration::from_millis(milliseconds))
}

fn to_bcd(value: u8) -> u8 {
    ((value / 10) << 4) | (value % 10)
}

fn from_bcd(bcd: u8) -> Option<u8> {
    let tens = bcd >> 4;
    let units = bcd & 0xF;
    (tens <= 9 && units <= 9).then_some(tens * 10 + units)
}

fn field_at(map: &ClockMap, address: u32) -> Option<ClockField> {
    map.fields.iter().find(|&&(_, at)| at == address).map(|&(field, _)| field)
}

/// What the clock shows at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalTime {
    /// Since 1970, as shown.
    pub milliseconds: i64,
    /// Monday is 0.
    pub weekday: u8,
}

impl LocalTime {
    pub fn minute_of_day(self) -> u32 {
        (self.milliseconds.rem_euclid(DAY) / MINUTE) as u32
    }

    pub fn civil(self) -> DateTime {
        civil(self.milliseconds)
    }
}

/// A stretch of standard time that is all summer or all winter.
#[derive(Clone, Copy, Default)]
struct Season {
    start: i64,
    end: i64,
    is_summer: bool,
}

impl Season {
    fn at(standard: i64) -> Self {
        const MARCH: i8 = 3;
        const OCTOBER: i8 = 10;
        // Both changes come on the month's last Sunday, at 02:00 standard time.
        let change = |year: i16, month: i8| {
            let sunday =
                Date::new(year, month, 1).and_then(|first| first.nth_weekday_of_month(-1, Weekday::Sunday));
            sunday.map_or(i64::MAX, |sunday| milliseconds(sunday.at(2, 0, 0, 0)))
        };
        let year = civil(standard).year();
        let spring = change(year, MARCH);
        let autumn = change(year, OCTOBER);
        if standard < spring {
            Self { start: change(year - 1, OCTOBER), end: spring, is_summer: false }
        } else if standard < autumn {
            Self { start: spring, end: autumn, is_summer: true }
        } else {
            Self { start: autumn, end: change(year + 1, MARCH), is_summer: false }
        }
    }
}

/// All that ties the clock to simulated time.
#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    origin: i64,
    adds_hour: bool,
}

#[derive(Clone)]
pub struct Clock {
    /// Standard time at simulated time 0.
    origin: i64,
    /// The clock chip counts weekdays by itself, so they can be set apart from the date.
    weekday_shift: u8,
    /// Whether it goes to summer time and back without the program's help.
    changes_by_itself: bool,
    /// The season that was last asked for, which is slow to work out.
    season: Cell<Season>,
    /// Fields written since the last rest. They take effect together, so their order does not matter.
    written: Vec<(ClockField, u8)>,
}

impl Clock {
    pub fn new(shown: DateTime, changes_by_itself: bool) -> Self {
        let mut clock = Self {
            origin: 0,
            weekday_shift: 0,
            changes_by_itself,
            season: Cell::default(),
            written: Vec::new(),
        };
        clock.set(shown, 0);
        clock
    }

    /// A time that comes twice in autumn is taken as the first.
    fn set(&mut self, shown: DateTime, now: u64) {
        let shown = milliseconds(shown);
        self.origin = shown - self.summer_offset(shown - HOUR) - now as i64;
    }

    fn season(&self, standard: i64) -> Season {
        if !(self.season.get().start..self.season.get().end).contains(&standard) {
            self.season.set(Season::at(standard));
        }
        self.season.get()
    }

    pub fn summer_offset(&self, standard: i64) -> i64 {
        if self.changes_by_itself && self.season(standard).is_summer { HOUR } else { 0 }
    }

    /// Milliseconds of standard time since 1970.
    pub fn standard(&self, now: u64) -> i64 {
        self.origin.saturating_add_unsigned(now)
    }

    pub fn local(&self, now: u64, adds_hour: bool) -> LocalTime {
        let standard = self.standard(now);
        let offset = if adds_hour { HOUR } else { self.summer_offset(standard) };
        let milliseconds = standard.saturating_add(offset);
        let weekday =
            (milliseconds.div_euclid(DAY) + EPOCH_WEEKDAY + i64::from(self.weekday_shift)).rem_euclid(7);
        LocalTime { milliseconds, weekday: weekday as u8 }
    }

    /// When the clock will have gone on to the start of the `minutes`th minute from now, or jumps before that.
    pub fn after_minutes(&self, now: u64, minutes: u32) -> u64 {
        let standard = self.standard(now);
        let mut wait = i64::from(minutes) * MINUTE - standard.rem_euclid(MINUTE);
        if self.changes_by_itself {
            wait = wait.min(self.season(standard).end.saturating_sub(standard));
        }
        now + wait.max(1) as u64
    }

    fn written_value(&self, field: ClockField) -> Option<u8> {
        self.written.iter().find(|&&(written, _)| written == field).map(|&(_, value)| value)
    }

    fn field(&self, field: ClockField, now: u64) -> u8 {
        if let Some(value) = self.written_value(field) {
            return value;
        }
        let local = self.local(now, false);
        let time = local.civil();
        match field {
            ClockField::Hour => time.hour() as u8,
            ClockField::Minute => time.minute() as u8,
            ClockField::Second => time.second() as u8,
            ClockField::Weekday => local.weekday + 1,
            ClockField::Day => time.day() as u8,
            ClockField::Month => time.month() as u8,
            ClockField::Year => time.year().rem_euclid(100) as u8,
        }
    }

    pub fn byte(&self, map: &ClockMap, address: u32, now: u64) -> u8 {
        let Some(field) = field_at(map, address) else { return 0 };
        match (field, self.field(field, now)) {
            (ClockField::Weekday, SUNDAY) => map.sunday,
            (_, value) => to_bcd(value),
        }
    }

    /// A value that the field cannot have is ignored.
    pub fn write_byte(&mut self, map: &ClockMap, address: u32, bcd: u8) {
        let Some(field) = field_at(map, address) else { return };
        let Some(value) = from_bcd(bcd) else { return };
        let allowed = match field {
            ClockField::Hour => 0..=23,
            ClockField::Minute | ClockField::Second => 0..=59,
            ClockField::Weekday => 0..=7,
            ClockField::Day => 1..=31,
            ClockField::Month => 1..=12,
            ClockField::Year => 0..=99,
        };
        if allowed.contains(&value) {
            let value = if field == ClockField::Weekday && value == 0 { SUNDAY } else { value };
            self.written.retain(|&(written, _)| written != field);
            self.written.push((field, value));
        }
    }

    /// Sets the clock from the fields that were written. The others keep their values.
    #[cold]
    fn commit(&mut self, map: &ClockMap, now: u64) {
        let field = |field| self.field(field, now) as i8;
        let is_written = |field| self.written_value(field).is_some();
        let before = self.local(now, false).civil();
        let month = date(2000 + i16::from(field(ClockField::Year)), field(ClockField::Month), 1);
        let day = date(month.year(), month.month(), field(ClockField::Day).min(month.days_in_month()));
        let (second, fraction) = if map.write_clears_seconds {
            (0, 0)
        } else if is_written(ClockField::Second) {
            (field(ClockField::Second), 0)
        } else {
            (before.second(), before.subsec_nanosecond())
        };
        let time = Time::constant(field(ClockField::Hour), field(ClockField::Minute), second, fraction);
        let shown = day.to_datetime(time);
        if is_written(ClockField::Weekday) {
            self.weekday_shift =
                (field(ClockField::Weekday) - day.weekday().to_monday_one_offset()).rem_euclid(7) as u8;
        } else if day != before.date() {
            self.weekday_shift = 0;
        }
        // Within one hour the season stands, so that setting the minutes cannot repeat the autumn's hour.
        if shown.date() == before.date() && shown.hour() == before.hour() {
            self.origin += milliseconds(shown) - milliseconds(before);
        } else {
            self.set(shown, now);
        }
        self.written.clear();
    }
}

impl Vm {
    pub(crate) fn adds_hour(&self) -> bool {
        self.map.system.summer_time.is_some_and(|point| self.ram.bit(self.map.virtual_point(point)))
    }

    pub(crate) fn local_time(&self) -> LocalTime {
        self.clock.local(self.now, self.adds_hour())
    }

    /// The date and time that the program goes by.
    pub fn clock(&self) -> DateTime {
        self.local_time().civil()
    }

    pub(crate) fn clock_setting(&self) -> Setting {
        Setting { origin: self.clock.origin, adds_hour: self.adds_hour() }
    }

    pub(crate) fn clock_with(&self, Setting { origin, adds_hour }: Setting, moment: u64) -> DateTime {
        Clock { origin, ..self.clock.clone() }.local(moment, adds_hour).civil()
    }

    /// Sets the clock chip. A classic program goes by an hour later while `V994` is on.
    pub fn set_clock(&mut self, time: DateTime) {
        self.clock.set(time, self.now);
        self.clock.weekday_shift = 0;
        self.follow_clock();
        self.settle();
    }

    /// What the clock chip held at simulated time 0, in milliseconds of standard time since 1970.
    /// It changes only when the clock is set.
    pub fn clock_origin(&self) -> i64 {
        self.clock.origin
    }

    /// Sets the clock chip to what [`Self::clock_origin`] gave, and lets the program come to rest.
    pub fn set_clock_origin(&mut self, origin: i64) {
        self.clock.origin = origin.clamp(0, milliseconds(date(9000, 1, 1).into()));
        self.follow_clock();
        self.settle();
    }

    #[inline]
    pub(crate) fn commit_clock(&mut self) {
        if !self.clock.written.is_empty()
            && let Some(map) = &self.map.clock
        {
            self.clock.commit(map, self.now);
            self.follow_clock();
        }
    }

    /// After the clock has been set, all that goes by it must look again.
    fn follow_clock(&mut self) {
        for &node in &self.index.calendar {
            self.queue.wake(node, Cause::DUE);
        }
        self.restart_ticks();
    }
}
