//! What a program already has: its modules, its names and the places in use.

use std::collections::BTreeSet;

use morsetto_compiler::{Compilation, TargetSource, compile};
use morsetto_model::catalogue::{self, Layout, Model, Unit};
use morsetto_model::program::{Meaning, Port, PortKind, Role};
use morsetto_model::{Address, Area, Bit, Dialect, Image, Place, Target};
use morsetto_project::Project;

use crate::PointKind;

/// A module that the program has, or that a recipe adds.
pub struct Module {
    /// `None` if the catalogue or the program does not say.
    pub model: Option<&'static Model>,
    pub ports: Vec<Port>,
    pub is_new: bool,
    is_declared: bool,
}

/// The program that a recipe is added to.
pub struct Site {
    pub target: Target,
    pub has_errors: bool,
    pub is_target_guessed: bool,
    /// Whether a new module gets a declaration.
    pub declares_modules: bool,
    pub modules: Vec<Module>,
    /// The names for places, without `%` signs.
    pub named: Vec<(String, Place)>,
    /// Every name, of devices too, in lower case.
    taken_names: BTreeSet<String>,
    used: BTreeSet<Bit>,
    driven: BTreeSet<Bit>,
    /// The ports that have a point mentioned on its own.
    digital_ports: BTreeSet<Port>,
}

impl Site {
    pub fn of(project: &Project) -> Self {
        let Compilation { target, target_source, image, .. } = compile(&project.program().0, project.target);
        let mut site = Self {
            target,
            has_errors: image.is_none(),
            is_target_guessed: target_source == TargetSource::Guessed,
            declares_modules: target.dialect() == Dialect::Modern,
            modules: Vec::new(),
            named: Vec::new(),
            taken_names: BTreeSet::new(),
            used: BTreeSet::new(),
            driven: BTreeSet::new(),
            digital_ports: BTreeSet::new(),
        };
        if let Some(image) = &image {
            site.read_modules(image);
            site.read_places(image);
        }
        for device in &project.dashboard.devices {
            if let Some(name) = device.split(':').next().and_then(|head| head.split_whitespace().nth(1)) {
                site.taken_names.insert(name.to_lowercase());
            }
        }
        site
    }

    fn read_modules(&mut self, image: &Image) {
        self.declares_modules &=
            image.modules.is_empty() || image.modules.iter().any(|module| module.is_declared);
        for module in &image.modules {
            self.modules.push(Module {
                model: module.model.as_deref().and_then(catalogue::find),
                ports: module.ports.clone(),
                is_new: false,
                is_declared: module.model.is_some(),
            });
        }
    }

    fn read_places(&mut self, image: &Image) {
        let map = self.target.memory();
        image.visit_accesses(|access| {
            self.take(access.place);
            if access.role == Role::Written {
                self.driven.extend(access.place.bits());
            }
        });
        for place in image.settings.ranges().flat_map(|range| map.places_in(range)) {
            self.used.extend(place.bits());
        }
        if let Some(public) = image.settings.public_virtuals {
            let count = u32::from(public.count).min(map.virtual_points);
            self.used.extend((1..=count).map(|number| map.virtual_point(number)));
        }
        for symbol in &image.symbols {
            let name = symbol.name.trim_matches('%');
            self.taken_names.insert(name.to_lowercase());
            match symbol.meaning {
                Meaning::Place(place) => {
                    self.take(place);
                    self.named.push((name.to_owned(), place));
                }
                Meaning::Inverse(bit) => self.take(bit.into()),
                Meaning::Number(_) => {}
            }
        }
    }

    /// Marks a place as in use.
    pub fn take(&mut self, place: Place) {
        self.used.extend(place.bits());
        let Some(port) = self.port_of(place) else { return };
        if place.as_bit().is_some() {
            self.digital_ports.insert(port);
        }
        if self.module_at(port).is_none() {
            self.modules.push(Module { model: None, ports: vec![port], is_new: false, is_declared: false });
        }
    }

    pub fn place_of(&self, address: Address) -> Option<Place> {
        self.target.memory().locate(address).ok()
    }

    pub fn port_of(&self, place: Place) -> Option<Port> {
        self.target.memory().port_of(place).map(|(port, _)| port)
    }

    pub fn module_at(&self, port: Port) -> Option<&Module> {
        self.modules.iter().find(|module| module.ports.iter().any(|own| own.on_bus() == port.on_bus()))
    }

    pub fn name_of(&self, place: Place) -> Option<&str> {
        self.named.iter().find(|(_, named)| *named == place).map(|(name, _)| name.as_str())
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.taken_names.contains(&name.to_lowercase())
    }

    pub fn is_free(&self, address: Address) -> bool {
        self.place_of(address).is_some_and(|place| place.bits().all(|bit| !self.used.contains(&bit)))
    }

    pub fn is_driven(&self, place: Place) -> bool {
        place.bits().any(|bit| self.driven.contains(&bit))
    }

    /// The lowest free virtual point or counter.
    pub fn spare(&self, area: Area) -> Option<Address> {
        let end = *self.target.memory().system.reserved.start();
        (1..end).map(|number| Address::new(area, number)).find(|&address| self.is_free(address))
    }

    /// All the addresses of a module that suit a kind of point, free or not.
    pub fn addresses_on(&self, module: &Module, kind: PointKind) -> Vec<Address> {
        let side = if kind.is_output() { PortKind::Output } else { PortKind::Input };
        let mut addresses = Vec::new();
        for &port in module.ports.iter().filter(|port| port.kind == side) {
            let address = Address::new(kind.area(self.target), port.address.into());
            if kind.is_bit() {
                addresses
                    .extend((1..=self.point_count(module, port, kind)).map(|point| address.at_point(point)));
            } else if module.model.is_some_and(|model| self.has_values_for(model, kind)) {
                addresses.push(address);
            }
        }
        addresses
    }

    fn point_count(&self, module: &Module, port: Port, kind: PointKind) -> u32 {
        let is_digital = !module.is_declared && self.digital_ports.contains(&port);
        match module.model.or(is_digital.then(|| kind.usual_model(self.target))) {
            Some(&Model { layout: Layout::Points(count), unit: Unit::Plain, .. }) => count,
            _ => 0,
        }
    }

    fn has_values_for(&self, model: &Model, kind: PointKind) -> bool {
        let usual = kind.usual_model(self.target);
        model.name == usual.name || (model.unit == usual.unit && model.unit != Unit::Plain)
    }

    /// Adds the usual module for a kind of point, if its addresses from `first` on are free.
    pub fn add_module_at(&mut self, kind: PointKind, first: u8) -> bool {
        let model = kind.usual_model(self.target);
        // The catalogue has no counts for the DFAI, which has two inputs.
        let (inputs, outputs) = model.addresses.map_or((2, 0), |counts| (counts.inputs, counts.outputs));
        let mut ports = Vec::new();
        for (kind, count) in [(PortKind::Input, inputs), (PortKind::Output, outputs)] {
            ports.extend((first..=u8::MAX).take(count).map(|address| Port { kind, address }));
        }
        let is_free = |&port: &Port| self.target.memory().has_port(port) && self.module_at(port).is_none();
        let fits = ports.len() == inputs + outputs && ports.iter().all(is_free);
        if fits {
            self.modules.push(Module { model: Some(model), ports, is_new: true, is_declared: false });
        }
        fits
    }

    /// Adds the usual module at the lowest free address, if there is one.
    pub fn add_module(&mut self, kind: PointKind) {
        for first in 1..=u8::MAX {
            if self.add_module_at(kind, first) {
                return;
            }
        }
    }

    /// Whether a place on a module can be this kind of point. Where the module's layout is unknown, it may be.
    pub fn suits(&self, place: Place, kind: PointKind) -> bool {
        let Some(port) = self.port_of(place) else { return false };
        let side = if kind.is_output() { PortKind::Output } else { PortKind::Input };
        if port.kind != side || place.as_bit().is_some() != kind.is_bit() {
            return false;
        }
        let Some(module) = self.module_at(port) else { return true };
        match module.model {
            Some(model) if model.layout != Layout::Unknown => {
                let is_listed =
                    self.addresses_on(module, kind).iter().any(|&own| self.place_of(own) == Some(place));
                let is_analog = matches!(model.layout, Layout::Values { .. });
                is_listed || (kind == PointKind::Level && is_analog && model.unit == Unit::Plain)
            }
            _ => true,
        }
    }

    /// The address of a place, written as a number's if the kind of point is one.
    pub fn address_for(&self, place: Place, kind: PointKind) -> Address {
        let address = self.target.memory().address_of(place);
        if kind.is_bit() { address } else { Address { area: kind.area(self.target), ..address } }
    }
}
