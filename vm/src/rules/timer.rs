//! Delays and pulses.

use morsetto_model::Bit;
use morsetto_model::program::{Timer, TimerKind, Value};

use super::Wave;

pub const TENTH_MS: u64 = 100;

/// A timer whose time is running, or halted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimerStatus {
    /// The timer's number, as in `TIMER7`.
    pub number: u16,
    /// The point that it drives.
    pub output: Bit,
    /// What the output becomes when the time is up.
    pub turns_on: bool,
    /// The time that it still has to run.
    pub left_ms: u64,
    /// The whole time that it was started with.
    pub total_ms: u64,
    /// Whether an `H` input holds it.
    pub is_halted: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Time {
    #[default]
    Idle,
    Until(u64),
    HaltedWith(u64),
}

#[derive(Clone, Default)]
pub struct TimerState {
    is_on: bool,
    time: Time,
    total_ms: u32,
}

impl TimerState {
    fn left_ms(&self, now: u64) -> Option<u64> {
        match self.time {
            Time::Idle => None,
            Time::Until(end) => Some(end.saturating_sub(now)),
            Time::HaltedWith(left) => Some(left),
        }
    }

    pub fn status(&self, timer: &Timer, now: u64) -> Option<TimerStatus> {
        let left_ms = self.left_ms(now)?;
        Some(TimerStatus {
            number: timer.number,
            output: timer.output,
            turns_on: !self.is_on,
            left_ms,
            // A supervisor can write more time than the timer was started with.
            total_ms: left_ms.max(self.total_ms.into()),
            is_halted: matches!(self.time, Time::HaltedWith(_)),
        })
    }

    /// Gives the time at which it ends.
    #[inline]
    fn start(&mut self, tenths: u16, now: u64) -> u64 {
        self.total_ms = u32::from(tenths) * TENTH_MS as u32;
        let end = now + u64::from(self.total_ms);
        self.time = Time::Until(end);
        end
    }

    /// As if the on delay had run out.
    pub fn assume_on(&mut self) {
        self.is_on = true;
    }

    pub fn tenths_left(&self, now: u64) -> u16 {
        self.left_ms(now).unwrap_or(0).div_ceil(TENTH_MS) as u16
    }

    /// Follows the trigger of a plain delay, and gives its output. None if it is due or halted.
    #[inline(always)]
    pub(super) fn delay(
        &mut self,
        is_triggered: bool,
        tenths: u16,
        now: u64,
        mut wake_at: impl FnMut(Option<u64>),
    ) -> Option<bool> {
        match self.time {
            Time::Idle if is_triggered == self.is_on || tenths == 0 => self.is_on = is_triggered,
            Time::Idle => wake_at(Some(self.start(tenths, now))),
            Time::Until(end) if end > now => {
                // A trigger that has gone back before the time is up cancels it.
                if is_triggered == self.is_on {
                    self.time = Time::Idle;
                    wake_at(None);
                }
            }
            Time::Until(_) | Time::HaltedWith(_) => return None,
        }
        Some(self.is_on)
    }

    /// A supervisor's write. It does nothing to a timer at rest.
    pub fn set_tenths_left(&mut self, tenths: u16, now: u64) {
        if self.time != Time::Idle {
            self.time = Time::Until(now + u64::from(tenths) * TENTH_MS);
        }
    }
}

impl Wave<'_> {
    pub(super) fn timer(&mut self, timer: &Timer, state: &mut TimerState) {
        if matches!(state.time, Time::Until(end) if end <= self.now) {
            self.expire(timer, state);
        }
        let is_triggered = self.ram.is_closed(timer.trigger);
        let is_halted = timer.halts.iter().any(|&halt| self.ram.is_closed(halt));
        let is_zeroed = timer.zeroes.iter().any(|&zero| self.is_active(zero));
        let is_held_at_zero =
            !is_halted && timer.zeroes.iter().any(|&zero| zero.on_level && self.is_active(zero));

        // Halt comes first, then zero, then the trigger.
        if is_held_at_zero {
            state.time = Time::Idle;
            state.is_on = is_triggered && timer.kind == TimerKind::Delay;
        } else if state.time == Time::Idle {
            self.follow_trigger(timer, state, is_triggered);
        } else if !is_halted {
            if is_zeroed {
                self.expire(timer, state);
            }
            self.follow_trigger(timer, state, is_triggered);
        }

        state.time = match state.left_ms(self.now) {
            None => Time::Idle,
            Some(left) if is_halted => Time::HaltedWith(left),
            Some(left) => Time::Until(self.now + left),
        };
        self.wake_at(if let Time::Until(end) = state.time { Some(end) } else { None });
        self.drive(timer.output, if is_held_at_zero { is_triggered } else { state.is_on });
    }

    fn follow_trigger(&self, timer: &Timer, state: &mut TimerState, is_triggered: bool) {
        let is_idle = state.time == Time::Idle;
        if timer.kind == TimerKind::Delay {
            if is_triggered == state.is_on {
                state.time = Time::Idle;
            } else if is_idle {
                self.start(timer, state, if is_triggered { timer.on_delay } else { timer.off_delay });
            }
        } else if self.has_closed(timer.trigger) {
            if is_idle {
                self.start(timer, state, timer.on_delay);
            } else if timer.kind == TimerKind::RetriggerablePulse && state.is_on {
                self.start(timer, state, timer.off_delay);
            }
        }
    }

    fn start(&self, timer: &Timer, state: &mut TimerState, tenths: Value) {
        let end = state.start(self.ram.value(tenths), self.now);
        if end == self.now {
            self.expire(timer, state);
        }
    }

    fn expire(&self, timer: &Timer, state: &mut TimerState) {
        state.is_on = !state.is_on;
        state.time = Time::Idle;
        // A pulse that has come on now runs for its length.
        if state.is_on && timer.kind != TimerKind::Delay {
            self.start(timer, state, timer.off_delay);
        }
    }
}
