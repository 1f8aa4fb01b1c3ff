//! What stock firmware lets a supervisor set: registers, counters and the scheduler's tables.

mod file;

use std::collections::BTreeMap;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::memory::scheduler;
use morsetto_model::{Place, Target};

pub use self::file::MAX_FILE_BYTES;
use super::{Controller, LinkError, Outcome, Progress, Wire};

const DAY_NAMES: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/// One setting, which is compared and restored as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// A register or a counter.
    Cell(Place),
    /// One day of the scheduler. Zones and days, Monday first, count from 1.
    Day {
        /// The scheduler's zone.
        zone: u16,
        /// The day of the week.
        day: u16,
    },
}

/// Each item's words: one for a cell, seventeen for a day.
pub type Values = BTreeMap<Item, Vec<u16>>;

/// A controller's settings at one time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    /// The kind of controller that they came from.
    pub target: Target,
    /// The controller's ID.
    pub id: String,
    /// When the backup was made, as text for the user.
    pub made: String,
    /// The words of each item.
    pub values: Values,
}

/// Every item of a target, with zeros.
fn blank(target: Target) -> Values {
    let map = target.memory();
    let mut values = Values::new();
    for bank in map.registers.iter().chain([&map.counters]) {
        for number in bank.numbers.clone() {
            values.insert(Item::Cell(bank.cell(number, 1)), vec![0]);
        }
    }
    if map.has_scheduler {
        for zone in 1..=scheduler::ZONES {
            for day in 1..=7 {
                values.insert(Item::Day { zone, day }, vec![0; scheduler::DAY_WORDS.into()]);
            }
        }
    }
    values
}

/// An item whose wanted words are not what the controller holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The setting.
    pub item: Item,
    /// What the controller holds.
    pub held: Vec<u16>,
    /// What it should hold.
    pub wanted: Vec<u16>,
}

impl Item {
    /// As [`Self::title`], in English.
    pub fn name(self, target: Target) -> String {
        self.title(target).to_string()
    }

    /// The item's address, or the scheduler's zone and day.
    pub fn title(self, target: Target) -> Message {
        match self {
            Self::Cell(place) => target.memory().address_of(place).to_message(),
            Self::Day { zone, day } => message!("Scheduler {}, {}", zone, DAY_NAMES[usize::from(day) % 7]),
        }
    }

    /// As [`Self::describe_words`], in English.
    pub fn show(words: &[u16]) -> String {
        Self::describe_words(words).to_string()
    }

    /// A number, or a day's slots.
    pub fn describe_words(words: &[u16]) -> Message {
        // A day ends in a word with a bit for each slot that is enabled. A cell has only one word.
        let [times @ .., last] = words else { return Message::verbatim("") };
        if times.is_empty() {
            return last.to_message();
        }
        let time = |word: u16| {
            let [hour, minute] = word.to_be_bytes();
            format!("{hour}:{minute:02}")
        };
        let (pairs, _) = times.as_chunks();
        let mut slots = Vec::new();
        for (slot, &[on, off]) in pairs.iter().enumerate() {
            let stretch = format!("{}–{}", time(on), time(off));
            let is_enabled = (last >> slot) & 1 == 1;
            if is_enabled {
                slots.push(stretch.to_message());
            } else if [on, off] != [0, 0] {
                slots.push(message!("{} (off)", stretch));
            }
        }
        if slots.is_empty() { message!("no times") } else { Message::joined(slots, ", ") }
    }
}

/// The address of the first byte of the word with this number.
pub(super) fn word_byte(word: u16) -> u32 {
    Place::word_number(word).first_byte()
}

/// Bytes that are written together.
struct Write {
    /// The zone and the day that the scheduler's window must show first.
    day: Option<(u16, u16)>,
    address: u32,
    bytes: Vec<u8>,
}

/// Neighbours go in one message, so that the two halves of a classic 16-bit counter change together.
fn writes_for(wanted: &Values) -> Vec<Write> {
    let mut writes: Vec<Write> = Vec::new();
    for (&item, words) in wanted {
        let bytes = words.iter().flat_map(|word| word.to_be_bytes());
        match item {
            Item::Cell(place) => {
                let address = place.first_byte();
                // A cell of one byte takes only the low byte of its word.
                let bytes = bytes.skip(2 - place.bytes().len());
                match writes.last_mut() {
                    Some(last) if last.day.is_none() && last.address + last.bytes.len() as u32 == address => {
                        last.bytes.extend(bytes);
                    }
                    _ => writes.push(Write { day: None, address, bytes: bytes.collect() }),
                }
            }
            Item::Day { zone, day } => {
                let address = word_byte(scheduler::WINDOW);
                writes.push(Write { day: Some((zone, day)), address, bytes: bytes.collect() });
            }
        }
    }
    writes
}

impl<W: Wire> Controller<W> {
    /// Reading a scheduler zone that holds anything needs writes, to choose each day in the window.
    pub async fn read_settings(&mut self, items: &[Item], progress: impl Progress) -> Outcome<Values> {
        let outcome = self.read_items(items, progress).await;
        self.with_window_restored(outcome).await
    }

    async fn read_items(&mut self, items: &[Item], mut progress: impl Progress) -> Outcome<Values> {
        let bytes_of = |item: &Item| match *item {
            Item::Cell(place) => place.bytes(),
            Item::Day { zone, .. } => {
                word_byte(scheduler::day_table(zone, 1))..word_byte(scheduler::day_table(zone + 1, 1))
            }
        };
        let mirror = self.mirror(items.iter().map(bytes_of)).await?;
        let mut values = Values::new();
        for (index, &item) in items.iter().enumerate() {
            let words = match item {
                Item::Cell(place) => Vec::from_iter(mirror.get(place)),
                Item::Day { .. } if bytes_of(&item).all(|byte| mirror.get(Place::Byte(byte)) == Some(0)) => {
                    vec![0; scheduler::DAY_WORDS.into()]
                }
                Item::Day { .. } if !self.allows_writes => {
                    let why = "reading the scheduler chooses each day in its window, which is a write: allow writing first";
                    return Err(LinkError::Cannot(why.to_owned()));
                }
                Item::Day { zone, day } => self.show_day(zone, day).await?,
            };
            values.insert(item, words);
            if !progress(index + 1, items.len()) {
                return Err(LinkError::Cancelled);
            }
        }
        Ok(values)
    }

    /// Leaves out the words of a loader, which are no settings.
    async fn without_loader(&mut self, values: &Values) -> Outcome<Values> {
        let mut values = values.clone();
        if values.keys().any(|item| matches!(item, Item::Cell(_)))
            && let Some(loader) = self.known_loader().await?
        {
            values.retain(|item, _| !matches!(*item, Item::Cell(place) if loader.has(place)));
        }
        Ok(values)
    }

    /// Reads every setting. A loader's words are given as zeros. `made` is the time to note in the backup.
    pub async fn back_up(&mut self, made: String, progress: impl Progress) -> Outcome<Backup> {
        let mut values = blank(self.target());
        let items: Vec<_> = self.without_loader(&values).await?.into_keys().collect();
        values.extend(self.read_settings(&items, progress).await?);
        Ok(Backup { target: self.target(), id: self.identity.id.clone(), made, values })
    }

    /// Reads the wanted items, and gives those that differ. Nothing is written.
    pub async fn compare_settings(
        &mut self,
        wanted: &Values,
        progress: impl Progress,
    ) -> Outcome<Vec<Difference>> {
        let wanted = self.without_loader(wanted).await?;
        let held = self.read_settings(&wanted.keys().copied().collect::<Vec<_>>(), progress).await?;
        let mut differences = Vec::new();
        for ((item, held), wanted) in held.into_iter().zip(wanted.values()) {
            if held != *wanted {
                differences.push(Difference { item, held, wanted: wanted.clone() });
            }
        }
        Ok(differences)
    }

    /// Writes the items, but for a loader's words. Reads them back, and gives those that still differ.
    pub async fn send_settings(
        &mut self,
        wanted: &Values,
        progress: impl Progress,
    ) -> Outcome<Vec<Difference>> {
        let wanted = &self.without_loader(wanted).await?;
        let outcome = self.write_items(wanted, progress).await;
        self.with_window_restored(outcome).await?;
        self.compare_settings(wanted, |_, _| true).await
    }

    async fn write_items(&mut self, wanted: &Values, mut progress: impl Progress) -> Outcome<()> {
        let writes = writes_for(wanted);
        for (index, write) in writes.iter().enumerate() {
            if !progress(index, writes.len()) {
                return Err(LinkError::Cancelled);
            }
            if let Some((zone, day)) = write.day {
                self.show_day(zone, day).await?;
            }
            self.write_bytes(write.address, &write.bytes).await?;
        }
        Ok(())
    }
}
