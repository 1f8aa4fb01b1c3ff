//! The values that a program starts from, so that the plant goes on as it is.

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::memory::scheduler::day_places;
use morsetto_model::program::{Port, Role};
use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Vm};

use super::driven::{driven_places, is_output, latch_points, written_bits};
use super::followed::{blocks, bytes_of, memory_places, read_chip_clock, zones};
use super::look_ahead::{Outlook, look_ahead};
use super::{Claim, Field, TakeoverError};
use crate::host::settings::Item;
use crate::host::{Controller, Mirror, Wire};

/// All that a start needs to know of the controller.
pub(super) struct Survey {
    pub image: Image,
    pub polled: Vec<Port>,
    pub field: Field,
    /// With the driven places and their locks.
    pub mirror: Mirror,
    /// The driven places' values.
    pub driven: BTreeMap<Place, u16>,
    /// The virtual points, registers and counters that the program uses.
    pub memory: BTreeMap<Place, u16>,
    /// The times of its scheduler zones.
    pub times: BTreeMap<Place, u16>,
    /// Those among `times` that the controller keeps where the vm does.
    pub times_in_place: Vec<Place>,
    pub clock: Option<DateTime>,
}

impl Survey {
    /// It changes nothing, except that it turns the scheduler's window if writing is allowed.
    /// Days that are in `known` are not read again.
    pub async fn read<W: Wire>(
        controller: &mut Controller<W>,
        claim: &mut Claim,
        image: &Image,
        polled: Vec<Port>,
        known: &BTreeMap<Place, u16>,
    ) -> Result<Self, TakeoverError> {
        let map = controller.map();
        let mut times = BTreeMap::new();
        let mut times_in_place = Vec::new();
        for zone in zones(image) {
            claim.renew(controller).await?;
            let (days, is_in_place) = read_zone(controller, zone, known).await?;
            if is_in_place {
                times_in_place.extend(days.keys());
            }
            times.extend(days);
        }
        let (points, words): (Vec<_>, Vec<_>) =
            memory_places(image).into_iter().partition(|place| place.as_bit().is_some());
        let mut memory = BTreeMap::new();
        for block in blocks(words) {
            claim.renew(controller).await?;
            memory.extend(controller.mirror(bytes_of(&block)).await?.values(&block));
        }
        let clock = read_chip_clock(controller).await?;

        // What changes quickly comes last.
        let driven = Vec::from_iter(driven_places(image));
        let bytes = [Field::bytes(map, &polled), Claim::bytes(map, &driven), bytes_of(&points).collect()];
        let mirror = controller.mirror(bytes.concat()).await?;
        memory.extend(mirror.values(&points));
        Ok(Self {
            image: image.clone(),
            field: Field::of(&mirror, map, &polled),
            polled,
            driven: mirror.values(&driven).collect(),
            mirror,
            memory,
            times,
            times_in_place,
            clock,
        })
    }

    pub fn driven_places(&self) -> BTreeSet<Place> {
        self.driven.keys().copied().collect()
    }

    /// Whether the controller's own program will stand still as a whole.
    pub fn holds_controller(&self) -> bool {
        self.image.target.memory().hold_point().is_some() && !self.driven.is_empty()
    }
}

/// A zone's times, and whether its table is laid out as assumed. Only the window is sure to show them right,
/// but it takes writes.
async fn read_zone<W: Wire>(
    controller: &mut Controller<W>,
    zone: u16,
    known: &BTreeMap<Place, u16>,
) -> Result<(BTreeMap<Place, u16>, bool), TakeoverError> {
    let places: Vec<Place> = (1..=7).flat_map(|day| day_places(zone, day)).collect();
    let table: BTreeMap<Place, u16> = controller.mirror(bytes_of(&places)).await?.values(&places).collect();
    let is_as_known = table.iter().all(|(place, value)| known.get(place) == Some(value));
    if is_as_known || !controller.allows_writes {
        return Ok((table, true));
    }
    let days: Vec<Item> = (1..=7).map(|day| Item::Day { zone, day }).collect();
    let words = controller.read_settings(&days, |_, _| true).await?.into_values().flatten();
    let shown: BTreeMap<Place, u16> = places.into_iter().zip(words).collect();
    let is_in_place = shown == table;
    Ok((shown, is_in_place))
}

/// Why the program starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    /// The controller has been running its own program.
    Takeover,
    /// It replaces one that was driving the plant, so the controller's latches are out of date.
    Upload,
    /// It goes on after a break, and may be out of step with the plant.
    Return,
}

pub(super) struct Start {
    occasion: Occasion,
    values: BTreeMap<Place, u16>,
    /// Latches that start from 0, because they would have started an output.
    pub cleared: Vec<Place>,
    /// Latches that are on in a controller that will be held, and go on so in the program. The controller
    /// would miss their reset and start its machine again later, so they are driven like outputs.
    pub shared_latches: Vec<Place>,
    pub outlook: Outlook,
}

impl Start {
    /// `seen` is what the controller held when an earlier run, or this one, last looked.
    pub fn choose(vm: &Vm, survey: &Survey, seen: &BTreeMap<Place, u16>, occasion: Occasion) -> Self {
        let (values, latches) = starting_values(vm, survey, seen, occasion);
        let trial = |values: BTreeMap<Place, u16>, cleared: Vec<Place>| {
            let mut vm = vm.clone();
            begin(&mut vm, survey, &values, occasion);
            let is_on_in_both = |latch: &Place| survey.memory.get(latch) == Some(&1) && vm.read(*latch) == 1;
            let shared_latches = if survey.holds_controller() {
                latch_points(&survey.image).into_iter().filter(is_on_in_both).collect()
            } else {
                Vec::new()
            };
            Self { occasion, values, cleared, shared_latches, outlook: look_ahead(vm, &survey.driven) }
        };
        let as_held = trial(values.clone(), Vec::new());

        // A latch that is on while its output is off belongs to another program, or to a machine that was
        // stopped behind its back.
        let without_latches_of = |outputs: &BTreeSet<Place>| {
            let suspects: Vec<Place> =
                latches.intersection(&upstream_of(&survey.image, outputs)).copied().collect();
            if suspects.is_empty() {
                return None;
            }
            let mut values = values.clone();
            for &latch in &suspects {
                values.insert(latch, 0);
            }
            Some(trial(values, suspects))
        };
        let Some(without_any) = without_latches_of(&as_held.outlook.started) else { return as_held };
        // Latches stay where clearing them makes no difference.
        let started_by_latches = &as_held.outlook.started - &without_any.outlook.started;
        without_latches_of(&started_by_latches).unwrap_or(as_held)
    }

    /// All that the run will drive.
    pub fn driven_places(&self, survey: &Survey) -> BTreeSet<Place> {
        survey.driven.keys().chain(&self.shared_latches).copied().collect()
    }

    pub fn apply(&self, vm: &mut Vm, survey: &Survey) {
        begin(vm, survey, &self.values, self.occasion);
        vm.record_sent(true);
    }
}

fn begin(vm: &mut Vm, survey: &Survey, values: &BTreeMap<Place, u16>, occasion: Occasion) {
    survey.field.apply_beside(vm, &survey.driven_places());
    let values: Vec<_> = values.iter().map(|(&place, &value)| (place, value)).collect();
    if occasion == Occasion::Return {
        return vm.go_on_from(&values);
    }
    if occasion == Occasion::Takeover
        && let Some(clock) = survey.clock
    {
        vm.set_clock(clock);
    }
    vm.power_up_over(&values);
}

/// The places that `POWERON` marks as outlasting a power cut.
pub(super) fn retained_places(image: &Image) -> BTreeSet<Place> {
    let kept = image.settings.power_on.iter().filter(|(_, value)| value.is_none());
    kept.flat_map(|&(range, _)| image.target.memory().places_in(range)).collect()
}

/// Gives the values, and the virtual points among them that the program itself has latched on.
fn starting_values(
    vm: &Vm,
    survey: &Survey,
    seen: &BTreeMap<Place, u16>,
    occasion: Occasion,
) -> (BTreeMap<Place, u16>, BTreeSet<Place>) {
    let map = survey.image.target.memory();
    let retained = retained_places(&survey.image);
    let written = written_bits(&survey.image);
    let is_latch = |place: Place| place.as_bit().is_some_and(|bit| written.contains(&bit));
    // The vm's own values stand unless the controller's have been changed since.
    let is_vm_newer = |places: &[Place], held: &BTreeMap<Place, u16>| {
        if places.iter().all(|place| seen.contains_key(place)) {
            places.iter().all(|place| seen[place] == held[place])
        } else {
            places.iter().any(|&place| vm.read(place) != 0)
        }
    };

    let mut values = BTreeMap::from_iter(survey.field.other_outputs(map, &survey.driven_places()));
    let mut latches = BTreeSet::new();
    for (&place, &held) in &survey.memory {
        let is_kept = occasion == Occasion::Return || retained.contains(&place);
        let is_own = is_kept && vm.is_powered() && is_vm_newer(&[place], &survey.memory);
        let value = if is_own { vm.read(place) } else { held };
        let is_out_of_date = occasion == Occasion::Upload && is_latch(place);
        // A controller that does not use a place holds 0 there, and then the program's own start value applies.
        if is_kept || (value != 0 && !is_out_of_date) {
            values.insert(place, value);
            if is_latch(place) && value != 0 && (!is_own || occasion == Occasion::Return) {
                latches.insert(place);
            }
        }
    }
    for zone in zones(&survey.image) {
        for day in 1..=7 {
            let places: Vec<Place> = day_places(zone, day).collect();
            if !(vm.is_powered() && is_vm_newer(&places, &survey.times)) {
                values.extend(places.into_iter().map(|place| (place, survey.times[&place])));
            }
        }
    }
    for (&place, &held) in &survey.driven {
        let keeps_zero = occasion == Occasion::Return || retained.iter().any(|kept| kept.overlaps(place));
        if held != 0 || (keeps_zero && is_output(map, place)) {
            values.insert(place, held);
        }
    }
    (values, latches)
}

/// Every place that these places depend on, directly or not.
fn upstream_of(image: &Image, places: &BTreeSet<Place>) -> BTreeSet<Place> {
    #[derive(Default)]
    struct Node {
        reads: Vec<Place>,
        writes: Vec<Place>,
    }
    impl Node {
        fn note(&mut self, role: Role, place: Place) {
            if role == Role::Written { self.writes.push(place) } else { self.reads.push(place) }
        }
    }

    let mut nodes = Vec::new();
    for equation in &image.equations {
        let mut node = Node::default();
        equation.rule.visit_accesses(image.target.memory(), |access| node.note(access.role, access.place));
        nodes.push(node);
    }
    let mut scripts = Node::default();
    for statement in image.scripting.bodies().flatten() {
        statement.action.visit_accesses(|access| scripts.note(access.role, access.place));
    }
    nodes.push(scripts);

    let mut bits: BTreeSet<_> = places.iter().flat_map(|place| place.bits()).collect();
    loop {
        let feeds =
            |node: &Node| node.writes.iter().flat_map(|place| place.bits()).any(|bit| bits.contains(&bit));
        let (feeding, others): (Vec<Node>, Vec<Node>) = nodes.into_iter().partition(feeds);
        if feeding.is_empty() {
            return bits.into_iter().map(Place::from).collect();
        }
        bits.extend(feeding.iter().flat_map(|node| &node.reads).flat_map(|place| place.bits()));
        nodes = others;
    }
}
