//! A plain, slow evaluator to hold the vm to. It has no index, queue or agenda: each wave copies all
//! of RAM and looks at every equation. It knows every kind of rule, in the forms that `generate` writes.
//! It knows no module faults.

mod calendar;
mod equations;
mod reports;
mod scripts;

use jiff::ToSpan;
use jiff::civil::Date;
use morsetto_model::program::*;
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Line};

use self::reports::AlarmNote;
pub use self::reports::Reports;

const MOST_WAVES: usize = 500;
/// Up to the end of the scheduler's tables.
const RAM_BYTES: usize = 0x4000;

#[derive(Clone, PartialEq)]
struct Memory(Vec<u8>);

impl Memory {
    fn get(&self, place: Place) -> u16 {
        let is_on = |bit: morsetto_model::Bit| self.0[bit.byte() as usize] & bit.mask() != 0;
        place.bits().enumerate().map(|(index, bit)| u16::from(is_on(bit)) << index).sum()
    }

    fn set(&mut self, place: Place, value: u16) {
        let value = if place.as_bit().is_some() { value.min(1) } else { value };
        for (index, bit) in place.bits().enumerate() {
            let byte = &mut self.0[bit.byte() as usize];
            *byte = if value >> index & 1 == 1 { *byte | bit.mask() } else { *byte & !bit.mask() };
        }
    }

    fn value(&self, value: Value) -> i64 {
        match value {
            Value::Constant(number) => number.into(),
            Value::Stored(place) => self.get(place).into(),
        }
    }

    fn is_closed(&self, contact: Contact) -> bool {
        (self.get(contact.bit.into()) == 1) != contact.inverted
    }
}

/// What an equation remembers.
#[derive(Clone, Default)]
struct Note {
    is_on: bool,
    ends_at: Option<u64>,
    halted_with: Option<u64>,
    flags: [bool; 8],
    shown: Option<usize>,
    alarms: [AlarmNote; 8],
    /// Since the modem's first for this alarm.
    calls: usize,
    sun_times: Option<(Date, Vec<(i64, bool)>)>,
}

/// One equation's run.
struct Turn<'a> {
    now: &'a Memory,
    before: &'a Memory,
    ms: u64,
    time: DateTime,
    has_edges: bool,
    is_first: bool,
    is_woken: bool,
    line: Line,
    note: &'a mut Note,
    reports: &'a mut Reports,
    writes: &'a mut Vec<(Place, u16)>,
}

impl Turn<'_> {
    fn rose(&self, contact: Contact) -> bool {
        self.has_edges && self.now.is_closed(contact) && !self.before.is_closed(contact)
    }

    fn acts(&self, command: Command) -> bool {
        if command.on_level { self.now.is_closed(command.contact) } else { self.rose(command.contact) }
    }

    fn changed(&self, place: Place) -> bool {
        self.now.get(place) != self.before.get(place)
    }

    fn write(&mut self, place: impl Into<Place>, value: impl Into<i64>) {
        self.writes.push((place.into(), value.into() as u16));
    }
}

/// The program has not come to rest.
pub struct Oscillates;

pub struct Plain {
    image: Image,
    start: DateTime,
    ms: u64,
    now: Memory,
    before: Memory,
    notes: Vec<Note>,
    waiting_scripts: Vec<bool>,
    random: u64,
    line: Line,
    pub reports: Reports,
}

impl Plain {
    pub fn powered(image: Image, start: DateTime, line: Line) -> Result<Self, Oscillates> {
        let mut plain = Self {
            start,
            ms: 0,
            now: Memory(vec![0; RAM_BYTES]),
            before: Memory(vec![0; RAM_BYTES]),
            notes: vec![Note::default(); image.equations.len()],
            waiting_scripts: vec![false; image.scripting.scripts.len()],
            random: 0x2545_F491,
            line,
            reports: Reports::default(),
            image,
        };
        plain.wave(true, false, false);
        plain.settle(false).map(|()| plain)
    }

    pub fn read(&self, place: Place) -> u16 {
        self.now.get(place)
    }

    pub fn write(&mut self, place: Place, value: u16) -> Result<(), Oscillates> {
        self.now.set(place, value);
        self.settle(true)
    }

    pub fn wait(&mut self, milliseconds: u64) -> Result<(), Oscillates> {
        let (end, map) = (self.ms + milliseconds, self.image.target.memory());
        loop {
            // Blink points, clocks and periodic scripts all change on a half second.
            let next =
                self.notes.iter().filter_map(|note| note.ends_at).fold(self.ms / 500 * 500 + 500, u64::min);
            self.ms = next.min(end);
            if next > end {
                return Ok(());
            }
            self.wave(false, true, true);
            self.now.set(map.virtual_point(map.system.blink).into(), (self.ms / 500 % 2) as u16);
            self.settle(true)?;
        }
    }

    fn settle(&mut self, has_edges: bool) -> Result<(), Oscillates> {
        for _ in 0..MOST_WAVES {
            let scripts = &self.image.scripting.scripts;
            let waiting = (0..scripts.len()).filter(|&at| self.waiting_scripts[at]);
            if self.now != self.before {
                self.wave(false, has_edges, false);
            } else if let Some(script) = waiting.min_by_key(|&at| scripts[at].number) {
                self.waiting_scripts[script] = false;
                self.script(&scripts[script].body.clone());
            } else {
                return Ok(());
            }
        }
        Err(Oscillates)
    }

    fn wave(&mut self, is_first: bool, has_edges: bool, has_time_passed: bool) {
        let (now, before, mut writes) = (&self.now, &self.before, Vec::new());
        let time = self.start + (self.ms as i64).milliseconds();
        let has_changes = now != before;
        for (Equation { rule, .. }, note) in self.image.equations.iter().zip(&mut self.notes) {
            let mut is_woken = is_first;
            if has_changes {
                rule.visit_accesses(self.image.target.memory(), |Access { place, role }| {
                    is_woken |= role == Role::Watched && now.get(place) != before.get(place)
                });
            }
            let follows_calendar = match rule {
                Rule::Logic(logic) => logic.formula.follows_calendar(),
                Rule::Schedule(_) | Rule::Sun(_) => true,
                _ => false,
            };
            let is_due = follows_calendar && time.time().second() == 0 || note.ends_at == Some(self.ms);
            if !(is_woken || has_time_passed && is_due) {
                continue;
            }
            let mut turn = Turn {
                now,
                before,
                ms: self.ms,
                time,
                has_edges,
                is_first,
                is_woken,
                line: self.line,
                note,
                reports: &mut self.reports,
                writes: &mut writes,
            };
            match rule {
                Rule::Logic(logic) => turn.logic(logic),
                Rule::Toggle(toggle) => turn.toggle(toggle),
                Rule::Counter(counter) => turn.counter(counter),
                Rule::Timer(timer) => turn.timer(timer),
                Rule::Arithmetic(sum) => turn.arithmetic(sum),
                Rule::Codes(sender) => turn.codes(sender),
                Rule::Dali(dali) => turn.dali(dali),
                Rule::Schedule(schedule) => turn.schedule(schedule),
                Rule::Sun(sun) => turn.sun(sun),
                Rule::Events(list) => turn.events(list),
                Rule::Values(log) => turn.values(log),
                Rule::Alarms(panel) => turn.alarms(panel),
                Rule::Modem(modem) => turn.modem(modem),
            }
        }
        for (script, is_waiting) in self.image.scripting.scripts.iter().zip(&mut self.waiting_scripts) {
            *is_waiting |= match script.trigger.unwrap() {
                Trigger::Edge(contact) => has_edges && now.is_closed(contact) && !before.is_closed(contact),
                Trigger::EverySeconds(seconds) => {
                    has_time_passed && self.ms.is_multiple_of(1000 * u64::from(seconds))
                }
            };
        }
        self.before = self.now.clone();
        writes.into_iter().for_each(|(place, value)| self.now.set(place, value));
    }
}
