//! The clock in binary-coded decimal, as RAM and the classic clock messages hold it.

use morsetto_model::memory::ClockField;
use morsetto_vm::DateTime;

/// The order of the classic clock messages, which have no seconds.
pub const MESSAGE_FIELDS: [ClockField; 6] = [
    ClockField::Hour,
    ClockField::Minute,
    ClockField::Weekday,
    ClockField::Day,
    ClockField::Month,
    ClockField::Year,
];

pub fn encode(time: DateTime, field: ClockField, sunday: u8) -> u8 {
    let value = match field {
        ClockField::Hour => time.hour(),
        ClockField::Minute => time.minute(),
        ClockField::Second => time.second(),
        ClockField::Weekday => {
            return Some(time.weekday().to_monday_one_offset() as u8)
                .filter(|&day| day < 7)
                .unwrap_or(sunday);
        }
        ClockField::Day => time.day(),
        ClockField::Month => time.month(),
        ClockField::Year => time.year().rem_euclid(100) as i8,
    } as u8;
    ((value / 10) << 4) | (value % 10)
}

/// Gives None if the fields make no real time, as those of a clock that was never set.
pub fn decode(fields: impl Iterator<Item = (ClockField, u8)> + Clone) -> Option<DateTime> {
    let value = |wanted| {
        let bcd = fields.clone().find(|&(field, _)| field == wanted).map_or(0, |(_, bcd)| bcd);
        (bcd & 0xF <= 9 && bcd >> 4 <= 9).then_some(((bcd >> 4) * 10 + (bcd & 0xF)) as i8)
    };
    let (hour, minute, second) =
        (value(ClockField::Hour)?, value(ClockField::Minute)?, value(ClockField::Second)?);
    let year = 2000 + i16::from(value(ClockField::Year)?);
    DateTime::new(year, value(ClockField::Month)?, value(ClockField::Day)?, hour, minute, second, 0).ok()
}
