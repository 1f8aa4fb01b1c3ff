//! The project's devices in the simulator: keeping them up to date, showing them, jamming and moving them.

use morsetto_model::Place;
use morsetto_vm::session::Action;
use morsetto_vm::{DeviceState, Light, Vm};

use super::Simulation;
use crate::platform::time::real_ms;
use crate::state::reactive::*;

/// While time runs, all devices take their next step in the same frame, which leaves the frames between free.
const STEP_MS: f64 = 50.0;

#[derive(Clone, Copy, Default)]
pub(super) struct ShownDevices {
    names: RwSignal<Vec<String>>,
    /// In the same order.
    states: RwSignal<Vec<DeviceState>>,
    /// The real time of the last step.
    shown_at: StoredValue<f64>,
}

impl ShownDevices {
    pub fn is_step_due(self) -> bool {
        real_ms() - self.shown_at.get_value() >= STEP_MS
    }

    pub fn show(self, vm: &Vm) {
        self.shown_at.set_value(real_ms());
        let names = || vm.devices().map(|(device, _)| &device.name);
        if !self.names.read_untracked().iter().eq(names()) {
            self.names.set(names().cloned().collect());
        }
        set_if_changed(self.states, vm.devices().map(|(_, state)| state).collect());
    }
}

impl Simulation {
    fn device_index(self, name: &str) -> Option<usize> {
        self.shown.devices.names.read().iter().position(|each| each == name)
    }

    /// None while the simulator does not have such a device.
    pub fn watch_device(self, name: String) -> Memo<Option<DeviceState>> {
        let index = Memo::new(move |_| self.device_index(&name));
        Memo::new(move |_| self.shown.devices.states.read().get(index.get()?).copied())
    }

    /// The names of the devices of which something holds.
    pub fn devices_that(self, holds: impl Fn(DeviceState) -> bool) -> Vec<String> {
        let states = self.shown.devices.states.read();
        let names = self.shown.devices.names.read();
        names
            .iter()
            .zip(states.iter())
            .filter(|&(_, &state)| holds(state))
            .map(|(name, _)| name.clone())
            .collect()
    }

    pub fn jam_device(self, name: &str, is_jammed: bool) {
        if let Some(index) = self.device_index(name) {
            self.apply(Action::Jam(index, is_jammed));
        }
    }

    pub fn move_device(self, name: &str, value: u16) {
        if let Some(index) = self.device_index(name) {
            self.apply(Action::MoveDevice(index, value));
        }
    }

    /// Adds the value that a device has now to the recording, as an expectation.
    pub fn expect_device(self, name: &str) {
        if let Some(index) = self.device_index(name) {
            self.act(|player| player.expect_device(index));
        }
    }

    /// The lights that an output's word works.
    pub fn watch_lights(self, cell: Place) -> Memo<Vec<Light>> {
        Memo::new(move |_| {
            self.shown.status.with(|_| self.inspect(|player| player.vm().lights(cell)).unwrap_or_default())
        })
    }

    /// Gives the controller on screen the project's devices, unless they are wired for another target than it runs.
    pub(super) fn load_devices(self) {
        let target = self.workspace.good_analysis().map(|analysis| analysis.compilation.target);
        if self.is_of_open_project() && target == self.image().map(|image| image.target) {
            let controller = self.workspace.controller();
            self.act(|player| player.load_devices(controller, self.workspace.sound_devices()));
        }
    }
}
