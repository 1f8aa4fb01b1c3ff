//! The forms that only some targets have, each with what the others write instead.

use morsetto_model::{Target, TargetSet};

#[derive(Debug)]
pub struct Construct {
    pub targets: TargetSet,
    pub name: &'static str,
    pub instead: &'static str,
}

const fn on(targets: TargetSet, name: &'static str, instead: &'static str) -> Construct {
    Construct { targets, name, instead }
}

const fn modern(name: &'static str, instead: &'static str) -> Construct {
    on(TargetSet::MODERN, name, instead)
}

const fn classic(name: &'static str, instead: &'static str) -> Construct {
    on(TargetSet::CLASSIC, name, instead)
}

const fn only(target: Target, name: &'static str, instead: &'static str) -> Construct {
    on(TargetSet::only(target), name, instead)
}

macro_rules! constructs {
    ($($name:ident = $construct:expr;)*) => { $(pub static $name: Construct = $construct;)* };
}

constructs! {
    HASH_DEFINE = classic("`#define`", "write `define Pump O1.1`, and use the name as `Pump`");
    PLAIN_DEFINE = modern("`define`", "write `#define %Pump% O1.1`, and use the name as `%Pump%`");
    BARE_NAME = modern("a name without `%` signs", "write `#define %Pump% O1.1`, and use the name as `%Pump%`");
    MACRO = modern("`MACRO`", "write the equations out for each use");
    SCRIPT = modern("`SCRIPT`", "this controller has no scripts; use counters, timers and analog equations");

    XOR = modern("`^`", "write `A & !B | !A & B`");
    COMMAND_SUFFIX = modern("`L` or `P` after `S` or `R`", "write plain `S` and `R`: here they act on the level");
    MODERN_RELATION = modern("`>=`, `<=`, `==` or `!=`", "write `>` for at least, `<` for at most and `=` for equal");
    SINGLE_EQUALS = classic("comparing with `=`", "write `==`");
    MODULE_BYTE = classic("a whole module written as `O1` or `I1`", "write `AO1` or `AI1` for its value, or `O1.1` for a point");

    MODERN_COUNTING = modern("a counter input such as `S(1)` or `P(5)`", "write `U[1]` to count up, `D[1]` down, `P[5]` to preset and `Z` to clear");
    COUNTER_HALT = modern("a counter's `H` input", "gate the counted point in a virtual point: `V1 = I1.1 & !I1.2`");
    COUNTER_OPTIONS = modern("a counter's `,R`, minimum or maximum", "a classic counter takes a threshold and an autoreset value: `C0 > 10,15`");
    CLASSIC_COUNTING = classic("a counter input such as `U`, `D`, `Z` or `P[5]`", "write `S(1)` to count up, `S(-1)` down, `P(0)` to clear and `P(5)` to preset; for `>` write `>=`");
    WIDE_COUNTER = classic("`#` for a 16-bit counter", "leave it out: every counter has 16 bits here");
    UNNUMBERED_COUNTER = classic("a counter without a number", "give it one: `C0`");
    COUNTER_TO_MODULE = classic("sending a count to a module with `& O1`", "write `C0,R` in the counter and add `AO1 = R0`");

    PULSE_TIMER = modern("`TIMERP` or `TIMERPR`", "write `TIMER(TI1.1, 0, 20)`, or `TIMER R (TI1.1, 0, 20)` to retrigger");
    TIMER_CONTROLS = modern("a timer's `H` or `Z` input", "a classic timer has its trigger alone: `TIMER(I1.1, 30, 10)`");
    CLASSIC_PULSE = classic("`T` before a timer's trigger", "write `TIMERP(I1.1, 0, 20)`, or `TIMERPR(I1.1, 0, 20)` to retrigger");

    DATE = modern("`DATE`", "this controller knows the week only: use `CLOCK(MON:8:00, FRI:18:00)`");
    CLOCK_LIST = classic("several ranges in one `CLOCK`", "write `CLOCK(8:00, 12:00) | CLOCK(14:00, 18:00)`");
    NUMBERED_DAY = classic("a weekday given as a number", "write its name: `MON:8:00`");
    CLOCK_FROM_COUNTER = classic("a time in a counter", "write `XX:R0` for minutes of the day, or `R0` for minutes of the week");
    CLOCK_FROM_REGISTER = modern("a time in a register", "write `C0` for minutes of the day, or `XXX:C0` for minutes of the week");

    PRESET = modern("a preset in a calculation", "preset a counter and send it to the module: `V1 = C0 > 1 P[128]I1.1 & O1`");
    BITWISE = modern("`&`, `|` or `^` in a calculation", "a classic calculation has `+`, `-`, `*` and `/` only");
    COEFFICIENT = classic("a coefficient such as `4A1`", "write `AI1 * 4`, as the first term or in a register of its own");

    SEND = modern("`SEND`", "write `BINARY 4 ( B1=V1 B2=V2 )`");
    DALI = modern("`DALI`", "this controller cannot drive a DALI module");
    BINARY = classic("`BINARY`", "write `SEND4 (2) = ( V1, B001, V2, B002 )`");
    SERIAL = only(Target::Mcp, "`SERIAL`", "latch each alarm with `S` and `R`, and show it with `BINARY` (MCP Plus) or `SEND`");
    MODEM = classic("`MODEM`", "this controller dials no modem; record the alarms with `EVENT = ( V1, ON )`");
    CONF = classic("`CONF`", "declare each module by its type: `MOD8I/A = (I1)` or `DF4I = (I1)`");
    CLASSIC_EVENT = classic("`EVENT` without `=`", "write `EVENT = ( V1, ON, V2, OFF )`");
    MODERN_EVENT = modern("`EVENT =` or `EVENTC`", "write `EVENT ( V1 ON V2 OFF )`");
    LOG = modern("`LOG`", "this controller records points only: `EVENT ( V1 ON )`");

    BARE_ADDRESS = classic("`ADDRESS` without brackets", "write `ADDRESS = (4)`");
    BRACKETED_ADDRESS = modern("`ADDRESS` with brackets", "write `ADDRESS = 4`");
    FREE_ID = modern("an `ID` with spaces or brackets", "write `_` for a space: `ID = (Boiler_room)`");
    BARE_PROTOCOL = only(Target::McpPlus, "`PROTOCOL` without brackets", "write `COM1 = (MODBUS)` on a modern controller; the classic MCP speaks FXP only");
    PORT_PROTOCOL = modern("a protocol list in brackets", "write `PROTOCOL = MODBUS` on an MCP Plus; the classic MCP speaks FXP only");
    CONTATTO_MODULE = only(Target::Mcp4, "declaring a Contatto module", "a classic controller lists its modules as `CONF ( I1 & O1 )`; Domino has its own types, such as `DF4I`");
    DOMINO_MODULE = only(Target::Dfcp4, "declaring a Domino module", "write `MOD8I/A = (I1)` on an MCP 4, or `CONF ( I1 & O1 )` on a classic controller");
    POWERON = modern("`POWERON`", "use `V998`, which rises at start-up: `V1 = C0 > 1 P[50]V998`");
    FAULT_HANDLING = modern("`FAIL` or `MODFAIL`", "use `V1000`, which is on while any module has failed");
    LOCALIZE = modern("`LOCALIZE`", "this controller does not follow the sun; use `CLOCK` or a light sensor");
    SCHEDULER = modern("`SCHEDULER`", "write `V1 = CLOCK(C0, C2)` for times that a supervisor can change");
    NETWORKING = modern("exchanging data with other controllers or Modbus devices", "this controller only answers a supervisor; remove it");
    FIELD_TO_RAM = modern("`FIELDtoRAM`", "this controller always sends its RAM to the outputs; remove it");
    RAM_TO_FIELD = only(Target::Dfcp4, "`RAMtoFIELD`", "that is what this controller does anyway; remove it");
    SHARE = only(Target::Mcp4, "`SHARE`", "write `PUBLICV = (130, 16, 4)` on a DFCP 4; classic controllers publish nothing");
    PUBLICV = only(Target::Dfcp4, "`PUBLICV`", "write `SHARE = (V1..V16)` on an MCP 4; classic controllers publish nothing");
}
