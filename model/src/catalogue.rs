//! What is known of the bus modules. The vendor publishes no full list, so other names are allowed.

/// A bus system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The bus of the MCP 4, the MCP and the MCP Plus.
    Contatto,
    /// The bus of the DFCP 4.
    Domino,
}

/// What each address of a module holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// This many points that are on or off.
    Points(u32),
    /// Numbers.
    Values {
        /// How many numbers.
        channels: u32,
        /// The highest value of each.
        max: u16,
    },
    /// The catalogue does not know.
    Unknown,
}

/// What a module's number stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Unit {
    /// A number without a unit.
    #[default]
    Plain,
    /// From 0 to 100 per cent.
    Percent,
    /// 0–10 V in 8 bits.
    Volts,
    /// Tenths of a kelvin.
    Kelvin,
    /// 0–40 °C in 8 bits.
    RoomTemperature,
    /// A level, or a command.
    Dimmer,
    /// A destination in the high byte, and a level or a command in the low.
    Dali,
    /// A channel in the high byte, and its value in the low.
    Dmx,
    /// An input's low byte is the position. Of output points, the odd ones open and the even ones close.
    Shutter,
    /// A count of pulses.
    Pulses,
}

/// How many addresses of each kind a module takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AddressCounts {
    /// Input addresses.
    pub inputs: usize,
    /// Output addresses.
    pub outputs: usize,
    /// Addresses of virtual points on the Domino bus.
    pub virtuals: usize,
}

/// One kind of module.
#[derive(Debug)]
pub struct Model {
    /// The name that a program declares it by.
    pub name: &'static str,
    /// The bus that it is for.
    pub family: Family,
    /// What it is, in a few English words. It may be empty.
    pub purpose: &'static str,
    /// How many addresses it takes, if that is known.
    pub addresses: Option<AddressCounts>,
    /// What each of its addresses holds.
    pub layout: Layout,
    /// What its numbers stand for.
    pub unit: Unit,
    /// The code that a Domino controller's module map shows.
    pub type_code: Option<u8>,
}

const fn contatto(name: &'static str, purpose: &'static str) -> Model {
    Model {
        name,
        family: Family::Contatto,
        purpose,
        addresses: None,
        layout: Layout::Unknown,
        unit: Unit::Plain,
        type_code: None,
    }
}

const fn domino(name: &'static str, purpose: &'static str) -> Model {
    Model { family: Family::Domino, ..contatto(name, purpose) }
}

impl Model {
    const fn takes(self, inputs: usize, outputs: usize, virtuals: usize) -> Self {
        Self { addresses: Some(AddressCounts { inputs, outputs, virtuals }), ..self }
    }

    const fn points(self, points: u32) -> Self {
        Self { layout: Layout::Points(points), ..self }
    }

    const fn values(self, channels: u32, max: u16) -> Self {
        Self { layout: Layout::Values { channels, max }, ..self }
    }

    const fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    const fn code(self, type_code: u8) -> Self {
        Self { type_code: Some(type_code), ..self }
    }
}

/// Every module that the catalogue knows.
pub const MODELS: &[Model] = &[
    contatto("MOD8I/A", "8 inputs").takes(1, 0, 0).points(8),
    contatto("MODINP2/A", "8 inputs").takes(1, 0, 0).points(8),
    contatto("MOD32I/A", "32 inputs"),
    contatto("MOD8R", "8 relays").takes(0, 1, 0).points(8),
    contatto("MODPNP", "8 transistor outputs").takes(0, 1, 0).points(8),
    contatto("MOD4-4R", "4 inputs, 4 relays").takes(1, 1, 0).points(4),
    contatto("MOD2DM", "2 dimmers").takes(2, 2, 0).values(1, 255).unit(Unit::Dimmer),
    contatto("MOAN/I", "0–10 V input").takes(1, 0, 0).values(1, 255).unit(Unit::Volts),
    contatto("MOAN/U", "0–10 V output").takes(0, 1, 0).values(1, 255).unit(Unit::Volts),
    contatto("MOAN/I4", "Analog inputs"),
    contatto("MOD2PT", "Temperature inputs"),
    contatto("MODNTC", "Temperature inputs"),
    contatto("MOD4AM12", "4 analog inputs").takes(1, 0, 0).values(4, 4095),
    contatto("MODCNT", "4 pulse counters").takes(1, 0, 0).values(4, u16::MAX).unit(Unit::Pulses),
    contatto("MOD4TP/I", "4 shutters").takes(1, 1, 0).values(4, u16::MAX).unit(Unit::Shutter),
    contatto("MODDALI", "DALI gateway").values(4, u16::MAX).unit(Unit::Dali),
    contatto("MODDMX", "DMX gateway").unit(Unit::Dmx),
    contatto("CLIMA", "Room thermostat").takes(1, 0, 0).values(1, 255).unit(Unit::RoomTemperature),
    contatto("MODLC", ""),
    contatto("MODGSM3", ""),
    contatto("MODTPD", ""),
    contatto("MODHT", ""),
    contatto("MODANA", ""),
    domino("DF4I", "4 inputs").takes(1, 0, 0).points(4).code(65),
    domino("DF4I/V", "4 inputs, 12 virtual points").takes(1, 0, 3).points(4).code(69),
    domino("DF8IL", "8 inputs, 8 virtual points").takes(2, 0, 2).points(4).code(133),
    domino("DF4RP", "4 relays").takes(0, 1, 0).points(4).code(82),
    domino("DF4R", "4 relays").takes(0, 1, 0).points(4),
    domino("DFTP", "2 shutters").takes(0, 1, 0).points(4).unit(Unit::Shutter),
    domino("DFTP/I", "2 shutters with inputs").takes(1, 1, 0).points(4).code(68).unit(Unit::Shutter),
    domino("DFDI", "Dimmer").takes(0, 1, 0).values(1, 100).code(51).unit(Unit::Percent),
    domino("DFDV", "Dimmer").takes(0, 1, 0).values(1, 100).code(243).unit(Unit::Percent),
    domino("DFDM", "Dimmer").takes(0, 1, 0).values(1, 100).unit(Unit::Percent),
    domino("DFTA", "Temperature input").takes(1, 0, 0).values(1, 4095).unit(Unit::Kelvin),
    domino("DFAI", "2 analog inputs"),
    domino("DFDALI", "DALI gateway").values(1, u16::MAX).unit(Unit::Dali),
    domino("DF8I", ""),
    domino("DF2R", ""),
    domino("DF4IL", ""),
    domino("DF4RP/I", ""),
    domino("DFDT", ""),
    domino("DFDMX", ""),
    domino("DFCT", ""),
    domino("DFTZ", ""),
    domino("DFLUX", ""),
    domino("DFSUN", ""),
    domino("DFMETEO", ""),
    domino("DFCC", ""),
    domino("DFCK3", ""),
    domino("DFWRX", ""),
];

/// The module with this name, in either case.
pub fn find(name: &str) -> Option<&'static Model> {
    MODELS.iter().find(|model| model.name.eq_ignore_ascii_case(name))
}

/// The family that a module name belongs to, whether or not the catalogue lists it.
pub fn family_of(name: &str) -> Option<Family> {
    let begins =
        |prefix: &str| name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    match find(name) {
        Some(model) => Some(model.family),
        None if begins("MOD") || begins("MOAN") => Some(Family::Contatto),
        None if begins("DF") => Some(Family::Domino),
        None => None,
    }
}
