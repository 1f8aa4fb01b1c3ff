//! The questions that a recipe asks, and reading their answers.

use morsetto_locale::Language;
use morsetto_model::catalogue::{self, Model};
use morsetto_model::{Area, Dialect, Target};

/// One question.
#[derive(Debug)]
pub struct Field {
    /// In English. For a point, it also ends the point's name.
    pub label: &'static str,
    /// What kind of answer it takes.
    pub kind: FieldKind,
    /// What the templates call it.
    pub(crate) key: &'static str,
}

/// A kind of answer. `usual` is offered first, and a number must be from `min` to `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum FieldKind {
    /// An address.
    Point(PointKind),
    /// A duration, to a tenth of a second.
    Seconds { usual: u16, min: u16, max: u16 },
    /// In degrees Celsius.
    Temperature { usual: u16, min: u16, max: u16 },
    /// A whole number.
    Number { usual: u16, min: u16, max: u16 },
    /// A time such as 22:30.
    TimeOfDay { hour: u8, minute: u8 },
}

/// What is wired to a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    /// A push button.
    Key,
    /// A contact that stays where it is put.
    Switch,
    /// A contact that is closed at rest, so that a broken wire acts like a press.
    ClosedContact,
    /// An output that is on or off.
    Relay,
    /// An output from 0 to 100 per cent.
    Dimmer,
    /// A temperature sensor.
    Temperature,
    /// Any other analog sensor.
    Level,
}

impl FieldKind {
    /// What is written after the answer. It may be empty.
    pub fn unit(&self) -> &'static str {
        match self {
            Self::Seconds { .. } => "s",
            Self::Temperature { .. } => "°C",
            _ => "",
        }
    }
}

impl PointKind {
    pub(crate) fn is_output(self) -> bool {
        matches!(self, Self::Relay | Self::Dimmer)
    }

    pub(crate) fn is_contact(self) -> bool {
        matches!(self, Self::Key | Self::Switch | Self::ClosedContact)
    }

    pub(crate) fn is_bit(self) -> bool {
        self.is_contact() || self == Self::Relay
    }

    pub(crate) fn area(self, target: Target) -> Area {
        match self {
            Self::Key | Self::Switch | Self::ClosedContact => Area::Input,
            Self::Relay => Area::Output,
            Self::Dimmer => Area::AnalogOutput,
            _ if target.dialect() == Dialect::Classic => Area::ClassicAnalog,
            _ => Area::AnalogInput,
        }
    }

    /// The module that is added when none has room.
    pub(crate) fn usual_model(self, target: Target) -> &'static Model {
        let (contatto, domino) = match self {
            Self::Key | Self::Switch | Self::ClosedContact => ("mod8i/a", "df4i"),
            Self::Relay => ("mod8r", "df4rp"),
            Self::Dimmer => ("mod2dm", "dfdi"),
            Self::Temperature => ("clima", "dfta"),
            Self::Level => ("moan/i", "dfai"),
        };
        let name = if target == Target::Dfcp4 { domino } else { contatto };
        catalogue::find(name).unwrap_or(&catalogue::MODELS[0])
    }
}

impl Field {
    pub(crate) const fn point(key: &'static str, label: &'static str, kind: PointKind) -> Self {
        Self { key, label, kind: FieldKind::Point(kind) }
    }

    pub(crate) const fn seconds(
        key: &'static str,
        label: &'static str,
        usual: u16,
        min: u16,
        max: u16,
    ) -> Self {
        Self { key, label, kind: FieldKind::Seconds { usual, min, max } }
    }

    pub(crate) const fn temperature(
        key: &'static str,
        label: &'static str,
        usual: u16,
        min: u16,
        max: u16,
    ) -> Self {
        Self { key, label, kind: FieldKind::Temperature { usual, min, max } }
    }

    pub(crate) const fn number(
        key: &'static str,
        label: &'static str,
        usual: u16,
        min: u16,
        max: u16,
    ) -> Self {
        Self { key, label, kind: FieldKind::Number { usual, min, max } }
    }

    pub(crate) const fn time_of_day(key: &'static str, label: &'static str, hour: u8, minute: u8) -> Self {
        Self { key, label, kind: FieldKind::TimeOfDay { hour, minute } }
    }

    /// Takes a decimal point or comma.
    pub(crate) fn read_number(
        &self,
        text: &str,
        min: u16,
        max: u16,
        language: Language,
    ) -> Result<f64, String> {
        let is_whole = matches!(self.kind, FieldKind::Number { .. });
        let range = f64::from(min)..=f64::from(max);
        let complaint = match text.replace(',', ".").parse::<f64>() {
            Ok(number) if range.contains(&number) && (!is_whole || number.fract() == 0.0) => {
                return Ok(number);
            }
            _ if is_whole => "{}: enter a whole number from {} to {}.",
            _ => "{}: enter a number from {} to {}.",
        };
        Err(language.say(complaint, &[&language.text(self.label), &min, &max]))
    }

    /// Gives the time as `HH:MM`.
    pub(crate) fn read_time(&self, text: &str, language: Language) -> Result<String, String> {
        let (hour, minute) = text.split_once([':', '.']).unwrap_or((text, "0"));
        match (hour.parse::<u8>(), minute.parse::<u8>()) {
            (Ok(hour @ 0..24), Ok(minute @ 0..60)) => Ok(format!("{hour:02}:{minute:02}")),
            _ => Err(language.say("{}: enter a time such as 22:30.", &[&language.text(self.label)])),
        }
    }
}
