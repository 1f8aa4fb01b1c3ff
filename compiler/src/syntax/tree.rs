//! The syntax tree. Numbers whose range is the same on every target have been checked already.

use std::ops::Range;

use morsetto_model::program::{
    AlarmOptions, Connection, Operator, Port, Protocol, PublicVirtuals, Relation, TimerKind, VariableKind,
};
use morsetto_model::{Address, Span, TargetSet};

use super::Names;
use super::constructs::Construct;
pub use super::control::{ControlKind, ControlOperator};

#[derive(Clone, Copy, Debug)]
pub struct Node<T> {
    pub value: T,
    pub span: Span,
}

#[derive(Default)]
pub struct Tree {
    pub statements: Vec<Statement>,
    pub scripts: Vec<ScriptBlock>,
    pub names: Names,
    /// The names and macros that nothing uses.
    pub unused: Vec<Node<String>>,
    pub comments: Vec<Span>,
    pub evidence: Evidence,
}

/// All that tells which target a text was written for, also from statements that could not be read.
#[derive(Default)]
pub struct Evidence {
    pub marks: Vec<Mark>,
    pub addresses: Vec<Node<Address>>,
}

/// A use of a form that only some targets have.
#[derive(Clone, Copy)]
pub struct Mark {
    pub construct: &'static Construct,
    pub span: Span,
}

pub struct Statement {
    pub kind: StatementKind,
    /// For a statement in a macro, the call.
    pub span: Span,
    /// The targets that have every form that it uses.
    pub targets: TargetSet,
}

pub enum StatementKind {
    Equation(Node<Address>, Body),
    Block(Block),
    Directive(Directive),
    /// Its mistake has been reported. The addresses in it are these of the tree's evidence.
    Unreadable {
        addresses: Range<usize>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Amount {
    Number(i64),
    Address(Address),
}

#[derive(Clone, Copy)]
pub struct Contact {
    pub address: Node<Address>,
    pub inverted: bool,
}

/// The right side of an equation.
pub enum Body {
    Logic(Node<Expr>),
    Counter(Box<Counter>),
    Timer(Box<Timer>),
    Arithmetic(Vec<ArithmeticTerm>, Vec<Control>),
    Dali(Vec<DaliRoute>),
}

pub enum Expr {
    Contact(Contact),
    Control(Control),
    Compare(Box<Comparison>),
    Clock(Box<[Node<Moment>; 2]>),
    Date(Box<[Node<Day>; 2]>),
    Not(Box<Node<Expr>>),
    /// Two or more operands of `&`, `^` or `|`.
    Chain(Operator, Vec<Node<Expr>>),
}

/// A point with the operator before it, such as `RLI1.2` or `S(-1)V4`.
pub struct Control {
    pub operator: ControlOperator,
    /// Boxed because few have one, and it would make every expression larger.
    pub argument: Option<Box<Node<Amount>>>,
    pub contact: Contact,
    pub span: Span,
}

impl Control {
    pub fn kind(&self) -> ControlKind {
        self.operator.kind
    }
}

pub struct Comparison {
    pub source: Node<Address>,
    pub relation: Node<Relation>,
    pub threshold: Node<Amount>,
    pub hysteresis: Option<Node<Amount>>,
    /// The threshold and the hysteresis, for each that was wrongly written with a decimal point.
    pub decimals: [Option<Node<f64>>; 2],
}

#[derive(Clone, Copy)]
pub enum Moment {
    Fixed {
        day: Option<u8>,
        minutes: u16,
    },
    /// Minutes of the day, perhaps of a given one.
    StoredInDay(Option<u8>, Node<Address>),
    StoredInWeek(Node<Address>),
}

impl Moment {
    pub fn is_weekly(self) -> bool {
        match self {
            Self::Fixed { day, .. } | Self::StoredInDay(day, _) => day.is_some(),
            Self::StoredInWeek(_) => true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Day {
    pub number: Node<Amount>,
    pub is_yearly: bool,
}

pub struct Counter {
    pub number: Node<Option<u32>>,
    pub copies_to_register: bool,
    pub is_wide: bool,
    pub relation: Node<Relation>,
    pub threshold: Node<Amount>,
    pub autoreset: Option<Node<Amount>>,
    pub min: Option<Node<Amount>>,
    pub max: Option<Node<Amount>>,
    pub controls: Vec<Control>,
    /// The output modules that a classic counter sends its count to.
    pub modules: Vec<Node<Address>>,
}

pub struct Timer {
    pub number: Option<Node<u32>>,
    pub kind: TimerKind,
    pub trigger: Contact,
    pub controls: Vec<Control>,
    pub on_delay: Node<Amount>,
    pub off_delay: Node<Amount>,
}

pub struct ArithmeticTerm {
    pub operator: Operator,
    pub coefficient: u16,
    pub amount: Node<Amount>,
}

pub struct DaliRoute {
    pub code: u8,
    pub source: Node<Address>,
    pub offset: Option<Node<Amount>>,
}

pub struct Watch {
    pub point: Node<Address>,
    pub on: bool,
    pub off: bool,
}

pub struct LoggedValue {
    pub source: Node<Address>,
    pub includes_zero: bool,
}

pub struct Alarm {
    pub message: u16,
    pub contact: Contact,
    pub options: AlarmOptions,
}

/// A statement that runs like an equation, but has no `output =` form.
pub enum Block {
    Codes { output: Node<Address>, refresh_seconds: Option<u8>, codes: Vec<(Contact, u8)> },
    Events { is_circular: bool, watches: Vec<Watch> },
    Values { is_circular: bool, sources: Vec<LoggedValue> },
    Alarms(Box<AlarmPanel>),
    Modem { setup: Vec<String>, numbers: Box<[String; 4]>, watches: Vec<Watch> },
    Schedule { zone: Node<u8>, output: Node<Address> },
    Sun(Box<Sun>),
}

#[derive(Default)]
pub struct AlarmPanel {
    pub acknowledge: Option<Contact>,
    pub reset: Option<Contact>,
    pub siren: Option<Node<Address>>,
    pub alarms: Vec<Alarm>,
}

#[derive(Default)]
pub struct Sun {
    pub longitude: f64,
    pub latitude: f64,
    pub time_zone: i8,
    pub sunrise: SunEvent,
    pub sunset: SunEvent,
    pub azimuth: Option<Node<Address>>,
    pub elevation: Option<Node<Address>>,
}

#[derive(Default)]
pub struct SunEvent {
    pub offset_minutes: i8,
    pub register: Option<Node<Address>>,
}

#[derive(Clone, Copy)]
pub struct AddressRange {
    pub first: Node<Address>,
    pub last: Node<Address>,
}

impl AddressRange {
    pub fn span(self) -> Span {
        self.first.span.to(self.last.span)
    }
}

pub enum Directive {
    Modules {
        model: Option<Node<String>>,
        modules: Vec<Vec<Node<Port>>>,
    },
    /// A range without a value is kept over a power cut.
    PowerOn(Vec<(AddressRange, Option<Node<Amount>>)>),
    Fail(Vec<(AddressRange, Node<Amount>)>),
    ModuleFail(Node<Address>, Vec<Node<Port>>),
    FieldToRam(Vec<AddressRange>),
    RamToField(Vec<AddressRange>),
    Address(u8),
    Id(String),
    Protocol(Connection, Option<Protocol>),
    Modbus(ModbusSlave),
    Share(AddressRange),
    Network(AddressRange),
    Nodes(u8),
    PublicVirtuals(PublicVirtuals),
}

pub struct ModbusSlave {
    pub address: u8,
    pub timeout_ms: u16,
    pub silent_point: Option<Node<Address>>,
    pub blocks: Vec<ModbusBlock>,
}

pub struct ModbusBlock {
    pub first_word: Node<u16>,
    pub count: u16,
    pub first_register: Node<Address>,
}

pub struct ScriptBlock {
    pub number: Node<Option<u8>>,
    pub lines: Vec<Node<ScriptLine>>,
}

/// Where a part is None, it could not be read, and the line only keeps the script's structure.
pub enum ScriptLine {
    Trigger(Option<ScriptTrigger>),
    Declare(Visibility, Vec<Node<String>>),
    Sub(Option<Signature>),
    EndSub,
    If(Option<Node<ScriptExpr>>),
    Else,
    EndIf,
    Label(String),
    Goto(Node<String>),
    Call(Node<ScriptExpr>),
    Return,
    Exit,
    Assign(Node<ScriptExpr>, Node<ScriptExpr>),
}

pub enum ScriptTrigger {
    EverySeconds(u16),
    Edge(Contact),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Local,
    Global,
    Extern,
}

pub struct Signature {
    pub result: Parameter,
    pub parameters: Vec<Parameter>,
}

pub struct Parameter {
    pub name: Node<String>,
    pub kind: VariableKind,
}

#[derive(Clone)]
pub enum ScriptExpr {
    Number(i64),
    Address(Address),
    /// A variable, perhaps with a bit number; a flag; or a function without arguments.
    Name(String, Option<u8>),
    /// `[pointer]`, perhaps with a bit number.
    Pointed(Box<Node<ScriptExpr>>, Option<u8>),
    Call(String, Vec<Node<ScriptExpr>>),
    Not(Box<Node<ScriptExpr>>),
    Operate(Operator, Box<[Node<ScriptExpr>; 2]>),
    Compare(Relation, Box<[Node<ScriptExpr>; 2]>),
}
