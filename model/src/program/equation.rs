use serde::{Deserialize, Serialize};

use super::{Command, Contact, Formula, Operator, Relation, Value};
use crate::{Bit, Origin, Place};

/// A rule, and where it stands in the source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equation {
    /// What it does.
    pub rule: Rule,
    /// Where it was written.
    pub origin: Origin,
}

/// Something that runs when what it reads changes, or when its time comes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Rule {
    /// A point that follows a Boolean formula.
    Logic(Logic),
    /// A point that `T` terms flip.
    Toggle(Toggle),
    /// A count and its comparison.
    Counter(Box<Counter>),
    /// A delay or a pulse.
    Timer(Timer),
    /// A calculation.
    Arithmetic(Arithmetic),
    /// A `SEND` or `BINARY` block.
    Codes(CodeSender),
    /// A `DALI` equation.
    Dali(Dali),
    /// A `SCHEDULER` zone.
    Schedule(Schedule),
    /// The `LOCALIZE` directive.
    Sun(Sun),
    /// An `EVENT` block.
    Events(EventList),
    /// A `LOG` block.
    Values(ValueLog),
    /// A `SERIAL` block.
    Alarms(AlarmPanel),
    /// A `MODEM` block.
    Modem(Box<Modem>),
}

/// A logic, set/reset, threshold, clock or date equation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Logic {
    /// The point that it drives.
    pub output: Bit,
    /// What the point follows.
    pub formula: Formula,
    /// Contacts that clear a counter module's channel when they close.
    pub clears: Vec<(Contact, Place)>,
}

/// An equation with a `T` term. The strongest active input decides.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Toggle {
    /// The point that it drives.
    pub output: Bit,
    /// Its terms, each with what it does.
    pub inputs: Vec<(ToggleAction, Command)>,
}

/// What a term of a [`Toggle`] does, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ToggleAction {
    /// `T`: changes the output over.
    Flip,
    /// `S`: switches it on.
    Set,
    /// `R`: switches it off.
    Reset,
}

/// A counter equation, whose output is the comparison of the count with a threshold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counter {
    /// The point that shows the comparison.
    pub output: Bit,
    /// Where the count is.
    pub count: Place,
    /// How the count is compared.
    pub relation: Relation,
    /// What the count is compared with.
    pub threshold: Value,
    /// The autoreset value. Without one the count stops at `min` and `max`.
    pub rollover: Option<Rollover>,
    /// The lowest count.
    pub min: Value,
    /// The highest count.
    pub max: Value,
    /// Its terms, each with what it does.
    pub inputs: Vec<(CounterAction, Command)>,
    /// Places that follow the count. A byte takes the high half of a 16-bit count.
    pub copies: Vec<Place>,
}

/// Where a count goes round. The dialects write the same limit differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rollover {
    /// The value is the highest count.
    Above(Value),
    /// The value is one more than the highest count.
    At(Value),
}

/// What a term of a counter does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CounterAction {
    /// The value is read as signed.
    Step(Value),
    /// Loads the value.
    Preset(Value),
    /// Holds the count.
    Halt,
}

/// A delay or a pulse. Its times are in tenths of a second.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timer {
    /// The point that it drives.
    pub output: Bit,
    /// Which of the controller's timers it uses.
    pub number: u16,
    /// How the output follows the trigger.
    pub kind: TimerKind,
    /// What starts it.
    pub trigger: Contact,
    /// The delay before the output comes on.
    pub on_delay: Value,
    /// The off delay, or a pulse's length.
    pub off_delay: Value,
    /// Contacts that freeze the running time while they are closed.
    pub halts: Vec<Contact>,
    /// Commands that end the running time.
    pub zeroes: Vec<Command>,
}

/// How a timer's output follows its trigger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TimerKind {
    /// It follows late, by the two delays.
    Delay,
    /// It pulses once when the trigger comes on.
    Pulse,
    /// As `Pulse`, and the trigger restarts a running pulse.
    RetriggerablePulse,
}

/// A calculation, which has no brackets and no precedence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arithmetic {
    /// Where the result goes.
    pub output: Place,
    /// Applied from left to right, starting from 0.
    pub terms: Vec<ArithmeticTerm>,
    /// Whether results stop at the ends of their range rather than wrap.
    pub saturates: bool,
    /// The `P` terms: each loads its value in place of the result.
    pub presets: Vec<(Value, Command)>,
}

/// One step of an [`Arithmetic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArithmeticTerm {
    /// What is done to the result so far.
    pub operator: Operator,
    /// The factor before the value, as in the classic `3A1`. Otherwise 1.
    pub coefficient: u16,
    /// The operand.
    pub value: Value,
}

/// A `SEND` or `BINARY` block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CodeSender {
    /// Where the code goes.
    pub output: Place,
    /// How often it steps to the next active code. `None` is never.
    pub refresh_seconds: Option<u8>,
    /// Each contact with the code that it sends.
    pub codes: Vec<(Contact, u8)>,
}

/// A `DALI` equation: it sends 256 × destination + value whenever a value changes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dali {
    /// The gateway's channel.
    pub output: Place,
    /// Which value goes to which destination.
    pub routes: Vec<DaliRoute>,
}

/// One destination of a [`Dali`] equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DaliRoute {
    /// The destination, as the high byte that is sent.
    pub code: u8,
    /// Where its value is.
    pub source: Place,
    /// Read as signed.
    pub offset: Option<Value>,
}

/// A zone of the weekly scheduler, whose times are in RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule {
    /// The zone, from 1.
    pub zone: u8,
    /// The point that it drives.
    pub output: Bit,
}

/// The `LOCALIZE` directive.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sun {
    /// In degrees east.
    pub longitude: f64,
    /// In degrees north.
    pub latitude: f64,
    /// The hours that standard time is ahead of UTC.
    pub time_zone: i8,
    /// When daylight begins.
    pub sunrise: SunEvent,
    /// When daylight ends.
    pub sunset: SunEvent,
    /// The register for the sun's direction, if one is named.
    pub azimuth: Option<Place>,
    /// The register for the sun's height, if one is named.
    pub elevation: Option<Place>,
    /// The point that is on from sunrise to sunset.
    pub daylight: Bit,
}

/// The `SUNRISE` or `SUNSET` part of `LOCALIZE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SunEvent {
    /// How much later than the sun it comes.
    pub offset_minutes: i8,
    /// The register for its time, if one is named.
    pub register: Option<Place>,
}

/// An `EVENT` or `EVENTC` block, which records changes of points.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventList {
    /// Whether a full list drops its oldest record, and not the new one.
    pub is_circular: bool,
    /// The changes that are recorded.
    pub watches: Vec<Watch>,
}

/// A point and which of its changes matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Watch {
    /// The point.
    pub point: Bit,
    /// Whether its coming on matters.
    pub on: bool,
    /// Whether its going off matters.
    pub off: bool,
}

/// A `LOG` or `LOGC` block, which records changes of values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValueLog {
    /// Whether a full list drops its oldest record, and not the new one.
    pub is_circular: bool,
    /// The values that are recorded.
    pub sources: Vec<LoggedValue>,
}

/// One value of a [`ValueLog`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoggedValue {
    /// Where the value is.
    pub source: Place,
    /// Whether a change to 0 is recorded too.
    pub includes_zero: bool,
}

/// The `SERIAL` block: an alarm sequence with a display.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmPanel {
    /// `ACK`: silences the siren.
    pub acknowledge: Option<Contact>,
    /// `RST`: clears the acknowledged alarms that have gone.
    pub reset: Option<Contact>,
    /// The point that drives the siren.
    pub siren: Option<Bit>,
    /// The alarms that it watches.
    pub alarms: Vec<Alarm>,
}

/// One alarm of an [`AlarmPanel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alarm {
    /// The display's message: the number after `Z`.
    pub message: u16,
    /// What raises it.
    pub contact: Contact,
    /// How it is treated.
    pub options: AlarmOptions,
}

/// The words after an alarm, or else those after `DEFAULT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmOptions {
    /// `MEM`: the alarm stays after its cause has gone, until it is reset.
    pub is_remembered: bool,
    /// `PRN`: the message is printed.
    pub prints: bool,
    /// `SIREN`: the siren sounds.
    pub sounds: bool,
}

/// The `MODEM` block, which keeps alarms and calls for them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modem {
    /// The lines that set the modem up.
    pub setup: Vec<String>,
    /// `TEL1` to `TEL4`.
    pub numbers: [String; 4],
    /// The changes that are alarms.
    pub watches: Vec<Watch>,
}
