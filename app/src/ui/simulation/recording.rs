//! Recording a test into the project.

use leptos::prelude::*;

use super::Simulation;
use crate::simulator::Recording;
use crate::ui::Navigation;
use crate::ui::browser::wall_clock;
use crate::ui::language::tf;

impl Simulation {
    pub fn start_recording(self, navigation: Navigation) {
        let title = tf("recorded on {}", &[&wall_clock().strftime("%F %R")]);
        self.workspace.save(true);
        self.start_afresh(Some(Recording::new(
            title,
            self.workspace.project.with_untracked(|project| project.current()),
        )));
        self.run(navigation);
    }

    pub fn finish_recording(self) {
        self.act(|simulator| simulator.recording = None);
        self.send_breakpoints();
    }

    pub(super) fn store_recording(self) {
        if self.status.get_untracked().recorded.is_none() || !self.is_of_project() {
            return;
        }
        let mut project = self.workspace.project.get_untracked();
        if let Some(recording) =
            self.simulator.write_value().as_mut().and_then(|simulator| simulator.recording.as_mut())
        {
            recording.write_into(&mut project);
        }
        if self.workspace.project.with_untracked(|old| *old != project) {
            self.workspace.project.set(project);
            self.workspace.fill_editor();
            self.workspace.save(false);
        }
    }
}
