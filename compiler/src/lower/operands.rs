//! Gives addresses their places, and checks that each is of the kind that its position needs.

use std::ops::RangeInclusive;

use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::program::{Command, Contact, Value};
use morsetto_model::{Address, AddressError, Area, Bit, Place, Span, TargetSet};

use super::{Lowerer, ModuleChannel, Usage, Use, titles};
use crate::diagnostics::Problem;
use crate::syntax::tree::{self, Amount, Node};
use crate::syntax::within;
use crate::{Code, addresses};

/// Stand-ins after a mistake. Byte 0 belongs to no module.
const NO_BIT: Bit = Bit::new(0, 0);
const NO_CELL: Place = Place::Word(0);

/// Whether a place only stands in for an address that was wrong, and so needs no more reports.
pub(super) fn is_stand_in(place: impl Into<Place>) -> bool {
    place.into().first_byte() == 0
}

pub(super) const ANY_WORD: RangeInclusive<i64> = 0..=0xFFFF;
pub(super) const SIGNED_WORD: RangeInclusive<i64> = -0x8000..=0x7FFF;

impl Lowerer<'_> {
    pub(super) fn place_of(&self, address: Address) -> Result<Place, AddressError> {
        addresses::locate(address, self.target, self.out.program.settings.public_virtuals)
    }

    /// Reports an address that the target does not have.
    pub fn locate(&mut self, address: Node<Address>) -> Option<Place> {
        match self.place_of(address.value) {
            Ok(place) => Some(place),
            Err(error) => {
                self.report_bad_address(address, error);
                None
            }
        }
    }

    #[cold]
    fn report_bad_address(&mut self, Node { value: address, span }: Node<Address>, error: AddressError) {
        let others = TargetSet::matching(|target| target.memory().locate(address).is_ok());
        let title = self.target.title();
        let is_zero_for_o =
            span.of(self.lines.text()).get(..2).is_some_and(|start| start.eq_ignore_ascii_case("A0"));
        let (code, message, hint) = match error {
            AddressError::Form if is_zero_for_o => {
                let hint =
                    message!("write `{}` with the letter O", Address { area: Area::AnalogOutput, ..address });
                (Code::Misprint, "this address has a zero after its `A`".into(), hint)
            }
            AddressError::Range { .. } => {
                (Code::NoSuchAddress, message!("the {} has no `{}`", title, address), error.to_message())
            }
            AddressError::Form if others.is_empty() => {
                let hint = "write a point as `I1.1` or `V1`, and a value as `AI1`, `R1` or classic `A1`";
                (Code::NoSuchAddress, message!("`{}` is not the form of an address", address), hint.into())
            }
            AddressError::Form => (
                Code::OtherTarget,
                message!("`{}` is for {}, not the {}", address, titles(others), title),
                self.equivalent(address),
            ),
        };
        self.report.say(code, span, message, hint);
    }

    /// What to write on this target for another target's address.
    fn equivalent(&self, Address { area, number, channel, point }: Address) -> Message {
        let write = |address: Address| message!("write `{}`", address);
        match area {
            Area::ClassicAnalog | Area::CounterModule => {
                let channel = point.filter(|_| self.map.inputs.channels > 1).unwrap_or(1);
                write(Address::new(Area::AnalogInput, number).on_channel(channel))
            }
            Area::CounterPair => write(Address::new(Area::Counter, number)),
            Area::AnalogInput if self.is_classic() => {
                write(Address { point: channel, ..Address::new(Area::ClassicAnalog, number) })
            }
            Area::AnalogOutput if self.is_classic() => write(Address::new(Area::Output, number)),
            Area::Register => {
                const CLASSIC_COUNTERS: u32 = 512;
                let counter = number % CLASSIC_COUNTERS;
                message!("it has no registers; keep the number in a counter, such as `C{}`", counter)
            }
            Area::RawWord => "its RAM is counted in bytes: write `@RAM` and the byte's address".into(),
            Area::Virtual => {
                "only Domino has virtual points on the bus; write an internal one, such as `V1`".into()
            }
            _ => message!(
                "its modules have one channel: {}",
                write(Address { area, number, channel: None, point })
            ),
        }
    }

    /// For an address in a statement that could not be read, where only a number out of range is a sure mistake.
    pub(super) fn check_range(&mut self, address: Node<Address>) {
        if matches!(self.place_of(address.value), Err(AddressError::Range { .. })) {
            self.locate(address);
        }
    }

    pub(super) fn module_channel(&self, place: Place) -> Option<ModuleChannel> {
        let (port, channel) = self.map.port_of(place)?;
        Some(ModuleChannel { port, channel: channel as u8 })
    }

    /// Locates an address and notes its use.
    pub(super) fn place(&mut self, address: Node<Address>, usage: Usage) -> Option<Place> {
        let Node { value, span } = address;
        let place = self.locate(address)?;
        let is_raw = matches!(value.area, Area::RawWord | Area::RawRam);
        if usage == Usage::Write && value.area.is_input() {
            let hint = match value.area {
                Area::ClassicAnalog => {
                    "for an output, write `O…`; on a modern controller `AO…`, with the letter O"
                }
                _ => "put the output on the left of the `=`",
            };
            self.report.say(
                Code::NotWritable,
                span,
                message!("`{}` is an input, so it cannot be written", value),
                hint,
            );
        } else if self.is_in_equation
            && value.is_bit()
            && (is_raw || matches!(value.area, Area::Register | Area::Counter))
        {
            let hint = "mask it into a register, `R1 = R0 & 0b100`, and compare that: `V1 = R1 > 0`";
            self.wrong_operand(
                span,
                message!("`{}` is one bit of a number, which only a script can name", value),
                hint,
            );
        } else if self.is_in_equation && is_raw && self.is_classic() {
            self.wrong_operand(
                span,
                "a classic program cannot name raw RAM".into(),
                "name the point or counter itself",
            );
        } else {
            // Searching the module banks takes time, and many addresses are plainly in none.
            let is_internal = value.area == Area::Virtual && value.point.is_none();
            let module = if is_internal { None } else { self.module_channel(place) };
            self.out.uses.push(Use { place, span, usage, module });
            return Some(place);
        }
        None
    }

    pub(super) fn wrong_operand(&mut self, span: Span, message: Message, hint: impl Into<Message>) {
        self.report.say(Code::WrongOperand, span, message, hint);
    }

    /// Reports an address whose area is not one of `areas`, and tells whether it is. `what` names them.
    pub(super) fn check_area(&mut self, address: Node<Address>, areas: &[Area], what: &'static str) -> bool {
        let is_allowed = areas.contains(&address.value.area);
        if !is_allowed && self.locate(address).is_some() {
            let hint = match areas {
                [.., Area::Virtual] => {
                    message!("copy it to a virtual point, `V1 = {}`, and name that here", address.value)
                }
                _ => message!("name {} here", what),
            };
            self.wrong_operand(
                address.span,
                message!("`{}` cannot stand here, only {}", address.value, what),
                hint,
            );
        }
        is_allowed
    }

    pub(super) fn bit(&mut self, address: Node<Address>, usage: Usage) -> Bit {
        match self.place(address, usage) {
            Some(Place::Bit(bit)) => return bit,
            Some(_) => {
                let hint = match (address.value.area, usage) {
                    (Area::Input | Area::Output, _) => {
                        message!("name one of its points: `{}.1`", address.value)
                    }
                    (_, Usage::Write) => "drive a point, such as `O1.1` or `V1`".into(),
                    _ => message!("compare it with a threshold: `{} > 100`", address.value),
                };
                self.wrong_operand(
                    address.span,
                    message!("`{}` holds a number, and a point is needed here", address.value),
                    hint,
                );
            }
            None => {}
        }
        NO_BIT
    }

    pub(super) fn virtual_bit(&mut self, address: Node<Address>, usage: Usage) -> Bit {
        if !self.check_area(address, &[Area::Virtual], "a virtual point") {
            return NO_BIT;
        }
        let bit = self.bit(address, usage);
        if bit != NO_BIT && self.map.virtual_number(bit).is_none() {
            self.wrong_operand(
                address.span,
                message!("`{}` is a point of a bus module", address.value),
                "name an internal one, such as `V1`",
            );
        }
        bit
    }

    pub(super) fn cell(&mut self, address: Node<Address>, usage: Usage) -> Place {
        match self.place(address, usage) {
            Some(Place::Bit(_)) => {
                let hint = "name a register, a counter or an analog channel; to load a number from a point, write `P(1)I1.1`";
                self.wrong_operand(
                    address.span,
                    message!("`{}` is a point, and a number is needed here", address.value),
                    hint,
                );
                NO_CELL
            }
            place => place.unwrap_or(NO_CELL),
        }
    }

    pub(super) fn register(&mut self, address: Node<Address>, usage: Usage) -> Place {
        if self.check_area(address, &[Area::Register], "a register") {
            self.cell(address, usage)
        } else {
            NO_CELL
        }
    }

    pub fn contact(&mut self, contact: tree::Contact) -> Contact {
        Contact { bit: self.bit(contact.address, Usage::Read), inverted: contact.inverted }
    }

    pub(super) fn virtual_contact(&mut self, contact: tree::Contact) -> Contact {
        Contact { bit: self.virtual_bit(contact.address, Usage::Read), inverted: contact.inverted }
    }

    pub(super) fn command(&mut self, control: &tree::Control) -> Command {
        let tree::ControlOperator { kind, has_priority, on_level } = control.operator;
        // Classic `S` and `R` have no `L`, and always act on the level.
        let on_level = on_level || kind.is_set_or_reset() && self.is_classic();
        Command { contact: self.contact(control.contact), on_level, has_priority }
    }

    pub(super) fn constant(
        &mut self,
        amount: Node<Amount>,
        what: &'static str,
        allowed: RangeInclusive<i64>,
    ) -> u16 {
        match amount.value {
            Amount::Number(value) => {
                within(Node { value, span: amount.span }, what, allowed, self.report) as u16
            }
            Amount::Address(address) => {
                self.wrong_operand(
                    amount.span,
                    message!("{} is a fixed number here, not `{}`", what, address),
                    "write the number",
                );
                0
            }
        }
    }

    /// A parameter of an equation. A classic one reads a counter, at the width that `allowed` needs.
    pub(super) fn value(
        &mut self,
        amount: Node<Amount>,
        what: &'static str,
        allowed: RangeInclusive<i64>,
    ) -> Value {
        let Amount::Address(value) = amount.value else {
            return Value::Constant(self.constant(amount, what, allowed));
        };
        let address = Node { value, span: amount.span };
        let place = if !self.is_classic() {
            self.cell(address, Usage::Read)
        } else if self.check_area(address, &[Area::Counter, Area::CounterPair], "a number or a counter") {
            let is_wide = *allowed.end() > u8::MAX.into();
            self.classic_counter(address, is_wide)
        } else {
            NO_CELL
        };
        Value::Stored(place)
    }

    /// Notes that this statement drives a place, which no other may.
    pub(super) fn drive<P: Into<Place> + Copy>(&mut self, output: P, span: Span) -> P {
        let place = output.into();
        let span = self.in_statement(span);
        if let Some(earlier) = self.drivers.insert(place, span)
            && !is_stand_in(place)
        {
            let message = message!("`{}` already has an equation", self.map.address_of(place));
            let hint = "join the two in one equation, or give each a virtual point and combine those";
            self.report.add(Problem::new(Code::TwoDrivers, span, message, hint).see(earlier, "driven here"));
            self.drivers.insert(place, earlier);
        }
        output
    }

    pub(super) fn output_bit(&mut self, output: Node<Address>) -> Bit {
        let bit = self.bit(output, Usage::Write);
        self.drive(bit, output.span)
    }

    pub(super) fn output_cell(&mut self, output: Node<Address>) -> Place {
        let cell = self.cell(output, Usage::Write);
        self.drive(cell, output.span)
    }

    pub(super) fn output_virtual(&mut self, output: Node<Address>) -> Bit {
        let bit = self.virtual_bit(output, Usage::Write);
        self.drive(bit, output.span)
    }
}
