//! What a program uses of its controller, and what is still free.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use morsetto_model::memory::scheduler;
use morsetto_model::program::{PortKind, Rule};
use morsetto_model::{Image, Place};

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
        Self {
            title: title.into(),
            prefix: prefix.into(),
            used: used.filter(|number| all.contains(number)).collect(),
            all,
        }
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
        let (numbers, prefix): (Vec<_>, _) = (numbers.collect(), &self.prefix);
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
    let map = image.target.memory();
    let mut places = BTreeSet::new();
    image.visit_accesses(|access| _ = places.insert(access.place));
    places.extend(image.settings.ranges().flat_map(|range| map.places_in(range)));
    let public_count =
        image.settings.public_virtuals.map_or(0, |public| u32::from(public.count).min(map.virtual_points));
    places.extend((1..=public_count).map(|number| Place::Bit(map.virtual_point(number))));

    let rules = || image.equations.iter().map(|equation| &equation.rule);
    let ports = |side| {
        image.modules.iter().flat_map(|module| &module.ports).filter(move |port| port.on_bus().kind == side)
    };
    let bytes = || places.iter().flat_map(|place| place.bytes());
    let virtuals = places.iter().filter_map(|place| map.virtual_number(place.as_bit()?));
    let timers = rules()
        .filter_map(|rule| if let Rule::Timer(timer) = rule { Some(timer.number.into()) } else { None });
    let zones = rules().filter_map(|rule| {
        if let Rule::Schedule(schedule) = rule { Some(schedule.zone.into()) } else { None }
    });
    let scripts = image.scripting.scripts.iter().map(|script| script.number.into());

    let mut totals = vec![
        Resource::new(
            "Input modules",
            "I",
            map.inputs.numbers.clone(),
            ports(PortKind::Input).map(|port| port.address.into()),
        ),
        Resource::new(
            "Output modules",
            "O",
            map.outputs.numbers.clone(),
            ports(PortKind::Output).map(|port| port.address.into()),
        ),
        Resource::new("Virtual points", "V", 1..=map.system.reserved.start() - 1, virtuals),
    ];
    for (title, prefix, bank) in
        [("Registers", "R", map.registers.as_ref()), ("Counters", "C", Some(&map.counters))]
    {
        totals.extend(bank.map(|bank| {
            Resource::new(
                title,
                prefix,
                bank.numbers.clone(),
                bytes().filter_map(|byte| Some(bank.find(byte)?.0)),
            )
        }));
    }
    totals.push(Resource::new("Timers", "TIMER", map.timers.numbers.clone(), timers));
    if map.has_scheduler {
        totals.push(Resource::new("Scheduler zones", "", 1..=scheduler::ZONES.into(), zones));
        totals.push(Resource::new("Scripts", "", 1..=127, scripts));
    }
    Resources { totals, points: module_points(image, &places), public_virtuals: public_virtuals(image) }
}

fn module_points(image: &Image, places: &BTreeSet<Place>) -> Vec<Resource> {
    let map = image.target.memory();
    let mut resources = Vec::new();
    for (module, port) in
        image.modules.iter().flat_map(|module| module.ports.iter().map(move |port| (module, port)))
    {
        let Some(bank) = map.port_bank(port.kind) else { continue };
        for cell in bank.cells(port.address.into()) {
            let used: Vec<_> = (1..)
                .zip(cell.bits())
                .filter(|&(_, bit)| places.contains(&bit.into()))
                .map(|(point, _)| point)
                .collect();
            let known = module.known_points().filter(|_| cell == bank.cell(port.address.into(), 1));
            let Some(last) =
                used.last().map(|_| known.unwrap_or(bank.bits)).max(used.last().copied()).or(known)
            else {
                continue;
            };
            let first_point = map.address_of(cell.bit(0).into()).to_string();
            let prefix = first_point.trim_end_matches('1');
            let title =
                format!("{} {}", prefix.trim_end_matches('.'), module.model.as_deref().unwrap_or_default());
            resources.push(Resource::new(title.trim_end(), prefix, 1..=last, used.into_iter()));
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
        self.public_virtuals.iter().try_for_each(|(bus, internal)| writeln!(f, "  {bus}: {internal}"))
    }
}
