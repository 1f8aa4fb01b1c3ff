//! Running our vm on a stock controller's real inputs and outputs, while its own logic is held.
//!
//! The caller owns the vm, and repeats: [`read_field`], [`Field::apply`], run the vm, [`Orders::of`],
//! [`Takeover::drive`].

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Meaning, Port, PortKind, Role};
use morsetto_model::{Dialect, Image, Place, Target};
use morsetto_vm::{Health, Vm};

use super::{Controller, Identity, LinkError, Mirror, Outcome, Wire};
use crate::message::Request;

/// The hold's time-out is not published, so it is renewed often.
const RENEW_HOLD_MS: u64 = 1_000;

/// What the controller sees of the plant.
pub struct Field {
    /// Of input and output modules.
    cells: Vec<(Place, u16)>,
    health: Vec<(Option<Port>, Health)>,
}

/// The real outputs that a program writes.
pub fn driven_outputs(image: &Image) -> BTreeSet<Place> {
    let map = image.target.memory();
    let mut places = BTreeSet::new();
    image.visit_accesses(|access| places.extend((access.role == Role::Written).then_some(access.place)));
    places.extend(image.settings.power_on.iter().flat_map(|&(range, _)| map.places_in(range)));
    places.retain(|place| map.outputs.find(place.first_byte()).is_some());
    places
}

/// Each driven output with its name, for the confirmation.
pub fn describe_outputs(image: &Image) -> Vec<String> {
    let mut outputs: Vec<_> = driven_outputs(image)
        .into_iter()
        .map(|place| (image.target.memory().address_of(place), place))
        .collect();
    outputs.sort_by_key(|(address, _)| (address.number, address.channel, address.point));
    let name = |place| image.symbols.iter().find(|symbol| symbol.meaning == Meaning::Place(place));
    outputs
        .into_iter()
        .map(|(address, place)| {
            name(place)
                .map_or(address.to_string(), |symbol| format!("{address} {}", symbol.name.trim_matches('%')))
        })
        .collect()
}

/// What becomes of the plant if the link breaks during a takeover.
pub fn fallback(target: Target) -> &'static str {
    match target.dialect() {
        Dialect::Modern => {
            "If the link breaks, the manuals say that the controller's own program takes over again by itself. Each output then keeps its last value until one of its inputs changes."
        }
        Dialect::Classic => {
            "A classic controller has no fallback: if the link breaks, these outputs stay as they are, in manual mode, until they are released or it is restarted."
        }
    }
}

/// What a takeover does besides driving the outputs.
pub fn consequences(target: Target) -> [&'static str; 2] {
    let held = match target.dialect() {
        Dialect::Modern => {
            "The controller's whole program is held meanwhile, so its other outputs stand still, alarms and interlocks included."
        }
        Dialect::Classic => {
            "They are put in manual mode meanwhile, so the controller's own interlocks on them do not act."
        }
    };
    [held, fallback(target)]
}

/// Why the program cannot run on this controller's modules.
pub fn misfit(identity: &Identity, polled: &[Port], image: &Image) -> Option<String> {
    let (map, theirs) = (image.target.memory(), identity.target);
    if theirs.dialect() != image.target.dialect()
        || identity.is_target_certain && theirs.memory().inputs.channels != map.inputs.channels
    {
        return Some(format!(
            "the program is for the {}, and this is the {}",
            image.target.title(),
            theirs.title()
        ));
    }
    let mut needed = BTreeSet::new();
    image.visit_accesses(|access| needed.extend(map.port_of(access.place).map(|(port, _)| port)));
    needed.into_iter().find(|port| !polled.contains(port)).map(|port| match port.kind {
        PortKind::Virtual => format!("the manuals publish no way to reach the bus virtual points of {port}"),
        _ => format!("the program uses module {port}, which the controller does not poll"),
    })
}

/// Checks that the program can run through this controller, and gives the modules that it polls.
pub async fn check<W: Wire>(controller: &mut Controller<W>, image: &Image) -> Outcome<Vec<Port>> {
    controller.assume(image.target);
    let polled: Vec<_> = controller.modules().await?.iter().map(|module| module.port).collect();
    misfit(controller.identity(), &polled, image).map_or(Ok(polled), |why| Err(LinkError::Cannot(why)))
}

/// The bytes that show which points of these modules are in manual mode, each with its output.
pub fn manual_cells(map: &'static MemoryMap, ports: impl Iterator<Item = Port>) -> Vec<(Place, Place)> {
    let outputs = ports.filter(|port| port.kind == PortKind::Output).map(|port| u32::from(port.address));
    outputs
        .filter_map(|module| {
            Some((map.manual_outputs.as_ref()?.cell(module, 1), map.outputs.cell(module, 1)))
        })
        .collect()
}

/// Gives an output that is in manual mode back to its equation.
pub async fn end_manual<W: Wire>(controller: &mut Controller<W>, place: Place) -> Outcome<()> {
    set_manual(
        controller,
        place,
        if controller.map().manual_outputs.is_some() { place.mask() } else { 0 },
        false,
    )
    .await
}

/// Reads modules that the program does not use as well, so that a later program sees no false edge on them.
pub async fn read_field<W: Wire>(controller: &mut Controller<W>, polled: &[Port]) -> Outcome<Field> {
    let (map, ports) = (controller.map(), || polled.iter().copied());

    let cells: Vec<_> = ports()
        .flat_map(|port| {
            map.port_bank(port.kind).into_iter().flat_map(move |bank| bank.cells(port.address.into()))
        })
        .collect();
    let bus_fault = Place::Bit(map.virtual_point(map.system.bus_fault));
    let health = ports().map(|port| Mirror::health_bytes(port, map));
    let mirror =
        controller.mirror(cells.iter().chain([&bus_fault]).map(|cell| cell.bytes()).chain(health)).await?;
    let bus = if mirror.get(bus_fault) == Some(1) { Health::Failed } else { Health::Good };
    Ok(Field {
        cells: cells.into_iter().filter_map(|cell| Some((cell, mirror.get(cell)?))).collect(),
        health: ports().map(|port| (Some(port), mirror.health(port, map))).chain([(None, bus)]).collect(),
    })
}

impl Field {
    /// Before power-up too, so that inputs that are already on make no edges.
    pub fn apply(&self, vm: &mut Vm) {
        self.health.iter().for_each(|&(part, health)| vm.adopt_health(part, health));
        let (map, driven) = (vm.image().target.memory(), driven_outputs(vm.image()));
        let ours: BTreeSet<_> = driven.into_iter().flat_map(Place::bits).collect();
        let mut changes = Vec::new();
        for &(cell, value) in &self.cells {
            if map.outputs.find(cell.first_byte()).is_none() {
                changes.extend((vm.input(cell) != value).then_some((cell, value)));
                continue;
            }
            // The program may read outputs that something else drives.
            let theirs = cell
                .bits()
                .filter(|bit| !ours.contains(bit))
                .map(|bit| (Place::Bit(bit), value >> cell.index_of(bit) & 1));
            changes.extend(theirs.filter(|&(place, value)| vm.read(place) != value));
        }
        vm.write(changes);
    }
}

/// What the vm wants of the outputs.
pub struct Orders {
    /// Every value that it sent, in order.
    sent: Vec<(Place, u16)>,
    pub standing: BTreeMap<Place, u16>,
}

impl Orders {
    /// The vm must be recording what it sends.
    pub fn of(vm: &mut Vm) -> Self {
        let standing: BTreeMap<_, _> =
            driven_outputs(vm.image()).into_iter().map(|place| (place, vm.read(place))).collect();
        // A point that went on and off again between two polls is not pulsed; a value may be a command.
        // What a script writes through a pointer was not confirmed, and stays in the vm.
        let commands = vm
            .take_sent()
            .into_iter()
            .filter(|sent| sent.place == sent.cell && standing.contains_key(&sent.place));
        Self { sent: commands.map(|sent| (sent.place, sent.cell_value)).collect(), standing }
    }
}

struct Taken {
    before: u16,

    is_sent: bool,
}

#[derive(Default)]
pub struct Takeover {
    taken: BTreeMap<Place, Taken>,
    held_at: Option<u64>,
}

impl Takeover {
    /// Holds the controller's own logic, and brings the outputs to what the vm wants.
    pub async fn drive<W: Wire>(&mut self, controller: &mut Controller<W>, orders: Orders) -> Outcome<()> {
        self.renew_hold(controller).await?;
        let dropped: Vec<_> =
            self.taken.keys().copied().filter(|place| !orders.standing.contains_key(place)).collect();
        for place in dropped {
            self.release(controller, place).await?;
        }
        let map = controller.map();
        let mode_of = |place: Place| {
            Some(map.manual_outputs.as_ref()?.cell(map.outputs.find(place.first_byte())?.0, 1))
        };
        let watched = orders.standing.keys().flat_map(|&place| [Some(place), mode_of(place)]).flatten();
        let mirror = controller.mirror(watched.map(Place::bytes)).await?;
        for &place in orders.standing.keys() {
            // A classic controller forgets manual mode when it restarts.
            let automatic = mode_of(place)
                .and_then(|mode| mirror.get(mode))
                .map_or(0, |manual| !manual as u8 & place.mask());
            let before = mirror.get(place).unwrap_or(0);
            let taken = self.taken.entry(place).or_insert(Taken { before, is_sent: false });
            taken.is_sent &= automatic == 0;
            set_manual(controller, place, automatic, true).await?;
        }
        for &(place, value) in &orders.sent {
            self.send(controller, place, value).await?;
        }
        for (&place, &value) in &orders.standing {
            // A value is not sent again, because a dimmer reads back its level, not its command.
            let differs =
                matches!(place, Place::Bit(_)) || self.taken.get(&place).is_some_and(|taken| !taken.is_sent);
            if differs && mirror.get(place) != Some(value) {
                self.send(controller, place, value).await?;
            }
        }
        self.taken.values_mut().for_each(|taken| taken.is_sent = true);
        Ok(())
    }

    async fn send<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        place: Place,
        value: u16,
    ) -> Outcome<()> {
        self.renew_hold(controller).await?;
        controller.put(place, value).await?;
        self.taken.entry(place).and_modify(|taken| taken.is_sent = true);
        Ok(())
    }

    async fn renew_hold<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<()> {
        let (map, now) = (controller.map(), controller.line.wire.now_ms());
        if let Some(point) =
            map.system.suspend.filter(|_| self.held_at.is_none_or(|at| now - at >= RENEW_HOLD_MS))
        {
            let hold = map.virtual_point(point).into();
            // If it has run out, the controller has been in charge, and what was noted of its outputs is stale.
            if controller.read(hold).await? == 0 {
                self.taken.clear();
            }
            self.held_at = Some(now);
            controller.write(hold, 1).await?;
        }
        Ok(())
    }

    /// After a break in the link the controller may have run its own program, so everything is sent again.
    pub fn distrust(&mut self) {
        self.held_at = self.held_at.map(|_| 0);
        self.taken.values_mut().for_each(|taken| taken.is_sent = false);
    }

    /// The controller's equations write an output only when an input changes, so it gets back the value it had.
    async fn release<W: Wire>(&mut self, controller: &mut Controller<W>, place: Place) -> Outcome<()> {
        if let Some(&Taken { before, .. }) = self.taken.get(&place) {
            if controller.read(place).await? != before {
                controller.put(place, before).await?;
            }
            end_manual(controller, place).await?;
            self.taken.remove(&place);
        }
        Ok(())
    }

    /// Can be called again after a failure, and goes on where it stopped.
    pub async fn hand_back<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<()> {
        let map = controller.map();
        let hold = map
            .system
            .suspend
            .map(|point| Place::Bit(map.virtual_point(point)))
            .filter(|_| self.held_at.is_some());
        // If the hold has run out, the controller is in charge already and the old values mean nothing.
        if let Some(hold) = hold
            && controller.read(hold).await? == 0
        {
            self.taken.clear();
        }
        while let Some(&place) = self.taken.keys().next() {
            self.renew_hold(controller).await?;
            self.release(controller, place).await?;
        }
        if let Some(hold) = hold {
            controller.write(hold, 0).await?;
        }
        self.held_at = None;
        Ok(())
    }
}

async fn set_manual<W: Wire>(
    controller: &mut Controller<W>,
    place: Place,
    mask: u8,
    is_manual: bool,
) -> Outcome<()> {
    if let Some((port, _)) = controller.map().port_of(place).filter(|_| mask != 0) {
        controller.request(&Request::SetManual { module: port.address, mask, is_manual }).await?;
    }
    Ok(())
}
