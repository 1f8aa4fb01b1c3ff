//! Turns the number that stands for a date in a program back into that date.

/// The numbering gives every month this many days.
const DAYS_IN_MONTH: u16 = 31;
const DAYS_IN_YEAR: u16 = 12 * DAYS_IN_MONTH;

pub struct Date {
    pub year_of_century: u16,
    pub month: u16,
    pub day: u16,
}

impl Date {
    /// The opposite of [`day_number`](morsetto_model::program::day_number).
    pub fn of_day_number(number: u16) -> Self {
        let days = number.saturating_sub(1);
        Self {
            year_of_century: days / DAYS_IN_YEAR,
            month: days % DAYS_IN_YEAR / DAYS_IN_MONTH + 1,
            day: days % DAYS_IN_MONTH + 1,
        }
    }
}
