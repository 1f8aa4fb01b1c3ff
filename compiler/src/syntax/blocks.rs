//! Code senders, event lists, alarms, the modem, the scheduler and the sun.

use morsetto_locale::message;
use morsetto_model::memory::scheduler;
use morsetto_model::program::AlarmOptions;
use morsetto_model::{Address, Area, Span};

use super::constructs::{self, Construct};
use super::cursor::{Parse, Parser};
use super::tree::*;
use crate::Code;

const DEFAULT_REFRESH_SECONDS: u8 = 2;
const NO_REFRESH: u8 = 255;

impl Parser<'_> {
    /// Takes the keyword that begins a statement, and notes which targets have it.
    pub(super) fn keyword(&mut self, word: &str, construct: &'static Construct) -> bool {
        let is_there = self.eat_text(word);
        if is_there {
            self.mark(construct, 0);
        }
        is_there
    }

    pub(super) fn block(&mut self) -> Parse<Option<Block>> {
        Ok(Some(match () {
            () if self.keyword("SEND", &constructs::SEND) => self.send()?,
            () if self.keyword("BINARY", &constructs::BINARY) => self.binary()?,
            () if self.eat_text("EVENT") => self.events()?,
            () if self.keyword("LOG", &constructs::LOG) => self.values()?,
            () if self.keyword("SERIAL", &constructs::SERIAL) => self.alarms()?,
            () if self.sees_at(5, '(') && self.keyword("MODEM", &constructs::MODEM) => self.modem()?,
            () if self.keyword("SCHEDULER", &constructs::SCHEDULER) => self.schedule()?,
            () if self.keyword("LOCALIZE", &constructs::LOCALIZE) => self.sun()?,
            () => return Ok(None),
        }))
    }

    /// Reads a classic block, whose entries have nothing between them.
    fn entries(&mut self, hint: &'static str, mut entry: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.bracketed(hint, |parser| {
            while !parser.is_at_end() && !parser.sees(')') {
                entry(parser)?;
            }
            Ok(())
        })
    }

    fn block_output(&mut self, area: Area, hint: &'static str) -> Parse<Node<Address>> {
        let start = self.at;
        let mut address = Address::new(area, self.digits("the number of an output", hint)?.value);
        if self.eat(':') {
            address.channel = Some(self.digits("a channel", hint)?.value);
        }
        let output = self.node(start, address);
        self.evidence.addresses.push(output);
        Ok(output)
    }

    fn code(&mut self, lowest: u8, hint: &'static str) -> Parse<u8> {
        if !self.eat_text("B") {
            return self.expected("a code such as `B001`", hint);
        }
        Ok(self.number("a code", lowest..=u8::MAX)?.value)
    }

    fn send(&mut self) -> Parse<Block> {
        const HINT: &str =
            "write the output, the refresh time, and pairs of point and code: `SEND4 (2) = ( V1, B001 )`";
        let area = if self.eat_text("R") { Area::Register } else { Area::AnalogOutput };
        let output = self.block_output(area, HINT)?;
        let mut seconds = DEFAULT_REFRESH_SECONDS;
        if self.sees('(') && !self.eat_text("()") {
            seconds = self.bracketed(HINT, |parser| parser.number("a refresh time", 1..=NO_REFRESH))?.value;
        }
        self.expect('=', HINT)?;
        let codes = self.list(HINT, |parser| {
            let contact = parser.contact()?;
            parser.expect(',', HINT)?;
            Ok((contact, parser.code(0, HINT)?))
        })?;
        Ok(Block::Codes { output, refresh_seconds: (seconds != NO_REFRESH).then_some(seconds), codes })
    }

    fn binary(&mut self) -> Parse<Block> {
        const HINT: &str =
            "write the output, and each code with its virtual point: `BINARY 4 ( B1=V1 B2=V2 )`";
        let output = self.block_output(Area::Output, HINT)?;
        let mut codes = Vec::new();
        self.entries(HINT, |parser| {
            let code = parser.code(1, HINT)?;
            parser.expect('=', HINT)?;
            codes.push((Contact { address: parser.address()?, inverted: false }, code));
            Ok(())
        })?;
        Ok(Block::Codes { output, refresh_seconds: Some(DEFAULT_REFRESH_SECONDS), codes })
    }

    /// Takes a word that follows an entry of a list, after a comma if `has_commas`.
    fn eat_trailing(&mut self, word: &str, has_commas: bool) -> bool {
        let start = self.at;
        let is_there = (!has_commas || self.eat(',')) && self.eat_option(word);
        if !is_there {
            self.at = start;
        }
        is_there
    }

    fn watch(&mut self, has_commas: bool, hint: &'static str) -> Parse<Watch> {
        let point = self.address()?;
        let on_first = self.eat_trailing("ON", has_commas);
        let off = self.eat_trailing("OFF", has_commas);
        let on = on_first || self.eat_trailing("ON", has_commas);
        if !on && !off {
            return self.fail(Code::Syntax, point.span, "`ON` or `OFF` must follow this point", hint);
        }
        Ok(Watch { point, on, off })
    }

    fn events(&mut self) -> Parse<Block> {
        let is_circular = self.eat_text("C");
        if self.eat('=') || is_circular {
            const HINT: &str =
                "write each point and its changes with commas: `EVENT = ( V1, ON, I2.1, ON, OFF )`";
            self.mark(&constructs::MODERN_EVENT, 0);
            return Ok(Block::Events {
                is_circular,
                watches: self.list(HINT, |parser| parser.watch(true, HINT))?,
            });
        }
        const HINT: &str = "write each virtual point and its changes: `EVENT ( V1 ON V2 ON OFF )`";
        self.mark(&constructs::CLASSIC_EVENT, 0);
        let mut watches = Vec::new();
        self.entries(HINT, |parser| parser.watch(false, HINT).map(|watch| watches.push(watch)))?;
        Ok(Block::Events { is_circular, watches })
    }

    fn values(&mut self) -> Parse<Block> {
        const HINT: &str = "list inputs and registers with commas: `LOG = ( AI3, R5, ZERO )`";
        let is_circular = self.eat_text("C");
        self.expect('=', HINT)?;
        let sources = self.list(HINT, |parser| Ok((parser.operand()?, parser.eat_trailing("ZERO", true))))?;
        Ok(Block::Values { is_circular, sources })
    }

    fn alarm_options(&mut self, mut options: AlarmOptions) -> AlarmOptions {
        loop {
            let start = self.at;
            let is_on = !self.eat_text("NO");
            let option = match () {
                () if self.eat_option("MEM") => &mut options.is_remembered,
                () if self.eat_option("PRN") => &mut options.prints,
                () if !self.sees_text("SIREN=") && self.eat_option("SIREN") => &mut options.sounds,
                () => {
                    self.at = start;
                    return options;
                }
            };
            *option = is_on;
        }
    }

    fn refuse_second(&mut self, is_second: bool, start: usize) {
        if is_second {
            self.report.say(
                Code::Repeated,
                self.span_from(start),
                "this is given twice in the block",
                "remove one",
            );
        }
    }

    fn alarms(&mut self) -> Parse<Block> {
        const HINT: &str = "write `ACK = V1`, `RST = V2`, `SIREN = V3`, `DEFAULT = MEM` or a message such as `Z001 = V4 NOPRN`";
        let mut panel = AlarmPanel::default();
        let mut defaults = AlarmOptions { is_remembered: true, prints: true, sounds: true };
        self.entries(HINT, |parser| {
            let start = parser.at;
            let is_second = match () {
                () if parser.eat_text("ACK=") => panel.acknowledge.replace(parser.contact()?).is_some(),
                () if parser.eat_text("RST=") => panel.reset.replace(parser.contact()?).is_some(),
                () if parser.eat_text("SIREN=") => panel.siren.replace(parser.address()?).is_some(),
                () if parser.eat_text("DEFAULT=") => {
                    defaults = parser.alarm_options(defaults);
                    false
                }
                () if parser.eat_text("Z") => {
                    let message = parser.number("a message number", 1..=999)?.value;
                    parser.expect('=', HINT)?;
                    panel.alarms.push((message, parser.contact()?, parser.alarm_options(defaults)));
                    false
                }
                () => return parser.expected("an entry of the block", HINT),
            };
            parser.refuse_second(is_second, start);
            Ok(())
        })?;
        Ok(Block::Alarms(Box::new(panel)))
    }

    /// Takes text as it was written, up to the end of its line, or to a space that `ends_at_space` accepts.
    fn raw_text(&mut self, ends_at_space: impl Fn(&Self) -> bool) -> Node<String> {
        let start = self.at;
        let (mut text, mut previous) = (String::new(), None::<(Span, Span)>);
        while let Some(token) = self.tokens.get(self.at).filter(|_| !self.sees(')')) {
            if let Some((site, _)) = previous.filter(|&(site, _)| site != token.site) {
                let gap = Span { start: site.end, end: token.site.start }.of(self.source);
                if gap.contains('\\') || !gap.is_empty() && ends_at_space(self) {
                    break;
                }
            }
            if previous.replace((token.site, token.origin)) != Some((token.site, token.origin)) {
                text.push_str(token.origin.of(self.source));
            }
            self.at += 1;
        }
        self.vouched = self.at;
        self.node(start, text)
    }

    fn check_length(&mut self, text: &Node<String>, what: &'static str, longest: usize) {
        let length = text.value.chars().count();
        if !(1..=longest).contains(&length) {
            let message = message!("{} has 1 to {} characters, and this has {}", what, longest, length);
            self.report.say(Code::Capacity, text.span, message, "change its length");
        }
    }

    fn modem(&mut self) -> Parse<Block> {
        const HINT: &str =
            "write up to three `AT…` strings, then `TEL1 = …` to `TEL4 = …`, then points such as `V1 ON`";
        let sees_entry =
            |parser: &Self| parser.sees_text("AT") || parser.sees_text("TEL") || parser.sees_address();
        let (mut setup, mut numbers, mut watches) = (Vec::new(), [const { None }; 4], Vec::new());
        self.entries(HINT, |parser| {
            let start = parser.at;
            if parser.sees_text("AT") {
                let text = parser.raw_text(sees_entry);
                parser.check_length(&text, "a set-up string", 17);
                if setup.len() == 3 || numbers.iter().any(Option::is_some) {
                    parser.report.say(
                        Code::Directive,
                        text.span,
                        "there is no place for this set-up string",
                        HINT,
                    );
                }
                setup.push(text.value);
            } else if parser.eat_text("TEL") {
                let index = parser.number("a `TEL` entry", 1..=4_u8)?.value - 1;
                parser.expect('=', HINT)?;
                let number = if sees_entry(parser) {
                    parser.node(start, String::new())
                } else {
                    parser.raw_text(sees_entry)
                };
                parser.check_length(&number, "a telephone number", 15);
                parser.refuse_second(numbers[usize::from(index)].replace(number.value).is_some(), start);
            } else {
                watches.push(parser.watch(false, HINT)?);
            }
            Ok(())
        })?;
        if let Some(missing) = numbers.iter().position(Option::is_none) {
            let message = message!("`TEL{}` is missing", missing + 1);
            self.report.say(
                Code::Directive,
                self.tokens[0].site,
                message,
                "give all four numbers; they may be the same",
            );
        }
        Ok(Block::Modem { setup, numbers: Box::new(numbers.map(Option::unwrap_or_default)), watches })
    }

    fn schedule(&mut self) -> Parse<Block> {
        let zone = self.number("a scheduler zone", 1..=scheduler::ZONES as u8)?;
        let output =
            self.bracketed("write the zone and its virtual point: `SCHEDULER 1 ( V100 )`", Self::address)?;
        Ok(Block::Schedule { zone, output })
    }

    fn degrees(&mut self, what: &'static str, limit: f64) -> Parse<f64> {
        const HINT: &str = "write degrees with a decimal point: `45.4642`";
        let start = self.at;
        let sign = if self.sees('-') { "-" } else { "" };
        let whole = self.signed(what, HINT)?.value.abs();
        let fraction = if self.eat('.') { Some(self.digits("decimals", HINT)?) } else { None };
        let (decimals, width) = fraction.map_or((0, 1), |number| (number.value, usize::from(number.digits)));
        let degrees: f64 = format!("{sign}{whole}.{decimals:0width$}").parse().unwrap_or(f64::MAX);
        if degrees.abs() > limit || width > 9 {
            let hint = message!("write a number from -{} to {}, with up to 9 decimals", limit, limit);
            self.report.say(Code::NumberRange, self.span_from(start), message!("this is not {}", what), hint);
        }
        Ok(degrees)
    }

    fn sun(&mut self) -> Parse<Block> {
        const HINT: &str =
            "write `LOCALIZE = ( LONGITUDE = 9.19, LATITUDE = 45.46, TIMEZONE = 1, SUNSET = (0, R2) )`";
        const KEYS: [&str; 7] =
            ["SUNRISE", "SUNSET", "AZIMUTH", "ELEVATION", "LONGITUDE", "LATITUDE", "TIMEZONE"];
        let (mut sun, mut is_given) = (Sun::default(), [false; KEYS.len()]);
        self.expect('=', HINT)?;
        self.list(HINT, |parser| {
            let start = parser.at;
            let Some(key) = KEYS.iter().position(|key| parser.eat_option(key)) else {
                return parser.expected("an entry of the block", HINT);
            };
            parser.refuse_second(std::mem::replace(&mut is_given[key], true), start);
            parser.expect('=', HINT)?;
            match KEYS[key] {
                "LONGITUDE" => sun.longitude = parser.degrees("a longitude", 180.0)?,
                "LATITUDE" => sun.latitude = parser.degrees("a latitude", 90.0)?,
                "TIMEZONE" => sun.time_zone = parser.number("a time zone", -12..=12)?.value,
                "AZIMUTH" | "ELEVATION" => sun.registers[key] = parser.optional_address()?,
                _ => parser.bracketed(HINT, |parser| {
                    sun.offsets[key] = parser.number("an offset in minutes", -127..=127)?.value;
                    sun.registers[key] = if parser.eat(',') { parser.optional_address()? } else { None };
                    Ok(())
                })?,
            }
            Ok(())
        })?;
        if let Some((key, _)) =
            KEYS.iter().zip(is_given).skip(sun.registers.len()).find(|&(_, is_given)| !is_given)
        {
            self.report.say(Code::Directive, self.tokens[0].site, message!("`{}` is missing", key), HINT);
        }
        Ok(Block::Sun(Box::new(sun)))
    }

    fn optional_address(&mut self) -> Parse<Option<Node<Address>>> {
        if self.sees(',') || self.sees(')') { Ok(None) } else { self.address().map(Some) }
    }
}
