//! The window in RAM through which a supervisor reads and writes one day of the weekly scheduler.

use morsetto_model::Place;
use morsetto_model::memory::scheduler::{
    DAY_WORDS, TABLES, WINDOW, WINDOW_COPY, WINDOW_DAY, WINDOW_ZONE, ZONE_WORDS, ZONES, day_table,
};

use crate::Vm;

/// The words of all zones' tables.
pub const TABLE_WORDS: std::ops::Range<u16> = TABLES..TABLES + ZONES * ZONE_WORDS;
const WEEK_DAYS: u16 = 7;

impl Vm {
    /// After a write of this word, keeps the window and the day table that it shows the same.
    pub(crate) fn scheduler_written(&mut self, word: u16) {
        if !TABLE_WORDS.contains(&word) && !(WINDOW..=WINDOW_COPY).contains(&word) {
            return;
        }
        let zone = self.ram.get(Place::word_number(WINDOW_ZONE));
        let mut day = self.ram.get(Place::word_number(WINDOW_DAY));
        if !(1..=ZONES).contains(&zone) || !(1..=WEEK_DAYS).contains(&day) {
            return;
        }
        if (WINDOW..WINDOW + DAY_WORDS).contains(&word) {
            self.copy_words(word, day_table(zone, day) + (word - WINDOW), 1);
            return;
        }
        if word == WINDOW_COPY {
            let next_day = day % WEEK_DAYS + 1;
            self.copy_words(day_table(zone, day), day_table(zone, next_day), DAY_WORDS);
            day = next_day;
        }
        self.copy_words(day_table(zone, day), WINDOW, DAY_WORDS);
        self.ram.set(Place::word_number(WINDOW_DAY), day);
    }

    fn copy_words(&mut self, from: u16, to: u16, count: u16) {
        for offset in 0..count {
            let value = self.ram.get(Place::word_number(from + offset));
            self.ram.set(Place::word_number(to + offset), value);
        }
    }
}
