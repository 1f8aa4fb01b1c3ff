//! The simulator as the page sees it: a `Player` of the project's controllers, and signals for what is shown of it.

mod as_uploaded;
mod breakpoints;
mod devices;
mod explaining;
mod interventions;
mod player;
mod program;
mod recording;
mod showing;

use morsetto_model::program::Port;
use morsetto_model::{Place, Target};
use morsetto_vm::session::{Action, Session};
use morsetto_vm::{Health, Line};

use self::as_uploaded::AsUploaded;
pub use self::explaining::{Cause, Explanation, LogEntry, timer_outlook};
pub use self::player::{Jump, Player, RunState};
use self::program::Program;
use self::recording::Recording;
use self::showing::Shown;
pub use self::showing::{Force, Status};
use crate::platform::language::tf;
use crate::platform::time::{real_ms, wall_clock};
use crate::state::board::Card;
use crate::state::dates;
use crate::state::navigation::{Navigation, Report};
use crate::state::plant::{ModuleFault, Plant};
use crate::state::reactive::*;
use crate::state::workspace::{TabLine, Workspace};

#[derive(Clone, Copy)]
pub struct Simulation {
    workspace: Workspace,
    navigation: Navigation,
    /// None until the project has compiled once.
    player: StoredValue<Option<Player>, LocalStorage>,
    program: Program,
    as_uploaded: AsUploaded,
    shown: Shown,
    controls: Controls,
}

/// What the user has set.
#[derive(Clone, Copy)]
struct Controls {
    speed: RwSignal<f64>,
    telephone_line: RwSignal<Line>,
    /// The faults up to this serial number of the log are past or dismissed.
    seen_faults: RwSignal<u64>,
    breakpoints: RwSignal<Vec<TabLine>>,
    /// What the simulation is to pause on, as the user reads it.
    pause_condition: RwSignal<Option<String>>,
}

impl Simulation {
    /// It follows the workspace's program from now on.
    pub fn new(workspace: Workspace, navigation: Navigation) -> Self {
        let simulation = Self {
            workspace,
            navigation,
            player: StoredValue::new_local(None),
            program: Program::new(),
            as_uploaded: AsUploaded::default(),
            shown: Shown::new(),
            controls: Controls {
                speed: RwSignal::new(1.0),
                telephone_line: RwSignal::default(),
                seen_faults: RwSignal::default(),
                breakpoints: RwSignal::default(),
                pause_condition: RwSignal::default(),
            },
        };
        simulation.follow_workspace();
        simulation
    }

    /// Reads the player itself, which is not reactive: see [`Self::moments`].
    pub fn inspect<T>(self, look: impl FnOnce(&Player) -> T) -> Option<T> {
        self.player.read_value().as_ref().map(look)
    }

    /// Does something to the player at the present moment, and shows the result.
    fn act(self, action: impl FnOnce(&mut Player)) {
        if let Some(player) = self.player.write_value().as_mut() {
            player.catch_up(real_ms());
            action(player);
        }
        self.show_after_action();
        self.store_recording();
    }

    fn apply(self, action: Action) {
        self.act(|player| player.act(action));
    }

    /// Powers up or resumes, with the text as it is now. If errors keep it from starting, they are shown instead.
    pub fn run(self) {
        self.workspace.settle();
        let analysis = self.workspace.fresh_analysis();
        self.follow(analysis.clone());
        if analysis.compilation.image.is_none() && self.state() == RunState::Stopped {
            return self.navigation.show_report(Report::Problems);
        }
        self.load_waiting_program();
        self.load_claims();
        self.navigation.show_simulator();
        self.act(|player| player.run(real_ms(), wall_clock()));
    }

    pub fn pause(self) {
        self.act(|player| player.pause(real_ms()));
    }

    /// Back to before power-up, with every input at rest.
    pub fn reset(self) {
        self.start_afresh(None);
    }

    /// One wave, or one statement of a stopped script.
    pub fn step(self) {
        self.act(Player::step);
    }

    pub fn jump(self, jump: Jump) {
        self.act(|player| player.jump(jump, real_ms(), wall_clock()));
    }

    /// Rewinds to a moment, in simulated milliseconds. One beyond the end means the end.
    pub fn look_at(self, moment: u64) {
        self.act(|player| player.look_at(moment));
    }

    /// How many times faster than real time it runs. Infinity means as fast as it can.
    pub fn speed(self) -> f64 {
        self.controls.speed.get()
    }

    pub fn set_speed(self, speed: f64) {
        self.controls.speed.set(speed);
        self.act(|player| player.set_speed(speed, real_ms()));
    }

    /// Shows a test's run, paused where it ended.
    pub(super) fn open(self, session: Session) {
        self.as_uploaded.end();
        self.replace_player(Some(Player::resuming(session, self.speed())));
        self.take_players_program();
    }

    fn replace_player(self, player: Option<Player>) {
        self.controls.seen_faults.set(0);
        self.controls.pause_condition.set(None);
        self.controls.telephone_line.set(Line::default());
        self.player.set_value(player);
        self.note_project();
        self.act(|player| player.show_controller(self.workspace.controller()));
        self.send_breakpoints();
    }

    /// Starts afresh, and writes what the user does from here on into the Tests tab.
    pub fn start_recording(self) {
        let now = wall_clock();
        let title = tf("recorded on {}", &[&format!("{} {}", dates::date(now), dates::hour_and_minute(now))]);
        self.workspace.save_as_new_version();
        // Tests run the program directly.
        self.as_uploaded.end();
        self.start_afresh(Some(Recording::new(title, self.workspace.controller())));
        self.run();
    }

    /// Adds the value that a place has now to the recording, as an expectation.
    pub fn expect(self, place: Place) {
        self.act(|player| player.expect(place));
    }

    pub fn finish_recording(self) {
        self.act(|player| player.set_recording(None));
        self.send_breakpoints();
    }

    fn store_recording(self) {
        if self.inspect(|player| player.recording().is_some()) == Some(true) && self.is_of_open_project() {
            self.workspace.change_tests(|project| {
                if let Some(player) = self.player.write_value().as_mut() {
                    player.write_recording_into(project);
                }
            });
        }
    }
}

impl Plant for Simulation {
    fn is_live(&self) -> bool {
        false
    }

    fn target(&self) -> Target {
        self.image().map(|image| image.target).unwrap_or_default()
    }

    fn cards(&self) -> Vec<Card> {
        self.with_board(|board| board.cards.clone())
    }

    fn fault(&self, port: Port) -> Option<ModuleFault> {
        match self.health(port) {
            Health::Failed => Some(ModuleFault::Failed),
            Health::Doubled => Some(ModuleFault::Doubled),
            Health::Good => {
                // A modern controller that is told of any modules polls only those.
                let image = self.image().filter(|image| image.target.memory().has_words)?;
                let mut declared = image.modules.iter().filter(|module| module.is_declared).peekable();
                let is_left_out =
                    declared.peek().is_some() && declared.all(|module| !module.ports.contains(&port));
                is_left_out.then_some(ModuleFault::NotConfigured)
            }
        }
    }

    fn watch(&self, place: Place) -> Signal<u16> {
        self.shown.readings.watch(place, self.inspect(|player| player.vm().read(place)).unwrap_or(0))
    }

    fn write(&self, place: Place, value: u16) {
        self.apply(Action::Write(vec![(place, value)]));
    }

    /// Memory holds nothing before power-up, but inputs can be set in advance.
    fn is_locked(&self, is_input: bool) -> bool {
        !is_input && self.state() == RunState::Stopped
    }
}
