//! The backup file, which is JSON.

use std::collections::BTreeMap;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::Target;
use morsetto_model::memory::Bank;
use serde::{Deserialize, Serialize};

use super::{Backup, Item, blank};

const FORMAT: &str = "morsetto-settings";
const VERSION: u32 = 1;
/// The largest backup file that is read.
pub const MAX_FILE_BYTES: usize = 1 << 20;

/// What every version of the file has.
#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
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

impl Backup {
    /// The text of the backup file. Items that are all zeros are left out.
    pub fn to_json(&self) -> String {
        let map = self.target.memory();
        let mut file = File {
            format: FORMAT.to_owned(),
            version: VERSION,
            target: self.target.to_string(),
            id: self.id.clone(),
            made: self.made.clone(),
            registers: BTreeMap::new(),
            counters: BTreeMap::new(),
            scheduler: BTreeMap::new(),
        };
        for (&item, words) in &self.values {
            if words.iter().all(|&word| word == 0) {
                continue;
            }
            match item {
                Item::Cell(place) => {
                    let byte = place.first_byte();
                    if let Some((number, _)) = map.registers.as_ref().and_then(|bank| bank.find(byte)) {
                        file.registers.insert(number, words[0]);
                    }
                    if let Some((number, _)) = map.counters.find(byte) {
                        file.counters.insert(number, words[0]);
                    }
                }
                Item::Day { zone, day } => {
                    file.scheduler.entry(zone).or_default().insert(day, words.clone());
                }
            }
        }
        serde_json::to_string_pretty(&file).expect("its keys are numbers") + "\n"
    }

    /// As [`Self::read`], with the error in English.
    #[deprecated = "use `read`, whose error can be translated"]
    pub fn from_json(text: &str) -> Result<Self, String> {
        Self::read(text).map_err(|why| why.to_string())
    }

    /// Reads the text of a backup file, or says why it cannot.
    pub fn read(text: &str) -> Result<Self, Message> {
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
        let map = target.memory();
        let mut backup = Self { target, id: file.id, made: file.made, values: blank(target) };
        for (number, value) in file.registers {
            backup.set_cell(map.registers.as_ref(), 'R', number, value)?;
        }
        for (number, value) in file.counters {
            backup.set_cell(Some(&map.counters), 'C', number, value)?;
        }
        for (zone, days) in file.scheduler {
            for (day, words) in days {
                backup.set_day(zone, day, words)?;
            }
        }
        Ok(backup)
    }

    /// `bank` is None if the target has none of that kind. `letter` begins the addresses of its cells.
    fn set_cell(
        &mut self,
        bank: Option<&Bank>,
        letter: char,
        number: u32,
        value: u16,
    ) -> Result<(), Message> {
        let cell = bank.filter(|bank| bank.numbers.contains(&number)).map(|bank| bank.cell(number, 1));
        match cell {
            Some(cell) if value <= cell.max_value() => {
                self.values.insert(Item::Cell(cell), vec![value]);
                Ok(())
            }
            _ => Err(message!("the {} cannot have {}{} = {}", self.target.title(), letter, number, value)),
        }
    }

    fn set_day(&mut self, zone: u16, day: u16, words: Vec<u16>) -> Result<(), Message> {
        match self.values.get_mut(&Item::Day { zone, day }) {
            Some(blank) if blank.len() == words.len() => {
                *blank = words;
                Ok(())
            }
            _ => Err(message!("day {} of scheduler zone {} is not valid", day, zone)),
        }
    }
}
