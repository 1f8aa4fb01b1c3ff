//! The signals that show the player, and the frame loop that keeps them up to date while time runs.

use morsetto_model::program::Port;
use morsetto_model::{Place, Target};
use morsetto_vm::{DateTime, Health};

use super::devices::ShownDevices;
use super::{Player, Recording, RunState, Simulation};
use crate::platform::time::{before_next_paint, real_ms};
use crate::state::plant::Readings;
use crate::state::reactive::*;

/// How often a costly view is drawn again while time runs.
const MOMENT_MS: u64 = 200;

/// What is shown besides the values in RAM.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Status {
    pub state: RunState,
    pub clock: DateTime,
    pub elapsed_ms: u64,
    /// The program is too heavy for the speed.
    pub is_behind: bool,
    /// `V2032` holds the program.
    pub is_held: bool,
    /// The user has rewound.
    pub is_in_past: bool,
    /// The user is stepping through the waves of one change.
    pub is_between_waves: bool,
    /// The line of the program that a stopped script is about to run.
    pub stopped_at: Option<u32>,
    /// The serial number of the log's last entry.
    pub journal_serial: u64,
    /// The alarm on a classic controller's display.
    pub message: Option<u16>,
    /// How many steps have been recorded, while recording.
    pub recorded: Option<usize>,
    /// How many things the user has done.
    pub actions: u32,
}

/// A value that is held by hand.
#[derive(Clone, Copy, PartialEq)]
pub struct Force {
    pub controller: usize,
    /// Whether that controller is the one on screen.
    pub is_shown: bool,
    pub target: Target,
    pub place: Place,
    pub value: u16,
}

#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub readings: Readings,
    pub devices: ShownDevices,
    pub status: RwSignal<Status>,
    state: Memo<RunState>,
    forces: RwSignal<Vec<Force>>,
    sick_modules: RwSignal<Vec<(Port, Health)>>,
    actions: StoredValue<u32>,
    is_frame_requested: StoredValue<bool>,
}

impl Shown {
    pub fn new() -> Self {
        let status = RwSignal::new(Status::default());
        Self {
            readings: Readings::default(),
            devices: ShownDevices::default(),
            status,
            state: Memo::new(move |_| status.read().state),
            forces: RwSignal::default(),
            sick_modules: RwSignal::default(),
            actions: StoredValue::default(),
            is_frame_requested: StoredValue::default(),
        }
    }

    fn show(self, player: &Player) {
        let vm = player.vm();
        self.readings.show(|place| Some(vm.read(place)));
        let has_user_acted = self.status.read_untracked().actions != self.actions.get_value();
        if player.state() != RunState::Running || has_user_acted || self.devices.is_step_due() {
            self.devices.show(vm);
        }
        set_if_changed(self.forces, forces_of(player));
        let ports = vm.image().modules.iter().flat_map(|module| &module.ports);
        let healths = ports.map(|&port| (port, vm.health(port)));
        set_if_changed(self.sick_modules, healths.filter(|&(_, health)| health != Health::Good).collect());
        let status = Status {
            state: player.state(),
            clock: vm.clock(),
            elapsed_ms: vm.now(),
            is_behind: player.is_behind(),
            is_held: vm.is_held(),
            is_in_past: player.session().is_in_past(),
            is_between_waves: vm.is_stopped() && player.stopped_at().is_none(),
            stopped_at: player.stopped_at(),
            journal_serial: vm.journal().serial(),
            message: vm.displayed_message(),
            recorded: player.recording().map(Recording::steps),
            actions: self.actions.get_value(),
        };
        set_if_changed(self.status, status);
    }
}

fn forces_of(player: &Player) -> Vec<Force> {
    let mut forces = Vec::new();
    for (controller, vm) in player.session().network().vms().iter().enumerate() {
        let is_shown = controller == player.current();
        let target = vm.image().target;
        forces.extend(vm.forces().map(|(place, value)| Force { controller, is_shown, target, place, value }));
    }
    forces
}

impl Simulation {
    /// It changes with every frame while time runs, so a view should take its part through a memo.
    pub fn status(self) -> Status {
        self.shown.status.get()
    }

    pub fn state(self) -> RunState {
        self.shown.state.get()
    }

    pub fn is_powered(self) -> bool {
        self.state() != RunState::Stopped
    }

    /// Those of all the project's controllers.
    pub fn forces(self) -> Vec<Force> {
        self.shown.forces.get()
    }

    pub fn is_forced(self, place: Place) -> bool {
        self.shown.forces.read().iter().any(|force| force.is_shown && force.place.overlaps(place))
    }

    pub(super) fn health(self, port: Port) -> Health {
        let sick_modules = self.shown.sick_modules.read();
        sick_modules.iter().find(|&&(each, _)| each == port).map_or(Health::Good, |&(_, health)| health)
    }

    /// Changes with each thing that the user does, and a few times a second while time runs. A view that
    /// [inspects](Self::inspect) the player tracks this to keep up.
    pub fn moments(self) -> Memo<(u32, RunState, u64)> {
        Memo::new(move |_| {
            let Status { actions, state, .. } = self.status();
            (actions, state, if state == RunState::Running { real_ms() as u64 / MOMENT_MS } else { 0 })
        })
    }

    pub(super) fn show_after_action(self) {
        *self.shown.actions.write_value() += 1;
        self.show();
    }

    fn show(self) {
        if self.inspect(|player| self.shown.show(player)).is_none() {
            set_if_changed(self.shown.status, Status::default());
        }
        let is_running = self.shown.status.read_untracked().state == RunState::Running;
        if is_running && !self.shown.is_frame_requested.get_value() {
            self.shown.is_frame_requested.set_value(true);
            before_next_paint(move || self.next_frame());
        }
    }

    fn next_frame(self) {
        self.shown.is_frame_requested.set_value(false);
        if let Some(player) = self.player.write_value().as_mut() {
            player.catch_up(real_ms());
        }
        self.show();
    }
}
