//! Finding a loader on a controller, and keeping every other write away from its words.
//!
//! A loader is a script that runs equations from a table in the registers. The `morsetto-loader` crate makes it and talks
//! to it. docs/loader-format.md describes the words.

use std::ops::Range;

use morsetto_locale::message;
use morsetto_model::memory::MemoryMap;
use morsetto_model::{Place, Target};

use super::{Controller, LinkError, Outcome, Wire};
use crate::message::Request;
use crate::words_of;

const MARK: [u16; 2] = [0x4D4C, 0x6472];
const TARGETS: [Target; 2] = [Target::Mcp4, Target::Dfcp4];
/// The loader keeps its count of ticks a second time, with these bits inverted.
const ECHO_BITS: u16 = 0xA5A5;
const HEARTBEAT_WAIT_MS: u64 = 250;
const HEARTBEAT_TRIES: u64 = 6;
/// How long a search holds, for writes by hand. The vendor's tool could prepare the controller on another port.
const SEARCH_HOLDS_MS: u64 = 30_000;

/// What a loader tells of itself in the last words of its first block. Every version of the loader has this form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nameplate {
    /// The version of the loader, and of its tables.
    pub version: u16,
    /// The controller that it was prepared for.
    pub target: Target,
    /// The numbers of its words. The first block ends at a multiple of [`Self::ALIGNMENT`].
    pub blocks: [Range<u16>; 2],
    /// The first of its 16 virtual points.
    pub first_point: u16,
    /// Stands for the program's fixed part.
    pub fingerprint: u32,
    /// What a table's sums begin with, so that no table of another preparation passes.
    pub seed: u16,
    /// The room for each of the two tables.
    pub table_words: u16,
}

impl Nameplate {
    /// Its words, with the three counts after them.
    pub const WORDS: u16 = 16;
    /// It can end only at such multiples, so that a few reads find it.
    pub const ALIGNMENT: u16 = 128;
    /// The registers and counters, by word number.
    pub const ROOM: Range<u16> = 2048..4096;

    /// The words that never change. The last is a check of the others.
    pub fn to_words(&self) -> [u16; 13] {
        let [first, second] = &self.blocks;
        let target = TARGETS.iter().position(|&each| each == self.target).unwrap_or_default();
        let mut words = [
            MARK[0],
            MARK[1],
            self.version,
            target as u16,
            first.start,
            second.start,
            second.end,
            self.first_point,
            (self.fingerprint >> 16) as u16,
            self.fingerprint as u16,
            self.seed,
            self.table_words,
            0,
        ];
        words[12] =
            words.iter().fold(first.end, |check: u16, &word| check.wrapping_mul(31).wrapping_add(word));
        words
    }

    /// `end` is the number of the word after the nameplate.
    fn from_words(words: &[u16], end: u16) -> Option<Self> {
        let &[_, _, version, target, first, second, second_end, first_point, high, low, seed, table_words, _] =
            words.first_chunk()?;
        let nameplate = Self {
            version,
            target: *TARGETS.get(usize::from(target))?,
            blocks: [first..end, second..second_end],
            first_point,
            fingerprint: (u32::from(high) << 16) | u32::from(low),
            seed,
            table_words,
        };
        let fits = |block: &Range<u16>| {
            Self::ROOM.start <= block.start && block.start < block.end && block.end <= Self::ROOM.end
        };
        let is_sound = nameplate.blocks.iter().all(fits) && (1..2000).contains(&first_point);
        (is_sound && words.starts_with(&nameplate.to_words())).then_some(nameplate)
    }

    /// Whether a place lies in the loader's words or points.
    pub fn has(&self, place: Place) -> bool {
        self.touches(&place.bytes())
    }

    fn touches(&self, bytes: &Range<u32>) -> bool {
        let points = self.target.memory().virtual_point(self.first_point.into()).byte() / 2;
        let words = bytes.start / 2..bytes.end.div_ceil(2);
        let overlaps =
            |block: &Range<u16>| words.start < block.end.into() && u32::from(block.start) < words.end;
        words.contains(&points) || self.blocks.iter().any(overlaps)
    }

    fn is_written_by(&self, request: &Request, map: &MemoryMap) -> bool {
        match request {
            Request::WriteRam { address, bytes } => self.touches(&(*address..address + bytes.len() as u32)),
            Request::WriteVirtual { number, .. } => self.has(map.virtual_point((*number).into()).into()),
            _ => false,
        }
    }
}

/// What the last search for a loader has found.
pub(super) struct Search {
    loader: Option<Nameplate>,
    /// False if the controller was held, so that its loader could not be seen to run.
    is_running: bool,
    ended_at: u64,
}

impl<W: Wire> Controller<W> {
    /// Reads neighbouring words of a modern controller, by their numbers.
    pub async fn read_words(&mut self, words: Range<u16>) -> Outcome<Vec<u16>> {
        let bytes = self.read_bytes(2 * u32::from(words.start)..2 * u32::from(words.end)).await?;
        Ok(words_of(&bytes).collect())
    }

    /// Looks for a loader, by reads alone. Words that only look like one, and do not run, are passed over.
    pub async fn find_loader(&mut self) -> Outcome<Option<Nameplate>> {
        let mut search = Search { loader: None, is_running: false, ended_at: 0 };
        let ends =
            Nameplate::ROOM.step_by(Nameplate::ALIGNMENT.into()).map(|start| start + Nameplate::ALIGNMENT);
        let mut ends: Vec<u16> = if self.map().has_words { ends.collect() } else { Vec::new() };
        // A loader is usually at the top of the registers, which is the middle of the room.
        ends.sort_by_key(|end| end.abs_diff((Nameplate::ROOM.start + Nameplate::ROOM.end) / 2));
        for end in ends {
            let start = end - Nameplate::WORDS;
            if self.read_words(start..start + 2).await? != MARK {
                continue;
            }
            let Some(nameplate) = Nameplate::from_words(&self.read_words(start..end).await?, end) else {
                continue;
            };
            search.is_running = self.has_heartbeat(end).await?;
            if search.is_running || self.is_held().await? {
                self.assume(nameplate.target);
                search.loader = Some(nameplate);
                break;
            }
        }
        let found = search.loader.clone();
        self.search = Some(Search { ended_at: self.now_ms(), ..search });
        Ok(found)
    }

    async fn is_held(&mut self) -> Outcome<bool> {
        let Some(point) = self.map().hold_point() else { return Ok(false) };
        Ok(self.read(point).await? == 1)
    }

    /// Whether the count of ticks goes up, no faster than a loader's can.
    async fn has_heartbeat(&mut self, nameplate_end: u16) -> Outcome<bool> {
        let mut first: Option<(u16, u64)> = None;
        for _ in 0..HEARTBEAT_TRIES {
            let asked_at = self.now_ms();
            let counts = self.read_words(nameplate_end - 3..nameplate_end - 1).await?;
            if counts[0] ^ counts[1] == ECHO_BITS {
                let (first_ticks, first_at) = *first.get_or_insert((counts[0], asked_at));
                let most_ticks = (self.now_ms() - first_at) / 50 + 2;
                if (1..=most_ticks).contains(&counts[0].wrapping_sub(first_ticks).into()) {
                    return Ok(true);
                }
            }
            self.line.idle(HEARTBEAT_WAIT_MS).await?;
        }
        Ok(false)
    }

    /// The loader, if there is one, by a search that is recent enough to guard its words.
    pub(super) async fn known_loader(&mut self) -> Outcome<Option<Nameplate>> {
        match &self.search {
            Some(search) if self.now_ms() < search.ended_at + SEARCH_HOLDS_MS => Ok(search.loader.clone()),
            _ => self.find_loader().await,
        }
    }

    /// A loader lies in registers, counters and virtual points. A stray write to its points costs it one tick at most,
    /// so for those any earlier search will do.
    pub(super) async fn look_for_loader_before_writing(&mut self, place: Place) -> Outcome<()> {
        let byte = place.first_byte();
        let is_word = self.map().plain_words().contains(&byte);
        let is_point = self.map().virtual_cells.find(byte).is_some();
        if self.allows_writes && (is_word || (is_point && self.search.is_none())) {
            self.known_loader().await?;
        }
        Ok(())
    }

    /// Fails if the request would write to a loader that has been found.
    pub(super) fn guard_loader(&self, request: &Request) -> Outcome<()> {
        match self.search.as_ref().and_then(|search| search.loader.as_ref()) {
            Some(loader) if loader.is_written_by(request, self.map()) => {
                Err(LinkError::Explained(message!("that belongs to the loader, so nothing was sent")))
            }
            _ => Ok(()),
        }
    }

    /// Writes up to 120 words in one frame, without reading back. They must be those of a loader that
    /// [`Self::find_loader`] has seen running.
    pub async fn write_loader_words(&mut self, first: u16, words: &[u16]) -> Outcome<()> {
        let end = usize::from(first) + words.len();
        let loader =
            self.search.as_ref().filter(|search| search.is_running).and_then(|search| search.loader.as_ref());
        let holds_them = |block: &Range<u16>| block.start <= first && end <= block.end.into();
        if words.len() > 120 || !loader.is_some_and(|loader| loader.blocks.iter().any(holds_them)) {
            return Err(LinkError::Unpublished);
        }
        let bytes = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        let request = Request::WriteRam { address: 2 * u32::from(first), bytes };
        super::gate::check(&request, &self.identity, self.allows_writes)?;
        // Not repeated blindly: by then the controller may have restarted, and may run the table that is meant here.
        self.line.exchange(&request, self.target().dialect(), false).await.map(drop)
    }
}
