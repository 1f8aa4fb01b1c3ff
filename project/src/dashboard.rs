//! What the user has arranged for a controller, besides its program. Points are kept by their address as text.

use std::collections::BTreeMap;

use morsetto_model::memory::scheduler::{self, DAY_WORDS, ZONES};
use morsetto_model::{Place, Target};
use serde::{Deserialize, Serialize};

/// The most points in the timing diagram.
pub const MOST_TRACED: usize = 16;

/// One zone's scheduler table for one day, as the controller's memory holds it.
pub type Day = [u16; DAY_WORDS as usize];

/// The user's arrangements for one controller.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dashboard {
    /// The user's own cards, in the order shown.
    pub groups: Vec<Group>,
    /// How points look and act, by address.
    pub points: BTreeMap<String, PointStyle>,
    /// The scheduler's tables by zone and day, both from 1.
    pub scheduler: BTreeMap<u16, BTreeMap<u16, Day>>,
    /// The addresses and devices in the timing diagram, oldest first.
    pub traced: Vec<String>,
    /// The simulated devices, each as a scenario has it after the word `device`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub devices: Vec<String>,
    /// Where the controller is, for the hand-over document.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub site: String,
    /// Who has installed it, for the same document.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub installer: String,
}

/// Points and modules that the user wants to see together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    /// The group's heading.
    pub name: String,
    /// The size of the group's tiles, in per cent.
    pub zoom: u16,
    /// In the order shown.
    pub members: Vec<Member>,
}

/// One thing in a [`Group`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    /// Of a point or a value, or of a module such as `I1`.
    pub address: String,
    /// Whether the address stands for a whole module.
    pub is_module: bool,
    /// What the group calls it. It may be empty.
    pub label: String,
}

/// How one point looks and acts in the simulator.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PointStyle {
    /// The input stays where it is put. Otherwise it is a push button.
    pub is_switch: bool,
    /// The input is 1 at rest, and 0 while it is pressed.
    pub is_normally_closed: bool,
    /// How a number is shown, if not as it is.
    pub scale: Option<Scale>,
    /// What an output is drawn as. Without one, its name decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub look: Option<Look>,
}

/// What an output can be drawn as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Look {
    /// A 0 or a 1.
    Plain,
    Lamp,
    Fan,
    Pump,
    Valve,
    Heater,
    Horn,
}

/// A straight line from raw values to a unit, such as 0 to 1023 for 0 to 10 V.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scale {
    /// The raw value at full scale.
    pub full: u16,
    /// What 0 stands for.
    pub low: f64,
    /// What `full` stands for.
    pub high: f64,
    /// Written after the number.
    pub unit: String,
}

impl Scale {
    /// A raw value in the unit, to one decimal.
    pub fn show(&self, value: u16) -> String {
        let scaled = self.low + (self.high - self.low) * f64::from(value) / f64::from(self.full.max(1));
        format!("{} {}", (scaled * 10.0).round() / 10.0, self.unit)
    }
}

impl Dashboard {
    /// Whether it holds anything that version 1 of the project file cannot.
    pub(crate) fn needs_version_2(&self) -> bool {
        self.has_handover_details()
            || !self.devices.is_empty()
            || self.points.values().any(|style| style.look.is_some())
    }

    pub(crate) fn has_handover_details(&self) -> bool {
        !self.site.is_empty() || !self.installer.is_empty()
    }

    /// The scheduler zones that have any times.
    pub fn zones_in_use(&self) -> impl Iterator<Item = u16> {
        (1..=ZONES).filter(|&zone| (1..=7).any(|day| self.day(zone, day) != Day::default()))
    }

    /// A zone's table for a day, both from 1. It is all zeros until the user fills it in.
    pub fn day(&self, zone: u16, day: u16) -> Day {
        self.scheduler.get(&zone).and_then(|days| days.get(&day)).copied().unwrap_or_default()
    }

    /// Adds an address to the timing diagram. Past [`MOST_TRACED`], the oldest goes.
    pub fn trace(&mut self, address: String) {
        if !self.traced.contains(&address) {
            self.traced.push(address);
            self.traced.drain(..self.traced.len().saturating_sub(MOST_TRACED));
        }
    }

    /// Every word of the scheduler's tables with its place, or nothing if the target has no scheduler.
    pub fn memory(&self, target: Target) -> Vec<(Place, u16)> {
        if !target.memory().has_scheduler {
            return Vec::new();
        }
        let mut words = Vec::new();
        for zone in 1..=ZONES {
            for day in 1..=7 {
                words.extend(scheduler::day_places(zone, day).zip(self.day(zone, day)));
            }
        }
        words
    }
}
