//! The configuration directives.

use morsetto_locale::message;
use morsetto_model::Span;
use morsetto_model::catalogue::{self, Family};
use morsetto_model::program::{Connection, Port, PortKind, Protocol, PublicVirtuals};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::tree::*;
use crate::Code;
use crate::diagnostics::{Problem, Remedy};
use crate::portability::forms;
use crate::text::{is_blank, is_dash};

const MAX_ID_CHARACTERS: usize = 63;
const DEFAULT_MODBUS_TIMEOUT_MS: u16 = 1000;
/// The most that one Modbus request can read.
const MAX_MODBUS_WORDS: u16 = 125;
const MAX_PUBLIC_VIRTUALS: u16 = 2032;
/// No module type is cut into more tokens than this.
const MAX_MODEL_TOKENS: usize = 40;

impl Parser<'_> {
    /// Gives None if no directive begins here.
    pub(super) fn directive(&mut self) -> Parse<Option<Directive>> {
        const OUTPUTS: &str = "list outputs with commas: `( O1.1, AO2, O3.1..O3.8 )`";
        let directive = if self.keyword("POWERON", &constructs::POWERON) {
            self.power_on()?
        } else if self.keyword("FAIL", &constructs::FAULT_HANDLING) {
            self.fail_values()?
        } else if self.keyword("MODFAIL", &constructs::FAULT_HANDLING) {
            self.module_fail()?
        } else if self.keyword("FIELDTORAM", &constructs::FIELD_TO_RAM) {
            Directive::FieldToRam(self.assigned_list(OUTPUTS, Self::address_range)?)
        } else if self.keyword("RAMTOFIELD", &constructs::RAM_TO_FIELD) {
            Directive::RamToField(self.assigned_list(OUTPUTS, Self::address_range)?)
        } else if self.keyword("SHARE", &constructs::SHARE) {
            Directive::Share(self.published()?)
        } else if self.keyword("NETWORK", &constructs::NETWORKING) {
            Directive::Network(self.published()?)
        } else if self.keyword("NODESNUM", &constructs::NETWORKING) {
            let nodes =
                self.assigned("write `NODESNUM = (2)`", |parser| parser.number("a number of nodes", 1..=32))?;
            Directive::Nodes(nodes.value)
        } else if self.keyword("MODBUS", &constructs::NETWORKING) {
            self.modbus()?
        } else if self.keyword("PUBLICV", &constructs::PUBLICV) {
            self.public_virtuals()?
        } else if self.keyword("CONF", &constructs::CONF) {
            self.conf()?
        } else if self.eat_text("ADDRESS") {
            self.own_address()?
        } else if self.eat_text("ID") {
            self.id()?
        } else if self.eat_text("PROTOCOL") {
            self.protocol()?
        } else if self.eat_text("COM") {
            let port = self.number("a serial port", 1..=4)?.value;
            self.protocol_list(Connection::Com(port))?
        } else if self.eat_text("LAN") {
            self.number("an Ethernet port", 1..=1)?;
            self.protocol_list(Connection::Lan)?
        } else {
            return self.modules();
        };
        Ok(Some(directive))
    }

    /// Reads `= ( … )`.
    fn assigned<T>(&mut self, hint: &'static str, inside: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.expect('=', hint)?;
        self.bracketed(hint, inside)
    }

    fn assigned_list<T>(
        &mut self,
        hint: &'static str,
        item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.expect('=', hint)?;
        self.list(hint, item)
    }

    fn published(&mut self) -> Parse<AddressRange> {
        const HINT: &str = "give one range of virtual points or registers: `(V1..V16)` or `(R0..R7)`";
        self.assigned(HINT, |parser| {
            let start = parser.at;
            let range = parser.address_range()?;
            if !parser.tokens[start..parser.at].iter().any(|token| token.is('.')) {
                let address = range.first.value;
                parser.doubt_spelling(&forms::SPELLING, start, format!("{address}..{address}"));
            }
            Ok(range)
        })
    }

    fn power_on(&mut self) -> Parse<Directive> {
        const HINT: &str =
            "give each a value, or `-` to keep it over a power cut: `POWERON = ( V1 = 1, R0..R9 = - )`";
        let entries = self.assigned_list(HINT, |parser| {
            let range = parser.address_range()?;
            parser.expect('=', HINT)?;
            let is_kept = !parser.sees_number_at(1) && parser.eat('-');
            Ok((range, if is_kept { None } else { Some(parser.amount()?) }))
        })?;
        Ok(Directive::PowerOn(entries))
    }

    fn fail_values(&mut self) -> Parse<Directive> {
        const HINT: &str = "give each input the value to assume: `FAIL = ( I1.1 = 1, AI2 = 0 )`";
        let entries = self.assigned_list(HINT, |parser| {
            let range = parser.address_range()?;
            parser.expect('=', HINT)?;
            Ok((range, parser.amount()?))
        })?;
        Ok(Directive::Fail(entries))
    }

    fn port(&mut self, hint: &'static str) -> Parse<Node<Port>> {
        let start = self.at;
        // A name for a module's value, such as `AI3`, also names the module.
        let names_value = self.sees_text("AI") || self.sees_text("AO");
        if names_value {
            self.at += 1;
        }
        let Some(kind) =
            PortKind::ALL.into_iter().find(|kind| self.sees_number_at(1) && self.eat_text(kind.letter()))
        else {
            self.refuse_zero_for_o()?;
            return self.expected("a module address", hint);
        };
        let address = self.number("a module address", 1..=u8::MAX)?.value;
        if self.sees_text("..") {
            return self.fail(
                Code::Syntax,
                self.here(),
                "a range cannot stand here",
                "list each module: `(O1, O2, O3)`",
            );
        }
        let port = Port { kind, address };
        if names_value {
            self.doubt_spelling(&forms::SPELLING, start, port);
        }
        Ok(self.node(start, port))
    }

    fn module_fail(&mut self) -> Parse<Directive> {
        const HINT: &str =
            "write the virtual point and the modules that it watches: `MODFAIL(V10) = (I1, O1)`";
        let point = self.bracketed(HINT, Self::address)?;
        Ok(Directive::ModuleFail(point, self.assigned_list(HINT, |parser| parser.port(HINT))?))
    }

    fn conf(&mut self) -> Parse<Directive> {
        const HINT: &str = "join the modules with `&`: `CONF ( I1 & O4 & C50 & A80 )`";
        let modules = self.bracketed(HINT, |parser| {
            let mut modules = vec![vec![parser.port(HINT)?]];
            while parser.eat('&') {
                modules.push(vec![parser.port(HINT)?]);
            }
            Ok(modules)
        })?;
        Ok(Directive::Modules { model: None, modules })
    }

    /// Reads `MOD8I/A = (I1), (I2)`. Gives None if the statement does not begin with a module type.
    fn modules(&mut self) -> Parse<Option<Directive>> {
        const HINT: &str = "give each module's addresses in brackets: `MOD4-4R = (I1, O1), (I2, O2)`";
        let equals = self.tokens.iter().take(MAX_MODEL_TOKENS).position(|token| token.is('='));
        let Some(equals) = equals.filter(|&equals| equals > 0) else { return Ok(None) };
        // As written, because a part of the name, such as the `A` of `MOD8I/A`, may also be a defined name.
        let span = self.tokens[0].site.to(self.tokens[equals - 1].site);
        let written = span.of(self.source).chars().filter(|&c| !is_blank(c));
        let name: String = written.map(|c| if is_dash(c) { '-' } else { c.to_ascii_uppercase() }).collect();
        let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/-_".contains(&byte));
        if !is_name {
            return Ok(None);
        }
        let Some(family) = catalogue::family_of(&name) else { return Ok(None) };
        // A type that is not in the catalogue may be the misspelt output of an equation.
        let has_points = self.tokens[equals..].iter().any(|token| token.is('.'));
        if catalogue::find(&name).is_none() && (has_points || !self.sees_at(equals + 1, '(')) {
            return Ok(None);
        }
        self.at = equals;
        self.first_unchecked = equals;
        let construct = if family == Family::Contatto {
            &constructs::CONTATTO_MODULE
        } else {
            &constructs::DOMINO_MODULE
        };
        self.mark(construct, 0);
        let mut modules = vec![self.assigned_list(HINT, |parser| parser.port(HINT))?];
        while self.eat(',') {
            modules.push(self.list(HINT, |parser| parser.port(HINT))?);
        }
        Ok(Some(Directive::Modules { model: Some(Node { value: name, span }), modules }))
    }

    fn own_address(&mut self) -> Parse<Directive> {
        const HINT: &str = "write `ADDRESS = (4)`, or `ADDRESS = 4` on a classic controller";
        let number = |parser: &mut Self| parser.number("a controller's address", 1..=u8::MAX);
        self.expect('=', HINT)?;
        let is_bracketed = self.sees('(');
        let address = if is_bracketed { self.bracketed(HINT, number)? } else { number(self)? };
        self.mark(if is_bracketed { &constructs::BRACKETED_ADDRESS } else { &constructs::BARE_ADDRESS }, 0);
        Ok(Directive::Address(address.value))
    }

    fn id(&mut self) -> Parse<Directive> {
        const HINT: &str = "write the text in brackets, on one line: `ID = (Boiler_room)`";
        self.expect('=', HINT)?;
        let opening = self.here();
        self.expect('(', HINT)?;
        self.first_unchecked = self.tokens.len();
        let start = self.at;
        let last = self.tokens[self.tokens.len() - 1].site;
        let Some(text) = Span { start: opening.end, end: last.end }.of(self.source).strip_suffix(')') else {
            let unclosed = Problem::new(Code::OpenBracket, opening, "this bracket is never closed", HINT);
            return Err(Box::new(unclosed.mended_by(Remedy::CloseBracket)));
        };
        if text.contains('\\') {
            return self.fail(Code::Syntax, opening, "an `ID` cannot go on in the next line", HINT);
        }
        self.at = self.tokens.len();
        let text: String =
            text.trim_matches(is_blank).chars().map(|c| if is_blank(c) { ' ' } else { c }).collect();
        if text.contains([' ', '(', ')']) {
            self.mark(&constructs::FREE_ID, start);
        }
        if !text.is_ascii() {
            self.doubt(&forms::FOREIGN_LETTER, start, None);
        }
        let length = text.chars().count();
        if length > MAX_ID_CHARACTERS {
            let message =
                message!("an `ID` has {} characters at most, and this has {}", MAX_ID_CHARACTERS, length);
            self.report.say(Code::Capacity, self.span_from(start), message, "shorten it");
        }
        Ok(Directive::Id(text))
    }

    fn protocol(&mut self) -> Parse<Directive> {
        const HINT: &str = "write `PROTOCOL = MODBUS` or `PROTOCOL = JC`";
        if self.sees_at(1, '(') {
            return self.protocol_list(Connection::All);
        }
        self.expect('=', HINT)?;
        let protocol = if self.eat_option("MODBUS") {
            Protocol::Modbus
        } else if self.eat_option("JC") {
            Protocol::JohnsonControls
        } else {
            return self.expected("a protocol", HINT);
        };
        self.mark(&constructs::BARE_PROTOCOL, 0);
        Ok(Directive::Protocol(Connection::All, Some(protocol)))
    }

    fn protocol_list(&mut self, connection: Connection) -> Parse<Directive> {
        const HINT: &str = "the protocols are `FXPXT`, and `MODBUS` or `MODBUS-`: `COM1 = (FXPXT, MODBUS)`";
        self.mark(&constructs::PORT_PROTOCOL, 0);
        let mut chosen = None;
        self.assigned_list(HINT, |parser| {
            let start = parser.at;
            if parser.eat_text("FXP-XT") {
                parser.doubt_spelling(&forms::SPELLING, start, "FXPXT");
                return Ok(());
            }
            if parser.eat_option("FXPXT") || parser.eat_text("FXPT") {
                return Ok(());
            }
            if !parser.eat_option("MODBUS") {
                parser.first_unchecked = parser.tokens.len();
                return parser.expected("a protocol", HINT);
            }
            let protocol = if parser.eat('-') { Protocol::ModbusFromOne } else { Protocol::Modbus };
            if chosen.is_some() {
                let message = "a port speaks one kind of Modbus";
                return parser.fail(Code::Directive, parser.span_from(start), message, HINT);
            }
            chosen = Some(protocol);
            Ok(())
        })?;
        Ok(Directive::Protocol(connection, chosen))
    }

    fn modbus(&mut self) -> Parse<Directive> {
        const HINT: &str = "write the slave, its time-out, and each block's word, count and register: `MODBUS 1 (500) = ( W0, 10, R100 )`";
        let address = self.number("a Modbus slave's address", 1..=31)?.value;
        let mut slave = ModbusSlave {
            address,
            timeout_ms: DEFAULT_MODBUS_TIMEOUT_MS,
            silent_point: None,
            blocks: vec![],
        };
        if self.sees('(') {
            self.bracketed(HINT, |parser| {
                if parser.sees_number_at(0) {
                    slave.timeout_ms = parser.number("a time-out in milliseconds", 1..=u16::MAX)?.value;
                }
                if parser.eat(',') || parser.sees_address() {
                    slave.silent_point = Some(parser.address()?);
                }
                Ok(())
            })?;
        }
        slave.blocks = self.assigned_list(HINT, |parser| {
            if !parser.eat_text("W") {
                return parser.expected("a word such as `W0`", HINT);
            }
            let first_word = parser.number("a Modbus word", 0..=u16::MAX)?;
            parser.expect(',', HINT)?;
            let count = parser.number("a count of words", 1..=MAX_MODBUS_WORDS)?.value;
            parser.expect(',', HINT)?;
            Ok(ModbusBlock { first_word, count, first_register: parser.address()? })
        })?;
        Ok(Directive::Modbus(slave))
    }

    fn public_virtuals(&mut self) -> Parse<Directive> {
        const HINT: &str = "write the first bus address, how many points, and 4 or 16 points an address: `PUBLICV = (130, 8, 4)`";
        self.assigned(HINT, |parser| {
            let first = parser.number("a bus address", 1..=u8::MAX)?;
            parser.expect(',', HINT)?;
            let count = parser.number("a count of virtual points", 1..=MAX_PUBLIC_VIRTUALS)?;
            parser.expect(',', HINT)?;
            let per_address = parser.number("the points of an address", 4..=16_u8)?;
            let points = u16::from(per_address.value);
            if ![4, 16].contains(&points) {
                return parser.fail(
                    Code::NumberRange,
                    per_address.span,
                    "an address has 4 or 16 points",
                    HINT,
                );
            }
            if !count.value.is_multiple_of(points) {
                let hint = message!("write {}", count.value.next_multiple_of(points));
                return parser.fail(
                    Code::NumberRange,
                    count.span,
                    message!("the count is no multiple of {}", points),
                    hint,
                );
            }
            let last_address = u16::from(first.value) + count.value / points - 1;
            if last_address > u8::MAX.into() {
                let hint = "begin at a lower address, or publish fewer points";
                return parser.fail(
                    Code::Capacity,
                    count.span,
                    "these points need addresses above 255",
                    hint,
                );
            }
            let public = PublicVirtuals {
                first_address: first.value,
                count: count.value,
                points_per_address: per_address.value,
            };
            Ok(Directive::PublicVirtuals(public))
        })
    }
}
