use serde::{Deserialize, Serialize};

use super::{Command, Contact, Formula, Operator, Relation, Value};
use crate::{Bit, Origin, Place};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equation {
    pub rule: Rule,
    pub origin: Origin,
}

/// Something that runs when what it reads changes, or when its time comes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Rule {
    Logic(Logic),
    Toggle(Toggle),
    Counter(Box<Counter>),
    Timer(Timer),
    Arithmetic(Arithmetic),
    Codes(CodeSender),
    Dali(Dali),
    Schedule(Schedule),
    Sun(Sun),
    Events(EventList),
    Values(ValueLog),
    Alarms(AlarmPanel),
    Modem(Box<Modem>),
}

/// A logic, set/reset, threshold, clock or date equation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Logic {
    pub output: Bit,
    pub formula: Formula,
    /// Contacts that clear a counter module's channel when they close.
    pub clears: Vec<(Contact, Place)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Toggle {
    pub output: Bit,
    pub inputs: Vec<(ToggleAction, Command)>,
}

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ToggleAction {
    Flip,
    Set,
    Reset,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counter {
    pub output: Bit,
    pub count: Place,
    pub relation: Relation,
    pub threshold: Value,
    pub rollover: Option<Rollover>,
    pub min: Value,
    pub max: Value,
    pub inputs: Vec<(CounterAction, Command)>,
    /// Places that follow the count. A byte takes the high half of a 16-bit count.
    pub copies: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rollover {
    /// The value is the highest count.
    Above(Value),
    /// The value is one more than the highest count.
    At(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CounterAction {
    /// The value is read as signed.
    Step(Value),
    Preset(Value),
    Halt,
}

/// Times are in tenths of a second.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timer {
    pub output: Bit,
    pub number: u16,
    pub kind: TimerKind,
    pub trigger: Contact,
    pub on_delay: Value,
    /// The off delay, or a pulse's length.
    pub off_delay: Value,
    pub halts: Vec<Contact>,
    /// Commands that end the running time.
    pub zeroes: Vec<Command>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TimerKind {
    Delay,
    Pulse,
    RetriggerablePulse,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arithmetic {
    pub output: Place,
    /// Applied from left to right, starting from 0.
    pub terms: Vec<ArithmeticTerm>,
    /// Whether results stop at the ends of their range rather than wrap.
    pub saturates: bool,
    pub presets: Vec<(Value, Command)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArithmeticTerm {
    pub operator: Operator,
    pub coefficient: u16,
    pub value: Value,
}

/// A `SEND` or `BINARY` block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CodeSender {
    pub output: Place,
    pub refresh_seconds: Option<u8>,
    pub codes: Vec<(Contact, u8)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dali {
    pub output: Place,
    pub routes: Vec<DaliRoute>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DaliRoute {
    pub code: u8,
    pub source: Place,
    /// Read as signed.
    pub offset: Option<Value>,
}

/// A zone of the weekly scheduler, whose times are in RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule {
    pub zone: u8,
    pub output: Bit,
}

/// The `LOCALIZE` directive.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sun {
    pub longitude: f64,
    pub latitude: f64,
    pub time_zone: i8,
    pub sunrise: SunEvent,
    pub sunset: SunEvent,
    pub azimuth: Option<Place>,
    pub elevation: Option<Place>,
    pub daylight: Bit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SunEvent {
    pub offset_minutes: i8,
    pub register: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventList {
    pub is_circular: bool,
    pub watches: Vec<Watch>,
}

/// A point and which of its changes matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Watch {
    pub point: Bit,
    pub on: bool,
    pub off: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValueLog {
    pub is_circular: bool,
    pub sources: Vec<LoggedValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoggedValue {
    pub source: Place,
    pub includes_zero: bool,
}

/// The `SERIAL` block: an alarm sequence with a display.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmPanel {
    pub acknowledge: Option<Contact>,
    pub reset: Option<Contact>,
    pub siren: Option<Bit>,
    pub alarms: Vec<Alarm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alarm {
    pub message: u16,
    pub contact: Contact,
    pub options: AlarmOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmOptions {
    pub is_remembered: bool,
    pub prints: bool,
    pub sounds: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modem {
    pub setup: Vec<String>,
    pub numbers: [String; 4],
    pub watches: Vec<Watch>,
}
