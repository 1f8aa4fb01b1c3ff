//! A test's devices: setting them up, and the steps that name one.

use morsetto_locale::message;
use morsetto_vm::session::Action;

use super::operands::explained;
use super::{Run, StepResult};
use crate::parse::Test;
use crate::syntax::Pair;
use crate::{wire_device, wire_devices};

impl<'a> Run<'a> {
    /// The scenario's own devices replace those of the first controller's project.
    pub(super) fn set_devices_up(&mut self, test: &Test<'a>) -> StepResult {
        for (index, controller) in self.controllers.all.iter().enumerate() {
            let program = &controller.program;
            let mut devices = Vec::new();
            if index == self.controllers.first
                && (test.setup.has_no_devices || !test.setup.devices.is_empty())
            {
                for (device, line) in &test.setup.devices {
                    self.line = *line;
                    devices.push(wire_device(device, &program.compilation, &devices)?);
                }
            } else {
                self.line = test.line;
                for (device, text) in
                    wire_devices(&program.devices, &program.compilation).into_iter().zip(&program.devices)
                {
                    let head = text.split(':').next().unwrap_or_default().to_owned();
                    devices.push(
                        device
                            .map_err(|why| message!("the project's device “{}” is wrong: {}", head, why))?,
                    );
                }
            }
            if !devices.is_empty() {
                self.has_devices = true;
                self.session.act(index, Action::Devices(devices));
            }
        }
        Ok(())
    }

    /// Its index.
    #[inline]
    pub(super) fn device(&self, name: &str) -> Option<usize> {
        if self.has_devices { self.vm().device_named(name) } else { None }
    }

    pub(super) fn jam(&mut self, name: &str) -> StepResult {
        let index = self.device(name).ok_or_else(|| message!("there is no device `{}`", name.to_owned()))?;
        self.apply(Action::Jam(index, true));
        Ok(())
    }

    /// Moves the devices among these operands, and gives the other pairs.
    pub(super) fn move_devices(&mut self, pairs: &[Pair<&'a str>]) -> StepResult<Vec<Pair<&'a str>>> {
        let mut others = Vec::new();
        for &(name, text) in pairs {
            let Some(index) = self.device(name) else {
                others.push((name, text));
                continue;
            };
            let range = self.vm().devices().nth(index).map_or(0..=0, |(device, _)| device.range());
            let number = self.program().compilation.number(text).map_err(explained)?;
            let Some(value) = u16::try_from(number).ok().filter(|value| range.contains(value)) else {
                return Err(message!(
                    "`{}` is not between {} and {}",
                    text.to_owned(),
                    *range.start(),
                    *range.end()
                )
                .into());
            };
            self.apply(Action::MoveDevice(index, value));
        }
        Ok(others)
    }

    pub(super) fn device_value(&self, name: &str) -> Option<u16> {
        self.vm().devices().nth(self.device(name)?).map(|(_, state)| state.value)
    }

    pub(super) fn check_relays(&self) -> StepResult {
        let mut devices = self.session.network().vms().iter().flat_map(|vm| vm.devices());
        match devices.find(|(_, state)| state.has_both_relays_on) {
            Some((device, _)) => Err(message!("both relays of {} are on", device.name.clone()).into()),
            None => Ok(()),
        }
    }
}
