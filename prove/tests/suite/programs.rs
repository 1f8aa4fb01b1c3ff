//! Random programs that are small enough to try in every way.

use fastrand::Rng;
use morsetto_model::{Dialect, Target};

/// A program, with what a search of it needs to know.
#[derive(Clone)]
pub struct Sample {
    pub target: Target,
    pub lines: Vec<String>,
    /// Each with the values that it is tried with.
    pub inputs: Vec<(&'static str, Vec<u16>)>,
    /// The points that it drives, the real output last.
    pub points: Vec<String>,
    /// The numbers that it keeps.
    pub words: Vec<&'static str>,
    /// Whether it has a timer with an `H`, whose time a proof does not follow exactly.
    pub has_halt: bool,
}

struct Maker<'a> {
    random: &'a mut Rng,
    sample: Sample,
    /// What the next equation can read.
    readable: Vec<String>,
    timers: u32,
    /// Whether only kinds of equation are made whose whole state an exhaustive search can see.
    is_plain: bool,
}

impl Sample {
    pub fn text(&self) -> String {
        self.lines.join("\n")
    }

    pub fn random(random: &mut Rng, is_plain: bool) -> Self {
        let target =
            [Target::Mcp4, Target::Mcp4, Target::Dfcp4, Target::Mcp, Target::McpPlus][random.usize(..5)];
        let count = random.usize(2..=if is_plain { 4 } else { 6 });
        let points: Vec<_> =
            (1..count).map(|number| format!("V{number}")).chain(["O1.1".to_owned()]).collect();
        let inputs = vec![("I1.1", vec![0, 1]), ("I1.2", vec![0, 1])];
        let sample = Self {
            target,
            lines: Vec::new(),
            inputs,
            points: points.clone(),
            words: Vec::new(),
            has_halt: false,
        };
        let mut maker = Maker {
            random,
            sample,
            readable: vec!["I1.1".to_owned(), "I1.2".to_owned()],
            timers: 0,
            is_plain,
        };
        if maker.random.u32(..5) == 0 {
            maker.readable.push(points[count - 2].clone());
        }
        for point in &points {
            let line = maker.equation(point);
            maker.sample.lines.push(line);
            maker.readable.extend([point.clone(), point.clone()]);
        }
        if maker.is_modern() && maker.random.u32(..5) == 0 {
            let value = maker.one_of(&["-", "1"]);
            let other = maker.one_of(&["", ", V2 = 1", ", O1.1 = 1"]);
            maker.sample.lines.push(format!("POWERON = (V1 = {value}{other})"));
        }
        maker.sample
    }

    /// The text after `always`.
    pub fn random_rule(&self, random: &mut Rng) -> String {
        let others: Vec<_> =
            self.points[..self.points.len() - 1].iter().map(String::as_str).chain(["I1.1", "I1.2"]).collect();
        let other = others[random.usize(..others.len())];
        let third = others[random.usize(..others.len())];
        let mut not = || if random.bool() { "!" } else { "" };
        let condition = format!("!({}O1.1 & {}{other} & {}{third})", not(), not(), not());
        match random.u32(..8) {
            0 => format!("{}00ms between O1.1 and {other}", random.u32(1..=2)),
            1 => format!("O1.1 ends within {}00ms", random.u32(1..=3)),
            _ => condition,
        }
    }
}

impl Maker<'_> {
    fn is_modern(&self) -> bool {
        self.sample.target.dialect() == Dialect::Modern
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    /// The modern choices, or else the classic ones.
    fn by_dialect(&mut self, modern: &[&'static str], classic: &[&'static str]) -> &'static str {
        self.one_of(if self.is_modern() { modern } else { classic })
    }

    fn contact(&mut self) -> String {
        let not = if self.random.u32(..3) == 0 { "!" } else { "" };
        format!("{not}{}", self.readable[self.random.usize(..self.readable.len())])
    }

    fn is_first_use(&mut self, word: &'static str) -> bool {
        let is_new = !self.sample.words.contains(&word);
        if is_new {
            self.sample.words.push(word);
        }
        is_new
    }

    fn analog_input(&mut self) -> &'static str {
        let name = self.by_dialect(&["AI2"], &["A2"]);
        if self.sample.inputs.len() == 2 {
            self.sample.inputs.push((name, vec![0, 1, 2, 3, 4]));
        }
        name
    }

    fn equation(&mut self, point: &str) -> String {
        let [a, b, c] = [(); 3].map(|()| self.contact());
        let set = self.by_dialect(&["S", "S", "SL", "SP", "SPL"], &["S"]);
        let reset = self.by_dialect(&["R", "R", "RL", "RP", "RPL"], &["R"]);
        let right = match self.random.u32(..if self.is_plain { 13 } else { 18 }) {
            0 | 1 => format!(
                "{set}{a} & {reset}{b}{}",
                if self.random.bool() { format!(" & {c}") } else { String::new() }
            ),
            2 => format!("T{a} | {set}{b} | {reset}{c}"),
            3 => format!("T{a} | {reset}{b}"),
            4..=6 if self.timers < 2 || !self.is_plain => self.timer(&a, &b),
            7 if self.is_first_use("C0") => self.counter(&a, &b, &c),
            8 if point != "O1.1" => {
                let relation = self.by_dialect(&["<", "<=", ">", ">=", "=="], &["<", ">"]);
                format!("{} {relation} 2, {}", self.analog_input(), self.random.u32(..2))
            }
            9 if self.is_modern() && self.is_first_use("R1") => {
                let preset = self.one_of(&["P", "PL"]);
                let start = if self.sample.words.contains(&"C0") { "C0 * 2 + 1 / 3 & " } else { "" };
                return format!("R1 = {start}{preset}(1){a} & P(2){b}\n{point} = R1 == 1");
            }
            10 if self.is_modern() && self.is_first_use("R2") => return self.script(point, &a, &b),
            13 => format!(
                "{a} & {}",
                self.by_dialect(&["V2003", "V2010", "V2001", "V2002"], &["V997", "V998", "V1000", "V999"])
            ),
            14 => format!("CLOCK({}:00, {}:30) & {a}", self.random.u32(..24), self.random.u32(..24)),
            15 if self.is_modern() && self.is_first_use("R3") => {
                return format!(
                    "SENDR3 (1) = ({a}, B001, {b}, B002, {c}, B003)\n{point} = R3 == {}",
                    self.random.u32(..4)
                );
            }
            15 if self.sample.target == Target::Mcp && point != "O1.1" && self.is_first_use("C9") => {
                let memory = self.one_of(&["MEM", "NOMEM"]);
                return format!(
                    "V21 = {a}\nV22 = {b}\nV23 = {c}\nSERIAL ( ACK = V21 RST = V22 SIREN = {point} Z001 = V23 {memory} SIREN )"
                );
            }
            16 if self.sample.target == Target::Mcp4 && self.is_first_use("R4") => {
                return format!("FAIL = (I1.1..I1.2 = 1)\nMODFAIL(V30) = (I1)\n{point} = V30 & {a}");
            }
            17 if self.is_modern() && self.is_first_use("R5") => {
                let input = self.analog_input();
                return format!("AO3 = DALI(ALL, {input}(-1))\nR5 = AO3 & 255\n{point} = R5 != 2, 1");
            }
            _ => format!(
                "{a} {} {b} {} {c}",
                self.by_dialect(&["&", "|", "^"], &["&", "|"]),
                self.one_of(&["&", "|"])
            ),
        };
        format!("{point} = {right}")
    }

    fn timer(&mut self, trigger: &str, other: &str) -> String {
        self.timers += 1;
        let on = self.random.u32(..=2);
        let off = self.random.u32(..=2);
        if !self.is_modern() {
            let pulse = format!("(T{trigger}, 0, {})", off.max(1));
            return [
                format!("TIMER({trigger}, {on}, {off})"),
                format!("TIMER{pulse}"),
                format!("TIMER R {pulse}"),
            ][self.random.usize(..3)]
            .clone();
        }
        let extra = self.one_of(&["", "", "", "", "", "Z", "ZL", "H"]);
        self.sample.has_halt |= extra == "H";
        let extra = if extra.is_empty() { String::new() } else { format!(" & {extra}{other}") };
        format!("{}({trigger}{extra}, {on}, {off})", self.one_of(&["TIMER", "TIMER", "TIMERP", "TIMERPR"]))
    }

    fn counter(&mut self, a: &str, b: &str, c: &str) -> String {
        if self.is_modern() {
            let limits = self.one_of(&[", 2", ",,0,3", ", 3, 1, 3"]);
            let third = self.one_of(&["P(1)", "PL(0)", "H", "PP(2)"]);
            format!("C0 {} 2{limits} S(1){a} & S(-1){b} & {third}{c}", self.one_of(&[">=", "==", "<"]))
        } else {
            format!("C0 {} 2, 3 U{a} & D{b} & Z{c}", self.one_of(&[">", "=", "<"]))
        }
    }

    fn script(&mut self, point: &str, trigger: &str, condition: &str) -> String {
        let trigger = if !self.is_plain && self.random.bool() { "1" } else { trigger };
        let step = self.one_of(&["R2 = R2 + 1", "R2 = R2 - 1", "R2 = Twice(R2)", "EXIT", "R2 = R2 ^ 2"]);
        let result = self.one_of(&["R2.1", "R2.2", "ZERO"]);
        format!(
            "SCRIPT 1\nTRIGGER = {trigger}\nIF {condition} THEN\n{step}\nELSE\nR2 = R2 | 1\nENDIF\nIF CARRY THEN\nR2 = 2\nENDIF\nR2 = R2 & 3\n\
             {point} = {result}\nSUB Twice(N)\nTwice = N * 2\nENDSUB\nENDSCRIPT"
        )
    }
}
