//! What a program uses of its controller, and what is still free.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use morsetto_model::memory::{Bank, scheduler};
use morsetto_model::program::{PortKind, Rule};
use morsetto_model::{Image, Place};
use rustc_hash::FxHashSet;

use crate::limits;

/// One kind of numbered thing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    /// What the things are called, in English.
    pub title: String,
    /// What stands before each number, such as `V`.
    pub prefix: String,
    /// The numbers in use.
    pub used: BTreeSet<u32>,
    /// The numbers that the target has.
    pub all: RangeInclusive<u32>,
}

impl Resource {
    fn new(
        title: impl Into<String>,
        prefix: impl Into<String>,
        all: RangeInclusive<u32>,
        used: impl Iterator<Item = u32>,
    ) -> Self {
        let mut resource = Self { title: title.into(), prefix: prefix.into(), used: BTreeSet::new(), all };
        // `collect` would sort them first, and bring a sort for each kind of iterator into the wasm.
        resource.used.extend(used.filter(|number| resource.all.contains(number)));
        resource
    }

    /// How many the target has.
    pub fn total(&self) -> usize {
        self.all.clone().count()
    }

    /// In runs, such as `V1–V4, V9`.
    pub fn used_text(&self) -> String {
        self.runs(self.used.iter().copied())
    }

    /// The free numbers, with runs shortened to their ends.
    pub fn free_text(&self) -> String {
        self.runs(self.all.clone().filter(|number| !self.used.contains(number)))
    }

    fn runs(&self, numbers: impl Iterator<Item = u32>) -> String {
        let numbers: Vec<_> = numbers.collect();
        let prefix = &self.prefix;
        let runs = numbers.chunk_by(|before, after| before + 1 == *after).map(|run| match run {
            [first, .., last] => format!("{prefix}{first}–{prefix}{last}"),
            _ => format!("{prefix}{}", run[0]),
        });
        if numbers.is_empty() { "none".to_owned() } else { runs.collect::<Vec<_>>().join(", ") }
    }
}

/// What a program uses of its controller. Its `Display` is a report in plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resources {
    /// Modules, virtual points, registers, counters, timers and the like.
    pub totals: Vec<Resource>,
    /// The points of each module address that has any in use.
    pub points: Vec<Resource>,
    /// For each published bus address, such as `V130`, the internal points that it shows.
    pub public_virtuals: Vec<(String, String)>,
}

/// Counts what a program uses.
pub fn resources(image: &Image) -> Resources {
    let places = used_places(image);
    Resources {
        totals: totals(image, &places),
        points: module_points(image, &places),
        public_virtuals: public_virtuals(image),
    }
}

fn used_places(image: &Image) -> FxHashSet<Place> {
    let map = image.target.memory();
    let mut places = FxHashSet::default();
    image.visit_accesses(|access| _ = places.insert(access.place));
    places.extend(image.settings.ranges().flat_map(|range| map.places_in(range)));
    if let Some(public) = image.settings.public_virtuals {
        let count = u32::from(public.count).min(map.virtual_points);
        places.extend((1..=count).map(|number| Place::Bit(map.virtual_point(number))));
    }
    places
}

fn totals(image: &Image, places: &FxHashSet<Place>) -> Vec<Resource> {
    let map = image.target.memory();
    let modules = |title, kind: PortKind, bank: &Bank| {
        let ports = image.modules.iter().flat_map(|module| &module.ports);
        let used = ports.filter(|port| port.on_bus().kind == kind).map(|port| port.address.into());
        Resource::new(title, kind.letter(), bank.numbers.clone(), used)
    };
    let cells = |title, prefix, bank: &Bank| {
        let bytes = places.iter().flat_map(|place| place.bytes());
        let used = bytes.filter_map(|byte| bank.find(byte)).map(|(number, _)| number);
        Resource::new(title, prefix, bank.numbers.clone(), used)
    };
    let virtuals = places.iter().filter_map(|place| map.virtual_number(place.as_bit()?));
    let mut timers = Vec::new();
    let mut zones = Vec::new();
    for equation in &image.equations {
        match &equation.rule {
            Rule::Timer(timer) => timers.push(timer.number.into()),
            Rule::Schedule(schedule) => zones.push(schedule.zone.into()),
            _ => {}
        }
    }

    let mut totals = vec![
        modules("Input modules", PortKind::Input, &map.inputs),
        modules("Output modules", PortKind::Output, &map.outputs),
        Resource::new("Virtual points", "V", 1..=map.system.reserved.start() - 1, virtuals),
    ];
    if let Some(registers) = &map.registers {
        totals.push(cells("Registers", "R", registers));
    }
    totals.push(cells("Counters", "C", &map.counters));
    totals.push(Resource::new("Timers", "TIMER", map.timers.numbers.clone(), timers.into_iter()));
    if map.has_scheduler {
        let scripts = image.scripting.scripts.iter().map(|script| script.number.into());
        totals.push(Resource::new("Scheduler zones", "", 1..=scheduler::ZONES.into(), zones.into_iter()));
        totals.push(Resource::new("Scripts", "", 1..=limits::SCRIPTS.into(), scripts));
    }
    totals
}

fn module_points(image: &Image, places: &FxHashSet<Place>) -> Vec<Resource> {
    let map = image.target.memory();
    let mut resources = Vec::new();
    for module in &image.modules {
        for port in &module.ports {
            let Some(bank) = map.port_bank(port.kind) else { continue };
            for cell in bank.cells(port.address.into()) {
                let points = (1..).zip(cell.bits());
                let used: Vec<u32> =
                    points.filter(|&(_, bit)| places.contains(&bit.into())).map(|(point, _)| point).collect();
                // The catalogue's count of points is for a module's first channel.
                let is_first_channel = cell == bank.cell(port.address.into(), 1);
                let known = if is_first_channel { module.known_points() } else { None };
                let last = match (used.last(), known) {
                    (Some(&highest), _) => highest.max(known.unwrap_or(bank.bits)),
                    (None, Some(known)) => known,
                    (None, None) => continue,
                };
                // From `I3.1` come the prefix `I3.` and the title `I3`.
                let first_point = map.address_of(cell.bit(0).into()).to_string();
                let prefix = first_point.trim_end_matches('1');
                let title = format!(
                    "{} {}",
                    prefix.trim_end_matches('.'),
                    module.model.as_deref().unwrap_or_default()
                );
                resources.push(Resource::new(title.trim_end(), prefix, 1..=last, used.into_iter()));
            }
        }
    }
    resources
}

fn public_virtuals(image: &Image) -> Vec<(String, String)> {
    let Some(public) = image.settings.public_virtuals else { return Vec::new() };
    let points = u32::from(public.points_per_address);
    let rows = (0..u32::from(public.count) / points).map(|index| {
        let address = u32::from(public.first_address) + index;
        (
            format!("V{address}.1–V{address}.{points}"),
            format!("V{}–V{}", index * points + 1, (index + 1) * points),
        )
    });
    rows.collect()
}

impl std::fmt::Display for Resources {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for resource in self.totals.iter().chain(&self.points) {
            writeln!(f, "{}: {} of {}", resource.title, resource.used.len(), resource.total())?;
            writeln!(f, "  used: {}\n  free: {}", resource.used_text(), resource.free_text())?;
        }
        if !self.public_virtuals.is_empty() {
            writeln!(f, "Public virtual points")?;
        }
        for (bus, internal) in &self.public_virtuals {
            writeln!(f, "  {bus}: {internal}")?;
        }
        Ok(())
    }
}
