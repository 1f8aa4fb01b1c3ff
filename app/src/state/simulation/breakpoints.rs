//! Breakpoints, which the page holds by tab and line, and the script that has stopped at one.

use morsetto_model::program::{Owner, Scripting, Statement};
use morsetto_vm::session::Action;

use super::Simulation;
use crate::state::reactive::*;
use crate::state::workspace::{Analysis, TabLine};

/// Whether the statement in a line can name the variables of this owner.
fn is_visible_in_line(scripting: &Scripting, owner: Owner, line: u32) -> bool {
    let has_line = |body: &[Statement]| body.iter().any(|statement| statement.origin.line == line);
    match owner {
        Owner::Everyone => true,
        Owner::Routine(routine) => has_line(&scripting.routines[usize::from(routine)].body),
        Owner::Script(script) => {
            has_line(&scripting.scripts[usize::from(script)].body)
                || scripting
                    .routines
                    .iter()
                    .any(|routine| routine.script == script && has_line(&routine.body))
        }
    }
}

impl Simulation {
    pub fn breakpoints(self) -> Vec<TabLine> {
        self.controls.breakpoints.get()
    }

    /// In the cursor's line.
    pub fn toggle_breakpoint(self) {
        self.follow(self.workspace.fresh_analysis());
        let here = TabLine { sheet: self.workspace.sheet(), line: self.workspace.cursor().line };
        self.controls.breakpoints.update(|all| {
            if all.contains(&here) { all.retain(|&each| each != here) } else { all.push(here) }
        });
        self.send_breakpoints();
    }

    /// The line that a stopped script is about to run.
    pub fn stopped_at(self) -> Option<TabLine> {
        self.status().stopped_at.map(|line| self.tab_line(line))
    }

    /// The variables that this line can name, each as `name = value`.
    pub fn visible_variables(self) -> Vec<String> {
        let Some(line) = self.status().stopped_at else { return Vec::new() };
        let variables = self.inspect(|player| {
            let vm = player.vm();
            let scripting = &vm.image().scripting;
            let numbered = (0..).zip(&scripting.variables);
            numbered
                .filter(|(_, variable)| is_visible_in_line(scripting, variable.owner, line))
                .map(|(index, variable)| {
                    format!("{} = {}", variable.name, vm.read(scripting.variable_place(index)))
                })
                .collect()
        });
        variables.unwrap_or_default()
    }

    pub(super) fn move_breakpoints(self, old: &Analysis, new: &Analysis) {
        for breakpoint in self.controls.breakpoints.write().iter_mut() {
            breakpoint.line = new.line_after_edit(old, *breakpoint);
        }
    }

    pub(super) fn send_breakpoints(self) {
        // A scenario cannot stop in a script, so there are none while recording.
        let is_recording = self.inspect(|player| player.recording().is_some()) == Some(true);
        let wanted = if is_recording { Vec::new() } else { self.breakpoints() };
        let lines: Vec<_> = wanted.into_iter().filter_map(|line| self.program_line(line)).collect();
        if self.inspect(|player| player.vm().breakpoints() != lines) == Some(true) {
            self.apply(Action::Breakpoints(lines));
        }
    }
}
