//! A program as a proof sees it: who writes each bit, and what the world can do to the others.

use std::ops::Range;

use morsetto_locale::{Message, message};
use morsetto_model::catalogue::{Layout, Model};
use morsetto_model::memory::{Bank, MemoryMap, modern, scheduler};
use morsetto_model::program::{
    Action, Calculation, PlaceRange, Port, PortKind, Role, Rule, Storage, Trigger,
};
use morsetto_model::{Bit, Dialect, Image, Place};
use morsetto_vm::{DateTime, Vm};
use rustc_hash::{FxHashMap, FxHashSet};

/// When a story begins, unless the time matters to it.
pub(crate) const USUAL_START: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

/// An equation or a script, by its position in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Node {
    Equation(usize),
    Script(usize),
}

#[derive(Clone, Default)]
pub(crate) struct Accesses {
    /// Those that it watches are among them.
    pub reads: Vec<Place>,
    pub watched: Vec<Place>,
    pub writes: Vec<Place>,
    pub writes_through_pointer: bool,
    pub reads_through_pointer: bool,
}

/// What a bit is, apart from any equation or script that writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// A module gives it.
    Input,
    /// Another controller or a Modbus slave gives it.
    Foreign,
    /// A supervisor may set it, if the program does not.
    Point,
    Output,
    /// It keeps its value until the program writes it.
    Memory,
    Blink,
    Ready,
    /// It shows that a module or the bus has failed.
    Fault,
    /// The firmware changes it in ways that a proof does not follow.
    Firmware,
}

/// A program, with what its controller holds before power-up.
pub struct Subject {
    pub(crate) image: Image,
    pub(crate) map: &'static MemoryMap,
    pub(crate) memory: Vec<(Place, u16)>,
    /// The controller before its first power-up.
    pub(crate) unpowered: Vm,
    /// The same, just after.
    pub(crate) powered: Vm,
    pub(crate) accesses: FxHashMap<Node, Accesses>,
    writers: FxHashMap<Bit, Vec<Node>>,
    foreign: FxHashSet<Bit>,
    /// None keeps the value.
    power_on: FxHashMap<Bit, Option<bool>>,
    fail_values: FxHashMap<Bit, bool>,
    field_to_ram: FxHashSet<Bit>,
    ram_to_field: FxHashSet<Bit>,
    models: FxHashMap<Port, &'static Model>,
    /// Why nothing at all can be proved of it.
    pub(crate) obstacle: Option<Message>,
}

fn is_in(bank: Option<&Bank>, bit: Bit) -> bool {
    bank.is_some_and(|bank| bank.find(bit.byte()).is_some())
}

/// Which bit of a place's value a bit of RAM is.
pub(crate) fn index_in(place: Place, bit: Bit) -> usize {
    if place.as_bit().is_some() { 0 } else { place.index_of(bit) as usize }
}

fn bits_with_values(place: Place, value: u16) -> impl Iterator<Item = (Bit, bool)> {
    place.bits().map(move |bit| (bit, value >> index_in(place, bit) & 1 == 1))
}

impl Accesses {
    fn add(&mut self, place: Place, role: Role) {
        match role {
            Role::Watched => {
                self.watched.push(place);
                self.reads.push(place);
            }
            Role::Sampled => self.reads.push(place),
            Role::Written => self.writes.push(place),
            Role::Mentioned => {}
        }
    }

    fn of_rule(rule: &Rule, map: &MemoryMap) -> Self {
        let mut accesses = Self::default();
        rule.visit_accesses(map, |access| accesses.add(access.place, access.role));
        if let Rule::Logic(logic) = rule {
            accesses.writes.extend(logic.clears.iter().map(|&(_, channel)| channel));
        }
        accesses
    }

    fn of_script(image: &Image, script: usize) -> Self {
        let scripting = &image.scripting;
        let mut accesses = Self::default();
        if let Some(Trigger::Edge(contact)) = scripting.scripts[script].trigger {
            accesses.add(contact.bit.into(), Role::Watched);
        }
        for action in scripting.bodies_of(script).into_iter().flatten().map(|statement| &statement.action) {
            action.visit_accesses(|access| accesses.add(access.place, access.role));
            accesses.writes_through_pointer |= matches!(action, Action::Assign(Storage::Pointed { .. }, _));
            for step in action.calculations() {
                accesses.reads_through_pointer |= matches!(step, Calculation::Load(Storage::Pointed { .. }));
                let Calculation::Call(routine) = *step else { continue };
                let routine = &scripting.routines[usize::from(routine)];
                accesses.reads.push(scripting.variable_place(routine.result));
                accesses.writes.extend(routine.parameters.iter().map(|&each| scripting.variable_place(each)));
            }
        }
        // The vm passes over a script's write to an input.
        let map = image.target.memory();
        accesses.writes.retain(|&place| !map.is_input(place));
        accesses
    }
}

/// The bytes whose writing does more than store a value.
fn active_bytes(map: &MemoryMap) -> Vec<Range<u32>> {
    let banks = [
        Some(&map.timers),
        map.counter_module_resets.as_ref(),
        map.manual_outputs.as_ref(),
        map.new_virtual_cells.as_ref(),
    ];
    let mut bytes: Vec<_> = banks.into_iter().flatten().map(Bank::extent).collect();
    bytes.extend(map.clock.as_ref().map(|clock| clock.extent.clone()));
    if map.has_scheduler {
        let words = |first: u16, end: u16| u32::from(first) * 2..u32::from(end) * 2;
        bytes.push(words(scheduler::WINDOW, scheduler::WINDOW_COPY + 1));
        bytes.push(words(scheduler::TABLES, scheduler::TABLES + scheduler::ZONES * scheduler::ZONE_WORDS));
    }
    bytes
}

impl Subject {
    /// `memory` is written before power-up. `foreign_words` are those that other controllers publish.
    pub fn new(image: Image, memory: Vec<(Place, u16)>, foreign_words: &[Place]) -> Self {
        let map = image.target.memory();
        let settings = &image.settings;
        let bits_in = |range: PlaceRange| map.places_in(range).flat_map(Place::bits);

        let mut accesses = FxHashMap::default();
        for (index, equation) in image.equations.iter().enumerate() {
            accesses.insert(Node::Equation(index), Accesses::of_rule(&equation.rule, map));
        }
        for (index, _) in
            image.scripting.scripts.iter().enumerate().filter(|(_, script)| script.trigger.is_some())
        {
            accesses.insert(Node::Script(index), Accesses::of_script(&image, index));
        }
        let mut writers: FxHashMap<Bit, Vec<Node>> = FxHashMap::default();
        for (&node, own) in &accesses {
            for bit in own.writes.iter().flat_map(|place| place.bits()) {
                writers.entry(bit).or_default().push(node);
            }
        }
        for nodes in writers.values_mut() {
            nodes.sort_unstable();
            nodes.dedup();
        }

        let mut foreign: FxHashSet<_> = foreign_words.iter().flat_map(|word| word.bits()).collect();
        for slave in &settings.modbus_slaves {
            foreign.extend(slave.silent_point);
            foreign.extend(slave.blocks.iter().flat_map(|block| bits_in(block.registers)));
        }
        let mut power_on = FxHashMap::default();
        for &(range, value) in &settings.power_on {
            for (bit, is_on) in
                map.places_in(range).flat_map(|place| bits_with_values(place, value.unwrap_or(0)))
            {
                power_on.insert(bit, value.map(|_| is_on));
            }
        }
        let mut fail_values = FxHashMap::default();
        for &(range, value) in &settings.fail_values {
            fail_values.extend(map.places_in(range).flat_map(|place| bits_with_values(place, value)));
        }

        let mut unpowered = Vm::new(image.clone(), USUAL_START);
        unpowered.write(memory.iter().copied());
        let mut powered = unpowered.clone();
        powered.power_up();
        let mut subject = Self {
            map,
            memory,
            unpowered,
            powered,
            accesses,
            writers,
            foreign,
            power_on,
            fail_values,
            field_to_ram: settings.field_to_ram.iter().flat_map(|&range| bits_in(range)).collect(),
            ram_to_field: settings.ram_to_field.iter().flat_map(|&range| bits_in(range)).collect(),
            models: image.declared_models(),
            obstacle: None,
            image,
        };
        subject.obstacle = subject.find_obstacle();
        subject
    }

    fn find_obstacle(&self) -> Option<Message> {
        if let Some(Node::Script(index)) = self.pointing_scripts().first().copied() {
            let number = self.image.scripting.scripts[index].number;
            return Some(message!("script {} writes through a pointer, so it could change anything", number));
        }
        let active = active_bytes(self.map);
        let hold = self.map.hold_point().and_then(Place::as_bit);
        let fail_points = self.image.settings.fail_points.iter().map(|(point, _)| point);
        let written = self.writers.keys().chain(self.power_on.keys()).chain(&self.foreign).chain(fail_points);
        let bit = written
            .filter(|&&bit| Some(bit) == hold || active.iter().any(|bytes| bytes.contains(&bit.byte())))
            .min()?;
        Some(message!(
            "the program writes {}, which changes how the controller works",
            self.map.address_of((*bit).into())
        ))
    }

    pub(crate) fn pointing_scripts(&self) -> Vec<Node> {
        let scripts = (0..self.image.scripting.scripts.len()).map(Node::Script);
        scripts.filter(|node| self.accesses.get(node).is_some_and(|own| own.writes_through_pointer)).collect()
    }

    pub(crate) fn rule(&self, node: Node) -> Option<&Rule> {
        if let Node::Equation(index) = node { Some(&self.image.equations[index].rule) } else { None }
    }

    pub(crate) fn writers(&self, bit: Bit) -> &[Node] {
        self.writers.get(&bit).map_or(&[], Vec::as_slice)
    }

    /// Whether modules give all of a place.
    pub(crate) fn is_input(&self, place: Place) -> bool {
        place.bits().all(|bit| self.nature(bit) == Nature::Input)
    }

    /// Whether a bit is an input's, and neither the program nor `POWERON` writes to it.
    pub(crate) fn is_only_given(&self, bit: Bit) -> bool {
        self.nature(bit) == Nature::Input && self.writers(bit).is_empty() && self.power_on(bit).is_none()
    }

    pub(crate) fn nature(&self, bit: Bit) -> Nature {
        match self.own_nature(bit) {
            nature if !self.foreign.contains(&bit) => nature,
            Nature::Point | Nature::Output | Nature::Memory => Nature::Foreign,
            // A module or the firmware writes it as well, and which of the two comes last is not followed.
            _ => Nature::Firmware,
        }
    }

    /// As if there were no other controllers and no Modbus slaves.
    fn own_nature(&self, bit: Bit) -> Nature {
        let map = self.map;
        if map.input_banks().any(|bank| is_in(Some(bank), bit)) {
            return Nature::Input;
        }
        if self.fail_ports(bit).is_some() {
            let is_reserved =
                map.virtual_number(bit).is_some_and(|number| map.system.reserved.contains(&number));
            return if is_reserved { Nature::Firmware } else { Nature::Fault };
        }
        if let Some(number) = map.virtual_number(bit) {
            self.nature_of_virtual(number)
        } else if is_in(map.bus_virtuals.as_ref(), bit) {
            Nature::Point
        } else if is_in(Some(&map.outputs), bit) {
            Nature::Output
        } else if is_in(map.registers.as_ref(), bit)
            || is_in(Some(&map.counters), bit)
            || self.image.scripting.variable_at(bit.into()).is_some()
        {
            Nature::Memory
        } else {
            Nature::Firmware
        }
    }

    fn nature_of_virtual(&self, number: u32) -> Nature {
        let system = &self.map.system;
        let mut rings =
            [Some(self.map.events), self.map.values].into_iter().flatten().filter_map(|list| list.ring);
        let is_of_scripts = [modern::SCRIPT_TIMEOUT_POINT, modern::SCRIPT_ERROR_POINT].contains(&number);
        match number {
            _ if number == system.blink => Nature::Blink,
            _ if number == system.ready => Nature::Ready,
            _ if number == system.module_fault || number == system.bus_fault => Nature::Fault,
            _ if Some(number) == system.summer_time => Nature::Memory,
            _ if Some(number) == system.suspend || is_of_scripts => Nature::Firmware,
            _ if rings.any(|ring| ring.full_point == number) => Nature::Firmware,
            _ => Nature::Point,
        }
    }

    pub(crate) fn is_scheduler_table(&self, bit: Bit) -> bool {
        let words = u32::from(scheduler::TABLES)
            ..u32::from(scheduler::TABLES + scheduler::ZONES * scheduler::ZONE_WORDS);
        self.map.has_scheduler && words.contains(&(bit.byte() / 2))
    }

    /// What `POWERON` says of a bit: its value, or None if it is kept.
    pub(crate) fn power_on(&self, bit: Bit) -> Option<Option<bool>> {
        self.power_on.get(&bit).copied()
    }

    /// What other controllers or the Domino bus get, by `NETWORK`, `SHARE` or `PUBLICV`.
    pub(crate) fn published_bits(&self) -> FxHashSet<Bit> {
        let settings = &self.image.settings;
        let ranges = settings.network.iter().chain(&settings.shared);
        let listed = ranges.flat_map(|&range| self.map.places_in(range)).flat_map(Place::bits);
        let count = settings.public_virtuals.map_or(0, |public| public.count);
        listed.chain((1..=count).map(|number| self.map.virtual_point(number.into()))).collect()
    }

    pub(crate) fn powered_on_places(&self) -> impl Iterator<Item = Place> {
        self.image.settings.power_on.iter().flat_map(|&(range, _)| self.map.places_in(range))
    }

    /// A bit's value just before the equations first run, unless it is an input.
    pub(crate) fn first_value(&self, bit: Bit) -> bool {
        match self.power_on(bit) {
            Some(Some(value)) => value,
            Some(None) => self.unpowered.read(bit.into()) == 1,
            None => false,
        }
    }

    pub(crate) fn fail_value(&self, bit: Bit) -> Option<bool> {
        self.fail_values.get(&bit).copied()
    }

    /// The modules whose failure a `MODFAIL` point shows.
    pub(crate) fn fail_ports(&self, bit: Bit) -> Option<&[Port]> {
        self.image
            .settings
            .fail_points
            .iter()
            .rfind(|(point, _)| *point == bit)
            .map(|(_, ports)| ports.as_slice())
    }

    /// Whether an output takes its module's old state again when that module comes back.
    pub(crate) fn does_field_win(&self, bit: Bit) -> bool {
        let is_default = self.map.field_wins_by_default && !self.ram_to_field.contains(&bit);
        is_in(Some(&self.map.outputs), bit) && (is_default || self.field_to_ram.contains(&bit))
    }

    /// The module of an input or an output, by its address on the bus.
    pub(crate) fn module_of(&self, bit: Bit) -> Option<Port> {
        let (port, _) = self.map.port_of(bit.into())?;
        (port.kind != PortKind::Virtual).then(|| port.on_bus())
    }

    /// Whether the controller notices that a module has failed.
    pub(crate) fn is_polled(&self, port: Port) -> bool {
        let modules = &self.image.modules;
        let polls_all = self.image.target.dialect() == Dialect::Modern
            && modules.iter().all(|module| !module.is_declared);
        polls_all || modules.iter().flat_map(|module| &module.ports).any(|each| each.on_bus() == port)
    }

    /// The input's whole cell and the highest value that its module gives, if that is known.
    pub(crate) fn range_of(&self, bit: Bit) -> Option<(Place, u16)> {
        let (port, channel) = self.map.port_of(bit.into())?;
        let Layout::Values { max, .. } = self.models.get(&port)?.layout else { return None };
        Some((self.map.port_bank(port.kind)?.cell(port.address.into(), channel), max))
    }
}
