//! Random valid programs and inputs, from a stream of choices that proptest can shrink.

use morsetto_model::Target;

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
