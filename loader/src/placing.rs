//! Chooses the words, points, timers and scripts for a loader, among those that a program leaves free.

use std::collections::BTreeSet;
use std::ops::Range;

use morsetto_compiler::read_address;
use morsetto_link::host::Nameplate;
use morsetto_locale::{Message, message};
use morsetto_model::program::{Meaning, Program, Rule};
use morsetto_model::{Area, Place, Target};

use crate::Obstacle;
use crate::layout::{LEAST_TABLE_WORDS, Layout, USUAL_TABLE_WORDS, VERSION, block_lengths};

/// The number of the word of `C0`. No block crosses from the registers to the counters.
const FIRST_COUNTER_WORD: u16 = 3072;
const LAST_SCRIPT: u16 = 127;
const LAST_TIMER: u16 = 511;
/// The words of virtual points from here up have the controller's own.
const POINT_WORDS: u16 = 125;

/// What a loader must leave alone although the program does not mention it, such as the registers of a panel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Avoided {
    words: BTreeSet<u16>,
    timers: BTreeSet<u16>,
    scripts: BTreeSet<u16>,
}

fn word_of(place: Place) -> u16 {
    (place.first_byte() / 2) as u16
}

impl Avoided {
    /// Reads a list such as `R900..R999, V1969, TIMER511, SCRIPT120..SCRIPT127`.
    pub fn read(list: &str) -> Result<Self, Message> {
        let mut avoided = Self::default();
        for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let unreadable = || {
                message!(
                    "“{}” is no register, counter, virtual point, timer or script, nor a range such as `R900..R999`",
                    item.to_owned()
                )
            };
            avoided.add(&item.to_ascii_uppercase()).ok_or_else(unreadable)?;
        }
        Ok(avoided)
    }

    fn add(&mut self, item: &str) -> Option<()> {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let word = |text: &str| {
            let place = read_address(text.trim(), Target::Mcp4).ok()?.place;
            let area = Target::Mcp4.memory().address_of(place).area;
            matches!(area, Area::Register | Area::Counter | Area::Virtual).then(|| word_of(place))
        };
        let numbered = |prefix: &str| {
            let number = |text: &str| text.trim().strip_prefix(prefix)?.trim().parse::<u16>().ok();
            number(first).zip(number(last))
        };
        let (set, (first, last)) = if let Some(ends) = numbered("TIMER") {
            (&mut self.timers, ends)
        } else if let Some(ends) = numbered("SCRIPT") {
            (&mut self.scripts, ends)
        } else {
            (&mut self.words, (word(first)?, word(last)?))
        };
        (first <= last).then(|| set.extend(first..=last))
    }

    /// With all that a program uses or names.
    fn and_used_by(&self, program: &Program) -> Self {
        let mut used = self.clone();
        let mut add = |place: Place| used.words.extend(place.bytes().map(|byte| (byte / 2) as u16));
        program.visit_accesses(|access| add(access.place));
        for place in program.settings.ranges().flat_map(|range| program.target.memory().places_in(range)) {
            add(place);
        }
        for number in 1..=program.settings.public_virtuals.map_or(0, |public| public.count) {
            add(program.target.memory().virtual_point(number.into()).into());
        }
        for symbol in &program.symbols {
            match symbol.meaning {
                Meaning::Place(place) => add(place),
                Meaning::Inverse(bit) => add(bit.into()),
                Meaning::Number(_) => {}
            }
        }
        for equation in &program.equations {
            if let Rule::Timer(timer) = &equation.rule {
                used.timers.insert(timer.number);
            }
        }
        used.scripts.extend(program.scripting.scripts.iter().map(|script| u16::from(script.number)));
        used
    }

    fn is_free(&self, block: &Range<u16>) -> bool {
        let is_in_one_bank = block.end <= FIRST_COUNTER_WORD || block.start >= FIRST_COUNTER_WORD;
        block.start >= Nameplate::ROOM.start
            && is_in_one_bank
            && self.words.range(block.clone()).next().is_none()
    }

    /// The first block goes to the top of the registers if it can, and the second to the top of the counters.
    fn free_blocks(&self, table_words: u16) -> Option<[Range<u16>; 2]> {
        let [first_length, second_length] = block_lengths(table_words);
        let ends = |bank: Range<u16>| (bank.start + 1..=bank.end).rev();
        let registers = || ends(Nameplate::ROOM.start..FIRST_COUNTER_WORD);
        let counters = || ends(FIRST_COUNTER_WORD..Nameplate::ROOM.end);
        let aligned = registers().chain(counters()).filter(|end| end.is_multiple_of(Nameplate::ALIGNMENT));
        aligned.map(|end| end - first_length..end).filter(|first| self.is_free(first)).find_map(|first| {
            let is_apart = |second: &Range<u16>| second.end <= first.start || second.start >= first.end;
            let mut seconds = counters().chain(registers()).map(|end| end - second_length..end);
            let second = seconds.find(|second| is_apart(second) && self.is_free(second))?;
            Some([first, second])
        })
    }
}

/// All that a loader takes.
pub struct Placing {
    /// Its fingerprint and its seed are still 0.
    pub layout: Layout,
    pub timers: [u16; 2],
    pub scripts: [u16; 4],
}

/// The highest numbers that are free, in rising order.
fn highest_free<const COUNT: usize>(used: &BTreeSet<u16>, last: u16) -> Option<[u16; COUNT]> {
    let mut free: Vec<_> = (1..=last).rev().filter(|number| !used.contains(number)).take(COUNT).collect();
    free.reverse();
    free.try_into().ok()
}

pub fn place(program: &Program, avoided: &Avoided) -> Result<Placing, Obstacle> {
    let used = avoided.and_used_by(program);
    let mut sizes = (LEAST_TABLE_WORDS..=USUAL_TABLE_WORDS).rev().step_by(16);
    let Some((table_words, blocks)) = sizes.find_map(|size| Some((size, used.free_blocks(size)?))) else {
        return Err(Obstacle::new(message!(
            "the loader needs two long rows of free registers or counters. Use low numbers in the program, also in the ranges of `POWERON`"
        )));
    };
    let map = program.target.memory();
    let mut first_points = (0..POINT_WORDS).rev().map(|word| 16 * word + 1);
    let first_point =
        first_points.find(|&point| !used.words.contains(&word_of(map.virtual_point(point.into()).into())));
    let timers = highest_free(&used.timers, LAST_TIMER);
    let scripts = highest_free(&used.scripts, LAST_SCRIPT);
    let (Some(first_point), Some(timers), Some(scripts)) = (first_point, timers, scripts) else {
        return Err(Obstacle::new(message!(
            "the loader needs 2 free timers, 4 free script numbers, and a free row of 16 virtual points such as `V1985..V2000`"
        )));
    };
    let nameplate = Nameplate {
        version: VERSION,
        target: program.target,
        blocks,
        first_point,
        fingerprint: 0,
        seed: 0,
        table_words,
    };
    Ok(Placing { layout: Layout(nameplate), timers, scripts })
}
