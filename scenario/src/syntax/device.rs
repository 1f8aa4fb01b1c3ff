//! A `device` line: its tree, and how it is read.

use morsetto_compiler::text::{is_dash, trim};
use morsetto_locale::{Message, message};
use morsetto_vm::Rate;

use super::read::first_word;
use crate::duration;

/// The first word of a device. Several stand for one behaviour, and differ only in how the page draws them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Sort {
    Shutter,
    Gate,
    Awning,
    Tank,
    Room,
    Motor,
    Pump,
    Fan,
    Valve,
}

/// What a point of a device is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Terminal {
    Up,
    Down,
    Top,
    Bottom,
    /// A tank's sensor.
    Level,
    Sensor,
    Coil,
    Feedback,
}

/// One of the things between a device's commas. Times are in milliseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part<Text> {
    /// `up O1.1`
    Wire(Terminal, Text),
    /// `travel 20s`
    Travel(u64),
    /// `after 300ms`
    After(u64),
    /// `start 40`
    Start(Text),
    /// `range 0..255`
    Range(Text, Text),
    /// `drift 2/s`
    Drift(Rate),
    /// `PumpA -5/s`
    Rate(Text, Rate),
    /// `float I1.3 at 200`
    Float(Text, Text),
}

/// What follows the word `device`: `shutter Blind: up O1.1, down O1.2, travel 20s`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceLine<Text> {
    /// What it is.
    pub sort: Sort,
    /// What steps call it.
    pub name: Text,
    /// In the order written.
    pub parts: Vec<Part<Text>>,
}

impl Sort {
    /// Each with its word.
    pub const WORDS: [(Self, &str); 9] = [
        (Self::Shutter, "shutter"),
        (Self::Gate, "gate"),
        (Self::Awning, "awning"),
        (Self::Tank, "tank"),
        (Self::Room, "room"),
        (Self::Motor, "motor"),
        (Self::Pump, "pump"),
        (Self::Fan, "fan"),
        (Self::Valve, "valve"),
    ];

    /// Such as `awning`.
    pub fn word(self) -> &'static str {
        word_for(&Self::WORDS, self)
    }

    /// The sort whose behaviour it has: a shutter, a tank or a motor.
    pub fn behaviour(self) -> Self {
        match self {
            Self::Shutter | Self::Gate | Self::Awning => Self::Shutter,
            Self::Tank | Self::Room => Self::Tank,
            Self::Motor | Self::Pump | Self::Fan | Self::Valve => Self::Motor,
        }
    }
}

impl Terminal {
    const WORDS: [(Self, &str); 8] = [
        (Self::Up, "up"),
        (Self::Down, "down"),
        (Self::Top, "top"),
        (Self::Bottom, "bottom"),
        (Self::Level, "level"),
        (Self::Sensor, "sensor"),
        (Self::Coil, "coil"),
        (Self::Feedback, "feedback"),
    ];

    /// Such as `up`.
    pub fn word(self) -> &'static str {
        word_for(&Self::WORDS, self)
    }
}

/// How many of each time unit make an hour.
pub(super) const PERIODS: [(Rate, &str); 3] = [(3600, "s"), (60, "m"), (1, "h")];
const AT: &str = " at ";
/// No rate moves more than a whole word in a millisecond.
const FASTEST_PER_HOUR: f64 = 65_535.0 * 3_600_000.0;

fn word_for<T: PartialEq>(words: &[(T, &'static str)], wanted: T) -> &'static str {
    words.iter().find(|(each, _)| *each == wanted).map_or("", |&(_, word)| word)
}

fn meaning_of<T: Copy>(words: &[(T, &str)], written: &str) -> Option<T> {
    words.iter().find(|(_, word)| word.eq_ignore_ascii_case(written)).map(|&(meaning, _)| meaning)
}

/// Splits `PumpA -5/s` into the point and the rate. None if it does not end as a rate does.
fn split_rate(text: &str) -> Option<(&str, Result<Rate, Message>)> {
    let (before, period) = text.rsplit_once('/')?;
    let before = trim(before);
    let number = &before[before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len()..];
    let signed = trim(&before[..before.len() - number.len()]);
    let point = signed.strip_suffix(|c| is_dash(c) || c == '+').unwrap_or(signed);
    let sign = if signed.ends_with(is_dash) { -1.0 } else { 1.0 };
    let per_hour = number
        .parse::<f64>()
        .ok()
        .zip(meaning_of(&PERIODS, trim(period)))
        .map(|(amount, times)| amount * times as f64);
    let rate = per_hour
        .filter(|&per_hour| per_hour <= FASTEST_PER_HOUR)
        .map(|per_hour| (sign * per_hour * 1000.0).round() as Rate);
    Some((trim(point), rate.ok_or_else(|| message!("write a rate as `2/s`, `-0.5/m` or `10/h`"))))
}

fn read_part(text: &str) -> Result<Part<&str>, Message> {
    if let Some((point, rate)) = split_rate(text) {
        return match point {
            "" => Err(message!("a rate follows `drift` or a point, and has a decimal point: `drift -0.5/m`")),
            _ if point.eq_ignore_ascii_case("drift") => rate.map(Part::Drift),
            _ => rate.map(|rate| Part::Rate(point, rate)),
        };
    }
    let (word, rest) = first_word(text);
    let unreadable = || {
        message!(
            "`{}` is no part of a device, such as `up O1.1`, `travel 20s`, `range 0..255` or `float I1.3 at 200`",
            text.to_owned()
        )
    };
    if rest.is_empty() {
        return Err(unreadable());
    }
    match word.to_ascii_lowercase().as_str() {
        "travel" => Ok(Part::Travel(duration::parse(rest)?)),
        "after" => Ok(Part::After(duration::parse(rest)?)),
        "start" => Ok(Part::Start(rest)),
        "range" => {
            rest.split_once("..").map(|(low, high)| Part::Range(trim(low), trim(high))).ok_or_else(unreadable)
        }
        "float" => {
            let at = rest.to_ascii_lowercase().rfind(AT).ok_or_else(unreadable)?;
            Ok(Part::Float(trim(&rest[..at]), trim(&rest[at + AT.len()..])))
        }
        _ => meaning_of(&Terminal::WORDS, word)
            .map(|terminal| Part::Wire(terminal, rest))
            .ok_or_else(unreadable),
    }
}

impl<'a> DeviceLine<&'a str> {
    /// An error says what to write instead.
    pub fn read(text: &'a str) -> Result<Self, Message> {
        let form = || message!("write a device as `device shutter Blind: up O1.1, down O1.2, travel 20s`");
        let (head, parts) = text.split_once(':').ok_or_else(form)?;
        let (sort, name) = first_word(trim(head));
        let sort = meaning_of(&Sort::WORDS, sort).ok_or_else(|| {
            message!(
                "a device is a `shutter`, `gate`, `awning`, `tank`, `room`, `motor`, `pump`, `fan` or `valve`"
            )
        })?;
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(message!(
                "a device's name is one word of letters and digits, such as `KitchenBlind`"
            ));
        }
        let parts = parts.split(',').map(trim).filter(|part| !part.is_empty()).map(read_part);
        Ok(Self { sort, name, parts: parts.collect::<Result<_, _>>()? })
    }
}

impl<Text> DeviceLine<Text> {
    /// The parts that are in the program's language.
    pub fn program_texts(&self) -> Vec<&Text> {
        let mut texts = Vec::new();
        for part in &self.parts {
            match part {
                Part::Wire(_, text) | Part::Start(text) | Part::Rate(text, _) => texts.push(text),
                Part::Range(one, other) | Part::Float(one, other) => texts.extend([one, other]),
                Part::Travel(_) | Part::After(_) | Part::Drift(_) => {}
            }
        }
        texts
    }
}
