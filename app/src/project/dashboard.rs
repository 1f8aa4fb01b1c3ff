//! What the user has arranged for a controller, besides its program. Points are kept by their address as text.

use std::collections::BTreeMap;

use morsetto_model::memory::scheduler::{self, DAY_WORDS, ZONES};
use morsetto_model::{Place, Target};
use serde::{Deserialize, Serialize};

pub const MOST_TRACED: usize = 16;

pub type Day = [u16; DAY_WORDS as usize];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dashboard {
    pub groups: Vec<Group>,
    pub points: BTreeMap<String, PointStyle>,
    /// By zone and day, both from 1.
    pub scheduler: BTreeMap<u16, BTreeMap<u16, Day>>,
    pub traced: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub name: String,
    /// In per cent.
    pub zoom: u16,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    /// Of a point or a value, or of a module such as `I1`.
    pub address: String,
    pub is_module: bool,
    pub label: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PointStyle {
    /// It stays where it is put, and is no push button.
    pub is_switch: bool,
    pub is_normally_closed: bool,
    pub scale: Option<Scale>,
}

/// What 0 and the full scale stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scale {
    pub full: u16,
    pub low: f64,
    pub high: f64,
    pub unit: String,
}

impl Scale {
    pub fn show(&self, value: u16) -> String {
        let scaled = self.low + (self.high - self.low) * f64::from(value) / f64::from(self.full.max(1));
        format!("{} {}", (scaled * 10.0).round() / 10.0, self.unit)
    }
}

impl Dashboard {
    pub fn day(&self, zone: u16, day: u16) -> Day {
        self.scheduler.get(&zone).and_then(|days| days.get(&day)).copied().unwrap_or_default()
    }

    pub fn trace(&mut self, address: String) {
        if !self.traced.contains(&address) {
            self.traced.push(address);
            self.traced.drain(..self.traced.len().saturating_sub(MOST_TRACED));
        }
    }

    /// Every word of the scheduler's tables.
    pub fn memory(&self, target: Target) -> Vec<(Place, u16)> {
        let days = (1..=ZONES)
            .filter(|_| target.memory().has_scheduler)
            .flat_map(|zone| (1..=7).map(move |day| (zone, day)));
        days.flat_map(|(zone, day)| {
            (scheduler::day_table(zone, day)..).map(Place::word_number).zip(self.day(zone, day))
        })
        .collect()
    }
}
