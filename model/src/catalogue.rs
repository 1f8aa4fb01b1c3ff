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
    /// On Domino, the odd output points open and the even ones close. On Contatto, an input's low byte is the
    /// position, and an output takes a command and a value.
    Shutter,
    /// A count of pulses.
    Pulses,
}

/// How a module's number follows from what it measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// The unit that people use, such as `°C`.
    pub symbol: &'static str,
    /// The number at 0 of that unit.
    pub zero: f64,
    /// How much the number grows for each unit.
    pub steps_per_unit: f64,
}

impl Scale {
    /// The module's number for a value in the unit, not yet rounded.
    pub fn number_for(self, value: f64) -> f64 {
        self.zero + value * self.steps_per_unit
    }

    /// The value in the unit that a module's number stands for.
    pub fn value_of(self, number: f64) -> f64 {
        (number - self.zero) / self.steps_per_unit
    }
}

impl Unit {
    /// None unless the number is a measurement.
    pub fn scale(self) -> Option<Scale> {
        let (symbol, zero, steps_per_unit) = match self {
            Self::Volts => ("V", 0.0, 255.0 / 10.0),
            Self::Kelvin => ("°C", 2730.0, 10.0),
            Self::RoomTemperature => ("°C", 0.0, 255.0 / 40.0),
            _ => return None,
        };
        Some(Scale { symbol, zero, steps_per_unit })
    }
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
    contatto("MOD2DV", "Dimmer"),
    contatto("MODLC", "Light sensor"),
    contatto("MODLC-P", "Light sensor"),
    contatto("MODLC-WM", "Light sensor"),
    contatto("CLIMA2", "Room thermostat"),
    contatto("MODANA", "Power meter"),
    contatto("MODANAM", "Power meter"),
    contatto("MOD32IL", "Inputs"),
    contatto("MODGSM3", ""),
    contatto("MODTPD", ""),
    contatto("MODHT", ""),
    contatto("MODPQ5", ""),
    contatto("MODAM2", ""),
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
    domino("DF4RP/I", "4 inputs, 4 relays"),
    domino("DF4RI", "4 inputs, 4 relays"),
    domino("DF4RIR", "4 inputs, 4 relays"),
    domino("DF8RIT", "8 inputs, 8 relays, a thermostat"),
    domino("DFIGLASS", "6 touch keys"),
    domino("DFDT", "Dimmer"),
    domino("DFDI2", "Dimmer"),
    domino("DFDI2B", "Dimmer"),
    domino("DF4DV", "Dimmer"),
    domino("DFLS", "Light sensor"),
    domino("DFLS-P", "Light sensor"),
    domino("DFLUX", "Light sensor"),
    domino("DFCT", "Temperature input"),
    domino("DFTE", "Temperature input"),
    domino("DFTZ", "Temperature input"),
    domino("DFTZ2", "Temperature input"),
    domino("DFANA", "Power meter"),
    domino("DFCC", "Power meter"),
    domino("DFCC2", "Power meter"),
    domino("DF8I", "Inputs"),
    domino("DF4IL", "Inputs"),
    domino("DF2R", ""),
    domino("DFTR", ""),
    domino("DFAM2", ""),
    domino("DFDALI64", ""),
    domino("DFDMX", ""),
    domino("DFSUN", ""),
    domino("DFMETEO", ""),
    domino("DFRHT", ""),
    domino("DFIR", ""),
    domino("DFGSM2", ""),
    domino("DFGSM3", ""),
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
