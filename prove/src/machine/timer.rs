//! Delays and pulses. Each step is one of the vm's, taken only where its condition is true.

use morsetto_model::program::{Timer, TimerKind, Value};

use super::waves::{Run, Wake};
use super::{Cell, Unit};
use crate::logic::Truth;

/// A timer while its equation runs.
struct Timing<'a> {
    timer: &'a Timer,
    countdown: usize,
    is_on: Cell,
    /// Whether its time is running, or halted.
    is_busy: Truth,
}

impl Run<'_> {
    pub(super) fn timer(&mut self, timer: &Timer, unit: &Unit, wake: &Wake) {
        let (&[is_on, halted], Some(countdown)) = (&unit.memory[..], unit.countdown) else {
            unreachable!("a timer has two cells and a countdown")
        };
        let is_running = self.machine.countdowns[countdown].is_running;
        let was_halted = if timer.halts.is_empty() { Truth::Never } else { self.get(halted) };
        let mut timing = Timing { timer, countdown, is_on, is_busy: self.get(is_running).or(&was_halted) };
        self.expire(&mut timing, &wake.by_time);

        let is_triggered = self.is_closed(timer.trigger);
        let is_halted = Truth::any(timer.halts.iter().map(|&halt| self.is_closed(halt)));
        let is_zeroed = Truth::any(timer.zeroes.iter().map(|&zero| self.is_active(zero)));
        let level_zeroes = timer.zeroes.iter().filter(|zero| zero.on_level);
        let is_held_at_zero = Truth::any(level_zeroes.map(|&zero| self.is_active(zero))).and_not(&is_halted);

        // Halt comes first, then zero, then the trigger.
        let goes_on = wake.at_all.and_not(&is_held_at_zero).and_not(&timing.is_busy.and(&is_halted));
        let is_cut_short = goes_on.and(&timing.is_busy).and(&is_zeroed);
        let is_held = wake.at_all.and(&is_held_at_zero);
        timing.is_busy = timing.is_busy.and_not(&is_held);
        self.set(is_on, &is_held, &is_triggered.and(&(timer.kind == TimerKind::Delay).into()));
        self.expire(&mut timing, &is_cut_short);
        self.follow_trigger(&mut timing, &goes_on);

        let stays_halted = timing.is_busy.and(&wake.at_all.choose(&is_halted, &was_halted));
        let runs = timing.is_busy.and_not(&stays_halted);
        // What was left of its time is not known, so it counts as a new start.
        let whole_time = self.value(timer.on_delay).unless(&self.get(is_on), &self.value(timer.off_delay));
        self.start(countdown, &runs.and(&was_halted), &whole_time);
        self.now[is_running.0] = runs;
        self.now[halted.0] = stays_halted;
        self.drive(timer.output, &wake.at_all, &is_held_at_zero.choose(&is_triggered, &self.get(is_on)));
    }

    fn follow_trigger(&mut self, timing: &mut Timing, when: &Truth) {
        let timer = timing.timer;
        let is_idle = timing.is_busy.not();
        let is_on = self.get(timing.is_on);
        let (starts_on_delay, starts_off_delay) = if timer.kind == TimerKind::Delay {
            let differs = self.is_closed(timer.trigger).xor(&is_on);
            timing.is_busy = timing.is_busy.and_not(&when.and_not(&differs));
            let starts = when.and(&differs).and(&is_idle);
            (starts.and_not(&is_on), starts.and(&is_on))
        } else {
            let has_closed = when.and(&self.has_closed(timer.trigger));
            let can_restart =
                is_on.and_not(&is_idle).and(&(timer.kind == TimerKind::RetriggerablePulse).into());
            (has_closed.and(&is_idle), has_closed.and(&can_restart))
        };
        self.start_time(timing, &starts_on_delay, timer.on_delay);
        self.start_time(timing, &starts_off_delay, timer.off_delay);
    }

    fn start_time(&mut self, timing: &mut Timing, when: &Truth, tenths: Value) {
        let tenths = self.value(tenths);
        let is_zero = tenths.is_zero();
        timing.is_busy = timing.is_busy.or(when);
        self.start(timing.countdown, &when.and_not(&is_zero), &tenths);
        self.expire(timing, &when.and(&is_zero));
    }

    fn expire(&mut self, timing: &mut Timing, when: &Truth) {
        // With a spent budget nothing else would end the calls between this and `start_time`.
        if when.is_never() || crate::logic::budget::is_spent() {
            return;
        }
        self.now[timing.is_on.0] = self.get(timing.is_on).xor(when);
        timing.is_busy = timing.is_busy.and_not(when);
        // A pulse that has come on now runs for its length.
        if timing.timer.kind != TimerKind::Delay {
            self.start_time(timing, &when.and(&self.get(timing.is_on)), timing.timer.off_delay);
        }
    }
}
