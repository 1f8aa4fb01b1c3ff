//! The configuration directives, and their limits.

use morsetto_locale::message;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Place, Span};

use super::{Lowerer, Usage};
use crate::diagnostics::Problem;
use crate::syntax::tree::{self, AddressRange, Amount, Directive, Node};
use crate::{Code, limits};

const POINTS_IN_A_WORD: u32 = 16;
const MAX_SHARES: usize = 32;
const MAX_SHARE_WORDS: u32 = 8;
const MAX_NETWORKS: usize = 8;
const MAX_NETWORK_WORDS: u32 = 125;
/// Within each of these a Modbus master block keeps to one function and one numbering.
const MODBUS_WORD_RANGES: [(u32, u32); 4] =
    [(0, 30_000), (30_001, 39_999), (40_001, 49_999), (50_000, 65_535)];

/// What has to be counted across directives.
#[derive(Default)]
pub struct Totals {
    pub send_blocks: usize,
    /// The `PUBLICV` directive, if the program has one.
    pub public_virtuals: Span,
    /// The modules at addresses that it takes.
    pub published_twice: Vec<(Port, Span)>,
    range_places: usize,
    network_words: u32,
    /// The directives that turn Modbus on, for which the controller needs an `ADDRESS`.
    needs_address: Vec<Span>,
    /// The time-out of the first `MODBUS` slave, and its directive.
    first_modbus: Option<(u16, Span)>,
    /// The directive that gives COM4 a protocol.
    com4: Option<Span>,
}

impl Lowerer<'_> {
    fn settings(&mut self) -> &mut Settings {
        &mut self.out.program.settings
    }

    pub(super) fn directive(&mut self, directive: &Directive) {
        let statement = self.statement;
        match directive {
            Directive::Modules { model, modules } => self.declare_modules(model.as_ref(), modules),
            Directive::PowerOn(entries) => {
                for &(range, value) in entries {
                    self.power_on(range, value);
                }
            }
            Directive::Fail(entries) => {
                for &(range, value) in entries {
                    self.fail_value(range, value);
                }
            }
            Directive::ModuleFail(point, ports) => self.module_fail(*point, ports),
            Directive::FieldToRam(ranges) => {
                let ranges = self.output_ranges(ranges);
                self.settings().field_to_ram.extend(ranges);
            }
            Directive::RamToField(ranges) => {
                let ranges = self.output_ranges(ranges);
                self.settings().ram_to_field.extend(ranges);
            }
            Directive::Address(address) => {
                self.check_unique("`ADDRESS`", statement);
                self.settings().address = Some(*address);
            }
            Directive::Id(id) => {
                self.check_unique("`ID`", statement);
                self.settings().id = Some(id.clone());
            }
            Directive::Nodes(nodes) => {
                self.check_unique("`NODESNUM`", statement);
                self.settings().network_nodes = Some(*nodes);
            }
            Directive::PublicVirtuals(_) => {
                self.check_unique("`PUBLICV`", statement);
                self.directives.public_virtuals = statement;
            }
            Directive::Protocol(connection, protocol) => self.protocol(*connection, *protocol),
            Directive::Modbus(slave) => self.modbus(slave),
            Directive::Share(range) => self.share(*range),
            Directive::Network(range) => self.network(*range),
        }
    }

    fn range(&mut self, written: AddressRange) -> Option<PlaceRange> {
        let span = written.span();
        let [first, last] = [written.first, written.last].map(|end| self.place(end, Usage::Mention));
        let range = PlaceRange { first: first?, last: last? };
        if self.directives.range_places > MAX_RANGE_PLACES {
            return None;
        }
        let count = self.map.places_in(range).count();
        self.directives.range_places += count;
        if count == 0 {
            let hint = "give two of one kind, the lower first: `V1..V16`";
            self.report.say(Code::Directive, span, "nothing lies between the ends of this range", hint);
        } else if self.directives.range_places > MAX_RANGE_PLACES {
            self.report.add(limits::exceeded(
                span,
                "the ranges name more",
                MAX_RANGE_PLACES,
                "points and values",
            ));
        }
        (count > 0).then_some(range)
    }

    fn range_of(&mut self, written: AddressRange, areas: &[Area], what: &'static str) -> Option<PlaceRange> {
        if self.check_area(written.first, areas, what) { self.range(written) } else { None }
    }

    fn output_ranges(&mut self, ranges: &[AddressRange]) -> Vec<PlaceRange> {
        ranges
            .iter()
            .filter_map(|&range| self.range_of(range, &[Area::Output, Area::AnalogOutput], "an output"))
            .collect()
    }

    fn power_on(&mut self, written: AddressRange, value: Option<Node<Amount>>) {
        let areas = [Area::Output, Area::AnalogOutput, Area::Virtual, Area::Register, Area::Counter];
        let Some(range) =
            self.range_of(written, &areas, "an output, a virtual point, a register or a counter")
        else {
            return;
        };
        let value = value.map(|value| self.constant(value, "its value", 0..=range.first.max_value().into()));
        self.settings().power_on.push((range, value));
        self.out.power_on_spans.push(self.in_statement(written.span()));
    }

    fn fail_value(&mut self, written: AddressRange, value: Node<Amount>) {
        let Some(range) = self.range_of(written, &[Area::Input, Area::AnalogInput], "an input") else {
            return;
        };
        let value = self.constant(value, "its value", 0..=range.first.max_value().into());
        self.settings().fail_values.push((range, value));
    }

    fn module_fail(&mut self, written: Node<Address>, ports: &[Node<Port>]) {
        let point = self.virtual_bit(written, Usage::Write);
        let ports: Vec<_> = ports.iter().filter_map(|&port| self.mention_port(port)).collect();
        match self.settings().fail_points.iter_mut().find(|(earlier, _)| *earlier == point) {
            Some((_, watched)) => watched.extend(ports),
            None => {
                self.drive(point, written.span);
                self.settings().fail_points.push((point, ports));
            }
        }
    }

    fn protocol(&mut self, connection: Connection, protocol: Option<Protocol>) {
        let name = match connection {
            Connection::Com(number) => format!("`COM{number}`"),
            Connection::Lan => "`LAN1`".to_owned(),
            Connection::All => "`PROTOCOL`".to_owned(),
        };
        self.check_unique(name, self.statement);
        match protocol {
            Some(Protocol::JohnsonControls) => {
                let hint = "it is kept in the program; only a real MCP Plus can answer in it";
                self.report.say(
                    Code::NotSimulated,
                    self.statement,
                    "the Johnson Controls protocol is not simulated",
                    hint,
                );
            }
            Some(_) => self.directives.needs_address.push(self.statement),
            None => {}
        }
        if connection == Connection::Com(4) {
            self.directives.com4 = Some(self.statement);
        }
        self.settings().protocols.push((connection, protocol));
    }

    fn modbus(&mut self, slave: &tree::ModbusSlave) {
        let tree::ModbusSlave { address, timeout_ms, .. } = *slave;
        self.check_unique(format!("`MODBUS {address}`"), self.statement);
        let (first_timeout, first) =
            *self.directives.first_modbus.get_or_insert((timeout_ms, self.statement));
        if first_timeout != timeout_ms {
            let message =
                message!("this slave's time-out is {} ms, and another's is {} ms", timeout_ms, first_timeout);
            let differs =
                Problem::new(Code::Directive, self.statement, message, "give all slaves the same time-out");
            self.report.add(differs.see(first, "the other"));
        }
        let silent_point = slave.silent_point.map(|point| self.output_virtual(point));
        let blocks = slave.blocks.iter().filter_map(|block| self.modbus_block(block)).collect();
        self.settings().modbus_slaves.push(ModbusSlave { address, timeout_ms, silent_point, blocks });
    }

    fn modbus_block(&mut self, block: &tree::ModbusBlock) -> Option<ModbusBlock> {
        let further = u32::from(block.count) - 1;
        let start = u32::from(block.first_word.value);
        let end = start + further;
        if !MODBUS_WORD_RANGES.iter().any(|&(low, high)| low <= start && end <= high) {
            let message = message!("words {} to {} cannot be read as one block", start, end);
            let hint = "keep a block within 0–30000, 30001–39999, 40001–49999 or 50000–65535";
            self.report.say(Code::NumberRange, block.first_word.span, message, hint);
        }
        let first = block.first_register;
        let mut last = first;
        last.value.number = first.value.number.saturating_add(further);
        let registers = self.range_of(AddressRange { first, last }, &[Area::Register], "a register")?;
        Some(ModbusBlock { word: block.first_word.value, registers })
    }

    /// A range for other devices to read, in whole words, and how many words it has.
    fn published(&mut self, written: AddressRange) -> Option<(PlaceRange, u32)> {
        let span = written.span();
        let range =
            self.range_of(written, &[Area::Virtual, Area::Register], "virtual points or registers")?;
        let [first, last] = [range.first, range.last].map(|end| self.map.address_of(end));
        if first.point.is_some() {
            self.wrong_operand(
                span,
                "points of bus modules cannot be published".into(),
                "name internal ones: `V1..V16`",
            );
            return None;
        }
        if first.area == Area::Register {
            return Some((range, last.number - first.number + 1));
        }
        let low = first.number - (first.number - 1) % POINTS_IN_A_WORD;
        let high = last.number.next_multiple_of(POINTS_IN_A_WORD);
        if (low, high) != (first.number, last.number) {
            self.report.say(
                Code::Widened,
                span,
                message!("all of `V{}..V{}` is published", low, high),
                "write that range",
            );
        }
        let [first, last] = [low, high].map(|number| Place::Bit(self.map.virtual_point(number)));
        Some((PlaceRange { first, last }, (high - low + 1) / POINTS_IN_A_WORD))
    }

    fn share(&mut self, written: AddressRange) {
        let Some((range, words)) = self.published(written) else { return };
        if words > MAX_SHARE_WORDS {
            let message = message!(
                "one `SHARE` holds {} virtual points or {} registers at most",
                MAX_SHARE_WORDS * POINTS_IN_A_WORD,
                MAX_SHARE_WORDS
            );
            self.report.say(
                Code::Capacity,
                self.statement,
                message,
                "split the range over several `SHARE` lines",
            );
        }
        if self.settings().shared.len() >= MAX_SHARES {
            let message = message!("a program has {} `SHARE` lines at most", MAX_SHARES);
            self.report.say(
                Code::Capacity,
                self.statement,
                message,
                "share neighbouring points or registers in one line",
            );
        }
        self.settings().shared.push(range);
    }

    fn network(&mut self, written: AddressRange) {
        if self.settings().address.is_none() {
            let hint = "put a line such as `ADDRESS = (1)` above it";
            self.report.say(
                Code::NeedsAddress,
                self.statement,
                "`NETWORK` needs an `ADDRESS` before it",
                hint,
            );
        }
        let Some((range, words)) = self.published(written) else { return };
        self.directives.network_words += words;
        if self.settings().network.len() >= MAX_NETWORKS {
            let message = message!("a program has {} `NETWORK` lines at most", MAX_NETWORKS);
            self.report.say(
                Code::Capacity,
                self.statement,
                message,
                "publish neighbouring points or registers in one line",
            );
        } else if self.directives.network_words > MAX_NETWORK_WORDS {
            let message = message!(
                "this makes {} words, and a controller publishes {} at most",
                self.directives.network_words,
                MAX_NETWORK_WORDS
            );
            self.report.say(
                Code::Capacity,
                self.statement,
                message,
                "a register is one word, and so are 16 virtual points",
            );
        }
        self.settings().network.push(range);
    }

    pub(super) fn finish_directives(&mut self) {
        let Totals { needs_address, first_modbus, com4, .. } = std::mem::take(&mut self.directives);
        if self.settings().address.is_none() {
            let line = if self.is_classic() { "ADDRESS = 1" } else { "ADDRESS = (1)" };
            for span in needs_address {
                let hint = message!("add a line such as `{}`", line);
                self.report.say(Code::NeedsAddress, span, "Modbus needs an `ADDRESS`", hint);
            }
        }
        if let Some((_, master)) = first_modbus
            && let Some(com4) = com4
        {
            let message = "COM4 polls the Modbus slaves, so it answers no protocol";
            let clash =
                Problem::new(Code::Suspect, com4.max(master), message, "use another port for the supervisor");
            self.report.add(clash.see(com4.min(master), "also needs COM4"));
        }
    }
}
