//! Addresses that a program does not use yet, for completions and quick fixes.

use morsetto_model::program::{MAX_RANGE_PLACES, Module, PortKind};
use morsetto_model::{Address, Area, Place};

use super::Assistant;

/// How many points a module of no declared type is taken to have.
const USUAL_POINTS: u32 = 8;

impl Assistant {
    /// The first input, output, virtual point, register and counter that nothing mentions.
    pub(super) fn free_addresses(&self) -> &[Address] {
        self.free_addresses.get_or_init(|| self.find_free_addresses())
    }

    /// Whether the target has this address, and nothing in the program mentions any part of it.
    pub(super) fn is_free(&self, address: Address) -> bool {
        let taken = self
            .taken_bits
            .get_or_init(|| self.mentioned_places().into_iter().flat_map(Place::bits).collect());
        let place = self.compilation.target.memory().locate(address);
        place.is_ok_and(|place| place.bits().all(|bit| !taken.contains(&bit)))
    }

    /// The free addresses of an area that need no point, the lowest first. None is on the bus.
    pub(super) fn spare_addresses(&self, area: Area) -> impl Iterator<Item = Address> {
        let program = self.compilation.program();
        let published = program.settings.public_virtuals.filter(|_| area == Area::Virtual);
        let first = published.map_or(0, |public| u32::from(public.count) + 1);
        let numbers = first..*program.target.memory().system.reserved.start();
        numbers.map(move |number| Address::new(area, number)).filter(|&address| self.is_free(address))
    }

    fn find_free_addresses(&self) -> Vec<Address> {
        let map = self.compilation.target.memory();
        let places = self.mentioned_places();
        // A statement that is half typed has brought no module into the program.
        let mut modules = self.compilation.program().modules.clone();
        for (port, _) in places.iter().filter_map(|&place| map.port_of(place)) {
            if modules.iter().all(|module| !module.ports.contains(&port)) {
                modules.push(Module { model: None, ports: vec![port], is_declared: false });
            }
        }
        let mut free = Vec::new();
        for (kind, area) in [(PortKind::Input, Area::Input), (PortKind::Output, Area::Output)] {
            free.extend(points_to_offer(&modules, kind, area).into_iter().find(|&point| self.is_free(point)));
        }
        for area in [Area::Virtual, Area::Register, Area::Counter] {
            free.extend(self.spare_addresses(area).next());
        }
        free
    }

    fn mentioned_places(&self) -> Vec<Place> {
        let program = self.compilation.program();
        let map = self.compilation.target.memory();
        let mut places: Vec<_> = self.compilation.addresses.places().collect();
        program.visit_accesses(|access| places.push(access.place));
        places
            .extend(program.settings.ranges().flat_map(|range| map.places_in(range)).take(MAX_RANGE_PLACES));
        for symbol in &program.symbols {
            if let Ok(operand) = self.compilation.operand(&symbol.name) {
                places.push(operand.place);
            }
        }
        places
    }
}

/// The points of the modules that are there, and then the first point of each that could be added.
fn points_to_offer(modules: &[Module], kind: PortKind, area: Area) -> Vec<Address> {
    let mut points = Vec::new();
    for module in modules {
        let count = if module.model.is_some() { module.known_points() } else { Some(USUAL_POINTS) };
        let Some(count) = count else { continue };
        for port in module.ports.iter().filter(|port| port.kind == kind) {
            points.extend((1..=count).map(|point| Address::new(area, port.address.into()).at_point(point)));
        }
    }
    for address in 1..=u8::MAX {
        let mut ports = modules.iter().flat_map(|module| &module.ports);
        if !ports.any(|port| port.on_bus().kind == kind && port.address == address) {
            points.push(Address::new(area, address.into()).at_point(1));
        }
    }
    points
}
