use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Program;
use crate::catalogue::{self, Layout, Model};
use crate::memory::{Bank, MemoryMap};
use crate::{Address, Area, Bit, Place};

/// The most places that all the ranges of a program may name together.
pub const MAX_RANGE_PLACES: usize = 100_000;

/// The configuration directives.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// `ADDRESS`: the controller's node and Modbus address.
    pub address: Option<u8>,
    /// `ID`: the text that the controller gives when it is asked who it is.
    pub id: Option<String>,
    /// FXP or FXP-XT is always on; these are the protocols beside it.
    pub protocols: Vec<(Connection, Option<Protocol>)>,
    /// `MODBUS`: the devices that the controller polls.
    pub modbus_slaves: Vec<ModbusSlave>,
    /// The ranges of the `SHARE` lines.
    pub shared: Vec<PlaceRange>,
    /// `NETWORK`: what this controller sends to the others.
    pub network: Vec<PlaceRange>,
    /// `NODESNUM`: how many controllers the network has.
    pub network_nodes: Option<u8>,
    /// `PUBLICV`: the virtual points that show on the Domino bus.
    pub public_virtuals: Option<PublicVirtuals>,
    /// A range without a value keeps the one it had before the power cut.
    pub power_on: Vec<(PlaceRange, Option<u16>)>,
    /// `FAIL`: the values that inputs take while their module does not answer.
    pub fail_values: Vec<(PlaceRange, u16)>,
    /// `MODFAIL`: each point with the modules whose failure switches it on.
    pub fail_points: Vec<(Bit, Vec<Port>)>,
    /// `FIELDtoRAM`: the outputs where the module's own state wins over RAM.
    pub field_to_ram: Vec<PlaceRange>,
    /// `RAMtoFIELD`: the outputs where RAM wins over the module's own state.
    pub ram_to_field: Vec<PlaceRange>,
}

/// The places from one to another, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PlaceRange {
    /// The first place.
    pub first: Place,
    /// The last place.
    pub last: Place,
}

/// A port that a protocol can be set for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Connection {
    /// A serial port, by its number as in `COM1`.
    Com(u8),
    /// The Ethernet port.
    Lan,
    /// What `PROTOCOL` sets.
    All,
}

/// A protocol that a port speaks beside the vendor's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Protocol {
    /// Modbus, as a slave.
    Modbus,
    /// `MODBUS-`: the master's word numbers are one higher than the map's.
    ModbusFromOne,
    /// `JC`, which is not simulated.
    JohnsonControls,
}

/// A device that the controller polls as Modbus master.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModbusSlave {
    /// The slave's Modbus address.
    pub address: u8,
    /// How long the controller waits for its answer.
    pub timeout_ms: u16,
    /// The point that is on while the slave does not answer.
    pub silent_point: Option<Bit>,
    /// What is exchanged with it.
    pub blocks: Vec<ModbusBlock>,
}

/// A run of a slave's words, and the registers that stand for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModbusBlock {
    /// As written in the directive: its range selects the function.
    pub word: u16,
    /// The controller's registers.
    pub registers: PlaceRange,
}

/// The first virtual points, shown on the Domino bus from one address on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PublicVirtuals {
    /// The bus address that shows `V1`.
    pub first_address: u8,
    /// How many virtual points are shown.
    pub count: u16,
    /// How many of them each address shows.
    pub points_per_address: u8,
}

impl PublicVirtuals {
    /// The internal point that a bus virtual point is another name for.
    pub fn internal(self, address: Address) -> Option<Address> {
        let points = u32::from(self.points_per_address);
        let point = address.point?;
        let offset = address.number.checked_sub(self.first_address.into())?;
        let number = offset.checked_mul(points)?.checked_add(point)?;
        let is_published = address.area == Area::Virtual && (1..=points).contains(&point);
        (is_published && number <= self.count.into()).then_some(Address::new(Area::Virtual, number))
    }
}

/// A module on the bus.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Module {
    /// As declared, in capitals. Classic programs and undeclared modules have none.
    pub model: Option<String>,
    /// Its addresses.
    pub ports: Vec<Port>,
    /// Whether a directive names it. Otherwise the program only uses it.
    pub is_declared: bool,
}

impl Program {
    /// The type of the module at each address, where the program declares one that the catalogue knows.
    pub fn declared_models(&self) -> FxHashMap<Port, &'static Model> {
        let mut models = FxHashMap::default();
        for module in &self.modules {
            if let Some(model) = module.model.as_deref().and_then(catalogue::find) {
                models.extend(module.ports.iter().map(|&port| (port, model)));
            }
        }
        models
    }
}

impl Module {
    /// What each of its addresses holds, as far as the catalogue knows.
    pub fn layout(&self) -> Layout {
        self.model.as_deref().and_then(catalogue::find).map_or(Layout::Unknown, |model| model.layout)
    }

    /// How many points each of its addresses has, if the catalogue tells.
    pub fn known_points(&self) -> Option<u32> {
        if let Layout::Points(points) = self.layout() { Some(points) } else { None }
    }
}

/// One bus address of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Port {
    /// What is at the address.
    pub kind: PortKind,
    /// The address on the bus.
    pub address: u8,
}

/// What is at a bus address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum PortKind {
    /// Inputs.
    Input,
    /// A classic 16-bit analog module.
    Analog,
    /// A classic counter module.
    Counter,
    /// Virtual points on the Domino bus.
    Virtual,
    /// Outputs.
    Output,
}

impl PortKind {
    /// Every kind.
    pub const ALL: [Self; 5] = [Self::Input, Self::Analog, Self::Counter, Self::Virtual, Self::Output];

    /// The letter before the address in a module's declaration.
    pub fn letter(self) -> &'static str {
        match self {
            Self::Input => "I",
            Self::Analog => "A",
            Self::Counter => "C",
            Self::Virtual => "V",
            Self::Output => "O",
        }
    }
}

impl Port {
    /// The address as the bus sees it: outputs have one set of addresses, all others share another.
    pub fn on_bus(self) -> Self {
        if self.kind == PortKind::Output { self } else { Self { kind: PortKind::Input, ..self } }
    }
}

impl std::fmt::Display for Port {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.kind.letter(), self.address)
    }
}

impl MemoryMap {
    /// The cells of the modules of one kind, if the target has such modules.
    pub fn port_bank(&self, kind: PortKind) -> Option<&Bank> {
        match kind {
            PortKind::Input => Some(&self.inputs),
            PortKind::Analog => self.analog_modules.as_ref(),
            PortKind::Counter => self.counter_modules.as_ref(),
            PortKind::Virtual => self.bus_virtuals.as_ref(),
            PortKind::Output => Some(&self.outputs),
        }
    }

    /// A module's position in the module tables: input modules come first, then as many output modules.
    pub fn table_slot(&self, port: Port) -> u32 {
        let first_slot = if port.kind == PortKind::Output { self.inputs.numbers.end() + 1 } else { 0 };
        first_slot + u32::from(port.address)
    }

    /// Whether the target can have a module at this address.
    pub fn has_port(&self, port: Port) -> bool {
        self.port_bank(port.kind).is_some_and(|bank| bank.numbers.contains(&port.address.into()))
    }

    /// The module address and channel that a place belongs to.
    pub fn port_of(&self, place: Place) -> Option<(Port, u32)> {
        PortKind::ALL.into_iter().find_map(|kind| {
            let (number, channel) = self.port_bank(kind)?.find(place.first_byte())?;
            Some((Port { kind, address: number as u8 }, channel))
        })
    }
}
