//! The project's devices, wired to the last version of the program that had no errors.

use morsetto_scenario::syntax::{DeviceLine, Sort};
use morsetto_scenario::wire_devices;
use morsetto_vm::Device;

use super::{Analysis, Workspace};
use crate::platform::language::{t, translated};
use crate::state::reactive::*;

#[derive(Clone, Debug, PartialEq)]
pub struct ProjectDevice {
    pub name: String,
    pub sort: Sort,
    /// Or else what is wrong with its line.
    pub wired: Result<Device, String>,
}

/// One for each line.
pub fn wired_devices(lines: &[String], analysis: &Analysis) -> Vec<ProjectDevice> {
    let device = |(text, wired): (&String, Result<Device, _>)| {
        let (name, sort) =
            DeviceLine::read(text).map_or((text.as_str(), Sort::Motor), |line| (line.name, line.sort));
        ProjectDevice { name: name.to_owned(), sort, wired: wired.map_err(translated) }
    };
    lines.iter().zip(wire_devices(lines, &analysis.compilation)).map(device).collect()
}

impl Workspace {
    pub fn with_devices<T>(self, look: impl FnOnce(&[ProjectDevice]) -> T) -> T {
        look(&self.devices.read())
    }

    /// Those that the program does not contradict.
    pub fn sound_devices(self) -> Vec<Device> {
        self.with_devices(|devices| devices.iter().filter_map(|each| each.wired.clone().ok()).collect())
    }

    /// Adds a device's line, or replaces the one at `index`. An error says what is wrong with it, and changes nothing.
    pub fn keep_device(self, index: Option<usize>, line: String) -> Result<(), String> {
        let analysis =
            self.good_analysis().ok_or(t("The program has errors. They are listed under Problems."))?;
        let mut lines = self.with_dashboard(|dashboard| dashboard.devices.clone());
        let index = index.filter(|&index| index < lines.len());
        if let Some(index) = index {
            lines.remove(index);
        }
        // Last, so that it is checked against all the others.
        lines.push(line.clone());
        if let Some(ProjectDevice { wired: Err(why), .. }) = wired_devices(&lines, &analysis).pop() {
            return Err(why);
        }
        self.arrange(|dashboard| match index {
            Some(index) => dashboard.devices[index] = line,
            None => dashboard.devices.push(line),
        });
        Ok(())
    }

    /// The project's history keeps the version with it.
    pub fn remove_device(self, index: usize) {
        self.change(|project| {
            if index < project.dashboard.devices.len() {
                project.dashboard.devices.remove(index);
            }
        });
    }
}
