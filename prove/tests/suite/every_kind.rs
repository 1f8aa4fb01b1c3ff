//! Random programs with every kind of equation and directive. They are too large to try in every way.
//!
//! In a template, `<p>` is the point that it drives and `<n>` its own number. Each of the others is chosen anew:
//! `<c>` is a contact, `<w>` a word, `<k>` a small number, and `<v>` either of those two.

use fastrand::Rng;
use morsetto_model::{Dialect, Target};

const MODERN: &[&str] = &[
    "<p> = <c> & <c> | <c> ^ <c>",
    "<p> = (S<c> | SPL<c>) & R<c> & RPL<c>",
    "<p> = T<c> | SL<c> | RP<c>",
    "<p> = TIMER(<c>, <v>, <v>)",
    "<p> = TIMERP(<c> & Z<c>, <v>, <v>)",
    "<p> = TIMERPR(<c> & ZL<c>, <k>, <v>)",
    "<p> = TIMER(<c> & H<c>, <k>, <k>)",
    "<p> = C<n>,R >= <v>, 5 S(1)<c> & S(-2)<c> & PPL(<v>)<c>",
    "<p> = C<n> != <k>,,1,6 S(<v>)<c> & HP<c> & P(7)<c>",
    "<p> = <w> > <v>, <v> | <w> == <k>",
    "<p> = <w> <= <v>, <k> & Z<c>",
    "R<n> = <w> - <k> & 7 & PL(<v>)<c>",
    "R<n> = <w> & 3 * 3 / <v> ^ <k>",
    "R<n> = P(<v>)<c> & P(<k>)<c> & PL(6)<c>",
    "AO<n> = P(<k>)<c> & P(<k>)<c>\n<p> = O<n>.1",
    "SCRIPT <n>\nTRIGGER = <c>\nR<n>.2 = <c>\nR<n>.9 = R<n>.2\nENDSCRIPT",
    "SEND<n> (1) = (<c>, B001, <c>, B002)\n<p> = AO<n> == <k>",
    "SENDR<n> (255) = (<c>, B001, <c>, B003)",
    "AO<n> = DALI(G2, <w>, B1, <w>(-1))\n<p> = AO<n> > 512",
    "<p> = CLOCK(2:<k>0, 3:00) | CLOCK(SUN:23:00, MON:<k>:30)",
    "<p> = CLOCK(XX:<w>, XX:<w>)",
    "<p> = DATE(28/02, 0<k>/03) | DATE(31/12/26, 01/01/27)",
    "LOCALIZE = (LONGITUDE = 11.34, LATITUDE = 44.49, TIMEZONE = 1, SUNRISE = (0), SUNSET = (0))\n<p> = V2014 & <c>",
    "MODFAIL(<p>) = (I1, O1)",
    "SCRIPT <n>\nTRIGGER = <c>\nR<n> = <w> + <k>\nR<n> = R<n> & 7\n<p> = ZERO\nENDSCRIPT",
    "SCRIPT <n>\nTRIGGER = 1\nVAR Last\nIF Last <> <w> THEN\n<p> = <c>\nENDIF\nLast = <w>\nENDSCRIPT",
    "SCRIPT <n>\nTRIGGER = <c>\nCALL Put([R<n>], <v>)\nSUB Put([To], What)\nTo = SWAP(What)\nENDSUB\nENDSCRIPT",
    "SCRIPT <n>\nTRIGGER = <c>\nV1 = <c>\nO1.2 = 1\nR1 = <k>\nENDSCRIPT",
];

const MODERN_DIRECTIVES: &[&str] = &[
    "POWERON = (V1..V3 = -, R1..R4 = <k>)",
    "POWERON = (V2..V4 = 1, R2..R3 = -, C1..C4 = -)",
    "POWERON = (O1.1..O1.2 = -, C2 = <k>, AO3 = <k>)",
    "POWERON = (O1.2 = 1, R1 = 512, V2 = -)",
    "FAIL = (I1.2..I1.3 = 1, AI9 = <k>)",
    "FAIL = (I1.1 = 0, I8.1 = 1)",
    "FIELDtoRAM = (O1.2)",
    "FIELDtoRAM = (AO2..AO3)",
    "FIELDtoRAM = (O1.1..O1.2)",
];

const CLASSIC: &[&str] = &[
    "<p> = <c> & <c> | <c>",
    "<p> = S<c> & R<c> & <c>",
    "<p> = T<c> | S<c> | R<c>",
    "<p> = TIMER(<c>, <k>, <k>)",
    "<p> = TIMER R (T<c>, 0, 3)",
    "<p> = C<n> > <k>, 6 U[2]<c> & D<c> & P[3]<c>",
    "<p> = C<n>0 < #300 U[32]<c> & Z<c> & O<n>0",
    "<p> = A9 > <k>, 1 | A9 < 1",
    "O<n>0 = 3A9 / 4 + <k>",
    "<p> = CLOCK(2:<k>0, 3:00 | SUN:23:00, MON:1:30)",
    "V<n>0 = <c>\nBINARY <n> (B1=V<n>0 B2=V1)",
    "V<n>1 = <c>\nV<n>2 = <c>\nSERIAL (ACK = V<n>1 RST = V<n>2 SIREN = <p> Z001 = V1 MEM SIREN Z002 = V1000 NOMEM SIREN)",
];

struct Maker<'a> {
    random: &'a mut Rng,
    contacts: Vec<String>,
    words: Vec<String>,
}

impl Maker<'_> {
    fn pick(&mut self, placeholder: char) -> String {
        match placeholder {
            'c' => {
                let not = if self.random.u32(..4) == 0 { "!" } else { "" };
                format!("{not}{}", self.random.choice(&self.contacts).unwrap())
            }
            'w' => self.random.choice(&self.words).unwrap().clone(),
            'v' if self.random.u32(..3) == 0 => self.pick('w'),
            _ => self.random.u32(1..=5).to_string(),
        }
    }

    fn filled(&mut self, template: &str) -> String {
        let mut text = template.to_owned();
        for placeholder in ['c', 'w', 'v', 'k'] {
            let mark = format!("<{placeholder}>");
            while text.contains(&mark) {
                text = text.replacen(&mark, &self.pick(placeholder), 1);
            }
        }
        text
    }
}

/// Some of them do not compile.
pub fn program(random: &mut Rng) -> (Target, String) {
    let target =
        random.choice([Target::Mcp4, Target::Mcp4, Target::Dfcp4, Target::Dfcp4, Target::Mcp]).unwrap();
    let is_modern = target.dialect() == Dialect::Modern;
    let system =
        if is_modern { ["V2001", "V2002", "V2003", "V2010"] } else { ["V997", "V998", "V999", "V1000"] };
    let contacts = ["I1.1", "I1.2", "I1.3", "I8.1", "V99", random.choice(system).unwrap()];
    let count = random.u32(1..=4);
    let mut maker =
        Maker { random, contacts: contacts.map(str::to_owned).into(), words: vec!["AI9".to_owned()] };
    let mut lines = Vec::new();
    for number in 1..=count {
        let template = maker.random.choice(if is_modern { MODERN } else { CLASSIC }).unwrap();
        let point = format!("V{number}");
        lines.push(maker.filled(&template.replace("<p>", &point).replace("<n>", &number.to_string())));
        if template.contains("<p>") {
            maker.contacts.extend([point.clone(), point.clone(), point]);
        }
        if template.contains("R<n>") || template.contains("C<n>,R") {
            maker.words.extend([format!("R{number}"), format!("R{number}")]);
        }
    }
    lines.push(maker.filled("O1.1 = S<c> & R<c>\nO1.2 = <c> & <c>"));
    for _ in 0..if is_modern { maker.random.u32(..3) } else { 0 } {
        let template = maker.random.choice(MODERN_DIRECTIVES).unwrap();
        if target == Target::Dfcp4 {
            lines.push(maker.filled(&template.replace("FIELDtoRAM", "RAMtoFIELD")));
        } else {
            lines.push(maker.filled(template));
        }
    }
    (target, lines.join("\n"))
}
