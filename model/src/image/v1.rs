//! Version 1 of the image. Users have stored it, so **the types here never change**.
//!
//! Postcard writes no names: the order of fields and variants is the format. `crate::program` says what
//! they mean.

use super::frozen::{Frozen, frozen_enums, frozen_structs};

mod live {
    pub use crate::program::*;
    pub use crate::{Bit, Origin, Place, Span, Target};
}

/// Eight times the byte's address, plus the bit's index.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Bit(u32);

impl Frozen for Bit {
    type Live = live::Bit;

    fn freeze(bit: &live::Bit) -> Self {
        Self(bit.byte() * 8 + bit.index())
    }

    fn thaw(self) -> live::Bit {
        live::Bit::new(self.0 / 8, self.0 % 8)
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub struct Formula(Vec<Step>);

impl Frozen for Formula {
    type Live = live::Formula;

    fn freeze(live::Formula(steps): &live::Formula) -> Self {
        Self(Frozen::freeze(steps))
    }

    fn thaw(self) -> live::Formula {
        live::Formula(self.0.thaw())
    }
}

// The program, and what all its parts share.

frozen_structs! {
    struct Program {
        target: Target,
        settings: Settings,
        modules: Vec<Module>,
        equations: Vec<Equation>,
        scripting: Scripting,
        symbols: Vec<Symbol>,
    }
    struct Symbol { name: String, meaning: Meaning }
    struct Contact { bit: Bit, inverted: bool }
    struct Origin { span: Span, line: u32 }
    struct Span { start: u32, end: u32 }
}

frozen_enums! {
    enum Target { Mcp4, Dfcp4, Mcp, McpPlus }
    enum Place { Bit(bit: Bit), Byte(address: u32), Word(address: u32) }
    enum Meaning { Place(place: Place), Inverse(bit: Bit), Number(number: i32) }
    enum Value { Constant(number: u16), Stored(place: Place) }
    enum Relation { Less, LessOrEqual, Equal, NotEqual, Greater, GreaterOrEqual }
    enum Operator { Add, Subtract, Multiply, Divide, And, Or, Xor }
}

// Directives and modules.

frozen_structs! {
    struct Settings {
        address: Option<u8>,
        id: Option<String>,
        protocols: Vec<(Connection, Option<Protocol>)>,
        modbus_slaves: Vec<ModbusSlave>,
        shared: Vec<PlaceRange>,
        network: Vec<PlaceRange>,
        network_nodes: Option<u8>,
        public_virtuals: Option<PublicVirtuals>,
        power_on: Vec<(PlaceRange, Option<u16>)>,
        fail_values: Vec<(PlaceRange, u16)>,
        fail_points: Vec<(Bit, Vec<Port>)>,
        field_to_ram: Vec<PlaceRange>,
        ram_to_field: Vec<PlaceRange>,
    }
    struct PlaceRange { first: Place, last: Place }
    struct ModbusSlave { address: u8, timeout_ms: u16, silent_point: Option<Bit>, blocks: Vec<ModbusBlock> }
    struct ModbusBlock { word: u16, registers: PlaceRange }
    struct PublicVirtuals { first_address: u8, count: u16, points_per_address: u8 }
    struct Module { model: Option<String>, ports: Vec<Port>, is_declared: bool }
    struct Port { kind: PortKind, address: u8 }
}

frozen_enums! {
    enum Connection { Com(number: u8), Lan, All }
    enum Protocol { Modbus, ModbusFromOne, JohnsonControls }
    enum PortKind { Input, Analog, Counter, Virtual, Output }
}

// Formulas.

frozen_structs! {
    struct Command { contact: Contact, on_level: bool, has_priority: bool }
    struct Comparison { source: Place, relation: Relation, threshold: Value, hysteresis: Value }
    struct ClockRange { from: Moment, to: Moment, is_weekly: bool }
    struct Moment { day: Option<u8>, minutes: Value }
    struct DateRange { from: Value, to: Value, is_yearly: bool }
}

frozen_enums! {
    enum Step { Term(term: Term), Not, And, Xor, Or }
    enum Term {
        Contact(contact: Contact),
        Set(command: Command),
        Reset(command: Command),
        Compare(comparison: Comparison),
        Clock(range: ClockRange),
        Date(range: DateRange),
    }
}

// Equations and blocks.

frozen_structs! {
    struct Equation { rule: Rule, origin: Origin }
    struct Logic { output: Bit, formula: Formula, clears: Vec<(Contact, Place)> }
    struct Toggle { output: Bit, inputs: Vec<(ToggleAction, Command)> }
    struct Counter {
        output: Bit,
        count: Place,
        relation: Relation,
        threshold: Value,
        rollover: Option<Rollover>,
        min: Value,
        max: Value,
        inputs: Vec<(CounterAction, Command)>,
        copies: Vec<Place>,
    }
    struct Timer {
        output: Bit,
        number: u16,
        kind: TimerKind,
        trigger: Contact,
        on_delay: Value,
        off_delay: Value,
        halts: Vec<Contact>,
        zeroes: Vec<Command>,
    }
    struct Arithmetic { output: Place, terms: Vec<ArithmeticTerm>, saturates: bool, presets: Vec<(Value, Command)> }
    struct ArithmeticTerm { operator: Operator, coefficient: u16, value: Value }
    struct CodeSender { output: Place, refresh_seconds: Option<u8>, codes: Vec<(Contact, u8)> }
    struct Dali { output: Place, routes: Vec<DaliRoute> }
    struct DaliRoute { code: u8, source: Place, offset: Option<Value> }
    struct Schedule { zone: u8, output: Bit }
    struct Sun {
        longitude: f64,
        latitude: f64,
        time_zone: i8,
        sunrise: SunEvent,
        sunset: SunEvent,
        azimuth: Option<Place>,
        elevation: Option<Place>,
        daylight: Bit,
    }
    struct SunEvent { offset_minutes: i8, register: Option<Place> }
    struct EventList { is_circular: bool, watches: Vec<Watch> }
    struct Watch { point: Bit, on: bool, off: bool }
    struct ValueLog { is_circular: bool, sources: Vec<LoggedValue> }
    struct LoggedValue { source: Place, includes_zero: bool }
    struct AlarmPanel { acknowledge: Option<Contact>, reset: Option<Contact>, siren: Option<Bit>, alarms: Vec<Alarm> }
    struct Alarm { message: u16, contact: Contact, options: AlarmOptions }
    struct AlarmOptions { is_remembered: bool, prints: bool, sounds: bool }
    struct Modem { setup: Vec<String>, numbers: [String; 4], watches: Vec<Watch> }
}

frozen_enums! {
    enum Rule {
        Logic(rule: Logic),
        Toggle(rule: Toggle),
        Counter(rule: Box<Counter>),
        Timer(rule: Timer),
        Arithmetic(rule: Arithmetic),
        Codes(rule: CodeSender),
        Dali(rule: Dali),
        Schedule(rule: Schedule),
        Sun(rule: Sun),
        Events(rule: EventList),
        Values(rule: ValueLog),
        Alarms(rule: AlarmPanel),
        Modem(rule: Box<Modem>),
    }
    enum ToggleAction { Flip, Set, Reset }
    enum Rollover { Above(value: Value), At(value: Value) }
    enum CounterAction { Step(value: Value), Preset(value: Value), Halt }
    enum TimerKind { Delay, Pulse, RetriggerablePulse }
}

// Scripts.

frozen_structs! {
    struct Scripting { scripts: Vec<Script>, routines: Vec<Routine>, variables: Vec<Variable> }
    struct Script { number: u8, trigger: Option<Trigger>, body: Vec<Statement>, origin: Origin }
    struct Routine { result: u16, parameters: Vec<u16>, body: Vec<Statement>, script: u16 }
    struct Variable { name: String, kind: VariableKind, owner: Owner }
    struct Statement { action: Action, origin: Origin }
}

frozen_enums! {
    enum Trigger { EverySeconds(seconds: u16), Edge(contact: Contact) }
    enum VariableKind { Word, Bit, Reference }
    enum Owner { Everyone, Script(index: u16), Routine(index: u16) }
    enum Action {
        Assign(storage: Storage, value: Vec<Calculation>),
        If { condition: Vec<Calculation>, otherwise: u32 },
        Else { end: u32 },
        EndIf,
        Label(name: String),
        Goto(statement: u32),
        Call(call: Vec<Calculation>),
        Return,
        Exit,
    }
    enum Storage { Direct(place: Place), Pointed { pointer: Place, bit: Option<u8> } }
    enum Calculation {
        Constant(number: u16),
        WordOf(place: Place),
        Load(storage: Storage),
        Carry,
        Zero,
        Random,
        NotBit,
        NotWord,
        Swap,
        Mask,
        Operate(operator: Operator),
        Compare(relation: Relation),
        Call(routine: u16),
    }
}
