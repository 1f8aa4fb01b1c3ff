//! Random valid programs and inputs, from a stream of choices that proptest can shrink.

use morsetto_model::memory::scheduler::day_table;
use morsetto_model::{Place, Target};

pub struct Choices<'a>(pub std::slice::Iter<'a, u32>);

/// `<rule>` expands to one of a rule's forms, `<1-9>` to a number, and `$` to the equation's own number.
type Grammar = [(&'static str, &'static [&'static str])];

const COMMON: &Grammar = &[
    ("point", &["I1.<1-4>", "V<1-8>", "I2.<1-2>", "O1.<1-8>"]),
    ("contact", &["<point>", "<point>", "!<point>"]),
    ("out", &["V$", "V$", "O1.$"]),
    (
        "expr",
        &[
            "<contact>",
            "<contact>",
            "<contact> & <expr>",
            "<contact> | <expr>",
            "!(<expr>)",
            "(<expr>) & <contact>",
        ],
    ),
    ("time", &["23:<51-59>", "0:<10-20>", "<1-3>:00"]),
];

const MODERN: &Grammar = &[
    ("word", &["R<1-8>", "AI3", "AI3:1", "C<1-8>"]),
    ("value", &["<0-5>", "<0-5>", "R<1-8>"]),
    ("relation", &["==", "!=", ">", ">=", "{", "{="]),
    ("suffix", &["", "L", "P", "PL"]),
    ("operator", &["+", "-", "*", "/", "&", "|", "^"]),
    (
        "statement",
        &[
            "R<20-22> = <word> <operator> <value>",
            "V<20-22> = <contact>",
            "R20.<1-16> = CARRY",
            "AO20 += 1",
            "IF <word> <relation> <value> THEN; <statement>; ELSE; <statement>; ENDIF",
            "R21 = SWAP(<word>)",
            "R22 = RANDOM(0)",
        ],
    ),
    (
        "equation",
        &[
            "<out> = <expr>",
            "<out> = <expr> ^ <contact> & V2003",
            "<out> = (S<suffix><contact> | S<suffix><contact>) & R<suffix><contact>",
            "<out> = T<contact> | S<suffix><contact> | R<suffix><contact>",
            "<out> = C$ <relation> <value>,<value>,<0-1> S(<value>)<contact> & S(-1)<contact> & P<suffix>(<value>)<contact>",
            "<out> = C$ <relation> <value>,,,<3-9> S(2)<contact> & H<contact>",
            "<out> = R<1-8> <relation> <value>,<value> | AI3 <relation> <value> & <contact>",
            "<out> = C$ <relation> <0-3>,<2-5>,<0-1> S(<1-3>)<contact>",
            "<out> = C$ <relation> <0-3>,,<0-2>,<3-5> S(<1-3>)<contact>",
            "<out> = S<suffix><contact> & R<suffix><contact>",
            "<out> = T<contact> | R<suffix><contact>",
            "<out> = TIMER(<contact>, <0-5>, <0-5>)",
            "<out> = TIMER(<contact>, <value>, <value>)",
            "<out> = TIMERP(<contact> & Z<contact>, <value>, <value>)",
            "<out> = TIMERPR(<contact> & H<contact> & ZL<contact>, <value>, <value>)",
            "<out> = CLOCK(<time>, <time>) | CLOCK(SAT:<time>, SUN:<time>) & DATE(<28-29>/03, <29-30>/03)",
            "R$ = <word> <operator> <value> <operator> <word> & P(<value>)I1.1 & PL(<value>)I2.<1-2>",
            "AO1$ = P(1)<contact> & P(2)<contact>",
            "AO1$ = DALI(G<1-16>, <word>, B2, <word>(-<0-3>))",
            "SEND1$ (<1-3>) = (<contact>, B1, <contact>, B2, <contact>, B3)",
            "SCRIPT $; TRIGGER = I1.<1-4>; <statement>; <statement>; ENDSCRIPT",
            "SCRIPT $; TRIGGER = <1-9>; <statement>; ENDSCRIPT",
        ],
    ),
];

const CLASSIC: &Grammar = &[
    ("relation", &["=", ">", "{"]),
    (
        "equation",
        &[
            "<out> = <expr>",
            "<out> = <expr> & V997",
            "<out> = S<contact> & R<contact> & <contact>",
            "<out> = T<contact> | S<contact> | R<contact>",
            "<out> = C$0 <relation> <0-4>,<1-6> U[<1-3>]<contact> & D<contact> & Z<contact> & O1$",
            "<out> = C$0 <relation> #<0-400> D[32]<contact> & P[<1-500>]<contact>",
            "<out> = A3 > <0-5>,<0-2> | A4.2 { <0-5>",
            "<out> = CI5.1 > <0-5> Z<contact>",
            "<out> = TIMER(<contact>, <0-9>, <0-9>)",
            "<out> = TIMER R (T<contact>, 0, <0-9>)",
            "<out> = CLOCK(<time>, <time> | 6:<time>, SUN:<time>)",
            "O1$ = <1-200>A3 - <0-256> * A3 / <1-9>",
            "BINARY 1$ ( B1=V<1-4> B2=V<5-8> )",
        ],
    ),
];

/// A program has at most one of each. Where the sun is given, it sets at about the time that the cases begin.
const MODERN_BLOCKS: &[&str] = &[
    "SCHEDULER 2 (V30)",
    "LOCALIZE = (LONGITUDE = -<67-70>.<0-9>, LATITUDE = <40-50>, TIMEZONE = 1, SUNRISE = (<0-9>, R30), SUNSET = (-<0-3>, R31))",
    "LOCALIZE = (LONGITUDE = <0-179>, LATITUDE = -<0-60>, TIMEZONE = <0-12>, SUNRISE = (0), SUNSET = (0), AZIMUTH = R32, ELEVATION = R33)",
    "EVENT = (I1.<1-2>, ON, V<1-4>, OFF, V<5-8>, ON, OFF)",
    "LOG = (AI3, ZERO, R<1-4>, R<5-8>)",
];

const CLASSIC_BLOCKS: &[&str] = &["EVENT ( V<1-4> ON OFF V<5-8> OFF )"];

const SERIAL_BLOCKS: &[&str] = &[
    "SERIAL ( ACK = V1 RST = V2 SIREN = V30 Z001 = V3 Z002 = !V<4-5> NOMEM Z003 = V<6-8> NOSIREN )",
    "SERIAL ( RST = !V<1-2> SIREN = V30 Z004 = V<3-5> Z005 = V<6-8> )",
];

const MODEM_BLOCK: &str =
    "MODEM ( ATZ \\\n TEL1 = 11 TEL2 = 22 TEL3 = 33 TEL4 = 44 \\\n V<1-4> ON V<5-8> ON OFF )";

/// Every output, virtual point, register and counter that a case can use.
pub fn cells(target: Target) -> Vec<Place> {
    let map = target.memory();
    let banks = [Some(&map.outputs), Some(&map.virtual_cells), map.registers.as_ref(), Some(&map.counters)];
    let mut cells = Vec::new();
    for bank in banks.into_iter().flatten() {
        cells.extend(bank.numbers.clone().take(90).map(|number| bank.cell(number, 1)));
    }
    if map.has_words {
        cells.push(map.virtual_point(morsetto_model::memory::modern::DAYLIGHT_POINT).into());
    }
    cells
}

/// Something that the field or a supervisor does.
#[derive(Debug)]
pub enum Input {
    Set(String, u16),
    Wait(u64),
}

impl Choices<'_> {
    /// When the choices run out, the first and simplest form is taken.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&choice| choice as usize % count)
    }

    fn expand(&mut self, form: &str, dialect: &Grammar) -> String {
        let Some((before, rest)) = form.split_once('<') else { return form.to_owned() };
        let (name, after) = rest.split_once('>').unwrap();
        let middle = if let Some((low, high)) = name.split_once('-') {
            let [low, high] = [low, high].map(|end| end.parse::<usize>().unwrap());
            (low + self.below(high - low + 1)).to_string()
        } else {
            let (_, forms) = dialect.iter().chain(COMMON).find(|(rule, _)| *rule == name).unwrap();
            let form = forms[self.below(forms.len())];
            self.expand(form, dialect)
        };
        format!("{before}{middle}{}", self.expand(after, dialect))
    }

    pub fn equations(&mut self, target: Target) -> Vec<String> {
        let dialect = if target.memory().has_words { MODERN } else { CLASSIC };
        // `{` stands for `<`, which would open a rule.
        (1..=8)
            .map(|own| self.expand("<equation>", dialect).replace('$', &own.to_string()).replace('{', "<"))
            .collect()
    }

    /// Some of the blocks that the target has.
    pub fn blocks(&mut self, target: Target) -> Vec<String> {
        let forms = match target {
            Target::Mcp4 | Target::Dfcp4 => MODERN_BLOCKS.to_vec(),
            Target::Mcp => [CLASSIC_BLOCKS, SERIAL_BLOCKS, &[MODEM_BLOCK]].concat(),
            Target::McpPlus => [CLASSIC_BLOCKS, &[MODEM_BLOCK]].concat(),
        };
        let mut blocks: Vec<String> = Vec::new();
        for form in forms {
            let keyword = form.split(' ').next().unwrap();
            if self.below(2) == 1 && !blocks.iter().any(|block| block.starts_with(keyword)) {
                blocks.push(self.expand(form, &[]));
            }
        }
        blocks
    }

    /// As [`Self::inputs`], with scheduler times and waits of minutes among them.
    pub fn inputs_for_blocks(&mut self, target: Target) -> Vec<Input> {
        let mut inputs = self.inputs(target);
        let mut extras: Vec<Input> = (0..3).map(|_| Input::Wait(self.below(300) as u64 * 1_000)).collect();
        if target.memory().has_scheduler {
            // The cases begin on a Saturday at 23:50.
            for (day, hour, first_minute) in [(6, 23, 50), (7, 0, 0)] {
                let slot = self.below(8) as u16;
                let mut set = |offset, value| {
                    extras.push(Input::Set(format!("@WORD {}", day_table(2, day) + offset), value));
                };
                set(2 * slot, hour << 8 | (first_minute + self.below(5) as u16));
                set(2 * slot + 1, hour << 8 | (first_minute + self.below(10) as u16));
                set(16, if self.below(4) == 0 { !(1 << slot) & 0xFF } else { 1 << slot });
            }
        }
        for extra in extras {
            let is_wait = matches!(extra, Input::Wait(_));
            inputs.insert(self.below(if is_wait { inputs.len() } else { 10 }), extra);
        }
        inputs
    }

    pub fn inputs(&mut self, target: Target) -> Vec<Input> {
        let values =
            if target.memory().has_words { ["AI3", "R<1-8>", "C<1-8>"] } else { ["A3", "A4.2", "CI5.1"] };
        let input = |_| match self.below(8) {
            0..4 => Input::Set(self.expand("<point>", &[]), self.below(2) as u16),
            4 => {
                let operand = values[self.below(values.len())];
                Input::Set(self.expand(operand, &[]), self.below(7) as u16)
            }
            5 | 6 => Input::Wait(self.below(1_200) as u64),
            _ => Input::Wait(self.below(20) as u64 * 1_000),
        };
        (0..40).map(input).collect()
    }
}
