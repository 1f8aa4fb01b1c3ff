//! `MODEM`: keeps the alarms, and calls the four numbers until a station acknowledges.

use morsetto_model::program::Modem;

use super::Wave;
use crate::Event;
use crate::queue::Cause;
use crate::records::Record;

const ATTEMPTS_PER_NUMBER: u8 = 3;
const NO_ANSWER_MS: u64 = 90_000;
/// The manual gives no time for a call that is answered or meets the busy tone.
const DIALLING_MS: u64 = 10_000;

/// What the modem meets when it calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Line {
    /// Nobody answers.
    #[default]
    Silent,
    /// The number is busy.
    Busy,
    /// A station answers and acknowledges the alarms.
    Answering,
}

#[derive(Clone, Default)]
pub struct ModemState {
    call: Option<Call>,
}

#[derive(Clone, Copy)]
struct Call {
    /// Counts on through all four numbers.
    attempt: u8,
    line: Line,
    /// Whether a number was busy in this round. If so, the modem goes round again and does not give up.
    has_met_busy: bool,
}

impl ModemState {
    /// Tells whether there was a call.
    pub fn hang_up(&mut self) -> bool {
        self.call.take().is_some()
    }
}

impl Wave<'_> {
    pub(super) fn modem(&mut self, modem: &Modem, state: &mut ModemState) {
        if self.cause.includes(Cause::FORCED) {
            self.effects.events.extend(modem.setup.iter().cloned().map(Event::ModemSetup));
        }
        if self.cause.includes(Cause::DUE)
            && let Some(call) = state.call
        {
            state.call = self.end_call(modem, call);
        }
        for watch in &modem.watches {
            let Some(is_on) = self.watched_change(watch) else { continue };
            self.effects.records.push(Record::ModemAlarm { point: watch.point, is_on });
            if state.call.is_none() {
                state.call = Some(self.dial(modem, 0, false));
            }
        }
    }

    fn dial(&mut self, modem: &Modem, attempt: u8, has_met_busy: bool) -> Call {
        let number = modem.numbers[usize::from(attempt / ATTEMPTS_PER_NUMBER)].clone();
        self.effects.events.push(Event::Dialling { number, attempt: attempt % ATTEMPTS_PER_NUMBER + 1 });
        let duration = if self.line == Line::Silent { NO_ANSWER_MS } else { DIALLING_MS };
        self.wake_at(Some(self.now + duration));
        Call { attempt, line: self.line, has_met_busy }
    }

    /// Gives the next call, if there is one.
    fn end_call(&mut self, modem: &Modem, call: Call) -> Option<Call> {
        self.effects.events.push(match call.line {
            Line::Silent => Event::NoAnswer,
            Line::Busy => Event::Busy,
            Line::Answering => Event::CallAcknowledged,
        });
        let has_met_busy = call.has_met_busy || call.line == Line::Busy;
        let next_attempt = call.attempt + 1;
        if call.line == Line::Answering {
            None
        } else if usize::from(next_attempt / ATTEMPTS_PER_NUMBER) < modem.numbers.len() {
            Some(self.dial(modem, next_attempt, has_met_busy))
        } else if has_met_busy {
            Some(self.dial(modem, 0, false))
        } else {
            self.effects.events.push(Event::CallsAbandoned);
            None
        }
    }
}
