//! Calculations with their presets, and DALI.

use morsetto_model::program::{Arithmetic, Dali};

use super::Wave;
use crate::Event;
use crate::waves::Cause;

impl Wave<'_> {
    pub(super) fn arithmetic(&mut self, arithmetic: &Arithmetic, line: u32) {
        let (ram, output) = (self.ram, arithmetic.output);
        let levels = || arithmetic.presets.iter().filter(|(_, command)| command.on_level);
        if let Some(&(value, command)) = levels().find(|(_, command)| ram.is_closed(command.contact)) {
            let value = ram.value(value);
            return if self.has_closed(command.contact) {
                self.command(output, value)
            } else {
                self.put(output, value)
            };
        }
        let mut is_preset = false;
        for &(value, command) in &arithmetic.presets {
            if self.is_active(command) {
                self.command(output, ram.value(value));
                is_preset = true;
            }
        }
        // An edge preset stands until an operand changes, so its release alone calculates nothing.
        let mut operands = arithmetic.terms.iter().filter_map(|term| term.value.place());
        let is_stale = self.cause.includes(Cause::FORCED)
            || operands.any(|operand| operand != output && ram.has_changed(operand))
            || levels().any(|(_, command)| ram.was_closed(command.contact));
        if is_stale && !is_preset && !arithmetic.terms.is_empty() {
            let result = self.calculate(arithmetic, line);
            self.put(output, result);
        }
    }

    fn calculate(&mut self, arithmetic: &Arithmetic, line: u32) -> u16 {
        let mut result = 0;
        for term in &arithmetic.terms {
            let exact =
                term.operator.apply(result, term.coefficient.saturating_mul(self.ram.value(term.value)));
            if exact.is_none() {
                self.effects.events.push(Event::DivisionByZero { line });
            }
            let exact = exact.unwrap_or(u32::MAX.into());
            result = if arithmetic.saturates { exact.clamp(0, u16::MAX.into()) } else { exact } as u32;
        }
        let most = arithmetic.output.max_value();
        if arithmetic.saturates { result.min(most.into()) as u16 } else { result as u16 & most }
    }

    pub(super) fn dali(&mut self, dali: &Dali) {
        let ram = self.ram;
        for route in
            dali.routes.iter().filter(|route| route.source != dali.output && ram.has_changed(route.source))
        {
            let value = ram.get(route.source);
            let level = match route.offset {
                Some(offset) => (i32::from(value) + i32::from(ram.value(offset) as i16)).clamp(0, 100) as u8,
                // A larger value would spill into the code and reach other lamps.
                None => value as u8,
            };
            if self.has_edges {
                self.command(dali.output, u16::from_be_bytes([route.code, level]));
            }
        }
    }
}
