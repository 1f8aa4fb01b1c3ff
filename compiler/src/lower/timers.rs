//! Timers, and the numbers of those that are given none.

use morsetto_locale::message;
use morsetto_model::Bit;
use morsetto_model::memory::MemoryMap;
use morsetto_model::program::{Timer, TimerKind, Value};
use rustc_hash::FxHashSet;

use super::Lowerer;
use super::operands::ANY_WORD;
use crate::Code;
use crate::syntax::tree::{self, Body, ControlKind, Node, Statement, StatementKind};
use crate::syntax::within;

#[derive(Default)]
pub struct Timers {
    /// The numbers that are still free, the next one last.
    free: Vec<u32>,
}

impl Timers {
    /// Leaves out the numbers that the statements choose for themselves.
    pub fn avoiding(statements: &[Statement], map: &MemoryMap) -> Self {
        let mut named = FxHashSet::default();
        for statement in statements {
            if let StatementKind::Equation(_, Body::Timer(timer)) = &statement.kind
                && let Some(number) = timer.number
            {
                named.insert(number.value);
            }
        }
        let first = map.first_automatic_timer;
        let numbers = (first..=*map.timers.numbers.end()).chain(0..first);
        Self { free: numbers.rev().filter(|number| !named.contains(number)).collect() }
    }
}

impl Lowerer<'_> {
    fn timer_number(&mut self, named: Option<Node<u32>>) -> u16 {
        let last = *self.map.timers.numbers.end();
        if let Some(Node { value, span }) = named {
            self.check_unique(format!("`TIMER{value}`"), span);
            let number = Node { value: value.into(), span };
            return within(number, "a timer's number", 0..=last.into(), self.report) as u16;
        }
        let Some(number) = self.timers.free.pop() else {
            let message = message!("the {} has {} timers, and all are in use", self.target.title(), last + 1);
            let hint = "let outputs with the same timing share one";
            self.report.say(Code::Capacity, self.statement, message, hint);
            return 0;
        };
        number as u16
    }

    pub(super) fn timer(&mut self, output: Bit, timer: &tree::Timer) -> Timer {
        const TIME: &str = "a time in tenths of a second";
        let mut on_delay = self.value(timer.on_delay, TIME, ANY_WORD);
        if self.is_classic() && timer.kind != TimerKind::Delay && on_delay != Value::Constant(0) {
            let message = "a classic pulse ignores its first time";
            let hint = "write 0 here, and delay the trigger with a timer of its own";
            self.report.say(Code::Suspect, timer.on_delay.span, message, hint);
            on_delay = Value::Constant(0);
        }
        let mut halts = Vec::new();
        let mut zeroes = Vec::new();
        for control in &timer.controls {
            if control.argument.is_some() {
                let hint = "write `HI1.2` or `ZI1.3`";
                self.report.say(Code::TimerForm, control.span, "`H` and `Z` take no value", hint);
            }
            let command = self.command(control);
            match control.kind() {
                ControlKind::Halt => halts.push(command.contact),
                _ => zeroes.push(command),
            }
        }
        Timer {
            output,
            number: self.timer_number(timer.number),
            kind: timer.kind,
            trigger: self.contact(timer.trigger),
            on_delay,
            off_delay: self.value(timer.off_delay, TIME, ANY_WORD),
            halts,
            zeroes,
        }
    }
}
