//! Where a program behaves otherwise through a loader than when it runs directly.

use std::collections::BTreeSet;

use morsetto_locale::message;
use morsetto_model::program::{Action, Role, Storage, Trigger};

use crate::{Obstacle, Parts};

impl Parts {
    /// What the user should know before preparing a controller. None of it stops that.
    pub fn cautions(&self) -> Vec<Obstacle> {
        let mut cautions = Vec::new();
        if self.fixed.modules.is_empty() {
            cautions.push(Obstacle::new(message!(
                "the program declares no module. A controller polls only those that are declared, and an upload cannot add any"
            )));
        }
        let is_pointer_write = |action: &Action| matches!(action, Action::Assign(Storage::Pointed { .. }, _));
        if let Some(statement) =
            self.fixed.scripting.bodies().flatten().find(|each| is_pointer_write(&each.action))
        {
            cautions.push(Obstacle::at(
                statement.origin.line,
                message!("this writes through a pointer. Make sure that it never reaches the loader's words"),
            ));
        }
        cautions.extend(self.first_fixed_reader().map(|line| {
            Obstacle::at(
                line,
                message!(
                    "this is fixed, and follows a changeable equation. After power-up it sees that result 0.1 s late, and takes it for an edge; so it does when an upload changes the result"
                ),
            )
        }));
        cautions
    }

    /// The first line of the fixed part that a changeable equation's result wakes.
    fn first_fixed_reader(&self) -> Option<u32> {
        let results: BTreeSet<_> =
            self.changeable.iter().filter_map(|equation| equation.rule.output()).collect();
        let mut lines = Vec::new();
        for equation in &self.fixed.equations {
            equation.rule.visit_accesses(self.fixed.target.memory(), |access| {
                if access.role == Role::Watched && results.contains(&access.place) {
                    lines.push(equation.origin.line);
                }
            });
        }
        for script in &self.fixed.scripting.scripts {
            if matches!(script.trigger, Some(Trigger::Edge(contact)) if results.contains(&contact.bit.into()))
            {
                lines.push(script.origin.line);
            }
        }
        lines.into_iter().min()
    }
}
