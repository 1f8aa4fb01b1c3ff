//! Code senders, event lists, alarms, the modem, the scheduler and the sun.

use morsetto_locale::message;
use morsetto_model::memory::scheduler;
use morsetto_model::program::AlarmOptions;
use morsetto_model::{Address, Area, Span};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::expand::Token;
use super::tree::*;
use crate::Code;
use crate::diagnostics::{Problem, Remedy};
use crate::portability::forms;

const DEFAULT_REFRESH_SECONDS: u8 = 2;
const NO_REFRESH: u8 = 255;
const MAX_SETUP_STRINGS: usize = 3;
const MAX_SETUP_CHARACTERS: usize = 17;
const MAX_TELEPHONE_CHARACTERS: usize = 15;
const MAX_DECIMALS: usize = 9;

/// An entry of `LOCALIZE`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SunEntry {
    Sunrise,
    Sunset,
    Azimuth,
    Elevation,
    Longitude,
    Latitude,
    TimeZone,
}

impl SunEntry {
    const ALL: [Self; 7] = [
        Self::Sunrise,
        Self::Sunset,
        Self::Azimuth,
        Self::Elevation,
        Self::Longitude,
        Self::Latitude,
        Self::TimeZone,
    ];
    const REQUIRED: [Self; 3] = [Self::Longitude, Self::Latitude, Self::TimeZone];

    fn keyword(self) -> &'static str {
        match self {
            Self::Sunrise => "SUNRISE",
            Self::Sunset => "SUNSET",
            Self::Azimuth => "AZIMUTH",
            Self::Elevation => "ELEVATION",
            Self::Longitude => "LONGITUDE",
            Self::Latitude => "LATITUDE",
            Self::TimeZone => "TIMEZONE",
        }
    }
}

impl Parser<'_> {
    /// Gives None if no block begins here.
    pub(super) fn block(&mut self) -> Parse<Option<Block>> {
        // The bracket tells the block from a module type that begins alike.
        let is_modem = self.sees_at("MODEM".len(), '(');
        let block = if self.keyword("SEND", &constructs::SEND) {
            self.send()?
        } else if self.keyword("BINARY", &constructs::BINARY) {
            self.binary()?
        } else if self.eat_text("EVENT") {
            self.events()?
        } else if self.keyword("LOG", &constructs::LOG) {
            self.values()?
        } else if self.keyword("SERIAL", &constructs::SERIAL) {
            self.alarms()?
        } else if is_modem && self.keyword("MODEM", &constructs::MODEM) {
            self.modem()?
        } else if self.keyword("SCHEDULER", &constructs::SCHEDULER) {
            self.schedule()?
        } else if self.keyword("LOCALIZE", &constructs::LOCALIZE) {
            self.sun()?
        } else {
            return Ok(None);
        };
        Ok(Some(block))
    }

    /// Reads a classic block, whose entries have nothing between them.
    fn entries(&mut self, hint: &'static str, mut entry: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.bracketed(hint, |parser| {
            while !parser.sees_end_of_list() {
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
        if self.eat_text("()") {
            self.doubt_spelling(&forms::SPELLING, self.at - 2, "");
        } else if self.sees('(') {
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
        self.entries(HINT, |parser| {
            watches.push(parser.watch(false, HINT)?);
            Ok(())
        })?;
        Ok(Block::Events { is_circular, watches })
    }

    fn values(&mut self) -> Parse<Block> {
        const HINT: &str = "list inputs and registers with commas: `LOG = ( AI3, R5, ZERO )`";
        let is_circular = self.eat_text("C");
        self.expect('=', HINT)?;
        let sources = self.list(HINT, |parser| {
            let source = parser.operand()?;
            Ok(LoggedValue { source, includes_zero: parser.eat_trailing("ZERO", true) })
        })?;
        Ok(Block::Values { is_circular, sources })
    }

    /// Reads words such as `NOPRN`, each of which changes one of the given options.
    fn alarm_options(&mut self, mut options: AlarmOptions) -> AlarmOptions {
        loop {
            let start = self.at;
            let is_on = !self.eat_text("NO");
            if self.eat_option("MEM") {
                options.is_remembered = is_on;
            } else if self.eat_option("PRN") {
                options.prints = is_on;
            } else if !self.sees_text("SIREN=") && self.eat_option("SIREN") {
                options.sounds = is_on;
            } else {
                self.at = start;
                return options;
            }
        }
    }

    fn report_repeated_entry(&mut self, start: usize) {
        let message = "this is given twice in the block";
        self.report.say(Code::Repeated, self.span_from(start), message, "remove one");
    }

    /// Keeps the value of an entry that a block may have once, and that begins at `start`.
    fn set_once<T>(&mut self, slot: &mut Option<T>, value: T, start: usize) {
        if slot.replace(value).is_some() {
            self.report_repeated_entry(start);
        }
    }

    fn alarms(&mut self) -> Parse<Block> {
        const HINT: &str = "write `ACK = V1`, `RST = V2`, `SIREN = V3`, `DEFAULT = MEM` or a message such as `Z001 = V4 NOPRN`";
        let mut panel = AlarmPanel::default();
        let mut defaults = AlarmOptions { is_remembered: true, prints: true, sounds: true };
        self.entries(HINT, |parser| {
            let start = parser.at;
            if parser.eat_text("ACK=") {
                let contact = parser.contact()?;
                parser.set_once(&mut panel.acknowledge, contact, start);
            } else if parser.eat_text("RST=") {
                let contact = parser.contact()?;
                parser.set_once(&mut panel.reset, contact, start);
            } else if parser.eat_text("SIREN=") {
                let point = parser.address()?;
                parser.set_once(&mut panel.siren, point, start);
            } else if parser.eat_text("DEFAULT=") {
                defaults = parser.alarm_options(defaults);
            } else if parser.eat_text("Z") {
                let message = parser.number("a message number", 1..=999)?.value;
                parser.expect('=', HINT)?;
                let contact = parser.contact()?;
                panel.alarms.push(Alarm { message, contact, options: parser.alarm_options(defaults) });
            } else {
                return parser.expected("an entry of the block", HINT);
            }
            Ok(())
        })?;
        Ok(Block::Alarms(Box::new(panel)))
    }

    fn sees_modem_entry(&self) -> bool {
        self.sees_text("AT") || self.sees_text("TEL") || self.sees_address()
    }

    /// Takes text as it was written, up to the end of its line, or to a space before the next entry.
    fn modem_text(&mut self) -> Node<String> {
        let start = self.at;
        let mut text = String::new();
        let mut previous: Option<Token> = None;
        while !self.sees_end_of_list() {
            let token = self.tokens[self.at];
            if let Some(previous) = previous
                && previous.site != token.site
            {
                let gap = Span { start: previous.site.end, end: token.site.start }.of(self.source);
                if gap.contains('\\') || !gap.is_empty() && self.sees_modem_entry() {
                    break;
                }
            }
            if previous.is_none_or(|previous| !previous.is_from_same_word(&token)) {
                text.push_str(token.origin.of(self.source));
            }
            previous = Some(token);
            self.at += 1;
        }
        self.first_unchecked = self.at;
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
        let mut setup = Vec::new();
        let mut numbers = [const { None }; 4];
        let mut watches = Vec::new();
        self.entries(HINT, |parser| {
            let start = parser.at;
            if parser.sees_text("AT") {
                let text = parser.modem_text();
                parser.check_length(&text, "a set-up string", MAX_SETUP_CHARACTERS);
                if setup.len() == MAX_SETUP_STRINGS || numbers.iter().any(Option::is_some) {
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
                let number = if parser.sees_modem_entry() {
                    parser.node(start, String::new())
                } else {
                    parser.modem_text()
                };
                parser.check_length(&number, "a telephone number", MAX_TELEPHONE_CHARACTERS);
                parser.set_once(&mut numbers[usize::from(index)], number.value, start);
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
        if self.sees(',') && self.sees_number_at(1) {
            let comma = Problem::new(Code::Syntax, self.here(), "this number has a decimal comma", HINT);
            return Err(Box::new(comma.mended_by(Remedy::ChangeTo(".".to_owned()))));
        }
        let (decimals, width) = if self.eat('.') {
            let fraction = self.digits("decimals", HINT)?;
            (fraction.value, usize::from(fraction.digits))
        } else {
            (0, 1)
        };
        let degrees: f64 = format!("{sign}{whole}.{decimals:0width$}").parse().unwrap_or(f64::MAX);
        if degrees.abs() > limit || width > MAX_DECIMALS {
            let hint = message!("write a number from -{} to {}, with up to 9 decimals", limit, limit);
            self.report.say(Code::NumberRange, self.span_from(start), message!("this is not {}", what), hint);
        }
        Ok(degrees)
    }

    fn time_zone(&mut self) -> Parse<i8> {
        let sign = usize::from(self.sees('-') || self.sees('+'));
        let has_fraction = ['.', ',', ':'].into_iter().any(|mark| self.sees_at(sign + 1, mark));
        if self.sees_number_at(sign) && has_fraction && self.sees_number_at(sign + 2) {
            let start = self.at;
            self.at += sign + 3;
            let hint = "write the whole hour below it, and add the minutes that are left to both offsets: \
                        for 5½ hours, `TIMEZONE = 5, SUNRISE = (30), SUNSET = (30)`";
            return self.fail(
                Code::Syntax,
                self.span_from(start),
                "a time zone is a whole number of hours",
                hint,
            );
        }
        Ok(self.number("a time zone", -12..=12)?.value)
    }

    fn sun(&mut self) -> Parse<Block> {
        const HINT: &str =
            "write `LOCALIZE = ( LONGITUDE = 9.19, LATITUDE = 45.46, TIMEZONE = 1, SUNSET = (0, R2) )`";
        let mut sun = Sun::default();
        let mut given = Vec::new();
        self.expect('=', HINT)?;
        self.list_with_last_comma(HINT, |parser| {
            let start = parser.at;
            let Some(entry) = SunEntry::ALL.into_iter().find(|entry| parser.eat_option(entry.keyword()))
            else {
                return parser.expected("an entry of the block", HINT);
            };
            if given.contains(&entry) {
                parser.report_repeated_entry(start);
            } else {
                given.push(entry);
            }
            parser.expect('=', HINT)?;
            match entry {
                SunEntry::Longitude => sun.longitude = parser.degrees("a longitude", 180.0)?,
                SunEntry::Latitude => sun.latitude = parser.degrees("a latitude", 90.0)?,
                SunEntry::TimeZone => sun.time_zone = parser.time_zone()?,
                SunEntry::Azimuth => sun.azimuth = parser.optional_address()?,
                SunEntry::Elevation => sun.elevation = parser.optional_address()?,
                SunEntry::Sunrise => sun.sunrise = parser.bracketed(HINT, Self::sun_event)?,
                SunEntry::Sunset => sun.sunset = parser.bracketed(HINT, Self::sun_event)?,
            }
            Ok(())
        })?;
        if let Some(missing) = SunEntry::REQUIRED.into_iter().find(|entry| !given.contains(entry)) {
            let message = message!("`{}` is missing", missing.keyword());
            self.report.say(Code::Directive, self.tokens[0].site, message, HINT);
        }
        Ok(Block::Sun(Box::new(sun)))
    }

    fn sun_event(&mut self) -> Parse<SunEvent> {
        let offset_minutes = self.number("an offset in minutes", -127..=127)?.value;
        let register = if self.eat(',') { self.optional_address()? } else { None };
        Ok(SunEvent { offset_minutes, register })
    }

    fn optional_address(&mut self) -> Parse<Option<Node<Address>>> {
        if self.sees(',') || self.sees(')') { Ok(None) } else { self.address().map(Some) }
    }
}
