//! Plays the project's controllers in real time, which the caller supplies: run, pause, jump and rewind.

use jiff::civil::Date;
use morsetto_model::program::Formula;
use morsetto_model::{Image, Place};
use morsetto_project::Project;
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{Change, Claim, DateTime, Device, Vm};
use rustc_hash::FxHashMap;

use super::recording::Recording;

/// Equations and statements for one frame. What is left over waits, so the page stays responsive.
const WORK_PER_FRAME: u64 = 100_000;
const MINUTE_MS: u64 = 60_000;
const HOUR_MS: u64 = 60 * MINUTE_MS;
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

/// What a controller is to have whatever the moment, and so gets again after a rewind.
struct Lasting {
    image: Image,
    breakpoints: Vec<u32>,
    devices: Vec<Device>,
    /// What the project keeps in its memory, such as the scheduler's times.
    memory: FxHashMap<Place, KeptValue>,
}

struct KeptValue {
    value: u16,
    written_at: u64,
}

/// A script that has stopped at a breakpoint.
struct ScriptStop {
    next_line: u32,
    /// The controller as it is there.
    vm: Vm,
}

#[derive(Clone, Copy)]
struct RunningJump {
    to: Jump,
    given_up_at: u64,
}

/// What is compared after each step, to see whether it is time to pause.
struct Before {
    watched: Option<u16>,
    daylight: Option<u16>,
    latest_change: Option<Change>,
}

pub struct Player {
    session: Session,
    /// The controller that is shown.
    current: usize,
    /// One for each controller.
    lasting: Vec<Lasting>,
    script_stop: Option<ScriptStop>,
    state: RunState,
    speed: f64,
    /// The simulated time to reach.
    goal_ms: f64,
    /// The real time at which that was worked out.
    real_ms: f64,
    is_clock_set: bool,
    jump: Option<RunningJump>,
    /// With the controller that it is about.
    pause_when: Option<(usize, PauseWhen)>,
    recording: Option<Recording>,
}

impl Player {
    pub fn new(images: Vec<Image>, clock: DateTime, speed: f64) -> Self {
        let vms = images.into_iter().map(|image| Vm::new(image, clock)).collect();
        Self::resuming(Session::new(vms, true), speed)
    }

    /// Paused where the session has got to.
    pub fn resuming(session: Session, speed: f64) -> Self {
        let lasting = |vm: &Vm| Lasting {
            image: vm.image().clone(),
            breakpoints: Vec::new(),
            devices: vm.devices().map(|(device, _)| device.clone()).collect(),
            memory: FxHashMap::default(),
        };
        Self {
            lasting: session.network().vms().iter().map(lasting).collect(),
            state: if session.vm(0).is_powered() { RunState::Paused } else { RunState::Stopped },
            goal_ms: session.network().now() as f64,
            session,
            current: 0,
            script_stop: None,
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
        self.current = controller.min(self.lasting.len() - 1);
        self.check_for_stop();
    }

    /// The controller that is shown.
    pub fn vm(&self) -> &Vm {
        self.script_stop.as_ref().map_or(self.session.vm(self.current), |stop| &stop.vm)
    }

    /// The line of a script that is about to run.
    pub fn stopped_at(&self) -> Option<u32> {
        self.script_stop.as_ref().map(|stop| stop.next_line)
    }

    pub fn state(&self) -> RunState {
        self.state
    }

    /// Pauses if a controller has stopped, at a breakpoint or between two waves.
    fn check_for_stop(&mut self) {
        let stop = self.session.vm(self.current).script_stop();
        self.script_stop = stop.map(|(next_line, vm)| ScriptStop { next_line, vm });
        if self.session.network().is_stopped() && self.state == RunState::Running {
            self.halt();
        }
    }

    fn halt(&mut self) {
        self.state = RunState::Paused;
        self.jump = None;
        self.goal_ms = self.vm().now() as f64;
    }

    /// After a rewind, makes the moment on screen the present one, and drops what came after it.
    fn leave_past(&mut self) {
        if !self.session.is_in_past() {
            return;
        }
        self.session.go_on();
        let now = self.session.network().now();
        if let Some(recording) = &mut self.recording {
            recording.forget_after(now);
        }
        for (controller, Lasting { image, breakpoints, devices, .. }) in self.lasting.iter().enumerate() {
            if self.session.vm(controller).image() != image {
                self.session.act(controller, Action::Reload(image.clone()));
            }
            self.session.act(controller, Action::Breakpoints(breakpoints.clone()));
            if !self.session.vm(controller).devices().map(|(device, _)| device).eq(devices) {
                self.session.act(controller, Action::Devices(devices.clone()));
            }
        }
        for controller in 0..self.lasting.len() {
            let undone = self.lasting[controller].memory.iter().filter(|(_, kept)| kept.written_at > now);
            self.keep(controller, undone.map(|(&place, kept)| (place, kept.value)).collect());
        }
    }

    pub fn act_on(&mut self, controller: usize, action: Action) {
        self.leave_past();
        let lasting = &mut self.lasting[controller];
        match &action {
            Action::Reload(image) => {
                if image.target != lasting.image.target {
                    lasting.memory.clear();
                    lasting.devices.clear();
                }
                lasting.image = image.clone();
            }
            Action::Devices(devices) => lasting.devices = devices.clone(),
            Action::Breakpoints(lines) => lasting.breakpoints = lines.clone(),
            _ => {}
        }
        if let Some(recording) = &mut self.recording {
            recording.add(controller, self.session.vm(controller), &action);
        }
        let watched_before = self.watched();
        self.session.act(controller, action);
        if self.state == RunState::Running && self.is_pause_due(watched_before) {
            self.halt();
        }
        self.check_for_stop();
    }

    /// On the controller that is shown.
    pub fn act(&mut self, action: Action) {
        self.act_on(self.current, action);
    }

    fn act_on_all(&mut self, action: &Action) {
        for controller in 0..self.lasting.len() {
            self.act_on(controller, action.clone());
        }
    }

    /// Writes values that are to outlast a rewind.
    fn keep(&mut self, controller: usize, values: Vec<(Place, u16)>) {
        if values.is_empty() {
            return;
        }
        self.act_on(controller, Action::Write(values.clone()));
        let written_at = self.session.network().now();
        for (place, value) in values {
            self.lasting[controller].memory.insert(place, KeptValue { value, written_at });
        }
    }

    /// An input becomes normally open or closed.
    pub fn rest_input(&mut self, controller: usize, input: Place, value: u16) {
        self.keep(controller, vec![(input, value)]);
    }

    /// Takes all that the project keeps in a controller's memory. Only what the project has changed is written, since a
    /// script may write there too.
    pub fn load_memory(&mut self, controller: usize, mut words: Vec<(Place, u16)>) {
        let vm = self.session.vm(controller);
        let memory = &mut self.lasting[controller].memory;
        words.retain(|&(place, value)| {
            memory.entry(place).or_insert(KeptValue { value: vm.read(place), written_at: 0 }).value != value
        });
        if let Some(recording) = self.recording.as_mut().filter(|_| vm.is_powered()) {
            for &(place, _) in &words {
                recording.pin(controller, vm, place);
            }
        }
        self.keep(controller, words);
    }

    pub fn load_devices(&mut self, controller: usize, devices: Vec<Device>) {
        if self.lasting[controller].devices != devices {
            self.act_on(controller, Action::Devices(devices));
        }
    }

    pub fn load_claims(&mut self, controller: usize, claims: Vec<(String, Claim)>) {
        if !self
            .session
            .vm(controller)
            .claims()
            .eq(claims.iter().map(|(title, claim)| (title.as_str(), claim)))
        {
            self.act_on(controller, Action::Claims(claims));
        }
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
        self.leave_past();
        for controller in 0..self.lasting.len() {
            if self.session.vm(controller).is_stopped() {
                self.act_on(controller, Action::Resume);
            }
        }
        if self.state != RunState::Running {
            self.state = RunState::Running;
            self.goal_ms = self.vm().now() as f64;
        }
        self.check_for_stop();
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

    pub fn jump(&mut self, to: Jump, real_ms: f64, wall_clock: DateTime) {
        self.run(real_ms, wall_clock);
        let given_up_at = self.vm().now() + LONGEST_SEARCH_MS;
        self.jump = (self.state == RunState::Running).then_some(RunningJump { to, given_up_at });
    }

    pub fn pause_when(&mut self, when: Option<PauseWhen>) {
        if let Some(PauseWhen::Holds(condition)) = &when {
            self.act(Action::Observe(condition.clone()));
        }
        self.pause_when = when.map(|when| (self.current, when));
    }

    pub fn look_at(&mut self, moment: u64) {
        self.session.look_at(moment);
        self.check_for_stop();
        self.halt();
    }

    /// Time that the player has not caught up with is dropped.
    pub fn set_speed(&mut self, speed: f64, real_ms: f64) {
        self.catch_up(real_ms);
        self.speed = speed;
        self.goal_ms = self.vm().now() as f64;
    }

    pub fn set_clock(&mut self, time: DateTime) {
        self.is_clock_set = true;
        self.act_on_all(&Action::SetClock(time));
    }

    /// The value of the place or the condition that is to pause the simulation.
    fn watched(&self) -> Option<u16> {
        let (controller, when) = self.pause_when.as_ref()?;
        let vm = self.session.vm(*controller);
        Some(match when {
            PauseWhen::Changes(place) => vm.read(*place),
            PauseWhen::Holds(condition) => vm.holds(condition).into(),
        })
    }

    fn is_pause_due(&self, watched_before: Option<u16>) -> bool {
        let now = self.watched();
        let is_any_change_enough = matches!(self.pause_when, Some((_, PauseWhen::Changes(_))));
        now != watched_before && (is_any_change_enough || now == Some(1))
    }

    /// The value of the point that a jump to sunrise or sunset waits for.
    fn daylight(&self) -> Option<u16> {
        match self.jump?.to {
            Jump::Sun { daylight, .. } => Some(self.vm().read(daylight)),
            Jump::NextChange | Jump::To(_) => None,
        }
    }

    fn has_jump_arrived(&self, before: &Before) -> bool {
        match self.jump.map(|jump| jump.to) {
            Some(Jump::NextChange) => self.session.trace(self.current).latest() != before.latest_change,
            Some(Jump::Sun { value, after, .. }) => {
                before.daylight != Some(value)
                    && self.daylight() == Some(value)
                    && self.vm().clock().date() > after
            }
            Some(Jump::To(_)) | None => false,
        }
    }

    /// How far to run next. None once a jump has reached its time, or has been given up.
    fn next_limit(&self, frame_began: u64) -> Option<u64> {
        let now = self.vm().now();
        match self.jump {
            Some(RunningJump { to: Jump::To(time), .. }) => {
                let left = time.duration_since(self.vm().clock()).as_millis();
                let left = u64::try_from(left).ok().filter(|&left| left > 0)?;
                // In short hops at the end, because summer time can bring the clock an hour nearer.
                Some(now + if left > 2 * HOUR_MS { left - HOUR_MS } else { left.min(MINUTE_MS) })
            }
            Some(RunningJump { given_up_at, .. }) => (given_up_at > now).then_some(given_up_at),
            None if self.speed.is_infinite() => Some(frame_began + DAY_MS),
            None => Some(self.goal_ms as u64),
        }
    }

    /// Runs as far as the real time asks for, or as far as one frame allows.
    pub fn catch_up(&mut self, real_ms: f64) {
        let passed_ms = (real_ms - self.real_ms).max(0.0);
        self.real_ms = real_ms;
        if self.state != RunState::Running {
            return;
        }
        if self.speed.is_finite() {
            self.goal_ms += passed_ms * self.speed;
        }
        let work_limit = self.session.network().work() + WORK_PER_FRAME;
        let frame_began = self.vm().now();
        while self.session.network().work() < work_limit && !self.session.network().is_stopped() {
            let Some(limit) = self.next_limit(frame_began) else { return self.halt() };
            let before = Before {
                watched: self.watched(),
                daylight: self.daylight(),
                latest_change: self.session.trace(self.current).latest(),
            };
            let has_run = self.session.step(limit);
            if self.has_jump_arrived(&before) || self.is_pause_due(before.watched) {
                self.halt();
                break;
            }
            if !has_run && self.jump.is_none() {
                break;
            }
        }
        self.check_for_stop();
    }

    /// Whether the program is too heavy for this speed, by more than a real second.
    pub fn is_behind(&self) -> bool {
        self.jump.is_none() && self.goal_ms - self.vm().now() as f64 > 1000.0 * self.speed.max(1.0)
    }

    pub(super) fn recording(&self) -> Option<&Recording> {
        self.recording.as_ref()
    }

    pub(super) fn set_recording(&mut self, recording: Option<Recording>) {
        self.recording = recording;
    }

    /// Adds the value that the place has now to the recording, as an expectation.
    pub fn expect(&mut self, place: Place) {
        self.leave_past();
        if let Some(recording) = &mut self.recording {
            recording.expect(self.current, self.session.vm(self.current), place);
        }
    }

    pub fn expect_device(&mut self, index: usize) {
        self.leave_past();
        if let Some(recording) = &mut self.recording {
            recording.expect_device(self.current, self.session.vm(self.current), index);
        }
    }

    pub fn write_recording_into(&mut self, project: &mut Project) {
        if let Some(recording) = &mut self.recording {
            recording.write_into(project);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOON: DateTime = DateTime::constant(2026, 1, 5, 12, 0, 0, 0);

    fn player(program: &str) -> Player {
        Player::new(vec![morsetto_compiler::compile(program, None).image.unwrap()], NOON, 1.0)
    }

    #[test]
    fn time_follows_the_speed_and_stands_still_while_paused() {
        let mut player = player("O1.1 = I1.1");
        player.run(5_000.0, NOON);
        player.set_speed(60.0, 6_000.0);
        player.pause(7_000.0);
        player.run(99_000.0, NOON);
        player.catch_up(99_500.0);
        assert_eq!(player.vm().now(), 1_000 + 60_000 + 30_000);
    }

    #[test]
    fn a_heavy_program_falls_behind_instead_of_holding_the_page() {
        let mut player = player("V1 = TIMER(!V1, 1, 1)");
        player.run(0.0, NOON);
        player.catch_up(1e12);
        assert!(player.is_behind() && player.vm().work() < 2 * WORK_PER_FRAME);
        player.pause(1e12);
        assert!(!player.is_behind());
    }

    fn place(address: &str) -> Place {
        morsetto_compiler::read_address(address, morsetto_model::Target::Mcp4).unwrap().place
    }

    fn jumped(player: &mut Player, jump: Jump) -> String {
        player.jump(jump, 0.0, NOON);
        while player.state() == RunState::Running {
            player.catch_up(0.0);
        }
        player.vm().clock().strftime("%m-%d %H:%M").to_string()
    }

    #[test]
    fn jumps_arrive_and_pause() {
        let mut player = player(
            "LOCALIZE = (LONGITUDE = 9.19, LATITUDE = 45.46, TIMEZONE = 1)\nO1.1 = CLOCK(13:00, 14:00)",
        );
        player.run(0.0, NOON);
        player.catch_up(60_000.0);
        assert_eq!(jumped(&mut player, Jump::NextChange), "01-05 13:00");
        assert!(
            jumped(&mut player, Jump::Sun { daylight: place("V2014"), value: 0, after: NOON.date() })
                .starts_with("01-06 16:5")
        );
        assert_eq!(
            jumped(&mut player, Jump::To(DateTime::constant(2026, 3, 29, 3, 10, 0, 0))),
            "03-29 03:10"
        );
        player.pause_when(Some(PauseWhen::Changes(place("O1.1"))));
        assert_eq!(jumped(&mut player, Jump::To(DateTime::constant(2027, 1, 1, 0, 0, 0, 0))), "03-29 13:00");
    }

    #[test]
    fn what_the_project_keeps_outlasts_a_rewind() {
        let mut player = player("O1.1 = R1 > 0 & I1.1");
        player.run(0.0, NOON);
        player.catch_up(2_000.0);
        player.load_memory(0, vec![(place("R1"), 5)]);
        player.rest_input(0, place("I1.1"), 1);
        player.catch_up(3_000.0);
        for moment in [1_000, 500] {
            player.look_at(moment);
            assert_eq!(player.vm().read(place("O1.1")), 0);
            player.run(3_000.0, NOON);
            assert_eq!(player.vm().read(place("O1.1")), 1);
        }
    }
}
