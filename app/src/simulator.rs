//! The vm, paced by real time that the caller supplies.

use morsetto_model::{Image, Place};
use morsetto_vm::{DateTime, Line, Vm};

/// Equations and statements for one frame. What is left over waits, so the page stays responsive.
const WORK_PER_FRAME: u64 = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RunState {
    /// Without power.
    #[default]
    Stopped,
    Running,
    /// Time stands still, but the program still answers its inputs.
    Paused,
}

pub struct Simulator {
    vm: Vm,
    state: RunState,
    speed: f64,
    /// The simulated time to reach, and the real time at which that was worked out.
    goal_ms: f64,
    real_ms: f64,
    is_clock_set: bool,
}

impl Simulator {
    pub fn new(image: Image, clock: DateTime, speed: f64) -> Self {
        Self {
            vm: Vm::new(image, clock),
            state: RunState::Stopped,
            speed,
            goal_ms: 0.0,
            real_ms: 0.0,
            is_clock_set: false,
        }
    }

    pub fn vm(&self) -> &Vm {
        &self.vm
    }

    pub fn state(&self) -> RunState {
        self.state
    }

    /// Powers up or resumes. The clock starts at `wall_clock` unless the user has set it.
    pub fn run(&mut self, real_ms: f64, wall_clock: DateTime) {
        self.catch_up(real_ms);
        if self.state == RunState::Stopped {
            if !self.is_clock_set {
                self.vm.set_clock(wall_clock);
            }
            self.vm.power_up();
        }
        self.state = RunState::Running;
    }

    pub fn pause(&mut self, real_ms: f64) {
        if self.state == RunState::Running {
            self.set_speed(self.speed, real_ms);
            self.state = RunState::Paused;
        }
    }

    /// Time that the simulator has not caught up with is dropped.
    pub fn set_speed(&mut self, speed: f64, real_ms: f64) {
        self.catch_up(real_ms);
        (self.speed, self.goal_ms) = (speed, self.vm.now() as f64);
    }

    pub fn catch_up(&mut self, real_ms: f64) {
        let passed = (real_ms - std::mem::replace(&mut self.real_ms, real_ms)).max(0.0);
        if self.state == RunState::Running {
            self.goal_ms += passed * self.speed;
            self.vm.run_towards(self.goal_ms as u64, WORK_PER_FRAME);
        }
    }

    /// Whether the program is too heavy for this speed, by more than a real second.
    pub fn is_behind(&self) -> bool {
        self.goal_ms - self.vm.now() as f64 > 1000.0 * self.speed.max(1.0)
    }

    pub fn reload(&mut self, image: Image) {
        self.vm.reload(image);
    }

    pub fn cut_power(&mut self) {
        if self.state != RunState::Stopped {
            self.vm.power_up();
        }
    }

    pub fn set_line(&mut self, line: Line) {
        self.vm.set_line(line);
    }

    pub fn write(&mut self, place: Place, value: u16) {
        self.vm.write([(place, value)]);
    }

    pub fn set_clock(&mut self, time: DateTime) {
        self.is_clock_set = true;
        self.vm.set_clock(time);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

    fn simulator(program: &str) -> Simulator {
        Simulator::new(morsetto_compiler::compile(program, None).image.unwrap(), NOON, 1.0)
    }

    #[test]
    fn time_follows_the_speed_and_stands_still_while_paused() {
        let mut simulator = simulator("O1.1 = I1.1");
        simulator.run(5_000.0, NOON);
        simulator.set_speed(60.0, 6_000.0);
        simulator.pause(7_000.0);
        simulator.run(99_000.0, NOON);
        simulator.catch_up(99_500.0);
        assert_eq!(simulator.vm().now(), 1_000 + 60_000 + 30_000);
    }

    #[test]
    fn a_heavy_program_falls_behind_instead_of_holding_the_page() {
        let mut simulator = simulator("V1 = TIMER(!V1, 1, 1)");
        simulator.run(0.0, NOON);
        simulator.catch_up(1e12);
        assert!(simulator.is_behind() && simulator.vm().work() < 2 * WORK_PER_FRAME);
        simulator.pause(1e12);
        assert!(!simulator.is_behind());
    }
}
