//! What stock firmware lets a supervisor set: registers, counters and the scheduler's tables.

use std::collections::BTreeMap;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::memory::{Bank, scheduler};
use morsetto_model::{Place, Target};
use serde::{Deserialize, Serialize};

use super::{Controller, LinkError, Outcome, Progress, Wire};

const FORMAT: &str = "morsetto-settings";
const VERSION: u32 = 1;
/// The largest backup file that is read.
pub const MAX_FILE_BYTES: usize = 1 << 20;

/// One setting, which is compared and restored as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// A register or a counter.
    Cell(Place),
    /// Zones and days, Monday first, count from 1.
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

/// Registers, counters and days that are all zero are left out.
#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u32,
    target: String,
    id: String,
    made: String,
    registers: BTreeMap<u32, u16>,
    counters: BTreeMap<u32, u16>,
    /// By zone and day.
    scheduler: BTreeMap<u16, BTreeMap<u16, Vec<u16>>>,
}

/// Every item of a target, with zeros.
fn blank(target: Target) -> Values {
    let map = target.memory();
    let cells = map
        .registers
        .iter()
        .chain([&map.counters])
        .flat_map(|bank| bank.numbers.clone().map(|number| bank.cell(number, 1)));
    let zones = (1..=scheduler::ZONES).filter(|_| map.has_scheduler);
    let days = zones.flat_map(|zone| {
        (1..=7).map(move |day| (Item::Day { zone, day }, vec![0; scheduler::DAY_WORDS.into()]))
    });
    cells.map(|cell| (Item::Cell(cell), vec![0])).chain(days).collect()
}

impl Backup {
    /// The text of the backup file. Items that are all zeros are left out.
    pub fn to_json(&self) -> String {
        let map = self.target.memory();
        let set = || self.values.iter().filter(|(_, words)| words.iter().any(|&word| word != 0));
        let numbered = |bank: Option<&Bank>| {
            let number = |item: &Item| {
                if let Item::Cell(place) = item { bank?.find(place.first_byte()) } else { None }
            };
            set().filter_map(|(item, words)| Some((number(item)?.0, words[0]))).collect()
        };
        let mut scheduler: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (item, words) in set() {
            if let &Item::Day { zone, day } = item {
                scheduler.entry(zone).or_default().insert(day, words.clone());
            }
        }
        let (registers, counters) = (numbered(map.registers.as_ref()), numbered(Some(&map.counters)));
        let (target, id, made) = (self.target.to_string(), self.id.clone(), self.made.clone());
        let file = File {
            format: FORMAT.to_owned(),
            version: VERSION,
            target,
            id,
            made,
            registers,
            counters,
            scheduler,
        };
        serde_json::to_string_pretty(&file).expect("its keys are numbers") + "\n"
    }

    /// As [`Self::read`], with the error in English.
    #[deprecated = "use `read`, whose error can be translated"]
    pub fn from_json(text: &str) -> Result<Self, String> {
        Self::read(text).map_err(|why| why.to_string())
    }

    /// Reads the text of a backup file, or says why it cannot.
    pub fn read(text: &str) -> Result<Self, Message> {
        #[derive(Deserialize)]
        struct Head {
            format: String,
            version: u32,
        }
        match serde_json::from_str(text) {
            Ok(Head { format, version: VERSION }) if format == FORMAT => {}
            Ok(Head { format, .. }) if format == FORMAT => {
                return Err("it was made by a newer Morsetto".into());
            }
            _ => return Err("it is not a backup of a controller's settings".into()),
        }
        let file: File =
            serde_json::from_str(text).map_err(|error| message!("it is damaged in line {}", error.line()))?;
        let target = file.target.parse::<Target>().map_err(|error| error.to_message())?;
        let (map, mut values) = (target.memory(), blank(target));
        for (bank, letter, cells) in
            [(map.registers.as_ref(), 'R', file.registers), (Some(&map.counters), 'C', file.counters)]
        {
            for (number, value) in cells {
                let cell =
                    bank.filter(|bank| bank.numbers.contains(&number)).map(|bank| bank.cell(number, 1));
                let cell = cell.filter(|cell| value <= cell.max_value()).ok_or_else(|| {
                    message!("the {} cannot have {}{} = {}", target.title(), letter, number, value)
                })?;
                values.insert(Item::Cell(cell), vec![value]);
            }
        }
        for (zone, day, words) in file
            .scheduler
            .into_iter()
            .flat_map(|(zone, days)| days.into_iter().map(move |(day, words)| (zone, day, words)))
        {
            let slot = values.get_mut(&Item::Day { zone, day }).filter(|slot| slot.len() == words.len());
            *slot.ok_or_else(|| message!("day {} of scheduler zone {} is not valid", day, zone))? = words;
        }
        Ok(Self { target, id: file.id, made: file.made, values })
    }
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
            Self::Day { zone, day } => message!(
                "Scheduler {}, {}",
                zone,
                ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"][usize::from(day) % 7]
            ),
        }
    }

    /// As [`Self::describe_words`], in English.
    pub fn show(words: &[u16]) -> String {
        Self::describe_words(words).to_string()
    }

    /// A number, or a day's slots.
    pub fn describe_words(words: &[u16]) -> Message {
        let [times @ .., enabled] = words else { return Message::verbatim("") };
        if times.is_empty() {
            return enabled.to_message();
        }
        let time = |word: u16| format!("{}:{:02}", word >> 8, word & 0xFF);
        let mut slots = Vec::new();
        for (slot, &[on, off]) in times.as_chunks().0.iter().enumerate() {
            let stretch = format!("{}–{}", time(on), time(off));
            if enabled >> slot & 1 == 1 {
                slots.push(stretch.to_message());
            } else if [on, off] != [0, 0] {
                slots.push(message!("{} (off)", stretch));
            }
        }
        if slots.is_empty() { message!("no times") } else { Message::joined(slots, ", ") }
    }
}

pub(super) fn word_byte(word: u16) -> u32 {
    Place::word_number(word).first_byte()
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
                    return Err(LinkError::Cannot("reading the scheduler chooses each day in its window, which is a write: allow writing first".to_owned()));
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

    /// Reads every setting. `made` is the time to note in the backup.
    pub async fn back_up(&mut self, made: String, progress: impl Progress) -> Outcome<Backup> {
        let items: Vec<_> = blank(self.target()).into_keys().collect();
        Ok(Backup {
            target: self.target(),
            id: self.identity.id.clone(),
            made,
            values: self.read_settings(&items, progress).await?,
        })
    }

    /// Reads the wanted items, and gives those that differ. Nothing is written.
    pub async fn compare_settings(
        &mut self,
        wanted: &Values,
        progress: impl Progress,
    ) -> Outcome<Vec<Difference>> {
        let held = self.read_settings(&wanted.keys().copied().collect::<Vec<_>>(), progress).await?;
        let pairs = held.into_iter().zip(wanted.values()).filter(|((_, held), wanted)| held != *wanted);
        Ok(pairs.map(|((item, held), wanted)| Difference { item, held, wanted: wanted.clone() }).collect())
    }

    /// Writes the items, reads them back, and gives those that still differ.
    pub async fn send_settings(
        &mut self,
        wanted: &Values,
        progress: impl Progress,
    ) -> Outcome<Vec<Difference>> {
        let outcome = self.write_items(wanted, progress).await;
        self.with_window_restored(outcome).await?;
        self.compare_settings(wanted, |_, _| true).await
    }

    async fn write_items(&mut self, wanted: &Values, mut progress: impl Progress) -> Outcome<()> {
        // Neighbours go in one message, so that the two halves of a classic 16-bit counter change together.
        let mut runs: Vec<(Option<_>, u32, Vec<u8>)> = Vec::new();
        for (item, words) in wanted {
            let bytes = words.iter().flat_map(|word| word.to_be_bytes());
            match (*item, runs.last_mut()) {
                (Item::Cell(place), Some((None, start, run)))
                    if *start + run.len() as u32 == place.first_byte() =>
                {
                    run.extend(bytes.skip(2 - place.bytes().len()));
                }
                (Item::Cell(place), _) => {
                    runs.push((None, place.first_byte(), bytes.skip(2 - place.bytes().len()).collect()))
                }
                (Item::Day { zone, day }, _) => {
                    runs.push((Some((zone, day)), word_byte(scheduler::WINDOW), bytes.collect()))
                }
            }
        }
        for (index, (day, start, bytes)) in runs.iter().enumerate() {
            if !progress(index, runs.len()) {
                return Err(LinkError::Cancelled);
            }
            if let Some((zone, day)) = *day {
                self.show_day(zone, day).await?;
            }
            self.write_bytes(*start, bytes).await?;
        }
        Ok(())
    }
}
