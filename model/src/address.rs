use std::fmt;

/// The letters that begin an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Area {
    /// `I`: an input module's points.
    Input,
    /// `AI`: an input module's channel as a number.
    AnalogInput,
    /// The classic spelling of an analog input: `A1` is 8 bits wide, `A1.3` is 16.
    ClassicAnalog,
    /// `CI`: a channel of a classic counter module.
    CounterModule,
    /// `O`: an output module's points.
    Output,
    /// `AO`: an output module's channel as a number.
    AnalogOutput,
    /// `V`: a virtual point.
    Virtual,
    /// `R`: a register.
    Register,
    /// `C`: a counter.
    Counter,
    /// Two classic counter cells read as one 16-bit number.
    CounterPair,
    /// `@WORD`: a word of RAM, by its number.
    RawWord,
    /// `@RAM`: RAM, by the address of a byte.
    RawRam,
}

impl Area {
    /// Longer prefixes come before those they begin with.
    pub const ALL: [Self; 12] = [
        Self::Input,
        Self::Output,
        Self::Virtual,
        Self::AnalogInput,
        Self::AnalogOutput,
        Self::ClassicAnalog,
        Self::Register,
        Self::CounterModule,
        Self::Counter,
        Self::CounterPair,
        Self::RawWord,
        Self::RawRam,
    ];

    /// The letters, in capitals.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Input => "I",
            Self::AnalogInput => "AI",
            Self::ClassicAnalog => "A",
            Self::CounterModule => "CI",
            Self::Output => "O",
            Self::AnalogOutput => "AO",
            Self::Virtual => "V",
            Self::Register => "R",
            Self::Counter => "C",
            Self::CounterPair => "#C",
            Self::RawWord => "@WORD",
            Self::RawRam => "@RAM",
        }
    }

    /// The area with these letters, which must be in capitals.
    #[inline]
    pub fn with_prefix(prefix: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|area| area.prefix().as_bytes() == prefix)
    }

    /// Whether a field module supplies the value, so that a program cannot write it.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Input | Self::AnalogInput | Self::ClassicAnalog | Self::CounterModule)
    }

    /// Whether it belongs to an output module.
    pub fn is_output(self) -> bool {
        matches!(self, Self::Output | Self::AnalogOutput)
    }
}

/// An operand as it is written, such as `O3:2.5`, before a target gives it a place in RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    /// The letters at its start.
    pub area: Area,
    /// The number after the letters.
    pub number: u32,
    /// The part after `:`.
    pub channel: Option<u32>,
    /// The part after `.`: a point, a bit, or a classic 16-bit module's channel.
    pub point: Option<u32>,
}

impl Address {
    /// An address without a channel or a point, such as `V12`.
    pub const fn new(area: Area, number: u32) -> Self {
        Self { area, number, channel: None, point: None }
    }

    /// Channel 1 is left unwritten.
    pub const fn on_channel(self, channel: u32) -> Self {
        Self { channel: if channel == 1 { None } else { Some(channel) }, ..self }
    }

    /// The same address with a point after the dot.
    pub const fn at_point(self, point: u32) -> Self {
        Self { point: Some(point), ..self }
    }

    /// Whether it names something that is on or off, rather than a number.
    pub fn is_bit(self) -> bool {
        match self.area {
            Area::Virtual => true,
            Area::ClassicAnalog | Area::CounterModule => false,
            _ => self.point.is_some(),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.area.prefix(), self.number)?;
        if let Some(channel) = self.channel {
            write!(f, ":{channel}")?;
        }
        if let Some(point) = self.point {
            write!(f, ".{point}")?;
        }
        Ok(())
    }
}
