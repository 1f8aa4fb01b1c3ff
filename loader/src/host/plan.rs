//! Working out an upload or an undo, for the user to confirm. Nothing here writes.

use morsetto_link::host::{Controller, LinkError, Outcome, Wire};
use morsetto_locale::{Message, message};
use morsetto_model::Place;
use morsetto_model::program::Rule;

use super::{Loader, read_table};
use crate::{Obstacle, Parts, Table};

/// A change of table that has been worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// The table that runs.
    pub old: Table,
    /// The one that will.
    pub new: Table,
    /// An undo finds its table in the controller already.
    pub(super) is_undo: bool,
}

/// A result whose equation is added, removed or changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// What the equation drives.
    pub output: Place,
    /// The equation that goes, as text.
    pub old: Option<String>,
    /// The one that comes.
    pub new: Option<String>,
}

impl Plan {
    /// Those of the new table in its order, and then what nothing will drive any more.
    pub fn differences(&self) -> Vec<Difference> {
        let line_for = |table: &Table, output| {
            table.rules().find(|rule| rule.output() == Some(output)).map(|rule| table.line_of(rule))
        };
        let coming = self.new.rules().filter(|rule| !self.old.has(rule)).filter_map(Rule::output);
        let abandoned =
            self.old.rules().filter_map(Rule::output).filter(|&output| line_for(&self.new, output).is_none());
        let difference = |output| Difference {
            output,
            old: line_for(&self.old, output),
            new: line_for(&self.new, output),
        };
        coming.chain(abandoned).map(difference).collect()
    }

    /// What any switch does to the plant, for the question before it.
    pub fn effect() -> Message {
        message!(
            "The new equations act at once, so outputs may switch. Unchanged ones keep their state, and what nothing drives any more goes off."
        )
    }

    /// Whether it switches back to the table before.
    pub fn is_undo(&self) -> bool {
        self.is_undo
    }
}

impl Loader {
    /// Whether the controller was prepared with this program's fixed part.
    pub fn has_fixed_part_of(&self, parts: &Parts) -> bool {
        self.layout.nameplate().fingerprint == parts.fingerprint()
    }

    /// Works out the upload of a program. Nothing is sent.
    pub fn plan(&self, parts: &Parts) -> Result<Plan, Obstacle> {
        if !self.has_fixed_part_of(parts) {
            return Err(Obstacle::new(message!(
                "the program's fixed part is not the controller's, so the controller must be prepared again. Directives, modules, scripts, blocks and the lines marked as fixed cannot be uploaded"
            )));
        }
        let new = Table::new(parts, &self.layout, Some(&self.table))?;
        Ok(Plan { old: self.table.clone(), new, is_undo: false })
    }

    /// Works out the switch back to the table before the last upload, by reads alone.
    pub async fn plan_undo<W: Wire>(&mut self, controller: &mut Controller<W>) -> Outcome<Plan> {
        self.refresh(controller).await?;
        let earlier = match self.status.slot {
            Some(slot) if self.status.can_undo => read_table(controller, &self.layout, 1 - slot).await?,
            _ => None,
        };
        let new = earlier
            .ok_or(LinkError::Explained(message!("the controller has no earlier program to go back to")))?;
        Ok(Plan { old: self.table.clone(), new, is_undo: true })
    }
}
