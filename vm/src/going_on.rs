//! Going on from another controller's values, so that a running plant does not notice the change.

use morsetto_model::Place;
use morsetto_model::program::{Rule, TimerKind};

use crate::Vm;
use crate::rules::State;

impl Vm {
    /// Powers up, and goes through start-up at once, but ends with these values in memory.
    /// Whatever they leave out has the program's own start value.
    pub fn power_up_over(&mut self, values: &[(Place, u16)]) {
        self.prepare_power_up(&self.retained_bytes());
        self.go_on_from(values);
        self.set_virtual(self.map.system.ready, true);
        self.settle();
        // The edge of the ready point may have preset values, which must give way to these too.
        self.go_on_from(values);
    }

    /// Takes these values without any edge, and evaluates every equation afresh.
    ///
    /// A latch stays as its point is. So does a delay whose trigger agrees with its output, and a threshold
    /// inside its hysteresis. Times that were running end.
    pub fn go_on_from(&mut self, values: &[(Place, u16)]) {
        for &(place, value) in values {
            self.ram.set(place, value);
        }
        self.clear_nodes();
        for (equation, state) in self.image.equations.iter().zip(&mut self.states) {
            match (&equation.rule, state) {
                (Rule::Logic(logic), State::Logic(state)) if self.ram.bit(logic.output) => state.assume_on(),
                (Rule::Timer(timer), State::Timer(state))
                    if timer.kind == TimerKind::Delay
                        && self.ram.bit(timer.output)
                        && self.ram.is_closed(timer.trigger) =>
                {
                    state.assume_on();
                }
                (
                    Rule::Logic(_)
                    | Rule::Toggle(_)
                    | Rule::Counter(_)
                    | Rule::Timer(_)
                    | Rule::Arithmetic(_)
                    | Rule::Codes(_)
                    | Rule::Dali(_)
                    | Rule::Schedule(_)
                    | Rule::Sun(_)
                    | Rule::Events(_)
                    | Rule::Values(_)
                    | Rule::Alarms(_)
                    | Rule::Modem(_),
                    _,
                ) => {}
            }
        }
        self.notice_faults();
        self.evaluate_all_without_edges();
        if !self.ram.bit(self.map.virtual_point(self.map.system.ready)) {
            self.schedule_ready();
        }
    }
}
