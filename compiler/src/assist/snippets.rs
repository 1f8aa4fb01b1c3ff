//! A pattern for every equation, statement and directive.

use Section::*;
use morsetto_model::Target;

/// The tab of a project where a snippet belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// The Equations tab.
    Equations,
    /// The Macros tab.
    Macros,
    /// The Scripts tab.
    Scripts,
    /// A statement of a script.
    InScript,
    /// The Configuration tab.
    Configuration,
}

/// A pattern for one form of the language.
#[derive(Debug)]
pub struct Snippet {
    /// The tab where it belongs.
    pub section: Section,
    targets: &'static [Target],
    /// What is typed to find it.
    pub keys: &'static str,
    /// What it does, in English.
    pub summary: &'static str,
    /// With `${1:text}` for each placeholder.
    pub body: &'static str,
}

const MODERN: &[Target] = &[Target::Mcp4, Target::Dfcp4];
const CLASSIC: &[Target] = &[Target::Mcp, Target::McpPlus];

#[rustfmt::skip]
const SNIPPETS: &[Snippet] = &[
    Snippet { section: Equations, targets: &Target::ALL, keys: "logic", summary: "Combines points: & is and, | is or, ! is not",
        body: "${1:O1.1} = ${2:I1.1} & !${3:I1.2}" },
    Snippet { section: Equations, targets: &Target::ALL, keys: "latch", summary: "One point switches on, another off",
        body: "${1:O1.1} = S${2:I1.1} & R${3:I1.2}" },
    Snippet { section: Equations, targets: &Target::ALL, keys: "toggle", summary: "Each press changes the output over",
        body: "${1:O1.1} = T${2:I1.1} | R${3:I1.2}" },
    Snippet { section: Equations, targets: MODERN, keys: "counter", summary: "Counts presses, and switches at a threshold",
        body: "${1:O1.1} = ${2:C0} >= ${3:10} S(1)${4:I1.1} & P(0)${5:I1.2}" },
    Snippet { section: Equations, targets: CLASSIC, keys: "counter", summary: "Counts presses, and switches at a threshold",
        body: "${1:O1.1} = ${2:C0} > ${3:10} U${4:I1.1} & Z${5:I1.2}" },
    Snippet { section: Equations, targets: MODERN, keys: "threshold", summary: "Compares a value, with a hysteresis",
        body: "${1:O1.1} = ${2:AI2} < ${3:100}, ${4:5}" },
    Snippet { section: Equations, targets: CLASSIC, keys: "threshold", summary: "Compares a value, with a hysteresis",
        body: "${1:O1.1} = ${2:A2} < ${3:100}, ${4:5}" },
    Snippet { section: Equations, targets: MODERN, keys: "calculation", summary: "Works a value out, from left to right",
        body: "${1:R0} = ${2:AI2} * ${3:3} / ${4:4}" },
    Snippet { section: Equations, targets: CLASSIC, keys: "calculation", summary: "Works a value out, from left to right",
        body: "${1:O2} = ${2:A2} / ${3:4} + ${4:20}" },
    Snippet { section: Equations, targets: MODERN, keys: "preset", summary: "Sends a value when a point comes on",
        body: "${1:AO2} = P(${2:50})${3:I1.1}" },
    Snippet { section: Equations, targets: &Target::ALL, keys: "TIMER", summary: "On and off delays, in tenths of a second",
        body: "${1:O1.1} = TIMER(${2:I1.1}, ${3:0}, ${4:600})" },
    Snippet { section: Equations, targets: MODERN, keys: "TIMERP", summary: "One pulse: its delay and length, in tenths of a second",
        body: "${1:O1.1} = TIMERP(${2:I1.1}, ${3:0}, ${4:20})" },
    Snippet { section: Equations, targets: MODERN, keys: "TIMERPR", summary: "A pulse that a new press begins again",
        body: "${1:O1.1} = TIMERPR(${2:I1.1}, ${3:0}, ${4:600})" },
    Snippet { section: Equations, targets: CLASSIC, keys: "pulse", summary: "One pulse: its delay and length, in tenths of a second",
        body: "${1:O1.1} = TIMER(T${2:I1.1}, 0, ${3:20})" },
    Snippet { section: Equations, targets: CLASSIC, keys: "TIMERR", summary: "A pulse that a new press begins again",
        body: "${1:O1.1} = TIMER R (T${2:I1.1}, 0, ${3:600})" },
    Snippet { section: Equations, targets: &Target::ALL, keys: "CLOCK", summary: "On between two times of the day or the week",
        body: "${1:O1.1} = CLOCK(${2:7:00}, ${3:19:00})" },
    Snippet { section: Equations, targets: MODERN, keys: "DATE", summary: "On between two dates, day first",
        body: "${1:O1.1} = DATE(${2:15/10}, ${3:15/04})" },
    Snippet { section: Equations, targets: MODERN, keys: "SCHEDULER", summary: "A virtual point follows a weekly table",
        body: "SCHEDULER ${1:1} (${2:V1})" },
    Snippet { section: Equations, targets: MODERN, keys: "DALI", summary: "Sends values to DALI lights",
        body: "${1:AO2} = DALI(${2:ALL}, ${3:R0})" },
    Snippet { section: Equations, targets: MODERN, keys: "SEND", summary: "Sends a code for each active point",
        body: "SEND${1:2} (${2:5}) = (${3:I1.1}, B${4:001})" },
    Snippet { section: Equations, targets: MODERN, keys: "SENDR", summary: "Puts a code for each active point in a register",
        body: "SENDR${1:0} = (${2:I1.1}, B${3:001})" },
    Snippet { section: Equations, targets: CLASSIC, keys: "BINARY", summary: "Sends a code for each active point",
        body: "BINARY ${1:2} ( B${2:1}=${3:V1} )" },
    Snippet { section: Equations, targets: MODERN, keys: "EVENT", summary: "Records the first changes of points",
        body: "EVENT = (${1:I1.1}, ON, OFF)" },
    Snippet { section: Equations, targets: MODERN, keys: "EVENTC", summary: "Records the latest changes of points",
        body: "EVENTC = (${1:I1.1}, ON, OFF)" },
    Snippet { section: Equations, targets: CLASSIC, keys: "EVENT", summary: "Records the first changes of points",
        body: "EVENT ( ${1:V1} ON OFF )" },
    Snippet { section: Equations, targets: MODERN, keys: "LOG", summary: "Records the first changes of values",
        body: "LOG = (${1:AI2})" },
    Snippet { section: Equations, targets: MODERN, keys: "LOGC", summary: "Records the latest changes of values",
        body: "LOGC = (${1:AI2})" },
    Snippet { section: Equations, targets: &[Target::Mcp], keys: "SERIAL", summary: "An alarm sequence on the serial display",
        body: "SERIAL ( ACK = ${1:V1} RST = ${2:V2} SIREN = ${3:V3} Z001 = ${4:V4} )" },
    Snippet { section: Equations, targets: CLASSIC, keys: "MODEM", summary: "Calls four numbers when a point changes",
        body: "MODEM ( TEL1 = ${1:21} TEL2 = ${2:22} TEL3 = ${3:23} TEL4 = ${4:24} ${5:V1} ON )" },
    Snippet { section: Equations, targets: MODERN, keys: "define", summary: "Gives an address or a number a name",
        body: "define ${1:Pump} ${2:O1.1}" },
    Snippet { section: Equations, targets: CLASSIC, keys: "#define", summary: "Gives an address or a number a name",
        body: "#define %${1:Pump}% ${2:O1.1}" },
    Snippet { section: Macros, targets: MODERN, keys: "MACRO", summary: "Equations to use again with other points",
        body: "MACRO ${1:Room}(${2:Lamp}, ${3:Button})\n  ${2:Lamp} = T ${3:Button}\nENDMACRO" },
    Snippet { section: Scripts, targets: MODERN, keys: "SCRIPT", summary: "Statements that run every so many seconds, or when a point comes on",
        body: "SCRIPT ${1:1}\n  TRIGGER = ${2:V1}\n  ${3:R0 += 1}\nENDSCRIPT" },
    Snippet { section: InScript, targets: MODERN, keys: "IF", summary: "Runs statements on a condition",
        body: "IF ${1:R0 > 5} THEN\n  ${2:V2 = 1}\nELSE\n  ${3:V2 = 0}\nENDIF" },
    Snippet { section: InScript, targets: MODERN, keys: "VAR", summary: "A variable of this script",
        body: "VAR ${1:Count}" },
    Snippet { section: InScript, targets: MODERN, keys: "GLOBAL", summary: "A variable that other scripts can use",
        body: "GLOBAL VAR ${1:Total}" },
    Snippet { section: InScript, targets: MODERN, keys: "EXTERN", summary: "A variable that another script declares",
        body: "EXTERN VAR ${1:Shared}" },
    Snippet { section: InScript, targets: MODERN, keys: "SUB", summary: "A subroutine or a function",
        body: "SUB ${1:Twice}(${2:Value})\n  ${1:Twice} = ${2:Value} * 2\nENDSUB" },
    Snippet { section: InScript, targets: MODERN, keys: "CALL", summary: "Runs a subroutine",
        body: "CALL ${1:Routine}(${2:R0})" },
    Snippet { section: InScript, targets: MODERN, keys: "GOTO", summary: "Jumps to a label",
        body: "GOTO ${1:Done}\n${1:Done}:" },
    Snippet { section: InScript, targets: MODERN, keys: "EXIT", summary: "Ends this run of the script",
        body: "EXIT" },
    Snippet { section: InScript, targets: MODERN, keys: "WORD", summary: "The number of an address's word in memory",
        body: "${1:R0} = WORD(${2:R1})" },
    Snippet { section: InScript, targets: MODERN, keys: "SWAP", summary: "Exchanges the two bytes of a value",
        body: "${1:R0} = SWAP(${2:R1})" },
    Snippet { section: InScript, targets: MODERN, keys: "BMASK", summary: "The mask of a point in its word",
        body: "${1:R0} = BMASK(${2:5})" },
    Snippet { section: InScript, targets: MODERN, keys: "RANDOM", summary: "A random number",
        body: "${1:R0} = RANDOM(0)" },
    Snippet { section: Configuration, targets: MODERN, keys: "ADDRESS", summary: "The controller's own address",
        body: "ADDRESS = (${1:1})" },
    Snippet { section: Configuration, targets: CLASSIC, keys: "ADDRESS", summary: "The controller's own address",
        body: "ADDRESS = ${1:1}" },
    Snippet { section: Configuration, targets: &Target::ALL, keys: "ID", summary: "A text by which the controller is known",
        body: "ID = (${1:Plant})" },
    Snippet { section: Configuration, targets: MODERN, keys: "COM", summary: "The protocols of a serial port",
        body: "COM${1:1} = (FXPXT, ${2:MODBUS})" },
    Snippet { section: Configuration, targets: MODERN, keys: "LAN", summary: "The protocols of the Ethernet port",
        body: "LAN1 = (FXPXT, ${1:MODBUS})" },
    Snippet { section: Configuration, targets: &[Target::McpPlus], keys: "PROTOCOL", summary: "The protocols of a serial port",
        body: "PROTOCOL = ${1:MODBUS}" },
    Snippet { section: Configuration, targets: MODERN, keys: "MODBUS", summary: "Copies a Modbus slave's words to registers and back",
        body: "MODBUS ${1:1} (${2:500}, ${3:V1}) = (W${4:100}, ${5:4}, ${6:R100})" },
    Snippet { section: Configuration, targets: MODERN, keys: "POWERON", summary: "Values at power-up; - keeps the old one",
        body: "POWERON = (${1:R0} = ${2:-})" },
    Snippet { section: Configuration, targets: MODERN, keys: "FAIL", summary: "What an input counts as while its module is silent",
        body: "FAIL = (${1:I1.1} = ${2:1})" },
    Snippet { section: Configuration, targets: MODERN, keys: "MODFAIL", summary: "A virtual point that shows a failed module",
        body: "MODFAIL(${1:V1}) = (${2:I1})" },
    Snippet { section: Configuration, targets: &[Target::Mcp4], keys: "FIELDtoRAM", summary: "The module's own state wins over the controller's",
        body: "FIELDtoRAM = (${1:O1.1})" },
    Snippet { section: Configuration, targets: &[Target::Dfcp4], keys: "RAMtoFIELD", summary: "The controller's state wins over the module's own",
        body: "RAMtoFIELD = (${1:O1.1})" },
    Snippet { section: Configuration, targets: &[Target::Mcp4], keys: "SHARE", summary: "Puts virtual points or registers on the bus",
        body: "SHARE = (${1:V1..V16})" },
    Snippet { section: Configuration, targets: &[Target::Dfcp4], keys: "PUBLICV", summary: "Puts virtual points on the bus",
        body: "PUBLICV = (${1:100}, ${2:8}, ${3:4})" },
    Snippet { section: Configuration, targets: MODERN, keys: "NETWORK", summary: "Words that other controllers receive",
        body: "NETWORK = (${1:R0..R9})" },
    Snippet { section: Configuration, targets: MODERN, keys: "NODESNUM", summary: "How many controllers the network has",
        body: "NODESNUM = (${1:2})" },
    Snippet { section: Configuration, targets: MODERN, keys: "LOCALIZE", summary: "The plant's position, for sunrise and sunset",
        body: "LOCALIZE = (LONGITUDE = ${1:9.19}, LATITUDE = ${2:45.46}, TIMEZONE = ${3:1})" },
    Snippet { section: Configuration, targets: CLASSIC, keys: "CONF", summary: "Modules that no equation mentions",
        body: "CONF ( ${1:I1} & ${2:O1} )" },
];

/// The patterns that are valid on a target.
pub fn snippets(target: Target) -> impl Iterator<Item = &'static Snippet> {
    SNIPPETS.iter().filter(move |snippet| snippet.targets.contains(&target))
}

impl Snippet {
    /// The part after the `=`, if that begins with the keyword.
    pub(super) fn function(&self) -> Option<&'static str> {
        self.body.split_once(" = ").map(|(_, rest)| rest).filter(|rest| rest.starts_with(self.keys))
    }

    /// With the placeholders' own texts.
    pub fn example(&self) -> String {
        let mut pieces = self.body.split("${");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        // Each further piece is `1:text}` and what follows that placeholder.
        for piece in pieces {
            let after_number = piece.split_once(':').map_or(piece, |(_, rest)| rest);
            text += &after_number.replacen('}', "", 1);
        }
        text
    }
}
