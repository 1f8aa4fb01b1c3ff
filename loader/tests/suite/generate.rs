//! Random programs with every changeable kind of equation.

use fastrand::Rng;
use morsetto_compiler::{Code, compile};
use morsetto_model::Target;

pub const EQUATIONS: usize = 8;

/// Writes one program. Its equation number `own` drives `Vown`, `Rown` or an output, and counts in `Cown`.
pub struct Writer<'a> {
    pub random: &'a mut Rng,
    pub target: Target,
}

impl Writer<'_> {
    fn one_of(&mut self, texts: &[&str]) -> String {
        texts[self.random.usize(..texts.len())].to_owned()
    }

    fn any_equation(&mut self) -> usize {
        self.random.usize(1..=EQUATIONS)
    }

    pub fn output(number: usize) -> String {
        format!("O{}.{}", number.div_ceil(4), (number - 1) % 4 + 1)
    }

    pub fn input(&mut self) -> String {
        format!("I{}.{}", self.random.u8(1..=2), self.random.u8(1..=3))
    }

    pub fn point(&mut self) -> String {
        match self.random.u8(..8) {
            0..5 => self.input(),
            5 | 6 => format!("V{}", self.any_equation()),
            _ => Self::output(self.any_equation()),
        }
    }

    fn contact(&mut self) -> String {
        self.one_of(&["", "", "!"]) + &self.point()
    }

    /// Such as `SL!I1.1`.
    fn command(&mut self, letter: &str) -> String {
        format!("{letter}{}{}", self.one_of(&["", "", "L", "P", "PL"]), self.contact())
    }

    pub fn word(&mut self) -> String {
        match self.random.u8(..4) {
            0 => "AI3".to_owned(),
            1 => format!("C{}", self.any_equation()),
            _ => format!("R{}", self.any_equation()),
        }
    }

    /// Mostly small, so that comparisons go both ways.
    pub fn number(&mut self) -> u16 {
        match self.random.u8(..12) {
            0 => self.random.u16(..),
            1 => [32_768, 32_896, 65_535][self.random.usize(..3)],
            _ => self.random.u16(..7),
        }
    }

    fn value(&mut self) -> String {
        if self.random.u8(..3) == 0 { format!("R{}", self.any_equation()) } else { self.number().to_string() }
    }

    fn relation(&mut self) -> String {
        self.one_of(&["==", "!=", ">", ">=", "<", "<="])
    }

    fn some(&mut self, separator: &str, most: usize, mut write: impl FnMut(&mut Self) -> String) -> String {
        (0..self.random.usize(1..=most)).map(|_| write(self)).collect::<Vec<_>>().join(separator)
    }

    fn logic(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 1 } else { 5 }) {
            0 => self.contact(),
            1 => format!("!({})", self.logic(depth - 1)),
            _ => {
                let operator = self.one_of(&["&", "|", "^"]);
                format!("({}) {operator} ({})", self.logic(depth - 1), self.logic(depth - 1))
            }
        }
    }

    fn latch(&mut self) -> String {
        let sets = self.some(" | ", 2, |writer| writer.command("S"));
        let resets = self.some(" & ", 2, |writer| writer.command("R"));
        format!("({sets}) & {resets}{}", self.one_of(&["", "", " & !I2.3"]))
    }

    fn toggle(&mut self) -> String {
        let others = self.some(" | ", 3, |writer| match writer.random.u8(..3) {
            0 => format!("T{}", writer.contact()),
            1 => writer.command("S"),
            _ => writer.command("R"),
        });
        format!("T{} | {others}", self.contact())
    }

    fn counter(&mut self, own: usize) -> String {
        let limits = self.one_of(&["", ",4", ",5,2", ",,1,5", ",R1", ",6,1,4"]);
        let copy = self.one_of(&["", "", "", ",R"]);
        let inputs = self.some(" & ", 3, |writer| match writer.random.u8(..6) {
            0 => format!("P{}({}){}", writer.one_of(&["", "L", "P"]), writer.value(), writer.contact()),
            1 => format!("H{}", writer.contact()),
            2 => format!("S(-{}){}", writer.random.u8(1..4), writer.contact()),
            3 => format!("S(R{}){}", writer.any_equation(), writer.contact()),
            _ => format!("S({}){}", writer.random.u8(1..4), writer.contact()),
        });
        format!("C{own}{copy} {} {}{limits} {inputs}", self.relation(), self.value())
    }

    fn threshold(&mut self) -> String {
        let separator = self.one_of(&[" | ", " & "]);
        self.some(&separator, 2, |writer| {
            let hysteresis =
                if writer.random.bool() { format!(", {}", writer.value()) } else { String::new() };
            // A comparison that begins with a counter would be a counter's equation.
            let source = writer.word().replace('C', "R");
            format!("{source} {} {}{hysteresis}", writer.relation(), writer.value())
        })
    }

    fn timer(&mut self) -> String {
        let kind = self.one_of(&["TIMER", "TIMER", "TIMERP", "TIMERPR"]);
        let mut inputs = self.contact();
        for letters in ["H", "Z", "ZL"] {
            if self.random.u8(..4) == 0 {
                inputs += &format!(" & {letters}{}", self.contact());
            }
        }
        let [on, off] = [(); 2].map(|()| self.one_of(&["0", "0", "1", "4", "9", "15", "30", "R1"]));
        format!("{kind}({inputs}, {on}, {off})")
    }

    fn calendar(&mut self) -> String {
        let separator = self.one_of(&[" | ", " & "]);
        self.some(&separator, 2, |writer| {
            let mut time = || writer.one_of(&["23:58", "23:59", "0:01", "0:02", "12:00"]);
            let [from, to] = [time(), time()];
            match writer.random.u8(..6) {
                0 => format!("CLOCK(SAT:{from}, SUN:{to})"),
                1 => format!("CLOCK(SUN:{from}, SAT:{to})"),
                2 => writer.one_of(&["DATE(01/03, 05/03)", "DATE(20/12, 28/02)", "DATE(01/03/26, 01/01/27)"]),
                3 => format!("CLOCK(XX:R{}, {to})", writer.any_equation()),
                _ => format!("CLOCK({from}, {to})"),
            }
        })
    }

    fn calculation(&mut self) -> String {
        let terms = self.some(" ", 4, |writer| {
            let operator = writer.one_of(&["+", "-", "*", "/", "&", "|", "^"]);
            let operand =
                if writer.random.bool() { writer.word() } else { writer.number().max(1).to_string() };
            format!("{operator} {operand}")
        });
        let presets = self.some(" & ", 2, |writer| {
            format!("P{}({}){}", writer.one_of(&["", "L"]), writer.value(), writer.contact())
        });
        match self.random.u8(..4) {
            0 => presets,
            1 => format!("{} {terms} & {presets}", self.word()),
            _ => format!("{} {terms}", self.word()),
        }
    }

    fn equation(&mut self, own: usize) -> String {
        let formula = match self.random.u8(..9) {
            0 => return format!("{}{own} = {}", self.one_of(&["R", "R", "AO1"]), self.calculation()),
            1 => self.logic(3),
            2 => self.latch(),
            3 => self.toggle(),
            4 => self.counter(own),
            5 => self.threshold(),
            6 => self.calendar(),
            _ => self.timer(),
        };
        let output = if self.random.bool() { format!("V{own}") } else { Self::output(own) };
        format!("{output} = {formula}")
    }

    pub fn program(&mut self) -> String {
        loop {
            let equations: Vec<_> = (1..=EQUATIONS).map(|own| self.equation(own)).collect();
            let source = format!("// target: {}\n{}\n", self.target, equations.join("\n"));
            // Two presets of a register from one point are refused, and are rare.
            if compile(&source, None).diagnostics.iter().all(|each| each.code != Code::ArithmeticForm) {
                return source;
            }
        }
    }
}
