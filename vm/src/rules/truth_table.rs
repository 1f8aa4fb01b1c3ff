//! Logic, a latch or a toggle as a truth table.
//!
//! A table is built from columns: a `u64` with a bit for each row. So one Boolean operation works out all rows.

use morsetto_model::Bit;
use morsetto_model::program::{Command, Contact, Logic, Step, Term, Toggle, ToggleAction};

use crate::ram::{Point, RamView};

/// A column of a table with this many inputs fills a `u64`.
const MOST_INPUTS: usize = 6;
/// Each input's own column. The first input is the lowest bit of a row's number.
const INPUT_COLUMNS: [u64; MOST_INPUTS] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
const ALWAYS: u64 = u64::MAX;
const NEVER: u64 = 0;

#[derive(Clone, Copy, Default)]
pub struct TruthTable {
    /// The output's column. As bytes it needs no alignment, which keeps every reader small.
    results: [u8; 8],
    pub output: Point,
    inputs: [Point; MOST_INPUTS],
    input_count: u8,
}

impl TruthTable {
    /// None if the equation has too many inputs, or needs more than points.
    pub fn of_logic(logic: &Logic) -> Option<Self> {
        if !logic.clears.is_empty() {
            return None;
        }
        let mut table = Self::driving(logic.output)?;
        let mut has_priority_set = NEVER;
        for term in logic.formula.terms() {
            if let Term::Set(set @ Command { has_priority: true, .. }) = *term {
                has_priority_set |= table.is_active(set)?;
            }
        }
        let mut stack = Vec::<u64>::new();
        for &step in &logic.formula.0 {
            let column = match step {
                Step::Term(Term::Contact(contact)) => table.is_closed(contact)?,
                Step::Term(Term::Set(set)) => table.is_on(table.output)? | table.is_active(set)?,
                Step::Term(Term::Reset(reset)) if reset.has_priority => !table.is_active(reset)?,
                Step::Term(Term::Reset(reset)) => !table.is_active(reset)? | has_priority_set,
                Step::Term(Term::Compare(_) | Term::Clock(_) | Term::Date(_)) => return None,
                Step::Not => !stack.pop()?,
                Step::And => stack.pop()? & stack.pop()?,
                Step::Xor => stack.pop()? ^ stack.pop()?,
                Step::Or => stack.pop()? | stack.pop()?,
            };
            stack.push(column);
        }
        table.results = stack.pop()?.to_le_bytes();
        Some(table)
    }

    /// None if the toggle has too many inputs.
    pub fn of_toggle(toggle: &Toggle) -> Option<Self> {
        let mut table = Self::driving(toggle.output)?;
        let is_on = table.is_on(table.output)?;
        let mut results = is_on;
        // From the weakest input to the strongest, so that each overrules those before it.
        let actions =
            [(ToggleAction::Flip, !is_on), (ToggleAction::Set, ALWAYS), (ToggleAction::Reset, NEVER)];
        for has_priority in [false, true] {
            for (action, result) in actions {
                for &(own_action, command) in &toggle.inputs {
                    if own_action == action && command.has_priority == has_priority {
                        let is_active = table.is_active(command)?;
                        results = (results & !is_active) | (result & is_active);
                    }
                }
            }
        }
        table.results = results.to_le_bytes();
        Some(table)
    }

    #[inline(always)]
    pub fn result(&self, ram: RamView) -> bool {
        // An unused input is always off, and reading it costs less than asking whether it is used.
        let digit = |position: usize| u32::from(ram.is_on(self.inputs[position])) << position;
        let mut row = digit(0) + digit(1) + digit(2);
        if self.input_count > 3 {
            row += digit(3) + digit(4) + digit(5);
        }
        (u64::from_le_bytes(self.results) >> row) & 1 == 1
    }

    fn driving(output: Bit) -> Option<Self> {
        Some(Self { output: Point::of(output)?, ..Self::default() })
    }

    /// A point's column. A new point becomes the next input, and None means that there is no room for it.
    fn is_on(&mut self, point: Point) -> Option<u64> {
        let count = usize::from(self.input_count);
        if let Some(known) = self.inputs[..count].iter().position(|&input| input == point) {
            return Some(INPUT_COLUMNS[known]);
        }
        *self.inputs.get_mut(count)? = point;
        self.input_count += 1;
        Some(INPUT_COLUMNS[count])
    }

    fn is_closed(&mut self, contact: Contact) -> Option<u64> {
        let is_on = self.is_on(Point::of(contact.bit)?)?;
        Some(if contact.inverted { !is_on } else { is_on })
    }

    fn was_closed(&mut self, contact: Contact) -> Option<u64> {
        let was_on = self.is_on(Point::of(contact.bit)?.before())?;
        Some(if contact.inverted { !was_on } else { was_on })
    }

    fn is_active(&mut self, command: Command) -> Option<u64> {
        let is_closed = self.is_closed(command.contact)?;
        Some(if command.on_level { is_closed } else { is_closed & !self.was_closed(command.contact)? })
    }
}
