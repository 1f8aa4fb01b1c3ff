//! Breakpoints, which the page holds by tab and line.

use leptos::prelude::*;
use morsetto_vm::session::Action;

use super::Simulation;
use crate::analysis::Analysis;

impl Simulation {
    pub fn toggle_breakpoint(self) {
        self.follow(self.workspace.fresh_analysis());
        let here = (self.workspace.sheet.get_untracked(), self.workspace.cursor.get_untracked().line);
        self.breakpoints.update(|all| {
            if all.contains(&here) { all.retain(|&each| each != here) } else { all.push(here) }
        });
        self.send_breakpoints();
    }

    pub(super) fn move_breakpoints(self, old: &Analysis, new: &Analysis) {
        self.breakpoints.update(|all| {
            all.iter_mut().for_each(|(sheet, line)| *line = new.line_after_edit(old, *sheet, *line))
        });
    }

    /// A scenario cannot stop in a script, so there are none while recording.
    pub(super) fn send_breakpoints(self) {
        let is_recording = self.inspect(|simulator| simulator.recording.is_some()) == Some(true);
        let wanted = self.breakpoints.get_untracked().into_iter().filter(|_| !is_recording);
        let lines: Vec<_> =
            wanted.filter_map(|(sheet, line)| self.layout.read_value().program_line(sheet, line)).collect();
        if self.inspect(|simulator| simulator.vm().breakpoints() != lines) == Some(true) {
            self.apply(Action::Breakpoints(lines));
        }
    }
}
