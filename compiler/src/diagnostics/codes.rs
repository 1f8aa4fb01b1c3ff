//! Every diagnostic code with its explanation. `morsetto explain` and docs/diagnostics.md are made from this.

use morsetto_locale::Language;

use super::Severity;

/// What `morsetto explain` says about a code.
pub struct Explanation {
    /// The code as it is shown. Its first letter gives the severity.
    pub id: &'static str,
    /// The problem in a few words.
    pub title: &'static str,
    /// Why it is a problem, and what to do.
    pub text: &'static str,
    /// A program that gets this code.
    pub bad: &'static str,
    /// The same program, mended.
    pub good: &'static str,
}

macro_rules! codes {
    ($($name:ident $id:literal $title:literal $text:literal bad $bad:literal good $good:literal;)*) => {
        /// A kind of diagnostic. Its [`id`](Self::id) never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum Code { $(#[doc = $title] $name),* }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The code as it is shown: `E`, `W` or `N`, and a number.
            pub fn id(self) -> &'static str {
                match self {
                    $(Self::$name => $id),*
                }
            }

            /// The code's text and examples, in English.
            pub fn explanation(self) -> Explanation {
                match self {
                    $(Self::$name => Explanation { id: $id, title: $title, text: $text, bad: $bad, good: $good }),*
                }
            }
        }
    };
}

codes! {
    Syntax "E001" "Text that does not fit here"
        "The statement cannot be read from this point on. A statement ends with its line, unless the line ends with `\\`."
        bad "O1.1 = I1.1 &\n       I1.2"
        good "O1.1 = I1.1 & \\\n       I1.2";
    UnknownName "E002" "Unknown name"
        "The word is no address, no keyword and no name that the program defines. A definition may stand anywhere in the file."
        bad "define Button I1.1\nO1.1 = Buton"
        good "define Button I1.1\nO1.1 = Button";
    OpenBracket "E003" "Bracket not closed"
        "Every `(` needs its `)` in the same statement. In a block of several lines, each line but the last ends with `\\`."
        bad "O1.1 = (I1.1 | I1.2 & I1.3"
        good "O1.1 = (I1.1 | I1.2) & I1.3";
    NoSuchAddress "E004" "No such address"
        "The controller has no module, channel, point, register or counter with this number."
        bad "O1.17 = I1.1"
        good "O2.1 = I1.1";
    NumberRange "E005" "Number out of range"
        "The number is outside what the controller accepts in this place."
        bad "O1.1 = TIMER(I1.1, 0, 72000)"
        good "O1.1 = TIMER(I1.1, 0, 36000)";
    WrongOperand "E006" "Wrong kind of operand"
        "A point is on or off, and a register, counter or analog channel holds a number. One cannot stand for the other, and some places take one kind of address only."
        bad "O1.1 = AI2"
        good "O1.1 = AI2 > 100";
    NotWritable "E007" "An input is written"
        "An input takes its value from the field, so a program cannot drive it."
        bad "I1.1 = O1.1"
        good "O1.1 = I1.1";
    TwoDrivers "E008" "Two equations for one output"
        "Each output, register and counter has one equation at most. Join the conditions in one equation."
        bad "O1.1 = I1.1\nO1.1 = I1.2"
        good "O1.1 = I1.1 | I1.2";
    BadName "E009" "Name not allowed"
        "A name begins with a letter or `_` and goes on with letters, digits and `_`. It cannot be an address or a keyword, and it has one meaning."
        bad "define R1 O1.1\nR1 = I1.1"
        good "define Relay1 O1.1\nRelay1 = I1.1";
    Circular "E010" "A definition that needs itself"
        "Names and macros are replaced by what they stand for, so none can lead back to itself."
        bad "define Lamp Light\ndefine Light Lamp\nLamp = I1.1"
        good "define Lamp O1.1\nLamp = I1.1";
    LatchForm "E011" "Malformed set/reset equation"
        "A reset term is true until it acts, so it is joined to the set terms with `&`. With `|` the output would always be on. A `!` goes after `S` or `R`, not before."
        bad "O1.1 = SI1.1 | RI1.2"
        good "O1.1 = SI1.1 & RI1.2";
    ToggleForm "E012" "Malformed toggle"
        "The terms of a toggle are joined with `|`, and each begins with `T`, `S` or `R`. Put other logic in a virtual point."
        bad "O1.1 = TI1.1 & I1.2"
        good "V1 = I1.1 & I1.2\nO1.1 = TV1";
    CounterOverlap "E013" "Counters overlap"
        "On a classic controller a 16-bit counter takes its own cell and the next."
        bad "// target: mcp\nO1.1 = C1 > #300 UI1.1\nO1.2 = C2 > 5 UI1.2"
        good "// target: mcp\nO1.1 = C1 > #300 UI1.1\nO1.2 = C3 > 5 UI1.2";
    TimerForm "E014" "Malformed timer"
        "A timer has one trigger point, perhaps with `H` and `Z` terms, and two times. It is the whole right side of its equation."
        bad "O1.1 = TIMER(I1.1 | I1.2, 0, 300)"
        good "V1 = I1.1 | I1.2\nO1.1 = TIMER(V1, 0, 300)";
    ArithmeticForm "E015" "Malformed calculation"
        "A calculation runs from left to right and has no brackets. Only a real output takes several presets from one point."
        bad "R0 = (R1 + 2) * 3"
        good "R0 = R1 + 2 * 3";
    NoSuchTime "E016" "No such time or date"
        "Times go from 0:00 to 23:59, dates must exist, and both ends of a range have the same form."
        bad "O1.1 = CLOCK(18:00, 24:00)"
        good "O1.1 = CLOCK(18:00, 0:00)";
    OtherTarget "E017" "Written for another controller"
        "This is valid on another target, but not on the one that the program is compiled for. Rewrite it, or choose that target."
        bad "// target: mcp4\nO1.1 = C0 > 9 UI1.1"
        good "// target: mcp4\nO1.1 = C0 >= 9 S(1)I1.1";
    FieldEquation "E018" "An equation of a Domino field module"
        "Shutter (`O`, `C`) and dimmer (`U`, `D`) equations run inside a Domino output module. They are loaded into the module with the vendor's tool and are no part of the controller's program. Only that equation may command a shutter. The controller can give it virtual points to follow."
        bad "// target: dfcp4\nO1.1 = OI2.1 | CI2.2"
        good "// target: dfcp4\nPUBLICV = (130, 4, 4)\nV130.1 = I2.1\nV130.2 = I2.2\n// In the module: O1.1 = OV130.1 | CV130.2";
    Misprint "E019" "A known misprint"
        "Some examples in the manuals are misprinted, most often with a zero for the letter O. The hint gives the fix."
        bad "01.1 = I1.1"
        good "O1.1 = I1.1";
    Repeated "E020" "Given twice"
        "This may stand only once in a program or in its block."
        bad "ADDRESS = (1)\nADDRESS = (2)"
        good "ADDRESS = (2)";
    NeedsAddress "E021" "ADDRESS is missing"
        "A controller needs an address to answer Modbus or to publish on a network. `ADDRESS` stands before any `NETWORK`."
        bad "COM1 = (FXPXT, MODBUS)"
        good "ADDRESS = (1)\nCOM1 = (FXPXT, MODBUS)";
    Capacity "E022" "More than the controller holds"
        "The program asks for more timers, blocks, shared words or the like than the controller has."
        bad "SHARE = (R0..R11)"
        good "SHARE = (R0..R7)\nSHARE = (R8..R11)";
    Arguments "E023" "Wrong arguments"
        "A call gives one argument for each parameter of the macro or subroutine. A point cannot be passed by reference."
        bad "MACRO STEP(OUT, KEY)\n  OUT = TKEY\nENDMACRO\nSTEP(O1.1)"
        good "MACRO STEP(OUT, KEY)\n  OUT = TKEY\nENDMACRO\nSTEP(O1.1, I1.1)";
    Structure "E024" "Block not closed, or out of place"
        "`MACRO`, `SCRIPT`, `SUB` and `IF` each need their closing word, and a script with statements needs a `TRIGGER`."
        bad "SCRIPT 1\n  TRIGGER = 5\n  IF I1.1 THEN\n    R0 += 1\nENDSCRIPT"
        good "SCRIPT 1\n  TRIGGER = 5\n  IF I1.1 THEN\n    R0 += 1\n  ENDIF\nENDSCRIPT";
    OneOperation "E025" "More than one operation in a script line"
        "A script statement does one operation, with no brackets, and an `IF` makes one comparison."
        bad "SCRIPT 1\n  TRIGGER = 5\n  R0 = R1 + R2 + R3\nENDSCRIPT"
        good "SCRIPT 1\n  TRIGGER = 5\n  R0 = R1 + R2\n  R0 = R0 + R3\nENDSCRIPT";
    Undeclared "E026" "Variable, label or subroutine not declared"
        "A script declares its variables with `VAR`, `GLOBAL VAR` or `EXTERN VAR`. A subroutine does not see its script's local variables, and one in another script must stand before the call."
        bad "SCRIPT 1\n  TRIGGER = 5\n  Sum = R1 + R2\n  R0 = Sum / 2\nENDSCRIPT"
        good "SCRIPT 1\n  TRIGGER = 5\n  VAR Sum\n  Sum = R1 + R2\n  R0 = Sum / 2\nENDSCRIPT";
    Directive "E027" "Incomplete or contradictory directive"
        "A part that the directive needs is missing, or it disagrees with another directive."
        bad "MODBUS 1 (500) = (W0, 2, R10)\nMODBUS 2 (800) = (W0, 2, R12)"
        good "MODBUS 1 (800) = (W0, 2, R10)\nMODBUS 2 (800) = (W0, 2, R12)";
    UnknownTarget "E028" "Unknown target"
        "A `// target:` comment names `mcp4`, `dfcp4`, `mcp` or `mcp-plus`, and a file names one target only."
        bad "// target: mcp5\nO1.1 = I1.1"
        good "// target: mcp4\nO1.1 = I1.1";
    TooLarge "E029" "Past a limit of the compiler"
        "Size, nesting and the expansion of names and macros have limits, far above any real program. The language reference lists them."
        bad "define A I1.1|I1.1|I1.1|I1.1|I1.1|I1.1\ndefine B (A|A|A|A|A|A)\ndefine D (B|B|B|B|B|B)\nO1.1 = D"
        good "V1 = I1.1 | I1.2\nO1.1 = V1";
    UndeclaredModule "W001" "Module not declared"
        "A modern controller polls only the modules that its program declares. The simulator runs the others too, but a real plant would not. A program that declares no module at all gets no warning."
        bad "MOD8R = (O1)\nO1.1 = I2.1"
        good "MOD8R = (O1)\nMOD8I/A = (I2)\nO1.1 = I2.1";
    UnknownModule "W002" "Unknown module type"
        "The catalogue is not complete, so the name may be right. The module is shown plainly, with the addresses that it was declared with."
        bad "MOD8RR = (O1)"
        good "MOD8R = (O1)";
    ModuleShape "W003" "Does not match the module"
        "This type of module has other addresses, or fewer points or channels, than the program expects."
        bad "MOD4-4R = (I1, O1)\nO1.5 = I1.1"
        good "MOD4-4R = (I1, O1)\nO1.4 = I1.1";
    NeverDriven "W004" "Read but never driven"
        "Nothing in the program drives this point, so it stays off unless a supervisor writes it."
        bad "V1 = I1.1 | I1.2\nO1.1 = V1 & V2"
        good "V1 = I1.1 | I1.2\nV2 = !I1.3\nO1.1 = V1 & V2";
    NeverRead "W005" "Driven but never read"
        "Nothing in the program reads this virtual point, so only a supervisor can see it."
        bad "V1 = I1.1 | I1.2\nO1.1 = I1.1"
        good "V1 = I1.1 | I1.2\nO1.1 = V1";
    UnusedName "W006" "Name never used"
        "The name, macro or variable is defined and then not used. Often another was used in its place by mistake."
        bad "define Up I1.1\ndefine Down I1.2\nO1.1 = Up\nO1.2 = Up"
        good "define Up I1.1\ndefine Down I1.2\nO1.1 = Up\nO1.2 = Down";
    Oscillates "W007" "A loop that can oscillate"
        "These equations feed each other with no delay, and for some inputs they never come to rest. Break the loop, or put a timer in it."
        bad "O1.1 = I1.1 & !O1.2\nO1.2 = I1.2 & !O1.1"
        good "O1.1 = I1.1 & !I1.2\nO1.2 = I1.2 & !I1.1";
    WordAndPoints "W008" "Used both as a number and as points"
        "The points of a module address are the bits of its analog value: writing one changes the other."
        bad "AO1 = R5\nO1.1 = I1.1"
        good "AO2 = R5\nO1.1 = I1.1";
    WrittenElsewhere "W009" "A counter's cell is written elsewhere"
        "A counter with `,R` keeps overwriting the register of the same number, so the two writers undo each other."
        bad "O1.1 = C4,R > 9 S(1)I1.1\nR4 = AI2"
        good "O1.1 = C4,R > 9 S(1)I1.1\nR5 = AI2";
    ReservedPoint "W010" "A reserved point is written"
        "The controller drives this virtual point itself, or keeps it for later use."
        bad "V2003 = I1.1\nO1.1 = V2003"
        good "V203 = I1.1\nO1.1 = V203";
    KeptLocal "W011" "A local variable is read before it is set"
        "The script relies on the value from its previous run. The simulator keeps it, as an example in the manuals needs, but their text says that it is lost. A global variable is kept for certain."
        bad "SCRIPT 1\n  TRIGGER = 1\n  VAR Runs\n  Runs += 1\n  R0 = Runs\nENDSCRIPT"
        good "SCRIPT 1\n  TRIGGER = 1\n  GLOBAL VAR Runs\n  Runs += 1\n  R0 = Runs\nENDSCRIPT";
    SplitNumber "W012" "Digits with a space between them"
        "Spaces mean nothing in an equation, so the digits are read as one number. Usually a comma is missing."
        bad "O1.1 = AI1 > 200 5"
        good "O1.1 = AI1 > 200, 5";
    LooseDefinition "W013" "A name for an expression without brackets"
        "A name is replaced by its text, so a `!` or `&` beside it applies to only a part of the expression."
        bad "define Doors I1.1 | I1.2\nO1.1 = !Doors"
        good "define Doors V1\nDoors = I1.1 | I1.2\nO1.1 = !Doors";
    CounterWidth "W014" "A counter read at the wrong width"
        "Classic timers, clocks and 16-bit modules read two counter cells, and 8-bit thresholds read one. A `#` before its threshold makes a counter 16 bits wide."
        bad "// target: mcp\nV1 = C0 > 1 P[50]V998\nO1.1 = TIMER(I1.1, 0, C0)"
        good "// target: mcp\nV1 = C0 > #1 P[50]V998\nO1.1 = TIMER(I1.1, 0, C0)";
    NotSimulated "W015" "Accepted, but not simulated"
        "The Johnson Controls protocol is not published, so Morsetto cannot speak it."
        bad "// target: mcp-plus\nADDRESS = 1\nPROTOCOL = JC"
        good "// target: mcp-plus\nADDRESS = 1\nPROTOCOL = MODBUS";
    Suspect "W016" "Valid, but unlikely to be meant"
        "A clock range that is never on, a division by zero, a preset that another hides, or a counter minimum where an autoreset value was meant."
        bad "O1.1 = C0 > 30,,50 S(1)I1.1"
        good "O1.1 = C0 > 30,50 S(1)I1.1";
    Widened "W017" "A range of virtual points is widened"
        "Virtual points are published 16 at a time, so their neighbours are published too."
        bad "SHARE = (V3..V9)"
        good "SHARE = (V1..V16)";
    BrokenLatch "W018" "A latch that cannot work"
        "A reset term is true while it is idle, so one that is joined by `|` holds the output on. A set that no `&` ties to a reset is never switched off."
        bad "O1.1 = SI1.1 & RI1.2 | RI1.3"
        good "O1.1 = SI1.1 & RI1.2 & RI1.3";
    ShutterDriven "W019" "The controller drives a Domino shutter"
        "The manual allows only a shutter module's own equation to open and close. The controller can give it virtual points to follow."
        bad "DF4I = (I2)\nDFTP = (O1)\nO1.1 = I2.1"
        good "DF4I = (I2)\nDFTP = (O1)\nPUBLICV = (130, 4, 4)\nV130.1 = I2.1\n// In the module: O1.1 = OV130.1 | CV130.2";
    LostAtPowerUp "W020" "A power-up value that does not last"
        "An equation overwrites the value at once, or the controller takes the output module's own state instead."
        bad "POWERON = (R4 = 20)\nO1.1 = C4,R > 9 S(1)I1.1"
        good "POWERON = (C4 = 20)\nO1.1 = C4,R > 9 S(1)I1.1";
    LatePreset "W021" "A threshold that is preset too late"
        "A classic controller works its equations out before `V998` rises. Until then a threshold in a counter is 0, which every value reaches."
        bad "// target: mcp\nV1 = C1 > 1 P[64]V998\nO1.1 = A1 > C1"
        good "// target: mcp\nV1 = C1 > 1 P[64]V998\nV2 = A1 > C1\nV3 = TIMER(V998, 1, 0)\nO1.1 = V2 & V3";
    NegativeNumber "W022" "A number below zero"
        "Numbers go from 0 to 65535, so −1 reads as 65535 and is more than any threshold. That happens to the sun's elevation at night, and to degrees Celsius in frost."
        bad "DFTA = (I1)\nDF4R = (O1)\nR0 = AI1 - 2730\nO1.1 = R0 < 30"
        good "DFTA = (I1)\nDF4R = (O1)\nO1.1 = AI1 < 2760";
    OwnUnit "W023" "A threshold in degrees or volts"
        "A threshold is the whole number that the module sends. What follows a comma is the hysteresis; with a space before it, it is taken to be meant so."
        bad "DFTA = (I1)\nDF4R = (O1)\nO1.1 = AI1 < 20,5"
        good "DFTA = (I1)\nDF4R = (O1)\nO1.1 = AI1 < 2935";
    MovedHour "W024" "A time in the hour that summer time moves"
        "On the last Sunday of March the clock jumps from 2:00 to 3:00, and on the last Sunday of October that hour comes twice."
        bad "O1.1 = CLOCK(2:00, 2:30)"
        good "O1.1 = CLOCK(3:00, 3:30)";
    TornArgument "W025" "An argument that changes a macro's meaning"
        "An argument is put into the macro as text, so a `!`, `&` or `S` beside the parameter applies to only a part of it."
        bad "MACRO LAMP(OUT, KEY)\n  OUT = KEY & I1.8\nENDMACRO\nLAMP(O1.1, I1.1 | I1.2)"
        good "MACRO LAMP(OUT, KEY)\n  OUT = KEY & I1.8\nENDMACRO\nV1 = I1.1 | I1.2\nLAMP(O1.1, V1)";
    DeepCalls "W026" "Too many calls inside each other"
        "A controller follows 16 nested calls. At the next, the script stops and `V2005` comes on."
        bad "SCRIPT 1\n  TRIGGER = 1\n  CALL A1\n  EXIT\n  SUB A1(); CALL A2; ENDSUB\n  SUB A2(); CALL A3; ENDSUB\n  SUB A3(); CALL A4; ENDSUB\n  SUB A4(); CALL A5; ENDSUB\n  SUB A5(); CALL A6; ENDSUB\n  SUB A6(); CALL A7; ENDSUB\n  SUB A7(); CALL A8; ENDSUB\n  SUB A8(); CALL A9; ENDSUB\n  SUB A9(); CALL A10; ENDSUB\n  SUB A10(); CALL A11; ENDSUB\n  SUB A11(); CALL A12; ENDSUB\n  SUB A12(); CALL A13; ENDSUB\n  SUB A13(); CALL A14; ENDSUB\n  SUB A14(); CALL A15; ENDSUB\n  SUB A15(); CALL A16; ENDSUB\n  SUB A16(); CALL A17; ENDSUB\n  SUB A17(); R0 = 1; ENDSUB\nENDSCRIPT"
        good "SCRIPT 1\n  TRIGGER = 1\n  CALL A1\n  CALL A2\n  EXIT\n  SUB A1(); R1 = 1; ENDSUB\n  SUB A2(); R2 = 1; ENDSUB\nENDSCRIPT";
    AddressClash "W027" "Published points on a module's address"
        "`PUBLICV` answers on the bus as modules do, so its addresses must be free."
        bad "DF4I = (I130)\nPUBLICV = (130, 4, 4)"
        good "DF4I = (I130)\nPUBLICV = (131, 4, 4)";
    Forbidden "W028" "The manual forbids this"
        "Morsetto runs it, but the target's manual rules it out, so the vendor's tool will probably refuse it. `morsetto check --strict` fails on it."
        bad "// target: mcp\nO1.1 = CLOCK(6:00, 20:00) & I1.1"
        good "// target: mcp\nV1 = CLOCK(6:00, 20:00)\nO1.1 = V1 & I1.1";
    GuessedTarget "N001" "The target was guessed"
        "No target was chosen and the file names none, so it was guessed from what the file uses. `S`, `R` and `>` mean different things on modern and classic controllers, so name it."
        bad "O1.1 = SI1.1 & RI1.2"
        good "// target: mcp4\nO1.1 = SI1.1 & RI1.2";
    Unshown "N002" "The manual never shows this"
        "Morsetto runs it, but nothing in the target's manual says that the vendor's tool takes it. `morsetto check --strict` fails on it."
        bad "O1.1 = I1.1 & AI2 > 100"
        good "V1 = AI2 > 100\nO1.1 = I1.1 & V1";
}

impl Code {
    /// The code with this id, in either case.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.id().eq_ignore_ascii_case(id))
    }

    /// Whether it is about something that the target's manual forbids or never shows.
    pub fn is_unportable(self) -> bool {
        matches!(
            self,
            Self::Forbidden | Self::Unshown | Self::ShutterDriven | Self::ReservedPoint | Self::CounterWidth
        )
    }

    /// How bad a diagnostic with this code is.
    pub fn severity(self) -> Severity {
        match self.id().as_bytes()[0] {
            b'E' => Severity::Error,
            b'W' => Severity::Warning,
            _ => Severity::Note,
        }
    }
}

impl Explanation {
    /// As Markdown, which also reads well in a terminal.
    pub fn in_language(&self, language: Language) -> String {
        let indented =
            |program: &str| program.lines().map(|line| format!("    {line}\n")).collect::<String>();
        let paragraphs = [
            format!("{}: {}\n", self.id, language.text(self.title)),
            format!("{}\n", language.text(self.text)),
            format!("{}\n", language.text("Instead of")),
            indented(self.bad),
            format!("{}\n", language.text("write")),
            indented(self.good),
        ];
        paragraphs.join("\n")
    }
}

impl std::fmt::Display for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.in_language(Language::English))
    }
}

/// The page that describes every code, in English.
pub fn reference() -> String {
    reference_in(Language::English)
}

/// The page that describes every code.
pub fn reference_in(language: Language) -> String {
    let title = language.text("Diagnostics");
    let severities = language.text("An error (E) stops the build; a warning (W) or a note (N) does not.");
    let usage =
        language.text("`morsetto explain CODE` prints one entry, and `morsetto explain` prints this page.");
    let mut page = format!("# {title}\n\n{severities}\n{usage}\n");
    for code in Code::ALL {
        page += "\n## ";
        page += &code.explanation().in_language(language);
    }
    page
}
