//! The clock in binary-coded decimal, as RAM and the classic clock messages hold it.

use jiff::civil::Weekday;
use morsetto_model::memory::ClockField;
use morsetto_vm::DateTime;

/// The order of the classic clock messages, which have no seconds.
const MESSAGE_FIELDS: [ClockField; 6] = [
    ClockField::Hour,
    ClockField::Minute,
    ClockField::Weekday,
    ClockField::Day,
    ClockField::Month,
    ClockField::Year,
];

/// Sunday's number in the classic clock messages.
const MESSAGE_SUNDAY: u8 = 0;

fn to_bcd(value: u8) -> u8 {
    ((value / 10) << 4) | (value % 10)
}

fn from_bcd(bcd: u8) -> Option<u8> {
    let tens = bcd >> 4;
    let ones = bcd & 0xF;
    (tens <= 9 && ones <= 9).then_some(tens * 10 + ones)
}

/// The data of a classic clock message.
pub fn encode_message(time: DateTime) -> [u8; 6] {
    MESSAGE_FIELDS.map(|field| encode(time, field, MESSAGE_SUNDAY))
}

/// As [`decode`], for the data of a classic clock message.
pub fn decode_message(data: &[u8]) -> Option<DateTime> {
    decode(MESSAGE_FIELDS.into_iter().zip(data.iter().copied()))
}

/// Monday is 1. `sunday` is Sunday's number, which differs between targets.
pub fn encode(time: DateTime, field: ClockField, sunday: u8) -> u8 {
    let value = match field {
        ClockField::Hour => time.hour(),
        ClockField::Minute => time.minute(),
        ClockField::Second => time.second(),
        ClockField::Weekday if time.weekday() == Weekday::Sunday => return sunday,
        ClockField::Weekday => time.weekday().to_monday_one_offset(),
        ClockField::Day => time.day(),
        ClockField::Month => time.month(),
        ClockField::Year => time.year().rem_euclid(100) as i8,
    };
    to_bcd(value as u8)
}

/// Gives None if the fields make no real time, as those of a clock that was never set.
pub fn decode(fields: impl Iterator<Item = (ClockField, u8)> + Clone) -> Option<DateTime> {
    let value = |wanted| {
        let bcd = fields.clone().find(|&(field, _)| field == wanted).map_or(0, |(_, bcd)| bcd);
        from_bcd(bcd).map(|value| value as i8)
    };
    let year = 2000 + i16::from(value(ClockField::Year)?);
    let month = value(ClockField::Month)?;
    let day = value(ClockField::Day)?;
    let hour = value(ClockField::Hour)?;
    let minute = value(ClockField::Minute)?;
    let second = value(ClockField::Second)?;
    DateTime::new(year, month, day, hour, minute, second, 0).ok()
}
