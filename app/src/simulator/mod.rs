//! The project's controllers, paced by real time that the caller supplies.

mod recording;

use std::collections::BTreeMap;

use jiff::civil::Date;
use morsetto_model::program::Formula;
use morsetto_model::{Image, Place};
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{DateTime, Vm};

pub use self::recording::Recording;

/// Equations and statements for one frame. What is left over waits, so the page stays responsive.
const WORK_PER_FRAME: u64 = 100_000;
const HOUR_MS: u64 = 3_600_000;
const DAY_MS: u64 = 24 * HOUR_MS;
/// A jump to something that never happens ends after this long.
const LONGEST_SEARCH_MS: u64 = 400 * DAY_MS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RunState {
    /// Without power.
    #[default]
    Stopped,
    Running,
    /// Time stands still, but the program still answers its inputs.
    Paused,
}

/// Where to run to at full speed, and pause.
#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    NextChange,
    To(DateTime),
    /// The point's first change to this value after this day.
    Sun {
        daylight: Place,
        value: u16,
        after: Date,
    },
}

#[derive(Clone, PartialEq)]
pub enum PauseWhen {
    Changes(Place),
    Holds(Formula),
}

pub struct Simulator {
    session: Session,
    /// The controller that is shown.
    current: usize,
    /// Each controller's program and breakpoints, which outlast a rewind.
    wanted: Vec<(Image, Vec<u32>)>,
    /// So does what the project keeps in a controller's memory: each value with when it was written.
    kept: BTreeMap<(usize, Place), (u16, u64)>,
    /// In a stopped script: its next line, and the controller as it is there.
    stop: Option<(u32, Vm)>,
    state: RunState,
    speed: f64,
    /// The simulated time to reach, and the real time at which that was worked out.
    goal_ms: f64,
    real_ms: f64,
    is_clock_set: bool,
    /// With the time at which it is given up.
    jump: Option<(Jump, u64)>,
    pause_when: Option<(usize, PauseWhen)>,
    pub recording: Option<Recording>,
}

impl Simulator {
    pub fn new(images: Vec<Image>, clock: DateTime, speed: f64) -> Self {
        Self::resuming(
            Session::new(images.into_iter().map(|image| Vm::new(image, clock)).collect(), true),
            speed,
        )
    }

    /// Paused where the session has got to.
    pub fn resuming(session: Session, speed: f64) -> Self {
        Self {
            wanted: session.network().vms().iter().map(|vm| (vm.image().clone(), Vec::new())).collect(),
            state: if session.vm(0).is_powered() { RunState::Paused } else { RunState::Stopped },
            goal_ms: session.network().now() as f64,
            session,
            current: 0,
            kept: BTreeMap::new(),
            stop: None,
            speed,
            real_ms: 0.0,
            is_clock_set: false,
            jump: None,
            pause_when: None,
            recording: None,
        }
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn current(&self) -> usize {
        self.current
    }

    pub fn show_controller(&mut self, controller: usize) {
        self.current = controller.min(self.wanted.len() - 1);
        self.notice_stop();
    }

    pub fn vm(&self) -> &Vm {
        self.stop.as_ref().map_or(self.session.vm(self.current), |(_, vm)| vm)
    }

    /// The line of a script that is about to run.
    pub fn stopped_at(&self) -> Option<u32> {
        self.stop.as_ref().map(|&(line, _)| line)
    }

    pub fn state(&self) -> RunState {
        self.state
    }

    fn notice_stop(&mut self) {
        self.stop = self.session.vm(self.current).script_stop();
        if self.session.network().is_stopped() && self.state == RunState::Running {
            self.halt();
        }
    }

    fn halt(&mut self) {
        (self.state, self.jump, self.goal_ms) = (RunState::Paused, None, self.vm().now() as f64);
    }

    fn go_on(&mut self) {
        if self.session.is_in_past() {
            self.session.go_on();
            let now = self.session.network().now();
            self.recording.iter_mut().for_each(|recording| recording.forget_after(now));
            for (controller, (image, breakpoints)) in self.wanted.iter().enumerate() {
                if self.session.vm(controller).image() != image {
                    self.session.act(controller, Action::Reload(image.clone()));
                }
                self.session.act(controller, Action::Breakpoints(breakpoints.clone()));
            }
            for controller in 0..self.wanted.len() {
                let undone = self.kept.iter().filter(|&(&(own, _), &(_, at))| own == controller && at > now);
                self.keep(controller, undone.map(|(&(_, place), &(value, _))| (place, value)).collect());
            }
        }
    }

    pub fn act_on(&mut self, controller: usize, action: Action) {
        self.go_on();
        match &action {
            Action::Reload(image) => {
                let old = std::mem::replace(&mut self.wanted[controller].0, image.clone());
                self.kept.retain(|&(own, _), _| own != controller || old.target == image.target);
            }
            Action::Breakpoints(lines) => self.wanted[controller].1 = lines.clone(),
            _ => {}
        }
        self.recording
            .iter_mut()
            .for_each(|recording| recording.add(controller, self.session.vm(controller), &action));
        let before = self.watched();
        self.session.act(controller, action);
        if self.state == RunState::Running && self.is_pause_due(before) {
            self.halt();
        }
        self.notice_stop();
    }

    pub fn act(&mut self, action: Action) {
        self.act_on(self.current, action);
    }

    fn act_on_all(&mut self, action: &Action) {
        (0..self.wanted.len()).for_each(|controller| self.act_on(controller, action.clone()));
    }

    fn keep(&mut self, controller: usize, values: Vec<(Place, u16)>) {
        if !values.is_empty() {
            self.act_on(controller, Action::Write(values.clone()));
            let now = self.session.network().now();
            self.kept.extend(values.into_iter().map(|(place, value)| ((controller, place), (value, now))));
        }
    }

    /// An input becomes normally open or closed.
    pub fn rest_input(&mut self, controller: usize, input: Place, value: u16) {
        self.keep(controller, vec![(input, value)]);
    }

    /// A controller's memory that the project keeps.
    /// Only what the project has changed is written, since a script may write there too.
    pub fn load_memory(&mut self, controller: usize, mut words: Vec<(Place, u16)>) {
        let vm = self.session.vm(controller);
        words.retain(|&(place, value)| {
            self.kept.entry((controller, place)).or_insert((vm.read(place), 0)).0 != value
        });
        for &(place, _) in words.iter().filter(|_| vm.is_powered()) {
            self.recording.iter_mut().for_each(|recording| recording.pin(controller, vm, place));
        }
        self.keep(controller, words);
    }

    /// Powers up or resumes. The clock starts at `wall_clock` unless the user has set it.
    pub fn run(&mut self, real_ms: f64, wall_clock: DateTime) {
        self.catch_up(real_ms);
        if self.state == RunState::Stopped {
            if !self.is_clock_set {
                self.act_on_all(&Action::SetClock(wall_clock));
            }
            self.act_on_all(&Action::PowerUp);
        }
        self.go_on();
        for controller in 0..self.wanted.len() {
            if self.session.vm(controller).is_stopped() {
                self.act_on(controller, Action::Resume);
            }
        }
        if self.state != RunState::Running {
            (self.state, self.goal_ms) = (RunState::Running, self.vm().now() as f64);
        }
        self.notice_stop();
    }

    pub fn pause(&mut self, real_ms: f64) {
        if self.state == RunState::Running {
            self.catch_up(real_ms);
            self.halt();
        }
    }

    pub fn step(&mut self) {
        self.halt();
        self.act(Action::Step);
    }

    pub fn jump(&mut self, jump: Jump, real_ms: f64, wall_clock: DateTime) {
        self.run(real_ms, wall_clock);
        let patience = if let Jump::To(_) = jump { u64::MAX / 2 } else { LONGEST_SEARCH_MS };
        self.jump = Some((jump, self.vm().now() + patience)).filter(|_| self.state == RunState::Running);
    }

    pub fn pause_when(&mut self, when: Option<PauseWhen>) {
        if let Some(PauseWhen::Holds(condition)) = &when {
            self.act(Action::Observe(condition.clone()));
        }
        self.pause_when = when.map(|when| (self.current, when));
    }

    pub fn look_at(&mut self, moment: u64) {
        self.session.look_at(moment);
        self.notice_stop();
        self.halt();
    }

    /// Time that the simulator has not caught up with is dropped.
    pub fn set_speed(&mut self, speed: f64, real_ms: f64) {
        self.catch_up(real_ms);
        (self.speed, self.goal_ms) = (speed, self.vm().now() as f64);
    }

    fn watched(&self) -> Option<u16> {
        self.pause_when.as_ref().map(|(controller, when)| match when {
            PauseWhen::Changes(place) => self.session.vm(*controller).read(*place),
            PauseWhen::Holds(condition) => self.session.vm(*controller).holds(condition).into(),
        })
    }

    fn is_pause_due(&self, before: Option<u16>) -> bool {
        let now = self.watched();
        now != before && (now == Some(1) || matches!(self.pause_when, Some((_, PauseWhen::Changes(_)))))
    }

    /// How far to run next. None once a jump has arrived.
    fn until(&self, frame_began: u64) -> Option<u64> {
        let now = self.vm().now();
        match self.jump {
            Some((Jump::To(time), _)) => {
                let left = u64::try_from(time.duration_since(self.vm().clock()).as_millis())
                    .ok()
                    .filter(|&left| left > 0)?;
                // In short hops at the end, because summer time can bring the clock an hour nearer.
                Some(now + if left > 2 * HOUR_MS { left - HOUR_MS } else { left.min(60_000) })
            }
            Some((_, end)) => Some(end).filter(|&end| end > now),
            None if self.speed.is_infinite() => Some(frame_began + DAY_MS),
            None => Some(self.goal_ms as u64),
        }
    }

    pub fn catch_up(&mut self, real_ms: f64) {
        let passed = (real_ms - std::mem::replace(&mut self.real_ms, real_ms)).max(0.0);
        if self.state != RunState::Running {
            return;
        }
        self.goal_ms += if self.speed.is_finite() { passed * self.speed } else { 0.0 };
        let (limit, began) = (self.session.network().work() + WORK_PER_FRAME, self.vm().now());
        while self.session.network().work() < limit && !self.session.network().is_stopped() {
            let Some(until) = self.until(began) else { return self.halt() };
            let jump = self.jump.map(|(jump, _)| jump);
            let daylight =
                |vm: &Vm| if let Some(Jump::Sun { daylight, .. }) = jump { vm.read(daylight) } else { 0 };
            let before = (self.watched(), self.session.trace(self.current).latest(), daylight(self.vm()));
            let has_run = self.session.step(until);
            let has_arrived = match jump {
                Some(Jump::NextChange) => self.session.trace(self.current).latest() != before.1,
                Some(Jump::Sun { value, after, .. }) => {
                    before.2 != value && daylight(self.vm()) == value && self.vm().clock().date() > after
                }
                _ => false,
            };
            if has_arrived || self.is_pause_due(before.0) {
                self.halt();
            }
            if self.state != RunState::Running || !has_run && jump.is_none() {
                break;
            }
        }
        self.notice_stop();
    }

    /// Whether the program is too heavy for this speed, by more than a real second.
    pub fn is_behind(&self) -> bool {
        self.jump.is_none() && self.goal_ms - self.vm().now() as f64 > 1000.0 * self.speed.max(1.0)
    }

    /// Adds the value that the place has now to the recording, as an expectation.
    pub fn expect(&mut self, place: Place) {
        self.go_on();
        self.recording
            .iter_mut()
            .for_each(|recording| recording.expect(self.current, self.session.vm(self.current), place));
    }

    pub fn set_clock(&mut self, time: DateTime) {
        self.is_clock_set = true;
        self.act_on_all(&Action::SetClock(time));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

    fn simulator(program: &str) -> Simulator {
        Simulator::new(vec![morsetto_compiler::compile(program, None).image.unwrap()], NOON, 1.0)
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

    fn place(address: &str) -> Place {
        morsetto_compiler::read_address(address, morsetto_model::Target::Mcp4).unwrap().place
    }

    fn jumped(simulator: &mut Simulator, jump: Jump) -> String {
        simulator.jump(jump, 0.0, NOON);
        while simulator.state() == RunState::Running {
            simulator.catch_up(0.0);
        }
        simulator.vm().clock().strftime("%m-%d %H:%M").to_string()
    }

    #[test]
    fn jumps_arrive_and_pause() {
        let mut simulator = simulator(
            "LOCALIZE = (LONGITUDE = 9.19, LATITUDE = 45.46, TIMEZONE = 1)\nO1.1 = CLOCK(13:00, 14:00)",
        );
        simulator.run(0.0, NOON);
        simulator.catch_up(60_000.0);
        assert_eq!(jumped(&mut simulator, Jump::NextChange), "01-05 13:00");
        assert!(
            jumped(&mut simulator, Jump::Sun { daylight: place("V2014"), value: 0, after: NOON.date() })
                .starts_with("01-06 16:5")
        );
        assert_eq!(
            jumped(&mut simulator, Jump::To(DateTime::constant(2026, 3, 29, 3, 10, 0, 0))),
            "03-29 03:10"
        );
        simulator.pause_when(Some(PauseWhen::Changes(place("O1.1"))));
        assert_eq!(
            jumped(&mut simulator, Jump::To(DateTime::constant(2027, 1, 1, 0, 0, 0, 0))),
            "03-29 13:00"
        );
    }

    #[test]
    fn what_the_project_keeps_outlasts_a_rewind() {
        let mut simulator = simulator("O1.1 = R1 > 0 & I1.1");
        simulator.run(0.0, NOON);
        simulator.catch_up(2_000.0);
        simulator.load_memory(0, vec![(place("R1"), 5)]);
        simulator.rest_input(0, place("I1.1"), 1);
        simulator.catch_up(3_000.0);
        for moment in [1_000, 500] {
            simulator.look_at(moment);
            assert_eq!(simulator.vm().read(place("O1.1")), 0);
            simulator.run(3_000.0, NOON);
            assert_eq!(simulator.vm().read(place("O1.1")), 1);
        }
    }
}
