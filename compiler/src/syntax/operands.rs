//! Addresses, contacts and amounts.

use morsetto_locale::message;
use morsetto_model::program::{Operator, Relation};
use morsetto_model::{Address, Area};

use super::constructs;
use super::cursor::{Parse, Parser};
use super::expand::TokenKind;
use super::tree::{AddressRange, Amount, Contact, Control, ControlKind, ControlOperator, Node};

use crate::Code;
use crate::portability::forms;

impl Parser<'_> {
    /// The area of the address that begins here, if one does.
    #[inline]
    fn area_here(&self) -> Option<Area> {
        use TokenKind::{Letter, Number, Symbol};
        match (self.peek(0)?, self.peek(1)?) {
            (Letter(first), Number(_)) => Area::with_prefix(&[first]),
            (Letter(first), Letter(second)) if self.sees_number_at(2) => Area::with_prefix(&[first, second]),
            (Symbol('#' | '@'), _) => self.marked_area_here(),
            _ => None,
        }
    }

    /// For `#C`, `@WORD` and `@RAM`.
    #[cold]
    fn marked_area_here(&self) -> Option<Area> {
        let is_here = |prefix: &str| self.sees_text(prefix) && self.sees_number_at(prefix.len());
        Area::ALL.into_iter().find(|area| is_here(area.prefix()))
    }

    pub(super) fn sees_address(&self) -> bool {
        self.area_here().is_some()
    }

    pub fn address(&mut self) -> Parse<Node<Address>> {
        const HINT: &str = "write an address such as `I1.1`, `O2.3`, `V10` or `R5`, or a defined name";
        let start = self.at;
        let Some(area) = self.area_here() else {
            self.refuse_zero_for_o()?;
            return self.expected("an address", HINT);
        };
        self.at += area.prefix().len();
        let number = self.digits("a number", HINT)?;
        let mut address = Address::new(area, number.value);
        if self.sees(':') && self.sees_number_at(1) {
            self.at += 1;
            address.channel = Some(self.digits("a channel", HINT)?.value);
        }
        if self.sees('.') && !self.sees_at(1, '.') {
            self.at += 1;
            address.point = Some(self.digits("a point number", "write it after the dot: `I1.1`")?.value);
        }
        let node = self.node(start, address);
        // A classic program may pad an input's number, but no program writes to an input.
        if area == Area::ClassicAnalog && number.has_leading_zero() && self.sees('=') {
            let hint =
                message!("write `{}` with the letter O", Address { area: Area::AnalogOutput, ..address });
            return self.fail(Code::Misprint, node.span, "this address has a zero after its `A`", hint);
        }

        self.evidence.addresses.push(node);
        Ok(node)
    }

    /// Catches `01.1` and `(010)`, where a zero was printed for the letter O.
    pub(super) fn refuse_zero_for_o(&self) -> Parse<()> {
        match self.peek(0) {
            Some(TokenKind::Number(number)) if number.has_leading_zero() => {
                let hint =
                    message!("write `O{}{}` with the letter O", number.value, self.point_after_number());
                self.fail(Code::Misprint, self.here(), "this address begins with a zero", hint)
            }
            _ => Ok(()),
        }
    }

    /// The `.2` of a `1.2` that begins here, for a hint.
    fn point_after_number(&self) -> String {
        match self.peek(2) {
            Some(TokenKind::Number(point)) if self.sees_at(1, '.') => format!(".{}", point.value),
            _ => String::new(),
        }
    }

    /// An address in an equation or a directive, where only classic targets name a module by `I` or `O` alone.
    pub(super) fn operand(&mut self) -> Parse<Node<Address>> {
        let start = self.at;
        let address = self.address()?;
        if let Address { area: Area::Input | Area::Output, point: None, .. } = address.value {
            self.refuse_colon_for_dot(address)?;
            self.mark(&constructs::MODULE_BYTE, start);
        }
        Ok(address)
    }

    /// Catches `I1:2`, where `I1.2` was probably meant.
    pub(super) fn refuse_colon_for_dot(&self, address: Node<Address>) -> Parse<()> {
        let Address {
            area: area @ (Area::Input | Area::Output),
            number,
            channel: Some(channel),
            point: None,
        } = address.value
        else {
            return Ok(());
        };
        let letter = area.prefix();
        let hint = message!(
            "write `{}{}.{}` for a point, or `A{}` for a channel's value",
            letter,
            number,
            channel,
            address.value
        );
        self.fail(Code::Misprint, address.span, message!("`{}` names no point", address.value), hint)
    }

    pub(super) fn address_range(&mut self) -> Parse<AddressRange> {
        let first = self.operand()?;
        Ok(AddressRange { first, last: if self.eat_text("..") { self.operand()? } else { first } })
    }

    /// Takes any number of `!`, and tells whether they invert.
    pub(super) fn eat_negations(&mut self) -> bool {
        let start = self.at;
        let mut inverted = false;
        while self.eat('!') {
            inverted = !inverted;
        }
        if self.at > start + 1 {
            self.doubt_spelling(&forms::DOUBLE_NOT, start, if inverted { "!" } else { "" });
        }
        inverted
    }

    pub(super) fn contact(&mut self) -> Parse<Contact> {
        let inverted = self.eat_negations();
        Ok(Contact { address: self.address()?, inverted })
    }

    pub fn amount(&mut self) -> Parse<Node<Amount>> {
        if self.sees_address() {
            let Node { value, span } = self.operand()?;
            return Ok(Node { value: Amount::Address(value), span });
        }
        let Node { value, span } =
            self.signed("a number", "write a number, or a register or counter that holds it")?;
        Ok(Node { value: Amount::Number(value), span })
    }

    /// The operator that begins here. The `R` of `R5` is none.
    pub(super) fn operator_here(&self) -> Option<ControlOperator> {
        let TokenKind::Letter(letter) = self.peek(0)? else { return None };
        let kind = ControlKind::with_letter(letter)?;
        if self.sees_address() {
            return None;
        }
        let has_priority = kind.can_have_priority() && self.sees_letter_at(1, b'P');
        let on_level = kind.can_act_on_level() && self.sees_letter_at(1 + usize::from(has_priority), b'L');
        Some(ControlOperator { kind, has_priority, on_level })
    }

    pub(super) fn eat_arithmetic_operator(&mut self) -> Option<Operator> {
        Operator::ALL.into_iter().find(|operator| self.eat(operator.symbol()))
    }

    /// Reads the operator that has been seen here, the value in brackets that it may have, and its point.
    pub(super) fn control(&mut self, operator: ControlOperator) -> Parse<Control> {
        let start = self.at;
        self.at += operator.length();
        let mut argument = None;
        if self.sees('(') {
            let hint = "an operator takes one point; put other logic in a virtual point";
            argument = Some(Box::new(self.bracketed(hint, Self::amount)?));
        } else if self.eat('[') {
            argument = Some(Box::new(self.amount()?));
            self.expect(']', "close the value with `]`")?;
        }
        if let Some(TokenKind::Number(module)) = self.peek(0)
            && self.sees_at(1, '.')
        {
            self.refuse_zero_for_o()?;
            let message = "the letter of this address is missing";
            let point = self.point_after_number();
            let hint = message!("for an input, write `{}I{}{}`", operator.to_string(), module.value, point);
            self.at += 1;
            return self.fail(Code::Misprint, self.span_from(start), message, hint);
        }
        let contact = self.contact()?;
        Ok(Control { operator, argument, contact, span: self.span_from(start) })
    }

    pub(super) fn sees_relation(&self) -> bool {
        self.sees('<') || self.sees('>') || self.sees('=') || self.sees_text("!=")
    }

    /// Reads a comparison sign of an equation or a script.
    pub(super) fn any_relation(&mut self) -> Parse<Node<Relation>> {
        const SIGNS: [(&str, Relation); 8] = [
            ("<=", Relation::LessOrEqual),
            (">=", Relation::GreaterOrEqual),
            ("==", Relation::Equal),
            ("!=", Relation::NotEqual),
            ("<>", Relation::NotEqual),
            ("<", Relation::Less),
            (">", Relation::Greater),
            ("=", Relation::Equal),
        ];
        let start = self.at;
        match SIGNS.into_iter().find(|(sign, _)| self.eat_text(sign)) {
            Some((_, relation)) => Ok(self.node(start, relation)),
            None => self.expected("a comparison", "compare it with a threshold, as in `C0 > 10`"),
        }
    }

    pub(super) fn relation(&mut self) -> Parse<Node<Relation>> {
        let start = self.at;
        if self.sees_text("<>") {
            return self.fail(Code::Syntax, self.here(), "`<>` compares only in scripts", "write `!=`");
        }
        let relation = self.any_relation()?;
        let has_two_symbols = self.at - start == 2;
        if has_two_symbols {
            self.mark(&constructs::MODERN_RELATION, start);
        } else if relation.value == Relation::Equal {
            self.mark(&constructs::SINGLE_EQUALS, start);
        }
        Ok(relation)
    }
}
