//! Calculations with their presets, and DALI.

use morsetto_model::program::{Arithmetic, Dali};

use super::Wave;
use crate::Event;
use crate::queue::Cause;

/// DALI levels are in per cent.
const FULL_LEVEL: i32 = 100;

impl Wave<'_> {
    pub(super) fn arithmetic(&mut self, arithmetic: &Arithmetic, line: u32) {
        let ram = self.ram;
        let output = arithmetic.output;
        let levels = || arithmetic.presets.iter().filter(|(_, command)| command.on_level);
        if let Some(&(value, command)) = levels().find(|(_, command)| ram.is_closed(command.contact)) {
            if self.has_closed(command.contact) {
                self.command(output, ram.value(value));
            } else {
                self.put(output, ram.value(value));
            }
            return;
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
            let operand = term.coefficient.saturating_mul(self.ram.value(term.value));
            let exact = match term.operator.apply(result, operand) {
                Some(exact) => exact,
                None => {
                    self.effects.events.push(Event::DivisionByZero { line });
                    u32::MAX.into()
                }
            };
            // Without saturation, results on the way wrap at 32 bits.
            result = if arithmetic.saturates { exact.clamp(0, u16::MAX.into()) as u32 } else { exact as u32 };
        }
        let most = arithmetic.output.max_value();
        if arithmetic.saturates { result.min(most.into()) as u16 } else { result as u16 & most }
    }

    pub(super) fn dali(&mut self, dali: &Dali) {
        if !self.has_edges {
            return;
        }
        for route in &dali.routes {
            if route.source == dali.output || !self.ram.has_changed(route.source) {
                continue;
            }
            let value = self.ram.get(route.source);
            let level = match route.offset {
                Some(offset) => {
                    let offset = self.ram.value(offset) as i16;
                    (i32::from(value) + i32::from(offset)).clamp(0, FULL_LEVEL) as u8
                }
                // A larger value would spill into the code and reach other lamps.
                None => value as u8,
            };
            self.command(dali.output, u16::from_be_bytes([route.code, level]));
        }
    }
}
