//! Dates and times as the page writes and reads them. They are done by hand, because jiff's own code is large.

use morsetto_vm::DateTime;

use crate::platform::language::t;

pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// `2026-01-05`
pub fn date(time: DateTime) -> String {
    format!("{}-{:02}-{:02}", time.year(), time.month(), time.day())
}

/// `12:00`
pub fn hour_and_minute(time: DateTime) -> String {
    format!("{:02}:{:02}", time.hour(), time.minute())
}

/// `12:00:07`
pub fn time_of_day(time: DateTime) -> String {
    format!("{}:{:02}", hour_and_minute(time), time.second())
}

/// `Mon 2026-01-05 12:00:07`
pub fn date_and_time(time: DateTime) -> String {
    let weekday = t(WEEKDAYS[time.weekday().to_monday_zero_offset() as usize]);
    format!("{weekday} {} {}", date(time), time_of_day(time))
}

/// The value of a `datetime-local` field.
pub fn to_field(time: DateTime) -> String {
    format!("{}T{}", date(time), time_of_day(time))
}

/// Such a field leaves the seconds out when they are 0.
pub fn from_field(text: &str) -> Option<DateTime> {
    let mut parts = text.split(['-', 'T', ':']);
    let year = parts.next()?.parse().ok()?;
    let mut next = || parts.next().and_then(|part| part.parse().ok());
    DateTime::new(year, next()?, next()?, next()?, next()?, next().unwrap_or(0), 0).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_reads_back_what_it_was_given() {
        let time = DateTime::constant(2026, 1, 5, 7, 0, 9, 0);
        assert_eq!(date_and_time(time), "Mon 2026-01-05 07:00:09");
        assert_eq!(from_field(&to_field(time)), Some(time));
        assert_eq!(from_field("2026-01-05T07:00").map(time_of_day).as_deref(), Some("07:00:00"));
        assert_eq!(from_field("2026-02-30T07:00"), None);
    }
}
