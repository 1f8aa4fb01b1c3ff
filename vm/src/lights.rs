//! The lamps behind dimmers and DALI and DMX gateways, which follow the commands that their module is sent.
//!
//! They are only shown: no program sees them. A code that is not known does nothing.

use std::collections::BTreeMap;

use morsetto_model::Place;
use morsetto_model::catalogue::{self, Unit};
use morsetto_model::program::{PortKind, Program, Rule};
use rustc_hash::FxHashMap;

use crate::Vm;

/// How long "up" and "down" take over the whole range. No manual says.
const DIMMING_MS: u64 = 5_000;
/// The DALI destination that stands for every ballast.
const ALL: u8 = 0;

/// One lamp, ballast, group or channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Light {
    /// The high byte of the words that it obeys.
    pub destination: u8,
    /// Its brightness.
    pub per_cent: u8,
}

#[derive(Clone, Default)]
struct Lamp {
    from: u8,
    to: u8,
    since: u64,
    /// For the whole range, in the present fade.
    fade_ms: u64,
    /// The same for a change to a level.
    ramp_ms: u64,
    /// It fades until it is told to stop.
    is_dimming: bool,
    was_dimmed_up: bool,
    last_lit: Option<u8>,
    lowest: u8,
    highest: Option<u8>,
    /// The levels of its presets or scenes, by number.
    kept: BTreeMap<u8, u8>,
    is_left_out_of_scenes: bool,
}

/// By the output's word, and the destination.
#[derive(Clone, Default)]
pub struct Lights(BTreeMap<Place, BTreeMap<u8, Lamp>>);

/// The output words that work lights, each with the kind of its commands.
pub fn light_cells(program: &Program) -> FxHashMap<Place, Unit> {
    let mut cells = FxHashMap::default();
    for equation in &program.equations {
        if let Rule::Dali(dali) = &equation.rule {
            cells.insert(dali.output, Unit::Dali);
        }
    }
    for module in &program.modules {
        let unit = module.model.as_deref().and_then(catalogue::find).map_or(Unit::Plain, |model| model.unit);
        if matches!(unit, Unit::Dimmer | Unit::Percent | Unit::Dali | Unit::Dmx) {
            for port in module.ports.iter().filter(|port| port.kind == PortKind::Output) {
                cells.extend(
                    program.target.memory().outputs.cells(port.address.into()).map(|cell| (cell, unit)),
                );
            }
        }
    }
    cells
}

impl Lamp {
    fn level(&self, now: u64) -> u8 {
        let gone =
            (now.saturating_sub(self.since).saturating_mul(100)).checked_div(self.fade_ms).unwrap_or(100);
        let gone = gone.min(self.from.abs_diff(self.to).into()) as u8;
        if self.to > self.from { self.from + gone } else { self.from - gone }
    }

    fn fade(&mut self, to: u8, fade_ms: u64, now: u64) {
        self.from = self.level(now);
        if self.from > 0 {
            self.last_lit = Some(self.from);
        }
        self.to = to;
        self.since = now;
        self.fade_ms = fade_ms;
        self.is_dimming = false;
    }

    fn within_limits(&self, level: u8) -> u8 {
        level.max(self.lowest).min(self.highest.unwrap_or(100))
    }

    fn go_to(&mut self, level: u8, now: u64) {
        self.fade(if level == 0 { 0 } else { self.within_limits(level) }, self.ramp_ms, now);
    }

    fn dim(&mut self, is_up: bool, now: u64) {
        let end = self.within_limits(if is_up { 100 } else { 0 });
        // Dimming down does not light a lamp that is off.
        self.fade(if is_up { end } else { end.min(self.level(now)) }, DIMMING_MS, now);
        self.is_dimming = true;
        self.was_dimmed_up = is_up;
    }

    fn stop_dimming(&mut self, now: u64) {
        if self.is_dimming {
            self.fade(self.level(now), self.ramp_ms, now);
        }
    }

    fn keep(&mut self, number: u8, now: u64) {
        self.kept.insert(number, self.level(now));
    }

    fn recall(&mut self, number: u8, now: u64) {
        if let Some(&level) = self.kept.get(&number) {
            self.go_to(level, now);
        }
    }

    fn obey_dimmer(&mut self, unit: Unit, code: u16, now: u64) {
        match (unit, code) {
            (_, 0..=100) => self.go_to(code as u8, now),
            (Unit::Percent, 124) if self.level(now) == 0 => self.go_to(self.last_lit.unwrap_or(100), now),
            (Unit::Dimmer, 128) => self.stop_dimming(now),
            (Unit::Dimmer, 129 | 130) => self.dim(code == 129, now),
            _ => {}
        }
    }

    fn obey_dali(&mut self, code: u8, now: u64) {
        match code {
            0..=100 => self.go_to(code, now),
            125 | 126 => self.dim(code == 125, now),
            127 => self.dim(!self.was_dimmed_up, now),
            128 => self.stop_dimming(now),
            135 => self.lowest = self.level(now),
            136 => self.highest = Some(self.level(now)),
            137 => self.lowest = 0,
            138 => self.highest = None,
            140..=170 => self.ramp_ms = 1000 * u64::from(code - 140),
            171..=173 => self.ramp_ms = 40_000 + 10_000 * u64::from(code - 171),
            181..=196 => self.keep(code - 180, now),
            201..=216 => self.recall(code - 200, now),
            _ => {}
        }
    }
}

fn obey_dali(lamps: &mut BTreeMap<u8, Lamp>, destination: u8, code: u8, now: u64) {
    // A ballast that is named for the first time has obeyed all that went to every ballast.
    let all = lamps.entry(ALL).or_default().clone();
    match destination {
        ALL => {
            for lamp in lamps.values_mut() {
                lamp.obey_dali(code, now);
            }
        }
        1..=32 | 0x81..=0x90 => lamps.entry(destination).or_insert(all).obey_dali(code, now),
        _ => {}
    }
}

fn obey_dmx(lamps: &mut BTreeMap<u8, Lamp>, command: u8, value: u8, now: u64) {
    match (command, value) {
        (1..=64, _) => {
            lamps.entry(command).or_default().go_to(((u16::from(value) * 100 + 127) / 255) as u8, now)
        }
        (102 | 103, 1..=64) => lamps.entry(value).or_default().is_left_out_of_scenes = command == 103,
        (101 | 111, 1..=64) => {
            for lamp in lamps.values_mut().filter(|lamp| !lamp.is_left_out_of_scenes) {
                if command == 101 { lamp.keep(value, now) } else { lamp.recall(value, now) }
            }
        }
        _ => {}
    }
}

impl Lights {
    pub fn obey(&mut self, cell: Place, unit: Unit, word: u16, now: u64) {
        let lamps = self.0.entry(cell).or_default();
        let [high, low] = word.to_be_bytes();
        match unit {
            Unit::Dali => obey_dali(lamps, high, low, now),
            Unit::Dmx => obey_dmx(lamps, high, low, now),
            _ => lamps.entry(0).or_default().obey_dimmer(unit, word, now),
        }
    }
}

impl Vm {
    /// The lights that an output's word has been sent anything for. "All" is listed only if nothing else is.
    pub fn lights(&self, cell: Place) -> Vec<Light> {
        let Some(lamps) = self.lights.0.get(&cell) else { return Vec::new() };
        let shown = lamps.iter().filter(|&(&destination, _)| destination != ALL || lamps.len() == 1);
        shown.map(|(&destination, lamp)| Light { destination, per_cent: lamp.level(self.now) }).collect()
    }
}
